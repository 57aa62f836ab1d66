//! Searching again, cores, and minimal conflicts.

use microcp::model::{Constraint, Model};
use microcp::search::{Decision, Options, Status, succeed};
use microcp_learn::{Conflict, Solver, minimal_conflict};

use crate::draw::{Draw, KINDS, seeds, solutions};
use crate::problems::{golomb, pigeons};

#[test]
fn a_core_leaves_out_what_had_no_part() {
    let mut model = Model::new();
    let x = model.int_vars(3, 0..=9);
    model.add((x[0] + x[2]).le(9));
    let mut solver = Solver::new(model).unwrap();
    let assumptions =
        [Decision::at_least(x[0], 5), Decision::equal(x[1], 3), Decision::equal(x[2], 6)];
    let mut status = |assumptions| {
        solver.solve_assuming(assumptions, &succeed(), &Options::first_solution(), |_| {}).status
    };
    assert_eq!(
        [status(&assumptions[1..]), status(&assumptions)],
        [Status::Satisfied, Status::Unsatisfiable]
    );
    assert_eq!(solver.core(), [assumptions[0], assumptions[2]]);
}

#[test]
fn a_second_search_keeps_what_the_first_has_learned() {
    let (model, marks) = golomb(7);
    let mut solver = Solver::new(model).unwrap();
    let mut search = |length| {
        solver.solve_assuming(
            &[Decision::at_most(marks[6], length)],
            &succeed(),
            &Options::new(),
            |_| {},
        )
    };
    let [first, second, longer] = [24, 24, 30].map(&mut search);
    assert_eq!(
        [first.status, second.status, longer.status],
        [Status::Unsatisfiable, Status::Unsatisfiable, Status::Optimal]
    );
    assert!(
        first.statistics.failures > 100 && second.statistics.failures <= 1,
        "{first:?} {second:?}"
    );
    assert_eq!(longer.solution.unwrap()[marks[6]], 25);
}

#[test]
fn a_conflict_has_no_solution_and_no_needless_member() {
    let mut conflicts = 0;
    for seed in seeds(60) {
        let mut draw = Draw::new(seed, 5, 4);
        let mut constraints: Vec<Constraint> = draw.model.take_constraints().collect();
        constraints.extend((0..5).map(|_| KINDS[draw.rng.usize(..KINDS.len())].3(&mut draw)));
        let with = |numbers: &mut dyn Iterator<Item = usize>| {
            let mut model = draw.model.clone();
            numbers.for_each(|number| model.add(constraints[number].clone()));
            model
        };
        let whole = with(&mut (0..constraints.len()));
        let Conflict::Minimal(numbers) = minimal_conflict(whole.clone(), &Options::new()).unwrap()
        else {
            assert!(!solutions(&whole).is_empty(), "seed {seed}");
            continue;
        };
        conflicts += 1;
        assert!(solutions(&with(&mut numbers.iter().copied())).is_empty(), "seed {seed}");
        for left_out in &numbers {
            let others = with(&mut numbers.iter().copied().filter(|number| number != left_out));
            assert!(!solutions(&others).is_empty(), "seed {seed}");
        }
    }
    assert!(conflicts > 20);
}

#[test]
fn the_search_for_a_conflict_ends_at_a_limit() {
    assert_eq!(
        minimal_conflict(pigeons(20), &Options::new().failure_limit(100)).unwrap(),
        Conflict::Unknown
    );
}

#[test]
fn an_easy_conflict_is_found_beside_a_hard_one() {
    let mut model = pigeons(14);
    let (x, first) = (model.int_var(0..=9), 15 * 14 / 2);
    model.add(x.ge(5));
    model.add(x.le(4));
    assert_eq!(
        minimal_conflict(model, &Options::new().failure_limit(1000)).unwrap(),
        Conflict::Minimal(vec![first, first + 1])
    );
}

#[test]
fn a_limit_gives_the_best_conflict_so_far() {
    // Without the last constraint, the pigeons are too hard to refute in so few failures.
    let mut model = Model::new();
    let x = model.int_vars(13, 1..=12);
    let pairs = (0..13).flat_map(|j| (0..j).map(move |i| (i, j)));
    model.add(microcp::model::all(pairs.map(|(i, j)| x[i].ne(x[j]))) & x[0].eq(1));
    model.add(x[5].ge(2));
    model.add(x[0].eq(2));
    assert_eq!(
        minimal_conflict(model, &Options::new().failure_limit(300)).unwrap(),
        Conflict::Unminimised(vec![0, 2])
    );
}
