//! `list`.

use crate::arguments::List;
use crate::failure::{Result, note};
use crate::threads::use_threads;
use medial_core::{BigUint, Mesh, Shard};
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
    let list = members.list(shard)?;
    let threads = arguments.threads.or_all_cores();
    use_threads(threads)?;

    let count = list.burnside_count()?;
    let plural = list.structure().to_string();
    if count > BigUint::from(WORTH_ANNOUNCING) {
        let advice = if shard == Shard::WHOLE {
            "; --class, --fibres and --shard select a part"
        } else {
            ""
        };
        note(format!("The whole list has {count} {plural}{advice}."));
    }
    let format = arguments.format;
    let render = |mesh: &Mesh, bytes: &mut Vec<u8>| format.write_mesh(mesh, bytes);
    let listed = format.print(|out| Ok(list.write(threads, render, out)?))?;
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
