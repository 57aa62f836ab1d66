//! How constraints are stored, before flattening and after.

use std::sync::Arc;

use super::atom::{Atom, Test};
use super::expr::{ABSENT, Condition, Expr, Form, Function, Node, Short};
use super::groups::Group;
use super::kind::{Custom, Kind};
use super::{Global, ModelId, Var};
use crate::fd::IntVar;
use crate::kernel::{Engine, Outcome};

/// A constraint of a model: a [`Condition`], or a global constraint such as [`all_different`](super::all_different).
#[derive(Clone)]
#[must_use = "a constraint constrains nothing until it is added to a model"]
pub struct Constraint {
    pub(super) model: ModelId,
    pub(super) body: Body,
    /// What it was called in the model that it was taken from.
    pub(super) name: Option<Box<str>>,
}

/// Sixteen bytes, since a model may have millions.
#[derive(Clone, Debug)]
pub(super) enum Body {
    /// `x ≤ y + c`, which is flat as it stands.
    Precedence {
        x: u32,
        y: u32,
        c: i32,
    },
    Other(Box<Statement>),
}

#[derive(Clone, Debug)]
pub(super) enum Statement {
    Condition(Form),
    /// A condition whose equation is to prune inside domains.
    OnDomains(Form),
    Global(Kind, Vec<Form>),
    Flat(Kind, Vec<Atom>),
    /// A conditional constraint whose condition is its truth.
    Reified(Kind, Vec<Atom>),
    /// It says nothing any more, and keeps the numbers of the others as they were.
    Settled,
    Group(Box<Group>),
    /// Built from arguments that make no sense, for the reason given.
    Invalid(&'static str, String),
}

impl Body {
    pub(super) fn flat(kind: Kind, atoms: Vec<Atom>) -> Body {
        Body::Other(Box::new(Statement::Flat(kind, atoms)))
    }

    pub(super) fn settled() -> Body {
        Body::Other(Box::new(Statement::Settled))
    }

    pub(super) fn settle(&mut self) {
        match self {
            Body::Other(statement) => **statement = Statement::Settled,
            Body::Precedence { .. } => *self = Body::settled(),
        }
    }

    pub(super) fn is_settled(&self) -> bool {
        matches!(self.statement(), Some(Statement::Settled))
    }

    /// The kind and the arguments of a basic constraint that is no precedence.
    pub(super) fn parts_mut(&mut self) -> Option<(&mut Kind, &mut Vec<Atom>)> {
        let Body::Other(statement) = self else { return None };
        match &mut **statement {
            Statement::Flat(kind, atoms) | Statement::Reified(kind, atoms) => Some((kind, atoms)),
            _ => None,
        }
    }

    /// Keeps the half of a reification that its condition implies, or else the converse.
    pub(super) fn halve(&mut self, keeps_implied: bool) {
        let Body::Other(statement) = self else { return };
        **statement = match std::mem::replace(&mut **statement, Statement::Settled) {
            Statement::Reified(kind, atoms) if keeps_implied => Statement::Flat(kind, atoms),
            Statement::Reified(kind, mut atoms) => {
                Statement::Flat(kind.turn_round(&mut atoms), atoms)
            }
            other => other,
        };
    }

    /// Visits the constraints of a flat model, and in place of a group its members.
    pub(super) fn each_basic<'a>(bodies: &'a mut [Body], visit: &mut impl FnMut(&'a mut Body)) {
        for body in bodies.iter_mut().filter(|body| !body.is_settled()) {
            if !matches!(body.statement(), Some(Statement::Group(_))) {
                visit(body);
            } else if let Body::Other(statement) = body
                && let Statement::Group(group) = &mut **statement
            {
                group.members.iter_mut().for_each(|member| Body::each_basic(member, visit));
            }
        }
    }

    pub(super) fn name(&self) -> &'static str {
        match self.statement() {
            Some(Statement::Global(kind, _) | Statement::Flat(kind, _)) => kind.name(),
            Some(Statement::Group(group)) => group.name(),
            Some(Statement::Invalid(name, _)) => name,
            _ => "condition",
        }
    }

    pub(super) fn statement(&self) -> Option<&Statement> {
        match self {
            Body::Precedence { .. } => None,
            Body::Other(statement) => Some(statement),
        }
    }

    /// The indices of its variables, in order, with repeats.
    pub(super) fn variables(&self) -> Vec<u32> {
        match self {
            Body::Precedence { x, y, .. } => vec![*x, *y],
            Body::Other(statement) => match &**statement {
                Statement::Condition(form) | Statement::OnDomains(form) => {
                    form.variables().collect()
                }
                Statement::Global(_, arguments) => {
                    arguments.iter().flat_map(Form::variables).collect()
                }
                Statement::Flat(_, arguments) | Statement::Reified(_, arguments) => {
                    arguments.iter().flat_map(|atom| atom.vars()).collect()
                }
                Statement::Group(group) => {
                    group.members.iter().flatten().flat_map(Body::variables).collect()
                }
                Statement::Invalid(..) | Statement::Settled => Vec::new(),
            },
        }
    }
}

