//! The claims that set the microkernel against a monolithic solver.

use super::{Claim, Judgement, Verdict, conclude};
use crate::report::cells::{Cell, Metric, PEAK_MIB, WALL_MS};
use crate::report::format::{list, number, plural, ratio};
use crate::report::paper;
use crate::report::stats::Ratio;
use crate::report::study::{Pair, Study};
use crate::results::reference::{self, Verdict as Tree};

/// Below this, a process is mostly starting up.
const START_UP_MS: f64 = 10.0;

pub const TIME: Claim = Claim {
    statement: "The microkernel is competitive in time with a monolithic solver.",
    rule: "the peer's time divided by ours is above 0.8 in the geometric mean, and we finish whatever the peer does",
    needs: "timed runs of a peer, such as Gecode, on the paper's benchmarks",
    judge: time,
};

pub const MEMORY: Claim = Claim {
    statement: "It uses less memory.",
    rule: "the peer's peak resident memory divided by ours is above 1 in the geometric mean",
    needs: "the peak memory of a peer, such as Gecode, on the paper's benchmarks",
    judge: |study| {
        let (mean, evidence) = compare(study, PEAK_MIB, "memory")?;
        conclude(Verdict::above(&mean, 1.0), evidence)
    },
};

pub const TREES: Claim = Claim {
    statement: "Both solvers explore the same search trees.",
    rule: "choices and failures are equal on every problem, except that on ppp and slab each solver may take fewer than the authors' or up to 5% more",
    needs: "a peer that counts choices and failures as the paper does",
    judge: trees,
};

fn of_the_paper(mut pairs: Vec<Pair>) -> Vec<Pair> {
    pairs.retain(|pair| paper::is_benchmark(pair.ours) && pair.ours.has_own_search());
    pairs
}

/// The geometric mean of the peer's `metric` over ours, and a sentence on it.
fn compare(study: &Study, metric: Metric, noun: &str) -> Option<(Ratio, String)> {
    let (subject, peer) = (study.subject(), study.monolith()?);
    let pairs = of_the_paper(study.headline(peer)).into_iter();
    let ratios = pairs.filter_map(|pair| Some((pair.advantage(metric)?, pair.ours.name())));
    let mut ratios: Vec<(Ratio, String)> = ratios.collect();
    ratios.sort_by(|a, b| a.0.median.total_cmp(&b.0.median));
    let mean = Ratio::geometric_mean(&ratios.iter().map(|r| r.0).collect::<Vec<_>>())?;
    let on = |(ratio, name): &(Ratio, String)| format!("{}× on {name}", number(ratio.median));
    let scope = match &ratios[..] {
        [least, .., most] => format!(
            "in the geometric mean of {} benchmarks, from {} to {}",
            ratios.len(),
            on(least),
            on(most)
        ),
        _ => format!("on {}", ratios[0].1),
    };
    let evidence = format!("{peer} takes {} the {noun} of {subject} {scope}.", ratio(&mean));
    Some((mean, evidence))
}

fn time(study: &Study) -> Judgement {
    let (mean, mut evidence) = compare(study, WALL_MS, "time")?;
    let (subject, peer) = (study.subject(), study.monolith()?);
    let is_brief = |pair: &&Pair| pair.theirs.median(WALL_MS) < Some(START_UP_MS);
    let brief = of_the_paper(study.headline(peer)).iter().filter(is_brief).count();
    if brief > 0 {
        let brief = plural(brief, "benchmark");
        evidence += &format!(
            " On {brief} the peer ran for under {START_UP_MS} ms, which is mostly start-up."
        );
    }
    let mut lost = of_the_paper(study.fair_pairs(peer));
    lost.retain(|pair| pair.ours.trouble().is_some() && pair.theirs.trouble().is_none());
    if !lost.is_empty() {
        let lost = list(lost.iter().map(|pair| pair.ours.name()));
        evidence += &format!(" But {subject} failed on {lost}, which {peer} finished.");
    }
    let verdict = Verdict::slower(&mean, 0.8).min(Verdict::when(lost.is_empty()));
    conclude(verdict, evidence)
}

fn trees(study: &Study) -> Judgement {
    let as_the_authors = |row| matches!(reference::verdict(row), Tree::Same | Tree::Close);
    let is_astray = |cell: &&Cell| {
        let mut verdicts = cell.rows.iter().map(|row| reference::verdict(row));
        verdicts.any(|verdict| matches!(verdict, Tree::DifferentTree(_)))
    };
    let astray = study.of(study.subject()).filter(is_astray);
    let astray: Vec<String> = astray.map(Cell::name).collect();
    if !astray.is_empty() {
        let evidence = format!("Our tree differs from the authors' on {}.", list(astray));
        return Some((Verdict::DoesNotHold, evidence));
    }

    let peer = study.monolith()?;
    let (mut equal, mut close, mut different) = (0, Vec::new(), Vec::new());
    for pair in of_the_paper(study.fair_pairs(peer)) {
        let (Some(ours), Some(theirs)) = (pair.ours.tree(), pair.theirs.tree()) else {
            continue;
        };
        if (ours.choices, ours.failures) == (theirs.choices, theirs.failures) {
            equal += 1;
        } else if as_the_authors(ours) && as_the_authors(theirs) {
            close.push(pair.ours.name());
        } else {
            different.push(pair.ours.name());
        }
    }
    let compared = Some(equal + close.len() + different.len()).filter(|&n| n > 0)?;
    let mut evidence = format!(
        "{} and {peer} have equal choices and failures on {equal} of {}.",
        study.subject(),
        plural(compared, "problem")
    );
    if !close.is_empty() {
        evidence += &format!(
            " On {} the counts depend on the strength of the packing propagator, and both are within the margin.",
            list(close)
        );
    }
    if !different.is_empty() {
        evidence += &format!(" They differ on {}.", list(&different));
    }
    Some((Verdict::when(different.is_empty()), evidence))
}
