//! What a file calls the elements of a table.

use std::fmt::Write;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Labels {
    /// Consecutive numbers from this one.
    From(u32),
    Listed(Vec<String>),
}

impl Labels {
    pub fn of(&self, x: u16) -> String {
        match self {
            Self::From(first) => (first + u32::from(x)).to_string(),
            Self::Listed(names) => names[usize::from(x)].clone(),
        }
    }

    /// The label, with nothing in it that a terminal or an XML parser would act on or choke on.
    pub fn printable(&self, x: u16) -> String {
        printable(&self.of(x))
    }
}

pub(crate) fn printable(text: &str) -> String {
    text.chars().fold(String::new(), |mut shown, c| {
        let hidden =
            c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}');
        let _ = if hidden { write!(shown, "{}", c.escape_unicode()) } else { shown.write_char(c) };
        shown
    })
}
