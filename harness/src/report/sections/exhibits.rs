//! The paper's Tables 1, 2 and 5 and Figures 19 and 21, and a like table for all other runs.

use std::collections::{HashMap, HashSet};
use std::ptr;

use anyhow::Result;

use super::columns::{self, MEASUREMENTS, RATIOS, measurements, problems};
use super::curves::size_axis;
use crate::report::cells::{Cell, WALL_MS, group};
use crate::report::document::{Section, Table, Value};
use crate::report::plot::{Axis, Bar, Bars, Guide, Layout, Plot, Point, Scale, Trace, Xy};
use crate::report::study::{Pair, Study};
use crate::report::{format, paper};

/// Whether `cell` is one of the paper's experiments, and if so whether a micro-benchmark.
fn is_micro(cell: &Cell) -> Option<bool> {
    let micro = paper::MICRO.contains(&cell.benchmark.as_str());
    // An application's variant may be the one that the peer runs, so those stay.
    let as_stated = !micro || paper::is_default_variant(&cell.variant);
    (paper::is_benchmark(cell) && cell.has_own_search() && as_stated).then_some(micro)
}

fn cells<'a>(study: &'a Study, solver: &str, micro: bool) -> Vec<&'a Cell<'a>> {
    let cells = study.of(solver);
    cells.filter(|cell| is_micro(cell) == Some(micro)).collect()
}

fn pairs<'a>(study: &'a Study, micro: bool) -> Vec<Pair<'a>> {
    let pairs = study.monolith().into_iter().flat_map(|peer| study.pairs(peer));
    pairs.filter(|p| is_micro(p.ours) == Some(micro)).collect()
}

fn present<'a>(cells: &[&'a Cell<'a>]) -> Vec<Option<&'a Cell<'a>>> {
    cells.iter().copied().map(Some).collect()
}

pub fn micro_benchmarks(study: &Study) -> Result<Section> {
    let mut section = Section::new("micro", "Micro-benchmarks");
    section.text("These four models raise many events that each do little work, so they time the engine itself.");
    let curves = group(pairs(study, true), |p| p.ours.family());
    let plots = curves.iter().map(|pairs| difference_by_size(pairs));
    section.figure(
        "Figure 19",
        "The peer's median wall time minus ours, divided by the size. Above zero the peer is slower. The paper's formula is reconstructed from its text.",
        plots.collect::<Result<Vec<_>>>()?.into_iter().flatten(),
    );
    for (number, solver) in (1..=2).zip(&study.solvers) {
        let cells = cells(study, solver, true);
        let table = Table::new(&format!("table-{number}"), format!("Table {number}"))
            .caption(format!("Micro-benchmarks on {solver}. {MEASUREMENTS}"));
        section.table(measurements(problems(table, &cells), &present(&cells)));
    }
    Ok(section)
}

fn difference_by_size(pairs: &[Pair]) -> Result<Option<Plot>> {
    let Pair { ours, theirs } = pairs[0];
    let point = |pair: &Pair| {
        let difference = pair.theirs.median(WALL_MS)? - pair.ours.median(WALL_MS)?;
        let size = pair.ours.size as f64;
        Some(Point::from((size, 1000.0 * difference / size)))
    };
    let x = size_axis(pairs.iter().map(|pair| pair.ours));
    let name = ours.family_name();
    let plot = Xy {
        x: x.unwrap_or(Axis::new("size (n)", Scale::Integer)),
        y: Axis::new("time difference ÷ size (µs)", Scale::Linear),
        trace: Trace::Line,
        guide: Guide::Level(0.0),
        series: vec![(
            format!("{} − {}", theirs.solver, ours.solver),
            pairs.iter().filter_map(point).collect(),
        )],
        title: name.clone(),
    };
    plot.draw(&format!("figure-19-{name}"))
}

pub fn applications(study: &Study) -> Result<Section> {
    let mut section = Section::new("applications", "Applications");
    section.text(
        "These models mix global, arithmetic, reified and logical constraints under a real search.",
    );
    let (ours, pairs) = (cells(study, study.subject(), false), pairs(study, false));
    let unlike = group(pairs.iter().filter(|p| !p.is_alike()), |p| p.ours.family());
    let unlike = unlike.iter().map(|pairs| {
        let Pair { ours, theirs } = pairs[0];
        format!(
            " On {}, {} runs the variant {}, also where {} runs {}.",
            ours.benchmark, theirs.solver, theirs.variant, ours.solver, ours.variant
        )
    });
    let unlike: String = unlike.collect();
    section.figure(
        "Figure 21",
        format!("The peer's wall time minus ours, as a percentage of the slower one's, with its confidence interval. The paper's formula is reconstructed from its text.{unlike}"),
        percentages(study, &pairs)?,
    );

    let table = Table::new("table-5", "Table 5");
    let mut table = problems(table, &ours).group(study.subject());
    table = measurements(table, &present(&ours));
    let mut caption = format!("Applications. {MEASUREMENTS}");
    if let Some(peer) = study.monolith() {
        let partners: HashMap<_, _> = pairs.iter().map(|p| (ptr::from_ref(p.ours), p)).collect();
        let pairs = ours.iter().map(|&cell| partners.get(&ptr::from_ref(cell)));
        let theirs: Vec<_> = pairs.clone().map(|pair| Some(pair?.theirs)).collect();
        table = measurements(table.group(peer), &theirs)
            .group("")
            .column("time ratio", pairs.map(|pair| pair?.advantage(WALL_MS)));
        caption +=
            &format!(" The last column divides the peer's wall time by ours. {RATIOS}{unlike}");
    }
    section.table(table.caption(caption));
    Ok(section)
}

fn percentages(study: &Study, pairs: &[Pair]) -> Result<Option<Plot>> {
    let percent = |ratio: f64| 100.0 * (ratio - 1.0) / ratio.max(1.0);
    let row = |pair: &Pair| {
        let ratio = pair.advantage(WALL_MS)?;
        let bar = Bar {
            value: percent(ratio.median),
            spread: ratio.interval.map(|i| (percent(i.low), percent(i.high))),
            label: format::percent(percent(ratio.median) / 100.0),
        };
        Some((pair.ours.name(), vec![Some(bar)]))
    };
    let plot = Bars {
        title: format!("Time saved against {}", study.monolith().unwrap_or_default()),
        axis: Axis::new("time difference (% of the slower)", Scale::Linear),
        layout: Layout::Grouped,
        series: vec![String::new()],
        rows: pairs.iter().filter_map(row).collect(),
    };
    plot.draw("figure-21")
}

/// The runs that the paper's tables have no place for.
pub fn others(study: &Study) -> Section {
    let micro = study.solvers.iter().take(2).flat_map(|s| cells(study, s, true));
    let shown: HashSet<_> = micro
        .chain(cells(study, study.subject(), false))
        .chain(pairs(study, false).iter().map(|pair| pair.theirs))
        .map(ptr::from_ref)
        .collect();
    let mut cells: Vec<&Cell> = study.cells.iter().collect();
    cells.retain(|&cell| !shown.contains(&ptr::from_ref(cell)));

    let title = if shown.is_empty() { "Measurements" } else { "Other measurements" };
    let table = Table::new("measurements", title).caption(MEASUREMENTS);
    let answers = || cells.iter().map(|cell| cell.answer());
    let table = columns::subjects(table, study, &cells)
        .column("answer", answers().map(|row| Some(Value::from(row?.status.to_string()))))
        .column("objective", answers().map(|row| columns::objective(row?.objective)));
    let mut section = Section::new("measurements", title);
    section.table(measurements(table, &present(&cells)));
    section
}
