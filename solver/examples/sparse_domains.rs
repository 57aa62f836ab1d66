//! Domains (§4.1): holes in a range of a billion values cost memory by the hole.

use microcp::fd::IntVar;
use microcp::kernel::{Engine, Outcome};
use microcp::propagators::equal;

const BILLION: i64 = 1_000_000_000;

fn main() -> Outcome {
    let cp = &mut Engine::new();
    let (x, y) = (IntVar::new(cp, 1..=BILLION)?, IntVar::new(cp, 1..=BILLION)?);
    cp.enforce(|cp| equal(cp, y, x, 5))?;

    cp.push();
    cp.enforce(|cp| {
        x.remove(cp, 7)?;
        x.remove_range(cp, 1000, BILLION - 1000)
    })?;
    let runs = std::iter::successors(y.next_run(cp, 0), |run| y.next_run(cp, run.1 + 1));
    let runs: Vec<_> = runs.collect();
    println!("y = x + 5 is in {runs:?}, for {} trail entries", cp.peak_trail());
    assert_eq!(runs, [(6, 11), (13, 1004), (BILLION - 994, BILLION)]);
    assert!(cp.peak_trail() < 50);

    cp.pop();
    println!("after backtracking, y has {} values again", y.size(cp));
    assert_eq!(y.size(cp), BILLION as u64 - 5);
    Ok(())
}
