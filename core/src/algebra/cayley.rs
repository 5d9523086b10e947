//! The elements of a finite abelian group, and homomorphisms as tables of values.

use super::group::Group;
use crate::integer::choices;
use crate::memo::Memo;
use std::borrow::Cow;

/// The element with the coordinates `x_i` is the number `x_0 + f_0·(x_1 + f_1·(…))`, where the
/// `f_i` are the orders of the cyclic factors.
pub(crate) type Element = u16;

/// A function on a group: the image of each element.
pub(crate) type Map = Vec<Element>;

/// A group with its addition table.
#[derive(Clone)]
pub(crate) struct Cayley {
    pub group: Group,
    pub order: usize,
    /// The generator of each cyclic factor.
    pub basis: Vec<Element>,
    /// `x + y`, at `x · order + y`.
    sums: Vec<Element>,
    negatives: Map,
}

impl Cayley {
    /// The one copy of a group's table.
    pub fn of(group: Group) -> &'static Self {
        static TABLES: Memo<Group, Cayley> = Memo::new();
        TABLES.get(group, || Self::new(group))
    }

    /// For groups from a user's input: only the small tables are kept for the life of the process.
    pub fn of_any(group: Group) -> Cow<'static, Self> {
        const LARGEST_KEPT: usize = 128;
        if group.order() <= LARGEST_KEPT {
            Cow::Borrowed(Self::of(group))
        } else {
            Cow::Owned(Self::new(group))
        }
    }

    fn new(group: Group) -> Self {
        let order = group.order();
        // The table grows by rows, from that of 0.
        let mut sums: Vec<Element> = Vec::with_capacity(order * order);
        sums.extend(0..order as Element);
        let mut basis = Vec::new();
        // The earlier generators span the numbers below this one, which is the next generator.
        let mut generator = 1;
        for factor in group.factors() {
            let span = generator * factor;
            // Adding the generator leaves the later coordinates as they are.
            let plus_generator: Map = (0..order)
                .map(|x| (x - x % span + (x + generator) % span) as Element)
                .collect();
            // The row of `x + generator` comes from the row of `x`.
            for entry in 0..(span - generator) * order {
                sums.push(at(&plus_generator, sums[entry]));
            }
            basis.push(generator as Element);
            generator = span;
        }
        let mut table = Self {
            group,
            order,
            basis,
            sums,
            negatives: Vec::new(),
        };
        table.negatives = table
            .elements()
            .map(|x| table.times(order - 1, x))
            .collect();
        table
    }

    pub fn elements(&self) -> std::ops::Range<Element> {
        0..self.order as Element
    }

    #[inline]
    pub fn add(&self, x: Element, y: Element) -> Element {
        self.sums[usize::from(x) * self.order + usize::from(y)]
    }

    /// `x + y`, for each `y`.
    #[inline]
    pub fn translation(&self, x: Element) -> &[Element] {
        &self.sums[usize::from(x) * self.order..][..self.order]
    }

    #[inline]
    pub fn sub(&self, x: Element, y: Element) -> Element {
        self.add(x, self.negatives[usize::from(y)])
    }

    /// `n · x`, by doubling.
    pub fn times(&self, mut n: usize, mut x: Element) -> Element {
        let mut sum = 0;
        while n > 0 {
            if n % 2 == 1 {
                sum = self.add(sum, x);
            }
            x = self.add(x, x);
            n /= 2;
        }
        sum
    }

    pub fn coordinates(&self, x: Element) -> impl Iterator<Item = usize> + '_ {
        self.basis
            .iter()
            .zip(self.group.factors())
            .map(move |(&generator, factor)| usize::from(x / generator) % factor)
    }

    /// Whether `x` is a multiple of one generator, and not 0.
    pub fn has_one_coordinate(&self, x: Element) -> bool {
        self.coordinates(x).filter(|&c| c != 0).count() == 1
    }

    /// The element with these coordinates, which need not be reduced.
    pub fn element(&self, coordinates: impl IntoIterator<Item = usize>) -> Element {
        let cyclic_factors = self.basis.iter().zip(self.group.factors());
        let mut element = 0;
        for ((&generator, order), coordinate) in cyclic_factors.zip(coordinates) {
            element += generator * (coordinate % order) as Element;
        }
        element
    }

    pub fn identity(&self) -> Map {
        self.elements().collect()
    }

    /// `1 − f`, for an endomorphism `f`.
    pub fn one_minus(&self, f: &[Element]) -> Map {
        self.elements()
            .zip(f)
            .map(|(x, &fx)| self.sub(x, fx))
            .collect()
    }

    /// The images of the basis under a homomorphism, which determine it.
    pub fn images(&self, map: &[Element]) -> Vec<Element> {
        self.basis.iter().map(|&x| at(map, x)).collect()
    }

    /// Whether some homomorphism into `target` takes the basis to `images`.
    pub fn extends(&self, target: &Self, images: &[Element]) -> bool {
        let fits = |(factor, &y): (usize, &Element)| {
            usize::from(y) < target.order && target.times(factor, y) == 0
        };
        images.len() == self.basis.len() && self.group.factors().zip(images).all(fits)
    }

    /// The homomorphism into `target` that takes the basis to `images`.
    pub fn extend(&self, target: &Self, images: &[Element]) -> Map {
        let mut map = Vec::with_capacity(self.order);
        self.extend_affine(target, images, 0, &mut map);
        map
    }

    /// Makes `map` that homomorphism plus a constant.
    #[inline]
    pub fn extend_affine(
        &self,
        target: &Self,
        images: &[Element],
        constant: Element,
        map: &mut Map,
    ) {
        map.clear();
        map.push(constant);
        for (factor, &image) in self.group.factors().zip(images) {
            // The value at `x + generator` is that at `x`, plus the generator's image.
            for x in 0..map.len() * (factor - 1) {
                map.push(target.add(map[x], image));
            }
        }
    }

    /// Every homomorphism into `target`.
    pub fn homomorphisms<'a>(&'a self, target: &'a Self) -> impl Iterator<Item = Map> + 'a {
        let candidates = self
            .group
            .factors()
            .map(|order| target.killed_by(order).collect::<Map>());
        choices(candidates)
            .into_iter()
            .map(|images| self.extend(target, &images))
    }

    /// The `x` with `n · x = 0`: where a generator of the order `n` may go.
    fn killed_by(&self, n: usize) -> impl Iterator<Item = Element> + '_ {
        self.elements().filter(move |&x| self.times(n, x) == 0)
    }

    /// Whether the homomorphisms `f∘g` and `h∘k` from this group are equal.
    pub fn square_commutes(
        &self,
        f: &[Element],
        g: &[Element],
        h: &[Element],
        k: &[Element],
    ) -> bool {
        self.basis
            .iter()
            .all(|&x| at(f, at(g, x)) == at(h, at(k, x)))
    }

    /// The automorphisms that commute with `s`, in the order of their images of the basis.
    pub fn centraliser(&self, s: &[Element]) -> Vec<Map> {
        let mut found = Vec::new();
        self.extend_commuting(s, 0, &mut vec![0], &mut found);
        found
    }

    /// Adds all those that continue `map`. It is given on the span of the generators before this
    /// one, is injective there, and commutes with `s` as far as that span reaches.
    fn extend_commuting(
        &self,
        s: &[Element],
        generator: usize,
        map: &mut Map,
        found: &mut Vec<Map>,
    ) {
        if generator == self.basis.len() {
            found.push(map.clone());
            return;
        }
        let span = map.len();
        let order = self.group.factor(generator);
        for image in self.killed_by(order) {
            for x in 0..span * (order - 1) {
                map.push(self.add(map[x], image));
            }
            // If `sx` lies outside the span, a later step tests it.
            let may_commute_at = |&x: &Element| match map.get(usize::from(at(s, x))) {
                Some(&image_of_sx) => image_of_sx == at(s, at(map, x)),
                None => true,
            };
            if is_injective(map) && self.basis[..=generator].iter().all(may_commute_at) {
                self.extend_commuting(s, generator + 1, map, found);
            }
            map.truncate(span);
        }
    }
}

