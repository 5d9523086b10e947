//! `canon`.

use crate::arguments::Canon;
use crate::failure::{Failure, Result, note};
use crate::input;
use crate::output::quandles::RackFormat;
use crate::slow_work::{HARD_GRAPH, watched};
use medial_core::Form;
use medial_library::compare::canonical;
use medial_library::reading::{Audience, Found, SourceName};
use std::collections::HashSet;
use std::io::Write;

const QUICK_FORM: &str =
    "'--form quick' gives another canonical form, which is quick on few large fibres";

pub fn canon(arguments: &Canon) -> Result<()> {
    let source = input::open(&arguments.file)?;
    let name = source.name.clone();
    let work = |found| canonical_bytes(found, &name, arguments.form(), arguments.format);
    let mut seen: HashSet<Box<[u8]>> = HashSet::new();
    let mut tables_read = 0u64;
    let summary = arguments.format.print(|out| {
        let tables = input::tables(source, arguments.reading.options(), Audience::Tables)?;
        tables.process(work, |bytes| {
            let bytes = bytes?;
            tables_read += 1;
            // Isomorphic racks print alike.
            let is_repeat = arguments.unique && !seen.insert(bytes.as_slice().into());
            if !is_repeat {
                out.write_all(&bytes)?;
            }
            Ok::<(), Failure>(())
        })
    })?;
    note(summary);
    if arguments.unique {
        note(format!("{} of {tables_read} tables kept.", seen.len()));
    }
    Ok(())
}

fn canonical_bytes(
    found: Found,
    name: &SourceName,
    form: Form,
    format: RackFormat,
) -> Result<Vec<u8>> {
    let line = found.line;
    let size = found.table.size();
    let rack = found.rack(name)?.rack;
    let is_medial = rack.mesh().is_some();
    if let Some(what) = format.needs_medial()
        && !is_medial
    {
        let kind = if rack.is_quandle() { "quandle" } else { "rack" };
        let reason = format!("line {line}: the {kind} is not medial, and has no {what}");
        return Err(name.refusal(reason).into());
    }
    // A label has a search of its own, whatever form was asked for.
    let is_label = format == RackFormat::Label;
    let has_quicker_form = form == Form::First && is_medial && !is_label;
    let advice = if has_quicker_form {
        QUICK_FORM
    } else {
        HARD_GRAPH
    };
    let mut bytes = Vec::with_capacity(format.likely_length(size));
    let write = || {
        if is_label {
            format.write_rack(&rack, &mut bytes);
        } else {
            format.write_rack(&canonical(&rack, form), &mut bytes);
        }
    };
    watched(size, || format!("{name}: line {line}"), advice, write);
    Ok(bytes)
}
