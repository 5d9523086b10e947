//! The second stage: finding the candidates in lines of text, by their structure.
//!
//! A line is LaTeX, a row of plain text, or code with brackets. Rows of text gather in a [`Grid`], and bracketed ones
//! in [`Brackets`].

mod brackets;
mod compact;
mod dialect;
mod frame;
mod grid;
mod latex;
mod printout;
mod text;
mod tokens;

use super::Result;
use super::candidate::{Candidate, Sink};
use super::container::{Piece, SECTION_BREAK};
use brackets::Brackets;
use grid::Grid;

#[derive(Default)]
pub(super) struct Finder {
    latex: latex::Latex,
    printout: printout::Printout,
    tokens: tokens::Tokens,
    brackets: Brackets,
    grid: Grid,
}

impl Finder {
    pub fn read(&mut self, piece: &Piece, sink: &mut impl Sink) -> Result {
        if piece.text == SECTION_BREAK {
            return self.finish(sink);
        }
        let Self {
            latex,
            printout,
            tokens,
            brackets,
            grid,
        } = self;
        let mut line: &str = &piece.text;
        let is_whole = piece.starts_line && piece.ends_line && !tokens.is_in_comment();
        let is_free = is_whole && brackets.is_closed();
        if is_free
            && printout.is_idle()
            && !latex.is_inside
            && let Some((table, first)) = compact::table(line)
        {
            grid.flush(sink)?;
            return sink.offer(Candidate::Compact {
                table,
                first,
                line: piece.line,
            });
        }
        if piece.starts_line {
            tokens.dialect.observe(line);
            line = text::without_prompt(line, brackets.is_in_angles());
        }
        if is_free && printout.read(line, piece.line, grid, sink)? {
            return Ok(());
        } else if is_whole && latex.claims(line) {
            latex.read(line, piece.line, grid, sink)?;
        } else if is_free && text::is_division_title(line) {
            grid.skip_next_table(sink)?;
        } else if is_free && let Some(plain) = text::plain(line, tokens.dialect) {
            grid.push(text::row(plain, piece.line, sink.names()), sink)?;
        } else {
            brackets.round = tokens.dialect.round;
            tokens.read(line, piece.ends_line, |token| {
                brackets.read(token, piece.line, grid, sink)
            })?;
            if brackets.is_closed() {
                tokens.forget_brackets();
            }
        }
        sink.names().forget_all_but(
            grid.rows_mut()
                .chain(brackets.rows_mut())
                .chain(printout.rows_mut()),
        );
        Ok(())
    }

    /// Ends the file, or a section of it.
    pub fn finish(&mut self, sink: &mut impl Sink) -> Result {
        self.printout.finish(&mut self.grid, sink)?;
        self.latex.finish(&mut self.grid, sink)?;
        self.brackets.finish(sink)?;
        let dialect = self.tokens.dialect;
        *self = Self::default();
        self.tokens.dialect = dialect;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::row::Names;

    #[derive(Default)]
    struct Shapes(Names, Vec<String>);

    impl Sink for Shapes {
        fn names(&mut self) -> &mut Names {
            &mut self.0
        }

        fn offer(&mut self, candidate: Candidate) -> Result {
            self.1.push(match candidate {
                Candidate::List(list) => format!("list of {}", list.rows.len()),
                Candidate::Square(square) => format!("square of {}", square.size()),
                Candidate::Headed { labels, .. } => format!("headed {}", labels.len()),
                Candidate::Unclosed { opener, .. } => format!("unclosed {opener}"),
                _ => return Ok(()),
            });
            Ok(())
        }
    }

    fn shapes(text: &str) -> Vec<String> {
        let (mut finder, mut sink) = (Finder::default(), Shapes::default());
        for (text, line) in text.lines().zip(1..) {
            finder
                .read(
                    &Piece {
                        text: text.into(),
                        line,
                        starts_line: true,
                        ends_line: true,
                    },
                    &mut sink,
                )
                .unwrap();
        }
        finder.finish(&mut sink).unwrap();
        sink.1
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
