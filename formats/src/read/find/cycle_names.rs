//! Lines of a table whose elements are named by cycles, as Sage prints that of a permutation group:
//!
//! ```text
//!     *  (2,3) (1,3) (1,2)
//!      +------------------
//! (2,3)| (2,3) (1,2) (1,3)
//! ```

use crate::read::cell::Names;
use crate::read::row::TextRow;

/// The line's entries, if it is such a header or row. A list of permutations has neither the sign
/// of an operation nor a bar.
pub(super) fn row(line: &str, number: usize, names: &mut Names) -> Option<TextRow> {
    let is_gap = |c: char| c == '|' || c.is_whitespace();
    if !line.trim_end_matches(is_gap).ends_with(')') {
        return None;
    }
    let mut entries = Vec::new();
    let mut rest = line.trim_start_matches(is_gap);
    if !rest.starts_with('(') {
        let (corner, labels) = rest.split_once(is_gap)?;
        if corner.chars().count() > 1
            || corner.contains(|c: char| c.is_alphanumeric() || "[{<#%,".contains(c))
        {
            return None;
        }
        entries.push(corner);
        rest = labels.trim_start_matches(is_gap);
    } else if !line.contains('|') {
        return None;
    }
    while !rest.is_empty() {
        let (name, after) = rest.split_at(permutation_length(rest)?);
        entries.push(name);
        rest = after.trim_start_matches(is_gap);
    }
    let cells = entries.into_iter().map(|entry| names.cell(entry)).collect();
    Some(TextRow::new(number, cells))
}

/// The length of the cycles, such as `(1,2)(3,4)` or `()`, with which the text starts.
fn permutation_length(text: &str) -> Option<usize> {
    let mut rest = text;
    while let Some(inside) = rest.strip_prefix('(') {
        let is_in_cycle = |c: char| c.is_ascii_digit() || c == ',' || c == ' ';
        rest = inside.trim_start_matches(is_in_cycle).strip_prefix(')')?;
    }
    (rest.len() < text.len()).then_some(text.len() - rest.len())
}
