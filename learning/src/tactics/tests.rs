//! Each tactic by itself, since on a small model the first to dive would leave the others nothing to do.

use fastrand::Rng;
use microcp::model::flat::FlatModel;
use microcp::model::{Model, Var, sum};
use microcp::search::{Options, Solver, label};

use super::{Learner, Schedule, Tactic, Temper};
use crate::search::Ending;

/// Rows that cover, pack or balance, with coefficients up to `most`, and pairs that exclude each other.
fn integer_program(rng: &mut Rng, most: i64) -> (Model, Vec<Var>, Var) {
    let mut model = Model::new();
    let x: Vec<_> = (0..11).map(|_| model.int_var(0..=rng.i64(1..3))).collect();
    for _ in 0..rng.usize(2..6) {
        let weights: Vec<_> = x.iter().map(|_| rng.i64(-most / 2..=most).max(0)).collect();
        let half = weights.iter().sum::<i64>() * rng.i64(4..9) / 10;
        let row = sum(x.iter().zip(weights).map(|(x, weight)| x * weight));
        model.add(match rng.u8(..5) {
            0 if most < 10 => row.eq(half),
            0..3 => row.ge(half),
            _ => row.le(half),
        });
    }
    for _ in 0..rng.usize(6..16) {
        model.add(x[rng.usize(..5)].le(0) | x[rng.usize(5..11)].le(rng.i64(0..2)));
    }
    let cost = model.define(sum(x.iter().map(|x| x * rng.i64(-most..=most))));
    (model, x, cost)
}

/// The relaxation computes in floating point, and cores rewrite the objective. Neither may lose a solution.
#[test]
fn cores_and_the_relaxation_find_the_optimum_and_lose_no_solution() {
    let mut checks = [0; 2];
    for seed in 0..150 {
        let most = [5, 1000, 1 << 31][seed as usize % 3];
        let (mut model, x, cost) = integer_program(&mut Rng::with_seed(seed), most);
        let (mut brute_force, mut all) = (Solver::new(model.clone()).unwrap(), Vec::new());
        brute_force.solve(&label(&x), &Options::new(), |each| all.push(each.clone()));
        let least = all.iter().map(|each| each[cost]).min();
        all.sort_by_key(|each| each[cost]);
        all.truncate(200);
        model.minimize(cost);
        let model = FlatModel::new(model).unwrap();

        for (tactic, checks) in [Tactic::Cores, Tactic::Linear].into_iter().zip(&mut checks) {
            let mut learner = Learner::new(&model).unwrap();
            learner.begin(&[], None, Temper::Balanced, seed);
            learner.check_against(&model, &all);
            learner.schedule = Schedule::new([(tactic, 1.0), (Tactic::Best, 1e-9)]);
            while !matches!(learner.step(&[], None, u64::MAX), Ending::Refuted(_)) {}
            assert_eq!(learner.best, least, "{tactic:?}, seed {seed}");
            *checks += learner.search.witnesses.checks;
        }
    }
    assert!(checks.iter().all(|&count| count > 100_000), "{checks:?}");
}

/// The student checks each nogood against every solution that is still wanted. The control gets the bounds alone.
#[test]
fn lessons_lose_no_solution_and_spare_the_student_failures() {
    let mut failures = [0; 2];
    for seed in 0..60 {
        let (mut model, x, cost) = integer_program(&mut Rng::with_seed(seed), 1000);
        let (mut brute_force, mut all) = (Solver::new(model.clone()).unwrap(), Vec::new());
        brute_force.solve(&label(&x), &Options::new(), |each| all.push(each.clone()));
        all.sort_by_key(|each| each[cost]);
        all.truncate(200);
        model.minimize(cost);
        let model = FlatModel::new(model).unwrap();
        let tempers = [Temper::Varied, Temper::Focused, Temper::Focused];
        let [mut teacher, mut student, mut control] = tempers.map(|temper| {
            let mut learner = Learner::new(&model).unwrap();
            learner.is_committed = true;
            learner.start_teaching();
            learner.begin(&[], None, temper, seed);
            learner.check_against(&model, &all);
            learner
        });
        while !matches!(teacher.step(&[], None, 5), Ending::Refuted(_)) {
            if let Some(lessons) = teacher.lessons() {
                student.take_lessons(&lessons);
                student.best.into_iter().for_each(|best| control.improve_on(best));
            }
        }
        for (learner, failures) in [student, control].iter_mut().zip(&mut failures) {
            while !matches!(learner.step(&[], None, u64::MAX), Ending::Refuted(_)) {}
            assert_eq!(learner.best, all.first().map(|best| best[cost]), "seed {seed}");
            *failures += learner.statistics().failures;
        }
    }
    assert!(failures[0] < failures[1], "{failures:?}");
}
