//! The conjugacy classes of `Aut A`, without listing its elements.
//!
//! `Aut A` is the product over the Sylow subgroups. For a `p`-group with `m_a` factors `Z_{p^a}` it maps onto
//! `∏ GL(m_a, p)` with a small kernel `U`. The classes over a class `[ḡ]` of the image are the orbits, on the coset `gU`,
//! of `U` and the centraliser of `ḡ`.

use super::cayley::{Cayley, Element, Map, at, compose, inverse};
use super::general_linear::{self, MatrixClass};
use super::group::Group;
use crate::integer::{choices, factorise};
use crate::memo::Memo;
use rustc_hash::FxHashSet;
use std::ops::Range;

/// A conjugacy class of automorphisms. With its group, `map` is a module over `Z[t, 1/t]`.
#[derive(Clone)]
pub(crate) struct ConjugacyClass {
    pub map: Map,
    pub size: u64,
}

/// The centralisers in `GL(m, p)` are listed up to this `m`.
const MOST_LISTED_RANK: usize = 4;

const _: () = assert!(
    crate::MAX_SIZE < 256,
    "the images of a basis must fit in a word, a byte for each"
);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Wanted {
    All,
    FixedPointFree,
}

/// In `Z4 × Z2^5` a class may come in several parts, which a sum weighted by their sizes does not notice. That group is
/// no base and no fibre, and each of its automorphisms fixes an element.
pub(crate) fn classes(group: Group) -> &'static [ConjugacyClass] {
    wanted_classes(group, Wanted::All)
}

/// The classes that fix only 0, in the same order.
pub(crate) fn fixed_point_free(group: Group) -> &'static [ConjugacyClass] {
    wanted_classes(group, Wanted::FixedPointFree)
}

fn wanted_classes(group: Group, wanted: Wanted) -> &'static [ConjugacyClass] {
    static CLASSES: Memo<(Group, Wanted), Vec<ConjugacyClass>> = Memo::new();
    CLASSES.get((group, wanted), || match factorise(group.order())[..] {
        [(p, _)] => primary_classes(Cayley::of(group), p, wanted),
        ref primes => product_classes(Cayley::of(group), primes, wanted),
    })
}

/// `|Aut A|`, by Hillar and Rhea, "Automorphisms of finite abelian groups" (2007), Theorem 4.1.
pub(crate) fn order(group: Group) -> u64 {
    let mut order = 1;
    for (p, _) in factorise(group.order()) {
        let mut e: Vec<u32> = group.primary_part(p).factors().map(|f| f.ilog(p)).collect();
        e.reverse();
        let (n, p) = (e.len() as u32, p as u64);
        for (k, &ek) in e.iter().enumerate() {
            let d = e.iter().filter(|&&x| x <= ek).count() as u32;
            let c = e.iter().filter(|&&x| x < ek).count() as u32 + 1;
            order *=
                (p.pow(d) - p.pow(k as u32)) * p.pow(ek * (n - d)) * p.pow((ek - 1) * (n - c + 1));
        }
    }
    order
}

fn product_classes(a: &Cayley, primes: &[(usize, u32)], wanted: Wanted) -> Vec<ConjugacyClass> {
    let parts: Vec<&Cayley> = primes
        .iter()
        .map(|&(p, _)| Cayley::of(a.group.primary_part(p)))
        .collect();
    let split: Vec<Map> = a
        .elements()
        .map(|x| {
            parts
                .iter()
                .map(|part| part.element(a.coordinates(x)))
                .collect()
        })
        .collect();
    let join = |picks: Vec<ConjugacyClass>| {
        let image = |x: &Map| {
            let image: Map = picks
                .iter()
                .zip(x)
                .map(|(class, &x)| at(&class.map, x))
                .collect();
            split
                .iter()
                .position(|y| *y == image)
                .expect("a group is the product of its Sylow subgroups") as Element
        };
        ConjugacyClass {
            map: split.iter().map(image).collect(),
            size: picks.iter().map(|class| class.size).product(),
        }
    };
    choices(parts.iter().map(|part| wanted_classes(part.group, wanted)))
        .into_iter()
        .map(join)
        .collect()
}

fn primary_classes(a: &Cayley, p: usize, wanted: Wanted) -> Vec<ConjugacyClass> {
    let factors: Vec<usize> = a.group.factors().collect();
    let rank = factors.len();
    let starts: Vec<usize> = (0..=rank)
        .filter(|&i| i == 0 || i == rank || factors[i] != factors[i - 1])
        .collect();
    let blocks: Vec<Range<usize>> = starts.windows(2).map(|ends| ends[0]..ends[1]).collect();
    // The least multiple of generator i that a map in U may add to the image of generator j.
    let step = |i: usize, j: usize| {
        if factors[i] == factors[j] {
            p
        } else {
            (factors[i] / factors[j]).max(1)
        }
    };
    let radical: Vec<Map> = (0..rank)
        .map(|j| {
            a.elements()
                .filter(|&x| {
                    a.coordinates(x)
                        .enumerate()
                        .all(|(i, c)| c % step(i, j) == 0)
                })
                .collect()
        })
        .collect();
    let mut kernel: Vec<Map> = Vec::new();
    for (j, shifts) in radical.iter().enumerate() {
        for &shift in shifts
            .iter()
            .filter(|&&x| a.coordinates(x).filter(|&c| c != 0).count() == 1)
        {
            let mut images = a.basis.clone();
            images[j] = a.add(images[j], shift);
            kernel.push(a.extend(a, &images));
        }
    }
    let lift = |images: &mut [Element], block: &Range<usize>, columns: &[Vec<usize>]| {
        for (image, column) in images[block.clone()].iter_mut().zip(columns) {
            *image = a.element(std::iter::repeat_n(0, block.start).chain(column.iter().copied()));
        }
    };

    let mut found = Vec::new();
    for picks in choices::<MatrixClass>(
        blocks
            .iter()
            .map(|block| general_linear::classes(block.len(), p)),
    ) {
        if wanted == Wanted::FixedPointFree && picks.iter().any(|class| class.fixes_a_vector) {
            continue;
        }
        let mut images = a.basis.clone();
        let mut conjugators = kernel.clone();
        for (block, class) in blocks.iter().zip(&picks) {
            lift(&mut images, block, &class.columns);
            for columns in if kernel.is_empty() {
                Vec::new()
            } else {
                centraliser_generators(class, p)
            } {
                let mut images = a.basis.clone();
                lift(&mut images, block, &columns);
                conjugators.push(a.extend(a, &images));
            }
        }
        let shifted = |(&image, shifts): (&Element, &Map)| {
            shifts.iter().map(|&x| a.add(image, x)).collect::<Map>()
        };
        let size: u64 = picks.iter().map(|class| class.size).product();
        let orbits = conjugation_orbits(
            a,
            choices(images.iter().zip(&radical).map(shifted)),
            &conjugators,
        );
        found.extend(orbits.into_iter().map(|orbit| ConjugacyClass {
            size: orbit.size * size,
            ..orbit
        }));
    }
    found
}

