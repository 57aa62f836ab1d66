//! `report`: makes pages, tables and plots from results folders.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};

use super::Bench;
use crate::measure::profile::Profile;
use crate::report::document::escape::printable;
use crate::report::query::{Choices, Clock, PlotChoice, PlotKind, label_solvers};
use crate::report::{Merged, Report, Source};
use crate::results::{METADATA_FILE, RUNS_FILE};

/// The report lists them all.
const MOST_FAULTS: usize = 20;
const CHOICES_FILE: &str = "report.toml";

#[derive(clap::Args)]
pub struct Args {
    /// A results folder, or a CSV file of runs; several are merged into one study
    #[arg(required = true)]
    results: Vec<PathBuf>,
    /// The folder for index.html, report.md, pages/, tables/ and plots/
    #[arg(long, value_name = "DIR", required_unless_present = "print")]
    out: Option<PathBuf>,
    /// Print this table, such as `ranking` or `headline`; may be repeated
    #[arg(long, value_name = "TABLE")]
    print: Vec<String>,
    /// A file of these choices, and of tables and plots [default: report.toml in the results]
    #[arg(long, value_name = "FILE")]
    exhibits: Option<PathBuf>,
    /// Only the runs with these attributes, as in `family=a,b*`, `answer!=unsat` or `slowest>1`
    #[arg(long = "where", value_name = "FILTER")]
    filters: Vec<String>,
    /// Leave out these problems, by name or pattern
    #[arg(long, value_name = "PROBLEMS")]
    exclude: Vec<String>,
    /// Rank within each value of an attribute too, such as `family` or `experiment`
    #[arg(long, value_name = "ATTRIBUTE", value_delimiter = ',')]
    by: Vec<String>,
    /// points, fine-points, closed, par2, integral, final-gap, best-gap, speed-up or a formula
    #[arg(long, value_name = "MEASURE", allow_hyphen_values = true)]
    rank_by: Option<String>,
    /// The measures that the standings show, as in `closed,par10,sgm(time,10),conflicts/time`
    #[arg(long, value_name = "MEASURES", visible_alias = "column")]
    columns: Vec<String>,
    /// Count the statistics of runs that did not finish, which makes stopping early look good
    #[arg(long)]
    unfinished: bool,
    /// The time to compare [default: cpu under a CPU time limit, and else wall]
    #[arg(long, value_name = "CLOCK")]
    time: Option<Clock>,
    /// The solver under study, which the others are set against
    #[arg(long, value_name = "SOLVER")]
    subject: Option<String>,
    /// The solver that speed-ups are over [default: the subject]
    #[arg(long, value_name = "SOLVER")]
    baseline: Option<String>,
    /// What the intervals over the problems take for one sample [default: benchmark]
    #[arg(long, value_name = "ATTRIBUTE")]
    sample: Option<String>,
    /// Another name for a solver, a sweep's value, a group or a column, as in `restart=luby=Luby`
    #[arg(long, value_name = "NAME=LABEL")]
    label: Vec<String>,
    /// Plot a measure of the subject against each other solver's, as plots/chosen-scatter
    #[arg(long, value_name = "MEASURE")]
    scatter: Option<String>,
    /// With --y, plot one measure over another, as plots/chosen-points
    #[arg(long, value_name = "MEASURE", requires = "y")]
    x: Option<String>,
    /// See --x
    #[arg(long, value_name = "MEASURE", requires = "x")]
    y: Option<String>,
    /// The width that LaTeX tables must fit [default: 345, that of an article]
    #[arg(long, value_name = "POINTS")]
    width_pt: Option<f64>,
}

