//! The numbers `|Hom(W / K, S)|` of one summand, as places in a table of prime powers.
//!
//! Each term of the layout has one such number, a power of its prime. The exponent is the term's
//! defect plus something for each cycle. The table holds the powers of one prime after another, so
//! a place is that exponent plus the prime's offset. Places are added up a chunk of terms at a
//! time, which a vector register does in one step.

use super::layout::{Layout, narrow};
use super::{CycleCounts, Slice};
use std::ops::Range;

pub(super) const TERMS_IN_A_CHUNK: usize = 16;
type Chunk = [i16; TERMS_IN_A_CHUNK];

/// The part `1, p, p², …` of the table.
pub(super) struct PrimePowers {
    pub p: usize,
    pub count: usize,
}

pub(super) struct Exponents {
    /// What the table holds, in its order.
    pub table: Vec<PrimePowers>,
    /// For each term, where the powers of its prime start.
    offsets: Vec<i16>,
    /// At `[chunk][l′ − 1]`: what one cycle of that length adds.
    by_cycle: Vec<Vec<Chunk>>,
    /// At `[defect][chunk]`: the offsets plus the defect.
    by_defect: Vec<Vec<Chunk>>,
    /// The places for the present summand, in the chunks that have been added up.
    places: Vec<Chunk>,
}

impl Exponents {
    pub fn new(slice: &Slice, layout: &Layout) -> Self {
        let mut table: Vec<PrimePowers> = Vec::new();
        for term in &layout.terms {
            // `|Hom(W / K, S)|` is at most `|S|` for each generator of `W`.
            let count = term.module.log_order() as usize * slice.rank() + 1;
            let p = term.module.p;
            match table.iter_mut().find(|powers| powers.p == p) {
                Some(powers) => powers.count = powers.count.max(count),
                None => table.push(PrimePowers { p, count }),
            }
        }
        let length: usize = table.iter().map(|powers| powers.count).sum();
        assert!(
            i16::try_from(length).is_ok(),
            "every place in the table fits in 16 bits"
        );
        let offset = |p: usize| {
            let earlier = table.iter().take_while(|powers| powers.p != p);
            narrow(earlier.map(|powers| powers.count as i32).sum())
        };
        let offsets = layout
            .terms
            .iter()
            .map(|term| offset(term.module.p))
            .collect();

        let chunks = layout.terms.len().div_ceil(TERMS_IN_A_CHUNK);
        let mut by_cycle = vec![Vec::with_capacity(slice.orbits); chunks];
        for of_length in &layout.exponents {
            for (by_length, chunk) in by_cycle.iter_mut().zip(in_chunks(of_length)) {
                by_length.push(chunk);
            }
        }
        Self {
            table,
            offsets,
            by_cycle,
            by_defect: Vec::new(),
            places: vec![Chunk::default(); chunks],
        }
    }

    /// Takes in those of the fold's defects that are new since the last call.
    pub fn update_defects(&mut self, defects: &[Vec<i16>]) {
        for defect in &defects[self.by_defect.len()..] {
            let starts: Vec<i16> = self
                .offsets
                .iter()
                .zip(defect)
                .map(|(offset, exponent)| offset + exponent)
                .collect();
            self.by_defect.push(in_chunks(&starts));
        }
    }

    /// Finds the places of the terms in these chunks.
    #[inline(always)]
    pub fn add_up(&mut self, chunks: Range<usize>, cycle_type: &CycleCounts, defect: usize) {
        for chunk in chunks {
            let by_length = &self.by_cycle[chunk];
            let mut places = self.by_defect[defect][chunk];
            for &(l, m) in cycle_type {
                // Each sum is a place in the table, so it fits. Overflow checks would keep the
                // compiler from using vector registers.
                let of_one_cycle = &by_length[l.wrapping_sub(1)];
                for (place, exponent) in places.iter_mut().zip(of_one_cycle) {
                    *place = place.wrapping_add(exponent.wrapping_mul(m as i16));
                }
            }
            self.places[chunk] = places;
        }
    }

    /// The place of each term, as far as it has been added up.
    #[inline(always)]
    pub fn places(&self) -> &[i16] {
        self.places.as_flattened()
    }
}

/// The last chunk is filled up with 0.
fn in_chunks(numbers: &[i16]) -> Vec<Chunk> {
    numbers
        .chunks(TERMS_IN_A_CHUNK)
        .map(|chunk| std::array::from_fn(|i| chunk.get(i).copied().unwrap_or(0)))
        .collect()
}
