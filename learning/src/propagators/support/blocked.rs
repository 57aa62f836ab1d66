//! Stretches of values that are known to be ruled out.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// For each kind of item, the last stretch where none fitted, so that the next of that kind need not walk it again.
///
/// It holds while the constraint only tightens.
pub(crate) struct Blocked<Kind>(FxHashMap<Kind, (i64, i64)>);

impl<Kind: Hash + Eq> Blocked<Kind> {
    pub(crate) fn new() -> Self {
        Blocked(FxHashMap::default())
    }

    /// The first value from `from` on that fits. `walk` finds that, from wherever it is told to start.
    pub(crate) fn first_fit(
        &mut self,
        kind: Kind,
        from: i64,
        walk: impl FnOnce(i64) -> i64,
    ) -> i64 {
        let known = self.0.get(&kind).copied().filter(|known| (known.0..=known.1).contains(&from));
        let (first, resume) = known.unwrap_or((from, from));
        let found = walk(resume);
        if found > resume {
            self.0.insert(kind, (first, found));
        }
        found
    }

    /// Something has loosened.
    #[inline]
    pub(crate) fn forget(&mut self) {
        if !self.0.is_empty() {
            self.0 = FxHashMap::default();
        }
    }
}
