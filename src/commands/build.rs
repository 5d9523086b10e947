//! `build`.

use crate::arguments::Build;
use crate::failure::{Failure, Result, note};
use crate::input;
use crate::output::quandles::RackFormat;
use crate::slow_work::{HARD_GRAPH, watched};
use medial_core::{Mesh, Rack, Structure};
use medial_library::reading::SourceName;
use rayon::prelude::*;
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;

/// Labels are built on all cores, about so many entries of their tables at a time.
const ENTRIES_IN_A_BATCH: usize = 1 << 17;

/// A label in a file.
struct WrittenLabel {
    label: String,
    line: u64,
}

pub fn build(arguments: &Build) -> Result<()> {
    let format = arguments.format;
    if let Some([group, matrix]) = arguments.affine.as_deref() {
        let mesh = Mesh::affine(group, matrix)?;
        return format.print(|out| Ok(out.write_all(&of_mesh(&mesh, format))?));
    }
    let path = arguments.file.as_deref().unwrap_or("-".as_ref());
    if let Some(label) = as_label(path) {
        let bytes = of_label(label, format)
            .map_err(|error| Failure::Input(format!("{error}; nor is it a file")))?;
        return format.print(|out| Ok(out.write_all(&bytes)?));
    }
    let source = input::open(path)?;
    let name = source.name.clone();
    let mut text = BufReader::new(source.text()?);
    let start = text
        .fill_buf()
        .map_err(|error| name.refusal(format!("cannot read it: {error}")))?;
    // A label starts with its size, and a mesh with a bracket.
    let first_sign = start.trim_ascii_start().first();
    if first_sign.is_some_and(u8::is_ascii_digit) {
        build_labels(text, &name, format)
    } else {
        build_meshes(text, &name, format)
    }
}

/// The size that a label starts with, before its dot.
fn stated_size(word: &str) -> Option<usize> {
    let (size, _) = word.split_once('.')?;
    size.parse().ok()
}

/// A file comes before a label of the same name.
fn as_label(path: &Path) -> Option<&str> {
    path.to_str()
        .filter(|word| stated_size(word).is_some() && !path.exists())
}

fn of_label(label: &str, format: RackFormat) -> medial_core::Result<Vec<u8>> {
    let size = stated_size(label).unwrap_or(0);
    let build = || {
        let mut bytes = Vec::new();
        format.write_rack(&Rack::from_label(label)?, &mut bytes);
        Ok(bytes)
    };
    watched(size, || "checking a label".into(), HARD_GRAPH, build)
}

fn of_mesh(mesh: &Mesh, format: RackFormat) -> Vec<u8> {
    let mut bytes = Vec::new();
    match format {
        // A mesh that a person wrote may be decomposable, and Aff(A, f) often is.
        RackFormat::Mesh => format.write_rack(&mesh.into(), &mut bytes),
        RackFormat::Label => {
            let write = || format.write_mesh(mesh, &mut bytes);
            watched(mesh.size(), || "a label".into(), HARD_GRAPH, write);
        }
        _ => format.write_mesh(mesh, &mut bytes),
    }
    bytes
}

fn build_labels(text: impl BufRead, name: &SourceName, format: RackFormat) -> Result<()> {
    let mut lines = text.lines().zip(1u64..);
    format.print(|out| {
        loop {
            let batch = next_labels(&mut lines, name)?;
            if batch.is_empty() {
                return Ok(());
            }
            let built: Vec<_> = batch
                .par_iter()
                .map(|written| of_label(&written.label, format))
                .collect();
            for (bytes, WrittenLabel { line, .. }) in built.into_iter().zip(batch) {
                let bytes = bytes.map_err(|error| name.refusal(format!("line {line}: {error}")))?;
                out.write_all(&bytes)?;
            }
        }
    })
}

/// A batch of labels from lines with their numbers. It is empty at the end of the file.
fn next_labels(
    lines: &mut impl Iterator<Item = (io::Result<String>, u64)>,
    name: &SourceName,
) -> Result<Vec<WrittenLabel>> {
    let mut batch = Vec::new();
    let mut entries = 0usize;
    while entries < ENTRIES_IN_A_BATCH
        && let Some((text, line)) = lines.next()
    {
        let text =
            text.map_err(|error| name.refusal(format!("line {line}: cannot read it: {error}")))?;
        for label in text.split_whitespace() {
            // A word that is no label ends the batch, so that its error comes soon.
            let own = stated_size(label).map_or(ENTRIES_IN_A_BATCH, |size| size.saturating_pow(2));
            entries = entries.saturating_add(own);
            batch.push(WrittenLabel {
                label: label.to_owned(),
                line,
            });
        }
    }
    Ok(batch)
}

fn build_meshes(text: impl BufRead, name: &SourceName, format: RackFormat) -> Result<()> {
    let deserializer = serde_json::Deserializer::from_reader(text);
    let mut values = deserializer.into_iter().peekable();
    if values.peek().is_none() {
        return Err(name.refusal("it holds no mesh").into());
    }
    let mut has_seen_rack = false;
    format.print(|out| {
        for (value, number) in values.zip(1u64..) {
            let value = value.map_err(|error| name.refusal(format!("mesh {number}: {error}")))?;
            let mesh = Mesh::from_json(&value, Structure::Racks)
                .map_err(|error| name.refusal(format!("mesh {number}: {error}")))?;
            if !mesh.is_idempotent() && !has_seen_rack {
                has_seen_rack = true;
                note(format!(
                    "note: {name}: mesh {number}, and any like it: some c[j][j] is not 0, against \
                     axiom (M2), so its sum is a rack and no quandle"
                ));
            }
            out.write_all(&of_mesh(&mesh, format))?;
        }
        Ok(())
    })
}
