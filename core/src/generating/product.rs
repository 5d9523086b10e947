//! A latin quandle times a reductive mesh: Theorem 3 of `docs/method.md`.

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
        // One fibre, on which `φ` is `s = 1 − t`.
        let u = Cayley::of(group);
        let mut mesh = Mesh::zero([group]);
        mesh.images_mut(0, 0)
            .copy_from_slice(&u.images(&u.one_minus(t)));
        Self {
            table: mesh.table(),
            mesh,
        }
    }

    /// A mesh of the direct product.
    pub fn times<'a>(&self, reductive: &'a Mesh) -> Cow<'a, Mesh> {
        if self.table.size() == 1 {
            return Cow::Borrowed(reductive);
        }
        let is_quandle = (0..reductive.fibres.len()).all(|j| reductive.constant(j, j) == 0);
        if is_quandle {
            Cow::Owned(self.times_quandle(reductive))
        } else {
            Cow::Owned(self.times_rack(reductive))
        }
    }

    /// The lists of quandles have the coordinates that `decompose` finds in the product's table.
    fn times_quandle(&self, reductive: &Mesh) -> Mesh {
        let table = self.table.times(&reductive.table());
        let (mesh, _) = decompose(&table).expect("a product of medial quandles is medial");
        mesh
    }

    /// The fibres are `U × A_j`, in which `(u, a)` has the number `u + |U|·a`.
    fn times_rack(&self, reductive: &Mesh) -> Mesh {
        let u = self.mesh.fibres[0].group;
        let s_on_u = self.mesh.images(0, 0);
        let embed = |a: Element| a * u.order() as Element;
        let fibres = reductive
            .fibres
            .iter()
            .map(|fibre| u.followed_by(&fibre.group));
        let mut product = Mesh::zero(fibres);
        let orbits = reductive.fibres.len();
        for i in 0..orbits {
            for j in 0..orbits {
                product.set_constant(i, j, embed(reductive.constant(i, j)));
                let (of_u, of_a) = product.images_mut(i, j).split_at_mut(s_on_u.len());
                of_u.copy_from_slice(s_on_u);
                for (image, &a) in of_a.iter_mut().zip(reductive.images(i, j)) {
                    *image = embed(a);
                }
            }
        }
        product
    }
}
