//! Half-reification (Feydy, Somogyi and Stuckey, 2011).
//!
//! If nobody sees a Boolean `b`, and no constraint can suffer from its being true, then `b ⇔ c` and
//! `b ⇒ c` give the same solutions and prune the same. So each can take the form that is cheaper:
//! the first where that makes `b` a view, and else the second, which is half the propagators.

use super::bounds;
use super::item::{Condition, Control, Item, Operand, Test};
use super::views::{Form, View, Views, literal};
use crate::program::Program;

/// Which ways a variable's constraints may push it.
type Wanted = u8;
const HIGH: Wanted = 1;
const LOW: Wanted = 2;
const BOTH: Wanted = HIGH | LOW;

fn through(wanted: Wanted, factor: i64) -> Wanted {
    if factor < 0 && wanted != BOTH { wanted ^ BOTH } else { wanted }
}

struct Analysis<'a> {
    program: &'a Program,
    items: &'a [Item],
    views: &'a Views,
    /// The item that gives a variable its meaning, for those whose reification may change.
    definitions: Vec<Option<usize>>,
    wanted: Vec<Wanted>,
    pending: Vec<(usize, Wanted)>,
}

/// Rewrites the reified items. `observed` are the variables that are printed, searched or optimised.
pub fn simplify(
    program: &Program,
    items: &mut [Item],
    views: &Views,
    observed: impl Iterator<Item = usize>,
) {
    let mut analysis = Analysis {
        program,
        items,
        views,
        definitions: vec![None; program.vars.len()],
        wanted: vec![0; program.vars.len()],
        pending: observed.map(|var| (var, BOTH)).collect(),
    };
    analysis.run();
    let Analysis { definitions, wanted, .. } = analysis;
    for (var, definition) in definitions.into_iter().enumerate() {
        let Some(Item::Condition(condition, control)) = definition.map(|item| &mut items[item])
        else {
            continue;
        };
        let is_literal =
            matches!(condition, Condition::Linear(linear) if literal(linear).is_some());
        *control = match (wanted[var], *control) {
            (HIGH, _) if is_literal => Control::Iff(var),
            _ if is_literal || matches!(condition, Condition::Parity(..)) => continue,
            (HIGH, _) => Control::If(var),
            (LOW, Control::Iff(_)) => Control::OnlyIf(var),
            _ => continue,
        };
    }
}

impl Analysis<'_> {
    fn run(&mut self) {
        for (index, item) in self.items.iter().enumerate() {
            if let Item::Condition(_, Control::Iff(var) | Control::If(var)) = *item
                && self.program.vars[var].auxiliary
                && self.views.0[var].is_none()
                && self.is_bit(var)
            {
                self.definitions[var].get_or_insert(index);
            }
        }
        for (index, item) in self.items.iter().enumerate() {
            self.note_item(index, item);
            self.spread();
        }
        for (var, view) in self.views.0.iter().enumerate() {
            if view.is_some_and(|view| !self.is_loose(var, view)) {
                self.pending.push((var, BOTH));
                self.spread();
            }
        }
        // A definition that nothing uses still constrains if it is part of a cycle, as in `b ⇔ ¬b`.
        for var in 0..self.wanted.len() {
            if self.wanted[var] == 0 {
                self.pending.push((var, BOTH));
                self.spread();
            }
        }
    }

    fn is_bit(&self, var: usize) -> bool {
        bounds(self.program, Operand::Var(var)) == (0, 1)
    }

    /// Whether a view's own domain surely says nothing about the variable behind it.
    fn is_loose(&self, var: usize, View { of, scale, form, .. }: View) -> bool {
        self.is_bit(var)
            && self.is_bit(of)
            && matches!((scale, form), (1, Form::Affine(0)) | (-1, Form::Affine(1)))
    }

    fn note_item(&mut self, index: usize, item: &Item) {
        match item {
            Item::Settled => {}
            Item::Propagator(operands, _) => {
                let var = |operand: &Operand| {
                    if let Operand::Var(var) = *operand { Some((var, BOTH)) } else { None }
                };
                self.pending.extend(operands.iter().filter_map(var));
            }
            Item::Condition(condition, control) => {
                let is_definition = |var: usize| self.definitions[var] == Some(index);
                let (of_control, of_condition) = match *control {
                    // These two want only what is wanted of the variable that they define.
                    Control::Always if self.views.stands_for(index, condition) => return,
                    Control::Iff(var) if is_definition(var) => return,
                    Control::If(var) if is_definition(var) => (None, HIGH),
                    Control::Always => (None, HIGH),
                    Control::If(var) => (Some((var, LOW)), HIGH),
                    Control::Iff(var) | Control::OnlyIf(var) => (Some((var, BOTH)), BOTH),
                };
                self.pending.extend(of_control);
                self.note_condition(condition, of_condition);
            }
        }
    }

    fn note_condition(&mut self, condition: &Condition, wanted: Wanted) {
        match condition {
            Condition::Linear(linear) => {
                let wanted = if linear.test == Test::AtMost { wanted } else { BOTH };
                self.pending
                    .extend(linear.terms.iter().map(|&(a, var)| (var, through(wanted, -a))));
            }
            Condition::Member(var, _) => self.pending.push((*var, BOTH)),
            Condition::Parity(vars, _) => self.pending.extend(vars.iter().map(|&var| (var, BOTH))),
        }
    }

    /// Passes what is wanted of each variable on to those that define it.
    fn spread(&mut self) {
        while let Some((var, wanted)) = self.pending.pop() {
            let new = wanted & !self.wanted[var];
            if new == 0 {
                continue;
            }
            self.wanted[var] |= new;
            if let Some(view) = self.views.0[var] {
                self.pending.push((view.of, through(new, view.scale)));
            } else if let Some(Item::Condition(condition, Control::Iff(_))) =
                self.definitions[var].map(|item| &self.items[item])
            {
                self.note_condition(condition, new);
            }
        }
    }
}
