//! Truncated power series with exact coefficients: `x` marks the excess, and `y` the orbits.

use crate::Result;
use crate::error::overflow;

/// `sum + a·b`.
#[inline]
pub(super) fn add_product(sum: &mut i128, a: i128, b: i128) -> Result<()> {
    let total = a
        .checked_mul(b)
        .and_then(|product| sum.checked_add(product));
    *sum = total.ok_or_else(|| overflow("a Burnside sum over a skeleton"))?;
    Ok(())
}

/// `coefficient · x^excess · y^orbits`.
#[derive(Clone, Copy)]
pub(super) struct SeriesTerm {
    pub excess: usize,
    pub orbits: usize,
    pub coefficient: i128,
}

/// A series up to `x^most_excess`. `y` marks only the orbits that are not the first over their
/// place, and each of those adds to the excess.
#[derive(Clone)]
pub(super) struct Series {
    most_excess: usize,
    /// Those of `x^0`, then those of `x^1`, and so on.
    coefficients: Vec<i128>,
}

impl Series {
    pub fn one(most_excess: usize) -> Self {
        let mut series = Self::zero(most_excess);
        series.coefficients[0] = 1;
        series
    }

    pub fn zero(most_excess: usize) -> Self {
        let mut series = Self {
            most_excess,
            coefficients: Vec::new(),
        };
        series
            .coefficients
            .resize((most_excess + 1) * series.width(), 0);
        series
    }

    /// An orbit over the skeleton has at least two points.
    fn width(&self) -> usize {
        self.most_excess / 2 + 1
    }

    /// Multiplies by `1 + Σ terms`, where each term has some excess.
    pub fn multiply(&mut self, terms: &[SeriesTerm]) -> Result<()> {
        let width = self.width();
        // From the top down, so that each coefficient is used before it changes.
        for excess in (0..self.most_excess).rev() {
            for orbits in 0..=excess / 2 {
                let coefficient = self.coefficients[excess * width + orbits];
                if coefficient == 0 {
                    continue;
                }
                for term in terms
                    .iter()
                    .filter(|term| excess + term.excess <= self.most_excess)
                {
                    debug_assert!(term.excess > 0 && 2 * term.orbits <= term.excess);
                    let place = (excess + term.excess) * width + orbits + term.orbits;
                    add_product(&mut self.coefficients[place], coefficient, term.coefficient)?;
                }
            }
        }
        Ok(())
    }

    /// Adds a multiple of a series with the same bound.
    pub fn add_multiple(&mut self, factor: i128, other: &Self) -> Result<()> {
        for (sum, &coefficient) in self.coefficients.iter_mut().zip(&other.coefficients) {
            add_product(sum, factor, coefficient)?;
        }
        Ok(())
    }

    /// The terms that are not 0.
    pub fn terms(&self) -> impl Iterator<Item = SeriesTerm> + '_ {
        let width = self.width();
        let terms = self
            .coefficients
            .iter()
            .enumerate()
            .filter(|&(_, &coefficient)| coefficient != 0);
        terms.map(move |(place, &coefficient)| SeriesTerm {
            excess: place / width,
            orbits: place % width,
            coefficient,
        })
    }
}
