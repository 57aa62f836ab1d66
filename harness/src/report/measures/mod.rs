//! What contenders are compared by: a value on each problem, and a way to total those.

mod formula;
mod scores;
mod variables;

use anyhow::{Context, Result, ensure};

use formula::{Formula, Syntax};
pub use scores::{Scores, Values};
use variables::Variable;

use super::query::{Attributes, Better, Choices};
use super::ranking::{Attempt, Entry, Problem, Split};

/// The built-in measures. `par2` stands for any factor.
const NAMES: [&str; 9] = [
    "points",
    "fine-points",
    "alone",
    "no-answer",
    "par2",
    "integral",
    "final-gap",
    "best-gap",
    "speed-up",
];

#[derive(Clone)]
pub struct Measure {
    /// That of its total. On one problem it is `name`.
    pub heading: String,
    pub name: String,
    pub better: Option<Better>,
    pub kind: Kind,
    total: Total,
    /// Whether it is compared only where the problem was closed, lest stopping early look good.
    needs_closing: bool,
}

#[derive(Clone)]
pub enum Kind {
    Points(Split),
    Closed,
    Alone,
    Unanswered,
    /// The time, or this many times the limit.
    Penalised(f64),
    Integral,
    FinalGap,
    BestGap,
    SpeedUp,
    Formula(Formula<Variable>),
}

#[derive(Clone, Copy, PartialEq)]
enum Total {
    Sum,
    Mean,
    /// Of the values plus a shift, which is taken off again.
    Geometric(f64),
    Median,
    Min,
    Max,
}

impl Measure {
    /// A measure that the `choices` name, a built-in one, or a formula.
    pub fn parse(text: &str, choices: &Choices, attributes: &Attributes) -> Result<Self> {
        let named = choices.measure.iter().find(|measure| measure.name == text.trim());
        let text = named.map_or(text, |measure| &measure.formula).trim();
        let measure = Self::built_in(text).map_or_else(|| Self::of_formula(text, attributes), Ok);
        let mut measure =
            measure.with_context(|| format!("in the formula `{}`", text.escape_debug()))?;
        let unfinished = named.and_then(|measure| measure.unfinished).unwrap_or(choices.unfinished);
        measure.needs_closing &= !unfinished || matches!(measure.kind, Kind::SpeedUp);
        if let Some(named) = named {
            (measure.heading, measure.name) = (named.name.clone(), named.name.clone());
            measure.better = named.better.or(measure.better);
        }
        Ok(measure)
    }

    pub fn built_in(name: &str) -> Option<Self> {
        use Better::{Less, More};
        let (heading, kind, total, better) = match &*name.to_lowercase().replace('_', "-") {
            "points" => ("points".into(), Kind::Points(Split::Seconds), Total::Sum, More),
            "fine-points" => ("fine points".into(), Kind::Points(Split::Fine), Total::Sum, More),
            "closed" | "solved" => (name.to_lowercase(), Kind::Closed, Total::Sum, More),
            "alone" => ("by it alone".into(), Kind::Alone, Total::Sum, More),
            "no-answer" => ("no answer".into(), Kind::Unanswered, Total::Sum, Less),
            "integral" | "primal-integral" => {
                ("primal integral (%)".into(), Kind::Integral, Total::Mean, Less)
            }
            "final-gap" => ("final gap (%)".into(), Kind::FinalGap, Total::Mean, Less),
            "best-gap" => ("gap to best (%)".into(), Kind::BestGap, Total::Mean, Less),
            "speed-up" | "speedup" => {
                ("speed-up".into(), Kind::SpeedUp, Total::Geometric(0.0), More)
            }
            other => {
                let factor: u16 = other.strip_prefix("par")?.parse().ok().filter(|&k| k > 0)?;
                (format!("PAR{factor} (s)"), Kind::Penalised(factor.into()), Total::Mean, Less)
            }
        };
        let needs_closing = matches!(kind, Kind::SpeedUp);
        Some(Self {
            name: String::clone(&heading),
            heading,
            better: Some(better),
            kind,
            total,
            needs_closing,
        })
    }

