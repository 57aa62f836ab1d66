//! Constraints that propagate together. See [`groups`](crate::groups) for how.

use super::ModelId;
use super::constraint::{Body, Constraint, Statement};
use crate::groups::BergeTree;

/// A nested kernel runs inside its parent, on the call stack.
const MAX_NESTING: usize = 64;

#[derive(Clone, Debug)]
pub(super) struct Group {
    /// Each member is one constraint until flattening, and then all that it flattens to.
    pub(super) members: Vec<Vec<Body>>,
    pub(super) is_berge: bool,
    /// Flattening finds it, for a Berge-acyclic group.
    pub(super) tree: Option<BergeTree>,
    nesting: usize,
}

/// All the members hold, and reach their common fixpoint before any other closure runs.
///
/// Groups nest, up to 64 deep.
pub fn group(members: impl IntoIterator<Item: Into<Constraint>>) -> Constraint {
    Group::constraint(members, false)
}

/// As [`group`], in one pass each way over members that are Berge-acyclic, such as a chain or a tree.
///
/// Flattening refuses members that form a cycle through their variables, and names them.
///
/// ```
/// use microcp::model::{Model, berge_group};
/// use microcp::search::Solver;
///
/// let mut model = Model::new();
/// let x = model.int_vars(3, 0..=9);
/// model.add(berge_group([x[0].le(x[1]), x[1].le(x[2]), x[2].le(x[0])]));
/// let error = Solver::new(model).unwrap_err();
/// assert!(error.to_string().starts_with("constraint 0 (berge_group): members 0, 1, 2 form a cycle"));
/// ```
pub fn berge_group(members: impl IntoIterator<Item: Into<Constraint>>) -> Constraint {
    Group::constraint(members, true)
}

impl Group {
    fn constraint(
        members: impl IntoIterator<Item: Into<Constraint>>,
        is_berge: bool,
    ) -> Constraint {
        let mut model = ModelId::ANY;
        let mut group = Group { members: Vec::new(), is_berge, tree: None, nesting: 1 };
        for member in members.into_iter().map(Into::into) {
            match member.body.statement() {
                Some(Statement::Group(inner)) => {
                    group.nesting = group.nesting.max(inner.nesting + 1)
                }
                Some(Statement::Invalid(..)) => return member,
                _ => {}
            }
            model = model.join(member.model);
            group.members.push(vec![member.body]);
        }
        if group.nesting > MAX_NESTING {
            let reason = format!("groups are nested more than {MAX_NESTING} deep");
            return Constraint::invalid(group.name(), reason);
        }
        Constraint::new(model, Statement::Group(Box::new(group)))
    }

    pub(super) fn name(&self) -> &'static str {
        if self.is_berge { "berge_group" } else { "group" }
    }
}
