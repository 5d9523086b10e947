//! Lists of translations in cycle notation, such as `[(2,3), (1,3), (1,2)]`.

use super::findings::Findings;
use super::row::{Cell, Cycle, Row, all_differ};
use super::{Error, Result, Written};
use crate::Labels;
use medial_core::Table;

/// Whether the rows can only be cycles: two are side by side, or one is empty.
pub(super) fn are_certain(rows: &[Row]) -> bool {
    rows.iter().any(|row| row.len() == 0 || row.cycle == Some(Cycle::Further))
}

/// Whether each row could be a cycle.
pub(super) fn are_possible(rows: &[Row]) -> bool {
    let is_cycle =
        |row: &Row| row.cells.iter().all(|cell| cell.number().is_some()) && all_differ(row.cells.iter().copied());
    rows.iter().all(|row| row.cycle.is_some() && is_cycle(row))
}

/// Takes the permutations as a table if there are `n`, on `n` points, and each fixes its own. Says whether it did.
pub(super) fn read(rows: &[Row], findings: &mut Findings) -> Result<bool> {
    let permutations: Vec<&[Row]> = rows.chunk_by(|_, next| next.cycle == Some(Cycle::Further)).collect();
    let (n, line) = (permutations.len(), rows[0].line);
    let points = |cycles: &[Row]| cycles.iter().flat_map(|row| row.cells.clone()).collect::<Vec<Cell>>();
    let moved: Vec<Vec<Cell>> = permutations.iter().map(|cycles| points(cycles)).collect();
    let fixes_own = |first: u32| {
        let moves = |cycles: &[Row], x: u32| cycles.iter().any(|row| row.len() > 1 && row.cells.contains(&Cell(x)));
        permutations.iter().zip(first..).all(|(cycles, x)| !moves(cycles, x))
    };
    let outside =
        |first: u32| moved.iter().position(|points| points.iter().any(|x| x.0.wrapping_sub(first) >= n as u32));
    let Some(first) = [1, 0].into_iter().find(|&first| outside(first).is_none() && fixes_own(first)) else {
        let (line, reason) = match outside(1) {
            Some(i) => (permutations[i][0].line, format!("{n} permutations cannot be the translations of more points")),
            None => (
                line,
                format!("these {n} permutations are no quandle's translations, each of which fixes its own point"),
            ),
        };
        if n >= 3 && (fixes_own(1) || outside(1).is_none()) {
            findings.warn(line, &format!("passed over a list: {reason}"));
        }
        findings.doubt(rows.len() + moved.iter().map(Vec::len).sum::<usize>(), line, || reason);
        return Ok(false);
    };
    if let Some(i) = moved.iter().position(|points| !all_differ(points.iter().copied())) {
        return Err(Error::At(permutations[i][0].line, "the cycles of a permutation overlap".into()));
    }
    let refuse = |error: medial_core::Error| Error::At(line, error.to_string());
    let mut entries = Vec::new();
    for cycles in permutations.iter().filter(|_| n <= medial_core::MAX_TABLE_SIZE) {
        let start = entries.len();
        entries.extend(0..n as u16);
        for cycle in cycles.iter().map(|row| &row.cells) {
            for (from, to) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
                entries[start + (from.0 - first) as usize] = (to.0 - first) as u16;
            }
        }
    }
    let written =
        Written { table: Table::new(n, entries).map_err(refuse)?, labels: Labels::From(first), line, in_cycles: true };
    // [()] is more often the generators of a trivial group.
    if n == 1 {
        findings.fall_back_on(written);
    } else {
        findings.table(written);
    }
    Ok(true)
}
