use microcp::fd::{IntVar, MAX_VALUE, MIN_VALUE};
use microcp::kernel::Engine;
use microcp::propagators::{cumulative, disjunctive};

use crate::driver::{Claim, Strength, check, check_by_diving};

/// Starts, durations, demands and the capacity.
pub fn parts<T>(all: &[T]) -> (&[T], &[T], &[T], &T) {
    let n = all.len() / 3;
    (&all[..n], &all[n..2 * n], &all[2 * n..3 * n], &all[3 * n])
}

pub fn holds(v: &[i64]) -> bool {
    let (start, duration, demand, &capacity) = parts(v);
    let running = |time| {
        (0..start.len()).filter(move |&i| (start[i]..start[i] + duration[i]).contains(&time))
    };
    v[start.len()..].iter().all(|&value| value >= 0)
        && start.iter().all(|&time| running(time).map(|i| demand[i]).sum::<i64>() <= capacity)
}

/// Whether each task fits, at its first and at its last start, beside what the others surely use.
pub fn fits_the_timetable(d: &[Vec<i64>]) -> bool {
    let (start, duration, demand, capacity) = parts(d);
    let last = |domain: &Vec<i64>| domain[domain.len() - 1];
    let is_sure = |j: usize, time| (last(&start[j])..start[j][0] + duration[j][0]).contains(&time);
    (0..start.len()).all(|i| {
        let load = |time| {
            (0..start.len())
                .filter(|&j| j == i || is_sure(j, time))
                .map(|j| demand[j][0])
                .sum::<i64>()
        };
        let mut times =
            [start[i][0], last(&start[i])].into_iter().flat_map(|from| from..from + duration[i][0]);
        times.all(|time| load(time) <= last(capacity))
    })
}

fn claim(pools: Vec<Vec<i64>>) -> Claim {
    Claim::new(pools, Strength::Checking, holds, |cp, x| {
        let (starts, durations, demands, &capacity) = parts(x);
        cumulative(cp, starts, durations, demands, capacity)
    })
    // Which tasks are large enough to be disjunctive is settled when it is posted.
    .stronger_at_posting(|d| {
        let (_, _, demands, capacity) = parts(d);
        demands.iter().filter(|demand| 2 * demand[0] > capacity[capacity.len() - 1]).count() > 2
    })
}

#[test]
fn fixed_tasks() {
    check(|draw| {
        let n = draw.below(7);
        let starts =
            draw.list(n as i64..=n as i64, |draw| draw.list(1..=4, |draw| draw.int(-3..=6)));
        let sizes = draw.list(2 * n as i64..=2 * n as i64, |draw| vec![draw.int(0..=4)]);
        claim([starts, sizes, vec![vec![5, 4, 7]]].concat()).ensuring(fits_the_timetable)
    });
}

#[test]
fn variable_tasks() {
    check(|draw| {
        let n = draw.below(4);
        let starts = vec![vec![0, -1, 1, 3]; n];
        let sizes =
            draw.list(2 * n as i64..=2 * n as i64, |draw| vec![draw.int(1..=3), draw.int(-1..=5)]);
        claim([starts, sizes, vec![vec![4, 3, -1, 0]]].concat()).ensuring(fits_the_timetable)
    });
}

#[test]
fn at_the_ends_of_the_range() {
    check(|draw| {
        let n = draw.below(4);
        claim(
            [vec![vec![MIN_VALUE, 0, MAX_VALUE]; n], vec![vec![MAX_VALUE, 1]; 2 * n + 1]].concat(),
        )
    });
}

/// Whether each task could have its greatest demand where it surely runs, and its greatest duration
/// once its start is fixed, beside what the others surely use.
pub fn sizes_fit_the_timetable(d: &[Vec<i64>]) -> bool {
    let (start, duration, demand, capacity) = parts(d);
    let last = |domain: &Vec<i64>| domain[domain.len() - 1];
    let sure = |j: usize| last(&start[j])..start[j][0] + duration[j][0];
    (0..start.len()).filter(|&i| duration[i][0] > 0).all(|i| {
        let others = |time| (0..start.len()).filter(move |&j| j != i && sure(j).contains(&time));
        let room = |time| last(capacity) - others(time).map(|j| demand[j][0]).sum::<i64>();
        let mut longest = start[i][0]..start[i][0] + last(&duration[i]);
        last(&demand[i]) <= last(capacity)
            && demand[i][0] <= capacity[0]
            && sure(i).all(|time| last(&demand[i]) <= room(time))
            && (start[i].len() > 1 || longest.all(|time| demand[i][0] <= room(time)))
    })
}

