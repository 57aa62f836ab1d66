//! Flattening (τ in §2.1): replaces expressions by basic constraints on variables and views.

mod conditions;
mod groups;
mod partial;
mod results;
mod terms;
mod values;
mod walk;

use self::terms::Term;
use self::walk::Frame;
use super::atom::{Atom, Test};
use super::constraint::{Body, Statement};
use super::error::{Cause, Place};
use super::expr::Form;
use super::kind::Kind;
use super::variables::{Definition, Variable};
use super::{Model, ModelError, Names, Operator, simplify};

/// The operator that leaves a model with basic constraints only.
///
/// A condition that the model only ever wants true, as in a disjunction, is half-reified. A flat
/// model is left as it is, so apply this yourself to choose how, or to flatten once for many solvers.
#[derive(Clone, Copy, Debug)]
#[must_use = "an operator does nothing until it is applied to a model"]
pub struct Flatten {
    literal_views: bool,
    relational: bool,
}

impl Flatten {
    /// Makes `[x = c]` and `[x ≤ c]` views. This is the default.
    pub fn with_views() -> Flatten {
        Flatten { literal_views: true, relational: false }
    }

    /// Makes each `[x = c]` and `[x ≤ c]` a 0/1 variable, tied to `x` by a propagator.
    pub fn with_reification() -> Flatten {
        Flatten { literal_views: false, relational: false }
    }

    /// Gives undefined values MiniZinc's meaning: a division by 0 or an index outside its array makes
    /// the nearest comparison false. By default it rules the solution out, wherever it stands.
    ///
    /// ```
    /// use microcp::model::{Flatten, Model};
    /// use microcp::search::{Options, Solver, label};
    ///
    /// let mut model = Model::new();
    /// let y = model.int_var(0..=9);
    /// model.add(y.ne(0).implies((6 / y).ge(1)));
    /// let mut solver = Solver::new(model.apply(Flatten::default().relational())?)?;
    /// let first = solver.solve(&label([y]), &Options::first_solution(), |_| {});
    /// assert_eq!(first.solution.unwrap()[y], 0);
    /// # Ok::<(), microcp::model::ModelError>(())
    /// ```
    pub fn relational(self) -> Flatten {
        Flatten { relational: true, ..self }
    }
}

impl Default for Flatten {
    fn default() -> Self {
        Flatten::with_views()
    }
}

impl Operator for Flatten {
    fn apply(&self, model: Model) -> Result<Model, ModelError> {
        let model = self.fully_reified(model)?;
        if model.is_halved { Ok(model) } else { simplify::half_reification(model) }
    }
}

impl Model {
    fn size(&self) -> (usize, usize) {
        (self.variables.len(), self.constraints.len())
    }
}

impl Flatten {
    pub(super) fn fully_reified(&self, mut model: Model) -> Result<Model, ModelError> {
        if let Some(error) = model.error {
            return Err(error.named(&model.names, &[], &[]));
        }
        ModelError::heed(&model.stop)?;
        if model.flat_size == model.size() {
            return Ok(model);
        }
        let declared = model.variables.len();
        let mut flattener = Flattener {
            literal_views: self.literal_views,
            relational: self.relational,
            variables: model.variables,
            known: 0,
            first_new: 0,
            output: Vec::new(),
            terms: Vec::new(),
            marks: Vec::new(),
            frames: Vec::new(),
            guards: Vec::new(),
        };
        // Flattening uses up an expression, so an error needs its variables from before.
        let has_names = model.names != Names::default();
        for index in 0..declared {
            if !matches!(flattener.variables[index].definition, Definition::Expr(_)) {
                continue;
            }
            ModelError::heed(&model.stop)?;
            flattener.known = index as u32;
            let involved = match &flattener.variables[index].definition {
                Definition::Expr(expr) if has_names => expr.form.variables().collect(),
                _ => Vec::new(),
            };
            flattener.variable(index).map_err(|cause| {
                let error = ModelError::at(Place::Variable(index), cause);
                error.named(&model.names, &flattener.variables, &involved)
            })?;
        }
        flattener.known = declared as u32;
        let end = model.constraints.len();
        model.origins.note(end..end + flattener.output.len(), None);
        for (place, body) in model.constraints.iter_mut().enumerate() {
            if matches!(*body, Body::Precedence { x, y, .. } if x.max(y) < flattener.known) {
                continue;
            }
            ModelError::heed(&model.stop)?;
            let (origin, first_new) = (model.origins.of(place), end + flattener.output.len());
            let involved = if has_names { body.variables() } else { Vec::new() };
            flattener.constraint(body).map_err(|(kind, cause)| {
                let error = ModelError::at(Place::Constraint(origin.unwrap_or(place), kind), cause);
                error.named(&model.names, &flattener.variables, &involved)
            })?;
            model.origins.note(first_new..end + flattener.output.len(), origin);
        }
        model.constraints.append(&mut flattener.output);
        model.variables = flattener.variables;
        if model.variables.len() > declared {
            model.hidden.resize(declared, false);
            model.hidden.resize(model.variables.len(), true);
        }
        (model.flat_size, model.is_halved, model.is_simplified) = (model.size(), false, false);
        Ok(model)
    }
}

struct Flattener {
    literal_views: bool,
    relational: bool,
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
    /// The conditions under which the operands of the unfinished comparisons are defined.
    guards: Vec<Atom>,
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
        self.walk(expr.form, false)?;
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
        match std::mem::replace(&mut **statement, Statement::Settled) {
            Statement::Settled => return Ok(()),
            Statement::Invalid(_, reason) => return Err(Cause::Invalid(reason)),
            flat @ (Statement::Flat(..) | Statement::Reified(..)) => {
                **statement = flat;
                let (_, arguments) = body.parts_mut().expect("it is flat");
                return arguments.iter().try_for_each(|&atom| self.check_known(atom));
            }
            Statement::Group(mut group) => {
                self.group(&mut group)?;
                **statement = Statement::Group(group);
                return Ok(());
            }
            Statement::Condition(form) => self.condition(form)?,
            Statement::OnDomains(form) => {
                self.condition(form)?;
                if let Some((Kind::Linear { on_domains, .. }, _)) =
                    self.output[emitted..].last_mut().and_then(Body::parts_mut)
                {
                    *on_domains = true;
                }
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
        if self.output.len() > emitted {
            *body = self.output.pop().expect("a constraint was just emitted");
        }
        self.check_new_variables()
    }

    fn condition(&mut self, form: Form) -> Result<(), Cause> {
        self.walk(form, true)?;
        self.terms.clear();
        Ok(())
    }

    fn argument(&mut self, form: Form) -> Result<Atom, Cause> {
        self.walk(form, false)?;
        let atom = self.atom(0..self.terms.len());
        self.terms.clear();
        atom
    }

    #[inline]
    fn check_known(&self, atom: Atom) -> Result<(), Cause> {
        let is_later = atom.vars().next_back().is_some_and(|last| last >= self.known);
        if is_later { Err(Cause::ForeignVariable) } else { Ok(()) }
    }

    fn emit(&mut self, kind: Kind, arguments: Vec<Atom>) {
        self.output.push(Body::flat(kind, arguments));
    }

    fn new_variable(&mut self, min: i64, max: i64, definition: Definition) -> u32 {
        self.variables.push(Variable { min, max, definition });
        self.variables.len() as u32 - 1
    }

    fn new_literal(&mut self) -> Atom {
        Atom::Literal(Test::Above, self.new_variable(0, 1, Definition::Auxiliary), 0)
    }
}
