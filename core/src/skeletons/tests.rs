//! Each step against a plain twin, and the second routes against planted faults.

use super::columns::{ColumnFinder, Over};
use super::crossed_set::CrossedSet;
use super::search::occurrence::{least_rack_size, may_occur};
use super::sum::SkeletonSummands;
use super::*;
use crate::jobs::RackTotals;
use crate::{Family, Listing, MAX_SIZE_NON_MEDIAL, Structure};
use rand::prelude::*;
use std::time::Duration;

const AMPLE: Duration = Duration::from_secs(3600);
const QUANDLES: Theory = Theory {
    structure: Structure::Quandles,
    period: 0,
};

fn all_to(size: usize) -> Vec<Skeleton> {
    skeletons(size, SearchThreads::Pool).collect()
}

fn counts_over(skeletons: &[Skeleton], theory: Theory, size: usize) -> Vec<RackCounts> {
    let mut counter = Counter::new(theory, size);
    skeletons
        .iter()
        .map(|skeleton| counter.count(skeleton).unwrap())
        .collect()
}

/// The values are those of a separate prototype in C++.
#[test]
fn the_skeletons_are_as_many_as_a_prototype_found() {
    assert_eq!(all_to(10).len(), 86);
    let found = all_to(12);
    assert_eq!(found.len(), 250);
    let without_twins = |size| {
        found
            .iter()
            .filter(|it| it.size() == size && !it.has_twins())
            .count()
    };
    assert_eq!(
        (3..=12).map(without_twins).collect::<Vec<_>>(),
        [1, 1, 4, 3, 8, 8, 22, 27, 44, 81]
    );

    let mut by_skeleton_size = [0; 13];
    for (skeleton, counts) in found.iter().zip(counts_over(&found, QUANDLES, 12)) {
        by_skeleton_size[skeleton.size()] += counts
            .of_size(12)
            .grades()
            .map(|(_, count)| count.all)
            .sum::<u128>();
    }
    assert_eq!(
        by_skeleton_size[3..],
        [161199, 62653, 27855, 7750, 2862, 1128, 371, 221, 44, 81]
    );
}

/// The connected quandles over a skeleton are its faithful columns, up to `Out(P)`.
#[test]
fn the_connected_skeletons_give_the_published_connected_quandles() {
    let mut quandles = [0; MAX_SIZE_NON_MEDIAL + 1];
    for size in LEAST_SKELETON_SIZE..=MAX_SIZE_NON_MEDIAL {
        let seeds = find_seeds(size, 0..seed_parts(size));
        for Skeleton { set, .. } in seeds.iter().filter(|seed| seed.orbits() == 1) {
            let finder = ColumnFinder::new(set, 0);
            let outer = set.outer(&set.automorphisms()).elements();
            let mut fixed = [0; MAX_SIZE_NON_MEDIAL + 1];
            finder.visit_columns(Over::Orbit(0), MAX_SIZE_NON_MEDIAL - size, &mut |action| {
                if finder.twins.alike(&action.generators) != 0 {
                    return;
                }
                for alpha in &outer {
                    let mut starts = action.points_labelled(alpha.apply(action.label(0)));
                    if starts.any(|start| action.twisted_automorphism(alpha, start).is_some()) {
                        fixed[action.size] += 1;
                    }
                }
            });
            for (count, fixed) in quandles.iter_mut().zip(fixed) {
                *count += fixed / outer.len();
            }
        }
    }
    // OEIS A181771, from size 3 on.
    let published = [1, 1, 3, 2, 5, 3, 8, 1, 9, 10, 11, 0, 7, 9, 15, 12];
    assert_eq!(quandles[3..], published);
}

#[test]
fn a_larger_search_holds_each_smaller_one() {
    let mut larger = all_to(13);
    for size in (3..13).rev() {
        larger.retain(|skeleton| skeleton.least_rack_size() <= size);
        assert_eq!(larger, all_to(size));
    }
}

