//! What is asked of the racks: their kind of structure, and a law `L_x^N = 1`.

use crate::Structure;

/// A kind of structure whose translations have a given period.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Theory {
    /// The kind of structure.
    pub structure: Structure,
    /// `L_x^period = 1`. The period 0 asks nothing.
    pub period: usize,
}

impl Theory {
    /// Each structure is a quandle with some automorphisms that commute with the translations and
    /// with each other (Lemma 2): `σ: x ↦ x*x` and `u`. These are their periods, with 0 for none.
    pub(super) fn central_periods(self) -> Vec<usize> {
        let mut periods = Vec::new();
        if !self.structure.is_idempotent() {
            periods.push(self.period);
        }
        if self.structure.period_of_u() != 1 {
            periods.push(self.structure.period_of_u());
        }
        periods
    }
}

/// `racks`, or `quandles with L_x^2 = 1`.
impl std::fmt::Display for Theory {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.period {
            0 => write!(f, "{}", self.structure),
            period => write!(f, "{} with L_x^{period} = 1", self.structure),
        }
    }
}
