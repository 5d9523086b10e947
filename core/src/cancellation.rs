//! Ending a long computation from another thread. **Unstable:** this may change in any release.
//!
//! A thread [obeys](Cancellation::govern_this_thread) at most one [`Cancellation`]. Every loop that
//! can run for long passes a `checkpoint`, at which a cancelled thread unwinds, without a
//! message, with the payload [`Cancelled`]. So no search has to pass an error up, and a search that
//! nobody can cancel has the same code and the same results.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static GOVERNING: OnceCell<Cancellation> = const { OnceCell::new() };
}

/// A switch that ends the work of some threads. Its clones are the same switch.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

/// The payload with which a cancelled thread unwinds.
#[derive(Debug)]
pub struct Cancelled;

impl Cancellation {
    /// Makes the calling thread obey this switch for the rest of its life.
    pub fn govern_this_thread(&self) {
        let is_first = GOVERNING.with(|governing| governing.set(self.clone()).is_ok());
        assert!(is_first, "a thread obeys only one cancellation");
    }

    /// Makes each of its threads unwind at its next checkpoint.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether the switch has been thrown.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Unwinds if the calling thread is cancelled. Whatever outlives the unwinding must be whole here.
#[inline]
pub(crate) fn checkpoint() {
    if GOVERNING.with(|governing| governing.get().is_some_and(Cancellation::is_cancelled)) {
        unwind();
    }
}

#[cold]
fn unwind() -> ! {
    std::panic::resume_unwind(Box::new(Cancelled))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Class, Draws, Mesh, Rack};

    /// Whether the work unwinds on a thread that is cancelled from the start.
    fn is_cut_short(work: impl FnOnce() + Send) -> bool {
        let cancellation = Cancellation::default();
        cancellation.cancel();
        let outcome = std::thread::scope(|scope| {
            let thread = scope.spawn(|| {
                cancellation.govern_this_thread();
                work();
            });
            thread.join()
        });
        outcome.is_err_and(|payload| payload.is::<Cancelled>())
    }

    fn dihedral() -> Rack {
        Rack::from(&Mesh::affine("Z12", "-1").unwrap())
    }

    #[test]
    fn both_searches_can_be_cancelled() {
        let rack = dihedral();
        assert!(is_cut_short(|| drop(rack.canonical())));
        assert!(is_cut_short(|| drop(rack.quick_canonical())));
    }

    #[test]
    fn a_cancelled_step_loses_no_congruence() {
        let rack = dihedral();
        let mut congruences = rack.congruences();
        let mut found = vec![congruences.next().unwrap().blocks];
        assert!(is_cut_short(|| drop(congruences.next())));
        found.extend(congruences.map(|congruence| congruence.blocks));
        let all = rack.congruences().map(|congruence| congruence.blocks);
        assert_eq!(found, all.collect::<Vec<_>>());
    }

    #[test]
    fn a_cancelled_step_loses_no_draw() {
        let new = || Draws::new(12, Class::MEDIAL.into(), None, 1).unwrap();
        let mut draws = new();
        assert!(is_cut_short(|| drop(draws.next())));
        let first = |mut draws: Draws| draws.next().unwrap().unwrap().table();
        assert_eq!(first(draws), first(new()));
    }
}
