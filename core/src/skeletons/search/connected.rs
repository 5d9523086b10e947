//! The crossed sets with one orbit, by a search of tables (Lemma 13).
//!
//! All rows of such a table are conjugate, so fix the row `L_0` with a given cycle type. It is an
//! automorphism, so cells are filled a whole orbit of `L_0` at a time, and after each choice the
//! distributive law fills what it can. The cycles of `L_0` that no choice has named yet are alike,
//! so only one point is tried from those of each length.

use crate::cancellation::checkpoint;
use crate::skeletons::crossed_set::CrossedSet;
use crate::skeletons::permutation::{MAX_POINTS, Permutation, Point, Points, members, points};

const EMPTY: Point = Point::MAX;

/// Visits every connected crossed set in which `L_0` has these cycles beside the fixed point 0, at
/// least once up to isomorphism. The longest cycle comes first.
pub(super) fn for_each_connected(cycles: &[usize], visit: &mut dyn FnMut(CrossedSet)) {
    let mut search = ConnectedSearch::new(cycles, visit);
    let mut table = PartialTable {
        products: [[EMPTY; MAX_POINTS]; MAX_POINTS],
        quotients: [[EMPTY; MAX_POINTS]; MAX_POINTS],
        filled: [0; MAX_POINTS],
    };
    for y in points(search.size) {
        let is_consistent = search.set(
            &mut table,
            TableCell {
                x: y,
                y,
                product: y,
            },
        ) && search.set(
            &mut table,
            TableCell {
                x: 0,
                y,
                product: search.first_row.apply(y),
            },
        );
        assert!(is_consistent, "the first row fixes 0");
    }
    if search.deduce(&mut table) {
        // Naming a cycle is no choice. The longest gives the most cells for each later one.
        search.extend(&table, search.cycle_of[0] | search.cycle_of[1]);
    }
}

#[derive(Clone)]
struct PartialTable {
    /// `products[x][y] = x*y`.
    products: [[Point; MAX_POINTS]; MAX_POINTS],
    /// `quotients[x][x*y] = y`.
    quotients: [[Point; MAX_POINTS]; MAX_POINTS],
    /// The places that are filled in each row.
    filled: [Points; MAX_POINTS],
}

impl PartialTable {
    #[inline]
    fn product(&self, x: Point, y: Point) -> Point {
        self.products[usize::from(x)][usize::from(y)]
    }

    #[inline]
    fn quotient(&self, x: Point, product: Point) -> Point {
        self.quotients[usize::from(x)][usize::from(product)]
    }
}

#[derive(Clone, Copy)]
struct TableCell {
    x: Point,
    y: Point,
    product: Point,
}

struct ConnectedSearch<'a> {
    size: usize,
    first_row: Permutation,
    /// For each point, the points of its cycle of `L_0`.
    cycle_of: [Points; MAX_POINTS],
    /// How many cycles of each length a row has.
    cycle_counts: [u8; MAX_POINTS + 1],
    /// New cells, one from each orbit of `L_0`, whose consequences are still to be drawn.
    pending: Vec<TableCell>,
    visit: &'a mut dyn FnMut(CrossedSet),
}

impl<'a> ConnectedSearch<'a> {
    fn new(cycles: &[usize], visit: &'a mut dyn FnMut(CrossedSet)) -> Self {
        let mut images = Vec::new();
        let mut cycle_of = [0; MAX_POINTS];
        let mut cycle_counts = [0; MAX_POINTS + 1];
        for &length in [1].iter().chain(cycles) {
            let start = images.len();
            images.extend((1..=length).map(|step| (start + step % length) as Point));
            cycle_of[start..start + length].fill(((1 << length) - 1) << start);
            cycle_counts[length] += 1;
        }
        Self {
            size: images.len(),
            first_row: Permutation::from_images(images),
            cycle_of,
            cycle_counts,
            pending: Vec::new(),
            visit,
        }
    }

    /// Tries every value of one empty cell. `named` holds the cycles that the choices so far touch.
    fn extend(&mut self, table: &PartialTable, named: Points) {
        checkpoint();
        if let Some([x, y]) = self.next_cell(table, named) {
            return self.try_products(table, [x, y], named, 0);
        }
        if named.count_ones() as usize == self.size {
            return self.leaf(table);
        }
        // No deduction takes a named point to an unnamed one, so the named points are a subquandle.
        // As the whole is connected, some other point takes 0 out of its orbit in that subquandle,
        // and so is not fixed by L_0.
        let orbit = orbit_of_zero(table, named);
        for x in members(self.unnamed_representatives(named)) {
            if self.first_row.apply(x) != x {
                self.try_products(table, [x, 0], named | self.cycle_of[usize::from(x)], orbit);
            }
        }
    }

