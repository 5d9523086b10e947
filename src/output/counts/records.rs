//! Counts as rows of cells.

use medial_library::{Answer, By, Entry};

/// The header, then a record for each count.
pub fn records(answer: &Answer) -> impl Iterator<Item = Vec<String>> {
    let header: &[&str] = match answer.by {
        By::Size => &["size", "class", "count"],
        By::Orbits => &["size", "class", "orbits", "count"],
        By::Fibres => &["size", "class", "fibres", "count"],
    };
    let header = header.iter().map(|&name| name.to_owned()).collect();
    std::iter::once(header).chain(answer.entries.iter().map(record))
}

fn record(entry: &Entry) -> Vec<String> {
    let mut cells = vec![entry.size.to_string(), entry.class.to_string()];
    if let Some(orbits) = entry.row.orbits {
        cells.push(orbits.to_string());
    } else if let Some(fibres) = &entry.row.fibres {
        cells.push(fibres.to_string());
    }
    cells.push(entry.row.count.to_string());
    cells
}
