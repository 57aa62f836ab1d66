//! Domain consistency for a short equation, which MiniZinc asks for on the index of `a[i, j]`.

use crate::fd::IntVar;
use crate::kernel::{Engine, Outcome, Priority};
use crate::propagators::support::Unshared;

/// It waits until the two smallest domains make no more pairs than this.
const MAX_PAIRS: u64 = 1 << 14;

/// Prunes the values that have no support in `Σ terms = constant`, by trying every pair of values of
/// the two smallest domains. It adds to a linear propagator, and does not replace it.
///
/// It does nothing unless there are two or three terms, and their sum cannot overflow.
pub(crate) fn equation_on_domains(
    cp: &mut Engine,
    terms: &[(i64, IntVar)],
    constant: i64,
) -> Outcome {
    let magnitude = |&(a, x): &(i64, IntVar)| a.abs().saturating_mul(x.max(cp).max(-x.min(cp)));
    let total = terms.iter().map(magnitude).fold(constant.saturating_abs(), i64::saturating_add);
    let mut terms = match *terms {
        [x, y] if total < i64::MAX => [(1, IntVar::constant(0)), x, y],
        [x, y, z] if total < i64::MAX => [x, y, z],
        _ => return Ok(()),
    };
    let vars = Unshared::new(cp, &terms.map(|term| term.1))?;
    terms.iter_mut().zip(vars.iter()).for_each(|(term, &x)| term.1 = x);
    let mut supports: [Vec<i64>; 3] = Default::default();
    let mut inner_values = Vec::new();
    vars.post(cp, Priority::MEDIUM, move |cp| {
        let mut sized = terms.map(|(a, x)| (x.size(cp), a, x));
        sized.sort_by_key(|term| term.0);
        let [(fewest, a, x), (fewer, b, y), (_, c, z)] = sized;
        if fewest.saturating_mul(fewer) > MAX_PAIRS {
            return Ok(());
        }
        supports.iter_mut().for_each(Vec::clear);
        inner_values.clear();
        inner_values.extend(y.values(cp).map(|v| (v, false)));
        for u in x.values(cp) {
            let found = supports[2].len();
            for (v, is_supported) in &mut inner_values {
                let rest = constant - a * u - b * *v;
                let w = if c.abs() == 1 { rest * c } else { rest / c };
                if w * c == rest && z.contains(cp, w) {
                    *is_supported = true;
                    supports[2].push(w);
                }
            }
            if supports[2].len() > found {
                supports[0].push(u);
            }
        }
        supports[1].extend(inner_values.iter().filter(|entry| entry.1).map(|entry| entry.0));
        supports[2].sort_unstable();
        supports[2].dedup();
        for ((size, _, var), values) in sized.into_iter().zip(&supports) {
            if (values.len() as u64) < size {
                var.restrict(cp, values.iter().map(|&value| (value, value)))?;
            }
        }
        Ok(())
    })
}