    /// One point for each length of the cycles that are not named.
    fn unnamed_representatives(&self, named: Points) -> Points {
        let mut representatives = 0;
        let mut lengths: u32 = 0;
        for x in points(self.size).filter(|&x| named >> x & 1 == 0) {
            let length = 1 << self.cycle_of[usize::from(x)].count_ones();
            if lengths & length == 0 {
                representatives |= 1 << x;
            }
            lengths |= length;
        }
        representatives
    }

    /// Tries every value of `x*y` but the excluded ones.
    fn try_products(
        &mut self,
        table: &PartialTable,
        [x, y]: [Point; 2],
        named: Points,
        excluded: Points,
    ) {
        let candidates = (named | self.unnamed_representatives(named)) & !excluded;
        for product in members(candidates).filter(|&product| {
            table.quotient(x, product) == EMPTY || table.product(x, y) == product
        }) {
            let mut larger = table.clone();
            self.pending.clear();
            if self.set(&mut larger, TableCell { x, y, product }) && self.deduce(&mut larger) {
                self.extend(&larger, named | self.cycle_of[usize::from(product)]);
            }
        }
    }

    fn leaf(&mut self, table: &PartialTable) {
        let rows = table.products[..self.size].iter();
        let rows = rows.map(|row| Permutation::from_images(row[..self.size].iter().copied()));
        let found = CrossedSet {
            rows: rows.collect(),
        };
        if found.orbits().len() == 1 {
            (self.visit)(found);
        }
    }

    /// An empty cell whose row and place are named.
    fn next_cell(&self, table: &PartialTable, named: Points) -> Option<[Point; 2]> {
        for x in members(named) {
            let empty = named & !table.filled[usize::from(x)];
            if let Some(y) = members(empty).next() {
                return Some([x, y]);
            }
        }
        None
    }

    /// Fills a cell, and its images under `L_0`. False if that contradicts the table.
    #[inline]
    fn set(&mut self, table: &mut PartialTable, cell: TableCell) -> bool {
        let present = table.product(cell.x, cell.y);
        if present != EMPTY {
            return present == cell.product;
        }
        self.set_orbit(table, cell)
    }

    fn set_orbit(&mut self, table: &mut PartialTable, cell: TableCell) -> bool {
        self.pending.push(cell);
        let TableCell {
            mut x,
            mut y,
            mut product,
        } = cell;
        // The filled cells are whole orbits, so only this orbit's first can end the loop.
        while table.product(x, y) == EMPTY {
            if table.quotient(x, product) != EMPTY {
                return false;
            }
            table.products[usize::from(x)][usize::from(y)] = product;
            table.quotients[usize::from(x)][usize::from(product)] = y;
            table.filled[usize::from(x)] |= 1 << y;
            x = self.first_row.apply(x);
            y = self.first_row.apply(y);
            product = self.first_row.apply(product);
        }
        product == cell.product
    }

    /// Draws the consequences of the pending cells. False on a contradiction.
    fn deduce(&mut self, table: &mut PartialTable) -> bool {
        let mut next = 0;
        while let Some(&cell) = self.pending.get(next) {
            let is_consistent = self.keep_crossed(table, cell)
                && self.keep_cycle_type(table, cell)
                && self.keep_distributive(table, cell);
            if !is_consistent {
                return false;
            }
            next += 1;
        }
        true
    }

    fn keep_crossed(
        &mut self,
        table: &mut PartialTable,
        TableCell { x, y, product }: TableCell,
    ) -> bool {
        product != y
            || self.set(
                table,
                TableCell {
                    x: y,
                    y: x,
                    product: x,
                },
            )
    }

    /// The path of its row through the new cell must fit into a cycle that is still free.
    fn keep_cycle_type(&mut self, table: &mut PartialTable, cell: TableCell) -> bool {
        let x = cell.x;
        let mut free = self.cycle_counts;
        let mut unseen = table.filled[usize::from(x)];
        let mut longest_path = Path {
            first: 0,
            last: 0,
            points: 0,
        };
        while let Some(start) = members(unseen).next() {
            let path = follow(table, x, start, &mut unseen);
            if table.product(x, path.last) == EMPTY {
                if path.points > longest_path.points {
                    longest_path = path;
                }
            } else if free[path.points] == 0 {
                return false;
            } else {
                free[path.points] -= 1;
            }
        }
        let longest_free = free.iter().rposition(|&count| count > 0).unwrap_or(0);
        // A path that fills the longest free cycle must close.
        if longest_path.points > 0 && longest_path.points == longest_free {
            return self.set(
                table,
                TableCell {
                    x,
                    y: longest_path.last,
                    product: longest_path.first,
                },
            );
        }
        // Only fixed points are left.
        if longest_free == 1 && longest_path.points == 0 {
            let mut rest = members(((1 << self.size) - 1) & !table.filled[usize::from(x)]);
            return rest.all(|y| self.set(table, TableCell { x, y, product: y }));
        }
        longest_path.points <= longest_free
    }

