//! What a client adds to the report on its own benchmarks.

use anyhow::Result;

use super::Study;
use super::document::Document;
use crate::results::Row;

/// A client's knowledge of its benchmarks, and its own sections. [`Bench::report`](crate::Bench::report)
/// takes one.
///
/// ```
/// use microcp_bench::anyhow::Result;
/// use microcp_bench::report::document::{Document, Section, Table};
/// use microcp_bench::report::{Extension, Study};
///
/// struct Failures;
///
/// impl Extension for Failures {
///     fn extend(&self, study: &Study, document: &mut Document) -> Result<()> {
///         let cells = || study.of(study.subject());
///         let mut section = Section::new("failures", "Failures");
///         section.table(
///             Table::new("failures", "Failures on each problem")
///                 .column("problem", cells().map(|cell| cell.name()))
///                 .column("failures", cells().map(|cell| cell.count(|row| row.failures))),
///         );
///         document.sections.insert(0, section);
///         Ok(())
///     }
/// }
/// ```
pub trait Extension {
    /// Adds sections to the general report, or moves its own. Empty ones are dropped afterwards.
    fn extend(&self, study: &Study, document: &mut Document) -> Result<()>;

    /// Whether the size of `row` stands for its benchmark in the headline, in place of the largest.
    fn is_headline(&self, _row: &Row) -> bool {
        false
    }

    /// What a benchmark's size measures, or nothing if it only numbers the instances.
    fn size_title(&self, _benchmark: &str) -> Option<&str> {
        Some("size (n)")
    }
}

/// The general report as it is.
pub struct Plain;

impl Extension for Plain {
    fn extend(&self, _: &Study, _: &mut Document) -> Result<()> {
        Ok(())
    }
}
