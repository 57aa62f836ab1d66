//! Workers by themselves, since on a small model the first to dive would leave the others nothing to do.

use fastrand::Rng;
use microcp::kernel::Stop;
use microcp::model::flat::FlatModel;
use microcp::model::{Model, Var, sum};
use microcp::search::{Options, Solution, Solver, label, succeed};

use super::Learner;
use crate::parameters::Parameters;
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

/// A model that minimises, and its 200 best solutions.
fn solved(seed: u64, most: i64) -> (FlatModel, Var, Vec<Solution>) {
    let (mut model, x, cost) = integer_program(&mut Rng::with_seed(seed), most);
    let (mut brute_force, mut all) = (Solver::new(model.clone()).unwrap(), Vec::new());
    brute_force.solve(&label(&x), &Options::new(), |each| all.push(each.clone()));
    all.sort_by_key(|each| each[cost]);
    all.truncate(200);
    model.minimize(cost);
    (FlatModel::new(model).unwrap(), cost, all)
}

/// The LP computes in floating point, and cores rewrite the objective. Neither may lose a solution.
#[test]
fn cores_and_the_lp_find_the_optimum_and_lose_no_solution() {
    let mut checks = [0; 2];
    for seed in 0..150 {
        let (model, cost, all) = solved(seed, [5, 1000, 1 << 31][seed as usize % 3]);
        for (worker, checks) in ["share_cores", "share_lp"].into_iter().zip(&mut checks) {
            let mut parameters = Parameters::default();
            for row in Parameters::all().iter().filter(|row| row.name.starts_with("share_")) {
                parameters.set(row.name, u8::from(row.name == worker)).unwrap();
            }
            let solver = crate::Solver::of(model.clone(), &parameters, &Stop::new());
            let mut solver = solver.unwrap().unwrap();
            solver.check_against(&all);
            let best = solver.solve(&succeed(), &Options::new(), |_| {}).solution;
            assert_eq!(best.map(|it| it[cost]), all.first().map(|it| it[cost]), "{worker}, {seed}");
            *checks += solver.checks();
        }
    }
    assert!(checks.iter().all(|&count| count > 100_000), "{checks:?}");
}

/// The student checks each nogood against every solution, even those that only the teacher has passed.
/// The control gets no nogoods.
#[test]
fn shared_nogoods_lose_no_solution_and_spare_the_student_failures() {
    let mut failures = [0; 2];
    for seed in 0..60 {
        let (model, cost, all) = solved(seed, 1000);
        let [mut teacher, mut student, control] = [(); 3].map(|()| {
            let learner = Learner::new(&model, &Parameters::default(), &Stop::new());
            let mut learner = learner.unwrap().unwrap();
            learner.is_disposable = true;
            learner.start_sharing();
            learner.check_against(&model, &all);
            learner
        });
        let has_ended = |learner: &mut Learner| {
            matches!(learner.dive(5, |it, dive| it.search.dive(dive)), Ending::Refuted(_))
        };
        while !has_ended(&mut teacher) {
            teacher.give_nogoods(0).iter().for_each(|batch| student.take_nogoods(batch));
        }
        for (learner, failures) in [student, control].iter_mut().zip(&mut failures) {
            while !has_ended(learner) {}
            assert_eq!(learner.best, all.first().map(|best| best[cost]), "seed {seed}");
            *failures += learner.statistics().failures;
        }
    }
    assert!(failures[0] < failures[1], "{failures:?}");
}
