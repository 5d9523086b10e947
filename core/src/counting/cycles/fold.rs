//! All the twists, colourings and subgroups `K` of one cycle type, gathered into a few weighted defects.
//!
//! The *defect* of a flat and `K` gives, for each term, `log_p (|Hom(W / K, S)| / |Hom(Z^I, S)|)`. It is the same for
//! every representative with that flat, so it is computed once, on the flat's generators.

use super::flat::Flats;
use super::layout::{Layout, narrow};
use super::presentation::{Presentation, Vector, log_homomorphisms};
use super::{CycleType, Slice};
use crate::Result;
use crate::counting::burnside::representative::points;
use crate::counting::burnside::twist::{Colour, Twist};
use crate::error::overflow;
use ethnum::I256;
use rustc_hash::FxHashMap;

/// Defects by their numbers, each with a signed weight.
type Weights = Vec<(usize, I256)>;

pub(super) struct Fold<'a> {
    twists: Vec<TwistFold>,
    defects: Defects<'a>,
    /// Those of the cycle type last gathered.
    weights: Weights,
}

struct TwistFold {
    twist: &'static Twist,
    flats: Flats,
    by_flat: FxHashMap<usize, Weights>,
    by_pooled_type: FxHashMap<Vec<u8>, Weights>,
}

struct Defects<'a> {
    slice: &'a Slice,
    layout: &'a Layout,
    all: Vec<Vec<i16>>,
    numbers: FxHashMap<Vec<i16>, usize>,
}

impl<'a> Fold<'a> {
    pub fn new(slice: &'a Slice, layout: &'a Layout) -> Self {
        let mut defects = Defects {
            slice,
            layout,
            all: Vec::new(),
            numbers: FxHashMap::default(),
        };
        if slice.base.is_zero() {
            return Self {
                twists: Vec::new(),
                weights: vec![(defects.number(layout.coprime_defect()), I256::ONE)],
                defects,
            };
        }
        let of = |twist: &'static Twist| TwistFold {
            twist,
            flats: Flats::new(twist, slice.orbits),
            by_flat: FxHashMap::default(),
            by_pooled_type: FxHashMap::default(),
        };
        Self {
            twists: Twist::all(slice.base).iter().map(of).collect(),
            defects,
            weights: Vec::new(),
        }
    }

    pub fn gather(&mut self, cycle_type: &CycleType) -> Result<()> {
        if self.twists.is_empty() {
            return Ok(());
        }
        let mut sum = Combination::default();
        for fold in &mut self.twists {
            let pooled = fold.flats.pooled(cycle_type);
            if !fold.by_pooled_type.contains_key(&pooled) {
                let mut own = Combination::default();
                for &(flat, colourings) in fold.flats.distribution(&pooled)?.iter() {
                    let of_flat = || {
                        self.defects
                            .of_flat(fold.twist, &fold.flats.generators(flat))
                    };
                    own.add(fold.by_flat.entry(flat).or_insert_with(of_flat), colourings)?;
                }
                fold.by_pooled_type.insert(pooled.clone(), own.weights());
            }
            sum.add(
                &fold.by_pooled_type[&pooled],
                I256::from(fold.twist.class_size as u64),
            )?;
        }
        self.weights = sum.weights();
        Ok(())
    }

    /// Each defect's number, with `Σ |class of T| · μ(0, K)` over the twists, colourings and subgroups that have it.
    pub fn weights(&self) -> &Weights {
        &self.weights
    }

    /// The defects so far, by their numbers.
    pub fn defects(&self) -> &[Vec<i16>] {
        &self.defects.all
    }
}

impl Defects<'_> {
    fn number(&mut self, defect: Vec<i16>) -> usize {
        *self.numbers.entry(defect).or_insert_with_key(|defect| {
            self.all.push(defect.clone());
            self.all.len() - 1
        })
    }

    fn of_flat(&mut self, twist: &Twist, cycles: &[(usize, Colour)]) -> Weights {
        if !twist.base.is_generated_by(
            cycles
                .iter()
                .flat_map(|&(length, colour)| points(twist, length, colour)),
        ) {
            return Vec::new();
        }
        let presentation = Presentation::new(twist, cycles, self.slice.variety);
        let actions: Vec<Vec<Vector>> = (1..=self.layout.columns.len())
            .map(|l| presentation.action(l))
            .collect();
        let mut weights = Vec::new();
        for &(kernel, mu) in &twist.kernels {
            let (relations, mut defect) =
                (presentation.relations(kernel), self.layout.coprime_defect());
            for (i, term) in self.layout.terms.iter().enumerate() {
                if twist.base.order().is_multiple_of(term.module.p) {
                    let free: i16 = cycles
                        .iter()
                        .map(|&(length, _)| self.layout.exponents[length - 1][i])
                        .sum();
                    defect[i] = narrow(log_homomorphisms(
                        &relations,
                        &actions[term.length - 1],
                        term.module,
                    )) - free;
                }
            }
            weights.push((self.number(defect), mu.into()));
        }
        weights
    }
}

/// An integer combination of defects.
#[derive(Default)]
struct Combination(Vec<I256>);

impl Combination {
    fn add(&mut self, weights: &Weights, times: I256) -> Result<()> {
        for &(number, weight) in weights {
            if self.0.len() <= number {
                self.0.resize(number + 1, I256::ZERO);
            }
            let more = times.checked_mul(weight);
            self.0[number] = more
                .and_then(|more| self.0[number].checked_add(more))
                .ok_or_else(|| overflow("a weight"))?;
        }
        Ok(())
    }

    fn weights(self) -> Weights {
        self.0
            .into_iter()
            .enumerate()
            .filter(|&(_, weight)| weight != 0)
            .collect()
    }
}
