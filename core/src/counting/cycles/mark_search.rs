//! The inner loop of the sum by marks, modulo one block of primes.
//!
//! By Proposition 17 of `docs/method.md`, a multiset of marks on `j` orbits contributes
//!
//! ```text
//! ∏ (c_S(x^l) / l)^m / m!  ·  ∏_{marks} W_l  ·  [y^{k−j}] exp(Σ_l W_l y^l / l).
//! ```
//!
//! A depth-first search adds one mark at a time, and updates these three factors. It is a loop with
//! a stack, so that all of it is inlined in one function for each kind of processor.
//!
//! The last factor is the costly one, and a blank mark does not change the `W_l`. So a multiset
//! takes its blanks last, and all that differ only in their blanks share one exponential.

use super::residue::{PrimeBlock, Residues};
use multiversion::multiversion;
use multiversion::target::target_cfg_f;

/// The number of primes in a block.
pub(super) const LANES: usize = 16;

/// A mark, modulo one block.
pub(super) struct ReducedMark {
    /// The length of its cycle.
    pub length: usize,
    pub least_excess: usize,
    pub is_blank: bool,
    /// `c(x^l)`, from its least excess on.
    pub series: Vec<Residues<LANES>>,
    /// At `l`: `|Hom(Z^l, S)|`, its factor in `W_l`.
    pub factors: Vec<Residues<LANES>>,
}

/// A multiset of marks, which grows by marks that come no earlier than its last.
#[derive(Clone, Copy)]
struct MarkNode {
    last_mark: usize,
    /// How often it holds its last mark.
    copies: usize,
    /// The marks from here on have been tried as its next. They are tried from the last to the
    /// first, and so the blanks before the others.
    tried_from: usize,
    /// The orbits in the marked cycles.
    orbits: usize,
    least_excess: usize,
    /// How many of its marks are not blank. They come first on the path.
    not_blank: usize,
}

impl MarkNode {
    fn empty(marks: &[ReducedMark]) -> Self {
        Self {
            last_mark: 0,
            copies: 0,
            tried_from: marks.len(),
            orbits: 0,
            least_excess: 0,
            not_blank: 0,
        }
    }

    /// The last mark that fits and has not been tried.
    #[inline(always)]
    fn next_mark(&self, marks: &[ReducedMark], k: usize, max_excess: usize) -> Option<usize> {
        if self.least_excess == max_excess {
            return None;
        }
        (self.last_mark..self.tried_from).rev().find(|&number| {
            let mark = &marks[number];
            self.least_excess + mark.least_excess <= max_excess && self.orbits + mark.length <= k
        })
    }

    #[inline(always)]
    fn with(&self, marks: &[ReducedMark], number: usize) -> Self {
        let mark = &marks[number];
        Self {
            last_mark: number,
            copies: if number == self.last_mark {
                self.copies + 1
            } else {
                1
            },
            tried_from: marks.len(),
            orbits: self.orbits + mark.length,
            least_excess: self.least_excess + mark.least_excess,
            not_blank: self.not_blank + usize::from(!mark.is_blank),
        }
    }
}

/// The sum of `fix / z` over all cycle types of `k` orbits, for each excess up to `max_excess`.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq+fma", "x86_64+avx2+fma"))]
pub(super) fn sum_over_multisets(
    marks: &[ReducedMark],
    k: usize,
    max_excess: usize,
    block: &PrimeBlock<LANES>,
) -> Vec<Residues<LANES>> {
    const FUSED: bool = target_cfg_f!(any(target_feature = "fma", target_arch = "aarch64"));
    debug_assert!(marks.is_sorted_by_key(|mark| mark.is_blank));
    // Every mark adds to the excess, so the search is at most `max_excess` deep.
    let depths = max_excess + 1;
    // `series[depth]` is `∏ (c(x^l) / l)^m / m!` over the marks on the path, from its least excess.
    let mut series = vec![vec![Residues::ZERO; max_excess + 1]; depths];
    series[0][0] = Residues::ONE;
    // `factors[depth][l]` is `W_l`, where the path has so many marks that are not blank.
    let mut factors = vec![vec![Residues::ONE; k + 1]; depths];
    // The next two are not kept by depth: they belong to the newest node without blanks. A node
    // tries its blanks before any other mark, so both are still its own when a blank needs them.
    // `unmarked` is `exp(Σ W_l y^l / l)`, at first `1 / (1 − y)`.
    let mut unmarked = vec![Residues::ONE; k + 1];
    // `∏ W_l` over its marked cycles.
    let mut marked = Residues::ONE;

    // The empty multiset gives the projection quandle.
    let mut sums = vec![Residues::ZERO; max_excess + 1];
    sums[0] = Residues::ONE;
    let mut path = vec![MarkNode::empty(marks)];
    while let Some(parent) = path.last_mut() {
        let Some(number) = parent.next_mark(marks, k, max_excess) else {
            path.pop();
            continue;
        };
        parent.tried_from = number;
        let node = parent.with(marks, number);
        let mark = &marks[number];
        let depth = path.len();
        path.push(node);

        // Copy number `m` of a mark divides by `l · m`.
        let mut scale = block.inverses[mark.length * node.copies];
        if mark.is_blank {
            // No later mark changes this cycle's `W_l`, so it can go into the series.
            scale = block.times::<FUSED>(&scale, &factors[node.not_blank][mark.length]);
        } else {
            debug_assert_eq!(node.not_blank, depth);
            let (above, below) = factors.split_at_mut(depth);
            let w = &mut below[0];
            for ((new, old), own) in w.iter_mut().zip(&above[depth - 1]).zip(&mark.factors) {
                *new = block.times::<FUSED>(old, own);
            }
            block.exponentiate::<FUSED>(w, &mut unmarked[..=k - node.orbits]);
            // The new mark has changed the `W_l` of the earlier marks too.
            marked = Residues::ONE;
            for step in &path[1..] {
                marked = block.times::<FUSED>(&marked, &w[marks[step.last_mark].length]);
            }
        }

        // Multiply the parent's series by the mark's, and add the multiset's term to the sums.
        let weight = block.times::<FUSED>(&marked, &unmarked[k - node.orbits]);
        let (above, below) = series.split_at_mut(depth);
        let parent_series = &above[depth - 1];
        let own_series = &mut below[0];
        for (n, sum) in sums[node.least_excess..].iter_mut().enumerate() {
            let mut convolution = Residues::ZERO;
            for (a, b) in parent_series[..=n]
                .iter()
                .zip(mark.series[..=n].iter().rev())
            {
                convolution = convolution.plus_product::<FUSED>(a, b);
            }
            let coefficient = block.times::<FUSED>(&block.reduce::<FUSED>(&convolution), &scale);
            own_series[n] = coefficient;
            *sum = block.reduce::<FUSED>(&sum.plus_product::<FUSED>(&coefficient, &weight));
        }
    }
    sums
}
