//! The nogoods that are worth telling other threads: those of few levels, on the variables that all have.

use crate::domains::Predicate;

const MOST_GLUE: u32 = 6;
const MOST_PREDICATES: usize = 40;

/// Predicates that cannot all hold, and their glue.
pub(crate) type Nogood = (Box<[Predicate]>, u32);

#[derive(Default)]
pub(crate) struct Outbox {
    /// Every thread loads the same variables, so many. With none, nothing is kept.
    pub(crate) common_variables: usize,
    pub(crate) nogoods: Vec<Nogood>,
}

impl Outbox {
    #[inline]
    pub(super) fn consider(&mut self, nogood: &[Predicate], glue: u32) {
        let is_common = |each: &Predicate| each.side.variable() < self.common_variables;
        if glue <= MOST_GLUE && nogood.len() <= MOST_PREDICATES && nogood.iter().all(is_common) {
            self.nogoods.push((nogood.into(), glue));
        }
    }
}
