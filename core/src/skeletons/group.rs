//! Permutation groups and their quotients: elements and conjugacy classes.
//!
//! Burnside's lemma is applied to `Out(P) = Aut(P) / Inn(P)`, which is small even where `Aut(P)`
//! is not. A coset is named by one of its members, which a chain of stabilisers of `Inn(P)` picks.

use super::permutation::{MAX_POINTS, Permutation, Point, points};
use crate::cancellation::checkpoint;
use rustc_hash::FxHashSet;

/// A group with its chain of stabilisers of the points `0, 1, …`, by the Schreier–Sims algorithm
/// in Knuth's form.
pub(super) struct SmallStabiliserChain {
    levels: Vec<Level>,
}

/// The subgroup that fixes every point before `point`.
struct Level {
    point: Point,
    generators: Vec<Permutation>,
    /// One member for each image of `point`. The first is the identity.
    transversal: Vec<Permutation>,
}

impl Level {
    fn taking_point_to(&self, image: Point) -> Option<&Permutation> {
        self.transversal
            .iter()
            .find(|member| member.apply(self.point) == image)
    }
}

impl SmallStabiliserChain {
    pub fn new(generators: &[Permutation]) -> Self {
        let mut levels = Vec::new();
        for point in points(MAX_POINTS) {
            levels.push(Level {
                point,
                generators: Vec::new(),
                transversal: vec![Permutation::IDENTITY],
            });
        }
        for generator in generators {
            adjoin(&mut levels, *generator);
        }
        levels.retain(|level| level.transversal.len() > 1);
        Self { levels }
    }

    /// At most `MAX_POINTS!`, which is below `2^64`.
    pub fn order(&self) -> u64 {
        self.levels
            .iter()
            .map(|level| level.transversal.len() as u64)
            .product()
    }

    /// The member of the coset `gH` whose images of `0, 1, …` are the least.
    pub fn least_in_coset(&self, mut g: Permutation) -> Permutation {
        for level in &self.levels {
            let image = |member: &&Permutation| g.apply(member.apply(level.point));
            let best = level.transversal.iter().min_by_key(image);
            g = g.after(best.expect("a transversal holds the identity"));
        }
        g
    }
}

/// Whether the group at the first of these levels has `g`, which fixes the points before it.
fn contains(levels: &[Level], mut g: Permutation) -> bool {
    for level in levels {
        let image = g.apply(level.point);
        if image != level.point {
            let Some(member) = level.taking_point_to(image) else {
                return false;
            };
            g = member.inverse().after(&g);
        }
    }
    true
}

/// Adds a generator to the first level, and the Schreier generators that it brings to the next.
fn adjoin(levels: &mut [Level], generator: Permutation) {
    if contains(levels, generator) {
        return;
    }
    let (level, deeper) = levels
        .split_first_mut()
        .expect("only the identity fixes every point");
    level.generators.push(generator);
    let mut pending: Vec<Permutation> = level
        .transversal
        .iter()
        .map(|member| generator.after(member))
        .collect();
    while let Some(g) = pending.pop() {
        if let Some(member) = level.taking_point_to(g.apply(level.point)) {
            adjoin(deeper, member.inverse().after(&g));
        } else {
            level.transversal.push(g);
            pending.extend(level.generators.iter().map(|generator| generator.after(&g)));
        }
    }
}

/// A conjugacy class of a [`Quotient`].
#[derive(Clone, Copy, Debug)]
pub(super) struct PermutationClass {
    pub representative: Permutation,
    pub size: u64,
}

/// A permutation group modulo a normal subgroup, which may be trivial.
pub(super) struct Quotient {
    generators: Vec<Permutation>,
    kernel: SmallStabiliserChain,
}