impl Constraint {
    /// `"condition"`, the name given to [`custom`](super::custom), or else the name of the function that made it.
    pub fn name(&self) -> &'static str {
        self.body.name()
    }

    /// Its variables, with repeats. Those of a global constraint come in the order of its arguments.
    pub fn variables(&self) -> Vec<Var> {
        self.body.variables().into_iter().map(|index| Var { model: self.model, index }).collect()
    }

    /// The expressions that a global constraint was given, in order. A condition or a group has none.
    pub fn arguments(&self) -> Vec<Expr> {
        let expr = |form| Expr { model: self.model, form };
        match self.body.statement() {
            Some(Statement::Global(_, forms)) => forms.iter().cloned().map(expr).collect(),
            Some(Statement::Flat(kind, atoms)) if kind.name() != "condition" => {
                let leaf = |&atom| expr(Form::Tree([Node::Leaf(atom)].into()));
                atoms.iter().map(leaf).collect()
            }
            _ => Vec::new(),
        }
    }

    /// A constraint that says the same if `switch` is not 0, and nothing at all if it is.
    ///
    /// Only a condition has one, and not if a value in it may be undefined or out of range, as a
    /// quotient or a product may: that rules a solution out wherever it stands.
    pub fn only_if(&self, switch: Var) -> Option<Constraint> {
        let form = match (&self.body, self.body.statement()) {
            (&Body::Precedence { x, y, c }, _) => {
                Form::Test(Short { plus: x, minus: y, constant: -i64::from(c) }, Test::AtMost)
            }
            (_, Some(Statement::Condition(form) | Statement::OnDomains(form))) => form.clone(),
            _ => return None,
        };
        let is_total = |node: &Node| match node {
            Node::Function(Function::Absolute | Function::Minimum | Function::Maximum, 1..) => true,
            _ => !matches!(node, Node::Function(..)),
        };
        let is_partial = matches!(&form, Form::Tree(nodes) if !nodes.iter().all(is_total));
        (!is_partial).then(|| switch.implies(Condition(Expr { model: self.model, form })).into())
    }

    pub(super) fn global(kind: Kind, arguments: Vec<Expr>) -> Constraint {
        let model =
            arguments.iter().fold(ModelId::ANY, |model, argument| model.join(argument.model));
        let arguments = arguments.into_iter().map(|argument| argument.form).collect();
        Constraint::new(model, Statement::Global(kind, arguments))
    }

    pub(super) fn invalid(name: &'static str, reason: String) -> Constraint {
        Constraint::new(ModelId::ANY, Statement::Invalid(name, reason))
    }

    pub(super) fn new(model: ModelId, statement: Statement) -> Constraint {
        Constraint { model, body: Body::Other(Box::new(statement)), name: None }
    }
}

/// A constraint of your own: each concretization calls `post` with the arguments' concrete variables.
///
/// `post` should schedule its work rather than propagate, so that a time limit covers it. It must fail
/// once the arguments are fixed and break the constraint: a search labels no variable that `post` makes.
pub fn custom(
    name: &'static str,
    arguments: impl IntoIterator<Item: Into<Expr>>,
    post: impl Fn(&mut Engine, &[IntVar]) -> Outcome + Send + Sync + 'static,
) -> Constraint {
    let arguments = arguments.into_iter().map(Into::into).collect();
    Constraint::global(Kind::Custom(Custom { name, post: Arc::new(post) }), arguments)
}

impl<T: Into<Expr>> From<Global<T>> for Constraint {
    fn from(global: Global<T>) -> Constraint {
        if let Some(reason) = global.fault() {
            return Constraint::invalid(global.name(), reason);
        }
        let mut arguments = Vec::new();
        let shape = global.map(|argument| arguments.push(argument.into()));
        Constraint::global(Kind::Global(Box::new(shape)), arguments)
    }
}

impl Condition {
    /// Asks that a linear equation of two or three variables be domain consistent, once the smaller
    /// two make at most 16,384 pairs of values. Any other condition is left as it is.
    pub fn on_domains(self) -> Constraint {
        let Expr { model, form } = self.0;
        Constraint::new(model, Statement::OnDomains(form))
    }
}

impl From<Condition> for Constraint {
    #[inline(always)]
    fn from(Condition(Expr { model, form }): Condition) -> Constraint {
        let precedence = match form {
            Form::Test(Short { plus: ABSENT, .. } | Short { minus: ABSENT, .. }, _) => None,
            Form::Test(Short { plus, minus, constant }, Test::AtMost) => {
                Some((plus, minus, -i128::from(constant)))
            }
            Form::Test(Short { plus, minus, constant }, Test::Above) => {
                Some((minus, plus, i128::from(constant) - 1))
            }
            _ => None,
        };
        let body = match precedence.map(|(x, y, c)| (x, y, i32::try_from(c))) {
            Some((x, y, Ok(c))) => Body::Precedence { x, y, c },
            _ => Body::Other(Box::new(Statement::Condition(form))),
        };
        Constraint { model, body, name: None }
    }
}

/// A variable holds unless it is 0.
impl From<Var> for Constraint {
    fn from(var: Var) -> Constraint {
        Condition::from(var).into()
    }
}
