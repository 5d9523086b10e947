//! `list` and `build`.

use super::use_threads;
use crate::arguments::{Build, List};
use crate::failure::{Failure, Result, note};
use crate::input::{Source, refusal};
use crate::output::quandles::Format;
use medial_core::{BigUint, Listing, Mesh, Quandle, Shard};
use std::io::Write;

/// A longer list says first how long it is.
const WORTH_ANNOUNCING: u32 = 1_000_000;

pub fn list(arguments: &List) -> Result<()> {
    let family = arguments.choices.setting()?.family.in_class(arguments.class);
    let (listing, threads) =
        (Listing::of(arguments.size, family, arguments.fibres.clone())?, arguments.threads.count());
    let plural = family.structure().to_string();
    use_threads(threads)?;
    let (count, shard, format) = (listing.count()?, arguments.shard.unwrap_or(Shard::WHOLE), arguments.format);
    if count > BigUint::from(WORTH_ANNOUNCING) {
        let advice = if shard == Shard::WHOLE { "; --class, --fibres and --shard select a part" } else { "" };
        note(format!("The whole list has {count} {plural}{advice}."));
    }
    let listed =
        format.print(|out| Ok(listing.write(shard, threads, |mesh, bytes| format.write_mesh(mesh, bytes), out)?))?;
    let members = format!("{listed} {}", if listed == 1 { plural.trim_end_matches('s') } else { &plural });
    if shard != Shard::WHOLE && count >= listed.into() {
        note(format!("{members} in shard {shard}; all the shards must add up to the Burnside count, {count}."));
    } else if count == listed.into() {
        note(format!("{members} listed; the Burnside count agrees."));
    } else {
        return Err(Failure::Other(format!("listed {members}, but the Burnside count is {count}; this is a bug")));
    }
    Ok(())
}

pub fn build(arguments: &Build) -> Result<()> {
    let format = arguments.format;
    let rendered = |mesh: &Mesh| {
        // A mesh that a person wrote may be decomposable, and Aff(A, f) often is.
        let decomposed = (format == Format::Mesh).then(|| Quandle::new(mesh.table()).ok()).flatten();
        let mut bytes = Vec::new();
        format.write_mesh(decomposed.as_ref().and_then(Quandle::mesh).unwrap_or(mesh), &mut bytes);
        bytes
    };
    if let Some([group, matrix]) = arguments.affine.as_deref() {
        let mesh = Mesh::affine(group, matrix)?;
        return format.print(|out| Ok(out.write_all(&rendered(&mesh))?));
    }
    let source = Source::open(arguments.file.as_deref().unwrap_or("-".as_ref()))?;
    let name = source.name.clone();
    let mut meshes = serde_json::Deserializer::from_reader(source.text()?).into_iter::<Mesh>().zip(1..).peekable();
    if meshes.peek().is_none() {
        return Err(refusal(&name, "it holds no mesh"));
    }
    format.print(|out| {
        meshes.try_for_each(|(mesh, number): (_, u64)| {
            let mesh = mesh.map_err(|error| refusal(&name, format!("mesh {number}: {error}")))?;
            Ok(out.write_all(&rendered(&mesh))?)
        })
    })
}
