//! What all plots share: the title, the legend, the axes, and how each series looks.

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::Plot;
use super::axis::Ticks;
use super::labels::{Ruler, TEXT_SIZE, elide, shorten, text_width};
use crate::report::document::slug;

pub type Pixel = (i32, i32);

pub const INK: RGBColor = RGBColor(0x1c, 0x1e, 0x21);
const GRID: RGBColor = RGBColor(0xe4, 0xe6, 0xe9);
const FONT: &str = "Helvetica, Arial, Liberation Sans, sans-serif";
const TITLE_SIZE: f64 = 14.0;
const LINE_HEIGHT: i32 = 19;
const X_LABEL_AREA: i32 = 44;

/// Okabe and Ito's palette, which colour-blind readers can tell apart, without its faint yellow.
/// Five of Paul Tol's muted colours and a grey follow, for sweeps.
const COLOURS: [RGBColor; 13] = [
    RGBColor(0x00, 0x72, 0xb2),
    RGBColor(0xd5, 0x5e, 0x00),
    RGBColor(0x00, 0x9e, 0x73),
    RGBColor(0xcc, 0x79, 0xa7),
    RGBColor(0x56, 0xb4, 0xe9),
    RGBColor(0xe6, 0x9f, 0x00),
    RGBColor(0x33, 0x33, 0x33),
    RGBColor(0x88, 0x22, 0x55),
    RGBColor(0x99, 0x99, 0x33),
    RGBColor(0x33, 0x22, 0x88),
    RGBColor(0x44, 0xaa, 0x99),
    RGBColor(0xaa, 0x44, 0x99),
    RGBColor(0x99, 0x99, 0x99),
];

pub fn colour(series: usize) -> RGBColor {
    COLOURS[series % COLOURS.len()]
}

fn font(size: f64) -> TextStyle<'static> {
    // The SVG back end divides sizes by this.
    (FONT, size * 1.24).into_font().color(&INK)
}

/// Everything about a plot but its data.
pub struct Frame<'a> {
    pub id: &'a str,
    pub title: &'a str,
    pub width: i32,
    /// The height of the area inside the axes.
    pub height: i32,
    /// The room to the right of that area.
    pub right: i32,
    /// The name of each series, or nothing for one that the legend leaves out.
    pub legend: Vec<&'a str>,
    /// Whether the legend shows blocks of colour, rather than markers.
    pub blocks: bool,
    pub x: (&'a str, Ticks),
    /// Without a title, this axis lists categories and has no grid.
    pub y: (&'a str, Ticks),
}

impl Frame<'_> {
    /// Draws the frame, and then `data` inside it.
    pub fn draw(&self, data: impl FnOnce(&Canvas) -> Result<()>) -> Result<Plot> {
        let ((x_title, x), (y_title, y)) = (&self.x, &self.y);
        let widest = y.marks.iter().map(|mark| text_width(&mark.1)).max();
        let left = widest.unwrap_or(0) + if y_title.is_empty() { 12 } else { 32 };
        let legend = self.place_legend();
        let top = legend.last().map_or(16, |entry| entry.2.1) + 20;
        let size = (self.width as u32, (top + self.height + X_LABEL_AREA + 4) as u32);

        let mut svg = String::new();
        {
            let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
            area.fill(&WHITE)?;
            let mut chart = ChartBuilder::on(&area)
                .margin(4)
                .margin_top(top)
                .margin_right(self.right)
                .x_label_area_size(X_LABEL_AREA)
                .y_label_area_size(left)
                .build_cartesian_2d(x.clone(), y.clone())?;
            let mut mesh = chart.configure_mesh();
            if y_title.is_empty() {
                mesh.disable_y_mesh();
            } else {
                mesh.y_desc(elide(y_title, text_width, self.height + 60));
            }
            let room = self.width - left - self.right;
            mesh.x_desc(elide(x_title, text_width, room + 2 * left.min(self.right)))
                .label_style(font(TEXT_SIZE))
                .bold_line_style(GRID)
                .axis_style(INK.mix(0.6))
                .set_all_tick_mark_size(4)
                .draw()?;

            let locate = &|x, y| chart.backend_coord(&(x, y));
            let canvas = Canvas { area: &area, locate };
            let title = elide(self.title, text_width, self.width * 4 / 5);
            let bold = (FONT, TITLE_SIZE * 1.24, FontStyle::Bold).into_font();
            let centred = Pos::new(HPos::Center, VPos::Center);
            area.draw_text(&title, &bold.color(&INK).pos(centred), (self.width / 2, 13))?;
            for (series, name, (x, y)) in legend {
                match self.blocks {
                    true => canvas.block((x, y - 5), (x + 11, y + 5), series)?,
                    false => canvas.marker((x + 5, y), series)?,
                }
                canvas.text(&name, (x + 16, y))?;
            }
            data(&canvas)?;
            area.present()?;
        }
        Ok(Plot { id: slug(self.id), title: self.title.to_owned(), width: size.0, svg })
    }

    /// The series that the legend shows, and their names.
    pub fn entries(&self, ruler: Ruler, width: i32) -> impl Iterator<Item = (usize, String)> {
        shorten(&self.legend, ruler, width)
            .into_iter()
            .enumerate()
            .filter(|entry| !entry.1.is_empty())
    }

    /// The legend's entries on one centred line, or else in columns.
    fn place_legend(&self) -> Vec<(usize, String, Pixel)> {
        let entries = Vec::from_iter(self.entries(text_width, self.width - 40));
        let mut widths = Vec::from_iter(entries.iter().map(|entry| text_width(&entry.1) + 30));
        if widths.iter().sum::<i32>() > self.width {
            let widest = widths.iter().copied().fold(0, i32::max);
            widths = vec![widest; (self.width / widest) as usize];
        }
        let start = (self.width - widths.iter().sum::<i32>()) / 2 + 7;
        let place = |(index, (series, name)): (usize, (usize, String))| {
            let (line, column) = ((index / widths.len()) as i32, index % widths.len());
            (series, name, (start + widths[..column].iter().sum::<i32>(), 36 + line * LINE_HEIGHT))
        };
        entries.into_iter().enumerate().map(place).collect()
    }
}

