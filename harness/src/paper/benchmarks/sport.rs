//! A round robin of `n` teams in which each plays once a week, and at most twice in a period.
//!
//! A dummy last week makes that exactly twice.

use anyhow::ensure;
use microcp::model::{Model, Tuples, Var, all_different, cardinality, table};
use microcp::search::{Goal, for_all, label, sequence};

use super::{Statement, Verdict, are_distinct, check_shape, pairs};

pub fn state(n: usize) -> Statement {
    let size = n as i64;
    let rows = pairs(n).map(|(i, j)| [i + 1, j + 1, i * n + j].map(|value| value as i64));
    let matches = Tuples::new(3, rows).expect("each row has three values");

    let mut model = Model::new();
    // By period, then week, then side.
    let teams = model.int_vars(n * n, 1..=size);
    let games = model.int_vars(n / 2 * (n - 1), 0..=size * size);
    model.name_all(&teams, "team");
    model.name_all(&games, "game");
    for (period, games) in teams.chunks(2 * n).zip(games.chunks(n - 1)) {
        for (sides, &game) in period.chunks(2).zip(games) {
            model.add(table([sides[0], sides[1], game], &matches));
        }
        model.add(cardinality(period, (1..=size).map(|team| (team, 2))));
        model.add(period[2 * n - 2].lt(period[2 * n - 1]));
    }
    model.add(all_different(&games));
    for week in 0..n {
        model.add(all_different(teams.chunks(2 * n).flat_map(|period| &period[2 * week..][..2])));
    }
    let decisions = teams.clone();
    let search = move || sequence([first_fail(&games), first_fail(&teams)]);
    Statement::new(model, decisions, search).first_only()
}

fn first_fail(vars: &[Var]) -> Goal {
    for_all(vars.to_vec())
        .filter(|solver, &x| !solver.is_fixed(x))
        .order_by(|solver, &x| solver.size(x))
        .run(|_, x| label([x]))
}

pub fn check(n: usize, teams: &[i64]) -> Verdict {
    check_shape(teams, n * n, 1..=n as i64)?;
    let periods = || teams.chunks(2 * n);
    ensure!(
        teams.chunks(2).all(|sides| sides[0] < sides[1]),
        "a game does not list its lower team first"
    );
    ensure!(
        are_distinct(periods().flat_map(|period| period.chunks(2).take(n - 1))),
        "two teams meet twice"
    );
    let plays_once =
        |week: usize| are_distinct(periods().flat_map(|period| &period[2 * week..][..2]));
    ensure!((0..n).all(plays_once), "a team plays twice in a week");
    let appears_twice = |period: &[i64]| {
        period.iter().all(|team| period.iter().filter(|&other| other == team).count() == 2)
    };
    ensure!(periods().all(appears_twice), "a team is not twice in a period");
    Ok(None)
}
