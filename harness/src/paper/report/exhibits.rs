//! The paper's Tables 1 to 5, and its Figures 19 and 21.

use std::collections::HashMap;
use std::ptr;

use anyhow::Result;
use microcp_bench::report::cells::{Cell, Metric, WALL_MS, group};
use microcp_bench::report::columns::{MEASUREMENTS, RATIOS, measurements, problems};
use microcp_bench::report::document::{Section, Table};
use microcp_bench::report::plot::{
    Axis, Bar, Bars, Drawing, Guide, Layout, Point, Scale, Trace, Xy,
};
use microcp_bench::report::{Pair, Study, format, profile_table};

use super::benchmarks::{self, START_UP_MS};

/// The time that a solver reports for building and searching, which leaves out its start-up.
const WORK_MS: Metric = |row| Some(row.build_wall_ms? + row.solve_wall_ms?);

/// Below this, that time is mostly the first touch of the solver's code and memory.
const LEAST_WORK_MS: f64 = 2.0;

/// Whether `cell` is one of the paper's experiments, and if so whether a micro-benchmark.
fn is_micro(cell: &Cell) -> Option<bool> {
    let micro = benchmarks::MICRO.contains(&cell.benchmark.as_str());
    // An application's variant may be the one that the peer runs, so those stay.
    let as_stated = !micro || cell.has_default_variant();
    (benchmarks::is_stated(cell) && as_stated).then_some(micro)
}

fn cells<'a>(study: &'a Study, solver: &str, micro: bool) -> Vec<&'a Cell<'a>> {
    let cells = study.of(solver);
    cells.filter(|cell| is_micro(cell) == Some(micro)).collect()
}

fn pairs<'a>(study: &'a Study, micro: bool) -> Vec<Pair<'a>> {
    let pairs = benchmarks::monolith(study).into_iter().flat_map(|peer| study.pairs(peer));
    pairs.filter(|p| is_micro(p.ours) == Some(micro)).collect()
}

fn present<'a>(cells: &[&'a Cell<'a>]) -> Vec<Option<&'a Cell<'a>>> {
    cells.iter().copied().map(Some).collect()
}

pub fn micro_benchmarks(study: &Study) -> Result<Section> {
    let mut section = Section::new("micro", "Micro-benchmarks");
    let workloads = workloads(study);
    if !workloads.is_empty() {
        section.text(format!(
            "With many events, a model measures the engine. With few, it measures how fast the model is built. At their largest sizes on {}, {workloads}.",
            study.subject()
        ));
    }
    let curves = group(pairs(study, true), |p| p.ours.family());
    let plots = curves.iter().map(|pairs| difference_by_size(pairs));
    section.figure(
        "Figure 19",
        format!(
            "The peer's median time to build and search minus ours, divided by the size. Above zero the peer is slower. \
             Sizes on which both take under {LEAST_WORK_MS} ms would plot start-up, and are left out. The paper's formula is reconstructed from its text."
        ),
        plots.collect::<Result<Vec<_>>>()?.into_iter().flatten(),
    );
    section.tables((1..=2).zip(study.solvers()).map(|(number, solver)| {
        let cells = cells(study, solver, true);
        let table = Table::new(&format!("table-{number}"), format!("Table {number}"))
            .caption(format!("Micro-benchmarks on {solver}. {MEASUREMENTS}"));
        measurements(problems(table, &cells), &present(&cells))
    }));
    Ok(section.apart("The paper's Figure 19, and its Tables 1 and 2."))
}

/// Says what each micro-benchmark makes the solver under study do.
fn workloads(study: &Study) -> String {
    let workload = |cell: &Cell| {
        let events = format::count(cell.count(|row| row.propagations)?);
        let building =
            format::percent(cell.median(|row| row.build_wall_ms)? / cell.median(WORK_MS)?);
        Some(format!(
            "{} raises {events} events and builds for {building} of its time",
            cell.benchmark
        ))
    };
    let curves = group(cells(study, study.subject(), true), |cell| cell.family());
    let largest = curves.iter().filter_map(|cells| cells.iter().rev().find_map(|c| workload(c)));
    microcp_bench::text::join(largest, "; ")
}

