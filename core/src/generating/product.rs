//! A latin quandle times a reductive mesh.

use crate::algebra::cayley::{Cayley, Element};
use crate::algebra::group::Group;
use crate::single::decompose;
use crate::{Mesh, Table};
use std::borrow::Cow;

/// `Aff(U, t)`.
pub(super) struct LatinFactor {
    mesh: Mesh,
    table: Table,
}

impl LatinFactor {
    pub fn new(group: Group, t: &[Element]) -> Self {
        let (u, mut mesh) = (Cayley::of(group), Mesh::zero([group]));
        mesh.images_mut(0, 0)
            .copy_from_slice(&u.images(&u.one_minus(t)));
        Self {
            table: mesh.table(),
            mesh,
        }
    }

    pub fn times<'a>(&self, reductive: &'a Mesh) -> Cow<'a, Mesh> {
        let orbits = 0..reductive.fibres.len();
        if self.table.size() == 1 {
            return Cow::Borrowed(reductive);
        }
        if orbits.clone().all(|j| reductive.constant(j, j) == 0) {
            // The lists of quandles keep the coordinates that `decompose` finds.
            let product = decompose(&self.table.times(&reductive.table()));
            return Cow::Owned(product.expect("a product of medial quandles is medial").0);
        }
        // The fibres are U × A_j, in which (u, a) is u + |U|·a.
        let (u, s) = (self.mesh.fibres[0].group, self.mesh.images(0, 0));
        let mut product = Mesh::zero(
            reductive
                .fibres
                .iter()
                .map(|fibre| u.followed_by(&fibre.group)),
        );
        let lift = |a: Element| a * u.order() as Element;
        for i in orbits.clone() {
            for j in orbits.clone() {
                product.set_constant(i, j, lift(reductive.constant(i, j)));
                let images = s
                    .iter()
                    .copied()
                    .chain(reductive.images(i, j).iter().map(|&a| lift(a)));
                product
                    .images_mut(i, j)
                    .copy_from_slice(&images.collect::<Vec<Element>>());
            }
        }
        Cow::Owned(product)
    }
}
