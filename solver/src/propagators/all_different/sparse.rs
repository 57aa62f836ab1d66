//! Hall sets among values that are far apart.
//!
//! A variable with as many values as there are open variables is in no Hall set that matters. So
//! each run numbers the values of the small variables alone, however large the others are.

use super::bounds::HallIntervals;
use super::matching::Matching;
use crate::fd::{Event, IntVar};
use crate::kernel::{Engine, Fail, Outcome, Priority};
use crate::propagators::support::{self, Set};

struct Sparse {
    vars: Vec<IntVar>,
    small: Vec<IntVar>,
    large: Vec<IntVar>,
    values: Vec<i64>,
}

pub(super) fn post(cp: &mut Engine, vars: Vec<IntVar>) -> Outcome {
    let (mut few, mut many) = (Matching::<4>::new(vars.len()), None);
    let mut intervals = HallIntervals::default();
    let mut sparse =
        Sparse { vars: vars.clone(), small: Vec::new(), large: Vec::new(), values: Vec::new() };
    support::post(cp, Priority::LOW, Event::Domain, &vars, move |cp| {
        match sparse.number_values(cp)? {
            0..=256 => sparse.filter(cp, &mut few),
            257..=4096 => sparse
                .filter(cp, many.get_or_insert_with(|| Matching::<64>::new(sparse.vars.len()))),
            _ => intervals.filter(cp, &sparse.vars),
        }
    })
}

impl Sparse {
    fn number_values(&mut self, cp: &mut Engine) -> Result<usize, Fail> {
        let open = self.vars.iter().filter(|x| !x.is_fixed(cp));
        let count = open.clone().count() as u64;
        self.small.clear();
        self.large.clear();
        open.for_each(
            |&x| {
                if x.size(cp) < count { self.small.push(x) } else { self.large.push(x) }
            },
        );
        self.values.clear();
        for x in &self.small {
            cp.yield_if_stopped()?;
            self.values.extend(x.values(cp));
            if self.values.len() > 2 * 4096 {
                self.values.sort_unstable();
                self.values.dedup();
                if self.values.len() > 4096 {
                    break;
                }
            }
        }
        self.values.sort_unstable();
        self.values.dedup();
        Ok(self.values.len())
    }

    fn filter<const W: usize>(&self, cp: &mut Engine, matching: &mut Matching<W>) -> Outcome {
        let number = |value| Set::single(self.values.partition_point(|&other| other < value));
        for (x, row) in self.small.iter().zip(&mut matching.rows) {
            cp.yield_if_stopped()?;
            *row = x.values(cp).fold(Set::EMPTY, |row, value| row | number(value));
        }
        let remove = |cp: &mut Engine, x: IntVar, lost: Set<W>| {
            let mut outcome = cp.yield_if_stopped();
            lost.for_each(|value| {
                outcome = outcome.and_then(|()| x.remove(cp, self.values[value]))
            });
            outcome
        };
        let used_up = matching
            .filter(cp, self.small.len(), |cp, var, lost| remove(cp, self.small[var], lost))?;
        self.large.iter().try_for_each(|&x| remove(cp, x, used_up))
    }
}
