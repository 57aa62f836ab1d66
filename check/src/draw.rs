//! Random choices that shrink: proptest makes a tape of numbers, and a test reads its choices off it.
//!
//! A smaller number always gives a simpler choice, so shrinking the tape shrinks the case.

use std::cell::Cell;
use std::fmt::Debug;
use std::ops::RangeInclusive;
use std::panic;
use std::sync::Once;

use microcp::fd::{MAX_VALUE, MIN_VALUE};
use proptest::collection::vec;
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};

const TAPE: usize = 256;

/// A source of random choices, which shrink when a case fails.
#[derive(Debug)]
pub struct Draw<'a> {
    tape: &'a [u16],
    position: usize,
    is_replay: bool,
}

impl Draw<'_> {
    /// One of `0..count`. Of more than 65,536, only that many come up, evenly spread.
    pub fn below(&mut self, count: usize) -> usize {
        assert!(count > 0, "a draw needs at least one choice");
        // Past its end the tape goes round again, scrambled, and a 0 stays a 0.
        let (lap, index) = (self.position / TAPE, self.position % TAPE);
        let number =
            (0..lap % 64).fold(self.tape[index], |n, _| n.wrapping_mul(40_503).rotate_left(7));
        self.position += 1;
        ((u128::from(number) * count as u128) >> 16) as usize
    }

    /// True one time in `times`.
    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == times - 1
    }

    /// A number of the range, which shrinks towards its start.
    pub fn int(&mut self, range: RangeInclusive<i64>) -> i64 {
        assert!(!range.is_empty(), "a draw needs at least one choice, and {range:?} has none");
        let count = range.end().abs_diff(*range.start()).saturating_add(1);
        range.start().wrapping_add(self.below(count as usize) as i64)
    }

    /// One of the options, which shrinks towards the first.
    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    /// A list whose length is in the range.
    pub fn list<T>(
        &mut self,
        length: RangeInclusive<i64>,
        mut item: impl FnMut(&mut Self) -> T,
    ) -> Vec<T> {
        (0..self.int(length)).map(|_| item(self)).collect()
    }

    /// A constant that is mostly small, and otherwise at an edge of some representation.
    pub fn constant(&mut self) -> i64 {
        let large = [64, 1 << 31, MAX_VALUE, 2 * MAX_VALUE, i64::MAX];
        if !self.one_in(5) {
            return self.pick(&[0, 1, -1, 2, -2, 3, -3]);
        }
        (self.pick(&large) * self.pick(&[1, -1])).saturating_add(self.int(-1..=1))
    }

    /// A few values for variables to share: close together, words apart, or at the ends of the range.
    pub fn values(&mut self) -> Vec<i64> {
        let starts: &[i64] = match self.below(12) {
            0..=2 => &[0, 3],
            3..=5 => &[-4, -1, 2],
            6 => &[61, 64],
            7 => &[-65, 126],
            8 => &[0, 300, 1020],
            9 => &[-1, 4094],
            10 => &[-1_000_000_000, -1, 1 << 31],
            _ => &[MIN_VALUE, -1, MAX_VALUE - 2],
        };
        starts.iter().flat_map(|&start| start..start + 3).collect()
    }

    /// A pool of `first`, then all the values of a range that reaches up to `reach` on each side of it.
    pub fn around(&mut self, first: i64, reach: i64) -> Vec<i64> {
        let range = first - self.int(0..=reach)..=first + self.int(0..=reach);
        [first].into_iter().chain(range).collect()
    }

    /// Returns `value`, and prints it if the case is being replayed after a failure.
    pub fn show<T: Debug>(&self, name: &str, value: T) -> T {
        if self.is_replay {
            println!("{name}: {value:?}");
        }
        value
    }
}

/// Runs `test` on `cases` tapes. If it panics, shrinks the tape and replays it aloud.
///
/// `MICROCP_TEST_SCALE` multiplies the cases, and `MICROCP_TEST_SEED` picks other ones.
pub fn for_all_draws(cases: u32, test: &dyn Fn(&mut Draw)) {
    let setting = |name| Some(std::env::var(name).ok()?.parse::<u32>().expect(name));
    let mut runner = TestRunner::new(Config {
        cases: cases * setting("MICROCP_TEST_SCALE").unwrap_or(1),
        rng_seed: RngSeed::Fixed(setting("MICROCP_TEST_SEED").unwrap_or(0).into()),
        max_shrink_iters: 20_000,
        max_shrink_time: 5_000,
        failure_persistence: None,
        ..Config::default()
    });
    let run = |tape: &[u16], is_replay| test(&mut Draw { tape, position: 0, is_replay });
    let outcome = quietly(|| {
        runner.run(&vec(0..=u16::MAX, TAPE), |tape| {
            run(&tape, false);
            Ok(())
        })
    });
    if let Err(TestError::Fail(_, tape)) = &outcome {
        run(tape, true);
    }
    outcome.expect("a case failed, and then passed when replayed");
}

/// Keeps this thread's panics from printing, since shrinking makes thousands.
fn quietly<T>(body: impl FnOnce() -> T) -> T {
    thread_local!(static IS_QUIET: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let print = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_QUIET.get() {
                print(info)
            }
        }));
    });
    IS_QUIET.set(true);
    let result = body();
    IS_QUIET.set(false);
    result
}
