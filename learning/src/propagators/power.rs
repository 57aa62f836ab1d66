//! `z = xʸ`. A fixed exponent on a base that cannot be negative makes a rising function, which
//! carries bounds both ways. Any other case waits for `x` and `y` to be fixed.

use microcp::kernel::Outcome;

use crate::domains::IntVar;
use crate::engine::{Propagator, State};

pub(crate) struct Power(pub(crate) [IntVar; 3]);

/// As in MiniZinc. It saturates, and has no value for 0 to a negative exponent.
fn power(x: i64, y: i64) -> Option<i64> {
    match (x, y) {
        (0, ..0) => None,
        (..=-2 | 2.., ..0) => Some(0),
        // Past 64, only the parity of the exponent matters.
        _ => Some(x.saturating_pow(if (0..64).contains(&y) { y } else { 64 + (y & 1) } as u32)),
    }
}

/// The greatest `x ≥ 0` whose power is at most `z`, or −1.
fn root(z: i64, y: i64) -> i64 {
    let (mut fits, mut beyond) = (-1, z.max(-1) + 1);
    while fits + 1 < beyond {
        let middle = fits.midpoint(beyond).max(0);
        if power(middle, y) <= Some(z) { fits = middle } else { beyond = middle }
    }
    fits
}

impl Propagator for Power {
    fn name(&self) -> &'static str {
        "power"
    }

    fn propagate(&mut self, state: &mut State) -> Outcome {
        let [x, y, z] = self.0;
        let (Some(exponent), fixed) = (state.value(y), state.bounds(y)) else {
            return Ok(());
        };
        if exponent > 0 && state.min(x) >= 0 {
            state.spend(100);
            let because = |bound| [bound, x.at_least(0), fixed[0], fixed[1]];
            let raised = |x| power(x, exponent).expect("the exponent is positive");
            state.infer(z.at_least(raised(state.min(x))), because(state.lower_bound(x)))?;
            state.infer(z.at_most(raised(state.max(x))), because(state.lower_bound(-x)))?;
            state.infer(x.at_most(root(state.max(z), exponent)), because(state.lower_bound(-z)))?;
            state.infer(
                x.at_least(root(state.min(z) - 1, exponent) + 1),
                because(state.lower_bound(z)),
            )?;
        } else if let Some(base) = state.value(x) {
            let reason = [state.bounds(x), fixed].concat();
            let Some(value) = power(base, exponent) else {
                return state.fail(reason);
            };
            state.infer(z.at_least(value), reason.clone())?;
            state.infer(z.at_most(value), reason)?;
        }
        Ok(())
    }
}
