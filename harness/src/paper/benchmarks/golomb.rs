//! The shortest ruler with `n` marks whose distances all differ.

use anyhow::ensure;
use microcp::model::{Model, all_different};
use microcp::search::{for_all, try_all};

use super::{Statement, Verdict, are_distinct, check_shape, pairs};

pub fn state(n: usize) -> Statement {
    let longest = (n * n) as i64;
    // The least length of `gaps` gaps that all differ.
    let shortest = |gaps: usize| (gaps * (gaps + 1) / 2) as i64;

    let mut model = Model::new();
    let marks = model.int_vars(n, 0..=longest);
    model.name_all(&marks, "mark");
    model.add(marks[0].eq(0));
    for j in 1..n {
        model.add(marks[j].ge(shortest(j)));
        model.add(marks[j - 1].le(marks[j]));
    }
    let distances = model.int_vars(pairs(n).count(), 0..=longest);
    for ((i, j), distance) in pairs(n).zip(&distances) {
        model.add(distance.eq(marks[j] - marks[i]));
        model.add(distance.ge(shortest(j - i)));
    }
    if let Some(last_gap) = distances.last() {
        model.add(marks[1].le(last_gap));
    }
    model.add(all_different(&distances));
    model.minimize(marks[n - 1]);

    let decisions = marks.clone();
    let search = move || {
        for_all(marks.clone())
            .filter(|solver, &mark| !solver.is_fixed(mark))
            .run(|_, &mark| try_all(mark))
    };
    Statement::new(model, decisions, search)
}

pub fn check(n: usize, marks: &[i64]) -> Verdict {
    check_shape(marks, n, 0..=(n * n) as i64)?;
    ensure!(marks[0] == 0 && marks.is_sorted_by(|a, b| a < b), "the marks do not rise from 0");
    ensure!(are_distinct(pairs(n).map(|(i, j)| marks[j] - marks[i])), "a distance comes twice");
    Ok(Some(marks[n - 1]))
}
