//! Half-reification (Feydy, Somogyi and Stuckey, 2011).
//!
//! If nobody sees a Boolean `b`, and no constraint can suffer from its being true, then `b ⇔ c` and
//! `b ⇒ c` give the same solutions and prune the same. Nor does `b` then need a value: when all else
//! is fixed it is either false, or free to be true.
//!
//! So this pass finds which ways each variable may be pushed. What is wanted of a defined Boolean is
//! passed on to the operands of its definition.

use crate::model::atom::{Atom, Test};
use crate::model::constraint::{Body, Statement};
use crate::model::kind::Kind;
use crate::model::variables::{Definition, Variable, canonical};
use crate::model::{Model, ModelError};
use crate::propagators::Relation;

/// Drops the half of a reification that the model does not need, where its Boolean is
/// [hidden](Model::hide). [`Flatten`](crate::model::Flatten) ends with this.
pub fn half_reification(model: Model) -> Result<Model, ModelError> {
    let mut model = super::flat(model)?;
    model.is_halved = true;
    if model.hidden.is_empty() {
        return Ok(model);
    }
    let mut bodies = Vec::new();
    Body::each_basic(&mut model.constraints, &mut |body| bodies.push(body));
    let mut analysis = Analysis {
        variables: &model.variables,
        bodies: &bodies,
        definitions: vec![None; model.variables.len()],
        wanted: vec![0; model.variables.len()],
        pending: Vec::new(),
    };
    analysis.run(&model.hidden, model.objective.map(|(_, var)| var.index()));
    let Analysis { definitions, wanted, .. } = analysis;

    let mut has_new_aliases = false;
    for (var, definer) in definitions.into_iter().enumerate() {
        let Some(Definer { body, high }) = definer.filter(|_| wanted[var] != BOTH) else {
            continue;
        };
        let (body, is_wanted_true) = (&mut *bodies[body as usize], wanted[var] == high);
        match body.statement() {
            Some(Statement::Reified(..)) => body.halve(is_wanted_true),
            _ if !is_wanted_true => continue,
            // Here both halves are cheaper than one, since they make a view.
            Some(Statement::Flat(Kind::Clause, literals)) if literals.len() == 2 => {
                *body = Body::flat(Kind::Equivalent, vec![!literals[0], literals[1]]);
                has_new_aliases = true;
            }
            _ => {}
        }
        model.variables[var].definition = Definition::Auxiliary;
    }
    if has_new_aliases { super::aliases(model) } else { Ok(model) }
}

/// Which ways a variable's constraints may push it.
type Wanted = u8;
const HIGH: Wanted = 1;
const LOW: Wanted = 2;
const BOTH: Wanted = HIGH | LOW;

fn flipped(wanted: Wanted, is_opposed: bool) -> Wanted {
    if is_opposed && wanted != BOTH { wanted ^ BOTH } else { wanted }
}

/// The constraint that gives a Boolean its meaning.
#[derive(Clone, Copy)]
struct Definer {
    body: u32,
    /// The way to push the Boolean that makes the constraint's condition true.
    high: Wanted,
}

struct Analysis<'a> {
    variables: &'a [Variable],
    bodies: &'a [&'a mut Body],
    definitions: Vec<Option<Definer>>,
    wanted: Vec<Wanted>,
    pending: Vec<(Atom, Wanted)>,
}

