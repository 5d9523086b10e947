//! The first stage: from bytes to lines of text, through gzip, an encoding, and a notebook or a web page.

mod html;
mod lines;
mod notebook;

pub(super) use lines::{Lines, Piece};

use super::{Error, Result};
use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;
use std::io::{self, BufReader, Cursor, Read};

/// The most that gzip may unpack to.
const MOST_UNPACKED: u64 = 1 << 30;
/// The largest notebook or web page. These are held in memory.
const LARGEST_DOCUMENT: u64 = 1 << 27;
/// A notebook or a web page is known by this much of its start.
const GLANCE: u64 = 1 << 16;

/// A line that ends a cell or a script: no table runs across it.
pub(super) const SECTION_BREAK: &str = "\u{c}\u{c}";

type Bytes<'a> = Box<dyn Read + Send + 'a>;

/// The line of the file that each line of text came from. It is empty if they are the same.
#[derive(Default)]
pub(super) struct Origins(Vec<usize>);

impl Origins {
    pub fn line(&self, line: usize) -> usize {
        self.0
            .get(line.saturating_sub(1))
            .or(self.0.last())
            .copied()
            .unwrap_or(line)
    }
}

/// Text that was taken out of a document.
#[derive(Default)]
struct Extract {
    text: String,
    origins: Origins,
}

impl Extract {
    fn is_at_line_start(&self) -> bool {
        self.text.is_empty() || self.text.ends_with('\n')
    }

    /// Adds text that stands on one line of the file.
    fn push(&mut self, text: &str, line: usize) {
        for part in text
            .replace("\r\n", "\n")
            .replace('\r', "\n")
            .split_inclusive('\n')
        {
            if self.is_at_line_start() {
                self.origins.0.push(line);
            }
            self.text += part;
        }
    }

    fn end_line(&mut self) {
        if !self.is_at_line_start() {
            self.text.push('\n');
        }
    }

    fn end_section(&mut self, line: usize) {
        self.end_line();
        self.push(SECTION_BREAK, line);
        self.end_line();
    }
}

/// Counts the lines of a document, for offsets that mostly rise.
struct LineCounter<'a> {
    document: &'a [u8],
    offset: usize,
    line: usize,
}

impl<'a> LineCounter<'a> {
    fn new(document: &'a str) -> Self {
        Self {
            document: document.as_bytes(),
            offset: 0,
            line: 1,
        }
    }

    fn at(&mut self, offset: usize) -> usize {
        let offset = offset.min(self.document.len());
        let between = &self.document[self.offset.min(offset)..self.offset.max(offset)];
        let breaks = between.iter().filter(|&&byte| byte == b'\n').count();
        self.line = if offset < self.offset {
            self.line - breaks
        } else {
            self.line + breaks
        };
        self.offset = offset;
        self.line
    }
}

/// A gzip stream, with the limit on its length.
struct Unpacked<'a> {
    decoder: MultiGzDecoder<Bytes<'a>>,
    room: u64,
}

impl Read for Unpacked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let damaged =
            |error| io::Error::other(format!("the gzip file is damaged or truncated ({error})"));
        let length = self.decoder.read(buffer).map_err(damaged)?;
        self.room = self.room.checked_sub(length as u64).ok_or_else(|| {
            io::Error::other(format!(
                "it unpacks past the limit of {} GiB; pipe it from zcat",
                MOST_UNPACKED >> 30
            ))
        })?;
        Ok(length)
    }
}

/// The start of a source, and the whole of it again.
fn glance<'a>(mut source: impl Read + Send + 'a, length: u64) -> Result<(Vec<u8>, Bytes<'a>)> {
    let mut start = Vec::new();
    source.by_ref().take(length).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(source))))
}

