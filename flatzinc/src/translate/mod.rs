//! From a [`Program`] to a [`Model`].
//!
//! Each constraint is checked and brought into one of the forms of [`item`]. [`views`] and
//! [`polarity`] then look across constraints for work that can be saved, and [`post`] picks
//! propagators for what is left, once for each thread's engine.

mod builtins;
mod call;
mod domain_sum;
mod globals;
mod item;
mod polarity;
mod post;
mod views;

use microcp::fd::{MAX_VALUE, MIN_VALUE};
use microcp::model::{Expr, Model, Var, custom};

use self::call::{Call, beyond_range};
use self::item::{Condition, Control, Item, Operand, Test, clipped};
use self::views::Views;
use crate::error::{Error, Result};
use crate::program::{Method, Program, Range, Value};

/// How the program's variables appear in the model.
pub struct Mapping {
    /// The model's variable for each of the program's.
    pub vars: Vec<Var>,
    /// For a half-reified variable, the value that the other constraints want.
    pub wanted: Vec<Option<bool>>,
}

/// `searched` are the variables that the search annotations name.
pub fn translate(
    program: &Program,
    searched: impl Iterator<Item = usize>,
) -> Result<(Model, Mapping)> {
    check_domains(program)?;
    let mut tables = globals::Tables::default();
    let mut items = Vec::with_capacity(program.constraints.len());
    for constraint in &program.constraints {
        items.push(builtins::item(Call::new(program, constraint), &mut tables)?);
    }

    let mut views = Views::of_equations(program, &items);
    let observed = program.printed().chain(program.objective_var()).chain(searched);
    polarity::simplify(program, &mut items, &views, observed);
    views.add_literals(&items);

    let mut model = Model::new();
    let (vars, bounds): (Vec<_>, Vec<_>) =
        views.declare(program, &mut items, &mut model).into_iter().unzip();
    set_objective(program, &vars, &mut model)?;
    let mut wanted = vec![None; vars.len()];
    for item in &items {
        match *item {
            Item::Condition(_, Control::If(var)) => wanted[var] = Some(true),
            Item::Condition(_, Control::OnlyIf(var)) => wanted[var] = Some(false),
            _ => {}
        }
    }

    // The model keeps all its `x ≤ y + c` in one network, which beats a propagator for each.
    let precedences = Vec::from_iter(items.iter().filter_map(precedence));
    items.retain(|item| precedence(item).is_none() && !matches!(item, Item::Settled));
    items.shrink_to_fit();
    let domains = Vec::from_iter(domains(program, &bounds));
    model.add(custom("FlatZinc", &vars, move |cp, vars| {
        domains.iter().chain(&items).try_for_each(|item| post::item(cp, vars, item))
    }));
    for (x, y, constant) in precedences {
        model.add(vars[x].le(vars[y] + constant));
    }
    Ok((model, Mapping { vars, wanted }))
}

/// The least and the greatest value of an operand, as declared. An empty domain gives `(1, 0)`.
fn bounds(program: &Program, operand: Operand) -> Range {
    let var = match operand {
        Operand::Var(var) => &program.vars[var],
        Operand::Constant(value) => return (value, value),
    };
    match var.domain.map(|span| program.set(span)) {
        None if var.boolean => (0, 1),
        None => (MIN_VALUE, MAX_VALUE),
        Some([]) => (1, 0),
        Some(set) => (set[0].0.max(MIN_VALUE), set[set.len() - 1].1.min(MAX_VALUE)),
    }
}

fn check_domains(program: &Program) -> Result<()> {
    for var in &program.vars {
        let ranges = var.domain.map_or(&[][..], |span| program.set(span));
        // The ends of `i64` stand for infinity.
        let finite = |&(min, max): &Range| {
            [if min == i64::MIN { 0 } else { min }, if max == i64::MAX { 0 } else { max }]
        };
        if let Some(why) = ranges.iter().flat_map(finite).find_map(beyond_range) {
            return Err(Error::new(var.line, format!("a domain {why}")));
        }
    }
    Ok(())
}

/// Items for the declared domains that say more than the bounds in the model: holes, and views.
fn domains(program: &Program, in_model: &[Range]) -> impl Iterator<Item = Item> {
    program.vars.iter().zip(in_model).enumerate().filter_map(|(index, (var, &(min, max)))| {
        let hull = [bounds(program, Operand::Var(index))];
        let set = var.domain.map_or(&hull[..], |span| program.set(span));
        let is_covered = set.iter().any(|range| range.0 <= min && max <= range.1);
        (!is_covered).then(|| {
            Item::Condition(Condition::Member(index, clipped(set).collect()), Control::Always)
        })
    })
}

/// The item as `x ≤ y + c`, if it is that.
fn precedence(item: &Item) -> Option<(usize, usize, i64)> {
    let linear = item.as_linear().filter(|linear| linear.test == Test::AtMost)?;
    let (x, y) = linear.as_difference()?;
    i32::try_from(linear.constant).is_ok().then_some((x, y, linear.constant))
}

fn set_objective(program: &Program, vars: &[Var], model: &mut Model) -> Result<()> {
    let (objective, optimize): (_, fn(&mut Model, Expr) -> Var) = match program.solve.method {
        Method::Satisfy => return Ok(()),
        Method::Minimize(objective) => (objective, Model::minimize),
        Method::Maximize(objective) => (objective, Model::maximize),
    };
    let refuse = |why: &str| Error::new(program.solve.line, format!("the objective {why}"));
    let objective = match objective {
        Value::Var(var) => vars[var].into(),
        Value::Bool(truth) => i64::from(truth).into(),
        Value::Int(value) => {
            beyond_range(value).map_or(Ok(value.into()), |why| Err(refuse(&why)))?
        }
        _ => return Err(refuse("must be an integer")),
    };
    optimize(model, objective);
    Ok(())
}
