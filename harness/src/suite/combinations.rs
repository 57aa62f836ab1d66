//! The requests that an experiment's lists stand for.

use anyhow::{Result, ensure};

use super::{Experiment, Suite, check_run_count};
use crate::request::Request;

/// Every combination of an experiment's lists.
pub fn requests(suite: &Suite, experiment: &Experiment) -> Result<Vec<Request>> {
    let mut all = vec![Request::default()];
    let benchmarks = Some(experiment.benchmarks.clone());
    vary(&mut all, "benchmarks", &benchmarks, |r, name| {
        r.benchmark = name
    })?;
    vary(&mut all, "data", &experiment.data, |r, path| {
        r.data = Some(suite.folder.join(path))
    })?;
    vary(&mut all, "instances", &experiment.instances, |r, n| {
        r.instance = Some(n)
    })?;
    vary(&mut all, "sizes", &experiment.sizes, |r, size| {
        r.size = Some(size)
    })?;
    vary(&mut all, "variants", &experiment.variants, |r, name| {
        r.variant = Some(name)
    })?;
    vary(&mut all, "searches", &experiment.searches, |r, name| {
        r.search = Some(name)
    })?;
    vary(&mut all, "seeds", &experiment.seeds, |r, seed| {
        r.seed = Some(seed)
    })?;
    vary(&mut all, "threads", &experiment.threads, |r, n| {
        r.threads = Some(n)
    })?;
    Ok(all)
}

/// Replaces each request by a copy for each of `values`, if the suite lists any.
fn vary<T: Clone>(
    requests: &mut Vec<Request>,
    key: &str,
    values: &Option<Vec<T>>,
    set: impl Fn(&mut Request, T),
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
