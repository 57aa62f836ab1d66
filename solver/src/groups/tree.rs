//! The check that constraints and their variables form a forest, and the order that follows from it.

use std::borrow::Borrow;
use std::collections::HashMap;
use std::fmt;
use std::hash::Hash;

use crate::fd::IntVar;
use crate::kernel::Engine;

/// Members, numbered from 0, that are Berge-acyclic: joining each to its variables makes no cycle.
///
/// In particular, no two members share two variables.
#[derive(Clone, Debug)]
pub struct BergeTree {
    /// Each member's place in an order that has it before its parent.
    pub(super) ranks: Vec<u32>,
}

/// Why some members are not Berge-acyclic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cycle {
    members: Vec<usize>,
}

impl BergeTree {
    /// Orders members over integer variables. A view counts as its variable, and a fixed one not at all.
    pub fn of_variables(
        cp: &Engine,
        scopes: impl IntoIterator<Item: IntoIterator<Item: Borrow<IntVar>>>,
    ) -> Result<BergeTree, Cycle> {
        BergeTree::new(scopes.into_iter().map(|scope| {
            let vars = scope.into_iter().map(|x| *x.borrow());
            vars.filter(|x| !x.is_fixed(cp)).map(IntVar::underlying)
        }))
    }

    /// Orders members over any domain, given for each what it shares state through.
    pub fn new<K: Eq + Hash>(
        scopes: impl IntoIterator<Item: IntoIterator<Item = K>>,
    ) -> Result<BergeTree, Cycle> {
        let graph = Graph::new(scopes);
        // Breadth first from each root. A node's parent is of the other kind, and a root is its own.
        let mut parents = vec![None; graph.neighbours.len()];
        let (mut order, mut next) = (Vec::with_capacity(parents.len()), 0);
        for root in 0..graph.members {
            if parents[root].is_none() {
                parents[root] = Some(root);
                order.push(root);
            }
            while let Some(&node) = order.get(next) {
                for &neighbour in &graph.neighbours[node] {
                    if parents[neighbour].is_none() {
                        parents[neighbour] = Some(node);
                        order.push(neighbour);
                    } else if parents[node] != Some(neighbour) {
                        return Err(Cycle::through(node, neighbour, &parents, graph.members));
                    }
                }
                next += 1;
            }
        }
        let mut ranks = vec![0; graph.members];
        let members = order.into_iter().filter(|&node| node < graph.members);
        for (rank, member) in (0..).zip(members.rev()) {
            ranks[member] = rank;
        }
        Ok(BergeTree { ranks })
    }
}

/// The members come first among the nodes, then the variables.
struct Graph {
    members: usize,
    neighbours: Vec<Vec<usize>>,
}

impl Graph {
    fn new<K: Eq + Hash>(scopes: impl IntoIterator<Item: IntoIterator<Item = K>>) -> Graph {
        let (mut numbers, mut users, mut members) = (HashMap::new(), Vec::<Vec<_>>::new(), 0);
        for scope in scopes {
            for key in scope {
                let number = *numbers.entry(key).or_insert_with(|| {
                    users.push(Vec::new());
                    users.len() - 1
                });
                if users[number].last() != Some(&members) {
                    users[number].push(members);
                }
            }
            members += 1;
        }
        let mut neighbours = vec![Vec::new(); members];
        for (variable, users) in (members..).zip(&users) {
            for &member in users {
                neighbours[member].push(variable);
            }
        }
        neighbours.append(&mut users);
        Graph { members, neighbours }
    }
}

impl Cycle {
    /// The cycle that an edge between two nodes of one tree closes.
    fn through(a: usize, b: usize, parents: &[Option<usize>], members: usize) -> Cycle {
        let to_root = |node| {
            let parent = |&node: &usize| parents[node].filter(|&parent| parent != node);
            std::iter::successors(Some(node), parent).collect::<Vec<_>>()
        };
        let (mut up, mut down, mut fork) = (to_root(a), to_root(b), None);
        while !up.is_empty() && up.last() == down.last() {
            fork = up.pop().and(down.pop());
        }
        let nodes = fork.into_iter().chain(up.into_iter().rev()).chain(down);
        Cycle { members: nodes.filter(|&node| node < members).collect() }
    }

    /// The members on the cycle. Each shares a variable with the next, and the last with the first.
    pub fn members(&self) -> &[usize] {
        &self.members
    }
}

impl fmt::Display for Cycle {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const SHOWN: usize = 8;
        let shown: Vec<_> = self.members.iter().take(SHOWN).map(usize::to_string).collect();
        write!(f, "members {}", shown.join(", "))?;
        if self.members.len() > SHOWN {
            write!(f, " and {} more", self.members.len() - SHOWN)?;
        }
        f.write_str(
            " form a cycle through the variables that they share; a plain group allows that",
        )
    }
}

impl std::error::Error for Cycle {}
