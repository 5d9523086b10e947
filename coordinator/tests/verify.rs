//! What `verify` reports as values: its faults, what it left unchecked, and whether it is complete.

use medial_coordinator::{
    Controls, Damage, Fault, Request, Run, Setting, Unchecked, Verification, VerifyOptions, verify,
};
use medial_core::jobs::By;
use medial_core::{Class, Method};
use std::path::Path;

fn request(size: usize) -> Request {
    Request {
        sizes: vec![size],
        setting: Setting::default(),
        classes: vec![Class::MEDIAL],
        by: By::Size,
        method: Some(Method::Cycles),
    }
}

fn count(size: usize, database: &Path) {
    let request = request(size);
    let run = Run::open(&request, Some(database), &Controls::default()).unwrap();
    run.locally(1, &Controls::default(), |_| {}).unwrap();
}

fn report(database: &Path) -> Verification {
    let options = VerifyOptions {
        sample: Some(1.0),
        budget: 0.1,
        reach: 8,
        seed: 1,
    };
    verify(database, &options).unwrap()
}

#[test]
fn a_request_that_is_only_planned_is_unchecked_and_no_fault() {
    let directory = tempfile::tempdir().unwrap();
    let database = directory.path().join("run.db");
    count(10, &database);
    let finished = report(&database);
    assert!(finished.is_complete(), "{finished:?}");
    assert!(finished.faults.is_empty(), "{finished:?}");

    drop(Run::open(&request(12), Some(&database), &Controls::default()).unwrap());
    let planned = report(&database);
    assert!(planned.faults.is_empty(), "{planned:?}");
    assert!(!planned.has_every_total && !planned.is_complete());
    assert!(matches!(planned.unchecked[..], [Unchecked::Unfinished(_)]));

    // A larger pass gives the totals of 13 too, but the unfinished one stays unchecked.
    count(12, &database);
    drop(Run::open(&request(13), Some(&database), &Controls::default()).unwrap());
    count(14, &database);
    let overtaken = report(&database);
    assert!(overtaken.has_every_total && !overtaken.is_complete());
}

#[test]
fn an_altered_sum_is_a_fault_that_names_its_job() {
    let directory = tempfile::tempdir().unwrap();
    let database = directory.path().join("run.db");
    count(10, &database);
    let sql = rusqlite::Connection::open(&database).unwrap();
    sql.execute_batch("UPDATE results SET partial_sum = '7' WHERE job = 3")
        .unwrap();
    let altered = report(&database);
    let [Fault::Altered(Damage::PartialSum(job))] = &altered.faults[..] else {
        panic!("{altered:?}");
    };
    assert_eq!(job.id.0, 3);
    assert!(!altered.has_every_total && !altered.is_complete());
}
