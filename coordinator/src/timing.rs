//! How the CPU times of finished jobs compare with their estimated costs.

/// A guess at the slowness weighs as much as finished jobs of this cost.
const WEIGHT_OF_A_GUESS: f64 = 2e8;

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

    pub fn jobs(self) -> u64 {
        self.jobs
    }

    /// The guess while there is little to go by, and ever nearer to `Σ t / Σ c` as jobs finish.
    pub fn slowness_near(self, guess: f64) -> f64 {
        (self.t + WEIGHT_OF_A_GUESS * guess) / (self.c + WEIGHT_OF_A_GUESS)
    }

    /// `Σ (t − r c)²` for the slowness `r = Σ t / Σ c`, in square seconds.
    pub fn squared_residuals(self) -> f64 {
        if self.jobs == 0 {
            return 0.0;
        }
        let r = self.t / self.c;
        (self.tt - 2.0 * r * self.ct + r * r * self.cc) / 1e18
    }
}
