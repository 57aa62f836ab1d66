//! Values and holes, in terms of bounds.
//!
//! `x = v` is a 0/1 variable, made when a constraint first asks for it, and tied to the bounds of
//! `x` by three clauses. One of them, `x < v ∨ x > v ∨ x = v`, moves a bound that lands on a hole.

use std::sync::Arc;

use microcp::kernel::{Fail, Outcome};
use microcp::model::Tuples;
use rustc_hash::FxHashMap;

use super::Sum;
use super::groups::Groups;
use crate::domains::{IntVar, Predicate, Side, Truth};
use crate::engine::Engine;
use crate::propagators::on_bounds::Rows;

/// An engine, and the variables that were made in it to stand for something.
pub(crate) struct Encoder {
    pub(crate) engine: Engine,
    /// Keyed by the predicate `x ≥ v`, where `x` is not negated.
    equalities: FxHashMap<Predicate, Predicate>,
    indicators: FxHashMap<Predicate, IntVar>,
    /// For variables with holes, the ranges of values that they began with.
    ranges: FxHashMap<Side, Vec<(i64, i64)>>,
    /// Which of two tasks, each a start and a duration, goes first. Resources that share them share this.
    pub(super) orders: FxHashMap<(Activity, Activity), Predicate>,
    /// The sums that always hold, each with whether it is an equation, for the LP.
    pub(crate) sums: Vec<(Sum, bool)>,
    pub(crate) groups: Groups,
    /// The tables that are propagated on bounds.
    pub(super) tables: Vec<(Tuples, Arc<Rows>)>,
    /// Arrays of variables, each with the indices and results that are still to be posted on it together.
    pub(super) subscripts: FxHashMap<Vec<IntVar>, Vec<(IntVar, IntVar)>>,
    /// The bytes that are left for what cannot be estimated before: tables, and the machines within resources.
    pub(super) spare: u64,
}

type Activity = (IntVar, IntVar);

/// `x = value` as a statement about a plain variable.
fn key(x: IntVar, value: i64) -> Predicate {
    if x.side.is_negated() { x.at_most(value) } else { x.at_least(value) }
}

impl Encoder {
    pub(crate) fn new(engine: Engine) -> Encoder {
        let (equalities, indicators, ranges, orders, sums, groups, tables, subscripts) =
            Default::default();
        let spare = engine.parameters.encoding_mib << 20;
        Encoder {
            engine,
            equalities,
            indicators,
            ranges,
            orders,
            sums,
            groups,
            tables,
            subscripts,
            spare,
        }
    }

    /// Each `x = v` that has a variable, after its `x ≥ v`.
    pub(crate) fn equalities(&self) -> impl Iterator<Item = (Predicate, Predicate)> {
        self.equalities.iter().map(|(&from, &equal)| (from, equal))
    }

    pub(crate) fn bounds(&self, x: IntVar) -> (i64, i64) {
        let domains = self.engine.domains();
        (domains.min(x), domains.max(x))
    }

    pub(crate) fn value(&self, x: IntVar) -> Option<i64> {
        let (min, max) = self.bounds(x);
        (min == max).then_some(min)
    }

    pub(crate) fn truth(&self, predicate: Predicate) -> Truth {
        self.engine.domains().truth(predicate)
    }

    /// Ends loading, as a failure would, once the stop is requested.
    pub(super) fn heed_stop(&self) -> Outcome {
        if self.engine.store().alarm.stop.is_requested() { Err(Fail) } else { Ok(()) }
    }

    pub(crate) fn boolean(&mut self) -> Predicate {
        self.engine.int_var(0, 1).at_least(1)
    }

    pub(crate) fn clause(&mut self, predicates: impl IntoIterator<Item = Predicate>) -> Outcome {
        self.engine.clause(predicates)
    }

    pub(crate) fn equivalent(&mut self, a: Predicate, b: Predicate) -> Outcome {
        self.clause([!a, b])?;
        self.clause([a, !b])
    }

    pub(crate) fn confine(&mut self, x: IntVar, min: i64, max: i64) -> Outcome {
        self.clause([x.at_least(min)])?;
        self.clause([x.at_most(max)])
    }

    /// The ranges of values that `x` may still take, rising, but for single values that were removed later.
    fn ranges(&self, x: IntVar) -> Vec<(i64, i64)> {
        let (min, max) = self.bounds(x);
        let Some(plain) = self.ranges.get(&Side::of(x.side.variable())) else {
            return vec![(min, max)];
        };
        let seen = |&(low, high): &(i64, i64)| {
            if x.side.is_negated() { (-high, -low) } else { (low, high) }
        };
        let clipped =
            |(low, high): (i64, i64)| ((low + x.offset).max(min), (high + x.offset).min(max));
        let mut ranges: Vec<_> =
            plain.iter().map(seen).map(clipped).filter(|it| it.0 <= it.1).collect();
        ranges.sort_unstable();
        ranges
    }

    /// No fewer than the values of `x`.
    pub(crate) fn size(&self, x: IntVar) -> u64 {
        let size = |(low, high): (i64, i64)| high.abs_diff(low) + 1;
        match self.ranges.contains_key(&Side::of(x.side.variable())) {
            true => self.ranges(x).into_iter().map(size).sum(),
            false => size(self.bounds(x)),
        }
    }

    pub(crate) fn values(&self, x: IntVar) -> Vec<i64> {
        let all = self.ranges(x).into_iter().flat_map(|(low, high)| low..=high);
        all.filter(|&value| self.can_equal(x, value)).collect()
    }

    pub(crate) fn can_equal(&self, x: IntVar, value: i64) -> bool {
        self.known_equality(x, value).is_none_or(|equal| self.truth(equal) != Truth::False)
    }

