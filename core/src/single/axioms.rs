//! The axioms of a mesh, checked in time proportional to the size of its sum's table.

use super::mesh::Mesh;
use crate::algebra::cayley::{Element, Map, at, is_injective};
use crate::error::refuse;
use crate::{Result, Structure};
use rustc_hash::FxHashMap;

/// Tuples in `∏ A_k`, by number, so that an axiom is checked for every `k` in one comparison.
#[derive(Default)]
struct Tuples(FxHashMap<Vec<Element>, usize>);

impl Tuples {
    fn number(&mut self, tuple: impl Iterator<Item = Element>) -> usize {
        let next = self.0.len();
        *self.0.entry(tuple.collect()).or_insert(next)
    }
}

impl Mesh {
    /// Names the first axiom that fails, with its indices. Racks need not satisfy (M2).
    pub(super) fn check(&self, structure: Structure) -> Result<()> {
        let (fibres, orbits) = (&self.fibres, 0..self.fibres.len());
        if self.is_two_reductive() {
            return self.check_diagonal(structure);
        }
        for (i, a) in fibres.iter().enumerate() {
            if let Some(j) = orbits
                .clone()
                .find(|&j| !a.extends(&fibres[j], self.images(i, j)))
            {
                refuse!(
                    "phi[{i}][{j}] is not a homomorphism from {} to {}",
                    a.group,
                    fibres[j].group
                );
            }
        }
        let own: Vec<Map> = orbits.clone().map(|k| self.phi(k, k)).collect();
        if let Some(i) = orbits
            .clone()
            .find(|&i| !is_injective(&fibres[i].one_minus(&own[i])))
        {
            refuse!(
                "axiom (M1) fails at i = {i}: 1 − phi[{i}][{i}] is not an automorphism of {}",
                fibres[i].group
            );
        }
        self.check_diagonal(structure)?;
        self.check_compositions(&own)
    }

    fn check_diagonal(&self, structure: Structure) -> Result<()> {
        if structure == Structure::Quandles
            && let Some(i) = (0..self.fibres.len()).find(|&i| self.constant(i, i) != 0)
        {
            refuse!("axiom (M2) fails at i = {i}: c[{i}][{i}] is not 0");
        }
        Ok(())
    }

    /// (M3) as `φ_jk φ_ij = φ_kk φ_ik`, and (M4) as `φ_jk(c_ij) + φ_kk(c_jk) = φ_kk(c_ik)`.
    fn check_compositions(&self, own: &[Map]) -> Result<()> {
        let (fibres, orbits, mut tuples) = (&self.fibres, 0..self.fibres.len(), Tuples::default());
        // For each a in A_j: the tuple of the φ_jk(a), and that of the φ_jk(a) + φ_kk(c_jk).
        let (mut linear, mut affine) = (Vec::new(), Vec::new());
        for (j, fibre) in fibres.iter().enumerate() {
            let maps: Vec<Map> = orbits.clone().map(|k| self.phi(j, k)).collect();
            let shift = |k: usize, x: Element| fibres[k].add(x, at(&own[k], self.constant(j, k)));
            let tuple = |a: Element| maps.iter().map(move |phi| at(phi, a));
            linear.push(
                fibre
                    .elements()
                    .map(|a| tuples.number(tuple(a)))
                    .collect::<Vec<usize>>(),
            );
            let shifted =
                |a: Element| tuples.number(tuple(a).enumerate().map(|(k, x)| shift(k, x)));
            affine.push(fibre.elements().map(shifted).collect::<Vec<usize>>());
        }
        for (i, g) in orbits
            .clone()
            .flat_map(|i| (0..fibres[i].basis.len()).map(move |g| (i, g)))
        {
            let direct = |k: usize| at(&own[k], self.images(i, k)[g]);
            let expected = tuples.number(orbits.clone().map(direct));
            for j in orbits
                .clone()
                .filter(|&j| linear[j][usize::from(self.images(i, j)[g])] != expected)
            {
                if let Some(k) = orbits
                    .clone()
                    .find(|&k| at(&self.phi(j, k), self.images(i, j)[g]) != direct(k))
                {
                    refuse!(
                        "axiom (M3) fails at i = {i}, j = {j}, j' = {k}, k = {k}: \
                         phi[{j}][{k}] phi[{i}][{j}] is not phi[{k}][{k}] phi[{i}][{k}]"
                    );
                }
            }
        }
        for i in orbits.clone() {
            for j in orbits
                .clone()
                .filter(|&j| affine[j][usize::from(self.constant(i, j))] != affine[i][0])
            {
                let difference = |k: usize| {
                    at(
                        &own[k],
                        fibres[k].sub(self.constant(i, k), self.constant(j, k)),
                    )
                };
                if let Some(k) = orbits
                    .clone()
                    .find(|&k| at(&self.phi(j, k), self.constant(i, j)) != difference(k))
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
