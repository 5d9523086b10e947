//! Lemma 6 against a search for the columns themselves, at the largest sizes that a count reaches.

use super::SkeletonSummands;
use super::cycle_types;
use super::extensions::Extensions;
use super::fixed_columns::{ExtensibleColumn, FixedColumns};
use crate::MAX_SIZE_NON_MEDIAL;
use crate::skeletons::columns::action::Action;
use crate::skeletons::columns::{ColumnFinder, Over};
use crate::skeletons::crossed_set::side_by_side;
use crate::skeletons::permutation::Permutation;
use crate::skeletons::{SearchThreads, Skeleton, Theory, skeletons};
use std::collections::BTreeMap;

/// Numbers of fixed columns, by place and size.
type ByPlaceAndSize = BTreeMap<(Over, usize), u128>;

/// The columns on which `C` and two generators `c_i` act. Those two come first.
fn searched_columns(skeleton: &Skeleton, theory: Theory, spare: usize) -> Vec<(Over, Action)> {
    let mut periods = vec![theory.period; skeleton.size() + 2];
    periods.extend(theory.central_periods());
    let finder = ColumnFinder::new(&skeleton.set, periods.len() - skeleton.size());
    let mut columns = Vec::new();
    for over in finder.places() {
        finder.visit_columns(over, spare, &mut |action| {
            let mut generators = action.generators.iter().zip(&periods);
            if generators.all(|(generator, &period)| generator.has_period(period)) {
                columns.push((over, action.clone()));
            }
        });
    }
    columns
}

fn fixed_among(columns: &[(Over, Action)], g: &Permutation) -> ByPlaceAndSize {
    let mut counts = ByPlaceAndSize::new();
    for (over, action) in columns {
        let label = match over {
            Over::Orbit(_) => g.apply(action.label(0)),
            Over::Centre => action.label(0),
        };
        let mut starts = action.points_labelled(label);
        if starts.any(|start| action.twisted_automorphism(g, start).is_some()) {
            *counts.entry((*over, action.size)).or_default() += 1;
        }
    }
    counts
}

fn fixed_by_lemma_6(
    summands: &SkeletonSummands,
    extensions: &mut Extensions,
    alpha: &Permutation,
    lengths: &[usize],
    spare: usize,
) -> ByPlaceAndSize {
    let mut plain = Vec::new();
    for column in &summands.columns {
        plain.push(ExtensibleColumn::new(column, true, extensions));
    }
    let fixed = FixedColumns::new(&summands.finder, &plain, alpha, spare, extensions);
    let mut cycle_types = cycle_types::all().iter();
    let pi = cycle_types.position(|pi| pi.lengths == lengths).unwrap();
    let mut counts = ByPlaceAndSize::new();
    for (kind, &count) in fixed.counts.values().flatten() {
        if kind.exponent == 1 {
            let each = extensions.fixed_count(kind.extension, pi).unwrap();
            *counts.entry((kind.over, kind.size)).or_default() += u128::from(count) * each;
        }
    }
    counts.retain(|_, count| *count > 0);
    counts
}

fn is_abelian(group: &[Permutation]) -> bool {
    let is_central = |v: &Permutation| group.iter().all(|w| v.commutes_with(w));
    group.iter().all(is_central)
}

#[test]
fn the_columns_with_central_generators_are_those_that_a_search_finds() {
    let swap = Permutation::from_images([1, 0]);
    let mut large_groups = 0;
    let mut twisted = 0;
    for skeleton in skeletons(6, SearchThreads::Caller).filter(|it| it.size() <= 4) {
        for (structure, period, max_size) in [
            ("quandles", 0, MAX_SIZE_NON_MEDIAL),
            ("racks", 6, 15),
            ("legendrian-quandles", 4, 12),
            ("gl-racks", 0, 10),
        ] {
            let structure = structure.parse().unwrap();
            let theory = Theory { structure, period };
            if !skeleton.obeys(theory) {
                continue;
            }
            let spare = max_size - skeleton.size();
            let searched = searched_columns(&skeleton, theory, spare);
            let summands = SkeletonSummands::new(&skeleton, theory, max_size).unwrap();
            for column in &summands.columns {
                let group = column.action.automorphisms();
                large_groups += usize::from(group.len() >= 12 && !is_abelian(&group));
            }
            let mut extensions = Extensions::new(theory);
            for class in &summands.classes {
                let alpha = &class.representative;
                twisted += usize::from(*alpha != Permutation::IDENTITY);
                for (pi, lengths) in [(Permutation::IDENTITY, &[1, 1][..]), (swap, &[2])] {
                    assert_eq!(
                        fixed_by_lemma_6(&summands, &mut extensions, alpha, lengths, spare),
                        fixed_among(&searched, &side_by_side(alpha, skeleton.size(), &pi, 2)),
                        "{theory} over {skeleton}"
                    );
                }
            }
        }
    }
    assert!(large_groups > 1 && twisted > 3, "{large_groups} {twisted}");
}
