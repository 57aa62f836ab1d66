//! Whose turn it is. Turns go by the work done, never by the clock, so a run repeats exactly.

/// How many times its share a player gets while all its turns succeed.
const MOST_FAVOUR: f64 = 4.0;
/// The part of its form that a player keeps after a fruitless turn.
const FORM_KEPT: f64 = 0.9;

struct Player<T> {
    name: T,
    share: f64,
    /// Between 0 and 1: how well its recent turns went.
    form: f64,
    /// The work that it has done, over its share at the time.
    clock: f64,
}

pub(crate) struct Schedule<T>(Vec<Player<T>>);

impl<T: Copy + PartialEq> Schedule<T> {
    /// Of players that have had as much of their shares, the earlier goes first.
    pub(crate) fn new(shares: impl IntoIterator<Item = (T, f64)>) -> Schedule<T> {
        let player = |(name, share)| Player { name, share, form: 0.0, clock: 0.0 };
        Schedule(shares.into_iter().filter(|&(_, share)| share > 0.0).map(player).collect())
    }

    /// The player that is furthest behind, of those that `can_play`. The others save up no turns.
    pub(crate) fn next(&mut self, can_play: impl Fn(T) -> bool) -> Option<T> {
        let able = self.0.iter().filter(|player| can_play(player.name));
        let &Player { name, clock, .. } = able.min_by(|a, b| a.clock.total_cmp(&b.clock))?;
        self.0.iter_mut().for_each(|player| player.clock = player.clock.max(clock));
        Some(name)
    }

    pub(crate) fn charge(&mut self, name: T, work: u64, has_succeeded: bool) {
        for player in self.0.iter_mut().filter(|player| player.name == name) {
            player.form = if has_succeeded { 1.0 } else { FORM_KEPT * player.form };
            player.clock +=
                (work + 1) as f64 / (player.share * (1.0 + (MOST_FAVOUR - 1.0) * player.form));
        }
    }
}
