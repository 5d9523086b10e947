//! The flats of a twist, and how many colourings of a cycle type lead to each.
//!
//! The *flat* of some coloured cycles is the set of all that they cover, which `span` finds. Three
//! lemmas of `docs/method.md` make the flats few, and enough:
//!
//! - The fix count depends only on the cycle type and the flat (Lemma 14).
//! - A cycle may be replaced by a shorter one, whose length is its *pool* (Lemma 15).
//! - A flat may be replaced by its image under the centraliser of `T` (Lemma 16).
//!
//! One more cycle leads from a flat to a flat. So the colourings are counted one cycle at a time,
//! without being listed. Flats are numbered as they are met, from the flat of no cycle.

use super::CycleCounts;
use super::span::{ColourSet, Span, invariants};
use crate::Result;
use crate::algebra::cayley::at;
use crate::counting::burnside::frame_change::ColouredCycle;
use crate::counting::burnside::twist::{AffineMap, Colour, Twist};
use crate::error::overflow;
use crate::integer::{factorise, gcd, valuation};
use ethnum::I256;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The number of the flat of no cycle.
const EMPTY_FLAT: usize = 0;

/// How many colourings of a cycle type have one flat.
pub(super) struct FlatShare {
    pub flat: usize,
    pub colourings: I256,
}

/// A flat that one more cycle leads to, and by how many of its colours.
#[derive(Clone)]
struct Successor {
    flat: usize,
    colours: u32,
}

/// A coloured cycle whose length is a pool.
#[derive(Clone, Copy, PartialEq, Eq)]
struct PooledCycle {
    /// Its place in [`Flats::pools`].
    pool: usize,
    colour: Colour,
}

struct Flat {
    /// Some cycles that have this flat.
    generators: Vec<PooledCycle>,
    /// How many more orbits it takes for the points to generate.
    missing_points: usize,
    /// For each pool.
    spans: Vec<Span>,
    /// For each pool, the colours in the flat.
    covered: Vec<ColourSet>,
    /// For each pool, once they are known.
    successors: Vec<Option<Vec<Successor>>>,
}

/// The flats that have been met, one from each orbit of the centraliser of `T`.
pub(crate) struct Flats {
    twist: &'static Twist,
    orbits: usize,
    /// The lengths that stand for all others, shortest first.
    pools: Vec<usize>,
    /// At `l − 1`: the place of its pool.
    pool_of: Vec<usize>,
    centraliser: Vec<AffineMap>,
    flats: Vec<Flat>,
    /// Also for the images that have been met.
    by_covered: FxHashMap<Vec<ColourSet>, usize>,
    by_invariants: FxHashMap<Vec<u32>, Vec<usize>>,
    /// By the number of cycles in each pool.
    distributions: FxHashMap<Vec<u8>, Arc<[FlatShare]>>,
}

/// The pool of a length: `gcd(l, |B|^l · ord T)`.
fn pool(twist: &Twist, l: usize) -> usize {
    let mut at_primes_of_base = 1;
    for (p, _) in factorise(twist.base.order()) {
        at_primes_of_base *= p.pow(valuation(l, p));
    }
    at_primes_of_base * gcd(l / at_primes_of_base, twist.order())
}

impl Flats {
    pub fn new(twist: &'static Twist, orbits: usize) -> Self {
        let pools: Vec<usize> = (1..=orbits).filter(|&l| pool(twist, l) == l).collect();
        let place_of_pool = |l| {
            pools
                .binary_search(&pool(twist, l))
                .expect("a pool is its own pool")
        };
        let pool_of = (1..=orbits).map(place_of_pool).collect();
        let spans = pools.iter().map(|&l| Span::new(twist, l)).collect();
        let mut flats = Self {
            twist,
            orbits,
            pools,
            pool_of,
            centraliser: twist.centraliser(),
            flats: Vec::new(),
            by_covered: FxHashMap::default(),
            by_invariants: FxHashMap::default(),
            distributions: FxHashMap::default(),
        };
        let first = flats.number(Vec::new(), spans);
        debug_assert_eq!(first, EMPTY_FLAT);
        flats
    }

