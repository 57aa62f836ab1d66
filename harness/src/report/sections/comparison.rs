//! The solver under study against each peer: the headline ratios, a cactus plot and scatters.

use anyhow::Result;

use super::columns::RATIOS;
use crate::report::cells::{Cell, Metric, PEAK_MIB, WALL_MS, group};
use crate::report::document::{Section, Table};
use crate::report::format::list;
use crate::report::paper;
use crate::report::plot::{Axis, Bar, Bars, Guide, Layout, Plot, Point, Scale, Trace, Xy};
use crate::report::stats::{Ratio, median};
use crate::report::study::{Pair, Study};

/// With more benchmarks than this, the scatter says more than a bar for each.
const MOST_BARS: usize = 30;

pub fn section(study: &Study) -> Result<Section> {
    let title = match study.peers() {
        [peer] => format!("{} against {peer}", study.subject()),
        _ => format!("{} against its peers", study.subject()),
    };
    let mut section = Section::new("comparison", title);
    let mut overview = Vec::from_iter(cactus(study)?);
    for (index, peer) in study.peers().iter().enumerate() {
        let id = |stem: &str| match index {
            0 => stem.to_owned(),
            _ => format!("{stem}-{peer}"),
        };
        headline(&mut section, study, peer, &id("headline"))?;
        overview.extend(scatter(study, peer, &id("scatter"))?);
    }
    section.figure(
        "Every problem",
        "The cactus plot counts the problems, of those given to every solver, that each finishes within a time. \
         In a scatter, a point above the line is a problem on which the peer is slower; an unfinished run stands at the time when it stopped.",
        overview,
    );
    Ok(section)
}

fn headline(section: &mut Section, study: &Study, peer: &str, id: &str) -> Result<()> {
    let (subject, pairs) = (study.subject(), study.headline(peer));
    let has_mean = pairs.len() > 1;
    let names = pairs.iter().map(|pair| pair.ours.name());
    let names: Vec<String> = names.chain(has_mean.then(|| "geometric mean".into())).collect();
    let ratios = |metric: Metric| {
        let mut ratios: Vec<_> = pairs.iter().map(|pair| pair.advantage(metric)).collect();
        let known: Vec<Ratio> = ratios.iter().flatten().copied().collect();
        ratios.extend(has_mean.then(|| Ratio::geometric_mean(&known)));
        ratios
    };
    let (time, memory) = (ratios(WALL_MS), ratios(PEAK_MIB));
    let caption = caption(study, peer, &pairs);

    if pairs.len() <= MOST_BARS {
        let plots = [
            ("speedup", format!("Speed-up of {subject} over {peer}"), "wall time", &time),
            ("memory", format!("Memory saving of {subject} over {peer}"), "peak memory", &memory),
        ]
        .map(|(stem, title, quantity, ratios)| {
            let bars = ratios.iter().map(|ratio| vec![ratio.map(Bar::from)]);
            let plot = Bars {
                title,
                axis: Axis::new(
                    format!("{quantity}, {peer} ÷ {subject} (ratio, log scale)"),
                    Scale::Log,
                ),
                layout: if has_mean { Layout::Summarised } else { Layout::Grouped },
                series: vec![String::new()],
                rows: names.iter().cloned().zip(bars).collect(),
            };
            plot.draw(&format!("{id}-{stem}"))
        });
        let caption = format!(
            "The ratios of the table below, with their confidence intervals. Above 1, {subject} takes less."
        );
        let plots = plots.into_iter().collect::<Result<Vec<_>>>()?;
        section.figure("Time and memory", caption, plots.into_iter().flatten());
    }

    let mut table = Table::new(id, format!("{subject} against {peer}"))
        .caption(format!("{caption} Figures are medians for the whole process. {RATIOS}"))
        .column("problem", names.iter().cloned());
    for (heading, metric, ratios) in
        [("time (ms)", WALL_MS, time), ("memory (MiB)", PEAK_MIB, memory)]
    {
        let rows = || (0..names.len()).map(|row| pairs.get(row));
        table = table
            .group(heading)
            .column(subject, rows().map(|pair| pair?.ours.median(metric)))
            .column(peer, rows().map(|pair| pair?.theirs.median(metric)))
            .column("ratio", ratios);
    }
    section.table(table);
    Ok(())
}

