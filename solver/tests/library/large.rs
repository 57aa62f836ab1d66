//! Searches over thousands of variables: ranking, recomputation, and stops while loading.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use microcp::kernel::{Fail, Stop};
use microcp::model::flat::FlatModel;
use microcp::model::{Model, Var, all_different_values, custom, simplify, sum};
use microcp::propagators;
use microcp::search::{
    BlackBox, Controller, Decision, Goal, Options, Solver, Status, ValueOrder, VariableOrder,
    branch, branch_with, decide, label, solve_in_parallel,
};

/// A graph to colour, on which a search both dives and fails.
fn colouring(n: i64) -> (Model, Vec<Var>) {
    let mut model = Model::new();
    let x = Vec::from_iter((0..n).map(|i| model.int_var(i % 2..=3 + i * 7 % 3)));
    for (i, stride) in (0..x.len()).flat_map(|i| [1, 2, 5, 31].map(|stride| (i, stride))) {
        model.add(x[i].ne(x[(i + stride) % x.len()]));
    }
    (model, x)
}

fn decisions(model: Model, goal: &Goal, options: &Options) -> Vec<Decision> {
    let (mut solver, all) = (Solver::new(model).unwrap(), Rc::new(RefCell::new(Vec::new())));
    let seen = all.clone();
    let _listening = solver.informers().deciding.whenever(move |each| seen.borrow_mut().push(each));
    solver.solve(goal, options, |_| {});
    all.take()
}

#[test]
fn a_ranking_picks_what_a_scan_picks() {
    use VariableOrder::*;
    let (model, x) = colouring(700);
    let options = Options::new().failure_limit(500).solution_limit(300);
    for order in [FirstFail, AntiFirstFail, Smallest, Largest, MaxRegret] {
        let (scanned, split) =
            (x.clone(), |solver: &Solver, x| ValueOrder::Split.decision(solver, x));
        let scan = decide(move |solver| Some(split(solver, order.pick(solver, &scanned)?)));
        let expected = decisions(model.clone(), &scan, &options);
        assert!(expected.len() > 500, "{order:?}");
        for goal in [branch(&x, order, ValueOrder::Split), branch_with(&x, order, split)] {
            assert!(decisions(model.clone(), &goal, &options) == expected, "{order:?}");
        }
    }
}

#[test]
fn ranked_black_boxes_find_every_solution() {
    use BlackBox::*;
    for search in [FirstFail, WeightedDegree, Impact, Activity] {
        // Six queens, and a long row of Booleans that are all equal.
        let mut model = Model::new();
        let (queens, row) = (model.int_vars(6, 0..=5), model.bool_vars(600));
        for slope in [-1, 0, 1] {
            model.add(all_different_values((0..).zip(&queens).map(|(i, row)| row + slope * i)));
        }
        row.windows(2).for_each(|pair| model.add(pair[0].eq(pair[1])));
        let mut solver = Solver::new(model).unwrap();
        let goal = search.goal(&mut solver, [queens, row].concat(), 7);
        for _ in 0..2 {
            assert_eq!(solver.solve(&goal, &Options::new(), |_| {}).statistics.solutions, 8);
        }
    }
}

#[test]
fn weighted_degree_finds_the_hard_core_among_thousands() {
    let mut model = Model::new();
    let (easy, pigeons) = (model.bool_vars(3000), model.int_vars(5, 0..=3));
    easy.chunks(3).for_each(|triple| model.add(sum(triple).le(2)));
    model.add(all_different_values(&pigeons));
    let mut solver = Solver::new(model).unwrap();
    let goal = BlackBox::WeightedDegree.goal(&mut solver, [easy, pigeons].concat(), 1);
    let summary = solver.solve(&goal, &Options::new().failure_limit(100_000), |_| {});
    assert_eq!(summary.status, Status::Unsatisfiable);
}

