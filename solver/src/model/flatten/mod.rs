//! Flattening (τ in §2.1): replaces expressions by basic constraints on variables and views.

mod conditions;
mod groups;
mod terms;
mod values;
mod walk;

use self::terms::Term;
use self::walk::{Frame, Need};
use super::atom::{Atom, Test};
use super::constraint::{Body, Kind, Statement};
use super::error::{Cause, Place};
use super::expr::Form;
use super::{Definition, Model, ModelError, Operator, Variable};

/// The operator that leaves a model with basic constraints only.
///
/// A condition that the model only ever wants true, as in a disjunction, is half-reified. A flat
/// model is left as it is, so apply this yourself to choose how, or to flatten once for many solvers.
#[derive(Clone, Copy, Debug)]
#[must_use = "an operator does nothing until it is applied to a model"]
pub struct Flatten {
    literal_views: bool,
}

impl Flatten {
    /// Makes `[x = c]` and `[x ≤ c]` views. This is the default.
    pub fn with_views() -> Flatten {
        Flatten { literal_views: true }
    }

    /// Makes each `[x = c]` and `[x ≤ c]` a 0/1 variable, tied to `x` by a propagator.
    pub fn with_reification() -> Flatten {
        Flatten { literal_views: false }
    }
}

impl Default for Flatten {
    fn default() -> Self {
        Flatten::with_views()
    }
}

impl Operator for Flatten {
    fn apply(&self, mut model: Model) -> Result<Model, ModelError> {
        if let Some(error) = model.error {
            return Err(error);
        }
        let declared = model.variables.len();
        let mut flattener = Flattener {
            literal_views: self.literal_views,
            variables: model.variables,
            known: 0,
            first_new: 0,
            output: Vec::new(),
            terms: Vec::new(),
            marks: Vec::new(),
            frames: Vec::new(),
        };
        for index in 0..declared {
            flattener.known = index as u32;
            flattener
                .variable(index)
                .map_err(|cause| ModelError { place: Place::Variable(index), cause })?;
        }
        flattener.known = declared as u32;
        let end = model.constraints.len();
        model.origins.note(end..end + flattener.output.len(), None);
        for (place, body) in model.constraints.iter_mut().enumerate() {
            if matches!(*body, Body::Precedence { x, y, .. } if x.max(y) < flattener.known) {
                continue;
            }
            let (origin, first_new) = (model.origins.of(place), end + flattener.output.len());
            flattener.constraint(body).map_err(|(name, cause)| ModelError {
                place: Place::Constraint(origin.unwrap_or(place), name),
                cause,
            })?;
            model.origins.note(first_new..end + flattener.output.len(), origin);
        }
        model.constraints.append(&mut flattener.output);
        Ok(Model { variables: flattener.variables, ..model })
    }
}

struct Flattener {
    literal_views: bool,
    variables: Vec<Variable>,
    /// Expressions may use the variables before this one. A later one is from a clone that grew.
    known: u32,
    /// The first variable made for the constraint or definition at hand.
    first_new: usize,
    output: Vec<Body>,
    /// The weighted atoms of all the unfinished operands.
    terms: Vec<Term>,
    /// Where in `terms` each unfinished operand starts.
    marks: Vec<usize>,
    frames: Vec<Frame>,
}

impl Flattener {
    fn variable(&mut self, index: usize) -> Result<(), Cause> {
        let definition = &mut self.variables[index].definition;
        let expr = match std::mem::replace(definition, Definition::Declared) {
            Definition::Expr(expr) => expr,
            other => {
                *definition = other;
                return Ok(());
            }
        };
        self.first_new = self.variables.len();
        self.walk(expr.form, Need::Exact)?;
        self.define(index)?;
        self.check_new_variables()
    }

    /// Replaces a constraint by the last that it flattens to, and leaves the others in `output`.
    #[inline(always)]
    fn constraint(&mut self, body: &mut Body) -> Result<(), (&'static str, Cause)> {
        match *body {
            Body::Precedence { x, y, .. } if x.max(y) < self.known => Ok(()),
            Body::Precedence { .. } => Err((body.name(), Cause::ForeignVariable)),
            Body::Other(_) => {
                let name = body.name();
                self.statement(body).map_err(|cause| (name, cause))
            }
        }
    }

    #[inline(never)]
    fn statement(&mut self, body: &mut Body) -> Result<(), Cause> {
        let Body::Other(statement) = body else {
            return Ok(());
        };
        let emitted = self.output.len();
        self.first_new = self.variables.len();
        match std::mem::replace(&mut **statement, Statement::Flat(Kind::Clause, Vec::new())) {
            Statement::Invalid(_, reason) => return Err(Cause::Invalid(reason)),
            Statement::Flat(kind, arguments) => {
                arguments.iter().try_for_each(|&atom| self.check_known(atom))?;
                **statement = Statement::Flat(kind, arguments);
                return Ok(());
            }
            Statement::Group(mut group) => {
                self.group(&mut group)?;
                **statement = Statement::Group(group);
                return Ok(());
            }
            Statement::Condition(form) => {
                self.walk(form, Need::True)?;
                self.terms.clear();
            }
            Statement::Global(kind, arguments) => {
                let atoms: Result<_, _> =
                    arguments.into_iter().map(|form| self.argument(form)).collect();
                if matches!(&kind, Kind::Global(shape) if shape.overflows()) {
                    return Err(Cause::Overflow);
                }
                self.emit(kind, atoms?);
            }
        }
        if self.output.len() == emitted {
            self.output.push(Body::settled());
        }
        *body = self.output.pop().expect("a constraint was just emitted");
        self.check_new_variables()
    }

    fn argument(&mut self, form: Form) -> Result<Atom, Cause> {
        self.walk(form, Need::Exact)?;
        let atom = self.atom(0..self.terms.len());
        self.terms.clear();
        atom
    }

    #[inline]
    fn check_known(&self, atom: Atom) -> Result<(), Cause> {
        if atom.vars().end > self.known { Err(Cause::ForeignVariable) } else { Ok(()) }
    }

    fn emit(&mut self, kind: Kind, arguments: Vec<Atom>) {
        self.output.push(Body::Other(Box::new(Statement::Flat(kind, arguments))));
    }

    fn new_variable(&mut self, min: i64, max: i64, definition: Definition) -> u32 {
        self.variables.push(Variable { min, max, definition });
        self.variables.len() as u32 - 1
    }

    fn new_literal(&mut self) -> Atom {
        Atom::Literal(Test::Above, self.new_variable(0, 1, Definition::Auxiliary), 0)
    }
}
