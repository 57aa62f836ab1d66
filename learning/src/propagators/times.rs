//! `z = x · y`, on bounds.
//!
//! Once the signs of `x` and `y` are known, negating views turn the product into one of
//! non-negative numbers, where each bound follows from two others. Until then, `z` lies between
//! the products of the corners.

use microcp::kernel::Outcome;

use crate::domains::{IntVar, narrow};
use crate::engine::{Propagator, State};

pub(crate) struct Times(pub(crate) [IntVar; 3]);

fn product(a: i64, b: i64) -> i64 {
    narrow(i128::from(a) * i128::from(b))
}

impl Propagator for Times {
    fn name(&self) -> &'static str {
        "times"
    }

    fn propagate(&mut self, state: &mut State) -> Outcome {
        let [mut x, mut y, mut z] = self.0;
        for factor in [&mut x, &mut y] {
            if state.min(*factor) < 0 && state.max(*factor) <= 0 {
                (*factor, z) = (-*factor, -z);
            }
        }
        state.spend(10);
        if state.min(x) < 0 || state.min(y) < 0 {
            return mixed_signs(state, x, y, z);
        }
        let signs = [x.at_least(0), y.at_least(0)];
        let least = product(state.min(x), state.min(y));
        let lower_bounds =
            if least == 0 { signs } else { [state.lower_bound(x), state.lower_bound(y)] };
        state.infer(z.at_least(least), lower_bounds)?;
        let upper_bounds = [state.lower_bound(-x), state.lower_bound(-y)];
        state.infer(
            z.at_most(product(state.max(x), state.max(y))),
            upper_bounds.into_iter().chain(signs),
        )?;
        for (x, y) in [(x, y), (y, x)] {
            if state.min(y) > 0 {
                let most = state.max(z) / state.min(y);
                let beyond = product(most + 1, state.min(y));
                state.infer(x.at_most(most), [z.at_most(beyond - 1), state.lower_bound(y)])?;
            }
            if state.min(z) > 0 && state.max(y) > 0 {
                let least = (state.min(z) - 1) / state.max(y) + 1;
                let short = product(least - 1, state.max(y));
                state.infer(
                    x.at_least(least),
                    [z.at_least(short + 1), state.lower_bound(-y), y.at_least(0)],
                )?;
            }
        }
        Ok(())
    }
}

fn mixed_signs(state: &mut State, x: IntVar, y: IntVar, z: IntVar) -> Outcome {
    let reason = [state.bounds(x), state.bounds(y)];
    let ends = |x| [state.min(x), state.max(x)];
    let mut corners = ends(x).map(|a| ends(y).map(|b| product(a, b)));
    let corners = corners.as_flattened_mut();
    corners.sort_unstable();
    state.infer(z.at_least(corners[0]), reason.into_iter().flatten())?;
    state.infer(z.at_most(corners[3]), reason.into_iter().flatten())?;
    // A factor that cannot be 0 bounds the other by the product.
    for (x, y, z) in [(x, y, z), (y, x, z), (x, -y, -z), (y, -x, -z)] {
        for (x, z) in [(x, z), (-x, -z)] {
            if state.min(y) > 0 {
                let most = state.max(z).max(0);
                state.infer(
                    x.at_most(most / state.min(y)),
                    [z.at_most(most), state.lower_bound(y)],
                )?;
            }
            if state.min(y) >= 0 && state.min(z) > 0 {
                state.infer(x.at_least(1), [z.at_least(1), y.at_least(0)])?;
            }
        }
    }
    Ok(())
}
