//! Concretization (γ in §2.1): loads a flat model into an engine.

use std::ops::Range;

use super::atom::{Atom, Test};
use super::constraint::{Body, Statement};
use super::expr::Function;
use super::groups::Group;
use super::kind::Kind;
use super::variables::{Definition, Variable, sources_first};
use super::{Direction, Model, ModelError, ModelId, Names, Var};
use crate::fd::{BoolVar, IntVar};
use crate::groups;
use crate::kernel::{Engine, Outcome, Priority, Stop};
use crate::propagators::{self as post, Link, Precedences, Relation};

// So `collect` makes the links where the constraints were. Were it ever not to, only memory would suffer.
const _: () =
    assert!(size_of::<Link>() == size_of::<Body>() && align_of::<Link>() == align_of::<Body>());

/// A model in an engine. Posting has run, but propagation has not.
pub(crate) struct Concrete {
    pub(crate) engine: Engine,
    pub(crate) model: ModelId,
    pub(crate) vars: Vec<IntVar>,
    /// The variables that a solution must fix.
    pub(crate) declared: Vec<Var>,
    pub(crate) objective: Option<(Direction, Var)>,
    pub(crate) names: Names,
    pub(crate) globals: Globals,
}

/// The closures of each global or custom constraint, by their rising indices, and its name.
type Globals = Vec<(Range<usize>, &'static str)>;

impl Concrete {
    /// Takes the model apart, so that its memory is free again as the engine grows.
    pub(crate) fn new(model: Model) -> Result<Concrete, ModelError> {
        let is_declared = |var: &Var| {
            matches!(model.variables[var.index as usize].definition, Definition::Declared)
        };
        let all = (0..model.variables.len() as u32).map(|index| Var { model: model.id, index });
        let (count, declared) = (all.len(), all.filter(is_declared).collect());
        let (mut engine, mut vars) = (Engine::new(), vec![IntVar::constant(0); count]);
        engine.stop_on(model.stop.clone());
        engine.is_loading = true;
        let mut globals = Vec::new();
        let mut loader =
            Loader { cp: &mut engine, vars: &mut vars, globals: &mut globals, terms: Vec::new() };
        let outcome = loader.load(model.variables, model.constraints);
        ModelError::heed(&model.stop)?;
        engine.stop_on(Stop::new());
        engine.is_loading = false;
        if outcome.is_err() {
            let _ = engine.enforce(|_| outcome);
        }
        Ok(Concrete {
            engine,
            model: model.id,
            vars,
            declared,
            objective: model.objective,
            names: model.names,
            globals,
        })
    }
}

struct Loader<'a> {
    cp: &'a mut Engine,
    vars: &'a mut [IntVar],
    globals: &'a mut Globals,
    terms: Vec<(i64, IntVar)>,
}

