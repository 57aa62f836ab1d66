//! A tree of domain-consistent constraints is domain consistent as a whole, however it is grouped.

use microcp::fd::IntVar;
use microcp::groups::{BergeTree, berge_group, group};
use microcp::kernel::{Engine, Outcome, Priority};
use microcp::{propagators, styles};

use crate::driver::{Claim, Strength::Domain, check};

#[derive(Clone, Copy, Debug)]
struct Edge {
    ends: [usize; 2],
    kind: usize,
    c: i64,
}

impl Edge {
    fn holds(self, v: &[i64]) -> bool {
        let (x, y) = (v[self.ends[0]], v[self.ends[1]] + self.c);
        [x <= y, x != y, x == y, x == y][self.kind]
    }

    fn post(self, cp: &mut Engine, x: &[IntVar]) -> Outcome {
        let post = [
            propagators::less_equal,
            propagators::not_equal,
            propagators::equal,
            styles::offset_by_values,
        ];
        post[self.kind](cp, x[self.ends[0]], x[self.ends[1]], self.c)
    }
}

type PostMember<'a> = &'a dyn Fn(&mut Engine, usize) -> Outcome;

fn check_trees(post: fn(&mut Engine, &BergeTree, usize, PostMember) -> Outcome) {
    check(|draw| {
        let edges = (1..=draw.below(5)).map(|child| Edge {
            ends: [child, draw.below(child)],
            kind: draw.below(4),
            c: draw.int(-1..=1),
        });
        let edges: Vec<_> = edges.collect();
        let copy = draw.show("edges", edges.clone());
        let tree = BergeTree::new(edges.iter().map(|edge| edge.ends)).unwrap();
        Claim::new(
            vec![vec![0, 1, 2, 4]; edges.len() + 1],
            Domain,
            move |v| copy.iter().all(|edge| edge.holds(v)),
            move |cp, x| post(cp, &tree, edges.len(), &|cp, k| edges[k].post(cp, x)),
        )
    });
}

#[test]
fn plain() {
    check_trees(|cp, _, count, post| {
        group(cp, Priority::LOW, |cp| (0..count).try_for_each(|k| post(cp, k)))
    });
}

#[test]
fn berge() {
    check_trees(|cp, tree, _, post| berge_group(cp, Priority::HIGH, tree, post));
}

#[test]
fn nested() {
    check_trees(|cp, tree, _, post| {
        group(cp, Priority::LOW, |cp| {
            berge_group(cp, Priority::MEDIUM, tree, |cp, k| {
                group(cp, Priority::HIGH, |cp| post(cp, k))
            })
        })
    });
}
