//! A model for each built-in global and each dynamic order. All have solutions that are easy to find.
//!
//! In most, the size is the number of variables, and a decision narrows only a few of them. In those
//! named `dense-…` a decision narrows nearly all, so ten times the size has ten times the *pairs*.

use microcp::model::{self as m, Automaton, Model, Tuples, Var};
use microcp::search::{BlackBox, Goal, Solver, ValueOrder, VariableOrder, branch, label};

pub enum Search {
    Basic(Vec<Var>, VariableOrder),
    Learning(Vec<Var>, BlackBox),
}

impl Search {
    pub fn goal(&self, solver: &mut Solver) -> Goal {
        match self {
            Search::Basic(..) => self.advice(),
            Search::Learning(vars, search) => search.goal(solver, vars, 1),
        }
    }

    pub fn advice(&self) -> Goal {
        match self {
            Search::Basic(vars, order) => branch(vars, *order, ValueOrder::Min),
            Search::Learning(vars, _) => label(vars),
        }
    }
}

type Build = fn(&mut Model, i64) -> Search;

pub const MODELS: [(&str, Build); 36] = [
    ("all_different", |model, n| on(banded(model, n, 9), model, |x| m::all_different(x))),
    ("all_different_bounds", |model, n| {
        on(banded(model, n, 9), model, |x| m::all_different_bounds(x))
    }),
    ("all_different_except", |model, n| {
        on(banded(model, n, 9), model, |x| m::all_different_except(x, [7]))
    }),
    ("arg_max", |model, n| {
        let index = model.int_var(0..=n - 1);
        on(vars(model, n, |i| (0, 1 + i * 7 % 100)), model, |x| m::arg_max(x, index))
    }),
    ("cardinality", |model, n| {
        let counts = vars(model, n / 4 + 4, |_| (0, 5));
        let x = vars(model, n, |i| (i / 4, i / 4 + 3));
        on(x, model, |x| m::cardinality(x, (0..).zip(counts)))
    }),
    ("circuit", |model, n| on(ring(model, n), model, |next| m::circuit(next))),
    ("cumulative", |model, n| {
        let starts = vars(model, n, |i| (3 * i, 3 * i + 60));
        on(starts, model, |s| m::cumulative(s, sizes(n, 7, 9), sizes(n, 3, 5), 10))
    }),
    ("diffn", |model, n| {
        let (x, y) = (vars(model, n, |i| (2 * i, 2 * i + 20)), vars(model, n, |_| (0, 20)));
        model.add(m::diffn(&x, &y, sizes(n, 3, 5), sizes(n, 7, 4)));
        in_order(x.into_iter().zip(y).flat_map(<[Var; 2]>::from).collect())
    }),
    ("disjunctive", |model, n| {
        on(vars(model, n, |i| (6 * i, 6 * i + 60)), model, |s| m::disjunctive(s, sizes(n, 7, 9)))
    }),
    ("element", |model, n| {
        let (x, index) = (banded(model, n, 9), model.int_var(0..=n - 1));
        on(x, model, |x| m::element(x, index).ge(n / 2).into())
    }),
    ("element_of_constants", |model, n| {
        // Each Boolean that is fixed takes one position from the index.
        let (index, is_chosen) = (model.int_var(0..=n - 1), model.bool_vars(n as usize));
        (0..).zip(&is_chosen).for_each(|(i, b)| model.add(b.eq(index.eq(i))));
        model.minimize(m::element((0..n).map(|i| i * 7919 % 1_000_003), index));
        in_order(is_chosen)
    }),
    ("inverse", |model, n| {
        let [f, g] = [(); 2].map(|()| vars(model, n, |i| (i - 4, i + 4)));
        on(f, model, |f| m::inverse(f, g))
    }),
    ("knapsack", |model, n| {
        let total = model.int_var(0..=500);
        on(model.bool_vars(n as usize), model, |x| m::knapsack(x, &sizes(n, 7, 30), total))
    }),
    ("lex_less", |model, n| {
        let (left, right) = (vars(model, n, |_| (0, 3)), vars(model, n, |_| (0, 3)));
        on(left, model, |left| m::lex_less(left, right))
    }),
    ("maximum", |model, n| {
        let x = banded(model, n, 9);
        model.minimize(m::max(&x));
        in_order(x)
    }),
    ("nvalue", |model, n| {
        let count = model.int_var(1..=n);
        on(vars(model, n, |i| (i / 2, i / 2 + 9)), model, |x| m::nvalue(x, count))
    }),
    ("packing", |model, n| {
        let loads = vars(model, 20, |_| (0, n));
        on(vars(model, n, |_| (0, 19)), model, |x| m::packing(x, &sizes(n, 7, 30), loads))
    }),
    ("regular", |model, n| automaton(model, n, 30, 5)),
    ("subcircuit", |model, n| {
        let next = ring(model, n);
        (0..).zip(&next).step_by(2).for_each(|(node, x)| model.add(x.ne(node)));
        on(next, model, |next| m::subcircuit(next))
    }),
    ("sum", |model, n| {
        let x = vars(model, n, |_| (0, 9));
        let weighted = x.iter().zip(sizes(n, 7, 30)).map(|(x, weight)| x * weight);
        model.add(m::sum(weighted).le(200 * n));
        on(x, model, |x| m::sum(x).eq(4 * n).into())
    }),
    ("table", |model, n| {
        // Here the size is the number of rows, and each has a value of its own.
        let rows = Tuples::new(3, (0..n).map(|i| [i % 100, i * 7 % 1009, i]));
        on(vars(model, 3, |_| (0, n + 1009)), model, |x| m::table(x, &rows.expect("three columns")))
    }),
    ("value_precede", |model, n| {
        on(vars(model, n, |_| (0, 9)), model, |x| m::value_precede(0..10, x))
    }),
    ("first_fail", |model, n| Search::Basic(path(model, n), VariableOrder::FirstFail)),
    ("anti_first_fail", |model, n| Search::Basic(path(model, n), VariableOrder::AntiFirstFail)),
    ("smallest", |model, n| Search::Basic(path(model, n), VariableOrder::Smallest)),
    ("largest", |model, n| Search::Basic(path(model, n), VariableOrder::Largest)),
    ("max_regret", |model, n| Search::Basic(path(model, n), VariableOrder::MaxRegret)),
    ("dom_w_deg", |model, n| Search::Learning(path(model, n), BlackBox::WeightedDegree)),
    ("impact", |model, n| Search::Learning(path(model, n), BlackBox::Impact)),
    ("activity", |model, n| Search::Learning(path(model, n), BlackBox::Activity)),
    ("automaton", |model, n| automaton(model, n / 5, 200, 20)),
    ("look-up", |model, n| {
        let indices = vars(model, 20, |_| (0, 10 * n - 1));
        indices.windows(2).for_each(|pair| model.add(pair[0].lt(pair[1])));
        let prices = Vec::from_iter((1..=10 * n).map(|i| i * 7919 % 1_000_003));
        model.minimize(m::sum(indices.iter().map(|index| m::element(&prices, index))));
        in_order(indices)
    }),
    ("dense-permutation", |model, size| {
        let n = dense(size, 3000);
        on(vars(model, n, |_| (1, n)), model, |x| m::all_different(x))
    }),
    ("dense-rectangles", |model, size| {
        let n = dense(size, 1000);
        let (x, y) = (vars(model, n, |_| (0, 5 * n)), vars(model, n, |_| (0, 20)));
        model.add(m::diffn(&x, &y, sizes(n, 3, 5), sizes(n, 7, 4)));
        in_order([y, x].concat())
    }),
    ("dense-resource", |model, size| {
        let n = dense(size, 10_000);
        let (starts, durations) = (vars(model, n, |_| (0, 10 * n)), sizes(n, 7, 9));
        model.minimize(m::max(starts.iter().zip(&durations).map(|(start, d)| start + *d)));
        on(starts, model, |s| m::cumulative(s, durations, sizes(n, 3, 5), 10))
    }),
    ("dense-tour", |model, size| {
        let n = dense(size, 1000);
        let next = vars(model, n, |_| (0, n - 1));
        let distances = |i: i64| (0..n).map(move |j| (i * 37 % 1009 - j * 37 % 1009).abs());
        model.minimize(m::sum((0..).zip(&next).map(|(i, x)| m::element(distances(i), x))));
        on(next, model, |next| m::circuit(next))
    }),
];

