//! The conjugacy classes of `Aut A`, without listing its elements: Lemma 4 of `docs/method.md`.
//!
//! `Aut A` is the product over the Sylow subgroups. For a `p`-group with `m_a` factors `Z_{p^a}` it
//! maps onto `∏ GL(m_a, p)` with a small kernel `U`. The classes over a class `[ḡ]` of the image
//! are the orbits, on the coset `gU`, of `U` and the centraliser of `ḡ`. Read `primary_classes`
//! first.

use super::cayley::{Cayley, Element, Map, at, compose, inverse};
use super::general_linear::{self, Matrix, MatrixClass};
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
enum WantedClasses {
    All,
    FixedPointFree,
}

/// The classes, in an order that stored jobs, lists and seeds rely on.
///
/// In `Z4 × Z2^5` a class may come in several parts, which a sum weighted by their sizes does not
/// notice. That group is no base and no fibre, and each of its automorphisms fixes an element.
pub(crate) fn classes(group: Group) -> &'static [ConjugacyClass] {
    wanted_classes(group, WantedClasses::All)
}

/// The classes that fix only 0, in the same order.
pub(crate) fn fixed_point_free(group: Group) -> &'static [ConjugacyClass] {
    wanted_classes(group, WantedClasses::FixedPointFree)
}

fn wanted_classes(group: Group, wanted: WantedClasses) -> &'static [ConjugacyClass] {
    static CLASSES: Memo<(Group, WantedClasses), Vec<ConjugacyClass>> = Memo::new();
    CLASSES.get((group, wanted), || {
        let a = Cayley::of(group);
        let primes: Vec<usize> = factorise(a.order).into_iter().map(|(p, _)| p).collect();
        match primes[..] {
            [p] => primary_classes(a, p, wanted),
            _ => product_classes(a, &primes, wanted),
        }
    })
}

/// `|Aut A|`, by Hillar and Rhea, "Automorphisms of finite abelian groups" (2007), Theorem 4.1.
pub(crate) fn order(group: Group) -> u64 {
    let mut order = 1;
    for (p, _) in factorise(group.order()) {
        // In their notation the factors are `Z_{p^e_k}`, the least first. The exponents that equal
        // `e_k` have the places from `c` to `d`, counted from 1.
        let mut exponents: Vec<u32> = group.primary_part(p).factors().map(|f| f.ilog(p)).collect();
        exponents.reverse();
        let n = exponents.len() as u32;
        let p = p as u64;
        for (k, &e_k) in (1..).zip(&exponents) {
            let c = exponents.partition_point(|&e| e < e_k) as u32 + 1;
            let d = exponents.partition_point(|&e| e <= e_k) as u32;
            order *= p.pow(d) - p.pow(k - 1);
            order *= p.pow(e_k * (n - d));
            order *= p.pow((e_k - 1) * (n - c + 1));
        }
    }
    order
}

/// A class is one class in each Sylow subgroup.
fn product_classes(a: &Cayley, primes: &[usize], wanted: WantedClasses) -> Vec<ConjugacyClass> {
    let parts: Vec<&Cayley> = primes
        .iter()
        .map(|&p| Cayley::of(a.group.primary_part(p)))
        .collect();
    let components_of = |x| {
        parts
            .iter()
            .map(|part| part.element(a.coordinates(x)))
            .collect()
    };
    let components: Vec<Vec<Element>> = a.elements().map(components_of).collect();
    let element_with = |wanted: &[Element]| {
        let found = components.iter().position(|own| own == wanted);
        found.expect("a group is the product of its Sylow subgroups") as Element
    };

    let mut classes = Vec::new();
    for picks in choices(parts.iter().map(|part| wanted_classes(part.group, wanted))) {
        let mut map = Map::new();
        for of_x in &components {
            let of_image: Vec<Element> = picks
                .iter()
                .zip(of_x)
                .map(|(class, &x)| at(&class.map, x))
                .collect();
            map.push(element_with(&of_image));
        }
        let size = picks.iter().map(|class| class.size).product();
        classes.push(ConjugacyClass { map, size });
    }
    classes
}

/// The classes of a `p`-group.
fn primary_classes(a: &Cayley, p: usize, wanted: WantedClasses) -> Vec<ConjugacyClass> {
    let blocks = blocks_of_equal_factors(a.group);
    let shifts = kernel_shifts(a, p);
    let kernel = kernel_generators(a, &shifts);
    let mut found = Vec::new();
    // A class `[ḡ]` is a class of matrices for each block.
    let by_block = blocks
        .iter()
        .map(|block| general_linear::classes(block.len(), p));
    for picks in choices::<MatrixClass>(by_block) {
        // `1 − g` is invertible exactly when `1 − ḡ` is.
        if wanted == WantedClasses::FixedPointFree && picks.iter().any(|class| class.fixes_a_vector)
        {
            continue;
        }
        // The images of the basis under a `g` over `ḡ`, and generators of the group that acts.
        let mut g = a.basis.clone();
        let mut conjugators = kernel.clone();
        for (block, class) in blocks.iter().zip(&picks) {
            set_block(a, &mut g, block, &class.matrix);
            // With `U = 1` the coset has one element, and nothing need act on it.
            if kernel.is_empty() {
                continue;
            }
            for matrix in centraliser_generators(&class.matrix, p) {
                let mut images = a.basis.clone();
                set_block(a, &mut images, block, &matrix);
                conjugators.push(a.extend(a, &images));
            }
        }
        let mut candidates: Vec<Vec<Element>> = Vec::new();
        for (&image, shifts) in g.iter().zip(&shifts) {
            candidates.push(compose(a.translation(image), shifts));
        }
        let coset = choices(candidates);
        // A class meets the coset over each conjugate of `ḡ` equally often.
        let conjugates_below: u64 = picks.iter().map(|class| class.size).product();
        for mut class in conjugation_orbits(a, coset, &conjugators) {
            class.size *= conjugates_below;
            found.push(class);
        }
    }
    found
}

