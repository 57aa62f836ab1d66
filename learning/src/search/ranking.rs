//! The least of many keys that depend on bounds, at the cost of what has changed: a tournament tree.

use rustc_hash::FxHashMap;

use crate::domains::{Domains, Moment};

pub(super) struct Ranking<K> {
    /// The winner of each match. The keys are the second half, and the final is at 1.
    tree: Vec<K>,
    /// For each variable, the keys that depend on it.
    readers: FxHashMap<usize, Vec<usize>>,
    /// The events that have changed a key, each with its variable.
    applied: Vec<(Moment, usize)>,
    /// The log is as it last saw it up to here. There is none after a return to the root, which keeps no log.
    seen: Option<Moment>,
}

impl<K: Ord + Copy> Ranking<K> {
    /// Each of `reads` is a key's number and a variable that it depends on.
    pub(super) fn new(keys: usize, worst: K, reads: impl Iterator<Item = (usize, usize)>) -> Self {
        let mut readers = FxHashMap::<_, Vec<_>>::default();
        reads.for_each(|(key, variable)| readers.entry(variable).or_default().push(key));
        Ranking { tree: vec![worst; 2 * keys], readers, applied: Vec::new(), seen: None }
    }

    /// The search has backtracked, and the log now ends here.
    pub(super) fn rewind(&mut self, end: Moment) {
        self.seen = self.seen.filter(|_| end > 0).map(|seen| seen.min(end));
    }

    pub(super) fn least(&mut self, domains: &mut Domains, key: impl Fn(&Domains, usize) -> K) -> K {
        let count = self.tree.len() / 2;
        let seen = self.seen.replace(domains.now()).filter(|_| domains.level() > 0);
        let Some(seen) = seen else {
            (0..count).for_each(|at| self.tree[count + at] = key(domains, at));
            (1..count).rev().for_each(|at| self.replay(at));
            self.applied.clear();
            self.note(domains, 0);
            domains.work += 4 * count as u64;
            return self.tree[1];
        };
        let kept = self.applied.partition_point(|it| it.0 < seen);
        let mut changed = Vec::from_iter(self.applied.drain(kept..).map(|it| it.1));
        self.note(domains, seen);
        changed.extend(self.applied[kept..].iter().map(|it| it.1));
        changed.sort_unstable();
        changed.dedup();
        let keys = Vec::from_iter(changed.iter().flat_map(|it| &self.readers[it]).copied());
        domains.work += u64::from(domains.now() - seen) + 10 * keys.len() as u64;
        for at in keys {
            self.tree[count + at] = key(domains, at);
            let matches = std::iter::successors(Some((count + at) / 2), |at| Some(at / 2));
            matches.take_while(|&at| at > 0).for_each(|at| self.replay(at));
        }
        self.tree[1]
    }

    fn note(&mut self, domains: &Domains, from: Moment) {
        let events = (from..).zip(&domains.log[from as usize..]);
        let events = events.map(|(moment, event)| (moment, event.side.variable()));
        self.applied.extend(events.filter(|it| self.readers.contains_key(&it.1)));
    }

    fn replay(&mut self, at: usize) {
        self.tree[at] = self.tree[2 * at].min(self.tree[2 * at + 1]);
    }
}

#[test]
fn it_agrees_with_a_look_at_each_key() {
    use crate::domains::Reason;
    let (mut domains, mut rng) = (Domains::new(), fastrand::Rng::with_seed(1));
    let sides = Vec::from_iter((0..13).map(|_| domains.add_variable(0, 1000)));
    let key =
        |domains: &Domains, at: usize| (domains.upper(sides[at]) - domains.lower(sides[at]), at);
    let reads = sides.iter().map(|side| side.variable()).enumerate();
    let mut ranking = Ranking::new(sides.len(), (i64::MAX, 0), reads);
    for _ in 0..2000 {
        if rng.u8(..4) == 0 {
            domains.backtrack(rng.u32(..=domains.level()), drop);
            ranking.rewind(domains.now());
        }
        domains.push();
        let side = sides[rng.usize(..sides.len())];
        domains
            .raise(side.at_least(domains.lower(side) + rng.i64(1..9)), Reason::Decision)
            .unwrap();
        if rng.bool() {
            let least = (0..sides.len()).map(|at| key(&domains, at)).min();
            assert_eq!(Some(ranking.least(&mut domains, key)), least);
        }
    }
}
