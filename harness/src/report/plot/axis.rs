//! Axes: their range and their ticks.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use super::labels::{shorten, text_width};
use crate::report::format;
use crate::report::stats::Summary;

/// How values are spread along an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scale {
    /// Even steps, from zero or across it.
    Linear,
    /// Even steps of whole numbers, over the data alone.
    Integer,
    /// Even steps, over the data alone.
    Range,
    /// Logarithmic, with ticks at round numbers.
    Log,
    /// Logarithmic, with ticks at powers of two.
    Log2,
}

/// What an axis shows.
#[derive(Clone, Debug)]
pub struct Axis {
    pub(super) title: String,
    pub(super) scale: Scale,
    names: Vec<String>,
    /// Whether it is given milliseconds, and is yet to choose its unit.
    is_time: bool,
}

impl Axis {
    /// An axis of numbers. Its `title` should name the unit.
    pub fn new(title: impl Into<String>, scale: Scale) -> Self {
        let (title, names) = (title.into(), Vec::new());
        Self { title, scale, names, is_time: false }
    }

    /// An axis that is given milliseconds, and shows them in the unit that suits them.
    pub(crate) fn of_times(title: impl Into<String>, scale: Scale) -> Self {
        Self { is_time: true, ..Self::new(title, scale) }
    }

    /// Settles on a unit for values up to `largest`, and returns its size.
    pub(super) fn choose_unit(&mut self, largest: f64) -> f64 {
        if !std::mem::take(&mut self.is_time) {
            return 1.0;
        }
        let (name, size) = if largest < 1e3 { ("ms", 1.0) } else { ("s", 1e3) };
        self.title += &format!(" ({name})");
        size
    }

    /// The axis that suits the `sizes` of a benchmark, if it has two or more.
    pub fn of_sizes(title: &str, sizes: &[f64]) -> Option<Self> {
        let Summary { min, median, max, .. } = Summary::of(sizes)?;
        // Sizes that grow by factors have their median near the geometric middle of their range.
        let by_factors = median <= (min * max).sqrt().midpoint(min.midpoint(max));
        let logarithmic = min > 0.0 && max >= 4.0 * min && (by_factors || max > 100.0 * min);
        let scale = if logarithmic { Scale::Log2 } else { Scale::Integer };
        (min < max).then(|| Self::new(title, scale))
    }

    /// An axis on which 0, 1, 2, … stand for `names`.
    pub fn named(title: impl Into<String>, names: Vec<String>) -> Self {
        let axis = Self::new(title, Scale::Integer);
        Self { names, ..axis }
    }

    /// Whether `value` has a place on this axis.
    pub(super) fn admits(&self, value: f64) -> bool {
        // Far beyond any measurement, the arithmetic of ticks would overflow.
        let least = if self.scale.is_logarithmic() { 1e-15 } else { -1e20 };
        (least..1e20).contains(&value)
    }

    /// Chooses a range that holds `values`, and at most `most` ticks.
    pub(super) fn fit(&self, values: impl Iterator<Item = f64>, most: usize) -> Ticks {
        let values = values.filter(|&value| self.admits(value));
        let (low, high) = values.fold((f64::MAX, f64::MIN), |(l, h), v| (l.min(v), h.max(v)));
        let (low, high) = if low > high { (1.0, 1.0) } else { (low, high) };
        // Past 2^53 a step of 1 is lost in the rounding.
        let high = if low.abs() > 1e14 { high.max(low + 1e-14 * low.abs()) } else { high };
        let marks = match self.scale {
            Scale::Linear if low == 0.0 && high == 0.0 => vec![0.0, 1.0],
            Scale::Linear => even_steps(low.min(0.0), high.max(0.0), most, 0.0),
            Scale::Integer => even_steps(low, high, most, 1.0),
            Scale::Range => {
                even_steps(low, high, most, f64::from(low.fract() == 0.0 && high.fract() == 0.0))
            }
            Scale::Log => round_numbers(low, high, most),
            Scale::Log2 => powers(2.0, low, high, most),
        };
        // A measured quantity ends on a tick; a chosen one, such as a size, ends with the data.
        let (low, high) = match self.scale {
            Scale::Linear => (marks[0], marks[marks.len() - 1]),
            Scale::Log => round_ends(low, high),
            Scale::Integer | Scale::Range | Scale::Log2 => self.scale.padded(low, high),
        };
        let marks = marks.into_iter().filter(|mark| (low..=high).contains(mark));
        let mut marks: Vec<_> = marks.map(|mark| (mark, self.label(mark))).collect();
        // Large values that lie close together differ only in their last digits.
        if self.names.is_empty() && marks.windows(2).any(|pair| pair[0].1 == pair[1].1) {
            marks.iter_mut().for_each(|mark| mark.1 = mark.0.to_string());
        }
        Ticks { scale: self.scale, range: low..high, marks }
    }

