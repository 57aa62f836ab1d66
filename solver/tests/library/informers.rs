use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Barrier;
use std::thread;

use microcp::kernel::{Informer, Subscription, deliver};
use microcp::model::{Model, Var};
use microcp::search::{Decision, Node, NodeKind, Options, Restarts, Solver, Summary, label};

use crate::problems::{golomb, pigeons, queens};

type Log<T> = Rc<RefCell<Vec<T>>>;

fn logged<T: Clone + 'static>(informer: &Informer<T>) -> (Log<T>, Subscription) {
    let log = Log::default();
    let writer = log.clone();
    (log, informer.whenever(move |message| writer.borrow_mut().push(message)))
}

#[test]
fn once_hears_one_message_and_whenever_all_until_it_is_dropped() {
    let informer = Informer::new();
    informer.notify(0);
    let (all, subscription) = logged(&informer);
    let first = Log::default();
    let writer = first.clone();
    let _once = informer.once(move |message| writer.borrow_mut().push(message));
    drop(informer.once(|_| panic!("it was dropped")));
    informer.notify(1);
    informer.clone().notify(2);
    drop(subscription);
    informer.notify(3);
    assert_eq!((all.take(), first.take()), (vec![1, 2], vec![1]));
}

#[test]
fn no_message_is_made_while_nobody_listens() {
    let informer = Informer::<u8>::new();
    informer.notify_with(|| panic!("nobody listens yet"));
    let _once = informer.once(|_| {});
    informer.notify_with(|| 1);
    informer.notify_with(|| panic!("nobody listens any more"));
}

#[test]
fn a_closure_may_publish_and_subscribe() {
    let informer = Informer::new();
    let (log, _logging) = logged(&informer);
    let (again, late) = (informer.clone(), Log::default());
    let keeper = late.clone();
    let _echo = informer.whenever(move |n: u32| {
        if n == 1 {
            keeper.borrow_mut().push(logged(&again));
        }
        if n < 100_000 {
            again.notify(n + 1);
        }
    });
    informer.notify(0);
    assert_eq!(log.take(), Vec::from_iter(0..=100_000));
    assert_eq!(late.borrow()[0].0.take(), Vec::from_iter(2..=100_000));
}

#[test]
fn a_closure_runs_in_its_own_thread_and_hears_each_publisher_in_order() {
    let (informer, barrier) = (Informer::new(), Barrier::new(3));
    thread::scope(|scope| {
        for publisher in 0..2 {
            let (informer, barrier) = (&informer, &barrier);
            scope.spawn(move || {
                barrier.wait();
                (0..1000).for_each(|n| informer.notify((publisher, n)));
                barrier.wait();
            });
        }
        let (log, _logging) = logged(&informer);
        barrier.wait();
        barrier.wait();
        assert!(log.borrow().is_empty());
        deliver();
        for publisher in 0..2 {
            let log = log.borrow();
            let own = log.iter().filter(|message| message.0 == publisher);
            assert!(own.map(|message| message.1).eq(0..1000));
        }
    });
}

#[test]
fn a_subscriber_may_end_with_its_thread() {
    let informer = Informer::new();
    thread::scope(|scope| drop(scope.spawn(|| drop(logged(&informer)))));
    let (log, _logging) = logged(&informer);
    informer.notify(1);
    assert_eq!(log.take(), [1]);
}

#[test]
fn the_solver_publishes_each_decision_and_its_outcome() {
    let mut model = Model::new();
    let x = pigeons(&mut model, 2);
    let mut solver = Solver::new(model).unwrap();
    let informers = solver.informers();
    let [deciding, decided, failed] =
        [&informers.deciding, &informers.decided, &informers.failed].map(logged);
    let conflict = logged(&informers.conflict);
    solver.solve(&label(&x), &Options::new(), |_| {});
    let both = vec![Decision::equal(x[0], 1), !Decision::equal(x[0], 1)];
    assert_eq!((deciding.0.take(), failed.0.take()), (both.clone(), both));
    assert!(decided.0.take().is_empty());
    let listeners: Vec<_> =
        x.iter().flat_map(|&x| solver.var(x).subscribers(solver.engine())).collect();
    assert_eq!(conflict.0.borrow().len(), 2);
    assert!(conflict.0.take().iter().all(|culprit| listeners.contains(culprit)));
}

