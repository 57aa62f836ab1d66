//! A profile as a results folder keeps it, in `profiles/`. docs/profiling.md has the format.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::results::Row;
use crate::text;

const FOLDER: &str = "profiles";

/// The samples taken over one or more runs of one problem.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Profile {
    pub benchmark: String,
    pub size: u64,
    pub variant: String,
    pub runs: u64,
    /// Of all the runs together.
    pub cpu_ms: f64,
    /// Of one run.
    pub propagations: u64,
    /// Whether the executable had the debug information that tells of inlined functions.
    pub inlined_frames: bool,
    pub stacks: Vec<Stack>,
}

/// The samples that fell in one nest of inlined functions.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Stack {
    pub samples: u64,
    /// Stored, since only the version that took the samples knows its own layout.
    pub part: Part,
    /// The innermost first. The last is the function that the executable holds.
    pub frames: Vec<Frame>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Frame {
    pub function: String,
    /// Empty when it is not known.
    pub file: String,
}

/// A part of the solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Part {
    Dispatch,
    Kernel,
    Domains,
    Propagators,
    Search,
    Model,
    #[serde(other)]
    Other,
}

impl Part {
    pub const ALL: [Self; 7] = [
        Self::Dispatch,
        Self::Kernel,
        Self::Domains,
        Self::Propagators,
        Self::Search,
        Self::Model,
        Self::Other,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Dispatch => "dispatch",
            Self::Kernel => "queues, lists and trail",
            Self::Domains => "domains and views",
            Self::Propagators => "propagators",
            Self::Search => "search",
            Self::Model => "model",
            Self::Other => "other",
        }
    }
}

impl Frame {
    /// Whether this function is the solver's or the harness's.
    pub(super) fn is_ours(&self) -> bool {
        match self.file.split_once("/src/") {
            Some((folder, _)) => matches!(folder, "solver" | "harness"),
            None => self.function.trim_start_matches('<').starts_with("microcp"),
        }
    }

    /// The function without the modules before it: `Engine::call`, `linear::post::{closure}`.
    pub fn short_name(&self) -> String {
        // Keep the type of `<Type as Trait>` and `<impl Type>`, and drop generic arguments.
        let (mut path, mut brackets) = (String::new(), Vec::new());
        for c in self.function.replace("->", "").chars() {
            match c {
                '<' => brackets.push(path.is_empty() || path.ends_with("::")),
                '>' => drop(brackets.pop()),
                ' ' if path.ends_with("impl") || path.ends_with(" for") => path += "::",
                _ if brackets.iter().all(|&kept| kept) => path.push(c),
                _ => {}
            }
            if let (Some(kept), true) = (brackets.last_mut(), path.ends_with(" as")) {
                *kept = false;
                path.truncate(path.len() - 3);
            }
        }
        let path = path.replace("{{closure}}", "{closure}");
        let names: Vec<&str> = path.split("::").collect();
        let named = names.iter().rposition(|name| !name.starts_with('{'));
        names[named.unwrap_or(0).saturating_sub(1)..].join("::")
    }
}

impl Stack {
    /// The function that these samples are charged to: the innermost of the project's, or else
    /// the one that the executable holds.
    pub fn owner(&self) -> Option<&Frame> {
        let ours = self.frames.iter().find(|frame| frame.is_ours());
        ours.or(self.frames.last())
    }
}

impl Profile {
    /// The problem, as in `magic-s 128 (reified)`.
    pub fn problem(&self) -> String {
        let row = Row {
            benchmark: self.benchmark.clone(),
            size: self.size,
            variant: self.variant.clone(),
            ..Row::default()
        };
        row.problem()
    }

    pub fn samples(&self) -> u64 {
        self.stacks.iter().map(|stack| stack.samples).sum()
    }

    /// The fraction of the samples that fell in `part`.
    pub fn share(&self, part: Part) -> f64 {
        let stacks = self.stacks.iter().filter(|stack| stack.part == part);
        stacks.map(|stack| stack.samples).sum::<u64>() as f64 / self.samples() as f64
    }

    /// Writes the profile in a results folder, in place of any earlier one of its problem.
    pub fn save(&self, results: &Path) -> Result<PathBuf> {
        let name = format!("{}-{}-{}", self.benchmark, self.size, self.variant);
        let folder = results.join(FOLDER);
        let path = folder.join(format!("{}.json", name.trim_end_matches('-')));
        let (draft, json) = (path.with_extension("part"), serde_json::to_string(self)?);
        fs::create_dir_all(&folder)
            .and_then(|()| fs::write(&draft, json + "\n"))
            .and_then(|()| fs::rename(&draft, &path))
            .with_context(|| format!("cannot write {}", path.display()))?;
        Ok(path)
    }

    /// Reads the profiles of a results folder, which need have none.
    pub fn read_all(results: &Path) -> Result<Vec<Self>> {
        let folder = results.join(FOLDER);
        if !folder.is_dir() {
            return Ok(Vec::new());
        }
        let entries = fs::read_dir(&folder).and_then(|list| list.map(|e| Ok(e?.path())).collect());
        let mut paths: Vec<PathBuf> =
            entries.with_context(|| format!("cannot read {}", folder.display()))?;
        paths.retain(|path| path.extension().is_some_and(|ending| ending == "json"));
        paths.sort();
        paths.iter().map(|path| Self::read(path)).collect()
    }

    fn read(path: &Path) -> Result<Self> {
        let profile: Self = serde_json::from_str(&text::read(path, 64)?)
            .with_context(|| format!("{} is not a profile", path.display()))?;
        let mut samples = profile.stacks.iter().map(|stack| stack.samples);
        ensure!(
            profile.runs > 0 && samples.try_fold(0, u64::checked_add) > Some(0),
            "{} has no runs or no valid count of samples",
            path.display()
        );
        Ok(profile)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_names_keep_the_type_or_module() {
        for (function, short) in [
            ("microcp::kernel::propagation::<impl microcp::kernel::Engine>::call", "Engine::call"),
            ("microcp::propagators::linear::post::{{closure}}", "linear::post::{closure}"),
            ("<microcp::fd::Offset<V> as microcp::fd::View>::min", "Offset::min"),
            ("a::<impl core::ops::Add<a::X> for a::Expr>::add", "Expr::add"),
            ("alloc::raw_vec::RawVec<T,A>::grow_one", "RawVec::grow_one"),
            ("malloc", "malloc"),
        ] {
            let (function, file) = (function.to_owned(), String::new());
            assert_eq!(Frame { function, file }.short_name(), short);
        }
    }
}
