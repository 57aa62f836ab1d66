//! The counts of a long array, as two numbers for each value: how many variables must take it, and how
//! many can. Events keep them, so that a pair of a variable and a value takes no memory.

use std::ops::Range;
use std::rc::Rc;

use crate::fd::{Event, IntVar};
use crate::kernel::{Cells, Engine, Outcome};
use crate::propagators::support::Holders;

/// The most pairs of a wide variable and a counted value that get a trigger each.
const MAX_TRIGGERS: usize = 1 << 18;

struct Tally {
    /// By value.
    counts: Vec<(i64, IntVar)>,
    must: Cells,
    can: Cells,
    /// Whether every variable has been told to take the value, or to leave it.
    is_settled: Cells,
    holders: Holders,
}

/// The `counts` must be sorted by their values, which all differ.
pub(super) fn post(cp: &mut Engine, vars: &[IntVar], counts: &[(i64, IntVar)]) -> Outcome {
    let [must, can, is_settled] = [(); 3].map(|()| cp.cells(counts.len(), 0));
    let holders = Holders::new(cp, vars);
    let tally = Rc::new(Tally { counts: counts.to_vec(), must, can, is_settled, holders });
    let (shared, owned) = (tally.clone(), vars.to_vec());
    let on_bind = cp.value_closure(move |cp, position| {
        let place = shared.place(owned[position as usize].min(cp));
        place.map_or(Ok(()), |place| shared.add(cp, must, place, 1))
    });
    let shared = tally.clone();
    let on_loss = cp.value_closure(move |cp, place| shared.add(cp, can, place as usize, -1));
    let mut triggers = 0;
    for (position, &x) in (0..).zip(vars) {
        cp.yield_if_stopped()?;
        x.watch(cp, Event::Bind, on_bind.with(position));
        let near = tally.within_bounds(cp, x);
        // Most of a wide domain's values are not counted, and must go unheard.
        let is_wide = x.size(cp) > 4 * near.len() as u64 + 1;
        triggers += if is_wide { near.len() } else { 0 };
        if is_wide && triggers > MAX_TRIGGERS {
            count_until_fixed(cp, &tally, x, near);
            continue;
        }
        for place in near {
            let is_taken = x.equals(counts[place].0);
            if !is_taken.is_false(cp) {
                cp.add(can.at(place), 1);
            }
            if is_taken.is_true(cp) {
                cp.add(must.at(place), 1);
            } else if is_wide {
                (!is_taken).watch_true(cp, on_loss.with(place as i32));
            }
        }
        if !is_wide {
            let shared = tally.clone();
            x.when_lose_value(cp, move |cp, value| {
                shared.place(value).map_or(Ok(()), |place| shared.add(cp, can, place, -1))
            });
        }
    }
    let shared = tally.clone();
    let on_count = cp.value_closure(move |cp, place| shared.prune(cp, place as usize));
    (0..)
        .zip(counts)
        .for_each(|(place, entry)| entry.1.watch(cp, Event::Bounds, on_count.with(place)));
    (0..counts.len())
        .try_for_each(|place| cp.yield_if_stopped().and_then(|()| tally.prune(cp, place)))
}

/// Takes it that an open variable can have every value at the `places`, for as long as it is open.
fn count_until_fixed(cp: &mut Engine, tally: &Rc<Tally>, x: IntVar, places: Range<usize>) {
    places.clone().for_each(|place| _ = cp.add(tally.can.at(place), 1));
    let tally = tally.clone();
    let on_bind = cp.value_closure(move |cp, _| {
        let taken = tally.place(x.min(cp));
        let mut lost = places.clone().filter(|&place| Some(place) != taken);
        lost.try_for_each(|place| tally.add(cp, tally.can, place, -1))
    });
    x.watch(cp, Event::Bind, on_bind.with(0));
}

impl Tally {
    /// The place of a value among the counts. Mostly they are a range, which needs no search.
    fn place(&self, value: i64) -> Option<usize> {
        let guess = value.wrapping_sub(self.counts.first()?.0) as usize;
        match self.counts.get(guess) {
            Some(entry) if entry.0 == value => Some(guess),
            _ => self.counts.binary_search_by_key(&value, |entry| entry.0).ok(),
        }
    }

    fn within_bounds(&self, cp: &Engine, x: IntVar) -> Range<usize> {
        let below = |end: i64| self.counts.partition_point(|entry| entry.0 < end);
        below(x.min(cp))..below(x.max(cp) + 1)
    }

    fn add(&self, cp: &mut Engine, numbers: Cells, place: usize, amount: i64) -> Outcome {
        cp.add(numbers.at(place), amount);
        self.prune(cp, place)
    }

    /// The numbers may lag behind events that wait. That only puts off a failure.
    fn prune(&self, cp: &mut Engine, place: usize) -> Outcome {
        let (value, count) = self.counts[place];
        let (must, can) = (cp.get(self.must.at(place)), cp.get(self.can.at(place)));
        count.set_bounds(cp, must, can)?;
        let (min, max) = count.bounds(cp);
        if must == can || must < max && min < can || cp.get(self.is_settled.at(place)) == 1 {
            return Ok(());
        }
        cp.set(self.is_settled.at(place), 1);
        match max == must {
            true => self.holders.remove_from_open(cp, value),
            false => self.holders.for_each(cp, value, |cp, x, _| x.fix(cp, value)),
        }
    }
}
