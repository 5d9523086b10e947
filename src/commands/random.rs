//! `random`.

use crate::arguments::Random;
use crate::failure::{Result, note};
use crate::threads::use_threads;
use medial_library::Members;
use std::io::Write;

pub fn random(arguments: &Random) -> Result<()> {
    use_threads(arguments.threads.or_all_cores())?;
    let members = Members {
        size: arguments.size,
        class: arguments.class,
        choices: arguments.choices.announced(),
        fibres: arguments.fibres.clone(),
    };
    let drawing = members.draw(arguments.count, arguments.seed)?;
    if arguments.seed.is_none() {
        let seed = drawing.seed();
        note(format!("To draw the same again, give --seed {seed}."));
    }
    arguments.format.print(|out| {
        let mut bytes = Vec::new();
        for mesh in drawing {
            bytes.clear();
            arguments.format.write_mesh(&mesh?, &mut bytes);
            out.write_all(&bytes)?;
        }
        Ok(())
    })
}
