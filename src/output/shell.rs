//! Commands for the user to paste into a shell.

use super::ranges;
use medial_core::{Class, Structure};
use medial_library::run::Request;
use medial_library::{By, Setting};
use std::path::Path;

/// The `count` command that makes a request.
pub fn count_command(request: &Request, database: &Path) -> String {
    let mut words = vec![format!("medial count {}", ranges(&request.sizes))];
    if !request.setting.is_plain() {
        words.push(setting_flags(&request.setting));
    }
    words.push(format!("--class {}", class_list(&request.classes)));
    match request.by {
        By::Size => {}
        By::Orbits => words.push("--by orbits".into()),
        By::Fibres => words.push("--by fibres".into()),
    }
    if let Some(method) = request.method {
        words.push(format!("--method {method}"));
    }
    words.push(format!("--db {}", path_word(database)));
    words.join(" ")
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
