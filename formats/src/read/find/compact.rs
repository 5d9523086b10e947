//! A short cut for the lines that `list` prints, of which a file may hold millions. It finds only
//! what the brackets would.

use medial_core::Table;

/// The table and its first label, if the line is just a nested list of numbers whose diagonal
/// counts up from 0 or 1.
pub(super) fn table(line: &str) -> Option<(Table, u16)> {
    let bytes = line
        .as_bytes()
        .strip_prefix(b"[[")
        .filter(|bytes| bytes.ends_with(b"]]"))?;
    let first_row = bytes.iter().take_while(|&&byte| byte != b']');
    let n = 1 + first_row.filter(|&&byte| byte == b',').count();
    let first = u16::from(bytes[0].checked_sub(b'0').filter(|&digit| digit <= 1)?);
    // The line must be long enough for n² entries, before room is made for them.
    if n < 2 || n > bytes.len() / n {
        return None;
    }
    let mut entries = vec![0; n * n];
    let mut rest = bytes;
    for (row, x) in entries.chunks_exact_mut(n).zip(0..=u16::MAX) {
        if x > 0 {
            rest = rest
                .strip_prefix(b",[")
                .or_else(|| rest.strip_prefix(b", ["))?;
        }
        for (y, entry) in row.iter_mut().enumerate() {
            let (value, after) = number(rest, if y + 1 < n { b',' } else { b']' })?;
            *entry = value.wrapping_sub(first);
            rest = after;
        }
        if row[usize::from(x)] != x {
            return None;
        }
    }
    if rest != b"]" {
        return None;
    }
    Some((Table::new(n, entries).ok()?, first))
}

/// Up to three digits, perhaps after a space, and what follows the byte that must end them.
#[inline]
fn number(bytes: &[u8], end: u8) -> Option<(u16, &[u8])> {
    let digit = |byte: u8| u16::from(byte & 15);
    match *bytes.strip_prefix(b" ").unwrap_or(bytes) {
        [a @ b'0'..=b'9', next, ref rest @ ..] if next == end => Some((digit(a), rest)),
        [a @ b'0'..=b'9', b @ b'0'..=b'9', next, ref rest @ ..] if next == end => {
            Some((10 * digit(a) + digit(b), rest))
        }
        [
            a @ b'0'..=b'9',
            b @ b'0'..=b'9',
            c @ b'0'..=b'9',
            next,
            ref rest @ ..,
        ] if next == end => Some((100 * digit(a) + 10 * digit(b) + digit(c), rest)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use crate::{Item, Reader};
    use rand::prelude::*;

    /// A space at the end of the line sends it the long way.
    #[test]
    fn the_short_cut_changes_nothing() {
        let read = |text: String| -> Vec<String> {
            let shown = |item| match item {
                Ok(Item::Table(written)) => format!("{written:?}"),
                Ok(_) => "a remark".into(),
                Err(error) => format!("{error}"),
            };
            Reader::new(text.as_bytes(), None)
                .unwrap()
                .map(shown)
                .collect()
        };
        let mut rng = StdRng::seed_from_u64(1);
        let mut taken = 0;
        for _ in 0..20_000 {
            let n = rng.random_range(1..12);
            let first = rng.random_range(0..2);
            let noise = *[0.0, 0.02, 1.0].choose(&mut rng).unwrap();
            let most = rng.random_range(0..=n);
            let mut entry = |x, y| {
                if x != y && rng.random_bool(noise) {
                    rng.random_range(0..=most)
                } else {
                    y
                }
            };
            let rows: Vec<Vec<usize>> = (0..n)
                .map(|x| (0..n).map(|y| first + entry(x, y)).collect())
                .collect();
            let mut line = format!("{rows:?}").replace(' ', if rng.random() { " " } else { "" });
            if rng.random_bool(0.3) {
                line.insert(
                    rng.random_range(0..line.len()),
                    *['[', ']', ',', '1', ' '].choose(&mut rng).unwrap(),
                );
            }
            let before = [
                "",
                "0 1\n",
                "[,1] [,2]\n",
                "\\begin{array}{c}\n",
                "[\n",
                "/*\n",
            ]
            .choose(&mut rng)
            .unwrap();
            taken += usize::from(super::table(&line).is_some());
            assert_eq!(
                read(format!("{before}{line}\n0 1\n")),
                read(format!("{before}{line} \n0 1\n")),
                "{line}"
            );
        }
        assert!(taken > 10_000, "{taken}");
    }
}
