//! No two rectangles overlap.
//!
//! Wherever in its bounds a rectangle goes, it *forbids* another the corners in some box. A sweep
//! moves the other's corner along one axis, to the first line that the boxes do not cover from end to
//! end (Beldiceanu and Carlsson, *Sweep as a generic pruning technique*, 2001).

use microcp::kernel::{Outcome, Priority};

use crate::domains::{IntVar, Predicate};
use crate::engine::{Engine, Past, State};
use crate::propagators::support::{Blocked, Facing, Items, MinTree, OnDemand, Update, reached};

#[derive(Clone, Copy)]
pub(crate) struct Rectangle {
    pub(crate) corner: [IntVar; 2],
    pub(crate) size: [IntVar; 2],
}

/// For each axis, a rectangle's latest start, its earliest end negated, and the sum of those two.
/// Each only falls as its bounds tighten.
type Core = [i64; 6];

/// The least and the greatest value on each axis.
type Region = [(i64, i64); 2];

/// A rectangle on the move.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Sweep {
    axis: usize,
    facing: Facing,
    size: [i64; 2],
    /// The bounds of its corner on the other axis.
    across: (i64, i64),
}

/// A box that a rectangle forbids, as a sweep sees it.
#[derive(Clone, Copy)]
struct Obstacle {
    number: usize,
    along: (i64, i64),
    across: (i64, i64),
}

impl Sweep {
    fn region(self, along: (i64, i64)) -> Region {
        let along = self.facing.span(along);
        if self.axis == 0 { [along, self.across] } else { [self.across, along] }
    }

    /// Whether a core forbids any corner in a region. Given the least keys of several, whether one may.
    #[inline]
    fn meets(self, core: Core, region: Region) -> bool {
        (0..2).all(|axis| {
            let (keys, (low, high), size) = (&core[3 * axis..], region[axis], self.size[axis]);
            keys[0] < high + size && keys[1] < -low && keys[2] < size - 1
        })
    }

    fn obstacle(self, number: usize, core: Core) -> Obstacle {
        let span = |axis: usize| (core[3 * axis] - self.size[axis] + 1, -core[3 * axis + 1] - 1);
        Obstacle { number, along: self.facing.span(span(self.axis)), across: span(1 - self.axis) }
    }

    /// The first line from `line` on that is not covered, or one beyond `last`. It reports the obstacles that it passes.
    fn pass(
        self,
        mut obstacles: Vec<Obstacle>,
        (mut line, last): (i64, i64),
        mut passed: impl FnMut(usize),
    ) -> i64 {
        obstacles.sort_unstable_by_key(|each| -each.along.0);
        let mut crossing = Vec::new();
        while line <= last {
            crossing.extend(std::iter::from_fn(|| obstacles.pop_if(|each| each.along.0 <= line)));
            crossing.retain(|each| each.along.1 >= line);
            crossing.sort_by_key(|each| (each.across.0, -each.across.1));
            let (mut free, mut next) = (self.across.0, i64::MAX);
            for each in &crossing {
                if (each.across.0..=each.across.1).contains(&free) && free <= self.across.1 {
                    (free, next) = (each.across.1 + 1, next.min(each.along.1 + 1));
                    passed(each.number);
                }
            }
            if free <= self.across.1 {
                break;
            }
            line = next;
        }
        line
    }
}

pub(crate) struct Rectangles {
    rectangles: Vec<Rectangle>,
    /// Whether a rectangle with no area must keep out of the others too.
    is_strict: bool,
    cores: MinTree<6>,
    blocked: Blocked<Sweep>,
}

/// Calls `visit` with each rectangle other than `but` that forbids a corner in a region, until that has an answer.
fn find<T>(
    cores: &MinTree<6>,
    (sweep, but): (Sweep, usize),
    region: Region,
    work: &mut usize,
    mut visit: impl FnMut(usize) -> Option<T>,
) -> Option<T> {
    let admits = |core| {
        *work += 2;
        sweep.meets(core, region)
    };
    cores.find(0..usize::MAX, Facing::Up, admits, |other| (other != but).then(|| visit(other))?)
}

impl Rectangles {
    /// No size is negative.
    pub(crate) fn post(engine: &mut Engine, rectangles: Vec<Rectangle>, is_strict: bool) {
        let watched =
            |&Rectangle { corner: [x, y], size: [width, height] }| [x, -x, y, -y, width, height];
        let places = rectangles.iter().map(|each| watched(each).map(|x| x.side)).collect();
        let cores = MinTree::new(rectangles.len());
        let all = Rectangles { rectangles, is_strict, cores, blocked: Blocked::new() };
        OnDemand::post(engine, Priority::MEDIUM, places, all);
    }

