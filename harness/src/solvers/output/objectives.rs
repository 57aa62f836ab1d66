//! The objectives that a solver prints, however many, as a best value and a trace.

use crate::results::{Improvement, Number, Row, Sense};

/// A longer trace is thinned to half as many steps, or fewer.
const MOST_STEPS: usize = 10_000;

/// The sense may be known only at the end, so there is a trace for each.
#[derive(Default)]
pub struct Objectives {
    pub count: u64,
    first: Option<Number>,
    pub last: Option<Number>,
    falling: Trace,
    rising: Trace,
}

#[derive(Default)]
struct Trace {
    best: Option<Number>,
    steps: Vec<Improvement>,
}

impl Objectives {
    pub fn add(&mut self, time_ms: f64, objective: Number) {
        self.count += 1;
        (self.first, self.last) = (self.first.or(Some(objective)), Some(objective));
        self.falling.add(Sense::Min, time_ms, objective);
        self.rising.add(Sense::Max, time_ms, objective);
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Gives the row its trace and its best objective. With no `sense`, a rise from first to last
    /// means `max`.
    pub fn record(self, row: &mut Row, sense: Option<Sense>) {
        row.sense = sense;
        if !self.is_empty() {
            let guess = if self.last > self.first { Sense::Max } else { Sense::Min };
            let sense = row.direction().unwrap_or(guess);
            let trace = if sense == Sense::Max { self.rising } else { self.falling };
            (row.sense, row.trace) = (Some(sense), trace.steps);
            row.set_objective(trace.best);
        }
    }
}

impl Trace {
    fn add(&mut self, sense: Sense, time_ms: f64, objective: Number) {
        if self.best.is_none_or(|best| sense.prefers_exactly(objective, best)) {
            // A solver's own clock may start again.
            let time_ms = self.steps.last().map_or(time_ms, |last| time_ms.max(last.time_ms));
            self.best = Some(objective);
            self.steps.push(Improvement { time_ms, objective: objective.value() });
            if self.steps.len() > MOST_STEPS {
                self.thin(time_ms);
            }
        }
    }

    /// Keeps the first step, and the last in each of many equal spans of time.
    fn thin(&mut self, end_ms: f64) {
        let span = |step: &Improvement| (step.time_ms / end_ms * (MOST_STEPS / 2) as f64) as usize;
        let last_ones = self.steps[1..].chunk_by(|a, b| span(a) == span(b)).flat_map(<[_]>::last);
        self.steps = self.steps[..1].iter().chain(last_ones).copied().collect();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flood_of_solutions_keeps_its_ends_and_its_shape() {
        let (mut found, mut row) = (Objectives::default(), Row::default());
        (0..500_000).for_each(|step| found.add(step as f64, Number::Integer(-step)));
        assert!(found.falling.steps.capacity() <= 4 * MOST_STEPS);
        found.record(&mut row, None);
        assert_eq!((row.trace[0].objective, row.objective), (0.0, Some(-499_999.0)));
        assert!(row.trace.len() <= MOST_STEPS && row.trace.last().unwrap().time_ms == 499_999.0);
        assert!(row.trace.windows(2).all(|pair| pair[1].time_ms - pair[0].time_ms < 500.0));
    }
}