/// The source unpacked, without its byte-order mark, and in UTF-8 if it was in UTF-16.
pub fn decoded<'a>(source: impl Read + Send + 'a) -> Result<BufReader<Bytes<'a>>> {
    let (mut start, mut source) = glance(source, 4)?;
    if start.starts_with(&[0x1f, 0x8b]) {
        (start, source) = glance(
            Unpacked {
                decoder: MultiGzDecoder::new(source),
                room: MOST_UNPACKED,
            },
            4,
        )?;
    }
    let unmarked = match start[..] {
        [0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff] => {
            return Err(Error::At(1, "the file is UTF-32; save it as UTF-8".into()));
        }
        [(1..), 0, _, 0] => Some(UTF_16LE),
        [0, (1..), 0, _] => Some(UTF_16BE),
        _ => None,
    };
    let mut decoder = DecodeReaderBytesBuilder::new();
    decoder
        .encoding(unmarked)
        .utf8_passthru(true)
        .strip_bom(true);
    Ok(BufReader::with_capacity(
        1 << 16,
        Box::new(decoder.build(source)),
    ))
}

pub(super) fn unwrap<'a>(source: impl Read + Send + 'a) -> Result<(Lines<'a>, Origins)> {
    let (start, source) = glance(decoded(source)?, GLANCE)?;
    let start = String::from_utf8_lossy(&start);
    let extract = if notebook::is_notebook(&start) {
        notebook::extract(&document(source)?)?
    } else if html::is_html(&start) {
        let mut extract = Extract::default();
        html::extract(&document(source)?, None, &mut extract);
        extract
    } else {
        return Ok((Lines::new(source), Origins::default()));
    };
    Ok((
        Lines::new(Box::new(Cursor::new(extract.text))),
        extract.origins,
    ))
}

fn document(source: Bytes) -> Result<String> {
    let mut bytes = Vec::new();
    if source.take(LARGEST_DOCUMENT + 1).read_to_end(&mut bytes)? as u64 > LARGEST_DOCUMENT {
        let limit = LARGEST_DOCUMENT >> 20;
        return Err(Error::Container(format!(
            "a notebook or web page is past the limit of {limit} MiB"
        )));
    }
    let text = String::from_utf8(bytes)
        .unwrap_or_else(|error| WINDOWS_1252.decode(error.as_bytes()).0.into_owned());
    Ok(if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::io::Write;

    /// Each line that is not blank, after its line in the file.
    fn unwrapped(source: &str) -> Vec<String> {
        let ((mut lines, origins), mut all) = (unwrap(source.as_bytes()).unwrap(), Vec::new());
        while let Some(piece) = lines.next().unwrap() {
            if !piece.text.trim().is_empty() {
                all.push(format!(
                    "{} {}",
                    origins.line(piece.line),
                    piece.text.trim()
                ));
            }
        }
        all
    }

    #[test]
    fn a_page_gives_its_text_at_its_own_lines() {
        let page = "<html><!-- [[0]]\n--><style>a{}</style>\n<p>a &lt; <b>b</b><br>c</p><table>\n<tr><td>x<sub>1</sub>\n<td>2\n</table>";
        assert_eq!(unwrapped(page), ["3 a < b", "3 c", "4 \"x1\"\t\"2\""]);
    }

    #[test]
    fn a_notebook_gives_its_cells_and_one_form_of_each_output() {
        let notebook = r#"{"cells": [{"cell_type": "code",
            "outputs": [{"data": {"text/html": ["<p>b</p>"], "text/plain": ["b"]}}],
            "source": "a\nz"}]}"#;
        assert_eq!(unwrapped(notebook), ["3 a", "3 z", "2 b"]);
    }

    #[test]
    fn unpacking_stops_at_its_limit() {
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        packer.write_all(&[b' '; 1001]).unwrap();
        let packed = packer.finish().unwrap();
        let unpack = |room| {
            let decoder = MultiGzDecoder::new(Box::new(packed.as_slice()) as Bytes);
            io::copy(&mut Unpacked { decoder, room }, &mut io::sink())
        };
        assert!(unpack(1001).is_ok() && unpack(1000).unwrap_err().to_string().contains("limit"));
    }
}
