//! What one row implies, by its bounds.

use microcp::kernel::{Fail, Outcome};
use microcp::model::flat::Function;

use super::domains::Domains;
use super::row::{Row, Sum};
use super::terms::{Affine, Lit, Test, Truth};

impl Row {
    pub(super) fn propagate(&self, domains: &mut Domains) -> Outcome {
        // The condition, if it is still open.
        let condition = match self.condition().map(|lit| (lit, domains.value(lit))) {
            Some((_, Some(false))) => return Ok(()),
            Some((lit, None)) => Some(lit),
            _ => None,
        };
        match self {
            Row::Clause(literals) => {
                let mut possible =
                    literals.iter().filter(|&&lit| domains.value(lit) != Some(false));
                match (possible.next(), possible.next()) {
                    (None, _) => Err(Fail),
                    (Some(&last), None) => domains.assign(last),
                    _ => Ok(()),
                }
            }
            Row::Sum(sum) => sum.propagate(condition, domains),
            Row::Member(member) => match member.hull(domains) {
                None => refute(condition, domains),
                Some(hull) if condition.is_none() => domains.confine(member.x, hull),
                Some(_) => Ok(()),
            },
            Row::Function(function, operands) => {
                let (&result, operands) = operands.split_last().expect("a function has a result");
                propagate_function(*function, operands, result, domains)
            }
            Row::Opaque(_) | Row::Dropped => Ok(()),
        }
    }
}

/// What the condition implies cannot hold.
fn refute(condition: Option<Lit>, domains: &mut Domains) -> Outcome {
    domains.assign(!condition.ok_or(Fail)?)
}

impl Sum {
    fn propagate(&self, condition: Option<Lit>, domains: &mut Domains) -> Outcome {
        let (min, max) = domains.activity(&self.terms);
        match self.value((min, max)) {
            Some(true) => return Ok(()),
            Some(false) => return refute(condition, domains),
            None if condition.is_some() => return Ok(()),
            None => {}
        }
        let (slack, excess) = (self.limit - min, max - self.limit);
        for &term in &self.terms {
            // An earlier term on the same variable may have narrowed these, which only weakens the result.
            let (low, high) = domains.range(term);
            if self.test == Test::NotEqual {
                if high - low == max - min {
                    return domains.require(term.compared(Test::NotEqual, low + slack));
                }
                continue;
            }
            if high - low > slack {
                domains.require(term.compared(Test::AtMost, low + slack))?;
            }
            if self.test == Test::Equal && high - low > excess {
                domains.require(term.compared(Test::Above, high - excess - 1))?;
            }
        }
        Ok(())
    }
}

fn propagate_function(
    function: Function,
    operands: &[Affine],
    result: Affine,
    domains: &mut Domains,
) -> Outcome {
    let hull = |a: (i128, i128), b: (i128, i128)| (a.0.min(b.0), a.1.max(b.1));
    let (least, most) = domains.affine_range(result);
    let ranges = operands.iter().map(|&x| domains.affine_range(x));
    let (range, of_operands) = match (function, operands) {
        (Function::Minimum, _) => {
            let range = ranges.reduce(|a, b| (a.0.min(b.0), a.1.min(b.1)));
            (range, Some((Test::Above, least - 1)))
        }
        (Function::Maximum, _) => {
            let range = ranges.reduce(|a, b| (a.0.max(b.0), a.1.max(b.1)));
            (range, Some((Test::AtMost, most)))
        }
        (Function::Absolute, &[x]) => {
            let (min, max) = domains.affine_range(x);
            domains.confine(x, (-most, most))?;
            (Some((min.max(-max).max(0), max.max(-min))), None)
        }
        (Function::Times, &[x, y]) => {
            let ((a, b), (c, d)) = (domains.affine_range(x), domains.affine_range(y));
            let corners = [a * c, a * d, b * c, b * d].map(|product| (product, product));
            (corners.into_iter().reduce(hull), None)
        }
        (Function::Element, &[ref array @ .., index]) => {
            let can_be = |truth| domains.resolve_truth(truth) != Truth::Known(false);
            let possible = (0..).zip(ranges.take(array.len())).filter(|&(at, (min, max))| {
                min <= most && least <= max && can_be(index.compared(Test::Equal, at))
            });
            let hulls = possible.map(|(at, range)| ((at, at), range));
            let (places, range) =
                hulls.reduce(|a, b| (hull(a.0, b.0), hull(a.1, b.1))).ok_or(Fail)?;
            domains.confine(index, places)?;
            (Some(range), None)
        }
        _ => return Ok(()),
    };
    if let Some((test, key)) = of_operands {
        operands.iter().try_for_each(|x| domains.require(x.compared(test, key)))?;
    }
    domains.confine(result, range.ok_or(Fail)?)
}
