//! What a client builds its command from.

use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;

use crate::benchmark::{Benchmark, Catalog, Request};
use crate::report::{Extension, Plain};
use crate::results::{Results, Row, Verdict};

/// A command with `solve`, `run`, `profile`, `report`, `regress` and the rest, for the benchmarks that
/// you register. Linking this library also makes its allocator the global one, which is how a suite
/// chooses among allocators.
///
/// ```no_run
/// use microcp_bench::microcp::model::{Model, all_different};
/// use microcp_bench::microcp::search::label;
/// use microcp_bench::{Bench, Benchmark, Statement, Verdict, anyhow::ensure};
///
/// fn state(n: usize, _variant: &str) -> Statement {
///     let mut model = Model::new();
///     let x = model.int_vars(n, 1..=n as i64);
///     model.add(all_different(&x));
///     Statement::new(model, x.clone(), move || label(&x))
/// }
///
/// fn check(n: usize, x: &[i64]) -> Verdict {
///     ensure!((1..=n as i64).all(|value| x.contains(&value)), "a value is missing");
///     Ok(None)
/// }
///
/// fn main() -> std::process::ExitCode {
///     Bench::new(env!("CARGO_PKG_NAME"), env!("CARGO_PKG_VERSION"))
///         .benchmark(Benchmark::new("permutations", 8, state, check))
///         .main()
/// }
/// ```
pub struct Bench {
    pub(super) catalog: Catalog,
    pub(super) about: &'static str,
    /// The name, size and variant of what `profile` samples by default.
    pub(super) profiled: Vec<(&'static str, u64, &'static str)>,
    pub(super) extension: Box<dyn Extension>,
}

impl Bench {
    /// `package` is the Cargo package whose executable this is, so that `regress` can build it.
    pub fn new(package: &'static str, version: &'static str) -> Self {
        let catalog = Catalog { name: package, version, ..Catalog::default() };
        Self {
            catalog,
            about: "Runs, checks and compares solvers",
            profiled: Vec::new(),
            extension: Box::new(Plain),
        }
    }

    /// The first line of `--help`.
    pub fn about(self, about: &'static str) -> Self {
        Self { about, ..self }
    }

    /// Adds a benchmark.
    pub fn benchmark(mut self, benchmark: Benchmark) -> Self {
        self.catalog.benchmarks.push(benchmark);
        self
    }

    /// Adds a suite that `run NAME` finds. The gate runs the one called `regress`, which by default
    /// has every benchmark at its default size.
    pub fn suite(mut self, name: &'static str, toml: &'static str) -> Self {
        self.catalog.suites.push((name, toml.into()));
        self
    }

    /// Names an instance file that is compiled in, so that results record its hash.
    pub fn data(mut self, name: &'static str, text: &'static str) -> Self {
        self.catalog.data.push((name, text));
        self
    }

    /// Holds every run against answers and search trees that you know.
    pub fn reference(mut self, verdict: fn(&Row) -> Verdict) -> Self {
        self.catalog.reference = Some(verdict);
        self
    }

    /// Adds sections of your own to every report.
    pub fn report(self, extension: impl Extension + 'static) -> Self {
        Self { extension: Box::new(extension), ..self }
    }

    /// Says what `program`, which imitates `solve`, cannot do, so that a suite which asks for that is
    /// refused before its first run.
    pub fn peer(mut self, program: &'static str, accepts: fn(&Request) -> Result<()>) -> Self {
        self.catalog.peers.push((program, accepts));
        self
    }

    /// Adds a problem for `profile` to sample when it is given none, in place of the first benchmark.
    pub fn profile(mut self, benchmark: &'static str, size: u64, variant: &'static str) -> Self {
        self.profiled.push((benchmark, size, variant));
        self
    }

    /// Does what the command line says.
    pub fn main(mut self) -> ExitCode {
        let Catalog { benchmarks, suites, .. } = &mut self.catalog;
        if !benchmarks.is_empty() && suites.iter().all(|(name, _)| *name != "regress") {
            let names = Vec::from_iter(benchmarks.iter().map(|benchmark| benchmark.name));
            let suite = format!(
                "description = \"Every benchmark at its default size\"\nrepetitions = 8\n\n\
                 [[experiment]]\nbenchmarks = {names:?}\n"
            );
            suites.push(("regress", suite.into()));
        }
        super::main(&self)
    }

    /// Opens results, and compares each run with the reference.
    pub(super) fn open(&self, path: &Path) -> Result<Results> {
        let mut results = Results::open(path)?;
        results.rows.iter_mut().for_each(|row| self.catalog.compare(row));
        Ok(results)
    }
}
