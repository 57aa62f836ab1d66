//! Schedules of restarts.

/// After how many failures a search begins again. A unit of 0 counts as 1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Restarts {
    /// This unit times 1, 1, 2, 1, 1, 2, 4, … (Luby, Sinclair and Zuckerman, 1993).
    Luby(u64),
    /// This number, times this factor at each restart. With a factor of 1 or less, a search may never end.
    Geometric(u64, f64),
    /// This unit times 1, 2, 3, …
    Linear(u64),
}

impl Restarts {
    /// The failures that a run is allowed. Runs count from 0.
    pub fn cutoff(self, run: u64) -> u64 {
        let failures = match self {
            Restarts::Luby(unit) => unit.max(1).saturating_mul(luby(run + 1)),
            Restarts::Geometric(first, factor) => {
                (first.max(1) as f64 * factor.powf(run as f64)) as u64
            }
            Restarts::Linear(unit) => unit.max(1).saturating_mul(run + 1),
        };
        failures.max(1)
    }
}

fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}

#[cfg(test)]
mod tests {
    #[test]
    fn luby_sequence() {
        assert_eq!(
            (1..=15).map(super::luby).collect::<Vec<_>>(),
            [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]
        );
    }
}
