use microcp::fd::{BoolVar, IntVar, MIN_VALUE};
use microcp::kernel::{Engine, Fail, Outcome};
use microcp::propagators::Relation::{self, Equal, GreaterEqual, LessEqual, NotEqual};
use microcp::propagators::{linear, linear_if};

use super::ends;
use crate::driver::{Claim, Draw, Strength, boolean, check, check_by_diving, truth};

#[derive(Clone, Debug)]
struct Linear {
    coefficients: Vec<i64>,
    relation: Relation,
    constant: i64,
}

impl Linear {
    /// A constraint whose constant is near a value of its sum, and the pools of its terms.
    fn draw(draw: &mut Draw, relation: Relation) -> (Linear, Vec<Vec<i64>>) {
        let (pool, shape) = (draw.values(), draw.below(4));
        let pools = draw.list(0..=if shape == 0 { 3 } else { 6 }, |draw| match shape {
            2 => boolean(),
            3 if draw.one_in(2) => boolean(),
            _ => pool.clone(),
        });
        let coefficient = |_| {
            if shape == 0 { draw.pick(&[1, -1]) } else { draw.constant() }
        };
        let mut linear =
            Linear { coefficients: pools.iter().map(coefficient).collect(), relation, constant: 0 };
        let values: Vec<_> = pools.iter().map(|pool| draw.pick(pool)).collect();
        let near = linear.sum(&values) + i128::from(draw.pick(&[0, 0, 1, -1]));
        linear.constant = near.try_into().unwrap_or_else(|_| draw.constant());
        (draw.show("constraint", linear), pools)
    }

    fn sum(&self, values: &[i64]) -> i128 {
        self.coefficients.iter().zip(values).map(|(&a, &v)| i128::from(a) * i128::from(v)).sum()
    }

    fn holds(&self, values: &[i64]) -> bool {
        let order = self.sum(values).cmp(&self.constant.into());
        match self.relation {
            Equal => order.is_eq(),
            NotEqual => order.is_ne(),
            LessEqual => order.is_le(),
            _ => order.is_ge(),
        }
    }

    fn terms(&self, x: &[IntVar]) -> Vec<(i64, IntVar)> {
        self.coefficients.iter().copied().zip(x.iter().copied()).collect()
    }

    fn post_if(&self, cp: &mut Engine, condition: BoolVar, x: &[IntVar]) -> Outcome {
        linear_if(cp, condition, &self.terms(x), self.relation, self.constant)
    }

    /// Whether the constant is within the bounds of the sum, with any one term at either bound if `each`.
    fn is_met_over_the_reals(&self, domains: &[Vec<i64>], each: bool) -> bool {
        let term = |(&a, domain): (&i64, &Vec<i64>)| {
            let (a, (min, max)) = (i128::from(a), ends(domain));
            ((a * min).min(a * max), (a * min).max(a * max))
        };
        let terms: Vec<_> = self.coefficients.iter().zip(domains).map(term).collect();
        let widest = terms.iter().filter(|_| each).map(|term| term.1 - term.0).max().unwrap_or(0);
        let (min, max): (i128, i128) =
            (terms.iter().map(|t| t.0).sum(), terms.iter().map(|t| t.1).sum());
        (min + widest..=max - widest).contains(&self.constant.into())
    }

