//! The counts against values from elsewhere, whose sources are in `data/README.md`, and the two
//! sums against each other.

use medial_core::jobs::{By, Pass, Planned, Tally, needs, rows};
use medial_core::{
    BigUint, Class, Family, FibreTuple, Method, count, count_by_fibres, count_by_orbits,
    count_tuple,
};
use rand::prelude::*;
use std::collections::BTreeMap;

fn table(text: &str) -> Vec<Vec<&str>> {
    text.lines()
        .skip(1)
        .map(|line| line.split('\t').collect())
        .collect()
}

#[test]
fn both_sums_give_every_published_value() {
    for row in table(include_str!("data/published.tsv")) {
        let (size, class) = (row[0].parse().unwrap(), row[1].parse().unwrap());
        assert_eq!(count(size, class).unwrap().to_string(), row[2], "{row:?}");
        if size <= 17 {
            let total: BigUint = count_by_fibres(size, class)
                .unwrap()
                .into_iter()
                .map(|(_, count)| count)
                .sum();
            assert_eq!(total.to_string(), row[2], "{row:?}");
        }
    }
}

/// Compares the columns from the third on with the counts by fibres, gathered under `key`.
fn compare_breakdown(text: &str, classes: &[&str], most: usize, key: fn(&FibreTuple) -> String) {
    for (column, class) in classes.iter().enumerate() {
        let mut ours: BTreeMap<String, BigUint> = BTreeMap::new();
        for (tuple, count) in
            (1..=most).flat_map(|size| count_by_fibres(size, class.parse().unwrap()).unwrap())
        {
            *ours.entry(key(&tuple)).or_default() += count;
        }
        let known = table(text).into_iter().filter(|row| row[column + 2] != "0");
        assert_eq!(
            ours,
            known
                .map(|row| (row[1].to_owned(), row[column + 2].parse().unwrap()))
                .collect(),
            "{class}"
        );
    }
}

#[test]
fn counts_by_partition_match_the_library_of_all_quandles() {
    let classes = [
        "medial",
        "2-reductive",
        "involutory-medial",
        "involutory-2-reductive",
    ];
    let orders = |tuple: &FibreTuple| {
        tuple
            .fibres()
            .iter()
            .map(|a| a.order().to_string())
            .collect::<Vec<_>>()
            .join(",")
    };
    compare_breakdown(
        include_str!("data/by-orbit-sizes.tsv"),
        &classes,
        11,
        orders,
    );
}

#[test]
fn counts_by_fibres_match_the_prototype() {
    compare_breakdown(
        include_str!("data/by-fibres.tsv"),
        &["2-reductive", "non-2-reductive"],
        12,
        FibreTuple::to_string,
    );
}

#[test]
fn one_tuple_is_counted_as_in_the_whole_size() {
    for class in Class::all() {
        let whole: BTreeMap<_, _> = count_by_fibres(12, class).unwrap().into_iter().collect();
        for (tuple, _) in count_by_fibres(12, Class::MEDIAL).unwrap() {
            assert_eq!(
                count_tuple(&tuple, class).unwrap(),
                whole.get(&tuple).cloned().unwrap_or_default(),
                "{tuple}"
            );
        }
    }
}

#[test]
fn the_two_sums_agree_on_every_class_by_orbits_to_size_24() {
    let all = || {
        Class::all()
            .map(Family::new)
            .flat_map(|class| (1..=24).map(move |size| (class, size)))
    };
    let [fibres, cycles] = [Method::Fibres, Method::Cycles].map(|method| {
        let passes = Pass::covering(all().flat_map(|(class, size)| needs(class, size)), method);
        passes
            .iter()
            .map(|pass| pass.compute().unwrap())
            .collect::<Vec<_>>()
    });
    for (class, size) in all() {
        assert_eq!(
            rows(class, size, By::Orbits, &fibres),
            rows(class, size, By::Orbits, &cycles),
            "{class} {size}"
        );
    }
}

#[test]
fn totals_do_not_depend_on_how_jobs_are_split_or_ordered() {
    let mut rng = StdRng::seed_from_u64(5);
    for method in [Method::Fibres, Method::Cycles] {
        for pass in Pass::covering(
            needs(Class::MEDIAL.into(), 16).filter(|need| need.1 == 16),
            method,
        ) {
            let (class, mut jobs): (Class, _) =
                (pass.scope.to_string().parse().unwrap(), Vec::new());
            for Planned { mut job, .. } in pass.plan().unwrap() {
                while job.count > 0 {
                    let count = rng.random_range(1..=job.count);
                    jobs.push(medial_core::jobs::Job {
                        count,
                        ..job.clone()
                    });
                    (job.first, job.count) = (job.first + count, job.count - count);
                }
            }
            jobs.shuffle(&mut rng);
            let total = |jobs: &[medial_core::jobs::Job]| {
                let mut tally = Tally::new(pass);
                jobs.iter().for_each(|job| {
                    tally
                        .add(0, job, job.run(&job.representatives().unwrap()).unwrap())
                        .unwrap()
                });
                tally
                    .finish(medial_core::jobs::By::Fibres)
                    .map(|totals| rows(class.into(), 16, By::Orbits, &[totals]).unwrap())
            };
            let whole = count_by_orbits(16, class).unwrap();
            assert!(
                total(&jobs)
                    .unwrap()
                    .into_iter()
                    .map(|row| (row.orbits.unwrap(), row.count))
                    .eq(whole)
            );
            assert!(total(&jobs[1..]).is_err(), "a missing job must be noticed");
            assert!(
                total(&[&jobs[..], &jobs[..1]].concat()).is_err(),
                "a repeated job must be noticed"
            );
        }
    }
}

#[test]
fn damaged_jobs_get_errors_and_no_panic() {
    let mut rng = StdRng::seed_from_u64(6);
    let pass = Pass {
        method: Method::Fibres,
        size: 12,
        scope: "reductive-not-2-reductive".parse().unwrap(),
    };
    let plan = pass.plan().unwrap();
    let mut refused = 0;
    for _ in 0..3000 {
        let mut job = plan.choose(&mut rng).unwrap().job.clone();
        let mut bytes = job.representatives().unwrap();
        match rng.random_range(0..7) {
            0 => job.orbits = *[0, 1, 99, usize::MAX].choose(&mut rng).unwrap(),
            1 => job.first = u64::MAX,
            2 => {
                job.base = (*["Z2:1", "Z4:9", "Z2xZ2:0", "Z4096:0", "", "Z1:"]
                    .choose(&mut rng)
                    .unwrap())
                .into()
            }
            3 => job.pass.size = *[0, 13, usize::MAX].choose(&mut rng).unwrap(),
            4 => drop(bytes.pop()),
            _ => bytes
                .choose_mut(&mut rng)
                .into_iter()
                .for_each(|byte| *byte = rng.random()),
        }
        refused += usize::from(job.run(&bytes).is_err());
    }
    assert!(refused > 2800, "{refused}");
}

#[test]
fn sizes_past_the_limits_are_refused() {
    assert!(count(0, Class::MEDIAL).is_err());
    assert!(count(medial_core::MAX_SIZE + 1, Class::MEDIAL).is_err());
    assert!(count_by_fibres(medial_core::MAX_SIZE_BY_FIBRES + 1, Class::MEDIAL).is_err());
}

/// From the conjugacy classes of the automorphism groups in GAP 4.12, and closed formulas for Z81
/// and Z3^4.
#[test]
fn there_are_166_latin_quandles_of_size_81() {
    assert_eq!(
        medial_core::count(81, "latin".parse().unwrap()).unwrap(),
        166u32.into()
    );
}
