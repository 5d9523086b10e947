//! The sum over all cycle types at once, for `B = 0` and a small excess.
//!
//! Few cycles then have a column that is not trivial. Expanding the product of the `P_l` gives each of those a *mark*: a
//! module `S`, with a series `c(x)`. Marks together give every cycle of length `l` a factor `W_l = ∏ |Hom(Z^l, S)|`, so
//! the cycles without a mark add up to `exp(Σ W_l y^l / l)`. See "Summing the other way round" in `docs/method.md`.

use super::Slice;
use super::bound::Bound;
use super::layout::{Coefficient, Layout};
use super::residue::{Block, Moduli, Residues, primes_for};
use crate::integer::factorial;
use crate::{Error, Result};
use multiversion::multiversion;
use multiversion::target::target_cfg_f;
use num_bigint::BigUint;
use std::collections::BTreeMap;

const LANES: usize = 16;
type Series = Vec<Residues<LANES>>;

/// A prime, and its exponent in `|Hom(Z^{l′}, S)|` for each length `l′`.
type Profile = (usize, Vec<i16>);

struct Mark {
    length: usize,
    /// Empty for a *blank* mark, which has `S = 0`.
    profiles: Vec<Profile>,
    /// The products of the layout's terms that make up `c(x)`, each with its excess, the least first.
    products: Vec<(usize, Vec<usize>)>,
}

impl Mark {
    fn excess(&self) -> usize {
        self.products[0].0
    }
}

pub(super) struct Marks<'a> {
    slice: &'a Slice,
    layout: &'a Layout,
    /// The blank ones come last.
    marks: Vec<Mark>,
    /// A bound on the sums.
    bits: f64,
}

/// A mark modulo one block: `c(x)` from its least excess on, and the factor for each length from 1.
struct Reduced {
    series: Series,
    factors: Series,
}

/// A multiset of marks, which grows by marks that come no earlier than its last.
#[derive(Clone, Copy, Default)]
struct Node {
    last: usize,
    copies: usize,
    /// The marks from here on have been tried.
    tried: usize,
    orbits: usize,
    excess: usize,
    /// How many of its marks are not blank.
    proper: usize,
}

impl<'a> Marks<'a> {
    pub fn new(slice: &'a Slice, layout: &'a Layout) -> Self {
        let profile = |&term: &usize| {
            let exponents: Vec<i16> = layout.exponents.iter().map(|row| row[term]).collect();
            exponents
                .iter()
                .any(|&e| e != 0)
                .then_some((layout.terms[term].module.p, exponents))
        };
        let mut marks = Vec::new();
        for (length, columns) in (1..).zip(&layout.columns) {
            let mut by_degree: Vec<Vec<Vec<usize>>> = vec![Vec::new()];
            let mut by_profiles: BTreeMap<Vec<Profile>, Vec<(usize, Vec<usize>)>> = BTreeMap::new();
            for (degree, coefficient) in (1..).zip(&columns.coefficients) {
                let products: Vec<Vec<usize>> = match coefficient {
                    Coefficient::Zero => Vec::new(),
                    Coefficient::Sum(terms) => terms.clone().map(|term| vec![term]).collect(),
                    Coefficient::Product(a, b) => {
                        itertools::iproduct!(&by_degree[*a], &by_degree[*b])
                            .map(|(a, b)| [&a[..], b].concat())
                            .collect()
                    }
                };
                for product in &products {
                    let profiles = product.iter().filter_map(profile).collect();
                    by_profiles
                        .entry(profiles)
                        .or_default()
                        .push((length * degree, product.clone()));
                }
                by_degree.push(products);
            }
            marks.extend(by_profiles.into_iter().map(|(profiles, products)| Mark {
                length,
                profiles,
                products,
            }));
        }
        marks.sort_by_key(|mark| (mark.profiles.is_empty(), std::cmp::Reverse(mark.excess())));
        // No permutation fixes more families than the identity does.
        let identity =
            Bound::new(slice, layout).bits(&[(1, slice.orbits)], 0, &layout.coprime_defect());
        Self {
            slice,
            layout,
            marks,
            bits: identity + factorial(slice.orbits).bits() as f64,
        }
    }

    /// Rough CPU nanoseconds, fitted to measurements.
    pub fn cost(&self) -> f64 {
        let (k, d) = (self.slice.orbits as f64, self.slice.excess);
        let (mut multisets, mut proper) = (vec![0.0; d + 1], 1.0);
        multisets[0] = 1.0;
        for mark in &self.marks {
            for excess in mark.excess()..=d {
                multisets[excess] += multisets[excess - mark.excess()];
            }
            if !mark.profiles.is_empty() {
                proper = multisets.iter().sum();
            }
        }
        let blocks = primes_for(self.bits).div_ceil(LANES) as f64;
        blocks * (150_000.0 + proper * k * (k + 30.0) * 0.7 + multisets.iter().sum::<f64>() * 70.0)
    }