#[test]
fn a_skeleton_has_one_form_and_one_text() {
    let mut rng = StdRng::seed_from_u64(1);
    for skeleton in all_to(11) {
        assert_eq!(skeleton.to_string().parse(), Ok(skeleton.clone()));
        let mut order: Vec<u16> = (0..skeleton.size() as u16).collect();
        order.shuffle(&mut rng);
        let relabelled = CrossedSet::of_table(&skeleton.set.table().restricted(&order));
        assert_eq!(relabelled.canonical(), skeleton.set);
    }
}

#[test]
fn a_text_that_is_no_skeleton_is_refused() {
    let refusal = |text: &str| text.parse::<Skeleton>().unwrap_err().to_string();
    assert!(refusal("3:021.210").contains("not the text"));
    assert!(refusal("3:021.210.100").contains("not the text"));
    assert!(refusal("03:021.210.102").contains("not the text"));
    assert!(refusal("3:012.012.012").contains("no crossed set"));
    assert!(refusal("3:021.021.021").contains("no crossed set"));
    assert!(refusal("6:0321.2103.0321.2103").contains("canonical form"));
    assert!(refusal("4:021.210.102").contains("cannot first occur"));
    assert!(refusal("5:0132.0132.1023.1023").contains("cannot first occur"));
}

/// The least size by every column, with none of the short cuts of Lemma 10.
fn plain_least_size(set: &CrossedSet, max_size: usize) -> Option<usize> {
    let finder = ColumnFinder::new(set, 0);
    let spare = max_size - set.size();
    let columns = finder.list(spare, 0);
    let mut choices = std::collections::BTreeSet::from([(0, finder.twins.all())]);
    for over in finder.places().chain([Over::Centre; 3]) {
        for (price, alike) in choices.clone() {
            for column in columns.iter().filter(|column| column.over == over) {
                let price = price + column.action.size - finder.least_points(over);
                choices.extend((price <= spare).then_some((price, alike & column.alike)));
            }
        }
    }
    choices
        .iter()
        .find(|(_, alike)| *alike == 0)
        .map(|(price, _)| set.size() + price)
}

#[test]
fn the_least_size_is_that_by_every_column() {
    let [mut occurring, mut absent, mut dear] = [0; 3];
    for (size, max_size) in [(4, 12), (6, 15), (7, 15), (8, 14), (9, 14)] {
        let medial = Listing::of(size, Family::new(crate::Class::MEDIAL), None).unwrap();
        let medial = medial
            .racks()
            .map(|rack| CrossedSet::of_table(rack.table()));
        let others = all_to(13)
            .into_iter()
            .filter(|it| it.size() == size)
            .map(|it| it.set);
        for set in medial.filter(CrossedSet::obeys_the_axioms).chain(others) {
            let least = plain_least_size(&set, max_size);
            assert_eq!(least_rack_size(&set, max_size), least);
            assert!(least.is_none() || may_occur(&set, max_size));
            occurring += usize::from(least.is_some_and(|least| least > size));
            dear += usize::from(least.is_some_and(|least| least >= size + 4));
            absent += usize::from(least.is_none());
        }
    }
    assert!(
        occurring > 30 && dear > 10 && absent > 10,
        "{occurring} {dear} {absent}"
    );
}

#[test]
fn every_route_agrees_for_every_theory() {
    let found = all_to(10);
    let joined = join_again(&found, 10, AMPLE);
    assert_eq!((joined.faults, joined.checked), (vec![], 37));
    let picked = find_in_lists(&found, 10, AMPLE).unwrap();
    assert_eq!((picked.faults, picked.complete_to), (vec![], 10));

    let found = all_to(9);
    let mut racks = 0;
    for structure in ["quandles", "racks", "gl-racks", "legendrian-quandles"] {
        for period in [0, 2, 3, 4, 6] {
            let theory = Theory {
                structure: structure.parse().unwrap(),
                period,
            };
            let counts = counts_over(&found, theory, 9);
            RackTotals::new(theory, 9, &counts).unwrap();
            let listed = list_again(&found, &counts, theory, 9, AMPLE);
            assert!(
                listed.faults.is_empty() && listed.checked == listed.cases && listed.cases > 5,
                "{theory}"
            );
            racks += counts
                .iter()
                .flat_map(RackCounts::grades)
                .map(|(_, count)| count.all)
                .sum::<u128>();
        }
    }
    assert!(racks > 80_000, "{racks}");
}

