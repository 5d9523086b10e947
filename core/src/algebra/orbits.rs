//! The orbits of a permutation group, merged one pair of points at a time.

use super::cayley::Element;

/// A union-find forest, in which the root of each orbit is its least point.
pub(crate) struct Orbits {
    /// A root is its own parent.
    parents: Vec<Element>,
}

impl Orbits {
    /// Every point by itself.
    pub fn new(points: usize) -> Self {
        Self {
            parents: (0..points as Element).collect(),
        }
    }

    /// The least point in the orbit of `x`.
    #[inline]
    pub fn least(&mut self, mut x: Element) -> Element {
        loop {
            let parent = self.parents[usize::from(x)];
            let grandparent = self.parents[usize::from(parent)];
            if grandparent == parent {
                return parent;
            }
            // This halves the path for the next search.
            self.parents[usize::from(x)] = grandparent;
            x = grandparent;
        }
    }

    #[inline]
    pub fn merge(&mut self, x: Element, y: Element) {
        let x = self.least(x);
        let y = self.least(y);
        self.parents[usize::from(x.max(y))] = x.min(y);
    }

    /// The orbits by their least points, each in increasing order.
    pub fn listed(mut self) -> Vec<Vec<Element>> {
        let points = self.parents.len();
        let mut orbits = vec![Vec::new(); points];
        for x in 0..points as Element {
            orbits[usize::from(self.least(x))].push(x);
        }
        orbits.retain(|orbit| !orbit.is_empty());
        orbits
    }
}
