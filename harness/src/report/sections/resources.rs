//! Scaling, memory, counters and latency.

use std::collections::BTreeSet;

use anyhow::Result;

use super::curves::Curves;
use crate::report::Study;
use crate::report::cells::{Cell, Count, Metric, PEAK_MIB, WALL_MS, group};
use crate::report::columns::subjects;
use crate::report::document::{Section, Table};
use crate::report::format::list;
use crate::report::plot::{Axis, Bar, Bars, Drawing, Layout, Scale};
use crate::text::join;

const CURVES: &str = "A point is the median of its runs, and its bar spans them all. A size with an unfinished run has no point.";

/// Which cells [`Study::largest`] gives.
fn largest(study: &Study) -> &'static str {
    if study.has_sizes() {
        "at the largest size of each benchmark that has them"
    } else {
        "on each problem that has them"
    }
}

/// A plot of `metric` over size for each benchmark outside the experiment on styles.
fn by_size(study: &Study, id: &str, y: Axis, metric: Metric) -> Result<Vec<Drawing>> {
    let curves = Curves {
        metric,
        y,
        name: &|cell| join([&cell.solver, &cell.options()], ", "),
        first: study.solvers(),
    };
    let families =
        group(study.usual().filter(|cell| !cell.is_only_in("styles")), |cell| cell.family());
    let plots = families.iter().map(|cells| curves.draw(study, id, cells).transpose());
    plots.flatten().collect()
}

pub fn scaling(study: &Study) -> Result<Section> {
    let mut section = Section::new("scaling", "Scaling");
    section.figure(
        "Wall time over size",
        format!("On log-log axes the slope is the degree of the growth, and the level part is the start of the process. Sizes that grow in even steps have a linear axis. {CURVES}"),
        by_size(study, "scaling", Axis::of_times("wall time", Scale::Log), WALL_MS)?,
    );
    let cells = study.largest(|cell| cell.median(|row| row.solve_wall_ms).is_some());
    let columns: [(&str, &str, Metric); 5] = [
        ("wall (ms)", "process", WALL_MS),
        ("wall (ms)", "building", |row| row.build_wall_ms),
        ("wall (ms)", "search", |row| row.solve_wall_ms),
        ("CPU (ms)", "user", |row| row.user_ms),
        ("CPU (ms)", "system", |row| row.system_ms),
    ];
    let table = Table::new("phases", "Building and searching")
        .caption(format!("Median times {}.", largest(study)));
    let mut table = subjects(table, study, &cells);
    for (heading, name, metric) in columns {
        let medians = cells.iter().map(|cell| cell.reading(metric));
        table = table.group(heading).column(name, medians);
    }
    section.table(table);
    Ok(section.apart(if study.has_sizes() {
        "Time over size, and its split into building and searching."
    } else {
        "The split of the time into building and searching."
    }))
}

pub fn memory(study: &Study) -> Result<Section> {
    let mut section = Section::new("memory", "Memory");
    let plots =
        by_size(study, "memory", Axis::new("peak resident memory (MiB)", Scale::Log), PEAK_MIB)?;
    section.figure("Peak memory over size", CURVES, plots);

    let heap: Metric = |row| Some(row.heap_peak_bytes? as f64 / f64::from(1 << 20));
    let cells = study.largest(|cell| cell.median(heap).is_some());
    let table = Table::new("memory", "Heap and trail").caption(format!(
        "Heap figures come from an instrumented run, {}. Resident memory also holds the program and its libraries.", largest(study)
    ));
    let table = subjects(table, study, &cells)
        .group("peak (MiB)")
        .column("resident", cells.iter().map(|cell| cell.median(PEAK_MIB)))
        .column("heap", cells.iter().map(|cell| cell.median(heap)));
    let allocations: [(&str, Count); 2] =
        [("all", |row| row.allocations), ("building", |row| row.build_allocations)];
    let table = counts(table.group("allocations"), &cells, &allocations);
    section.table(counts(table.group("trail"), &cells, &[("entries", |row| row.trail_peak)]));
    Ok(section.apart("Peak memory over size, the heap and the trail."))
}

fn counts(table: Table, cells: &[&Cell], columns: &[(&str, Count)]) -> Table {
    columns.iter().fold(table, |table, &(name, count)| {
        table.column(name, cells.iter().map(|cell| cell.count(count)))
    })
}

