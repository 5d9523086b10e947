//! Saying that work goes on, when one table takes long.

use crate::failure::note;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::time::{Duration, Instant};

/// No table of this size takes long, and there may be millions.
const LARGEST_UNWATCHED: usize = 16;
const FIRST_NOTE: Duration = Duration::from_secs(2);
const BETWEEN_NOTES: Duration = Duration::from_secs(10);
const POLL_INTERVAL: Duration = Duration::from_millis(200);

pub const HARD_GRAPH: &str = "it may encode a hard graph, and no quick way to label those is known";

struct Work {
    subject: String,
    /// It is given with the first note only.
    advice: Option<&'static str>,
    start: Instant,
    /// How long after the start the next note is due.
    next_note: Duration,
}

/// What is being worked on, by a number of its own.
fn in_progress() -> MutexGuard<'static, BTreeMap<u64, Work>> {
    static IN_PROGRESS: Mutex<BTreeMap<u64, Work>> = Mutex::new(BTreeMap::new());
    IN_PROGRESS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Does the work on a table of this size, with a note on standard error now and then.
pub fn watched<T>(
    size: usize,
    subject: impl FnOnce() -> String,
    advice: &'static str,
    work: impl FnOnce() -> T,
) -> T {
    static WATCHER: Once = Once::new();
    static NEXT_NUMBER: AtomicU64 = AtomicU64::new(0);
    if size <= LARGEST_UNWATCHED {
        return work();
    }
    // Without a thread to spare, there are just no notes.
    WATCHER.call_once(|| drop(std::thread::Builder::new().spawn(watch)));
    let number = NEXT_NUMBER.fetch_add(1, Ordering::Relaxed);
    let entry = Work {
        subject: subject(),
        advice: Some(advice),
        start: Instant::now(),
        next_note: FIRST_NOTE,
    };
    in_progress().insert(number, entry);
    let outcome = work();
    in_progress().remove(&number);
    outcome
}

fn watch() {
    loop {
        std::thread::sleep(POLL_INTERVAL);
        for work in in_progress().values_mut() {
            let elapsed = work.start.elapsed();
            if elapsed < work.next_note {
                continue;
            }
            let seconds = elapsed.as_secs();
            let mut line = format!("note: {}: still working after {seconds} s", work.subject);
            if let Some(advice) = work.advice.take() {
                line += &format!("; {advice}");
            }
            note(line);
            work.next_note += BETWEEN_NOTES;
        }
    }
}
