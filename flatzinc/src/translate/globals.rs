//! The global constraints that `mznlib/` declares.

use std::collections::hash_map::Entry;

use microcp::model::{self, Automaton, Constraint, Expr, Global, Tuples};
use rustc_hash::FxHashMap;

use super::builtins::weighted_sum;
use super::call::Call;
use super::target::Target;
use crate::error::Result;
use crate::program::{Span, Strength, Value};

/// Indexed tables by their array and arity, since many constraints usually share one.
pub type Tables = FxHashMap<(Option<Span>, usize), Tuples>;

/// Tells whether it knows the constraint.
pub fn add(call: &Call, target: &mut Target, tables: &mut Tables) -> Result<bool> {
    match call.name() {
        "fzn_all_different_int" | "all_different_int" => all_different(call, target),
        "fzn_global_cardinality" => cardinality(call, target),
        "fzn_global_cardinality_low_up" => cardinality_within(call, target),
        "fzn_knapsack" => knapsack(call, target),
        "fzn_cumulative" => cumulative(call, target),
        "fzn_disjunctive" => disjunctive(call, target, false),
        "fzn_disjunctive_strict" => disjunctive(call, target, true),
        "fzn_lex_less_int" => lex(call, target, false, true),
        "fzn_lex_less_bool" => lex(call, target, true, true),
        "fzn_lex_lesseq_int" => lex(call, target, false, false),
        "fzn_lex_lesseq_bool" => lex(call, target, true, false),
        "fzn_value_precede_chain_int" => value_precede(call, target),
        "microcp_all_different_except" => all_different_except(call, target),
        "microcp_nvalue" => nvalue(call, target),
        "microcp_diffn" => diffn(call, target),
        "microcp_arg_max" => arg_extreme(call, target, 1),
        "microcp_arg_min" => arg_extreme(call, target, -1),
        "microcp_subcircuit" => circuit(call, target, model::subcircuit),
        "microcp_table" => table(call, target, tables),
        "microcp_packing" => packing(call, target),
        "microcp_circuit" => circuit(call, target, model::circuit),
        "microcp_inverse" => inverse(call, target),
        "microcp_regular" => regular(call, target),
        "microcp_knapsack" => subset_sum(call, target),
        "microcp_automaton" => automaton(call, target),
        _ => return Ok(false),
    }
    .map(|()| true)
}

fn all_different(call: &Call, target: &mut Target) -> Result<()> {
    call.takes(1)?;
    let vars = call.ints(0)?;
    // On a few words of values, domain consistency is the cheaper of the two.
    let is_wide = vars.iter().any(|x| x.max - x.min >= 256);
    target.add(match call.strength {
        Strength::Value => model::all_different_values(vars),
        Strength::Bounds if is_wide => model::all_different_bounds(vars),
        _ => model::all_different(vars),
    });
    Ok(())
}

fn all_different_except(call: &Call, target: &mut Target) -> Result<()> {
    call.takes(2)?;
    target.add(model::all_different_except(call.ints(0)?, call.constants(1)?));
    Ok(())
}

fn nvalue(call: &Call, target: &mut Target) -> Result<()> {
    call.takes(2)?;
    target.add(model::nvalue(call.ints(1)?, call.int(0)?));
    Ok(())
}

fn lex(call: &Call, target: &mut Target, boolean: bool, strict: bool) -> Result<()> {
    call.takes(2)?;
    let (left, right) = (call.scalars(0, boolean)?, call.scalars(1, boolean)?);
    target.add(Global::Lex { left, right, strict });
    Ok(())
}

fn value_precede(call: &Call, target: &mut Target) -> Result<()> {
    call.takes(2)?;
    target.add(model::value_precede(call.constants(0)?, call.ints(1)?));
    Ok(())
}

fn arg_extreme(call: &Call, target: &mut Target, sign: i64) -> Result<()> {
    call.takes(3)?;
    let vars = call.ints(0)?;
    let index = target.index(call.int(2)?, call.constant(1)?, vars.len());
    target.add(model::arg_max(vars.into_iter().map(|x| Expr::from(x) * sign), index));
    Ok(())
}

fn diffn(call: &Call, target: &mut Target) -> Result<()> {
    call.takes(5)?;
    let (x, y, width, height) = (call.ints(0)?, call.ints(1)?, call.ints(2)?, call.ints(3)?);
    call.same_length(&[x.len(), y.len(), width.len(), height.len()])?;
    target.add(Global::Diffn { x, y, width, height, strict: call.truth(4)? });
    Ok(())
}

fn cardinality(call: &Call, target: &mut Target) -> Result<()> {
    call.takes(3)?;
    let (vars, cover, counts) = (call.ints(0)?, call.constants(1)?, call.ints(2)?);
    call.same_length(&[cover.len(), counts.len()])?;
    target.add(model::cardinality(vars, cover.into_iter().zip(counts)));
    Ok(())
}