pub fn counters(study: &Study) -> Section {
    let measured: [(&str, Count); 7] = [
        ("instructions", |row| row.instructions),
        ("cycles", |row| row.cycles),
        ("branch misses", |row| row.branch_misses),
        ("L1 misses", |row| row.l1d_misses),
        ("last-level misses", |row| row.llc_misses),
        ("page faults", |row| row.page_faults),
        ("context switches", |row| row.context_switches),
    ];
    let simulated: [(&str, Count); 4] = [
        ("instructions", |row| row.simulated_instructions),
        ("branch misses", |row| row.simulated_branch_misses),
        ("L1 misses", |row| row.simulated_l1d_misses),
        ("last-level misses", |row| row.simulated_llc_misses),
    ];
    let mut section = Section::new("counters", "Counters");
    let missing = study.metadata().flat_map(|m| &m.missing_counters).collect::<BTreeSet<_>>();
    for counters in group(missing, |(_, reason)| *reason) {
        let names = list(counters.iter().map(|(name, _)| name));
        section.text(format!("Not counted: {names} ({}).", counters[0].1));
    }
    let kinds = [
        ("counters", "Counters", "measured", &measured[..]),
        ("counters-simulated", "Simulated counters", "simulated by cachegrind", &simulated),
    ];
    for (id, title, source, columns) in kinds {
        let cells = study.largest(|cell| columns.iter().any(|c| cell.count(c.1).is_some()));
        let table = Table::new(id, title)
            .caption(format!("Medians for the whole process, {}.", largest(study)));
        let table = counts(subjects(table, study, &cells).group(source), &cells, columns);
        let per_event = |cell: &&Cell| {
            let events = cell.count(|row| row.propagations).filter(|&n| n > 0)?;
            Some(cell.count(columns[0].1)? as f64 / events as f64)
        };
        section.table(table.column("instructions ÷ propagations", cells.iter().map(per_event)));
    }
    section.apart("Instructions, misses and page faults.")
}

pub fn latency(study: &Study) -> Result<Section> {
    const QUANTILES: [&str; 3] = ["median", "99th percentile", "maximum"];
    let time: [Count; 3] = [|r| r.fixpoint_ns_p50, |r| r.fixpoint_ns_p99, |r| r.fixpoint_ns_max];
    let events: [Count; 3] =
        [|r| r.fixpoint_events_p50, |r| r.fixpoint_events_p99, |r| r.fixpoint_events_max];
    let cells = study.largest(|cell| cell.count(|row| row.fixpoints) > Some(0));
    let one_solver = group(&cells, |&cell| &cell.solver).len() == 1;

    let table = Table::new("latency", "Fixpoints")
        .caption(format!("From an instrumented run, {}.", largest(study)));
    let mut table =
        counts(subjects(table, study, &cells), &cells, &[("fixpoints", |row| row.fixpoints)]);
    let mut plots = Vec::new();
    let kinds = [
        ("time", "time (ns)", "time (µs)", 1e-3, time),
        ("events", "events", "events (count)", 1.0, events),
    ];
    for (id, heading, axis, unit, quantiles) in kinds {
        let columns: Vec<_> = QUANTILES.into_iter().zip(quantiles).collect();
        table = counts(table.group(heading), &cells, &columns);
        let row = |cell: &&Cell| {
            let dots =
                quantiles.map(|quantile| Some(Bar::from(unit * cell.count(quantile)? as f64)));
            let solver = if one_solver { "" } else { &cell.solver };
            (join([&cell.name(), solver], ", "), dots.into())
        };
        let plot = Bars {
            title: format!("The {id} of one fixpoint"),
            axis: Axis::new(axis, Scale::Log),
            layout: Layout::Dots,
            series: QUANTILES.map(str::to_owned).into(),
            rows: cells.iter().map(row).collect(),
        };
        plots.extend(plot.render(&format!("latency-{id}"))?);
    }
    let mut section = Section::new("latency", "Latency");
    section.figure(
        "Distributions over fixpoints",
        "What one decision takes to reach its fixpoint or fail. The logarithmic axes cannot show a zero.",
        plots,
    );
    section.table(table);
    Ok(section.apart("The time and the events of one fixpoint."))
}
