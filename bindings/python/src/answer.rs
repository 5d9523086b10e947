//! Counts on their way to Python. They travel in decimal, which `medial/_counting.py` reads.

use medial_library::{Answer, By};
use pyo3::prelude::*;

/// A count, or one for each part of a breakdown.
#[derive(IntoPyObject)]
enum Value {
    Total(String),
    ByOrbits(Vec<(usize, String)>),
    ByFibres(Vec<(String, String)>),
}

/// What there is of one class at one size. It arrives as a dict.
#[derive(IntoPyObject)]
pub struct Record {
    cls: String,
    size: usize,
    value: Value,
}

/// A breakdown of an empty class has no entry, and still gets its record.
pub fn records(answer: &Answer, sizes: &[usize]) -> Vec<Record> {
    let mut records = Vec::new();
    for &class in &answer.classes {
        for &size in sizes {
            let rows = answer
                .entries
                .iter()
                .filter(|entry| entry.class == class && entry.size == size)
                .map(|entry| &entry.row);
            let value = match answer.by {
                By::Size => Value::Total(rows.map(|row| row.count.to_string()).collect()),
                By::Orbits => {
                    let parts = rows.filter_map(|row| Some((row.orbits?, row.count.to_string())));
                    Value::ByOrbits(parts.collect())
                }
                By::Fibres => {
                    let parts = rows.filter_map(|row| {
                        Some((row.fibres.as_ref()?.to_string(), row.count.to_string()))
                    });
                    Value::ByFibres(parts.collect())
                }
            };
            records.push(Record {
                cls: class.to_string(),
                size,
                value,
            });
        }
    }
    records
}
