//! The element `g = (d, α, π)` of `G` that some coloured cycles describe, orbit by orbit.
//!
//! On a cycle `(l, β, δ)` the points are `β, Tβ, T²β, …`, and `d` is 0 but for `δ` at the last
//! place. So `g^l` shifts the cycle's first orbit by `δ`, which is formula (3) of `docs/method.md`.

use super::twist::{Colour, Twist};
use crate::algebra::cayley::{Element, at};

/// A cycle of `π`, with its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ColouredCycle {
    pub length: usize,
    pub colour: Colour,
}

/// The element `(e_orbit, shift)` of `Z^I ⊕ B`.
#[derive(Clone, Copy)]
pub(crate) struct ShiftedOrbit {
    pub orbit: usize,
    pub shift: Element,
}

/// An element `g`, with the points that it fixes. The orbits are numbered cycle by cycle.
pub(crate) struct FrameChange<'a> {
    pub twist: &'a Twist,
    /// `b_i`, for each orbit `i`.
    pub points: Vec<Element>,
    /// `g(e_i, 0) = (e_{πi}, d_i)`, for each orbit `i`.
    pub images: Vec<ShiftedOrbit>,
}

impl<'a> FrameChange<'a> {
    pub fn new(twist: &'a Twist, cycles: &[ColouredCycle]) -> Self {
        let mut points = Vec::new();
        let mut images = Vec::new();
        for cycle in cycles {
            let first = images.len();
            points.extend(twist.points(cycle.length, cycle.colour));
            for orbit in first + 1..first + cycle.length {
                images.push(ShiftedOrbit { orbit, shift: 0 });
            }
            images.push(ShiftedOrbit {
                orbit: first,
                shift: cycle.colour.delta,
            });
        }
        let change = Self {
            twist,
            points,
            images,
        };
        debug_assert!(change.fixes_its_points());
        change
    }

    /// Whether `b_{πi} + s d_i = T b_i` for all `i`.
    fn fixes_its_points(&self) -> bool {
        let base = self.twist.base;
        self.points.iter().zip(&self.images).all(|(&point, image)| {
            let moved = base
                .b
                .add(self.points[image.orbit], at(&base.s, image.shift));
            moved == at(self.twist.affine(1), point)
        })
    }

    /// `g^l (e_i, 0)`, for each orbit `i`.
    pub fn power(&self, l: usize) -> Vec<ShiftedOrbit> {
        let b = self.twist.base.b;
        let alpha = self.twist.linear(1);
        let mut power = Vec::with_capacity(self.images.len());
        for start in 0..self.images.len() {
            let mut orbit = start;
            let mut shift = 0;
            for _ in 0..l {
                // g(e_i, y) = (e_{πi}, αy + d_i)
                let image = self.images[orbit];
                orbit = image.orbit;
                shift = b.add(at(alpha, shift), image.shift);
            }
            power.push(ShiftedOrbit { orbit, shift });
        }
        power
    }
}
