//! What is kept of a subtree: its counts, and its children until it is folded.

use microcp::search::{Decision, Node, NodeKind};

/// A subtree with no solution stays open only if it holds more than one in so many of all nodes.
const NOTABLE: u64 = 8;

pub struct Subtree {
    /// The decisions that lead here from the parent: several, where a dive is drawn as one edge.
    pub decisions: Vec<Decision>,
    pub kind: NodeKind,
    /// None if it is a leaf or is folded.
    pub children: Vec<Subtree>,
    pub counts: Counts,
    /// For a root, how many passes of the search it stands for.
    pub passes: u64,
    /// The choices of the dive, which are counted in the parent.
    pub skipped: u64,
    /// The nodes below it that have children.
    open_below: usize,
}

#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub nodes: u64,
    pub failures: u64,
    pub solutions: u64,
    /// The depth of the deepest node, from the root.
    pub depth: usize,
}

impl Counts {
    fn add(&mut self, other: Self) {
        self.nodes += other.nodes;
        self.failures += other.failures;
        self.solutions += other.solutions;
        self.depth = self.depth.max(other.depth);
    }
}

impl Subtree {
    pub fn of(node: Node) -> Self {
        let counts = Counts {
            nodes: 1,
            failures: u64::from(node.kind == NodeKind::Failure),
            solutions: u64::from(matches!(node.kind, NodeKind::Solution(_))),
            depth: node.depth,
        };
        Self::new(Vec::from_iter(node.decision), node.kind, counts)
    }

    /// A root above the `passes`, which is no node of the search.
    pub fn over(passes: Vec<Self>) -> Self {
        let mut root = Self::new(Vec::new(), NodeKind::Choice, Counts::default());
        root.passes = passes.iter().map(|pass| pass.passes).sum();
        passes.into_iter().for_each(|pass| root.adopt(pass));
        root
    }

    fn new(decisions: Vec<Decision>, kind: NodeKind, counts: Counts) -> Self {
        Self { decisions, kind, counts, children: Vec::new(), passes: 0, skipped: 0, open_below: 0 }
    }

    pub fn is_folded(&self) -> bool {
        self.children.is_empty() && self.counts.nodes > 1
    }

    /// How many of its nodes have children.
    pub fn open(&self) -> usize {
        self.open_below + usize::from(!self.children.is_empty())
    }

    pub fn adopt(&mut self, child: Self) {
        self.counts.add(child.counts);
        self.open_below += child.open();
        self.children.push(child);
    }

    /// Folds `other` into this one.
    pub fn absorb(&mut self, other: &Self) {
        self.counts.add(other.counts);
        self.passes += other.passes;
        self.fold();
    }

    /// Called after its last child, when the search has seen `all` nodes.
    pub fn complete(&mut self, all: u64) {
        if !self.is_notable(all) {
            self.fold();
        } else if let [only] = &mut self.children[..]
            && let [next] = &mut only.children[..]
        {
            // A dive becomes one edge.
            next.decisions.splice(..0, only.decisions.drain(..));
            next.skipped += only.skipped + 1;
            self.children = std::mem::take(&mut only.children);
            self.open_below -= 1;
        }
    }

    fn is_notable(&self, all: u64) -> bool {
        self.counts.solutions > 0 || self.counts.nodes > all / NOTABLE
    }

    fn fold(&mut self) {
        (self.children, self.open_below) = (Vec::new(), 0);
    }

    /// Leaves at most `most` nodes open: those above a solution, and then the largest.
    pub fn fold_to(&mut self, most: usize, all: u64) {
        let mut weights = Vec::new();
        self.weigh(&mut weights);
        weights.sort_unstable_by(|a, b| b.cmp(a));
        let cut = weights.get(most).copied().unwrap_or_default();
        self.fold_unless(&|tree| tree.weight() > cut && tree.is_notable(all));
    }

    /// A parent outweighs its children, so the heaviest nodes are connected to the root.
    fn weight(&self) -> (bool, u64) {
        (self.counts.solutions > 0, self.counts.nodes)
    }

    fn weigh(&self, weights: &mut Vec<(bool, u64)>) {
        weights.extend((!self.children.is_empty()).then(|| self.weight()));
        self.children.iter().for_each(|child| child.weigh(weights));
    }

    fn fold_unless(&mut self, stays: &dyn Fn(&Self) -> bool) {
        if !stays(self) {
            return self.fold();
        }
        self.children.iter_mut().for_each(|child| child.fold_unless(stays));
        self.open_below = self.children.iter().map(Self::open).sum();
    }
}