    fn core(&self, number: usize, min: impl Fn(IntVar) -> i64) -> Core {
        let Rectangle { corner, size } = self.rectangles[number];
        if !self.is_strict && size.iter().any(|&size| min(size) == 0) {
            return MinTree::EMPTY;
        }
        let keys = |axis: usize| (-min(-corner[axis]), -min(corner[axis]) - min(size[axis]));
        let (x, y) = (keys(0), keys(1));
        [x.0, x.1, x.0 + x.1, y.0, y.1, y.0 + y.1]
    }

    fn sweep(
        &self,
        number: usize,
        axis: usize,
        facing: Facing,
        min: impl Fn(IntVar) -> i64,
    ) -> Sweep {
        let Rectangle { corner, size } = self.rectangles[number];
        let across = (min(corner[1 - axis]), -min(-corner[1 - axis]));
        Sweep { axis, facing, size: size.map(min), across }
    }

    fn push(&mut self, state: &mut State, number: usize, axis: usize, facing: Facing) -> Outcome {
        let sweep = self.sweep(number, axis, facing, |x| state.min(x));
        let (x, cores, mut work) =
            (facing.see(self.rectangles[number].corner[axis]), &self.cores, 10);
        let (first, last) = state.range(x);
        // Rectangles tend to gather low down, so the far end of a line is often free.
        let far_end =
            Sweep { across: (sweep.across.1, sweep.across.1), ..sweep }.region((first, first));
        if find(cores, (sweep, number), far_end, &mut work, Some).is_none() {
            state.spend(work);
            return Ok(());
        }
        let mut walk = |mut line: i64| {
            let mut width = 1;
            while line <= last {
                let (slab, mut obstacles) = ((line, last.min(line + width - 1)), Vec::new());
                find(cores, (sweep, number), sweep.region(slab), &mut work, |other| {
                    obstacles.push(sweep.obstacle(other, cores.get(other)));
                    None::<()>
                });
                work += 10 * obstacles.len();
                (line, width) = (sweep.pass(obstacles, slab, |_| {}), 2 * width);
                if line <= slab.1 {
                    break;
                }
            }
            line
        };
        // A rectangle's own core may block the others of its kind, but not itself.
        let free = match sweep.meets(cores.get(number), sweep.region((first, last))) {
            true => walk(first),
            false => self.blocked.first_fit(sweep, first, walk),
        };
        state.spend(work);
        state.infer_lazily(x.at_least(free), facing.hint(2 * number + axis))
    }
}

impl Items for Rectangles {
    const NAME: &'static str = "diffn";

    fn update(&mut self, state: &mut State, place: usize) -> Update {
        state.spend(20);
        let (old, new) = (self.cores.get(place), self.core(place, |x| state.min(x)));
        if old.iter().zip(&new).any(|(old, new)| new > old) {
            self.blocked.forget();
        }
        self.cores.set(place, new);
        let is_open = self.rectangles[place].corner.iter().any(|&x| state.value(x).is_none());
        Update { is_open, affects_others: true }
    }

    fn narrow(&mut self, state: &mut State, place: usize) -> Outcome {
        if self.cores.get(place) == MinTree::EMPTY {
            return Ok(());
        }
        for axis in 0..2 {
            Facing::BOTH
                .into_iter()
                .try_for_each(|facing| self.push(state, place, axis, facing))?;
        }
        Ok(())
    }

    fn explain(&self, past: &Past, inferred: Predicate, hint: u32, reason: &mut Vec<Predicate>) {
        let (facing, place) = Facing::of_hint(hint);
        let (number, axis, min) = (place / 2, place % 2, |x| past.min(x));
        let (sweep, own) = (self.sweep(number, axis, facing, min), self.rectangles[number]);
        let x = facing.see(own.corner[axis]);
        let along = (past.min(x), reached(x, inferred) - 1);
        let (region, mut obstacles, mut passed) = (sweep.region(along), Vec::new(), Vec::new());
        find(&self.cores, (sweep, number), region, &mut 0, |other| {
            let core = self.core(other, min);
            obstacles.extend(sweep.meets(core, region).then(|| sweep.obstacle(other, core)));
            None::<()>
        });
        sweep.pass(obstacles, along, |other| passed.push(other));
        passed.sort_unstable();
        passed.dedup();
        // Only the part of each box that lies in the region is needed.
        for Rectangle { corner, size } in passed.into_iter().map(|other| self.rectangles[other]) {
            for (axis, (low, high)) in region.into_iter().enumerate() {
                let (start, size) = (corner[axis], size[axis]);
                reason.extend([
                    start.at_most(past.max(start).max(low + sweep.size[axis] - 1)),
                    start.at_least(past.min(start).min(high + 1 - past.min(size))),
                    past.lower_bound(size),
                ]);
            }
        }
        let across = own.corner[1 - axis];
        reason.extend([x, across, -across, own.size[0], own.size[1]].map(|x| past.lower_bound(x)));
    }
}
