//! The check against the propagation engine, which brute force has checked, on every assignment.

#[allow(dead_code, reason = "the integration tests use the rest")]
#[path = "../../tests/learning/draw.rs"]
pub(crate) mod draw;

use std::collections::BTreeSet;

use fastrand::Rng;
use microcp::fd::MAX_VALUE;
use microcp::kernel::Stop;
use microcp::model::flat::{FlatModel, Role};
use microcp::model::*;
use microcp::search::Solution;

use self::draw::{Draw, KINDS, seeds, solutions};
use super::{basic, check, verify};

/// The assignment in which `choose` gives each variable that is no view a value, from its bounds.
fn assignment(model: &FlatModel, mut choose: impl FnMut(Var, i64, i64) -> i64) -> Solution {
    let mut values = vec![0; model.variables().len()];
    for variable in model.variables() {
        values[variable.var.index()] = match variable.role {
            Role::View { of, scale, offset } => {
                let so_far = Solution::new(model, |var| values[var.index()]);
                scale * basic::value(of, &so_far) as i64 + offset
            }
            _ => choose(variable.var, variable.min, variable.max),
        };
    }
    Solution::new(model, |var| values[var.index()])
}

/// Every assignment, unless there are more than `most`.
fn assignments(model: &FlatModel, most: i64) -> Option<impl Iterator<Item = Solution>> {
    let mut roots = model.variables().filter(|it| !matches!(it.role, Role::View { .. }));
    let count = roots.try_fold(1i64, |count, it| count.checked_mul(it.max - it.min + 1));
    Some((0..count.filter(|&count| count <= most)?).map(|mut number| {
        assignment(model, |_, min, max| {
            let digit = number % (max - min + 1);
            number /= max - min + 1;
            min + digit
        })
    }))
}

#[test]
fn of_all_assignments_it_accepts_the_solutions_and_no_others() {
    for &(name, count, width, constraint) in KINDS {
        let (mut accepted, mut rejected) = (0, 0);
        for seed in seeds(400) {
            let mut draw = Draw::new(seed, count, width);
            let constraint = constraint(&mut draw);
            draw.model.add(constraint);
            let model = FlatModel::new(draw.model.clone()).unwrap();
            let Some(all) = assignments(&model, 50_000) else { continue };
            let (good, bad): (Vec<_>, Vec<_>) = all.partition(|it| check(&model, it).is_ok());
            let checklist = super::Checklist::of(&model);
            assert!(good.iter().all(|it| checklist.accepts(&model, it)));
            assert!(!bad.iter().any(|it| checklist.accepts(&model, it)));
            let values = |all: &[Solution]| {
                BTreeSet::from_iter(all.iter().map(|solution| solution.values(&draw.vars)))
            };
            assert_eq!(values(&good), values(&solutions(&draw.model)), "{name}, seed {seed}");
            (accepted, rejected) = (accepted + good.len(), rejected + bad.len());
            if accepted > 20 && rejected > 30_000 {
                break;
            }
        }
        assert!(accepted > 20 && rejected > 1000, "{name}: {accepted} and {rejected}");
    }
}

/// Conditions nested in both polarities.
pub(crate) fn formula(draw: &mut Draw, depth: usize) -> Condition {
    let Some(below) = depth.checked_sub(1) else { return draw.comparison(2) };
    let [a, b, c] = [(); 3].map(|()| formula(draw, below));
    match draw.rng.u8(..5) {
        0 => a & b,
        1 => a.implies(b),
        2 => sum([a, b, c]).le(1),
        3 => !(a & b) | c,
        _ => a | b,
    }
}

#[test]
fn it_completes_what_the_propagation_engine_leaves_open_and_mends_nothing_else() {
    let (mut completed, mut rejected) = (0, 0);
    for seed in seeds(150) {
        let mut draw = Draw::new(seed, 3, 4);
        let condition = formula(&mut draw, 1 + seed as usize % 3);
        draw.model.add(condition);
        let (mut model, all) =
            (FlatModel::new(draw.model.clone()).unwrap(), solutions(&draw.model));
        let stop = Stop::new();
        stop.request();
        model.stop_on(stop);
        for solution in &all {
            let verified = verify(&model, solution).unwrap();
            assert_eq!(verified.values(&draw.vars), solution.values(&draw.vars), "seed {seed}");
            assert_eq!(check(&model, &verified), Ok(()), "seed {seed}");
            completed += usize::from(*verified != *solution);
        }
        for _ in 0..20 {
            let guess = assignment(&model, |_, min, max| draw.rng.i64(min..=max));
            if all.iter().all(|it| it.values(&draw.vars) != guess.values(&draw.vars)) {
                assert!(verify(&model, &guess).is_err(), "seed {seed}");
                rejected += 1;
            }
        }
    }
    assert!(completed > 300 && rejected > 300, "{completed} and {rejected}");
}