    /// `Σ weight · fix` over all cycle types, for each excess.
    pub fn sum(&self) -> Result<Vec<BigUint>> {
        let (blocks, permutations) = (
            primes_for(self.bits).div_ceil(LANES),
            factorial(self.slice.orbits),
        );
        let mut residues = vec![Vec::new(); self.slice.excess + 1];
        for block in (0..blocks).map(Block::<LANES>::nth) {
            let reduced: Vec<Reduced> = self
                .marks
                .iter()
                .map(|mark| self.reduce(mark, &block))
                .collect();
            let permutations = block.big_integer(&permutations);
            for (residues, sum) in residues.iter_mut().zip(walk(self, &reduced, &block)) {
                residues.extend(block.naturals(&block.multiply(&sum, &permutations)));
            }
        }
        let recover = |residues: &Vec<u32>| match Moduli::of(residues.len()).reconstruct(residues) {
            sum if sum.bits() as f64 > self.bits + 1.0 => {
                Err(Error::Arithmetic("a sum exceeds its proven bound".into()))
            }
            sum => super::natural(sum),
        };
        residues.iter().map(recover).collect()
    }

    fn reduce(&self, mark: &Mark, block: &Block<LANES>) -> Reduced {
        let times = |a: Residues<LANES>, b: Residues<LANES>| block.multiply(&a, &b);
        let power = |x: Residues<LANES>, e: i32| {
            (0..e).fold(Residues::small(1), |power, _| times(power, x))
        };
        let mut series = vec![Residues::ZERO; self.slice.excess - mark.excess() + 1];
        for (excess, terms) in &mark.products {
            let mut product = Residues::small(1);
            for term in terms.iter().map(|&term| &self.layout.terms[term]) {
                let coefficient = times(
                    block.residue(term.numerator.into()),
                    block.inverse(term.denominator),
                );
                let defect = power(block.inverses[term.module.p], term.module.log_fixed(1));
                product = times(product, times(coefficient, defect));
            }
            let sum = &mut series[excess - mark.excess()];
            *sum = times(sum.plus(&product), Residues::small(1));
        }
        let mut factors = vec![Residues::small(1); self.slice.orbits + 1];
        for (p, exponents) in &mark.profiles {
            for (factor, &e) in factors[1..].iter_mut().zip(exponents) {
                *factor = times(*factor, power(Residues::small(*p as i32), e.into()));
            }
        }
        Reduced { series, factors }
    }
}

/// The sum of `fix / z` over all cycle types, for each excess, from every multiset of marks.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq+fma", "x86_64+avx2+fma"))]
fn walk(all: &Marks, reduced: &[Reduced], block: &Block<LANES>) -> Series {
    const FUSED: bool = target_cfg_f!(any(target_feature = "fma", target_arch = "aarch64"));
    let (k, d, one) = (all.slice.orbits, all.slice.excess, Residues::small(1));
    // At each depth: ∏ c(x) / (l^m · m!) from the node's excess on, and the W_l.
    let (mut series, mut factors) = (
        vec![vec![Residues::ZERO; d + 1]; d + 1],
        vec![vec![one; k + 1]; d + 1],
    );
    // For the last node without blanks: the sum over the plain cycles for each number of orbits, and ∏ W_l over its marks.
    let (mut plain, mut marked) = (vec![one; k + 1], one);
    let (mut sums, mut path) = (
        vec![Residues::ZERO; d + 1],
        vec![Node {
            tried: reduced.len(),
            ..Node::default()
        }],
    );
    (series[0][0], sums[0]) = (one, one);
    // The blanks are tried first, while `plain` and `marked` are still their parent's.
    while let Some(&parent) = path.last() {
        let depth = path.len();
        let fits = |&i: &usize| {
            parent.excess + all.marks[i].excess() <= d && parent.orbits + all.marks[i].length <= k
        };
        let first = if parent.excess == d {
            parent.tried
        } else {
            parent.last
        };
        let Some(next) = (first..parent.tried).rev().find(fits) else {
            path.pop();
            continue;
        };
        path[depth - 1].tried = next;
        let (mark, own) = (&all.marks[next], &reduced[next]);
        let is_blank = mark.profiles.is_empty();
        let node = Node {
            last: next,
            copies: if next == parent.last {
                parent.copies + 1
            } else {
                1
            },
            tried: reduced.len(),
            orbits: parent.orbits + mark.length,
            excess: parent.excess + mark.excess(),
            proper: parent.proper + usize::from(!is_blank),
        };
        path.push(node);

        let mut scale = block.inverses[mark.length * node.copies];
        if is_blank {
            scale = block.times::<FUSED>(&scale, &factors[node.proper][mark.length]);
        } else {
            let (before, after) = factors.split_at_mut(depth);
            for ((factor, old), more) in after[0]
                .iter_mut()
                .zip(&before[depth - 1])
                .zip(&own.factors)
            {
                *factor = block.times::<FUSED>(old, more);
            }
            block.exponentiate::<FUSED>(&factors[depth], &mut plain[..=k - node.orbits]);
            marked = one;
            for step in &path[1..] {
                marked =
                    block.times::<FUSED>(&marked, &factors[depth][all.marks[step.last].length]);
            }
        }
        let (before, after) = series.split_at_mut(depth);
        let weight = block.times::<FUSED>(&marked, &plain[k - node.orbits]);
        for (n, sum) in sums[node.excess..].iter_mut().enumerate() {
            let mut coefficient = Residues::ZERO;
            for (a, b) in before[depth - 1][..=n]
                .iter()
                .zip(own.series[..=n].iter().rev())
            {
                coefficient = coefficient.plus_product::<FUSED>(a, b);
            }
            after[0][n] = block.times::<FUSED>(&block.reduce::<FUSED>(&coefficient), &scale);
            *sum = block.reduce::<FUSED>(&sum.plus_product::<FUSED>(&after[0][n], &weight));
        }
    }
    sums
}
