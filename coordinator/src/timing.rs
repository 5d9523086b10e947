//! How the CPU times of finished jobs compare with their estimated costs.

/// The first jobs fill caches, so fewer CPU nanoseconds than this say nothing of the rest.
const WARM_UP: f64 = 5e8;
/// The largest standard error of the slowness, as a share of it, at which it is believed.
const LARGEST_ERROR: f64 = 0.15;
/// A standard error means little among fewer jobs.
const FEWEST_JOBS: u64 = 10;

/// Sums over some jobs, of their costs `c` and their times `t`, in nanoseconds.
#[derive(Clone, Copy, Default)]
pub(crate) struct Timing {
    jobs: u64,
    c: f64,
    t: f64,
    cc: f64,
    ct: f64,
    tt: f64,
}

impl Timing {
    pub fn record(&mut self, cost: u64, time: u64) {
        let c = cost as f64;
        let t = time as f64;
        self.add(Self {
            jobs: 1,
            c,
            t,
            cc: c * c,
            ct: c * t,
            tt: t * t,
        });
    }

    pub fn add(&mut self, other: Self) {
        self.jobs += other.jobs;
        self.c += other.c;
        self.t += other.t;
        self.cc += other.cc;
        self.ct += other.ct;
        self.tt += other.tt;
    }

    pub fn cpu_seconds(self) -> f64 {
        self.t / 1e9
    }

    /// `Σ t / Σ c`, or 1 while there is too little to go by.
    pub fn slowness(self) -> f64 {
        if self.t < WARM_UP {
            1.0
        } else {
            self.t / self.c
        }
    }

    /// Whether the times follow the costs closely enough to foretell those of other jobs. The
    /// relative standard error of the slowness `r` is `√(Σ (t − r c)²) / Σ t`.
    pub fn is_steady(self) -> bool {
        let r = self.slowness();
        let squares = self.tt - 2.0 * r * self.ct + r * r * self.cc;
        self.t >= WARM_UP && self.jobs >= FEWEST_JOBS && squares <= (LARGEST_ERROR * self.t).powi(2)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of_milliseconds(times: &[u64]) -> Timing {
        let mut timing = Timing::default();
        for time in times {
            timing.record(100_000_000, time * 1_000_000);
        }
        timing
    }

    #[test]
    fn only_enough_jobs_that_follow_their_costs_give_an_estimate() {
        let steady = of_milliseconds(&[250, 350].repeat(10));
        assert!(steady.is_steady());
        assert_eq!(steady.slowness(), 3.0);
        assert!(!of_milliseconds(&[]).is_steady());
        assert!(!of_milliseconds(&[3000; 3]).is_steady());
        assert!(!of_milliseconds(&[1; 100]).is_steady());
        assert!(!of_milliseconds(&[5, 9, 1000, 20, 6].repeat(4)).is_steady());
    }
}
