//! A medial rack as points and columns, as in "The quick form" of `docs/forms.md`.
//!
//! A *point* is a class of the elements of one orbit that have the same translation. The *column*
//! of an orbit gives each two points `v`, `w` the displacement `L_w L_v⁻¹`, as an element of that
//! orbit's fibre. By Lemma 1 an order of the points gives one table, which
//! [`OrbitColumns::generated`] numbers. [`OrbitColumns::flaw`] is the test of Lemma 2.
//!
//! The *place* of an element is its number in the mesh's sum.

use super::products::ProductHasher;
use super::tree::Flaw;
use crate::algebra::cayley::{Cayley, Element, Map, at, inverse};
use crate::single::mesh::Mesh;
use crate::single::table::Table;
use std::ops::Range;

const UNKNOWN: Element = Element::MAX;

pub(super) struct OrbitColumn<'a> {
    pub fibre: &'a Cayley,
    /// The place of the fibre's zero.
    pub start: usize,
    /// The orbit's own points.
    pub points: Range<usize>,
    /// `φ_jj`; empty if it is 0.
    s: Map,
    /// What `σ: x ↦ x*x` adds: `c_jj`, which is 0 in a quandle.
    pub square: Element,
}

impl OrbitColumn<'_> {
    pub fn places(&self) -> Range<usize> {
        self.start..self.start + self.fibre.order
    }

    pub fn s(&self, a: Element) -> Element {
        if self.s.is_empty() { 0 } else { at(&self.s, a) }
    }

    /// The map that subtracts `a` in the fibre.
    #[inline]
    pub fn minus(&self, a: Element) -> &[Element] {
        self.fibre.translation(self.fibre.sub(0, a))
    }
}

pub(super) struct OrbitColumns<'a> {
    /// One for each orbit.
    pub all: Vec<OrbitColumn<'a>>,
    /// The orbit of each point.
    pub orbit_of: Vec<u16>,
    /// The quandle of the points, unless each orbit is one point.
    pub quotient: Option<ProductHasher>,
    /// The place of an element of each point.
    places: Map,
    /// Row `v` has `L_w L_v⁻¹` for each `w`, in the fibre of `v`.
    displacements: Vec<Element>,
}

impl<'a> OrbitColumns<'a> {
    /// `elements` are those of the table, by their places.
    pub fn new(table: &Table, mesh: &'a Mesh, elements: &[Element]) -> Self {
        let orbits = mesh.fibres.len();
        let mut columns = Self {
            all: Vec::with_capacity(orbits),
            orbit_of: Vec::with_capacity(orbits),
            quotient: None,
            places: Map::with_capacity(orbits),
            displacements: Vec::with_capacity(orbits * orbits),
        };
        if mesh.is_two_reductive() {
            columns.fill_from_constants(mesh);
        } else {
            let point_of = columns.find_points(table, mesh, elements);
            columns.fill_from_products(table, elements, &point_of);
        }
        columns
    }

    /// Where every `φ_ij` is 0, each orbit is one point, and its column is that of the constants.
    fn fill_from_constants(&mut self, mesh: &'a Mesh) {
        let mut start = 0;
        for (j, fibre) in mesh.fibres.iter().enumerate() {
            let square = mesh.constant(j, j);
            let column = OrbitColumn {
                fibre,
                start,
                points: j..j + 1,
                s: Map::new(),
                square,
            };
            let minus_square = column.minus(square);
            let constants = (0..mesh.fibres.len()).map(|i| mesh.constant(i, j));
            self.displacements
                .extend(constants.map(|c| at(minus_square, c)));
            self.all.push(column);
            self.orbit_of.push(j as u16);
            self.places.push(start as Element);
            start += fibre.order;
        }
    }

