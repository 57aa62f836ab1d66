//! A loaded file, as a Rust program sees it.

use std::collections::{BTreeMap, HashSet};
use std::fmt;
use std::io::Read;
use std::path::Path;

use microcp::kernel::Stop;
use microcp::model::{Direction, Model, Var};
use microcp::search::Solution;

use crate::error::{Error, unless_stopped};
use crate::output::{labels, write_solution};
use crate::program::{Label, Program, Value};
use crate::read;
use crate::search::Annotations;
use crate::translate::{Translation, translate};

/// A FlatZinc file: its model, the names of its variables, and what it asks of a solver.
pub struct Problem {
    program: Program,
    translation: Translation,
    named: BTreeMap<String, Named>,
    hints: Vec<(Var, i64)>,
}

struct Named {
    vars: Vec<Var>,
    is_array: bool,
}

impl Problem {
    /// Loads a FlatZinc file, as text or as JSON, in UTF-8 or UTF-16.
    pub fn open(path: impl AsRef<Path>) -> Result<Problem, Error> {
        Self::read(read::open(path.as_ref())?)
    }

    /// As [`open`](Self::open), from any source of bytes.
    pub fn read(input: impl Read) -> Result<Problem, Error> {
        Self::read_until(input, &Stop::new())
    }

    /// As [`read`](Self::read), but gives up once `stop` is requested, with an error that [says so](Error::is_stopped).
    pub fn read_until(input: impl Read, stop: &Stop) -> Result<Problem, Error> {
        let mut program = read::read(input, stop)?;
        let declared = declared_variables(&mut program, stop)?;
        let mut translation = translate(&program, stop)?;
        let annotations = Annotations::of(&program);
        let by_name = declared.iter().flat_map(|(_, vars)| vars.iter().copied());
        translation.hide(&program, by_name.chain(annotations.vars()));
        name_variables(&program, &mut translation, stop)?;

        let vars = &translation.vars;
        let mut named = BTreeMap::new();
        for (index, members) in declared {
            unless_stopped(stop)?;
            let declaration = &program.declarations[index];
            let is_array = matches!(declaration.value, Value::Array(_));
            let vars = members.into_iter().map(|var| vars[var]).collect();
            named.insert(program.name_of(declaration).to_owned(), Named { vars, is_array });
        }
        let hints = annotations.hints.iter().map(|&(var, value)| (vars[var], value)).collect();
        Ok(Problem { program, translation, named, hints })
    }

    /// The variables and constraints, with the first of the [objectives](Self::objectives). A solver takes a clone.
    pub fn model(&self) -> &Model {
        &self.translation.model
    }

    /// The model, to add to.
    pub fn model_mut(&mut self) -> &mut Model {
        &mut self.translation.model
    }

    /// The variable of this name. A Boolean is 0 or 1, and a float has a [denominator](Self::denominator).
    pub fn var(&self, name: &str) -> Option<Var> {
        self.named.get(name).filter(|named| !named.is_array).map(|named| named.vars[0])
    }

    /// The array of variables of this name, row by row. A constant in it is a fixed variable.
    pub fn array(&self, name: &str) -> Option<&[Var]> {
        self.named.get(name).filter(|named| named.is_array).map(|named| &*named.vars)
    }

    /// What to divide a variable by. A float variable counts in steps, such as tenths; any other gives 1.
    pub fn denominator(&self, var: Var) -> i64 {
        self.program.denominator(var.index())
    }

    /// The names of the variables and arrays that a solution shows, in the file's order.
    pub fn outputs(&self) -> impl Iterator<Item = &str> {
        self.program.outputs.iter().map(|output| &*output.name)
    }

    /// The objective of the solve item, and then those of a `goal_hierarchy`. The first matters most.
    pub fn objectives(&self) -> impl Iterator<Item = (Direction, Var)> {
        let objectives = self.program.solve.objectives.iter();
        objectives.map(|&(direction, var)| (direction, self.translation.vars[var]))
    }

    /// The Booleans that MiniZinc's `assume` takes to be true. The model leaves them free, for a solver to assume.
    pub fn assumptions(&self) -> impl Iterator<Item = Var> {
        self.program.solve.assumptions.iter().map(|&var| self.translation.vars[var])
    }

    /// The values that `warm_start` suggests.
    pub fn hints(&self) -> impl Iterator<Item = (Var, i64)> {
        self.hints.iter().copied()
    }

    /// The line of the file that a constraint of the model came from, by the number that an error or a conflict gives it.
    pub fn line(&self, constraint: usize) -> Option<u32> {
        Some(self.translation.source(&self.program, constraint)?.line)
    }

    /// The outputs of a solution as FlatZinc prints them, such as `x = 3;`, one on each line.
    ///
    /// # Panics
    /// If the solution is of another model.
    pub fn show(&self, solution: &Solution) -> String {
        let mut text = String::new();
        write_solution(&mut text, &self.program, &|var| solution[self.translation.vars[var]])
            .expect("writing to a string");
        text
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Problem")
            .field("variables", &self.program.vars.len())
            .field("constraints", &self.program.constraints.len())
            .finish_non_exhaustive()
    }
}

/// Each declaration that is printed or holds a variable, by its index, with a variable for each element.
fn declared_variables(
    program: &mut Program,
    stop: &Stop,
) -> Result<Vec<(usize, Vec<usize>)>, Error> {
    let printed: HashSet<_> = program.outputs.iter().map(|output| output.name.clone()).collect();
    let mut declared = Vec::new();
    for index in 0..program.declarations.len() {
        unless_stopped(stop)?;
        let declaration = &program.declarations[index];
        let has_var = program.vars_in(&declaration.value).next().is_some();
        if has_var || printed.contains(program.name_of(declaration)) {
            let (elements, line) =
                (program.elements(&declaration.value).to_vec(), program.solve.line);
            let vars = elements.into_iter().map(|value| program.as_var(value, line));
            declared.extend(vars.collect::<Option<_>>().map(|vars| (index, vars)));
        }
    }
    Ok(declared)
}

/// Gives the model the names that its errors and `Debug` show. A label such as `x[2]` beats the compiler's name.
fn name_variables(program: &Program, to: &mut Translation, stop: &Stop) -> Result<(), Error> {
    let is_declared = |&var: &usize| matches!(program.vars[var].label, Label::Declared(_));
    let own = (0..program.vars.len()).filter(is_declared);
    let own = own.chain(program.solve.assumptions.iter().copied());
    let own = own.map(|var| (var, program.label(var).into_owned()));
    for (var, label) in own.chain(program.outputs.iter().flat_map(|out| labels(program, out))) {
        unless_stopped(stop)?;
        to.model.name(to.vars[var], label);
    }
    Ok(())
}
