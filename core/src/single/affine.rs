//! A group and a map for an affine quandle. `docs/properties.md` has the proof.

use super::decompose::coordinates;
use super::mesh::Mesh;
use crate::algebra::cayley::{Element, Map, at, inverse};
use crate::algebra::group::Group;

/// `Aff(A, f)`, in which `x*y = (1 − f)x + f(y)`. It prints as the arguments of `medial build --affine`.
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

    /// For the mesh of an affine quandle. Its first fibre is `D`, which grows to a module `A` with `sA = D`.
    pub(super) fn of(mesh: &Mesh) -> Self {
        let d = &mesh.fibres[0];
        let sums = d
            .elements()
            .flat_map(|x| d.translation(x))
            .copied()
            .collect();
        let mut a = Module {
            sums,
            s: mesh.phi(0, 0),
        };
        while let Some(g) = d.elements().find(|g| !a.s.contains(g)) {
            let (mut times, mut multiple) = (1, g);
            let y = loop {
                if let Some(y) = a.s.iter().position(|&image| image == multiple) {
                    break y as Element;
                }
                (times, multiple) = (times + 1, d.add(multiple, g));
            };
            a = a.extended(times, y, g);
        }
        a = a.extended(mesh.size() / a.s.len(), 0, 0);

        let (group, places) =
            coordinates(&a.sums, a.s.len()).expect("an extension is an abelian group");
        let names = inverse(&places);
        let stride = |i: usize| group.factors().take(i).product::<usize>();
        let entry = |row: usize, column: usize| {
            let image = usize::from(at(&names, at(&a.s, places[stride(column)])));
            let modulus = group.factor(row);
            (usize::from(row == column) + modulus - image / stride(row) % modulus) % modulus
        };
        let matrix = (0..group.rank())
            .map(|row| (0..group.rank()).map(|column| entry(row, column)).collect());
        Self {
            group,
            matrix: matrix.collect(),
        }
    }
}

impl std::fmt::Display for Affine {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let quote = if self.group.rank() > 1 { "'" } else { "" };
        write!(f, "{} {quote}{}{quote}", self.group, self.map())
    }
}

/// An abelian group by its addition table, with an endomorphism.
struct Module {
    sums: Map,
    s: Map,
}

impl Module {
    fn plus(&self, a: Element) -> &[Element] {
        &self.sums[usize::from(a) * self.s.len()..][..self.s.len()]
    }

    /// Adjoins `x` with `times · x = y` and `sx = g`, which needs `sy = times · g`. Then `a + ix` is `a + i · order`.
    fn extended(&self, times: usize, y: Element, g: Element) -> Self {
        let (order, mut s) = (self.s.len(), self.s.clone());
        for i in 0..order * (times - 1) {
            s.push(at(self.plus(g), s[i]));
        }
        let mut sums = Map::with_capacity(s.len().pow(2));
        for left in 0..s.len() {
            let (i, a) = (left / order, (left % order) as Element);
            for j in 0..times {
                let carried = if i + j < times {
                    a
                } else {
                    at(self.plus(y), a)
                };
                let start = ((i + j) % times * order) as Element;
                sums.extend(self.plus(carried).iter().map(|&sum| start + sum));
            }
        }
        Self { sums, s }
    }
}
