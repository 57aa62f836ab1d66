//! Random constraints on a few small variables.

use fastrand::Rng;
use microcp::model::*;
use microcp::search::{Decision, Options, Solution, Solver, succeed};

/// `MICROCP_TEST_SCALE` multiplies the cases, and `MICROCP_TEST_SEED` picks other ones.
pub fn seeds(cases: u64) -> impl Iterator<Item = u64> {
    let setting = |name| std::env::var(name).ok().map(|text| text.parse::<u64>().unwrap());
    let first = setting("MICROCP_TEST_SEED").unwrap_or(0) << 32;
    first..first + cases * setting("MICROCP_TEST_SCALE").unwrap_or(1)
}

/// Every solution, by the engine that does not learn.
pub fn solutions(model: &Model) -> Vec<Solution> {
    let mut all = Vec::new();
    let mut solver = Solver::new(model.clone()).unwrap();
    solver.solve(&succeed(), &Options::new(), |solution| all.push(solution.clone()));
    all
}

pub struct Draw {
    pub rng: Rng,
    pub model: Model,
    pub vars: Vec<Var>,
    /// Each variable is handed out once before any is again.
    unused: Vec<Var>,
}

/// A name, the number of variables and the most values that suit it, and how to draw one.
pub type Kind = (&'static str, usize, i64, fn(&mut Draw) -> Constraint);

pub const KINDS: &[Kind] = &[
    ("linear", 5, 5, |draw| draw.comparison(5).into()),
    ("binary", 2, 60, |draw| draw.comparison(2).into()),
    ("reified", 5, 5, |draw| draw.comparison(1).iff(draw.comparison(4)).into()),
    ("implied", 4, 7, |draw| draw.comparison(2).implies(draw.comparison(2)).into()),
    ("pseudo-Boolean", 9, 2, |draw| draw.comparison(9).into()),
    ("clause", 5, 4, |draw| any((0..4).map(|_| draw.comparison(1))).into()),
    ("parity", 6, 3, |draw| {
        (0..6).fold(Condition::from(false), |odd, _| odd ^ draw.comparison(1)).into()
    }),
    ("member", 2, 50, |draw| {
        let ranges = Vec::from_iter(
            (0..4).map(|_| draw.rng.i64(-5..40)).map(|start| start..=start + start % 5),
        );
        draw.term().within(ranges).iff(draw.comparison(1)).into()
    }),
    ("times", 3, 14, |draw| (draw.term() * draw.term()).eq(draw.term()).into()),
    ("divide", 3, 14, |draw| (draw.term() / draw.term()).eq(draw.term()).into()),
    ("modulo", 3, 14, |draw| (draw.term() % draw.term()).eq(draw.term()).into()),
    ("power", 3, 8, |draw| draw.term().pow(draw.term()).eq(draw.term()).into()),
    ("cube", 2, 40, |draw| draw.term().pow(draw.rng.i64(2..=3)).le(draw.term() * 9).into()),
    ("absolute", 2, 20, |draw| draw.term().abs().eq(draw.term()).into()),
    ("minimum", 4, 9, |draw| min(draw.terms(3)).eq(draw.term()).into()),
    ("maximum", 4, 9, |draw| max(draw.terms(3)).eq(draw.term()).into()),
    ("element", 5, 6, |draw| element(draw.terms(3), draw.term()).eq(draw.term()).into()),
    ("wide element", 4, 6, |draw| {
        element(draw.terms(3).into_iter().map(|x| x * 20), draw.term()).le(draw.term() * 17).into()
    }),
    ("lookup", 2, 9, |draw| element(draw.numbers(7, 8), draw.term()).eq(draw.term()).into()),
    ("all_different", 5, 6, |draw| all_different(draw.terms(5))),
    ("wide all_different", 5, 5, |draw| {
        all_different(draw.terms(4).into_iter().chain([draw.term() * 1000]))
    }),
    ("cardinality", 6, 4, |draw| {
        cardinality(draw.terms(4), [(0, draw.term()), (draw.rng.i64(0..3), draw.term())])
    }),
    ("table", 4, 4, |draw| {
        let rows = Vec::from_iter((0..draw.rng.usize(..60)).map(|_| draw.numbers(4, 3)));
        table(draw.terms(4), &Tuples::new(4, rows).unwrap())
    }),
    ("regular", 5, 4, |draw| {
        let moves = Vec::from_iter(
            (0..12).map(|_| (draw.rng.usize(..4), draw.rng.i64(0..3), draw.rng.usize(..4))),
        );
        regular(draw.terms(5), &Automaton::new(0, moves, [0, 2]))
    }),
    ("knapsack", 6, 3, |draw| knapsack(draw.terms(5), &draw.numbers(5, 4), draw.term() * 3)),
    ("packing", 6, 4, |draw| packing(draw.terms(4), &draw.numbers(4, 2), draw.terms(2))),
    ("all_different_except", 5, 4, |draw| all_different_except(draw.terms(5), draw.numbers(2, 2))),
    ("wide all_different_except", 4, 4, |draw| {
        all_different_except(draw.terms(4).into_iter().map(|x| x * 1000), [0])
    }),
    ("nvalue", 5, 4, |draw| nvalue(draw.terms(4), draw.term())),
    ("wide nvalue", 5, 4, |draw| nvalue(draw.terms(4).into_iter().map(|x| x * 100), draw.term())),
    ("diffn", 7, 3, |draw| {
        let (heights, kind) = (draw.numbers(3, 2), draw.rng.bool());
        let widths = [draw.term(), 1.into(), 2.into()];
        (if kind { diffn } else { diffn_nonstrict })(draw.terms(3), draw.terms(3), widths, heights)
    }),
    ("lex", 6, 3, |draw| {
        let (length, kind) = (draw.rng.usize(2..5), draw.rng.bool());
        (if kind { lex_less } else { lex_less_equal })(draw.terms(3), draw.terms(length))
    }),
    ("value_precede", 5, 4, |draw| value_precede(draw.numbers(3, 3), draw.terms(5))),
    ("arg_max", 5, 5, |draw| arg_max(draw.terms(4), draw.term())),
    ("subcircuit", 6, 0, |draw| subcircuit(draw.plain(6))),
    ("circuit", 6, 0, |draw| circuit(draw.plain(6))),
    ("inverse", 6, 0, |draw| inverse(draw.plain(3), draw.plain(3))),
    ("disjunctive", 4, 10, |draw| {
        disjunctive(draw.terms(4), draw.numbers(4, 3).iter().map(|length| length + 1))
    }),
    ("elastic disjunctive", 6, 4, |draw| disjunctive(draw.terms(3), draw.terms(3))),
    ("cumulative", 5, 6, |draw| {
        cumulative(draw.terms(5), draw.numbers(5, 4), draw.numbers(5, 3), draw.rng.i64(3..6))
    }),
    ("elastic cumulative", 7, 4, |draw| {
        let mut partly_fixed =
            || [draw.term(), draw.rng.i64(1..4).into(), draw.rng.i64(1..3).into()];
        let (durations, mut demands) = (partly_fixed(), partly_fixed());
        demands.rotate_left(draw.rng.usize(..3));
        cumulative(draw.terms(3), durations, demands, draw.term() + 2)
    }),
];

impl Draw {
    /// With a `width` of 0, the values are nearly all those that could number the variables.
    pub fn new(seed: u64, count: usize, width: i64) -> Draw {
        let (mut rng, mut model) = (Rng::with_seed(seed), Model::new());
        let variable = |_| {
            let min = if width == 0 || rng.bool() { 0 } else { rng.i64(-width / 2..=1) };
            let size = if width == 0 { count as i64 } else { rng.i64(width / 2 + 1..=width) };
            let x = model.int_var(min..=min + size - 1);
            if size > 2 && rng.u8(..3) == 0 {
                model.add(x.ne(min + rng.i64(0..size)));
            }
            x
        };
        let vars = (0..count).map(variable).collect();
        Draw { rng, model, vars, unused: Vec::new() }
    }

    pub fn var(&mut self) -> Var {
        if self.unused.is_empty() {
            self.unused.clone_from(&self.vars);
            self.rng.shuffle(&mut self.unused);
        }
        match self.rng.u8(..20) {
            0 => self.vars[self.rng.usize(..self.vars.len())],
            _ => self.unused.pop().unwrap(),
        }
    }

    fn plain(&mut self, count: usize) -> Vec<Var> {
        (0..count).map(|_| self.var()).collect()
    }

    fn term(&mut self) -> Expr {
        let x = self.var();
        match self.rng.u8(..16) {
            0 => self.rng.i64(-1..4).into(),
            1 => 2 - x,
            2 => x + 1,
            3 => 2 * x,
            4 => x.ge(1).into(),
            _ => x.into(),
        }
    }

    fn terms(&mut self, count: usize) -> Vec<Expr> {
        (0..count).map(|_| self.term()).collect()
    }

    fn numbers(&mut self, count: usize, most: i64) -> Vec<i64> {
        (0..count).map(|_| self.rng.i64(0..=most)).collect()
    }

    pub fn sum(&mut self, count: usize) -> Expr {
        let most = self.rng.choice([1, 1, 3, 9]).unwrap();
        sum((0..count)
            .map(|_| self.term() * self.rng.i64(1..=most) * self.rng.choice([1, -1]).unwrap()))
    }

    pub fn comparison(&mut self, count: usize) -> Condition {
        let (total, limit) = (self.sum(count), self.rng.i64(-3..=4));
        match self.rng.u8(..5) {
            0 => total.eq(limit),
            1 => total.ne(limit),
            2 => total.ge(limit),
            _ => total.le(limit),
        }
    }

    pub fn decision(&mut self, most: i64) -> Decision {
        let (x, value) = (self.var(), self.rng.i64(-1..most.max(5)));
        let decision =
            if self.rng.bool() { Decision::equal(x, value) } else { Decision::at_most(x, value) };
        if self.rng.bool() { !decision } else { decision }
    }

    /// A few constraints of any kinds, which leave a solution more often than not.
    pub fn mixture(seed: u64) -> Draw {
        let mut draw = Draw::new(seed, 6, 5);
        for _ in 0..draw.rng.usize(2..7) {
            let mut model = draw.model.clone();
            model.add(KINDS[draw.rng.usize(..KINDS.len())].3(&mut draw));
            let summary = Solver::new(model.clone()).unwrap().solve(
                &succeed(),
                &Options::first_solution(),
                |_| {},
            );
            if summary.solution.is_some() || draw.rng.u8(..12) == 0 {
                draw.model = model;
            }
        }
        draw
    }
}

pub fn holds(decision: Decision, solution: &Solution) -> bool {
    let value = solution[decision.var()];
    match flat::Literal::from(decision) {
        flat::Literal::Equal(_, other) => value == other,
        flat::Literal::AtMost(_, other) => value <= other,
        _ => !holds(!decision, solution),
    }
}
