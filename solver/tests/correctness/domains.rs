//! Domains and their views against a `BTreeSet`.

use std::collections::BTreeSet;

use microcp::fd::{BoolVar, IntVar, MAX_VALUE, MIN_VALUE};
use microcp::kernel::{Engine, Fail, Outcome};

use crate::driver::{Draw, for_all_draws, heap_usage};

pub type Values = BTreeSet<i64>;

/// A view, and how to work out its value from that of its domain.
#[derive(Clone)]
pub struct Mirror {
    pub var: IntVar,
    steps: Vec<Step>,
}

#[derive(Clone, Copy, Debug)]
enum Step {
    Affine(i64, i64),
    Negated,
    Test(Test),
}

/// A comparison with a constant.
#[derive(Clone, Copy, Debug)]
pub enum Test {
    Equal(i64),
    NotEqual(i64),
    AtMost(i64),
    AtLeast(i64),
}

impl Test {
    pub fn draw(draw: &mut Draw, values: &Values) -> Test {
        draw.pick(&[Test::Equal, Test::NotEqual, Test::AtMost, Test::AtLeast])(near(draw, values))
    }

    pub fn holds(self, value: i64) -> bool {
        match self {
            Test::Equal(key) => value == key,
            Test::NotEqual(key) => value != key,
            Test::AtMost(key) => value <= key,
            Test::AtLeast(key) => value >= key,
        }
    }

    pub fn on(self, x: IntVar) -> BoolVar {
        match self {
            Test::Equal(key) => x.equals(key),
            Test::NotEqual(key) => !x.equals(key),
            Test::AtMost(key) => x.at_most(key),
            Test::AtLeast(key) => x.at_least(key),
        }
    }
}

impl Mirror {
    /// Up to three views of views of `x`, which has `values`.
    pub fn draw(draw: &mut Draw, cp: &Engine, x: IntVar, values: &Values) -> Mirror {
        let mut mirror = Mirror { var: x, steps: Vec::new() };
        for _ in 0..draw.pick(&[0, 0, 1, 1, 2, 3]) {
            let image = mirror.image(values);
            let step = match draw.below(6) {
                0 => Step::Affine(1, draw.constant()),
                1 => Step::Negated,
                2 => Step::Test(Test::draw(draw, &image)),
                _ => Step::Affine(draw.constant(), draw.constant()),
            };
            mirror.var = match step {
                Step::Negated => -mirror.var,
                Step::Test(test) => test.on(mirror.var).into(),
                Step::Affine(scale, offset) => {
                    let exact =
                        |&value: &i64| i128::from(scale) * i128::from(value) + i128::from(offset);
                    let reach = image.iter().map(exact).map(i128::abs).max().unwrap();
                    let Some(view) = mirror.var.affine(cp, scale, offset) else {
                        assert!(
                            reach > MAX_VALUE.into()
                                || exact(&0).abs().max(scale.unsigned_abs().into()) > 3
                                || !mirror.steps.is_empty(),
                            "{step:?} was refused"
                        );
                        continue;
                    };
                    assert!(reach <= MAX_VALUE.into(), "{step:?} leaves the range");
                    view
                }
            };
            mirror.steps.push(step);
        }
        draw.show("view", &mirror.steps);
        mirror
    }

    pub fn apply(&self, value: i64) -> i64 {
        self.steps.iter().fold(value, |value, step| match *step {
            Step::Affine(scale, offset) => scale.wrapping_mul(value).wrapping_add(offset),
            Step::Negated => -value,
            Step::Test(test) => test.holds(value).into(),
        })
    }

    pub fn image(&self, values: &Values) -> Values {
        values.iter().map(|&value| self.apply(value)).collect()
    }

