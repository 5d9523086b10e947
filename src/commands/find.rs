//! `find`.

use crate::arguments::Find;
use crate::failure::{Result, note, yes_or_no};
use crate::slow_work::{HARD_GRAPH, watched};
use crate::{input, output};
use medial_core::Rack;
use medial_library::compare::{ClassKey, SoughtClasses};
use medial_library::reading::{Audience, Found, Tables};
use std::io::Write;

/// The tables to look up.
#[derive(Default)]
struct Sought {
    classes: SoughtClasses,
    /// The number of each table's class, in the order of the file.
    class_of_table: Vec<usize>,
}

/// What a table of the library is to those that are sought.
enum LibraryTable {
    NoRack,
    NotSought,
    Match { class: usize, number: usize },
}

pub fn find(arguments: &Find) -> Result<()> {
    input::refuse_standard_input_twice(&arguments.file, &arguments.library)?;
    let file = input::open(&arguments.file)?;
    let library = input::open(&arguments.library)?;
    let file = input::tables(file, arguments.reading.options(), Audience::Tables)?;
    let sought = read_sought(file)?;
    let library = input::tables(library, arguments.library_options(), Audience::Tables)?;
    let matches = search(library, &sought.classes)?;

    let printed = output::print(|out| {
        for (index, &class) in sought.class_of_table.iter().enumerate() {
            let numbers: Vec<String> = matches[class].iter().map(usize::to_string).collect();
            writeln!(out, "{}\t{}", index + 1, numbers.join(","))?;
        }
        Ok(())
    });
    yes_or_no(matches.iter().all(|numbers| !numbers.is_empty()), printed)
}

fn read_sought(file: Tables) -> Result<Sought> {
    let name = file.name().clone();
    let key_of = |found: Found| -> Result<ClassKey> {
        let line = found.line;
        let size = found.table.size();
        let rack = found.rack(&name)?.rack;
        let subject = || format!("{name}: line {line}");
        Ok(watched(size, subject, HARD_GRAPH, || ClassKey::of(&rack)))
    };
    let mut sought = Sought::default();
    let summary = file.process(key_of, |key| -> Result<()> {
        let class = sought.classes.add(key?);
        sought.class_of_table.push(class);
        Ok(())
    })?;
    note(summary);
    Ok(sought)
}

/// For each class, the numbers of the library's tables that lie in it.
fn search(library: Tables, classes: &SoughtClasses) -> Result<Vec<Vec<usize>>> {
    let name = library.name().clone();
    let look_up = |found: Found| {
        let size = found.table.size();
        let Ok(rack) = Rack::new(found.table) else {
            return LibraryTable::NoRack;
        };
        let subject = || format!("{name}: line {}", found.line);
        match watched(size, subject, HARD_GRAPH, || classes.number_of(&rack)) {
            Some(class) => LibraryTable::Match {
                class,
                number: found.number,
            },
            None => LibraryTable::NotSought,
        }
    };
    let mut matches = vec![Vec::new(); classes.count()];
    let mut no_racks = 0u64;
    let summary = library.process(look_up, |table| -> Result<()> {
        match table {
            LibraryTable::NoRack => no_racks += 1,
            LibraryTable::NotSought => {}
            LibraryTable::Match { class, number } => matches[class].push(number),
        }
        Ok(())
    })?;
    note(summary);
    if no_racks > 0 {
        note(format!(
            "warning: {name}: tables that are no racks keep their numbers; it has {no_racks}"
        ));
    }
    Ok(matches)
}
