//! What a file calls the elements of a table.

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
    let mut shown = String::new();
    for c in text.chars() {
        let sets_direction = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        let is_no_character = matches!(c, '\u{fffe}' | '\u{ffff}');
        if c.is_control() || sets_direction || is_no_character {
            shown.extend(c.escape_unicode());
        } else {
            shown.push(c);
        }
    }
    shown
}
