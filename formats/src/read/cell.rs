//! The entries of a file, each a number or a name.

use crate::labels::printable;
use std::collections::HashMap;
use std::sync::Arc;

/// A number, or from [`FIRST_NAME`] on a name, whose text [`Names`] keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct TextCell(u32);

const FIRST_NAME: u32 = 1 << 30;

// These are always the first names, so a cell shows by itself whether it is one of them.
const ELLIPSES: [&str; 9] = [
    "...", "…", "⋮", "⋯", "\\vdots", "\\dots", "\\cdots", "\\ldots", "\\ddots",
];
const OPERATORS: [&str; 14] = [
    "*",
    "+",
    ".",
    "·",
    "∘",
    "▷",
    "◁",
    "\\ast",
    "\\cdot",
    "\\circ",
    "\\triangleright",
    "\\triangleleft",
    "\\rhd",
    "\\lhd",
];

impl TextCell {
    /// For a number of at most nine digits.
    pub fn of(number: u32) -> Self {
        Self(number)
    }

    /// A number itself. Names have consecutive codes, in the order in which they are met.
    pub fn code(self) -> u32 {
        self.0
    }

    pub fn is_number(self) -> bool {
        self.0 < FIRST_NAME
    }

    pub fn number(self) -> Option<u32> {
        self.is_number().then_some(self.0)
    }

    /// Its place among the codes from `first`. For any other entry it is past every table's size.
    #[inline]
    pub fn place_from(self, first: u32) -> usize {
        self.0.wrapping_sub(first) as usize
    }

    /// Whether it is a name, or a number above the bound.
    pub fn exceeds(self, bound: usize) -> bool {
        self.0 as usize > bound
    }

    fn name_index(self) -> Option<usize> {
        self.0.checked_sub(FIRST_NAME).map(|index| index as usize)
    }

    pub fn is_ellipsis(self) -> bool {
        self.name_index()
            .is_some_and(|index| index < ELLIPSES.len())
    }

    /// Whether it is the sign of an operation, as in the corner of a Cayley table.
    pub fn is_operator(self) -> bool {
        let operators = ELLIPSES.len()..ELLIPSES.len() + OPERATORS.len();
        self.name_index()
            .is_some_and(|index| operators.contains(&index))
    }

    /// Reads `3`, and also `3.`, `3.0`, `3.000e+00` and `np.int64(3)` as NumPy writes them.
    pub fn parse(text: &str) -> Option<Self> {
        let number = text.parse().ok().or_else(|| numpy_number(text))?;
        (number < FIRST_NAME).then_some(Self(number))
    }
}

fn numpy_number(text: &str) -> Option<u32> {
    if let Some(scalar) = NumpyScalar::at_start_of(text) {
        let is_whole_text = scalar.length == text.len();
        return is_whole_text.then(|| TextCell::parse(scalar.value)?.number())?;
    }
    if !text.starts_with(|c: char| c.is_ascii_digit()) || !text.contains(['.', '+']) {
        return None;
    }
    let value: f64 = text.parse().ok()?;
    (value.fract() == 0.0).then_some(value as u32)
}

/// A value as NumPy 2 prints it, such as `np.int64(3)` or `np.str_('a')`.
pub(super) struct NumpyScalar<'a> {
    /// Without quotes.
    pub value: &'a str,
    /// Of its whole text.
    pub length: usize,
}

impl<'a> NumpyScalar<'a> {
    pub fn at_start_of(text: &'a str) -> Option<Self> {
        const TYPES: [&str; 9] = [
            "int", "uint", "long", "ulong", "short", "ushort", "float", "double", "str_",
        ];
        let rest = text
            .strip_prefix("np.")
            .or_else(|| text.strip_prefix("numpy."))?;
        if !TYPES.iter().any(|start| rest.starts_with(start)) {
            return None;
        }
        let rest = rest.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_');
        let rest = rest.strip_prefix('(')?;
        let (value, rest) = rest.split_at(rest.find(['(', ')', '[', ','])?);
        let rest = rest.strip_prefix(')')?;
        Some(Self {
            value: value.trim_matches(['\'', '"', ' ']),
            length: text.len() - rest.len(),
        })
    }
}

/// The texts of the cells that are no numbers.
pub(super) struct Names {
    texts: Vec<Arc<str>>,
    cells: HashMap<Arc<str>, TextCell>,
    /// How many were in use when the others were last forgotten.
    kept: usize,
}

impl Default for Names {
    fn default() -> Self {
        let mut names = Self {
            texts: Vec::new(),
            cells: HashMap::new(),
            kept: 0,
        };
        for text in ELLIPSES.into_iter().chain(OPERATORS) {
            names.cell(text);
        }
        names
    }
}

impl Names {
    pub fn cell(&mut self, text: &str) -> TextCell {
        if let Some(cell) = TextCell::parse(text).or_else(|| self.cells.get(text).copied()) {
            return cell;
        }
        let cell = TextCell(FIRST_NAME + self.texts.len() as u32);
        let text = Arc::<str>::from(text);
        self.texts.push(text.clone());
        self.cells.insert(text, cell);
        cell
    }

    /// `None` for a number.
    pub fn name(&self, cell: TextCell) -> Option<&str> {
        Some(&self.texts[cell.name_index()?])
    }

    pub fn text(&self, cell: TextCell) -> String {
        self.name(cell)
            .map_or_else(|| cell.0.to_string(), str::to_owned)
    }

    /// For a message.
    pub fn quoted(&self, cell: TextCell) -> String {
        let start: String = self.text(cell).chars().take(40).collect();
        format!("'{}'", printable(&start))
    }

    /// Whether it is an integer, which unlike a number may be negative.
    pub fn is_integer(&self, cell: TextCell) -> bool {
        self.name(cell)
            .is_none_or(|name| name.parse::<i64>().is_ok())
    }

    /// Whether it is such as `3`, `a`, `x_1`, `(0,1)` or `\alpha`, and not a word or an operator.
    pub fn is_symbol(&self, cell: TextCell) -> bool {
        let Some(name) = self.name(cell) else {
            return true;
        };
        let letters = name.matches(char::is_alphabetic).count();
        name.starts_with('\\')
            || name == "()"
            || name.contains(char::is_alphanumeric) && letters <= 1
    }

    pub fn are_too_many(&self) -> bool {
        self.texts.len() > 2 * self.kept + (1 << 16)
    }

    /// Keeps memory bounded in a file that gives each of a million tables a title. The cells that
    /// are still in use are numbered anew.
    pub fn forget_all_but<'a>(&mut self, in_use: impl Iterator<Item = &'a mut TextCell>) {
        let old = std::mem::take(self);
        for cell in in_use {
            if let Some(name) = old.name(*cell) {
                *cell = self.cell(name);
            }
        }
        self.kept = self.texts.len();
    }
}
