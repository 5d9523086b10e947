//! The man pages and shell completions, made from the same definitions as `--help`.

use crate::arguments::Arguments;
use crate::failure::{Failure, Result};
use clap::CommandFactory;
use clap_complete::Shell;
use std::path::Path;
use std::{fs, io};

pub fn write(directory: &Path) -> Result<()> {
    generate(directory).map_err(|error| {
        let directory = directory.display();
        Failure::Other(format!("cannot write into {directory}: {error}"))
    })
}

fn generate(directory: &Path) -> io::Result<()> {
    let pages = directory.join("man/man1");
    let completions = directory.join("completions");
    fs::create_dir_all(&pages)?;
    fs::create_dir_all(&completions)?;
    for shell in [Shell::Bash, Shell::Zsh, Shell::Fish] {
        clap_complete::generate_to(shell, &mut Arguments::command(), "medial", &completions)?;
    }
    clap_mangen::generate_to(Arguments::command(), &pages)
}
