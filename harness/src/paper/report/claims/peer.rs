//! The claims that set the microkernel against a monolithic solver.

use microcp_bench::report::cells::{Cell, Metric, PEAK_MIB, WALL_MS};
use microcp_bench::report::format::{factor, list, plural, ratio};
use microcp_bench::report::stats::Ratio;
use microcp_bench::report::{Pair, Study};
use microcp_bench::results::{Counting, Row, Verdict as Tree};

use super::{Claim, Judgement, Verdict, conclude};
use crate::paper::report::benchmarks::{self, START_UP_MS};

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
        let (verdict, evidence) = compare(study, PEAK_MIB, "memory", |mean| mean.exceeds(1.0))?;
        conclude(verdict, evidence + " That includes each solver's code and libraries.")
    },
};

pub const TREES: Claim = Claim {
    statement: "Both solvers explore the same search trees.",
    rule: "choices and failures are equal on every problem, except that on ppp and slab each solver may take fewer than the authors' or up to 5% more",
    needs: "a peer that counts choices and failures as the paper does",
    judge: trees,
};

fn of_the_paper(mut pairs: Vec<Pair>) -> Vec<Pair> {
    pairs.retain(|pair| benchmarks::is_stated(pair.ours));
    pairs
}

/// Judges the geometric mean of the peer's `metric` over ours: both on the models that the peer
/// runs, and on the paper's own where those differ.
fn compare(
    study: &Study,
    metric: Metric,
    noun: &str,
    holds: fn(&Ratio) -> Option<bool>,
) -> Judgement {
    let (subject, peer) = (study.subject(), benchmarks::monolith(study)?);
    let [alike, own] = [study.headline(peer), study.headline_by_default(peer)].map(of_the_paper);
    let (mean, own_mean) =
        (Pair::mean_advantage(&alike, metric)?, Pair::mean_advantage(&own, metric)?);
    let verdict = Verdict::of(holds(&mean)).min(Verdict::of(holds(&own_mean)));
    if !mean.is_telling() || !own_mean.is_telling() {
        return Some((
            verdict,
            format!("Runs that did not finish leave the ratio of {noun} open."),
        ));
    }

    let name = |pair: &Pair| match pair.is_alike() {
        true => pair.ours.name(),
        false => format!("{} ({})", pair.ours.name(), pair.ours.variant),
    };
    let ratios =
        alike.iter().chain(&own).filter_map(|pair| Some((pair.advantage(metric)?, name(pair))));
    let mut ratios = Vec::from_iter(ratios.filter(|(ratio, _)| ratio.is_telling()));
    ratios.sort_by(|a, b| a.0.median.total_cmp(&b.0.median));
    let on = |(ratio, name): &(Ratio, String)| format!("{} on {name}", factor(ratio));
    let scope = match &alike[..] {
        [only] => format!("on {}", name(only)),
        all => format!("in the geometric mean of {} benchmarks", all.len()),
    };
    let mut evidence = format!("{peer} takes {} the {noun} of {subject} {scope}", ratio(&mean));
    if own_mean != mean {
        let unlike = own.iter().filter(|pair| !pair.is_alike()).map(|pair| &pair.ours.benchmark);
        evidence += &format!(
            " with the same models, and {} when {subject} runs the paper's own model of {}",
            ratio(&own_mean),
            list(unlike)
        );
    }
    if let ([least, .., most], [_, _, ..]) = (&ratios[..], &alike[..]) {
        evidence += &format!(". It ranges from {} to {}", on(least), on(most));
    }
    Some((verdict, evidence + "."))
}

fn time(study: &Study) -> Judgement {
    let (verdict, mut evidence) =
        compare(study, WALL_MS, "time", |mean| mean.exceeds_in_time(0.8))?;
    let (subject, peer) = (study.subject(), benchmarks::monolith(study)?);
    let is_brief = |pair: &&Pair| pair.theirs.median(WALL_MS).is_some_and(|ms| ms < START_UP_MS);
    let brief = of_the_paper(study.headline(peer)).iter().filter(is_brief).count();
    if brief > 0 {
        let brief = plural(brief, "benchmark");
        evidence += &format!(
            " On {brief} the peer ran for under {START_UP_MS} ms, which is mostly start-up."
        );
    }
    let mut lost = of_the_paper(study.pairs(peer));
    let is_slower = |pair: &&Pair| {
        pair.advantage(WALL_MS).is_some_and(|time| time.exceeds_in_time(1.0) == Some(false))
    };
    let slower = list(lost.iter().filter(is_slower).map(|pair| pair.ours.name()));
    if !slower.is_empty() {
        evidence += &format!(" Of all the sizes, {subject} is the slower on {slower}.");
    }
    lost.retain(|pair| pair.ours.trouble().is_some() && pair.theirs.trouble().is_none());
    if !lost.is_empty() {
        let lost = list(lost.iter().map(|pair| pair.ours.name()));
        evidence += &format!(" But {subject} failed on {lost}, which {peer} finished.");
    }
    conclude(verdict.min(Verdict::when(lost.is_empty())), evidence)
}

fn trees(study: &Study) -> Judgement {
    let as_the_authors = |row: &Row| matches!(row.verdict(), Tree::Same | Tree::Close);
    let is_astray = |cell: &&Cell| {
        let mut verdicts = cell.rows.iter().map(|row| row.verdict());
        verdicts.any(|verdict| matches!(verdict, Tree::DifferentTree(_)))
    };
    let astray = study.of(study.subject()).filter(is_astray);
    let astray: Vec<String> = astray.map(Cell::name).collect();
    if !astray.is_empty() {
        let evidence = format!("Our tree differs from the authors' on {}.", list(astray));
        return Some((Verdict::DoesNotHold, evidence));
    }

    let peer = benchmarks::monolith(study)?;
    let (mut equal, mut close, mut different) = (0, Vec::new(), Vec::new());
    let mut recounted = 0;
    for pair in of_the_paper(study.fair_pairs(peer)) {
        let (Some(ours), Some(theirs)) = (pair.ours.tree(), pair.theirs.tree()) else {
            continue;
        };
        recounted += usize::from(pair.theirs.timed().any(|row| row.counting != Counting::Paper));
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
    if recounted > 0 {
        evidence += &format!(
            " On {recounted} of them the peer's tree comes from a run of its own, which branches and counts as the paper does; its timed runs use its own search engine."
        );
    }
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
