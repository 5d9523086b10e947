//! Drawing a table in colour, ordered by orbits, beside its mesh.

use crate::Labels;
use medial_core::{Mesh, Table};

/// The largest table that is drawn.
pub const MAX_SIZE: usize = 256;
/// Larger tables are drawn in colour alone.
const MAX_LETTERED: usize = 64;
const MARGIN: usize = 24;
/// The height of a row of text, in pixels.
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

#[derive(Clone, Copy)]
struct Rectangle {
    x: usize,
    y: usize,
    width: usize,
    height: usize,
}

/// How an element is drawn.
#[derive(Clone, Default)]
struct Look {
    fill: String,
    label: String,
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

/// The width of a box that holds any of the texts.
fn box_width<'a>(texts: impl IntoIterator<Item = &'a String>) -> usize {
    texts
        .into_iter()
        .map(|text| text_width(text) + 8)
        .fold(ROW, usize::max)
}

/// Each orbit has a hue, a golden angle from the last; its elements run from dark to light about
/// that hue.
fn colour(orbit: usize, place: usize, size: usize) -> String {
    let along = if size == 1 {
        0.5
    } else {
        place as f64 / (size - 1) as f64
    };
    let hue = 210.0 + 137.5 * orbit as f64 + 44.0 * (along - 0.5);
    let light = 0.68 + 0.23 * along;
    // From hue, saturation 0.7 and lightness to red (0), green (8) or blue (4).
    let channel = |n: f64| {
        let k = (n + hue / 30.0) % 12.0;
        let slope = (k - 3.0).min(9.0 - k).clamp(-1.0, 1.0);
        (255.0 * (light - 0.7 * (1.0 - light) * slope)) as u8
    };
    format!(
        "#{:02x}{:02x}{:02x}",
        channel(0.0),
        channel(8.0),
        channel(4.0)
    )
}

fn shortened(label: &str) -> String {
    let mut short: String = label.chars().take(LONGEST_LABEL).collect();
    if short.len() < label.len() {
        short.push('…');
    }
    short
}

impl Canvas {
    /// Grows to hold this point.
    fn reach(&mut self, x: usize, y: usize) {
        self.width = self.width.max(x + MARGIN);
        self.height = self.height.max(y + MARGIN);
    }

    /// A filled box with a text in its middle.
    fn cell(
        &mut self,
        Rectangle {
            x,
            y,
            width,
            height,
        }: Rectangle,
        fill: &str,
        text: &str,
    ) {
        self.body += &format!(
            "<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" fill=\"{fill}\"/>"
        );
        if !text.is_empty() {
            let middle = x + width / 2;
            let baseline = y + height / 2 + 5;
            self.body += &format!(
                "<text x=\"{middle}\" y=\"{baseline}\" text-anchor=\"middle\">{}</text>",
                escaped(text)
            );
        }
        self.body.push('\n');
        self.reach(x + width, y + height);
    }

    fn caption(&mut self, x: usize, y: usize, text: &str) {
        let baseline = y + 16;
        self.body += &format!(
            "<text x=\"{x}\" y=\"{baseline}\">{}</text>\n",
            escaped(text)
        );
        self.reach(x + text_width(text) * 5 / 6, y + ROW);
    }

    /// A line across a rectangle that has no width, or no height.
    fn rule(
        &mut self,
        Rectangle {
            x,
            y,
            width,
            height,
        }: Rectangle,
    ) {
        self.body += &format!("<path d=\"M{x} {y}l{width} {height}\" stroke=\"#222\"/>\n");
    }
}

