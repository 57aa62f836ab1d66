//! What the engine gives a user's propagator.

use microcp::kernel::{Outcome, Stop};
use microcp::model::{Model, all_different, sum};
use microcp::search::{Options, Status, succeed};
use microcp_learn::{IntVar, Propagator, Solver, State};

use crate::draw::solutions;

/// `Σ vars ≤ limit`. It follows the changes both in a plain copy and in cells, and holds each against the truth.
struct Total {
    vars: Vec<IntVar>,
    limit: i64,
    copy: Vec<(i64, i64)>,
    runs: usize,
}

impl Propagator for Total {
    fn name(&self) -> &'static str {
        "total"
    }

    fn cells(&self) -> usize {
        self.vars.len()
    }

    fn propagate(&mut self, state: &mut State) -> Outcome {
        self.runs += 1;
        // What some runs leave unread must come in a later one.
        let is_hasty = self.runs.is_multiple_of(3);
        let mut heard = Vec::new();
        while let Some(place) = state.next_change() {
            assert!(!heard.contains(&place));
            heard.push(place);
            self.copy[place] = (state.min(self.vars[place]), state.max(self.vars[place]));
            state.set(place, self.copy[place].0);
            if is_hasty {
                break;
            }
        }
        for (place, &x) in self.vars.iter().enumerate().filter(|_| !is_hasty) {
            assert_eq!(self.copy[place], (state.min(x), state.max(x)));
            assert_eq!(state.get(place), state.min(x));
        }
        let reason = Vec::from_iter(self.vars.iter().map(|&x| x.at_least(state.min(x))));
        let least: i64 = self.vars.iter().map(|&x| state.min(x)).sum();
        if least > self.limit { state.fail(reason) } else { Ok(()) }
    }
}

#[test]
fn changes_and_cells_follow_the_search_both_ways() {
    let mut model = Model::new();
    let x = model.int_vars(5, 1..=7);
    model.add(all_different(&x));
    let mut solver = Solver::new(model.clone()).unwrap();
    model.add(sum(&x).le(17));
    let (all, vars) = (solutions(&model), Vec::from_iter(x.iter().map(|&x| solver.var(x))));
    solver.post(vars.clone(), Total { vars, limit: 17, copy: vec![(0, 0); 5], runs: 0 });
    let summary = solver.solve(&succeed(), &Options::new(), |_| {});
    assert_eq!(summary.statistics.solutions, all.len() as u64);
    let total = solver.propagator_statistics()["total"];
    assert!(total.runs > total.failures && total.failures > 0 && total.inferences == 0);
}

/// Its first run would never end.
struct Endless(Option<Stop>);

impl Propagator for Endless {
    fn propagate(&mut self, state: &mut State) -> Outcome {
        let Some(stop) = self.0.take() else { return state.fail([]) };
        stop.request();
        loop {
            state.yield_if_stopped()?;
        }
    }
}

#[test]
fn a_run_that_gives_way_is_no_failure_and_is_made_again() {
    let (mut solver, stop) = (Solver::new(Model::new()).unwrap(), Stop::new());
    solver.post([], Endless(Some(stop.clone())));
    let mut status = |options| solver.solve(&succeed(), &options, |_| {}).status;
    assert_eq!(status(Options::new().stop_on(stop)), Status::Unknown);
    assert_eq!(status(Options::new()), Status::Unsatisfiable);
}