    /// The built-in measures of these `names`.
    pub fn all(names: &[&str]) -> Vec<Self> {
        names.iter().map(|name| Self::built_in(name).expect("it is built in")).collect()
    }

    fn of_formula(text: &str, attributes: &Attributes) -> Result<Self> {
        let syntax = Syntax::parse(text)?;
        let (total, inner) = match &syntax {
            Syntax::Call(name, arguments) => match (&**name, &arguments[..]) {
                ("sum", [only]) => (Total::Sum, only),
                ("mean", [only]) => (Total::Mean, only),
                ("geomean", [only]) => (Total::Geometric(0.0), only),
                ("sgm", [first, Syntax::Number(shift)]) => (Total::Geometric(*shift), first),
                ("median", [only]) => (Total::Median, only),
                ("min", [only]) => (Total::Min, only),
                ("max", [only]) => (Total::Max, only),
                _ => {
                    ensure!(
                        name != "sgm",
                        "`sgm` takes a formula and a shift, as in sgm(time, 10)"
                    );
                    (Total::Mean, &syntax)
                }
            },
            _ => (Total::Mean, &syntax),
        };
        let mut needs_closing = false;
        let formula = inner.resolve(&mut |name, is_quoted| {
            Variable::named(name, is_quoted, attributes)
                .inspect(|variable| needs_closing |= variable.grows())
        })?;
        // A time or a count of work on its own is a cost. Of anything else, only the user knows.
        let (better, name) = match inner {
            Syntax::Name(name, false) if name == "time" => (Some(Better::Less), "time (s)"),
            Syntax::Name(name, false) if name == "memory" => (Some(Better::Less), "memory (MiB)"),
            Syntax::Name(name, _) => {
                ((needs_closing && name != "solutions").then_some(Better::Less), &**name)
            }
            _ => (None, text),
        };
        let heading = if *inner == syntax { name } else { text };
        Ok(Self {
            heading: heading.into(),
            name: name.into(),
            better,
            kind: Kind::Formula(formula),
            total,
            needs_closing,
        })
    }

    /// With less as the better, unless it says otherwise.
    pub fn for_ranking(self) -> Self {
        Self { better: self.better.or(Some(Better::Less)), ..self }
    }

    /// Its mean over the runs of one contender on one problem, if they all have it.
    pub fn value<'a>(
        &self,
        entry: &Entry<'a>,
        problem: &Problem<'a>,
        attributes: &Attributes<'a>,
    ) -> Option<f64> {
        let percent = |gap: &dyn Fn(&Attempt) -> Option<f64>| Some(100.0 * entry.mean(gap)?);
        match &self.kind {
            Kind::Points(Split::Seconds) => Some(entry.points),
            Kind::Points(Split::Fine) => Some(entry.fine_points),
            Kind::Closed => Some(entry.closed),
            Kind::Alone => Some((entry.closed > 0.0 && problem.closers == 1).into()),
            Kind::Unanswered => entry.mean(|attempt| Some((!attempt.has_answer).into())),
            Kind::Penalised(factor) => {
                entry.mean(|attempt| Some(attempt.penalised_ms(*factor, problem.limit_ms) / 1e3))
            }
            Kind::Integral => percent(&|attempt| {
                attempt.primal_integral(problem.best?.objective?, problem.wall_limit_ms)
            }),
            Kind::FinalGap => percent(&|attempt| problem.best.map(|_| attempt.final_gap())),
            Kind::BestGap => percent(&|attempt| Some(attempt.gap_to(problem.best?))),
            Kind::SpeedUp => Some(problem.baseline_ms? / entry.closing_ms()?),
            Kind::Formula(formula) => entry.mean(|attempt| {
                formula.evaluate(&|variable| variable.value(attempt, entry, problem, attributes))
            }),
        }
    }

    /// The same, unless a run that stopped early would make it look better than it is.
    pub fn fair_value<'a>(
        &self,
        entry: &Entry<'a>,
        problem: &Problem<'a>,
        attributes: &Attributes<'a>,
    ) -> Option<f64> {
        self.value(entry, problem, attributes)
            .filter(|_| !self.needs_closing || entry.closed == 1.0)
    }
}
