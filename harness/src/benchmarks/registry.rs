//! The benchmarks by name, with the sizes, variants and data that each accepts.

use std::ops::RangeInclusive;

use anyhow::{Result, bail, ensure};

use super::{
    Statement, Verdict, at_least, chain, globals, golomb, knapsack, magic, order, perfect, ppp,
    slab, slow, sport,
};
use crate::instances;
use crate::request::Request;

pub struct Benchmark {
    pub name: &'static str,
    pub summary: &'static str,
    /// The sizes that it accepts with its built-in data.
    pub sizes: RangeInclusive<u64>,
    pub default_size: u64,
    /// The first is the default. One called `reified` is flattened without views.
    pub variants: &'static [&'static str],
    pub source: Source,
}

/// Where an instance comes from.
pub enum Source {
    /// The size alone: the functions state it in a variant, and check a solution.
    Size(fn(usize, &str) -> Statement, fn(usize, &[i64]) -> Verdict),
    /// A file, which the function reads.
    File(fn(&Benchmark, &Request) -> Result<Instance>),
}

type State = dyn Fn(&str) -> Statement;
type Check = dyn Fn(&[i64]) -> Verdict;

/// A benchmark with its size and data.
pub struct Instance {
    pub size: u64,
    /// Its number within the file, if that is not implied.
    pub number: Option<u64>,
    /// What the model's objective must be divided by.
    pub objective_scale: i64,
    pub state: Box<State>,
    pub check: Box<Check>,
}

pub static BENCHMARKS: &[Benchmark] = &[
    Benchmark {
        name: "order",
        summary: "A chain of inequalities, solved by propagation alone",
        sizes: 1..=1_000_000,
        default_size: 8192,
        variants: &["plain", "group"],
        source: Source::Size(order::state, order::check),
    },
    Benchmark {
        name: "slow",
        summary: "Slow convergence, with a quadratic number of constraints",
        sizes: 1..=8192,
        default_size: 2048,
        variants: &[],
        source: Source::Size(|n, _| slow::state(n), slow::check),
    },
    Benchmark {
        name: "magic-s",
        summary: "Magic series, all solutions",
        sizes: 1..=4096,
        default_size: 128,
        variants: &["views", "reified"],
        source: Source::Size(|n, _| magic::state_simple(n), magic::check),
    },
    Benchmark {
        name: "magic-r",
        summary: "Magic series with redundant constraints",
        sizes: 1..=4096,
        default_size: 1024,
        variants: &["views", "reified"],
        source: Source::Size(|n, _| magic::state_redundant(n), magic::check),
    },
    Benchmark {
        name: "golomb",
        summary: "The shortest Golomb ruler with SIZE marks",
        sizes: 1..=64,
        default_size: 11,
        variants: &[],
        source: Source::Size(|n, _| golomb::state(n), golomb::check),
    },
    Benchmark {
        name: "knapsack",
        summary: "Multi-dimensional knapsack, problem SIZE + 2 of the file",
        sizes: 1..=5,
        default_size: 3,
        variants: &["global", "linear"],
        source: Source::File(load_knapsack),
    },
    Benchmark {
        name: "ppp",
        summary: "Progressive party with SIZE periods",
        sizes: 1..=64,
        default_size: 9,
        variants: &[],
        source: Source::File(load_party),
    },
    Benchmark {
        name: "slab",
        summary: "Steel mill slabs for SIZE orders",
        sizes: 111..=111,
        default_size: 111,
        variants: &[],
        source: Source::File(load_steel_mill),
    },
    Benchmark {
        name: "perfect",
        summary: "The perfect square of 21 squares, all solutions",
        sizes: 21..=21,
        default_size: 21,
        variants: &[],
        source: Source::Size(|_, _| perfect::state(), |_, values| perfect::check(values)),
    },
    Benchmark {
        name: "sport",
        summary: "A round robin for an even number of teams",
        sizes: 2..=64,
        default_size: 14,
        variants: &[],
        source: Source::Size(|n, _| sport::state(n), sport::check),
    },
    Benchmark {
        name: "chain",
        summary: "A chain of offsets that loses SIZE values a decision",
        sizes: 1..=128,
        default_size: 8,
        variants: &["ac3", "ac5"],
        source: Source::Size(chain::state, chain::check),
    },
    Benchmark {
        name: "at-least",
        summary: "At least SIZE of 100 literals, all solutions",
        sizes: 1..=100,
        default_size: 10,
        variants: &["counter", "countdown", "watched"],
        source: Source::Size(at_least::state, at_least::check),
    },
    Benchmark {
        name: "circuit",
        summary: "All tours of SIZE places",
        sizes: 2..=10,
        default_size: 8,
        variants: &[],
        source: Source::Size(globals::circuit, globals::check_circuit),
    },
    Benchmark {
        name: "cumulative",
        summary: "All ways to fill two machines with SIZE tasks",
        sizes: 2..=8,
        default_size: 8,
        variants: &[],
        source: Source::Size(globals::cumulative, globals::check_cumulative),
    },
    Benchmark {
        name: "disjunctive",
        summary: "All ways to fill one machine with SIZE tasks",
        sizes: 1..=9,
        default_size: 6,
        variants: &[],
        source: Source::Size(globals::disjunctive, globals::check_disjunctive),
    },
    Benchmark {
        name: "inverse",
        summary: "All derangements of SIZE things",
        sizes: 1..=10,
        default_size: 8,
        variants: &[],
        source: Source::Size(globals::inverse, globals::check_inverse),
    },
    Benchmark {
        name: "regular",
        summary: "All words of SIZE bits with no two ones in a row",
        sizes: 1..=28,
        default_size: 18,
        variants: &[],
        source: Source::Size(globals::regular, globals::check_regular),
    },
];