    /// Whether the open terms move in steps with a common divisor, which only posting looks for.
    fn has_common_step(&self, domains: &[Vec<i64>]) -> bool {
        let steps = self.coefficients.iter().zip(domains).flat_map(|(&a, domain)| {
            domain.iter().map(move |value| i128::from(a) * i128::from(value - domain[0]))
        });
        steps.fold(0, gcd) > 1
    }
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

/// The claim for the plain or the half-reified form.
fn claim(draw: &mut Draw, relation: Relation, strength: Strength) -> (Linear, Claim) {
    let (constraint, pools) = Linear::draw(draw, relation);
    let (a, b) = (constraint.clone(), constraint.clone());
    let claim = match draw.one_in(2) {
        false => Claim::new(
            pools,
            strength,
            move |v| a.holds(v),
            move |cp, x| linear(cp, &b.terms(x), relation, b.constant),
        ),
        true => Claim::implied(
            pools,
            strength,
            move |v| a.holds(v),
            move |cp, condition, x| b.post_if(cp, condition, x),
        ),
    };
    (constraint, claim)
}

// For an inequality, bounds consistency is domain consistency.
#[test]
fn less_equal() {
    check(|draw| claim(draw, LessEqual, Strength::Domain).1);
}

#[test]
fn greater_equal() {
    check(|draw| claim(draw, GreaterEqual, Strength::Domain).1);
}

#[test]
fn not_equal() {
    check(|draw| claim(draw, NotEqual, Strength::Domain).1);
}

#[test]
fn equal() {
    check(|draw| {
        let (constraint, claim) = claim(draw, Equal, Strength::Checking);
        let copy = constraint.clone();
        claim
            .ensuring(move |d| match d.get(constraint.coefficients.len()).map(Vec::as_slice) {
                Some([0]) => true,
                condition => constraint.is_met_over_the_reals(d, condition != Some(&[0, 1])),
            })
            .stronger_at_posting(move |d| copy.has_common_step(d))
    });
}

#[test]
fn reified() {
    check(|draw| {
        let (relation, opposite, step, strength) = draw.pick(&[
            (LessEqual, GreaterEqual, 1, Strength::Domain),
            (Equal, NotEqual, 0, Strength::Checking),
        ]);
        let (mut yes, mut pools) = Linear::draw(draw, relation);
        yes.constant = yes.constant.min(i64::MAX - 1);
        let no = Linear { relation: opposite, constant: yes.constant + step, ..yes.clone() };
        let (a, b, n) = (yes.clone(), yes.clone(), pools.len());
        pools.push(boolean());
        Claim::new(
            pools,
            strength,
            move |v| a.holds(v) == (v[n] == 1),
            move |cp, x| {
                yes.post_if(cp, truth(x[n]), x)?;
                no.post_if(cp, !truth(x[n]), x)
            },
        )
        .stronger_at_posting(move |d| relation == Equal && b.has_common_step(d))
    });
}

/// A bound that lands in a hole moves on, and the others must follow.
#[test]
fn three_terms_with_many_holes() {
    check_by_diving(|draw| {
        let pools = draw.list(3..=3, |draw| draw.list(2..=12, |draw| draw.int(-15..=15)));
        let coefficients = draw.list(3..=3, |draw| draw.pick(&[1, -1]));
        let constant = coefficients.iter().zip(&pools).map(|(a, pool)| a * pool[0]).sum();
        let [a, b, c, d] = [(); 4].map(|()| Linear {
            coefficients: coefficients.clone(),
            relation: Equal,
            constant,
        });
        Claim::new(
            pools,
            Strength::Checking,
            move |v| a.holds(v),
            move |cp, x| b.post_if(cp, BoolVar::TRUE, x),
        )
        .ensuring(move |domains| c.is_met_over_the_reals(domains, true))
        .stronger_at_posting(move |domains| d.has_common_step(domains))
    });
}

#[test]
fn an_equation_fails_at_once_if_a_common_divisor_rules_it_out() {
    let cp = &mut Engine::new();
    let [x, y] = [(); 2].map(|()| IntVar::new(cp, 0..=1 << 40).unwrap());
    assert_eq!(linear(cp, &[(6, x), (-4, y)], Equal, 1), Err(Fail));
}

#[test]
fn a_sum_of_booleans_sleeps_until_its_slack_runs_out() {
    let cp = &mut Engine::new();
    let terms: Vec<_> = (0..100).map(|_| (1, IntVar::new(cp, 0..=1).unwrap())).collect();
    cp.enforce(|cp| linear(cp, &terms, LessEqual, 50)).unwrap();
    for (_, x) in &terms[..50] {
        assert_eq!(cp.event_counts().closures, 0);
        cp.enforce(|cp| x.fix(cp, 1)).unwrap();
    }
    assert_eq!(terms[99].1.value(cp), Some(0));
}

#[test]
#[should_panic(expected = "a linear sum must stay within 2^126")]
fn a_sum_that_could_overflow_128_bits_is_refused() {
    let cp = &mut Engine::new();
    let x = IntVar::new(cp, MIN_VALUE..=0).unwrap();
    let _ = linear(cp, &[(i64::MAX, x); 9], LessEqual, 0);
}

/// Longer than the driver's sums, so that fixed terms are set aside, and brought back by backtracking.
#[test]
fn a_long_equation_has_the_right_number_of_solutions() {
    fn count(cp: &mut Engine, x: &[IntVar]) -> usize {
        let Some((first, rest)) = x.split_first() else {
            return 1;
        };
        let below = |value| {
            cp.push();
            let found = cp.enforce(|cp| first.fix(cp, value));
            let found = found.map_or(0, |()| count(cp, rest));
            cp.pop();
            found
        };
        (1..=3).map(below).sum()
    }
    let coefficients = [3, -2, 5, 1, -7, 2, 4, -1, 6, -3];
    let sums = coefficients.iter().fold(vec![0], |sums, a| {
        let longer = |sum| (1..=3).map(move |value| sum + a * value);
        sums.into_iter().flat_map(longer).collect()
    });
    for constant in [-17, 0, 16, 41] {
        let cp = &mut Engine::new();
        let terms = coefficients.map(|a| (a, IntVar::new(cp, 1..=3).unwrap()));
        cp.enforce(|cp| linear(cp, &terms, Equal, constant)).unwrap();
        let expected = sums.iter().filter(|&&sum| sum == constant).count();
        assert_eq!(count(cp, &terms.map(|term| term.1)), expected);
    }
}

#[test]
fn long_sums_of_integers_and_literals() {
    check_by_diving(|draw| {
        let pools = draw.list(14..=40, |draw| match draw.one_in(4) {
            true => boolean(),
            false => draw.around(1, 3),
        });
        let coefficients = pools.iter().map(|_| draw.pick(&[1, 1, -1, 2, -3, 7])).collect();
        let relation = draw.pick(&[Equal, LessEqual]);
        let mut sum = Linear { coefficients, relation, constant: 0 };
        let values = Vec::from_iter(pools.iter().map(|pool| pool[0]));
        sum.constant = sum.sum(&values) as i64;
        let [stated, posted, tested, divided] = [(); 4].map(|()| sum.clone());
        Claim::new(
            pools,
            Strength::Checking,
            move |v| stated.holds(v),
            move |cp, x| posted.post_if(cp, BoolVar::TRUE, x),
        )
        .ensuring(move |d| relation != Equal || tested.is_met_over_the_reals(d, true))
        .stronger_at_posting(move |d| divided.has_common_step(d))
    });
}

#[test]
fn a_heavy_literal_does_not_hide_a_common_divisor() {
    let cp = &mut Engine::new();
    let [x, y] = [(); 2].map(|()| IntVar::new(cp, -(1 << 40)..=1 << 40).unwrap());
    let (heavy, condition) = (BoolVar::new(cp), BoolVar::new(cp));
    let terms = [(3, x), (3, y), (1 << 33, heavy.into())];
    cp.enforce(|cp| linear_if(cp, condition, &terms, Equal, 2)).unwrap();
    assert_eq!(condition.value(cp), None);
    cp.push();
    cp.enforce(|cp| heavy.set(cp, false)).unwrap();
    assert_eq!(condition.value(cp), Some(false));
}
