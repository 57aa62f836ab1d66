//! Hall sets among values that are far apart.
//!
//! A Hall set of `k` needs `k` variables with at most `k` values each, and matters only if it leaves out
//! an open variable. So each run numbers the values of such small variables alone, however large the
//! others are.

use super::bounds::HallIntervals;
use super::matching::Matching;
use crate::fd::{Event, IntVar};
use crate::kernel::{Engine, Fail, Outcome, Priority};
use crate::propagators::support::{self, Effort, Set, hull};

const MAX_VALUES: usize = Set::<64>::CAPACITY;

#[derive(Default)]
struct Sparse {
    vars: Vec<IntVar>,
    /// The open variables with their sizes, and how many have each size.
    open: Vec<(IntVar, usize)>,
    with_size: Vec<usize>,
    small: Vec<IntVar>,
    large: Vec<IntVar>,
    values: Vec<i64>,
    /// Whether `values` is a whole range, so that domains are read a word at a time.
    is_range: bool,
    steps: usize,
}

pub(super) fn post(cp: &mut Engine, vars: Vec<IntVar>) -> Outcome {
    // More variables than values fail before they need a row.
    let rows = vars.len().min(MAX_VALUES);
    let (mut few, mut many) = (Matching::<4>::new(rows), None);
    let mut intervals = HallIntervals::default();
    let mut sparse = Sparse { vars: vars.clone(), ..Sparse::default() };
    let body = Effort::new(cp, vars.len()).ration(move |cp| {
        let pairs = sparse.split(cp)?;
        match sparse.number_values(cp, pairs)? {
            0..=256 => sparse.filter(cp, &mut few),
            257..=MAX_VALUES => {
                sparse.filter(cp, many.get_or_insert_with(|| Matching::<64>::new(rows)))
            }
            _ => intervals.filter(cp, &sparse.vars).map(|steps| steps + sparse.steps),
        }
    });
    support::post(cp, Priority::LOW, Event::Domain, &vars, body)
}

impl Sparse {
    /// Tells small variables from large ones, and returns the sum of the small sizes.
    fn split(&mut self, cp: &mut Engine) -> Result<usize, Fail> {
        self.open.clear();
        let sized = self.vars.iter().map(|&x| (x, x.size(cp) as usize));
        self.open.extend(sized.filter(|entry| entry.1 > 1));
        cp.yield_if_stopped()?;
        let count = self.open.len();
        self.with_size.clear();
        self.with_size.resize(count + 1, 0);
        self.open.iter().for_each(|entry| self.with_size[entry.1.min(count)] += 1);
        let (mut so_far, mut largest_set) = (0, 0);
        for (size, more) in self.with_size[..count].iter().enumerate() {
            so_far += more;
            largest_set = if so_far >= size { size } else { largest_set };
        }
        self.small.clear();
        self.large.clear();
        let mut pairs = 0;
        for &(x, size) in &self.open {
            if size <= largest_set {
                self.small.push(x);
                pairs += size;
            } else {
                self.large.push(x);
            }
        }
        self.steps = 8 * self.vars.len();
        cp.yield_if_stopped().map(|()| pairs)
    }

    fn number_values(&mut self, cp: &mut Engine, pairs: usize) -> Result<usize, Fail> {
        self.values.clear();
        let (min, max) = hull(self.small.iter().map(|x| x.bounds(cp)));
        self.is_range = pairs > 2 * MAX_VALUES && max - min < MAX_VALUES as i64;
        if self.is_range {
            self.values.extend(min..=max);
            return Ok(self.values.len());
        }
        for x in &self.small {
            cp.yield_if_stopped()?;
            let before = self.values.len();
            self.values.extend(x.values(cp).take(MAX_VALUES + 1));
            self.steps += 16 * (self.values.len() - before);
            if self.values.len() > 2 * MAX_VALUES {
                self.values.sort_unstable();
                self.values.dedup();
                if self.values.len() > MAX_VALUES {
                    break;
                }
            }
        }
        self.values.sort_unstable();
        self.values.dedup();
        Ok(self.values.len())
    }

    /// Returns the steps of the whole run.
    fn filter<const W: usize>(
        &self,
        cp: &mut Engine,
        matching: &mut Matching<W>,
    ) -> Result<usize, Fail> {
        for (&x, row) in self.small.iter().zip(&mut matching.rows) {
            cp.yield_if_stopped()?;
            *row =
                if self.is_range { Set::counted_from(cp, x, self.values[0]) } else { Set::EMPTY };
            if !self.is_range {
                x.values(cp).for_each(|v| row.insert(self.values.partition_point(|&u| u < v)));
            }
        }
        let mut steps = self.steps + 4 * W * self.small.len();
        let mut remove = |cp: &mut Engine, x: IntVar, lost: Set<W>| {
            let mut outcome = cp.yield_if_stopped();
            lost.for_each(|value| {
                steps += 1;
                outcome = outcome.and_then(|()| x.remove(cp, self.values[value]))
            });
            outcome
        };
        let used_up = matching
            .filter(cp, self.small.len(), |cp, var, lost| remove(cp, self.small[var], lost))?;
        self.large.iter().try_for_each(|&x| remove(cp, x, used_up))?;
        Ok(steps)
    }
}
