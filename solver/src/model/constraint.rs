//! How constraints are stored, before flattening and after.

use std::fmt;
use std::sync::Arc;

use super::atom::{Atom, Test};
use super::expr::{ABSENT, Condition, Expr, Form, Function, Node, Short};
use super::groups::Group;
use super::{Global, ModelId, Var};
use crate::fd::IntVar;
use crate::kernel::{Engine, Outcome};
use crate::propagators::Relation;

/// A constraint of a model: a [`Condition`], or a global constraint such as [`all_different`](super::all_different).
#[derive(Clone, Debug)]
#[must_use = "a constraint constrains nothing until it is added to a model"]
pub struct Constraint {
    pub(super) model: ModelId,
    pub(super) body: Body,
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
    Global(Kind, Vec<Form>),
    Flat(Kind, Vec<Atom>),
    Group(Box<Group>),
    /// Built from arguments that make no sense, for the reason given.
    Invalid(&'static str, String),
}

/// A basic constraint, less the arguments that the comments list. `if` is a condition that implies it.
#[derive(Clone, Debug)]
pub(super) enum Kind {
    /// A term for each coefficient, then `if`.
    Linear {
        coefficients: Box<[i64]>,
        relation: Relation,
        constant: i64,
    },
    /// `x = y + c`: x, y, `if`.
    Equal(i64),
    /// `x ≠ y + c`: x, y, `if`.
    NotEqual(i64),
    /// x, `if`.
    Member(Box<[(i64, i64)]>),
    Clause,
    /// Two literals.
    Equivalent,
    /// Literals, then their conjunction.
    And,
    /// Literals that all hold, then `if`.
    All,
    /// Literals, of which an odd number hold.
    Odd,
    /// Operands, then the result.
    Function(Function),
    /// An argument for each place in the shape.
    Global(Box<Global<()>>),
    Custom(Custom),
}

pub(super) type Post = dyn Fn(&mut Engine, &[IntVar]) -> Outcome + Send + Sync;

#[derive(Clone)]
pub(super) struct Custom {
    pub(super) name: &'static str,
    pub(super) post: Arc<Post>,
}

impl fmt::Debug for Custom {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name)
    }
}

impl Kind {
    pub(super) fn name(&self) -> &'static str {
        match self {
            Kind::Global(shape) => shape.name(),
            Kind::Custom(custom) => custom.name,
            _ => "condition",
        }
    }
}

impl Global<()> {
    /// This shape with its arguments in place.
    pub(super) fn on<T>(&self, mut arguments: impl Iterator<Item = T>) -> Global<T> {
        self.clone().map(|()| arguments.next().expect("an argument for each place"))
    }
}

impl Body {
    /// What keeps the place of a constraint that says nothing more.
    pub(super) fn settled() -> Body {
        Body::Other(Box::new(Statement::Flat(Kind::Clause, vec![Atom::TRUE])))
    }

    pub(super) fn is_settled(&self) -> bool {
        matches!(self.statement(), Some(Statement::Flat(Kind::Clause, atoms)) if atoms == &[Atom::TRUE])
    }

    pub(super) fn name(&self) -> &'static str {
        match self.statement() {
            Some(Statement::Global(kind, _) | Statement::Flat(kind, _)) => kind.name(),
            Some(Statement::Group(group)) => group.name(),
            Some(Statement::Invalid(name, _)) => name,
            Some(Statement::Condition(_)) | None => "condition",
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
        let of_form = |form: &Form| {
            let atoms = form.clone().into_nodes().into_iter();
            atoms.flat_map(|node| if let Node::Leaf(atom) = node { atom.vars() } else { 0..0 })
        };
        match self {
            Body::Precedence { x, y, .. } => vec![*x, *y],
            Body::Other(statement) => match &**statement {
                Statement::Condition(form) => of_form(form).collect(),
                Statement::Global(_, arguments) => arguments.iter().flat_map(of_form).collect(),
                Statement::Flat(_, arguments) => {
                    arguments.iter().flat_map(|atom| atom.vars()).collect()
                }
                Statement::Group(group) => {
                    group.members.iter().flatten().flat_map(Body::variables).collect()
                }
                Statement::Invalid(..) => Vec::new(),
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

    pub(super) fn global(kind: Kind, arguments: Vec<Expr>) -> Constraint {
        let model =
            arguments.iter().fold(ModelId::ANY, |model, argument| model.join(argument.model));
        let arguments = arguments.into_iter().map(|argument| argument.form).collect();
        Constraint { model, body: Body::Other(Box::new(Statement::Global(kind, arguments))) }
    }

    pub(super) fn invalid(name: &'static str, reason: String) -> Constraint {
        Constraint {
            model: ModelId::ANY,
            body: Body::Other(Box::new(Statement::Invalid(name, reason))),
        }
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
        Constraint { model, body }
    }
}
