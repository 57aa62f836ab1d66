//! What a table holds in one place.

use super::RunId;
use crate::report::format;
use crate::report::stats::{Ratio, Reading, Summary};
use crate::results::Row;

/// Whether something is good news.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Good,
    Bad,
    Neutral,
}

/// What a table holds in one place. An `Option` converts to [`Value::Missing`] when absent.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    Missing,
    Text(String),
    /// Text in a fixed-width font, which may break anywhere.
    Code(String),
    /// A word or two, coloured where the format allows.
    Flag(Tone, String),
    /// A number that is already formatted, and is aligned as numbers are.
    Figure(String),
    Integer(i128),
    /// A measurement, shown to three significant digits.
    Number(f64),
    /// A lower bound on a measurement. CSV leaves it out, lest a program take it for the value.
    AtLeast(f64),
    /// A number and the ends of its confidence interval.
    Estimate(f64, Option<(f64, f64)>),
    /// A number shown with all its digits.
    Exact(f64),
    /// A fraction, shown as a percentage.
    Percent(f64),
    /// Shown as its mean and standard deviation.
    Summary(Summary),
    Ratio(Ratio),
    /// An exact count. CSV alone has the interval of what other problems of the kind might give.
    Tally(f64, Option<(f64, f64)>),
    /// The best of those that it is compared with, in bold.
    Best(Box<Value>),
    /// A value that leads to a run, where the format has links.
    Linked(Box<Value>, RunId),
}

impl Value {
    pub(crate) fn best_if(self, is_best: bool) -> Self {
        if is_best { Self::Best(self.into()) } else { self }
    }

    pub(crate) fn linked(value: impl Into<Self>, run: &Row) -> Self {
        Self::Linked(value.into().into(), RunId::of(run))
    }

    /// Without its mark and its link.
    pub(super) fn plain(&self) -> &Self {
        match self {
            Self::Best(inner) | Self::Linked(inner, _) => inner.plain(),
            plain => plain,
        }
    }

    pub(super) fn is_best(&self) -> bool {
        match self {
            Self::Linked(inner, _) => inner.is_best(),
            other => matches!(other, Self::Best(_)),
        }
    }

    pub(crate) fn is_blank(&self) -> bool {
        matches!(self.plain(), Self::Missing)
            || matches!(self.plain(), Self::Text(text) if text.is_empty())
    }

    /// The value as a reader sees it.
    pub(super) fn text(&self) -> String {
        match self {
            Self::Missing => "–".to_owned(),
            Self::Text(text) | Self::Code(text) | Self::Figure(text) | Self::Flag(_, text) => {
                text.clone()
            }
            Self::Integer(n) => {
                let sign = if *n < 0 { "−" } else { "" };
                format!("{sign}{}", format::digits(&n.unsigned_abs().to_string()))
            }
            Self::Number(value) => format::number(*value),
            Self::AtLeast(value) => format!("≥ {}", format::number(*value)),
            Self::Estimate(value, None) | Self::Tally(value, _) => format::amount(*value),
            Self::Estimate(value, Some((low, high))) => {
                let (value, [low, high]) =
                    (format::amount(*value), [*low, *high].map(format::number));
                format!("{value} [{low}, {high}]")
            }
            Self::Exact(value) => value.to_string().replace('-', "−"),
            Self::Percent(fraction) => format::percent(*fraction),
            Self::Summary(summary) => {
                let (mean, deviation) = format::mean_and_deviation(summary);
                format!("{mean} {deviation}").trim_end().to_owned()
            }
            Self::Ratio(ratio) => format::ratio(ratio),
            Self::Best(inner) | Self::Linked(inner, _) => inner.text(),
        }
    }
}

macro_rules! value_from {
    ($($source:ty => $variant:ident),*) => {$(
        impl From<$source> for Value {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}
value_from!(&str => Text, String => Text, u64 => Integer, i64 => Integer, f64 => Number, Summary => Summary);

impl From<Ratio> for Value {
    fn from(ratio: Ratio) -> Self {
        if ratio.is_telling() { Self::Ratio(ratio) } else { Self::Missing }
    }
}

impl From<Reading> for Value {
    fn from(reading: Reading) -> Self {
        match reading {
            Reading::Exact(value) => Self::Number(value),
            Reading::AtLeast(value) if value > 0.0 => Self::AtLeast(value),
            Reading::AtLeast(_) => Self::Missing,
        }
    }
}

impl From<usize> for Value {
    fn from(value: usize) -> Self {
        Self::Integer(value as i128)
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Missing, Into::into)
    }
}
