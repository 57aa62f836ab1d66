//! Bin packing.
//!
//! Each bin keeps two weights: that of the items in it, and that of those that could be. Value events
//! update them in constant time, and its load lies between them. An item heavier than the room left stays
//! out, and one that the least load cannot do without goes in. In a nearly full bin, the subset sums of the
//! candidates, as the bits of one number, show which loads can be reached and which items they need.
//!
//! Shaw, *A Constraint for Bin Packing*, CP 2004.

use std::cmp::Reverse;
use std::rc::Rc;

use super::linear::{Relation, linear};
use super::support::{Unshared, start};
use crate::fd::{Event, IntVar, MAX_VALUE, ones};
use crate::kernel::{Cell, Cells, Closure, Engine, Fail, Outcome, Priority};

/// Subset sums are found in one `u128`.
const MAX_ROOM: i64 = 127;

/// Posts that `loads[b]` is the weight of the items `(weight, bin)` whose bin is `b`, counted from 0.
///
/// It is as strong as a linear equation for each bin and one for the total. Once a bin has room for at
/// most 127 more, its load's bounds and its candidates must also agree with some subset sum.
pub fn packing(cp: &mut Engine, items: &[(i64, IntVar)], loads: &[IntVar]) -> Outcome {
    items.iter().try_for_each(|item| item.1.set_bounds(cp, 0, loads.len() as i64 - 1))?;
    let total: i128 = items.iter().map(|item| i128::from(item.0)).sum();
    if let Ok(total) = total.try_into() {
        let terms: Vec<_> = loads.iter().map(|&load| (1, load)).collect();
        linear(cp, &terms, Relation::Equal, total)?;
    }
    if total > MAX_VALUE.into() || items.iter().any(|item| item.0 < 0) {
        return (0..).zip(loads).try_for_each(|(bin, &load)| {
            cp.yield_if_stopped()?;
            let terms: Vec<_> = items
                .iter()
                .map(|&(weight, x)| (weight, x.equals(bin).into()))
                .chain([(-1, load)])
                .collect();
            linear(cp, &terms, Relation::Equal, 0)
        });
    }
    let mut items: Vec<_> = items.iter().copied().filter(|item| item.0 > 0).collect();
    items.sort_by_key(|item| Reverse(item.0));
    let items: Rc<[_]> = items.into();

    let loads = Unshared::beside(cp, loads, &Vec::from_iter(items.iter().map(|item| item.1)))?;
    let bin = |number| cp.yield_if_stopped().map(|()| Bin::post(cp, &items, &loads, number));
    let bins = (0..loads.len()).map(bin).collect::<Result<Rc<[_]>, _>>()?;
    for (position, &(weight, x)) in items.iter().enumerate() {
        x.expect_holes(cp);
        let (on_loss, on_bind) = (bins.clone(), bins.clone());
        x.when_lose_value(cp, move |cp, bin| on_loss[bin as usize].decide(cp, position, 0, weight));
        let placed = cp.value_closure(move |cp, _| {
            on_bind[x.min(cp) as usize].decide(cp, position, weight, 0)
        });
        x.watch(cp, Event::Bind, placed.with(0));
    }
    Ok(())
}

#[derive(Clone, Copy)]
struct Bin {
    number: i64,
    load: IntVar,
    /// The weight of the items that are in it.
    required: Cell,
    /// The weight of the items that are in it or could be.
    possible: Cell,
    /// The items that could be in it and could be elsewhere, as bits, the heaviest first.
    candidates: Cells,
    /// While no candidate from this position on is lost, the bin's subset sums are as good as before.
    witnesses: Cell,
}

struct Watched(Bin, Closure);

impl Watched {
    #[inline(always)]
    fn decide(&self, cp: &mut Engine, position: usize, gained: i64, lost: i64) -> Outcome {
        let Watched(bin, closure) = self;
        let word = bin.candidates.at(position / 64);
        cp.update(word, |word| word & !(1 << (position % 64)));
        if gained > 0 {
            cp.add(bin.required, gained)
        } else {
            cp.add(bin.possible, -lost)
        };
        if gained > 0 || position as i64 >= cp.get(bin.witnesses) {
            cp.schedule(*closure);
        }
        Ok(())
    }
}

type Items = Rc<[(i64, IntVar)]>;

impl Bin {
    fn post(cp: &mut Engine, items: &Items, loads: &Unshared, number: usize) -> Watched {
        let (load, number) = (loads[number], number as i64);
        let bin = Bin {
            number,
            load,
            required: cp.cell(0),
            possible: cp.cell(0),
            witnesses: cp.cell(0),
            candidates: cp.cells(items.len().div_ceil(64), 0),
        };
        for (position, &(weight, x)) in items.iter().enumerate() {
            let truth = x.equals(number).value(cp);
            let word = bin.candidates.at(position / 64);
            cp.set(word, cp.get(word) | i64::from(truth.is_none()) << (position % 64));
            cp.add(bin.required, if truth == Some(true) { weight } else { 0 });
            cp.add(bin.possible, if truth == Some(false) { 0 } else { weight });
        }
        let items = items.clone();
        let closure = loads.closure(cp, Priority::MEDIUM, move |cp| bin.propagate(cp, &items));
        let _ = start(cp, closure, Event::Bounds, &[load]);
        Watched(bin, closure)
    }