    /// Narrows the view in some way, and `values` to match. It fails only if none is left.
    pub fn narrow(&self, draw: &mut Draw, cp: &mut Engine, values: &mut Values) -> Outcome {
        let (x, image) = (self.var, self.image(values));
        let (a, b) = (near(draw, &image), near(draw, &image));
        let short = a.saturating_add(draw.pick(&[0, 1, 5, 70]));
        let (kind, test) = (draw.below(16), Test::draw(draw, &image));
        draw.show("narrow", (kind, a, b, short, test));
        let (low, high) = (a.min(b), a.max(b));
        let runs = [
            (i64::MIN, low),
            (low, low.saturating_sub(3)),
            (high, high.saturating_add(70)),
            (high, high),
        ];
        let (outcome, keeps): (_, &dyn Fn(i64) -> bool) = match kind {
            0..=3 => (x.remove(cp, a), &|v| v != a),
            4..=7 => (x.remove_range(cp, a, short), &|v| v < a || short < v),
            8 => (x.remove_range(cp, a, b), &|v| v < a || b < v),
            9 => (x.set_min(cp, low), &|v| v >= low),
            10 => (x.set_max(cp, high), &|v| v <= high),
            11 => (x.set_bounds(cp, low, high), &|v| low <= v && v <= high),
            12 => (x.retain(cp, |_, v| v % 3 != a % 3), &|v| v % 3 != a % 3),
            13 => (x.restrict(cp, runs), &|v| runs.iter().any(|run| run.0 <= v && v <= run.1)),
            14 => (test.on(x).set(cp, true), &|v| test.holds(v)),
            _ => (x.fix(cp, a), &|v| v == a),
        };
        values.retain(|&value| keeps(self.apply(value)));
        assert_eq!(outcome.is_err(), values.is_empty());
        outcome
    }

    fn compare(&self, draw: &mut Draw, cp: &Engine, values: &Values) {
        let (x, image) = (self.var, self.image(values));
        let (min, max) = (*image.first().unwrap(), *image.last().unwrap());
        assert!(x.values(cp).eq(image.iter().copied()), "the values are not {image:?}");
        assert_eq!((x.min(cp), x.max(cp), x.size(cp)), (min, max, image.len() as u64));
        assert_eq!(x.value(cp), (min == max).then_some(min));
        for _ in 0..3 {
            let (value, rank) = (near(draw, &image), draw.below(image.len() + 2));
            let next = image.range(value..).next().copied();
            let run =
                next.map(|start| (start, (start..).find(|v| !image.contains(&(v + 1))).unwrap()));
            assert_eq!(x.contains(cp, value), image.contains(&value), "contains {value}");
            assert_eq!(x.next_value(cp, value), next, "the next value from {value}");
            assert_eq!(x.next_run(cp, value), run, "the next run from {value}");
            assert_eq!(
                x.nth_value(cp, rank as u64),
                image.iter().nth(rank).copied(),
                "value number {rank}"
            );
            let test = Test::draw(draw, &image);
            assert_eq!(test.on(x).value(cp), verdict(test, &image), "{test:?}");
        }
    }
}

/// The truth of a test, if all the values agree on it.
pub fn verdict(test: Test, values: &Values) -> Option<bool> {
    [false, true].into_iter().find(|&truth| values.iter().all(|&value| test.holds(value) == truth))
}

/// One of the values, a neighbour of one, or an extreme.
fn near(draw: &mut Draw, values: &Values) -> i64 {
    if draw.one_in(24) {
        return draw.pick(&[i64::MIN, i64::MAX, MIN_VALUE, MAX_VALUE, 0]);
    }
    values.iter().nth(draw.below(values.len())).unwrap() + draw.pick(&[0, 0, 0, 1, -1])
}

/// A domain that will keep its holes in one word, in several, or as intervals.
pub fn domain(draw: &mut Draw, cp: &mut Engine) -> (IntVar, Values) {
    let start = draw.pick(&[0, -3, 60, -130, MIN_VALUE, MAX_VALUE - 5000]);
    let mut runs = vec![(start, start + draw.pick(&[0, 1, 2, 5, 9, 63, 64, 200]))];
    if draw.one_in(2) {
        let end = draw.pick(&[start + 4095, start + 4096, MAX_VALUE]);
        // With one hole more than these, a list of intervals may give way to a bitset.
        let comb = (0..draw.pick(&[0, 0, 0, 63])).map(|k| start + 210 + 5 * k);
        runs.extend(comb.map(|tooth| (tooth, tooth + 2)));
        runs.push((end - draw.pick(&[0, 9, 70]), end));
    }
    let x = IntVar::new(cp, start..=runs[runs.len() - 1].1).unwrap();
    x.restrict(cp, draw.show("domain", &runs).iter().copied()).unwrap();
    (x, runs.into_iter().flat_map(|run| run.0..=run.1).collect())
}

#[test]
fn every_operation_agrees_with_a_set() {
    for_all_draws(1500, &|draw| {
        let cp = &mut Engine::new();
        let (x, mut values) = domain(draw, cp);
        let views = draw.list(2..=2, |draw| Mirror::draw(draw, cp, x, &values));
        let mut saved = Vec::new();
        for _ in 0..draw.below(24) {
            if saved.is_empty() || draw.one_in(3) {
                cp.push();
                saved.push(draw.show("push", values.clone()));
            }
            if draw.pick(&views).narrow(draw, cp, &mut values).is_err() || draw.one_in(6) {
                cp.pop();
                values = draw.show("pop", saved.pop().unwrap());
            }
            views.iter().for_each(|view| view.compare(draw, cp, &values));
        }
    });
}

