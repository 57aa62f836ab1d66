use microcp::fd::{BoolVar, IntVar, MAX_VALUE, MIN_VALUE};
use microcp::kernel::{Engine, Outcome};
use microcp::propagators as post;

use crate::driver::{Claim, Strength::Domain, boolean, check, truth};

type Compare = fn(&i128, &i128) -> bool;
type Post = fn(&mut Engine, IntVar, IntVar, i64) -> Outcome;
type PostIf = fn(&mut Engine, BoolVar, IntVar, IntVar, i64) -> Outcome;

/// Checks the plain, the half-reified and the reified form.
fn check_forms(compare: Compare, plain: Post, implied: PostIf, opposite: PostIf) {
    check(|draw| {
        let (pool, c) = (draw.values(), draw.constant());
        let form = draw.below(3);
        let holds = move |v: &[i64]| compare(&v[0].into(), &(i128::from(v[1]) + i128::from(c)));
        draw.show("form and c", (form, c));
        match form {
            0 => Claim::new(vec![pool; 2], Domain, holds, move |cp, x| plain(cp, x[0], x[1], c)),
            1 => Claim::implied(vec![pool; 2], Domain, holds, move |cp, b, x| {
                implied(cp, b, x[0], x[1], c)
            }),
            _ => Claim::new(
                [pool.clone(), pool, boolean()],
                Domain,
                move |v| holds(v) == (v[2] == 1),
                move |cp, x| {
                    implied(cp, truth(x[2]), x[0], x[1], c)?;
                    opposite(cp, !truth(x[2]), x[0], x[1], c)
                },
            ),
        }
    });
}

#[test]
fn less_equal() {
    let greater_if: PostIf = |cp, b, x, y, c| post::less_equal_if(cp, b, y, x, !c);
    check_forms(i128::le, post::less_equal, post::less_equal_if, greater_if);
}

#[test]
fn equal() {
    check_forms(i128::eq, post::equal, post::equal_if, post::not_equal_if);
}

#[test]
fn not_equal() {
    check_forms(i128::ne, post::not_equal, post::not_equal_if, post::equal_if);
}

/// Too large for brute force: `x = scale · y`, where `y` has a long stretch between two short ones.
#[test]
fn a_long_stretch_of_a_scaled_view_keeps_its_gaps_to_itself() {
    for scale in [3, -3] {
        let cp = &mut Engine::new();
        let [x, y] = [(); 2].map(|()| IntVar::new(cp, -1_000_000..=1_000_000).unwrap());
        y.restrict(cp, [(0, 1), (10, 10_010), (20_000, 20_001)]).unwrap();
        let view = y.scaled(cp, scale);
        cp.enforce(|cp| post::equal(cp, x, view, 0)).unwrap();
        assert_eq!((x.size(cp), y.size(cp)), (30_005, 10_005));
        cp.enforce(|cp| x.scaled(cp, scale / 3).set_bounds(cp, 299, 304)).unwrap();
        let mut left = [100 * scale, 101 * scale];
        left.sort_unstable();
        assert!(x.values(cp).eq(left));
    }
}

#[test]
fn an_equation_within_one_domain_sees_its_holes() {
    let cp = &mut Engine::new();
    let (x, condition) = (IntVar::new(cp, 0..=10).unwrap(), BoolVar::new(cp));
    let (step, mirror) = (IntVar::from(x.at_least(5)).scaled(cp, 10), -x);
    cp.enforce(|cp| post::equal_if(cp, condition, x, mirror, 6)).unwrap();
    assert_eq!(condition.value(cp), None);
    cp.enforce(|cp| post::equal(cp, x, step, 0)).unwrap();
    assert!(x.values(cp).eq([0, 10]) && condition.is_false(cp));
}

#[test]
fn offsets_as_wide_as_the_range() {
    let forms: [(Compare, Post); 3] =
        [(i128::le, post::less_equal), (i128::eq, post::equal), (i128::ne, post::not_equal)];
    for (compare, post) in forms {
        for (x, y) in [(MIN_VALUE, MAX_VALUE), (MAX_VALUE, MIN_VALUE)] {
            for c in (-2..=2).map(|step| x - y + step).chain([i64::MIN, i64::MAX]) {
                let outcome = Engine::new()
                    .enforce(|cp| post(cp, IntVar::constant(x), IntVar::constant(y), c));
                let expected = compare(&x.into(), &(i128::from(y) + i128::from(c)));
                assert_eq!(outcome.is_ok(), expected, "{x} against {y} + {c}");
            }
        }
    }
}
