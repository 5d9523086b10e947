//! Values that are computed once in a process, and that survive a `fork` at any moment.
//!
//! The child of a fork has its parent's memory and none of its other threads. A lock that one of
//! them held is never released, and a `OnceLock` or `LazyLock` that it was filling is never filled.
//! So a static of this crate is a [`Memo`] or a [`Once`]. These are read without a lock, and a
//! thread waits only for threads of its own process.

use once_cell::race::OnceBox;
use rustc_hash::FxBuildHasher;
use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};
use std::sync::{Mutex, PoisonError};

/// A value that is computed when it is first asked for.
pub(crate) struct Once<V> {
    value: OnceBox<V>,
    /// A list with a lock for each process that has begun the computation.
    locks: OnceBox<ProcessLock>,
}

struct ProcessLock {
    process: u32,
    mutex: Mutex<()>,
    next: OnceBox<ProcessLock>,
}

impl<V> Once<V> {
    pub const fn new() -> Self {
        Self {
            value: OnceBox::new(),
            locks: OnceBox::new(),
        }
    }

    /// If `compute` unwinds, the next caller computes the value.
    #[inline]
    pub fn get_or_init(&self, compute: impl FnOnce() -> V) -> &V {
        match self.value.get() {
            Some(value) => value,
            None => self.init_in(std::process::id(), compute),
        }
    }

    #[cold]
    fn init_in(&self, process: u32, compute: impl FnOnce() -> V) -> &V {
        // The lock only keeps two threads from doing the same work.
        let lock = self.lock_of(process);
        let _guard = lock.lock().unwrap_or_else(PoisonError::into_inner);
        self.value.get_or_init(|| Box::new(compute()))
    }

    fn lock_of(&self, process: u32) -> &Mutex<()> {
        let mut link = &self.locks;
        loop {
            let lock = link.get_or_init(|| {
                Box::new(ProcessLock {
                    process,
                    mutex: Mutex::new(()),
                    next: OnceBox::new(),
                })
            });
            if lock.process == process {
                return &lock.mutex;
            }
            link = &lock.next;
        }
    }
}

/// How many bits of a key's hash choose the child at each level of a [`Memo`].
const BITS_PER_LEVEL: u32 = 3;
const CHILDREN: usize = 1 << BITS_PER_LEVEL;

/// A value for each key, in a hash trie that only grows.
///
/// Values live as long as the process. The size limits, and the laws asked for, bound how many keys
/// there are.
pub(crate) struct Memo<K, V> {
    root: OnceBox<Entry<K, V>>,
}

struct Entry<K, V> {
    hash: u64,
    key: K,
    value: Once<V>,
    children: [OnceBox<Entry<K, V>>; CHILDREN],
}

impl<K: Hash + Eq, V> Memo<K, V> {
    pub const fn new() -> Self {
        Self {
            root: OnceBox::new(),
        }
    }

    /// The value, if it has been computed.
    pub fn known<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        let hash = FxBuildHasher.hash_one(key);
        self.find(hash, key).ok()?.value.value.get()
    }

    /// `compute` may ask for other keys.
    pub fn get(&self, key: K, compute: impl FnOnce() -> V) -> &V {
        let hash = FxBuildHasher.hash_one(&key);
        let entry = match self.find(hash, &key) {
            Ok(entry) => entry,
            Err(_) => self.insert(hash, key),
        };
        entry.value.get_or_init(compute)
    }

    /// The key's entry, or else the empty place where it belongs.
    fn find<Q: Eq + ?Sized>(
        &self,
        hash: u64,
        key: &Q,
    ) -> Result<&Entry<K, V>, &OnceBox<Entry<K, V>>>
    where
        K: Borrow<Q>,
    {
        let mut place = &self.root;
        let mut path = hash;
        while let Some(entry) = place.get() {
            if entry.hash == hash && entry.key.borrow() == key {
                return Ok(entry);
            }
            place = &entry.children[path as usize % CHILDREN];
            path = path.rotate_right(BITS_PER_LEVEL);
        }
        Err(place)
    }

    #[cold]
    fn insert(&self, hash: u64, key: K) -> &Entry<K, V> {
        let mut new = Box::new(Entry {
            hash,
            key,
            value: Once::new(),
            children: [const { OnceBox::new() }; CHILDREN],
        });
        loop {
            let place = match self.find(hash, &new.key) {
                Ok(entry) => return entry,
                Err(place) => place,
            };
            match place.set(new) {
                Ok(()) => return place.get().expect("the place has just been filled"),
                // Another thread took the place first, perhaps for the same key.
                Err(refused) => new = refused,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::atomic::{AtomicUsize, Ordering};

    #[test]
    fn threads_compute_each_value_once() {
        let squares: Memo<usize, usize> = Memo::new();
        let computed = AtomicUsize::new(0);
        let ask_for_all = || {
            for n in 0..5000 {
                let square = squares.get(n, || {
                    computed.fetch_add(1, Ordering::Relaxed);
                    n * n
                });
                assert_eq!(*square, n * n);
            }
        };
        std::thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(ask_for_all);
            }
        });
        assert_eq!(computed.into_inner(), 5000);
        assert_eq!(squares.known(&70), Some(&4900));
        assert_eq!(squares.known(&5000), None);
    }

    #[test]
    fn a_child_does_not_wait_for_its_parents_thread() {
        let once = Once::new();
        let _held_at_the_fork = once.lock_of(1).lock().unwrap();
        assert_eq!(*once.init_in(2, || 7), 7);
    }
}