#[test]
fn what_the_solver_publishes_adds_up_to_its_statistics() {
    let (model, rows) = queens(7);
    let mut solver = Solver::new(model).unwrap();
    solver.engine_mut().propagate().unwrap();
    let at_root = solver.engine().event_counts().propagations();
    let informers = solver.informers();
    let [deciding, decided, failed] =
        [&informers.deciding, &informers.decided, &informers.failed].map(logged);
    let (solved, propagated) = (logged(&informers.solved), logged(&informers.propagated));
    let mut found = Vec::new();
    let summary = solver.solve(&label(&rows), &Options::new(), |s| found.push(s.clone()));
    let [deciding, decided, failed] =
        [deciding, decided, failed].map(|log| log.0.take().len() as u64);
    let statistics = summary.statistics;
    assert_eq!((deciding, failed), (2 * statistics.choices, statistics.failures));
    assert_eq!(decided + failed, deciding);
    assert_eq!((solved.0.take(), statistics.solutions), (found, 40));
    assert_eq!(at_root + propagated.0.take().iter().sum::<u64>(), statistics.events.propagations());
}

fn visited(model: Model, vars: &[Var], options: &Options) -> (Vec<Node>, Summary) {
    let mut solver = Solver::new(model).unwrap();
    let (nodes, _logging) = logged(&solver.informers().visited);
    let summary = solver.solve(&label(vars), options, |_| {});
    (nodes.take(), summary)
}

#[test]
fn nodes_come_in_depth_first_order_with_their_decisions() {
    let mut model = Model::new();
    let x = model.int_vars(2, 1..=2);
    model.add(x[0].ne(x[1]) & (x[0] + x[0] * x[1]).ne(4));
    let first = Decision::equal(x[0], 1);
    assert_eq!(first.display("x").to_string() + &(!first).display(" x").to_string(), "x = 1 x ≠ 1");
    let (nodes, _) = visited(model, &x, &Options::new());
    let seen = nodes.iter().map(|node| (node.depth, node.is_right, node.decision, node.kind));
    let expected = [
        (0, false, None, NodeKind::Choice),
        (1, false, Some(first), NodeKind::Solution(None)),
        (1, true, Some(!first), NodeKind::Failure),
    ];
    assert_eq!(Vec::from_iter(seen), expected);
}

#[test]
fn the_nodes_of_a_whole_search_make_a_binary_tree() {
    let (model, marks) = golomb(6);
    let (nodes, summary) = visited(model, &marks, &Options::new());
    let mut expected_depths = vec![0];
    for node in &nodes {
        assert_eq!(expected_depths.pop(), Some(node.depth));
        if node.kind == NodeKind::Choice {
            expected_depths.extend([node.depth + 1; 2]);
        }
    }
    assert!(expected_depths.is_empty());
    let solutions = nodes.iter().filter_map(|node| match node.kind {
        NodeKind::Solution(objective) => objective,
        _ => None,
    });
    let solutions = Vec::from_iter(solutions);
    assert_eq!(solutions.len() as u64, summary.statistics.solutions);
    assert_eq!(solutions.last(), Some(&17));
}

#[test]
fn each_restart_has_a_root_and_so_has_a_search_that_fails_at_once() {
    let mut model = Model::new();
    let x = pigeons(&mut model, 4);
    let (nodes, summary) = visited(model.clone(), &x, &Options::new().restarts(Restarts::Luby(2)));
    let roots = nodes.iter().filter(|node| node.depth == 0).count() as u64;
    assert!(roots > 1 && roots == summary.statistics.restarts + 1);

    model.add(x[0].eq(1) & x[1].eq(1));
    let (nodes, _) = visited(model, &x, &Options::new());
    assert!(matches!(nodes[..], [Node { depth: 0, kind: NodeKind::Failure, .. }]), "{nodes:?}");
}
