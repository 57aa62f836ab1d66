//! How expressions are stored.
//!
//! The commonest, `x - y + c` and its comparisons, fit in place. Any other is a list of nodes in
//! prefix order, so that nothing that handles it recurses, however deeply it is nested.

use std::collections::VecDeque;

use super::atom::{Atom, Test};
use super::{ModelId, Var};

/// An integer expression. Build it from [`Var`]s and `i64`s, or references to them, with
/// `+ - * / %`, their assignments such as `+=`, [`Iterator::sum`] and its methods.
///
/// The feature `any-integer` admits every other integer type too, but for the left of an operator.
/// A bare number is then an `i32`, as it is elsewhere in Rust, so a large one needs its `_i64`.
///
/// `/` rounds towards zero and `%` takes the sign of the dividend. A divisor must not be 0, nor an
/// index be outside its array, in any solution, even where a condition makes the value irrelevant,
/// unless the model is flattened with [`relational`](super::Flatten::relational).
#[derive(Clone)]
#[must_use = "an expression constrains nothing until a constraint on it is added to a model"]
pub struct Expr {
    pub(super) model: ModelId,
    pub(super) form: Form,
}

/// A condition. Combine it with `& | ^ !`, add it to a model, or use it as a 0/1 [`Expr`].
///
/// With those operators a [`Var`] is a condition too, which holds unless it is 0.
#[derive(Clone)]
#[must_use = "a condition constrains nothing until it is added to a model"]
pub struct Condition(pub(super) Expr);

#[derive(Clone, Debug)]
pub(super) enum Form {
    Short(Short),
    /// The comparison of a short expression with 0.
    Test(Short, Test),
    Tree(VecDeque<Node>),
}

/// `plus - minus + constant`, where either variable may be absent.
#[derive(Clone, Copy, Debug)]
pub(super) struct Short {
    pub(super) plus: u32,
    pub(super) minus: u32,
    pub(super) constant: i64,
}

pub(super) const ABSENT: u32 = u32::MAX;

/// A node, followed in the list by its operands. A `u32` is how many they are.
#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    Leaf(Atom),
    Sum(u32),
    Scale(i64),
    Function(Function, u32),
    /// The comparison of one operand with 0.
    Compare(Test),
    /// The first operand lies in one of the ranges whose ends follow it.
    Member(u32),
    Not,
    All(u32),
    Any(u32),
}

/// An operation on integers that is not linear.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Function {
    /// `x · y`
    Times,
    /// `x / y`, rounded towards zero.
    Divide,
    /// `x % y`, with the sign of `x`.
    Modulo,
    /// `x` to the power `y`, as [`power`](crate::propagators::power) defines it.
    Power,
    /// `|x|`
    Absolute,
    /// The least operand.
    Minimum,
    /// The greatest operand.
    Maximum,
    /// The last operand is an index, from 0, into those before it.
    Element,
}

impl Short {
    #[inline(always)]
    pub(super) fn plus(self, other: Short) -> Option<Short> {
        let has_room = self.plus.max(other.plus) == ABSENT && self.minus.max(other.minus) == ABSENT;
        let constant = self.constant.checked_add(other.constant).filter(|_| has_room)?;
        Some(Short {
            plus: self.plus.min(other.plus),
            minus: self.minus.min(other.minus),
            constant,
        })
    }

    #[inline(always)]
    pub(super) fn negated(self) -> Option<Short> {
        Some(Short { plus: self.minus, minus: self.plus, constant: self.constant.checked_neg()? })
    }

    fn append_to(self, nodes: &mut VecDeque<Node>) {
        let rest = match self.plus {
            ABSENT => Atom::Constant(self.constant),
            plus => Atom::Shifted(plus, self.constant),
        };
        if self.minus != ABSENT {
            nodes.extend([Node::Sum(2), Node::Scale(-1), Node::Leaf(Atom::Shifted(self.minus, 0))]);
        }
        nodes.push_back(Node::Leaf(rest));
    }
}

impl Form {
    #[inline(always)]
    pub(super) fn as_atom(&self) -> Option<Atom> {
        match *self {
            Form::Short(Short { plus: ABSENT, minus: ABSENT, constant }) => {
                Some(Atom::Constant(constant))
            }
            Form::Short(Short { plus, minus: ABSENT, constant }) => {
                Some(Atom::Shifted(plus, constant))
            }
            Form::Test(Short { plus: ABSENT, minus: ABSENT, constant }, test) => {
                Some(Atom::Constant(test.holds(constant, 0).into()))
            }
            Form::Test(Short { plus, minus: ABSENT, constant }, test) => {
                Some(Atom::Literal(test, plus, constant.checked_neg()?))
            }
            _ => None,
        }
    }

    /// Appends the nodes. The shorter list moves, so nesting of any shape costs O(n log n) in all.
    #[inline(always)]
    pub(super) fn append_to(self, nodes: &mut VecDeque<Node>) {
        match self.as_atom() {
            Some(atom) => nodes.push_back(Node::Leaf(atom)),
            None => self.append_compound_to(nodes),
        }
    }

    fn append_compound_to(self, nodes: &mut VecDeque<Node>) {
        match self {
            Form::Short(short) => short.append_to(nodes),
            Form::Test(short, test) => {
                nodes.push_back(Node::Compare(test));
                short.append_to(nodes);
            }
            Form::Tree(mut tree) if tree.len() <= nodes.len() => nodes.append(&mut tree),
            Form::Tree(mut tree) => {
                nodes.iter().rev().for_each(|&node| tree.push_front(node));
                *nodes = tree;
            }
        }
    }

    /// The indices of its variables, in order, with repeats.
    pub(super) fn variables(&self) -> impl Iterator<Item = u32> + use<> {
        let nodes = self.clone().into_nodes().into_iter();
        let leaves =
            nodes.filter_map(|node| if let Node::Leaf(atom) = node { Some(atom) } else { None });
        leaves.flat_map(Atom::vars)
    }

    pub(super) fn into_nodes(self) -> VecDeque<Node> {
        let mut nodes = VecDeque::new();
        self.append_to(&mut nodes);
        nodes
    }
}

impl Expr {
    /// The node that `node` makes from the number of operands, over those operands.
    #[inline]
    pub(super) fn apply(
        node: impl FnOnce(u32) -> Node,
        operands: impl IntoIterator<Item = Expr>,
    ) -> Expr {
        let mut nodes = VecDeque::new();
        let (mut model, mut count) = (ModelId::ANY, 0);
        for operand in operands {
            (model, count) = (model.join(operand.model), count + 1);
            operand.form.append_to(&mut nodes);
        }
        nodes.push_front(node(count));
        Expr { model, form: Form::Tree(nodes) }
    }

    pub(super) fn as_var(&self) -> Option<Var> {
        match self.form.as_atom()? {
            Atom::Shifted(index, 0) => Some(Var { model: self.model, index }),
            _ => None,
        }
    }
}
