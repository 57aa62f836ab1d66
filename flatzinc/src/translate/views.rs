//! Finds the variables that can be views of others, and makes the model's variables.

use microcp::fd::{MAX_VALUE, MIN_VALUE};
use microcp::model::{Expr, Model, Var};

use super::bounds;
use super::item::{Condition, Control, Item, Linear, Operand, Test};
use crate::program::{Program, Range};

/// Larger factors are rare, and would need a propagator anyway.
const MAX_SCALE: i64 = i32::MAX as i64;

/// A variable as a function of the variable `of`, which an item states.
#[derive(Clone, Copy)]
pub struct View {
    pub of: usize,
    pub scale: i64,
    pub form: Form,
    item: usize,
}

#[derive(Clone, Copy)]
pub enum Form {
    /// `scale · of + offset`
    Affine(i64),
    /// The truth of `scale · of  test  constant`.
    Literal(Test, i64),
}

/// For each variable of the program, the view that it is.
pub struct Views(pub Vec<Option<View>>);

impl Views {
    /// Takes `bool2int`, `bool_not`, aliases and any other equation `y = a·x + b`.
    pub fn of_equations(program: &Program, items: &[Item]) -> Views {
        let mut views = vec![None; program.vars.len()];
        let mut is_control = vec![false; program.vars.len()];
        for item in items {
            if let Item::Condition(_, control) = item {
                control.var().into_iter().for_each(|var| is_control[var] = true);
            }
        }
        for (item, equation) in items.iter().enumerate() {
            let Some(Linear { terms, test: Test::Equal, constant, .. }) = equation.as_linear()
            else {
                continue;
            };
            let (&[first, second], MIN_VALUE..=MAX_VALUE) = (&**terms, *constant) else {
                continue;
            };
            let candidates = [(second, first), (first, second)].into_iter();
            let candidates = candidates.filter(|&((a, y), (b, _))| {
                a.abs() == 1 && b.abs() <= MAX_SCALE && views[y].is_none()
            });
            // A control may become a literal view, and the search is faster on plain variables.
            let best =
                candidates.min_by_key(|((_, y), _)| (is_control[*y], !program.vars[*y].auxiliary));
            if let Some(((a, y), (b, of))) = best {
                views[y] = Some(View { of, scale: -a * b, form: Form::Affine(a * constant), item });
            }
        }
        Views(views)
    }

    /// Whether a view comes from this item, which has this condition.
    pub fn stands_for(&self, item: usize, condition: &Condition) -> bool {
        let is_view = |term: &(i64, usize)| self.0[term.1].is_some_and(|view| view.item == item);
        matches!(condition, Condition::Linear(linear) if linear.terms.iter().take(2).any(is_view))
    }

    /// Adds the reified comparisons of one variable with a constant.
    pub fn add_literals(&mut self, items: &[Item]) {
        for (item, reified) in items.iter().enumerate() {
            if let Item::Condition(Condition::Linear(linear), Control::Iff(truth)) = reified
                && let Some((scale, of)) = literal(linear)
            {
                let form = Form::Literal(linear.test, linear.constant);
                self.0[*truth].get_or_insert(View { of, scale, form, item });
            }
        }
    }

    /// Makes a model variable for each of the program's, and settles the items that views stand for.
    /// A view that would close a cycle or leave the range of values stays a variable and a constraint.
    ///
    /// Also returns the bounds that each has in the model, which for a view may not be the declared ones.
    pub fn declare(
        mut self,
        program: &Program,
        items: &mut [Item],
        model: &mut Model,
    ) -> Vec<(Var, Range)> {
        let plain = |model: &mut Model, var| {
            let (min, max) = bounds(program, Operand::Var(var));
            (model.int_var(min..=max), (min, max))
        };
        let mut made: Vec<Option<(Var, Range)>> = vec![None; self.0.len()];
        let mut chain = Vec::new();
        for start in 0..made.len() {
            // Taking each view on the way down ends the walk, even round a cycle.
            let mut var = start;
            while let (None, Some(view)) = (made[var], self.0[var].take()) {
                chain.push((var, view));
                var = view.of;
            }
            made[var].get_or_insert_with(|| plain(model, var));
            while let Some((var, view)) = chain.pop() {
                let source = made[view.of].expect("the chain is made from its end");
                made[var].get_or_insert_with(|| match view.define(model, source) {
                    Some(defined) => {
                        items[view.item] = Item::Settled;
                        defined
                    }
                    None => plain(model, var),
                });
            }
        }
        made.into_iter().flatten().collect()
    }
}

/// The one term of a comparison whose truth can be a view.
pub fn literal(linear: &Linear) -> Option<(i64, usize)> {
    match (&*linear.terms, linear.constant) {
        (&[term], MIN_VALUE..=MAX_VALUE) if term.0.abs() <= MAX_SCALE => Some(term),
        _ => None,
    }
}

impl View {
    fn define(self, model: &mut Model, (source, (min, max)): (Var, Range)) -> Option<(Var, Range)> {
        let scaled = || {
            if self.scale == 1 { Expr::from(source) } else { self.scale * source }
        };
        Some(match self.form {
            Form::Affine(0) if self.scale == 1 => (source, (min, max)),
            Form::Affine(offset) => {
                let image = |value: i64| {
                    let image = value.checked_mul(self.scale)?.checked_add(offset)?;
                    (MIN_VALUE..=MAX_VALUE).contains(&image).then_some(image)
                };
                let (from, to) = (image(min)?, image(max)?);
                (model.define(scaled() + offset), (from.min(to), from.max(to)))
            }
            Form::Literal(Test::Equal, constant) => (model.define(scaled().eq(constant)), (0, 1)),
            Form::Literal(Test::NotEqual, constant) => {
                (model.define(scaled().ne(constant)), (0, 1))
            }
            Form::Literal(Test::AtMost, constant) => (model.define(scaled().le(constant)), (0, 1)),
        })
    }
}
