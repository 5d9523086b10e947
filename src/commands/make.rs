//! `list`.

use super::use_threads;
use crate::arguments::List;
use crate::failure::{Failure, Result, note};
use medial_core::{BigUint, Listing, Shard};

/// A longer list says first how long it is.
const WORTH_ANNOUNCING: u32 = 1_000_000;

pub fn list(arguments: &List) -> Result<()> {
    let family = arguments
        .choices
        .announced()?
        .family
        .in_class(arguments.class);
    let (listing, threads) = (
        Listing::of(arguments.size, family, arguments.fibres.clone())?,
        arguments.threads.count(),
    );
    let plural = family.structure().to_string();
    use_threads(threads)?;
    let (count, shard, format) = (
        listing.count()?,
        arguments.shard.unwrap_or(Shard::WHOLE),
        arguments.format,
    );
    if count > BigUint::from(WORTH_ANNOUNCING) {
        let advice = if shard == Shard::WHOLE {
            "; --class, --fibres and --shard select a part"
        } else {
            ""
        };
        note(format!("The whole list has {count} {plural}{advice}."));
    }
    let listed = format.print(|out| {
        Ok(listing.write(
            shard,
            threads,
            |mesh, bytes| format.write_mesh(mesh, bytes),
            out,
        )?)
    })?;
    note(compare_with_count(listed, &count, shard, &plural)?);
    Ok(())
}

/// What to say at the end of a list. It fails if the list cannot be right.
pub fn compare_with_count(
    listed: u64,
    count: &BigUint,
    shard: Shard,
    plural: &str,
) -> Result<String> {
    let members = format!(
        "{listed} {}",
        if listed == 1 {
            plural.trim_end_matches('s')
        } else {
            plural
        }
    );
    if shard != Shard::WHOLE && *count >= listed.into() {
        Ok(format!(
            "{members} in shard {shard}; all the shards must add up to the Burnside count, {count}."
        ))
    } else if *count == listed.into() {
        Ok(format!("{members} listed; the Burnside count agrees."))
    } else {
        Err(Failure::Other(format!(
            "listed {members}, but the Burnside count is {count}; this is a bug"
        )))
    }
}
