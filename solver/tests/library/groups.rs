use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use microcp::fd::{Event, IntVar};
use microcp::groups::{self, BergeTree};
use microcp::kernel::{Engine, Priority};
use microcp::model::{Constraint, Flatten, Model, Var, all_different, berge_group, group, max};
use microcp::propagators::less_equal;
use microcp::search::{Options, Solver, Status, label, succeed};

use crate::problems::solutions;

fn refusal(model: Model) -> String {
    Solver::new(model).expect_err("a refusal").to_string()
}

/// The propagations that fix a chain whose links are posted in the given order.
fn events_of_chain(n: usize, link: impl Fn(usize) -> usize) -> u64 {
    let mut model = Model::new();
    let x = model.int_vars(n + 1, 0..=n as i64);
    model.add(berge_group((0..n).map(link).map(|k| x[k].lt(x[k + 1]))));
    let mut solver = Solver::new(model).unwrap();
    let (found, summary) = solutions(&mut solver, &succeed(), &Options::new(), &x);
    assert_eq!(found, [Vec::from_iter(0..=n as i64)]);
    assert_eq!(summary.statistics.choices, 0);
    summary.statistics.events.propagations()
}

#[test]
fn a_grouped_chain_takes_linear_events_in_any_order_of_posting() {
    for n in [1, 8, 8192, 81_920] {
        let bound = 4 * n as u64;
        assert!(events_of_chain(n, |k| k) <= bound);
        assert!(events_of_chain(n, |k| n - 1 - k) <= bound);
        assert!(events_of_chain(n, |k| (k * 7919 + n / 2) % n) <= bound);
    }
}

#[test]
fn members_run_from_the_leaves_to_the_root_and_back() {
    let mut cp = Engine::new();
    let x: Vec<_> = (0..5).map(|_| IntVar::new(&mut cp, 0..=99).unwrap()).collect();
    let tree = BergeTree::of_variables(&cp, x.windows(2)).unwrap();
    let log = Rc::new(RefCell::new(Vec::new()));
    let post = |cp: &mut Engine, k: usize| {
        let (a, b, log) = (x[k], x[k + 1], log.clone());
        let same_min = cp.idempotent_closure(Priority::HIGH, move |cp| {
            log.borrow_mut().push(k);
            a.set_min(cp, b.min(cp))?;
            b.set_min(cp, a.min(cp))
        });
        a.watch(cp, Event::Min, same_min);
        b.watch(cp, Event::Min, same_min);
        Ok(())
    };
    groups::berge_group(&mut cp, Priority::LOW, &tree, post).unwrap();
    cp.enforce(|cp| (0..5).try_for_each(|k| x[k].set_min(cp, 9 - k as i64))).unwrap();
    assert_eq!(*log.borrow(), [3, 2, 1, 0, 1, 2, 3]);
    assert!(x.iter().all(|x| x.min(&cp) == 9));
}

#[test]
fn a_cycle_is_refused_with_its_members() {
    let members = |scopes: &[&[u8]]| {
        let cycle = BergeTree::new(scopes.iter().copied()).err()?;
        Some(crate::problems::sorted(cycle.members().to_vec()))
    };
    assert_eq!(members(&[&[0, 1], &[9], &[1, 0]]), Some(vec![0, 2]));
    assert_eq!(members(&[&[7, 0], &[0, 1], &[1, 2], &[2, 0]]), Some(vec![1, 2, 3]));
    assert_eq!(members(&[&[0, 1], &[0, 2], &[0, 3, 3], &[], &[5, 6]]), None);
    assert_eq!(members(&[]), None);

    let mut model = Model::new();
    let x = model.int_vars(100, 0..=9);
    model.add(x[0].ge(1));
    model.add(berge_group((0..100).map(|k| x[k].le(x[(k + 1) % 100]))));
    let message = refusal(model);
    assert!(message.starts_with("constraint 1 (berge_group): members 0, "), "{message}");
    assert!(message.contains("and 92 more form a cycle"), "{message}");
}

