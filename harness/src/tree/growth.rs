//! A tree while the search is in it, folded as it grows.

use microcp::search::Node;

use super::subtree::Subtree;

/// The most nodes whose children are drawn.
const MOST_OPEN: usize = 250;
/// Deeper nodes are only counted, which bounds the memory and every recursion.
const DEEPEST: usize = 1000;
/// The most passes that are drawn apart: the first ones, the last, and one for all between.
const MOST_PASSES: usize = 12;

#[derive(Default)]
pub struct Growth {
    /// From the root to the last node.
    path: Vec<Subtree>,
    passes: Vec<Subtree>,
    nodes: u64,
}

impl Growth {
    pub fn visit(&mut self, node: Node) {
        self.nodes += 1;
        if node.depth > DEEPEST {
            return self.path[DEEPEST].absorb(&Subtree::of(node));
        }
        self.climb_to(node.depth);
        self.path.push(Subtree::of(node));
    }

    /// Completes the subtrees of the path from `depth` down.
    fn climb_to(&mut self, depth: usize) {
        while self.path.len() > depth
            && let Some(mut done) = self.path.pop()
        {
            done.complete(self.nodes);
            // Folding no sooner than this keeps its cost constant for each node.
            if done.open() > 2 * MOST_OPEN {
                done.fold_to(MOST_OPEN, self.nodes);
            }
            match self.path.last_mut() {
                Some(parent) => parent.adopt(done),
                None => self.add_pass(done),
            }
        }
    }

    fn add_pass(&mut self, mut pass: Subtree) {
        if self.passes.len() == MOST_PASSES
            && let Some(previous) = self.passes.pop()
        {
            self.passes[MOST_PASSES - 2].absorb(&previous);
        }
        pass.passes = 1;
        self.passes.push(pass);
    }

    pub fn finish(mut self) -> Subtree {
        self.climb_to(0);
        let mut tree = match self.passes.len() {
            1 => self.passes.remove(0),
            _ => Subtree::over(self.passes),
        };
        tree.fold_to(MOST_OPEN, self.nodes);
        tree
    }
}
