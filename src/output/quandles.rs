//! The formats of `list`, `random`, `build` and `canon`.

use super::Out;
use crate::failure::Result;
use medial_core::{Mesh, Rack, Table};
use medial_formats::write::Style;
use std::io::Write;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum RackFormat {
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
    /// A word on each line that names the isomorphism class, as 'medial build' reads it
    Label,
}

impl RackFormat {
    fn style(self) -> Style {
        match self {
            Self::Jsonl | Self::Mesh | Self::Label => Style::Jsonl,
            Self::Gap => Style::Gap,
            Self::Rig => Style::Rig,
            Self::Text => Style::Text,
        }
    }

    /// What it prints, if only a medial rack has that.
    pub fn needs_medial(self) -> Option<&'static str> {
        match self {
            Self::Mesh => Some("mesh"),
            Self::Label => Some("label"),
            Self::Jsonl | Self::Gap | Self::Rig | Self::Text => None,
        }
    }

    /// Enough bytes for most racks of a small size.
    pub fn likely_length(self, size: usize) -> usize {
        if self == Self::Label {
            32
        } else {
            3 * size * (size + 1)
        }
    }

    pub fn write_mesh(self, mesh: &Mesh, out: &mut Vec<u8>) {
        match self {
            Self::Mesh => writeln!(out, "{mesh}").expect("a vector takes any bytes"),
            Self::Label => self.write_rack(&mesh.into(), out),
            _ => self.style().write(&mesh.table(), out),
        }
    }

    /// The format is one that needs no mesh.
    pub fn write_table(self, table: &Table, out: &mut Vec<u8>) {
        assert!(self.needs_medial().is_none());
        self.style().write(table, out);
    }

    /// The rack is medial, if the format needs that.
    pub fn write_rack(self, rack: &Rack, out: &mut Vec<u8>) {
        match self {
            Self::Mesh => self.write_mesh(rack.mesh().expect("a medial rack has a mesh"), out),
            Self::Label => {
                let label = rack.label().expect("a medial rack has a label");
                out.extend_from_slice(label.as_bytes());
                out.push(b'\n');
            }
            _ => self.style().write(rack.table(), out),
        }
    }

    /// Prints what `body` writes, within what the format puts around it. A list that fails is left
    /// unclosed.
    pub fn print<T>(self, body: impl FnOnce(&mut Out) -> Result<T>) -> Result<T> {
        let [start, end] = self.style().frame();
        let mut out = super::stdout();
        out.write_all(start.as_bytes())?;
        let outcome = body(&mut out)?;
        out.write_all(end.as_bytes())?;
        out.flush()?;
        Ok(outcome)
    }
}
