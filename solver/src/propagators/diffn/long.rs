//! Many rectangles, of which one that changes is checked only against those that can be in its way.
//!
//! A pair has at most one way left to be apart only if, on both axes, one at its first place overlaps the
//! other at its last, and on some axis that holds both ways round. Trees of hulls find such pairs. The
//! placed rectangles have their own, since a hull of those and the open ones together spans everything.

use std::array::from_fn;

use super::{Extent, Rectangle, check, watch};
use crate::kernel::{Engine, Priority};
use crate::propagators::support::Blocks;

/// For each axis, the numbers of [`Extent::hull`].
type Hulls = Blocks<10>;

impl Extent {
    /// Its first place and its last, each as a negated start and an end, and how far those overlap.
    #[inline(always)]
    fn hull(self) -> [i64; 5] {
        [-self.start.0, self.end.0, -self.start.1, self.end.1, self.end.0 - self.start.1]
    }

    /// Whether some side in a hull may overlap this one in either way, and whether in both.
    #[inline(always)]
    fn meets(self, hull: &[i64]) -> (bool, bool) {
        let cannot_precede = hull[2] > -self.end.0;
        let cannot_follow = hull[1] > self.start.1;
        let is_near =
            cannot_precede && hull[3] > self.start.0 || cannot_follow && hull[0] > -self.end.1;
        (is_near, cannot_precede && cannot_follow && hull[4] > self.start.1 - self.end.0)
    }
}

pub(super) fn post(cp: &mut Engine, mut all: Vec<Rectangle>, strict: bool) {
    // Neighbours along the axis on which the windows lie further apart share a block.
    let places = |axis: usize| {
        let starts = || all.iter().map(|sides| sides[axis].start.min(cp));
        starts().max().zip(starts().min()).map(|(max, min)| max - min)
    };
    let axis = usize::from(places(1) > places(0));
    all.sort_by_cached_key(|sides| [axis, 1 - axis].map(|axis| sides[axis].start.bounds(cp)));
    let (n, watched) = (all.len(), all.clone());
    let (open, placed) = (Hulls::new(cp, n), Hulls::new(cp, n));
    // For each rectangle, a number that rises with each change to it.
    let seen = cp.cells(n, i64::MIN);
    let closure = cp.closure(Priority::MEDIUM, move |cp| {
        while let Some(block) = open.next_changed(cp) {
            let mut summaries = [Hulls::empty(); 2];
            for sides in &all[block.clone()] {
                let [x, y] = sides.map(|side| side.extent(cp));
                let is_placed = x.start.0 == x.start.1 && y.start.0 == y.start.1;
                let (hulls, summary) =
                    ([x.hull(), y.hull()], &mut summaries[usize::from(is_placed)]);
                *summary = Hulls::join(*summary, from_fn(|at| hulls[at / 5][at % 5]));
            }
            open.set(cp, block.start, summaries[0]);
            placed.set(cp, block.start, summaries[1]);
            for own in block {
                let [x, y] = all[own].map(|side| side.extent(cp));
                let progress = x.hull()[4] + y.hull()[4];
                if progress == cp.get(seen.at(own)) {
                    continue;
                }
                cp.set(seen.at(own), progress);
                let is_in_the_way = |hulls: [i64; 10]| {
                    let (across, up) = (x.meets(&hulls[..5]), y.meets(&hulls[5..]));
                    across.0 && up.0 && (across.1 || up.1)
                };
                for hulls in [placed, open] {
                    let visit = |cp: &mut Engine, others| check(cp, &all, own, others, strict);
                    hulls.for_each(cp, 0..n, is_in_the_way, visit)?;
                }
            }
            cp.yield_if_stopped()?;
        }
        Ok(())
    });
    open.watch(cp, closure, |cp, at, mark| watch(cp, &watched[at], mark));
    cp.schedule(closure);
}
