//! The cells of a Jupyter notebook, and their outputs.

use super::extract::{Extract, LineCounter};
use super::html;
use super::source::SharedSource;
use crate::read::{Error, Result};
use serde::Deserialize;
use serde_json::value::RawValue;

/// A string or a list of strings. It is kept raw, since its place in the file gives its line.
type Text<'a> = Option<&'a RawValue>;

#[derive(Deserialize)]
struct Notebook<'a> {
    #[serde(borrow, default)]
    cells: Vec<NotebookCell<'a>>,
    /// Before version 4 of the format, the cells are in these.
    #[serde(borrow, default)]
    worksheets: Vec<Notebook<'a>>,
}

#[derive(Deserialize)]
struct NotebookCell<'a> {
    #[serde(borrow, alias = "input")]
    source: Text<'a>,
    #[serde(borrow, default)]
    outputs: Vec<Output<'a>>,
}

#[derive(Deserialize)]
struct Output<'a> {
    #[serde(borrow)]
    text: Text<'a>,
    #[serde(borrow, default)]
    data: Renderings<'a>,
}

/// The forms of one value.
#[derive(Default, Deserialize)]
struct Renderings<'a> {
    #[serde(borrow, rename = "text/plain")]
    plain: Text<'a>,
    #[serde(borrow, rename = "text/html")]
    html: Text<'a>,
    #[serde(borrow, rename = "text/latex")]
    latex: Text<'a>,
    #[serde(borrow, rename = "text/markdown")]
    markdown: Text<'a>,
}

impl<'a> Output<'a> {
    /// What was printed, or the plainest form of the value.
    fn plainest(&self) -> Text<'a> {
        // Plain text may be only the name of an object, as in `<IPython.core.display.HTML object>`.
        let data = &self.data;
        let plain = data.plain.filter(|plain| !plain.get().contains(" object>"));
        self.text
            .or(plain)
            .or(data.html)
            .or(data.latex)
            .or(data.markdown)
    }
}

/// Whether the text starts as a notebook does. A picture or the state of a widget may fill all of
/// it, so its first keys must be able to tell.
pub(super) fn is_notebook(start: &str) -> bool {
    const FIRST_KEYS_OF_CELLS: [&str; 6] = [
        "attachments",
        "metadata",
        "id",
        "source",
        "outputs",
        "execution_count",
    ];
    if !start.trim_start().starts_with('{') {
        return false;
    }
    let has_key = |key: &str| start.contains(&format!("\"{key}\""));
    let opening: String = start
        .chars()
        .filter(|c| !c.is_whitespace())
        .take(40)
        .collect();
    let opens_with_cell = FIRST_KEYS_OF_CELLS.iter().any(|key| {
        // Other JSON may have cells with an id, but not with these keys too.
        opening.starts_with(&format!("{{\"cells\":[{{\"{key}\""))
            && ["attachments", "outputs", "source"]
                .into_iter()
                .any(has_key)
    });
    let opens_with_metadata = opening.starts_with("{\"metadata\":{")
        && ["kernelspec", "widgets"].into_iter().any(has_key);
    has_key("cell_type") || has_key("nbformat") || opens_with_cell || opens_with_metadata
}

fn damaged(error: serde_json::Error) -> Error {
    Error::Container(format!("the notebook is damaged or truncated: {error}"))
}

pub(super) fn extract(document: &str, out: &mut Extract, source: &mut SharedSource) -> Result {
    let notebook: Notebook = serde_json::from_str(document).map_err(damaged)?;
    let mut copier = Copier {
        document,
        counter: LineCounter::new(document),
        out,
    };
    let old_cells = notebook.worksheets.iter().flat_map(|sheet| &sheet.cells);
    for cell in notebook.cells.iter().chain(old_cells) {
        copier.copy(cell.source, source)?;
        copier.end_section();
        for output in &cell.outputs {
            copier.copy(output.plainest(), source)?;
            // What was printed may be cut into several outputs anywhere.
            if output.text.is_none() {
                copier.end_section();
            }
        }
        copier.end_section();
    }
    Ok(())
}

struct Copier<'a> {
    document: &'a str,
    counter: LineCounter<'a>,
    out: &'a mut Extract,
}

/// One string of a [`Text`], and its line in the file.
struct Part {
    line: usize,
    text: String,
}

impl Copier<'_> {
    fn copy(&mut self, text: Text, source: &mut SharedSource) -> Result {
        let Some(raw) = text else { return Ok(()) };
        let strings: Vec<&RawValue> = if raw.get().starts_with('[') {
            serde_json::from_str(raw.get()).map_err(damaged)?
        } else {
            vec![raw]
        };
        let mut parts = Vec::new();
        for json in strings.into_iter().map(RawValue::get) {
            source.check_after(json.len())?;
            let offset = json.as_ptr().addr() - self.document.as_ptr().addr();
            parts.push(Part {
                line: self.counter.at(offset),
                text: serde_json::from_str(json).map_err(damaged)?,
            });
        }
        let whole: String = parts.iter().map(|part| part.text.as_str()).collect();
        if html::is_html(&whole) {
            html::extract(&whole, Some(parts[0].line), self.out, source)?;
            return Ok(());
        }
        for part in &parts {
            source.check_after(part.text.len())?;
            self.out.push(&part.text, part.line);
        }
        Ok(())
    }

    fn end_section(&mut self) {
        self.out.end_section(self.counter.line);
    }
}
