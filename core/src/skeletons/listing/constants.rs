//! The racks with one outline: what each central generator does on each orbit.
//!
//! The columns of constants are chosen one after another, and only starts that are least go on
//! (Read's orderly generation).

use super::least::OutlineSymmetry;
use super::shapes::Shape;
use super::{Constants, Flow, OutlineFacts, TableSink};
use crate::Table;
use crate::algebra::cayley::Element;
use crate::algebra::subgroup::Subgroup;
use crate::cancellation::checkpoint;
use crate::skeletons::Theory;
use crate::skeletons::columns::Over;
use crate::skeletons::permutation::{Point, points};

pub(super) struct ConstantsWalk<'a> {
    pub theory: Theory,
    pub facts: OutlineFacts,
    /// One for each orbit. Those whose group is trivial come last, and have nothing to choose.
    pub shapes: Vec<&'a Shape>,
    pub symmetries: Vec<OutlineSymmetry>,
    pub known: Vec<Constants>,
    pub sink: &'a mut dyn TableSink,
}

impl ConstantsWalk<'_> {
    /// Chooses the next column in every way.
    pub fn extend(&mut self) -> Flow {
        let columns = self
            .shapes
            .iter()
            .take_while(|shape| shape.group.order > 1)
            .count();
        // Branches are dealt out late enough to be many, and early enough to be most of the work.
        if self.known.len() == columns.div_ceil(2) && !self.sink.takes_branch() {
            return Flow::Continue(());
        }
        if self.known.len() == columns {
            return self.sink.receive(&self.table(), &self.facts);
        }
        let periods = self.theory.central_periods();
        let [first, second] = [0, 1].map(|i| self.of_period(periods.get(i).copied().unwrap_or(1)));
        let entries = self.of_period(self.theory.period);
        for &a in &first {
            for &b in &second {
                let mut column = Constants {
                    of_theory: [a, b],
                    ..Constants::default()
                };
                self.fill(&mut column, 0, &entries)?;
            }
        }
        Flow::Continue(())
    }

    /// The elements of the next column's group that this number kills.
    fn of_period(&self, period: usize) -> Vec<Point> {
        let group = self.shapes[self.known.len()].group;
        points(group.order)
            .filter(|&a| group.times(period, a.into()) == 0)
            .collect()
    }

    /// Chooses the entries of a column, from this row on.
    fn fill(&mut self, column: &mut Constants, row: usize, entries: &[Point]) -> Flow {
        let place = self.known.len();
        let Some(shape) = self.shapes.get(row) else {
            return self.try_column(*column);
        };
        // Only a central orbit has a generator of its own, and that fixes the orbit.
        if shape.over != Over::Centre || row == place {
            return self.fill(column, row + 1, entries);
        }
        let least = if row > place + 1 && self.are_alike(row - 1, row) {
            column.of_orbits[row - 1]
        } else {
            0
        };
        for &entry in entries.iter().filter(|&&entry| entry >= least) {
            column.of_orbits[row] = entry;
            self.fill(column, row + 1, entries)?;
        }
        Flow::Continue(())
    }

    /// Whether exchanging two later orbits keeps the known columns.
    fn are_alike(&self, row: usize, other: usize) -> bool {
        std::ptr::eq(self.shapes[row], self.shapes[other])
            && self
                .known
                .iter()
                .all(|column| column.of_orbits[row] == column.of_orbits[other])
    }

    fn try_column(&mut self, column: Constants) -> Flow {
        checkpoint();
        let group = self.shapes[self.known.len()].group;
        let entries = column
            .of_theory
            .iter()
            .chain(&column.of_orbits[..self.shapes.len()]);
        if Subgroup::ZERO
            .with_all(group, entries.map(|&a| a.into()))
            .order()
            < group.order
        {
            return Flow::Continue(());
        }
        self.known.push(column);
        if !self
            .symmetries
            .iter()
            .any(|symmetry| symmetry.lowers(&self.shapes, &self.known))
        {
            self.extend()?;
        }
        self.known.pop();
        Flow::Continue(())
    }

    /// `x*y` is `σ` of what the generator that labels `x` makes of `y`.
    fn table(&self) -> Table {
        let size: usize = self.shapes.iter().map(|shape| shape.action.size).sum();
        let mut entries = Vec::with_capacity(size * size);
        for (row, shape) in self.shapes.iter().enumerate() {
            for x in points(shape.action.size) {
                let mut offset = 0;
                for (place, target) in self.shapes.iter().enumerate() {
                    let column = self.known.get(place).copied().unwrap_or_default();
                    let generator = match shape.over {
                        Over::Orbit(_) => {
                            &target.action.generators[usize::from(shape.action.label(x))]
                        }
                        Over::Centre => &target.shifts[usize::from(column.of_orbits[row])],
                    };
                    let sigma = if self.theory.structure.is_idempotent() {
                        0
                    } else {
                        column.of_theory[0]
                    };
                    let sigma = &target.shifts[usize::from(sigma)];
                    let products = generator.images(target.action.size).iter();
                    entries.extend(products.map(|&z| offset + Element::from(sigma.apply(z))));
                    offset += target.action.size as Element;
                }
            }
        }
        Table::new_unchecked(size, entries)
    }
}
