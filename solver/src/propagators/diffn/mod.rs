//! Rectangles that do not overlap.
//!
//! Two rectangles are apart in one of four ways: either is left of the other, or either is below. When
//! the bounds leave one way, it is enforced. A rectangle that changes checks itself against all the
//! others, so memory is linear where a clause for each pair would be quadratic.
//!
//! Pairs do not see that a column is too full. So each axis is also a [`cumulative`] resource, whose
//! capacity is the extent of the other axis.
//!
//! Beldiceanu and Contejean, *Introducing Global Constraints in CHIP*, 1994; and for the resources,
//! Aggoun and Beldiceanu, *Extending CHIP in Order to Solve Complex Scheduling and Placement Problems*, 1993.

mod long;

use std::ops::Range;
use std::rc::Rc;

use super::cumulative;
use super::support::{LONG, hull};
use crate::fd::{Event, IntVar, MAX_VALUE};
use crate::kernel::{Closure, Engine, Fail, Outcome, Priority};

/// Posts that of any two rectangles, one ends before or where the other starts, on one axis at least.
///
/// `(x[i], y[i])` is a rectangle's lowest corner. No size is negative. It is less than bounds consistent.
///
/// # Panics
/// If the lengths differ.
pub fn diffn(
    cp: &mut Engine,
    x: &[IntVar],
    y: &[IntVar],
    width: &[IntVar],
    height: &[IntVar],
) -> Outcome {
    post(cp, [x, y], [width, height], true)
}

/// As [`diffn`], but a rectangle with no area may lie anywhere.
///
/// # Panics
/// If the lengths differ.
pub fn diffn_nonstrict(
    cp: &mut Engine,
    x: &[IntVar],
    y: &[IntVar],
    width: &[IntVar],
    height: &[IntVar],
) -> Outcome {
    post(cp, [x, y], [width, height], false)
}

/// A rectangle along one axis.
#[derive(Clone, Copy)]
struct Side {
    start: IntVar,
    size: IntVar,
    /// Most sizes are given, and then need no reading.
    given: Option<i64>,
}

type Rectangle = [Side; 2];

/// The bounds of a side's start and of its end.
#[derive(Clone, Copy)]
struct Extent {
    start: (i64, i64),
    end: (i64, i64),
}

impl Side {
    #[inline(always)]
    fn extent(&self, cp: &Engine) -> Extent {
        let start = self.start.bounds(cp);
        let size = self.given.map_or_else(|| self.size.bounds(cp), |size| (size, size));
        Extent { start, end: (start.0 + size.0, start.1 + size.1) }
    }
}

impl Extent {
    /// The ways to be apart that this axis has left, with one that is certain counted twice.
    /// A pair with two needs no look.
    #[inline(always)]
    fn freedom(self, other: Extent) -> u8 {
        let before = |first: Extent, second: Extent| {
            u8::from(first.end.0 <= second.start.1) + u8::from(first.end.1 <= second.start.0)
        };
        before(self, other) + before(other, self)
    }
}

fn post(cp: &mut Engine, starts: [&[IntVar]; 2], sizes: [&[IntVar]; 2], strict: bool) -> Outcome {
    let n = starts[0].len();
    assert!(
        starts.iter().chain(&sizes).all(|array| array.len() == n),
        "diffn needs four arrays of one length"
    );
    sizes.iter().copied().flatten().try_for_each(|size| size.set_min(cp, 0))?;
    let side = |start, size: IntVar| Side { start, size, given: size.value(cp) };
    let rectangle = |i| [0, 1].map(|axis| side(starts[axis][i], sizes[axis][i]));
    let all: Rc<[Rectangle]> = (0..n).map(rectangle).collect();
    if n > LONG {
        long::post(cp, all.to_vec(), strict);
    } else {
        for own in 0..n {
            let shared = all.clone();
            let closure =
                cp.closure(Priority::MEDIUM, move |cp| check(cp, &shared, own, 0..n, strict));
            watch(cp, &all[own], closure);
            cp.schedule(closure);
        }
    }
    for (along, across) in [(0, 1), (1, 0)] {
        cp.yield_if_stopped()?;
        let reach = |side: Side| (side.start.min(cp), side.start.max(cp) + side.size.max(cp));
        let (low, high) = hull(all.iter().map(|sides| reach(sides[across])));
        let stacked: i128 = sizes[across].iter().map(|size| i128::from(size.max(cp))).sum();
        if n > 2 && high - low <= MAX_VALUE && stacked > i128::from(high - low) {
            let extent = IntVar::constant(high - low);
            cumulative(cp, starts[along], sizes[along], sizes[across], extent)?;
        }
    }
    Ok(())
}

fn watch(cp: &mut Engine, rectangle: &Rectangle, closure: Closure) {
    for side in rectangle {
        side.start.watch(cp, Event::Bounds, closure);
        side.size.watch(cp, Event::Min, closure);
    }
}

/// Keeps one rectangle apart from some `others`.
#[inline]
fn check(
    cp: &mut Engine,
    all: &[Rectangle],
    own: usize,
    others: Range<usize>,
    strict: bool,
) -> Outcome {
    let [x, y] = all[own].map(|side| side.extent(cp));
    for (_, other) in others.clone().zip(&all[others]).filter(|(position, _)| *position != own) {
        let across = x.freedom(other[0].extent(cp));
        if across < 2 && across + y.freedom(other[1].extent(cp)) < 2 {
            separate(cp, &all[own], other, strict)?;
        }
    }
    Ok(())
}

#[inline(never)]
fn separate(cp: &mut Engine, a: &Rectangle, b: &Rectangle, strict: bool) -> Outcome {
    let mut way = None;
    for (first, second) in [(&a[0], &b[0]), (&b[0], &a[0]), (&a[1], &b[1]), (&b[1], &a[1])] {
        let fits = first.start.min(cp) + first.size.min(cp) <= second.start.max(cp);
        if fits && way.replace((first, second)).is_some() {
            return Ok(());
        }
    }
    let mut may_vanish = a.iter().chain(b).filter(|side| !strict && side.size.min(cp) == 0);
    match (way, may_vanish.next(), may_vanish.next()) {
        (None, None, _) => Err(Fail),
        (None, Some(side), None) => side.size.fix(cp, 0),
        (Some((first, second)), None, _) => {
            let (start, size) = (first.start.min(cp), first.size.min(cp));
            let limit = second.start.max(cp);
            first.start.set_max(cp, limit - size)?;
            first.size.set_max(cp, limit - start)?;
            second.start.set_min(cp, start + size)
        }
        _ => Ok(()),
    }
}
