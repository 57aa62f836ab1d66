//! Node rates: how fast each solver gets through a search tree, whatever it finds there.

use crate::report::document::{Table, Value};
use crate::report::ranking::{Attempt, Contender, Problem, Ranking};
use crate::report::stats::{Mean, median};

/// Below these, starting the process is most of what is measured.
const LEAST_MS: f64 = 300.0;
const LEAST_FAILURES: u64 = 50;

/// How many times faster `own` searched than `rival`, if both searched enough to tell.
fn ratio(own: &Attempt, rival: &Attempt) -> Option<f64> {
    let rate = |attempt: &Attempt| {
        let failures = attempt.row.failures.filter(|&failures| failures > LEAST_FAILURES)?;
        let ms = attempt.row.wall_ms.filter(|&ms| ms > 0.0 && !attempt.is_fault())?;
        Some(failures as f64 / ms)
    };
    Some(rate(own)? / rate(rival)?).filter(|_| own.ms.max(rival.ms) > LEAST_MS)
}

/// Two contenders, and their ratio on each problem that counts, the least first.
struct Pair<'a> {
    names: [&'a str; 2],
    ratios: Vec<(f64, &'a Problem<'a>)>,
}

impl<'a> Pair<'a> {
    fn new(ranking: &'a Ranking, own: &'a Contender, rival: &'a Contender) -> Option<Self> {
        let entries = own.entries.iter().zip(&rival.entries).zip(&ranking.problems);
        let mut ratios = Vec::from_iter(entries.filter_map(|((own, rival), problem)| {
            Some((ratio(own.typical(), rival.typical())?, problem))
        }));
        ratios.sort_by(|a, b| a.0.total_cmp(&b.0));
        (ratios.len() > 1).then_some(Pair { names: [&own.name, &rival.name], ratios })
    }

    fn geometric_mean(&self) -> Option<Value> {
        let mean = Mean::of(&Vec::from_iter(
            self.ratios.iter().map(|(ratio, problem)| (problem.cluster, ratio.ln())),
        ))?;
        Some(Value::Estimate(mean.value.exp(), Some((mean.low.exp(), mean.high.exp()))))
    }

    fn median(&self) -> Option<f64> {
        median(&Vec::from_iter(self.ratios.iter().map(|ratio| ratio.0)))
    }
}

pub fn node_rates(ranking: &Ranking, leaders: &[Contender]) -> Table {
    let pairs = leaders.iter().enumerate().flat_map(|(place, own)| {
        leaders[place + 1..].iter().filter_map(move |rival| Pair::new(ranking, own, rival))
    });
    let pairs: Vec<Pair> = pairs.collect();
    let slower = |pair: &Pair| pair.ratios.partition_point(|ratio| ratio.0 < 1.0);
    Table::new("node-rate", "Node rate")
        .caption(format!(
            "A solver's conflicts per second, divided by another's. \
             A problem counts if both have over {LEAST_FAILURES} conflicts, and \
             one takes over {LEAST_MS} ms. It compares engines only where both follow the same search, and \
             weaker propagation raises it, so read it beside the problems closed."
        ))
        .column("solver", pairs.iter().map(|pair| pair.names[0]))
        .column("against", pairs.iter().map(|pair| pair.names[1]))
        .column("problems", pairs.iter().map(|pair| pair.ratios.len()))
        .column("geometric mean", pairs.iter().map(Pair::geometric_mean))
        .column("median", pairs.iter().map(Pair::median))
        .column("slower on", pairs.iter().map(slower))
        .column("least", pairs.iter().map(|pair| pair.ratios[0].0))
        .column("least on", pairs.iter().map(|pair| Value::linked(&*pair.ratios[0].1.name, pair.ratios[0].1.row)))
}
