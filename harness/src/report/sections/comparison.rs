//! The solver under study against each peer: the headline ratios, and a scatter of every problem.

use anyhow::Result;

use crate::report::cells::{Cell, Metric, PEAK_MIB, group};
use crate::report::columns::RATIOS;
use crate::report::document::{Section, Table, Value};
use crate::report::format::{self, list};
use crate::report::plot::{Axis, Bar, Bars, Chart, Drawing, Guide, Layout, Mark, Scale, Trace};
use crate::report::stats::{Ratio, Reading};
use crate::report::{Pair, Study};

/// With more benchmarks than this, the scatter says more than a bar for each.
const MOST_BARS: usize = 30;

/// Beyond this many, as in a sweep, the ranking says more than a table for each.
const MOST_PEERS: usize = 20;

pub fn section(study: &Study) -> Result<Section> {
    let title = match study.peers() {
        [peer] => format!("{} against {peer}", study.subject()),
        _ => format!("{} against its peers", study.subject()),
    };
    let mut section = Section::new("comparison", title);
    if study.peers().len() > MOST_PEERS {
        section.text(format!("These are the first {MOST_PEERS} peers. The ranking has them all."));
    }
    let mut scatters = Vec::new();
    for (index, peer) in study.peers().iter().take(MOST_PEERS).enumerate() {
        let id = |stem: &str| match index {
            0 => stem.to_owned(),
            _ => format!("{stem}-{peer}"),
        };
        let headline = Headline::new(study, peer, id("headline"));
        headline.draw(&mut section)?;
        section.table(headline.table());
        scatters.extend(scatter(study, peer, &id("scatter"))?);
    }
    section.figure(
        "Every problem",
        "Above the line the peer is slower. A run that did not finish stands at the time limit, however soon it stopped. \
         Runs of a few milliseconds mostly time the start of a process.",
        scatters,
    );
    Ok(section.apart("Ratios of time and memory on each problem."))
}

struct Headline<'a> {
    study: &'a Study<'a>,
    peer: &'a str,
    id: String,
    pairs: Vec<Pair<'a>>,
    /// The same problems with our default variants, which the peer may lack.
    by_default: Vec<Pair<'a>>,
}

impl<'a> Headline<'a> {
    fn new(study: &'a Study, peer: &'a str, id: String) -> Self {
        let (pairs, by_default) = (study.headline(peer), study.headline_by_default(peer));
        Self { study, peer, id, pairs, by_default }
    }

