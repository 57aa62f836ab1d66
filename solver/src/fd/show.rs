//! Variables as text. A handle alone knows only which domain it is a view of: its values need an engine.

use std::fmt::{self, Debug, Display, Formatter};

use super::int_var::Form;
use super::{Domain, IntVar};
use crate::kernel::Engine;

/// How many runs of values are shown.
const RUNS: usize = 8;

impl Debug for Domain {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        if *self == Domain::ZERO { f.write_str("0") } else { write!(f, "d{}", self.key()) }
    }
}

impl Debug for IntVar {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self.0 {
            Form::Plain(of) => write!(f, "{of:?}"),
            Form::Affine { of: Domain::ZERO, offset, .. } => write!(f, "{offset}"),
            Form::Affine { of, scale: 1, offset } => write!(f, "{of:?}{offset:+}"),
            Form::Affine { of, scale, offset } => write!(f, "{scale}*{of:?}{offset:+}"),
            Form::Choice { test, low: 0, high: 1 } => write!(f, "{test:?}"),
            Form::Choice { test, low, high } => write!(f, "if {test:?} then {high} else {low}"),
        }
    }
}

impl IntVar {
    /// Its values, as in `1..3 ∪ 7`. Past eight runs of them, only the greatest value is shown.
    pub fn display(self, cp: &Engine) -> impl Display + Debug {
        fmt::from_fn(move |f| {
            let next = |run: &(i64, i64)| self.next_run(cp, run.1 + 1);
            for (index, (start, end)) in
                std::iter::successors(self.next_run(cp, i64::MIN), next).enumerate()
            {
                f.write_str(if index > 0 { " ∪ " } else { "" })?;
                match index {
                    RUNS => return write!(f, "… {}", self.max(cp)),
                    _ if start == end => write!(f, "{start}")?,
                    _ => write!(f, "{start}..{end}")?,
                }
            }
            Ok(())
        })
    }
}