impl Analysis<'_> {
    fn run(&mut self, hidden: &[bool], objective: Option<usize>) {
        let mut is_definer = vec![false; self.bodies.len()];
        for reified in [true, false] {
            for (index, body) in self.bodies.iter().enumerate() {
                is_definer[index] |= self.try_definer(index, body, reified).is_some();
            }
        }
        for (body, is_definer) in self.bodies.iter().zip(is_definer) {
            self.note(body, is_definer);
            self.spread();
        }
        let all = 0..self.variables.len();
        let seen = all.clone().filter(|&var| hidden.get(var) != Some(&true)).chain(objective);
        seen.for_each(|var| self.want_both(var));
        // A definition that nothing uses still constrains if it is part of a cycle, as in `b ⇔ ¬b`.
        for var in all {
            if self.wanted[var] == 0 && self.definitions[var].is_some() {
                self.want_both(var);
            }
        }
    }

    /// Takes a reification, or else an implication, as the definition of its condition.
    fn try_definer(&mut self, index: usize, body: &Body, reified: bool) -> Option<()> {
        let condition = match body.statement()? {
            Statement::Reified(_, atoms) if reified => *atoms.last()?,
            Statement::Flat(Kind::Clause, literals) if !reified => !*literals.first()?,
            Statement::Flat(kind, atoms) if !reified && kind.is_conditional() => *atoms.last()?,
            _ => return None,
        };
        let Atom::Literal(test, var, _) = canonical(self.variables, condition) else {
            return None;
        };
        let (variable, definer) =
            (&self.variables[var as usize], &mut self.definitions[var as usize]);
        // An auxiliary variable that is not reified has its definition elsewhere.
        let is_open = reified || matches!(variable.definition, Definition::Declared);
        (variable.is_bit() && is_open && definer.is_none()).then(|| {
            *definer =
                Some(Definer { body: index as u32, high: flipped(HIGH, test != Test::Above) });
        })
    }

    /// Notes what a constraint wants for its own sake.
    fn note(&mut self, body: &Body, is_definer: bool) {
        match (body, body.statement()) {
            (&Body::Precedence { x, y, .. }, _) => {
                self.pending.extend([(Atom::Shifted(x, 0), LOW), (Atom::Shifted(y, 0), HIGH)])
            }
            (_, Some(Statement::Reified(..))) if is_definer => {}
            (_, Some(Statement::Flat(Kind::Clause, literals))) => {
                let others = &literals[usize::from(is_definer)..];
                self.pending.extend(others.iter().map(|&literal| (literal, HIGH)));
            }
            (_, Some(Statement::Flat(kind, atoms))) if kind.is_conditional() => {
                self.pending.extend(atoms.last().filter(|_| !is_definer).map(|&last| (last, LOW)));
                self.note_operands(kind, atoms, HIGH);
            }
            (_, Some(Statement::Flat(_, atoms) | Statement::Reified(_, atoms))) => {
                self.pending.extend(atoms.iter().map(|&atom| (atom, BOTH)))
            }
            _ => unreachable!("the model is flat"),
        }
    }

    /// Notes what a conditional constraint wants of its operands, if its truth is `wanted`.
    fn note_operands(&mut self, kind: &Kind, atoms: &[Atom], wanted: Wanted) {
        let of_operand = |place: usize| match kind {
            Kind::All => wanted,
            Kind::Linear { coefficients, relation: Relation::LessEqual, .. } => {
                flipped(wanted, coefficients[place] > 0)
            }
            Kind::Linear { coefficients, relation: Relation::GreaterEqual, .. } => {
                flipped(wanted, coefficients[place] < 0)
            }
            _ => BOTH,
        };
        self.pending.extend((0..atoms.len() - 1).map(|place| (atoms[place], of_operand(place))));
    }

    fn want_both(&mut self, var: usize) {
        self.pending.push((Atom::Shifted(var as u32, 0), BOTH));
        self.spread();
    }

    fn spread(&mut self) {
        while let Some((atom, wanted)) = self.pending.pop() {
            match atom {
                Atom::Constant(_) => {}
                Atom::Shifted(var, _) => self.want(var as usize, wanted),
                Atom::Literal(test, var, key) => self.want_literal(test, var, key, wanted),
                Atom::Count(_, test, _, key) => {
                    atom.vars().for_each(|var| self.want_literal(test, var, key, wanted))
                }
            }
        }
    }

    #[inline]
    fn want_literal(&mut self, test: Test, var: u32, key: i64, wanted: Wanted) {
        let wanted = match test {
            Test::AtMost | Test::Above => flipped(wanted, test == Test::AtMost),
            _ if !self.variables[var as usize].is_bit() => BOTH,
            _ => flipped(wanted, test.holds(0, key)),
        };
        self.want(var as usize, wanted);
    }

    /// Passes on to a variable's source, or to its definition, what is newly wanted of it.
    #[inline]
    fn want(&mut self, var: usize, wanted: Wanted) {
        let new = wanted & !self.wanted[var];
        if new == 0 {
            return;
        }
        self.wanted[var] |= new;
        if let Definition::View { of, scale, .. } = self.variables[var].definition {
            self.pending.push((of, flipped(new, scale < 0)));
        } else if let Some(Definer { body, high }) = self.definitions[var]
            && let Some(Statement::Reified(kind, atoms)) = self.bodies[body as usize].statement()
        {
            self.note_operands(kind, atoms, flipped(new, high == LOW));
        }
    }
}
