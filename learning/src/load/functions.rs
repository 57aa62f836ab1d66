//! Arithmetic, extrema and `element`.

use std::collections::BTreeMap;

use microcp::kernel::{Fail, Outcome, Priority};
use microcp::model::flat::Function;
use microcp::propagators::Relation;

use super::Encoder;
use super::shared::share;
use crate::domains::{IntVar, Predicate, Side};
use crate::propagators::on_bounds::{Array, Elements, Lookup};
use crate::propagators::{Candidate, Least, Power, Times};

const ALWAYS: Predicate = Predicate::TRUE;

impl Encoder {
    pub(super) fn function(
        &mut self,
        function: Function,
        operands: &[IntVar],
        z: IntVar,
        is_encoded: bool,
    ) -> Outcome {
        match (function, operands) {
            (Function::Times, &[x, y]) => self.times(x, y, z),
            (Function::Divide, &[x, y]) => self.divide(x, y, Some(z), None),
            (Function::Modulo, &[x, y]) => self.divide(x, y, None, Some(z)),
            (Function::Power, &[x, y]) => self.power(x, y, z),
            (Function::Absolute, &[x]) => self.absolute(x, z),
            (Function::Minimum, _) => self.minimum(operands.to_vec(), z),
            (Function::Maximum, _) => self.minimum(operands.iter().map(|&x| -x).collect(), -z),
            (Function::Element, [array @ .., index]) => self.element(array, *index, z, is_encoded),
            _ => unreachable!("{function:?} with {} operands", operands.len()),
        }
    }

    fn minimum(&mut self, mut vars: Vec<IntVar>, result: IntVar) -> Outcome {
        let ((min, max), parameters) = (self.bounds(result), self.engine.parameters.clone());
        let is_narrow = |min: i64, max: i64| max.abs_diff(min) <= parameters.minimum_clauses;
        // A long one is the minimum of shorter ones, so that a change wakes few.
        while vars.len() > parameters.minimum_width && !is_narrow(min, max) {
            let parts = vars.chunks(parameters.minimum_width).map(|part| {
                let least = |(a, b): (i64, i64), (c, d): (i64, i64)| (a.min(c), b.min(d));
                let (min, max) =
                    part.iter().map(|&x| self.bounds(x)).fold((i64::MAX, i64::MAX), least);
                let least = self.engine.int_var(min, max);
                self.minimum(part.to_vec(), least).map(|()| least)
            });
            vars = parts.collect::<Result<_, _>>()?;
        }
        vars.iter().try_for_each(|&x| self.less_equal(ALWAYS, result, x))?;
        let (min, max) = self.bounds(result);
        vars.retain(|&x| self.bounds(x).0 <= max);
        vars.dedup();
        match vars[..] {
            [] => Err(Fail),
            [x] => self.equal(ALWAYS, x, result),
            _ if is_narrow(min, max) => (min..=max).try_for_each(|bound| {
                self.clause(vars.iter().map(|x| x.at_most(bound)).chain([!result.at_most(bound)]))
            }),
            _ => {
                let candidates = vars.into_iter().map(|value| Candidate { value, chosen: ALWAYS });
                Least::post(&mut self.engine, result, candidates.collect());
                Ok(())
            }
        }
    }

    fn absolute(&mut self, x: IntVar, z: IntVar) -> Outcome {
        self.clause([z.at_least(0)])?;
        self.less_equal(ALWAYS, x, z)?;
        self.less_equal(ALWAYS, -x, z)?;
        self.less_equal(x.at_least(0), z, x)?;
        self.less_equal(x.at_most(0), z, -x)?;
        let (min, max) = self.bounds(x);
        self.clause([z.at_most(max.max(-min))])
    }

    fn magnitude(&mut self, x: IntVar) -> Result<IntVar, Fail> {
        match self.bounds(x) {
            (0.., _) => Ok(x),
            (_, ..=0) => Ok(-x),
            (min, max) => {
                let magnitude = self.engine.int_var(0, max.max(-min));
                self.absolute(x, magnitude).map(|()| magnitude)
            }
        }
    }

    fn times(&mut self, x: IntVar, y: IntVar, z: IntVar) -> Outcome {
        if x == y {
            return self.power(x, IntVar::constant(2), z);
        }
        let width = |x| self.bounds(x).1 - self.bounds(x).0;
        let (x, y) = if width(x) <= width(y) { (x, y) } else { (y, x) };
        let (min, max) = self.bounds(x);
        // A factor with two values picks one of two linear equations.
        for value in (min..=max).take_while(|_| max - min <= 1) {
            let equal = self.equals(x, value);
            self.linear(equal, &[(value, y), (-1, z)], Relation::Equal, 0)?;
        }
        match (min, max, self.bounds(y)) {
            _ if min == max => Ok(()),
            (0, 1, (0.., _)) => {
                self.clause([z.at_least(0)]).and_then(|()| self.less_equal(ALWAYS, z, y))
            }
            _ => {
                let _ = self.engine.post(Priority::HIGH, both_sides([x, y, z]), Times([x, y, z]));
                Ok(())
            }
        }
    }

