//! Where the files of a suite go in an artifact, and what then stands for their paths.

use std::path::{Component, Path, PathBuf};

use crate::files::relative;

/// The folder of the artifact that holds the suite's files.
const FILES: &str = "files";
/// The folder, beside the suite, for those that it names by absolute paths.
const ELSEWHERE: &str = "elsewhere";

pub struct Places {
    /// The suite's folder, and the nearest that also holds all that it reaches by `..`.
    home: PathBuf,
    base: PathBuf,
    /// The outermost folders that it names by absolute paths, each with its path from `home`.
    outside: Vec<(PathBuf, PathBuf)>,
}

impl Places {
    /// `paths` are those that the suite writes. Unless its files `are_copied`, one in a neighbouring
    /// checkout stays where it is.
    pub fn new(home: &Path, paths: &[PathBuf], are_copied: bool) -> Self {
        let (absolute, near): (Vec<_>, Vec<_>) = paths.iter().partition(|path| path.is_absolute());
        let near = Vec::from_iter(near.into_iter().map(|path| tidy(&home.join(path))));
        let base = home.ancestors().find(|up| near.iter().all(|path| path.starts_with(up)));
        let base = base.unwrap_or(home).to_owned();

        let folder = |path: &PathBuf| Some(tidy(path.ancestors().find(|up| up.is_dir())?));
        let mut folders =
            Vec::from_iter(absolute.into_iter().filter(|p| !is_device(p)).filter_map(folder));
        folders.retain(|folder| folder.parent().is_some() && !folder.starts_with(home));
        folders.sort();
        folders.dedup_by(|inner, outer| inner.starts_with(outer));
        let place = |(folder, number): (PathBuf, u32)| {
            let way = relative(home, &folder);
            let names = way.components().filter(|part| matches!(part, Component::Normal(_)));
            let is_neighbour = !are_copied && names.count() <= 1;
            let name = folder.file_name().unwrap_or_default();
            let new = Path::new(".").join(ELSEWHERE).join(number.to_string()).join(name);
            (folder, if is_neighbour { way } else { new })
        };
        Self { home: home.into(), base, outside: folders.into_iter().zip(1..).map(place).collect() }
    }

    /// The suite's folder, from the artifact.
    pub fn home(&self) -> PathBuf {
        tidy(&Path::new(FILES).join(relative(&self.base, &self.home)))
    }

    /// Each folder that is known, with its path from the suite's. Inner ones come first.
    pub fn prefixes(&self) -> Vec<(PathBuf, PathBuf)> {
        let mut all = self.outside.clone();
        all.push((self.home.clone(), ".".into()));
        all.sort_by_key(|(folder, _)| std::cmp::Reverse(folder.as_os_str().len()));
        all
    }

    /// Where copies of `file` go, from the artifact. The suite may reach it in two ways.
    pub fn of(&self, file: &Path) -> Vec<PathBuf> {
        let ways = match file.strip_prefix(&self.home) {
            Ok(rest) => vec![rest.to_owned()],
            Err(_) => {
                let below = |(folder, way): &(PathBuf, PathBuf)| {
                    Some(way.join(tidy(file).strip_prefix(folder).ok()?))
                };
                let near =
                    tidy(file).starts_with(&self.base).then(|| relative(&self.home, &tidy(file)));
                self.outside.iter().filter_map(below).chain(near).collect()
            }
        };
        let places = ways.into_iter().map(|way| tidy(&self.home().join(way)));
        places.filter(|place| place.starts_with(FILES)).collect()
    }

    pub fn outside(&self) -> impl Iterator<Item = &Path> {
        self.outside.iter().map(|(_, way)| &**way).filter(|way| !way.starts_with(".."))
    }
}

/// Such a path means the same on every machine.
pub fn is_device(path: &Path) -> bool {
    ["/dev", "/proc", "/sys"].iter().any(|top| path.starts_with(top))
        && !path.starts_with("/dev/shm")
}

/// `path` without `.` and `..`, whatever is on the disk.
pub fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir => drop(tidy.pop()),
            _ => tidy.push(part),
        }
    }
    tidy
}
