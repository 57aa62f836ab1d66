//! A job shop: each job visits the machines in its own order, and all should end as early as can be.

use microcp::model::{Model, ModelError, disjunctive};
use microcp::search::{Options, Solver, Status, ValueOrder, VariableOrder, branch};

/// Each job's tasks in order, as a machine and a duration: Fisher and Thompson's 6 × 6 problem (1963).
const JOBS: [[(usize, i64); 6]; 6] = [
    [(2, 1), (0, 3), (1, 6), (3, 7), (5, 3), (4, 6)],
    [(1, 8), (2, 5), (4, 10), (5, 10), (0, 10), (3, 4)],
    [(2, 5), (3, 4), (5, 8), (0, 9), (1, 1), (4, 7)],
    [(1, 5), (0, 5), (2, 5), (3, 3), (4, 8), (5, 9)],
    [(2, 9), (1, 3), (4, 5), (5, 4), (0, 3), (3, 1)],
    [(1, 3), (3, 3), (5, 9), (0, 10), (4, 4), (2, 1)],
];

fn main() -> Result<(), ModelError> {
    let horizon = JOBS.iter().flatten().map(|task| task.1).sum();
    let mut model = Model::new();
    let start = model.int_matrix(JOBS.len(), JOBS[0].len(), 0..=horizon);
    let makespan = model.int_var(0..=horizon);

    let mut machines = vec![(Vec::new(), Vec::new()); 6];
    for (job, start) in JOBS.iter().zip(&start) {
        for (task, &(machine, duration)) in job.iter().enumerate() {
            let next = start.get(task + 1).unwrap_or(&makespan);
            model.add((start[task] + duration).le(next));
            machines[machine].extend([(start[task], duration)]);
        }
    }
    for (starts, durations) in machines {
        model.add(disjunctive(starts, durations));
    }
    model.minimize(makespan);

    let earliest = branch(start.concat(), VariableOrder::Smallest, ValueOrder::Min);
    let summary = Solver::new(model)?.solve(&earliest, &Options::new(), |_| {});
    let best = summary.solution.expect("one job after another is a schedule");
    start.iter().for_each(|job| println!("{:2?}", best.values(job)));
    assert_eq!((summary.status, best[makespan]), (Status::Optimal, 55));
    Ok(())
}
