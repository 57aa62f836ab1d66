//! Two permutations that undo each other.
//!
//! It is the `n²` equivalences `f[i] = j ⇔ g[j] = i`, with no propagator for each: when one side loses a
//! value or is fixed, a value event passes that on to the other in constant time.
//!
//! Cheng, Choi, Lee and Wu, *Increasing Constraint Propagation by Redundant Modeling*, Constraints 4, 1999.

use crate::fd::{Event, IntVar};
use crate::kernel::{Engine, Outcome};

/// Posts `f[i] = j ⇔ g[j] = i`, with indices from 0.
///
/// Each equivalence is domain consistent on its own. For domain consistency on the whole, add
/// a domain consistent alldifferent on either array.
///
/// # Panics
/// If the lengths differ.
pub fn inverse(cp: &mut Engine, f: &[IntVar], g: &[IntVar]) -> Outcome {
    assert_eq!(f.len(), g.len(), "inverse needs two arrays of one length");
    for x in f.iter().chain(g) {
        x.set_bounds(cp, 0, f.len() as i64 - 1)?;
        x.expect_holes(cp);
    }
    mirror(cp, f, g);
    mirror(cp, g, f);
    for (f, g) in [(f, g), (g, f)] {
        for (i, x) in (0..).zip(f) {
            cp.yield_if_stopped()?;
            x.retain(cp, |cp, j| g[j as usize].contains(cp, i))?;
            x.value(cp).map_or(Ok(()), |j| g[j as usize].fix(cp, i))?;
        }
    }
    Ok(())
}

/// Passes on to `g` what happens to `f`.
fn mirror(cp: &mut Engine, f: &[IntVar], g: &[IntVar]) {
    let g: std::rc::Rc<[IntVar]> = g.into();
    for (i, &x) in (0..).zip(f) {
        let (on_loss, on_bind) = (g.clone(), g.clone());
        let bind =
            move |cp: &mut Engine| x.value(cp).map_or(Ok(()), |j| on_bind[j as usize].fix(cp, i));
        x.when_lose_value(cp, move |cp, j| on_loss[j as usize].remove(cp, i));
        x.when(cp, Event::Bind, bind);
    }
}
