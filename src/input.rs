//! The files that a command reads, with the remarks on them on standard error.

use crate::arguments::flag;
use crate::failure::{Failure, Result, note};
use medial_library::reading::{Audience, Gravity, Hint, ReadOptions, Remark, Source, Tables};
use std::path::Path;

const STANDARD_INPUT: &str = "-";

pub fn open(path: &Path) -> Result<Source> {
    if path == Path::new(STANDARD_INPUT) {
        return Ok(Source::new("standard input", std::io::stdin()));
    }
    Ok(Source::open(path)?)
}

/// For a command that takes two files.
pub fn refuse_standard_input_twice(first: &Path, second: &Path) -> Result<()> {
    if first.as_os_str() == STANDARD_INPUT && second.as_os_str() == STANDARD_INPUT {
        let message = "only one of the two files can be standard input";
        return Err(Failure::Input(message.into()));
    }
    Ok(())
}

pub fn tables(source: Source, options: ReadOptions, audience: Audience) -> Result<Tables> {
    Ok(Tables::open(source, options, audience, print_remark)?)
}

fn print_remark(remark: Remark) {
    let heading = match remark.gravity {
        Gravity::Warning => "warning",
        Gravity::Note | Gravity::Omission => "note",
    };
    let hint = match remark.hint {
        Some(Hint::Choose(argument)) => format!(" ({} chooses)", flag(argument)),
        Some(Hint::ShowAll) => "; --verbose shows them all".to_owned(),
        None => String::new(),
    };
    note(format!("{heading}: {}{hint}", remark.text));
}
