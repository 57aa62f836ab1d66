//! One pass over an expression's nodes, with a stack of the operations that still lack operands.
//!
//! Weights and negations travel down to the leaves, so sums and disjunctions of any shape come out
//! flat, in linear time. Any other operation reduces its operands to one atom when it has them all.

use super::terms::Term;
use super::{Atom, Cause, Flattener, Form};
use crate::model::atom::Spacing;
use crate::model::expr::Node;

/// Where a value is used.
#[derive(Clone, Copy)]
struct Context {
    weight: i64,
    /// It is a condition that must hold, once any negation is applied, and so it needs no atom.
    is_required: bool,
    negated: bool,
    /// Its being undefined must only make the nearest comparison false.
    is_guarded: bool,
}

pub(super) struct Frame {
    /// What to reduce the operands by. `None` leaves them to the frame below.
    node: Option<Node>,
    missing: u32,
    first_mark: usize,
    first_guard: usize,
    own: Context,
    operands: Context,
    /// Whether each operand is a value of its own, rather than a part of one sum.
    separate: bool,
    /// The conjunction (true) or disjunction (false) that the operands are part of.
    junction: Option<bool>,
}

impl Flattener {
    /// Flattens an expression, and leaves in `terms` a sum that stands for it.
    pub(super) fn walk(&mut self, form: Form, is_required: bool) -> Result<(), Cause> {
        let root = Context { weight: 1, is_required, negated: false, is_guarded: false };
        if let Some(atom) = form.as_atom() {
            return self.leaf(atom, root);
        }
        let (mut context, mut separate) = (root, false);
        for node in form.into_nodes() {
            if separate {
                self.marks.push(self.terms.len());
            }
            match node {
                Node::Leaf(atom) => self.leaf(atom, context)?,
                _ => self.open(node, context)?,
            }
            while let Some(frame) = self.frames.pop_if(|frame| frame.missing == 0) {
                self.close(frame)?;
            }
            if let Some(frame) = self.frames.last_mut() {
                frame.missing -= 1;
                (context, separate) = (frame.operands, frame.separate);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn leaf(&mut self, atom: Atom, context: Context) -> Result<(), Cause> {
        self.check_known(atom)?;
        let Atom::Count(spacing, test, first, key) = atom else {
            self.yield_atom(if context.negated { !atom } else { atom }, context);
            return Ok(());
        };
        // Two literals stand alone, so that no rule for sums of one or two terms meets a count.
        let (len, step) = (spacing.len(), spacing.step());
        let alone = if self.literal_views { 2 } else { len };
        atom.summands().take(alone as usize).for_each(|literal| self.yield_atom(literal, context));
        if alone < len {
            let rest =
                Atom::Count(Spacing::new(len - alone, step), test, first + alone * step, key);
            self.yield_atom(rest, context);
        }
        Ok(())
    }

    #[inline(always)]
    fn yield_atom(&mut self, mut atom: Atom, context: Context) {
        if context.is_required {
            self.require(atom);
            atom = Atom::TRUE;
        } else if !self.literal_views {
            atom = self.explicit(atom);
        }
        self.terms.push(Term { atom, weight: context.weight });
    }

    fn open(&mut self, node: Node, own: Context) -> Result<(), Cause> {
        let value = Context { weight: 1, is_required: false, negated: false, ..own };
        let compared =
            Context { is_guarded: self.relational && (own.negated || !own.is_required), ..value };
        let outer = self.frames.last().and_then(|frame| frame.junction);
        let (mut reduce, mut separate, mut junction) = (true, false, None);
        let (missing, operands) = match node {
            Node::Leaf(_) => unreachable!("a leaf has no operands"),
            Node::Sum(count) => {
                reduce = false;
                (count, own)
            }
            Node::Scale(factor) => {
                reduce = false;
                let weight = own.weight.checked_mul(factor).ok_or(Cause::Overflow)?;
                (1, Context { weight, ..value })
            }
            Node::Not => {
                (reduce, junction) = (false, outer);
                (1, Context { negated: !own.negated, ..own })
            }
            Node::Function(_, count) | Node::Member(count) => {
                separate = true;
                (count, if matches!(node, Node::Member(_)) { compared } else { value })
            }
            Node::Compare(_) => (1, compared),
            Node::All(count) | Node::Any(count) => {
                let is_conjunction = matches!(node, Node::All(_)) != own.negated;
                (reduce, junction) = (outer != Some(is_conjunction), Some(is_conjunction));
                (
                    count,
                    Context { weight: 1, is_required: is_conjunction && own.is_required, ..own },
                )
            }
        };
        let first_mark = self.marks.len();
        if reduce {
            self.marks.push(self.terms.len());
        }
        self.frames.push(Frame {
            node: reduce.then_some(node),
            missing,
            first_mark,
            first_guard: self.guards.len(),
            own,
            operands,
            separate,
            junction,
        });
        Ok(())
    }

    fn close(&mut self, frame: Frame) -> Result<(), Cause> {
        let Some(node) = frame.node else {
            return Ok(());
        };
        let (start, own) = (self.marks[frame.first_mark], frame.own);
        let atom = match node {
            Node::Function(function, _) => {
                let operands = self.operands(frame.first_mark + 1)?;
                match own.is_guarded {
                    true => self.guarded_function(function, operands)?,
                    false => self.function(function, operands)?,
                }
            }
            Node::All(_) | Node::Any(_) => {
                let literals = self.terms[start..].iter().map(|term| term.atom).collect();
                self.junction(literals, frame.junction == Some(true), own.is_required)
            }
            _ if self.guards.len() > frame.first_guard => {
                let mut literals = self.guards.split_off(frame.first_guard);
                literals.push(self.comparison(node, frame.first_mark, false, false)?);
                let truth = self.junction(literals, true, false);
                if own.negated { !truth } else { truth }
            }
            _ => self.comparison(node, frame.first_mark, own.negated, own.is_required)?,
        };
        self.terms.truncate(start);
        self.marks.truncate(frame.first_mark);
        self.yield_atom(atom, frame.own);
        Ok(())
    }

    fn comparison(
        &mut self,
        node: Node,
        mark: usize,
        negated: bool,
        is_required: bool,
    ) -> Result<Atom, Cause> {
        match node {
            Node::Compare(test) => {
                self.compare(self.marks[mark], if negated { !test } else { test }, is_required)
            }
            _ => self.member(mark + 1, negated, is_required),
        }
    }

    /// An atom for each of the operands that start at the marks from `first_mark` on.
    fn operands(&mut self, first_mark: usize) -> Result<Vec<Atom>, Cause> {
        self.marks.push(self.terms.len());
        (first_mark..self.marks.len() - 1)
            .map(|mark| self.atom(self.marks[mark]..self.marks[mark + 1]))
            .collect()
    }
}
