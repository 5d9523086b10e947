//! The cells of a Jupyter notebook, and their outputs.

use super::{Extract, LineCounter, html};
use crate::read::{Error, Result};
use serde::Deserialize;
use serde_json::value::RawValue;

/// A string or a list of strings. It is kept raw, since its place in the file gives its line.
type Text<'a> = Option<&'a RawValue>;

#[derive(Deserialize)]
struct Notebook<'a> {
    #[serde(borrow, default)]
    cells: Vec<Cell<'a>>,
    /// Before version 4 of the format, the cells are in these.
    #[serde(borrow, default)]
    worksheets: Vec<Notebook<'a>>,
}

#[derive(Deserialize)]
struct Cell<'a> {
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

pub(super) fn is_notebook(start: &str) -> bool {
    start.trim_start().starts_with('{')
        && (start.contains("\"cell_type\"") || start.contains("\"nbformat\""))
}

struct Copier<'a> {
    document: &'a str,
    counter: LineCounter<'a>,
    out: Extract,
}

pub(super) fn extract(document: &str) -> Result<Extract> {
    let damaged = |error: serde_json::Error| {
        Error::Container(format!("the notebook is damaged or truncated: {error}"))
    };
    let notebook: Notebook = serde_json::from_str(document).map_err(damaged)?;
    let mut copier = Copier {
        document,
        counter: LineCounter::new(document),
        out: Extract::default(),
    };
    for cell in notebook
        .cells
        .iter()
        .chain(notebook.worksheets.iter().flat_map(|sheet| &sheet.cells))
    {
        copier.copy(cell.source).map_err(damaged)?;
        copier.end_section();
        for Output { text, data } in &cell.outputs {
            // Plain text may be only the name of an object, as in `<IPython.core.display.HTML object>`.
            let plain = data.plain.filter(|plain| !plain.get().contains(" object>"));
            copier
                .copy(
                    text.or(plain)
                        .or(data.html)
                        .or(data.latex)
                        .or(data.markdown),
                )
                .map_err(damaged)?;
            // What was printed may be cut into several outputs anywhere.
            if text.is_none() {
                copier.end_section();
            }
        }
        copier.end_section();
    }
    Ok(copier.out)
}

impl Copier<'_> {
    fn copy(&mut self, text: Text) -> serde_json::Result<()> {
        let Some(raw) = text else { return Ok(()) };
        let parts: Vec<&RawValue> = if raw.get().starts_with('[') {
            serde_json::from_str(raw.get())?
        } else {
            vec![raw]
        };
        let mut strings = Vec::new();
        for part in parts {
            let line = self
                .counter
                .at(part.get().as_ptr().addr() - self.document.as_ptr().addr());
            strings.push((line, serde_json::from_str::<String>(part.get())?));
        }
        let whole: String = strings.iter().map(|(_, string)| string.as_str()).collect();
        if html::is_html(&whole) {
            html::extract(&whole, Some(strings[0].0), &mut self.out);
        } else {
            strings
                .iter()
                .for_each(|(line, string)| self.out.push(string, *line));
        }
        Ok(())
    }

    fn end_section(&mut self) {
        self.out.end_section(self.counter.line);
    }
}
