//! A JSON object on one line, written as it is made. Meshes can be large and tables many, so no
//! tree of values is built.

use medial_core::BigUint;
use medial_formats::Labels;
use std::fmt::Display;
use std::io::Write;

/// An object that is being written. Its keys need no escapes.
pub struct JsonLine {
    bytes: Vec<u8>,
}

fn push_number(bytes: &mut Vec<u8>, number: usize) {
    if number >= 10 {
        push_number(bytes, number / 10);
    }
    bytes.push(b'0' + (number % 10) as u8);
}

fn push_list<T>(
    bytes: &mut Vec<u8>,
    items: impl IntoIterator<Item = T>,
    mut push: impl FnMut(&mut Vec<u8>, T),
) {
    bytes.push(b'[');
    for (i, item) in items.into_iter().enumerate() {
        if i > 0 {
            bytes.push(b',');
        }
        push(bytes, item);
    }
    bytes.push(b']');
}

fn push_elements(bytes: &mut Vec<u8>, elements: &[u16], labels: &Labels) {
    push_list(bytes, elements, |bytes, &x| match labels {
        Labels::From(first) => {
            bytes.push(b'"');
            push_number(bytes, *first as usize + usize::from(x));
            bytes.push(b'"');
        }
        Labels::Listed(names) => {
            let name = &names[usize::from(x)];
            serde_json::to_writer(bytes, name).expect("a vector takes any string");
        }
    });
}

impl Default for JsonLine {
    fn default() -> Self {
        let mut bytes = Vec::with_capacity(2048);
        bytes.push(b'{');
        Self { bytes }
    }
}

impl JsonLine {
    /// The object and its newline.
    pub fn finish(mut self) -> Vec<u8> {
        self.bytes.extend_from_slice(b"}\n");
        self.bytes
    }

    /// Writes the key, and gives the place for its value.
    #[inline]
    fn key(&mut self, key: &str) -> &mut Vec<u8> {
        if self.bytes.last() != Some(&b'{') {
            self.bytes.push(b',');
        }
        self.bytes.push(b'"');
        self.bytes.extend_from_slice(key.as_bytes());
        self.bytes.extend_from_slice(b"\":");
        &mut self.bytes
    }

    /// A value that prints as JSON.
    pub fn raw(&mut self, key: &str, value: impl Display) {
        let _ = write!(self.key(key), "{value}");
    }

    /// A string of our own, in which nothing needs an escape.
    pub fn quoted(&mut self, key: &str, value: impl Display) {
        let _ = write!(self.key(key), "\"{value}\"");
    }

    /// The same for a `str`, without the cost of formatting.
    pub fn word(&mut self, key: &str, word: &str) {
        self.key(key).push(b'"');
        self.bytes.extend_from_slice(word.as_bytes());
        self.bytes.push(b'"');
    }

    /// `true` or `false`.
    #[inline]
    pub fn flag(&mut self, key: &str, flag: bool) {
        self.key(key)
            .extend_from_slice(if flag { b"true" } else { b"false" });
    }

    /// A number.
    pub fn number(&mut self, key: &str, number: usize) {
        push_number(self.key(key), number);
    }

    /// A number as a string, since many readers round one that is large.
    pub fn digits(&mut self, key: &str, number: &BigUint) {
        let Ok(small) = usize::try_from(number) else {
            return self.quoted(key, number);
        };
        self.key(key).push(b'"');
        push_number(&mut self.bytes, small);
        self.bytes.push(b'"');
    }

    /// A list of numbers.
    pub fn numbers(&mut self, key: &str, numbers: &[usize]) {
        push_list(self.key(key), numbers.iter().copied(), push_number);
    }

    /// A table, as lists of numbers from 0.
    pub fn rows<'a>(&mut self, key: &str, rows: impl Iterator<Item = &'a [u16]>) {
        push_list(self.key(key), rows, |bytes, row| {
            push_list(bytes, row.iter().map(|&x| x.into()), push_number)
        });
    }

    /// A list of elements by their labels, which are strings.
    pub fn elements(&mut self, key: &str, elements: &[u16], labels: &Labels) {
        push_elements(self.key(key), elements, labels);
    }

    /// A list of such lists.
    pub fn sets(&mut self, key: &str, sets: &[Vec<u16>], labels: &Labels) {
        push_list(self.key(key), sets, |bytes, set| {
            push_elements(bytes, set, labels)
        });
    }

    /// An object, to which `fill` adds the keys.
    pub fn nested(&mut self, key: &str, fill: impl FnOnce(&mut Self)) {
        self.key(key).push(b'{');
        fill(self);
        self.bytes.push(b'}');
    }
}
