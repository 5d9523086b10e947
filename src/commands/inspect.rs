//! `inspect`.

use crate::arguments::{Inspect, ReportFormat};
use crate::failure::{Failure, Result, note};
use crate::input::{Found, Source};
use crate::output::remarks::Audience;
use crate::output::report::Report;
use crate::progress::{HARD_GRAPH, watched};
use medial_formats::svg::MAX_SIZE;
use std::io::Write;
use std::path::Path;

pub fn inspect(arguments: &Inspect) -> Result<()> {
    let svg = arguments.svg.as_deref();
    if svg
        .and_then(|svg| svg.canonicalize().ok())
        .is_some_and(|svg| arguments.file.canonicalize().ok() == Some(svg))
    {
        return Err(Failure::Input(
            "--svg names the input file, which it would overwrite".into(),
        ));
    }
    let source = Source::open(&arguments.file)?;
    let name = source.name.clone();
    let work = |found: Found| {
        let (number, line, size) = (found.number, found.line, found.table.size());
        if number == 1 && svg.is_some() && size > MAX_SIZE {
            return Err(Failure::Input(format!(
                "size {size} is past the limit of {MAX_SIZE} for --svg"
            )));
        }
        let report = watched(
            size,
            || format!("{name}: line {line}"),
            HARD_GRAPH,
            || Report::of(found),
        )?;
        svg.filter(|_| number == 1)
            .map_or(Ok(()), |path| draw(&report, path))?;
        Ok((
            number,
            if arguments.format == ReportFormat::Jsonl {
                report.json()
            } else {
                report.text().into_bytes()
            },
        ))
    };
    let mut out = crate::output::stdout();
    let summary = source.for_each(&arguments.reading, Audience::Verdicts, work, |outcome| {
        let (number, text) = outcome?;
        if number == 2 && svg.is_some() {
            note("note: the picture shows the first table only");
        }
        Ok(out.write_all(&text)?)
    })?;
    out.flush()?;
    summary.print();
    Ok(())
}

fn draw(report: &Report, path: &Path) -> Result<()> {
    let picture = report.picture(&report.headline(), &report.found.labels);
    std::fs::write(path, picture)
        .map_err(|error| Failure::Other(format!("cannot write {}: {error}", path.display())))
}
