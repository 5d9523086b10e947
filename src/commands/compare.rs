//! `iso` and `canon`.

use crate::arguments::{Canon, Form, Iso, Reading};
use crate::failure::{Failure, Result, note};
use crate::input::{Found, Given, Source, refusal};
use crate::output::{self, quandles::Format, remarks::Audience};
use crate::progress::{HARD_GRAPH, watched};
use std::collections::HashSet;
use std::io::Write;
use std::path::Path;

const QUICK_FORM: &str =
    "'--form quick' gives another canonical form, which is quick on few large fibres";

fn only_rack(path: &Path, reading: &Reading) -> Result<Given> {
    let (source, mut only) = (Source::open(path)?, None);
    let name = source.name.clone();
    let summary = source.for_each(
        reading,
        Audience::Verdicts,
        std::convert::identity,
        |found| {
            if only.is_some() {
                return Err(refusal(
                    &name,
                    format!(
                        "line {}: a second table; iso takes one from each file",
                        found.line
                    ),
                ));
            }
            only = Some(found);
            Ok(())
        },
    )?;
    if summary.totals.passed_over > 0 {
        summary.print();
    }
    only.ok_or_else(|| refusal(&name, "no table found"))?
        .rack(&name)
}

pub fn iso(arguments: &Iso) -> Result<()> {
    let (paths, reading) = ([&arguments.first, &arguments.second], &arguments.reading);
    if paths.iter().all(|path| path.as_os_str() == "-") {
        return Err(Failure::Input(
            "only one of the two files can be standard input".into(),
        ));
    }
    let (first, second) = (only_rack(paths[0], reading)?, only_rack(paths[1], reading)?);
    let mut readings = format!(
        "the first read as {}, the second as {}",
        first.taken.convention, second.taken.convention
    );
    for (which, given) in [("first", &first), ("second", &second)] {
        readings += &given
            .taken
            .guesses()
            .replace("; ", &format!("; in the {which}, "));
    }
    let compare = || first.rack.isomorphism(&second.rack);
    let answer = watched(
        first.rack.table().size(),
        || "the comparison".into(),
        HARD_GRAPH,
        compare,
    )?;
    let printed = output::print(|out| match &answer {
        Err(difference) => writeln!(out, "not isomorphic ({readings}): {difference}"),
        Ok(images) => {
            writeln!(out, "isomorphic ({readings})")?;
            let mut pairs = (0..).zip(images);
            pairs.try_for_each(|(x, &y)| {
                writeln!(
                    out,
                    "{} -> {}",
                    first.labels.printable(x),
                    second.labels.printable(y)
                )
            })
        }
    });
    answered(answer.is_ok(), printed)
}

/// A closed pipe must not turn a no into a yes.
pub(super) fn answered(is_yes: bool, printed: Result<()>) -> Result<()> {
    if !is_yes && matches!(printed, Ok(()) | Err(Failure::ClosedPipe)) {
        Err(Failure::Negative)
    } else {
        printed
    }
}

pub fn canon(arguments: &Canon) -> Result<()> {
    let (source, format) = (Source::open(&arguments.file)?, arguments.format);
    let name = source.name.clone();
    let work = |found: Found| {
        let (line, size) = (found.line, found.table.size());
        let (rack, mut bytes) = (
            found.rack(&name)?.rack,
            Vec::with_capacity(format.likely_length(size)),
        );
        if let Some(what) = format.needs_medial().filter(|_| rack.mesh().is_none()) {
            let kind = if rack.is_quandle() { "quandle" } else { "rack" };
            return Err(refusal(
                &name,
                format!("line {line}: the {kind} is not medial, and has no {what}"),
            ));
        }
        let has_quicker =
            arguments.form == Form::First && rack.mesh().is_some() && format != Format::Label;
        let write = || match arguments.form {
            _ if format == Format::Label => format.write_rack(&rack, &mut bytes),
            Form::First => format.write_rack(&rack.canonical().rack, &mut bytes),
            Form::Quick => format.write_rack(&rack.quick_canonical().rack, &mut bytes),
        };
        watched(
            size,
            || format!("{name}: line {line}"),
            if has_quicker { QUICK_FORM } else { HARD_GRAPH },
            write,
        );
        Ok(bytes)
    };
    let (mut seen, mut tables) = (HashSet::<Box<[u8]>>::new(), 0u64);
    let summary = format.print(|out| {
        source.for_each(&arguments.reading, Audience::Tables, work, |bytes| {
            let bytes = bytes?;
            tables += 1;
            if !arguments.unique || seen.insert(bytes.as_slice().into()) {
                out.write_all(&bytes)?;
            }
            Ok(())
        })
    })?;
    summary.print();
    if arguments.unique {
        note(format!("{} of {tables} tables kept.", seen.len()));
    }
    Ok(())
}