impl Benchmark {
    pub fn load(&self, request: &Request) -> Result<Instance> {
        let (state, check) = match self.source {
            Source::Size(state, check) => (state, check),
            Source::File(load) => return load(self, request),
        };
        let plain = request.data.is_none() && request.instance.is_none();
        ensure!(plain, "{} reads no data; knapsack, ppp and slab do", self.name);
        let size = self.size(request)?;
        let n = size as usize;
        Ok(Instance::new(size, move |variant| state(n, variant), move |values| check(n, values)))
    }

    /// The accepted sizes, in words.
    pub fn accepted_sizes(&self) -> String {
        match (self.sizes.start(), self.sizes.end()) {
            (first, last) if first == last => first.to_string(),
            (first, last) if self.size_step() == 2 => format!("{first} to {last}, even"),
            (first, last) => format!("{first} to {last}"),
        }
    }

    /// Teams play in pairs.
    fn size_step(&self) -> u64 {
        if self.name == "sport" { 2 } else { 1 }
    }

    fn size(&self, request: &Request) -> Result<u64> {
        let size = request.size.unwrap_or(self.default_size);
        ensure!(
            self.sizes.contains(&size) && size.is_multiple_of(self.size_step()),
            "{} has no size {size}; accepted: {}",
            self.name,
            self.accepted_sizes()
        );
        Ok(size)
    }
}

impl Instance {
    fn new(
        size: u64,
        state: impl Fn(&str) -> Statement + 'static,
        check: impl Fn(&[i64]) -> Verdict + 'static,
    ) -> Self {
        Self {
            size,
            number: None,
            objective_scale: 1,
            state: Box::new(state),
            check: Box::new(check),
        }
    }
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
            let size = size.unwrap_or(benchmark.default_size);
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
    Ok(Instance {
        number: chosen.then_some(number),
        objective_scale,
        ..Instance::new(number.saturating_sub(2), state, move |x| knapsack::check(&data, x))
    })
}

fn load_party(benchmark: &Benchmark, request: &Request) -> Result<Instance> {
    let size = benchmark.size(request)?;
    let data = instances::party::read(request.data.as_deref(), request.instance.unwrap_or(1))?;
    let (copy, periods) = (data.clone(), size as usize);
    let check = move |values: &[i64]| ppp::check(&data, periods, values);
    Ok(Instance {
        number: request.instance,
        ..Instance::new(size, move |_| ppp::state(&copy, periods), check)
    })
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
