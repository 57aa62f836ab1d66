//! Vilím's Θ-Λ tree: how early a set of tasks can end on one machine.

/// Low enough to stay below every real time when durations are added.
const NEVER: i64 = i64::MIN;

/// Sums up the tasks below it. The `gray` figures count one task of Λ too, the one that costs most.
#[derive(Clone, Copy)]
struct Node {
    work: i64,
    end: i64,
    gray_work: i64,
    gray_end: i64,
}

const EMPTY: Node = Node { work: 0, end: NEVER, gray_work: 0, gray_end: NEVER };

/// A complete binary tree whose leaves are tasks in order of earliest start.
pub(super) struct ThetaTree {
    nodes: Vec<Node>,
    first_leaf: usize,
}

impl ThetaTree {
    pub(super) fn new(capacity: usize) -> Self {
        ThetaTree { nodes: Vec::with_capacity(2 * capacity.next_power_of_two()), first_leaf: 1 }
    }

    /// Empties both sets, and makes room for `leaves` tasks.
    pub(super) fn reset(&mut self, leaves: usize) {
        self.first_leaf = leaves.next_power_of_two();
        self.nodes.clear();
        self.nodes.resize(2 * self.first_leaf, EMPTY);
    }

    /// Puts a task in Θ.
    pub(super) fn insert(&mut self, leaf: usize, work: i64, end: i64) {
        self.set(leaf, Node { work, end, gray_work: work, gray_end: end });
    }

    /// Moves a task from Θ to Λ.
    pub(super) fn make_gray(&mut self, leaf: usize) {
        self.set(leaf, Node { work: 0, end: NEVER, ..self.nodes[self.first_leaf + leaf] });
    }

    pub(super) fn remove(&mut self, leaf: usize) {
        self.set(leaf, EMPTY);
    }

    /// The earliest end of Θ.
    pub(super) fn end(&self) -> i64 {
        self.nodes[1].end
    }

    /// The earliest end of Θ without one task.
    pub(super) fn end_without(&self, leaf: usize) -> i64 {
        let (mut index, mut work, mut end) = (self.first_leaf + leaf, 0, NEVER);
        while index > 1 {
            let sibling = &self.nodes[index ^ 1];
            end = if index & 1 == 0 {
                sibling.end.max(end + sibling.work)
            } else {
                end.max(sibling.end + work)
            };
            work += sibling.work;
            index /= 2;
        }
        end
    }

    /// The first leaf from which the rest of Θ ends after `deadline`.
    pub(super) fn first_beyond(&self, mut deadline: i64) -> Option<usize> {
        if self.end() <= deadline {
            return None;
        }
        let mut index = 1;
        while index < self.first_leaf {
            let (left, right) = (&self.nodes[2 * index], &self.nodes[2 * index + 1]);
            let go_left = left.end + right.work > deadline;
            deadline -= if go_left { right.work } else { 0 };
            index = 2 * index + usize::from(!go_left);
        }
        Some(index - self.first_leaf)
    }

    /// A task of Λ that makes Θ end after `deadline`, which Θ alone must meet.
    pub(super) fn gray_beyond(&self, deadline: i64) -> Option<usize> {
        if self.nodes[1].gray_end <= deadline {
            return None;
        }
        // Follow whichever term gave the maximum: first of the end, then perhaps of the work.
        let (mut index, mut by_end) = (1, true);
        while index < self.first_leaf {
            let (node, left, right) =
                (&self.nodes[index], &self.nodes[2 * index], &self.nodes[2 * index + 1]);
            let go_left = if !by_end {
                node.gray_work == left.gray_work + right.work
            } else if node.gray_end == right.gray_end {
                false
            } else {
                by_end = node.gray_end == left.gray_end + right.work;
                by_end
            };
            index = 2 * index + usize::from(!go_left);
        }
        Some(index - self.first_leaf)
    }

    fn set(&mut self, leaf: usize, node: Node) {
        let mut index = self.first_leaf + leaf;
        self.nodes[index] = node;
        while index > 1 {
            index /= 2;
            let (left, right) = (self.nodes[2 * index], self.nodes[2 * index + 1]);
            self.nodes[index] = Node {
                work: left.work + right.work,
                end: right.end.max(left.end + right.work),
                gray_work: (left.gray_work + right.work).max(left.work + right.gray_work),
                gray_end: right
                    .gray_end
                    .max(left.end + right.gray_work)
                    .max(left.gray_end + right.work),
            };
        }
    }
}
