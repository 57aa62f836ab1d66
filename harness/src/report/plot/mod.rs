//! Plots as SVG: [`Xy`] for curves and scatters, [`Bars`] for one row to each category.
//!
//! No font is at hand when they are drawn, so the layout rests on generous estimates of text
//! widths, and legends sit above the data, never on it.

mod axis;
mod bars;
mod canvas;
mod xy;

pub use axis::{Axis, Scale};
pub use bars::{Bar, Bars, Layout};
pub use xy::{Guide, Point, Trace, Xy};

/// A drawn plot.
pub struct Plot {
    /// The stem of its file name.
    pub id: String,
    pub title: String,
    /// In pixels.
    pub width: u32,
    pub svg: String,
}
