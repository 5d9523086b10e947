//! The formats of `list`, `build` and `canon`.

use super::Out;
use crate::failure::Result;
use medial_core::{Mesh, Table};
use medial_formats::write::Style;
use std::io::Write;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// A nested list on each line, from 0; row x is y ↦ x*y
    Jsonl,
    /// An affine mesh in JSON on each line, as 'medial build' reads it
    Mesh,
    /// A GAP list 'quandles' of right tables from 1, for RightQuasigroups
    Gap,
    /// A GAP list 'quandles' of left tables from 1, for rig
    Rig,
    /// Rows of numbers from 0, with a blank line after each table
    Text,
}

impl Format {
    fn style(self) -> Style {
        match self {
            Self::Jsonl | Self::Mesh => Style::Jsonl,
            Self::Gap => Style::Gap,
            Self::Rig => Style::Rig,
            Self::Text => Style::Text,
        }
    }

    pub fn write_mesh(self, mesh: &Mesh, out: &mut Vec<u8>) {
        if self == Self::Mesh {
            let _ = writeln!(out, "{mesh}");
        } else {
            self.write_table(&mesh.table(), out);
        }
    }

    pub fn write_table(self, table: &Table, out: &mut Vec<u8>) {
        self.style().write(table, out);
    }

    /// Prints what `body` writes, within what the format puts around it. A list that fails is left unclosed.
    pub fn print<T>(self, body: impl FnOnce(&mut Out) -> Result<T>) -> Result<T> {
        let ([start, end], mut out) = (self.style().frame(), super::stdout());
        out.write_all(start.as_bytes())?;
        let outcome = body(&mut out)?;
        out.write_all(end.as_bytes())?;
        out.flush()?;
        Ok(outcome)
    }
}
