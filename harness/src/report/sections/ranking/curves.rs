//! The ranking's plots. A contender has the same colour in each.

use anyhow::Result;

use crate::report::format::amount;
use crate::report::plot::{Axis, Bar, Bars, Guide, Layout, Plot, Point, Scale, Trace, Xy};
use crate::report::ranking::{Contender, Entry, Problem, Ranking};

const MOST_BARS: usize = 12;
/// With the virtual best, as many as there are colours.
const MOST_CURVES: usize = 6;

/// A time and how far a curve moves then.
type Step = (f64, f64);

fn leaders<'a>(ranking: &'a Ranking) -> impl Iterator<Item = &'a Contender<'a>> {
    ranking.contenders.iter().take(MOST_CURVES)
}

/// The staircase that starts at `level` and takes `steps` in the order of their times.
fn staircase(level: f64, mut steps: Vec<Step>) -> Vec<Point> {
    steps.sort_by(|a, b| a.0.total_cmp(&b.0));
    let climb = |level: &mut f64, (x, rise): Step| {
        *level += rise;
        Some(Point::from((x, level.max(0.0))))
    };
    steps.into_iter().scan(level, climb).collect()
}

fn steps_plot(title: &str, x: Axis, y: Axis, series: Vec<(String, Vec<Point>)>) -> Xy {
    Xy { title: title.into(), x, y, trace: Trace::Steps, guide: Guide::None, series }
}

pub fn points(ranking: &Ranking) -> Result<Option<Plot>> {
    let row = |contender: &Contender| {
        let points = ranking.points(contender);
        let bar = Bar { spread: Some((points.low, points.high)), ..Bar::from(points.value) };
        (contender.name.clone(), vec![(ranking.contenders.len() > 1).then_some(bar)])
    };
    let plot = Bars {
        title: "Points, with 95% intervals".into(),
        axis: Axis::new("score (points)", Scale::Linear),
        layout: Layout::Grouped,
        series: vec![String::new()],
        rows: ranking.contenders.iter().take(MOST_BARS).map(row).collect(),
    };
    plot.draw("ranking-points")
}

pub fn cactus(ranking: &Ranking) -> Result<Option<Plot>> {
    let curve = |contender: &Contender| {
        let steps = contender.entries.iter().flat_map(|entry| {
            let closing = entry.attempts.iter().filter(|attempt| attempt.is_closed);
            closing.map(|attempt| (attempt.ms, 1.0 / entry.attempts.len() as f64))
        });
        let closed = amount(contender.total(|entry| entry.closed));
        let name = format!("{} ({closed} of {})", contender.name, contender.entries.len());
        (name, staircase(0.0, steps.collect()))
    };
    let best = (ranking.contenders.len() > 1).then_some(&ranking.virtual_best);
    let shown = leaders(ranking).chain(best).filter(|_| ranking.problems.len() > 1);
    let x = Axis::new("wall time for each (ms)", Scale::Log);
    let y = Axis::new("problems (count)", Scale::Integer);
    steps_plot("Problems closed", x, y, shown.map(curve).collect()).draw("cactus")
}

pub fn gaps(ranking: &Ranking) -> Result<Option<Plot>> {
    let optimised =
        || ranking.problems.iter().enumerate().filter_map(|(i, p)| Some((i, p, p.best?)));
    let weight = 100.0 / optimised().count() as f64;
    let end = optimised()
        .map(|(_, problem, _)| (problem.limit_ms, 0.0))
        .reduce(|a, b| (a.0.max(b.0), 0.0));
    let curve = |contender: &Contender| {
        let steps = optimised().flat_map(|(place, problem, best)| {
            let attempts = &contender.entries[place].attempts;
            let gains =
                attempts.iter().flat_map(move |a| a.gains(best, problem.limit_ms)).flatten();
            gains.map(|(ms, gain)| (ms, -weight * gain / attempts.len() as f64))
        });
        let steps = steps.chain(end).filter(|_| contender.has_traces(&ranking.problems));
        (contender.name.clone(), staircase(100.0, steps.collect()))
    };
    let x = Axis::new("wall time (ms)", Scale::Log);
    let y = Axis::new("mean gap (%)", Scale::Linear);
    steps_plot("Gap to the best objective", x, y, leaders(ranking).map(curve).collect()).draw("gap")
}

pub fn profiles(ranking: &Ranking) -> Result<Option<Plot>> {
    let time =
        |entry: &Entry| Some(entry.typical()).filter(|a| a.is_closed).map(|a| a.ms.max(1e-3));
    let fastest = |problem: usize| {
        ranking.contenders.iter().filter_map(|c| time(&c.entries[problem])).reduce(f64::min)
    };
    let fastest: Vec<_> = (0..ranking.problems.len()).map(fastest).collect();
    let factors = |contender: &Contender| {
        let times = contender.entries.iter().map(time).zip(&fastest);
        Vec::from_iter(times.filter_map(|(own, fastest)| Some(own? / (*fastest)?)))
    };
    let widest = leaders(ranking).flat_map(factors).fold(2.0, f64::max);
    let curve = |contender: &Contender| {
        let weight = 100.0 / fastest.len() as f64;
        let steps = factors(contender).into_iter().map(|factor| (factor, weight));
        let mut points = staircase(0.0, steps.chain([(1.0, 0.0), (widest, 0.0)]).collect());
        // The problems on which it is the fastest make one point.
        points.drain(..points.iter().rposition(|point| point.x == 1.0).unwrap_or(0));
        (contender.name.clone(), points)
    };
    let shown = leaders(ranking).filter(|_| ranking.contenders.len() > 1);
    let x = Axis::new("time ÷ the fastest (ratio, log scale)", Scale::Log2);
    let y = Axis::new("problems closed (%)", Scale::Linear);
    steps_plot("Performance profiles", x, y, shown.map(curve).collect()).draw("performance-profile")
}

/// A plot for each problem on which some run has stored its improving solutions.
pub fn objectives(ranking: &Ranking) -> impl Iterator<Item = Result<Plot>> {
    let plot = move |(place, problem): (usize, &Problem)| {
        let typical = || leaders(ranking).map(|c| (&c.name, c.entries[place].typical()));
        let best = problem.best.filter(|_| typical().any(|(_, a)| !a.row.trace.is_empty()))?;
        let curves = typical().map(|(name, attempt)| {
            let mut points = Vec::from_iter(
                attempt.trace().unwrap_or_default().iter().map(|i| (i.time_ms, i.objective)),
            );
            points.extend(points.last().map(|&(ms, objective)| (attempt.ms.max(ms), objective)));
            (name.clone(), points.into_iter().map(Point::from).collect())
        });
        let x = Axis::new("wall time (ms)", Scale::Log);
        let plot = steps_plot(
            &problem.name,
            x,
            Axis::new("objective (value)", Scale::Range),
            curves.collect(),
        );
        Xy { guide: Guide::Level(best), ..plot }
            .draw(&format!("objective-{}", problem.name))
            .transpose()
    };
    ranking.problems.iter().enumerate().filter_map(plot)
}
