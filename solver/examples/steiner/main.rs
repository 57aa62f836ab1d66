//! A second domain: a Steiner triple system, with set variables in the same engine as integers.
//!
//! Among `n` points, find `n(n - 1)/6` triples of which no two share more than one point.
//! Usage: `cargo run --example steiner [n]`.

mod sets;

use std::cell::RefCell;
use std::rc::Rc;

use microcp::fd::IntVar;
use microcp::kernel::{Engine, Fail};
use microcp::model::{Model, ModelError};
use microcp::search::{Goal, Options, Solver, dynamic, either, post, sequence, succeed};

use self::sets::{SetVar, cardinality, disjoint, intersection, member, subset};

/// Makes a triple for each of `leaders`, which is its least point.
fn triples(cp: &mut Engine, points: i64, leaders: &[IntVar]) -> Result<Vec<SetVar>, Fail> {
    let (mut triples, mut earlier) = (Vec::new(), SetVar::new(cp, 0));
    for &leader in leaders {
        let (triple, before) = (SetVar::new(cp, points), SetVar::new(cp, points));
        cardinality(cp, triple, IntVar::constant(3))?;
        member(cp, leader, triple)?;
        // `before` holds the points below the leader.
        cardinality(cp, before, leader)?;
        before.for_each_required(cp, move |cp, e| before.set(cp, (e - 1).max(0), true))?;
        before.for_each_excluded(cp, move |cp, e| before.set(cp, e + 1, false))?;
        disjoint(cp, before, triple)?;
        subset(cp, std::mem::replace(&mut earlier, before), before)?;
        for &other in &triples {
            let (shared, size) = (SetVar::new(cp, points), IntVar::new(cp, 0..=1)?);
            intersection(cp, triple, other, shared)?;
            cardinality(cp, shared, size)?;
        }
        triples.push(triple);
    }
    Ok(triples)
}

/// Decides each open element of a set: first in, then out.
fn label_set(set: SetVar) -> Goal {
    dynamic(move |solver| match set.open(solver.engine()).next() {
        None => succeed(),
        Some(element) => {
            let decide = |is_in| post(move |solver| set.set(solver.engine_mut(), element, is_in));
            sequence([either(decide(true), decide(false)), label_set(set)])
        }
    })
}

fn solve(points: i64) -> Result<Option<Vec<Vec<i64>>>, ModelError> {
    // The integers are an ordinary model. Sorting the triples by their least points breaks some symmetry.
    let mut model = Model::new();
    let leaders = model.int_vars((points * (points - 1) / 6) as usize, 0..=points - 1);
    leaders.windows(2).for_each(|pair| model.add(pair[0].le(pair[1])));

    let mut solver = Solver::new(model)?;
    let leaders: Vec<_> = leaders.iter().map(|&leader| solver.var(leader)).collect();
    let Ok(triples) = triples(solver.engine_mut(), points, &leaders) else {
        return Ok(None);
    };

    // A `Solution` holds integers only, so the goal's last step reads the sets.
    let found = Rc::new(RefCell::new(None));
    let read = dynamic({
        let (found, triples) = (found.clone(), triples.clone());
        move |solver| {
            let sets = triples.iter().map(|triple| triple.required(solver.engine()).collect());
            found.replace(Some(sets.collect()));
            succeed()
        }
    });
    let goal = sequence(triples.into_iter().map(label_set).chain([read]));
    let summary = solver.solve(&goal, &Options::first_solution(), |_| {});
    println!("{} choices, {} failures", summary.statistics.choices, summary.statistics.failures);
    Ok(found.take())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Under `cargo test` the arguments are the test runner's.
    let argument = std::env::args().nth(1).filter(|_| !cfg!(test));
    let points = argument.map_or(9, |n| n.parse().unwrap_or(0));
    if !(3..=64).contains(&points) || ![1, 3].contains(&(points % 6)) {
        return Err("the number of points must be from 3 to 64, and 1 or 3 modulo 6".into());
    }
    let system = solve(points)?.ok_or("no system")?;
    println!("{system:?}");
    for (a, b) in (0..points).flat_map(|b| (0..b).map(move |a| (a, b))) {
        let covering = system.iter().filter(|triple| triple.contains(&a) && triple.contains(&b));
        assert_eq!(covering.count(), 1, "every pair is in exactly one triple");
    }
    Ok(())
}
