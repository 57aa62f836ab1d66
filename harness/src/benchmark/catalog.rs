//! All that a client has registered about its problems.

use std::borrow::Cow;

use anyhow::Result;

use super::{Benchmark, Request};
use crate::results::{Row, Status, Verdict};
use crate::text;

/// Says why a solver cannot take a request.
type Accepts = fn(&Request) -> Result<()>;

#[derive(Clone, Debug, Default)]
pub struct Catalog {
    /// The name of the client's package and command, and its version.
    pub name: &'static str,
    pub version: &'static str,
    pub benchmarks: Vec<Benchmark>,
    /// The name and text of each suite that is compiled in.
    pub suites: Vec<(&'static str, Cow<'static, str>)>,
    /// The same for instance files.
    pub data: Vec<(&'static str, &'static str)>,
    pub reference: Option<fn(&Row) -> Verdict>,
    /// Programs that imitate `solve`, by name.
    pub peers: Vec<(&'static str, Accepts)>,
}

impl Catalog {
    pub fn benchmark(&self, name: &str) -> Result<&Benchmark> {
        let found = self.benchmarks.iter().find(|known| known.name == name);
        found
            .ok_or_else(|| text::unknown("benchmark", name, self.benchmarks.iter().map(|b| b.name)))
    }

    /// Compares `row` with the client's reference, and stores the verdict in it.
    pub fn compare(&self, row: &mut Row) {
        row.reference = self.reference.map(|verdict| verdict(row)).unwrap_or_default();
        let benchmark = self.benchmarks.iter().find(|known| known.name == row.benchmark);
        row.is_first_variant =
            benchmark.is_some_and(|b| b.variants.first() == Some(&&*row.variant));
    }

    /// The same for a new row, whose status and message then say what differs.
    pub fn judge(&self, row: &mut Row) {
        self.compare(row);
        if let Some(what) = row.reference.fault() {
            row.message = what.into();
        }
        if matches!(row.reference, Verdict::WrongAnswer(_)) {
            row.status = Status::Wrong;
        }
    }
}
