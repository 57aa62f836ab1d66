//! What one run achieved, and the measures of that.

use std::borrow::Cow;
use std::cmp::Ordering;

use crate::report::query::Clock;
use crate::results::{Improvement, Number, Row, Sense, Status};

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
    /// Whether it did all that the problem asks.
    pub is_closed: bool,
    pub ms: f64,
    /// Rounded down.
    seconds: f64,
    objective: Option<Number>,
}

impl<'a> Attempt<'a> {
    /// A wrong answer is no answer. A run that gives no time is taken to use all of `limit_ms`.
    pub fn new(row: &'a Row, clock: Clock, limit_ms: f64) -> Self {
        let is_right = !row.is_wrong();
        let is_proof = row.status != Status::Solved || row.direction().is_none();
        let is_closed = is_right && row.status.finished() && is_proof;
        let has_answer = is_closed || is_right && row.has_solution();
        let ms = clock.metric()(row).unwrap_or(limit_ms);
        let (seconds, objective) = ((ms / 1e3).floor(), row.exact_objective());
        Self { row, has_answer, is_closed, ms, seconds, objective }
    }

    /// Whether it crashed or was wrong, so that none of its figures means anything.
    pub fn is_fault(&self) -> bool {
        self.row.status == Status::Crash || self.row.is_wrong()
    }

    /// The better attempt is the lesser.
    pub fn order(&self, other: &Self) -> Ordering {
        let sign = if self.row.direction() == Some(Sense::Max) { -1.0 } else { 1.0 };
        let cost = |attempt: &Self| attempt.objective().map_or(f64::INFINITY, |value| sign * value);
        (other.has_answer, other.is_closed)
            .cmp(&(self.has_answer, self.is_closed))
            .then(cost(self).total_cmp(&cost(other)))
            .then(self.ms.total_cmp(&other.ms))
    }

    /// The better objective is the lesser, and two within the tolerance are equal.
    pub fn compare_objective(&self, other: &Self) -> Option<Ordering> {
        let order = self.row.compare_objective(other.row)?;
        Some(if self.row.direction()? == Sense::Max { order.reverse() } else { order })
    }

    /// Its share of the point that the MiniZinc Challenge gives for this problem and pair, for each
    /// [`Split`]. A large sweep asks this some hundred million times.
    pub fn points_against(&self, other: &Self) -> [f64; 2] {
        if !self.has_answer || !other.has_answer {
            return [f64::from(self.has_answer); 2];
        }
        let differ = self.objective != other.objective;
        match differ.then(|| self.compare_objective(other)).flatten() {
            Some(order) if order.is_ne() => [f64::from(order.is_lt()); 2],
            _ if self.is_closed && other.is_closed => {
                [share(self.seconds, other.seconds), share(self.ms, other.ms)]
            }
            _ if self.is_closed != other.is_closed => [f64::from(self.is_closed); 2],
            _ => [0.5; 2],
        }
    }

    /// Its time if it closed the problem, and else `factor` times the limit.
    pub fn penalised_ms(&self, factor: f64, limit_ms: f64) -> f64 {
        if self.is_closed { self.ms } else { factor * limit_ms }
    }

    pub fn objective(&self) -> Option<f64> {
        self.row.objective.filter(|_| self.has_answer)
    }

    /// The gap between its solution and its own bound.
    pub fn final_gap(&self) -> f64 {
        let open = || self.objective().zip(self.row.bound).map_or(1.0, |(a, b)| gap(a, b));
        if self.is_closed { 0.0 } else { open() }
    }

    /// The gap between its solution and that of `best`.
    pub fn gap_to(&self, best: &Row) -> f64 {
        match self.objective().zip(best.objective) {
            Some(_) if self.row.compare_objective(best) == Some(Ordering::Equal) => 0.0,
            objectives => objectives.map_or(1.0, |(own, best)| gap(own, best)),
        }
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

/// Of a point that two proofs split, in inverse proportion to their times.
fn share(own: f64, other: f64) -> f64 {
    if own + other > 0.0 { other / (own + other) } else { 0.5 }
}

/// Berthold's gap: the distance as a share of the larger value, and 1 where the signs differ.
fn gap(a: f64, b: f64) -> f64 {
    if a == b { 0.0 } else { ((a - b).abs() / a.abs().max(b.abs())).min(1.0) }
}
