//! Finding the variables of a long array that can have a value, without a look at the others.

use super::Blocks;
use crate::fd::IntVar;
use crate::kernel::{Engine, Outcome};

/// Variables and their positions, in order of the bounds that they had when it was made.
pub struct Holders {
    vars: Vec<(IntVar, usize)>,
    hulls: Blocks<2>,
}

impl Holders {
    pub fn new(cp: &mut Engine, vars: &[IntVar]) -> Holders {
        let mut vars = Vec::from_iter(vars.iter().copied().zip(0..));
        vars.sort_by_key(|entry| entry.0.bounds(cp));
        let hulls = Blocks::new(cp, vars.len());
        hulls.refresh(cp, |cp, at| [-vars[at].0.min(cp), vars[at].0.max(cp)]);
        Holders { vars, hulls }
    }

    /// Visits each variable that has `value`, with its position.
    #[inline]
    pub fn for_each(
        &self,
        cp: &mut Engine,
        value: i64,
        mut visit: impl FnMut(&mut Engine, &IntVar, usize) -> Outcome,
    ) -> Outcome {
        let spans = |[negated_min, max]: [i64; 2]| negated_min >= -value && max >= value;
        self.hulls.for_each(cp, 0..self.vars.len(), spans, |cp, block| {
            for (x, position) in &self.vars[block] {
                if x.contains(cp, value) {
                    visit(cp, x, *position)?;
                }
            }
            Ok(())
        })
    }

    /// Removes `value` from the variables that are not fixed.
    pub fn remove_from_open(&self, cp: &mut Engine, value: i64) -> Outcome {
        self.for_each(cp, value, |cp, x, _| (!x.equals(value)).decide_if_open(cp, true))
    }
}
