//! The orders of the displacement group `D = ⟨L_x L_y⁻¹⟩` and the multiplication group `⟨L_x⟩ = D·⟨L_0⟩`.

mod chain;
mod lattice;

use super::mesh::Mesh;
use super::rack::Rack;
use super::table::Table;
use super::translations::Translations;
use crate::algebra::cayley::{Element, Map, at, compose, inverse};
use chain::Chain;
use lattice::Lattice;
use num_bigint::BigUint;
use num_integer::Integer;

pub(super) struct Orders {
    pub displacements: BigUint,
    pub multiplications: BigUint,
}

pub(super) fn orders(rack: &Rack, translations: &Translations) -> Orders {
    rack.mesh()
        .map_or_else(|| of_table(&rack.table, translations), of_mesh)
}

fn of_table(table: &Table, translations: &Translations) -> Orders {
    let is_moved = |&x: &Element| {
        translations
            .generators
            .iter()
            .any(|&g| table.product(g, x) != x)
    };
    let mut chain = Chain::new(
        table.size(),
        translations.base.iter().copied().filter(is_moved).collect(),
    );
    let back = inverse(table.row(0));
    for x in table.elements().filter(|&x| translations.is_first(x)) {
        chain.adjoin(compose(table.row(x), &back));
    }
    let displacements = chain.order();
    chain.adjoin(table.row(0).to_vec());
    Orders {
        displacements,
        multiplications: chain.order(),
    }
}

/// `D` is the subgroup of `∏ A_j` that the `(c_ij − c_0j)_j` and the `(φ_ij(a))_j` generate. `L_0` is `b ↦ c_0j + tb` on
/// `A_j`, so its powers that are shifts too are those of `L_0^r`, where `r` is the order of `t`.
fn of_mesh(mesh: &Mesh) -> Orders {
    let (fibres, mut lattice) = (&mesh.fibres, Lattice::new(&mesh.fibres));
    for (i, fibre) in fibres.iter().enumerate() {
        lattice.adjoin(|j| fibres[j].sub(mesh.constant(i, j), mesh.constant(0, j)));
        for g in 0..fibre.basis.len() {
            lattice.adjoin(|j| mesh.images(i, j)[g]);
        }
    }
    let displacements = lattice.order();
    if mesh.is_two_reductive() {
        lattice.adjoin(|j| mesh.constant(0, j));
        return Orders {
            displacements,
            multiplications: lattice.order(),
        };
    }
    let t: Vec<Map> = fibres
        .iter()
        .enumerate()
        .map(|(j, fibre)| fibre.one_minus(&mesh.phi(j, j)))
        .collect();
    let r = t.iter().fold(BigUint::from(1u8), |r, t| {
        r.lcm(&common_order([t.as_slice()], t.len()))
    });
    lattice.adjoin(|j| {
        let step = |&b: &Element| {
            Some(fibres[j].add(mesh.constant(0, j), at(&t[j], b))).filter(|&next| next != 0)
        };
        let cycle: Map = std::iter::successors(Some(0), step).collect();
        cycle[usize::try_from(&r % cycle.len()).expect("a remainder is less than its modulus")]
    });
    Orders {
        displacements,
        multiplications: lattice.order() * r,
    }
}

/// The least common multiple of the orders of some permutations of `n` points.
pub(super) fn common_order<'a>(
    permutations: impl IntoIterator<Item = &'a [Element]>,
    n: usize,
) -> BigUint {
    let (mut is_seen, mut is_length, mut order) =
        (vec![false; n], vec![false; n + 1], BigUint::from(1u8));
    for permutation in permutations {
        is_seen.fill(false);
        for start in 0..n {
            let (mut x, mut length) = (start, 0);
            while !std::mem::replace(&mut is_seen[x], true) {
                (x, length) = (permutation[x].into(), length + 1);
            }
            if length > 1 && !std::mem::replace(&mut is_length[length], true) {
                let rest =
                    usize::try_from(&order % length).expect("a remainder is less than its modulus");
                order *= length / length.gcd(&rest);
            }
        }
    }
    order
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Class, Family, Listing, Structure};

    #[test]
    fn the_chain_and_the_lattice_agree_on_medial_racks() {
        let rare = Family::new("non-2-reductive".parse::<Class>().unwrap()).of(Structure::Racks);
        let mut unequal = 0;
        for rack in (6..=12).flat_map(|size| Listing::of(size, rare, None).unwrap().racks()) {
            let translations = Translations::of(&rack.table);
            let (chain, lattice) = (
                of_table(&rack.table, &translations),
                orders(&rack, &translations),
            );
            assert_eq!(
                [&chain.displacements, &chain.multiplications],
                [&lattice.displacements, &lattice.multiplications]
            );
            unequal += usize::from(chain.displacements != chain.multiplications);
        }
        assert!(unequal > 500, "{unequal}");
    }
}
