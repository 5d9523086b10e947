//! `congruences`.

use crate::arguments::{self, ReportFormat};
use crate::failure::Result;
use crate::input::{Found, Given, Source};
use crate::output::object::Object;
use crate::output::remarks::Audience;
use crate::output::report::sets;
use crate::progress::{HARD_GRAPH, watched};
use medial_core::{Congruence, Congruences};
use medial_formats::Labels;
use medial_formats::write::Style;
use std::io::Write;

/// The first congruences of tables up to this size are found on all cores, and wait for their turn.
const LARGEST_READ_AHEAD: usize = 16;
const BYTES_AHEAD: usize = 1 << 14;

/// The congruences of one table.
struct Stream {
    number: usize,
    size: usize,
    labels: Labels,
    format: ReportFormat,
    congruences: Congruences,
    count: u64,
    /// What has not been printed yet.
    bytes: Vec<u8>,
}

impl Stream {
    /// Adds the next congruence to the bytes, and says whether there was one.
    fn advance(&mut self) -> bool {
        let Some(Congruence {
            blocks, quotient, ..
        }) = self.congruences.next()
        else {
            return false;
        };
        self.count += 1;
        let subject = || format!("the label of a quotient of table {}", self.number);
        let name = || quotient.mesh().and_then(|_| quotient.labelled_mesh());
        let named = watched(blocks.len(), subject, HARD_GRAPH, name);
        if self.format == ReportFormat::Jsonl {
            let mut object = Object::new();
            object.number("table", self.number);
            object.sets("blocks", &blocks, &self.labels);
            object.rows("quotient", quotient.table().rows());
            if let Some((label, mesh)) = named {
                object.raw("mesh", mesh);
                object.word("label", &label);
            }
            self.bytes.extend(object.line());
        } else {
            let (number, count, blocks) = (self.number, self.count, sets(&blocks, &self.labels));
            let name = named.map_or("not medial".into(), |(label, _)| label);
            let _ = writeln!(
                self.bytes,
                "Table {number}, congruence {count}: {blocks}; the quotient is {name}"
            );
            Style::Text.write(quotient.table(), &mut self.bytes);
        }
        true
    }
}

pub fn congruences(arguments: &arguments::Congruences) -> Result<()> {
    let (source, format) = (Source::open(&arguments.file)?, arguments.format);
    let name = source.name.clone();
    let work = |found: Found| -> Result<Stream> {
        let number = found.number;
        let Given { rack, labels, .. } = found.rack(&name)?;
        let (size, congruences) = (rack.table().size(), rack.congruences());
        let mut stream = Stream {
            number,
            size,
            labels,
            format,
            congruences,
            count: 0,
            bytes: Vec::new(),
        };
        while size <= LARGEST_READ_AHEAD && stream.bytes.len() < BYTES_AHEAD && stream.advance() {}
        Ok(stream)
    };
    let mut out = crate::output::stdout();
    let summary = source.for_each(&arguments.reading, Audience::Tables, work, |stream| {
        let mut stream = stream?;
        loop {
            out.write_all(&stream.bytes)?;
            stream.bytes.clear();
            if stream.size > LARGEST_READ_AHEAD {
                out.flush()?;
            }
            if !stream.advance() {
                return Ok(());
            }
        }
    })?;
    out.flush()?;
    summary.print();
    Ok(())
}
