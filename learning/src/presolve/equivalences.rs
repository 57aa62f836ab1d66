//! Equivalent literals: those on a cycle of implications are all true or all false.
//!
//! Each clause of two literals is two implications. In each strongly connected component of their
//! graph, every bit becomes a view of one literal. Two integers that an equation ties become one too.

use microcp::kernel::{Fail, Outcome};
use microcp::model::flat::FlatModel;
use microcp::model::{Model, simplify};

use super::budget::Budget;
use super::draft::{Draft, Row, Sum, Test};
use super::lists::{Lists, Nodes};

pub(super) fn apply(draft: &mut Draft, budget: &mut Budget) -> Outcome {
    let (mut nodes, mut implications) = (Nodes::default(), Vec::new());
    for row in &draft.rows {
        if let Row::Clause(literals) = row
            && let [a, b] = literals[..]
            && budget.affords(1)
        {
            let (a, b) = (nodes.number(a), nodes.number(b));
            implications.extend([(a ^ 1, b), (b ^ 1, a)]);
        }
    }
    let count = nodes.literals.len() as u32;
    let implied = Lists::new(count as usize, &implications);
    let (mut is_placed, mut component) = (vec![false; count as usize], Vec::new());
    // Kosaraju's algorithm. What implies a literal is the negation of what its negation implies.
    for start in postorder(&implied, count).into_iter().rev() {
        if std::mem::replace(&mut is_placed[start as usize], true) {
            continue;
        }
        component.clear();
        component.push(start);
        let mut next = 0;
        while let Some(&node) = component.get(next) {
            let implying = implied[node ^ 1].iter().map(|other| other ^ 1);
            component.extend(
                implying.filter(|&it| !std::mem::replace(&mut is_placed[it as usize], true)),
            );
            next += 1;
        }
        component.sort_unstable();
        if component.windows(2).any(|pair| pair[0] == pair[1] ^ 1) {
            return Err(Fail);
        }
        // The negations form a component too, which says the same.
        if component.len() > 1 && component[0] % 2 == 0 {
            merge(draft, &nodes, &component);
        }
    }
    Ok(())
}

/// The nodes, in the order that a depth-first search leaves them.
fn postorder(successors: &Lists, count: u32) -> Vec<u32> {
    let (mut order, mut stack, mut is_seen) = (Vec::new(), Vec::new(), vec![false; count as usize]);
    let mut is_new = |node: u32| !std::mem::replace(&mut is_seen[node as usize], true);
    for start in 0..count {
        stack.extend(is_new(start).then(|| (start, successors[start].iter())));
        while let Some((node, rest)) = stack.last_mut() {
            if let Some(&next) = rest.find(|&&next| is_new(next)) {
                stack.push((next, successors[next].iter()));
            } else {
                order.push(*node);
                stack.pop();
            }
        }
    }
    order
}

/// Only a bit can be a view of a literal, so a literal on a wider variable is the one that stays.
fn merge(draft: &mut Draft, nodes: &Nodes, component: &[u32]) {
    let literals = component.iter().map(|&node| nodes.literals[node as usize]);
    let kept = literals.clone().min_by_key(|lit| (draft.domains.bit(lit.var).is_some(), lit.var));
    let kept = kept.expect("a component has a node");
    for lit in literals {
        if lit != kept && draft.domains.bit(lit.var).is_some() {
            draft.substitute(lit, kept);
        }
    }
}

/// Marks each equation that has come to tie just two integers, and tells whether there is one.
pub(super) fn expose_equations(draft: &mut Draft) -> bool {
    let mut has_one = false;
    for number in 0..draft.rows.len() {
        if let Row::Sum(Sum { terms, test: Test::Equal, condition: None, .. }) = &draft.rows[number]
            && let [x, y] = terms[..]
            && x.high().or(y.high()).is_none()
            && (x.weight.abs() == 1 || y.weight.abs() == 1)
        {
            draft.mark_rewritten(number);
            has_one = true;
        }
    }
    has_one
}

/// Makes one integer of each such equation a view of the other, unless the model's own stop comes first.
pub(super) fn merge_integers(model: FlatModel) -> Option<FlatModel> {
    Model::from(model).apply(simplify::aliases).and_then(FlatModel::new).ok()
}
