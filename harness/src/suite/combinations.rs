//! The requests that an experiment's lists stand for.

use anyhow::{Result, bail, ensure};

use super::{Experiment, Suite, check_run_count};
use crate::benchmark::Request;
use crate::solvers::minizinc::Model;

/// Every combination of an experiment's lists.
pub fn requests(suite: &Suite, experiment: &Experiment) -> Result<Vec<Request>> {
    let mut all = match (&experiment.benchmarks, &experiment.models) {
        (Some(_), None) => benchmarks(suite, experiment)?,
        (None, Some(_)) => models(suite, experiment)?,
        _ => bail!("an experiment needs either `benchmarks` or `models`"),
    };
    vary(&mut all, "seeds", &experiment.seeds, |r, seed| r.seed = Some(seed))?;
    vary(&mut all, "threads", &experiment.threads, |r, n| r.threads = Some(n))?;
    Ok(all)
}

fn benchmarks(suite: &Suite, experiment: &Experiment) -> Result<Vec<Request>> {
    let is_plain = experiment.parameters.is_none() && experiment.all_solutions.is_none();
    ensure!(is_plain, "`parameters` and `all_solutions` are for `models`");
    let mut all = vec![Request::default()];
    vary(&mut all, "benchmarks", &experiment.benchmarks, |r, name| r.benchmark = name)?;
    vary(&mut all, "data", &experiment.data, |r, path| r.data = Some(suite.folder.join(path)))?;
    vary(&mut all, "instances", &experiment.instances, |r, n| r.instance = Some(n))?;
    vary(&mut all, "sizes", &experiment.sizes, |r, size| r.size = Some(size))?;
    vary(&mut all, "variants", &experiment.variants, |r, name| r.variant = Some(name))?;
    vary(&mut all, "searches", &experiment.searches, |r, name| r.search = Some(name))?;
    Ok(all)
}

fn models(suite: &Suite, experiment: &Experiment) -> Result<Vec<Request>> {
    let Experiment { sizes, instances, variants, searches, .. } = experiment;
    ensure!(
        sizes.is_none() && instances.is_none() && variants.is_none() && searches.is_none(),
        "`models` take `data` and `parameters`, and no `sizes`, `instances`, `variants` or `searches`"
    );
    let all_solutions = experiment.all_solutions.unwrap_or(false);
    let mut all = vec![(String::new(), Model { all_solutions, ..Model::default() })];
    vary(&mut all, "models", &experiment.models, |(name, model), path| {
        model.files.push(suite.folder.join(&path));
        *name = path;
    })?;
    vary(&mut all, "data", &experiment.data, |(_, model), path| {
        model.files.push(suite.folder.join(&path));
        model.label = path.display().to_string();
    })?;
    vary(&mut all, "parameters", &experiment.parameters, |(_, model), text| {
        model.label = format!("{} {text}", model.label).trim().into();
        model.parameters = Some(text);
    })?;
    for path in all.iter().flat_map(|(_, model)| &model.files) {
        ensure!(path.is_file(), "{} is not a file", path.display());
    }
    let request = |(benchmark, model)| Request {
        benchmark,
        variant: all_solutions.then(|| "all".into()),
        model: Some(model),
        ..Request::default()
    };
    Ok(all.into_iter().map(request).collect())
}

/// Replaces each request by a copy for each of `values`, if the suite lists any.
fn vary<R: Clone, T: Clone>(
    requests: &mut Vec<R>,
    key: &str,
    values: &Option<Vec<T>>,
    set: impl Fn(&mut R, T),
) -> Result<()> {
    let Some(values) = values else { return Ok(()) };
    ensure!(!values.is_empty(), "`{key}` is empty");
    check_run_count(requests.len() * values.len())?;
    for request in std::mem::take(requests) {
        for value in values {
            let mut copy = request.clone();
            set(&mut copy, value.clone());
            requests.push(copy);
        }
    }
    Ok(())
}