/// The value of a map at `x`.
#[inline]
pub(crate) fn at(map: &[Element], x: Element) -> Element {
    map[usize::from(x)]
}

/// `f∘g`.
pub(crate) fn compose(f: &[Element], g: &[Element]) -> Map {
    g.iter().map(|&x| at(f, x)).collect()
}

pub(crate) fn inverse(permutation: &[Element]) -> Map {
    let mut inverse = vec![0; permutation.len()];
    for (x, &y) in permutation.iter().enumerate() {
        inverse[usize::from(y)] = x as Element;
    }
    inverse
}

/// Whether a homomorphism has kernel 0.
pub(crate) fn is_injective(homomorphism: &[Element]) -> bool {
    !homomorphism[1..].contains(&0)
}

/// `1, f, f², …`: as many as the order of the permutation.
pub(crate) fn powers(f: &[Element]) -> Vec<Map> {
    let identity: Map = (0..f.len() as Element).collect();
    let mut powers = vec![identity];
    let mut power = f.to_vec();
    while power != powers[0] {
        let next = compose(f, &power);
        powers.push(power);
        power = next;
    }
    powers
}

/// The least `e` with `s^e = 0`, if the endomorphism is nilpotent.
pub(crate) fn nilpotency(s: &[Element]) -> Option<usize> {
    let mut power: Map = (0..s.len() as Element).collect();
    // Until it is 0, the image of a nilpotent map at least halves with each power.
    for e in 0..=s.len().ilog2() as usize {
        if power.iter().all(|&x| x == 0) {
            return Some(e);
        }
        power = compose(s, &power);
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::integer::gcd;

    #[test]
    fn homomorphisms_are_additive_and_all_there() {
        let groups: Vec<_> = (1..=12)
            .flat_map(Group::all)
            .map(|&group| Cayley::of(group))
            .collect();
        for a in &groups {
            for b in &groups {
                let expected: usize = a
                    .group
                    .factors()
                    .flat_map(|m| b.group.factors().map(move |n| gcd(m, n)))
                    .product();
                assert_eq!(a.homomorphisms(b).count(), expected);
                for f in a.homomorphisms(b) {
                    let additive = |x| {
                        a.elements()
                            .all(|y| at(&f, a.sub(x, y)) == b.sub(at(&f, x), at(&f, y)))
                    };
                    assert!(a.elements().all(additive));
                }
            }
        }
    }
}
