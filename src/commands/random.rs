//! `random`.

use super::use_threads;
use crate::arguments::Random;
use crate::failure::{Result, note};
use medial_core::Draws;
use std::io::Write;

pub fn random(arguments: &Random) -> Result<()> {
    use_threads(arguments.threads.count())?;
    let family = arguments
        .choices
        .announced()?
        .family
        .in_class(arguments.class);
    let seed = arguments.seed_or_clock();
    let draws = Draws::new(arguments.size, family, arguments.fibres.clone(), seed)?;
    if arguments.seed.is_none() {
        note(format!("To draw the same again, give --seed {seed}."));
    }
    arguments.format.print(|out| {
        let mut bytes = Vec::new();
        for mesh in draws.take(arguments.count) {
            bytes.clear();
            arguments.format.write_mesh(&mesh?, &mut bytes);
            out.write_all(&bytes)?;
        }
        Ok(())
    })
}
