//! One solver and problem on the engine that learns and on the one that does not.

use anyhow::Result;

use crate::benchmark::LEARNING;
use crate::report::cells::{Cell, Metric, WALL_MS, group};
use crate::report::columns::{RATIOS, status};
use crate::report::document::{Section, Table, Value};
use crate::report::format::{self, list, plural};
use crate::report::plot::{Axis, Bar, Bars, Drawing, Layout, Scale};
use crate::report::stats::Ratio;
use crate::report::{Pair, Study};

/// With fewer, the time of a search says little of what a failure costs.
const LEAST_FAILURES: u64 = 100;

const FAILURES: Metric = |row| Some(row.failures? as f64);

/// Each problem's runs with learning, as `ours`, and without.
pub fn pairs<'a>(study: &'a Study) -> Vec<Pair<'a>> {
    let key = |&cell: &&'a Cell| {
        let (search, _, threads) = cell.strategy();
        (cell.problem_key(), &cell.variant, &cell.solver, search, threads)
    };
    let pair = |cells: Vec<&'a Cell<'a>>| {
        let on = |engine: &str| cells.iter().copied().find(|cell| cell.engine == engine);
        Some(Pair { ours: on(LEARNING)?, theirs: on("")? })
    };
    group(study.usual(), key).into_iter().filter_map(pair).collect()
}

/// The microseconds of search for each failure. It is a rate, so a run that timed out has one too.
fn costs(cell: &Cell) -> Vec<f64> {
    let cost = |row: &&crate::results::Row| {
        let failures = row.failures.filter(|&count| count >= LEAST_FAILURES && !row.is_wrong())?;
        Some(1e3 * row.solve_wall_ms.or(row.wall_ms)? / failures as f64)
    };
    cell.rows.iter().filter_map(cost).collect()
}

fn cost_ratio(pair: &Pair) -> Option<Ratio> {
    Ratio::of(&costs(pair.ours), &costs(pair.theirs))
}

pub fn section(study: &Study) -> Result<Section> {
    let (mut section, pairs) = (Section::new("learning", "Learning"), pairs(study));
    let is_one_solver = pairs.iter().all(|pair| pair.ours.solver == study.subject());
    let name = |pair: &Pair| match is_one_solver {
        true => pair.theirs.name(),
        false => format!("{}, {}", pair.theirs.name(), pair.theirs.solver),
    };
    let names: Vec<String> = pairs.iter().map(name).collect();
    conclude(&mut section, &pairs, &names);
    section.figure(
        "What learning saves",
        "The figure without learning divided by that with it. Above 1, learning takes less.",
        plot(&pairs, &names)?,
    );

    let mut table = Table::new("learning", "With and without learning")
        .caption(format!(
            "Medians. The cost of a failure is the time of the search over its failures, where there are {LEAST_FAILURES} or more. \
             Gains divide the figure without learning by that with it, and the cost ratio is the other way round. {RATIOS}"
        ))
        .column("problem", names.iter().zip(&pairs).map(|(name, pair)| Value::linked(&**name, pair.ours)));
    let sides = [
        ("without", pairs.iter().map(|p| p.theirs).collect()),
        ("with", Vec::from_iter(pairs.iter().map(|p| p.ours))),
    ];
    for (heading, cells) in sides {
        table = table
            .group(heading)
            .column("status", cells.iter().map(|cell| status(cell)))
            .column("time (ms)", cells.iter().map(|cell| cell.reading(WALL_MS)))
            .column("failures", cells.iter().map(|cell| cell.reading(FAILURES)))
            .column("µs a failure", cells.iter().map(|c| crate::report::stats::median(&costs(c))));
    }
    section.table(
        table
            .group("")
            .column("gain in time", pairs.iter().map(|pair| pair.advantage(WALL_MS)))
            .column("gain in failures", pairs.iter().map(|pair| pair.advantage(FAILURES)))
            .column("cost ratio", pairs.iter().map(cost_ratio))
            .stacked("learning"),
    );
    Ok(section.apart("Where learning pays, and what it costs for each failure."))
}

fn conclude(section: &mut Section, pairs: &[Pair], names: &[String]) {
    let pays = |pair: &Pair| pair.advantage(WALL_MS)?.exceeds_in_time(1.0);
    let [won, lost, open] = [Some(true), Some(false), None].map(|verdict| {
        let judged = pairs.iter().zip(names).filter(|(pair, _)| pays(pair) == verdict);
        Vec::from_iter(judged.map(|(_, name)| name))
    });
    if pairs.is_empty() {
        return;
    }
    let problems = plural(pairs.len(), "problem");
    section.outcome(format!(
        "Learning pays on {} of {problems}, and loses on {}.",
        won.len(),
        lost.len()
    ));
    let lists =
        [("It is faster on", won), ("It is slower on", lost), ("The runs do not decide", open)];
    let lists = lists.iter().filter(|(_, names)| !names.is_empty());
    let mut sentences =
        Vec::from_iter(lists.map(|(start, names)| format!("{start} {}.", list(names))));
    let costs: Vec<Ratio> = pairs.iter().filter_map(cost_ratio).collect();
    sentences.extend(Pair::mean(pairs, cost_ratio).map(|cost| {
        format!(
            "With learning a failure costs {} as much, in the geometric mean of {}. It pays where it spares more failures than that.",
            format::ratio(&cost),
            plural(costs.len(), "problem")
        )
    }));
    sentences
        .push("Each engine branches in its own way, so a gain is that of its search too.".into());
    section.text(sentences.join(" "));
}

fn plot(pairs: &[Pair], names: &[String]) -> Result<Option<Drawing>> {
    let bars = |pair: &Pair| [WALL_MS, FAILURES].map(|m| Bar::of_ratio(pair.advantage(m)?)).into();
    let plot = Bars {
        title: "Gains from learning".into(),
        axis: Axis::new("without ÷ with (ratio, log scale)", Scale::Log),
        layout: Layout::Grouped,
        series: vec!["wall time".into(), "failures".into()],
        rows: names.iter().cloned().zip(pairs.iter().map(bars)).collect(),
    };
    plot.render("learning-gains")
}
