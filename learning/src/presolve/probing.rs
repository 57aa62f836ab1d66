//! Probing: a literal is assumed true and then false, and each case is propagated.
//!
//! If one case fails, the other holds. A bound that both cases imply holds too, and a bit that they
//! fix to different values is equivalent to the literal. Savelsbergh, *Preprocessing and probing
//! techniques for mixed integer programming problems*, 1994.

use microcp::kernel::Outcome;
use rustc_hash::FxHashSet;

use super::budget::Budget;
use super::draft::{Atom, Draft, Lit, Row, Truth};

/// Probes the literals of each row in turn, going round from the `next`.
pub(super) fn apply(draft: &mut Draft, next: &mut usize, budget: &mut Budget) -> Outcome {
    let (mut probed, count) = (FxHashSet::default(), draft.rows.len());
    budget.renew_patience();
    for _ in 0..count {
        *next %= count;
        for lit in literals(&draft.rows[*next]) {
            if budget.is_spent() {
                return Ok(());
            }
            if let Truth::Open(lit) = draft.domains.resolve(lit)
                && probed.insert(lit.positive())
            {
                let known = draft.domains.log.len() + draft.rows.len();
                probe(draft, lit, &mut probed, budget)?;
                if draft.domains.log.len() + draft.rows.len() > known {
                    budget.renew_patience();
                    draft.propagate(budget)?;
                }
            }
        }
        budget.spend(0);
        *next += 1;
    }
    Ok(())
}

fn literals(row: &Row) -> Vec<Lit> {
    let mut literals = match row {
        Row::Clause(literals) => literals.clone(),
        Row::Sum(sum) => sum.terms.iter().filter_map(|term| term.high()).collect(),
        _ => Vec::new(),
    };
    literals.extend(row.condition());
    literals
}

fn probe(draft: &mut Draft, lit: Lit, probed: &mut FxHashSet<Lit>, budget: &mut Budget) -> Outcome {
    let if_true = draft.assuming(lit, budget, |domains, before| {
        Vec::from_iter(domains.log[before..].iter().map(|it| (it.var, domains.bounds(it.var))))
    });
    let Some(if_true) = if_true else { return draft.domains.assign(!lit) };
    let if_false = draft.assuming(!lit, budget, |domains, _| {
        Vec::from_iter(if_true.iter().map(|&(var, _)| domains.bounds(var)))
    });
    let Some(if_false) = if_false else { return draft.domains.assign(lit) };

    for ((var, one), other) in if_true.into_iter().zip(if_false) {
        let hull = (one.0.min(other.0).into(), one.1.max(other.1).into());
        draft.domains.confine(Atom::Var(var).into(), hull)?;
        if let Some(high) = draft.domains.bit(var)
            && (one.1 < other.0 || other.1 < one.0)
            && var != lit.var
        {
            // Probing the bit would find nothing more.
            probed.insert(high);
            let same = if other.1 < one.0 { high } else { !high };
            draft.add_clause([!lit, same]);
            draft.add_clause([lit, !same]);
        }
    }
    Ok(())
}