impl Quotient {
    pub fn new(generators: &[Permutation], kernel: &[Permutation]) -> Self {
        let kernel = SmallStabiliserChain::new(kernel);
        let mut reduced = Vec::new();
        for &generator in generators {
            let generator = kernel.least_in_coset(generator);
            if generator != Permutation::IDENTITY && !reduced.contains(&generator) {
                reduced.push(generator);
            }
        }
        Self {
            generators: reduced,
            kernel,
        }
    }

    /// The order of the normal subgroup.
    pub fn kernel_order(&self) -> u64 {
        self.kernel.order()
    }

    /// One permutation from each coset, the identity first.
    pub fn elements(&self) -> Vec<Permutation> {
        let mut seen = FxHashSet::default();
        self.closure(Permutation::IDENTITY, &mut seen, Permutation::after)
    }

    /// The conjugacy class of `g`, which must be the least in its coset.
    pub fn conjugates(&self, g: Permutation) -> Vec<Permutation> {
        self.closure(g, &mut FxHashSet::default(), Permutation::conjugated_by)
    }

    /// The conjugacy classes, that of the identity first.
    pub fn classes(&self) -> Vec<PermutationClass> {
        let elements = self.elements();
        let mut seen = FxHashSet::with_capacity_and_hasher(elements.len(), Default::default());
        let mut classes = Vec::new();
        for representative in elements {
            if !seen.contains(&representative) {
                let members = self.closure(representative, &mut seen, Permutation::conjugated_by);
                classes.push(PermutationClass {
                    representative,
                    size: members.len() as u64,
                });
            }
        }
        classes
    }

    /// The cosets that are reached from `start` by steps with the generators. They join `seen`.
    fn closure(
        &self,
        start: Permutation,
        seen: &mut FxHashSet<Permutation>,
        step: impl Fn(&Permutation, &Permutation) -> Permutation,
    ) -> Vec<Permutation> {
        seen.insert(start);
        let mut reached = vec![start];
        let mut next = 0;
        while let Some(&g) = reached.get(next) {
            checkpoint();
            for generator in &self.generators {
                let image = self.kernel.least_in_coset(step(&g, generator));
                if seen.insert(image) {
                    reached.push(image);
                }
            }
            next += 1;
        }
        reached
    }
}

/// The conjugates of `g` under the group that these generate, `g` first, unless there are more
/// than `most`.
pub(super) fn few_conjugates(
    g: Permutation,
    generators: &[Permutation],
    most: usize,
) -> Option<Vec<Permutation>> {
    let mut conjugates = vec![g];
    let mut next = 0;
    while let Some(&member) = conjugates.get(next) {
        for generator in generators {
            let conjugate = member.conjugated_by(generator);
            if !conjugates.contains(&conjugate) {
                conjugates.push(conjugate);
            }
        }
        if conjugates.len() > most {
            return None;
        }
        next += 1;
    }
    Some(conjugates)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn class_sizes(group: &Quotient) -> Vec<u64> {
        let mut sizes: Vec<u64> = group.classes().iter().map(|class| class.size).collect();
        sizes.sort_unstable();
        sizes
    }

    #[test]
    fn s4_has_five_classes_and_the_quotient_s3() {
        let s4 = [[1, 0, 2, 3], [1, 2, 3, 0]].map(Permutation::from_images);
        let klein = [[1, 0, 3, 2], [2, 3, 0, 1]].map(Permutation::from_images);
        assert_eq!(SmallStabiliserChain::new(&s4).order(), 24);
        assert_eq!(class_sizes(&Quotient::new(&s4, &[])), [1, 3, 6, 6, 8]);
        assert_eq!(class_sizes(&Quotient::new(&s4, &klein)), [1, 2, 3]);
    }

    #[test]
    fn the_chain_of_the_largest_symmetric_group_has_its_order() {
        let cycle = Permutation::from_images(points(MAX_POINTS).skip(1).chain([0]));
        let chain = SmallStabiliserChain::new(&[cycle, Permutation::from_images([1, 0])]);
        assert_eq!(chain.order(), (1..=MAX_POINTS as u64).product::<u64>());
    }
}
