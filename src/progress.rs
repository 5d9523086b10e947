//! Saying that work goes on, when one table takes long.

use crate::failure::note;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::time::{Duration, Instant};

/// No table of this size takes long, and there may be millions.
const LARGEST_UNWATCHED: usize = 16;
const FIRST_NOTE: Duration = Duration::from_secs(2);
const LATER_NOTES: Duration = Duration::from_secs(10);
const POLL_INTERVAL: Duration = Duration::from_millis(200);

pub const HARD_GRAPH: &str = "it may encode a hard graph, and no quick way to label those is known";

struct Task {
    subject: String,
    advice: &'static str,
    start: Instant,
    next_note: Duration,
}

/// A finished task leaves an empty place.
static TASKS: Mutex<Vec<Option<Task>>> = Mutex::new(Vec::new());

fn tasks() -> MutexGuard<'static, Vec<Option<Task>>> {
    TASKS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Does the work on a table of this size, with a note on standard error now and then while it lasts.
pub fn watched<T>(
    size: usize,
    subject: impl FnOnce() -> String,
    advice: &'static str,
    work: impl FnOnce() -> T,
) -> T {
    static WATCHER: Once = Once::new();
    if size <= LARGEST_UNWATCHED {
        return work();
    }
    // Without a thread to spare, there are just no notes.
    WATCHER.call_once(|| drop(std::thread::Builder::new().spawn(watch)));
    let place = {
        let mut tasks = tasks();
        let place = tasks
            .iter()
            .position(Option::is_none)
            .unwrap_or(tasks.len());
        if place == tasks.len() {
            tasks.push(None);
        }
        tasks[place] = Some(Task {
            subject: subject(),
            advice,
            start: Instant::now(),
            next_note: FIRST_NOTE,
        });
        place
    };
    let outcome = work();
    tasks()[place] = None;
    outcome
}

fn watch() {
    loop {
        std::thread::sleep(POLL_INTERVAL);
        for task in tasks()
            .iter_mut()
            .flatten()
            .filter(|task| task.start.elapsed() >= task.next_note)
        {
            let advice = if task.next_note == FIRST_NOTE {
                format!("; {}", task.advice)
            } else {
                String::new()
            };
            note(format!(
                "note: {}: still working after {} s{advice}",
                task.subject,
                task.start.elapsed().as_secs()
            ));
            task.next_note += LATER_NOTES;
        }
    }
}