impl Loader<'_> {
    fn load(&mut self, variables: Vec<Variable>, constraints: Vec<Body>) -> Outcome {
        for index in sources_first(&variables) {
            let variable = &variables[index as usize];
            self.vars[index as usize] = match variable.definition {
                Definition::View { of, scale, offset } => {
                    self.int(of).affine(self.cp, scale, offset).expect(CHECKED)
                }
                _ => IntVar::new(self.cp, variable.min..=variable.max)?,
            };
        }
        drop(variables);
        let (mut precedences, mut others) = (Precedences::default(), Vec::new());
        let links = constraints.into_iter().filter_map(|body| {
            if let Body::Precedence { x, y, c } = body
                && let Some(link) =
                    precedences.link(&self.vars[x as usize], &self.vars[y as usize], c)
            {
                return Some(link);
            }
            others.extend(Some(body).filter(|body| !body.is_settled()));
            None
        });
        let links = links.collect();
        // Sums of literals come last: what the others decide by then needs no listener.
        let mut last = Vec::new();
        for body in others {
            if sums_literals(&body) { last.push(body) } else { self.constraint(&body)? }
        }
        precedences.post(self.cp, links)?;
        last.into_iter().try_for_each(|body| self.constraint(&body))
    }

    fn group(&mut self, group: &Group) -> Outcome {
        let mut post = |cp: &mut Engine, member: usize| {
            let mut loader =
                Loader { cp, vars: self.vars, globals: self.globals, terms: Vec::new() };
            group.members[member].iter().try_for_each(|body| loader.constraint(body))
        };
        match &group.tree {
            Some(tree) => groups::berge_group(self.cp, Priority::MEDIUM, tree, post),
            None => groups::group(self.cp, Priority::MEDIUM, |cp| {
                (0..group.members.len()).try_for_each(|member| post(cp, member))
            }),
        }
    }

    /// Posts a constraint at once and by itself, so that its closures are in the group at hand, if any.
    fn constraint(&mut self, body: &Body) -> Outcome {
        self.cp.yield_if_stopped()?;
        match (body, body.statement()) {
            (&Body::Precedence { x, y, c }, _) => {
                post::less_equal(self.cp, self.vars[x as usize], self.vars[y as usize], c.into())
            }
            (_, Some(Statement::Flat(kind @ (Kind::Global(_) | Kind::Custom(_)), arguments))) => {
                let first = self.cp.closure_count();
                let outcome = self.post(kind, arguments);
                self.globals.push((first..self.cp.closure_count(), kind.name()));
                outcome
            }
            (_, Some(Statement::Flat(kind, arguments))) => self.post(kind, arguments),
            (_, Some(Statement::Reified(kind, arguments))) => self.post_reified(kind, arguments),
            (_, Some(Statement::Settled)) => Ok(()),
            (_, Some(Statement::Group(group))) => self.group(group),
            _ => unreachable!("the model is flat"),
        }
    }

    #[inline(always)]
    fn int(&self, atom: Atom) -> IntVar {
        match atom {
            Atom::Constant(value) => IntVar::constant(value),
            Atom::Shifted(var, 0) => self.vars[var as usize],
            Atom::Shifted(var, offset) => {
                self.vars[var as usize].affine(self.cp, 1, offset).expect(CHECKED)
            }
            Atom::Literal(test, var, key) => self.literal(test, var, key).into(),
            Atom::Count(..) => unreachable!("a count stands only in a sum"),
        }
    }

    #[inline(always)]
    fn literal(&self, test: Test, var: u32, key: i64) -> BoolVar {
        let x = self.vars[var as usize];
        match test {
            Test::Equal => x.equals(key),
            Test::NotEqual => !x.equals(key),
            Test::AtMost => x.at_most(key),
            Test::Above => !x.at_most(key),
        }
    }

    fn post_reified(&mut self, kind: &Kind, arguments: &[Atom]) -> Outcome {
        if let (Kind::All, [literals @ .., result]) = (kind, arguments) {
            let truth = |&atom: &Atom| self.int(atom).at_least(1);
            let (literals, result) = (Vec::from_iter(literals.iter().map(truth)), truth(result));
            return post::and(self.cp, &literals, result);
        }
        self.post(kind, arguments)?;
        let (kind, arguments) = kind.converse(arguments);
        self.post(&kind, &arguments)
    }

    fn post(&mut self, kind: &Kind, arguments: &[Atom]) -> Outcome {
        if let Kind::Linear { coefficients, relation, constant, on_domains } = kind {
            let (&condition, atoms) =
                arguments.split_last().expect("a linear constraint has a condition");
            let mut terms = std::mem::take(&mut self.terms);
            terms.clear();
            for (&a, &atom) in coefficients.iter().zip(atoms) {
                match atom {
                    Atom::Count(_, test, _, key) => {
                        let is_zero = |&var: &u32| {
                            test == Test::Equal && !self.vars[var as usize].contains(self.cp, key)
                        };
                        let vars = atom.vars().filter(|var| !is_zero(var));
                        terms.extend(vars.map(|var| (a, self.literal(test, var, key).into())));
                    }
                    _ => terms.push((a, self.int(atom))),
                }
            }
            self.terms = terms;
            let condition = self.int(condition).at_least(1);
            if *on_domains && *relation == Relation::Equal && condition.is_true(self.cp) {
                post::equation_on_domains(self.cp, &self.terms, *constant)?;
            }
            return post::linear_if(self.cp, condition, &self.terms, *relation, *constant);
        }
        // Most have three arguments, which need no allocation.
        if let &[x, y, z] = arguments {
            let vars = [x, y, z].map(|atom| self.int(atom));
            return post_basic(self.cp, kind, &vars);
        }
        let vars: Vec<_> = arguments.iter().map(|&atom| self.int(atom)).collect();
        post_basic(self.cp, kind, &vars)
    }
}

const CHECKED: &str = "flattening has checked that views stay within range";

fn sums_literals(body: &Body) -> bool {
    let Some(
        Statement::Flat(Kind::Linear { .. }, arguments)
        | Statement::Reified(Kind::Linear { .. }, arguments),
    ) = body.statement()
    else {
        return false;
    };
    // The last is the condition.
    arguments.iter().rev().skip(1).any(|atom| matches!(atom, Atom::Literal(..)))
}

fn post_basic(cp: &mut Engine, kind: &Kind, x: &[IntVar]) -> Outcome {
    let truth = |x: &IntVar| x.at_least(1);
    let truths = |x: &[IntVar]| x.iter().map(truth).collect::<Vec<_>>();
    match (kind, x) {
        (Kind::Equal(c), [x, y, condition]) => post::equal_if(cp, truth(condition), *x, *y, *c),
        (Kind::NotEqual(c), [x, y, condition]) => {
            post::not_equal_if(cp, truth(condition), *x, *y, *c)
        }
        (Kind::Member(runs), [x, condition]) => post::member_if(cp, truth(condition), *x, runs),
        (Kind::Clause, _) => post::clause(cp, &truths(x)),
        (Kind::Equivalent, [a, b]) => post::equivalent(cp, truth(a), truth(b)),
        (Kind::All, [literals @ .., condition]) => {
            post::all_if(cp, truth(condition), truths(literals))
        }
        (Kind::Odd, _) => post::parity(cp, &truths(x), true),
        (Kind::Function(function), [operands @ .., result]) => {
            post_function(cp, *function, operands, *result)
        }
        (Kind::Global(shape), _) => shape.on(x.iter().copied()).post(cp),
        (Kind::Custom(custom), _) => (custom.post)(cp, x),
        _ => unreachable!("{kind:?} with {} arguments", x.len()),
    }
}

fn post_function(
    cp: &mut Engine,
    function: Function,
    operands: &[IntVar],
    result: IntVar,
) -> Outcome {
    match (function, operands) {
        (Function::Times, &[x, y]) => post::times(cp, x, y, result),
        (Function::Divide, &[x, y]) => post::divide(cp, x, y, result),
        (Function::Modulo, &[x, y]) => post::modulo(cp, x, y, result),
        (Function::Power, &[x, y]) => post::power(cp, x, y, result),
        (Function::Absolute, &[x]) => post::absolute(cp, x, result),
        (Function::Minimum, _) => post::minimum(cp, operands, result),
        (Function::Maximum, _) => post::maximum(cp, operands, result),
        (Function::Element, [array @ .., index]) => post::element(cp, array, *index, result),
        _ => unreachable!("{function:?} with {} operands", operands.len()),
    }
}
