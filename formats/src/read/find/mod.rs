//! The second stage: finding the candidates in lines of text, by their structure.
//!
//! A line is UACalc's XML, part of a [`printout`], LaTeX, a row of plain [`text`], or code with
//! brackets. Rows of text gather in a [`Grid`], and bracketed ones in [`Brackets`].

mod block;
mod brackets;
mod compact;
mod cycle_names;
mod dialect;
mod frame;
mod grid;
mod latex;
mod mace4;
mod printout;
mod text;
mod tokens;
mod uacalc;

use super::candidate::{Candidate, Sink};
use super::container::{Piece, SECTION_BREAK};
use brackets::Brackets;
use dialect::Language;
use grid::Grid;

#[derive(Default)]
pub(super) struct Finder {
    uacalc: uacalc::Uacalc,
    latex: latex::Latex,
    printout: printout::Printout,
    tokens: tokens::Tokenizer,
    brackets: Brackets,
    grid: Grid,
}

impl Finder {
    pub fn read(&mut self, piece: &Piece, sink: &mut impl Sink) {
        if piece.text == SECTION_BREAK {
            return self.finish(sink);
        }
        let is_whole_line = piece.starts_line && piece.ends_line && !self.tokens.is_in_comment();
        let is_free_line = is_whole_line && self.brackets.is_closed();
        let is_idle = self.printout.is_idle() && !self.latex.is_inside && !self.uacalc.is_inside;
        if is_free_line
            && is_idle
            && let Some((table, first)) = compact::table(&piece.text)
        {
            self.grid.flush(sink);
            return sink.offer(Candidate::Compact {
                table,
                first,
                line: piece.line,
            });
        }
        let mut text: &str = &piece.text;
        if piece.starts_line {
            self.tokens.dialect.observe(text);
            if self.tokens.dialect.language != Language::Unknown {
                sink.note_prose();
            }
            text = text::without_prompt(text, self.brackets.is_in_angles());
        }
        let line = piece.line;
        let grid = &mut self.grid;
        if self.uacalc.claims(text) {
            grid.flush(sink);
            self.uacalc.read(text, line, sink);
        } else if is_free_line && self.printout.read(text, line, grid, sink) {
            // The printout has taken the line.
        } else if is_whole_line && self.latex.claims(text) {
            self.latex.read(text, line, grid, sink);
        } else if is_free_line && mace4::is_division_title(text) {
            grid.skip_next_table(sink);
        } else if is_free_line && let Some(plain) = text::plain(text, self.tokens.dialect) {
            let row = text::row(plain, line, sink.names());
            if row.is_empty() && plain.contains('|') {
                grid.note_rule(line);
            }
            grid.push(row, sink);
        } else if is_free_line && let Some(row) = cycle_names::row(text, line, sink.names()) {
            grid.push(row, sink);
        } else {
            self.read_code(text, piece, sink);
        }
        self.forget_unused_names(sink);
    }

    /// `text` is that of the piece, without a prompt.
    fn read_code(&mut self, text: &str, piece: &Piece, sink: &mut impl Sink) {
        self.brackets.round = self.tokens.dialect.round;
        self.tokens.read(text, piece.ends_line, |token| {
            self.brackets.read(token, piece.line, &mut self.grid, sink);
        });
        self.brackets.check_length(piece.line, sink);
        if self.brackets.is_closed() {
            self.tokens.forget_brackets();
        }
    }

    fn forget_unused_names(&mut self, sink: &mut impl Sink) {
        if sink.names().are_too_many() {
            let rows = self.grid.rows_mut().chain(self.brackets.rows_mut());
            let rows = rows
                .chain(self.printout.rows_mut())
                .chain(self.uacalc.rows_mut());
            sink.names()
                .forget_all_but(rows.flat_map(|row| &mut row.cells));
        }
    }

    /// Ends the file, or a section of it.
    pub fn finish(&mut self, sink: &mut impl Sink) {
        self.uacalc.finish(sink);
        self.printout.finish(&mut self.grid, sink);
        self.latex.finish(&mut self.grid, sink);
        self.brackets.finish(sink);
        let dialect = self.tokens.dialect;
        *self = Self::default();
        self.tokens.dialect = dialect;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::cell::Names;

    #[derive(Default)]
    struct CandidateLog {
        names: Names,
        found: Vec<String>,
    }

    impl Sink for CandidateLog {
        fn names(&mut self) -> &mut Names {
            &mut self.names
        }

        fn note_prose(&mut self) {}

        fn offer(&mut self, candidate: Candidate) {
            self.found.push(match candidate {
                Candidate::List(list) => format!("list of {}", list.rows.len()),
                Candidate::Square(square, _) => format!("square of {}", square.size()),
                Candidate::Headed(headed) => format!("headed {}", headed.labels.len()),
                Candidate::Unclosed(list) => format!("unclosed {}", list.opener),
                _ => return,
            });
        }
    }

    fn shapes(text: &str) -> Vec<String> {
        let mut finder = Finder::default();
        let mut sink = CandidateLog::default();
        for (text, line) in text.lines().zip(1..) {
            let piece = Piece {
                text: text.into(),
                line,
                starts_line: true,
                ends_line: true,
            };
            finder.read(&piece, &mut sink);
        }
        finder.finish(&mut sink);
        sink.found
    }

    #[test]
    fn candidates_are_found_whatever_they_hold() {
        let text = "x = [[7,8],[9],[5]]\n* a b\na a b\nb a b\n\n0 1\n0 1\ny = [";
        assert_eq!(
            shapes(text),
            ["list of 3", "headed 2", "square of 2", "unclosed ["]
        );
    }

    #[test]
    fn a_mark_is_a_comment_only_where_the_language_has_it_so() {
        for code in [
            "f(a % n)",
            "f(a // 2)",
            "[1..#G]",
            "x = (i %\n n)",
            "[1, % one ]\n 2]",
            "[1, // (\n 2]",
        ] {
            assert_eq!(
                shapes(&format!("{code}\n[[1],[2]]")),
                ["list of 2"],
                "{code}"
            );
        }
        for comment in [
            "% [[1],[2]]",
            "x; // [[1],[2]]",
            "#[[1],[2]]",
            "f (* [[1],[2]] *)",
            "def x := 1 -- [[1],[2]]",
        ] {
            assert!(shapes(comment).is_empty(), "{comment}");
        }
    }
}
