//! Hashing the products of a splitter.
//!
//! In a product `x*y = z` with one factor in the splitter, the other factor learns the cell of `z`,
//! and `z` learns the cell of that factor. If `z = y`, the factor learns only that.
//!
//! The salts, and what each element is given of them, are part of both canonical forms, which users
//! store.

use super::partition::Partition;
use super::refiner::{add_hash, mix};
use crate::MAX_TABLE_SIZE;
use crate::algebra::cayley::{Element, Map, at};
use crate::memo::Once;
use crate::single::table::Table;
use rustc_hash::FxHashMap;

/// The name of no cell: it stands for a product `x*y = y`.
const FIXED: usize = MAX_TABLE_SIZE;
/// Up to this size it does not pay to look for equal rows.
const ALWAYS_PLAIN: usize = 32;

/// What an element learns of a cell, for each part that it can have in a product with an element
/// `s` of the splitter.
struct Salts {
    /// For `y`, if `s*y` is in the cell.
    right_factor: u64,
    /// For `s*y`, if `y` is.
    product_in_row: u64,
    /// For `x`, if `x*s` is.
    left_factor: u64,
    /// For `x*s`, if `x` is.
    product_in_column: u64,
}

/// For each cell, and for [`FIXED`].
fn salts() -> &'static [Salts] {
    static SALTS: Once<Vec<Salts>> = Once::new();
    let of_cell = |cell: u64| Salts {
        right_factor: mix(4 * cell + 1),
        product_in_row: mix(4 * cell + 2),
        left_factor: mix(4 * cell + 3),
        product_in_column: mix(4 * cell + 4),
    };
    SALTS.get_or_init(|| (0..=FIXED as u64).map(of_cell).collect())
}

/// A table that can be read by rows and by columns.
pub(super) struct ProductHasher {
    pub table: Table,
    by_columns: ByColumns,
}

enum ByColumns {
    Transposed(Table),
    /// At most half of the rows are distinct.
    Shared(RowClasses),
}

/// The classes of the elements that have equal rows.
struct RowClasses {
    class_of: Map,
    /// The first element of each class.
    members: Map,
    /// `x*y` for each `y`, and then for each class of `x`.
    columns: Map,
}

/// What one class of rows adds up to, for one splitter.
#[derive(Clone, Copy, Default)]
struct ClassSums {
    /// How many of its elements are in the splitter.
    in_splitter: u64,
    /// What its elements together give to their product with an element of the splitter.
    given: u64,
    /// What each of its elements takes from its products with the splitter.
    taken: u64,
}

impl RowClasses {
    /// `None` if more than half of the rows are distinct.
    fn of(table: &Table) -> Option<Self> {
        let mut class_with_row = FxHashMap::default();
        let mut members = Map::new();
        let mut class_of = Map::with_capacity(table.size());
        for (row, x) in table.rows().zip(0..) {
            let new_class = members.len() as Element;
            let class = *class_with_row.entry(row).or_insert(new_class);
            if class == new_class {
                members.push(x);
            }
            class_of.push(class);
        }
        if 2 * members.len() > table.size() {
            return None;
        }
        let mut columns = Map::with_capacity(table.size() * members.len());
        for y in table.elements() {
            columns.extend(members.iter().map(|&x| table.product(x, y)));
        }
        Some(Self {
            class_of,
            members,
            columns,
        })
    }
}

impl ProductHasher {
    pub fn new(table: Table) -> Self {
        let by_columns = if table.size() > ALWAYS_PLAIN
            && let Some(classes) = RowClasses::of(&table)
        {
            ByColumns::Shared(classes)
        } else {
            ByColumns::Transposed(table.transposed())
        };
        Self { table, by_columns }
    }

    /// Adds to each element's hash the salts of the cells that it meets in products with the
    /// splitter.
    pub fn hash(&self, partition: &Partition, splitter: u16, hashes: &mut [u64]) {
        match &self.by_columns {
            ByColumns::Transposed(transposed) => {
                self.hash_plainly(transposed, partition, splitter, hashes)
            }
            ByColumns::Shared(classes) => {
                self.hash_by_classes(classes, partition, splitter, hashes)
            }
        }
    }

