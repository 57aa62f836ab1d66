//! Search (§2.1): one goal for the shortest Golomb ruler, explored in several ways.

use std::time::Duration;

use microcp::model::{Model, ModelError, Var, all_different};
use microcp::search::{
    Controller, Decision, Goal, Options, Restarts, Solver, Status, Summary, for_all,
    solve_in_parallel, try_all,
};

const MARKS: usize = 8;

fn smallest_domain_first(marks: &[Var]) -> Goal {
    for_all(marks.to_vec())
        .filter(|solver, &mark| !solver.is_fixed(mark))
        .order_by(|solver, &mark| solver.size(mark))
        .run(|_, &mark| try_all(mark))
}

fn show(name: &str, summary: &Summary) {
    let length = summary.solution.as_ref().and_then(|best| best.objective());
    let length = length.expect("each search finds a ruler").value();
    let (status, failures) = (summary.status, summary.statistics.failures);
    println!("{name:20} length {length}, {status:?} after {failures} failures");
    assert!(length == 34 || length > 34 && status == Status::Satisfied);
}

fn main() -> Result<(), ModelError> {
    let mut model = Model::new();
    let marks = model.int_vars(MARKS, 0..=64);
    model.add(marks[0].eq(0));
    marks.windows(2).for_each(|pair| model.add(pair[0].lt(pair[1])));
    let pairs = (0..MARKS).flat_map(|j| (0..j).map(move |i| (i, j)));
    model.add(all_different(pairs.map(|(i, j)| marks[j] - marks[i])));
    model.minimize(marks[MARKS - 1]);

    // Each round keeps fewer of the best ruler's first marks.
    let first_marks = marks.clone();
    let neighbourhoods = Options::new().neighbourhoods(4, 200, move |round, best| {
        let kept = &first_marks[..5 - round as usize];
        kept.iter().map(|&mark| Decision::equal(mark, best[mark])).collect()
    });
    let discrepancy = Options::new().controller(Controller::LimitedDiscrepancy);

    let (mut solver, goal) = (Solver::new(model.clone())?, smallest_domain_first(&marks));
    for (name, options) in [
        ("first solution", Options::first_solution()),
        ("depth first", Options::new().time_limit(Duration::from_secs(60))),
        ("limited discrepancy", discrepancy.failure_limit(2000)),
        ("restarts", Options::new().restarts(Restarts::Luby(100)).failure_limit(2000)),
        ("neighbourhoods", neighbourhoods),
    ] {
        show(name, &solver.solve(&goal, &options, |_| {}));
    }

    let goal = |_: &mut Solver, _thread| smallest_domain_first(&marks);
    let summary = solve_in_parallel(model, 2, goal, &Options::new(), |ruler| {
        println!("  {:?}", ruler.values(&marks))
    })?;
    show("two threads", &summary);
    Ok(())
}
