//! What stands round a candidate, which tells whether a doubtful one is meant as a table.

use std::hash::Hasher;

/// Parts of the names that people give to tables.
const TABLE_WORDS: [&str; 14] = [
    "quandle",
    "rack",
    "table",
    "cayley",
    "magma",
    "group",
    "groupoid",
    "semigroup",
    "quasigroup",
    "biquandle",
    "kei",
    "shelf",
    "operation",
    "op",
];
/// Parts of the names of other lists that are kept beside tables.
const OTHER_WORDS: [&str; 10] = [
    "affine",
    "id",
    "orbit",
    "braid",
    "word",
    "gen",
    "generator",
    "edge",
    "cocycle",
    "shape",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Placement {
    /// It has its lines to itself, or shares them only with other lists.
    Apart,
    /// It has a name, or stands in a sentence or a statement.
    Amid,
    /// It is a small matrix within a formula of LaTeX.
    Formula,
    /// It is an index, part of an expression, or two columns with headings.
    Fragment,
}

#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub placement: Placement,
    /// The words that lead up to it, such as the name that it is assigned to.
    pub name: &'a str,
}

impl Setting<'_> {
    pub const APART: Self = Self {
        placement: Placement::Apart,
        name: "",
    };
    pub const AMID: Self = Self {
        placement: Placement::Amid,
        name: "",
    };

    /// Whether its name is that of a table of this size.
    pub fn names_a_table(&self, size: usize) -> bool {
        let name = self.name.trim();
        let mut letters = name.chars();
        let initial = letters.next().unwrap_or(' ');
        let index = letters.as_str().trim_start_matches('_');
        // Such as Q, t3, or Z2 for a table of size 2.
        let is_usual_letter = "qQtT".contains(initial) && !index.contains(char::is_alphabetic);
        let is_letter_and_size = initial.is_alphabetic() && index.parse() == Ok(size);
        is_usual_letter || is_letter_and_size || speaks_of_tables(name)
    }

    pub fn names_other_data(&self) -> bool {
        subject(self.name) == Some(Subject::OtherData)
    }

    /// Whether its name is that of a rack, and not of a group or its generators.
    pub fn names_a_rack(&self) -> bool {
        let spaced = with_spaces(self.name);
        let has = |words: &[&str]| singulars(&spaced).any(|part| words.contains(&part));
        has(&["rack", "quandle"]) && !has(&["group", "aut", "inn"]) && !has(&OTHER_WORDS)
    }

    /// What the candidates of one series have in common, as `M1`, `M2` and the entries of one list
    /// do. `None` if it can belong to no series.
    pub fn series(&self) -> Option<NameSeries> {
        let mut letters = self.name.bytes().filter(u8::is_ascii_alphabetic).peekable();
        let is_nameless = letters.peek().is_none();
        if is_nameless && self.placement != Placement::Apart {
            return None;
        }
        let mut hasher = rustc_hash::FxHasher::default();
        for letter in letters {
            hasher.write_u8(letter);
        }
        Some(NameSeries(hasher.finish()))
    }
}

/// A hash of the letters of a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct NameSeries(u64);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Subject {
    Table,
    OtherData,
}

pub(super) fn speaks_of_tables(text: &str) -> bool {
    subject(text) == Some(Subject::Table)
}

/// The last telling word decides, as in `quandle_ids`.
fn subject(text: &str) -> Option<Subject> {
    let mut subject = None;
    for part in singulars(&with_spaces(text)) {
        if TABLE_WORDS.contains(&part) {
            subject = Some(Subject::Table);
        } else if OTHER_WORDS.contains(&part) {
            subject = Some(Subject::OtherData);
        }
    }
    subject
}

/// `myRacks` becomes `my racks`.
fn with_spaces(text: &str) -> String {
    let mut spaced = String::new();
    let mut follows_small_letter = false;
    for c in text.chars() {
        if c.is_uppercase() && follows_small_letter {
            spaced.push(' ');
        }
        follows_small_letter = c.is_lowercase();
        spaced.push(c.to_ascii_lowercase());
    }
    spaced
}

fn singulars(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| !c.is_ascii_alphabetic());
    words.map(|word| word.strip_suffix('s').unwrap_or(word))
}
