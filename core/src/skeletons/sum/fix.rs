//! The fix count of one element `g = (α, π)`, as a series (Lemma 5).
//!
//! A fixed choice of columns is one multiset for each cycle of `α` on the orbits, and one column
//! for each cycle of `π`. Here only columns on which some twins `K` act alike are taken.

use super::cycle_types::{self, CycleType, TypeNumber};
use super::extensions::Extensions;
use super::fixed_columns::{ColumnKind, FixedColumns, OrbitCycle};
use super::series::{Series, SeriesTerm, add_product};
use crate::Result;
use crate::error::overflow;
use crate::integer::inexact;
use crate::skeletons::columns::Over;
use crate::skeletons::permutation::MAX_POINTS;
use crate::skeletons::twins::TwinSet;
use std::collections::BTreeMap;

/// A polynomial in one variable, by its coefficients.
type DensePolynomial = [i128; MAX_POINTS + 1];

/// The fixed columns on which some twins act alike, in the order of their kinds.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct AllowedColumns(Vec<KindCount>);

#[derive(PartialEq, Eq, Hash)]
struct KindCount {
    kind: ColumnKind,
    count: u64,
}

impl AllowedColumns {
    pub fn new(fixed: &FixedColumns, twins: TwinSet) -> Self {
        let mut counts: BTreeMap<ColumnKind, u64> = BTreeMap::new();
        for (_, kinds) in fixed
            .counts
            .iter()
            .filter(|&(&alike, _)| twins & !alike == 0)
        {
            for (&kind, &count) in kinds {
                *counts.entry(kind).or_default() += count;
            }
        }
        Self(
            counts
                .into_iter()
                .map(|(kind, count)| KindCount { kind, count })
                .collect(),
        )
    }

    /// The number of choices of these columns that `(α, π)` fixes, up to `most_excess`.
    pub fn fix(
        &self,
        cycles: &[OrbitCycle],
        pi: &CycleType,
        most_excess: usize,
        extensions: &mut Extensions,
    ) -> Result<Series> {
        let mut series = Series::one(most_excess);
        for equal in pi
            .lengths
            .chunk_by(|a, b| a == b)
            .filter(|equal| equal[0] <= most_excess)
        {
            let terms = self.central_terms(equal[0], pi, most_excess, extensions)?;
            for _ in equal {
                series.multiply(&terms)?;
            }
        }
        for &cycle in cycles
            .iter()
            .filter(|cycle| cycle.elements() <= most_excess)
        {
            series.multiply(&self.orbit_terms(cycle, pi, most_excess, extensions)?)?;
        }
        Ok(series)
    }

    /// By size, up to `largest`: the columns over a place that `g^exponent` fixes. `acting` is the
    /// cycle type of `π^exponent` on the central generators that may act.
    fn fixed_by_size(
        &self,
        exponent: usize,
        over: Over,
        largest: usize,
        acting: TypeNumber,
        extensions: &mut Extensions,
    ) -> Result<DensePolynomial> {
        let Self(counts) = self;
        let first = counts
            .partition_point(|entry| (entry.kind.exponent, entry.kind.over) < (exponent, over));
        let mut by_size = [0; MAX_POINTS + 1];
        for KindCount { kind, count } in &counts[first..] {
            if kind.exponent != exponent || kind.over != over || kind.size > largest {
                break;
            }
            let each = extensions.fixed_count(kind.extension, acting)?;
            let each = i128::try_from(each).map_err(|_| overflow("a number of columns"))?;
            add_product(&mut by_size[kind.size], (*count).into(), each)?;
        }
        Ok(by_size)
    }

    /// The factor of a cycle of `π`, without the 1 that the column of one point gives.
    fn central_terms(
        &self,
        length: usize,
        pi: &CycleType,
        most_excess: usize,
        extensions: &mut Extensions,
    ) -> Result<Vec<SeriesTerm>> {
        // A generator fixes the points that it labels.
        let acting = cycle_types::all()[pi.powers[length]].less_a_fixed_point;
        let acting = acting.expect("that power fixes the points of the cycle");
        let largest = 1 + most_excess / length;
        let by_size = self.fixed_by_size(length, Over::Centre, largest, acting, extensions)?;
        debug_assert_eq!(by_size[1], 1);
        let term = |size: usize| SeriesTerm {
            excess: length * (size - 1),
            orbits: 0,
            coefficient: by_size[size],
        };
        Ok((2..=largest).map(term).collect())
    }

    /// The factor of a cycle of `α`, without the 1 that the orbit itself gives as the only column.
    ///
    /// A column's *degree* is its size over that of the orbit. With `h = g^length`, let `p_j` count
    /// the columns that `h^j` fixes and `F_m` the multisets of `m` columns that `h` fixes, both by
    /// degree. Then `m · F_m(z) = Σ_j p_j(z^j) · F_{m−j}(z)`.
    fn orbit_terms(
        &self,
        cycle: OrbitCycle,
        pi: &CycleType,
        most_excess: usize,
        extensions: &mut Extensions,
    ) -> Result<Vec<SeriesTerm>> {
        let most_degree = 1 + most_excess / cycle.elements();
        let mut fixed_by_power: Vec<DensePolynomial> = Vec::new();
        let mut multisets: Vec<DensePolynomial> = vec![[0; MAX_POINTS + 1]];
        multisets[0][0] = 1;
        let mut terms = Vec::new();
        for m in 1..=most_degree {
            let exponent = cycle.length * m;
            let largest = most_degree / m * cycle.orbit_size;
            let over = Over::Orbit(cycle.first);
            fixed_by_power.push(self.fixed_by_size(
                exponent,
                over,
                largest,
                pi.powers[exponent],
                extensions,
            )?);
            let mut next = [0; MAX_POINTS + 1];
            for total in m..=most_degree {
                for j in 1..=m {
                    for degree in 1..=total / j {
                        let columns = fixed_by_power[j - 1][degree * cycle.orbit_size];
                        add_product(
                            &mut next[total],
                            columns,
                            multisets[m - j][total - j * degree],
                        )?;
                    }
                }
                if next[total] % m as i128 != 0 {
                    return Err(inexact("the multisets of columns"));
                }
                next[total] /= m as i128;
                if total > 1 {
                    let excess = (total - 1) * cycle.elements();
                    terms.push(SeriesTerm {
                        excess,
                        orbits: (m - 1) * cycle.length,
                        coefficient: next[total],
                    });
                }
            }
            multisets.push(next);
        }
        debug_assert_eq!(multisets[1][1], 1);
        Ok(terms)
    }
}