/// The surface on which data is drawn, in pixels.
pub struct Canvas<'a, 'svg> {
    area: &'a DrawingArea<SVGBackend<'svg>, Shift>,
    locate: &'a dyn Fn(f64, f64) -> Pixel,
}

impl Canvas<'_, '_> {
    /// The pixel at the given values of the axes.
    pub fn at(&self, x: f64, y: f64) -> Pixel {
        (self.locate)(x, y)
    }

    pub fn line(&self, points: Vec<Pixel>, colour: RGBColor, width: u32) -> Result<()> {
        let style = colour.stroke_width(width);
        Ok(self.area.draw(&PathElement::new(points, style))?)
    }

    pub fn block(&self, from: Pixel, to: Pixel, series: usize) -> Result<()> {
        let style = colour(series).filled();
        Ok(self.area.draw(&Rectangle::new([from, to], style))?)
    }

    /// Text that starts at `at`.
    pub fn text(&self, text: &str, at: Pixel) -> Result<()> {
        let style = font(TEXT_SIZE).pos(Pos::new(HPos::Left, VPos::Center));
        Ok(self.area.draw_text(text, &style, at)?)
    }

    /// A series' marker. Shapes differ too, so that a plot reads without its colours.
    pub fn marker(&self, (x, y): Pixel, series: usize) -> Result<()> {
        let style = colour(series).filled();
        let corners: &[Pixel] = match series % 5 {
            0 => return Ok(self.area.draw(&Circle::new((x, y), 4, style))?),
            1 => &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
            2 => &[(0, -5), (5, 4), (-5, 4)],
            3 => &[(0, -5), (5, 0), (0, 5), (-5, 0)],
            _ => &[(0, 5), (5, -4), (-5, -4)],
        };
        let corners: Vec<Pixel> = corners.iter().map(|(dx, dy)| (x + dx, y + dy)).collect();
        Ok(self.area.draw(&Polygon::new(corners, style))?)
    }
}
