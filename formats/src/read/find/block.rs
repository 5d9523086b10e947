//! How lines of text belong together: where a table starts among them, and whether it is the whole
//! of its block.

use crate::read::row::{TextRow, cells, distinct, titles};
use crate::read::square::{Headed, Square, is_flat_table};

/// A square up to this size can turn up by chance among other numbers, even as a rack.
pub(super) const LARGEST_ACCIDENT: usize = 3;

/// How many rows a decision may look at, if none is longer than `width`.
pub(super) fn lookahead(width: usize) -> usize {
    (3 * width + 2).max(64)
}

/// Rows that are laid out as a table.
pub(super) enum Arrangement<'a> {
    Headed(Headed<'a>),
    Square(Square<'a>),
}

impl Arrangement<'_> {
    /// With the header.
    pub fn height(&self) -> usize {
        match self {
            Self::Headed(headed) => headed.lines.len(),
            Self::Square(square) => square.size(),
        }
    }

    pub fn size(&self) -> usize {
        match self {
            Self::Headed(headed) => headed.labels.len(),
            Self::Square(square) => square.size(),
        }
    }

    pub fn is_rack(&self) -> bool {
        match self {
            Self::Headed(headed) => headed.body.is_rack(),
            Self::Square(square) => square.is_rack(),
        }
    }
}

/// A table at the start of the rows that shows itself by a header, or by the diagonal of a quandle.
pub(super) fn evident_table(rows: &[TextRow]) -> Option<Arrangement<'_>> {
    if let Some(headed) = Headed::of(rows).filter(Headed::is_plausible) {
        return Some(Arrangement::Headed(headed));
    }
    if let Some(square) = idempotent_square(rows).or_else(|| square_after_labels(rows)) {
        return Some(Arrangement::Square(square));
    }
    // A note or its heading is a name, and most rows have none.
    let has_name = |row: &TextRow| row.cells.last().is_some_and(|cell| !cell.is_number());
    let may_have_notes = !rows[0].cells[0].is_number() || has_name(&rows[0]);
    may_have_notes.then(|| Headed::with_notes(rows).map(Arrangement::Headed))?
}

fn idempotent_square(rows: &[TextRow]) -> Option<Square<'_>> {
    let n = rows[0].len();
    let square = Square::of(rows.get(..n)?, 0)?;
    // Any two rows such as `3 3` and `4 4` are idempotent in their own labels, and so are
    // `size 1` and `1 1`.
    let has_chance_labels = n == 2 && rows[0].is_numeric() && square.first_label().is_none();
    let has_title = n == 2 && rows[0].is_numeric() != rows[1].is_numeric();
    (n >= 2 && !has_chance_labels && !has_title && square.is_idempotent()).then_some(square)
}

/// An idempotent square with each row after its own label. With one more row like them, they would
/// be the top of a larger square instead.
fn square_after_labels(rows: &[TextRow]) -> Option<Square<'_>> {
    let square = labelled_rows(rows)?;
    let n = square.size();
    let has_row_to_spare = height(rows, n + 1) > n && labelled_rows(&rows[n..]).is_none();
    (!has_row_to_spare).then_some(square)
}

fn labelled_rows(rows: &[TextRow]) -> Option<Square<'_>> {
    let n = rows[0].len() - 1;
    let square = Square::of(rows.get(..n)?, 1)?;
    let labels = rows[..n].iter().map(|row| row.cells[0]);
    (n >= 2 && square.diagonal().eq(labels) && square.is_idempotent()).then_some(square)
}

/// Whether the first row gives the labels of the table below it, whose last row would otherwise be
/// left over.
pub(super) fn is_bare_header(rows: &[TextRow]) -> bool {
    let n = rows[0].len();
    let Some(square) = rows.get(1..=n).and_then(|body| Square::of(body, 0)) else {
        return false;
    };
    let is_above_its_table =
        n >= 2 && square.diagonal().eq(rows[0].cells.iter().copied()) && square.is_idempotent();
    // The last row is no further from the one before it than that is from its own.
    let is_last_row_attached = || rows[n].line + rows[n - 2].line <= 2 * rows[n - 1].line;
    is_above_its_table && is_last_row_attached() && evident_table(&rows[n..]).is_none()
}

/// Whether the row is set as the one before it is: as long, of the same kind, and directly below.
pub(super) fn continues(last: &TextRow, next: &TextRow) -> bool {
    next.len() == last.len()
        && is_directly_below(last, next)
        && next.is_numeric() == last.is_numeric()
}

pub(super) fn is_directly_below(last: &TextRow, next: &TextRow) -> bool {
    next.line <= last.line + 1 || next.is_joined
}

/// How many rows at the start continue one another, up to `most`.
fn height(rows: &[TextRow], most: usize) -> usize {
    let pairs = rows.windows(2).take(most - 1);
    1 + pairs
        .take_while(|pair| continues(&pair[0], &pair[1]))
        .count()
}

