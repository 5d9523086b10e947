//! A flag's value that is none of its words: mended if it has one meaning, and else refused.

use clap::error::{ContextKind, ContextValue, ErrorKind};
use medial_library::spelling::{meant, nearest};
use std::ffi::OsString;

pub struct Misspelt<'a> {
    flag: &'a str,
    value: &'a str,
    names: &'a [String],
}

impl<'a> Misspelt<'a> {
    /// `None` if the error is of another kind.
    pub fn of(error: &'a clap::Error) -> Option<Self> {
        if error.kind() != ErrorKind::InvalidValue {
            return None;
        }
        let ContextValue::String(usage) = error.get(ContextKind::InvalidArg)? else {
            return None;
        };
        let ContextValue::String(value) = error.get(ContextKind::InvalidValue)? else {
            return None;
        };
        let ContextValue::Strings(names) = error.get(ContextKind::ValidValue)? else {
            return None;
        };
        // Clap gives the flag only as part of its usage, such as `--by <BY>`.
        let flag = usage.split(' ').next()?;
        (!value.is_empty()).then_some(Self { flag, value, names })
    }

    /// Puts the proper spelling into the command line, and says whether there was one.
    pub fn mend(&self, words: &mut [OsString]) -> bool {
        let Some(name) = meant(self.value, self.names.iter().map(String::as_str)) else {
            return false;
        };
        let joined = format!("{}={}", self.flag, self.value);
        for i in 1..words.len() {
            if words[i] == joined.as_str() {
                words[i] = format!("{}={name}", self.flag).into();
                return true;
            }
            if words[i - 1] == self.flag && words[i] == self.value {
                words[i] = name.into();
                return true;
            }
        }
        false
    }

    pub fn message(&self) -> String {
        let mut message = format!(
            "invalid value '{}' for '{}' [possible values: {}]",
            self.value.escape_debug(),
            self.flag,
            self.names.join(", ")
        );
        if let Some(name) = nearest(self.value, self.names.iter().map(String::as_str)) {
            message += &format!("; did you mean '{name}'?");
        }
        message
    }
}
