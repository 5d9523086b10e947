//! The first stage: from bytes to lines of text, through gzip, an encoding, and a notebook or a web
//! page.

mod extract;
mod gzip;
mod html;
mod lines;
mod notebook;
mod source;

pub(super) use extract::{Origins, SECTION_BREAK};
pub(super) use lines::{Lines, Piece};

use super::{Error, Result};
use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use extract::{Extract, with_line_feeds};
use source::{HeldText, SharedSource};
use std::borrow::Cow;
use std::io::{BufReader, Cursor, Read};

/// The largest notebook or web page. These are held in memory.
const LARGEST_DOCUMENT: u64 = 1 << 27;
/// A notebook or a web page is known by this much of its start.
const TELLING_START: u64 = 1 << 16;
/// Gzip and an encoding are known by this much.
const SIGNATURE: u64 = 4;

type Bytes<'a> = Box<dyn Read + Send + 'a>;

/// The start of a source, and the whole of it again.
fn peek<'a>(mut source: impl Read + Send + 'a, length: u64) -> Result<(Vec<u8>, Bytes<'a>)> {
    let mut start = Vec::new();
    source.by_ref().take(length).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(source))))
}

/// The source unpacked, without its byte-order mark, and in UTF-8 if it was in UTF-16.
pub fn decoded<'a>(source: impl Read + Send + 'a) -> Result<BufReader<Bytes<'a>>> {
    let (mut start, mut source) = peek(source, SIGNATURE)?;
    if start.starts_with(&gzip::MAGIC) {
        (start, source) = peek(gzip::Unpacked::new(source), SIGNATURE)?;
    }
    // Without a byte-order mark, UTF-16 shows by the zeros beside its first two letters.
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
    let mut source = SharedSource::new(source);
    let (start, bytes) = peek(decoded(source.clone())?, TELLING_START)?;
    let start = String::from_utf8_lossy(&start);
    let mut extract = Extract::default();
    if notebook::is_notebook(&start) {
        notebook::extract(&document(bytes)?, &mut extract, &mut source)?;
    } else if html::is_html(&start) {
        html::extract(&document(bytes)?, None, &mut extract, &mut source)?;
    } else {
        return Ok((Lines::new(bytes), Origins::default()));
    }
    let text = Cursor::new(extract.text);
    Ok((
        Lines::new(Box::new(HeldText { text, source })),
        extract.origins,
    ))
}

/// All the text, with `\n` for every line end.
fn document(source: Bytes) -> Result<String> {
    let mut bytes = Vec::new();
    source.take(LARGEST_DOCUMENT + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > LARGEST_DOCUMENT {
        let limit = LARGEST_DOCUMENT >> 20;
        let reason = format!("a notebook or web page is past the limit of {limit} MiB");
        return Err(Error::Container(reason));
    }
    let text = match String::from_utf8(bytes) {
        Ok(text) => text,
        Err(error) => WINDOWS_1252.decode(error.as_bytes()).0.into_owned(),
    };
    Ok(match with_line_feeds(&text) {
        Cow::Owned(changed) => changed,
        Cow::Borrowed(_) => text,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each line that is not blank, after its line in the file.
    fn unwrapped(source: &str) -> Vec<String> {
        let (mut lines, origins) = unwrap(source.as_bytes()).unwrap();
        let mut all = Vec::new();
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
}