/// The closed square at the start of the rows, if its block has no rows to spare.
pub(super) fn whole_square(rows: &[TextRow]) -> Option<Square<'_>> {
    let n = rows[0].len();
    let square = Square::of(rows.get(..n)?, 0)?;
    (height(rows, n + 1) == n && square.is_closed()).then_some(square)
}

/// Whether the rows start with a table, where one may stand directly below another. Without a
/// header or a diagonal, it must be a rack, or all of the block that is in sight must be squares.
fn starts_with_table(rows: &[TextRow]) -> bool {
    if is_bare_header(rows) || evident_table(rows).is_some() {
        return true;
    }
    let n = rows[0].len();
    let closed = |rows| Square::of(rows, 0).filter(Square::is_closed);
    let Some(square) = rows.get(..n).and_then(closed) else {
        return false;
    };
    let in_sight = (lookahead(n) / n - 1) * n;
    let are_all_squares = || {
        rows[..height(rows, in_sight)]
            .chunks(n)
            .all(|part| closed(part).is_some())
    };
    if n <= 2 {
        return square.first_label().is_some() && square.is_rack();
    }
    square.is_rack() || are_all_squares()
}

/// The rows that go on below the first `height`, which are laid out as a table, and start no other.
pub(super) fn continuation(rows: &[TextRow], height: usize) -> &[TextRow] {
    let (table, rest) = rows.split_at(height);
    let last = &table[height - 1];
    let Some(next) = rest.first().filter(|next| is_directly_below(last, next)) else {
        return &[];
    };
    if next.is_ellipsis() {
        return &rest[..1];
    }
    if height <= LARGEST_ACCIDENT && last.is_numeric() && is_remark_within_block(last, rest) {
        return &rest[..1];
    }
    let goes_on = if last.is_numeric() {
        // Two rows of two numbers are also the top of a triangle, or of a table with gaps.
        let is_longer = height == 2 && next.len() > 2 && next.is_numeric() && !is_flat_table(next);
        continues(last, next) || is_longer
    } else {
        continues(last, next) && has_labels_of(table, next)
    };
    if goes_on && !starts_with_table(rest) {
        run(rest)
    } else {
        &[]
    }
}

/// Whether the rest starts with a row of words, such as a total, that is still part of the block of
/// numbers that has the row `last`.
fn is_remark_within_block(last: &TextRow, rest: &[TextRow]) -> bool {
    let remark = &rest[0];
    let is_followed_by = |next: &TextRow| {
        next.len() == last.len() && next.is_numeric() && is_directly_below(remark, next)
    };
    let numbers_go_on = rest.get(1).is_some_and(is_followed_by);
    if remark.is_numeric() || remark.len() != last.len() || evident_table(rest).is_some() {
        return false;
    }
    if numbers_go_on {
        square_in(run(&rest[1..])).is_none() && !starts_with_table(&rest[1..])
    } else {
        remark.is_joined
    }
}

/// Whether all but two of the row's names, and at least two, are in the table. Prose has others.
fn has_labels_of(table: &[TextRow], row: &TextRow) -> bool {
    let labels = distinct(cells(table));
    let known = row
        .cells
        .iter()
        .filter(|cell| labels.contains(cell))
        .count();
    known >= 2 && known + 2 >= row.len()
}

/// The rows at the start that belong together: of one kind, evenly spaced, and no part of a later
/// table. There are at most enough for two squares.
pub(super) fn run(rows: &[TextRow]) -> &[TextRow] {
    let most = 2 * rows.iter().take(3).map(TextRow::len).max().unwrap_or(0);
    let gap = |i: usize| rows[i].line.saturating_sub(rows[i - 1].line);
    let is_numeric = rows[0].is_numeric();
    for (i, row) in rows.iter().enumerate().skip(1) {
        let follows_gap = !is_directly_below(&rows[i - 1], row);
        let is_apart = follows_gap && (gap(i) > gap(1) || whole_square(&rows[i..]).is_some());
        if i == most || row.is_numeric() != is_numeric || is_apart {
            return &rows[..i];
        }
        let is_other_flat_table = row.len() != rows[0].len() && is_flat_table(row);
        if is_other_flat_table || evident_table(&rows[i..]).is_some() && !is_within_square(rows, i)
        {
            return &rows[..i];
        }
    }
    rows
}

/// Whether row `i` lies inside a square that is the whole of the block at the start of the rows.
fn is_within_square(rows: &[TextRow], i: usize) -> bool {
    i < rows[0].len() && whole_square(rows).is_some()
}

/// A closed square in a run, and the number of titles above it.
pub(super) struct TitledSquare<'a> {
    pub titles: usize,
    pub square: Square<'a>,
}

/// The first square of a run that holds, after its titles, the rows of one or two squares.
pub(super) fn square_in(run: &[TextRow]) -> Option<TitledSquare<'_>> {
    for titles in 0..=titles(run) {
        let body = &run[titles..];
        let n = body.first()?.len();
        if n >= 2
            && body.len().is_multiple_of(n)
            && let Some(square) = Square::of(&body[..n], 0).filter(Square::is_closed)
        {
            return Some(TitledSquare { titles, square });
        }
    }
    None
}
