//! `all_different`, and the constraints that are built on it.

use std::collections::BTreeMap;
use std::rc::Rc;

use microcp::kernel::{Fail, Outcome, Priority};
use microcp::propagators::Relation;

use super::Encoder;
use super::functions::both_sides;
use crate::domains::{IntVar, Predicate};
use crate::propagators::{HallIntervals, Reachability, Redundant, Subtours};

/// A variable gets a Boolean for each value if it has no more than this for each of the variables.
const VALUES_PER_VARIABLE: u64 = 16;
const MOST_BOOLEANS: u64 = 1 << 20;

impl Encoder {
    fn is_narrow(&self, vars: &[IntVar]) -> bool {
        let (count, sizes) = (vars.len() as u64, vars.iter().map(|&x| self.size(x)));
        let total = sizes.fold(0, u64::saturating_add);
        total <= (count * (VALUES_PER_VARIABLE * count).max(64)).min(MOST_BOOLEANS)
    }

    pub(super) fn all_different_except(&mut self, vars: &[IntVar], except: &[i64]) -> Outcome {
        if self.is_narrow(vars) {
            return self.distinct_values(vars, except);
        }
        for (count, &x) in vars.iter().enumerate() {
            let counts = self.boolean();
            let excuses: Vec<_> = except.iter().map(|&value| self.equals(x, value)).collect();
            self.clause(excuses.into_iter().chain([counts]))?;
            for &earlier in &vars[..count] {
                self.linear(counts, &[(1, x), (-1, earlier)], Relation::NotEqual, 0)?;
            }
        }
        Ok(())
    }

    pub(super) fn all_different(&mut self, vars: &[IntVar]) -> Outcome {
        let is_narrow = self.is_narrow(vars);
        if is_narrow {
            self.distinct_values(vars, &[])?;
        }
        for mirror in [|x: IntVar| x, |x: IntVar| -x] {
            let (watched, hall) = (
                both_sides(vars.iter().copied()),
                HallIntervals::new(vars.iter().copied().map(mirror)),
            );
            if !is_narrow {
                let _ = self.engine.post(Priority::LOW, watched, hall);
            } else if vars.len() > 3 {
                let _ = self.engine.post(Priority::LOW, watched, Redundant::new(hall));
            }
        }
        Ok(())
    }

    /// No value is taken twice, but for the exceptions. If there are none to spare, each is taken.
    pub(super) fn distinct_values(&mut self, vars: &[IntVar], except: &[i64]) -> Outcome {
        let mut takers = BTreeMap::<i64, Vec<Predicate>>::new();
        for &x in vars {
            for value in self.values(x) {
                takers.entry(value).or_default().push(self.equals(x, value));
            }
        }
        let is_strict = !except.iter().any(|value| takers.contains_key(value));
        let values = takers.len();
        if is_strict && values < vars.len() {
            return Err(Fail);
        }
        for (_, takers) in takers.into_iter().filter(|(value, _)| !except.contains(value)) {
            if is_strict && values == vars.len() {
                self.clause(takers.iter().copied())?;
            }
            self.at_most_one(takers)?;
        }
        Ok(())
    }

    pub(super) fn inverse(&mut self, f: &[IntVar], g: &[IntVar]) -> Outcome {
        f.iter().chain(g).try_for_each(|&x| self.confine(x, 0, f.len() as i64 - 1))?;
        for (i, &x) in (0..).zip(f) {
            for (j, &y) in (0..).zip(g) {
                let equal = self.equals(x, j);
                self.define_equality(y, i, equal)?;
            }
        }
        Ok(())
    }

    /// A node may be left out, by being its own successor, if `is_partial`.
    pub(super) fn circuit(&mut self, next: &[IntVar], is_partial: bool) -> Outcome {
        let nodes = 0..next.len() as i64;
        next.iter().try_for_each(|&x| self.confine(x, 0, nodes.end - 1))?;
        for (node, &x) in nodes.clone().zip(next).filter(|_| !is_partial && next.len() > 1) {
            self.define_equality(x, node, Predicate::FALSE)?;
        }
        self.distinct_values(next, &[])?;
        let arcs: Rc<[Vec<_>]> =
            next.iter().map(|&x| nodes.clone().map(|to| self.equals(x, to)).collect()).collect();
        let reversed =
            (0..next.len()).map(|to| arcs.iter().map(|from| from[to]).collect()).collect();
        let (all, loops) =
            (arcs.iter().flatten(), arcs.iter().enumerate().map(|(node, from)| !from[node]));

        let watched = all.clone().copied().chain(loops.clone()).map(|arc| arc.side);
        let _ = self.engine.post(Priority::MEDIUM, watched, Subtours::new(arcs.clone()));
        for arcs in [arcs.clone(), reversed] {
            let watched = all.clone().map(|&arc| !arc).chain(loops.clone()).map(|arc| arc.side);
            let _ =
                self.engine.post(Priority::LOW, watched, Redundant::new(Reachability::new(arcs)));
        }
        Ok(())
    }
}
