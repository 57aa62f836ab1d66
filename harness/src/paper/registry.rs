//! The benchmarks by name, with the sizes, variants and data that each accepts.

use anyhow::{Result, bail, ensure};
use microcp_bench::{Benchmark, Instance, Request};

use super::benchmarks::{
    at_least, chain, globals, golomb, knapsack, magic, order, perfect, ppp, queens, slab, slow,
    sport,
};
use super::instances;

const DEFAULT_KNAPSACK: u64 = 3;

pub fn benchmarks() -> [Benchmark; 18] {
    [
        Benchmark::new("order", 8192, order::state, order::check)
            .summary("A chain of inequalities, solved by propagation alone")
            .sizes(1..=1_000_000)
            .variants(&["plain", "group"]),
        Benchmark::new("slow", 2048, |n, _| slow::state(n), slow::check)
            .summary("Slow convergence, with a quadratic number of constraints")
            .sizes(1..=8192),
        Benchmark::new("magic-s", 128, magic::state_simple, magic::check)
            .summary("Magic series, all solutions")
            .sizes(1..=4096)
            .variants(&["views", "reified"]),
        Benchmark::new("magic-r", 1024, magic::state_redundant, magic::check)
            .summary("Magic series with redundant constraints")
            .sizes(1..=4096)
            .variants(&["views", "reified"]),
        Benchmark::new("golomb", 11, |n, _| golomb::state(n), golomb::check)
            .summary("The shortest Golomb ruler with SIZE marks")
            .sizes(1..=64),
        Benchmark::with_data("knapsack", DEFAULT_KNAPSACK, load_knapsack)
            .summary("Multi-dimensional knapsack, problem SIZE + 2 of the file")
            .sizes(1..=5)
            .variants(&["global", "linear"]),
        Benchmark::with_data("ppp", 9, load_party)
            .summary("Progressive party with SIZE periods")
            .sizes(1..=64)
            .values_per_line(|periods| periods),
        Benchmark::with_data("slab", 111, load_steel_mill)
            .summary("Steel mill slabs for SIZE orders")
            .sizes(111..=111),
        Benchmark::new("perfect", 21, |_, _| perfect::state(), |_, values| perfect::check(values))
            .summary("The perfect square of 21 squares, all solutions")
            .sizes(21..=21)
            .values_per_line(|squares| squares),
        Benchmark::new("sport", 14, |n, _| sport::state(n), sport::check)
            .summary("A round robin for an even number of teams")
            .sizes(2..=64)
            .size_step(2)
            .values_per_line(|teams| 2 * teams),
        Benchmark::new("chain", 8, chain::state, chain::check)
            .summary("A chain of offsets that loses SIZE values a decision")
            .sizes(1..=128)
            .variants(&["ac3", "ac5"]),
        Benchmark::new("at-least", 10, at_least::state, at_least::check)
            .summary("At least SIZE of 100 literals, all solutions")
            .sizes(1..=100)
            .variants(&["counter", "countdown", "watched"]),
        Benchmark::new("queens-ne", 1000, |n, _| queens::state(n), queens::check)
            .summary("SIZE queens by binary constraints, which fill a large heap")
            .sizes(1..=4096),
        Benchmark::new("circuit", 8, globals::circuit, globals::check_circuit)
            .summary("All tours of SIZE places")
            .sizes(2..=10),
        Benchmark::new("cumulative", 8, globals::cumulative, globals::check_cumulative)
            .summary("All ways to fill two machines with SIZE tasks")
            .sizes(2..=8),
        Benchmark::new("disjunctive", 6, globals::disjunctive, globals::check_disjunctive)
            .summary("All ways to fill one machine with SIZE tasks")
            .sizes(1..=9),
        Benchmark::new("inverse", 8, globals::inverse, globals::check_inverse)
            .summary("All derangements of SIZE things")
            .sizes(1..=10),
        Benchmark::new("regular", 18, globals::regular, globals::check_regular)
            .summary("All words of SIZE bits with no two ones in a row")
            .sizes(1..=28),
    ]
}

fn load_knapsack(benchmark: &Benchmark, request: &Request) -> Result<Instance> {
    let mut problems = instances::knapsack::read(request.data.as_deref())?;
    let count = problems.len() as u64;
    // The paper numbers its knapsacks from the file's third problem.
    let (number, chosen) = match (request.instance, request.size) {
        (Some(number), Some(size)) if number.checked_sub(2) != Some(size) => {
            bail!("knapsack {size} is not --instance {number}; give one of the two")
        }
        (Some(number), _) => (number, true),
        (None, None | Some(1)) if count == 1 => (1, true),
        (None, _) if request.data.is_none() => (benchmark.size(request)? + 2, false),
        (None, size) => {
            let size = size.unwrap_or(DEFAULT_KNAPSACK);
            let fits = (1..count.saturating_sub(1)).contains(&size);
            ensure!(
                fits,
                "the file has no knapsack of size {size}; accepted: --instance 1 to {count}"
            );
            (size + 2, false)
        }
    };
    ensure!(
        (1..=count).contains(&number),
        "the file has no problem {number}; accepted: 1 to {count}"
    );
    let data = problems.swap_remove(number as usize - 1);
    let (copy, objective_scale) = (data.clone(), data.profit_scale);
    let state = move |variant: &str| match variant {
        "linear" => knapsack::state(&copy, knapsack::Rows::Linear),
        _ => knapsack::state(&copy, knapsack::Rows::Global),
    };
    let instance =
        Instance::new(number.saturating_sub(2), state, move |x| knapsack::check(&data, x));
    Ok(instance.number(chosen.then_some(number)).objective_scale(objective_scale))
}

fn load_party(benchmark: &Benchmark, request: &Request) -> Result<Instance> {
    let size = benchmark.size(request)?;
    let data = instances::party::read(request.data.as_deref(), request.instance.unwrap_or(1))?;
    let (copy, periods) = (data.clone(), size as usize);
    let check = move |values: &[i64]| ppp::check(&data, periods, values);
    Ok(Instance::new(size, move |_| ppp::state(&copy, periods), check).number(request.instance))
}

fn load_steel_mill(_: &Benchmark, request: &Request) -> Result<Instance> {
    ensure!(request.instance.is_none(), "slab takes no --instance; knapsack and ppp do");
    let data = instances::steel_mill::read(request.data.as_deref())?;
    let (copy, orders) = (data.clone(), data.orders.len() as u64);
    if let Some(size) = request.size.filter(|&size| size != orders) {
        bail!("slab has no size {size}; accepted: {orders}, the number of orders in its file");
    }
    Ok(Instance::new(orders, move |_| slab::state(&copy), move |values| slab::check(&data, values)))
}
