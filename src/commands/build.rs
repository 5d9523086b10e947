//! `build`.

use crate::arguments::Build;
use crate::failure::{Failure, Result, note};
use crate::input::{Source, refusal};
use crate::output::quandles::Format;
use crate::progress::{HARD_GRAPH, watched};
use medial_core::{Mesh, Rack, Structure};
use rayon::prelude::*;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;

/// Labels are built on all cores, about so many entries of their tables at a time.
const BATCH: usize = 1 << 17;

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
    let source = Source::open(path)?;
    let name = source.name.clone();
    let mut text = BufReader::new(source.text()?);
    let start = text
        .fill_buf()
        .map_err(|error| refusal(&name, format!("cannot read it: {error}")))?;
    if start
        .trim_ascii_start()
        .first()
        .is_some_and(u8::is_ascii_digit)
    {
        build_labels(text, &name, format)
    } else {
        build_meshes(text, &name, format)
    }
}

/// The size that a label starts with, before its dot.
fn stated_size(word: &str) -> Option<usize> {
    word.split_once('.')?.0.parse().ok()
}

/// A file comes before a label of the same name.
fn as_label(path: &Path) -> Option<&str> {
    path.to_str()
        .filter(|word| stated_size(word).is_some() && !path.exists())
}

fn of_label(label: &str, format: Format) -> medial_core::Result<Vec<u8>> {
    let (size, mut bytes) = (stated_size(label).unwrap_or(0), Vec::new());
    let build = || Rack::from_label(label).map(|rack| format.write_rack(&rack, &mut bytes));
    watched(size, || "checking a label".into(), HARD_GRAPH, build)?;
    Ok(bytes)
}

fn of_mesh(mesh: &Mesh, format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    match format {
        // A mesh that a person wrote may be decomposable, and Aff(A, f) often is.
        Format::Mesh => format.write_rack(&mesh.into(), &mut bytes),
        Format::Label => watched(
            mesh.size(),
            || "a label".into(),
            HARD_GRAPH,
            || format.write_mesh(mesh, &mut bytes),
        ),
        _ => format.write_mesh(mesh, &mut bytes),
    }
    bytes
}

fn build_labels(text: impl BufRead, name: &str, format: Format) -> Result<()> {
    let mut lines = text.lines().zip(1u64..);
    format.print(|out| {
        loop {
            let (mut batch, mut entries) = (Vec::new(), 0usize);
            while entries < BATCH
                && let Some((line, number)) = lines.next()
            {
                let line = line.map_err(|error| {
                    refusal(name, format!("line {number}: cannot read it: {error}"))
                })?;
                for label in line.split_whitespace() {
                    entries = entries.saturating_add(
                        stated_size(label).map_or(BATCH, |size| size.saturating_pow(2)),
                    );
                    batch.push((label.to_owned(), number));
                }
            }
            if batch.is_empty() {
                return Ok(());
            }
            let built: Vec<_> = batch
                .par_iter()
                .map(|(label, number)| (of_label(label, format), number))
                .collect();
            for (bytes, number) in built {
                out.write_all(
                    &bytes.map_err(|error| refusal(name, format!("line {number}: {error}")))?,
                )?;
            }
        }
    })
}

fn build_meshes(text: impl BufRead, name: &str, format: Format) -> Result<()> {
    let mut values = serde_json::Deserializer::from_reader(text)
        .into_iter()
        .zip(1u64..)
        .peekable();
    if values.peek().is_none() {
        return Err(refusal(name, "it holds no mesh"));
    }
    let mut has_seen_rack = false;
    format.print(|out| {
        for (value, number) in values {
            let refused = |error: &dyn std::fmt::Display| refusal(name, format!("mesh {number}: {error}"));
            let value = value.map_err(|error| refused(&error))?;
            let mesh = Mesh::from_json(&value, Structure::Racks).map_err(|error| refused(&error))?;
            if !mesh.is_idempotent() && !std::mem::replace(&mut has_seen_rack, true) {
                note(format!(
                    "note: {name}: mesh {number}, and any like it: some c[j][j] is not 0, against axiom (M2), so its \
                     sum is a rack and no quandle"
                ));
            }
            out.write_all(&of_mesh(&mesh, format))?;
        }
        Ok(())
    })
}
