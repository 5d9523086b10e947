//! A mesh that one group element `g` fixes, with given fibres, drawn column by column.
//!
//! The column at the first orbit `j` of a cycle of length `l` may be any that `g^l` keeps, and `g`
//! carries it round the cycle. Such a column is a surjection `f` of `E ⊕ C` on the fibre that turns
//! `g^l` into some `ψ`. It is drawn as Proposition 12 of `docs/method.md` counts it: a head
//! `(ψ, ρ, φ)`, one value for each cycle of `π^l` off `j`, and the image of `σ`.

use super::families::TwistContext;
use super::stream::{RandomStream, WeightedList};
use crate::Mesh;
use crate::algebra::cayley::{Cayley, Element, Map, at, compose, inverse};
use crate::algebra::group::Group;
use crate::algebra::subgroup::Subgroup;
use crate::counting::burnside::frame_change::{ColouredCycle, FrameChange, ShiftedOrbit};
use crate::counting::fibres::heads::{Head, heads};
use crate::counting::variety::{FibreLaws, Variety};
use num_bigint::BigUint;

/// Each family of columns that the cycles' element fixes is equally likely, given a fibre for each
/// cycle. `None` if the family that came up is not faithful.
pub(super) fn draw_fixed_mesh(
    context: &TwistContext,
    cycles: &[ColouredCycle],
    fibres: &[Group],
    stream: &mut RandomStream,
) -> Option<Mesh> {
    let g = FrameChange::new(context.twist, cycles);
    let mut columns: Vec<Surjection> = Vec::new();
    for (cycle, &fibre) in cycles.iter().zip(fibres) {
        let first = columns.len();
        let fixed = KeptColumns::new(&g, context.variety, first, cycle.length, fibre);
        let all_heads = heads(
            context.twist.base,
            context.twist.linear(cycle.length),
            fibre,
        );
        columns.push(fixed.draw(all_heads, stream));
        for j in first..first + cycle.length - 1 {
            columns.push(columns[j].carried_on(&g, j));
        }
    }
    let kernels = columns.iter().map(|column| Subgroup::kernel(&column.phi));
    let is_faithful = kernels.reduce(Subgroup::meet) == Some(Subgroup::ZERO);
    is_faithful.then(|| mesh(&columns))
}

/// The column at an orbit `j`, as a surjection `f` of `E ⊕ C` on its fibre.
struct Surjection {
    fibre: &'static Cayley,
    rho: Map,
    phi: Map,
    sigma: Element,
    /// `f(e_i − e_j, 0)`, for each orbit `i`.
    values: Vec<Element>,
}

impl Surjection {
    /// The column `f∘g⁻¹` at `πj`, where this one is at `j`.
    fn carried_on(&self, g: &FrameChange, j: usize) -> Self {
        let b = g.twist.base.b;
        let alpha = g.twist.linear(1);
        let phi = compose(&self.phi, &inverse(alpha));
        let mut values = vec![0; self.values.len()];
        for (image, &value) in g.images.iter().zip(&self.values) {
            // g(e_i − e_j, 0) = (e_{πi} − e_{πj}, d_i − d_j)
            let shift = b.sub(image.shift, g.images[j].shift);
            values[image.orbit] = self.fibre.sub(value, at(&phi, shift));
        }
        Self {
            fibre: self.fibre,
            rho: compose(alpha, &self.rho),
            phi,
            sigma: self.sigma,
            values,
        }
    }
}

/// The columns at the orbit `j`, with one fibre, that `g^l` keeps.
struct KeptColumns<'a> {
    g: &'a FrameChange<'a>,
    j: usize,
    fibre: &'static Cayley,
    laws: FibreLaws,
    /// `g^l (e_i, 0)`, for each orbit `i`.
    power: Vec<ShiftedOrbit>,
}

/// The maps with one head, onto or not, that turn `g^l` into its `ψ`.
struct MapsWithHead<'a> {
    head: &'a Head,
    /// Where `σ` may go.
    sigmas: Vec<Element>,
    /// For each cycle of `π^l` off `j`, the values that its first orbit may have.
    starts: Vec<Vec<Element>>,
}

impl MapsWithHead<'_> {
    /// Their number, with those of all the heads that this one stands for.
    fn count(&self) -> BigUint {
        let mut count = BigUint::from(self.head.copies) * self.sigmas.len();
        for values in &self.starts {
            count *= values.len();
        }
        count
    }
}

impl<'a> KeptColumns<'a> {
    fn new(g: &'a FrameChange, variety: Variety, j: usize, l: usize, fibre: Group) -> Self {
        let fibre = Cayley::of(fibre);
        let power = g.power(l);
        debug_assert_eq!(power[j].orbit, j);
        Self {
            g,
            j,
            fibre,
            laws: variety.on_fibre(g.twist.base, fibre),
            power,
        }
    }

