//! A request that has been checked, with its defaults filled in and its data read.

use std::collections::HashSet;

use anyhow::{Context, Result, bail, ensure};
use microcp::search::BlackBox;

use super::{Catalog, Instance, Request, Statement};
use crate::results::Row;
use crate::text;

/// The name of a benchmark's own search.
pub const OWN_SEARCH: &str = "default";

/// The searches that suit any benchmark.
pub const SEARCHES: &[(&str, BlackBox)] = &[
    ("first-fail", BlackBox::FirstFail),
    ("dom-wdeg", BlackBox::WeightedDegree),
    ("impact", BlackBox::Impact),
    ("activity", BlackBox::Activity),
];

const MAX_THREADS: u64 = 1024;

pub struct Problem {
    /// The columns that say what the problem is.
    pub row: Row,
    instance: Instance,
}

impl Problem {
    pub fn load(catalog: &Catalog, request: &Request) -> Result<Self> {
        let name = &request.benchmark;
        let benchmark = catalog.benchmark(name)?;
        let mut row = request.row();
        match &request.variant {
            None => row.variant = benchmark.variants.first().copied().unwrap_or_default().into(),
            Some(variant) if benchmark.variants.contains(&variant.as_str()) => {}
            Some(variant) => {
                let accepted = benchmark.variants.iter().copied();
                return Err(text::unknown(&format!("{name} variant"), variant, accepted));
            }
        }
        match request.search.as_deref() {
            None | Some(OWN_SEARCH) => row.search.clear(),
            Some(search) if SEARCHES.iter().any(|(known, _)| *known == search) => {}
            Some(search) => {
                let accepted = [OWN_SEARCH].into_iter().chain(SEARCHES.iter().map(|known| known.0));
                return Err(text::unknown("search", search, accepted));
            }
        }
        let threads = request.threads.unwrap_or(1);
        let possible = (1..=MAX_THREADS).contains(&threads);
        ensure!(possible, "cannot use {threads} threads; accepted: 1 to {MAX_THREADS}");

        if !benchmark.reads_data() && (request.data.is_some() || request.instance.is_some()) {
            let readers = catalog.benchmarks.iter().filter(|other| other.reads_data());
            let readers = text::join(readers.map(|other| other.name), ", ");
            let others = (!readers.is_empty()).then(|| format!("; these do: {readers}"));
            bail!("{name} reads no data{}", others.unwrap_or_default());
        }
        let instance = benchmark.load(request)?;
        (row.size, row.instance) = (instance.size, instance.number);
        Ok(Self { row, instance })
    }

    pub fn state(&self) -> Statement {
        (self.instance.state)(&self.row.variant)
    }

    /// The model's objective in the units of the data.
    pub fn objective(&self, value: i64) -> f64 {
        value as f64 / self.instance.objective_scale as f64
    }

    /// Checks a solver's solutions, and the objective that it claims for the last.
    pub fn check(&self, assignments: &[Vec<i64>], claimed: Option<f64>) -> Result<()> {
        let mut last = None;
        for (number, values) in (1..).zip(assignments) {
            last = (self.instance.check)(values).with_context(|| format!("solution {number}"))?;
        }
        let distinct = assignments.len() < 2
            || HashSet::<_>::from_iter(assignments).len() == assignments.len();
        ensure!(distinct, "a solution comes twice");
        if let Some(real) = last.map(|value| self.objective(value)) {
            ensure!(
                claimed == Some(real),
                "the last solution has objective {real}, not the one claimed"
            );
        }
        Ok(())
    }
}
