//! Models with known answers.

use microcp::model::{Model, Var, all_different, disjunctive};

/// No solution, and no short proof of that.
pub fn pigeons(holes: usize) -> Model {
    let mut model = Model::new();
    let x = model.int_vars(holes + 1, 1..=holes as i64);
    for (count, pigeon) in x.iter().enumerate() {
        x[..count].iter().for_each(|other| model.add(pigeon.ne(other)));
    }
    model
}

/// The shortest of 7, 8 and 9 marks have the lengths 25, 34 and 44.
pub fn golomb(count: usize) -> (Model, Vec<Var>) {
    let mut model = Model::new();
    let marks = model.int_vars(count, 0..=(count * count) as i64);
    model.add(marks[0].eq(0));
    marks.windows(2).for_each(|pair| model.add(pair[0].lt(pair[1])));
    let pairs = (0..count).flat_map(|j| (0..j).map(move |i| (i, j)));
    model.add(all_different(pairs.map(|(i, j)| marks[j] - marks[i])));
    model.minimize(marks[count - 1]);
    (model, marks)
}

/// A random job shop, and the start of each operation.
pub fn job_shop(jobs: usize, machines: usize, seed: u64) -> (Model, Vec<Var>) {
    let (mut model, mut rng) = (Model::new(), fastrand::Rng::with_seed(seed));
    let horizon = 100 * (jobs * machines) as i64;
    let (starts, end) = (model.int_matrix(jobs, machines, 0..=horizon), model.int_var(0..=horizon));
    let mut on_machine = vec![(Vec::new(), Vec::new()); machines];
    for job in &starts {
        let mut route = Vec::from_iter(0..machines);
        rng.shuffle(&mut route);
        for (step, &start) in job.iter().enumerate() {
            let length = rng.i64(1..100);
            model.add((start + length).le(job.get(step + 1).unwrap_or(&end)));
            on_machine[route[step]].0.push(start);
            on_machine[route[step]].1.push(length);
        }
    }
    on_machine.into_iter().for_each(|(starts, lengths)| model.add(disjunctive(starts, lengths)));
    model.minimize(end);
    (model, starts.concat())
}
