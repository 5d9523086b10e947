//! `congruences`.

use crate::arguments::{self, ReportFormat};
use crate::failure::{Result, note};
use crate::output::report::sets;
use crate::slow_work::{HARD_GRAPH, watched};
use crate::{input, output};
use medial_core::{Congruence, Congruences, Mesh};
use medial_formats::Labels;
use medial_formats::write::Style;
use medial_library::JsonLine;
use medial_library::reading::{Audience, Found, SourceName};
use std::io::Write;

/// The first congruences of tables up to this size are found on all cores, and wait for their turn.
const LARGEST_READ_AHEAD: usize = 16;
const BYTES_AHEAD: usize = 1 << 14;

pub fn congruences(arguments: &arguments::Congruences) -> Result<()> {
    let source = input::open(&arguments.file)?;
    let tables = input::tables(source, arguments.reading.options(), Audience::Tables)?;
    let name = tables.name().clone();
    let mut out = output::stdout();
    let summary = tables.process(
        |found| CongruenceWriter::start(found, &name, arguments.format),
        |writer| writer?.finish(&mut out),
    )?;
    out.flush()?;
    note(summary);
    Ok(())
}

/// Writes the congruences of one table.
struct CongruenceWriter {
    table_number: usize,
    is_small: bool,
    labels: Labels,
    format: ReportFormat,
    congruences: Congruences,
    written: u64,
    /// What has not been printed yet.
    bytes: Vec<u8>,
}

impl CongruenceWriter {
    fn start(found: Found, name: &SourceName, format: ReportFormat) -> Result<Self> {
        let table_number = found.number;
        let is_small = found.table.size() <= LARGEST_READ_AHEAD;
        let found = found.rack(name)?;
        let mut writer = Self {
            table_number,
            is_small,
            labels: found.labels,
            format,
            congruences: found.rack.congruences(),
            written: 0,
            bytes: Vec::new(),
        };
        while is_small
            && writer.bytes.len() < BYTES_AHEAD
            && let Some(congruence) = writer.congruences.next()
        {
            writer.add(&congruence);
        }
        Ok(writer)
    }

    fn finish(mut self, out: &mut impl Write) -> Result<()> {
        loop {
            out.write_all(&self.bytes)?;
            self.bytes.clear();
            if !self.is_small {
                // The next one may be long in coming.
                out.flush()?;
            }
            match self.congruences.next() {
                Some(congruence) => self.add(&congruence),
                None => return Ok(()),
            }
        }
    }

    fn add(&mut self, congruence: &Congruence) {
        self.written += 1;
        let quotient = &congruence.quotient;
        let subject = || format!("the label of a quotient of table {}", self.table_number);
        let search = || quotient.mesh().and_then(|_| quotient.labelled_mesh());
        let labelled = watched(congruence.blocks.len(), subject, HARD_GRAPH, search);
        match self.format {
            ReportFormat::Jsonl => self.add_json(congruence, labelled),
            ReportFormat::Text => self.add_text(congruence, labelled.map(|(label, _)| label)),
        }
    }

    fn add_json(&mut self, congruence: &Congruence, labelled: Option<(String, Mesh)>) {
        let mut object = JsonLine::default();
        object.number("table", self.table_number);
        object.sets("blocks", &congruence.blocks, &self.labels);
        object.rows("quotient", congruence.quotient.table().rows());
        if let Some((label, mesh)) = labelled {
            object.raw("mesh", mesh);
            object.word("label", &label);
        }
        self.bytes.extend(object.finish());
    }

    fn add_text(&mut self, congruence: &Congruence, label: Option<String>) {
        let heading = format!(
            "Table {}, congruence {}: {}; the quotient is {}\n",
            self.table_number,
            self.written,
            sets(&congruence.blocks, &self.labels),
            label.as_deref().unwrap_or("not medial")
        );
        self.bytes.extend_from_slice(heading.as_bytes());
        Style::Text.write(congruence.quotient.table(), &mut self.bytes);
    }
}
