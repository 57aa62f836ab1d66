//! Raises the bound on the cost from below (Andres et al., 2012; Gange et al., 2020).
//!
//! Assume that every term of the objective is at its least. If that fails, the search names a
//! *core*: some terms of which one must rise. Their sum becomes a new variable, whose least value
//! is one more than theirs, and takes over the weight that they have in common. The objective is
//! the same, but its bound is higher, and a nogood can now speak of the sum.

use microcp::fd::MAX_VALUE;
use microcp::kernel::Outcome;

use super::{Dive, Ending, Search};
use crate::domains::{IntVar, Predicate, Side, narrow};
use crate::load::Objective;

pub(crate) struct Cores {
    /// The objective, as rewritten so far.
    objective: Objective,
    /// Only terms this heavy are assumed, so that the first cores are worth the most.
    stratum: i64,
    /// The terms from here on wait until the older ones have no core left, which keeps cores disjoint.
    newest: usize,
    /// The number of terms when the rewritten objective was last posted.
    posted: usize,
    pub(crate) is_spent: bool,
}

impl Cores {
    pub(crate) fn new(mut objective: Objective) -> Cores {
        objective.terms.sort_by_key(|term| term.1);
        objective.terms.dedup_by(|next, first| {
            first.0 += if next.1 == first.1 { next.0 } else { 0 };
            next.1 == first.1
        });
        let (count, heaviest) =
            (objective.terms.len(), objective.terms.iter().map(|term| term.0).max());
        Cores {
            objective,
            stratum: heaviest.unwrap_or(0) / 2 + 1,
            newest: count,
            posted: count,
            is_spent: count < 2,
        }
    }

    /// Looks for one core. Only a refutation of the whole problem ends as `Refuted`.
    pub(crate) fn step(&mut self, search: &mut Search, dive: Dive) -> Ending {
        let assumed =
            self.objective.terms[..self.newest].iter().filter(|term| term.0 >= self.stratum);
        let mut assumed: Vec<_> =
            assumed.filter(|term| search.encoder.value(term.1.into()).is_none()).collect();
        assumed.sort_by_key(|term| -term.0);
        let at_least_value =
            |side: Side| IntVar::from(side).at_most(search.encoder.bounds(side.into()).0);
        let assumptions: Vec<_> = assumed.into_iter().map(|term| at_least_value(term.1)).collect();

        let (outcome, ending) = match search.dive(Dive { assumptions: &assumptions, ..dive }) {
            Ending::Refuted(core) if !core.is_empty() => {
                let core = minimise(search, core, dive);
                (self.relax(search, &core, dive), Ending::Paused)
            }
            Ending::Solution(values) => (self.widen(search), Ending::Solution(values)),
            other => return other,
        };
        if outcome.and_then(|()| self.tighten(search)).is_err() {
            search.encoder.engine.refute();
        }
        ending
    }

    /// Assumes more terms, now that those so far can all be at their least.
    fn widen(&mut self, search: &mut Search) -> Outcome {
        let terms = &self.objective.terms;
        if self.newest == terms.len() {
            let lighter = terms
                .iter()
                .map(|term| term.0)
                .filter(|&weight| 0 < weight && weight < self.stratum)
                .max();
            self.is_spent = lighter.is_none();
            self.stratum = lighter.unwrap_or(0) / 2 + 1;
        }
        self.newest = terms.len();
        self.post_objective(search)
    }

    /// Lets every other worker prune with the rewritten objective.
    fn post_objective(&mut self, search: &mut Search) -> Outcome {
        let Objective { cost, terms, constant } = &self.objective;
        if std::mem::replace(&mut self.posted, terms.len()) == terms.len() {
            return Ok(());
        }
        let terms: Vec<_> = terms
            .iter()
            .map(|&(weight, side)| (weight, side.into()))
            .chain([(-1, *cost)])
            .collect();
        search.encoder.at_most(Predicate::TRUE, &terms, -constant)
    }

