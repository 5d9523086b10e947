//! The flats of a twist: the closed sets of coloured cycles.
//!
//! A coloured cycle lies in the closure of a set when its module maps into the set's module. The fix count depends only
//! on the cycle type and the flat, and not on which of a flat's images under the centraliser of `T` is taken. Lengths are
//! pooled first. See "Folding the colours" in `docs/method.md`.

use crate::Result;
use crate::algebra::cayley::{Element, Map, at};
use crate::algebra::subgroup::Subgroup;
use crate::counting::burnside::base::MAX_ORDER;
use crate::counting::burnside::representative::points;
use crate::counting::burnside::twist::{Colour, Twist};
use crate::error::overflow;
use crate::integer::{factorise, gcd, valuation};
use ethnum::I256;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Flats, each with the number of colourings that have it as their closure.
pub(super) type Distribution = Arc<[(usize, I256)]>;

/// For one pool, the colours in a flat: at `β`, a bit for each `δ`.
type Colours = Vec<u32>;

const _: () = assert!(
    MAX_ORDER <= u32::BITS as usize,
    "a base must fit in the bits of a row"
);

/// For one length `l`, the triples `(degree e, ρ(e), g^l e − e)` of the elements `e` that `g^l` fixes modulo `B`.
#[derive(Clone)]
struct Span {
    /// The least positive degree, or 0, and a colour of that degree.
    pivot: (usize, Colour),
    /// The subgroup of degree 0.
    null: Vec<Colour>,
}

struct Flat {
    /// Coloured cycles, by pool, whose closure this is.
    generators: Vec<(usize, Colour)>,
    /// How many more orbits it takes for the points to generate.
    missing: usize,
    spans: Vec<Span>,
    colours: Vec<Colours>,
    /// For each pool, once known: the flats that one more cycle leads to, and by how many colours.
    successors: Vec<Option<Vec<(usize, u32)>>>,
}

pub(crate) struct Flats {
    twist: &'static Twist,
    /// The lengths that stand for all others, shortest first.
    pools: Vec<usize>,
    /// The pool of each length, from 1.
    pool_of: Vec<usize>,
    orbits: usize,
    centraliser: Vec<(&'static Map, Element)>,
    flats: Vec<Flat>,
    known: FxHashMap<Vec<Colours>, usize>,
    by_shape: FxHashMap<Vec<u32>, Vec<usize>>,
    distributions: FxHashMap<Vec<u8>, Distribution>,
}

impl Flats {
    pub fn new(twist: &'static Twist, orbits: usize) -> Self {
        let b = twist.base.b;
        // gcd(l, e), where e is the order of T times a high power of |B|.
        let pooled = |l: usize| {
            let local: usize = factorise(b.order)
                .iter()
                .map(|&(p, _)| p.pow(valuation(l, p)))
                .product();
            local * gcd(l / local, twist.order())
        };
        let pools: Vec<usize> = (1..=orbits).filter(|&l| pooled(l) == l).collect();
        let pool_of = (1..=orbits)
            .map(|l| pools.partition_point(|&pool| pool < pooled(l)))
            .collect();
        let gauge = |&l: &usize| {
            let mut span = Span {
                pivot: (0, ZERO),
                null: vec![ZERO],
            };
            b.basis
                .iter()
                .for_each(|&u| span.insert(twist, 0, twist.gauge(l, u)));
            span
        };
        let spans = pools.iter().map(gauge).collect();
        let mut flats = Self {
            twist,
            pools,
            pool_of,
            orbits,
            centraliser: twist.centraliser(),
            flats: Vec::new(),
            known: FxHashMap::default(),
            by_shape: FxHashMap::default(),
            distributions: FxHashMap::default(),
        };
        flats.find(Vec::new(), spans);
        flats
    }

    /// The number of cycles in each pool.
    pub(super) fn pooled(&self, cycle_type: &super::CycleType) -> Vec<u8> {
        let mut cycles = vec![0; self.pools.len()];
        cycle_type
            .iter()
            .for_each(|&(l, copies)| cycles[self.pool_of[l - 1]] += copies as u8);
        cycles
    }

    /// The length that stands for this one.
    pub fn pool_length(&self, length: usize) -> usize {
        self.pools[self.pool_of[length - 1]]
    }

