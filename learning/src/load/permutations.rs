//! `all_different`, and the constraints that are built on it.

use std::collections::BTreeMap;
use std::rc::Rc;

use microcp::kernel::{Fail, Outcome, Priority};

use super::Encoder;
use super::functions::both_sides;
use crate::domains::{IntVar, Predicate};
use crate::propagators::on_bounds::{Distinct, Inverse};
use crate::propagators::{Arcs, HallIntervals, Reachability, Redundant, Subtours};

impl Encoder {
    /// Whether the values are so few that the variables are likely to compete for them.
    pub(super) fn is_narrow(&self, vars: &[IntVar]) -> bool {
        let (count, sizes) = (vars.len() as u64, vars.iter().map(|&x| self.size(x)));
        let each = self.engine.parameters.distinct_values_per_variable * count.max(4);
        sizes.fold(0, u64::saturating_add) <= count.saturating_mul(each)
    }

    pub(super) fn all_different(&mut self, vars: &[IntVar], is_encoded: bool) -> Outcome {
        let (parameters, is_encoded) =
            (self.engine.parameters.clone(), is_encoded && self.is_narrow(vars));
        // Hall intervals alone are enough, if they are cheap enough never to be skipped.
        let is_hall_enough =
            !is_encoded && parameters.hall_intervals && vars.len() < parameters.lazy_reasons_from;
        if !is_hall_enough {
            self.distinct(vars, &[], is_encoded)?;
        }
        for mirror in [|x: IntVar| x, |x: IntVar| -x] {
            let hall = HallIntervals::new(vars.iter().copied().map(mirror), &parameters);
            let watched = both_sides(vars.iter().copied());
            if is_hall_enough {
                let _ = self.engine.post(Priority::LOW, watched, hall);
            } else if parameters.hall_intervals && vars.len() > 3 {
                Redundant::post(&mut self.engine, watched, hall);
            }
        }
        Ok(())
    }

    /// No value is taken twice, but for the exceptions. If there are none to spare, each is taken.
    pub(super) fn distinct(
        &mut self,
        vars: &[IntVar],
        except: &[i64],
        is_encoded: bool,
    ) -> Outcome {
        if !is_encoded {
            Distinct::post(&mut self.engine, vars, except);
            return Ok(());
        }
        let mut takers = BTreeMap::<i64, Vec<Predicate>>::new();
        for &x in vars {
            self.heed_stop()?;
            for value in self.values(x) {
                takers.entry(value).or_default().push(self.equals(x, value));
            }
        }
        let values = takers.len();
        except.iter().for_each(|value| _ = takers.remove(value));
        let is_strict = takers.len() == values;
        if is_strict && values < vars.len() {
            return Err(Fail);
        }
        for takers in takers.into_values() {
            if is_strict && values == vars.len() {
                self.clause(takers.iter().copied())?;
            }
            self.at_most_one(takers)?;
        }
        Ok(())
    }

    pub(super) fn inverse(&mut self, f: &[IntVar], g: &[IntVar], is_encoded: bool) -> Outcome {
        f.iter().chain(g).try_for_each(|&x| self.confine(x, 0, f.len() as i64 - 1))?;
        if !is_encoded {
            // These pass a run of taken values in one step.
            [f, g].into_iter().for_each(|vars| Distinct::post(&mut self.engine, vars, &[]));
            Inverse::post(&mut self.engine, f, g);
            return Ok(());
        }
        let size = |vars: &[IntVar]| vars.iter().map(|&x| self.size(x)).sum::<u64>();
        let (f, g) = if size(f) <= size(g) { (f, g) } else { (g, f) };
        let mut sources = vec![Vec::new(); g.len()];
        for (i, &x) in (0..).zip(f) {
            self.heed_stop()?;
            self.values(x).into_iter().for_each(|j| sources[j as usize].push((i, i)));
        }
        for ((j, &y), sources) in (0..).zip(g).zip(sources) {
            self.heed_stop()?;
            // A value that it loses may have a Boolean already.
            let is_listed = self.size(y) <= self.engine.parameters.most_differing_values;
            for i in if is_listed { self.values(y) } else { Vec::new() } {
                if sources.binary_search(&(i, i)).is_err() {
                    self.define_equality(y, i, Predicate::FALSE)?;
                }
            }
            self.member(Predicate::TRUE, y, &sources)?;
            for (i, _) in sources {
                let equal = self.equals(f[i as usize], j);
                self.define_equality(y, i, equal)?;
            }
        }
        Ok(())
    }

    /// A node may be left out, by being its own successor, if `is_partial`.
    pub(super) fn circuit(
        &mut self,
        next: &[IntVar],
        is_partial: bool,
        is_encoded: bool,
    ) -> Outcome {
        next.iter().try_for_each(|&x| self.confine(x, 0, next.len() as i64 - 1))?;
        for (node, &x) in (0..).zip(next).filter(|_| !is_partial && next.len() > 1) {
            self.define_equality(x, node, Predicate::FALSE)?;
        }
        if is_encoded { self.distinct(next, &[], true) } else { self.all_different(next, false) }?;
        let loops: Rc<[_]> = (0..).zip(next).map(|(node, &x)| self.equals(x, node)).collect();
        if !is_encoded {
            Subtours::post(&mut self.engine, next, loops, None);
            return Ok(());
        }
        let (mut arcs, mut reversed) = (vec![Vec::new(); next.len()], vec![Vec::new(); next.len()]);
        for (from, &x) in next.iter().enumerate() {
            for to in self.values(x).into_iter().filter(|&to| to != from as i64) {
                let arc = self.equals(x, to);
                arcs[from].push((to as usize, arc));
                reversed[to as usize].push((from, arc));
            }
        }
        let arcs = Arcs::from(arcs);
        Subtours::post(&mut self.engine, next, loops.clone(), Some(arcs.clone()));
        for directed in [arcs.clone(), reversed.into()] {
            let watched = arcs.iter().flatten().map(|arc| arc.1).chain(loops.iter().copied());
            if self.engine.parameters.reachability {
                let reachability = Reachability::new(directed, loops.clone());
                Redundant::post(&mut self.engine, watched.map(|arc| (!arc).side), reachability);
            }
        }
        Ok(())
    }
}
