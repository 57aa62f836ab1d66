//! The global constraints that `mznlib/` declares.

use std::collections::hash_map::Entry;

use microcp::fd::IntVar;
use microcp::kernel::{Engine, Fail, Outcome};
use microcp::propagators::{self as post, Automaton, Relation, Tuples};
use rustc_hash::FxHashMap;

use super::builtins::linear;
use super::call::Call;
use super::item::{Item, Test};
use crate::error::Result;
use crate::program::{Span, Strength, Value};

/// Indexed tables by their array and arity, since many constraints usually share one.
pub type Tables = FxHashMap<(Option<Span>, usize), Tuples>;

type OrFail<T> = std::result::Result<T, Fail>;

pub fn item(call: &Call, tables: &mut Tables) -> Result<Option<Item>> {
    let item = match call.name() {
        "fzn_all_different_int" | "all_different_int" => all_different(call),
        "fzn_global_cardinality" => cardinality(call),
        "fzn_global_cardinality_low_up" => cardinality_within(call),
        "fzn_knapsack" => knapsack(call),
        "fzn_cumulative" => cumulative(call),
        "fzn_disjunctive" => disjunctive(call, false),
        "fzn_disjunctive_strict" => disjunctive(call, true),
        "microcp_table" => table(call, tables),
        "microcp_packing" => packing(call),
        "microcp_circuit" => circuit(call),
        "microcp_inverse" => inverse(call),
        "microcp_regular" => regular(call),
        _ => return Ok(None),
    };
    item.map(Some)
}

/// Turns an index into an array of `len` that starts at `first` into one that counts from 0.
pub fn index(cp: &mut Engine, x: IntVar, first: i64, len: usize) -> OrFail<IntVar> {
    x.set_bounds(cp, first, first + len as i64 - 1)?;
    Ok(x.offset(cp, -first))
}

fn indices(cp: &mut Engine, x: &[IntVar], first: i64, len: usize) -> OrFail<Vec<IntVar>> {
    x.iter().map(|&x| index(cp, x, first, len)).collect()
}

fn paired<T>(numbers: &[i64], others: impl IntoIterator<Item = T>) -> Vec<(i64, T)> {
    numbers.iter().copied().zip(others).collect()
}

fn all_different(call: &Call) -> Result<Item> {
    call.takes(1)?;
    Ok(match call.strength {
        Strength::Value => Item::propagator(call.ints(0)?, post::all_different_values),
        _ => Item::propagator(call.ints(0)?, post::all_different),
    })
}

fn cardinality(call: &Call) -> Result<Item> {
    call.takes(3)?;
    let (vars, cover, counts) = (call.ints(0)?, call.constants(1)?, call.ints(2)?);
    call.same_length(&[cover.len(), counts.len()])?;
    Ok(Item::propagator([counts, vars].concat(), move |cp, x| {
        let (counts, vars) = x.split_at(cover.len());
        post::cardinality(cp, vars, &paired(&cover, counts.iter().copied()))?;
        // The standard library has this too. It matters only if the cover repeats a value.
        let total = Vec::from_iter(counts.iter().map(|&count| (1, count)));
        post::linear(cp, &total, Relation::LessEqual, vars.len() as i64)
    }))
}

fn cardinality_within(call: &Call) -> Result<Item> {
    call.takes(4)?;
    let (cover, least, most) = (call.constants(1)?, call.constants(2)?, call.constants(3)?);
    call.same_length(&[cover.len(), least.len(), most.len()])?;
    Ok(Item::propagator(call.ints(0)?, move |cp, vars| {
        let counts = least.iter().zip(&most).map(|(&min, &max)| IntVar::new(cp, min..=max));
        let counts = counts.collect::<OrFail<Vec<_>>>()?;
        post::cardinality(cp, vars, &paired(&cover, counts))
    }))
}

fn knapsack(call: &Call) -> Result<Item> {
    call.takes(5)?;
    let (weights, profits, taken) = (call.constants(0)?, call.constants(1)?, call.ints(2)?);
    call.same_length(&[weights.len(), profits.len(), taken.len()])?;
    for row in [&weights, &profits] {
        linear(call, paired(row, taken.iter().copied()), Test::Equal, 0)?;
    }
    let operands = [vec![call.int(3)?, call.int(4)?], taken].concat();
    Ok(Item::propagator(operands, move |cp, x| {
        x.iter().try_for_each(|x| x.set_min(cp, 0))?;
        let (weight, profit, taken) = (x[0], x[1], &x[2..]);
        weighted_sum(cp, &profits, taken, profit)?;
        if taken.iter().any(|x| x.max(cp) > 1) {
            return weighted_sum(cp, &weights, taken, weight);
        }
        post::knapsack(cp, &paired(&weights, taken.iter().map(|x| x.at_least(1))), weight)
    }))
}

