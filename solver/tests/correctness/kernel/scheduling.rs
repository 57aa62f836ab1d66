//! What runs, and in which order.

use microcp::kernel::{Engine, EventCounts, Fail, Kernel, Outcome, Priority, Stop};

use super::Log;

const PRIORITIES: [Priority; 4] =
    [Priority::ALWAYS, Priority::LOW, Priority::MEDIUM, Priority::HIGH];

/// Schedules two closures at each priority, the lowest first, numbered from 0.
fn schedule_all(cp: &mut Engine, log: &Log) {
    for number in 0..8 {
        let closure = log.closure(cp, PRIORITIES[number / 2], number as i64);
        cp.schedule(closure);
        cp.schedule(closure);
    }
}

fn send(cp: &mut Engine, log: &Log, value: i64) {
    let (list, closure) = (cp.value_list(), log.value_closure(cp));
    assert!(!cp.has_listeners(list));
    cp.subscribe_to_values(list, closure);
    assert!(cp.has_listeners(list));
    cp.notify_value(list, value);
}

fn drain(cp: &mut Engine, kernel: Kernel) -> Outcome {
    while let Some(closure) = cp.next_scheduled(kernel) {
        cp.run(closure)?;
    }
    Ok(())
}

#[test]
fn values_come_first_then_each_priority_in_order_of_arrival() {
    let (cp, log) = (&mut Engine::new(), Log::default());
    schedule_all(cp, &log);
    send(cp, &log, i64::MIN);
    assert_eq!(log.after_propagating(cp), [i64::MIN, 6, 7, 4, 5, 2, 3, 0, 1]);
}

#[test]
fn only_priority_zero_runs_after_a_failure() {
    let (cp, log) = (&mut Engine::new(), Log::default());
    let dropped = log.closure(cp, Priority::LOW, 8);
    let culprit = cp.closure(Priority::HIGH, |_| Err(Fail));
    let daemon = cp.closure(Priority::ALWAYS, move |cp| {
        cp.schedule(dropped);
        Err(Fail)
    });
    cp.push();
    [culprit, daemon, dropped].into_iter().for_each(|closure| cp.schedule(closure));
    schedule_all(cp, &log);
    assert_eq!(log.after_propagating(cp), [0, 1]);
    assert_eq!(cp.running(), culprit);
    cp.pop();
    cp.schedule(dropped);
    assert_eq!(log.after_propagating(cp), [8]);
}

#[test]
fn a_failure_lasts_until_its_level_is_popped() {
    let cp = &mut Engine::new();
    cp.push();
    assert_eq!(cp.enforce(|_| Err(Fail)), Err(Fail));
    cp.push();
    cp.pop();
    assert!(cp.has_failed());
    assert_eq!(cp.propagate(), Err(Fail));
    assert_eq!(cp.enforce(|_| panic!("a failed engine takes no change")), Err(Fail));
    cp.pop();
    assert_eq!(cp.propagate(), Ok(()));
}

#[test]
fn backtracking_drops_events_and_closures() {
    let (cp, log) = (&mut Engine::new(), Log::default());
    cp.push();
    schedule_all(cp, &log);
    send(cp, &log, 9);
    cp.pop();
    assert_eq!((log.after_propagating(cp), cp.closure_count()), (vec![], 0));
}

#[test]
fn only_an_idempotent_closure_misses_its_own_events() {
    let cases = [(false, true, 3), (false, false, 3), (true, true, 1), (true, false, 1)];
    for (is_idempotent, by_event, expected) in cases {
        let cp = &mut Engine::new();
        let (runs, list) = (cp.cell(0), cp.event_list());
        let body = move |cp: &mut Engine| {
            match cp.add(runs, 1) % 3 {
                0 => {}
                _ if by_event => cp.notify(list),
                _ => cp.schedule(cp.running()),
            }
            Ok(())
        };
        let closure = if is_idempotent {
            cp.idempotent_closure(Priority::HIGH, body)
        } else {
            cp.closure(Priority::HIGH, body)
        };
        cp.subscribe(list, closure);
        for round in 1..=2 {
            cp.notify(list);
            cp.propagate().unwrap();
            assert_eq!(cp.get(runs), round * expected);
        }
    }
}

