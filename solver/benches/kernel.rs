//! The cost of one event of each class, and of one backtrack: `cargo bench -p microcp`.

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use microcp::kernel::{Engine, Priority};

/// Each event is raised, queued and run on its own, so the time includes entering the propagation loop.
fn time_event(criterion: &mut Criterion, name: &str, mut cp: Engine, raise: impl Fn(&mut Engine)) {
    criterion.bench_function(name, |bencher| {
        bencher.iter(|| {
            raise(black_box(&mut cp));
            cp.propagate()
        })
    });
}

fn closure_event(criterion: &mut Criterion) {
    let mut cp = Engine::new();
    let (list, closure) = (cp.event_list(), cp.closure(Priority::HIGH, |_| Ok(())));
    cp.subscribe(list, closure);
    time_event(criterion, "closure event", cp, |cp| cp.notify(list));
}

fn value_event(criterion: &mut Criterion) {
    let mut cp = Engine::new();
    let (list, closure) = (cp.value_list(), cp.value_closure(|_, _| Ok(())));
    cp.subscribe_to_values(list, closure);
    time_event(criterion, "value event", cp, |cp| cp.notify_value(list, 7));
}

/// One of a hundred triggers, each under its own value.
fn trigger(criterion: &mut Criterion) {
    let mut cp = Engine::new();
    let (map, closure) = (cp.trigger_map(), cp.value_closure(|_, _| Ok(())));
    for value in 0..100 {
        let trigger = cp.trigger(closure.with(value));
        cp.move_trigger(trigger, map, value.into());
    }
    time_event(criterion, "trigger", cp, |cp| cp.fire(map, black_box(42)));
}

/// A `push`, a write to each of some cells, and the `pop` that restores them.
fn backtrack(criterion: &mut Criterion) {
    for count in [1, 100] {
        let mut cp = Engine::new();
        let cells: Vec<_> = (0..count).map(|_| cp.cell(0)).collect();
        criterion.bench_function(&format!("backtrack/{count}"), |bencher| {
            bencher.iter(|| {
                cp.push();
                cells.iter().for_each(|&cell| cp.set(cell, 1));
                black_box(&mut cp).pop();
            })
        });
    }
}

criterion_group!(kernel, closure_event, value_event, trigger, backtrack);
criterion_main!(kernel);