/// A row of Booleans, of which at most one is set, and each of which writes `cells` cells when fixed.
fn costly_row(n: usize, cells: usize) -> (Model, Vec<Var>) {
    let mut model = Model::new();
    let x = model.bool_vars(n);
    model.add(sum(&x).le(1));
    model.add(custom("costly", &x, move |cp, x| {
        let (state, row) = (cp.cells(cells.max(1), 0), x.to_vec());
        let on_bind = cp.value_closure(move |cp, at| {
            if row[at as usize].min(cp) == 0 && row.iter().all(|x| x.min(cp) == 0) {
                (0..cells).for_each(|cell| cp.set(state.at(cell), at));
            }
            Ok(())
        });
        (0..).zip(x).for_each(|(at, x)| x.watch(cp, microcp::fd::Event::Bind, on_bind.with(at)));
        Ok(())
    }));
    (model, x)
}

#[test]
fn recomputation_keeps_the_tree_and_bounds_the_trail() {
    for controller in [Controller::DepthFirst, Controller::LimitedDiscrepancy] {
        let [(light, small), (heavy, large)] = [0, 10_000].map(|cells| {
            let (model, x) = costly_row(900, cells);
            let (options, mut found) = (Options::new().controller(controller), Vec::new());
            let summary = Solver::new(model).unwrap().solve(&label(&x), &options, |solution| {
                found.push(solution.values(&x).iter().position(|&bit| bit == 1));
            });
            ((found, summary.statistics.nodes, summary.status), summary.statistics.peak_trail)
        });
        assert_eq!((light.0.len(), &light), (901, &heavy));
        // Saving at every choice would take nine million entries.
        assert!(small < 1 << 20 && (1 << 20..3 << 20).contains(&large), "{small} {large}");
    }
}

#[test]
fn threads_share_a_tree_that_is_recomputed() {
    let (model, x) = costly_row(400, 10_000);
    let summary = solve_in_parallel(model, 3, |_, _| label(&x), &Options::new(), |_| {}).unwrap();
    assert_eq!(summary.statistics.solutions, 401);
}

#[test]
fn a_stop_ends_each_stage_of_loading() {
    let (mut model, stop) = (colouring(50).0, Stop::new());
    model.stop_on(stop.clone());
    let flat = FlatModel::new(model.clone()).unwrap();
    stop.request();
    assert!(model.clone().apply(simplify::all).unwrap_err().is_stopped());
    assert!(flat.clone().decompose(|_, _| false).unwrap_err().is_stopped());
    assert!(Solver::new(flat.into()).unwrap_err().is_stopped());
    let options = Options::new().stop_on(stop);
    let summary = solve_in_parallel(model.clone(), 2, |_, _| unreachable!(), &options, |_| {});
    assert_eq!(summary.unwrap().status, Status::Unknown);
    model.stop_on(Stop::new());
    assert!(Solver::new(model).is_ok());
}

#[test]
fn a_stop_ends_the_posting_of_one_constraint() {
    let (mut model, stop, finished) = (Model::new(), Stop::new(), Arc::new(AtomicUsize::new(0)));
    model.stop_on(stop.clone());
    let x = model.int_vars(200, 0..=199);
    for _ in 0..2 {
        let (stop, finished) = (stop.clone(), finished.clone());
        model.add(custom("stopped", &x, move |cp, x| {
            stop.request();
            propagators::inverse(cp, x, x)?;
            finished.fetch_add(1, Ordering::Relaxed);
            Ok(())
        }));
    }
    assert!(Solver::new(model).unwrap_err().is_stopped());
    assert_eq!(finished.load(Ordering::Relaxed), 0);
}

#[test]
fn a_conflict_names_its_constraint() {
    let mut model = Model::new();
    let x = model.int_vars(2, 0..=1);
    model.add(custom("never zero", [x[0]], |cp, x| {
        let x = x[0];
        x.when(
            cp,
            microcp::fd::Event::Bind,
            move |cp| if x.min(cp) == 0 { Err(Fail) } else { Ok(()) },
        );
        Ok(())
    }));
    let (mut solver, culprits) = (Solver::new(model).unwrap(), Rc::new(RefCell::new(Vec::new())));
    let seen = culprits.clone();
    let _listening = solver.informers().conflict.whenever(move |each| seen.borrow_mut().push(each));
    solver.solve(&label(&x), &Options::new(), |_| {});
    let names = culprits.take().into_iter().map(|closure| solver.propagator_name(closure));
    assert_eq!(Vec::from_iter(names), [Some("never zero")]);
    let later = solver.engine_mut().closure(microcp::kernel::Priority::LOW, |_| Ok(()));
    assert_eq!(solver.propagator_name(later), None);
}