fn cardinality_within(call: &Call, target: &mut Target) -> Result<()> {
    call.takes(4)?;
    let (cover, least, most) = (call.constants(1)?, call.constants(2)?, call.constants(3)?);
    call.same_length(&[cover.len(), least.len(), most.len()])?;
    let counts = least.into_iter().zip(most).map(|(min, max)| target.helper(min, max));
    let constraint = model::cardinality(call.ints(0)?, cover.into_iter().zip(counts));
    target.add(constraint);
    Ok(())
}

fn knapsack(call: &Call, target: &mut Target) -> Result<()> {
    call.takes(5)?;
    let (weights, profits, taken) = (call.constants(0)?, call.constants(1)?, call.ints(2)?);
    call.same_length(&[weights.len(), profits.len(), taken.len()])?;
    let (weight, profit) = (call.int(3)?, call.int(4)?);
    for &x in taken.iter().chain(&[weight, profit]).filter(|x| x.min < 0) {
        target.add(Expr::from(x).ge(0));
    }
    target.add(weighted_sum(&profits, &taken).eq(profit));
    match taken.iter().any(|x| x.max > 1) {
        true => target.add(weighted_sum(&weights, &taken).eq(weight)),
        false => target.add(model::knapsack(taken, &weights, weight)),
    }
    Ok(())
}

fn subset_sum(call: &Call, target: &mut Target) -> Result<()> {
    call.takes(3)?;
    let (taken, weights) = (call.ints(0)?, call.constants(1)?);
    call.same_length(&[taken.len(), weights.len()])?;
    target.add(model::knapsack(taken, &weights, call.int(2)?));
    Ok(())
}

fn cumulative(call: &Call, target: &mut Target) -> Result<()> {
    call.takes(4)?;
    let (starts, durations, demands) = (call.ints(0)?, call.ints(1)?, call.ints(2)?);
    call.same_length(&[starts.len(), durations.len(), demands.len()])?;
    target.add(model::cumulative(starts, durations, demands, call.int(3)?));
    Ok(())
}

/// Unless it is `strict`, a task of no duration may lie inside another.
fn disjunctive(call: &Call, target: &mut Target, strict: bool) -> Result<()> {
    call.takes(2)?;
    let (starts, durations) = (call.ints(0)?, call.ints(1)?);
    call.same_length(&[starts.len(), durations.len()])?;
    let ones = vec![1; starts.len()];
    target.add(match strict || durations.iter().all(|duration| duration.min > 0) {
        true => model::disjunctive(starts, durations),
        false => model::cumulative(starts, durations, ones, 1),
    });
    Ok(())
}

fn table(call: &Call, target: &mut Target, tables: &mut Tables) -> Result<()> {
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
    target.add(model::table(vars, &tuples));
    Ok(())
}

fn packing(call: &Call, target: &mut Target) -> Result<()> {
    call.takes(4)?;
    let (loads, first, bins, weights) =
        (call.ints(0)?, call.constant(1)?, call.ints(2)?, call.constants(3)?);
    call.same_length(&[bins.len(), weights.len()])?;
    let bins = target.indices(&bins, first, loads.len());
    target.add(model::packing(bins, &weights, loads));
    Ok(())
}

fn circuit(call: &Call, target: &mut Target, cycle: fn(Vec<Expr>) -> Constraint) -> Result<()> {
    call.takes(2)?;
    let (first, next) = (call.constant(1)?, call.ints(0)?);
    let next = target.indices(&next, first, next.len());
    target.add(model::all_different(&next));
    target.add(cycle(next));
    Ok(())
}

fn inverse(call: &Call, target: &mut Target) -> Result<()> {
    call.takes(4)?;
    let (f, f_first, g, g_first) =
        (call.ints(0)?, call.constant(1)?, call.ints(2)?, call.constant(3)?);
    if f.len() != g.len() {
        target.add(model::any([]));
        return Ok(());
    }
    let (f, g) = (target.indices(&f, g_first, g.len()), target.indices(&g, f_first, f.len()));
    target.add(model::inverse(&f, g));
    if call.strength == Strength::Domain {
        target.add(model::all_different(f));
    }
    Ok(())
}

fn regular(call: &Call, target: &mut Target) -> Result<()> {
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
    target.add(model::regular(vars, &automaton));
    Ok(())
}

fn automaton(call: &Call, target: &mut Target) -> Result<()> {
    call.takes(4)?;
    let state =
        |number: i64| usize::try_from(number).map_err(|_| call.error("names a negative state"));
    let (start, cells, accepting) = (call.constant(1)?, call.constants(2)?, call.constants(3)?);
    let (rows, []) = cells.as_chunks() else { return Err(call.error("has an incomplete row")) };
    let moves = rows.iter().map(|&[from, symbol, to]| Ok((state(from)?, symbol, state(to)?)));
    let moves = moves.collect::<Result<Vec<_>>>()?;
    let accepting = accepting.into_iter().map(state).collect::<Result<Vec<_>>>()?;
    target.add(model::regular(call.ints(0)?, &Automaton::new(state(start)?, moves, accepting)));
    Ok(())
}
