//! One solver and problem under several allocators.

use anyhow::Result;

use crate::report::Study;
use crate::report::cells::{Cell, Metric, PEAK_MIB, WALL_MS, cache_misses, group};
use crate::report::columns::RATIOS;
use crate::report::document::{Section, Table, Value};
use crate::report::format::list;
use crate::report::plot::{Axis, Bar, Bars, Drawing, Layout, Scale};
use crate::text::join;

/// The allocators that ran one problem, the baseline first.
type Trial<'a> = Vec<&'a Cell<'a>>;

const TIMES: [(&str, Metric); 3] = [
    ("whole process", WALL_MS),
    ("model building", |row| row.build_wall_ms),
    ("search", |row| row.solve_wall_ms),
];
const PAGE_FAULTS: Metric = |row| Some(row.page_faults? as f64);

pub fn section(study: &Study) -> Result<Section> {
    let mut section = Section::new("allocators", "Allocators");
    let trials = study.allocator_trials();
    let cells: Vec<&Cell> = trials.iter().flatten().copied().collect();
    let (misses, misses_name) = cache_misses(&cells);
    for trials in group(&trials, |&trial| &trial[0].solver) {
        let solver = &trials[0][0].solver;
        section.text(summary(solver, &trials));
        let plots = [
            ("time", "wall time", WALL_MS),
            ("memory", "peak memory", PEAK_MIB),
            ("faults", "page faults", PAGE_FAULTS),
            ("misses", misses_name, misses),
        ]
        .map(|(id, title, metric)| {
            let title = format!("{solver}: {title}");
            plot(&format!("allocators-{id}-{solver}"), &title, metric, &trials)
        });
        section.figure(
            format!("Allocators under {solver}"),
            "Each allocator's figure divided by the baseline's, with its confidence interval. Below 1 is less.",
            plots.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten(),
        );
    }

    let table = |id, title, caption: &str, metrics: &[(&str, Metric)], unit: &str| {
        let table = Table::new(id, title)
            .caption(format!(
                "{caption} Ratios divide by the first row of the same problem. {RATIOS}"
            ))
            .column("problem", cells.iter().map(|cell| Value::linked(cell.name(), cell)))
            .column("solver", cells.iter().map(|cell| &*cell.solver))
            .column("allocator", cells.iter().map(|cell| cell.allocator()));
        metrics.iter().fold(table, |table, &(heading, metric)| {
            let ratios = trials.iter().flat_map(|trial| {
                let others = trial[1..].iter().map(|cell| cell.over(trial[0], metric));
                [None].into_iter().chain(others)
            });
            table
                .group(heading)
                .column(unit, cells.iter().map(|cell| cell.reading(metric)))
                .column("ratio", ratios)
        })
    };
    section.table(table(
        "allocators-time",
        "Time by allocator",
        "Median wall times.",
        &TIMES,
        "ms",
    ));
    let memory = [("peak (MiB)", PEAK_MIB), ("page faults", PAGE_FAULTS), (misses_name, misses)];
    section.table(
        table(
            "allocators-memory",
            "Memory by allocator",
            "Allocations are counted in a run of their own.",
            &memory,
            "median",
        )
        .group("allocations")
        .column("all", cells.iter().map(|c| c.count(|row| row.allocations)))
        .column("building", cells.iter().map(|c| c.count(|row| row.build_allocations))),
    );
    Ok(section.apart("Time, memory, page faults and cache misses under each allocator."))
}

/// Says where the allocator matters, phase by phase.
fn summary(solver: &str, trials: &[&Trial]) -> String {
    let phases = TIMES.iter().filter_map(|&(phase, metric)| {
        let judged = trials.iter().filter_map(|t| Some((matters(t, metric)?, t[0].name())));
        let judged: Vec<_> = judged.collect();
        let names = list(judged.iter().filter(|j| j.0).map(|j| &j.1));
        (!judged.is_empty()).then(|| match names.is_empty() {
            true => format!("For the {phase}, it makes no clear difference."),
            false => format!("For the {phase}, it matters on {names}."),
        })
    });
    match join(phases, " ") {
        phases if phases.is_empty() => {
            format!("{solver} has too few runs to tell where the allocator matters.")
        }
        phases => format!(
            "Under {solver}, an allocator matters where its time differs from the baseline's by a millisecond, and by 5% over the whole confidence interval. {phases}"
        ),
    }
}

/// Whether any allocator clearly changes the time `metric`, if there are enough runs to tell.
fn matters(trial: &Trial, metric: Metric) -> Option<bool> {
    let differs = |cell: &&Cell| {
        let interval = cell.over(trial[0], metric)?.interval?;
        let ms = cell.reading(metric)?.least() - trial[0].reading(metric)?.least();
        Some(ms.abs() >= 1.0 && (interval.low > 1.05 || interval.high < 0.95))
    };
    trial[1..].iter().filter_map(differs).reduce(|a, b| a || b)
}

fn plot(id: &str, title: &str, metric: Metric, trials: &[&Trial]) -> Result<Option<Drawing>> {
    let others = trials.iter().flat_map(|trial| &trial[1..]).map(|cell| cell.allocator());
    let others: Vec<&str> = group(others, |&name| name).iter().map(|names| names[0]).collect();
    let row = |trial: &&Trial| {
        let bar = |other: &&str| {
            let cell = trial[1..].iter().find(|cell| cell.allocator() == *other)?;
            cell.over(trial[0], metric).and_then(Bar::of_ratio)
        };
        (trial[0].name(), others.iter().map(bar).collect())
    };
    let baseline = trials[0][0].allocator();
    let shared = trials.iter().all(|trial| trial[0].allocator() == baseline);
    let baseline = if shared { baseline } else { "baseline" };
    let plot = Bars {
        title: title.to_owned(),
        axis: Axis::new(format!("allocator ÷ {baseline} (ratio, log scale)"), Scale::Log),
        layout: Layout::Grouped,
        series: others.iter().map(|&name| name.to_owned()).collect(),
        rows: trials.iter().map(row).collect(),
    };
    plot.render(id)
}