    /// The items that it decides come back as value events, which schedule it again.
    #[inline(always)]
    fn propagate(&self, cp: &mut Engine, items: &Items) -> Outcome {
        let (required, possible) = (cp.get(self.required), cp.get(self.possible));
        self.load.set_bounds(cp, required, possible)?;
        let (min, max) = self.load.bounds(cp);
        let (need, room) = (min - required, max - required);
        // An item heavier than the room must stay out, and one heavier than the spare weight must go in.
        let mut decided_any = false;
        let threshold = room.min(possible - min);
        if items.first().is_some_and(|heaviest| heaviest.0 > threshold) {
            self.for_each_candidate(cp, items, threshold, |cp, _, weight, x| {
                decided_any = true;
                x.equals(self.number).set(cp, weight <= room)
            })?;
        }
        let mut witnesses = 0;
        if room == 0 {
            witnesses = items.len();
        } else if room <= MAX_ROOM && (need == 0 || !decided_any) {
            let ends = 1 << need | 1 << room;
            let (sums, heaviest) =
                self.sums(cp, items, usize::MAX, room, |sums| sums & ends == ends);
            if need == 0 && sums & ends == ends {
                // Any candidate can go in alone, and all can stay out.
                witnesses = heaviest;
            } else if !decided_any {
                self.prune_by_sums(cp, items, sums)?;
            }
        }
        if cp.get(self.witnesses) != witnesses as i64 {
            cp.set(self.witnesses, witnesses as i64);
        }
        Ok(())
    }

    /// Keeps the load's bounds and the candidates to the subset sums that the load allows.
    #[inline(never)]
    fn prune_by_sums(&self, cp: &mut Engine, items: &Items, sums: u128) -> Outcome {
        let required = cp.get(self.required);
        let (min, max) = self.load.bounds(cp);
        let is_load = |sum: &i64| sums >> sum & 1 == 1 && self.load.contains(cp, required + sum);
        let need = (min - required..=max - required).find(is_load).ok_or(Fail)?;
        let room = (need..=max - required).rfind(is_load).unwrap_or(need);
        self.load.set_bounds(cp, required + need, required + room)?;
        let window = u128::MAX >> (MAX_ROOM - room) & u128::MAX << need;
        if need == 0 {
            // All can stay out. A hole in the load may have left less room than an item needs.
            return self
                .for_each_candidate(cp, items, room, |cp, _, _, x| x.remove(cp, self.number));
        }
        let mut supported_weight = 0;
        self.for_each_candidate(cp, items, 0, |cp, position, weight, x| {
            if std::mem::replace(&mut supported_weight, weight) == weight {
                return Ok(());
            }
            let options = |sums: u128| (sums & window != 0, sums << weight & window != 0);
            let (sums, _) =
                self.sums(cp, items, position, room, |sums| options(sums) == (true, true));
            match options(sums) {
                (true, true) => Ok(()),
                (_, can_go_in) => x.equals(self.number).set(cp, can_go_in),
            }
        })
    }

    /// Visits the candidates that weigh more than `threshold`.
    #[inline]
    fn for_each_candidate(
        &self,
        cp: &mut Engine,
        items: &Items,
        threshold: i64,
        mut visit: impl FnMut(&mut Engine, usize, i64, &IntVar) -> Outcome,
    ) -> Outcome {
        for word in 0..items.len().div_ceil(64) {
            for position in ones(cp.get(self.candidates.at(word)) as u64).map(|bit| 64 * word + bit)
            {
                let (weight, ref x) = items[position];
                if weight <= threshold {
                    return Ok(());
                }
                visit(cp, position, weight, x)?;
            }
        }
        Ok(())
    }

    /// The subset sums of the candidates that fit `room`, but for `skip`, and the position of the heaviest that it
    /// took to find `enough` of them. Searches tend to place heavy items first, so it starts light.
    #[inline]
    fn sums(
        &self,
        cp: &Engine,
        items: &Items,
        skip: usize,
        room: i64,
        enough: impl Fn(u128) -> bool,
    ) -> (u128, usize) {
        let mut sums = 1u128;
        for (word, &bits) in cp.slice(self.candidates).iter().enumerate().rev() {
            let mut bits = bits as u64 & !(u64::from(skip / 64 == word) << (skip % 64));
            while let Some(bit) = bits.checked_ilog2() {
                let position = 64 * word + bit as usize;
                bits ^= 1 << bit;
                let weight = items[position].0;
                if weight > room {
                    return (sums, 0);
                }
                sums |= sums << weight;
                if enough(sums) {
                    return (sums, position);
                }
            }
        }
        (sums, 0)
    }
}
