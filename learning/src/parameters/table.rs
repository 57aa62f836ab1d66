//! The table of parameters: meaning, name, type, default and range.
//!
//! *Work* is the engine's own clock, which reads the same on every run.

use super::{Parameter, Value};

/// Makes a field and a [`Parameter`] of each row, so that a number stands in one place only.
macro_rules! parameters {
    ($(#[doc = $meaning:literal] $name:ident: $type:ty = $default:literal in $min:literal..=$max:literal;)*) => {
        /// The settings of the optimiser's techniques. [`Parameters::all`] lists them.
        ///
        /// ```
        /// let mut parameters = microcp_learn::Parameters::default();
        /// parameters.set("restart_unit", 100)?;
        /// assert!(parameters.set("restart_unit", 0).is_err());
        /// # Ok::<(), microcp_learn::ParameterError>(())
        /// ```
        #[derive(Clone, Debug, PartialEq)]
        pub struct Parameters {
            $(#[doc = $meaning] pub(crate) $name: $type,)*
        }

        impl Default for Parameters {
            fn default() -> Parameters {
                Parameters { $($name: Value::from_number($default as f64),)* }
            }
        }

        impl Parameters {
            pub(super) fn assign(&mut self, name: &str, number: f64) {
                match name {
                    $(stringify!($name) => self.$name = Value::from_number(number),)*
                    _ => unreachable!("{name} is not in the table"),
                }
            }
        }

        pub(super) const ROWS: &[Parameter] = &[$(Parameter {
            name: stringify!($name),
            default: $default as f64,
            min: $min as f64,
            max: $max as f64,
            is_integer: <$type>::IS_INTEGER,
            meaning: $meaning.trim_ascii(),
        },)*];
    };
}

/// Names that a release has had. They stay here for good, so that old scripts keep running.
pub(super) const DROPPED: &[&str] = &[];

parameters! {
    // Presolve. An effort is the work allowed, as a multiple of that of reading the model once.

    /// Whether to presolve the model for the learning engine.
    presolve: bool = 1 in 0..=1;
    /// The most rounds of equivalences, dominance and probing.
    presolve_rounds: u64 = 3 in 0..=100;
    /// Whether presolve tightens bounds.
    presolve_bounds: bool = 1 in 0..=1;
    /// The effort of tightening bounds.
    presolve_bounds_effort: u64 = 10 in 0..=1e6;
    /// Whether presolve merges equivalent literals, and integers that an equation ties.
    presolve_equivalences: bool = 1 in 0..=1;
    /// The effort of finding equivalent literals.
    presolve_equivalences_effort: u64 = 3 in 0..=1e6;
    /// Whether presolve fixes dominated variables.
    presolve_dominance: bool = 1 in 0..=1;
    /// The effort of finding dominated variables.
    presolve_dominance_effort: u64 = 10 in 0..=1e6;
    /// Whether presolve probes literals.
    presolve_probing: bool = 1 in 0..=1;
    /// The effort of probing.
    presolve_probing_effort: u64 = 20 in 0..=1e6;
    /// Whether presolve merges at-most-one constraints.
    presolve_at_most_one: bool = 1 in 0..=1;
    /// The effort of merging at-most-one constraints.
    presolve_at_most_one_effort: u64 = 10 in 0..=1e6;
    /// Whether presolve tightens the coefficients of inequalities.
    presolve_coefficients: bool = 1 in 0..=1;
    /// The effort of tightening coefficients.
    presolve_coefficients_effort: u64 = 1 in 0..=1e6;

    // Loading and propagators

    // The LP

    // Search

    /// The failures that the Luby sequence of restarts is multiplied by.
    restart_unit: u64 = 50 in 1..=1e9;
}
