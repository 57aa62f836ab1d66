//! One pass over an expression's nodes, with a stack of the operations that still lack operands.
//!
//! Weights and negations travel down to the leaves, so sums and disjunctions of any shape come out
//! flat, in linear time. Any other operation reduces its operands to one atom when it has them all.

use super::terms::Term;
use super::{Atom, Cause, Flattener, Form};
use crate::model::expr::Node;

/// What the context needs of the atom that stands for a value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Need {
    /// The condition must hold, so it needs no atom.
    True,
    /// More is better, so the atom may fall short: `atom ⇒ condition` is enough.
    AtMost,
    /// Less is better, so the atom may overshoot: `condition ⇒ atom` is enough.
    AtLeast,
    Exact,
}

impl Need {
    /// The need of an operand whose growth makes its parent shrink, if `is_opposed`.
    fn through(self, is_opposed: bool) -> Need {
        match (self, is_opposed) {
            (Need::Exact, _) => Need::Exact,
            (Need::True | Need::AtMost, false) | (Need::AtLeast, true) => Need::AtMost,
            _ => Need::AtLeast,
        }
    }
}

/// Where a value is used. With `negated`, `need` is about the negation of the condition.
#[derive(Clone, Copy)]
struct Context {
    weight: i64,
    need: Need,
    negated: bool,
}

pub(super) struct Frame {
    /// What to reduce the operands by. `None` leaves them to the frame below.
    node: Option<Node>,
    missing: u32,
    first_mark: usize,
    own: Context,
    operands: Context,
    /// Whether each operand is a value of its own, rather than a part of one sum.
    separate: bool,
    /// The conjunction (true) or disjunction (false) that the operands are part of.
    junction: Option<bool>,
}

impl Flattener {
    /// Flattens an expression, and leaves in `terms` a sum that stands for it.
    pub(super) fn walk(&mut self, form: Form, need: Need) -> Result<(), Cause> {
        let root = Context { weight: 1, need, negated: false };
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
        let Atom::Count(len, test, first, key) = atom else {
            self.yield_atom(if context.negated { !atom } else { atom }, context);
            return Ok(());
        };
        // Two literals stand alone, so that no rule for sums of one or two terms meets a count.
        let alone = if self.literal_views { 2 } else { len };
        let rest = first + u32::from(alone);
        (first..rest).for_each(|var| self.yield_atom(Atom::Literal(test, var, key), context));
        if alone < len {
            self.yield_atom(Atom::Count(len - alone, test, rest, key), context);
        }
        Ok(())
    }

    #[inline(always)]
    fn yield_atom(&mut self, mut atom: Atom, context: Context) {
        if context.need == Need::True {
            self.require(atom);
            atom = Atom::TRUE;
        } else if !self.literal_views {
            atom = self.explicit(atom);
        }
        self.terms.push(Term { atom, weight: context.weight });
    }

    fn open(&mut self, node: Node, own: Context) -> Result<(), Cause> {
        let fresh = |need, negated| Context { weight: 1, need, negated };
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
                let weight = own.weight.checked_mul(factor.into()).ok_or(Cause::Overflow)?;
                (1, Context { weight, need: own.need.through(factor < 0), negated: false })
            }
            Node::Not => {
                (reduce, junction) = (false, outer);
                (1, Context { negated: !own.negated, ..own })
            }
            Node::Function(_, count) | Node::Member(count) => {
                separate = true;
                (count, fresh(Need::Exact, false))
            }
            Node::Compare(test) => (
                1,
                fresh(
                    test.direction(own.negated)
                        .map_or(Need::Exact, |is_opposed| own.need.through(is_opposed)),
                    false,
                ),
            ),
            Node::All(count) | Node::Any(count) => {
                let is_conjunction = matches!(node, Node::All(_)) != own.negated;
                (reduce, junction) = (outer != Some(is_conjunction), Some(is_conjunction));
                let need = if is_conjunction && own.need == Need::True {
                    Need::True
                } else {
                    own.need.through(false)
                };
                (count, fresh(need, own.negated))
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
        let (start, Context { need, negated, .. }) = (self.marks[frame.first_mark], frame.own);
        let atom = match node {
            Node::Compare(test) => self.compare(start, if negated { !test } else { test }, need)?,
            Node::Function(function, _) => {
                let operands = self.operands(frame.first_mark + 1)?;
                self.function(function, operands)?
            }
            Node::Member(_) => self.member(frame.first_mark + 1, negated, need)?,
            _ => self.junction(start, frame.junction == Some(true), need),
        };
        self.terms.truncate(start);
        self.marks.truncate(frame.first_mark);
        self.yield_atom(atom, frame.own);
        Ok(())
    }

    /// An atom for each of the operands that start at the marks from `first_mark` on.
    fn operands(&mut self, first_mark: usize) -> Result<Vec<Atom>, Cause> {
        self.marks.push(self.terms.len());
        (first_mark..self.marks.len() - 1)
            .map(|mark| self.atom(self.marks[mark]..self.marks[mark + 1]))
            .collect()
    }
}

impl super::Test {
    /// Whether a larger left side works against the comparison, for those that are monotone.
    fn direction(self, negated: bool) -> Option<bool> {
        match self {
            Self::AtMost => Some(!negated),
            Self::Above => Some(negated),
            Self::Equal | Self::NotEqual => None,
        }
    }
}
