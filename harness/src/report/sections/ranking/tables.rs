//! The ranking's tables.

use crate::report::cells::group;
use crate::report::columns::objective_of;
use crate::report::document::{Table, Value};
use crate::report::measures::{Kind, Measure, Scores};
use crate::report::ranking::{Attempt, Contender, Entry, Ranking, Split};
use crate::results::Status;
use crate::text::join;

/// A row for each contender and the virtual best, and a column for each measure.
pub fn totals(
    ranking: &Ranking,
    id: &str,
    title: &str,
    measures: &[Measure],
    intervals: bool,
) -> Table {
    let scores = Vec::from_iter(measures.iter().map(|measure| Scores::new(measure, ranking)));
    let has_values = |scores: &Scores| scores.totals().iter().any(Option::is_some);
    if !scores.iter().any(|own| has_values(own) || matches!(own.measure.kind, Kind::Formula(_))) {
        return Table::new(id, title);
    }
    let bests = Vec::from_iter(scores.iter().map(Scores::virtual_best));
    let has_best = ranking.query.has_virtual_best()
        && ranking.contenders.len() > 1
        && bests.iter().flatten().any(Option::is_some);
    let names = ranking.contenders.iter().map(|contender| &*contender.name);
    let brackets = if intervals { "Brackets hold 95% intervals over the problems." } else { "" };
    let mut table = Table::new(id, title)
        .caption(join(scores.iter().map(Scores::explanation).chain([brackets.into()]), " "))
        .column("solver", names.chain(has_best.then_some(ranking.query.label("virtual best"))));
    for (scores, best) in scores.iter().zip(&bests) {
        let mut values = scores.column(&scores.rows, intervals);
        values.extend(has_best.then(|| scores.value(best, intervals)));
        table = table.column(&scores.measure.heading, values);
    }
    table
}

fn ending(attempt: &Attempt) -> &'static str {
    match attempt.row.status {
        _ if attempt.row.is_wrong() => "wrong",
        Status::Optimal => "optimal",
        Status::Solved => "solved",
        Status::Unsatisfiable => "unsatisfiable",
        Status::Timeout if attempt.has_answer => "timeout with a solution",
        Status::Timeout => "timeout with none",
        Status::OutOfMemory => "out of memory",
        _ => "crash",
    }
}

pub fn statuses(ranking: &Ranking) -> Table {
    const ENDINGS: [&str; 8] = [
        "optimal",
        "solved",
        "unsatisfiable",
        "timeout with a solution",
        "timeout with none",
        "out of memory",
        "crash",
        "wrong",
    ];
    let runs = |contender: &Contender, is_counted: &dyn Fn(&Attempt) -> bool| {
        contender.entries.iter().flat_map(|e| &e.attempts).filter(|a| is_counted(a)).count()
    };
    let table = Table::new("status", "How the runs ended")
        .caption("The timed runs on the ranked problems.")
        .column("solver", ranking.contenders.iter().map(|contender| &*contender.name))
        .column("runs", ranking.contenders.iter().map(|contender| runs(contender, &|_| true)));
    ENDINGS.into_iter().fold(table, |table, name| {
        let counts = ranking.contenders.iter().map(|c| runs(c, &|attempt| ending(attempt) == name));
        let counts: Vec<usize> = counts.collect();
        if counts.iter().all(|&count| count == 0) { table } else { table.column(name, counts) }
    })
}

pub fn head_to_head(leaders: &[Contender], split: Split) -> Table {
    let (id, points) = match split {
        Split::Seconds => ("head-to-head", "points"),
        Split::Fine => ("head-to-head-fine", "fine points"),
    };
    let table = Table::new(id, format!("Head to head, by {points}"))
        .caption(format!(
            "The share that a row's solver takes of the {points} between it and a column's."
        ))
        .column("solver", leaders.iter().map(|leader| &*leader.name))
        .group("against");
    leaders.iter().fold(table, |table, rival| {
        let share = |own: &Contender| {
            (own.name != rival.name).then(|| own.share_against(rival, split)).flatten()
        };
        table.column(&rival.name, leaders.iter().map(|own| share(own).map(Value::Percent)))
    })
}

pub fn problems(ranking: &Ranking) -> Table {
    let Ranking { query, problems, contenders, .. } = ranking;
    let rows = || {
        problems
            .iter()
            .enumerate()
            .flat_map(|(i, p)| contenders.iter().map(move |c| (p, c, &c.entries[i])))
    };
    let entries = || rows().map(|(_, _, entry)| entry);
    let is_repeated = entries().any(|entry| entry.attempts.len() > 1);
    let closed = |entry: &Entry| is_repeated.then_some(Value::Percent(entry.closed));
    let objective = |attempt: &Attempt| attempt.objective().and(objective_of(attempt.row));
    let seconds = |entry: &Entry| Some(query.clock.metric()(entry.typical().row)? / 1e3);
    let table = Table::new("problems", "Every problem")
        .caption(format!("The status, objective and {} are those of the median run. The rest are means over the runs.", query.clock.name()))
        .column("problem", rows().map(|(problem, _, entry)| Value::linked(&*problem.name, entry.typical().row)))
        .column("best known", rows().map(|(problem, ..)| objective_of(problem.best?)))
        .column("solver", rows().map(|(_, contender, _)| &*contender.name))
        .column("status", entries().map(|entry| ending(entry.typical())))
        .column("objective", entries().map(|entry| objective(entry.typical())))
        .column("time (s)", entries().map(seconds))
        .column("closed", entries().map(closed))
        .column("points", entries().map(|entry| (contenders.len() > 1).then_some(entry.points)));
    let is_new = |measure: &&Measure| match measure.kind {
        Kind::Points(_) | Kind::Closed | Kind::Alone | Kind::Unanswered | Kind::Integral => false,
        _ => !["time (s)", "objective"].contains(&&*measure.name),
    };
    let integral = Measure::all(&["integral"]);
    let measures = integral.iter().chain(query.columns.iter().filter(is_new));
    let measures = group(measures, |measure| &measure.name).into_iter().map(|same| same[0]);
    let table = measures.fold(table, |table, measure| {
        let value = |value: f64| {
            if value.fract() == 0.0 && matches!(measure.kind, Kind::Formula(_)) {
                Value::Tally(value, None)
            } else {
                value.into()
            }
        };
        table.column(
            &measure.name,
            rows().map(|(problem, _, entry)| {
                measure.value(entry, problem, &query.attributes).map(value)
            }),
        )
    });
    table.column("run", entries().map(|entry| Some(entry.typical().row.run).filter(|&run| run > 0)))
}
