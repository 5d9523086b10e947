//! Hashing the products of a splitter.
//!
//! The salts, and what each element is given of them, are part of both canonical forms, which users store.

use super::partition::{Partition, mix};
use crate::MAX_TABLE_SIZE;
use crate::algebra::cayley::{Element, Map, at};
use crate::memo::Once;
use crate::single::table::Table;
use rustc_hash::FxHashMap;

/// The name of no cell: it stands for a product `x*y = y`.
const FIXED: usize = MAX_TABLE_SIZE;
/// Up to this size it does not pay to look for equal rows.
const ALWAYS_PLAIN: usize = 32;

/// For each cell, a number for each of the four ways in which it can meet an element in a product.
fn salts() -> &'static [[u64; 4]] {
    static SALTS: Once<Vec<[u64; 4]>> = Once::new();
    SALTS.get_or_init(|| {
        (0..=FIXED as u64)
            .map(|cell| [1, 2, 3, 4].map(|role| mix(4 * cell + role)))
            .collect()
    })
}

/// A table that can be read by rows and by columns.
pub(super) struct Products {
    pub table: Table,
    columns: Columns,
}

enum Columns {
    Plain(Table),
    /// At most half of the rows are distinct, and each of those is a class.
    Shared(Classes),
}

struct Classes {
    class_of: Map,
    /// The first element of each class.
    members: Map,
    /// `x*y` for each `y`, and then for each class of `x`.
    columns: Map,
}

impl Classes {
    fn of(table: &Table) -> Option<Self> {
        let (mut numbers, mut members) = (FxHashMap::default(), Map::new());
        let mut class_of = Map::with_capacity(table.size());
        for (row, x) in table.rows().zip(0..) {
            class_of.push(*numbers.entry(row).or_insert_with(|| {
                members.push(x);
                members.len() as Element - 1
            }));
        }
        if 2 * members.len() > table.size() {
            return None;
        }
        let columns = table
            .elements()
            .flat_map(|y| members.iter().map(move |&x| table.product(x, y)))
            .collect();
        Some(Self {
            class_of,
            members,
            columns,
        })
    }
}

impl Products {
    pub fn new(table: Table) -> Self {
        let classes = if table.size() > ALWAYS_PLAIN {
            Classes::of(&table)
        } else {
            None
        };
        Self {
            columns: classes.map_or_else(|| Columns::Plain(table.transposed()), Columns::Shared),
            table,
        }
    }

    /// Adds to each element's hash the salts of the cells that it meets in products with the splitter.
    pub fn hash(&self, partition: &Partition, splitter: u16, hashes: &mut [u64]) {
        match &self.columns {
            Columns::Plain(transposed) => {
                self.hash_plainly(transposed, partition, splitter, hashes)
            }
            Columns::Shared(classes) => self.hash_by_classes(classes, partition, splitter, hashes),
        }
    }

    fn hash_plainly(
        &self,
        transposed: &Table,
        partition: &Partition,
        splitter: u16,
        hashes: &mut [u64],
    ) {
        let (salts, cells) = (salts(), partition.cell_of.as_slice());
        let mut meet = |other: usize, product: Element, fixed: bool, role: usize| {
            let product = usize::from(product);
            let cell = if fixed {
                FIXED
            } else {
                usize::from(cells[product])
            };
            hashes[other] = hashes[other].wrapping_add(salts[cell][role]);
            if !fixed {
                hashes[product] =
                    hashes[product].wrapping_add(salts[usize::from(cells[other])][role + 1]);
            }
        };
        for &s in partition.cell(splitter) {
            self.table
                .row(s)
                .iter()
                .enumerate()
                .for_each(|(y, &z)| meet(y, z, usize::from(z) == y, 0));
            transposed
                .row(s)
                .iter()
                .enumerate()
                .for_each(|(x, &z)| meet(x, z, z == s, 2));
        }
    }

    /// The same sums, with each distinct row read once.
    fn hash_by_classes(
        &self,
        classes: &Classes,
        partition: &Partition,
        splitter: u16,
        hashes: &mut [u64],
    ) {
        #[derive(Clone, Copy, Default)]
        struct Sums {
            in_splitter: u64,
            /// What the class gives to a product, and what each of its elements takes from the products.
            given: u64,
            taken: u64,
        }
        let (salts, cells) = (salts(), partition.cell_of.as_slice());
        let add = |sum: &mut u64, term: u64| *sum = sum.wrapping_add(term);
        let mut sums = vec![Sums::default(); classes.members.len()];
        for (&class, &cell) in classes.class_of.iter().zip(cells) {
            add(
                &mut sums[usize::from(class)].given,
                salts[usize::from(cell)][3],
            );
        }
        for &s in partition.cell(splitter) {
            sums[usize::from(at(&classes.class_of, s))].in_splitter += 1;
            let column = &classes.columns[usize::from(s) * sums.len()..];
            for (class, &z) in sums.iter_mut().zip(column) {
                add(
                    &mut class.taken,
                    salts[if z == s { FIXED } else { at(cells, z).into() }][2],
                );
                add(
                    &mut hashes[usize::from(z)],
                    if z == s { 0 } else { class.given },
                );
            }
        }
        for (hash, &class) in hashes.iter_mut().zip(&classes.class_of) {
            add(hash, sums[usize::from(class)].taken);
        }
        for (class, &x) in sums
            .iter()
            .zip(&classes.members)
            .filter(|(class, _)| class.in_splitter > 0)
        {
            let times = |salt: u64| salt.wrapping_mul(class.in_splitter);
            for (y, (&z, &cell)) in self.table.row(x).iter().zip(cells).enumerate() {
                if usize::from(z) == y {
                    add(&mut hashes[y], times(salts[FIXED][0]));
                } else {
                    add(&mut hashes[y], times(salts[usize::from(at(cells, z))][0]));
                    add(
                        &mut hashes[usize::from(z)],
                        times(salts[usize::from(cell)][1]),
                    );
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::partition::Sieve;
    use super::*;
    use crate::Mesh;
    use rand::prelude::*;

    #[test]
    fn classes_give_the_plain_sums() {
        let mut rng = StdRng::seed_from_u64(1);
        for (group, f) in [("Z64", "5"), ("Z9xZ9", "4"), ("Z40", "1"), ("Z50", "-1")] {
            let products = Products::new(Mesh::affine(group, f).unwrap().table());
            assert!(matches!(products.columns, Columns::Shared(_)));
            let (n, transposed) = (products.table.size(), products.table.transposed());
            let (mut partition, mut sieve) = (Partition::whole(n), Sieve::new(n));
            for _ in 0..6 {
                for splitter in partition.starts() {
                    let (mut quick, mut plain) = (vec![0; n], vec![0; n]);
                    products.hash(&partition, splitter, &mut quick);
                    products.hash_plainly(&transposed, &partition, splitter, &mut plain);
                    assert_eq!(quick, plain);
                }
                sieve.hashes.fill_with(|| rng.random_range(0..2));
                sieve.split(&mut partition);
            }
        }
    }
}