    /// Every map that commutes with `g^l` is equally likely, whatever its `ψ`, and one that is not
    /// onto is drawn again. Each column is `|Aut A|` of the pairs of a `ψ` and a surjection, so the
    /// columns are equally likely too.
    fn draw(&self, heads: &[Head], stream: &mut RandomStream) -> Surjection {
        let a = self.fibre;
        let firsts = self.first_orbits();
        let mut by_head = WeightedList::new();
        for head in heads {
            let maps = self.maps_with(head, &firsts);
            let count = maps.count();
            by_head.add(maps, count);
        }
        // The value at `j` stays 0.
        let mut values = vec![0; self.power.len()];
        loop {
            let maps = by_head.draw(stream);
            let head = maps.head;
            for (&first, starts) in firsts.iter().zip(&maps.starts) {
                let start = *stream.one_of(starts);
                self.go_round(head, first, start, |i, value| values[i] = value);
            }
            let sigma = *stream.one_of(&maps.sigmas);
            let image = Subgroup::image(&head.phi)
                .with(a, sigma)
                .with_all(a, values.iter().copied());
            if image.order() == a.order {
                return Surjection {
                    fibre: a,
                    rho: head.rho.clone(),
                    phi: head.phi.clone(),
                    sigma,
                    values,
                };
            }
        }
    }

    /// The least orbit of each cycle of `π^l` off `j`.
    fn first_orbits(&self) -> Vec<usize> {
        let is_least_in_cycle = |i: usize| {
            let mut later = self.power[i].orbit;
            while later > i {
                later = self.power[later].orbit;
            }
            later == i
        };
        (0..self.power.len())
            .filter(|&i| i != self.j && is_least_in_cycle(i))
            .collect()
    }

    fn maps_with<'h>(&self, head: &'h Head, firsts: &[usize]) -> MapsWithHead<'h> {
        let points = &self.g.points;
        let lawful = self.laws.lawful(&head.rho, &head.phi);
        let central = self.laws.central(&head.rho);
        let sigmas = central
            .elements()
            .filter(|&x| at(head.psi, x) == x)
            .collect();
        let mut starts = Vec::new();
        for &first in firsts {
            let difference = self.g.twist.base.b.sub(points[first], points[self.j]);
            let lies_over = |&x: &Element| at(&head.rho, x) == difference;
            let closes_up = |&x: &Element| self.go_round(head, first, x, |_, _| {}) == x;
            starts.push(
                lawful
                    .elements()
                    .filter(lies_over)
                    .filter(closes_up)
                    .collect(),
            );
        }
        MapsWithHead {
            head,
            sigmas,
            starts,
        }
    }

    /// Visits each orbit of a cycle of `π^l` with its value, which the value before it determines.
    /// Returns the value that this demands of the first orbit again.
    fn go_round(
        &self,
        head: &Head,
        first: usize,
        start: Element,
        mut visit: impl FnMut(usize, Element),
    ) -> Element {
        let b = self.g.twist.base.b;
        let mut i = first;
        let mut value = start;
        loop {
            visit(i, value);
            // g^l (e_i − e_j, 0) = (e_next − e_j, y), so ψ x_i = x_next + φy.
            let y = b.sub(self.power[i].shift, self.power[self.j].shift);
            value = self.fibre.sub(at(head.psi, value), at(&head.phi, y));
            i = self.power[i].orbit;
            if i == first {
                return value;
            }
        }
    }
}

/// `φ_ij = φ_j ρ_i` and `c_ij = f_j(e_i − e_j, 0) + σ_j`, with the largest fibres first.
fn mesh(columns: &[Surjection]) -> Mesh {
    // The orbit at each place of the mesh.
    let mut orbits: Vec<usize> = (0..columns.len()).collect();
    orbits.sort_by_key(|&orbit| columns[orbit].fibre.group);
    let mut mesh = Mesh::zero(orbits.iter().map(|&orbit| columns[orbit].fibre.group));
    for (i, &source_orbit) in orbits.iter().enumerate() {
        let source = &columns[source_orbit];
        let rho_of_basis = source.fibre.images(&source.rho);
        for (j, &target_orbit) in orbits.iter().enumerate() {
            let target = &columns[target_orbit];
            let constant = target.fibre.add(target.values[source_orbit], target.sigma);
            mesh.set_constant(i, j, constant);
            mesh.images_mut(i, j)
                .copy_from_slice(&compose(&target.phi, &rho_of_basis));
        }
    }
    mesh
}