#[test]
fn a_retired_closure_sleeps_until_backtracking() {
    let cp = &mut Engine::new();
    let closure = cp.closure(Priority::HIGH, |cp| cp.retire());
    let runs = |cp: &mut Engine| {
        cp.schedule(closure);
        cp.propagate().unwrap();
        cp.event_counts().closures
    };
    cp.push();
    assert_eq!([runs(cp), runs(cp)], [1, 1]);
    cp.push();
    cp.pop();
    assert_eq!(runs(cp), 1);
    cp.pop();
    assert_eq!(runs(cp), 2);
}

#[test]
fn a_countdown_wakes_its_closure_below_its_alarm() {
    let (cp, log) = (&mut Engine::new(), Log::default());
    let _ = log.closure(cp, Priority::HIGH, 9);
    let (list, copy) = (cp.event_list(), log.clone());
    let (countdown, closure) = cp.countdown(Priority::HIGH, |countdown| {
        move |cp: &mut Engine| copy.record(cp.get(countdown.cell()))
    });
    cp.set(countdown.cell(), 4);
    cp.subscribe(list, countdown.by(2));
    let woken = [(); 4].map(|()| {
        cp.notify(list);
        log.after_propagating(cp)
    });
    assert_eq!(woken, [vec![], vec![], vec![-2], vec![-4]]);
    assert!(cp.subscribers(list).eq([closure]));
    assert_eq!(cp.event_counts().ticks, 4);

    cp.set(countdown.alarm(), -6);
    let woken = [(); 2].map(|()| {
        cp.notify(list);
        log.after_propagating(cp)
    });
    assert_eq!(woken, [vec![], vec![-8]]);
}

#[test]
fn events_are_counted_by_class() {
    let (cp, log) = (&mut Engine::new(), Log::default());
    schedule_all(cp, &log);
    (0..3).for_each(|value| send(cp, &log, value));
    let (map, closure) = (cp.trigger_map(), log.value_closure(cp));
    let (countdown, _) = cp.countdown(Priority::HIGH, |_| |_: &mut Engine| Ok(()));
    cp.subscribe_at(map, 1, closure.with(0));
    cp.subscribe_at(map, 1, countdown.by(0));
    (0..5).for_each(|_| cp.fire(map, 1));
    cp.propagate().unwrap();
    let mut twice = EventCounts::default();
    twice += cp.event_counts();
    twice += cp.event_counts();
    assert_eq!([twice.closures, twice.values, twice.triggers, twice.ticks], [16, 6, 10, 10]);
    assert_eq!(twice.propagations(), 32);
}

/// Two listeners that wake each other for ever, by closure or value events, nested or not.
#[test]
fn a_stop_ends_propagation_after_the_running_closure_and_loses_nothing() {
    for (is_nested, by_value) in [(false, false), (false, true), (true, false), (true, true)] {
        let (cp, stop) = (&mut Engine::new(), Stop::new());
        cp.stop_on(stop.clone());
        let (runs, list) = (cp.cell(0), cp.event_list());
        let body = move |cp: &mut Engine| {
            match cp.add(runs, 1) {
                10 => stop.request(),
                20 => return Ok(()),
                _ => {}
            }
            cp.notify(list);
            Ok(())
        };
        let post = |cp: &mut Engine| {
            let (first, copy) = (cp.closure(Priority::HIGH, body.clone()), body);
            let by_values = cp.value_closure(move |cp, _| copy(cp)).with(0);
            cp.subscribe(list, if by_value { by_values } else { first.into() });
            cp.schedule(first);
        };
        if is_nested {
            let kernel = cp.kernel(Priority::LOW, drain);
            cp.within(kernel, post);
        } else {
            post(cp);
        }
        assert_eq!(
            (cp.propagate(), cp.has_failed(), cp.get(runs)),
            (Err(Fail), false, 10),
            "nested {is_nested}, by value {by_value}"
        );
        cp.stop_on(Stop::new());
        assert_eq!((cp.propagate(), cp.get(runs)), (Ok(()), 20));
    }
}