    /// The same for an axis across `width` pixels, with as many ticks as leave their labels apart.
    pub(super) fn fit_across(&self, values: &[f64], width: i32) -> Ticks {
        let fit = |most| {
            let mut ticks = self.fit(values.iter().copied(), most);
            if !self.names.is_empty() {
                let names = Vec::from_iter(ticks.marks.iter().map(|mark| &*mark.1));
                let names = shorten(&names, text_width, width / names.len().max(4) as i32 - 8);
                ticks.marks.iter_mut().zip(names).for_each(|(mark, name)| mark.1 = name);
            }
            ticks
        };
        let are_apart = |ticks: &Ticks| {
            ticks.marks.array_windows().all(|[left, right]| {
                let distance =
                    f64::from(width) * (ticks.fraction(right.0) - ticks.fraction(left.0));
                distance >= f64::from(text_width(&left.1) + text_width(&right.1)) / 2.0 + 6.0
            })
        };
        let most = if self.scale == Scale::Log { 9 } else { 6 };
        (3..=most).rev().map(fit).find(are_apart).unwrap_or_else(|| {
            let mut ticks = fit(3);
            ticks.marks = ticks.marks.into_iter().step_by(2).collect();
            ticks
        })
    }

    fn label(&self, value: f64) -> String {
        if let Some(name) = self.names.get(value as usize) {
            return name.clone();
        }
        let units = [(1e12, "T"), (1e9, "G"), (1e6, "M")];
        let unit = units.into_iter().find(|(unit, _)| value.abs() >= *unit);
        let (unit, suffix) = unit.unwrap_or((1.0, ""));
        let text = format::number(value / unit);
        match text.contains('.') {
            true => text.trim_end_matches('0').trim_end_matches('.').to_owned() + suffix,
            false => text + suffix,
        }
    }
}

impl Scale {
    pub(super) fn is_logarithmic(self) -> bool {
        matches!(self, Self::Log | Self::Log2)
    }

    fn position(self, value: f64) -> f64 {
        match self.is_logarithmic() {
            true => value.ln(),
            false => value,
        }
    }

    fn padded(self, low: f64, high: f64) -> (f64, f64) {
        let span = self.position(high) - self.position(low);
        let margin = if span > 0.0 { 0.05 * span } else { 0.9 };
        match self.is_logarithmic() {
            true => (low / margin.exp(), high * margin.exp()),
            false => (low - margin, high + margin),
        }
    }
}

/// 1, 2 and 5 times each power of ten from `10^exponent` up.
fn one_two_five(exponent: i32) -> impl Iterator<Item = f64> {
    (exponent..).flat_map(|e| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(e)))
}

fn even_steps(low: f64, high: f64, most: usize, least_step: f64) -> Vec<f64> {
    let ideal = ((high - low) / most as f64).max(least_step).max(1e-9);
    let ends = |step: f64| ((low / step).floor() as i64, (high / step).ceil() as i64);
    let fits = |&step: &f64| step >= ideal && ends(step).1 - ends(step).0 < most.max(3) as i64;
    let step = one_two_five(ideal.log10().floor() as i32).find(fits);
    let step = step.expect("a step as long as the range fits");
    let (first, last) = ends(step);
    (first..=last).map(|i| i as f64 * step).collect()
}

/// The nearest of 1, 2 and 5 times a power of ten on either side of the data.
fn round_ends(low: f64, high: f64) -> (f64, f64) {
    let (low, high) = if low < high { (low, high) } else { (low / 1.5, high * 1.5) };
    let ladder = || one_two_five(low.log10().floor() as i32 - 1);
    let first = ladder().take_while(|&mark| mark <= low).last();
    (first.unwrap_or(low), ladder().find(|&mark| mark >= high).unwrap_or(high))
}

