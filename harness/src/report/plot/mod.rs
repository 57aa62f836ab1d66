//! Plots as SVG and as pgfplots source: [`Xy`] for curves and scatters, [`Bars`] for one row to
//! each category.
//!
//! No font is at hand when they are drawn, so the layout rests on generous estimates of text
//! widths, and legends sit above the data, never on it.

mod axis;
mod bars;
mod canvas;
mod labels;
mod pgf;
mod xy;

pub use axis::{Axis, Scale};
pub use bars::{Bar, Bars, Layout};
pub(crate) use xy::{Chart, Mark};
pub use xy::{Guide, Point, Trace, Xy};

use super::document::{RunId, Table};

/// A plot as SVG.
pub struct Plot {
    /// The stem of its file name.
    pub id: String,
    pub title: String,
    /// In pixels.
    pub width: u32,
    pub svg: String,
}

/// A plot in every form that a report writes: SVG, pgfplots source and CSV.
pub struct Drawing {
    pub(super) plot: Plot,
    /// The source and the data, which a [`Plot`] from elsewhere lacks.
    pub(super) source: Option<(String, Table)>,
    /// Where a run is drawn, and the name of its problem.
    pub(super) spots: Vec<(canvas::Pixel, String, RunId)>,
}

impl From<Plot> for Drawing {
    fn from(plot: Plot) -> Self {
        Self { plot, source: None, spots: Vec::new() }
    }
}