    /// Uses `x*(y*z) = (x*y)*(x*z)`, with the new cell `a*b = c` as each of its five products.
    fn keep_distributive(&mut self, table: &mut PartialTable, cell: TableCell) -> bool {
        let TableCell {
            x: a,
            y: b,
            product: c,
        } = cell;
        for w in points(self.size) {
            let is_consistent = self.distribute(table, w, a, b)
                && self.distribute(table, a, b, w)
                && self.distribute(table, a, w, b)
                && self.distribute_backwards(table, a, w, c)
                && self.distribute_under(table, w, a, c);
            if !is_consistent {
                return false;
            }
        }
        true
    }

    /// If `x*y` is known, completes the square `L_x L_y z = L_{x*y} L_x z` where one edge is
    /// lacking.
    #[inline]
    fn distribute(&mut self, table: &mut PartialTable, x: Point, y: Point, z: Point) -> bool {
        let xy = table.product(x, y);
        if xy == EMPTY {
            return true;
        }
        let yz = table.product(y, z);
        let xz = table.product(x, z);
        let left = if yz == EMPTY {
            EMPTY
        } else {
            table.product(x, yz)
        };
        let right = if xz == EMPTY {
            EMPTY
        } else {
            table.product(xy, xz)
        };
        match (left, right) {
            (EMPTY, EMPTY) => true,
            (EMPTY, _) if yz != EMPTY => self.set(
                table,
                TableCell {
                    x,
                    y: yz,
                    product: right,
                },
            ),
            (EMPTY, _) => {
                let yz = table.quotient(x, right);
                yz == EMPTY
                    || self.set(
                        table,
                        TableCell {
                            x: y,
                            y: z,
                            product: yz,
                        },
                    )
            }
            (_, EMPTY) if xz != EMPTY => self.set(
                table,
                TableCell {
                    x: xy,
                    y: xz,
                    product: left,
                },
            ),
            (_, EMPTY) => {
                let xz = table.quotient(xy, left);
                xz == EMPTY
                    || self.set(
                        table,
                        TableCell {
                            x,
                            y: z,
                            product: xz,
                        },
                    )
            }
            _ => left == right,
        }
    }

    /// The same square, found from its far corner `end`.
    #[inline]
    fn distribute_backwards(
        &mut self,
        table: &mut PartialTable,
        x: Point,
        y: Point,
        end: Point,
    ) -> bool {
        let xy = table.product(x, y);
        if xy == EMPTY {
            return true;
        }
        let yz = table.quotient(x, end);
        let xz = table.quotient(xy, end);
        let mut z = if yz == EMPTY {
            EMPTY
        } else {
            table.quotient(y, yz)
        };
        if z == EMPTY && xz != EMPTY {
            z = table.quotient(x, xz);
        }
        z == EMPTY || self.distribute(table, x, y, z)
    }

    /// The square that has the product `xy` and the far corner `end`.
    #[inline]
    fn distribute_under(
        &mut self,
        table: &mut PartialTable,
        x: Point,
        xy: Point,
        end: Point,
    ) -> bool {
        let y = table.quotient(x, xy);
        y == EMPTY || self.distribute_backwards(table, x, y, end)
    }
}

/// The orbit of 0 in a subquandle whose products are all known.
fn orbit_of_zero(table: &PartialTable, subquandle: Points) -> Points {
    let mut orbit: Points = 1;
    let mut pending = orbit;
    while let Some(y) = members(pending).next() {
        pending &= !(1 << y);
        for x in members(subquandle) {
            let image = 1 << table.product(x, y);
            pending |= image & !orbit;
            orbit |= image;
        }
    }
    orbit
}

/// A whole cycle of a row, or as much of one as is known.
#[derive(Clone, Copy)]
struct Path {
    first: Point,
    last: Point,
    points: usize,
}

/// The path of the row `x` through `start`, whose points leave `unseen`.
fn follow(table: &PartialTable, x: Point, start: Point, unseen: &mut Points) -> Path {
    let mut path = Path {
        first: start,
        last: start,
        points: 1,
    };
    *unseen &= !(1 << start);
    loop {
        match table.product(x, path.last) {
            EMPTY => break,
            next if next == start => return path,
            next => path.last = next,
        }
        *unseen &= !(1 << path.last);
        path.points += 1;
    }
    while table.quotient(x, path.first) != EMPTY {
        path.first = table.quotient(x, path.first);
        *unseen &= !(1 << path.first);
        path.points += 1;
    }
    path
}
