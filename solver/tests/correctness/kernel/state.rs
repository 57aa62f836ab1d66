//! Cells, lists and trigger maps under backtracking, against plain copies.

use microcp::kernel::{Cell, Engine, Trigger};

use super::Log;
use crate::driver::{Draw, for_all_draws};

/// Takes up to 60 steps, with pushes and pops between them. Popping returns `mirror` to a copy.
fn walk<M: Clone>(
    draw: &mut Draw,
    cp: &mut Engine,
    mut mirror: M,
    mut step: impl FnMut(&mut Draw, &mut Engine, &mut M),
) {
    let mut saved = Vec::new();
    for _ in 0..draw.below(60) {
        match draw.below(6) {
            4 => {
                cp.push();
                saved.push(mirror.clone());
            }
            5 if !saved.is_empty() => {
                cp.pop();
                mirror = saved.pop().unwrap();
            }
            _ => step(draw, cp, &mut mirror),
        }
        assert_eq!(draw.show("depth", cp.depth()), saved.len());
    }
}

#[test]
fn cells_regain_their_values() {
    for_all_draws(500, &|draw| {
        walk(draw, &mut Engine::new(), Vec::<(Cell, i64)>::new(), |draw, cp, cells| {
            assert!(cells.iter().all(|&(cell, value)| cp.get(cell) == value));
            let (value, index) = (draw.int(-9..=9), draw.below(cells.len() + 1));
            match cells.get_mut(index) {
                None => {
                    let new = cp.cells(2, value);
                    assert_eq!(cp.slice(new), [value; 2]);
                    cells.extend([(new.at(0), value), (new.at(1), value)]);
                }
                Some((cell, mirror)) if draw.one_in(2) => {
                    *mirror += value;
                    assert_eq!(cp.add(*cell, value), *mirror);
                }
                Some((cell, mirror)) => {
                    *mirror = value;
                    cp.set(*cell, value);
                }
            }
        });
    });
}

#[test]
fn a_long_propagation_takes_no_more_trail_than_a_short_one() {
    let peak_after = |writes: i64| {
        let cp = &mut Engine::new();
        let cells = cp.cells(3, 0);
        let write = |cp: &mut Engine| (0..writes).for_each(|v| cp.set(cells.at(v as usize % 3), v));
        write(cp);
        let root = cp.slice(cells).to_vec();
        cp.push();
        cp.set(cells.at(0), -1);
        cp.push();
        write(cp);
        cp.pop();
        assert_eq!(cp.slice(cells), [-1, root[1], root[2]]);
        write(cp);
        cp.pop();
        assert_eq!(cp.slice(cells), root);
        cp.peak_trail()
    };
    assert_eq!(peak_after(1_000_000), peak_after(1_000));
}

#[test]
fn writes_at_the_root_leave_nothing_on_the_trail() {
    let cp = &mut Engine::new();
    let cell = cp.cell(0);
    (1..9_999).for_each(|value| cp.set(cell, value));
    assert_eq!(cp.peak_trail(), 0);
    cp.push();
    cp.set(cell, 0);
    cp.pop();
    assert_eq!((cp.get(cell), cp.peak_trail()), (9_998, 1));
}

#[test]
#[should_panic(expected = "cell index out of bounds")]
fn a_run_of_cells_checks_its_index() {
    Engine::new().cells(2, 0).at(2);
}

#[test]
fn lists_call_their_listeners_in_order() {
    for_all_draws(500, &|draw| {
        let (cp, log) = (&mut Engine::new(), Log::default());
        let (lists, closure) = ([(); 2].map(|()| cp.event_list()), log.value_closure(cp));
        walk(draw, cp, [vec![], vec![]], |draw, cp, tags| {
            let (index, tag) = (draw.below(2), draw.pick(&[0, 1, -1, 77, i32::MIN, i32::MAX]));
            cp.subscribe(lists[index], closure.with(tag));
            tags[index].push(i64::from(tag));
            for (&list, tags) in lists.iter().zip(tags) {
                cp.notify(list);
                assert_eq!(&log.after_propagating(cp), tags);
                assert_eq!(cp.subscribers(list).count(), tags.len());
            }
        });
    });
}

/// A listener, whose tag is its place in the list: its trigger if it moves, and its map and value.
type Filed = (Option<Trigger>, Option<(usize, i64)>);

#[test]
fn trigger_maps_fire_what_is_filed_under_a_value() {
    for_all_draws(1000, &|draw| {
        let (cp, log) = (&mut Engine::new(), Log::default());
        let (maps, closure) = ([(); 2].map(|()| cp.trigger_map()), log.value_closure(cp));
        let keys = [draw.values(), draw.pick(&[vec![], vec![i64::MIN, i64::MAX]])].concat();
        walk(draw, cp, Vec::<Filed>::new(), |draw, cp, filed| {
            let (map, key, tag) =
                (draw.below(2), draw.pick(&keys), closure.with(filed.len() as i32));
            let index = draw.below(filed.len() + 1);
            match filed.get_mut(draw.show("listener, map and key", (index, map, key)).0) {
                Some((Some(trigger), place)) if draw.one_in(4) => {
                    cp.remove_trigger(*trigger);
                    *place = None;
                }
                Some((Some(trigger), place)) => {
                    cp.move_trigger(*trigger, maps[map], key);
                    *place = Some((map, key));
                }
                _ if draw.one_in(2) => {
                    cp.subscribe_at(maps[map], key, tag);
                    filed.push((None, Some((map, key))));
                }
                _ => filed.push((Some(cp.trigger(tag)), None)),
            }
            let (map, low, high, skipped) =
                (draw.below(2), draw.pick(&keys), draw.pick(&keys), draw.pick(&keys));
            cp.fire_where(maps[map], low..=high, |_, key| key != skipped);
            cp.fire(maps[map], skipped);
            let is_fired = |(at, key)| at == map && (key == skipped || (low..=high).contains(&key));
            let expected = (0..).zip(filed.iter()).filter(|entry| entry.1.1.is_some_and(is_fired));
            let mut fired = log.after_propagating(cp);
            fired.sort_unstable();
            assert_eq!(fired, expected.map(|entry| entry.0).collect::<Vec<_>>());
        });
    });
}

#[test]
fn a_long_trigger_map_takes_values_in_any_order() {
    for_all_draws(200, &|draw| {
        let (cp, log) = (&mut Engine::new(), Log::default());
        let (map, closure) = (cp.trigger_map(), log.value_closure(cp));
        walk(draw, cp, Vec::<i64>::new(), |draw, cp, filed| {
            let (start, step) = (draw.int(-900..=900), draw.pick(&[-7, -1, 1, 7]));
            for key in (0..draw.int(1..=70)).map(|index| start + step * index) {
                cp.subscribe_at(map, key, closure.with(key as i32));
                filed.push(key);
            }
            filed.sort_unstable();
            let low = draw.int(-1500..=0);
            cp.fire_where(map, low..=low + 1500, |_, _| true);
            let expected = filed.iter().copied().filter(|key| (low..=low + 1500).contains(key));
            assert_eq!(log.after_propagating(cp), Vec::from_iter(expected));
        });
    });
}

#[test]
fn triggers_filed_in_falling_order_shift_no_rows() {
    let (cp, log) = (&mut Engine::new(), Log::default());
    let (map, closure) = (cp.trigger_map(), log.value_closure(cp));
    cp.push();
    (0..3000).rev().for_each(|key| cp.subscribe_at(map, 5 * key, closure.with(0)));
    assert!(cp.peak_trail() < 15 * 3000, "{} writes", cp.peak_trail());
}
