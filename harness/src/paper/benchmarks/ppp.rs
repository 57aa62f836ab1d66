//! The progressive party: each guest crew visits a new host each period, and meets no crew twice.

use anyhow::ensure;
use microcp::model::{Model, all_different, packing, sum};
use microcp::search::{for_all, try_all};

use super::{Statement, Verdict, are_distinct, check_shape, pairs};
use crate::paper::instances::party::Party;

pub fn state(Party { room, crew }: &Party, periods: usize) -> Statement {
    let mut model = Model::new();
    let boat: Vec<_> =
        crew.iter().map(|_| model.int_vars(periods, 0..=room.len() as i64 - 1)).collect();
    let by_period: Vec<Vec<_>> =
        (0..periods).map(|p| boat.iter().map(|visits| visits[p]).collect()).collect();
    for (guest, visits) in boat.iter().enumerate() {
        model.name_all(visits, format_args!("boat[{guest}]"));
        model.add(all_different(visits));
    }
    for (g, h) in pairs(crew.len()) {
        model.add(sum((0..periods).map(|p| boat[g][p].eq(boat[h][p]))).le(1));
    }
    for boats in &by_period {
        let loads: Vec<_> = room.iter().map(|&room| model.int_var(0..=room)).collect();
        model.add(packing(boats, crew, loads));
        for (host, &room) in (0..).zip(room) {
            model
                .add(sum(boats.iter().zip(crew).map(|(boat, crew)| boat.eq(host) * crew)).le(room));
        }
    }
    let search = move || {
        for_all(by_period.concat()).filter(|solver, &x| !solver.is_fixed(x)).run(|_, &x| try_all(x))
    };
    Statement::new(model, boat.concat(), search).first_only()
}

pub fn check(Party { room, crew }: &Party, periods: usize, values: &[i64]) -> Verdict {
    check_shape(values, crew.len() * periods, 0..=room.len() as i64 - 1)?;
    let boat: Vec<_> = values.chunks(periods).collect();
    ensure!(boat.iter().all(|&visits| are_distinct(visits)), "a guest visits a host twice");
    let meetings =
        |(g, h): (usize, usize)| (0..periods).filter(|&p| boat[g][p] == boat[h][p]).count();
    ensure!(pairs(crew.len()).all(|pair| meetings(pair) <= 1), "two guests meet twice");
    for p in 0..periods {
        let mut left = room.clone();
        boat.iter().zip(crew).for_each(|(visits, crew)| left[visits[p] as usize] -= crew);
        ensure!(left.iter().all(|&left| left >= 0), "a host is overfull in period {}", p + 1);
    }
    Ok(None)
}