    /// The flat of some coloured cycles, whose lengths are pools.
    pub fn closure(&mut self, cycles: &[(usize, Colour)]) -> usize {
        let (mut generators, mut spans) = (Vec::new(), self.flats[0].spans.clone());
        for &(length, colour) in cycles {
            let generator = (self.pool_of[length - 1], colour);
            if !generators.contains(&generator) {
                self.widen(&mut spans, length, colour);
                generators.push(generator);
            }
        }
        self.find(generators, spans)
    }

    /// Coloured cycles whose closure is the flat.
    pub fn generators(&self, flat: usize) -> Vec<(usize, Colour)> {
        self.flats[flat]
            .generators
            .iter()
            .map(|&(pool, colour)| (self.pools[pool], colour))
            .collect()
    }

    /// The closures of all colourings of a pooled cycle type, but for those that the other orbits cannot make generate.
    pub(super) fn distribution(&mut self, cycles: &[u8]) -> Result<Distribution> {
        if let Some(known) = self.distributions.get(cycles) {
            return Ok(known.clone());
        }
        // Short cycles go first: they span the most, which leaves the fewest flats on the way.
        let Some(pool) = cycles.iter().rposition(|&count| count > 0) else {
            return Ok([(0, I256::ONE)].into());
        };
        let mut fewer = cycles.to_vec();
        fewer[pool] -= 1;
        let mut counts: FxHashMap<usize, I256> = FxHashMap::default();
        for &(flat, colourings) in self.distribution(&fewer)?.iter() {
            for &(next, colours) in self.successors(flat, pool) {
                let count = counts.entry(next).or_default();
                let sum = colourings
                    .checked_mul(colours.into())
                    .and_then(|more| count.checked_add(more));
                *count = sum.ok_or_else(|| overflow("a number of colourings"))?;
            }
        }
        let used: usize = cycles
            .iter()
            .zip(&self.pools)
            .map(|(&count, length)| usize::from(count) * length)
            .sum();
        counts.retain(|&flat, _| used + self.flats[flat].missing <= self.orbits);
        let distribution: Distribution = counts.into_iter().collect();
        self.distributions
            .insert(cycles.to_vec(), distribution.clone());
        Ok(distribution)
    }

    fn successors(&mut self, flat: usize, pool: usize) -> &[(usize, u32)] {
        if self.flats[flat].successors[pool].is_none() {
            let mut counts: FxHashMap<usize, u32> = FxHashMap::default();
            let twist = self.twist;
            let null = self.flats[flat].spans[pool].null.clone();
            let mut seen: Colours = vec![0; twist.base.order()];
            // Colours that differ by an element of degree 0 have the same closure.
            for colour in twist.colours(self.pools[pool]) {
                if !has(&seen, colour) {
                    null.iter()
                        .for_each(|&x| set(&mut seen, twist.add(colour, x)));
                    *counts.entry(self.with(flat, pool, colour)).or_default() += null.len() as u32;
                }
            }
            self.flats[flat].successors[pool] = Some(counts.into_iter().collect());
        }
        self.flats[flat].successors[pool]
            .as_deref()
            .unwrap_or_default()
    }

    /// The closure of a flat and one more cycle.
    fn with(&mut self, flat: usize, pool: usize, colour: Colour) -> usize {
        let Flat {
            generators,
            spans,
            colours,
            ..
        } = &self.flats[flat];
        if has(&colours[pool], colour) {
            return flat;
        }
        let mut spans = spans.clone();
        self.widen(&mut spans, self.pools[pool], colour);
        self.find([generators.as_slice(), &[(pool, colour)]].concat(), spans)
    }

    fn widen(&self, spans: &mut [Span], length: usize, colour: Colour) {
        let twist = self.twist;
        for (span, &l) in spans.iter_mut().zip(&self.pools) {
            // Each cycle of g^l on the new cycle adds the sum of its orbits.
            let splits = gcd(l, length);
            let drift = twist.drift(length, l / splits, colour.delta);
            for start in 0..splits {
                let points =
                    (0..length / splits).map(|v| at(twist.affine(start + l * v), colour.beta));
                let beta = points.fold(0, |sum, point| twist.base.b.add(sum, point));
                span.insert(
                    twist,
                    length / splits,
                    Colour {
                        beta,
                        delta: at(twist.linear(start), drift),
                    },
                );
            }
        }
    }

