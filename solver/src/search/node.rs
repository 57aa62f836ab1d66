//! The search tree as an observer sees it.

use super::Decision;

/// A node of the search tree. Nodes come in depth-first order, so the parent of one is the last
/// that was one level higher.
///
/// A limit, a restart or [`once`](super::once) can leave a choice with fewer than two children.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// 0 for a root. Each restart, wave of discrepancies or neighbourhood has a root of its own.
    pub depth: usize,
    /// Whether it is the second branch of its parent.
    pub is_right: bool,
    /// What its branch posted. A root has none, and nor has a branch of [`either`](super::either).
    pub decision: Option<Decision>,
    /// What the search did there.
    pub kind: NodeKind,
}

/// What a search does at a [`Node`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum NodeKind {
    /// It branches.
    Choice,
    /// It fails: on the decision, on the bound of the objective, or in a goal.
    Failure,
    /// It has a solution, with this objective if there is one.
    Solution(Option<i64>),
}
