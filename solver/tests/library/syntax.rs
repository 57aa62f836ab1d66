//! What a Rust user would type compiles, and means what it says.

use microcp::model::{Condition, Constraint, Expr, Flatten, Model, Var};
use microcp::search::{Decision, Options, Solver, decide, label};

/// Checks a constraint on three variables in `0..=top` against a predicate.
#[track_caller]
fn means<C: Into<Constraint>>(
    top: i64,
    build: impl Fn([Var; 3]) -> C,
    holds: fn([i64; 3]) -> bool,
) {
    let mut model = Model::new();
    let x = [(); 3].map(|()| model.int_var(0..=top));
    model.add(build(x));
    let mut found = Vec::new();
    Solver::new(model).unwrap().solve(&label(x), &Options::new(), |s| found.push(x.map(|x| s[x])));
    let all =
        (0..=top).flat_map(|a| (0..=top).flat_map(move |b| (0..=top).map(move |c| [a, b, c])));
    assert_eq!(found, Vec::from_iter(all.filter(|&values| holds(values))));
}

#[test]
fn sums_and_products_of_iterators() {
    means(3, |x| x.iter().sum::<Expr>().eq(4), |[a, b, c]| a + b + c == 4);
    means(
        3,
        |x| x.into_iter().map(|x| x.gt(1)).sum::<Expr>().eq(1),
        |v| v.iter().filter(|&&a| a > 1).count() == 1,
    );
    means(3, |x| x.iter().product::<Expr>().eq(6), |[a, b, c]| a * b * c == 6);
    means(
        3,
        |x| [1, 2, 3].iter().zip(&x).map(|(w, x)| w * x).sum::<Expr>().le(4),
        |[a, b, c]| a + 2 * b + 3 * c <= 4,
    );
}

#[test]
fn assignments() {
    let build = |[x, y, z]: [Var; 3]| {
        let mut total = Expr::default();
        total += x;
        total += &y;
        total *= 3;
        total -= z.eq(1);
        total /= 2;
        total %= 4;
        total.eq(z)
    };
    means(3, build, |[a, b, c]| ((a + b) * 3 - i64::from(c == 1)) / 2 % 4 == c);
    let build = |[p, q, r]: [Var; 3]| {
        let mut condition = Condition::from(false);
        condition |= p;
        condition ^= q;
        condition &= !r;
        condition
    };
    means(1, build, |[p, q, r]| p != q && r == 0);
}

#[test]
fn references() {
    let build = |[x, y, z]: [Var; 3]| {
        let (total, is_big, weight) = (&(x + y), &z.gt(1), &2);
        (total * total - weight * total + -total + is_big).le(total) & (is_big | !is_big)
    };
    means(3, build, |[a, b, c]| (a + b) * (a + b) - 3 * (a + b) + i64::from(c > 1) <= a + b);
}

#[test]
fn boolean_variables() {
    means(1, |[p, q, r]| p | q | r, |[p, q, r]| p + q + r > 0);
    means(1, |[p, q, r]| (p & !q) ^ r, |[p, q, r]| (p > q) != (r == 1));
    means(1, |[p, q, r]| p.implies(q) & r.iff(p | q), |[p, q, r]| p <= q && r == q);
    means(2, |[p, ..]| p, |[p, ..]| p != 0);
}

#[test]
#[cfg(not(feature = "any-integer"))]
fn a_bare_number_is_an_i64() {
    means(3, |[x, ..]| (x * 5_000_000_000).le(1 << 33), |[a, ..]| a < 2);
}

#[test]
#[cfg(feature = "any-integer")]
fn integers_of_any_type() {
    let build = |x: [Var; 3]| (x[0] * 2u8 + x.len() - 1i32).le(x[1] + 7u64 / 2 - 1i128);
    means(3, build, |[a, b, _]| 2 * a <= b);
    let mut model = Model::new();
    let x = model.int_var(0..=1);
    model.add((x + u64::MAX).ge(u64::MAX - 1));
    assert!(Solver::new(model).unwrap_err().reason().contains("too large"));
}

#[test]
fn a_decision_for_at_least() {
    let mut model = Model::new();
    let x = model.int_var(0..=3);
    let highest =
        decide(move |solver| (!solver.is_fixed(x)).then(|| Decision::at_least(x, solver.max(x))));
    let mut found = Vec::new();
    Solver::new(model).unwrap().solve(&highest, &Options::new(), |s| found.push(s[x]));
    assert_eq!(found, [3, 2, 1, 0]);
}

#[test]
fn a_neighbourhood_that_owns_its_generator() {
    let mut model = Model::new();
    let x = model.int_vars(3, 0..=3);
    model.maximize(x.iter().sum::<Expr>());
    let (vars, mut turns) = (x.clone(), (0..3).cycle());
    let options = Options::new().neighbourhoods(9, 10, move |_, best| {
        let free = turns.next().map(|turn| vars[turn]);
        vars.iter().filter(|&&x| Some(x) != free).map(|&x| Decision::equal(x, best[x])).collect()
    });
    let summary = Solver::new(model).unwrap().solve(&label(&x), &options, |_| {});
    assert_eq!(summary.solution.unwrap().values(&x), [3, 3, 3]);
}

#[test]
fn a_guarded_division_loses_zero_unless_it_is_relational() {
    for (flatten, least) in [(Flatten::default(), 1), (Flatten::default().relational(), 0)] {
        let mut model = Model::new();
        let y = model.int_var(0..=9);
        model.add(y.ne(0).implies((6 / y).ge(1)));
        let (mut solver, mut found) =
            (Solver::new(model.apply(flatten).unwrap()).unwrap(), Vec::new());
        solver.solve(&label([y]), &Options::new(), |s| found.push(s[y]));
        assert_eq!(found, Vec::from_iter(least..=6));
    }
}
