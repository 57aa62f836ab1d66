//! All different on values that are close enough for the domains' own words to be the rows.

use super::matching::Matching;
use crate::fd::Covered;
use crate::kernel::{Cell, Engine, Fail, Outcome, Priority};
use crate::propagators::support::{Effort, Set, Unshared};

struct AllDifferent<const W: usize> {
    /// Those from `open` on are fixed, and no other has their value.
    vars: Vec<Covered>,
    open: Cell,
    first_word: i64,
    matching: Matching<W>,
}

pub(super) fn post<const W: usize>(cp: &mut Engine, vars: &Unshared, first_word: i64) -> Outcome {
    let mut all_different = AllDifferent::<W>::new(cp, vars, first_word);
    vars.post(cp, Priority::LOW, move |cp| all_different.propagate(cp))
}

pub(super) fn post_rationed<const W: usize>(
    cp: &mut Engine,
    vars: &Unshared,
    first_word: i64,
) -> Outcome {
    let mut all_different = AllDifferent::<W>::new(cp, vars, first_word);
    let body = Effort::new(cp, vars.len()).ration(move |cp| {
        all_different.propagate(cp).map(|()| W * cp.get(all_different.open) as usize)
    });
    vars.post(cp, Priority::LOW, body)
}

impl<const W: usize> AllDifferent<W> {
    fn new(cp: &mut Engine, vars: &Unshared, first_word: i64) -> Self {
        let (open, matching) = (cp.cell(vars.len() as i64), Matching::new(vars.len()));
        let vars = vars.iter().map(|x| x.cover(cp, first_word, W)).collect();
        AllDifferent { vars, open, first_word, matching }
    }

    fn propagate(&mut self, cp: &mut Engine) -> Outcome {
        let taken = self.drop_fixed(cp)?;
        let (open, first_word) = (cp.get(self.open) as usize, self.first_word);
        for (x, row) in self.vars[..open].iter().zip(&mut self.matching.rows) {
            let values = Set::of(cp, x, first_word);
            *row = values - taken;
            (values & taken).remove_from(cp, x, first_word)?;
        }
        self.matching
            .filter(cp, open, |cp, var, lost| lost.remove_from(cp, &self.vars[var], first_word))
            .map(drop)
    }

    /// Moves the newly fixed variables out of the open ones, and returns their values.
    #[inline]
    fn drop_fixed(&mut self, cp: &mut Engine) -> Result<Set<W>, Fail> {
        let (mut open, mut taken) = (cp.get(self.open) as usize, Set::EMPTY);
        for var in (0..open).rev() {
            if let Some(value) = self.vars[var].var().value(cp) {
                let value = Set::single((value - (self.first_word << 6)) as usize);
                if taken.meets(value) {
                    return Err(Fail);
                }
                taken |= value;
                open -= 1;
                self.vars.swap(var, open);
                self.matching.mates.swap(var, open);
            }
        }
        cp.set(self.open, open as i64);
        Ok(taken)
    }
}