    /// Adds each orbit with its points, and returns the point of each place.
    fn find_points(&mut self, table: &Table, mesh: &'a Mesh, elements: &[Element]) -> Map {
        let mut point_of = vec![UNKNOWN; table.size()];
        let mut start = 0;
        for (j, fibre) in mesh.fibres.iter().enumerate() {
            // The points are the cosets of the elements that have the translation of 0.
            let row = |a: Element| table.row(elements[start + usize::from(a)]);
            let kernel: Map = fibre
                .elements()
                .filter(|&a| a == 0 || row(a) == row(0))
                .collect();
            let first_point = self.points();
            for a in fibre.elements() {
                if point_of[start + usize::from(a)] != UNKNOWN {
                    continue;
                }
                for &b in &kernel {
                    point_of[start + usize::from(fibre.add(a, b))] = self.points() as Element;
                }
                self.places.push(start as Element + a);
                self.orbit_of.push(j as u16);
            }
            let is_s_zero = mesh.images(j, j).iter().all(|&image| image == 0);
            self.all.push(OrbitColumn {
                fibre,
                start,
                points: first_point..self.points(),
                s: if is_s_zero {
                    Map::new()
                } else {
                    mesh.phi(j, j)
                },
                square: mesh.constant(j, j),
            });
            start += fibre.order;
        }
        point_of
    }

    /// Adds the displacements, and the quandle of the points.
    fn fill_from_products(&mut self, table: &Table, elements: &[Element], point_of: &[Element]) {
        let place_of = inverse(elements);
        let product =
            |x: Element, y: Element| at(&place_of, table.product(at(elements, x), at(elements, y)));
        let points = self.points();
        self.displacements.reserve(points * points);
        let mut images_of_zero = Map::new();
        for column in &self.all {
            // L_w L_v⁻¹ takes v*0 to w*0, so it adds their difference.
            let zero = column.start as Element;
            images_of_zero.clear();
            images_of_zero.extend(self.places.iter().map(|&w| product(w, zero) - zero));
            for v in column.points.clone() {
                let minus_own = column.minus(images_of_zero[v]);
                self.displacements
                    .extend(images_of_zero.iter().map(|&image| at(minus_own, image)));
            }
        }
        if points > self.all.len() {
            let mut entries = Vec::with_capacity(points * points);
            for &v in &self.places {
                entries.extend(self.places.iter().map(|&w| at(point_of, product(v, w))));
            }
            self.quotient = Some(ProductHasher::new(Table::new_unchecked(points, entries)));
        }
    }

    pub fn points(&self) -> usize {
        self.places.len()
    }

    /// The size of the rack.
    pub fn elements(&self) -> usize {
        self.all.last().map_or(0, |column| column.places().end)
    }

