//! At-most-one merging: literals that exclude each other in pairs become one constraint.
//!
//! A clause of two literals, or a sum that has room for one of its literals only, is a clique of the
//! graph of exclusions. Each is grown greedily, and replaces those that it then contains. One row of
//! *n* literals takes less memory than *n*²/2 clauses, and is far stronger in the LP.

use std::cmp::Reverse;

use microcp::kernel::Outcome;

use super::budget::Budget;
use super::draft::{Atom, Domains, Draft, Lit, Row, Sum, Term, Test};
use super::lists::{Lists, Nodes};

/// Fewer literals are better off as clauses.
const SMALLEST: usize = 4;

pub(super) fn apply(draft: &mut Draft, budget: &mut Budget) -> Outcome {
    let mut graph = Graph::of(draft, budget);
    let mut seeds =
        Vec::from_iter((0..draft.rows.len() as u32).filter(|&it| graph.is_plain[it as usize]));
    seeds.sort_by_key(|&row| Reverse(graph.members[row].len()));
    budget.renew_patience();
    for seed in seeds {
        if !graph.is_plain[seed as usize] || budget.is_spent() {
            continue;
        }
        let clique = graph.grown(seed, budget);
        if clique.len() < SMALLEST {
            continue;
        }
        let (mut inside, around) = graph.overlaps(&clique, budget);
        inside.retain(|&row| graph.is_plain[row as usize]);
        // A row that already says as much stays. A new one is worth it only if it is the shorter.
        let whole = around.into_iter().find(|&row| graph.is_intact[row as usize]);
        let replaced: usize = inside.iter().map(|&row| graph.members[row].len()).sum();
        if whole.is_none() && replaced <= clique.len() {
            continue;
        }
        for &row in inside.iter().filter(|&&row| Some(row) != whole) {
            draft.replace(row as usize, Row::Dropped);
            budget.renew_patience();
            (graph.is_plain[row as usize], graph.is_intact[row as usize]) = (false, false);
        }
        if whole.is_none() {
            let literals = clique.iter().map(|&node| graph.nodes.literals[node as usize]);
            draft.replace(seed as usize, at_most_one(literals));
        }
    }
    Ok(())
}

fn at_most_one(literals: impl Iterator<Item = Lit>) -> Row {
    let term = |lit: Lit| Term {
        weight: if lit == lit.positive() { 1 } else { -1 },
        atom: Atom::Lit(lit.positive()),
    };
    let mut terms = Vec::from_iter(literals.map(term));
    terms.sort_unstable_by_key(|term| term.atom);
    let limit = 1 - terms.iter().filter(|term| term.weight < 0).count() as i128;
    Row::Sum(Sum { terms, test: Test::AtMost, limit, condition: None })
}

/// Literals of which a row lets one hold at most, and whether that is all that it says.
fn exclusive(row: &Row, domains: &Domains) -> Option<(Vec<Lit>, bool)> {
    let (literals, is_plain) = match row {
        Row::Clause(literals) if literals.len() == 2 => (vec![!literals[0], !literals[1]], true),
        Row::Sum(Sum {
            terms,
            test: test @ (Test::AtMost | Test::Equal),
            limit,
            condition: None,
        }) => {
            let slack = limit - domains.activity(terms).0;
            let weight = |term: &Term| i128::from(term.weight.abs());
            let is_heavy = |term: &&Term| 2 * weight(term) > slack;
            let literals =
                Vec::from_iter(terms.iter().filter(is_heavy).filter_map(|term| term.high()));
            let fits =
                literals.len() == terms.len() && terms.iter().all(|term| weight(term) <= slack);
            (literals, fits && *test == Test::AtMost)
        }
        _ => return None,
    };
    // A bound of a wide variable would need a new variable to stand in a sum.
    let is_cheap = |lit: &Lit| lit.positive().test == Test::Equal || domains.bit(lit.var).is_some();
    (literals.len() > 1 && literals.iter().all(is_cheap)).then_some((literals, is_plain))
}

struct Graph {
    nodes: Nodes,
    /// The nodes of each row's clique, and the rows of each node.
    members: Lists,
    rows: Lists,
    /// By row: whether it says only that its clique is one, and is yet to be merged.
    is_plain: Vec<bool>,
    /// By row: whether it is still as it was.
    is_intact: Vec<bool>,
    /// By node, the last `stamp` with which it was marked.
    stamps: Vec<u64>,
    stamp: u64,
}

impl Graph {
    fn of(draft: &Draft, budget: &mut Budget) -> Graph {
        let count = draft.rows.len();
        let (mut nodes, mut pairs, mut is_plain) =
            (Nodes::default(), Vec::new(), vec![false; count]);
        for (number, row) in (0..).zip(&draft.rows).filter(|(_, row)| budget.affords(row.len())) {
            if let Some((literals, plain)) = exclusive(row, &draft.domains) {
                pairs.extend(literals.into_iter().map(|lit| (number, nodes.number(lit))));
                is_plain[number as usize] = plain;
            }
        }
        let members = Lists::new(count, &pairs);
        pairs.iter_mut().for_each(|pair| *pair = (pair.1, pair.0));
        let (rows, stamps) =
            (Lists::new(nodes.literals.len(), &pairs), vec![0; nodes.literals.len()]);
        Graph { nodes, members, rows, is_plain, is_intact: vec![true; count], stamps, stamp: 0 }
    }

    /// Marks the nodes that exclude `node` with a new stamp, and visits each once.
    fn mark_neighbours(&mut self, node: u32, budget: &mut Budget, mut visit: impl FnMut(u32)) {
        self.stamp += 1;
        for &row in &self.rows[node] {
            budget.spend(self.members[row].len() / 4);
            // No clique holds a literal twice, or with its negation.
            for &other in self.members[row].iter().filter(|&&other| other / 2 != node / 2) {
                if std::mem::replace(&mut self.stamps[other as usize], self.stamp) != self.stamp {
                    visit(other);
                }
            }
        }
    }

    /// The clique of a row, and as many more nodes as fit.
    fn grown(&mut self, seed: u32, budget: &mut Budget) -> Vec<u32> {
        let (mut clique, mut candidates) = (self.members[seed].to_vec(), Vec::new());
        self.mark_neighbours(clique[0], budget, |node| candidates.push(node));
        candidates.reverse();
        // The candidates exclude the members before `heard`.
        let mut heard = 1;
        while !candidates.is_empty() && !budget.is_spent() {
            if heard == clique.len() {
                clique.extend(candidates.pop());
            }
            self.mark_neighbours(clique[heard], budget, |_| {});
            candidates.retain(|&node| self.stamps[node as usize] == self.stamp);
            heard += 1;
        }
        clique
    }

    /// The rows whose cliques lie inside this one, and those whose cliques lie around it.
    fn overlaps(&self, clique: &[u32], budget: &mut Budget) -> (Vec<u32>, Vec<u32>) {
        let mut rows = Vec::from_iter(clique.iter().flat_map(|&node| &self.rows[node]).copied());
        budget.spend(2 * rows.len());
        rows.sort_unstable();
        let (mut inside, mut around) = (Vec::new(), Vec::new());
        for shared in rows.chunk_by(|a, b| a == b) {
            inside.extend((shared.len() == self.members[shared[0]].len()).then_some(shared[0]));
            around.extend((shared.len() == clique.len()).then_some(shared[0]));
        }
        (inside, around)
    }
}
