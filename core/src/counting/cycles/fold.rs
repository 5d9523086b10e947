//! All the twists, colourings and subgroups `K` of one cycle type, gathered into a few weighted
//! defects.
//!
//! A *defect* gives, for each term of the layout, `log_p (|Hom(W / K, S)| / |Hom(Z^I, S)|)`. By
//! Lemma 14 of `docs/method.md` it depends only on `K` and the flat of the colouring. So it is
//! computed once, on the few cycles that generate the flat. Equal defects share one number.

use super::flat::Flats;
use super::homomorphisms::log_homomorphisms;
use super::layout::{Layout, narrow};
use super::presentation::{Presentation, Vector};
use super::{CycleCounts, Slice};
use crate::Result;
use crate::counting::burnside::frame_change::ColouredCycle;
use crate::counting::burnside::twist::Twist;
use crate::error::overflow;
use ethnum::I256;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy)]
pub(super) struct WeightedDefect {
    /// Its place in [`Fold::defects`].
    pub number: usize,
    pub weight: I256,
}

pub(super) struct Fold<'a> {
    /// Empty over the base 0, where there is nothing to fold.
    twists: Vec<TwistFold>,
    defects: Defects<'a>,
    /// Those of the cycle type last gathered.
    weights: Vec<WeightedDefect>,
}

impl<'a> Fold<'a> {
    pub fn new(slice: &'a Slice, layout: &'a Layout) -> Self {
        let mut defects = Defects {
            slice,
            layout,
            all: Vec::new(),
            numbers: FxHashMap::default(),
        };
        let mut twists = Vec::new();
        let mut weights = Vec::new();
        if slice.base.is_zero() {
            // Every cycle type has this one defect.
            let number = defects.number(layout.coprime_defect());
            weights.push(WeightedDefect {
                number,
                weight: I256::ONE,
            });
        } else {
            for twist in Twist::all(slice.base) {
                twists.push(TwistFold::new(twist, slice.orbits));
            }
        }
        Self {
            twists,
            defects,
            weights,
        }
    }

    /// Finds the [`weights`](Self::weights) of a cycle type.
    pub fn gather(&mut self, cycle_type: &CycleCounts) -> Result<()> {
        if self.twists.is_empty() {
            return Ok(());
        }
        let mut sum = Combination::default();
        for fold in &mut self.twists {
            let class_size = I256::from(fold.twist.class_size as u64);
            sum.add(fold.weights(cycle_type, &mut self.defects)?, class_size)?;
        }
        self.weights = sum.into_weights();
        Ok(())
    }

    /// Each defect, with `Σ |class of T| · μ(0, K)` over the twists, colourings and subgroups `K`
    /// that have it.
    pub fn weights(&self) -> &[WeightedDefect] {
        &self.weights
    }

    /// The defects so far, by their numbers.
    pub fn defects(&self) -> &[Vec<i16>] {
        &self.defects.all
    }
}

/// The fold for one twist, with the results so far.
struct TwistFold {
    twist: &'static Twist,
    flats: Flats,
    by_flat: FxHashMap<usize, Vec<WeightedDefect>>,
    /// By Lemma 15, cycle types with equally many cycles in each pool have the same weights.
    by_pooled_type: FxHashMap<Vec<u8>, Vec<WeightedDefect>>,
}

impl TwistFold {
    fn new(twist: &'static Twist, orbits: usize) -> Self {
        Self {
            twist,
            flats: Flats::new(twist, orbits),
            by_flat: FxHashMap::default(),
            by_pooled_type: FxHashMap::default(),
        }
    }

    /// Each defect, with `Σ μ(0, K)` over the colourings and subgroups `K` that have it.
    fn weights(
        &mut self,
        cycle_type: &CycleCounts,
        defects: &mut Defects,
    ) -> Result<&[WeightedDefect]> {
        let pooled = self.flats.pooled(cycle_type);
        if !self.by_pooled_type.contains_key(&pooled) {
            let mut sum = Combination::default();
            for share in self.flats.distribution(&pooled)?.iter() {
                let of_flat = self.by_flat.entry(share.flat).or_insert_with(|| {
                    defects.of_flat(self.twist, &self.flats.generators(share.flat))
                });
                sum.add(of_flat, share.colourings)?;
            }
            self.by_pooled_type
                .insert(pooled.clone(), sum.into_weights());
        }
        Ok(&self.by_pooled_type[&pooled])
    }
}

/// The distinct defects of a slice, numbered as they are met.
struct Defects<'a> {
    slice: &'a Slice,
    layout: &'a Layout,
    all: Vec<Vec<i16>>,
    numbers: FxHashMap<Vec<i16>, usize>,
}

impl Defects<'_> {
    fn number(&mut self, defect: Vec<i16>) -> usize {
        if let Some(&number) = self.numbers.get(&defect) {
            return number;
        }
        let number = self.all.len();
        self.numbers.insert(defect.clone(), number);
        self.all.push(defect);
        number
    }

    /// The defect of the flat of these cycles at each `K`, with the weight `μ(0, K)`.
    /// There is none if `ρ` is not onto.
    fn of_flat(&mut self, twist: &Twist, cycles: &[ColouredCycle]) -> Vec<WeightedDefect> {
        let points = cycles
            .iter()
            .flat_map(|cycle| twist.points(cycle.length, cycle.colour));
        if !twist.base.is_generated_by(points) {
            return Vec::new();
        }
        let layout = self.layout;
        let presentation = Presentation::new(twist, cycles, self.slice.variety);
        let lengths = 1..=layout.polynomials.len();
        let actions: Vec<Vec<Vector>> = lengths.map(|l| presentation.action(l)).collect();
        let mut weights = Vec::new();
        for kernel in &twist.kernels {
            let relations = presentation.relations(kernel.subgroup);
            let mut defect = layout.coprime_defect();
            for (i, term) in layout.terms.iter().enumerate() {
                if !twist.base.order().is_multiple_of(term.module.p) {
                    continue;
                }
                // The exponents of |Hom(W / K, S)| and of |Hom(Z^I, S)|.
                let from_w = log_homomorphisms(&relations, &actions[term.length - 1], term.module);
                let from_orbits: i16 = cycles
                    .iter()
                    .map(|cycle| layout.exponents[cycle.length - 1][i])
                    .sum();
                defect[i] = narrow(from_w) - from_orbits;
            }
            weights.push(WeightedDefect {
                number: self.number(defect),
                weight: kernel.mu.into(),
            });
        }
        weights
    }
}

/// An integer combination of defects.
#[derive(Default)]
struct Combination {
    /// By the defect's number.
    weights: Vec<I256>,
}

impl Combination {
    fn add(&mut self, defects: &[WeightedDefect], times: I256) -> Result<()> {
        let too_large = || overflow("a weight");
        for defect in defects {
            if self.weights.len() <= defect.number {
                self.weights.resize(defect.number + 1, I256::ZERO);
            }
            let more = times.checked_mul(defect.weight).ok_or_else(too_large)?;
            let weight = &mut self.weights[defect.number];
            *weight = weight.checked_add(more).ok_or_else(too_large)?;
        }
        Ok(())
    }

    fn into_weights(self) -> Vec<WeightedDefect> {
        self.weights
            .into_iter()
            .enumerate()
            .map(|(number, weight)| WeightedDefect { number, weight })
            .filter(|defect| defect.weight != 0)
            .collect()
    }
}
