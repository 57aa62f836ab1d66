//! Posts items in an engine, each by the cheapest propagator that fits it.

use microcp::fd::{BoolVar, IntVar};
use microcp::kernel::{Engine, Outcome};
use microcp::propagators::{self as post, Relation};

use super::domain_sum;
use super::item::{Condition, Control, Item, Linear, Operand, Test};

/// `vars` has the concrete variable for each of the program's.
pub fn item(cp: &mut Engine, vars: &[IntVar], item: &Item) -> Outcome {
    match item {
        Item::Settled => Ok(()),
        Item::Propagator(operands, post) => {
            let concrete = |operand: &Operand| match *operand {
                Operand::Var(var) => vars[var],
                Operand::Constant(value) => IntVar::constant(value),
            };
            post(cp, &Vec::from_iter(operands.iter().map(concrete)))
        }
        Item::Condition(condition, control) => {
            let truth = control.var().map_or(BoolVar::TRUE, |var| vars[var].at_least(1));
            match control {
                Control::Always | Control::If(_) => implied(cp, vars, truth, condition),
                Control::OnlyIf(_) => implied(cp, vars, !truth, &condition.negated()),
                Control::Iff(_) => reified(cp, vars, truth, condition),
            }
        }
    }
}

/// Posts `truth ⇔ condition`.
fn reified(cp: &mut Engine, vars: &[IntVar], truth: BoolVar, condition: &Condition) -> Outcome {
    let gate = match condition {
        Condition::Linear(linear) => Gate::of(cp, vars, linear),
        Condition::Member(..) => None,
        Condition::Parity(bits, odd) => return parity(cp, vars, bits, *odd, !truth),
    };
    match gate {
        Some(Gate::All(literals)) => post::and(cp, &literals, truth),
        Some(Gate::Any(literals)) => {
            post::and(cp, &Vec::from_iter(literals.into_iter().map(|b| !b)), !truth)
        }
        None => {
            implied(cp, vars, truth, condition)?;
            implied(cp, vars, !truth, &condition.negated())
        }
    }
}

/// Posts `truth ⇒ condition`.
fn implied(cp: &mut Engine, vars: &[IntVar], truth: BoolVar, condition: &Condition) -> Outcome {
    match condition {
        _ if truth.is_false(cp) => Ok(()),
        Condition::Member(var, set) => post::member_if(cp, truth, vars[*var], set),
        Condition::Parity(bits, odd) if truth.is_true(cp) => {
            parity(cp, vars, bits, *odd, BoolVar::FALSE)
        }
        Condition::Parity(..) => {
            let holds = BoolVar::new(cp);
            reified(cp, vars, holds, condition)?;
            post::clause(cp, &[!truth, holds])
        }
        Condition::Linear(linear) => match Gate::of(cp, vars, linear) {
            Some(Gate::All(literals)) => {
                literals.iter().try_for_each(|&b| post::clause(cp, &[!truth, b]))
            }
            Some(Gate::Any(mut literals)) => {
                literals.push(!truth);
                post::clause(cp, &literals)
            }
            None => sum(cp, vars, truth, linear),
        },
    }
}

fn parity(cp: &mut Engine, vars: &[IntVar], bits: &[usize], odd: bool, extra: BoolVar) -> Outcome {
    let literals = bits.iter().map(|&bit| vars[bit].at_least(1)).chain([extra]);
    post::parity(cp, &Vec::from_iter(literals), odd)
}

fn sum(cp: &mut Engine, vars: &[IntVar], truth: BoolVar, linear: &Linear) -> Outcome {
    let relation = match (linear.test, linear.as_difference()) {
        (Test::Equal, Some((x, y))) => {
            return post::equal_if(cp, truth, vars[x], vars[y], linear.constant);
        }
        (Test::Equal, None) => Relation::Equal,
        (Test::NotEqual, _) => Relation::NotEqual,
        (Test::AtMost, _) => Relation::LessEqual,
    };
    let terms = Vec::from_iter(linear.terms.iter().map(|&(a, var)| (a, vars[var])));
    if linear.on_domains && linear.test == Test::Equal && truth.is_true(cp) {
        domain_sum::post(cp, &terms, linear.constant);
    }
    post::linear_if(cp, truth, &terms, relation, linear.constant)
}

/// An inequality that says no more than that all of some literals hold, or that any does.
enum Gate {
    All(Vec<BoolVar>),
    Any(Vec<BoolVar>),
}

impl Gate {
    fn of(cp: &Engine, vars: &[IntVar], linear: &Linear) -> Option<Gate> {
        if linear.test != Test::AtMost {
            return None;
        }
        // Each literal says that its term is at the lower of its two values.
        let mut literals = Vec::new();
        let (mut slack, mut total, mut lightest) = (i128::from(linear.constant), 0, i128::MAX);
        for &(a, var) in &linear.terms {
            let (x, weight) = (vars[var], i128::from(a.abs()));
            let (min, max) = x.bounds(cp);
            slack -= i128::from(a) * i128::from(if a > 0 { min } else { max });
            if max - min > 1 {
                return None;
            } else if min < max {
                literals.push(if a > 0 { x.at_most(min) } else { x.at_least(max) });
                (total, lightest) = (total + weight, lightest.min(weight));
            }
        }
        if !(0..total).contains(&slack) {
            None
        } else if total - lightest <= slack {
            Some(Gate::Any(literals))
        } else {
            (lightest > slack).then_some(Gate::All(literals))
        }
    }
}
