//! From the words of a command line to a command.

use super::misspelt::Misspelt;
use crate::failure::{Failure, Result};
use clap::Parser;
use clap::error::ErrorKind;
use std::ffi::OsString;

/// It prints the help or the version, and exits, if that is what the words ask for.
pub fn parse<T: Parser>(mut words: Vec<OsString>) -> Result<T> {
    // Each round mends one misspelt value.
    loop {
        let error = match T::try_parse_from(&words) {
            Ok(arguments) => return Ok(arguments),
            Err(error) => error,
        };
        let asks_for_text = matches!(
            error.kind(),
            ErrorKind::DisplayHelp
                | ErrorKind::DisplayVersion
                | ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand
        );
        if asks_for_text {
            error.exit();
        }
        let Some(misspelt) = Misspelt::of(&error) else {
            return Err(Failure::Input(in_one_line(&error)));
        };
        if !misspelt.mend(&mut words) {
            return Err(Failure::Input(misspelt.message()));
        }
    }
}

/// The cause and any tip, without the `error:` before them and the usage after them.
fn in_one_line(error: &clap::Error) -> String {
    let text = error.to_string();
    let is_cause = |line: &&str| !line.starts_with("Usage:") && !line.starts_with("For more");
    let lines = text.lines().take_while(is_cause);
    let words: Vec<&str> = lines.flat_map(str::split_whitespace).skip(1).collect();
    words.join(" ")
}
