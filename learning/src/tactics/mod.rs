//! Ways to dive, which take turns on one set of nogoods.
//!
//! No one way to branch is best on every model, and whatever one tactic learns prunes for the rest.

mod cores;
mod dives;
mod exchange;
mod learner;
mod neighbourhoods;
mod probe;
mod schedule;
#[cfg(test)]
mod tests;

pub(crate) use exchange::Lessons;
pub(crate) use learner::{Freed, Learner};
pub(crate) use neighbourhoods::Neighbourhoods;
pub(crate) use probe::Probe;
pub(crate) use schedule::Schedule;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Tactic {
    /// The model's own order.
    Advice,
    /// Activity, around the best solution.
    Best,
    /// Activity, with the phases that it last had.
    Saved,
    Cores,
    Neighbourhoods,
    /// Branch and bound on the linear relaxation.
    Linear,
}

/// What a learner spends its work on.
#[derive(Clone, Copy)]
pub(crate) enum Temper {
    Balanced,
    /// With another learner beside it, each keeps to tactics of its own.
    Focused,
    Varied,
}

impl Tactic {
    /// In the order of their first turns.
    const ALL: [Tactic; 6] =
        [Self::Advice, Self::Best, Self::Saved, Self::Cores, Self::Neighbourhoods, Self::Linear];

    fn share(self, temper: Temper) -> f64 {
        let [balanced, focused, varied] = match self {
            Self::Advice => [1.0, 0.2, 2.0],
            Self::Best => [3.0, 3.0, 1.0],
            Self::Saved => [1.0, 0.5, 3.0],
            Self::Cores | Self::Linear => [1.0, 0.0, 2.0],
            Self::Neighbourhoods => [0.5, 0.0, 1.0],
        };
        match temper {
            Temper::Balanced => balanced,
            Temper::Focused => focused,
            Temper::Varied => varied,
        }
    }
}
