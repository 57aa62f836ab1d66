//! The ranking's curves. A contender has the same colour in each.

use anyhow::Result;

use crate::report::format::amount;
use crate::report::plot::{Axis, Chart, Drawing, Guide, Mark, Scale, Trace};
use crate::report::ranking::{Contender, Entry, Problem, Ranking};

pub const MOST_CURVES: usize = 12;

type Series<'a> = (String, Vec<Mark<'a>>);

pub struct Curves<'a> {
    pub ranking: &'a Ranking<'a>,
    /// The ranking whose order gives the colours.
    whole: &'a Ranking<'a>,
}

/// The staircase that starts at `level`, and at the `x` of each step rises by its `y`.
fn staircase(mut level: f64, mut steps: Vec<Mark>) -> Vec<Mark> {
    steps.sort_by(|a, b| a.point.x.total_cmp(&b.point.x));
    for Mark { point, .. } in &mut steps {
        level += point.y;
        point.y = level.max(0.0);
    }
    steps
}

fn steps<'a>(title: &str, x: Axis, y: Axis, series: Vec<Series<'a>>) -> Chart<'a> {
    Chart { title: title.into(), x, y, trace: Trace::Steps, guide: Guide::None, series }
}

impl<'a> Curves<'a> {
    /// The curves of `ranking`, which is of the `whole` study or of a part of that.
    pub fn new(ranking: &'a Ranking<'a>, whole: &'a Ranking<'a>) -> Self {
        Self { ranking, whole }
    }

