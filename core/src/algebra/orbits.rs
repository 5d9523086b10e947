//! The orbits of a permutation group, merged one pair of points at a time.

use super::cayley::Element;

/// Each orbit is named by its least point.
pub(crate) struct Orbits(Vec<Element>);

impl Orbits {
    pub fn new(points: usize) -> Self {
        Self((0..points as Element).collect())
    }

    #[inline]
    pub fn least(&mut self, mut x: Element) -> Element {
        loop {
            let parent = self.0[usize::from(x)];
            let above = self.0[usize::from(parent)];
            if above == parent {
                return parent;
            }
            self.0[usize::from(x)] = above;
            x = above;
        }
    }

    #[inline]
    pub fn merge(&mut self, x: Element, y: Element) {
        let (x, y) = (self.least(x), self.least(y));
        self.0[usize::from(x.max(y))] = x.min(y);
    }

    /// The orbits by their least points, each in increasing order.
    pub fn listed(mut self) -> Vec<Vec<Element>> {
        let mut orbits = vec![Vec::new(); self.0.len()];
        for x in 0..self.0.len() as Element {
            orbits[usize::from(self.least(x))].push(x);
        }
        orbits.retain(|orbit| !orbit.is_empty());
        orbits
    }
}
