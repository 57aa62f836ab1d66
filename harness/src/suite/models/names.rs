//! Short names for files.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use crate::suite::file::Suite;
use crate::suite::finder::bare;

/// The names that a suite has given, so that no two files share one. The first file keeps the
/// shortest, and so keeps its name as a study grows.
#[derive(Default)]
pub struct Names(HashMap<(PathBuf, String), PathBuf>);

impl Names {
    /// A name for `path` among the data of `model`, or else among the files.
    pub(super) fn give(
        &mut self,
        suite: &Suite,
        model: Option<&Path>,
        path: &Path,
        short: String,
    ) -> String {
        let long = path.strip_prefix(&suite.folder).unwrap_or(path);
        let mut names = [short, bare(long), long.display().to_string()]
            .into_iter()
            .chain((2..).map(|number| format!("{} ({number})", long.display())))
            .map(|name| name.replace(char::is_control, " ").trim().to_owned());
        let is_free = |name: &String| {
            let key = (model.map(Path::to_owned).unwrap_or_default(), name.clone());
            !name.is_empty() && self.0.entry(key).or_insert_with(|| path.to_owned()) == path
        };
        names.find(is_free).expect("the numbers do not run out")
    }
}

/// `queens` from `queens/queens.mzn`.
pub(super) fn short_name(within: &Path) -> String {
    let name = PathBuf::from(bare(within));
    let folder = name.parent().filter(|folder| folder.file_name() == name.file_name());
    folder.unwrap_or(&name).display().to_string()
}
