//! A model costs about the same however it is written.

use microcp::model::{Constraint, Expr, Model, Var, sum};
use microcp::search::{Options, Solver, ValueOrder, VariableOrder, branch};

use super::solutions;
use crate::driver::{for_all_draws, heap_usage};

/// The peak heap of building a model and finding its first solution, and that solution.
fn cost(build: impl FnOnce(&mut Model) -> Vec<Var>) -> (usize, Vec<i64>) {
    let (values, usage) = heap_usage(|| {
        let mut model = Model::new();
        let x = build(&mut model);
        let goal = branch(&x, VariableOrder::Input, ValueOrder::Max);
        let summary = Solver::new(model).unwrap().solve(&goal, &Options::first_solution(), |_| {});
        summary.solution.unwrap().values(&x)
    });
    (usage.peak as usize, values)
}

fn assert_level(costs: &[(usize, Vec<i64>)]) {
    for (way, (heap, values)) in costs.iter().enumerate() {
        assert_eq!(*values, costs[0].1, "way {way}");
        assert!(2 * heap <= 3 * costs[0].0, "way {way}: {heap} against {}", costs[0].0);
    }
}

#[test]
fn a_count_in_any_order_and_through_any_offset() {
    const N: usize = 256;
    let magic = |stride: usize, offset: i64, is_looped: bool, is_interleaved: bool| {
        cost(|model| {
            let new = |model: &mut Model| model.int_var(0..=N as i64 - 1);
            let view =
                |model: &mut Model, x: Var| if offset == 0 { x } else { model.define(x + offset) };
            let (mut x, mut seen) = (Vec::<Var>::new(), Vec::new());
            for i in 0..N {
                x.push(new(model));
                seen.extend(is_interleaved.then(|| view(model, x[i])));
            }
            (seen.len()..N).for_each(|i| seen.push(view(model, x[i])));
            for (value, &count) in (offset..).zip(&x) {
                let hits = (0..N).map(|i| seen[i * stride % N].eq(value));
                let total =
                    if is_looped { hits.fold(Expr::default(), |a, b| a + b) } else { sum(hits) };
                model.add(total.eq(count));
            }
            model.add(sum((0..).zip(&x).map(|(i, v)| v * i)).eq(N as i64));
            model.add(sum((-1..).zip(&x).map(|(i, v)| v * i)).eq(0));
            x
        })
    };
    assert_level(&[
        magic(1, 0, false, false),
        magic(N - 1, 0, false, false),
        magic(77, 0, false, false),
        magic(77, 5, false, false),
        magic(77, 0, true, false),
        magic(1, 1 << 50, false, true),
        magic(77, 5, true, true),
    ]);
}

#[test]
fn precedences_through_any_offset() {
    let chain = |scale: i64, offset: i64| {
        cost(|model| {
            let x = model.int_vars(400, 0..=4000);
            let view = |x: Var| if offset == 0 { x } else { model.define(scale * x + offset) };
            let y = Vec::from_iter(x.iter().copied().map(view));
            for (i, j) in (0..400).flat_map(|j| (0..j).map(move |i| (i, j))) {
                model.add(if scale > 0 { y[i].le(y[j]) } else { y[j].le(y[i]) });
            }
            x
        })
    };
    assert_level(&[chain(1, 0), chain(1, 1), chain(1, -1 << 50), chain(-1, 7)]);
}

#[test]
fn a_gathered_count_keeps_each_of_its_terms() {
    for_all_draws(500, &|draw| {
        let mut model = Model::new();
        let values = draw.list(120..=120, |draw| draw.int(0..=2));
        let x = Vec::from_iter(values.iter().map(|&value| model.int_var(value..=value)));
        // Mostly a permutation, with a few repeats, gaps and terms of another kind.
        let (stride, spacing) = (draw.pick(&[1, 2, 7, 39]), draw.pick(&[1, 1, 2, 3]));
        let terms = Vec::from_iter((0..draw.below(45)).map(|i| match draw.one_in(30) {
            true => (draw.below(40), draw.int(0..=2)),
            false => (i * stride % 40 * spacing, 1),
        }));
        draw.show("values and terms", (&values, &terms));
        let hits = terms.iter().map(|&(i, key)| x[i].eq(key));
        let expected = terms.iter().filter(|&&(i, key)| values[i] == key).count() as i64;
        for total in [sum(hits.clone()), hits.fold(Expr::default(), |a, b| a + b)] {
            let (mut model, constraint) = (model.clone(), Constraint::from(total.eq(expected)));
            assert_eq!(constraint.variables().len(), terms.len());
            model.add(constraint);
            assert_eq!(solutions(model, &x).len(), 1);
        }
    });
}
