//! One solver against itself: styles of propagation, and other variants and searches.

use anyhow::Result;

use super::curves::Curves;
use crate::report::Study;
use crate::report::cells::{Cell, Count, PEAK_MIB, WALL_MS, group};
use crate::report::columns::{RATIOS, filled, of_tree};
use crate::report::document::{Section, Table, Value};
use crate::report::format::{list, ratio};
use crate::report::plot::{Axis, Bar, Bars, Drawing, Layout, Scale};
use crate::text::join;

const CLASSES: [(&str, Count); 3] = [
    ("closure", |row| row.closure_events),
    ("value", |row| row.value_events),
    ("trigger", |row| row.trigger_events),
];

/// The ways in which one solver ran one problem, the baseline first.
type Trial<'a> = Vec<&'a Cell<'a>>;

fn trials<'a>(cells: impl Iterator<Item = &'a Cell<'a>>) -> Vec<Trial<'a>> {
    let mut trials = group(cells, |&cell| (cell.family(), cell.size, &cell.solver));
    trials.retain(|trial| trial.len() > 1);
    for trial in &mut trials {
        trial.sort_by_key(|c| (!c.has_own_search(), !c.has_default_variant()));
    }
    trials
}

fn style(cell: &Cell) -> String {
    filled(join([&cell.variant, &cell.search_name()], ", ")).unwrap_or("default".into())
}

pub fn section(study: &Study) -> Result<Section> {
    let mut section = Section::new("styles", "Propagation styles");

    let trials = trials(study.of(study.subject()).filter(|cell| cell.is_in("styles")));
    let tree = |cell: &Cell| cell.answer().map(|row| (row.choices, row.failures));
    let differs = |trial: &&Trial| group(trial.iter().filter_map(|c| tree(c)), |&t| t).len() > 1;
    let differing: Vec<_> = trials.iter().filter(differs).map(|t| t[0].name()).collect();
    section.text(match differing.is_empty() {
        true => "The styles of each problem take the same choices and failures, so what differs is the cost of propagating.".to_owned(),
        false => format!("On {}, the styles explore different trees, so their times do not compare the styles alone.", list(differing)),
    });
    let curves = Curves {
        metric: WALL_MS,
        y: Axis::of_times("wall time", Scale::Log),
        name: &style,
        first: &[],
    };
    for family in group(&trials, |trial| trial[0].family()) {
        let cells: Vec<&Cell> = family.iter().copied().flatten().copied().collect();
        let plots = [curves.draw(study, "styles-time", &cells)?, events(&family)?];
        let title = format!("Styles on {}", cells[0].family_name());
        section.figure(title, winners(&family), plots.into_iter().flatten());
    }
    section.table(table("styles", "Time and events by style", study, &trials));
    Ok(section.apart("One problem under several styles of propagation."))
}

/// Says at which sizes each style is the fastest beyond doubt.
fn winners(trials: &[&Trial]) -> String {
    let contest = |trial: &Trial| {
        let timed = trial.iter().filter_map(|&c| Some((c.reading(WALL_MS)?.least(), c)));
        let mut timed: Vec<_> = timed.collect();
        timed.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (best, next) = (timed.first()?.1, timed.get(1)?.1);
        let lead = next.over(best, WALL_MS)?;
        let winner = (lead.exceeds_in_time(1.0) == Some(true)).then(|| style(best));
        Some((winner, best.size, lead))
    };
    let contests = trials.iter().filter_map(|trial| contest(trial));
    let sentences = group(contests, |contest| contest.0.clone()).into_iter().map(|won| {
        let noun = if won.len() == 1 { "size" } else { "sizes" };
        let sizes = list(won.iter().map(|contest| contest.1));
        let leads = won.iter().map(|contest| contest.2);
        let lead = leads.max_by(|a, b| a.median.total_cmp(&b.median));
        match won[0].0.as_ref().zip(lead) {
            Some((style, lead)) => {
                format!("At {noun} {sizes}, {style} is the fastest, by up to {}.", ratio(&lead))
            }
            None => format!("At {noun} {sizes}, no style is clearly the fastest."),
        }
    });
    join(sentences, " ")
}

/// The events of each class, at the smallest, middle and largest sizes if they are of a scale.
fn events(trials: &[&Trial]) -> Result<Option<Drawing>> {
    let total = |trial: &Trial| {
        let totals = trial.iter().map(|cell| cell.count(|row| row.propagations));
        totals.flatten().max().unwrap_or(0)
    };
    let most = trials.iter().map(|trial| total(trial)).max().unwrap_or(0);
    let visible: Vec<_> = trials.iter().filter(|t| total(t) >= most / 20).collect();
    let last = visible.len() - 1;
    let shown = visible.iter().enumerate().filter(|(i, _)| [0, last / 2, last].contains(i));
    let row = |cell: &&Cell| {
        let bars = CLASSES.map(|(_, class)| Some(Bar::from(cell.count(class)? as f64)));
        (format!("{} at {}", style(cell), cell.size), bars.into())
    };
    let name = trials[0][0].family_name();
    let plot = Bars {
        title: format!("{name}: events by class"),
        axis: Axis::new("events (count)", Scale::Linear),
        layout: Layout::Stacked,
        series: CLASSES.map(|(name, _)| name.to_owned()).into(),
        rows: shown.flat_map(|(_, trial)| trial.iter().map(row)).collect(),
    };
    plot.render(&format!("styles-events-{name}"))
}

/// Variants, searches and thread counts outside the experiment on styles.
pub fn alternatives(study: &Study) -> Section {
    let mut trials = trials(study.usual());
    trials.retain(|trial| !trial.iter().all(|cell| cell.is_in("styles")));
    let mut section = Section::new("variants", "Variants and searches");
    section.table(table("variants", "One problem in several ways", study, &trials));
    section.apart("One solver and problem in several ways.")
}

fn table(id: &str, title: &str, study: &Study, trials: &[Trial]) -> Table {
    let cells = || trials.iter().flatten();
    let ratios = |metric| {
        trials.iter().flat_map(move |trial| {
            let others = trial[1..].iter().map(move |c| c.over(trial[0], metric));
            [None].into_iter().chain(others)
        })
    };
    let one_solver = cells().all(|cell| cell.solver == study.subject());
    let has_events = cells().any(|cell| cell.count(CLASSES[0].1).is_some());
    let events = if has_events {
        " An event runs a closure, so the ticks of a countdown are none."
    } else {
        ""
    };
    let table = Table::new(id, title)
        .caption(format!("Medians. Ratios divide by the first row of the same problem, so below 1 is less. {RATIOS}{events}"))
        .column("benchmark", cells().map(|cell| Value::linked(cell.family_name(), cell)))
        .column("size", cells().map(|c| Some(c.size).filter(|&size| size > 0)))
        .column("solver", cells().map(|c| (!one_solver).then_some(&*c.solver)))
        .column("run as", cells().map(|cell| style(cell)))
        .column("choices", cells().map(|cell| of_tree(cell, |row| row.choices)))
        .group("wall time")
        .column("ms", cells().map(|cell| cell.reading(WALL_MS)))
        .column("ratio", ratios(WALL_MS))
        .group("memory")
        .column("MiB", cells().map(|cell| cell.reading(PEAK_MIB)))
        .group(if has_events { "events" } else { "" })
        .column(if has_events { "all" } else { "propagations" }, cells().map(|c| c.count(|row| row.propagations)));
    CLASSES.iter().fold(table, |table, &(name, class)| {
        table.column(name, cells().map(|cell| cell.count(class)))
    })
}