    pub fn column_of(&self, v: Element) -> &OrbitColumn<'a> {
        &self.all[usize::from(at(&self.orbit_of, v))]
    }

    /// `L_w L_v⁻¹` for each `w`, in the fibre of `v`.
    pub fn displacements_from(&self, v: usize) -> &[Element] {
        &self.displacements[v * self.points()..][..self.points()]
    }

    /// The column's entry at each point. Only their differences mean anything.
    pub fn entries(&self, column: &OrbitColumn) -> &[Element] {
        self.displacements_from(column.points.start)
    }

    /// The places of all elements, for an order of the points. Orbits follow their first points.
    /// Each starts with an element of that point, and goes on as `σ`, and then the displacements
    /// from the very first point, generate its fibre.
    pub fn generated(&self, order: &[Element]) -> Map {
        let mut places = Map::with_capacity(self.elements());
        let mut is_reached = vec![false; self.elements()];
        for &v in order {
            let place = at(&self.places, v);
            if is_reached[usize::from(place)] {
                continue;
            }
            let orbit_start = places.len();
            is_reached[usize::from(place)] = true;
            places.push(place);

            let column = self.column_of(v);
            let fibre = column.fibre;
            let zero = column.start as Element;
            let entries = self.entries(column);
            let from_first = |&w: &Element| fibre.sub(at(entries, w), at(entries, order[0]));
            for generator in std::iter::once(column.square).chain(order[1..].iter().map(from_first))
            {
                // The places of this orbit so far are a coset of a subgroup of this order.
                let reached = places.len() - orbit_start;
                if reached == fibre.order {
                    break;
                }
                // Each new coset is the one before it plus the generator, until one comes again.
                loop {
                    let earlier = places[places.len() - reached] - zero;
                    let next = zero + fibre.add(earlier, generator);
                    if is_reached[usize::from(next)] {
                        break;
                    }
                    is_reached[usize::from(next)] = true;
                    places.push(next);
                }
            }
        }
        debug_assert_eq!(
            places.len(),
            self.elements(),
            "σ and D are transitive on each orbit"
        );
        places
    }

    /// Points at which a permutation of the points fails to come from an automorphism, if it does.
    /// By Lemma 2 it must keep the quandle of the points, and map each column linearly.
    pub fn flaw(&self, pi: &[Element], hint: Element) -> Option<Flaw> {
        if let Some(ProductHasher { table, .. }) = &self.quotient
            && let Some([v, w]) = table.broken_product(pi, hint)
        {
            return Some([v, w, table.product(v, w)]);
        }
        let moved: Map = (0..self.points() as Element)
            .filter(|&v| at(pi, v) != v)
            .collect();
        let (earlier, later) = self.all.split_at(at(&self.orbit_of, hint).into());
        later
            .iter()
            .chain(earlier)
            .find_map(|column| self.flaw_in(column, pi, &moved))
    }

    /// Where no isomorphism of fibres takes `σ` to `σ` and each `L_w L_v⁻¹` to `L_πw L_πv⁻¹`, for
    /// the column's first point `v`. `moved` are the points that `π` moves.
    fn flaw_in(&self, column: &OrbitColumn, pi: &[Element], moved: &[Element]) -> Option<Flaw> {
        let v = column.points.start as Element;
        let image_column = self.column_of(at(pi, v));
        if column.fibre.group != image_column.fibre.group {
            return Some([v; 3]);
        }
        let before = self.entries(column);
        let is_unchanged = || {
            at(pi, v) == v
                && moved
                    .iter()
                    .all(|&w| at(before, w) == at(before, at(pi, w)))
        };
        if column.fibre.order == 1 || is_unchanged() {
            return None;
        }
        let after = self.displacements_from(at(pi, v).into());
        let of_points = before
            .iter()
            .zip(pi)
            .map(|(&a, &image_of_w)| (a, at(after, image_of_w)));
        let pairs = std::iter::once((column.square, image_column.square)).chain(of_points);
        let w = match first_not_linear(column.fibre, pairs)? {
            // It is σ that has the wrong image.
            0 => v,
            index => (index - 1) as Element,
        };
        Some([v, w, w])
    }
}

/// The first pair `(a, b)` for which no injective homomorphism takes each `a` so far to its `b`.
fn first_not_linear(
    fibre: &Cayley,
    mut pairs: impl Iterator<Item = (Element, Element)>,
) -> Option<usize> {
    if fibre.order == 2 {
        return pairs.position(|(a, b)| a != b);
    }
    // The homomorphism so far, and the subgroup on which it is known.
    let mut images = vec![UNKNOWN; fibre.order];
    images[0] = 0;
    let mut span = vec![0];
    for (index, (a, b)) in pairs.enumerate() {
        // Each new coset is the one before it plus `a`, until a multiple of `a` is in the old span.
        let old_size = span.len();
        loop {
            let earlier = span[span.len() - old_size];
            let next = fibre.add(earlier, a);
            let image = fibre.add(at(&images, earlier), b);
            if at(&images, next) == image {
                break;
            }
            let has_two_images = at(&images, next) != UNKNOWN;
            if has_two_images || image == 0 {
                return Some(index);
            }
            images[usize::from(next)] = image;
            span.push(next);
        }
    }
    None
}