#[test]
fn an_empty_range_fails() {
    let (min, max) = (1, 0);
    assert_eq!(IntVar::new(&mut Engine::new(), min..=max), Err(Fail));
}

#[test]
#[should_panic(expected = "is not within -2^60..=2^60")]
fn a_domain_beyond_the_range_is_refused() {
    let _ = IntVar::new(&mut Engine::new(), 0..=MAX_VALUE + 1);
}

#[test]
fn the_whole_range_counts_its_values() {
    let cp = &mut Engine::new();
    let x = IntVar::new(cp, MIN_VALUE..=MAX_VALUE).unwrap();
    x.remove_range(cp, -9, 0).unwrap();
    assert_eq!(x.size(cp), (1 << 61) - 9);
    assert_eq!(x.nth_value(cp, 1 << 60), Some(10));
    assert_eq!((-x).next_run(cp, 0), Some((10, MAX_VALUE)));
    assert_eq!(x.affine(cp, 1, 1), None);
}

#[test]
fn views_of_one_domain_know_it() {
    let cp = &mut Engine::new();
    let [x, y] = [(); 2].map(|()| IntVar::new(cp, 0..=9).unwrap());
    assert!(x.scaled(cp, 2).shares_domain(x.equals(3).into()));
    assert!(!x.shares_domain(y));
    assert_eq!(-(-x).offset(cp, 2).offset(cp, -2), x);
    assert_eq!(x.scaled(cp, 2).offset(cp, 1).bounds(cp), (1, 19));
}

#[test]
fn holes_cost_the_less_of_memory_by_the_hole_and_by_the_value() {
    let bytes = |holes: i64, step: i64| {
        let punch = || {
            let cp = &mut Engine::new();
            let x = IntVar::new(cp, 0..=(holes + 1) * step).unwrap();
            (1..=holes).for_each(|k| x.remove(cp, k * step).unwrap());
            assert_eq!(x.size(cp) as i64, (holes + 1) * step + 1 - holes);
        };
        heap_usage(punch).1.peak
    };
    assert!(bytes(1000, 1_000_000) < 1000 * 200);
    assert!(bytes(100_000, 2) < 100_000 * 4);
}

#[test]
fn holes_in_any_order_take_few_writes() {
    const HOLES: i64 = 30_000;
    for stride in [1, HOLES - 1, 7_919] {
        let cp = &mut Engine::new();
        let x = IntVar::new(cp, 0..=MAX_VALUE).unwrap();
        let holes = (0..HOLES).map(|k| (k * stride % HOLES + 1) << 20);
        // With a level for each, the trail can drop none of the writes.
        for (count, hole) in (0..).zip(holes.clone()) {
            cp.push();
            x.remove(cp, hole).unwrap();
            assert_eq!(x.size(cp) as i64, MAX_VALUE - count);
        }
        assert!(holes.clone().all(|hole| !x.contains(cp, hole) && x.contains(cp, hole + 1)));
        assert!(cp.peak_trail() < 60 * HOLES as usize, "{}", cp.peak_trail());
        x.remove_range(cp, 2 << 20, (HOLES - 1) << 20).unwrap();
        assert_eq!(x.size(cp) as i64, MAX_VALUE - 2 - ((HOLES - 3) << 20));
        (0..HOLES).for_each(|_| cp.pop());
        assert_eq!(x.next_run(cp, 0), Some((0, MAX_VALUE)));
    }
}

#[test]
fn many_holes_that_merge_agree_with_a_set() {
    for_all_draws(100, &|draw| {
        let cp = &mut Engine::new();
        let x = IntVar::new(cp, 0..=MAX_VALUE).unwrap();
        let mut missing = vec![Values::new()];
        for _ in 0..300 {
            if draw.one_in(10) && missing.len() > 1 {
                cp.pop();
                missing.pop();
            } else if draw.one_in(5) {
                cp.push();
                missing.push(missing[missing.len() - 1].clone());
            }
            let (low, now) = (draw.int(1..=900), missing.last_mut().unwrap());
            let high = low + draw.pick(&[0, 0, 0, 0, 1, 2, 3, 40]);
            x.remove_range(cp, low, high).unwrap();
            now.extend(low..=high);
            assert_eq!(x.size(cp), MAX_VALUE as u64 + 1 - now.len() as u64);
        }
        assert!((0..1000).all(|v| x.contains(cp, v) != missing[missing.len() - 1].contains(&v)));
    });
}