    /// The number of cycles in each pool.
    pub(super) fn pooled(&self, cycle_type: &CycleCounts) -> Vec<u8> {
        let mut cycles = vec![0; self.pools.len()];
        for &(l, copies) in cycle_type {
            cycles[self.pool_of[l - 1]] += copies as u8;
        }
        cycles
    }

    /// The length that stands for this one.
    pub fn pool_length(&self, length: usize) -> usize {
        self.pools[self.pool_of[length - 1]]
    }

    /// The flat of some coloured cycles, whose lengths are pools.
    pub fn closure(&mut self, cycles: &[ColouredCycle]) -> usize {
        let mut generators = Vec::new();
        let mut spans = self.flats[EMPTY_FLAT].spans.clone();
        for &ColouredCycle { length, colour } in cycles {
            debug_assert_eq!(self.pool_length(length), length);
            let cycle = PooledCycle {
                pool: self.pool_of[length - 1],
                colour,
            };
            if !generators.contains(&cycle) {
                self.add_to_spans(&mut spans, cycle);
                generators.push(cycle);
            }
        }
        self.number(generators, spans)
    }

    /// Some coloured cycles that have the flat.
    pub(super) fn generators(&self, flat: usize) -> Vec<ColouredCycle> {
        self.flats[flat]
            .generators
            .iter()
            .map(|&cycle| self.with_length(cycle))
            .collect()
    }

    fn with_length(&self, cycle: PooledCycle) -> ColouredCycle {
        ColouredCycle {
            length: self.pools[cycle.pool],
            colour: cycle.colour,
        }
    }

    /// The flats of all the colourings of `cycles[pool]` cycles in each pool. Those whose points
    /// the remaining orbits are too few to make generate are left out.
    pub(super) fn distribution(&mut self, cycles: &[u8]) -> Result<Arc<[FlatShare]>> {
        if let Some(known) = self.distributions.get(cycles) {
            return Ok(known.clone());
        }
        // The longest cycle is added last: short ones cover the most, which leaves the fewest flats
        // on the way.
        let Some(last_pool) = cycles.iter().rposition(|&count| count > 0) else {
            return Ok(Arc::new([FlatShare {
                flat: EMPTY_FLAT,
                colourings: I256::ONE,
            }]));
        };
        let mut fewer = cycles.to_vec();
        fewer[last_pool] -= 1;

        let too_large = || overflow("a number of colourings");
        let mut by_flat: FxHashMap<usize, I256> = FxHashMap::default();
        for share in self.distribution(&fewer)?.iter() {
            for successor in self.successors(share.flat, last_pool) {
                let more = share
                    .colourings
                    .checked_mul(successor.colours.into())
                    .ok_or_else(too_large)?;
                let colourings = by_flat.entry(successor.flat).or_default();
                *colourings = colourings.checked_add(more).ok_or_else(too_large)?;
            }
        }

        // No cycle is shorter than its pool, so at least so many orbits are used.
        let mut used_orbits = 0;
        for (&count, length) in cycles.iter().zip(&self.pools) {
            used_orbits += usize::from(count) * length;
        }
        let distribution: Arc<[FlatShare]> = by_flat
            .into_iter()
            .map(|(flat, colourings)| FlatShare { flat, colourings })
            .filter(|share| used_orbits + self.flats[share.flat].missing_points <= self.orbits)
            .collect();
        self.distributions
            .insert(cycles.to_vec(), distribution.clone());
        Ok(distribution)
    }

    /// The flats that one more cycle of the pool leads to.
    fn successors(&mut self, flat: usize, pool: usize) -> &[Successor] {
        let successors = match self.flats[flat].successors[pool].take() {
            Some(known) => known,
            None => self.find_successors(flat, pool),
        };
        self.flats[flat].successors[pool].insert(successors)
    }

