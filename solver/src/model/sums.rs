//! Building sums. One that counts over an array takes a node for each run of evenly spaced
//! variables, in whatever order it meets them, and not a node for each variable.

use std::collections::VecDeque;
use std::ops::Range;

use super::ModelId;
use super::atom::{Atom, Spacing, Test};
use super::expr::{ABSENT, Expr, Form, Node, Short};
use crate::propagators::gcd;

/// Fewer literals are not worth putting in order.
const FEW: usize = 16;

impl Expr {
    #[inline]
    pub(super) fn sum_of(terms: impl Iterator<Item = Expr>) -> Expr {
        let mut sum = Terms { nodes: VecDeque::new(), count: 0, strays: Vec::new() };
        let mut model = ModelId::ANY;
        // The run at hand stays out of `sum`, and so in registers.
        let mut run = Run::EMPTY;
        for term in terms {
            let literal = term.form.as_atom();
            if let Some(Atom::Literal(test, var, key)) = literal
                && (test, key, term.model) == (run.test, run.key, model)
                && run.first < run.end
            {
                run.add(var, &mut sum.strays);
                continue;
            }
            sum.end(run.test, run.key, run.first..run.end);
            model = model.join(term.model);
            if let Some(Atom::Literal(test, var, key)) = literal {
                (run.test, run.key, run.first, run.end) = (test, key, var, var + 1);
            } else {
                (run.end, sum.count) = (run.first, sum.count + 1);
                term.form.append_to(&mut sum.nodes);
            }
        }
        sum.end(run.test, run.key, run.first..run.end);
        sum.nodes.push_front(Node::Sum(sum.count));
        Expr { model, form: Form::Tree(sum.nodes) }
    }

    /// `self + other` as a tree. A sum takes one more term, so that `+=` builds what `sum` does.
    #[inline(never)]
    pub(super) fn with_term(mut self, other: Expr) -> Expr {
        let Form::Tree(nodes) = &mut self.form else { return self.pair(Node::Sum(2), other) };
        let Node::Sum(count) = nodes[0] else { return self.pair(Node::Sum(2), other) };
        nodes[0] = Node::Sum(count + 1);
        other.form.append_to(nodes);
        Expr { model: self.model.join(other.model), form: self.form }
    }

    /// The same, but a long count that was built a term at a time is gathered as by `sum`.
    #[inline(never)]
    pub(super) fn gathered(mut self) -> Expr {
        let Form::Tree(nodes) = &mut self.form else { return self };
        // The first term is often the 0 that a loop starts from. Leaves that follow it are terms too.
        let (Node::Sum(count), Some(Node::Leaf(_))) = (nodes[0], nodes.get(1)) else { return self };
        let literal = |node: &Node| match *node {
            Node::Leaf(Atom::Literal(test, plus, key)) => {
                let form = Form::Test(Short { plus, minus: ABSENT, constant: -key }, test);
                Some(Expr { model: ModelId::ANY, form })
            }
            _ => None,
        };
        if nodes.range(2..).map_while(literal).nth(FEW).is_some() {
            let mut len = 0;
            let literals = nodes.range(2..).map_while(literal).inspect(|_| len += 1);
            let mut gathered = Expr::sum_of(literals).form.into_nodes();
            gathered.push_front(nodes[1]);
            gathered.push_front(Node::Sum(count + 1 - len as u32));
            gathered.extend(nodes.range(2 + len..));
            *nodes = gathered;
        }
        self
    }
}

/// Literals that differ only in their variables, which are `first..end`.
#[derive(Clone, Copy)]
struct Run {
    test: Test,
    key: i64,
    first: u32,
    end: u32,
}

impl Run {
    const EMPTY: Run = Run { test: Test::Equal, key: 0, first: 0, end: 0 };

    /// Takes in one more variable, or else leaves it among the strays.
    #[inline(always)]
    fn add(&mut self, var: u32, strays: &mut Vec<u32>) {
        if var == self.end {
            self.end += 1;
        } else {
            strays.push(var);
        }
    }
}

struct Terms {
    nodes: VecDeque<Node>,
    count: u32,
    /// The variables of literals that are like those of the run at hand, but do not extend it.
    strays: Vec<u32>,
}

impl Terms {
    /// It takes a run in parts, since copying one whole would stall the loop that extends it.
    fn end(&mut self, test: Test, key: i64, vars: Range<u32>) {
        let run = Run { test, key, first: vars.start, end: vars.end };
        if self.strays.is_empty() {
            return self.push(run, 1);
        }
        let mut vars = std::mem::take(&mut self.strays);
        let is_few = vars.len() < FEW;
        vars.splice(..0, run.first..run.end);
        if is_few || !self.push_sorted(run, &vars) {
            self.push_as_they_come(run, vars, 1);
        }
    }

    /// Sorts by marking each variable. It gives up if they are too sparse to make runs, or one repeats.
    fn push_sorted(&mut self, like: Run, vars: &[u32]) -> bool {
        let (low, high) = vars.iter().fold((u32::MAX, 0), |(a, b), &var| (a.min(var), b.max(var)));
        let step = if (high - low) as usize >= vars.len() { common_step(vars, low) } else { 1 };
        let places = ((high - low) / step) as usize + 1;
        if places > 2 * vars.len() || step > Spacing::MAX_STEP {
            return false;
        }
        let mut is_there = vec![false; places];
        match step {
            1 => vars.iter().for_each(|&var| is_there[(var - low) as usize] = true),
            _ => vars.iter().for_each(|&var| is_there[((var - low) / step) as usize] = true),
        }
        match is_there.iter().filter(|&&is_there| is_there).count() {
            distinct if distinct < vars.len() => return false,
            distinct if distinct == places => {
                self.push(Run { first: low, end: high + step, ..like }, step)
            }
            _ => {
                let marked = (0..).zip(is_there).filter(|pair| pair.1);
                self.push_as_they_come(like, marked.map(|(place, _)| low + place * step), step)
            }
        }
        true
    }

    fn push_as_they_come(&mut self, like: Run, vars: impl IntoIterator<Item = u32>, step: u32) {
        let mut run = Run { first: 0, end: 0, ..like };
        for var in vars {
            if var != run.end {
                self.push(run, step);
                run.first = var;
            }
            run.end = var + step;
        }
        self.push(run, step);
    }

    /// Adds every `step`th variable of a run.
    fn push(&mut self, Run { test, key, mut first, end }: Run, step: u32) {
        while first < end {
            let len = ((end - first) / step).min(Spacing::max_len(step));
            self.nodes.push_back(Node::Leaf(match len {
                1 => Atom::Literal(test, first, key),
                _ => Atom::Count(Spacing::new(len, step), test, first, key),
            }));
            (first, self.count) = (first + len * step, self.count + 1);
        }
    }
}

/// The widest step by which all the variables can be reached from the least of them.
fn common_step(vars: &[u32], least: u32) -> u32 {
    vars.iter().fold(0, |step, &var| match (var - least).checked_rem(step) {
        Some(0) => step,
        _ => gcd(step.into(), (var - least).into()) as u32,
    })
}
