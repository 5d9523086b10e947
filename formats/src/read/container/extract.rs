//! Text that is taken out of a notebook or a web page, with the line of the file for each line.

/// A line that ends a cell or a script: no table runs across it.
pub(in crate::read) const SECTION_BREAK: &str = "\u{c}\u{c}";

/// The line of the file that each line of text came from. It is empty if they are the same.
#[derive(Default)]
pub(in crate::read) struct Origins {
    lines: Vec<usize>,
}

impl Origins {
    pub fn line(&self, line: usize) -> usize {
        let origin = self.lines.get(line.saturating_sub(1)).or(self.lines.last());
        origin.copied().unwrap_or(line)
    }
}

#[derive(Default)]
pub(super) struct Extract {
    pub text: String,
    pub origins: Origins,
}

/// With `\n` for every line end.
pub(super) fn with_line_feeds(text: &str) -> std::borrow::Cow<'_, str> {
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.into()
    }
}

impl Extract {
    fn is_at_line_start(&self) -> bool {
        self.text.is_empty() || self.text.ends_with('\n')
    }

    /// Adds text that stands on one line of the file.
    pub fn push(&mut self, text: &str, line: usize) {
        for part in with_line_feeds(text).split_inclusive('\n') {
            if self.is_at_line_start() {
                self.origins.lines.push(line);
            }
            self.text += part;
        }
    }

    pub fn end_line(&mut self) {
        if !self.is_at_line_start() {
            self.text.push('\n');
        }
    }

    pub fn end_section(&mut self, line: usize) {
        self.end_line();
        self.push(SECTION_BREAK, line);
        self.end_line();
    }
}

/// Counts the lines of a document, for offsets that mostly rise.
pub(super) struct LineCounter<'a> {
    document: &'a [u8],
    offset: usize,
    /// That of the last offset.
    pub line: usize,
}

impl<'a> LineCounter<'a> {
    pub fn new(document: &'a str) -> Self {
        Self {
            document: document.as_bytes(),
            offset: 0,
            line: 1,
        }
    }

    pub fn at(&mut self, offset: usize) -> usize {
        let offset = offset.min(self.document.len());
        let breaks = |bytes| memchr::memchr_iter(b'\n', bytes).count();
        if offset < self.offset {
            self.line -= breaks(&self.document[offset..self.offset]);
        } else {
            self.line += breaks(&self.document[self.offset..offset]);
        }
        self.offset = offset;
        self.line
    }
}
