//! The ranking in words.

use crate::report::Study;
use crate::report::cells::group;
use crate::report::checks::Checks;
use crate::report::document::Section;
use crate::report::format::{amount, count, list, number, percent, plural};
use crate::report::ranking::{Contender, Entry, Ranking, Split};

/// Less is better.
type Measure = fn(&Entry) -> f64;

pub fn state(section: &mut Section, study: &Study, ranking: &Ranking) {
    let problems = plural(ranking.problems.len(), "problem");
    match &ranking.contenders[..] {
        [first, second, ..] => contest(section, ranking, first, second),
        all => {
            let closed = amount(all[0].total(|entry| entry.closed));
            section.outcome(format!("{} closes {closed} of {problems}.", all[0].name));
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

fn contest(section: &mut Section, ranking: &Ranking, first: &Contender, second: &Contender) {
    let (winner, runner_up) = (&first.name, &second.name);
    let [most, next] = [first, second].map(|c| number(c.total(|entry| entry.points)));
    let lead = ranking.lead(first, second);
    let rivals = ranking.contenders[1..].iter();
    let close: Vec<_> = rivals.filter(|rival| ranking.lead(first, rival).low <= 0.0).collect();
    section.outcome(match &close[..] {
        _ if first.total(|entry| entry.points) == 0.0 => {
            return section.outcome("No solver has an answer to any problem.");
        }
        _ if lead.value < 1e-9 => format!("{winner} and {runner_up} tie, with {most} points each."),
        _ if ranking.problems.iter().any(|problem| problem.is_uneven) => format!(
            "{winner} leads, with {most} points to {next} for {runner_up}, but not on equal terms."
        ),
        [] => format!("{winner} wins, with {most} points to {next} for {runner_up}."),
        _ => {
            format!("{winner} leads, with {most} points to {next} for {runner_up}, but not surely.")
        }
    });

    let sureness = match &close[..] {
        [] => "which is more than luck in the choice of problems would explain".to_owned(),
        close => format!(
            "and on other problems of this kind {} could come first",
            list(close.iter().map(|rival| &rival.name))
        ),
    };
    let duels = first.duels(second, Split::Seconds);
    let [better, worse] = [1.0, -1.0].map(|sign| {
        duels.iter().filter(|(ours, theirs)| sign * (ours - theirs) > 1e-9).count() as u64
    });
    let mut text = format!(
        "Over {}, the lead is {} points with a 95% interval of [{}, {}], {sureness}. \
         Between these two, {winner} takes {} of the points: it does better on {} and worse on {}. \
         It closes {}, and {runner_up} {}.",
        plural(ranking.problems.len(), "problem"),
        number(lead.value),
        number(lead.low),
        number(lead.high),
        percent(first.share_against(second, Split::Seconds).unwrap_or(0.5)),
        count(better),
        count(worse),
        amount(first.total(|entry| entry.closed)),
        amount(second.total(|entry| entry.closed)),
    );
    let measures: [(&str, Measure); 4] = [
        ("has the most fine points", |entry| -entry.fine_points),
        ("closes the most", |entry| -entry.closed),
        ("has the least PAR2", |entry| entry.par2_ms),
        ("has the least primal integral", |entry| entry.primal_integral.unwrap_or(0.0)),
    ];
    let are_traced = ranking.contenders.iter().all(|c| c.has_traces(&ranking.problems));
    for (merit, measure) in measures.into_iter().take(if are_traced { 4 } else { 3 }) {
        let totals = ranking.contenders.iter().map(|c| (c.total(measure), &c.name));
        let best = totals.min_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((_, name)) = best.filter(|best| best.0 < first.total(measure) - 1e-9) {
            text += &format!(" But {name} {merit}.");
        }
    }
    section.text(text);
}

/// What the figures cannot be read without: the limits, the load, and whatever the suites note.
fn conditions(study: &Study, ranking: &Ranking) -> Vec<String> {
    let attempts = ranking.contenders.iter().flat_map(|c| &c.entries).flat_map(|e| &e.attempts);
    let limits = attempts.filter_map(|attempt| attempt.row.time_limit_s);
    let limits = limits.map(|s| (s, s)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    let limit = limits.map(|(least, most)| match least == most {
        true => format!("The time limit was {most} s."),
        false => format!("The time limits were from {least} to {most} s."),
    });
    let jobs = study.metadata().map(|metadata| metadata.jobs).max().filter(|&jobs| jobs > 1);
    let jobs = jobs.map(|jobs| format!("Up to {jobs} runs were made at a time."));
    let notes = group(study.metadata().flat_map(|metadata| &metadata.notes), |&note| note);
    let clusters = (ranking.clusters() < ranking.problems.len()).then(|| {
        let benchmarks = ranking.clusters();
        format!("The problems are sizes or data of {benchmarks} models, and the intervals count each model once.")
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
                crate::text::join(left_out.iter().take(12), "; ")
            ),
        ),
    ];
    sentences.into_iter().filter(|(cases, _)| *cases > 0).map(|(_, sentence)| sentence).collect()
}