/// Says which problems the headline's `pairs` are, and which it had to leave out.
fn caption(study: &Study, peer: &str, pairs: &[Pair]) -> String {
    let preferred = match pairs.iter().any(|pair| paper::is_headline(pair.ours)) {
        true => "its headline size, or else ",
        false => "",
    };
    let mut caption = format!(
        "Each benchmark at {preferred}the largest size that both solvers finished. Ratios divide {peer} by {}.",
        study.subject()
    );
    for Pair { ours, theirs } in pairs.iter().filter(|pair| !pair.is_alike()) {
        caption += &format!(" On {}, {peer} runs the variant {}.", ours.name(), theirs.variant);
    }
    let pairs = study.fair_pairs(peer).into_iter();
    let troubled =
        pairs.flat_map(|pair| [pair.ours, pair.theirs]).filter(|cell| cell.trouble().is_some());
    for cells in group(troubled, |&cell| &cell.solver) {
        let names = list(cells.iter().map(|cell| cell.name()));
        caption += &format!(" The ratios do not show that {} failed on {names}.", cells[0].solver);
    }
    caption
}

fn cactus(study: &Study) -> Result<Option<Plot>> {
    let pairs = study.peers().iter().flat_map(|peer| study.fair_pairs(peer));
    let mut problems = group(pairs, |pair| pair.ours.name());
    problems.retain(|pairs| pairs.len() == study.peers().len());
    if problems.len() < 2 {
        return Ok(None);
    }
    let curve = |(index, solver): (usize, &&str)| {
        let cells = problems.iter().map(|pairs| match index.checked_sub(1) {
            None => pairs[0].ours,
            Some(peer) => pairs[peer].theirs,
        });
        let finished = cells.filter(|cell| cell.trouble().is_none());
        let mut times: Vec<f64> = finished.filter_map(|cell| cell.median(WALL_MS)).collect();
        times.sort_by(f64::total_cmp);
        let name = format!("{solver} ({} of {})", times.len(), problems.len());
        let points = times.into_iter().zip((1..).map(f64::from));
        (name, points.map(Point::from).collect())
    };
    let plot = Xy {
        title: "Problems finished".into(),
        x: Axis::new("wall time for each (ms)", Scale::Log),
        y: Axis::new("problems (count)", Scale::Integer),
        trace: Trace::Steps,
        guide: Guide::None,
        series: study.solvers.iter().enumerate().map(curve).collect(),
    };
    plot.draw("cactus")
}

fn scatter(study: &Study, peer: &str, id: &str) -> Result<Option<Plot>> {
    let time = |cell: &Cell| {
        let all: Vec<f64> = cell.rows.iter().filter_map(|row| row.wall_ms).collect();
        median(&all)
    };
    let points = |pairs: Vec<Pair>| {
        let times = pairs.iter().filter_map(|p| time(p.ours).zip(time(p.theirs)));
        times.map(Point::from).collect()
    };
    let pairs = study.fair_pairs(peer);
    if pairs.len() < 2 {
        return Ok(None);
    }
    let both = |pair: &Pair| pair.ours.trouble().or(pair.theirs.trouble()).is_none();
    let (finished, unfinished) = pairs.into_iter().partition(both);
    let axis = |solver| Axis::new(format!("{solver} wall time (ms)"), Scale::Log);
    let plot = Xy {
        title: format!("{} against {peer}", study.subject()),
        x: axis(study.subject()),
        y: axis(peer),
        trace: Trace::Unjoined,
        guide: Guide::Diagonal,
        series: vec![
            ("both finished".into(), points(finished)),
            ("one or both did not".into(), points(unfinished)),
        ],
    };
    plot.draw(id)
}
