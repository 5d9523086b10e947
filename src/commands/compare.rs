//! `iso` and `canon`.

use crate::arguments::{Canon, Iso};
use crate::failure::{Failure, Result, note};
use crate::input::{Found, Source, refusal};
use crate::output::{self, quandles::Format, report::broken_law};
use medial_core::Quandle;
use medial_formats::{Convention, Labels};
use std::collections::HashSet;
use std::io::Write;
use std::path::Path;

struct Given {
    quandle: Quandle,
    labels: Labels,
    convention: Convention,
}

fn quandle(found: Found, name: &str) -> Result<Given> {
    let Found { line, table, labels, convention, .. } = found;
    match Quandle::new(table) {
        Ok(quandle) => Ok(Given { quandle, labels, convention }),
        Err(violation) => {
            let (_, _, how) = broken_law(violation, convention, &labels);
            Err(refusal(name, format!("line {line}: the table is not a quandle: {how}")))
        }
    }
}

fn only_quandle(path: &Path, asked: Option<Convention>) -> Result<Given> {
    let (source, mut only) = (Source::open(path)?, None);
    let name = source.name.clone();
    source.for_each(asked, false, std::convert::identity, |found| {
        if only.is_some() {
            return Err(refusal(&name, format!("line {}: a second table; iso takes one from each file", found.line)));
        }
        only = Some(found);
        Ok(())
    })?;
    quandle(only.ok_or_else(|| refusal(&name, "no table found"))?, &name)
}

pub fn iso(arguments: &Iso) -> Result<()> {
    let (paths, asked) = ([&arguments.first, &arguments.second], arguments.reading.convention());
    if paths.iter().all(|path| path.as_os_str() == "-") {
        return Err(Failure::Input("only one of the two files can be standard input".into()));
    }
    let (first, second) = (only_quandle(paths[0], asked)?, only_quandle(paths[1], asked)?);
    let readings = format!("the first read as {}, the second as {}", first.convention, second.convention);
    let answer = first.quandle.isomorphism(&second.quandle)?;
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
        let canonical = quandle(found, &name)?.quandle.canonical().quandle;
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
    format.print(|out| {
        source.for_each(arguments.reading.convention(), true, work, |bytes| {
            let bytes = bytes?;
            tables += 1;
            if !arguments.unique || seen.insert(bytes.clone()) {
                out.write_all(&bytes)?;
            }
            Ok(())
        })
    })?;
    if arguments.unique {
        note(format!("{} of {tables} tables kept.", seen.len()));
    }
    Ok(())
}