    fn power(&mut self, x: IntVar, y: IntVar, z: IntVar) -> Outcome {
        let is_even = self.value(y).is_some_and(|exponent| exponent % 2 == 0);
        let x = if is_even { self.magnitude(x)? } else { x };
        let _ = self.engine.post(Priority::HIGH, both_sides([x, y, z]), Power([x, y, z]));
        Ok(())
    }

    /// `x = quotient · y + remainder`, where the remainder has the sign of `x` and is smaller than `y`.
    fn divide(
        &mut self,
        x: IntVar,
        y: IntVar,
        quotient: Option<IntVar>,
        remainder: Option<IntVar>,
    ) -> Outcome {
        let ((min, max), divisor) = (self.bounds(x), self.magnitude(y)?);
        let (low, high, far) = (min.min(0), max.max(0), max.max(-min));
        let quotient = quotient.unwrap_or_else(|| self.engine.int_var(-far, far));
        let remainder = remainder.unwrap_or_else(|| self.engine.int_var(low, high));
        self.clause([divisor.at_least(1)])?;
        self.confine(quotient, -far, far)?;
        self.clause([x.at_most(-1), remainder.at_least(0)])?;
        self.clause([x.at_least(1), remainder.at_most(0)])?;
        self.less_equal(ALWAYS, remainder + 1, divisor)?;
        self.less_equal(ALWAYS, -remainder + 1, divisor)?;
        let whole = match self.value(y) {
            Some(y) => (y, quotient),
            None => {
                let product = self.engine.int_var(low, high);
                self.times(quotient, y, product)?;
                (1, product)
            }
        };
        self.linear(ALWAYS, &[whole, (1, remainder), (-1, x)], Relation::Equal, 0)
    }

    fn element(
        &mut self,
        array: &[IntVar],
        index: IntVar,
        result: IntVar,
        is_encoded: bool,
    ) -> Outcome {
        self.confine(index, 0, array.len() as i64 - 1)?;
        if !is_encoded || self.size(index) > self.engine.parameters.element_entries {
            match array.iter().map(|&x| self.value(x)).collect() {
                None => {
                    self.subscripts.entry(array.to_vec()).or_default().push((index, result));
                    return Ok(());
                }
                Some(entries) if !is_encoded => {
                    Lookup::post(&mut self.engine, share(Array::new(entries)), index, result);
                    return Ok(());
                }
                Some(_) => {}
            }
        }
        let places = self.values(index);
        let candidate =
            |at: i64| Candidate { value: array[at as usize], chosen: self.equals(index, at) };
        let candidates: Vec<_> = places.into_iter().map(candidate).collect();
        if candidates.iter().all(|each| self.value(each.value).is_some()) {
            return self.lookup(&candidates, result);
        }
        for &Candidate { value, chosen } in &candidates {
            if self.is_small(result)
                && candidates.len() <= self.engine.parameters.element_entries_by_value
            {
                self.equal(chosen, value, result)?;
            } else {
                self.less_equal(chosen, value, result)?;
                self.less_equal(chosen, result, value)?;
            }
        }
        let mirrored = candidates.iter().map(|&each| Candidate { value: -each.value, ..each });
        Least::post(&mut self.engine, -result, mirrored.collect());
        Least::post(&mut self.engine, result, candidates);
        Ok(())
    }

    /// Posts the `element` constraints that were put aside, those on one array together.
    pub(super) fn post_subscripts(&mut self) {
        for (array, subscripts) in std::mem::take(&mut self.subscripts) {
            Elements::post(&mut self.engine, array, subscripts);
        }
    }

    /// `element` on constants: each value of the result is the disjunction of its indices.
    fn lookup(&mut self, candidates: &[Candidate], result: IntVar) -> Outcome {
        let mut indices = BTreeMap::<_, Vec<_>>::new();
        candidates.iter().for_each(|each| {
            indices.entry(self.bounds(each.value).0).or_default().push(each.chosen)
        });
        let ranges: Vec<_> = indices.keys().map(|&value| (value, value)).collect();
        self.member(ALWAYS, result, &ranges)?;
        for (value, chosen) in indices {
            if let [only] = chosen[..] {
                self.define_equality(result, value, only)?;
                continue;
            }
            let equal = self.equals(result, value);
            chosen.iter().try_for_each(|&each| self.clause([!each, equal]))?;
            self.clause(chosen.into_iter().chain([!equal]))?;
        }
        Ok(())
    }
}

pub(super) fn both_sides(vars: impl IntoIterator<Item = IntVar>) -> impl Iterator<Item = Side> {
    vars.into_iter().flat_map(|x| [x.side, -x.side])
}
