//! Writes a model as FlatZinc, from which it can be loaded again.

mod constraints;
mod names;
mod writer;

use std::fmt::Write as _;

use microcp::model::flat::{FlatModel, Role};
use microcp::model::{Direction, Model, ModelError};

use self::names::Names;
use self::writer::Writer;

/// A model as FlatZinc for this solver, which [`Problem`](crate::Problem) and the command read.
///
/// ```
/// use fzn_microcp::{Problem, save};
/// use microcp::model::{Model, all_different};
///
/// let mut model = Model::new();
/// let x = model.int_vars(3, 0..=2);
/// model.name_all(&x, "x");
/// model.add_named("apart", all_different(&x));
///
/// let loaded = Problem::read(save(&model)?.as_bytes())?;
/// assert_eq!(loaded.array("x").unwrap()[2].index(), x[2].index());
/// assert_eq!(loaded.model().names().constraint(0), Some("apart"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// The loaded model has the same solutions and objective, and each variable keeps its
/// [index](microcp::model::Var::index). A name that is an identifier stays, and so does an array from
/// [`name_all`](Model::name_all). Any other variable is called `v` and its index, then what it can keep of its name.
///
/// A model is refused if a solver would refuse it, or if it has a [`custom`](microcp::model::custom) constraint.
pub fn save(model: &Model) -> Result<String, ModelError> {
    let flat = FlatModel::new(model.clone())?;
    let mut variables = Vec::from_iter(flat.variables());
    variables.sort_by_key(|variable| variable.var.index());
    let names = Names::of(&flat, &variables);
    let mut writer = Writer::new(&variables, &names.variables);

    // What comes after an auxiliary variable, flattening has made too.
    let own = variables.iter().take_while(|variable| variable.role != Role::Auxiliary).count();
    let mut text = String::new();
    for (index, variable) in variables.iter().enumerate() {
        let note = match variable.role {
            _ if names.is_in_array[index] => "",
            Role::Auxiliary => " :: var_is_introduced",
            Role::View { .. } if index >= own => " :: var_is_introduced",
            _ => " :: output_var",
        };
        let (min, max, name) = (variable.min, variable.max, &names.variables[index]);
        let _ = writeln!(text, "var {min}..{max}: {name}{note};");
    }
    for (origin, basic) in flat.constraints() {
        let title = origin.and_then(|number| flat.names().constraint(number));
        writer.titled(title, |writer| writer.constraint(basic)).map_err(|fault| {
            let place =
                origin.map_or("a definition".into(), |number| format!("constraint {number}"));
            ModelError::new(format!("{place} cannot be saved: {fault}"))
        })?;
    }
    for variable in &variables {
        if let Role::View { of, scale, offset } = variable.role {
            let fault = |fault| ModelError::new(format!("a view cannot be saved: {fault}"));
            writer.view(variable.var, of, scale, offset).map_err(fault)?;
        }
    }
    let solve = match flat.objective() {
        None => "satisfy".to_owned(),
        Some((Direction::Minimize, var)) => format!("minimize {}", names.variables[var.index()]),
        Some((Direction::Maximize, var)) => format!("maximize {}", names.variables[var.index()]),
    };
    let Writer { parameters, helpers, constraints, .. } = writer;
    Ok(format!("{parameters}{text}{helpers}{}{constraints}solve {solve};\n", names.arrays))
}
