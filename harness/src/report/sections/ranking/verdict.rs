//! The ranking in words.

use std::cmp::Ordering;

use crate::report::Study;
use crate::report::cells::group;
use crate::report::checks::Checks;
use crate::report::document::Section;
use crate::report::format::{amount, count, list, number, percent, plural};
use crate::report::measures::{Kind, Measure, Scores};
use crate::report::ranking::{Attempt, Ranking, Split};
use crate::text::join;

pub fn state(section: &mut Section, study: &Study, ranking: &Ranking, scores: &Scores) {
    match &ranking.contenders[..] {
        [only] => {
            let (closed, problems) = (only.total(|entry| entry.closed), ranking.problems.len());
            section.outcome(format!(
                "{} closes {} of {}.",
                only.name,
                amount(closed),
                plural(problems, "problem")
            ));
        }
        all if all.iter().all(|contender| contender.total(|entry| entry.points) == 0.0) => {
            section.outcome("No solver has an answer to any problem.");
        }
        _ => {
            let is_sure = |place: &usize| {
                scores.lead(&scores.rows[0], &scores.rows[*place]).is_some_and(|lead| lead.1)
            };
            let close = (1..ranking.contenders.len()).filter(|place| !is_sure(place));
            let close = Vec::from_iter(close.map(|place| &*ranking.contenders[place].name));
            section.outcome(outcome(ranking, scores, close.is_empty()));
            section.text(join(
                [lead(ranking, scores, &close), duel(ranking, scores), dissent(ranking, scores)],
                " ",
            ));
        }
    }
    let conditions = [conditions(study, ranking), omissions(ranking)].concat();
    if !conditions.is_empty() {
        section.text(conditions.join(" "));
    }
    let uneven = ranking.problems.iter().filter(|problem| problem.is_uneven).count();
    if uneven > 0 {
        section.alert(format!(
            "On {} the runs had different time limits, which favours those that had longer.",
            plural(uneven, "problem")
        ));
    }
}

fn outcome(ranking: &Ranking, scores: &Scores, is_sure: bool) -> String {
    let [winner, runner_up] = [0, 1].map(|place| &ranking.contenders[place].name);
    let totals = [0, 1].map(|place| scores.total(&scores.rows[place]));
    let (heading, is_points) = (
        ranking.query.label(&scores.measure.heading),
        matches!(scores.measure.kind, Kind::Points(_)),
    );
    let [most, next] =
        totals.map(|total| total.map_or("none".into(), if is_points { number } else { amount }));
    let (most, by) = if is_points {
        (format!("{most} {heading}"), String::new())
    } else {
        (most, format!(" by {heading}"))
    };
    let margin = format!("{by}, with {most} to {next} for {runner_up}");
    match is_sure {
        _ if scores.order(totals[0], totals[1]).is_eq() => {
            format!("{winner} and {runner_up} tie{by}, with {most} each.")
        }
        _ if ranking.problems.iter().any(|problem| problem.is_uneven) => {
            format!("{winner} leads{margin}, but not on equal terms.")
        }
        true => format!("{winner} wins{margin}."),
        false => format!("{winner} leads{margin}, but not surely."),
    }
}

/// The lead over the runner-up, and the rivals that are `close` enough to come first.
fn lead(ranking: &Ranking, scores: &Scores, close: &[&str]) -> String {
    let Some((lead, _)) = scores.lead(&scores.rows[0], &scores.rows[1]) else {
        return "The lead has no interval: that takes a sum or a mean, over two problems or more."
            .into();
    };
    let sureness = match close {
        [] => "which is more than luck in the choice of problems would explain".to_owned(),
        [_, _, _, _, _, ..] => format!(
            "and on other problems of this kind any of {} others could come first",
            close.len()
        ),
        close => format!("and on other problems of this kind {} could come first", list(close)),
    };
    let size = match scores.measure.kind {
        Kind::Points(_) => {
            format!("{} {}", number(lead.value), ranking.query.label(&scores.measure.heading))
        }
        _ if scores.is_geometric() => format!("a factor of {}", number(lead.value)),
        _ => amount(lead.value),
    };
    let problems = plural(scores.rows[0].iter().flatten().count(), "problem");
    let [low, high] = [lead.low, lead.high].map(number);
    format!(
        "Over {problems}, the lead is {size} with a 95% interval of [{low}, {high}], {sureness}."
    )
}