    /// The number of the flat with these spans, or of its image under the centraliser.
    fn find(&mut self, generators: Vec<(usize, Colour)>, spans: Vec<Span>) -> usize {
        let colours: Vec<Colours> = spans.iter().map(|span| span.colours(self.twist)).collect();
        if let Some(&flat) = self.known.get(&colours) {
            return flat;
        }
        let (twist, base) = (self.twist, self.twist.base);
        // Flats of one shape are equally large, so an image that lies within one of them is all of it.
        let maps_into = |flat: &Flat, &(a, w): &(&Map, Element)| {
            let image = |c: Colour| Colour {
                beta: base.b.add(at(a, c.beta), w),
                delta: at(a, c.delta),
            };
            generators
                .iter()
                .all(|&(pool, colour)| has(&flat.colours[pool], image(colour)))
        };
        let alike = self.by_shape.entry(shape(&colours)).or_default();
        let image = alike.iter().copied().find(|&flat| {
            self.centraliser
                .iter()
                .any(|c| maps_into(&self.flats[flat], c))
        });
        let flat = image.unwrap_or_else(|| {
            alike.push(self.flats.len());
            let all_points = generators
                .iter()
                .flat_map(|&(pool, colour)| points(twist, self.pools[pool], colour));
            self.flats.push(Flat {
                missing: base.points_missing(all_points),
                generators,
                spans,
                colours: colours.clone(),
                successors: vec![None; self.pools.len()],
            });
            self.flats.len() - 1
        });
        self.known.insert(colours, flat);
        flat
    }
}

const ZERO: Colour = Colour { beta: 0, delta: 0 };

fn has(colours: &[u32], colour: Colour) -> bool {
    colours[usize::from(colour.beta)] >> colour.delta & 1 == 1
}

fn set(colours: &mut [u32], colour: Colour) {
    colours[usize::from(colour.beta)] |= 1 << colour.delta;
}

/// Numbers that the centraliser keeps: how many colours each pool has, and how their `β` and `δ` meet.
fn shape(pools: &[Colours]) -> Vec<u32> {
    let betas = |colours: &Colours| {
        Subgroup::kernel(
            &colours
                .iter()
                .map(|&row| u16::from(row == 0))
                .collect::<Map>(),
        )
    };
    let deltas = |colours: &Colours| colours.iter().fold(0, |all, row| all | row);
    let mut shape = Vec::new();
    for (i, colours) in pools.iter().enumerate() {
        shape.extend([
            colours.iter().map(|row| row.count_ones()).sum(),
            betas(colours).order() as u32,
        ]);
        shape.push(colours.iter().map(|row| row & 1).sum());
        shape.extend(
            pools[..=i]
                .iter()
                .map(|other| (deltas(colours) & deltas(other)).count_ones()),
        );
    }
    shape
}

impl Span {
    fn insert(&mut self, twist: &Twist, degree: usize, colour: Colour) {
        let b = twist.base.b;
        // Euclid's algorithm on the degrees leaves one element of degree 0.
        let mut rest = (degree, colour);
        while rest.0 > 0 {
            let (times, (degree, pivot)) = (self.pivot.0 / rest.0, self.pivot);
            let less = |x, y| b.sub(x, b.times(times, y));
            self.pivot = rest;
            rest = (
                degree % rest.0,
                Colour {
                    beta: less(pivot.beta, rest.1.beta),
                    delta: less(pivot.delta, rest.1.delta),
                },
            );
        }
        let (before, mut multiple) = (self.null.len(), rest.1);
        while !self.null[..before].contains(&multiple) {
            for i in 0..before {
                self.null.push(twist.add(self.null[i], multiple));
            }
            multiple = twist.add(multiple, rest.1);
        }
    }

    /// The colours of degree 1.
    fn colours(&self, twist: &Twist) -> Colours {
        let mut colours = vec![0; twist.base.order()];
        if self.pivot.0 == 1 {
            self.null
                .iter()
                .for_each(|&x| set(&mut colours, twist.add(self.pivot.1, x)));
        }
        colours
    }
}
