//! The harness's first client: the paper's benchmarks, their data, the authors' counts and its claims.
//!
//! It belongs to the command and not to the library, so it can use only what a user's crate can.

mod benchmarks;
mod instances;
mod peer;
mod reference;
mod registry;
mod report;

use microcp_bench::Bench;

macro_rules! suites {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../instances/suites/", $name, ".toml")))),*]
    };
}

pub fn bench() -> Bench {
    let mut bench = Bench::new(env!("CARGO_PKG_NAME"), env!("CARGO_PKG_VERSION"))
        .about("Benchmark harness and reproduction suite for the microcp solver")
        .reference(reference::verdict)
        .report(report::Paper)
        .peer("microcp-gecode", peer::accepts)
        // As in Tables 3 and 4.
        .profile("magic-s", 128, "views")
        .profile("magic-s", 128, "reified");
    bench = registry::benchmarks().into_iter().fold(bench, Bench::benchmark);
    for (name, text) in
        suites!("smoke", "paper", "paper-full", "speed", "regress", "allocators", "engines")
    {
        bench = bench.suite(name, text);
    }
    instances::BUILT_IN.iter().fold(bench, |bench, file| bench.data(file.name, file.text))
}
