//! The linear inequalities that each kind of constraint implies.

use super::cut_short;
use super::inequality::Inequality;
use crate::fd::{BoolVar, IntVar};
use crate::kernel::Engine;
use crate::propagators::Relation::{self, Equal, GreaterEqual, LessEqual};

/// A cycle through a domain that spans no more than this ends soon enough by itself.
pub(crate) const NARROW: i64 = 4096;

#[inline]
pub(crate) fn is_wide(cp: &Engine, x: IntVar) -> bool {
    let (min, max) = x.bounds(cp);
    max - min > NARROW
}

struct Clue(Box<dyn Fn(&mut Facts)>);

/// What the clues say of one state.
pub(crate) struct Facts<'a> {
    cp: &'a Engine,
    inequalities: Vec<Inequality>,
}

impl Facts<'_> {
    pub(super) fn gather(cp: &Engine) -> Vec<Inequality> {
        let mut facts = Facts { cp, inequalities: Vec::new() };
        cp.clues().for_each(|Clue(tell)| tell(&mut facts));
        facts.inequalities
    }

    pub(crate) fn add(&mut self, terms: &[(i64, IntVar)], relation: Relation, constant: i64) {
        let signs: &[i128] = match relation {
            LessEqual => &[1],
            GreaterEqual => &[-1],
            Equal => &[1, -1],
            Relation::NotEqual => &[],
        };
        let half = |&sign| Inequality::new(self.cp, sign, terms, constant);
        self.inequalities.extend(signs.iter().filter_map(half));
    }
}

/// Keeps `tell`, which adds about `size` terms in all, for when propagation stalls.
pub(crate) fn note(cp: &mut Engine, size: usize, tell: impl Fn(&mut Facts) + 'static) {
    cp.leave_clue(Clue(Box::new(tell)), size, cut_short);
}

/// `condition ⇒ Σ terms  relation  constant`
#[inline]
pub(crate) fn note_linear(
    cp: &mut Engine,
    condition: BoolVar,
    terms: &[(i64, IntVar)],
    relation: Relation,
    constant: i64,
) {
    if terms.iter().filter(|term| is_wide(cp, term.1)).nth(1).is_some() {
        let terms = Box::<[_]>::from(terms);
        note(cp, terms.len(), move |facts| {
            if condition.is_true(facts.cp) {
                facts.add(&terms, relation, constant);
            }
        });
    }
}

/// `result = max(vars)` for a `sign` of 1, and `min(vars)` for −1.
pub(crate) fn note_extreme(cp: &mut Engine, sign: i64, vars: &[IntVar], result: IntVar) {
    if is_wide(cp, result) {
        let vars = Box::<[_]>::from(vars);
        note(cp, 2 * vars.len(), move |facts| {
            let (cp, signed) = (facts.cp, |x: IntVar| if sign > 0 { x } else { -x });
            let can_reach = |x: IntVar| signed(x).max(cp) >= signed(result).min(cp);
            let has_rivals = vars.iter().filter(|&&x| can_reach(x)).count() > 1;
            for &x in &vars {
                let relation = if can_reach(x) && !has_rivals { Equal } else { LessEqual };
                facts.add(&[(sign, x), (-sign, result)], relation, 0);
            }
        });
    }
}

/// `result = array[index]`
pub(crate) fn note_element(cp: &mut Engine, array: &[IntVar], index: IntVar, result: IntVar) {
    if is_wide(cp, result) && array.iter().any(|&x| is_wide(cp, x)) {
        let array = Box::<[_]>::from(array);
        note(cp, 4, move |facts| {
            if let Some(&chosen) = index.value(facts.cp).and_then(|at| array.get(at as usize)) {
                facts.add(&[(1, chosen), (-1, result)], Equal, 0);
            }
        });
    }
}

/// `z = x · y`, which lies between two multiples of a factor that keeps its sign.
pub(crate) fn note_product(cp: &mut Engine, x: IntVar, y: IntVar, z: IntVar) {
    if is_wide(cp, z) && (is_wide(cp, x) || is_wide(cp, y)) {
        note(cp, 8, move |facts| {
            for (x, y) in [(x, y), (y, x)] {
                let (least, most) = match (x.bounds(facts.cp), y.bounds(facts.cp)) {
                    ((0.., _), (min, max)) => (min, max),
                    ((_, ..=0), (min, max)) => (max, min),
                    (_, (min, max)) if min == max => (min, max),
                    _ => continue,
                };
                facts.add(&[(least, x), (-1, z)], LessEqual, 0);
                facts.add(&[(most, x), (-1, z)], GreaterEqual, 0);
            }
        });
    }
}

/// `z = x / y`, which for a fixed `y` leaves a remainder with the sign of `x`.
pub(crate) fn note_quotient(cp: &mut Engine, x: IntVar, y: IntVar, z: IntVar) {
    if is_wide(cp, x) && is_wide(cp, z) {
        note(cp, 4, move |facts| {
            if let Some(divisor) = y.value(facts.cp).filter(|&divisor| divisor != 0) {
                let (remainder, most) = ([(1, x), (-divisor, z)], divisor.abs() - 1);
                facts.add(&remainder, LessEqual, x.max(facts.cp).clamp(0, most));
                facts.add(&remainder, GreaterEqual, x.min(facts.cp).clamp(-most, 0));
            }
        });
    }
}

/// `z = x % y`, which lies between 0 and `x`.
pub(crate) fn note_remainder(cp: &mut Engine, x: IntVar, z: IntVar) {
    note_linear(cp, x.at_least(0), &[(1, z), (-1, x)], LessEqual, 0);
    note_linear(cp, x.at_most(0), &[(1, z), (-1, x)], GreaterEqual, 0);
}
