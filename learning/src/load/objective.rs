//! The objective as a sum of small terms, which is what cores and phases can work on.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Encoder, Sum};
use crate::domains::{IntVar, Side};

/// Cores add weights up, so a total with heavier terms stays whole.
const MOST_WEIGHT: i64 = 1 << 52;

/// `cost ≥ constant + Σ weight · side`, and the lower the cost the better.
#[derive(Clone)]
pub(crate) struct Objective {
    pub(crate) cost: IntVar,
    /// The weights are positive.
    pub(crate) terms: Vec<(i64, Side)>,
    pub(crate) constant: i128,
}

impl Objective {
    /// Starts from the cost itself, and replaces each term that is the total of one of the `sums`
    /// (each with whether it is an equation) by that sum's other terms.
    pub(super) fn new(cost: IntVar, sums: &[&(Sum, bool)], encoder: &Encoder) -> Objective {
        let span = |&(a, side): &(i64, Side)| {
            let (min, max) = encoder.bounds(side.into());
            i128::from(a) * i128::from(max - min)
        };
        // For a side, the sum that bounds it from below. One of several inequalities tells too little.
        let mut totals = FxHashMap::<Side, Vec<(usize, bool)>>::default();
        for (number, (sum, is_equation)) in sums.iter().enumerate() {
            let widest = sum.terms.iter().map(span).max().unwrap_or(0);
            for term in sum.terms.iter().filter(|term| term.0 == 1) {
                if term.1.variable() == cost.side.variable() || span(term) == widest && widest > 1 {
                    totals.entry(-term.1).or_default().push((number, false));
                    totals.entry(term.1).or_default().extend(is_equation.then_some((number, true)));
                }
            }
        }
        let mut objective = Objective { cost, terms: Vec::new(), constant: cost.offset.into() };
        let (mut pending, mut used) = (vec![(1i64, cost.side)], FxHashSet::default());
        while let Some((weight, side)) = pending.pop() {
            let found = totals.get(&side).map_or(&[][..], Vec::as_slice);
            let mut unused = found.iter().filter(|(number, _)| !used.contains(number));
            let best = unused.find(|(number, _)| sums[*number].1 || found.len() == 1);
            let expansion = best.and_then(|&(number, is_reversed)| {
                let sum =
                    if is_reversed { sums[number].0.negated() } else { sums[number].0.clone() };
                let others = sum.terms.iter().filter(|term| term.1 != -side);
                let terms: Option<Vec<_>> = others
                    .map(|&(a, side)| {
                        Some((a.checked_mul(weight).filter(|&a| a < MOST_WEIGHT)?, side))
                    })
                    .collect();
                Some((
                    number,
                    terms?,
                    i128::from(i64::try_from(sum.limit).ok()?) * i128::from(weight),
                ))
            });
            match expansion {
                Some((number, terms, constant)) => {
                    used.insert(number);
                    pending.extend(terms);
                    objective.constant -= constant;
                }
                None => objective.terms.push((weight, side)),
            }
        }
        objective.terms.reverse();
        objective
    }
}
