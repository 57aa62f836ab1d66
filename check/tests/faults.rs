//! The driver accepts a right propagator, and names each fault that is planted in it.

use microcp::fd::{Event, IntVar};
use microcp::kernel::{Engine, Outcome, Priority};
use microcp_check::{Claim, CountingAllocator, Strength, check};

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator;

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    None,
    PrunesTooMuch,
    PrunesOneSide,
    MissesAnEvent,
    IgnoresSharing,
    KeepsUntrailedState,
    Allocates,
}

fn less(cp: &mut Engine, x: IntVar, y: IntVar, fault: Fault) -> Outcome {
    let (gap, mut floor) = (1 + i64::from(fault == Fault::PrunesTooMuch), i64::MIN);
    let body = move |cp: &mut Engine| {
        floor = if fault == Fault::KeepsUntrailedState { floor.max(x.min(cp)) } else { x.min(cp) };
        y.set_min(cp, floor + gap)?;
        if fault == Fault::Allocates {
            std::hint::black_box(vec![floor]);
        }
        if fault == Fault::PrunesOneSide { Ok(()) } else { x.set_max(cp, y.max(cp) - gap) }
    };
    let closure = match fault {
        Fault::IgnoresSharing => cp.idempotent_closure(Priority::HIGH, body),
        _ => cp.closure(Priority::HIGH, body),
    };
    x.watch(cp, Event::Min, closure);
    y.watch(cp, if fault == Fault::MissesAnEvent { Event::Bind } else { Event::Max }, closure);
    cp.schedule(closure);
    Ok(())
}

fn check_less(fault: Fault, strength: Strength) {
    check(|_| {
        let post = move |cp: &mut Engine, x: &[IntVar]| less(cp, x[0], x[1], fault);
        Claim::new(vec![Vec::from_iter(-3..=3); 2], strength, |v| v[0] < v[1], post)
    });
}

#[test]
fn a_right_propagator_passes() {
    check_less(Fault::None, Strength::Domain);
}

#[test]
#[should_panic(expected = "solution")]
fn pruning_too_much() {
    check_less(Fault::PrunesTooMuch, Strength::Checking);
}

#[test]
#[should_panic(expected = "has no support")]
fn pruning_less_than_is_claimed() {
    check_less(Fault::PrunesOneSide, Strength::Bounds);
}

#[test]
#[should_panic(expected = "posting again pruned more")]
fn a_missed_event() {
    check_less(Fault::MissesAnEvent, Strength::Checking);
}

#[test]
#[should_panic(expected = "was accepted")]
fn idempotence_on_a_shared_domain() {
    check_less(Fault::IgnoresSharing, Strength::Checking);
}

#[test]
#[should_panic(expected = "solution")]
fn state_that_does_not_backtrack() {
    check_less(Fault::KeepsUntrailedState, Strength::Checking);
}

#[test]
#[should_panic(expected = "allocates every time")]
fn allocating_on_every_run() {
    check_less(Fault::Allocates, Strength::Checking);
}

#[test]
#[should_panic(expected = "the pool of position 1 is empty")]
fn an_empty_pool() {
    check(|_| Claim::new([vec![1], vec![]], Strength::Checking, |_| true, |_, _| Ok(())));
}
