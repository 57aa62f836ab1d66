use microcp::fd::{IntVar, MAX_VALUE, MIN_VALUE};
use microcp::kernel::Engine;
use microcp::propagators::disjunctive;

use crate::driver::{Claim, Draw, Strength, check, check_by_diving};

/// Starts, then durations.
fn holds(v: &[i64]) -> bool {
    let (start, duration) = v.split_at(v.len() / 2);
    let before = |i: usize, j: usize| start[i] + duration[i] <= start[j];
    (0..start.len()).all(|i| duration[i] >= 0 && (0..i).all(|j| before(i, j) || before(j, i)))
}

/// Whether overload checking, edge finding, not-last and detectable precedences, each by its
/// definition on every subset, leave these tasks of `(earliest start, latest start, duration)` alone.
fn obeys_the_rules(tasks: &[(i64, i64, i64)]) -> bool {
    let subset =
        |bits: usize| (0..tasks.len()).filter(move |i| bits >> i & 1 == 1).map(|i| tasks[i]);
    let end = |bits| {
        subset(bits).map(|task| task.0).min().unwrap()
            + subset(bits).map(|task| task.2).sum::<i64>()
    };
    (1..1 << tasks.len()).all(|set: usize| {
        let deadline = subset(set).map(|task| task.1 + task.2).max().unwrap();
        let latest_start = subset(set).map(|task| task.1).max().unwrap();
        let mut others = (0..tasks.len()).filter(|i| set >> i & 1 == 0);
        end(set) <= deadline
            && others.all(|i| {
                let (earliest, latest, duration) = tasks[i];
                let follows = end(set | 1 << i) > deadline || latest_start < earliest + duration;
                (!follows || earliest >= end(set))
                    && (end(set) <= latest || latest + duration <= latest_start)
            })
    })
}

fn claim(pools: Vec<Vec<i64>>) -> Claim {
    Claim::new(pools, Strength::Checking, holds, |cp, x| {
        disjunctive(cp, &x[..x.len() / 2], &x[x.len() / 2..])
    })
}

fn tight_schedule(draw: &mut Draw, durations: Vec<Vec<i64>>) -> Claim {
    let (mut pools, mut time) = (Vec::new(), -5);
    for duration in &durations {
        let others = draw.list(1..=4, |draw| time + draw.int(-9..=9));
        pools.push([vec![time], others].concat());
        time += duration[0] + draw.int(0..=1);
    }
    claim_with_rules([pools, durations].concat())
}

fn claim_with_rules(pools: Vec<Vec<i64>>) -> Claim {
    claim(pools).ensuring(|d| {
        let (starts, durations) = d.split_at(d.len() / 2);
        let task = |(start, duration): (&Vec<i64>, &Vec<i64>)| {
            (start[0], start[start.len() - 1], duration[0])
        };
        let tasks = Vec::from_iter(starts.iter().zip(durations).map(task));
        let mirrored = tasks.iter().map(|&(earliest, latest, duration)| {
            (-latest - duration, -earliest - duration, duration)
        });
        obeys_the_rules(&Vec::from_iter(mirrored)) && obeys_the_rules(&tasks)
    })
}

#[test]
fn fixed_durations() {
    check(|draw| {
        let durations = draw.list(0..=6, |draw| vec![draw.int(0..=5)]);
        tight_schedule(draw, durations)
    });
}

#[test]
fn variable_durations() {
    check(|draw| {
        let durations =
            draw.list(0..=4, |draw| vec![draw.int(0..=4), draw.int(-1..=6), draw.int(0..=3)]);
        tight_schedule(draw, durations)
    });
}

#[test]
fn at_the_ends_of_the_range() {
    check(|draw| {
        let n = draw.below(5);
        claim([vec![vec![MIN_VALUE, 0, MAX_VALUE]; n], vec![vec![MAX_VALUE, 0, 1]; n]].concat())
    });
}

#[test]
fn wide_windows() {
    check_by_diving(|draw| {
        let durations = draw.list(3..=5, |draw| {
            let first = draw.int(0..=6);
            vec![first, first + draw.pick(&[0, 0, 0, 3])]
        });
        let (mut pools, mut time) = (Vec::new(), 0);
        for duration in &durations {
            pools.push(draw.around(time, 9));
            time += duration[0] + draw.pick(&[0, 0, 1]);
        }
        claim_with_rules([pools, durations].concat()).ensuring(|d| {
            let (start, duration) = d.split_at(d.len() / 2);
            let last = |domain: &Vec<i64>| domain[domain.len() - 1];
            let can_precede = |i: usize, j: usize, length| start[i][0] + length <= last(&start[j]);
            let mut pairs = (0..start.len()).flat_map(|i| (0..start.len()).map(move |j| (i, j)));
            pairs.all(|(i, j)| {
                i == j || can_precede(i, j, last(&duration[i])) || can_precede(j, i, duration[j][0])
            })
        })
    });
}

/// Only edge finding sees that the last task cannot fit among the three that end by 10.
#[test]
fn a_task_follows_a_set_that_has_no_room_for_it() {
    let cp = &mut Engine::new();
    let starts = [0..=7, 1..=7, 2..=8, 3..=30].map(|range| IntVar::new(cp, range).unwrap());
    cp.enforce(|cp| disjunctive(cp, &starts, &[3, 3, 2, 3].map(IntVar::constant))).unwrap();
    assert_eq!(starts[3].min(cp), 8);
}
