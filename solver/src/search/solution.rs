//! What a search finds.

use crate::kernel::EventCounts;
use crate::model::flat::FlatModel;
use crate::model::{ModelId, Names, ObjectiveValue, Var};

/// A value for each variable: `solution[x]`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Solution {
    pub(super) model: ModelId,
    pub(super) names: Names,
    pub(super) values: Vec<i64>,
    pub(super) objective: Option<ObjectiveValue>,
}

impl Solution {
    /// The solution that another engine has found. Nothing checks that it is one.
    pub fn new(model: &FlatModel, mut value_of: impl FnMut(Var) -> i64) -> Solution {
        let variables = model.variables();
        let mut values = vec![0; variables.len()];
        variables.for_each(|variable| values[variable.var.index()] = value_of(variable.var));
        let objective = (model.objective())
            .map(|(direction, var)| ObjectiveValue::new(direction, values[var.index()]));
        Solution { model: model.0.id, names: model.names().clone(), values, objective }
    }

    /// The values of some variables.
    pub fn values(&self, vars: &[Var]) -> Vec<i64> {
        vars.iter().map(|&var| self[var]).collect()
    }

    /// The value of the objective, if the model has one.
    pub fn objective(&self) -> Option<ObjectiveValue> {
        self.objective
    }
}

impl std::fmt::Debug for Solution {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Solution")
            .field("values", &self.names.each(self.values.iter()))
            .field("objective", &self.objective)
            .finish()
    }
}

impl std::ops::Index<Var> for Solution {
    type Output = i64;

    /// # Panics
    /// If the variable is from another model.
    fn index(&self, var: Var) -> &i64 {
        let value = self.values.get(var.index as usize).filter(|_| var.model == self.model);
        value.expect("the variable belongs to another model than the solution")
    }
}

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The whole tree was explored, and every solution in it delivered.
    AllSolutions,
    /// The whole tree was explored, and the last solution is the best in it.
    Optimal,
    /// The whole tree was explored, and has no solution.
    Unsatisfiable,
    /// A limit or a stop ended the search after a solution.
    Satisfied,
    /// A limit or a stop ended the search before any solution.
    Unknown,
}

impl Status {
    /// That of a search whose last solution was `last`, and that did or did not explore its whole tree.
    pub fn of(last: Option<&Solution>, is_complete: bool) -> Status {
        match (last, is_complete) {
            (Some(Solution { objective: Some(_), .. }), true) => Status::Optimal,
            (Some(_), true) => Status::AllSolutions,
            (None, true) => Status::Unsatisfiable,
            (Some(_), false) => Status::Satisfied,
            (None, false) => Status::Unknown,
        }
    }
}

/// The effort of a search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Solutions delivered.
    pub solutions: u64,
    /// Left branches entered.
    pub choices: u64,
    /// Branches entered, left and right.
    pub nodes: u64,
    /// Decisions and posted goals that failed.
    pub failures: u64,
    /// Times that the search began again from the root.
    pub restarts: u64,
    /// The most choices on one path.
    pub peak_depth: usize,
    /// The most entries on one trail.
    pub peak_trail: usize,
    /// Events since the solver was made, so those of posting too.
    pub events: EventCounts,
}

/// The effort of two searches. Of their peaks it takes the higher.
impl std::ops::Add for Statistics {
    type Output = Statistics;

    fn add(mut self, other: Statistics) -> Statistics {
        self.events += other.events;
        Statistics {
            solutions: self.solutions + other.solutions,
            choices: self.choices + other.choices,
            nodes: self.nodes + other.nodes,
            failures: self.failures + other.failures,
            restarts: self.restarts + other.restarts,
            peak_depth: self.peak_depth.max(other.peak_depth),
            peak_trail: self.peak_trail.max(other.peak_trail),
            events: self.events,
        }
    }
}

/// The result of a search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// How it ended.
    pub status: Status,
    /// The last solution, which is the best if the model has an objective.
    pub solution: Option<Solution>,
    /// Its effort.
    pub statistics: Statistics,
}

impl Summary {
    /// The result of another engine's search.
    pub fn new(status: Status, solution: Option<Solution>, statistics: Statistics) -> Summary {
        Summary { status, solution, statistics }
    }
}
