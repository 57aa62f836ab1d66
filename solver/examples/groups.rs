//! Kernels as first-class objects (§3.5): one chain of inequalities under four propagation loops.

use microcp::fd::IntVar;
use microcp::groups::{BergeTree, berge_group, group};
use microcp::kernel::{Engine, Outcome, Priority};
use microcp::propagators::less_equal;

const LINKS: usize = 1000;

fn link(cp: &mut Engine, x: &[IntVar], k: usize) -> Outcome {
    less_equal(cp, x[k], x[k + 1], -1)
}

fn links(cp: &mut Engine, x: &[IntVar]) -> Outcome {
    (0..LINKS).try_for_each(|k| link(cp, x, k))
}

/// A loop of our own: the closure scheduled last runs first.
fn stack(cp: &mut Engine, x: &[IntVar]) -> Outcome {
    let kernel = cp.kernel(Priority::LOW, |cp, kernel| {
        let mut waiting = Vec::new();
        loop {
            waiting.extend(std::iter::from_fn(|| cp.next_scheduled(kernel)));
            match waiting.pop() {
                Some(closure) => cp.run(closure)?,
                None => return Ok(()),
            }
        }
    });
    cp.within(kernel, |cp| links(cp, x))
}

fn propagations(name: &str, post: impl FnOnce(&mut Engine, &[IntVar]) -> Outcome) -> u64 {
    let mut cp = Engine::new();
    let x: Vec<_> = (0..=LINKS)
        .map(|_| IntVar::new(&mut cp, 0..=LINKS as i64).expect("the range has values"))
        .collect();
    cp.enforce(|cp| post(cp, &x)).expect("the chain has a solution");
    assert!((0..).zip(&x).all(|(k, x)| x.value(&cp) == Some(k)));
    let count = cp.event_counts().propagations();
    println!("{name:12} {count:7} propagations");
    count
}

fn main() {
    let ungrouped = propagations("no group", links);
    propagations("plain group", |cp, x| group(cp, Priority::LOW, |cp| links(cp, x)));
    propagations("own loop", stack);
    let berge = propagations("Berge group", |cp, x| {
        let tree = BergeTree::of_variables(cp, x.windows(2)).expect("a chain has no cycle");
        berge_group(cp, Priority::LOW, &tree, |cp, k| link(cp, x, k))
    });
    assert!(berge <= 4 * LINKS as u64 && ungrouped > 100 * berge);

    let triangle = BergeTree::new([["a", "b"], ["b", "c"], ["c", "a"]]);
    println!("a triangle: {}", triangle.expect_err("it is a cycle"));
}
