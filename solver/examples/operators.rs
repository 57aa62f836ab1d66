//! Model operators (§2.1): one model, transformed in three ways, each concretized on a thread of its own.

use microcp::model::{Flatten, Model, ModelError, Var, all_different, sum};
use microcp::search::{Options, Solver, label};

/// An operator of our own: it replaces each `all_different` by a `≠` for each pair.
fn pairwise(mut model: Model) -> Result<Model, ModelError> {
    for constraint in model.take_constraints() {
        if constraint.name() != "all_different" {
            model.add(constraint);
            continue;
        }
        let x = constraint.arguments();
        for j in 0..x.len() {
            (0..j).for_each(|i| model.add(x[i].clone().ne(&x[j])));
        }
    }
    Ok(model)
}

fn count(name: &str, model: Model, x: &[Var]) -> Result<u64, ModelError> {
    let statistics = Solver::new(model)?.solve(&label(x), &Options::new(), |_| {}).statistics;
    let propagations = statistics.events.propagations();
    println!("{name:12} {} solutions, {propagations} propagations", statistics.solutions);
    Ok(statistics.solutions)
}

fn main() -> Result<(), ModelError> {
    // The permutations of six that leave exactly one item in its place: 6 times 44 derangements of five.
    let mut model = Model::new();
    let x = &model.int_vars(6, 0..=5);
    model.add(all_different(x));
    model.add(sum((0..).zip(x).map(|(place, item)| item.eq(place))).eq(1));

    let variants = [
        ("views", model.clone().apply(Flatten::with_views())?),
        ("reification", model.clone().apply(Flatten::with_reification())?),
        ("pairwise", model.apply(pairwise)?),
    ];
    std::thread::scope(|scope| {
        for thread in variants.map(|(name, model)| scope.spawn(move || count(name, model, x))) {
            assert_eq!(thread.join().expect("no thread panics")?, 6 * 44);
        }
        Ok(())
    })
}