    /// `x = value`, if that can be said without a new variable. Below the root, the answer holds until backtracking.
    pub(crate) fn known_equality(&self, x: IntVar, value: i64) -> Option<Predicate> {
        let (min, max) = self.bounds(x);
        if value < min || max < value {
            return Some(Predicate::FALSE);
        }
        let key = key(x, value);
        let is_hole = |ranges: &Vec<(i64, i64)>| {
            ranges
                .get(ranges.partition_point(|range| range.1 < key.bound))
                .is_none_or(|range| range.0 > key.bound)
        };
        match self.equalities.get(&key) {
            Some(&equal) => Some(equal),
            None if self.ranges.get(&key.side).is_some_and(is_hole) => Some(Predicate::FALSE),
            None if value == min => Some(x.at_most(min)),
            None if value == max => Some(x.at_least(max)),
            None => None,
        }
    }

    /// `x = value`
    pub(crate) fn equals(&mut self, x: IntVar, value: i64) -> Predicate {
        self.known_equality(x, value).unwrap_or_else(|| {
            let equal = self.boolean();
            self.define_equality(x, value, equal).expect("a new variable breaks no clause");
            equal
        })
    }

    /// `equal ⇔ x = value`. Where it is the first to mean that, it saves a variable.
    pub(crate) fn define_equality(&mut self, x: IntVar, value: i64, equal: Predicate) -> Outcome {
        if let Some(known) = self.known_equality(x, value) {
            return self.equivalent(equal, known);
        }
        self.equalities.insert(key(x, value), equal);
        let (from, up_to) = (x.at_least(value), x.at_most(value));
        self.clause([!equal, from])?;
        self.clause([!equal, up_to])?;
        self.clause([equal, !from, !up_to])
    }

    /// A variable that is 1 if the predicate holds, and else 0.
    pub(crate) fn indicator(&mut self, predicate: Predicate) -> IntVar {
        if predicate.side.is_negated() {
            return -self.indicator(!predicate) + 1;
        }
        let (min, max) = self.bounds(predicate.side.into());
        match self.truth(predicate) {
            Truth::True => return IntVar::constant(1),
            Truth::False => return IntVar::constant(0),
            Truth::Open if min + 1 == max => return IntVar::from(predicate.side) - min,
            Truth::Open => {}
        }
        self.indicators.get(&predicate).copied().unwrap_or_else(|| {
            let indicator = self.engine.int_var(0, 1);
            self.equivalent(predicate, indicator.at_least(1))
                .expect("a new variable breaks no clause");
            self.indicators.insert(predicate, indicator);
            indicator
        })
    }

    /// `condition ⇒ x` lies in one of the ranges, which are sorted by their starts.
    pub(crate) fn member(
        &mut self,
        condition: Predicate,
        x: IntVar,
        ranges: &[(i64, i64)],
    ) -> Outcome {
        let (min, max) = self.bounds(x);
        let mut merged: Vec<(i64, i64)> = Vec::new();
        for (low, high) in ranges.iter().map(|&(low, high)| (low.max(min), high.min(max))) {
            match merged.last_mut() {
                _ if low > high => {}
                Some(last) if low <= last.1 + 1 => last.1 = last.1.max(high),
                _ => merged.push((low, high)),
            }
        }
        let (Some(first), Some(last)) = (merged.first(), merged.last()) else {
            return self.clause([!condition]);
        };
        self.clause([!condition, x.at_least(first.0)])?;
        self.clause([!condition, x.at_most(last.1)])?;
        let (is_certain, is_small) = (self.truth(condition) == Truth::True, self.is_small(x));
        for pair in merged.windows(2) {
            let (below, above) = (pair[0].1, pair[1].0);
            self.clause([!condition, x.at_most(below), x.at_least(above)])?;
            for hole in (below + 1..above).take_while(|_| is_small && above - below < 1 << 10) {
                let equal = if is_certain {
                    self.equalities.get(&key(x, hole)).copied()
                } else {
                    Some(self.equals(x, hole))
                };
                self.clause([!condition, !equal.unwrap_or(Predicate::FALSE)])?;
            }
        }
        if is_certain && merged.len() > 1 {
            let plain = |value| key(x, value).bound;
            let mut ranges: Vec<_> = merged
                .iter()
                .map(|&(a, b)| (plain(a).min(plain(b)), plain(a).max(plain(b))))
                .collect();
            ranges.sort_unstable();
            self.ranges.entry(Side::of(x.side.variable())).or_insert(ranges);
        }
        Ok(())
    }

    /// Whether a clause for each value is a fair price for reasoning on values.
    pub(crate) fn is_small(&self, x: IntVar) -> bool {
        self.size(x) <= self.engine.parameters.small_domain
    }

    /// At most one of the predicates holds.
    pub(crate) fn at_most_one(&mut self, mut predicates: Vec<Predicate>) -> Outcome {
        predicates.retain(|&predicate| self.truth(predicate) != Truth::False);
        let mut sorted = predicates.clone();
        sorted.sort_unstable();
        let is_plain =
            sorted.windows(2).all(|pair| pair[0].side.variable() != pair[1].side.variable())
                && sorted.iter().all(|&predicate| self.truth(predicate) == Truth::Open);
        if is_plain && predicates.len() > 3 {
            self.engine.exclusive(&predicates);
        } else if is_plain || predicates.len() <= 3 {
            for (count, &a) in predicates.iter().enumerate() {
                predicates[..count].iter().try_for_each(|&b| self.clause([!a, !b]))?;
            }
        } else {
            let terms: Vec<_> =
                predicates.into_iter().map(|each| (1, self.indicator(each))).collect();
            self.at_most(Predicate::TRUE, &terms, 1)?;
        }
        Ok(())
    }
}