/// The ranges of the generators that have equal orders.
fn blocks_of_equal_factors(group: Group) -> Vec<Range<usize>> {
    let orders: Vec<usize> = group.factors().collect();
    let mut blocks = Vec::new();
    let mut start = 0;
    for equal in orders.chunk_by(|a, b| a == b) {
        blocks.push(start..start + equal.len());
        start += equal.len();
    }
    blocks
}

/// Makes the generators of one block map among themselves by a matrix.
fn set_block(a: &Cayley, images: &mut [Element], block: &Range<usize>, matrix: &Matrix) {
    for (image, column) in images[block.clone()].iter_mut().zip(matrix) {
        let earlier_coordinates = std::iter::repeat_n(0, block.start);
        *image = a.element(earlier_coordinates.chain(column.iter().copied()));
    }
}

/// For each generator, the elements that a map in `U` may add to it.
fn kernel_shifts(a: &Cayley, p: usize) -> Vec<Vec<Element>> {
    let mut shifts = Vec::new();
    for order in a.group.factors() {
        // Within its block the shift must vanish modulo `p`. Elsewhere its order must kill it.
        let step = |other: usize| {
            if other == order {
                p
            } else {
                (other / order).max(1)
            }
        };
        let is_shift = |&x: &Element| {
            let mut coordinates = a.coordinates(x).zip(a.group.factors());
            coordinates.all(|(coordinate, other)| coordinate.is_multiple_of(step(other)))
        };
        shifts.push(a.elements().filter(is_shift).collect());
    }
    shifts
}

/// Generators of `U`: the maps that shift one generator in one coordinate.
fn kernel_generators(a: &Cayley, shifts: &[Vec<Element>]) -> Vec<Map> {
    let mut generators = Vec::new();
    for (j, shifts) in shifts.iter().enumerate() {
        for &shift in shifts.iter().filter(|&&x| a.has_one_coordinate(x)) {
            let mut images = a.basis.clone();
            images[j] = a.add(images[j], shift);
            generators.push(a.extend(a, &images));
        }
    }
    generators
}

/// The orbits under conjugation on a set of automorphisms, each given by its images of the basis.
fn conjugation_orbits(
    a: &Cayley,
    set: Vec<Vec<Element>>,
    conjugators: &[Map],
) -> Vec<ConjugacyClass> {
    let inverses: Vec<Map> = conjugators.iter().map(|c| a.images(&inverse(c))).collect();
    let mut seen = FxHashSet::default();
    let mut orbits = Vec::new();
    let mut psi = Map::new();
    for first in set {
        if !seen.insert(packed(first.iter().copied())) {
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
            for (c, c_inverse) in conjugators.iter().zip(&inverses) {
                // c ψ c⁻¹, on the basis
                let conjugate = c_inverse.iter().map(|&x| at(c, at(&psi, x)));
                if seen.insert(packed(conjugate.clone())) {
                    open.push(conjugate.collect());
                }
            }
        }
        orbits.push(orbit);
    }
    orbits
}

/// The images of a basis in one word, so that looking them up allocates nothing.
fn packed(images: impl Iterator<Item = Element>) -> u64 {
    images.fold(0, |word, image| (word << 8) | u64::from(image))
}

/// Matrices that generate the centraliser of one in `GL(m, p)`; none if `m` is large.
fn centraliser_generators(matrix: &Matrix, p: usize) -> Vec<Matrix> {
    if matrix.len() > MOST_LISTED_RANK {
        return Vec::new();
    }
    let space = Cayley::of(Group::product(vec![p; matrix.len()]));
    let images: Map = matrix
        .iter()
        .map(|column| space.element(column.iter().copied()))
        .collect();
    let mut generators: Vec<Map> = Vec::new();
    // The group that they generate, each element by its images of the basis.
    let mut generated: FxHashSet<Map> = FxHashSet::default();
    generated.insert(space.basis.clone());
    for candidate in space.centraliser(&space.extend(space, &images)) {
        if generated.contains(&space.images(&candidate)) {
            continue;
        }
        generators.push(candidate);
        let mut open: Vec<Map> = generated.iter().cloned().collect();
        while let Some(images) = open.pop() {
            for generator in &generators {
                let product = compose(generator, &images);
                if generated.insert(product.clone()) {
                    open.push(product);
                }
            }
        }
    }
    let column = |x: Element| space.coordinates(x).collect();
    let as_matrix = |map: &Map| space.images(map).into_iter().map(column).collect();
    generators.iter().map(as_matrix).collect()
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
