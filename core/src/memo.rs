//! Tables that are computed once in a process.

use rustc_hash::FxHashMap;
use std::borrow::Borrow;
use std::hash::Hash;
use std::sync::{LazyLock, OnceLock, PoisonError, RwLock};

/// Values live as long as the process; the size limits, and the laws asked for, bound how many keys there are.
pub(crate) struct Memo<K, V: 'static>(LazyLock<RwLock<FxHashMap<K, &'static OnceLock<V>>>>);

impl<K: Hash + Eq, V> Memo<K, V> {
    pub const fn new() -> Self {
        Self(LazyLock::new(RwLock::default))
    }

    /// The value, if it has been computed.
    pub fn known<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&'static V>
    where
        K: Borrow<Q>,
    {
        self.0
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(key)
            .copied()?
            .get()
    }

    /// `compute` runs outside the lock, so it may ask for other keys.
    pub fn get(&self, key: K, compute: impl FnOnce() -> V) -> &'static V {
        let known = self
            .0
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(&key)
            .copied();
        let cell = known.unwrap_or_else(|| {
            let mut cells = self.0.write().unwrap_or_else(PoisonError::into_inner);
            cells
                .entry(key)
                .or_insert_with(|| Box::leak(Box::default()))
        });
        cell.get_or_init(compute)
    }
}
