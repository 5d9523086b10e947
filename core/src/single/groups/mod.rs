//! The orders of the displacement group `D = ⟨L_x L_y⁻¹⟩` and the multiplication group
//! `⟨L_x⟩ = D·⟨L_0⟩`, as in "The groups" of `docs/properties.md`.
//!
//! In a medial rack `D` is a subgroup of the product of the fibres, and linear algebra in
//! [`lattice`] gives its order. Any other rack takes the Schreier–Sims algorithm in [`chain`].

mod chain;
mod lattice;

use super::mesh::Mesh;
use super::rack::Rack;
use super::table::Table;
use super::translations::Translations;
use crate::algebra::cayley::{Element, Map, at, compose, inverse};
use chain::StabiliserChain;
use lattice::TriangularBasis;
use num_bigint::BigUint;
use num_integer::Integer;

pub(super) struct GroupOrders {
    pub displacements: BigUint,
    pub multiplications: BigUint,
}

pub(super) fn orders(rack: &Rack, translations: &Translations) -> GroupOrders {
    match rack.mesh() {
        Some(mesh) => of_mesh(mesh),
        None => of_table(&rack.table, translations),
    }
}

fn of_table(table: &Table, translations: &Translations) -> GroupOrders {
    // An automorphism is known by what it does to generators of the rack. Those that no
    // translation moves tell nothing.
    let is_moved = |&x: &Element| {
        translations
            .generators
            .iter()
            .any(|&g| table.product(g, x) != x)
    };
    let base = translations.base.iter().copied().filter(is_moved).collect();
    let mut chain = StabiliserChain::new(table.size(), base);
    let inverse_of_first = inverse(table.row(0));
    for x in table.elements().filter(|&x| translations.is_first(x)) {
        chain.adjoin(compose(table.row(x), &inverse_of_first));
    }
    let displacements = chain.order();
    chain.adjoin(table.row(0).to_vec());
    GroupOrders {
        displacements,
        multiplications: chain.order(),
    }
}

/// `D` is the subgroup of `∏ A_j` that the `(c_ij − c_0j)_j` and the `(φ_ij(a))_j` generate. `L_0`
/// is `b ↦ c_0j + tb` on `A_j`, so its powers that are shifts too are those of `L_0^r`, where `r`
/// is the order of `t`.
fn of_mesh(mesh: &Mesh) -> GroupOrders {
    let fibres = &mesh.fibres;
    let mut lattice = TriangularBasis::new(fibres);
    for (i, fibre) in fibres.iter().enumerate() {
        lattice.adjoin(|j| fibres[j].sub(mesh.constant(i, j), mesh.constant(0, j)));
        for g in 0..fibre.basis.len() {
            lattice.adjoin(|j| mesh.images(i, j)[g]);
        }
    }
    let displacements = lattice.order();
    if mesh.is_two_reductive() {
        lattice.adjoin(|j| mesh.constant(0, j));
        return GroupOrders {
            displacements,
            multiplications: lattice.order(),
        };
    }
    let t: Vec<Map> = mesh
        .indices()
        .map(|j| fibres[j].one_minus(&mesh.phi(j, j)))
        .collect();
    let mut r = BigUint::from(1u8);
    for on_fibre in &t {
        r = r.lcm(&common_order([on_fibre.as_slice()], on_fibre.len()));
    }
    // The shift L_0^r adds what it makes of 0, which lies r steps along the cycle of 0.
    lattice.adjoin(|j| {
        let mut cycle = vec![0];
        let mut b = mesh.constant(0, j);
        while b != 0 {
            cycle.push(b);
            b = fibres[j].add(mesh.constant(0, j), at(&t[j], b));
        }
        cycle[remainder(&r, cycle.len())]
    });
    GroupOrders {
        displacements,
        multiplications: lattice.order() * r,
    }
}

/// The least common multiple of the orders of some permutations of `n` points.
pub(super) fn common_order<'a>(
    permutations: impl IntoIterator<Item = &'a [Element]>,
    n: usize,
) -> BigUint {
    let mut order = BigUint::from(1u8);
    let mut is_seen = vec![false; n];
    // Each length of a cycle is taken in once, since that takes a long division.
    let mut has_length = vec![false; n + 1];
    for permutation in permutations {
        is_seen.fill(false);
        for start in 0..n {
            let mut x = start;
            let mut length = 0;
            while !is_seen[x] {
                is_seen[x] = true;
                x = permutation[x].into();
                length += 1;
            }
            if length > 1 && !has_length[length] {
                has_length[length] = true;
                order *= length / length.gcd(&remainder(&order, length));
            }
        }
    }
    order
}

fn remainder(number: &BigUint, modulus: usize) -> usize {
    usize::try_from(number % modulus).expect("a remainder is less than its modulus")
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
            let chain = of_table(&rack.table, &translations);
            let lattice = orders(&rack, &translations);
            assert_eq!(
                [&chain.displacements, &chain.multiplications],
                [&lattice.displacements, &lattice.multiplications]
            );
            unequal += usize::from(chain.displacements != chain.multiplications);
        }
        assert!(unequal > 500, "{unequal}");
    }
}
