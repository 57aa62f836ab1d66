//! What one run achieved, and the measures of that.

use std::cmp::Ordering;

use crate::results::agreement::is_close;
use crate::results::{Improvement, Row, Sense, Status};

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

    /// The better attempt is the lesser.
    pub fn order(&self, other: &Self) -> Ordering {
        let cost = |attempt: &Self| attempt.cost.unwrap_or(f64::INFINITY);
        (other.has_answer, other.is_closed)
            .cmp(&(self.has_answer, self.is_closed))
            .then(cost(self).total_cmp(&cost(other)))
            .then(self.ms.total_cmp(&other.ms))
    }

    /// Its share of the point that the MiniZinc Challenge gives for this problem and pair.
    pub fn points_against(&self, other: &Self) -> f64 {
        match (self.cost.zip(other.cost), self.is_closed, other.is_closed) {
            _ if !self.has_answer || !other.has_answer => f64::from(self.has_answer),
            (Some((ours, theirs)), ..) if !is_close(ours, theirs) => f64::from(ours < theirs),
            (_, true, true) if self.ms + other.ms > 0.0 => other.ms / (self.ms + other.ms),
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

    /// Its improving solutions. If they were not stored, the best one stands for them all.
    pub fn trace(&self) -> Vec<Improvement> {
        let time_ms = self.row.best_solution_ms.unwrap_or(self.ms);
        match self.objective() {
            None => Vec::new(),
            Some(objective) if self.row.trace.is_empty() => {
                vec![Improvement { time_ms, objective }]
            }
            Some(_) => self.row.trace.clone(),
        }
    }

    /// Each time up to `limit_ms` at which its gap to `best` falls, and by how much. The gap is
    /// Berthold's: 1 with no solution or one of the other sign, and 0 at the best.
    pub fn gains(&self, best: f64, limit_ms: f64) -> impl Iterator<Item = (f64, f64)> + use<> {
        self.trace().into_iter().scan(1.0, move |gap: &mut f64, found| {
            let distance = match found.objective {
                value if is_close(value, best) => 0.0,
                value => (value - best).abs() / value.abs().max(best.abs()),
            };
            let gain = (*gap - distance).max(0.0);
            *gap -= gain;
            Some((found.time_ms.min(limit_ms), gain))
        })
    }

    /// The mean of that gap over the time up to the limit.
    pub fn primal_integral(&self, best: f64, limit_ms: f64) -> f64 {
        let saved = self.gains(best, limit_ms).map(|(ms, gain)| gain * (1.0 - ms / limit_ms));
        (1.0 - saved.sum::<f64>()).max(0.0)
    }
}
