//! No public call disables a closure other than the one that makes it.

use microcp::fd::{Event, IntVar};
use microcp::kernel::{Engine, Fail, Outcome, Priority};
use microcp::model::{Model, all_different, custom};
use microcp::propagators;
use microcp::search::{Goal, Options, Solver, label, post, sequence};

use super::Log;

type Claim = fn(&mut Engine) -> Outcome;

const CLAIMS: [Claim; 2] = [Engine::retire, Engine::reached_fixpoint];

/// `x < y`, whose posting runs the same code as its closures.
fn less(cp: &mut Engine, x: IntVar, y: IntVar) -> Outcome {
    let prune = move |cp: &mut Engine| {
        y.set_min(cp, x.min(cp) + 1)?;
        x.set_max(cp, y.max(cp) - 1)?;
        if x.max(cp) < y.min(cp) { cp.retire() } else { Ok(()) }
    };
    x.when(cp, Event::Min, prune);
    y.when(cp, Event::Max, prune);
    prune(cp)
}

fn entailed_less(cp: &mut Engine) -> Outcome {
    less(cp, IntVar::constant(0), IntVar::constant(1))
}

fn count(model: Model, goal: &Goal) -> u64 {
    Solver::new(model).unwrap().solve(goal, &Options::new(), |_| {}).statistics.solutions
}

#[test]
fn a_constraint_that_retires_as_it_is_posted() {
    let mut model = Model::new();
    let x = model.int_vars(3, 0..=2);
    model.add(all_different(&x));
    assert_eq!(
        count(model.clone(), &sequence([post(|s| entailed_less(s.engine_mut())), label(&x)])),
        6
    );
    model.add(custom("less", &x, |cp, _| entailed_less(cp)));
    assert_eq!(count(model, &label(&x)), 6);
}

#[test]
fn a_claim_between_runs_does_nothing() {
    for claim in CLAIMS {
        for outcome in [Ok(()), Err(Fail)] {
            let (cp, log) = (&mut Engine::new(), Log::default());
            claim(cp).unwrap();
            let copy = log.clone();
            let closure = cp.closure(Priority::LOW, move |_| copy.record(1).and(outcome));
            cp.push();
            cp.schedule(closure);
            assert_eq!(log.after_propagating(cp), [1]);
            cp.pop();
            assert_eq!(cp.run(closure), outcome);
            cp.schedule(closure);
            claim(cp).unwrap();
            assert_eq!(log.after_propagating(cp), [1, 1]);
        }
    }
}

#[test]
fn a_claim_after_other_closures_ran_inside_is_the_callers() {
    for claim in CLAIMS {
        let (cp, log) = (&mut Engine::new(), Log::default());
        let inner = log.closure(cp, Priority::HIGH, 1);
        let outer = cp.closure(Priority::LOW, move |cp| {
            cp.schedule(inner);
            cp.propagate()?;
            [inner, cp.running()].into_iter().for_each(|closure| cp.schedule(closure));
            claim(cp)
        });
        cp.schedule(outer);
        assert_eq!(log.after_propagating(cp), [1, 1]);
        assert_eq!(cp.event_counts().closures, 3);
    }
}

#[test]
fn a_constraint_does_not_retire_the_closure_that_posts_it() {
    let cp = &mut Engine::new();
    let poster = cp.closure(Priority::HIGH, entailed_less);
    for runs in 1..=2 {
        cp.schedule(poster);
        cp.propagate().unwrap();
        assert_eq!(cp.event_counts().closures, runs);
    }
}

#[test]
fn a_value_closure_runs_only_for_its_own_events() {
    let cp = &mut Engine::new();
    let x = [(); 3].map(|()| IntVar::new(cp, 0..=2).unwrap());
    cp.enforce(|cp| propagators::all_different_values(cp, &x)).unwrap();
    cp.enforce(|cp| x[2].fix(cp, 2)).unwrap();
    for closure in Vec::from_iter(x[0].subscribers(cp).chain([cp.running()])) {
        cp.schedule(closure);
        cp.enforce(|cp| cp.run(closure)).unwrap();
    }
    assert_eq!(x.map(|x| x.bounds(cp)), [(0, 1), (0, 1), (2, 2)]);
}

#[test]
fn events_that_wait_at_a_push_wait_again_after_the_pop() {
    let (cp, log) = (&mut Engine::new(), Log::default());
    let (list, on_value) = (cp.value_list(), log.value_closure(cp));
    cp.subscribe_to_values(list, on_value);
    cp.notify_value(list, 1);
    let kernel = cp.kernel(Priority::MEDIUM, |cp, kernel| {
        while let Some(member) = cp.next_scheduled(kernel) {
            cp.push();
            cp.pop();
            cp.run(member)?;
        }
        Ok(())
    });
    let members = cp.within(kernel, |cp| [2, 3].map(|id| log.closure(cp, Priority::HIGH, id)));
    let plain = log.closure(cp, Priority::LOW, 4);
    members.into_iter().chain([plain]).for_each(|closure| cp.schedule(closure));
    cp.push();
    for _ in 0..2 {
        cp.push();
        assert_eq!(log.after_propagating(cp), [1, 2, 3, 4]);
        cp.pop();
    }
    cp.pop();
    assert_eq!(log.after_propagating(cp), [1, 2, 3, 4]);
    assert_eq!(log.after_propagating(cp), []);
}
