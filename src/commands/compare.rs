//! `iso` and `canon`.

use crate::arguments::{Canon, Form, Iso, Reading};
use crate::failure::{Failure, Result, note};
use crate::input::{Found, Source, Taken, refusal};
use crate::output::{self, quandles::Format, remarks::Audience, report::broken_law};
use crate::progress::{HARD_GRAPH, watched};
use medial_core::Quandle;
use medial_formats::Labels;
use std::collections::HashSet;
use std::io::Write;
use std::path::Path;

const QUICK_FORM: &str = "'--form quick' gives another canonical form, which is quick on few large fibres";

struct Given {
    quandle: Quandle,
    labels: Labels,
    taken: Taken,
}

fn quandle(found: Found, name: &str) -> Result<Given> {
    let Found { line, table, labels, taken, .. } = found;
    match Quandle::new(table) {
        Ok(quandle) => Ok(Given { quandle, labels, taken }),
        Err(violation) => {
            let (_, _, how) = broken_law(violation, taken.convention, &labels);
            Err(refusal(name, format!("line {line}: the table is not a quandle: {how}{}", taken.guesses())))
        }
    }
}

fn only_quandle(path: &Path, reading: &Reading) -> Result<Given> {
    let (source, mut only) = (Source::open(path)?, None);
    let name = source.name.clone();
    let summary = source.for_each(reading, Audience::Verdicts, std::convert::identity, |found| {
        if only.is_some() {
            return Err(refusal(&name, format!("line {}: a second table; iso takes one from each file", found.line)));
        }
        only = Some(found);
        Ok(())
    })?;
    if summary.totals.passed_over > 0 {
        summary.print();
    }
    quandle(only.ok_or_else(|| refusal(&name, "no table found"))?, &name)
}

pub fn iso(arguments: &Iso) -> Result<()> {
    let (paths, reading) = ([&arguments.first, &arguments.second], &arguments.reading);
    if paths.iter().all(|path| path.as_os_str() == "-") {
        return Err(Failure::Input("only one of the two files can be standard input".into()));
    }
    let (first, second) = (only_quandle(paths[0], reading)?, only_quandle(paths[1], reading)?);
    let mut readings =
        format!("the first read as {}, the second as {}", first.taken.convention, second.taken.convention);
    for (which, given) in [("first", &first), ("second", &second)] {
        readings += &given.taken.guesses().replace("; ", &format!("; in the {which}, "));
    }
    let compare = || first.quandle.isomorphism(&second.quandle);
    let answer = watched(first.quandle.table().size(), || "the comparison".into(), HARD_GRAPH, compare)?;
    let printed = output::print(|out| match &answer {
        Err(difference) => writeln!(out, "not isomorphic ({readings}): {difference}"),
        Ok(images) => {
            writeln!(out, "isomorphic ({readings})")?;
            let mut pairs = (0..).zip(images);
            pairs.try_for_each(|(x, &y)| {
                writeln!(out, "{} -> {}", first.labels.printable(x), second.labels.printable(y))
            })
        }
    });
    // A closed pipe must not turn a no into a yes.
    if answer.is_err() && matches!(printed, Ok(()) | Err(Failure::ClosedPipe)) {
        Err(Failure::Negative)
    } else {
        printed
    }
}

pub fn canon(arguments: &Canon) -> Result<()> {
    let (source, format) = (Source::open(&arguments.file)?, arguments.format);
    let name = source.name.clone();
    let work = |found: Found| {
        let (line, mut bytes) = (found.line, Vec::new());
        let quandle = quandle(found, &name)?.quandle;
        let has_quicker = arguments.form == Form::First && quandle.mesh().is_some();
        let advice = if has_quicker { QUICK_FORM } else { HARD_GRAPH };
        let search = || if arguments.form == Form::First { quandle.canonical() } else { quandle.quick_canonical() };
        let canonical = watched(quandle.table().size(), || format!("{name}: line {line}"), advice, search).quandle;
        match (format, canonical.mesh()) {
            (Format::Mesh, Some(mesh)) => format.write_mesh(mesh, &mut bytes),
            (Format::Mesh, None) => {
                return Err(refusal(&name, format!("line {line}: the quandle is not medial, and has no mesh")));
            }
            _ => format.write_table(canonical.table(), &mut bytes),
        }
        Ok(bytes.into_boxed_slice())
    };
    let (mut seen, mut tables) = (HashSet::<Box<[u8]>>::new(), 0u64);
    let summary = format.print(|out| {
        source.for_each(&arguments.reading, Audience::Tables, work, |bytes| {
            let bytes = bytes?;
            tables += 1;
            if !arguments.unique || seen.insert(bytes.clone()) {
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
