//! `find`.

use crate::arguments::Find;
use crate::failure::{Failure, Result, note};
use crate::input::{Found, Source};
use crate::output::{self, remarks::Audience};
use crate::progress::{HARD_GRAPH, watched};
use medial_core::{Rack, Table};
use std::collections::{HashMap, HashSet};
use std::io::Write;

/// What is quick to see of a rack, and spares most of a library the search for a canonical form.
#[derive(PartialEq, Eq, Hash)]
struct Outline {
    is_medial: bool,
    /// For each element: how many its translation fixes, and whether it is one of them. In increasing order.
    fixed: Vec<(usize, bool)>,
}

impl Outline {
    fn of(rack: &Rack) -> Self {
        let of_row = |(row, x): (&[u16], u16)| {
            (
                row.iter().zip(0..).filter(|&(&z, y)| z == y).count(),
                row[usize::from(x)] == x,
            )
        };
        let mut fixed: Vec<(usize, bool)> = rack.table().rows().zip(0..).map(of_row).collect();
        fixed.sort_unstable();
        Self {
            is_medial: rack.mesh().is_some(),
            fixed,
        }
    }
}

fn key(rack: &Rack, name: &str, line: usize) -> Table {
    let search = || rack.quick_canonical().rack.table().clone();
    watched(
        rack.table().size(),
        || format!("{name}: line {line}"),
        HARD_GRAPH,
        search,
    )
}

/// What a table of the library is to those that are sought.
enum Entry {
    NoRack,
    Other,
    Match { class: usize, number: usize },
}

pub fn find(arguments: &Find) -> Result<()> {
    if [&arguments.file, &arguments.library]
        .iter()
        .all(|path| path.as_os_str() == "-")
    {
        return Err(Failure::Input(
            "only one of the two files can be standard input".into(),
        ));
    }
    let (source, library) = (
        Source::open(&arguments.file)?,
        Source::open(&arguments.library)?,
    );
    let (name, library_name) = (source.name.clone(), library.name.clone());

    // The isomorphism classes that are sought are numbered, and each table of the file has one.
    let (mut classes, mut class_of, mut outlines) =
        (HashMap::<Table, usize>::new(), Vec::new(), HashSet::new());
    let describe = |found: Found| -> Result<(Outline, Table)> {
        let line = found.line;
        let rack = found.rack(&name)?.rack;
        Ok((Outline::of(&rack), key(&rack, &name, line)))
    };
    let summary = source.for_each(
        &arguments.reading,
        Audience::Tables,
        describe,
        |described| {
            let ((outline, key), next) = (described?, classes.len());
            outlines.insert(outline);
            class_of.push(*classes.entry(key).or_insert(next));
            Ok(())
        },
    )?;
    summary.print();

    let look_up = |Found {
                       number,
                       line,
                       table,
                       ..
                   }: Found| match Rack::new(table) {
        Err(_) => Entry::NoRack,
        Ok(rack) if !outlines.contains(&Outline::of(&rack)) => Entry::Other,
        Ok(rack) => classes
            .get(&key(&rack, &library_name, line))
            .map_or(Entry::Other, |&class| Entry::Match { class, number }),
    };
    let (mut matches, mut strays) = (vec![Vec::new(); classes.len()], 0u64);
    let summary = library.for_each(
        &arguments.library_reading(),
        Audience::Tables,
        look_up,
        |entry| {
            match entry {
                Entry::NoRack => strays += 1,
                Entry::Other => {}
                Entry::Match { class, number } => matches[class].push(number.to_string()),
            }
            Ok(())
        },
    )?;
    summary.print();
    if strays > 0 {
        note(format!(
            "warning: {library_name}: tables that are no racks keep their numbers; it has {strays}"
        ));
    }

    let printed = output::print(|out| {
        class_of
            .iter()
            .zip(1..)
            .try_for_each(|(&class, i): (_, u64)| {
                writeln!(out, "{i}\t{}", matches[class].join(","))
            })
    });
    super::compare::answered(matches.iter().all(|numbers| !numbers.is_empty()), printed)
}
