//! How much of a resource is in use at each time.

use crate::propagators::support::Facing;

/// Beyond every time, and safe to negate.
const END: i64 = i64::MAX;
/// A longer list of steps is split, so that inserting one moves few.
const MOST_IN_CHUNK: usize = 256;

/// From `from` up to `to`, the same tasks must run, and they use `height`.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub(super) from: i64,
    pub(super) to: i64,
    pub(super) height: i128,
}

/// The start of a stretch.
#[derive(Clone, Copy)]
struct Step {
    time: i64,
    /// How many parts begin or end here.
    parts: usize,
    height: i128,
}

/// A chunk, and a step in it.
type Place = (usize, usize);

/// The steps by time, in chunks of which none is empty. The first and the last are beyond every time.
pub(super) struct Profile(Vec<Vec<Step>>);

impl Profile {
    pub(super) fn new() -> Profile {
        Profile(vec![[-END, END].map(|time| Step { time, parts: 1, height: 0 }).into()])
    }

    pub(super) fn add(&mut self, (from, to): (i64, i64), demand: i64) {
        self.split_at(to);
        let first = self.split_at(from);
        self.raise(first, to, demand);
    }

    /// Takes away a part that was added.
    pub(super) fn remove(&mut self, (from, to): (i64, i64), demand: i64) {
        let first = self.find(from);
        let last = self.raise(first, to, -demand);
        for (chunk, at) in [last, first] {
            self.0[chunk][at].parts -= 1;
            if self.0[chunk][at].parts == 0 {
                self.0[chunk].remove(at);
                if self.0[chunk].is_empty() {
                    self.0.remove(chunk);
                }
            }
        }
    }

    /// The stretches from the one that holds `time` on. Facing down, all times are negated.
    #[inline]
    pub(super) fn walk(&self, facing: Facing, time: i64) -> impl Iterator<Item = Stretch> {
        let (mut behind, is_up) = match facing {
            Facing::Up => (self.find(time), true),
            Facing::Down => (self.next(self.find(-time - 1)), false),
        };
        std::iter::from_fn(move || {
            let near = self.0[behind.0][behind.1];
            if facing.see(near.time) == END {
                return None;
            }
            behind = if is_up { self.next(behind) } else { self.previous(behind) };
            let far = self.0[behind.0][behind.1];
            let height = if is_up { near.height } else { far.height };
            Some(Stretch { from: facing.see(near.time), to: facing.see(far.time), height })
        })
    }

    /// The last step that is not after `time`.
    #[inline]
    fn find(&self, time: i64) -> Place {
        let chunk = self.0[1..].partition_point(|chunk| chunk[0].time <= time);
        (chunk, self.0[chunk].partition_point(|step| step.time <= time) - 1)
    }

    #[inline(always)]
    fn next(&self, (chunk, at): Place) -> Place {
        if at + 1 < self.0[chunk].len() { (chunk, at + 1) } else { (chunk + 1, 0) }
    }

    #[inline(always)]
    fn previous(&self, (chunk, at): Place) -> Place {
        if at > 0 { (chunk, at - 1) } else { (chunk - 1, self.0[chunk - 1].len() - 1) }
    }

    fn split_at(&mut self, time: i64) -> Place {
        let (chunk, at) = self.find(time);
        let steps = &mut self.0[chunk];
        if steps[at].time == time {
            steps[at].parts += 1;
            return (chunk, at);
        }
        steps.insert(at + 1, Step { time, parts: 1, height: steps[at].height });
        if steps.len() <= MOST_IN_CHUNK {
            return (chunk, at + 1);
        }
        let later = steps.split_off(MOST_IN_CHUNK / 2);
        self.0.insert(chunk + 1, later);
        self.find(time)
    }

    /// Raises the steps from `place` up to the one at `to`, and returns that one.
    fn raise(&mut self, mut place: Place, to: i64, demand: i64) -> Place {
        while self.0[place.0][place.1].time < to {
            self.0[place.0][place.1].height += i128::from(demand);
            place = self.next(place);
        }
        place
    }
}

#[test]
fn a_profile_of_many_chunks_has_the_heights_of_its_parts() {
    let (mut rng, mut profile) = (fastrand::Rng::with_seed(0), Profile::new());
    let mut parts =
        Vec::from_iter((0..2000).map(|_| rng.i64(0..9000)).map(|at| (at, at + 1 + at % 50)));
    parts.iter().for_each(|&part| profile.add(part, 2));
    while !parts.is_empty() {
        let time = rng.i64(0..9000);
        let height = 2 * parts.iter().filter(|part| (part.0..part.1).contains(&time)).count();
        for (facing, time) in [(Facing::Up, time), (Facing::Down, -time - 1)] {
            let stretch = profile.walk(facing, time).next().unwrap();
            assert!((stretch.from..stretch.to).contains(&time) && stretch.height == height as i128);
        }
        profile.remove(parts.swap_remove(rng.usize(..parts.len())), 2);
    }
    assert_eq!(profile.walk(Facing::Up, 0).count(), 1);
}