#[test]
fn a_nested_kernel_runs_at_its_own_priority_and_leaves_daemons_to_the_root() {
    let (cp, log) = (&mut Engine::new(), Log::default());
    cp.kernel(Priority::HIGH, drain);
    let kernel = cp.kernel(Priority::MEDIUM, drain);
    cp.within(kernel, |cp| schedule_all(cp, &log));
    for (priority, number) in [(Priority::LOW, 8), (Priority::HIGH, 9)] {
        let closure = log.closure(cp, priority, number);
        cp.schedule(closure);
    }
    assert_eq!(log.after_propagating(cp), [9, 6, 7, 4, 5, 2, 3, 8, 0, 1]);
}

#[test]
fn a_failure_empties_nested_queues() {
    let (cp, log) = (&mut Engine::new(), Log::default());
    let kernel = cp.kernel(Priority::LOW, drain);
    let [culprit, a, b] = cp.within(kernel, |cp| {
        [
            cp.closure(Priority::HIGH, |_| Err(Fail)),
            log.closure(cp, Priority::LOW, 1),
            log.closure(cp, Priority::LOW, 2),
        ]
    });
    cp.push();
    [a, b, culprit].into_iter().for_each(|closure| cp.schedule(closure));
    assert_eq!((log.after_propagating(cp), cp.running()), (vec![], culprit));
    cp.pop();
    cp.schedule(b);
    assert_eq!(log.after_propagating(cp), [2]);
}

#[test]
fn running_a_closure_by_hand_keeps_its_place_and_puts_values_first() {
    let (cp, log) = (&mut Engine::new(), Log::default());
    let (inner, outer) = (log.clone(), log.closure(cp, Priority::HIGH, 4));
    let closure = cp.closure(Priority::LOW, move |cp| {
        send(cp, &inner, 3);
        inner.record(2)
    });
    cp.schedule(closure);
    cp.schedule(outer);
    send(cp, &log, 1);
    cp.run(closure).unwrap();
    cp.schedule(closure);
    assert_eq!(log.after_propagating(cp), [1, 2, 3, 4, 2, 3]);
}

#[test]
fn a_trigger_map_ticks_a_countdown_as_a_list_does() {
    let (cp, log) = (&mut Engine::new(), Log::default());
    let (map, copy) = (cp.trigger_map(), log.clone());
    let (countdown, _) = cp.countdown(Priority::HIGH, |countdown| {
        move |cp: &mut Engine| copy.record(cp.get(countdown.cell()))
    });
    cp.set(countdown.cell(), 2);
    cp.subscribe_at(map, 7, countdown.by(2));
    let woken = [(); 2].map(|()| {
        cp.fire(map, 7);
        log.after_propagating(cp)
    });
    assert_eq!((woken, cp.event_counts().ticks), ([vec![], vec![-2]], 2));
}

#[test]
fn an_engine_and_a_failure_describe_themselves() {
    let mut cp = Engine::new();
    cp.push();
    let failure = cp.enforce(|_| Err(Fail)).unwrap_err();
    assert_eq!(
        format!("{failure}: {cp:?}"),
        "propagation failed: Engine { depth: 1, has_failed: true, .. }"
    );
}

#[test]
fn an_alarm_that_is_set_too_late_goes_off_at_once() {
    let (cp, log) = (&mut Engine::new(), Log::default());
    let (list, copy) = (cp.event_list(), log.clone());
    let (countdown, _) = cp.countdown(Priority::HIGH, |_| move |_: &mut Engine| copy.record(1));
    cp.subscribe(list, countdown.by(1));
    cp.set(countdown.cell(), 5);
    cp.set_alarm(countdown, 6);
    assert_eq!(log.after_propagating(cp), [1]);
    cp.set_alarm(countdown, 4);
    for runs in [0, 1] {
        cp.notify(list);
        assert_eq!(log.after_propagating(cp).len(), runs);
    }
}