fn round_numbers(low: f64, high: f64, most: usize) -> Vec<f64> {
    let (low, high) = round_ends(low, high);
    let ladder = one_two_five(low.log10().floor() as i32 - 1).skip_while(|&mark| mark < low);
    let all = Vec::from_iter(ladder.take_while(|&mark| mark <= high));
    let is_power = |mark: &&f64| (mark.log10() - mark.log10().round()).abs() < 1e-9;
    let powers = Vec::from_iter(all.iter().filter(is_power).copied());
    match all.len() <= most.min(7) || powers.len() < 2 {
        true => all,
        false => powers.iter().copied().step_by(powers.len().div_ceil(most)).collect(),
    }
}

fn powers(base: f64, low: f64, high: f64, most: usize) -> Vec<f64> {
    let first = (low.log(base) + 1e-9).floor() as i32;
    let span = (high.log(base) - 1e-9).ceil() as i32 - first;
    let step = (span as usize).div_ceil(most.max(2) - 1).max(1);
    let exponents = (first..first + span + step as i32).step_by(step);
    exponents.map(|e| base.powi(e)).collect()
}

/// An axis fitted to its data, as a coordinate of plotters.
#[derive(Clone)]
pub(super) struct Ticks {
    pub scale: Scale,
    pub range: Range<f64>,
    pub marks: Vec<(f64, String)>,
}

impl Ticks {
    /// How far along the axis `value` is, from 0 to 1.
    pub fn fraction(&self, value: f64) -> f64 {
        let [low, at, high] = [self.range.start, value, self.range.end];
        let [low, at, high] = [low, at, high].map(|v| self.scale.position(v));
        ((at - low) / (high - low)).clamp(0.0, 1.0)
    }
}

impl Ranged for Ticks {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, &value: &f64, (from, to): (i32, i32)) -> i32 {
        from + (f64::from(to - from) * self.fraction(value)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        match hint.weight().allow_light_points() {
            true => Vec::new(),
            false => self.marks.iter().map(|mark| mark.0).collect(),
        }
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Ticks {
    fn format_ext(&self, value: &f64) -> String {
        let mark = self.marks.iter().find(|mark| mark.0 == *value);
        mark.map(|mark| mark.1.clone()).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(scale: Scale, values: &[f64]) -> String {
        let ticks = Axis::new("", scale).fit(values.iter().copied(), 6);
        assert!(ticks.range.start < ticks.range.end);
        let labels: Vec<String> = ticks.marks.into_iter().map(|mark| mark.1).collect();
        labels.join(" ")
    }

    #[test]
    fn ticks_are_round_and_hold_the_data() {
        assert_eq!(labels(Scale::Linear, &[-0.1, 0.55]), "−0.2 0 0.2 0.4 0.6");
        assert_eq!(labels(Scale::Integer, &[8.0, 12.0]), "8 9 10 11 12");
        assert_eq!(labels(Scale::Integer, &[5e6, 5e6 + 2.0]), "5000000 5000001 5000002");
        assert_eq!(labels(Scale::Log, &[1.0, 7.0]), "1 2 5 10");
        assert_eq!(labels(Scale::Log, &[28.0, 3e7]), "100 1,000 10,000 100,000 1M 10M");
        assert_eq!(labels(Scale::Log2, &[8.0, 2048.0]), "8 32 128 512 2,048");
    }

    #[test]
    fn long_times_are_in_seconds_and_end_near_the_data() {
        let mut axis = Axis::of_times("time", Scale::Log);
        let unit = axis.choose_unit(5e6);
        let ticks = axis.fit_across(&[3.0 / unit, 5e6 / unit], 300);
        assert_eq!((&*axis.title, ticks.range), ("time (s)", 0.002..5000.0));
        assert_eq!(
            Vec::from_iter(ticks.marks.iter().map(|mark| &mark.1)),
            ["0.01", "0.1", "1", "10", "100", "1,000"]
        );
    }

    #[test]
    fn long_labels_get_fewer_ticks() {
        let ticks = Axis::new("", Scale::Range).fit_across(&[1e12, 1e12 + 10.0], 300);
        assert!(ticks.marks.len() <= 3 && ticks.marks[0].1 == "1000000000000");
    }

    #[test]
    fn degenerate_data_still_has_a_range() {
        assert_eq!(labels(Scale::Linear, &[0.0]), "0 1");
        assert_eq!(labels(Scale::Integer, &[14.0]), "14");
        assert_eq!(labels(Scale::Log, &[0.0, -1.0, f64::NAN]), "0.5 1 2");
        assert_eq!(labels(Scale::Log2, &[64.0]), "64");
    }
}
