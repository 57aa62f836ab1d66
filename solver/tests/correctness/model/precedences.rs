//! A model keeps its `x ≤ y + c` in one network, which must prune as a propagator for each does.

use microcp::fd::IntVar;
use microcp::kernel::{Engine, Fail};
use microcp::model::Model;
use microcp::propagators::less_equal;
use microcp::search::Solver;

use crate::driver::{for_all_draws, heap_usage};

#[test]
fn the_network_has_the_fixpoints_of_its_constraints() {
    for_all_draws(1000, &|draw| {
        let mut model = Model::new();
        let mut vars = model.int_vars(4, -9..=9);
        vars.extend([model.define(vars[0]), model.define(vars[1] + 2)]);
        let arcs = draw.list(1..=9, |draw| (draw.below(6), draw.below(6), draw.int(-3..=3)));
        let cut = (draw.below(6), draw.int(-9..=9), draw.one_in(2));
        draw.show("arcs and cut", (&arcs, cut));
        let fixpoints = |cp: &mut Engine, x: &[IntVar]| -> Result<_, Fail> {
            let bounds = |cp: &Engine| Vec::from_iter(x.iter().map(|x| x.bounds(cp)));
            let root = cp.propagate().map(|()| bounds(cp))?;
            let outcome = cp.enforce(|cp| x[cut.0].at_most(cut.1).set(cp, cut.2));
            Ok((root, outcome.map(|()| bounds(cp))))
        };

        let mut apart = Solver::new(model.clone()).unwrap();
        let x: Vec<_> = vars.iter().map(|&var| apart.var(var)).collect();
        for &(i, j, c) in &arcs {
            model.add(vars[i].le(vars[j] + c));
            let _ = apart.engine_mut().enforce(|cp| less_equal(cp, x[i], x[j], c));
        }
        let mut network = Solver::new(model).unwrap();
        let y: Vec<_> = vars.iter().map(|&var| network.var(var)).collect();
        assert_eq!(fixpoints(network.engine_mut(), &y), fixpoints(apart.engine_mut(), &x));
    });
}

#[test]
fn the_network_takes_over_the_memory_of_its_constraints() {
    let mut model = Model::new();
    let x = model.int_vars(300, 0..=9);
    (0..300).for_each(|j| (0..j).for_each(|i| model.add(x[i].le(x[j]))));
    let (_, usage) = heap_usage(|| Solver::new(model));
    assert!(usage.peak < 4 * 300 * 299 / 2, "{usage:?}");
}