/// The number of variables of a dense model that has `at_ten_thousand` of them at that size.
fn dense(size: i64, at_ten_thousand: i64) -> i64 {
    (size * at_ten_thousand.pow(2) / 10_000).isqrt()
}

fn in_order(vars: Vec<Var>) -> Search {
    Search::Basic(vars, VariableOrder::Input)
}

/// Adds a constraint on the variables, and labels them.
fn on(x: Vec<Var>, model: &mut Model, state: impl FnOnce(&[Var]) -> m::Constraint) -> Search {
    model.add(state(&x));
    in_order(x)
}

fn vars(model: &mut Model, n: i64, bounds: impl Fn(i64) -> (i64, i64)) -> Vec<Var> {
    (0..n).map(bounds).map(|(min, max)| model.int_var(min..=max)).collect()
}

/// Variables with windows that overlap only those of their neighbours.
fn banded(model: &mut Model, n: i64, width: i64) -> Vec<Var> {
    vars(model, n, |i| (i - i % 3, i + width))
}

/// Numbers from 1 to `most`.
fn sizes(n: i64, stride: i64, most: i64) -> Vec<i64> {
    (1..=n).map(|i| 1 + i * stride % most).collect()
}

/// Successors among the next few nodes. The last node leads back to the first.
fn ring(model: &mut Model, n: i64) -> Vec<Var> {
    vars(model, n, |i| if i + 1 == n { (0, 0) } else { (i, i + 5) })
}

/// Colours for the nodes of a path, so that the time goes to picking variables.
fn path(model: &mut Model, n: i64) -> Vec<Var> {
    let x = vars(model, n, |i| (i % 3, 5 + i * 7 % 5));
    x.windows(2).for_each(|pair| model.add(pair[0].ne(pair[1])));
    x
}

fn automaton(model: &mut Model, n: i64, states: usize, symbols: usize) -> Search {
    let pairs = (1..=states).flat_map(|from| (1..=symbols).map(move |symbol| (from, symbol)));
    let moves = pairs.map(|(from, a)| (from, a as i64, (from * 7 + a * a * 13) % (states + 1)));
    let automaton = Automaton::new(1, moves, 1..=states / 4);
    let x = vars(model, n, |_| (1, symbols as i64));
    model.minimize(m::sum(&x));
    on(x, model, |x| m::regular(x, &automaton))
}