impl Args {
    /// Those of the file. The flags add to its filters and labels, and replace the rest.
    fn choices(&self) -> Result<Choices> {
        let stored =
            Some(whole_folder(&self.results[0]).join(CHOICES_FILE)).filter(|path| path.is_file());
        let file = self.exhibits.clone().or(stored);
        let mut choices = file.map(|path| Choices::read(&path)).transpose()?.unwrap_or_default();
        choices.filters.extend_from_slice(&self.filters);
        choices.exclude.extend_from_slice(&self.exclude);
        choices.by.extend_from_slice(&self.by);
        for label in &self.label {
            let (name, label) = label
                .rsplit_once('=')
                .with_context(|| format!("--label takes NAME=LABEL, not `{label}`"))?;
            choices.labels.insert(name.into(), label.into());
        }
        if !self.columns.is_empty() {
            choices.columns = self.columns.iter().flat_map(|list| split_measures(list)).collect();
        }
        let plot = |name: &str, kind| PlotChoice {
            name: name.into(),
            kind: Some(kind),
            ..PlotChoice::default()
        };
        if self.scatter.is_some() {
            let (measure, by) = (self.scatter.clone(), self.by.first().cloned());
            choices.plot.push(PlotChoice {
                measure,
                by,
                ..plot("chosen-scatter", PlotKind::Scatter)
            });
        }
        if self.x.is_some() {
            choices.plot.push(PlotChoice {
                x: self.x.clone(),
                y: self.y.clone(),
                ..plot("chosen-points", PlotKind::Points)
            });
        }
        Ok(Choices {
            rank_by: self.rank_by.clone().or(choices.rank_by),
            unfinished: self.unfinished || choices.unfinished,
            time: self.time.or(choices.time),
            subject: self.subject.clone().or(choices.subject),
            baseline: self.baseline.clone().or(choices.baseline),
            sample: self.sample.clone().or(choices.sample),
            width_pt: self.width_pt.or(choices.width_pt),
            ..choices
        })
    }
}

/// Splits at the commas that are not inside a formula.
fn split_measures(list: &str) -> Vec<String> {
    let (mut depth, mut is_quoted) = (0, false);
    let ends = |c| {
        is_quoted ^= matches!(c, '\'' | '"');
        depth += if is_quoted { 0 } else { i32::from(c == '(') - i32::from(c == ')') };
        c == ',' && depth == 0 && !is_quoted
    };
    list.split(ends).map(String::from).collect()
}

pub fn run(args: Args, bench: &Bench) -> Result<ExitCode> {
    let (choices, mut seen) = (args.choices()?, HashSet::new());
    let source = |path: &PathBuf| {
        let path = &whole_folder(path);
        let (name, results) = (path.display().to_string(), bench.open(path)?);
        ensure!(!results.rows.is_empty(), "{name} holds no runs yet");
        ensure!(seen.insert(path.canonicalize()?), "{name} is given twice");
        let folder = Some(path.canonicalize()?).filter(|path| path.is_dir());
        Ok(Source { name, folder, results, profiles: Profile::read_all(path)? })
    };
    let mut merged = Merged::new(args.results.iter().map(source).collect::<Result<_>>()?);
    label_solvers(&mut merged, &choices.labels)?;
    let Report { document, width_pt, faults, remarks } =
        Report::new(&merged, &*bench.extension, &choices)?;
    let table = |id: &String| {
        document.tables().find(|table| table.id() == id).with_context(|| {
            let ids: Vec<&str> = document.tables().map(|table| table.id()).collect();
            format!("these results have no table `{id}`; they have {}", ids.join(", "))
        })
    };
    let tables = args.print.iter().map(table).collect::<Result<Vec<_>>>()?;
    if let Some(folder) = &args.out {
        note!("wrote {}", document.write_within(folder, width_pt)?.display());
    }
    for remark in &remarks {
        note!("{}", printable(remark));
    }
    for fault in faults.iter().take(MOST_FAULTS) {
        note!("{fault}");
    }
    if faults.len() > MOST_FAULTS {
        note!("and {} more, in the tables `faults` and `unfinished`", faults.len() - MOST_FAULTS);
    }
    for table in tables {
        writeln!(io::stdout(), "{}", table.to_text())?;
    }
    Ok(if faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// A folder's own `runs.csv` stands for the folder, which also has the traces and known values.
fn whole_folder(path: &Path) -> PathBuf {
    let is_own = path.ends_with(RUNS_FILE) && path.with_file_name(METADATA_FILE).is_file();
    match path.parent().filter(|_| is_own) {
        Some(folder) if folder.as_os_str().is_empty() => ".".into(),
        folder => folder.unwrap_or(path).into(),
    }
}
