//! Drawing a table in colour, ordered by orbits, beside its mesh.

use crate::Labels;
use medial_core::{Mesh, Table};

/// The largest table that is drawn.
pub const MAX_SIZE: usize = 256;
/// Larger tables are drawn in colour alone.
const MAX_LETTERED: usize = 64;
const MARGIN: usize = 24;
const ROW: usize = 26;
/// A generous width for one character of the 13-pixel font.
const LETTER: usize = 9;
const LONGEST_LABEL: usize = 12;

pub struct Picture<'a> {
    pub title: &'a str,
    /// In the left convention.
    pub table: &'a Table,
    pub labels: &'a Labels,
    /// The elements in the order to draw them, in blocks: the fibres of the mesh if there is one.
    pub orbits: &'a [Vec<u16>],
    pub mesh: Option<&'a Mesh>,
}

#[derive(Default)]
struct Canvas {
    body: String,
    width: usize,
    height: usize,
}

fn escaped(text: &str) -> String {
    crate::labels::printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

fn text_width(text: &str) -> usize {
    LETTER * text.chars().count()
}

/// Each orbit has a hue, a golden angle from the last; its elements run from dark to light about that hue.
fn colour(orbit: usize, place: usize, size: usize) -> String {
    let along = if size == 1 {
        0.5
    } else {
        place as f64 / (size - 1) as f64
    };
    let (hue, light) = (
        210.0 + 137.5 * orbit as f64 + 44.0 * (along - 0.5),
        0.68 + 0.23 * along,
    );
    let channel = |n: f64| {
        let k = (n + hue / 30.0) % 12.0;
        (255.0 * (light - 0.7 * (1.0 - light) * (k - 3.0).min(9.0 - k).clamp(-1.0, 1.0))) as u8
    };
    format!(
        "#{:02x}{:02x}{:02x}",
        channel(0.0),
        channel(8.0),
        channel(4.0)
    )
}

impl Canvas {
    fn reach(&mut self, x: usize, y: usize) {
        (self.width, self.height) = (self.width.max(x + MARGIN), self.height.max(y + MARGIN));
    }

    /// A filled box with a text in its middle.
    fn cell(&mut self, [x, y, width, height]: [usize; 4], fill: &str, text: &str) {
        self.body += &format!(
            "<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" fill=\"{fill}\"/>"
        );
        if !text.is_empty() {
            let (x, y) = (x + width / 2, y + height / 2 + 5);
            self.body += &format!(
                "<text x=\"{x}\" y=\"{y}\" text-anchor=\"middle\">{}</text>",
                escaped(text)
            );
        }
        self.body.push('\n');
        self.reach(x + width, y + height);
    }

    fn caption(&mut self, x: usize, y: usize, text: &str) {
        self.body += &format!(
            "<text x=\"{x}\" y=\"{}\">{}</text>\n",
            y + 16,
            escaped(text)
        );
        self.reach(x + text_width(text) * 5 / 6, y + ROW);
    }

    fn rule(&mut self, [x, y, width, height]: [usize; 4]) {
        self.body += &format!("<path d=\"M{x} {y}l{width} {height}\" stroke=\"#222\"/>\n");
    }
}

impl Picture<'_> {
    pub fn draw(&self) -> String {
        let mut canvas = Canvas::default();
        let right = self.draw_table(&mut canvas, MARGIN + 3 * ROW / 2);
        if let Some(mesh) = self.mesh {
            draw_mesh(&mut canvas, mesh, right + MARGIN, MARGIN + 3 * ROW / 2);
        }
        canvas.caption(MARGIN, MARGIN, self.title);
        let Canvas {
            body,
            width,
            height,
        } = canvas;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"sans-serif\" font-size=\"13\" fill=\"#111\">\n\
             <title>{}</title>\n<rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{body}</svg>\n",
            escaped(self.title)
        )
    }

    /// Returns how far to the right it reaches.
    fn draw_table(&self, canvas: &mut Canvas, top: usize) -> usize {
        let (n, order) = (self.table.size(), self.orbits.concat());
        let mut looks = vec![(String::new(), String::new()); n];
        for (i, orbit) in self.orbits.iter().enumerate() {
            for (place, &x) in orbit.iter().enumerate() {
                let label = if n <= MAX_LETTERED {
                    self.labels.printable(x)
                } else {
                    String::new()
                };
                let mut short: String = label.chars().take(LONGEST_LABEL).collect();
                short.extend((short.len() < label.len()).then_some('…'));
                looks[usize::from(x)] = (colour(i, place, orbit.len()), short);
            }
        }
        let widest = looks
            .iter()
            .map(|(_, label)| text_width(label) + 8)
            .fold(ROW, usize::max);
        let (width, height) = if n <= MAX_LETTERED {
            (widest, ROW)
        } else {
            (1024 / n, 1024 / n)
        };
        canvas.caption(MARGIN, top, "Rows are the translations");
        let (left, first) = (MARGIN + width + 6, top + ROW + height + 6);
        let mut draw = |x: usize, y: usize, element: u16| {
            let (fill, label) = &looks[usize::from(element)];
            canvas.cell([x, y, width, height], fill, label);
        };
        for (i, &x) in order.iter().enumerate() {
            draw(MARGIN, first + i * height, x);
            draw(left + i * width, top + ROW, x);
            for (j, &y) in order.iter().enumerate() {
                draw(
                    left + j * width,
                    first + i * height,
                    self.table.product(x, y),
                );
            }
        }
        let mut edge = 0;
        for size in self.orbits.iter().map(Vec::len).chain([0]) {
            canvas.rule([left + edge * width, first, 0, n * height]);
            canvas.rule([left, first + edge * height, n * width, 0]);
            edge += size;
        }
        canvas.width
    }
}

fn draw_mesh(canvas: &mut Canvas, mesh: &Mesh, left: usize, mut top: usize) {
    let (fibres, [phi, constants]) = mesh.texts();
    let side = fibres
        .iter()
        .map(|name| text_width(name) + 8)
        .fold(ROW, usize::max);
    let captions = [
        "Maps φ, from the row's fibre to the column's",
        "Constants c, in the column's fibre",
    ];
    for (i, (caption, matrix)) in captions.into_iter().zip([phi, constants]).enumerate() {
        if i == 0 && matrix.iter().flatten().all(|entry| entry == "0") {
            canvas.caption(left, top, "Every map φ is 0");
            top += ROW;
            continue;
        }
        canvas.caption(left, top, caption);
        let (mut x, first) = (left + side + 2, top + 2 * ROW + 2);
        for (j, name) in fibres.iter().enumerate() {
            let width = matrix
                .iter()
                .map(|row| &row[j])
                .chain([name])
                .map(|text| text_width(text) + 8)
                .fold(ROW, usize::max);
            canvas.cell(
                [left, first + j * ROW, side, ROW - 1],
                &colour(j, 0, 1),
                name,
            );
            canvas.cell([x, top + ROW, width - 1, ROW], &colour(j, 0, 1), name);
            for (i, row) in matrix.iter().enumerate() {
                let is_zero = !row[j].contains(|c: char| c.is_ascii_digit() && c != '0');
                canvas.cell(
                    [x, first + i * ROW, width - 1, ROW - 1],
                    if is_zero { "#f5f5f5" } else { "#dcdcdc" },
                    &row[j],
                );
            }
            x += width;
        }
        top = first + fibres.len() * ROW + ROW / 2;
    }
}