    /// The pairs of our default variants that another variant stands in for.
    fn displaced(&self) -> impl Iterator<Item = &Pair<'a>> {
        let both = self.pairs.iter().zip(&self.by_default);
        both.filter(|(fair, own)| !std::ptr::eq(fair.ours, own.ours)).map(|(_, own)| own)
    }

    fn draw(&self, section: &mut Section) -> Result<()> {
        let (subject, peer) = (self.study.subject(), self.peer);
        let clock = self.study.query.clock;
        let plots = [
            ("speedup", format!("Speed-up of {subject} over {peer}"), clock.name(), clock.metric()),
            ("memory", format!("Memory saving of {subject} over {peer}"), "peak memory", PEAK_MIB),
        ];
        let plots = plots.into_iter().filter(|_| self.pairs.len() <= MOST_BARS);
        let plots = plots.map(|(stem, title, quantity, metric)| {
            let axis = format!("{quantity}, {peer} ÷ {subject} (ratio, log scale)");
            self.bars(title, Axis::new(axis, Scale::Log), metric)
                .render(&format!("{}-{stem}", self.id))
        });
        section.figure(
            "Time and memory",
            format!("Ratios with their confidence intervals. Above 1, {subject} takes less."),
            plots.collect::<Result<Vec<_>>>()?.into_iter().flatten(),
        );
        Ok(())
    }

    fn bars(&self, title: String, axis: Axis, metric: Metric) -> Bars {
        let row =
            |name: String, ratio: Option<Ratio>| Some((name, vec![Some(Bar::of_ratio(ratio?)?)]));
        let like = self.pairs.iter().map(|pair| (pair.ours.name(), pair));
        let unlike =
            self.displaced().map(|p| (format!("{} ({})", p.ours.name(), p.ours.variant), p));
        let rows = like.chain(unlike).filter_map(|(name, pair)| row(name, pair.advantage(metric)));

        let means = match self.displaced().next() {
            _ if self.pairs.len() < 2 => Vec::new(),
            None => vec![("geometric mean", &self.pairs)],
            Some(_) => {
                vec![("mean, same models", &self.pairs), ("mean, default models", &self.by_default)]
            }
        };
        let means = means.into_iter();
        let means =
            means.filter_map(|(name, pairs)| row(name.into(), Pair::mean_advantage(pairs, metric)));
        let means: Vec<_> = means.collect();
        let layout = Layout::Summarised(means.len());
        Bars { title, axis, layout, series: vec![String::new()], rows: rows.chain(means).collect() }
    }

    fn table(&self) -> Table {
        let (subject, peer, pairs) = (self.study.subject(), self.peer, &self.pairs);
        let mean = (pairs.len() > 1).then_some("geometric mean");
        let names = pairs
            .iter()
            .map(|pair| Value::linked(pair.ours.name(), pair.ours))
            .chain(mean.map(Value::from));
        let table = Table::new(&self.id, format!("{subject} against {peer}"));
        let mut table = table.caption(self.caption()).column("problem", names);
        for (heading, metric) in
            [("time (ms)", self.study.query.clock.metric()), ("memory (MiB)", PEAK_MIB)]
        {
            let rows = || pairs.iter().map(Some).chain(mean.map(|_| None));
            let ratio = |pair: Option<&Pair>| match pair {
                Some(pair) => pair.advantage(metric),
                None => Pair::mean_advantage(pairs, metric),
            };
            table = table
                .group(heading)
                .column(subject, rows().map(|pair| pair?.ours.reading(metric)))
                .column(peer, rows().map(|pair| pair?.theirs.reading(metric)))
                .column("ratio", rows().map(ratio));
        }
        table
    }

    /// Says which problems these are, and what the table does not show.
    fn caption(&self) -> String {
        let (subject, peer) = (self.study.subject(), self.peer);
        let preferred =
            match self.pairs.iter().any(|pair| self.study.extension.is_headline(pair.ours)) {
                true => "its headline size, or else ",
                false => "",
            };
        let which = match self.study.has_sizes() {
            true => format!("Each benchmark at {preferred}the largest size"),
            false => "Each problem".into(),
        };
        let clock = self.study.query.clock.name();
        let mut caption = format!(
            "{which} that either solver finished. \
             Figures are medians of the {clock} and memory of the whole process, and ratios divide {peer} by {subject}. {RATIOS}"
        );
        if self.pairs.len() > 1 {
            caption += " The mean's interval also covers the choice of problems.";
        }
        let unlike = self.pairs.iter().filter(|pair| !pair.is_alike());
        for pairs in group(unlike, |&pair| &pair.theirs.variant) {
            let names = list(pairs.iter().map(|pair| pair.ours.name()));
            caption +=
                &format!(" On {names}, {peer} runs the variant {}.", pairs[0].theirs.variant);
        }
        let displaced = self.displaced().filter_map(|pair| {
            let time = format::factor(&pair.advantage(self.study.query.clock.metric())?.inverse());
            Some(format!("{time} its time on {} ({})", pair.ours.name(), pair.ours.variant))
        });
        if let Some(times) = Some(list(displaced)).filter(|times| !times.is_empty()) {
            caption +=
                &format!(" With a default model that {peer} did not run, {subject} takes {times}.");
        }
        let cells = self.study.fair_pairs(peer).into_iter().flat_map(|p| [p.ours, p.theirs]);
        for cells in group(cells.filter(|cell| cell.trouble().is_some()), |&cell| &cell.solver) {
            let names = list(cells.iter().map(|cell| cell.name()));
            caption += &format!(" Not every run of {} finished on {names}.", cells[0].solver);
        }
        caption
    }
}

fn scatter(study: &Study, peer: &str, id: &str) -> Result<Option<Drawing>> {
    let pairs = study.pairs(peer);
    if pairs.len() < 2 {
        return Ok(None);
    }
    let (clock, longest) = (study.query.clock, study.query.attributes.longest_ms);
    let time = |cell: &Cell| match cell.reading(clock.metric())? {
        Reading::Exact(ms) => Some(ms),
        Reading::AtLeast(_) => Some(clock.limit_s(cell).map_or(longest, |seconds| 1e3 * seconds)),
    };
    let names = ["both finished", "one or both did not", "both finished, different models"];
    let mut series = names.map(|name| (name.to_owned(), Vec::new()));
    for pair in pairs {
        let kind = match pair.ours.trouble().or(pair.theirs.trouble()) {
            None if pair.is_alike() => 0,
            Some(_) => 1,
            None => 2,
        };
        let times = time(pair.ours).zip(time(pair.theirs));
        series[kind].1.extend(times.map(|(x, y)| Mark::new(x, y, pair.ours.rows[0])));
    }
    let axis = |solver| Axis::of_times(format!("{solver}: {}", clock.name()), Scale::Log);
    let plot = Chart {
        title: format!("{} against {peer}", study.subject()),
        x: axis(study.subject()),
        y: axis(peer),
        trace: Trace::Unjoined,
        guide: Guide::Diagonal,
        series: series.into(),
    };
    plot.render(id)
}
