//! The tasks that an experiment's lists stand for.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::combinations::vary;
use super::file::Suite;
use super::keys::Experiment;
use super::known;
use super::models::{self, Names};
use crate::benchmark::{Catalog, Problem, Request};
use crate::files::{sha256, sha256_of};
use crate::measure::program;
use crate::results::{Row, Sense};
use crate::solvers::{Checks, Input, Task, command, template};
use crate::text;

const CHECKED_SOLUTIONS: usize = 16;

/// Every combination of an experiment's lists, and their best known values as runs.
pub fn tasks(
    catalog: &Catalog,
    suite: &Suite,
    experiment: &Experiment,
    names: &mut Names,
) -> Result<(Vec<Task>, Vec<Row>)> {
    let mut all = match (&experiment.benchmarks, &experiment.models, &experiment.files) {
        (Some(_), None, None) => benchmarks(catalog, suite, experiment)?,
        (None, Some(_), None) | (None, None, Some(_)) => files(suite, experiment, names)?,
        _ => bail!("an experiment needs one of `benchmarks`, `models` and `files`"),
    };
    let lists =
        models::lists(suite, experiment)?.into_iter().map(|(path, column)| (path, Some(column)));
    let mut known = Vec::new();
    for (path, column) in
        lists.chain(experiment.known.iter().map(|file| (suite.folder.join(file), None)))
    {
        let root = models::root_of(&path, suite, experiment);
        known.extend(known::read(&path, &root, column, &mut all)?);
    }
    Ok((all, known))
}

fn vary_options<T: Clone>(
    all: &mut Vec<T>,
    experiment: &Experiment,
    request: fn(&mut T) -> &mut Request,
) -> Result<()> {
    vary(all, "seeds", &experiment.seeds, |item, seed| request(item).seed = Some(seed))?;
    vary(all, "threads", &experiment.threads, |item, n| request(item).threads = Some(n))
}

fn benchmarks(catalog: &Catalog, suite: &Suite, experiment: &Experiment) -> Result<Vec<Task>> {
    let Experiment { parameters, all_solutions, sense, checker, .. } = experiment;
    ensure!(
        parameters.is_none() && all_solutions.is_none() && sense.is_none() && checker.is_none(),
        "`parameters`, `all_solutions`, `sense` and `checker` are for `models` and `files`"
    );
    let mut all = vec![Request::default()];
    vary(&mut all, "benchmarks", &experiment.benchmarks, |r, name| r.benchmark = name)?;
    vary(&mut all, "data", &experiment.data, |r, path| r.data = Some(suite.folder.join(path)))?;
    vary(&mut all, "instances", &experiment.instances, |r, n| r.instance = Some(n))?;
    vary(&mut all, "sizes", &experiment.sizes, |r, size| r.size = Some(size))?;
    vary(&mut all, "variants", &experiment.variants, |r, name| r.variant = Some(name))?;
    vary(&mut all, "searches", &experiment.searches, |r, name| r.search = Some(name))?;
    vary(&mut all, "engines", &experiment.engines, |r, name| r.engine = Some(name))?;
    vary_options(&mut all, experiment, |request| request)?;
    let task = |mut request: Request| {
        let row = Problem::load(catalog, &request)?.row;
        // Other solvers need not know the default sizes.
        (request.size, request.instance) = (Some(row.size).filter(|&size| size > 0), row.instance);
        // As the suite gives it, so that results from two checkouts name the same problem.
        let data =
            request.data.as_deref().map(|path| path.strip_prefix(&suite.folder).unwrap_or(path));
        let given = |text: String| Some(text).filter(|text| !text.is_empty());
        let label = Request {
            data: data.map(Path::to_owned),
            variant: given(row.variant),
            search: given(row.search),
            engine: given(row.engine),
            ..request.clone()
        };
        Ok(Task::new(label, Input::Benchmark(request), row.benchmark))
    };
    all.into_iter().map(task).collect()
}

fn files(suite: &Suite, experiment: &Experiment, names: &mut Names) -> Result<Vec<Task>> {
    let Experiment { sizes, instances, variants, searches, engines, .. } = experiment;
    ensure!(
        sizes.is_none()
            && instances.is_none()
            && variants.is_none()
            && searches.is_none()
            && engines.is_none(),
        "`models` and `files` take `data` and `parameters`, and no `sizes`, `instances`, `variants`, `searches` or `engines`"
    );
    ensure!(!experiment.threads.iter().flatten().any(|&n| n == 0), "`threads` must be at least 1");
    let sense =
        experiment.all_solutions.unwrap_or(false).then_some(Sense::All).or(experiment.sense);
    let checks = checks(experiment, &suite.folder).context("`checker`")?;

    let mut problems = models::problems(suite, experiment, names)?;
    vary(&mut problems, "parameters", &experiment.parameters, |problem, text| {
        problem.data_name = text::join([&*problem.data_name, text.trim()], " ");
        problem.files.parameters = Some(text);
    })?;
    let mut all = Vec::new();
    for models::Problem { name, data_name, family, files } in problems {
        let is_plain = files.data.is_empty() && files.parameters.is_none();
        ensure!(
            is_plain || !files.is_flatzinc(),
            "{name} is FlatZinc, which takes no `data` or `parameters`"
        );
        let label = Request {
            benchmark: name,
            data: (!data_name.is_empty()).then(|| data_name.into()),
            variant: (sense == Some(Sense::All)).then(|| "all".into()),
            ..Request::default()
        };
        let task = Task::new(label, Input::Files(files), text::plain(&family));
        all.push(Task { sense, checks: checks.clone(), ..task });
    }
    vary_options(&mut all, experiment, |task| &mut task.label)?;
    Ok(all)
}

fn checks(experiment: &Experiment, folder: &Path) -> Result<Checks> {
    let solutions = experiment.check_solutions.unwrap_or(CHECKED_SOLUTIONS);
    let Some(words) = &experiment.checker else {
        return Ok(Checks { solutions, ..Checks::default() });
    };
    let slots = [&command::SLOTS[..], &["output", "objective"]].concat();
    let command = program::resolve(&template::parse_all(words, &BTreeMap::new(), &slots)?, folder)?;
    let identity = sha256(words.join("\0") + &sha256_of(program::files(&command))?);
    Ok(Checks { solutions, command: Some(command), identity })
}