/// The orbits under conjugation on a set of automorphisms, each given by the images of the basis.
fn conjugation_orbits(
    a: &Cayley,
    set: Vec<Vec<Element>>,
    conjugators: &[Map],
) -> Vec<ConjugacyClass> {
    let preimages: Vec<Map> = conjugators.iter().map(|c| a.images(&inverse(c))).collect();
    let pack = |word: u64, image: Element| word << 8 | u64::from(image);
    let (mut seen, mut orbits, mut psi) = (FxHashSet::default(), Vec::new(), Map::new());
    for first in set {
        if !seen.insert(first.iter().copied().fold(0, pack)) {
            continue;
        }
        let mut orbit = ConjugacyClass {
            map: a.extend(a, &first),
            size: 0,
        };
        let mut open = vec![first];
        while let Some(images) = open.pop() {
            orbit.size += 1;
            a.extend_affine(a, &images, 0, &mut psi);
            for (c, preimages) in conjugators.iter().zip(&preimages) {
                let conjugate = preimages.iter().map(|&x| at(c, at(&psi, x)));
                if seen.insert(conjugate.clone().fold(0, pack)) {
                    open.push(conjugate.collect());
                }
            }
        }
        orbits.push(orbit);
    }
    orbits
}

/// Matrices that generate the centraliser of a class's representative in `GL(m, p)`; none if `m` is large.
fn centraliser_generators(class: &MatrixClass, p: usize) -> Vec<Vec<Vec<usize>>> {
    if class.columns.len() > MOST_LISTED_RANK {
        return Vec::new();
    }
    let space = Cayley::of(Group::product(vec![p; class.columns.len()]));
    let images: Map = class
        .columns
        .iter()
        .map(|column| space.element(column.iter().copied()))
        .collect();
    let mut generators: Vec<Map> = Vec::new();
    let mut generated: FxHashSet<Map> = [space.basis.clone()].into_iter().collect();
    for candidate in space.centraliser(&space.extend(space, &images)) {
        if generated.contains(&space.images(&candidate)) {
            continue;
        }
        generators.push(candidate);
        let mut open: Vec<Map> = generated.iter().cloned().collect();
        while let Some(images) = open.pop() {
            let products = generators
                .iter()
                .map(|generator| compose(generator, &images));
            open.extend(products.filter(|product| generated.insert(product.clone())));
        }
    }
    let columns = |map: &Map| {
        space
            .images(map)
            .iter()
            .map(|&x| space.coordinates(x).collect())
            .collect()
    };
    generators.iter().map(columns).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn class_sizes_add_up_to_the_order() {
        // `verify` checks the groups of order 128, which take seconds.
        for &group in (1..=crate::MAX_SIZE)
            .filter(|&order| order != 128)
            .flat_map(Group::all)
        {
            assert_eq!(
                classes(group).iter().map(|class| class.size).sum::<u64>(),
                order(group),
                "{group}"
            );
        }
    }

    #[test]
    fn the_fixed_point_free_classes_are_those_among_all() {
        for &group in (1..=81).flat_map(Group::all) {
            let is_free = |class: &&ConjugacyClass| {
                !Cayley::of(group).one_minus(&class.map)[1..].contains(&0)
            };
            let expected = classes(group)
                .iter()
                .filter(is_free)
                .map(|class| &class.map);
            assert!(
                fixed_point_free(group)
                    .iter()
                    .map(|class| &class.map)
                    .eq(expected),
                "{group}"
            );
        }
    }

    #[test]
    fn classes_equal_those_of_the_listed_group() {
        for &group in (1..=81)
            .flat_map(Group::all)
            .filter(|&&g| order(g) <= 25_000)
        {
            let a = Cayley::of(group);
            let all: Vec<_> = a
                .centraliser(&a.identity())
                .into_iter()
                .map(|c| (inverse(&c), c))
                .collect();
            let mut seen = FxHashSet::default();
            for class in classes(group) {
                let conjugate =
                    |(back, c): &(Map, Map)| compose(c, &compose(&class.map, &a.images(back)));
                let new = all.iter().filter(|c| seen.insert(conjugate(c))).count();
                assert_eq!(new as u64, class.size, "{group}");
            }
            assert_eq!(seen.len(), all.len());
        }
    }
}
