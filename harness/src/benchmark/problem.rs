//! A request that has been checked, with its defaults filled in and its data read.

use anyhow::{Result, bail, ensure};
use microcp::search::BlackBox;

use super::{Catalog, Checker, Instance, Request, Statement};
use crate::results::{Number, Row};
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

/// The first is the default.
pub const ENGINES: &[&str] = &["propagation", LEARNING];

pub const LEARNING: &str = "learning";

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
        match request.engine.as_deref().filter(|&engine| engine != ENGINES[0]) {
            None => row.engine.clear(),
            Some(engine) if ENGINES.contains(&engine) => {}
            Some(engine) => return Err(text::unknown("engine", engine, ENGINES.iter().copied())),
        }
        let threads = request.threads.unwrap_or(1);
        let possible = (1..=MAX_THREADS).contains(&threads);
        ensure!(possible, "cannot use {threads} threads; accepted: 1 to {MAX_THREADS}");
        if row.engine == LEARNING {
            ensure!(
                row.search.is_empty(),
                "the learning engine has its own search, and takes no other"
            );
            ensure!(threads == 1, "the learning engine runs on one thread");
        }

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
    pub fn objective(&self, value: i64) -> Number {
        self.checker().in_units(value)
    }

    pub fn checker(&self) -> Checker<'_> {
        Checker::new(&self.instance)
    }
}