impl Picture<'_> {
    pub fn draw(&self) -> String {
        let mut canvas = Canvas::default();
        let top = MARGIN + 3 * ROW / 2;
        self.draw_table(&mut canvas, top);
        if let Some(mesh) = self.mesh {
            let left = canvas.width + MARGIN;
            draw_mesh(&mut canvas, mesh, left, top);
        }
        canvas.caption(MARGIN, MARGIN, self.title);
        let Canvas {
            body,
            width,
            height,
        } = canvas;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" \
             font-family=\"sans-serif\" font-size=\"13\" fill=\"#111\">\n\
             <title>{}</title>\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{body}</svg>\n",
            escaped(self.title)
        )
    }

    fn is_lettered(&self) -> bool {
        self.table.size() <= MAX_LETTERED
    }

    /// For each element.
    fn looks(&self) -> Vec<Look> {
        let mut looks = vec![Look::default(); self.table.size()];
        for (i, orbit) in self.orbits.iter().enumerate() {
            for (place, &x) in orbit.iter().enumerate() {
                let look = &mut looks[usize::from(x)];
                look.fill = colour(i, place, orbit.len());
                if self.is_lettered() {
                    look.label = shortened(&self.labels.printable(x));
                }
            }
        }
        looks
    }

    fn draw_table(&self, canvas: &mut Canvas, top: usize) {
        let n = self.table.size();
        let looks = self.looks();
        let widest = box_width(looks.iter().map(|look| &look.label));
        let width = if self.is_lettered() { widest } else { 1024 / n };
        let height = if self.is_lettered() { ROW } else { 1024 / n };
        canvas.caption(MARGIN, top, "Rows are the translations");

        // The products start here, after the labels and a gap.
        let body_left = MARGIN + width + 6;
        let body_top = top + ROW + height + 6;
        let mut draw = |x: usize, y: usize, element: u16| {
            let look = &looks[usize::from(element)];
            canvas.cell(
                Rectangle {
                    x,
                    y,
                    width,
                    height,
                },
                &look.fill,
                &look.label,
            );
        };
        let order = self.orbits.concat();
        for (i, &a) in order.iter().enumerate() {
            draw(MARGIN, body_top + i * height, a);
            draw(body_left + i * width, top + ROW, a);
            for (j, &b) in order.iter().enumerate() {
                draw(
                    body_left + j * width,
                    body_top + i * height,
                    self.table.product(a, b),
                );
            }
        }

        // A rule goes before each orbit, and after the last.
        let mut edge = 0;
        for size in self.orbits.iter().map(Vec::len).chain([0]) {
            canvas.rule(Rectangle {
                x: body_left + edge * width,
                y: body_top,
                width: 0,
                height: n * height,
            });
            canvas.rule(Rectangle {
                x: body_left,
                y: body_top + edge * height,
                width: n * width,
                height: 0,
            });
            edge += size;
        }
    }
}

fn draw_mesh(canvas: &mut Canvas, mesh: &Mesh, left: usize, mut top: usize) {
    let (fibres, [phi, constants]) = mesh.texts();
    if phi.iter().flatten().all(|entry| entry == "0") {
        canvas.caption(left, top, "Every map φ is 0");
        top += ROW;
    } else {
        canvas.caption(left, top, "Maps φ, from the row's fibre to the column's");
        top = draw_matrix(canvas, &fibres, &phi, left, top + ROW) + ROW / 2;
    }
    canvas.caption(left, top, "Constants c, in the column's fibre");
    draw_matrix(canvas, &fibres, &constants, left, top + ROW);
}

/// With the fibres' names along its top and its side. Returns how far down it reaches.
fn draw_matrix(
    canvas: &mut Canvas,
    fibres: &[String],
    matrix: &[Vec<String>],
    left: usize,
    top: usize,
) -> usize {
    let side = box_width(fibres);
    let body_top = top + ROW + 2;
    let mut x = left + side + 2;
    for (j, name) in fibres.iter().enumerate() {
        let width = box_width(matrix.iter().map(|row| &row[j]).chain([name]));
        let fill = colour(j, 0, 1);
        canvas.cell(
            Rectangle {
                x: left,
                y: body_top + j * ROW,
                width: side,
                height: ROW - 1,
            },
            &fill,
            name,
        );
        canvas.cell(
            Rectangle {
                x,
                y: top,
                width: width - 1,
                height: ROW,
            },
            &fill,
            name,
        );
        for (i, row) in matrix.iter().enumerate() {
            let is_zero = !row[j].contains(|c: char| c.is_ascii_digit() && c != '0');
            let grey = if is_zero { "#f5f5f5" } else { "#dcdcdc" };
            canvas.cell(
                Rectangle {
                    x,
                    y: body_top + i * ROW,
                    width: width - 1,
                    height: ROW - 1,
                },
                grey,
                &row[j],
            );
        }
        x += width;
    }
    body_top + fibres.len() * ROW
}