    fn leaders(&self) -> impl Iterator<Item = &'a Contender<'a>> + use<'a> {
        self.ranking.contenders.iter().take(MOST_CURVES)
    }

    /// A `curve` for each leader, at the place that gives it its colour.
    pub fn series(&self, curve: impl Fn(&'a Contender<'a>) -> Series<'a>) -> Vec<Series<'a>> {
        let mut series = vec![Series::default(); self.whole.contenders.len().min(MOST_CURVES)];
        for leader in self.leaders() {
            match self
                .whole
                .contenders
                .iter()
                .take(MOST_CURVES)
                .position(|own| own.name == leader.name)
            {
                Some(place) => series[place] = curve(leader),
                None => series.push(curve(leader)),
            }
        }
        series
    }

    pub fn cactus(&self, id: &str, scale: Option<Scale>) -> Result<Option<Drawing>> {
        let Ranking { problems, contenders, query, .. } = self.ranking;
        let curve = |name: &str, entries: Vec<&Entry<'a>>| {
            let steps = entries.iter().flat_map(|entry| {
                let closing = entry.attempts.iter().filter(|attempt| attempt.is_closed);
                closing.map(|a| Mark::new(a.ms.max(1e-3), 1.0 / entry.attempts.len() as f64, a.row))
            });
            let closed = amount(entries.iter().map(|entry| entry.closed).sum());
            (format!("{name} ({closed} of {})", entries.len()), staircase(0.0, steps.collect()))
        };
        let mut series =
            self.series(|contender| curve(&contender.name, contender.entries.iter().collect()));
        let best_on = |problem: usize| {
            let ms = |entry: &Entry| {
                entry.attempts.iter().filter(|a| a.is_closed).map(|a| a.ms).sum::<f64>()
                    / entry.attempts.len() as f64
            };
            let entries = contenders.iter().map(|contender| &contender.entries[problem]);
            entries.min_by(|a, b| b.closed.total_cmp(&a.closed).then(ms(a).total_cmp(&ms(b))))
        };
        if contenders.len() > 1 && query.has_virtual_best() {
            series.push(curve(
                query.label("virtual best"),
                (0..problems.len()).filter_map(best_on).collect(),
            ));
        }
        series.retain(|_| problems.len() > 1);
        let x = Axis::of_times(query.label(query.clock.name()), scale.unwrap_or(Scale::Log));
        steps(
            "Problems closed",
            x,
            Axis::new(query.label("problems closed"), Scale::Integer),
            series,
        )
        .render(id)
    }

    pub fn gaps(&self, id: &str, scale: Option<Scale>) -> Result<Option<Drawing>> {
        let problems = &self.ranking.problems;
        let optimised =
            || problems.iter().enumerate().filter_map(|(i, p)| Some((i, p, p.best?.objective?)));
        let weight = 100.0 / optimised().count() as f64;
        let end = optimised().map(|(_, problem, _)| problem.wall_limit_ms).reduce(f64::max);
        let curve = |contender: &'a Contender<'a>| {
            let mut steps = Vec::from_iter(end.map(|ms| Mark::new(ms, 0.0, None)));
            for (place, problem, best) in optimised() {
                let attempts = &contender.entries[place].attempts;
                for attempt in attempts {
                    let gains = attempt.gains(best, problem.wall_limit_ms).into_iter().flatten();
                    steps.extend(gains.map(|(ms, gain)| {
                        Mark::new(ms, -weight * gain / attempts.len() as f64, attempt.row)
                    }));
                }
            }
            let is_known = contender.has_traces(problems);
            (contender.name.clone(), if is_known { staircase(100.0, steps) } else { Vec::new() })
        };
        let x = Axis::of_times("wall time", scale.unwrap_or(Scale::Log));
        let y = Axis::new("mean gap (%)", Scale::Linear);
        steps("Gap to the best objective", x, y, self.series(curve)).render(id)
    }

    pub fn profiles(&self, id: &str, scale: Option<Scale>) -> Result<Option<Drawing>> {
        let Ranking { problems, contenders, .. } = self.ranking;
        let time =
            |entry: &Entry| Some(entry.typical()).filter(|a| a.is_closed).map(|a| a.ms.max(1e-3));
        let fastest = |problem: usize| {
            contenders.iter().filter_map(|c| time(&c.entries[problem])).reduce(f64::min)
        };
        let fastest = Vec::from_iter((0..problems.len()).map(fastest));
        let factors = |contender: &'a Contender<'a>| {
            let step = |(entry, fastest): (&Entry<'a>, &Option<f64>)| {
                Some(Mark::new(
                    time(entry)? / (*fastest)?,
                    100.0 / problems.len() as f64,
                    entry.typical().row,
                ))
            };
            Vec::from_iter(contender.entries.iter().zip(&fastest).filter_map(step))
        };
        let widest = self.leaders().flat_map(factors).map(|step| step.point.x).fold(2.0, f64::max);
        let curve = |contender: &'a Contender<'a>| {
            let ends = [1.0, widest].map(|factor| Mark::new(factor, 0.0, None));
            let mut marks = staircase(0.0, factors(contender).into_iter().chain(ends).collect());
            // The problems on which it is the fastest make one point.
            marks.drain(..marks.iter().rposition(|mark| mark.point.x == 1.0).unwrap_or(0));
            (contender.name.clone(), marks)
        };
        let series = if contenders.len() > 1 { self.series(curve) } else { Vec::new() };
        let x = Axis::new("time ÷ the fastest (ratio)", scale.unwrap_or(Scale::Log2));
        steps("Performance profiles", x, Axis::new("problems closed (%)", Scale::Linear), series)
            .render(id)
    }

    /// A plot for each problem on which some run has stored its improving solutions.
    pub fn objectives(&self) -> impl Iterator<Item = Result<Drawing>> {
        let plot = |(place, problem): (usize, &Problem)| {
            let is_traced =
                self.leaders().any(|c| !c.entries[place].typical().row.trace.is_empty());
            let best = problem.best.filter(|_| is_traced)?.objective?;
            let curve = |contender: &'a Contender<'a>| {
                let attempt = contender.entries[place].typical();
                let trace = attempt.trace().unwrap_or_default();
                let mut marks = Vec::from_iter(
                    trace.iter().map(|found| Mark::new(found.time_ms, found.objective, None)),
                );
                let end = |ms: f64| attempt.row.wall_ms.map_or(ms, |end| end.max(ms));
                marks.extend(
                    trace
                        .last()
                        .map(|last| Mark::new(end(last.time_ms), last.objective, attempt.row)),
                );
                (contender.name.clone(), marks)
            };
            let (x, y) =
                (Axis::of_times("wall time", Scale::Log), Axis::new("objective", Scale::Range));
            let plot = Chart {
                guide: Guide::Level(best),
                ..steps(&problem.name, x, y, self.series(curve))
            };
            plot.render(&format!("objective-{}", problem.name)).transpose()
        };
        self.ranking.problems.iter().enumerate().filter_map(plot)
    }
}
