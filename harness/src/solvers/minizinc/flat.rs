//! What the harness needs from a FlatZinc file: its goal, and its objective among what is printed.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use regex_lite::Regex;

use super::{cache, source};
use crate::compression;
use crate::files::{read_lossy, unreadable, write_atomically};
use crate::results::Sense;
use crate::solvers::Call;

/// The solve item is last, and its goal follows any annotation.
const TAIL_BYTES: u64 = 1 << 16;

pub struct Goal {
    pub sense: Sense,
    /// A variable, an element of an array, or a number.
    pub objective: String,
}

pub fn goal(path: &Path) -> Result<Goal> {
    let tail = || -> std::io::Result<_> {
        let (mut file, mut bytes) = (File::open(path)?, Vec::new());
        file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(TAIL_BYTES)))?;
        file.read_to_end(&mut bytes).map(|_| bytes)
    };
    let tail = match compression::is_packed(path) {
        true => read_lossy(path)?,
        false => String::from_utf8_lossy(&tail().with_context(|| unreadable(path))?).into_owned(),
    };
    if tail.trim_end().ends_with('}') {
        // The JSON form.
        let text = read_lossy(path)?;
        let method = text.rsplit_once("\"method\"").unwrap_or_default().1.split('"').nth(1);
        return Ok(Goal {
            sense: source::sense_of(method.unwrap_or_default()),
            objective: String::new(),
        });
    }
    // No goal has a string, and the tail may start inside one.
    let code = String::from_iter(
        tail.lines().flat_map(|line| [line.split('%').next().unwrap_or(""), " "]),
    );
    let item =
        code.trim_end_matches([';', ' ', '\t']).rsplit([';', ')']).next().unwrap_or_default();
    let mut words = item.split_whitespace().skip_while(|word| source::sense_of(word) == Sense::Sat);
    Ok(Goal {
        sense: source::sense_of(words.next().unwrap_or_default()),
        objective: words.collect(),
    })
}

/// The name under which a prepared file prints its objective.
pub const OBJECTIVE: &str = "microcp_bench_objective";

fn original<'a>(call: &Call<'a>) -> &'a Path {
    &call.task.files().expect("only files are FlatZinc").main
}

fn copy(call: &Call) -> PathBuf {
    cache::path(call, OBJECTIVE, "fzn")
}

/// The file to solve: the task's own, unless that does not print its objective.
pub fn path(call: &Call) -> PathBuf {
    Some(copy(call)).filter(|copy| copy.exists()).unwrap_or_else(|| original(call).to_owned())
}

/// Makes a copy of the task's file that prints its objective, if it needs one.
pub fn prepare(call: &Call) -> Result<()> {
    let Goal { sense, objective } = goal(original(call))?;
    if sense == Sense::Sat || objective.parse::<f64>().is_ok() || copy(call).exists() {
        return Ok(());
    }
    let Some(text) = printing(&read_lossy(original(call))?, &objective) else { return Ok(()) };
    let _lock = cache::lock(&copy(call))?;
    if !copy(call).exists() {
        write_atomically(&copy(call), text.as_bytes())?;
    }
    Ok(())
}

/// `text` with `objective` among its output, if it was not.
fn printing(text: &str, objective: &str) -> Option<String> {
    let find = |pattern: &str| Regex::new(pattern).expect("the pattern is valid").find(text);
    let name = regex_lite::escape(objective);
    if let Some(declared) = find(&format!(r"[^:]:\s*{name}\s*(::[^;=]*)?[;=]")) {
        let (before, after) = text.split_at(declared.end() - 1);
        let is_printed = declared.as_str().contains("output_var");
        return (!is_printed).then(|| format!("{before} :: output_var{after}"));
    }
    // An element of an array gets a name, after the last declaration.
    let (before, after) = text.split_at(find(r"(?m)(^|;)\s*(constraint|solve)\b")?.start());
    let after = after.trim_start_matches(';');
    let end = if before.trim_end().ends_with(';') { "" } else { ";" };
    Some(format!("{before}{end}\nvar int: {OBJECTIVE} :: output_var = {objective};\n{after}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_objective_is_found_and_printed() {
        let file = tempfile::NamedTempFile::new().unwrap();
        for (text, sense, objective) in [
            ("solve :: int_search([x], a, b, c) maximize\n y;\n% minimize z;\n", Sense::Max, "y"),
            ("var 1..2: minimize_me;solve minimize a[2] ;", Sense::Min, "a[2]"),
            ("solve satisfy;", Sense::Sat, ""),
            (r#"{"solve": {"method" : "maximize", "objective": "x"}}"#, Sense::Max, ""),
        ] {
            std::fs::write(&file, text).unwrap();
            let goal = goal(file.path()).unwrap();
            assert_eq!((goal.sense, &*goal.objective), (sense, objective));
        }
        let text = "var int: xy;\nvar int: x :: a = xy;\nvar int: z:: output_var;\nsolve";
        assert!(printing(text, "x").unwrap().contains("x :: a  :: output_var= xy;"));
        assert!(printing(text, "z").is_none());
        assert!(printing(text, "a[2]").unwrap().ends_with("output_var = a[2];\n\nsolve"));
    }
}
