//! Forgiving the spelling of a value that has one meaning, and naming the nearest to one that has none.

use clap::error::{ContextKind, ContextValue, ErrorKind};
use std::ffi::OsString;

/// Other spellings, in the form that [`squashed`] gives.
const SYNONYMS: [(&str, &str); 6] = [
    ("fibers", "fibres"),
    ("fiber", "fibres"),
    ("tex", "latex"),
    ("txt", "text"),
    ("ndjson", "jsonl"),
    ("jsonlines", "jsonl"),
];

/// Only the letters and digits, in lower case.
pub fn squashed(text: &str) -> String {
    text.chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// The name that is the fewest slips away, if those are few.
pub fn nearest<'a>(text: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let text = squashed(text);
    let slips = |name: &str| strsim::damerau_levenshtein(&text, &squashed(name));
    names
        .into_iter()
        .min_by_key(|name| slips(name))
        .filter(|name| slips(name) <= 1 + text.len() / 4)
}

/// A value that is none of those that its flag takes.
pub struct Misspelt<'a> {
    flag: &'a str,
    value: &'a str,
    names: &'a [String],
}

impl<'a> Misspelt<'a> {
    pub fn of(error: &'a clap::Error) -> Option<Self> {
        let kinds = [
            ContextKind::InvalidArg,
            ContextKind::InvalidValue,
            ContextKind::ValidValue,
        ];
        match (error.kind(), kinds.map(|kind| error.get(kind))) {
            (
                ErrorKind::InvalidValue,
                [
                    Some(ContextValue::String(usage)),
                    Some(ContextValue::String(value)),
                    Some(ContextValue::Strings(names)),
                ],
            ) if !value.is_empty() => Some(Self {
                flag: usage.split(' ').next()?,
                value,
                names,
            }),
            _ => None,
        }
    }

    /// Puts the proper spelling into the arguments, and says whether there was one.
    pub fn mend(&self, arguments: &mut [OsString]) -> bool {
        let given = squashed(self.value);
        let given = SYNONYMS
            .iter()
            .find(|(other, _)| *other == given)
            .map_or(given.as_str(), |(_, usual)| usual);
        let is_meant =
            |name: &&String| squashed(name).trim_end_matches('s') == given.trim_end_matches('s');
        let [name] = self.names.iter().filter(is_meant).collect::<Vec<&String>>()[..] else {
            return false;
        };
        let joined = format!("{}={}", self.flag, self.value);
        for i in 1..arguments.len() {
            if arguments[i] == joined.as_str() {
                arguments[i] = format!("{}={name}", self.flag).into();
                return true;
            } else if arguments[i - 1] == self.flag && arguments[i] == self.value {
                arguments[i] = name.into();
                return true;
            }
        }
        false
    }

    pub fn message(&self) -> String {
        let Self { flag, value, names } = self;
        let tip = nearest(value, names.iter().map(String::as_str))
            .map(|name| format!("; did you mean '{name}'?"));
        let (value, names) = (value.escape_debug(), names.join(", "));
        format!(
            "invalid value '{value}' for '{flag}' [possible values: {names}]{}",
            tip.unwrap_or_default()
        )
    }
}
