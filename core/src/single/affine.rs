//! A group and a map for an affine quandle. It carries out the proof of the theorem in
//! `docs/properties.md`.
//!
//! Every fibre of an affine quandle is its displacement group `D`, on which `s = 1 − f` is known.
//! `D` grows to a module `A` with `sA = D`, by one preimage under `s` at a time.

use super::decompose::Coordinates;
use super::mesh::Mesh;
use crate::algebra::cayley::{Element, Map, at, inverse};
use crate::algebra::group::Group;

/// `Aff(A, f)`, in which `x*y = (1 − f)x + f(y)`. It prints as the arguments of
/// `medial build --affine`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Affine {
    /// The group `A`.
    pub group: Group,
    /// The rows of the matrix of `f`, which acts on column vectors.
    pub matrix: Vec<Vec<usize>>,
}

impl Affine {
    /// The matrix as [`Mesh::affine`] reads it, which is an integer if the group is cyclic.
    pub fn map(&self) -> String {
        match &self.matrix[..] {
            [] => "1".into(),
            [row] => row[0].to_string(),
            rows => format!("{rows:?}").replace(' ', ""),
        }
    }

    /// For the mesh of an affine quandle.
    pub(super) fn of(mesh: &Mesh) -> Self {
        let d = &mesh.fibres[0];
        let mut a = TabledModule {
            sums: d
                .elements()
                .flat_map(|x| d.translation(x))
                .copied()
                .collect(),
            s: mesh.phi(0, 0),
        };
        // The elements of D keep their numbers in each extension.
        while let Some(g) = d.elements().find(|&g| a.preimage(g).is_none()) {
            // The least m with mg = sy for some y.
            let mut m = 1;
            let mut multiple = g;
            let y = loop {
                if let Some(y) = a.preimage(multiple) {
                    break y;
                }
                m += 1;
                multiple = d.add(multiple, g);
            };
            a = a.extended(m, y, g);
        }
        // A cyclic factor on which s is 0 makes up the size.
        debug_assert!(mesh.size().is_multiple_of(a.order()));
        Self::of_module(&a.extended(mesh.size() / a.order(), 0, 0))
    }

    /// With `f = 1 − s`.
    fn of_module(a: &TabledModule) -> Self {
        let Coordinates { group, places } =
            Coordinates::of(&a.sums, a.order()).expect("an extension is an abelian group");
        let element_at = inverse(&places);
        // The number of the generator of factor `i`.
        let generator = |i: usize| group.factors().take(i).product::<usize>();
        let mut matrix = vec![Vec::new(); group.rank()];
        for column in 0..group.rank() {
            let image = usize::from(at(&element_at, at(&a.s, places[generator(column)])));
            for (row, entries) in matrix.iter_mut().enumerate() {
                let modulus = group.factor(row);
                let of_identity = usize::from(row == column);
                let of_s = image / generator(row) % modulus;
                entries.push((of_identity + modulus - of_s) % modulus);
            }
        }
        Self { group, matrix }
    }
}

impl std::fmt::Display for Affine {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let quote = if self.group.rank() > 1 { "'" } else { "" };
        write!(f, "{} {quote}{}{quote}", self.group, self.map())
    }
}

/// An abelian group by its addition table, with an endomorphism.
struct TabledModule {
    sums: Map,
    s: Map,
}

impl TabledModule {
    fn order(&self) -> usize {
        self.s.len()
    }

    fn plus(&self, a: Element) -> &[Element] {
        &self.sums[usize::from(a) * self.order()..][..self.order()]
    }

    /// The least `y` with `sy = g`.
    fn preimage(&self, g: Element) -> Option<Element> {
        let y = self.s.iter().position(|&image| image == g)?;
        Some(y as Element)
    }

    /// Adjoins `x` with `mx = y` and `sx = g`, which needs `sy = mg`. Then `a + ix` has the number
    /// `a + i · order`.
    fn extended(&self, m: usize, y: Element, g: Element) -> Self {
        let order = self.order();
        // s(a + x) = s(a) + g.
        let mut s = self.s.clone();
        for a in 0..order * (m - 1) {
            s.push(at(self.plus(g), s[a]));
        }
        // The row of a + ix has (a + b) + (i + j)x, for each j and b.
        let mut sums = Map::with_capacity(s.len().pow(2));
        for i in 0..m {
            for a in 0..order as Element {
                for j in 0..m {
                    let with_carry = if i + j < m { a } else { at(self.plus(y), a) };
                    let multiple_of_x = ((i + j) % m * order) as Element;
                    sums.extend(self.plus(with_carry).iter().map(|&sum| multiple_of_x + sum));
                }
            }
        }
        Self { sums, s }
    }
}
