//! Cutting short a cycle of bounds, such as `x < y < x`, which would take a step for each value.
//!
//! A constraint on wide domains leaves a clue with the kernel: the linear inequalities that it implies
//! in any given state. Nothing reads those unless propagation stalls. Then they are propagated for a
//! while, to learn which move follows from which. Adding up the inequalities round a cycle cancels its
//! variables, as in Fourier–Motzkin elimination, and leaves `0 ≤ −2`, or else the bound that the
//! cycle was creeping towards.

mod clues;
mod inequality;

use std::collections::{HashMap, HashSet, VecDeque};

pub(super) use self::clues::*;
use self::inequality::{Bound, Inequality, Term};
use crate::fd::Domain;
use crate::kernel::{Engine, Fail, Outcome};

/// A bound, and the inequality that moved it.
#[derive(Clone, Copy)]
struct Move {
    bound: Bound,
    by: usize,
}

fn cut_short(cp: &mut Engine, steps: usize) -> Outcome {
    let inequalities = Facts::gather(cp);
    let moves = late_moves(cp, &inequalities, steps)?;
    let moving = HashSet::<Bound>::from_iter(moves.iter().map(|each| each.bound));
    // With the bounds that stand still as constants, rounding can find what is not divisible.
    let reason = |cp: &Engine, Move { bound, by }| {
        let is_kept = |term: &Term| term.pushes() == bound || moving.contains(&term.reads());
        inequalities[by].with_constants(cp, is_kept)
    };
    // A sum of reasons, which limits the domain that it started from.
    let mut chain: Option<(Inequality, Domain)> = None;
    let (mut length, mut longest, mut spent) = (0, 4, 0);
    for &step in moves.iter().rev().cycle() {
        spent += 1;
        if spent > 4 * steps || cp.is_stopping() {
            break;
        }
        if let Some((sum, start)) = &chain
            && (step.bound.of == *start || !sum.reads(step.bound))
        {
            continue;
        }
        let Some(reason) = reason(cp, step) else { continue };
        let longer =
            chain.and_then(|(sum, start)| Some((sum.eliminate(step.bound.of, &reason)?, start)));
        if let Some((sum, _)) = &longer {
            sum.prune(cp, |_| ())?;
            (length, spent) = (length + 1, spent + sum.terms().len());
        }
        chain = longer.filter(is_open);
        // The start may only hang from the cycle, so it moves up now and then (Brent, 1980).
        if chain.is_none() || length == longest {
            longest *= if length == longest { 2 } else { 1 };
            (chain, length) = (Some((reason, step.bound.of)).filter(is_open), 0);
        }
    }
    Ok(())
}

/// Whether a chain has a variable left to cancel.
fn is_open((sum, start): &(Inequality, Domain)) -> bool {
    sum.terms().iter().any(|term| term.of != *start)
}

/// Propagates for some steps, and returns the moves of the second half of those, in order.
fn late_moves(
    cp: &mut Engine,
    inequalities: &[Inequality],
    steps: usize,
) -> Result<Vec<Move>, Fail> {
    let mut readers = HashMap::<Bound, Vec<usize>>::new();
    for (index, inequality) in inequalities.iter().enumerate() {
        inequality
            .terms()
            .iter()
            .for_each(|term| readers.entry(term.reads()).or_default().push(index));
    }
    let mut queue = VecDeque::from_iter(0..inequalities.len());
    let mut is_queued = vec![true; queue.len()];
    let (mut moves, mut step) = (Vec::new(), 0);
    while step < steps
        && !cp.is_stopping()
        && let Some(by) = queue.pop_front()
    {
        is_queued[by] = false;
        step += inequalities[by].terms().len();
        inequalities[by].prune(cp, |bound| {
            moves.extend((step >= steps / 2).then_some(Move { bound, by }));
            let woken = readers.get(&bound).into_iter().flatten();
            queue.extend(woken.filter(|&&next| !std::mem::replace(&mut is_queued[next], true)));
        })?;
    }
    Ok(moves)
}
