//! Labels tell classes apart, give their tables back, and never change.

use crate::{cyclic, hard, listed, rack};
use itertools::Itertools;
use medial_core::{Rack, Structure};
use rand::prelude::*;

/// FNV-1a, which no release of Rust can change.
fn digest(labels: &[String]) -> u64 {
    let bytes = labels.iter().sorted().flat_map(|label| label.bytes());
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}

/// Each label is taken from a relabelling, and must give the quick canonical table back.
fn distinct_labels(racks: impl Iterator<Item = Rack>) -> Vec<String> {
    let mut rng = StdRng::seed_from_u64(1);
    let label = |own: Rack| {
        let label = rack(&hard::relabelled(own.table(), &mut rng))
            .label()
            .unwrap();
        assert_eq!(
            Rack::from_label(&label).unwrap().table(),
            own.quick_canonical().rack.table(),
            "{label}"
        );
        label
    };
    let labels: Vec<String> = racks.map(label).collect();
    assert!(labels.iter().all_unique());
    labels
}

#[test]
fn the_labels_of_quandles_differ_and_never_change() {
    let labels =
        distinct_labels((1..=10).flat_map(|size| listed(size, "medial", Structure::Quandles)));
    // The sum of the paper's Table 2 to size 10.
    assert_eq!(
        (labels.len(), digest(&labels)),
        (1748 + 10_311 + 98_577, 2_645_275_465_167_488_405)
    );
}

#[test]
fn the_labels_of_racks_differ_and_never_change() {
    let small = (1..=8).flat_map(|size| listed(size, "medial", Structure::Racks));
    let labels = distinct_labels(
        small.chain((9..=12).flat_map(|size| listed(size, "non-2-reductive", Structure::Racks))),
    );
    assert_eq!(
        (labels.len(), digest(&labels)),
        (19_676, 12_424_938_959_865_409_732)
    );
    assert!(labels.iter().all(|label| label.len() <= 25));
}

#[test]
fn large_labels_never_change() {
    let tables = [
        hard::two_cycles(75, 15),
        hard::affine("Z9xZ9", "[[0,1],[1,1]]"),
        hard::affine("Z200", "1"),
        hard::direct_product(&hard::two_cycles(27, 9), &cyclic(6)),
        hard::direct_product(&hard::affine("Z12", "5"), &cyclic(4)),
    ];
    let labels = [
        "150.j0998y0hya3ry-x6t1",
        "81.k20hk1c-9q6a",
        "200.4-k5sx",
        "324.v0tmp3j80014g06p900gwj00-pn2j",
        "48.t2s6c9h64rk2c9h64rk2c9h64rk2c0-jvns",
    ];
    assert_eq!(distinct_labels(tables.iter().map(rack)), labels);
}

#[test]
fn a_mistyped_label_is_refused() {
    let mut tried = 0;
    for label in listed(5, "medial", Structure::Racks)
        .chain(listed(12, "non-2-reductive", Structure::Quandles).take(20))
    {
        let (label, mut slips) = (label.label().unwrap(), Vec::new());
        for i in 0..label.len() {
            let (before, own, after) = (&label[..i], &label[i..=i], &label[i + 1..]);
            slips.extend([format!("{before}{after}"), before.to_owned()]);
            slips.extend(
                after
                    .get(..1)
                    .map(|next| format!("{before}{next}{own}{}", &after[1..])),
            );
            for c in ('0'..='9').chain('a'..='z').chain("._-AOé+ ".chars()) {
                slips.extend([
                    format!("{before}{c}{after}"),
                    format!("{before}{c}{own}{after}"),
                    format!("{label}{c}"),
                ]);
            }
        }
        for slip in slips.iter().filter(|&slip| *slip != label) {
            assert!(Rack::from_label(slip).is_err(), "{slip} for {label}");
            tried += 1;
        }
    }
    assert!(tried > 100_000, "{tried}");
}