#[test]
fn it_names_the_first_thing_that_is_broken() {
    let mut model = Model::new();
    let x = model.int_vars(3, 0..=9);
    model.name_all(&x, "x");
    let double = model.define(2 * x[0]);
    model.add(x[0].lt(x[1]) | x[1].lt(x[0]));
    model.add_named("apart", all_different(&x[1..]));
    model.add(x[2].le(x[1]));
    let model = FlatModel::new(model).unwrap();
    let fault = |values: [i64; 4]| {
        let solution = Solution::new(&model, |var| *values.get(var.index()).unwrap_or(&0));
        verify(&model, &solution).unwrap_err().to_string()
    };
    assert_eq!(double.index(), 3);
    assert_eq!(fault([1, 10, 2, 2]), "x[1] is 10, which is outside 0..=9");
    assert_eq!(fault([1, 3, 2, 3]), "v3 is 3, but is defined to be 2");
    assert_eq!(
        fault([1, 3, 3, 2]),
        "constraint 1 `apart` (all_different) is broken by x[1] = 3, x[2] = 3"
    );
    assert_eq!(fault([1, 3, 4, 2]), "constraint 2 is broken by x[2] = 4, x[1] = 3");
    assert!(fault([3, 3, 2, 6]).starts_with("constraint 0 is broken"));
}

/// Each of these holds modulo 2⁶⁴.
#[test]
fn nothing_overflows() {
    let constraints: [fn(&[Var]) -> Constraint; 4] = [
        |x| (x[0] * (1 << 32)).eq(x[1] * (1 << 32)).into(),
        |x| (x[0] * x[0]).eq(x[1]).into(),
        |x| x[0].pow(x[0]).eq(x[1]).into(),
        |x| cumulative([0; 32], [1; 32], vec![x[0] * (1 << 27); 32], x[1]),
    ];
    for (number, constraint) in constraints.into_iter().enumerate() {
        let mut model = Model::new();
        let x = [model.int_var(0..=1 << 32), model.int_var(0..=MAX_VALUE)];
        model.add(constraint(&x));
        let model = FlatModel::new(model).unwrap();
        let wrapped = assignment(&model, |var, _, max| if var == x[0] { max } else { 0 });
        assert!(verify(&model, &wrapped).is_err(), "{number}");
    }
}

#[test]
fn the_sweep_of_boxes_agrees_with_comparing_each_pair() {
    let mut verdicts = [0; 2];
    for seed in seeds(20_000) {
        let mut rng = Rng::with_seed(seed);
        let [x, y, width, height] =
            [9, 9, 4, 4].map(|end| Vec::from_iter((0..6).map(|_| rng.i128(0..end))));
        let strict = rng.bool();
        let is_clear = |i: usize, j: usize| {
            x[i] + width[i] <= x[j]
                || y[i] + height[i] <= y[j]
                || !strict && width[i] * height[i] == 0
        };
        let expected = (0..6).all(|j| (0..j).all(|i| is_clear(i, j) || is_clear(j, i)));
        let global = Global::Diffn { x, y, width, height, strict };
        assert_eq!(super::globals::holds(global), expected, "seed {seed}");
        verdicts[usize::from(expected)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 2000), "{verdicts:?}");
}

#[test]
fn globals_on_no_variable_or_one_mean_what_they_do_to_the_engine() {
    let constraints: [fn(&[Var]) -> Constraint; 9] = [
        |x| circuit(x),
        |x| subcircuit(x),
        |x| inverse(x, x),
        |x| cumulative(x, x, x, -1),
        |x| disjunctive(x, x),
        |x| arg_max(x, 0),
        |x| nvalue(x, 0),
        |x| table(x, &Tuples::new(x.len(), [vec![0; x.len()]]).unwrap()),
        |x| table(x, &Tuples::new(x.len(), [[0]; 0]).unwrap()),
    ];
    for (number, constraint) in constraints.into_iter().enumerate() {
        for count in 0..2 {
            let mut model = Model::new();
            let x = model.int_vars(count, -1..=1);
            model.add(constraint(&x));
            let flat = FlatModel::new(model.clone()).unwrap();
            let accepted = assignments(&flat, 3).unwrap().filter(|it| check(&flat, it).is_ok());
            assert_eq!(Vec::from_iter(accepted), solutions(&model), "{number} on {count}");
        }
    }
}
