//! What a client registers: models for the built-in solver, each with its search and its checker.

mod catalog;
mod checker;
mod problem;
mod request;
mod statement;

use std::ops::RangeInclusive;

use anyhow::{Result, ensure};

pub use catalog::Catalog;
pub use checker::Checker;
pub use problem::{ENGINES, LEARNING, OWN_SEARCH, Problem, SEARCHES};
pub use request::Request;
pub use statement::{Instance, Statement, Verdict};

/// A family of problems that `solve`, suites, `profile` and the gate know by name.
#[derive(Clone, Debug)]
pub struct Benchmark {
    pub(crate) name: &'static str,
    pub(crate) summary: &'static str,
    sizes: RangeInclusive<u64>,
    size_step: u64,
    pub(crate) default_size: u64,
    pub(crate) variants: &'static [&'static str],
    pub(crate) values_per_line: fn(usize) -> usize,
    source: Source,
}

#[derive(Clone, Debug)]
enum Source {
    Size(fn(usize, &str) -> Statement, fn(usize, &[i64]) -> Verdict),
    Data(fn(&Benchmark, &Request) -> Result<Instance>),
}

impl Benchmark {
    /// A benchmark that its size defines. `state` is given the size and the variant, and `check` the
    /// size and the values of the decision variables.
    pub fn new(
        name: &'static str,
        default_size: u64,
        state: fn(usize, &str) -> Statement,
        check: fn(usize, &[i64]) -> Verdict,
    ) -> Self {
        Self::of(name, default_size, Source::Size(state, check))
    }

    /// A benchmark that takes `--data` and `--instance`, which `load` finds in the request.
    pub fn with_data(
        name: &'static str,
        default_size: u64,
        load: fn(&Self, &Request) -> Result<Instance>,
    ) -> Self {
        Self::of(name, default_size, Source::Data(load))
    }

    fn of(name: &'static str, default_size: u64, source: Source) -> Self {
        Self {
            name,
            summary: "",
            sizes: 1..=default_size.max(1_000_000),
            size_step: 1,
            default_size,
            variants: &[],
            values_per_line: |_| 16,
            source,
        }
    }

    /// What `list` says of it.
    pub fn summary(self, summary: &'static str) -> Self {
        Self { summary, ..self }
    }

    /// The sizes that it accepts, in place of 1 to a million.
    pub fn sizes(self, sizes: RangeInclusive<u64>) -> Self {
        Self { sizes, ..self }
    }

    /// Accepts only the multiples of `size_step` among its sizes.
    pub fn size_step(self, size_step: u64) -> Self {
        Self { size_step, ..self }
    }

    /// The names of its formulations. The first is the default.
    pub fn variants(self, variants: &'static [&'static str]) -> Self {
        Self { variants, ..self }
    }

    /// How many values `solve` prints on a line, given the size.
    pub fn values_per_line(self, values_per_line: fn(usize) -> usize) -> Self {
        Self { values_per_line, ..self }
    }

    /// The size that `request` asks for, or else the default, if it is accepted.
    pub fn size(&self, request: &Request) -> Result<u64> {
        let size = request.size.unwrap_or(self.default_size);
        ensure!(
            self.sizes.contains(&size) && size.is_multiple_of(self.size_step),
            "{} has no size {size}; accepted: {}",
            self.name,
            self.accepted_sizes()
        );
        Ok(size)
    }

    pub(crate) fn accepted_sizes(&self) -> String {
        match (self.sizes.start(), self.sizes.end(), self.size_step) {
            (first, last, _) if first == last => first.to_string(),
            (first, last, 1) => format!("{first} to {last}"),
            (first, last, 2) => format!("{first} to {last}, even"),
            (first, last, step) => format!("{first} to {last}, multiples of {step}"),
        }
    }

    fn reads_data(&self) -> bool {
        matches!(self.source, Source::Data(_))
    }

    fn load(&self, request: &Request) -> Result<Instance> {
        let (state, check) = match self.source {
            Source::Size(state, check) => (state, check),
            Source::Data(load) => return load(self, request),
        };
        let size = self.size(request)?;
        let n = size as usize;
        Ok(Instance::new(size, move |variant| state(n, variant), move |values| check(n, values)))
    }
}