/// How the first two compare with each other.
fn duel(ranking: &Ranking, scores: &Scores) -> String {
    let [first, second] = [0, 1].map(|place| &ranking.contenders[place]);
    let (share, orders) = match scores.measure.kind {
        Kind::Points(split) => {
            let share = percent(first.share_against(second, split).unwrap_or(0.5));
            let points = if split == Split::Fine { "fine points" } else { "points" };
            let orders = first
                .duels(second, split)
                .into_iter()
                .map(|(ours, theirs)| scores.order(Some(ours), Some(theirs)));
            (format!("takes {share} of the {points}: it "), Vec::from_iter(orders))
        }
        _ => (
            String::new(),
            scores.rows[0].iter().zip(&scores.rows[1]).map(|(&a, &b)| scores.order(a, b)).collect(),
        ),
    };
    let [better, worse] = [Ordering::Less, Ordering::Greater]
        .map(|wanted| count(orders.iter().filter(|&&order| order == wanted).count() as u64));
    let [ours, theirs] =
        [first, second].map(|contender| amount(contender.total(|entry| entry.closed)));
    let (winner, runner_up) = (&first.name, &second.name);
    format!(
        "Between these two, {winner} {share}does better on {better} and worse on {worse}. It closes {ours}, and {runner_up} closes {theirs}."
    )
}

/// The usual measures by which another contender is the first.
fn dissent(ranking: &Ranking, ranked: &Scores) -> String {
    let merits = [
        "has the most points",
        "has the most fine points",
        "closes the most",
        "has the least PAR2",
        "has the least primal integral",
    ];
    let measures = Measure::all(&["points", "fine-points", "closed", "par2", "integral"]);
    let others = measures
        .iter()
        .zip(merits)
        .filter(|(measure, _)| measure.heading != ranked.measure.heading);
    let sentences = others.filter_map(|(measure, merit)| {
        let scores = Scores::new(measure, ranking);
        let totals = scores.totals();
        let best = (0..totals.len()).min_by(|&a, &b| scores.order(totals[a], totals[b]))?;
        (best > 0 && totals[0].is_some())
            .then(|| format!("But {} {merit}.", ranking.contenders[best].name))
    });
    join(sentences, " ")
}

/// What the figures cannot be read without: the limits, the load, and whatever the suites note.
fn conditions(study: &Study, ranking: &Ranking) -> Vec<String> {
    let attempts = ranking.contenders.iter().flat_map(|c| &c.entries).flat_map(|e| &e.attempts);
    let is_cpu = attempts.clone().any(|attempt| attempt.row.cpu_time_limit_s.is_some());
    let time = if is_cpu { "CPU time" } else { "time" };
    let limits = attempts.filter_map(
        |Attempt { row, .. }| if is_cpu { row.cpu_time_limit_s } else { row.time_limit_s },
    );
    let limits = limits.map(|s| (s, s)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    let limit = limits.map(|(least, most)| match least == most {
        true => format!("The {time} limit was {most} s."),
        false => format!("The {time} limits were from {least} to {most} s."),
    });
    let jobs = study.metadata().map(|metadata| metadata.jobs).max().filter(|&jobs| jobs > 1);
    let jobs = jobs.map(|jobs| format!("Up to {jobs} runs were made at a time."));
    let notes = group(study.metadata().flat_map(|metadata| &metadata.notes), |&note| note);
    let clusters = (ranking.clusters() < ranking.problems.len()).then(|| {
        let samples = ranking.clusters();
        match &ranking.query.choices.sample {
            Some(name) => format!("The intervals count each of the {samples} values of {name} once."),
            None => format!("The problems are sizes or data of {samples} models, and the intervals count each model once."),
        }
    });
    let notes = notes.iter().map(|same| same[0].clone());
    limit
        .into_iter()
        .chain(jobs)
        .chain(notes)
        .chain(clusters)
        .chain(Checks::of(study).sentences())
        .collect()
}

fn omissions(ranking: &Ranking) -> Vec<String> {
    let Ranking { left_out, unshared, disputed, .. } = ranking;
    let sentences = [
        (
            *unshared,
            format!(
                "The ranking leaves out {} that not every solver ran.",
                plural(*unshared, "problem")
            ),
        ),
        (
            *disputed,
            format!(
                "It leaves out {} whose answers contradict each other.",
                plural(*disputed, "problem")
            ),
        ),
        (
            left_out.len(),
            format!(
                "These ran too few of its problems to be ranked: {}.",
                join(left_out.iter().take(12), "; ")
            ),
        ),
    ];
    sentences.into_iter().filter(|(cases, _)| *cases > 0).map(|(_, sentence)| sentence).collect()
}
