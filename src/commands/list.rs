//! `list`.

use crate::arguments::List;
use crate::failure::{Result, note};
use crate::threads::use_threads;
use medial_core::{BigUint, Mesh, Shard, Table};
use medial_library::Members;

/// A longer list says first how long it is.
const WORTH_ANNOUNCING: u32 = 1_000_000;

pub fn list(arguments: &List) -> Result<()> {
    let members = Members {
        size: arguments.size,
        class: arguments.class,
        choices: arguments.choices.announced(),
        fibres: arguments.fibres.clone(),
    };
    let shard = arguments.shard.unwrap_or(Shard::WHOLE);
    if let Some(format) = arguments.format.needs_medial() {
        members.check_has_meshes(&format!("--format {format}"))?;
    }
    let list = members.list(shard)?;
    let threads = arguments.threads.or_all_cores();
    use_threads(threads)?;

    let known_count = list
        .is_quick_to_count()
        .then(|| list.burnside_count())
        .transpose()?;
    let plural = list.structure().to_string();
    if let Some(count) = &known_count
        && *count > BigUint::from(WORTH_ANNOUNCING)
    {
        let advice = if shard == Shard::WHOLE {
            "; --class, --fibres and --shard select a part"
        } else {
            ""
        };
        note(format!("The whole list has {count} {plural}{advice}."));
    }
    let format = arguments.format;
    let render_table = |table: &Table, bytes: &mut Vec<u8>| format.write_table(table, bytes);
    let render_mesh = |mesh: &Mesh, bytes: &mut Vec<u8>| format.write_mesh(mesh, bytes);
    let listed = format.print(|out| Ok(list.write(threads, render_mesh, render_table, out)?))?;
    let count = match known_count {
        Some(count) => count,
        None => list.burnside_count()?,
    };
    list.check_length(listed, &count)?;

    let noun = if listed == 1 {
        plural.trim_end_matches('s')
    } else {
        &plural
    };
    if shard == Shard::WHOLE {
        note(format!(
            "{listed} {noun} listed; the Burnside count agrees."
        ));
    } else {
        note(format!(
            "{listed} {noun} in shard {shard}; \
             all the shards must add up to the Burnside count, {count}."
        ));
    }
    Ok(())
}
