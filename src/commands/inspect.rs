//! `inspect`.

use crate::arguments::{Inspect, ReportFormat};
use crate::failure::{Failure, Result, note};
use crate::slow_work::{HARD_GRAPH, watched};
use crate::{input, output};
use medial_formats::svg;
use medial_library::inspect::Report;
use medial_library::reading::{Audience, Found, SourceName};
use std::io::Write;
use std::path::Path;

/// A report as it is printed.
struct Rendered {
    table_number: usize,
    bytes: Vec<u8>,
}

pub fn inspect(arguments: &Inspect) -> Result<()> {
    if let Some(picture) = &arguments.svg
        && is_same_file(picture, &arguments.file)
    {
        let message = "--svg names the input file, which it would overwrite";
        return Err(Failure::Input(message.into()));
    }
    let source = input::open(&arguments.file)?;
    let tables = input::tables(source, arguments.reading.options(), Audience::Verdicts)?;
    let name = tables.name().clone();
    let mut out = output::stdout();
    let print = |rendered: Result<Rendered>| -> Result<()> {
        let rendered = rendered?;
        if rendered.table_number == 2 && arguments.svg.is_some() {
            note("note: the picture shows the first table only");
        }
        Ok(out.write_all(&rendered.bytes)?)
    };
    let summary = tables.process(|found| render(found, &name, arguments), print)?;
    out.flush()?;
    note(summary);
    Ok(())
}

fn is_same_file(first: &Path, second: &Path) -> bool {
    match (first.canonicalize(), second.canonicalize()) {
        (Ok(first), Ok(second)) => first == second,
        _ => false,
    }
}

/// It also draws the first table, if that is asked for.
fn render(found: Found, name: &SourceName, arguments: &Inspect) -> Result<Rendered> {
    let table_number = found.number;
    let line = found.line;
    let size = found.table.size();
    let picture = arguments.svg.as_deref().filter(|_| table_number == 1);
    if picture.is_some() && size > svg::MAX_SIZE {
        return Err(Failure::Input(format!(
            "size {size} is past the limit of {} for --svg",
            svg::MAX_SIZE
        )));
    }
    let subject = || format!("{name}: line {line}");
    let report = watched(size, subject, HARD_GRAPH, || Report::of(found))?;
    if let Some(path) = picture {
        draw(&report, path)?;
    }
    let bytes = match arguments.format {
        ReportFormat::Jsonl => report.json(),
        ReportFormat::Text => output::report::text(&report).into_bytes(),
    };
    Ok(Rendered {
        table_number,
        bytes,
    })
}

fn draw(report: &Report, path: &Path) -> Result<()> {
    let picture = report.picture(&output::report::headline(report), &report.found.labels);
    std::fs::write(path, picture)
        .map_err(|error| Failure::Other(format!("cannot write {}: {error}", path.display())))
}
