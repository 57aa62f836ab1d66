//! Telling a propagator which of its variables have changed.

use crate::kernel::{Cells, Closure, Engine, Priority};

/// A set of keys that events add to and a propagator empties, so that a run costs what changed.
///
/// It starts with every key, and backtracks with the engine. This keeps `Σ x ≤ 10`, and rereads only
/// the variables whose minimum has risen:
///
/// ```
/// use microcp::fd::{Changes, Event, IntVar};
/// use microcp::kernel::{Engine, Fail, Priority};
///
/// let cp = &mut Engine::new();
/// let x = [IntVar::new(cp, 0..=9)?, IntVar::new(cp, 2..=9)?];
/// let (changes, seen, total) = (Changes::new(cp, x.len()), cp.cells(x.len(), 0), cp.cell(0));
/// let propagator = cp.closure(Priority::MEDIUM, move |cp| {
///     while let Some(i) = changes.pop(cp) {
///         cp.add(total, x[i].min(cp) - cp.get(seen.at(i)));
///         cp.set(seen.at(i), x[i].min(cp));
///     }
///     if cp.get(total) <= 10 { Ok(()) } else { Err(Fail) }
/// });
/// for (i, x) in x.iter().enumerate() {
///     let listener = changes.listener(cp, i, propagator);
///     x.watch(cp, Event::Min, listener);
/// }
/// cp.schedule(propagator);
///
/// assert_eq!((cp.enforce(|cp| x[0].set_min(cp, 8)), cp.get(total)), (Ok(()), 10));
/// assert_eq!(cp.enforce(|cp| x[1].set_min(cp, 3)), Err(Fail));
/// # Ok::<(), Fail>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Changes {
    /// A linked list. The first cell is its head, and each key's cell has the place of the next.
    links: Cells,
}

const HEAD: usize = 0;
const END: i64 = -1;
const ABSENT: i64 = 0;

impl Changes {
    /// Makes the set of all the keys `0..keys`.
    pub fn new(cp: &mut Engine, keys: usize) -> Changes {
        let links = cp.cells(keys + 1, END);
        (0..keys).for_each(|place| cp.set(links.at(place), place as i64 + 1));
        Changes { links }
    }

    /// A closure that adds `key` and schedules `propagator`. Any number of events may share it.
    pub fn listener(self, cp: &mut Engine, key: usize, propagator: Closure) -> Closure {
        cp.closure(Priority::HIGH, move |cp| {
            self.insert(cp, key);
            cp.schedule(propagator);
            Ok(())
        })
    }

    /// Adds a key, unless it is there.
    ///
    /// # Panics
    /// If it is not one of the keys that the set was made with.
    #[inline]
    pub fn insert(self, cp: &mut Engine, key: usize) {
        let (head, link) = (self.links.at(HEAD), self.links.at(key + 1));
        if cp.get(link) == ABSENT {
            cp.set(link, cp.get(head));
            cp.set(head, key as i64 + 1);
        }
    }

    /// Takes out a key. A closure that [yields](Engine::yield_if_stopped) should do so before this.
    #[inline]
    pub fn pop(self, cp: &mut Engine) -> Option<usize> {
        let head = self.links.at(HEAD);
        let place = usize::try_from(cp.get(head)).ok()?;
        cp.set(head, cp.get(self.links.at(place)));
        cp.set(self.links.at(place), ABSENT);
        Some(place - 1)
    }
}