fn weighted_sum(cp: &mut Engine, weights: &[i64], x: &[IntVar], total: IntVar) -> Outcome {
    let mut terms = paired(weights, x.iter().copied());
    terms.push((-1, total));
    post::linear(cp, &terms, Relation::Equal, 0)
}

fn cumulative(call: &Call) -> Result<Item> {
    call.takes(4)?;
    let arrays = [call.ints(0)?, call.ints(1)?, call.ints(2)?, vec![call.int(3)?]];
    let n = arrays[0].len();
    call.same_length(&[n, arrays[1].len(), arrays[2].len()])?;
    Ok(Item::propagator(arrays.concat(), move |cp, x| {
        post::cumulative(cp, &x[..n], &x[n..2 * n], &x[2 * n..3 * n], x[3 * n])
    }))
}

/// Unless it is `strict`, a task of no duration may lie inside another.
fn disjunctive(call: &Call, strict: bool) -> Result<Item> {
    call.takes(2)?;
    let (starts, durations) = (call.ints(0)?, call.ints(1)?);
    call.same_length(&[starts.len(), durations.len()])?;
    Ok(Item::propagator([starts, durations].concat(), move |cp, x| {
        let ((starts, durations), one) = (x.split_at(x.len() / 2), IntVar::constant(1));
        if strict || durations.iter().all(|duration| duration.min(cp) > 0) {
            return post::disjunctive(cp, starts, durations);
        }
        post::cumulative(cp, starts, durations, &vec![one; starts.len()], one)
    }))
}

fn table(call: &Call, tables: &mut Tables) -> Result<Item> {
    call.takes(2)?;
    let vars = call.ints(0)?;
    let rows = if let Value::Array(span) = call.args[1] { Some(span) } else { None };
    let tuples = match tables.entry((rows, vars.len())) {
        Entry::Occupied(known) => known.get().clone(),
        Entry::Vacant(new) => {
            let tuples = Tuples::new(vars.len(), call.constants(1)?.chunks(vars.len().max(1)));
            new.insert(tuples.map_err(|_| call.error("has an incomplete row"))?).clone()
        }
    };
    Ok(Item::propagator(vars, move |cp, x| post::table(cp, x, &tuples)))
}

fn packing(call: &Call) -> Result<Item> {
    call.takes(4)?;
    let (loads, first, bins, weights) =
        (call.ints(0)?, call.constant(1)?, call.ints(2)?, call.constants(3)?);
    call.same_length(&[bins.len(), weights.len()])?;
    Ok(Item::propagator([bins, loads].concat(), move |cp, x| {
        let (bins, loads) = x.split_at(weights.len());
        let bins = indices(cp, bins, first, loads.len())?;
        post::packing(cp, &paired(&weights, bins), loads)
    }))
}

fn circuit(call: &Call) -> Result<Item> {
    call.takes(2)?;
    let first = call.constant(1)?;
    Ok(Item::propagator(call.ints(0)?, move |cp, x| {
        let next = indices(cp, x, first, x.len())?;
        post::all_different(cp, &next)?;
        post::circuit(cp, &next)
    }))
}

fn inverse(call: &Call) -> Result<Item> {
    call.takes(4)?;
    let (f, f_first, g, g_first) =
        (call.ints(0)?, call.constant(1)?, call.ints(2)?, call.constant(3)?);
    let (len, on_domains) = (f.len(), call.strength == Strength::Domain);
    Ok(Item::propagator([f, g].concat(), move |cp, x| {
        if x.len() != 2 * len {
            return Err(Fail);
        }
        let (f, g) = (indices(cp, &x[..len], g_first, len)?, indices(cp, &x[len..], f_first, len)?);
        post::inverse(cp, &f, &g)?;
        if on_domains { post::all_different(cp, &f) } else { Ok(()) }
    }))
}

fn regular(call: &Call) -> Result<Item> {
    call.takes(5)?;
    let (vars, next, start, accepting) =
        (call.ints(0)?, call.constants(2)?, call.constant(3)?, call.set(4)?);
    let &[(first, last)] = call.set(1)? else {
        return Err(call.error("needs a range of symbols"));
    };
    let symbols =
        usize::try_from(last.abs_diff(first)).map_or(usize::MAX, |gap| gap.saturating_add(1));
    let states = (next.len() / symbols) as i64;
    if next.len() % symbols != 0 {
        return Err(call.error("has an incomplete row"));
    } else if !(1..=states).contains(&start) || next.iter().any(|to| !(0..=states).contains(to)) {
        return Err(call.error(format!("names a state outside 1..{states}")));
    }
    let moves = next.iter().enumerate().filter(|(_, to)| **to != 0);
    let moves =
        moves.map(|(cell, &to)| (cell / symbols + 1, first + (cell % symbols) as i64, to as usize));
    let accepting = accepting.iter().flat_map(|range| range.0.max(1)..=range.1.min(states));
    let automaton = Automaton::new(start as usize, moves, accepting.map(|state| state as usize));
    Ok(Item::propagator(vars, move |cp, x| post::regular(cp, x, &automaton)))
}
