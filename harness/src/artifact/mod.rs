//! A study as an artifact: results that others can report and run again, and that name no host, no
//! user and no absolute path. docs/artifact.md is the manual.

mod files;
mod places;
mod scrub;
mod suite;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use crate::benchmark::Catalog;
use crate::files::{read_lossy, relative, unreadable, unwritable};
use crate::measure::{Ending, Finished, environment};
use crate::results::{Log, METADATA_FILE, Metadata, Part, RUNS_FILE, Results, Row, SUITE_FILE};
use crate::run::log::{self, Scratch};
use crate::suite::Suite;
use crate::text;
use places::{Places, tidy};
use scrub::{Scrubber, ends_path};

/// The choices of a report, which go with the study.
const EXHIBITS_FILE: &str = "report.toml";
const PROFILES_FOLDER: &str = "profiles";
/// A larger file is copied without being searched for names.
const SEARCHED_BYTES: u64 = 64 << 20;

#[derive(clap::Args)]
#[group(id = "artifact")]
pub struct Options {
    /// Leave out what the solvers printed
    #[arg(long)]
    no_logs: bool,
    /// Copy no problems or programs: refer to them where they are, by relative paths
    #[arg(long)]
    no_files: bool,
    /// If DIR holds another study, put this one in its place
    #[arg(long)]
    replace: bool,
}

/// Writes the study in `results` to `out`, all at once or not at all. Returns warnings.
pub fn export(
    catalog: &Catalog,
    results: &Path,
    out: &Path,
    options: &Options,
) -> Result<Vec<String>> {
    let is_study = |path: &Path| path.join(METADATA_FILE).exists() && path.join(RUNS_FILE).exists();
    ensure!(is_study(results), "{} is not a results folder", results.display());
    let (from, study) = (results.canonicalize()?, Results::open(results)?);
    let (suite, to) = (Suite::load(catalog, &from)?, resolved(out)?);
    ensure!(
        !to.starts_with(&from) && !from.starts_with(&to) && !suite.folder.starts_with(&to),
        "{} overlaps with the study or its suite: choose another --out",
        out.display()
    );
    let is_free = !to.exists() || to.read_dir().is_ok_and(|mut all| all.next().is_none());
    ensure!(
        is_free || is_study(&to),
        "{} is in the way, and is not a results folder",
        out.display()
    );
    ensure!(
        is_free || options.replace,
        "{} holds a study: add --replace, or choose another --out",
        out.display()
    );

    let parent = to.parent().expect("it does not hold the study");
    let draft =
        fs::create_dir_all(parent).and_then(|()| TempDir::with_prefix_in(".export-", parent));
    let draft = draft.with_context(|| unwritable(out))?;
    let new = draft.path().join("new");
    fs::create_dir(&new).with_context(|| unwritable(out))?;
    let warnings = Export::new(&from, &suite, &study, options)?.write(catalog, study, &new, &to)?;
    if to.exists() {
        fs::rename(&to, draft.path().join("old")).with_context(|| unwritable(out))?;
    }
    fs::rename(&new, &to).with_context(|| unwritable(out))?;
    Ok(warnings)
}

/// `path` with no links in it, whether or not it exists.
fn resolved(path: &Path) -> Result<PathBuf> {
    let path = std::path::absolute(path).context("--out")?;
    let resolve = |up: &Path| Some(up.canonicalize().ok()?.join(path.strip_prefix(up).ok()?));
    Ok(tidy(&path.ancestors().find_map(resolve).expect("the root exists")))
}

struct Export<'a> {
    from: &'a Path,
    suite: &'a Suite,
    options: &'a Options,
    /// All that may be paths in the suite, its settings and its lists.
    paths: Vec<PathBuf>,
    places: Places,
    scrubber: Scrubber,
}