    fn find_successors(&mut self, flat: usize, pool: usize) -> Vec<Successor> {
        let twist = self.twist;
        // Colours that differ by a triple of degree 0 lead to one flat, so one of each coset will
        // do.
        let degree_zero = self.flats[flat].spans[pool].degree_zero.clone();
        let mut seen = ColourSet::empty(twist.base);
        let mut by_flat: FxHashMap<usize, u32> = FxHashMap::default();
        for colour in twist.colours(self.pools[pool]) {
            if seen.has(colour) {
                continue;
            }
            seen.insert_coset(twist, colour, &degree_zero);
            let next = self.with_cycle(flat, PooledCycle { pool, colour });
            *by_flat.entry(next).or_default() += degree_zero.len() as u32;
        }
        by_flat
            .into_iter()
            .map(|(flat, colours)| Successor { flat, colours })
            .collect()
    }

    /// The flat of a flat's cycles and one more.
    fn with_cycle(&mut self, number: usize, cycle: PooledCycle) -> usize {
        let flat = &self.flats[number];
        if flat.covered[cycle.pool].has(cycle.colour) {
            return number;
        }
        let generators = [flat.generators.as_slice(), &[cycle]].concat();
        let mut spans = flat.spans.clone();
        self.add_to_spans(&mut spans, cycle);
        self.number(generators, spans)
    }

    fn add_to_spans(&self, spans: &mut [Span], cycle: PooledCycle) {
        for span in spans {
            span.add_cycle(self.twist, self.with_length(cycle));
        }
    }

    /// The number of the flat with these spans, or of its image under the centraliser. A flat of a
    /// new orbit gets the next number.
    fn number(&mut self, generators: Vec<PooledCycle>, spans: Vec<Span>) -> usize {
        let covered: Vec<ColourSet> = spans.iter().map(|span| span.covered(self.twist)).collect();
        if let Some(&number) = self.by_covered.get(&covered) {
            return number;
        }
        debug_assert!(
            generators
                .iter()
                .all(|cycle| covered[cycle.pool].has(cycle.colour)),
            "a cycle covers itself"
        );
        let invariants = invariants(&covered);
        let number = match self.known_image(&generators, &invariants) {
            Some(number) => number,
            None => {
                let number = self.flats.len();
                self.flats.push(Flat {
                    missing_points: self.missing_points(&generators),
                    generators,
                    spans,
                    covered: covered.clone(),
                    successors: vec![None; self.pools.len()],
                });
                self.by_invariants
                    .entry(invariants)
                    .or_default()
                    .push(number);
                number
            }
        };
        self.by_covered.insert(covered, number);
        number
    }

    /// The known flat, if any, to which the centraliser takes the flat of these cycles.
    fn known_image(&self, generators: &[PooledCycle], invariants: &[u32]) -> Option<usize> {
        let b = self.twist.base.b;
        // Flats with equal invariants are equally large, so an image within one is all of it.
        let maps_into = |theta: &AffineMap, flat: &Flat| {
            generators.iter().all(|cycle| {
                let image = Colour {
                    beta: b.add(at(theta.kappa, cycle.colour.beta), theta.w),
                    delta: at(theta.kappa, cycle.colour.delta),
                };
                flat.covered[cycle.pool].has(image)
            })
        };
        let candidates = self.by_invariants.get(invariants)?;
        candidates.iter().copied().find(|&number| {
            let flat = &self.flats[number];
            self.centraliser.iter().any(|theta| maps_into(theta, flat))
        })
    }

    fn missing_points(&self, cycles: &[PooledCycle]) -> usize {
        let points = cycles
            .iter()
            .flat_map(|cycle| self.twist.points(self.pools[cycle.pool], cycle.colour));
        self.twist.base.points_missing(points)
    }
}
