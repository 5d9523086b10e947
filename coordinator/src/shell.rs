//! Commands for the user to paste into a shell.

use crate::{Request, Setting};
use medial_core::jobs::By;
use medial_core::{Class, Structure};
use std::path::Path;

/// The `count` command that makes a request.
pub fn count_command(request: &Request, database: &Path) -> String {
    let mut words = vec![format!("medial count {}", ranges(&request.sizes))];
    words.extend(selection_flags(request));
    if let Some(method) = request.method {
        words.push(format!("--method {method}"));
    }
    words.push(format!("--db {}", path_word(database)));
    words.join(" ")
}

/// The `results` command that prints what is finished of a request.
pub fn results_command(request: &Request, database: &Path) -> String {
    let flags = selection_flags(request).join(" ");
    format!("medial results {flags} --db {}", path_word(database))
}

fn selection_flags(request: &Request) -> Vec<String> {
    let mut flags = Vec::new();
    if !request.setting.is_plain() {
        flags.push(setting_flags(&request.setting));
    }
    flags.push(format!("--class {}", class_list(&request.classes)));
    match request.by {
        By::Size => {}
        By::Orbits => flags.push("--by orbits".into()),
        By::Fibres => flags.push("--by fibres".into()),
    }
    flags
}

fn class_list(classes: &[Class]) -> String {
    let are_the_fourteen =
        Class::all().count() == classes.len() && Class::all().all(|class| classes.contains(&class));
    if are_the_fourteen {
        return "all".to_owned();
    }
    let names: Vec<String> = classes.iter().map(Class::to_string).collect();
    names.join(",")
}

/// The flags that choose a setting. There is at least one.
pub fn setting_flags(setting: &Setting) -> String {
    let mut flags = Vec::new();
    for law in &setting.laws {
        flags.push(format!("--law {}", quoted(law)));
    }
    if let Some(orbits) = setting.family.orbit_list() {
        flags.push(format!("--orbits {orbits}"));
    }
    let structure = setting.family.structure();
    if structure != Structure::Quandles || flags.is_empty() {
        flags.insert(0, format!("--of {structure}"));
    }
    flags.join(" ")
}

/// A path as one word, which cannot be taken for a flag.
pub fn path_word(path: &Path) -> String {
    let mut text = path.to_string_lossy().into_owned();
    if text.starts_with('-') {
        text.insert_str(0, "./");
    }
    let is_harmless = |c: char| c.is_ascii_alphanumeric() || "/._-".contains(c);
    if text.chars().all(is_harmless) {
        text
    } else {
        quoted(&text)
    }
}

fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}

/// Increasing numbers as the command line takes them: `1..3,7`.
pub fn ranges(numbers: &[usize]) -> String {
    let mut ranges = Vec::new();
    for run in numbers.chunk_by(|a, b| a + 1 == *b) {
        match run {
            [first, .., last] => ranges.push(format!("{first}..{last}")),
            _ => ranges.push(run[0].to_string()),
        }
    }
    ranges.join(",")
}

/// `size 4`, or `sizes 1..3,7`.
pub fn size_list(sizes: &[usize]) -> String {
    let noun = if sizes.len() == 1 { "size" } else { "sizes" };
    format!("{noun} {}", ranges(sizes))
}
