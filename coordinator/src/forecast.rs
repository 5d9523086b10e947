//! Foretelling the CPU time of the jobs that are left, from those that are done.
//!
//! A job's planned cost is off by a factor, its slowness, which differs between kinds of pass, and
//! between the cheap jobs and the dear ones. So each job is judged by the finished jobs that are
//! most like it: those of its kind and magnitude, or else of its kind, or else all.

use crate::timing::Timing;
use medial_core::jobs::AnyPass;
use std::collections::BTreeMap;

/// The first jobs fill caches, so fewer CPU seconds than this say nothing of the rest.
const WARM_UP: f64 = 0.5;
/// The largest standard error of the slowness, as a share of it, at which it is believed.
const LARGEST_ERROR: f64 = 0.15;
/// A standard error means little among fewer jobs.
const FEWEST_JOBS: u64 = 10;

/// The power of two that a job's cost has.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Magnitude(u32);

impl Magnitude {
    pub fn of(cost: u64) -> Self {
        Self(cost.max(1).ilog2())
    }
}

/// What some finished jobs have taken, by their magnitudes.
#[derive(Clone, Default)]
pub(crate) struct Timings {
    by_magnitude: BTreeMap<Magnitude, Timing>,
}

impl Timings {
    pub fn record(&mut self, cost: u64, time: u64) {
        let magnitude = Magnitude::of(cost);
        let timing = self.by_magnitude.entry(magnitude).or_default();
        timing.record(cost, time);
    }

    /// It has no jobs if none of this magnitude is finished.
    fn of_magnitude(&self, magnitude: Magnitude) -> Timing {
        let timing = self.by_magnitude.get(&magnitude);
        timing.copied().unwrap_or_default()
    }

    pub fn total(&self) -> Timing {
        let mut total = Timing::default();
        for &timing in self.by_magnitude.values() {
            total.add(timing);
        }
        total
    }
}

/// Passes of one kind differ only in their sizes.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Kind {
    method: String,
    class: String,
}

impl Kind {
    fn of(pass: AnyPass) -> Self {
        Self {
            method: pass.method(),
            class: pass.class(),
        }
    }
}

#[derive(Default)]
pub(crate) struct Forecast {
    overall: Timing,
    by_kind: BTreeMap<Kind, Timings>,
    /// Of the passes that are under way. The scatter of a finished one no longer matters.
    squared_residuals: f64,
}

impl Forecast {
    /// Takes in the finished jobs of a pass, which has so many `jobs` in all.
    pub fn add(&mut self, pass: AnyPass, jobs: u64, timings: &Timings) {
        let is_under_way = timings.total().jobs() < jobs;
        let of_kind = self.by_kind.entry(Kind::of(pass)).or_default();
        for (&magnitude, &timing) in &timings.by_magnitude {
            let alike = of_kind.by_magnitude.entry(magnitude).or_default();
            alike.add(timing);
            self.overall.add(timing);
            if is_under_way {
                self.squared_residuals += timing.squared_residuals();
            }
        }
    }

    /// Whether the times follow the costs closely enough to foretell those of other jobs. The
    /// relative standard error of a slowness `r` is `√(Σ (t − r c)²) / Σ t`.
    pub fn is_steady(&self) -> bool {
        let spent = self.overall.cpu_seconds();
        let has_enough = spent >= WARM_UP && self.overall.jobs() >= FEWEST_JOBS;
        has_enough && self.squared_residuals <= (LARGEST_ERROR * spent).powi(2)
    }

    /// The CPU seconds of some jobs of a pass, given the sum of their costs for each magnitude.
    pub fn cpu_seconds(&self, pass: AnyPass, costs: &BTreeMap<Magnitude, u64>) -> f64 {
        let none = Timings::default();
        let of_kind = self.by_kind.get(&Kind::of(pass)).unwrap_or(&none);
        let slowness_of_all = self.overall.slowness_near(1.0);
        let slowness_of_kind = of_kind.total().slowness_near(slowness_of_all);
        let mut nanoseconds = 0.0;
        for (&magnitude, &cost) in costs {
            let alike = of_kind.of_magnitude(magnitude);
            nanoseconds += cost as f64 * alike.slowness_near(slowness_of_kind);
        }
        nanoseconds / 1e9
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SECOND: u64 = 1_000_000_000;

    fn pass(size: usize, class: &str) -> AnyPass {
        AnyPass::parse("cycles", size, class).unwrap()
    }

    fn is_steady(milliseconds: &[u64], jobs: u64) -> bool {
        let mut timings = Timings::default();
        for time in milliseconds {
            timings.record(SECOND / 10, time * 1_000_000);
        }
        let mut forecast = Forecast::default();
        forecast.add(pass(40, "2-reductive"), jobs, &timings);
        forecast.is_steady()
    }

    #[test]
    fn only_enough_jobs_that_follow_their_costs_give_an_estimate() {
        assert!(is_steady(&[250, 350].repeat(10), 1000));
        assert!(!is_steady(&[], 1000));
        assert!(!is_steady(&[3000; 3], 1000));
        assert!(!is_steady(&[1; 100], 1000));
        let scattered = [5, 9, 1000, 20, 6].repeat(4);
        assert!(!is_steady(&scattered, 1000));
        assert!(is_steady(&scattered, 20));
    }

    #[test]
    fn a_job_is_judged_by_the_finished_jobs_that_are_most_like_it() {
        let mut two_reductive = Timings::default();
        let mut other_reductive = Timings::default();
        for _ in 0..100 {
            two_reductive.record(SECOND, 5 * SECOND);
            two_reductive.record(4 * SECOND, 0);
            other_reductive.record(5 * SECOND, 15 * SECOND);
        }
        let mut forecast = Forecast::default();
        forecast.add(pass(40, "2-reductive"), 200, &two_reductive);
        forecast.add(pass(40, "reductive-not-2-reductive"), 100, &other_reductive);

        for (class, cost, seconds) in [
            ("2-reductive", 1, 5.0),
            ("2-reductive", 4, 0.0),
            // No job of this magnitude is done, and its kind has slowness 1.
            ("2-reductive", 20, 20.0),
            ("reductive-not-2-reductive", 1, 3.0),
            // No job of this kind is done, and all together have slowness 2.
            ("involutory-2-reductive", 1, 2.0),
        ] {
            let costs = BTreeMap::from([(Magnitude::of(cost * SECOND), cost * SECOND)]);
            let foretold = forecast.cpu_seconds(pass(80, class), &costs);
            assert!((foretold - seconds).abs() < 0.05, "{class}: {foretold}");
        }
    }
}
