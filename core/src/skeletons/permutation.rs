//! Permutations of a few points, held by value.

/// An element of a skeleton, or a point of a column.
pub(super) type Point = u8;

/// A set of points, a bit for each.
pub(super) type Points = u32;

/// The most points that a skeleton or a column has.
pub(super) const MAX_POINTS: usize = crate::MAX_SIZE_NON_MEDIAL;

/// A permutation of `0..MAX_POINTS`. One of fewer points fixes the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Permutation([Point; MAX_POINTS]);

impl Permutation {
    pub const IDENTITY: Self = {
        let mut images = [0; MAX_POINTS];
        let mut x = 0;
        while x < MAX_POINTS {
            images[x] = x as Point;
            x += 1;
        }
        Self(images)
    };

    /// The permutation that takes `0, 1, …` to these points.
    pub fn from_images(images: impl IntoIterator<Item = Point>) -> Self {
        let mut permutation = Self::IDENTITY;
        for (x, image) in images.into_iter().enumerate() {
            permutation.0[x] = image;
        }
        permutation
    }

    #[inline]
    pub fn apply(&self, x: Point) -> Point {
        self.0[usize::from(x)]
    }

    /// The images of the first `size` points.
    pub fn images(&self, size: usize) -> &[Point] {
        &self.0[..size]
    }

    /// `self ∘ first`.
    #[inline]
    pub fn after(&self, first: &Self) -> Self {
        let mut images = first.0;
        for image in &mut images {
            *image = self.apply(*image);
        }
        Self(images)
    }

    pub fn inverse(&self) -> Self {
        let mut preimages = [0; MAX_POINTS];
        for (x, &image) in self.0.iter().enumerate() {
            preimages[usize::from(image)] = x as Point;
        }
        Self(preimages)
    }

    /// `g ∘ self ∘ g⁻¹`.
    #[inline]
    pub fn conjugated_by(&self, g: &Self) -> Self {
        let mut images = [0; MAX_POINTS];
        for (&gx, &image) in g.0.iter().zip(&self.0) {
            images[usize::from(gx)] = g.apply(image);
        }
        Self(images)
    }

    pub fn commutes_with(&self, other: &Self) -> bool {
        self.after(other) == other.after(self)
    }

    /// The length of the cycle through `x`.
    pub fn cycle_length(&self, x: Point) -> usize {
        let mut length = 1;
        let mut y = self.apply(x);
        while y != x {
            length += 1;
            y = self.apply(y);
        }
        length
    }

    /// Whether its `period`-th power is the identity. That always holds for the period 0.
    pub fn has_period(&self, period: usize) -> bool {
        period == 0 || points(MAX_POINTS).all(|x| period.is_multiple_of(self.cycle_length(x)))
    }
}

/// `0..size`, as points.
pub(super) fn points(size: usize) -> std::ops::Range<Point> {
    0..size as Point
}

/// The orbits of the group that the permutations generate on `0..size`. They are in the order of
/// their least points, and each starts with that point.
pub(super) fn orbits(generators: &[Permutation], size: usize) -> Vec<Vec<Point>> {
    let mut is_seen = [false; MAX_POINTS];
    let mut orbits = Vec::new();
    for start in points(size) {
        if std::mem::replace(&mut is_seen[usize::from(start)], true) {
            continue;
        }
        let mut orbit = vec![start];
        let mut next = 0;
        while let Some(&x) = orbit.get(next) {
            for generator in generators {
                let image = generator.apply(x);
                if !std::mem::replace(&mut is_seen[usize::from(image)], true) {
                    orbit.push(image);
                }
            }
            next += 1;
        }
        orbits.push(orbit);
    }
    orbits
}

/// For each point, the number of the part that holds it.
pub(super) fn part_numbers(parts: &[Vec<Point>]) -> [Point; MAX_POINTS] {
    let mut numbers = [0; MAX_POINTS];
    for (number, part) in parts.iter().enumerate() {
        for &x in part {
            numbers[usize::from(x)] = number as Point;
        }
    }
    numbers
}

/// The points of a set, the least first.
pub(super) fn members(mut set: Points) -> impl Iterator<Item = Point> {
    std::iter::from_fn(move || {
        let least = (set != 0).then(|| set.trailing_zeros() as Point);
        set &= set.wrapping_sub(1);
        least
    })
}
