//! The man pages and shell completions, made from the same definitions as `--help`.

use crate::arguments::Arguments;
use crate::failure::{Failure, Result};
use clap::CommandFactory;
use clap_complete::Shell;
use std::path::Path;

pub fn write(directory: &Path) -> Result<()> {
    let (pages, completions) = (directory.join("man/man1"), directory.join("completions"));
    let generate = || {
        [&pages, &completions]
            .into_iter()
            .try_for_each(std::fs::create_dir_all)?;
        for shell in [Shell::Bash, Shell::Zsh, Shell::Fish] {
            clap_complete::generate_to(shell, &mut Arguments::command(), "medial", &completions)?;
        }
        clap_mangen::generate_to(Arguments::command(), &pages)
    };
    generate().map_err(|error| {
        Failure::Other(format!(
            "cannot write into {}: {error}",
            directory.display()
        ))
    })
}
