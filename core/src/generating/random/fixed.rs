//! A mesh that one group element fixes, with given fibres, drawn column by column.

use super::dice::{Dice, Urn};
use crate::Mesh;
use crate::algebra::cayley::{Cayley, Element, Map, at, compose, inverse};
use crate::algebra::group::Group;
use crate::algebra::subgroup::Subgroup;
use crate::counting::burnside::representative::{Representative, points};
use crate::counting::burnside::twist::Twist;
use crate::counting::fibres::heads::{Head, heads};
use crate::counting::variety::Variety;
use num_bigint::BigUint;

/// An element `(d, α, π)`, with the points that it fixes.
pub(super) struct Symmetry {
    twist: &'static Twist,
    variety: Variety,
    points: Map,
    /// For each orbit `i`: `πi` and `d_i`.
    steps: Vec<(usize, Element)>,
}

/// A surjection `f` of `E ⊕ C` on a fibre.
struct Column {
    fibre: &'static Cayley,
    rho: Map,
    phi: Map,
    sigma: Element,
    /// `f(e_i − e_j, 0)`, for each orbit `i`.
    values: Map,
}

/// The maps that commute with `g^l` through one head.
struct Maps {
    head: &'static Head,
    sigmas: Map,
    /// The first orbit of each cycle of `π^l` off `j`, with the values that it may have.
    starts: Vec<(usize, Map)>,
}

impl Symmetry {
    /// Each of the representative's cycles is there once.
    pub fn new(twist: &'static Twist, variety: Variety, representative: &Representative) -> Self {
        let mut symmetry = Self {
            twist,
            variety,
            points: Map::new(),
            steps: Vec::new(),
        };
        for (cycle, _) in representative {
            let first = symmetry.steps.len();
            symmetry
                .points
                .extend(points(twist, cycle.length, cycle.colour));
            symmetry
                .steps
                .extend((1..cycle.length).map(|v| (first + v, 0)));
            symmetry.steps.push((first, cycle.colour.delta));
        }
        symmetry
    }

    /// Each family of columns that it fixes is equally likely, given each cycle's length and fibre.
    /// `None` if the family that came up is not faithful.
    pub fn draw(&self, cycles: &[(usize, Group)], dice: &mut Dice) -> Option<Mesh> {
        let mut columns: Vec<Column> = Vec::new();
        for &(length, fibre) in cycles {
            let first = columns.len();
            columns.push(self.draw_column(first, length, fibre, dice));
            for j in first..first + length - 1 {
                columns.push(self.carried_on(j, &columns[j]));
            }
        }
        let kernel = columns
            .iter()
            .map(|column| Subgroup::kernel(&column.phi))
            .reduce(Subgroup::meet);
        (kernel == Some(Subgroup::ZERO)).then(|| mesh(&columns))
    }

    /// Every map that commutes with `g^l` is equally likely, whatever its `ψ`, and one that is not onto is drawn again.
    /// A column is `|Aut A|` of the pairs of a `ψ` and a surjection.
    fn draw_column(&self, j: usize, l: usize, fibre: Group, dice: &mut Dice) -> Column {
        let (base, a, alpha) = (self.twist.base, Cayley::of(fibre), self.twist.linear(1));
        let (b, k, laws) = (base.b, self.points.len(), self.variety.on_fibre(base, a));
        let step =
            |(i, y): (usize, Element), _| (self.steps[i].0, b.add(at(alpha, y), self.steps[i].1));
        let power: Vec<(usize, Element)> = (0..k).map(|i| (0..l).fold((i, 0), step)).collect();
        // Writes the values round a cycle of π^l, and says whether they close up.
        let go_round = |head: &Head, first: usize, start: Element, values: &mut Map| {
            let (mut i, mut x) = (first, start);
            loop {
                values[i] = x;
                (i, x) = (
                    power[i].0,
                    a.sub(
                        at(head.psi, x),
                        at(&head.phi, b.sub(power[i].1, power[j].1)),
                    ),
                );
                if i == first {
                    return x == start;
                }
            }
        };
        let later = |i: usize| std::iter::successors(Some(power[i].0), |&next| Some(power[next].0));
        let firsts: Vec<usize> = (0..k)
            .filter(|&i| i != j && later(i).find(|&next| next <= i) == Some(i))
            .collect();

        let (mut urn, mut values) = (Urn::new(), vec![0; k]);
        for head in heads(base, self.twist.linear(l), fibre) {
            let lawful = laws.lawful(&head.rho, &head.phi);
            let sigmas: Map = laws
                .central(&head.rho)
                .elements()
                .filter(|&x| at(head.psi, x) == x)
                .collect();
            let (mut weight, mut starts) = (BigUint::from(head.copies) * sigmas.len(), Vec::new());
            for &i in &firsts {
                let over = lawful
                    .elements()
                    .filter(|&x| at(&head.rho, x) == b.sub(self.points[i], self.points[j]));
                let closing: Map = over
                    .filter(|&x| go_round(head, i, x, &mut values))
                    .collect();
                weight *= closing.len();
                starts.push((i, closing));
            }
            urn.add(
                Maps {
                    head,
                    sigmas,
                    starts,
                },
                weight,
            );
        }
        loop {
            let Maps {
                head,
                sigmas,
                starts,
            } = urn.draw(dice);
            for (i, closing) in starts.iter() {
                go_round(head, *i, *dice.one_of(closing), &mut values);
            }
            let sigma = *dice.one_of(sigmas);
            let span = values
                .iter()
                .fold(Subgroup::image(&head.phi).with(a, sigma), |span, &x| {
                    span.with(a, x)
                });
            if span.order() == a.order {
                return Column {
                    fibre: a,
                    rho: head.rho.clone(),
                    phi: head.phi.clone(),
                    sigma,
                    values,
                };
            }
        }
    }

    /// The column `f∘g⁻¹` at `πj`.
    fn carried_on(&self, j: usize, column: &Column) -> Column {
        let (b, alpha, a) = (self.twist.base.b, self.twist.linear(1), column.fibre);
        let (phi, mut values) = (
            compose(&column.phi, &inverse(alpha)),
            vec![0; self.points.len()],
        );
        for (&(next, shift), &x) in self.steps.iter().zip(&column.values) {
            values[next] = a.sub(x, at(&phi, b.sub(shift, self.steps[j].1)));
        }
        Column {
            fibre: a,
            rho: compose(alpha, &column.rho),
            phi,
            sigma: column.sigma,
            values,
        }
    }
}

/// `φ_ij = φ_j ρ_i` and `c_ij = f_j(e_i − e_j, 0) + σ_j`, with the largest fibres first.
fn mesh(columns: &[Column]) -> Mesh {
    let mut order: Vec<usize> = (0..columns.len()).collect();
    order.sort_by_key(|&j| columns[j].fibre.group);
    let mut mesh = Mesh::zero(order.iter().map(|&j| columns[j].fibre.group));
    for (i, &orbit) in order.iter().enumerate() {
        let projected = columns[orbit].fibre.images(&columns[orbit].rho);
        for (j, target) in order.iter().map(|&j| &columns[j]).enumerate() {
            mesh.set_constant(i, j, target.fibre.add(target.values[orbit], target.sigma));
            mesh.images_mut(i, j)
                .copy_from_slice(&compose(&target.phi, &projected));
        }
    }
    mesh
}
