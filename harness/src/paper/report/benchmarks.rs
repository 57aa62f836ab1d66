//! What the report knows of the paper's benchmarks.

use microcp_bench::report::Study;
use microcp_bench::report::cells::Cell;
use microcp_bench::results::Row;

use crate::paper::reference;

/// The benchmarks of Tables 1 and 2. The paper's others are the applications of Table 5.
pub const MICRO: [&str; 4] = ["order", "slow", "magic-s", "magic-r"];

/// Below this, a process is mostly starting up.
pub const START_UP_MS: f64 = 10.0;

/// The size that stands for each benchmark in the headline.
const HEADLINE: [(&str, u64); 10] = [
    ("order", 8192),
    ("slow", 2048),
    ("magic-s", 128),
    ("magic-r", 1024),
    ("golomb", 11),
    ("knapsack", 3),
    ("ppp", 9),
    ("slab", 111),
    ("perfect", 21),
    ("sport", 14),
];

pub fn names() -> impl Iterator<Item = &'static str> {
    HEADLINE.into_iter().map(|(name, _)| name)
}

/// Whether `row` runs one of the ten benchmarks on its built-in data.
pub fn is_benchmark(row: &Row) -> bool {
    row.data.is_empty() && row.size > 0 && names().any(|name| name == row.benchmark)
}

/// Whether `cell` does so with the paper's search.
pub fn is_stated(cell: &Cell) -> bool {
    is_benchmark(cell) && cell.has_own_search()
}

/// The peer that stands in for the paper's monolithic solver.
pub fn monolith<'a>(study: &Study<'a>) -> Option<&'a str> {
    study.peers().first().copied()
}

pub fn is_headline(row: &Row) -> bool {
    HEADLINE.contains(&(&row.benchmark, row.size))
}

/// The sizes at which the paper runs `benchmark`.
pub fn sizes(benchmark: &str) -> impl Iterator<Item = u64> {
    let known = reference::all().iter();
    known.filter(move |k| k.benchmark == benchmark).map(|k| k.size)
}

/// What a benchmark's size measures, or nothing if it only numbers the instances.
pub fn size_title(benchmark: &str) -> Option<&'static str> {
    match benchmark {
        "knapsack" => None,
        "order" | "magic-s" | "magic-r" => Some("size (variables)"),
        "chain" => Some("values lost by a decision (of 256)"),
        "at-least" => Some("true literals needed (of 100)"),
        "golomb" => Some("size (marks)"),
        "ppp" => Some("size (periods)"),
        "sport" => Some("size (teams)"),
        _ => Some("size (n)"),
    }
}
