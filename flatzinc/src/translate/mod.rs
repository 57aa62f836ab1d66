//! From a [`Program`] to a [`Model`]: a variable for each variable, and a constraint or a few for
//! each constraint. The solver's own [operators](simplify) then make it cheap.

mod builtins;
mod call;
mod globals;
mod lookups;
mod target;

use microcp::fd::{MAX_VALUE, MIN_VALUE};
use microcp::kernel::Stop;
use microcp::model::flat::{FlatModel, Literal, Operand, Role};
use microcp::model::{Direction, Model, ModelError, Var, simplify};

use self::call::{Call, beyond_range};
use self::lookups::Lookups;
use self::target::Target;
use crate::error::{Error, Result, unless_stopped};
use crate::program::{Constraint, Program, Range, Variable};

/// How the program's variables appear in the model.
pub struct Mapping {
    /// The model's variable for each of the program's.
    pub vars: Vec<Var>,
    /// Whether a search must give it a value. A half-reified variable needs none.
    pub needs_value: Vec<bool>,
}

/// The model as the program states it. Its objective is the program's first.
pub struct Translation {
    pub model: Model,
    /// The model's variable for each of the program's.
    pub vars: Vec<Var>,
    /// The program's constraint that each of the model's came from.
    sources: Vec<u32>,
}

pub fn translate(program: &Program, stop: &Stop) -> Result<Translation> {
    let mut target = Target::default();
    let vars = declare(program, &mut target, stop)?;
    let (mut tables, mut lookups) = (globals::Tables::default(), Lookups::of(program));
    for (index, constraint) in program.constraints.iter().enumerate() {
        unless_stopped(stop)?;
        target.source = index as u32;
        target.title = constraint.title.map(|title| program.name(title));
        let call = Call::new(program, &vars, constraint);
        if !lookups.add(&call, &mut target)? {
            builtins::add(call, &mut target, &mut tables)?;
        }
    }
    let Target { mut model, sources, .. } = target;
    if let Some(&(direction, var)) = program.solve.objectives.first() {
        match direction {
            Direction::Minimize => model.minimize(vars[var]),
            Direction::Maximize => model.maximize(vars[var]),
        };
    }
    Ok(Translation { model, vars, sources })
}

impl Translation {
    /// The constraint of the program that one of the model's came from. A domain comes from none.
    pub fn source<'a>(&self, program: &'a Program, constraint: usize) -> Option<&'a Constraint> {
        program.constraints.get(*self.sources.get(constraint)? as usize)
    }

    /// Hides the auxiliary variables, but for those that are `kept`, printed, assumed or optimised.
    pub fn hide(&mut self, program: &Program, kept: impl Iterator<Item = usize>) {
        let mut is_seen = Vec::from_iter(program.vars.iter().map(|var| !var.auxiliary));
        let objectives = program.solve.objectives.iter().map(|objective| objective.1);
        let goals = objectives.chain(program.solve.assumptions.iter().copied());
        program.printed().chain(goals).chain(kept).for_each(|var| is_seen[var] = true);
        for (&var, _) in self.vars.iter().zip(is_seen).filter(|pair| !pair.1) {
            self.model.hide(var);
        }
    }

    /// `searched` are the variables that the search annotations name, whose tree may change if the search `is_free`. The model that it returns is flat.
    pub fn simplify(
        mut self,
        program: &Program,
        searched: impl Iterator<Item = usize>,
        is_free: bool,
    ) -> Result<(Model, Mapping)> {
        let mut has_own_tree = false;
        self.hide(program, searched.inspect(|_| has_own_tree = !is_free));
        let flat =
            simplified(std::mem::take(&mut self.model), has_own_tree).map_err(
                |error| match error.constraint().and_then(|at| self.source(program, at)) {
                    Some(constraint) => Call::new(program, &self.vars, constraint)
                        .error(format_args!("is refused: {}", error.reason())),
                    None => Error::new(program.solve.line, error.reason()),
                },
            )?;
        let needs_value = needs_value(&flat);
        Ok((flat.into(), Mapping { vars: self.vars, needs_value }))
    }
}

fn simplified(model: Model, has_own_tree: bool) -> std::result::Result<FlatModel, ModelError> {
    FlatModel::new(match has_own_tree {
        // Dividing an equation first, or sharing a result, can prune more and so change the tree.
        true => model.apply(simplify::aliases)?.apply(simplify::divisibility)?,
        false => model.apply(simplify::all)?,
    })
}

/// By the index of the model's variable, which for the program's variables is their own.
fn needs_value(flat: &FlatModel) -> Vec<bool> {
    use Literal::{Above, AtMost, Equal, NotEqual};
    let variables = flat.variables();
    let mut needs = vec![true; variables.len()];
    for variable in variables {
        needs[variable.var.index()] = match variable.role {
            Role::Auxiliary => false,
            Role::View {
                of:
                    Operand::Var(of, _)
                    | Operand::Literal(Equal(of, _) | NotEqual(of, _) | AtMost(of, _) | Above(of, _)),
                ..
            } => needs[of.index()],
            _ => true,
        };
    }
    needs
}

/// The least and the greatest value of a variable, as declared. An empty domain gives `(1, 0)`.
fn bounds(program: &Program, var: usize) -> Range {
    let var = &program.vars[var];
    match var.domain.map(|span| program.set(span)) {
        None if var.boolean => (0, 1),
        None => (MIN_VALUE, MAX_VALUE),
        Some([]) => (1, 0),
        Some(set) => (set[0].0.max(MIN_VALUE), set[set.len() - 1].1.min(MAX_VALUE)),
    }
}

fn declare(program: &Program, target: &mut Target, stop: &Stop) -> Result<Vec<Var>> {
    target.source = u32::MAX;
    let declare = |(index, var): (usize, &Variable)| {
        unless_stopped(stop)?;
        let ranges = var.domain.map_or(&[][..], |span| program.set(span));
        // The ends of `i64` stand for infinity.
        let finite = |&(min, max): &Range| {
            [if min == i64::MIN { 0 } else { min }, if max == i64::MAX { 0 } else { max }]
        };
        if let Some(why) = ranges.iter().flat_map(finite).find_map(beyond_range) {
            return Err(Error::new(var.line, format!("a domain {why}")));
        }
        let (min, max) = bounds(program, index);
        let var = target.model.int_var(min..=max);
        if ranges.len() > 1 {
            target.add(var.within(ranges.iter().map(|&(min, max)| min..=max)));
        }
        Ok(var)
    };
    program.vars.iter().enumerate().map(declare).collect()
}