fn difference_by_size(pairs: &[Pair]) -> Result<Option<Drawing>> {
    let Pair { ours, theirs } = pairs[0];
    let point = |pair: &Pair| {
        let times = |metric| pair.ours.median(metric).zip(pair.theirs.median(metric));
        // A solver that reports no phases has only the time of its process, which must dwarf start-up.
        let (ours, theirs) = match times(WORK_MS) {
            Some(work) => Some(work).filter(|(a, b)| a.max(*b) >= LEAST_WORK_MS),
            None => times(WALL_MS).filter(|(a, b)| a.max(*b) >= 5.0 * START_UP_MS),
        }?;
        let size = pair.ours.size as f64;
        Some(Point::from((size, 1000.0 * (theirs - ours) / size)))
    };
    let points: Vec<Point> = pairs.iter().filter_map(point).collect();
    let title = benchmarks::size_title(&ours.benchmark).unwrap_or("size (n)");
    let x = Axis::of_sizes(title, &Vec::from_iter(points.iter().map(|point| point.x)));
    let name = ours.family_name();
    let plot = Xy {
        x: x.unwrap_or(Axis::new(title, Scale::Integer)),
        y: Axis::new("time difference ÷ size (µs)", Scale::Linear),
        trace: Trace::Line,
        guide: Guide::Level(0.0),
        series: vec![(format!("{} − {}", theirs.solver, ours.solver), points)],
        title: name.clone(),
    };
    plot.render(&format!("figure-19-{name}"))
}

/// The profiles of magic-s at 128, or else at its largest size.
pub fn profiles(study: &Study) -> Section {
    let table = |(number, variant): (u8, &str)| {
        let profiles = study.profiles().iter();
        let profiles = profiles.filter(|p| p.benchmark == "magic-s" && p.variant == variant);
        let profile = profiles.max_by_key(|profile| (profile.size == 128, profile.size))?;
        Some(profile_table(profile).renamed(&format!("table-{number}"), format!("Table {number}")))
    };
    let mut section = Section::new("dispatch", "Profiles of the magic series");
    section.text(
        "Dispatch is the whole loop that takes each event and calls its closure through a pointer. It holds the counterpart of the paper's objc_msgSend, and more.",
    );
    section.tables([(3, "views"), (4, "reified")].into_iter().filter_map(table));
    section.apart("The paper's Tables 3 and 4.")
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
    let brief =
        pairs.iter().filter(|p| p.theirs.median(WALL_MS).is_some_and(|ms| ms < START_UP_MS));
    let brief = group(brief.map(|pair| pair.theirs), |&cell| ptr::from_ref(cell));
    let brief = match format::list(
        brief.iter().map(|same| format!("{} {}", same[0].benchmark, same[0].size)),
    ) {
        names if names.is_empty() => names,
        names => format!(
            " On {names} the peer runs for under {START_UP_MS} ms, which is mostly start-up."
        ),
    };
    section.figure(
        "Figure 21",
        format!("The peer's wall time minus ours, as a percentage of the slower one's, with its confidence interval. The paper's formula is reconstructed from its text.{unlike}{brief}"),
        percentages(study, &pairs)?,
    );

    let table = Table::new("table-5", "Table 5");
    let mut table = problems(table, &ours).group(study.subject());
    table = measurements(table, &present(&ours));
    let mut caption = format!("Applications. {MEASUREMENTS}");
    if let Some(peer) = benchmarks::monolith(study) {
        let partners: HashMap<_, _> = pairs.iter().map(|p| (ptr::from_ref(p.ours), p)).collect();
        let pairs = ours.iter().map(|&cell| partners.get(&ptr::from_ref(cell)));
        let theirs: Vec<_> = pairs.clone().map(|pair| Some(pair?.theirs)).collect();
        table = measurements(table.group(peer), &theirs)
            .group("")
            .column("time ratio", pairs.map(|pair| pair?.advantage(WALL_MS)));
        caption +=
            &format!(" The last column divides the peer's wall time by ours. {RATIOS}{unlike}");
        let counts_natively = |cell: &&&Cell| cell.tree().is_none() && cell.answer().is_some();
        let native = theirs.iter().flatten().filter(counts_natively).map(|cell| cell.name());
        let native = format::list(group(native, String::clone).iter().map(|same| &same[0]));
        if !native.is_empty() {
            caption += &format!(" On {native}, {peer} counts choices and failures in its own way.");
        }
    }
    section.table(table.caption(caption).stacked("solver"));
    Ok(section.apart("The paper's Figure 21 and Table 5."))
}

fn percentages(study: &Study, pairs: &[Pair]) -> Result<Option<Drawing>> {
    let percent = |ratio: f64| 100.0 * if ratio > 1.0 { 1.0 - 1.0 / ratio } else { ratio - 1.0 };
    let row = |pair: &Pair| {
        let ratio = pair.advantage(WALL_MS).filter(|ratio| ratio.is_telling())?;
        let sign = ratio.bound.sign();
        let bar = Bar {
            value: percent(ratio.median),
            spread: ratio.interval.map(|i| (percent(i.low), percent(i.high))),
            label: format!("{sign}{}", format::percent(percent(ratio.median) / 100.0)),
        };
        Some((pair.ours.name(), vec![Some(bar)]))
    };
    let plot = Bars {
        title: format!("Time saved against {}", benchmarks::monolith(study).unwrap_or_default()),
        axis: Axis::new("time difference (% of the slower)", Scale::Linear),
        layout: Layout::Grouped,
        series: vec![String::new()],
        rows: pairs.iter().filter_map(row).collect(),
    };
    plot.render("figure-21")
}
