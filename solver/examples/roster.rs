//! A week's roster: cover each shift, keep to the rules on rest, and grant the most requests for a day off.

use microcp::model::{Automaton, Model, ModelError, cardinality, count, regular, sum};
use microcp::search::{Options, Solver, Status, label};

const OFF: i64 = 0;
const DAY: i64 = 1;
const NIGHT: i64 = 2;

const NURSES: usize = 5;
const DAYS: usize = 7;
/// A nurse, and a day that they would like off.
const REQUESTS: [(usize, usize); 7] = [(0, 0), (1, 0), (2, 0), (2, 1), (3, 3), (4, 5), (4, 6)];

fn main() -> Result<(), ModelError> {
    let mut model = Model::new();
    let shift = model.int_matrix(NURSES, DAYS, OFF..=NIGHT);

    for day in 0..DAYS {
        model.add(cardinality(shift.iter().map(|week| week[day]), [(DAY, 2), (NIGHT, 1)]));
    }
    // At most three shifts in a row. The state is how many have just been worked.
    let rests = (0..=3).map(|worked| (worked, OFF, 0));
    let works = (0..3).flat_map(|worked| [DAY, NIGHT].map(|kind| (worked, kind, worked + 1)));
    let stints = Automaton::new(0, rests.chain(works), 0..=3);
    for week in &shift {
        model.add(regular(week, &stints));
        model.add(count(week, OFF).within([2..=3]) & count(week, NIGHT).le(2));
        for day in 1..DAYS {
            model.add(week[day - 1].eq(NIGHT).implies(week[day].ne(DAY)));
        }
    }
    let granted = model.maximize(sum(REQUESTS.map(|(nurse, day)| shift[nurse][day].eq(OFF))));

    let by_day = (0..DAYS).flat_map(|day| shift.iter().map(move |week| week[day]));
    let summary = Solver::new(model)?.solve(&label(by_day), &Options::new(), |_| {});
    let best = summary.solution.expect("five nurses are enough");
    for week in &shift {
        println!("{}", String::from_iter(week.iter().map(|&x| ['.', 'D', 'N'][best[x] as usize])));
    }
    // Three ask for the first day off, and only two can have it.
    assert_eq!((summary.status, best[granted]), (Status::Optimal, 6));
    Ok(())
}
