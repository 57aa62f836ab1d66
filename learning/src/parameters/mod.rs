//! Every tuned number, settable by name. `table.rs` lists them.

mod table;

use std::fmt;

pub use table::Parameters;

/// A row of the table of [`Parameters`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// What [`Parameters::set`] calls it.
    pub name: &'static str,
    /// Its value unless it is set. A switch is 0 or 1.
    pub default: f64,
    /// Its least value.
    pub min: f64,
    /// Its greatest value.
    pub max: f64,
    /// Whether it takes whole numbers only.
    pub is_integer: bool,
    /// What it does.
    pub meaning: &'static str,
}

/// Why a parameter could not be set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParameterError(String);

/// The types that a parameter can have.
trait Value: Copy {
    const IS_INTEGER: bool = true;

    fn from_number(number: f64) -> Self;
}

impl Value for bool {
    fn from_number(number: f64) -> bool {
        number != 0.0
    }
}

impl Value for u64 {
    fn from_number(number: f64) -> u64 {
        number as u64
    }
}

impl Value for usize {
    fn from_number(number: f64) -> usize {
        number as usize
    }
}

impl Value for f64 {
    const IS_INTEGER: bool = false;

    fn from_number(number: f64) -> f64 {
        number
    }
}

impl Parameters {
    /// The whole table.
    pub fn all() -> &'static [Parameter] {
        table::ROWS
    }

    /// Sets a parameter to a number, or a switch to `true` or `false`.
    ///
    /// The name of one that a later release drops is still accepted, and the result is then a warning to show.
    pub fn set(
        &mut self,
        name: &str,
        value: impl fmt::Display,
    ) -> Result<Option<String>, ParameterError> {
        self.set_unless_dropped(name, value.to_string().trim(), table::DROPPED)
    }

    /// Sets a parameter that is still at its default.
    pub(crate) fn suggest(&mut self, name: &str, number: f64) {
        let row = Self::all().iter().find(|row| row.name == name).expect("it is in the table");
        let mut reset = self.clone();
        reset.assign(name, row.default);
        if reset == *self {
            self.assign(name, number);
        }
    }

    fn set_unless_dropped(
        &mut self,
        name: &str,
        text: &str,
        dropped: &[&str],
    ) -> Result<Option<String>, ParameterError> {
        if dropped.contains(&name) {
            return Ok(Some(format!("the parameter `{name}` no longer has any effect")));
        }
        let row = Self::all().iter().find(|row| row.name == name).ok_or_else(|| unknown(name))?;
        let number = match text {
            "true" | "on" => Some(1.0),
            "false" | "off" => Some(0.0),
            _ => text.parse().ok(),
        };
        let fits = |&number: &f64| {
            (row.min..=row.max).contains(&number) && (!row.is_integer || number.fract() == 0.0)
        };
        let Some(number) = number.filter(fits) else {
            let (kind, min, max) =
                (if row.is_integer { "a whole number" } else { "a number" }, row.min, row.max);
            return Err(ParameterError(format!(
                "the parameter `{name}` takes {kind} from {min} to {max}, not `{text}`"
            )));
        };
        self.assign(name, number);
        Ok(None)
    }
}

/// Names the parameters that share the most words with a name that is not one.
fn unknown(name: &str) -> ParameterError {
    let shared = |row: &Parameter| {
        name.split(['_', '-', '.']).filter(|word| word.len() > 1 && row.name.contains(word)).count()
    };
    let most = Parameters::all().iter().map(shared).max().unwrap_or(0).max(1);
    let alike = Parameters::all().iter().filter(|row| shared(row) == most);
    let alike = Vec::from_iter(alike.map(|row| row.name)).join(", ");
    let hint = if alike.is_empty() { alike } else { format!("; there are {alike}") };
    ParameterError(format!("there is no parameter `{name}`{hint}"))
}

impl fmt::Display for ParameterError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ParameterError {}

#[test]
fn a_dropped_name_is_accepted_with_a_warning() {
    let mut parameters = Parameters::default();
    let warning = parameters.set_unless_dropped("old", "3", &["old"]).unwrap();
    assert_eq!(warning.unwrap(), "the parameter `old` no longer has any effect");
    assert_eq!(parameters, Parameters::default());
}