    fn relax(&mut self, search: &mut Search, core: &[Predicate], dive: Dive) -> Outcome {
        search.encoder.clause(core.iter().map(|&assumption| !assumption))?;
        let bounds = |assumption: &Predicate| search.encoder.bounds((-assumption.side).into());
        // If the search has since raised a term by itself, the core says nothing new.
        if core.iter().any(|assumption| bounds(assumption).0 > -assumption.bound) {
            return match core {
                [only] => raise(search, -only.side, dive),
                _ => Ok(()),
            };
        }
        let least: i128 = core.iter().map(|each| i128::from(bounds(each).0)).sum();
        let room: i128 = core.iter().map(|each| i128::from(bounds(each).1)).sum::<i128>() - least;
        if room > MAX_VALUE.into() {
            self.is_spent = true;
            return Ok(());
        }
        let mut sides: Vec<_> = core.iter().map(|assumption| -assumption.side).collect();
        sides.sort_unstable();
        let Objective { terms, constant, .. } = &mut self.objective;
        let is_member = |side: Side| sides.binary_search(&side).is_ok();
        let weight =
            terms.iter().filter(|term| is_member(term.1)).map(|term| term.0).min().unwrap_or(0);
        terms.iter_mut().filter(|term| is_member(term.1)).for_each(|term| term.0 -= weight);
        let excess = search.encoder.engine.int_var(1, room as i64);
        terms.push((weight, excess.side));
        *constant += i128::from(weight) * least;

        search.witnesses.extend(|values| {
            narrow(sides.iter().map(|side| i128::from(side.value_in(values))).sum::<i128>() - least)
        });
        for sign in [1, -1] {
            let sum: Vec<_> =
                sides.iter().map(|&side| (sign, side.into())).chain([(-sign, excess)]).collect();
            search.encoder.at_most(Predicate::TRUE, &sum, i128::from(sign) * least)?;
        }
        raise(search, excess.side, dive)
    }

    /// Bounds the cost by the terms, and each term by what the cost has left.
    fn tighten(&self, search: &mut Search) -> Outcome {
        let (Objective { cost, terms, constant }, encoder) = (&self.objective, &mut search.encoder);
        let least = |&(weight, side): &(i64, Side)| {
            i128::from(weight) * i128::from(encoder.bounds(side.into()).0)
        };
        let bound = constant + terms.iter().map(least).sum::<i128>();
        let (slack, bounds) = (
            i128::from(encoder.bounds(*cost).1) - bound,
            terms.iter().map(|term| encoder.bounds(term.1.into()).0),
        );
        let bounds: Vec<_> = bounds.collect();
        encoder.clause([cost.at_least(narrow(bound))])?;
        terms.iter().zip(bounds).filter(|(term, _)| term.0 > 0).try_for_each(
            |(&(weight, side), min)| {
                encoder.clause([IntVar::from(side)
                    .at_most(narrow(i128::from(min) + slack / i128::from(weight)))])
            },
        )
    }
}

/// Drops the members that a short dive shows to be needless.
fn minimise(search: &mut Search, mut core: Vec<Predicate>, dive: Dive) -> Vec<Predicate> {
    let (mut needed, parameters) = (0, search.encoder.engine.parameters.clone());
    while needed < core.len() && (2..=parameters.core_most_minimised).contains(&core.len()) {
        let mut rest = core.clone();
        rest.remove(needed);
        match search.dive(Dive {
            assumptions: &rest,
            failures: parameters.core_failures_to_minimise,
            only_assumes: true,
            ..dive
        }) {
            Ending::Refuted(smaller) => {
                let is_left = |assumption: &Predicate| {
                    smaller.iter().any(|left| left.side == assumption.side)
                };
                needed = core[..needed].iter().filter(|each| is_left(each)).count();
                core.retain(is_left);
            }
            _ => needed += 1,
        }
    }
    core
}

/// Raises the least value of one term in doubling steps, for as long as that is easy.
fn raise(search: &mut Search, side: Side, dive: Dive) -> Outcome {
    let failures = search.encoder.engine.parameters.core_failures_to_raise;
    for step in (0..60).map(|doublings| (1 << doublings) - 1) {
        let (min, max) = search.encoder.bounds(side.into());
        let low = [IntVar::from(side).at_most(min + step)];
        if min + step >= max
            || !matches!(
                search.dive(Dive { assumptions: &low, failures, ..dive }),
                Ending::Refuted(_)
            )
        {
            break;
        }
        search.encoder.clause([!low[0]])?;
    }
    Ok(())
}
