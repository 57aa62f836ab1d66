//! Rectangle packing: the lowest strip of a given width that holds some pieces, each of which may be turned.

use microcp::model::{Model, ModelError, cumulative, diffn, element};
use microcp::search::{Options, Solver, Status, label};

const STRIP: i64 = 8;
const PIECES: [(i64, i64); 6] = [(5, 4), (3, 6), (3, 5), (2, 3), (1, 3), (2, 1)];

fn main() -> Result<(), ModelError> {
    let tallest = PIECES.iter().map(|&(a, b)| a.max(b)).sum();
    let mut model = Model::new();
    let top = model.int_var(0..=tallest);
    let x = model.int_vars(PIECES.len(), 0..=STRIP);
    let y = model.int_vars(PIECES.len(), 0..=tallest);
    let is_turned = model.bool_vars(PIECES.len());

    let (mut width, mut height) = (Vec::new(), Vec::new());
    for (i, (a, b)) in PIECES.into_iter().enumerate() {
        width.push(model.define(element([a, b], is_turned[i])));
        height.push(model.define(element([b, a], is_turned[i])));
        model.add((x[i] + width[i]).le(STRIP) & (y[i] + height[i]).le(top));
    }
    model.add(diffn(&x, &y, &width, &height));
    // These follow from the others, and prune sooner: no row or column is overfull.
    model.add(cumulative(&x, &width, &height, top));
    model.add(cumulative(&y, &height, &width, STRIP));
    model.minimize(top);

    let goal = label([&[top][..], &is_turned, &x, &y].concat());
    let summary = Solver::new(model)?.solve(&goal, &Options::new(), |_| {});
    let best = summary.solution.expect("one piece on another fits");
    for i in 0..PIECES.len() {
        println!("{} × {} at ({}, {})", best[width[i]], best[height[i]], best[x[i]], best[y[i]]);
    }
    // The pieces have an area of 64, so they fill the strip.
    assert_eq!((summary.status, best[top]), (Status::Optimal, 8));
    Ok(())
}
