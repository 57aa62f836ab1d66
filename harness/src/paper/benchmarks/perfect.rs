//! The perfect square: 21 squares, all of different sizes, that tile a square of side 112.

use anyhow::ensure;
use microcp::model::{Model, Var, any, sum};
use microcp::search::{for_all, try_value};

use super::{Statement, Verdict, check_shape, pairs};

const SIZE: i64 = 112;
pub const SIDES: [i64; 21] =
    [50, 42, 37, 35, 33, 29, 27, 25, 24, 19, 18, 17, 16, 15, 11, 9, 8, 7, 6, 4, 2];

pub fn state() -> Statement {
    let mut model = Model::new();
    let [x, y] = [(); 2].map(|()| SIDES.map(|side| model.int_var(1..=SIZE + 1 - side)));
    model.name_all(&x, "x");
    model.name_all(&y, "y");
    for (i, j) in pairs(SIDES.len()) {
        let before = |v: &[Var], i: usize, j: usize| (v[i] + SIDES[i]).le(v[j]);
        model.add(any([before(&x, i, j), before(&x, j, i), before(&y, i, j), before(&y, j, i)]));
    }
    for k in 1..=SIZE {
        for axis in [x, y] {
            let cut = axis.iter().zip(SIDES).map(|(v, side)| (v.le(k) & v.ge(k - side + 1)) * side);
            model.add(sum(cut).eq(SIZE));
        }
    }
    let search = move || {
        let placements =
            [x, y].into_iter().flat_map(|axis| (1..=SIZE).flat_map(move |p| axis.map(|v| (v, p))));
        for_all(placements).run(|_, &(v, p)| try_value(v, p))
    };
    Statement::new(model, [x, y].concat(), search)
}

pub fn check(values: &[i64]) -> Verdict {
    check_shape(values, 2 * SIDES.len(), 1..=SIZE)?;
    let (x, y) = values.split_at(SIDES.len());
    ensure!((0..SIDES.len()).all(|i| x[i].max(y[i]) + SIDES[i] <= SIZE + 1), "a square sticks out");
    let overlap = |v: &[i64], i: usize, j: usize| v[i] < v[j] + SIDES[j] && v[j] < v[i] + SIDES[i];
    ensure!(
        !pairs(SIDES.len()).any(|(i, j)| overlap(x, i, j) && overlap(y, i, j)),
        "two squares overlap"
    );
    Ok(None)
}
