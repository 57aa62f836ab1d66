//! A file to solve, and the data that it has been given.

use std::path::{Component, Path, PathBuf};

use anyhow::Result;

use crate::files::{has_extension, is_of_kind};
use crate::solvers::minizinc::source::Source;
use crate::suite::finder::{Found, bare};

pub struct Main {
    pub found: Found,
    pub name: String,
    /// `None` unless it is a MiniZinc model.
    pub source: Option<Source>,
    pub data: Vec<(PathBuf, String)>,
}

impl Main {
    pub fn new(found: Found, name: String, is_listed_as_model: bool) -> Result<Self> {
        let is_model = has_extension(&found.path, &["mzn"])
            || is_listed_as_model && !is_of_kind(&found.path, &["fzn"]);
        let source = is_model.then(|| Source::read(&found.path)).transpose()?;
        Ok(Self { found, name, source, data: Vec::new() })
    }

    pub fn folder(&self) -> &Path {
        self.found.path.parent().expect("a file is in a folder")
    }

    /// The folder as the suite's pattern or list gives it, if it does, and else by its own name.
    pub fn folder_name(&self) -> String {
        let is_plain = |folder: &&Path| {
            folder.file_name().is_some()
                && folder.components().all(|c| matches!(c, Component::Normal(_)))
        };
        let given = self.found.within.as_deref().and_then(Path::parent).filter(is_plain);
        given
            .map_or(self.folder().file_name().unwrap_or_default(), Path::as_os_str)
            .display()
            .to_string()
    }

    pub fn needs(&self) -> &[String] {
        self.source.as_ref().map_or(&[], |source| &source.parameters)
    }

    pub fn add(&mut self, path: &Path, otherwise: &Path) {
        let name = bare(path.strip_prefix(self.folder()).unwrap_or(otherwise));
        self.data.push((path.to_owned(), name));
    }
}
