//! The meshes, factors and canonical forms of racks, and the ways to get at them from Rust.

use crate::brute::RACKS;
use crate::{cyclic, hard, listed, rack, twisted};
use itertools::Itertools;
use medial_core::{Class, Family, Listing, Mesh, Quandle, Rack, Shard, Structure, Table};
use rand::prelude::*;

#[test]
fn the_lists_hold_the_medial_racks_of_the_search() {
    let searched = RACKS.iter().filter_map(Rack::label).sorted();
    let listed = (1..=6)
        .flat_map(|size| listed(size, "medial", Structure::Racks))
        .filter_map(|rack| rack.label());
    assert!(searched.eq(listed.sorted()));
    let others = RACKS
        .iter()
        .filter(|rack| rack.mesh().is_none() && !rack.is_quandle());
    assert!(
        others
            .map(|rack| assert!(rack.medial_violation().is_some()))
            .count()
            > 10
    );
}

#[test]
fn a_table_with_permutations_as_rows_is_a_rack_only_by_the_law() {
    let (mut rng, mut racks) = (StdRng::seed_from_u64(1), 0);
    for original in RACKS.iter().cycle().take(20_000) {
        let mut rows: Vec<Vec<u16>> = original.table().rows().map(<[u16]>::to_vec).collect();
        let [x, y, z] = [(); 3].map(|()| rng.random_range(0..rows.len()));
        if rng.random() {
            rows[x].swap(y, z);
        } else {
            rows.iter_mut().for_each(|row| row.swap(y, z));
        }
        let t = Table::from_rows(&rows).unwrap();
        let (all, p) = (|| 0..t.size() as u16, |x, y| t.product(x, y));
        let is_rack = itertools::iproduct!(all(), all(), all())
            .all(|(x, y, z)| p(x, p(y, z)) == p(p(x, y), p(x, z)));
        assert_eq!(Rack::new(t.clone()).is_ok(), is_rack, "{t:?}");
        racks += usize::from(is_rack);
    }
    assert!((4000..16_000).contains(&racks), "{racks}");
}

#[test]
fn both_forms_survive_relabelling_and_the_factors_multiply_back() {
    let mut rng = StdRng::seed_from_u64(2);
    let rare = (6..=12).flat_map(|size| listed(size, "non-2-reductive", Structure::Racks));
    for own in RACKS.iter().cloned().chain(rare) {
        let other = rack(&hard::relabelled(own.table(), &mut rng));
        let (first, quick) = (own.canonical(), own.quick_canonical());
        assert_eq!(first.rack.table(), other.canonical().rack.table());
        assert_eq!(quick.rack.table(), other.quick_canonical().rack.table());
        assert_eq!(first.automorphisms, quick.automorphisms, "{own:?}");
        let Some([latin, reductive]) = other.factors() else {
            continue;
        };
        assert!(latin.is_latin() && latin.is_quandle() && reductive.reductivity().is_some());
        assert!(
            rack(&hard::direct_product(latin.table(), reductive.table()))
                .isomorphism(&own)
                .unwrap()
                .is_ok()
        );
        assert_eq!(
            Mesh::of_rack(&quick.rack.mesh().unwrap().to_string())
                .unwrap()
                .table(),
            *quick.rack.table()
        );
    }
}

#[test]
fn racks_with_few_large_fibres_keep_their_labels() {
    let mut rng = StdRng::seed_from_u64(3);
    let shifted = |shifts: [usize; 2]| {
        twisted(&hard::two_cycles(75, 15), |x| {
            x / 75 * 75 + (x + shifts[x / 75]) % 75
        })
    };
    let mut tables = vec![
        shifted([5, 0]),
        shifted([5, 5]),
        shifted([5, 10]),
        shifted([25, 15]),
        cyclic(200),
    ];
    assert!(tables.iter().map(|t| rack(t).label()).all_unique());
    tables.extend(
        (0..20).map(|round| {
            hard::direct_product(&hard::random(60, &mut rng).1, &cyclic(2 + round % 4))
        }),
    );
    for t in tables {
        let label = rack(&t).label().unwrap();
        let other = rack(&hard::relabelled(&t, &mut rng));
        assert!(
            Rack::from_label(&label)
                .unwrap()
                .isomorphism(&other)
                .unwrap()
                .is_ok(),
            "{label}"
        );
    }
}

#[test]
fn only_a_racks_mesh_may_break_m2() {
    let text = r#"{"fibres": ["Z3"], "c": [[1]]}"#;
    assert!(
        text.parse::<Mesh>()
            .unwrap_err()
            .to_string()
            .contains("(M2)")
    );
    assert_eq!(Mesh::of_rack(text).unwrap().table(), cyclic(3));
    let error = Mesh::of_rack(r#"{"fibres": ["Z3"], "phi": [[2]], "c": [[1]]}"#).unwrap_err();
    assert!(error.to_string().contains("(M4)"));
}

#[test]
fn rows_are_checked() {
    let refusal = |rows: &[&[u16]]| Quandle::from_rows(rows).unwrap_err().to_string();
    assert_eq!(refusal(&[&[1, 0], &[1, 0]]), "not a quandle: 0*0 ≠ 0");
    assert_eq!(
        refusal(&[&[0, 1], &[0]]),
        "the table has 2 rows, but row 1 has 1 entries"
    );
    assert!(refusal(&[]).contains("size 0") && refusal(&[&[1]]).contains("each below 1"));
    assert!(Quandle::try_from(Rack::from_rows([[1, 0], [1, 0]]).unwrap()).is_err());
}

#[test]
fn a_list_is_a_lazy_iterator() {
    let (listing, mut visited) = (Listing::new(8, Class::MEDIAL, None).unwrap(), Vec::new());
    let visit = |mesh: &Mesh| {
        visited.push(mesh.table());
        Ok::<(), ()>(())
    };
    listing.try_for_each(Shard::WHOLE, visit).unwrap();
    assert!(
        listing
            .quandles()
            .unwrap()
            .map(|quandle| quandle.table().clone())
            .eq(visited)
    );
    let halves = ["0/2", "1/2"].map(|shard| listing.meshes(shard.parse().unwrap()).count());
    assert_eq!(halves[0] + halves[1], 1410);
    assert_eq!(
        listed(24, "medial", Structure::Quandles).take(1000).count(),
        1000
    );
    assert!(
        Listing::of(3, Family::new(Class::MEDIAL).of(Structure::Racks), None)
            .unwrap()
            .quandles()
            .is_err()
    );
}
