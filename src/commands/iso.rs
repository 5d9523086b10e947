//! `iso`.

use crate::arguments::Iso;
use crate::failure::{Result, note, yes_or_no};
use crate::slow_work::{HARD_GRAPH, watched};
use crate::{input, output};
use medial_library::compare::{Comparison, compare};
use medial_library::reading::{Audience, Found, FoundRack, ReadOptions};
use std::io::Write;
use std::path::Path;

pub fn iso(arguments: &Iso) -> Result<()> {
    input::refuse_standard_input_twice(&arguments.first, &arguments.second)?;
    let first = only_rack(&arguments.first, arguments.reading.options())?;
    let second = only_rack(&arguments.second, arguments.reading.options())?;
    let comparison = watched(
        first.rack.table().size(),
        || "the comparison".into(),
        HARD_GRAPH,
        || compare(&first.rack, &second.rack),
    )?;
    let readings = readings(&first, &second);
    let printed = output::print(|out| match &comparison {
        Comparison::Different(difference) => {
            writeln!(out, "not isomorphic ({readings}): {difference}")
        }
        Comparison::Isomorphic(images) => {
            writeln!(out, "isomorphic ({readings})")?;
            for (x, &image) in (0..).zip(images) {
                let x = first.labels.printable(x);
                writeln!(out, "{x} -> {}", second.labels.printable(image))?;
            }
            Ok(())
        }
    });
    yes_or_no(matches!(comparison, Comparison::Isomorphic(_)), printed)
}

fn only_rack(path: &Path, options: ReadOptions) -> Result<FoundRack> {
    let tables = input::tables(input::open(path)?, options, Audience::Verdicts)?;
    let name = tables.name().clone();
    let mut only = None;
    let keep = |found: Found| {
        if only.is_some() {
            let line = found.line;
            let reason = format!("line {line}: a second table; iso takes one from each file");
            return Err(name.refusal(reason));
        }
        only = Some(found);
        Ok(())
    };
    let summary = tables.process(|found| found, keep)?;
    if summary.totals.passed_over > 0 {
        note(summary);
    }
    let found = only.ok_or_else(|| name.refusal("no table found"))?;
    Ok(found.rack(&name)?)
}

/// How the two tables were read, with every guess.
fn readings(first: &FoundRack, second: &FoundRack) -> String {
    let mut text = format!(
        "the first read as {}, the second as {}",
        first.taken.convention, second.taken.convention
    );
    for (which, found) in [("first", first), ("second", second)] {
        for guess in found.taken.guess_clauses() {
            text += &format!("; in the {which}, {guess}");
        }
    }
    text
}