#[test]
fn a_route_without_time_claims_nothing() {
    let found = all_to(8);
    let listed = list_again(
        &found,
        &counts_over(&found, QUANDLES, 8),
        QUANDLES,
        8,
        Duration::ZERO,
    );
    assert_eq!((listed.checked, listed.complete_to), (0, 2));
    assert_eq!(join_again(&found, 8, Duration::ZERO).checked, 0);
}

#[test]
fn each_dropped_skeleton_is_missed() {
    let found = all_to(8);
    let [mut by_joining, mut by_the_medial_part] = [0; 2];
    for (place, dropped) in found.iter().enumerate() {
        let mut rest = found.clone();
        rest.remove(place);
        let missing = SkeletonFault::Missing(dropped.clone());
        let faults = find_in_lists(&rest, 8, AMPLE).unwrap().faults;
        // A skeleton without twins is its own only rack of its size, so no list can show it.
        assert_eq!(faults.contains(&missing), dropped.has_twins(), "{dropped}");

        let is_seed = find_seeds(dropped.size(), 0..seed_parts(dropped.size())).contains(dropped);
        assert_eq!(
            join_again(&rest, 8, AMPLE).faults.contains(&missing),
            !is_seed,
            "{dropped}"
        );
        by_joining += usize::from(!is_seed);
        by_the_medial_part +=
            usize::from(RackTotals::new(QUANDLES, 8, &counts_over(&rest, QUANDLES, 8)).is_err());
    }
    assert!(
        by_joining > 10 && by_the_medial_part > 10,
        "{by_joining} {by_the_medial_part}"
    );
}

/// Plants a fault in the summands of each skeleton, in every way that `plant` has. Returns how many
/// faults changed a count and left every division exact, after checking that the list finds each.
fn silent_faults(plant: impl Fn(&mut SkeletonSummands, usize) -> Option<()>) -> usize {
    const SIZE: usize = 8;
    let mut silent = 0;
    for skeleton in all_to(SIZE) {
        let right = Counter::new(QUANDLES, SIZE).count(&skeleton).unwrap();
        for way in 0.. {
            let mut summands = SkeletonSummands::new(&skeleton, QUANDLES, SIZE).unwrap();
            if plant(&mut summands, way).is_none() {
                break;
            }
            if let Ok(wrong) = Counter::new(QUANDLES, SIZE).count_from(&summands)
                && wrong != right
            {
                silent += 1;
                let faults = list_again(
                    std::slice::from_ref(&skeleton),
                    &[wrong],
                    QUANDLES,
                    SIZE,
                    AMPLE,
                )
                .faults;
                assert!(
                    matches!(faults.first(), Some(SkeletonFault::WrongCount { .. })),
                    "{skeleton}"
                );
            }
        }
    }
    silent
}

#[test]
fn a_dropped_column_is_caught_by_the_list() {
    let silent = silent_faults(|summands, way| {
        let is_larger = |column: &&columns::Column| {
            column.action.size > summands.finder.least_points(column.over).max(1)
        };
        let dropped = summands.columns.iter().filter(is_larger).nth(way)?.clone();
        summands
            .columns
            .retain(|column| (column.over, &column.action) != (dropped.over, &dropped.action));
        Some(())
    });
    assert!(silent > 20, "{silent}");
}

#[test]
fn a_wrong_class_size_is_caught_by_the_list() {
    // Moving a whole class into another keeps the order of the group.
    let silent = silent_faults(|summands, way| {
        let moved = std::mem::take(&mut summands.classes.get_mut(way + 1)?.size);
        summands.classes[0].size += moved;
        Some(())
    });
    assert!(silent > 3, "{silent}");
}