impl<'a> Export<'a> {
    fn new(
        from: &'a Path,
        suite: &'a Suite,
        study: &Results,
        options: &'a Options,
    ) -> Result<Self> {
        let mut paths =
            [suite::paths(suite.text())?, suite::paths(&suite.settings.join("\n"))?].concat();
        let programs =
            Vec::from_iter(paths.extract_if(.., |path| {
                !path.starts_with(&suite.folder) && files::is_installed(path)
            }));
        paths.extend(files::listed(&suite.folder, &paths));
        let metadata = study.metadata.as_ref().expect("a study has it");
        // A model reaches the files that it includes, and a list those below its root.
        let reached = metadata
            .instances
            .keys()
            .filter_map(|path| Path::new(path).strip_prefix(&suite.folder).ok());
        let all = Vec::from_iter(paths.iter().cloned().chain(reached.map(Path::to_owned)));
        let places = Places::new(&suite.folder, &all, !options.no_files);

        let by_name = |path: PathBuf| Some((path.clone(), path.file_name()?.into()));
        let mut prefixes = Vec::from_iter(programs.into_iter().filter_map(by_name));
        if from != suite.folder {
            prefixes.push((from.into(), "{results}".into()));
        }
        prefixes.extend(places.prefixes());
        // The suite may have been elsewhere when it ran.
        let earlier =
            metadata.suite_folder.iter().map(PathBuf::from).filter(|path| path.is_absolute());
        prefixes.extend(earlier.map(|path| (path, ".".into())));
        // Nothing else could tell where a path with spaces or quotes ends.
        let above = suite.folder.ancestors().chain(from.ancestors());
        let above = above.filter(|path| path.to_string_lossy().contains(ends_path));
        prefixes.extend(above.map(|path| (path.into(), relative(&suite.folder, path))));
        let own = environment::host();
        let hosts = study.rows.iter().map(|row| &*row.host).chain([&*metadata.machine.host, &own]);
        let scrubber = Scrubber::new(prefixes, hosts);
        Ok(Self { from, suite, options, paths, places, scrubber })
    }

    /// Fills the folder `draft`, which will be called `out`.
    fn write(
        &self,
        catalog: &Catalog,
        mut study: Results,
        draft: &Path,
        out: &Path,
    ) -> Result<Vec<String>> {
        let metadata = study.metadata.take().expect("a study has it");
        let mut copies = Vec::from_iter([SUITE_FILE, METADATA_FILE, RUNS_FILE].map(PathBuf::from));
        let mut warnings = Vec::new();
        if self.options.no_files {
            let missing = |way: &Path| {
                format!("the suite expects files in {}, from its own folder", way.display())
            };
            warnings.extend(self.places.outside().map(missing));
        } else if !metadata.suite_folder.is_empty() {
            let needed = files::needed(catalog, self.suite, &metadata, &self.paths);
            fs::create_dir_all(draft.join(self.places.home()))?;
            for file in
                needed.context("cannot gather the suite's files, which --no-files leaves out")?
            {
                copies.extend(files::copy(&file, &self.places, &self.scrubber, draft)?);
            }
        }
        let write = |name: &Path, text: String| {
            fs::write(draft.join(name), text).with_context(|| unwritable(&out.join(name)))
        };
        write(SUITE_FILE.as_ref(), suite::scrubbed(self.suite.text(), &self.scrubber)?)?;
        let exhibits = [self.from, &self.suite.folder].map(|folder| folder.join(EXHIBITS_FILE));
        if let Some(path) = exhibits.iter().find(|path| path.is_file()) {
            let scrubbed = suite::scrubbed(&text::read(path, 1)?, &self.scrubber);
            write(EXHIBITS_FILE.as_ref(), scrubbed.with_context(|| unreadable(path))?)?;
            copies.push(EXHIBITS_FILE.into());
        }
        for file in self.from.join(PROFILES_FOLDER).read_dir().into_iter().flatten().flatten() {
            let json = serde_json::from_str(&read_lossy(&file.path())?);
            let json = self.scrubber.json(json.with_context(|| unreadable(&file.path()))?);
            fs::create_dir_all(draft.join(PROFILES_FOLDER))?;
            write(&Path::new(PROFILES_FOLDER).join(file.file_name()), format!("{json}\n"))?;
        }
        for row in study.rows.iter().filter(|_| !self.options.no_logs) {
            self.log(row.run)?.write(draft, row.run)?;
        }
        study.rows.iter_mut().chain(&mut study.known).for_each(|row| self.scrub(row));
        study.metadata = Some(self.metadata(metadata, out)?);
        study.write(draft)?;

        // The names of problems and solvers, and the files themselves, cannot change.
        for name in copies {
            let path = draft.join(&name);
            let text =
                (path.metadata()?.len() <= SEARCHED_BYTES).then(|| fs::read(&path)).transpose()?;
            let text = format!(
                "{}\n{}",
                name.display(),
                String::from_utf8_lossy(&text.unwrap_or_default())
            );
            let found = self.scrubber.find(&text);
            warnings.extend(
                found.map(|word| format!("{} still holds `{word}`", out.join(name).display())),
            );
        }
        Ok(warnings)
    }

