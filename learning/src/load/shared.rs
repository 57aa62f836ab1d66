//! Large constants, kept once however many constraints and threads read them.

use std::any::Any;
use std::collections::BTreeMap;
use std::hash::{BuildHasher, Hash};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use rustc_hash::FxBuildHasher;

/// What is in use, by its hash. It keeps nothing alive.
static IN_USE: Mutex<BTreeMap<u64, Weak<dyn Any + Send + Sync>>> = Mutex::new(BTreeMap::new());

/// An equal value that is already in use, or else this one.
pub(super) fn share<T: Any + Send + Sync + Hash + Eq>(value: T) -> Arc<T> {
    let hash = FxBuildHasher.hash_one(&value);
    let mut in_use = IN_USE.lock().unwrap_or_else(PoisonError::into_inner);
    let known = in_use.get(&hash).and_then(|weak| weak.upgrade()?.downcast::<T>().ok());
    known.filter(|known| **known == value).unwrap_or_else(|| {
        if in_use.len().is_power_of_two() {
            in_use.retain(|_, weak| weak.strong_count() > 0);
        }
        let value = Arc::new(value);
        in_use.insert(hash, Arc::<T>::downgrade(&value));
        value
    })
}

#[test]
fn equal_values_are_one_across_threads_and_are_freed() {
    let mine = share(vec![3u8, 1, 4]);
    let theirs = std::thread::spawn(|| share(vec![3u8, 1, 4])).join().unwrap();
    assert!(Arc::ptr_eq(&mine, &theirs) && !Arc::ptr_eq(&mine, &share(vec![3u8, 1, 5])));
    drop(theirs);
    assert_eq!(Arc::strong_count(&mine), 1);
}