#[test]
fn a_view_closes_a_cycle_and_a_fixed_variable_does_not() {
    let mut model = Model::new();
    let (x, y, fixed) = (model.int_var(0..=9), model.int_var(0..=9), model.int_var(3..=3));
    let twice = model.define(x * 2);
    model.add(berge_group([x.le(fixed), y.le(fixed), x.le(y)]));
    assert!(Solver::new(model.clone()).is_ok());
    model.add(berge_group([x.le(y), y.ne(twice)]));
    assert!(refusal(model).contains("form a cycle"));

    let mut cp = Engine::new();
    let [x, y] = [0; 2].map(|_| IntVar::new(&mut cp, 0..=9).unwrap());
    assert!(BergeTree::of_variables(&cp, [[x, y], [-x, y]]).is_err());
    x.fix(&mut cp, 3).unwrap();
    assert!(BergeTree::of_variables(&cp, [[x, y], [-x, y]]).is_ok());
}

fn members(x: &[Var]) -> Vec<Constraint> {
    vec![
        (x[0] * x[1] + x[2]).le(4).into(),
        all_different([x[2] + 1, x[3] * 2, x[4] - 1]),
        (x[4].eq(2) | x[5].lt(x[4])).into(),
        x[2].le(x[6]).into(),
    ]
}

#[test]
fn grouping_changes_neither_the_solutions_nor_the_tree() {
    let search = |wrap: fn(Vec<Constraint>) -> Vec<Constraint>, flatten: Flatten| {
        let mut model = Model::new();
        let x = model.int_vars(7, 0..=3);
        wrap(members(&x)).into_iter().for_each(|c| model.add(c));
        let mut solver = Solver::new(model.apply(flatten).unwrap()).unwrap();
        let (found, summary) = solutions(&mut solver, &label(&x), &Options::new(), &x);
        (found, summary.statistics.choices, summary.statistics.failures)
    };
    for flatten in [Flatten::with_views(), Flatten::with_reification()] {
        let loose = search(|all| all, flatten);
        assert!(loose.0.len() > 100);
        assert_eq!(search(|all| vec![group(all)], flatten), loose);
        assert_eq!(search(|all| vec![berge_group(all)], flatten), loose);
        let nested =
            |all: Vec<Constraint>| vec![group([berge_group(all.into_iter().map(|c| group([c])))])];
        assert_eq!(search(nested, flatten), loose);
    }
}

#[test]
fn bad_groups_are_refused_and_empty_ones_hold() {
    let nested = |depth| {
        let mut model = Model::new();
        let x = model.int_vars(2, 0..=2);
        model.add(berge_group([] as [Constraint; 0]));
        model.add((0..depth).fold(x[0].lt(x[1]).into(), |c: Constraint, _| group([c])));
        model
    };
    let summary = Solver::new(nested(64)).unwrap().solve(&succeed(), &Options::new(), |_| {});
    assert_eq!(summary.statistics.solutions, 3);
    assert_eq!(
        refusal(nested(100_000)),
        "constraint 1 (group): groups are nested more than 64 deep"
    );

    let (mut model, foreign) = (Model::new(), Model::new().int_var(0..=1));
    model.add(group([foreign.eq(0)]));
    assert_eq!(refusal(model), "constraint 0 (group): it uses a variable of another model");
}

#[test]
fn a_time_limit_stops_a_group() {
    for inner in [|c| group([c]), |c| berge_group([c])] {
        let mut model = Model::new();
        let x = model.int_vars(2, 0..=1 << 50);
        let top = model.int_var(0..=1 << 50);
        model.add(inner(max(&x).eq(top) & x[0].lt(top) & x[1].lt(top)));
        let options = Options::new().time_limit(Duration::from_millis(20));
        let summary = Solver::new(model).unwrap().solve(&succeed(), &options, |_| {});
        assert_eq!(summary.status, Status::Unknown);
    }
}

#[test]
fn a_group_reaches_its_fixpoint_before_a_higher_priority_outside_it_runs() {
    let mut cp = Engine::new();
    let x: Vec<_> = (0..4).map(|_| IntVar::new(&mut cp, 0..=9).unwrap()).collect();
    let chain = |cp: &mut Engine| (0..3).try_for_each(|k| less_equal(cp, x[k], x[k + 1], 0));
    cp.enforce(|cp| groups::group(cp, Priority::LOW, chain)).unwrap();
    let (seen, last) = (cp.cell(0), x[3]);
    x[1].when(&mut cp, Event::Min, move |cp| {
        cp.set(seen, last.min(cp));
        Ok(())
    });
    cp.enforce(|cp| x[0].set_min(cp, 5)).unwrap();
    assert_eq!(cp.get(seen), 5);
}
