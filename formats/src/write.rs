//! Writing tables.

use medial_core::Table;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// A nested list on one line, from 0, in the left convention.
    Jsonl,
    /// For RightQuasigroups: from 1, in the right convention.
    Gap,
    /// For rig: from 1, in the left convention.
    Rig,
    /// A row on each line, from 0, in the left convention, and then a blank line.
    Text,
}

impl Style {
    /// What goes before the first table, and after the last.
    pub fn frame(self) -> [&'static str; 2] {
        match self {
            Self::Jsonl | Self::Text => ["", ""],
            Self::Gap => [
                "# Right tables, for RightQuasigroupByCayleyTable in RightQuasigroups.\nquandles := [\n",
                "];\n",
            ],
            Self::Rig => ["# Left tables, for Rack in rig.\nquandles := [\n", "];\n"],
        }
    }

    pub fn write(self, table: &Table, out: &mut Vec<u8>) {
        match self {
            Self::Jsonl => nested(table, 0, b"]\n", out),
            // GAP allows a comma after the last entry of a list.
            Self::Gap => nested(&table.transposed(), 1, b"],\n", out),
            Self::Rig => nested(table, 1, b"],\n", out),
            Self::Text => aligned(table, out),
        }
    }
}

fn aligned(table: &Table, out: &mut Vec<u8>) {
    let digits = |x: usize| 1 + x.checked_ilog10().unwrap_or(0) as usize;
    let width = digits(table.size() - 1);
    for row in table.rows() {
        for &x in row {
            out.extend(std::iter::repeat_n(b' ', width - digits(x.into())));
            number(x, b' ', out);
        }
        end_with(b"\n", out);
    }
    out.push(b'\n');
}

/// `end` closes the outer list.
fn nested(table: &Table, first: u16, end: &[u8], out: &mut Vec<u8>) {
    out.push(b'[');
    for row in table.rows() {
        out.push(b'[');
        for &x in row {
            number(x + first, b',', out);
        }
        end_with(b"],", out);
    }
    end_with(end, out);
}

/// Replaces the last separator.
#[inline]
fn end_with(end: &[u8], out: &mut Vec<u8>) {
    out.pop();
    out.extend_from_slice(end);
}

/// Lists have billions of entries, for which `fmt` is slow. An entry has at most four digits.
// A call for each entry would add a fifth to the time of a list.
#[inline(always)]
fn number(x: u16, separator: u8, out: &mut Vec<u8>) {
    let digit = |place: u16| b'0' + (x / place % 10) as u8;
    match x {
        0..10 => out.extend_from_slice(&[digit(1), separator]),
        10..100 => out.extend_from_slice(&[digit(10), digit(1), separator]),
        100..1000 => out.extend_from_slice(&[digit(100), digit(10), digit(1), separator]),
        _ => out.extend_from_slice(&[digit(1000), digit(100), digit(10), digit(1), separator]),
    }
}
