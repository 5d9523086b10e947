//! The module `W / (R + K)` of some coloured cycles, by generators, relations and the action of
//! `g`.
//!
//! Its submodules are the columns that contain `K` and obey the laws (Lemma 7 of
//! `docs/method.md`). `E = Z₀^I ⊕ B` is a quotient of the free group `F` on the generators of `B`,
//! and then the `e_i − e_0`. The kernel of `ρ` on `F` is free too, with a triangular basis. That
//! basis generates `W`, and everything else is written in it.

use crate::MAX_SIZE;
use crate::algebra::cayley::{Cayley, Element, at};
use crate::algebra::subgroup::Subgroup;
use crate::counting::burnside::frame_change::{ColouredCycle, FrameChange};
use crate::counting::burnside::twist::Twist;
use crate::counting::variety::Variety;
use crate::integer::factorise;

/// Coordinates, in `F` or in the basis of `ker ρ`.
pub(super) type Vector = Vec<i64>;

pub(super) struct Presentation<'a> {
    g: FrameChange<'a>,
    b: &'static Cayley,
    /// The basis of `ker ρ`, in `F`. Vector `i` ends at coordinate `i`.
    basis: Vec<Vector>,
    /// The relations of `W / R`, in that basis.
    relations: Vec<Vector>,
}

impl<'a> Presentation<'a> {
    pub fn new(twist: &'a Twist, cycles: &[ColouredCycle], variety: Variety) -> Self {
        let b = twist.base.b;
        let g = FrameChange::new(twist, cycles);
        // `ρ` on the generators of `F`: `ρ(0, y) = sy`, and `ρ(e_i − e_0, 0) = b_i − b_0`.
        let mut rho = b.images(&twist.base.s);
        rho.extend(g.points[1..].iter().map(|&point| b.sub(point, g.points[0])));
        let mut presentation = Self {
            g,
            b,
            basis: kernel_basis(b, &rho),
            relations: Vec::new(),
        };

        // The relations of `B`, which make `E` of `F`.
        for (i, order) in b.group.factors().enumerate() {
            presentation.add_relation(i, order, 0);
        }
        // The generators `a·e + (0, η(s)ρe)` of `R`. For `e` in `B` they are 0, over a lawful base.
        let a = variety.ideal.constant_modulo(modulus_for_a(b));
        let eta = variety.ideal.slope(b, &twist.base.s);
        for (i, &image) in rho.iter().enumerate().skip(b.basis.len()) {
            presentation.add_relation(i, a, at(&eta, image));
        }
        presentation
    }

    /// Adds the relation `times · (generator i of F) + (0, y)`.
    fn add_relation(&mut self, i: usize, times: usize, y: Element) {
        let mut vector = self.lift(y);
        vector[i] += times as i64;
        let relation = self.in_basis(vector);
        if relation.iter().any(|&x| x != 0) {
            self.relations.push(relation);
        }
    }

    /// An element of `F` over `(0, y)`.
    fn lift(&self, y: Element) -> Vector {
        let mut vector: Vector = self.b.coordinates(y).map(|x| x as i64).collect();
        vector.resize(self.basis.len(), 0);
        vector
    }

    /// Rewrites an element of `ker ρ` in the basis, by back substitution in place.
    fn in_basis(&self, mut vector: Vector) -> Vector {
        for (i, generator) in self.basis.iter().enumerate().rev() {
            assert!(
                vector[i] % generator[i] == 0,
                "the vector lies in the kernel of ρ"
            );
            let coordinate = vector[i] / generator[i];
            vector[i] = coordinate;
            add_multiple(&mut vector[..i], -coordinate, generator);
        }
        vector
    }

    /// The relations of `W / (R + K)`.
    pub fn relations(&self, kernel: Subgroup) -> Vec<Vector> {
        let mut relations = self.relations.clone();
        // Generators of `K` are enough.
        let mut killed = Subgroup::ZERO;
        for y in kernel.elements() {
            if !killed.has(y) {
                killed = killed.with(self.b, y);
                relations.push(self.in_basis(self.lift(y)));
            }
        }
        relations
    }

    /// The image of each basis vector under `g^l`, in the basis.
    pub fn action(&self, l: usize) -> Vec<Vector> {
        let on_generators = self.action_on_free_group(l);
        let mut action = Vec::with_capacity(self.basis.len());
        for vector in &self.basis {
            let mut image = vec![0; vector.len()];
            for (&coordinate, generator_image) in vector.iter().zip(&on_generators) {
                if coordinate != 0 {
                    add_multiple(&mut image, coordinate, generator_image);
                }
            }
            action.push(self.in_basis(image));
        }
        action
    }

    /// The image of each generator of `F` under `g^l`.
    fn action_on_free_group(&self, l: usize) -> Vec<Vector> {
        let b = self.b;
        let on_base = b.images(self.g.twist.linear(l));
        let mut images: Vec<Vector> = on_base.into_iter().map(|y| self.lift(y)).collect();
        // Adds a multiple of `e_orbit − e_0`, which is 0 for the orbit 0.
        let add_orbit = |vector: &mut Vector, orbit: usize, times: i64| {
            if orbit > 0 {
                vector[b.basis.len() + orbit - 1] += times;
            }
        };
        let power = self.g.power(l);
        let origin = power[0];
        for moved in &power[1..] {
            // g^l (e_i − e_0, 0) = g^l (e_i, 0) − g^l (e_0, 0)
            let mut image = self.lift(b.sub(moved.shift, origin.shift));
            add_orbit(&mut image, moved.orbit, 1);
            add_orbit(&mut image, origin.orbit, -1);
            images.push(image);
        }
        images
    }
}

/// A triangular basis of the kernel of the map from a free group to `B` with these images.
///
/// Vector `i` is the least multiple of generator `i` whose image the earlier generators reach, less
/// a combination of those with the same image.
fn kernel_basis(b: &Cayley, images: &[Element]) -> Vec<Vector> {
    // A preimage of each element that the generators so far reach.
    let mut preimages: Vec<Option<Vector>> = vec![None; b.order];
    preimages[0] = Some(vec![0; images.len()]);
    let mut basis = Vec::new();
    for (i, &image) in images.iter().enumerate() {
        let reached: Vec<Element> = b
            .elements()
            .filter(|&x| preimages[usize::from(x)].is_some())
            .collect();
        let mut times = 1;
        let mut multiple = image;
        while !reached.contains(&multiple) {
            for &x in &reached {
                let mut preimage = preimages[usize::from(x)].clone().expect("x is reached");
                preimage[i] = times;
                preimages[usize::from(b.add(x, multiple))] = Some(preimage);
            }
            times += 1;
            multiple = b.add(multiple, image);
        }
        let earlier = preimages[usize::from(multiple)]
            .as_ref()
            .expect("it is reached");
        let mut vector: Vector = earlier.iter().map(|x| -x).collect();
        vector[i] = times;
        basis.push(vector);
    }
    basis
}

/// A modulus for `a`, which may itself be too large for a word. `|B|·E` lies in `W`. So this times
/// `E` lies in `qW` for each index `q` at a prime of `|B|`, and dies in every `S`.
fn modulus_for_a(b: &Cayley) -> usize {
    let mut modulus = b.order;
    for (p, _) in factorise(b.order) {
        modulus *= p.pow(MAX_SIZE.ilog(p));
    }
    modulus
}

/// Adds `times · other`, as far as `vector` reaches.
fn add_multiple(vector: &mut [i64], times: i64, other: &[i64]) {
    for (x, y) in vector.iter_mut().zip(other) {
        *x += times * y;
    }
}
