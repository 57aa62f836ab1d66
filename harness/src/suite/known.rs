//! CSV files of best known values, whose other columns are attributes of the problems.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail, ensure};

use super::models::LIST_LIMIT_MB;
use crate::results::agreement::BEST_KNOWN;
use crate::results::{Number, Row, Sense, Sheet, Status, decimal};
use crate::solvers::Task;
use crate::text;

const PROBLEM: &str = "model|file|problem|benchmark";
const BEST: &str = "best|objective";

/// Gives `tasks` the senses and attributes in the file at `path`, and returns its values as runs.
/// If it is a list of the problems, `listed` names its column of paths, and it needs no values.
pub fn read(
    path: &Path,
    root: &Path,
    listed: Option<&str>,
    tasks: &mut [Task],
) -> Result<Vec<Row>> {
    let (problem, required) = (listed.unwrap_or(PROBLEM), listed.is_none());
    let mut places = HashMap::<_, Vec<usize>>::new();
    for (index, task) in tasks.iter().enumerate() {
        keys(task).for_each(|key| places.entry(key).or_default().push(index));
    }
    let text = text::read(path, LIST_LIMIT_MB)?;
    let locate = |cause| anyhow!("{}:{cause}", path.display());
    let sheet = Sheet::new(&text, &[problem, BEST][..1 + usize::from(required)]).map_err(locate)?;
    let columns = [problem, "data|size", "sense", BEST, "proved"].map(|names| sheet.column(names));
    let (mut rows, mut mark, mut is_used) = (Vec::new(), None, false);
    let read = sheet.for_each(|header, line| {
        let [name, data, sense, best, proved] =
            columns.map(|at| at.and_then(|at| line.get(at)).unwrap_or_default());
        let (sense, answer) = (parse_sense(sense)?, parse_answer(best, proved, &mut mark)?);
        let path = |name: &str| if name.is_empty() { PathBuf::new() } else { root.join(name) };
        let by_path = places.get(&(path(name), path(data)));
        let found = by_path.or(places.get(&(name.into(), data.into())));
        let cells = header.iter().zip(line).enumerate();
        let others = cells.filter(|(at, _)| !columns[..3].contains(&Some(*at))).map(|cell| cell.1);
        let others =
            Vec::from_iter(others.filter(|(name, cell)| !name.is_empty() && !cell.is_empty()));
        for (at, &index) in found.into_iter().flatten().enumerate() {
            let task = &mut tasks[index];
            for &(name, value) in &others {
                match text::plain(value) {
                    value if name == "family" => task.family = value,
                    value => drop(task.attributes.insert(name.into(), value)),
                }
            }
            // What is known of a model's files need not hold for its parameters.
            if by_path.is_some() && task.files().is_some_and(|files| files.parameters.is_some()) {
                continue;
            }
            (task.sense, is_used) = (task.sense.or(sense), true);
            let Row { benchmark, size, data, instance, .. } = task.row();
            let problem = Row {
                benchmark,
                size,
                data,
                instance,
                solver: BEST_KNOWN.into(),
                ..Row::default()
            };
            let is_new = at == 0
                || rows.last().is_none_or(|last: &Row| last.problem_key() != problem.problem_key());
            if let Some((status, objective)) = answer.filter(|_| is_new) {
                let sense = sense.or(task.sense.filter(|_| !task.enumerates()));
                let mut row = Row { status, sense, ..problem };
                row.set_objective(objective);
                rows.push(row);
            }
        }
        Ok(())
    });
    read.map_err(locate)?;
    ensure!(is_used || !required, "{} names no problem of the experiment", path.display());
    Ok(rows)
}

/// A file may give a problem by its short names, or by its paths.
fn keys(task: &Task) -> impl Iterator<Item = (PathBuf, PathBuf)> {
    let row = task.row();
    let size = (row.size > 0 && row.data.is_empty()).then(|| row.size.to_string());
    let paths = task
        .files()
        .map(|files| (files.main.clone(), files.data.first().cloned().unwrap_or_default()));
    let file_name = paths.clone().filter(|_| row.data.is_empty()).and_then(|(main, data)| {
        Some((PathBuf::from(main.file_name()?), data))
            .filter(|key| key.0 != Path::new(&row.benchmark))
    });
    [(row.benchmark.into(), size.unwrap_or(row.data).into())]
        .into_iter()
        .chain(paths)
        .chain(file_name)
}

fn parse_sense(cell: &str) -> Result<Option<Sense>> {
    Ok(match &*cell.to_lowercase() {
        "" => None,
        "min" | "minimize" | "minimise" => Some(Sense::Min),
        "max" | "maximize" | "maximise" => Some(Sense::Max),
        "sat" | "satisfy" => Some(Sense::Sat),
        _ => bail!("`sense` is `{cell}`; accepted: min, max, sat"),
    })
}

/// As the status and objective of a run: one that proves nothing has timed out.
fn parse_answer(
    best: &str,
    proved: &str,
    mark: &mut Option<char>,
) -> Result<Option<(Status, Option<Number>)>> {
    let status = match &*proved.to_lowercase() {
        "yes" | "true" | "1" => Status::Optimal,
        "" | "no" | "false" | "0" => Status::Timeout,
        _ => bail!("`proved` is `{proved}`; accepted: yes, no"),
    };
    Ok(match &*best.to_lowercase() {
        "" | "unknown" => None,
        "solved" | "sat" | "satisfiable" => Some((Status::Solved, None)),
        "unsat" | "unsatisfiable" => Some((Status::Unsatisfiable, None)),
        _ => Some((status, Number::parse(&decimal("best", best, mark)?))),
    })
}