#[test]
fn ranges_of_sizes() {
    check_by_diving(|draw| {
        let n = draw.int(2..=4);
        let mut pools = |range: std::ops::RangeInclusive<i64>| {
            draw.list(n..=n, |draw| {
                let first = draw.int(range.clone());
                draw.around(first, 2)
            })
        };
        let pools = [pools(0..=6), pools(1..=4), pools(1..=3), vec![vec![5, 3, 4]]];
        claim(pools.concat()).ensuring(fits_the_timetable).ensuring(sizes_fit_the_timetable)
    });
}

#[test]
fn tasks_that_need_over_half_are_disjunctive_unless_they_may_take_no_time() {
    check_by_diving(|draw| {
        let starts = [0, 2, 4, 1].map(|first| draw.around(first, 3)).to_vec();
        let durations = vec![vec![2], vec![2], vec![2], vec![0, 1]];
        let pools = [starts, durations, vec![vec![4]; 4], vec![vec![7]]];
        claim(pools.concat()).subsuming(|cp, x| disjunctive(cp, &x[..3], &x[4..7]))
    });
}

#[test]
fn a_task_fits_the_capacity_wherever_it_runs() {
    let cp = &mut Engine::new();
    let [start, demand, capacity] =
        [0..=9, 2..=9, 0..=5].map(|range| IntVar::new(cp, range).unwrap());
    cp.enforce(|cp| cumulative(cp, &[start], &[IntVar::constant(1)], &[demand], capacity)).unwrap();
    assert_eq!([demand, capacity].map(|x| x.bounds(cp)), [(2, 5); 2]);
}

/// Whether each window from an earliest start to a latest end holds the tasks that lie within it.
fn has_no_overload(d: &[Vec<i64>]) -> bool {
    let (start, duration, demand, capacity) = parts(d);
    let window = |i: usize| (start[i][0], start[i][start[i].len() - 1] + duration[i][0]);
    let tasks = || 0..start.len();
    tasks().flat_map(|i| tasks().map(move |j| (window(i).0, window(j).1))).all(|(from, to)| {
        let inside = tasks().filter(|&k| from <= window(k).0 && window(k).1 <= to);
        let energy: i64 = inside.map(|k| duration[k][0] * demand[k][0]).sum();
        energy <= capacity[0] * (to - from).max(0)
    })
}

#[test]
fn tight_resources_with_slack_tasks() {
    check(|draw| {
        let n = draw.int(3..=6);
        let starts = draw.list(n..=n, |draw| Vec::from_iter(draw.int(0..=1)..=draw.int(2..=4)));
        let sizes = draw.list(2 * n..=2 * n, |draw| vec![draw.int(1..=2)]);
        claim([starts, sizes, vec![vec![draw.int(2..=3)]]].concat()).ensuring(has_no_overload)
    });
}

#[test]
fn energy_moves_a_task_that_the_timetable_leaves() {
    for (sign, expected) in [(1, (6, 20)), (-1, (-22, -8))] {
        let cp = &mut Engine::new();
        // Six tasks fill `0..6`, or its mirror image, though none has a part that is sure.
        let window = |last: i64| if sign == 1 { 0..=last } else { -last - 2..=-2 };
        let starts = [4, 4, 4, 4, 4, 4, 20].map(|last| IntVar::new(cp, window(last)).unwrap());
        let [one, two] = [1, 2].map(IntVar::constant);
        cp.enforce(|cp| cumulative(cp, &starts, &[two; 7], &[one; 7], two)).unwrap();
        assert_eq!(starts[6].bounds(cp), expected);
    }
}
