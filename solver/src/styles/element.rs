//! `z = x[y]` by counting supports (Figure 16).

use std::rc::Rc;

use crate::fd::{Event, IntVar};
use crate::kernel::{Cell, Cells, Engine, Outcome};

/// The most pairs of a position and a value, each of which takes a cell.
const MAX_PAIRS: u128 = 1 << 26;

/// Posts `result = array[index]`, counted from 0, domain consistent, by value events alone.
///
/// A *support* is a position and a value that `index`, that entry and `result` all still allow. A position or
/// a value goes with its last support. Each support is withdrawn once on a path, in constant time.
///
/// # Panics
/// If the entries times the range of `result` exceed 2²⁶. It is for small domains.
pub fn element_by_supports(
    cp: &mut Engine,
    array: &[IntVar],
    index: IntVar,
    result: IntVar,
) -> Outcome {
    index.set_bounds(cp, 0, array.len() as i64 - 1)?;
    let least = array.iter().map(|x| x.min(cp)).fold(i64::MAX, i64::min);
    let greatest = array.iter().map(|x| x.max(cp)).fold(i64::MIN, i64::max);
    result.set_bounds(cp, least, greatest)?;
    let element = Rc::new(Element::new(cp, array, index, result));

    let e = element.clone();
    index.when_lose_value(cp, move |cp, i| e.values().try_for_each(|v| e.withdraw(cp, i, v)));
    let e = element.clone();
    result.when_lose_value(cp, move |cp, v| {
        (0..e.array.len() as i64).try_for_each(|i| e.withdraw(cp, i, v))?;
        e.chosen(cp).map_or(Ok(()), |entry| entry.remove(cp, v))
    });
    for (i, entry) in (0..).zip(array) {
        let e = element.clone();
        entry.when_lose_value(cp, move |cp, v| e.withdraw(cp, i, v));
    }
    let e = element.clone();
    index.when(cp, Event::Bind, move |cp| e.confine_chosen(cp));

    index.retain(cp, |cp, i| cp.get(element.of_position(i)) > 0)?;
    result.retain(cp, |cp, v| cp.get(element.of_value(v)) > 0)?;
    element.confine_chosen(cp)
}

struct Element {
    array: Vec<IntVar>,
    index: IntVar,
    result: IntVar,
    /// The range of `result` at posting.
    min: i64,
    width: usize,
    /// 1 for each pair that is counted as a support. The domains may be ahead of it, by the events that wait.
    pairs: Cells,
    by_position: Cells,
    by_value: Cells,
}

impl Element {
    fn new(cp: &mut Engine, array: &[IntVar], index: IntVar, result: IntVar) -> Element {
        let (min, max) = result.bounds(cp);
        let width = max.abs_diff(min) + 1;
        assert!(
            u128::from(width) * array.len() as u128 <= MAX_PAIRS,
            "element_by_supports takes at most 2^26 pairs of an entry and a value"
        );
        let element = Element {
            array: array.to_vec(),
            index,
            result,
            min,
            width: width as usize,
            pairs: cp.cells(array.len() * width as usize, 0),
            by_position: cp.cells(array.len(), 0),
            by_value: cp.cells(width as usize, 0),
        };
        for (i, entry) in (0..).zip(array) {
            for v in element.values() {
                if index.contains(cp, i) && entry.contains(cp, v) && result.contains(cp, v) {
                    for cell in [element.pair(i, v), element.of_position(i), element.of_value(v)] {
                        cp.add(cell, 1);
                    }
                }
            }
        }
        element
    }

    fn withdraw(&self, cp: &mut Engine, i: i64, v: i64) -> Outcome {
        if !self.values().contains(&v) || cp.get(self.pair(i, v)) == 0 {
            return Ok(());
        }
        cp.set(self.pair(i, v), 0);
        if cp.add(self.of_position(i), -1) == 0 {
            self.index.remove(cp, i)?;
        }
        if cp.add(self.of_value(v), -1) == 0 {
            self.result.remove(cp, v)?;
        }
        Ok(())
    }

    fn chosen(&self, cp: &Engine) -> Option<IntVar> {
        self.index.value(cp).map(|i| self.array[i as usize])
    }

    /// An entry is free until the index picks it.
    fn confine_chosen(&self, cp: &mut Engine) -> Outcome {
        let Some(entry) = self.chosen(cp) else {
            return Ok(());
        };
        entry.retain(cp, |cp, v| self.result.contains(cp, v))
    }

    fn values(&self) -> std::ops::Range<i64> {
        self.min..self.min + self.width as i64
    }

    fn pair(&self, i: i64, v: i64) -> Cell {
        self.pairs.at(i as usize * self.width + (v - self.min) as usize)
    }

    fn of_position(&self, i: i64) -> Cell {
        self.by_position.at(i as usize)
    }

    fn of_value(&self, v: i64) -> Cell {
        self.by_value.at((v - self.min) as usize)
    }
}