    fn scrub(&self, row: &mut Row) {
        let scrubber = &self.scrubber;
        for name in [
            &mut row.benchmark,
            &mut row.data,
            &mut row.family,
            &mut row.solver,
            &mut row.configuration,
        ] {
            *name = scrubber.paths(name);
        }
        let values = row.statistics.values_mut().chain(row.attributes.values_mut());
        for text in
            values.chain([&mut row.host, &mut row.message, &mut row.command, &mut row.allocator])
        {
            *text = scrubber.text(text);
        }
    }

    fn metadata(&self, old: Metadata, out: &Path) -> Result<Metadata> {
        let scrubber = &self.scrubber;
        let mut new: Metadata = serde_json::from_value(scrubber.json(serde_json::to_value(&old)?))?;
        for (new, old) in new.solvers.iter_mut().zip(&old.solvers) {
            new.name = scrubber.paths(&old.name);
        }
        let settings = old.settings.iter().map(|setting| suite::scrubbed(setting, scrubber));
        new.settings = settings.collect::<Result<_>>()?;
        new.instances =
            old.instances.into_iter().map(|(path, hash)| (scrubber.text(&path), hash)).collect();

        let way = if self.options.no_files {
            relative(out, &self.suite.folder)
        } else {
            self.places.home()
        };
        // A way that passes the root would spell out an absolute path.
        let passes_root = way.ends_with(self.suite.folder.strip_prefix("/")?);
        let way = Some(scrubber.names(&way.to_string_lossy())).filter(|_| !passes_root);
        new.suite_folder = Vec::from_iter(way.filter(|_| !old.suite_folder.is_empty()));
        Ok(Metadata { suite: old.suite, ..new })
    }

    /// What a run left in its scratch folder could hold anything, and stays behind.
    fn log(&self, run: u64) -> Result<Log> {
        if !log::is_stored(self.from, run, false) {
            let mut excerpts = Log::default();
            for part in [Part::STDOUT[0], Part::STDERR[0]] {
                let bytes = fs::read(part.path(self.from, run)).unwrap_or_default();
                excerpts.add(part, self.scrubber.text(&String::from_utf8_lossy(&bytes)));
            }
            return Ok(excerpts);
        }
        let Finished { ending, usage, mut stdout, mut whole_stderr, .. } =
            log::load(self.from, run)?;
        let scrub = |line: &[u8]| -> Vec<u8> {
            let chunk = |own: std::str::Utf8Chunk| {
                [self.scrubber.text(own.valid()).as_bytes(), own.invalid()].concat()
            };
            line.utf8_chunks().flat_map(chunk).collect()
        };
        let ending = match ending {
            Ending::NotStarted(why) => Ending::NotStarted(self.scrubber.text(&why)),
            other => other,
        };
        let mut finished = Finished::new(
            ending,
            usage,
            [stdout.rewritten(scrub)?, whole_stderr.rewritten(scrub)?],
        )?;
        let scratch =
            if log::had_scratch(self.from, run)? { Scratch::Lost } else { Scratch::of(None) };
        log::of(&mut finished, scratch)
    }
}
