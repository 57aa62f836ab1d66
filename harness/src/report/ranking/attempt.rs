//! What one run achieved, and the measures of that.

use std::borrow::Cow;
use std::cmp::Ordering;

use crate::results::agreement::is_close;
use crate::results::{Improvement, Row, Sense, Status};

/// The times by which two proofs split a point.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Split {
    /// Rounded down to whole seconds, as in the Challenge.
    Seconds,
    /// As measured.
    Fine,
}

/// A timed run, as a ranking sees it.
#[derive(Clone, Copy)]
pub struct Attempt<'a> {
    pub row: &'a Row,
    /// Whether it has a solution, or a proof that there is none.
    pub has_answer: bool,
    /// Its objective, with the sign that makes less better.
    cost: Option<f64>,
    /// Whether it did all that the problem asks.
    pub is_closed: bool,
    pub ms: f64,
}

impl<'a> Attempt<'a> {
    /// A wrong answer is no answer. A run that gives no time is taken to use all of `limit_ms`.
    pub fn new(row: &'a Row, limit_ms: f64) -> Self {
        let is_right = !row.is_wrong();
        let is_proof = row.status != Status::Solved || row.direction().is_none();
        let is_closed = is_right && row.status.finished() && is_proof;
        let has_answer = is_closed || is_right && row.has_solution();
        let signed =
            |(sense, value): (Sense, f64)| if sense == Sense::Max { -value } else { value };
        let cost = row.direction().zip(row.objective).filter(|_| has_answer).map(signed);
        Self { row, has_answer, cost, is_closed, ms: row.wall_ms.unwrap_or(limit_ms) }
    }

    /// Whether it crashed or was wrong, so that none of its figures means anything.
    pub fn is_fault(&self) -> bool {
        self.row.status == Status::Crash || self.row.is_wrong()
    }

    /// The better attempt is the lesser.
    pub fn order(&self, other: &Self) -> Ordering {
        let cost = |attempt: &Self| attempt.cost.unwrap_or(f64::INFINITY);
        (other.has_answer, other.is_closed)
            .cmp(&(self.has_answer, self.is_closed))
            .then(cost(self).total_cmp(&cost(other)))
            .then(self.ms.total_cmp(&other.ms))
    }

    /// Its share of the point that the MiniZinc Challenge gives for this problem and pair.
    pub fn points_against(&self, other: &Self, split: Split) -> f64 {
        let [own_time, other_time] = [self.ms, other.ms].map(|ms| match split {
            Split::Seconds => (ms / 1e3).floor(),
            Split::Fine => ms,
        });
        match (self.cost.zip(other.cost), self.is_closed, other.is_closed) {
            _ if !self.has_answer || !other.has_answer => f64::from(self.has_answer),
            (Some((ours, theirs)), ..) if !is_close(ours, theirs) => f64::from(ours < theirs),
            (_, true, true) if own_time + other_time > 0.0 => other_time / (own_time + other_time),
            (_, ours, theirs) if ours != theirs => f64::from(ours),
            _ => 0.5,
        }
    }

    /// Its time if it closed the problem, and else twice the limit.
    pub fn par2_ms(&self, limit_ms: f64) -> f64 {
        if self.is_closed { self.ms } else { 2.0 * limit_ms }
    }

    pub fn objective(&self) -> Option<f64> {
        self.row.objective.filter(|_| self.has_answer)
    }

    /// Its improving solutions, unless their times were not stored.
    pub fn trace(&self) -> Option<Cow<'a, [Improvement]>> {
        let Row { trace, solutions, first_solution_ms, best_solution_ms, .. } = self.row;
        match self.objective() {
            None => Some(Cow::default()),
            Some(objective) if trace.is_empty() => {
                let is_only = *solutions == Some(1) || first_solution_ms == best_solution_ms;
                let time_ms = best_solution_ms.filter(|_| is_only)?;
                Some(vec![Improvement { time_ms, objective }].into())
            }
            Some(_) => Some(trace.into()),
        }
    }

    /// Each time up to `limit_ms` at which its gap to `best` falls, and by how much.
    pub fn gains(&self, best: f64, limit_ms: f64) -> Option<Vec<(f64, f64)>> {
        let fall = |before: &mut f64, found: &Improvement| {
            let gain = (*before - gap(found.objective, best)).max(0.0);
            *before -= gain;
            Some((found.time_ms.min(limit_ms), gain))
        };
        Some(self.trace()?.iter().scan(1.0, fall).collect())
    }

    /// The mean of that gap over the time up to the limit. It is 1 while there is no solution.
    pub fn primal_integral(&self, best: f64, limit_ms: f64) -> Option<f64> {
        let gains = self.gains(best, limit_ms)?.into_iter();
        Some((1.0 - gains.map(|(ms, gain)| gain * (1.0 - ms / limit_ms)).sum::<f64>()).max(0.0))
    }
}

/// Berthold's gap: the distance as a share of the larger value, and 1 where the signs differ.
fn gap(a: f64, b: f64) -> f64 {
    if is_close(a, b) { 0.0 } else { ((a - b).abs() / a.abs().max(b.abs())).min(1.0) }
}
