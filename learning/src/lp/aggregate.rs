//! From the simplex method's multipliers, which may be wrong, to inferences, which may not.
//!
//! Any sum of rows, with no negative multiple of an inequality, is a valid linear constraint. So we
//! round the multipliers to integers, add up exactly, and propagate the result like any other sum.
//! Its reasons are bounds, and conflict analysis needs to know nothing of linear programs.

use microcp::kernel::Outcome;

use super::program::{Column, Row};
use crate::domains::{Domains, Predicate, narrow};

/// `Σ coefficient · column ≤ limit`
pub(super) struct AggregatedRow {
    coefficients: Vec<i128>,
    limit: i128,
}

impl AggregatedRow {
    /// The multipliers are scaled as far as 128 bits allow, so that rounding loses little whatever the size of the rows.
    pub(super) fn sum<'a>(
        columns: usize,
        rows: impl Iterator<Item = (f64, &'a Row)> + Clone,
    ) -> AggregatedRow {
        let reach: f64 = rows.clone().map(|(multiplier, row)| multiplier.abs() * row.reach).sum();
        let mut sum = AggregatedRow { coefficients: vec![0; columns], limit: 0 };
        let scale = 2f64.powi(120) / reach;
        for (multiplier, row) in rows.filter(|_| scale.is_normal()) {
            let multiplier = (multiplier * scale) as i128;
            if multiplier > 0 || multiplier < 0 && row.is_equation {
                row.terms.iter().for_each(|&(column, a)| {
                    sum.coefficients[column] += multiplier * i128::from(a)
                });
                sum.limit += multiplier * row.limit;
            }
        }
        sum
    }

    pub(super) fn propagate(&self, columns: &[Column], domains: &mut Domains) -> Outcome {
        let terms = || {
            self.coefficients
                .iter()
                .copied()
                .zip(columns.iter().copied())
                .filter(|term| term.0 != 0)
        };
        // The bounds that have risen since the root, each with what it adds to the sum.
        let (mut slack, mut risen) = (self.limit, Vec::new());
        for (a, column) in terms() {
            let (now, root) = (
                column.bounds(|side| domains.lower(side)),
                column.bounds(|side| domains.root_lower(side)),
            );
            let (bound, first, predicate) = if a > 0 {
                (now.0, root.0, column.at_least(now.0))
            } else {
                (now.1, root.1, !column.at_least(now.1 + 1))
            };
            slack -= a * i128::from(bound);
            risen.extend((bound != first).then(|| (a * i128::from(bound - first), predicate)));
        }
        domains.work += (columns.len() + 6 * risen.len()) as u64;

        // The lightest leave the reason: as many as a conflict can spare, or else those that are mere rounding.
        risen.sort_unstable();
        let mut spare = if slack < 0 { -slack - 1 } else { slack / 64 };
        let dropped = risen.iter().take_while(|&&(weight, _)| {
            spare -= weight;
            spare >= 0
        });
        let (count, weight) =
            dropped.fold((0, 0), |(count, total), each| (count + 1, total + each.0));
        let reason = domains.state(risen[count..].iter().map(|each| each.1));
        if slack < 0 {
            return domains.fail(Predicate::FALSE, reason);
        }
        let mut inferred = Vec::new();
        for (a, column) in terms() {
            let (min, max) = column.bounds(|side| domains.lower(side));
            if a.abs() * i128::from(max - min) > slack + weight {
                let room = narrow((slack + weight) / a.abs());
                inferred.push(if a > 0 {
                    !column.at_least(min + room + 1)
                } else {
                    column.at_least(max - room)
                });
            }
        }
        inferred.into_iter().try_for_each(|predicate| domains.raise(predicate, reason))
    }
}