    fn hash_plainly(
        &self,
        transposed: &Table,
        partition: &Partition,
        splitter: u16,
        hashes: &mut [u64],
    ) {
        let salts = salts();
        let cell_of = partition.cell_of.as_slice();
        let salts_of = |x: usize| &salts[usize::from(cell_of[x])];
        for &s in partition.cell(splitter) {
            for (y, &z) in self.table.row(s).iter().enumerate() {
                let z = usize::from(z);
                if z == y {
                    add_hash(&mut hashes[y], salts[FIXED].right_factor);
                } else {
                    add_hash(&mut hashes[y], salts_of(z).right_factor);
                    add_hash(&mut hashes[z], salts_of(y).product_in_row);
                }
            }
            for (x, &z) in transposed.row(s).iter().enumerate() {
                if z == s {
                    add_hash(&mut hashes[x], salts[FIXED].left_factor);
                } else {
                    add_hash(&mut hashes[x], salts_of(z.into()).left_factor);
                    add_hash(&mut hashes[usize::from(z)], salts_of(x).product_in_column);
                }
            }
        }
    }

    /// The same sums, with each distinct row read once.
    fn hash_by_classes(
        &self,
        classes: &RowClasses,
        partition: &Partition,
        splitter: u16,
        hashes: &mut [u64],
    ) {
        let salts = salts();
        let cell_of = partition.cell_of.as_slice();
        let mut sums = vec![ClassSums::default(); classes.members.len()];
        for (&class, &cell) in classes.class_of.iter().zip(cell_of) {
            let salt = salts[usize::from(cell)].product_in_column;
            add_hash(&mut sums[usize::from(class)].given, salt);
        }

        // The products x*s, for all the x of a class at once.
        for &s in partition.cell(splitter) {
            sums[usize::from(at(&classes.class_of, s))].in_splitter += 1;
            let column = &classes.columns[usize::from(s) * sums.len()..];
            for (class, &z) in sums.iter_mut().zip(column) {
                let cell = if z == s { FIXED } else { at(cell_of, z).into() };
                add_hash(&mut class.taken, salts[cell].left_factor);
                add_hash(
                    &mut hashes[usize::from(z)],
                    if z == s { 0 } else { class.given },
                );
            }
        }
        for (hash, &class) in hashes.iter_mut().zip(&classes.class_of) {
            add_hash(hash, sums[usize::from(class)].taken);
        }

        // The products s*y, for all the s of a class at once.
        for (class, &s) in sums.iter().zip(&classes.members) {
            if class.in_splitter == 0 {
                continue;
            }
            let for_all = |salt: u64| salt.wrapping_mul(class.in_splitter);
            for (y, (&z, &cell_of_y)) in self.table.row(s).iter().zip(cell_of).enumerate() {
                if usize::from(z) == y {
                    add_hash(&mut hashes[y], for_all(salts[FIXED].right_factor));
                } else {
                    let for_factor = salts[usize::from(at(cell_of, z))].right_factor;
                    let for_product = salts[usize::from(cell_of_y)].product_in_row;
                    add_hash(&mut hashes[y], for_all(for_factor));
                    add_hash(&mut hashes[usize::from(z)], for_all(for_product));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::refiner::Refiner;
    use super::*;
    use crate::Mesh;
    use rand::prelude::*;

    #[test]
    fn classes_give_the_plain_sums() {
        let mut rng = StdRng::seed_from_u64(1);
        for (group, f) in [("Z64", "5"), ("Z9xZ9", "4"), ("Z40", "1"), ("Z50", "-1")] {
            let products = ProductHasher::new(Mesh::affine(group, f).unwrap().table());
            assert!(matches!(products.by_columns, ByColumns::Shared(_)));
            let n = products.table.size();
            let transposed = products.table.transposed();
            let mut partition = Partition::whole(n);
            let mut refiner = Refiner::new(n);
            for _ in 0..6 {
                for splitter in partition.starts() {
                    let mut quick = vec![0; n];
                    let mut plain = vec![0; n];
                    products.hash(&partition, splitter, &mut quick);
                    products.hash_plainly(&transposed, &partition, splitter, &mut plain);
                    assert_eq!(quick, plain);
                }
                refiner.hashes.fill_with(|| rng.random_range(0..2));
                refiner.split(&mut partition);
            }
        }
    }
}
