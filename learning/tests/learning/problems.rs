//! Models with known answers.

use microcp::model::{Model, Var, all_different};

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
