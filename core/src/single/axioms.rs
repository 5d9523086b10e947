//! The axioms of a mesh, checked in time proportional to the size of its sum's table.
//!
//! - (M1) `1 − φ_ii` is an automorphism of `A_i`;
//! - (M2) `c_ii = 0`, which only a quandle needs;
//! - (M3) `φ_jk φ_ij` does not depend on `j`;
//! - (M4) `φ_jk(c_ij) = φ_kk(c_ik − c_jk)`.
//!
//! The last two have three indices. But for each `i` and `j` they equate two tuples with a part for
//! each `k`, and few different tuples occur. So those are numbered, and the numbers compared.

use super::mesh::Mesh;
use crate::algebra::cayley::{Element, Map, at, is_injective};
use crate::error::refuse;
use crate::{Result, Structure};
use rustc_hash::FxHashMap;

/// Gives equal tuples in `∏ A_k` equal numbers.
#[derive(Default)]
struct TupleNumbers {
    numbers: FxHashMap<Vec<Element>, usize>,
}

impl TupleNumbers {
    fn of(&mut self, tuple: impl Iterator<Item = Element>) -> usize {
        let next = self.numbers.len();
        *self.numbers.entry(tuple.collect()).or_insert(next)
    }
}

impl Mesh {
    /// Names the first axiom that fails, with its indices. Racks need not satisfy (M2).
    pub(super) fn check(&self, structure: Structure) -> Result<()> {
        if self.is_two_reductive() {
            return self.check_m2(structure);
        }
        self.check_homomorphisms()?;
        let diagonal: Vec<Map> = self.indices().map(|k| self.phi(k, k)).collect();
        self.check_m1(&diagonal)?;
        self.check_m2(structure)?;
        let mut images = ImageTuples::of(self, &diagonal);
        self.check_m3(&diagonal, &mut images)?;
        self.check_m4(&diagonal, &images)
    }

    fn check_homomorphisms(&self) -> Result<()> {
        for (i, source) in self.fibres.iter().enumerate() {
            for (j, target) in self.fibres.iter().enumerate() {
                if !source.extends(target, self.images(i, j)) {
                    refuse!(
                        "phi[{i}][{j}] is not a homomorphism from {} to {}",
                        source.group,
                        target.group
                    );
                }
            }
        }
        Ok(())
    }

    /// `diagonal` has each `φ_kk`, here and below.
    fn check_m1(&self, diagonal: &[Map]) -> Result<()> {
        for (i, fibre) in self.fibres.iter().enumerate() {
            if !is_injective(&fibre.one_minus(&diagonal[i])) {
                refuse!(
                    "axiom (M1) fails at i = {i}: 1 − phi[{i}][{i}] is not an automorphism of {}",
                    fibre.group
                );
            }
        }
        Ok(())
    }

    fn check_m2(&self, structure: Structure) -> Result<()> {
        if structure == Structure::Quandles
            && let Some(i) = self.indices().find(|&i| self.constant(i, i) != 0)
        {
            refuse!("axiom (M2) fails at i = {i}: c[{i}][{i}] is not 0");
        }
        Ok(())
    }

    /// As `φ_jk φ_ij = φ_kk φ_ik`, on each generator of `A_i`.
    fn check_m3(&self, diagonal: &[Map], images: &mut ImageTuples) -> Result<()> {
        for (i, fibre) in self.fibres.iter().enumerate() {
            for g in 0..fibre.basis.len() {
                let right_side = |k: usize| at(&diagonal[k], self.images(i, k)[g]);
                let expected = images.numbers.of(self.indices().map(right_side));
                for j in self.indices() {
                    let a = self.images(i, j)[g];
                    if images.linear[j][usize::from(a)] != expected
                        && let Some(k) = self
                            .indices()
                            .find(|&k| at(&self.phi(j, k), a) != right_side(k))
                    {
                        refuse!(
                            "axiom (M3) fails at i = {i}, j = {j}, j' = {k}, k = {k}: \
                             phi[{j}][{k}] phi[{i}][{j}] is not phi[{k}][{k}] phi[{i}][{k}]"
                        );
                    }
                }
            }
        }
        Ok(())
    }

    /// As `φ_jk(c_ij) + φ_kk(c_jk) = φ_kk(c_ik)`.
    fn check_m4(&self, diagonal: &[Map], images: &ImageTuples) -> Result<()> {
        for i in self.indices() {
            for j in self.indices() {
                let c = self.constant(i, j);
                // The two sides, for all `k` at once. The rest only finds a `k` for the message.
                if images.affine[j][usize::from(c)] == images.affine[i][0] {
                    continue;
                }
                let right_side = |k: usize| {
                    let difference = self.fibres[k].sub(self.constant(i, k), self.constant(j, k));
                    at(&diagonal[k], difference)
                };
                if let Some(k) = self
                    .indices()
                    .find(|&k| at(&self.phi(j, k), c) != right_side(k))
                {
                    refuse!(
                        "axiom (M4) fails at i = {i}, j = {j}, k = {k}: \
                         phi[{j}][{k}](c[{i}][{j}]) is not phi[{k}][{k}](c[{i}][{k}] − c[{j}][{k}])"
                    );
                }
            }
        }
        Ok(())
    }
}

/// For each `j` and each `a` in `A_j`, the numbers of two tuples.
#[derive(Default)]
struct ImageTuples {
    numbers: TupleNumbers,
    /// That of the `φ_jk(a)`.
    linear: Vec<Vec<usize>>,
    /// That of the `φ_jk(a) + φ_kk(c_jk)`.
    affine: Vec<Vec<usize>>,
}

impl ImageTuples {
    fn of(mesh: &Mesh, diagonal: &[Map]) -> Self {
        let mut tuples = Self::default();
        for (j, fibre) in mesh.fibres.iter().enumerate() {
            let maps: Vec<Map> = mesh.indices().map(|k| mesh.phi(j, k)).collect();
            let mut linear = Vec::with_capacity(fibre.order);
            let mut affine = Vec::with_capacity(fibre.order);
            for a in fibre.elements() {
                let image = |k: usize| at(&maps[k], a);
                let shift = |k: usize| at(&diagonal[k], mesh.constant(j, k));
                let shifted_image = |k: usize| mesh.fibres[k].add(image(k), shift(k));
                linear.push(tuples.numbers.of(mesh.indices().map(image)));
                affine.push(tuples.numbers.of(mesh.indices().map(shifted_image)));
            }
            tuples.linear.push(linear);
            tuples.affine.push(affine);
        }
        tuples
    }
}
