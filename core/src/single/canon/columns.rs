//! A medial rack as points and columns.
//!
//! A *point* is a class of the elements of one orbit that have the same translation. The *column* of an orbit gives
//! each two points `v`, `w` the displacement `L_w L_v⁻¹`, as an element of that orbit's fibre.

use super::products::Products;
use crate::algebra::cayley::{Cayley, Element, Map, at, inverse};
use crate::single::mesh::Mesh;
use crate::single::table::Table;
use std::ops::Range;

const NONE: Element = Element::MAX;

pub(super) struct Column<'a> {
    pub fibre: &'a Cayley,
    /// Where the fibre starts in the mesh's sum.
    pub start: usize,
    /// The orbit's own points.
    pub points: Range<usize>,
    /// `s = φ_jj`; empty if it is 0.
    pub s: Map,
    /// What `x ↦ x*x` adds: `c_jj`, which is 0 in a quandle.
    pub square: Element,
}

impl Column<'_> {
    pub fn places(&self) -> Range<usize> {
        self.start..self.start + self.fibre.order
    }
}

pub(super) struct Columns<'a> {
    pub columns: Vec<Column<'a>>,
    /// The orbit of each point.
    pub orbit_of: Vec<u16>,
    /// The quandle of the points, unless each orbit is one point.
    pub quotient: Option<Products>,
    /// An element of each point, by its place in the mesh's sum.
    places: Map,
    /// Row `v` has `L_w L_v⁻¹` for each `w`, in the fibre of `v`.
    seen_from: Vec<Element>,
}

impl<'a> Columns<'a> {
    /// `elements` are those of the table, in the order of the mesh's sum.
    pub fn new(table: &Table, mesh: &'a Mesh, elements: &[Element]) -> Self {
        if mesh.is_two_reductive() {
            return Self::of_constants(mesh);
        }
        let (place_of, k) = (inverse(elements), mesh.fibres.len());
        let product =
            |x: Element, y: Element| at(&place_of, table.product(at(elements, x), at(elements, y)));
        let (mut columns, mut orbit_of, mut places) =
            (Vec::with_capacity(k), Vec::with_capacity(k), Map::new());
        let (mut point_of, mut start) = (vec![NONE; table.size()], 0);
        for (j, fibre) in mesh.fibres.iter().enumerate() {
            let row = |a: Element| table.row(elements[start + usize::from(a)]);
            let kernel: Map = fibre
                .elements()
                .filter(|&a| a == 0 || row(a) == row(0))
                .collect();
            let first = places.len();
            for a in fibre.elements() {
                if point_of[start + usize::from(a)] == NONE {
                    for &b in &kernel {
                        point_of[start + usize::from(fibre.add(a, b))] = places.len() as Element;
                    }
                    places.push(start as Element + a);
                    orbit_of.push(j as u16);
                }
            }
            let s = if mesh.images(j, j).iter().all(|&image| image == 0) {
                Map::new()
            } else {
                mesh.phi(j, j)
            };
            columns.push(Column {
                fibre,
                start,
                points: first..places.len(),
                s,
                square: mesh.constant(j, j),
            });
            start += fibre.order;
        }
        let (mut seen_from, mut column) = (Vec::with_capacity(places.len().pow(2)), Map::new());
        for Column {
            fibre,
            start,
            points,
            ..
        } in &columns
        {
            let zero = *start as Element;
            column.clear();
            column.extend(places.iter().map(|&w| product(w, zero) - zero));
            for v in points.clone() {
                let back = fibre.translation(fibre.sub(0, column[v]));
                seen_from.extend(column.iter().map(|&entry| at(back, entry)));
            }
        }
        let quotient = (places.len() > k).then(|| {
            let mut entries = Vec::with_capacity(places.len().pow(2));
            for &v in &places {
                entries.extend(places.iter().map(|&w| at(&point_of, product(v, w))));
            }
            Products::new(Table::new_unchecked(places.len(), entries))
        });
        Self {
            columns,
            orbit_of,
            quotient,
            places,
            seen_from,
        }
    }

    /// The same where every `φ_ij` is 0: each orbit is one point, and its column is that of the constants.
    fn of_constants(mesh: &'a Mesh) -> Self {
        let k = mesh.fibres.len();
        let (mut columns, mut places, mut start) =
            (Vec::with_capacity(k), Map::with_capacity(k), 0);
        let mut seen_from = Vec::with_capacity(k * k);
        for (j, fibre) in mesh.fibres.iter().enumerate() {
            let square = mesh.constant(j, j);
            let back = fibre.translation(fibre.sub(0, square));
            seen_from.extend((0..k).map(|i| at(back, mesh.constant(i, j))));
            columns.push(Column {
                fibre,
                start,
                points: j..j + 1,
                s: Map::new(),
                square,
            });
            places.push(start as Element);
            start += fibre.order;
        }
        Self {
            columns,
            orbit_of: (0..k as u16).collect(),
            quotient: None,
            places,
            seen_from,
        }
    }

    pub fn points(&self) -> usize {
        self.places.len()
    }

    pub fn column_of(&self, v: Element) -> &Column<'a> {
        &self.columns[usize::from(at(&self.orbit_of, v))]
    }

    /// `L_w L_v⁻¹` for each `w`, in the fibre of `v`.
    pub fn seen_from(&self, v: usize) -> &[Element] {
        &self.seen_from[v * self.points()..][..self.points()]
    }

    /// The column's entry at each point. Only their differences mean anything.
    pub fn entries(&self, column: &Column) -> &[Element] {
        self.seen_from(column.points.start)
    }

    /// The places of all elements, for an order of the points. Orbits follow their first points. Each starts with an
    /// element of that point, and goes on as `σ`, and then the displacements from the very first point, generate its
    /// fibre.
    pub fn generated(&self, order: &[Element]) -> Map {
        let size = self.columns.last().map_or(0, |column| column.places().end);
        let (mut places, mut is_reached) = (Map::with_capacity(size), vec![false; size]);
        for &v in order {
            let (column, place) = (self.column_of(v), at(&self.places, v));
            if std::mem::replace(&mut is_reached[usize::from(place)], true) {
                continue;
            }
            let (first, zero, entries) =
                (places.len(), column.start as Element, self.entries(column));
            places.push(place);
            let displacements = order[1..]
                .iter()
                .map(|&w| column.fibre.sub(at(entries, w), at(entries, order[0])));
            for step in std::iter::once(column.square).chain(displacements) {
                let reached = places.len() - first;
                if reached == column.fibre.order {
                    break;
                }
                loop {
                    let next = zero
                        + column
                            .fibre
                            .add(places[places.len() - reached] - zero, step);
                    if std::mem::replace(&mut is_reached[usize::from(next)], true) {
                        break;
                    }
                    places.push(next);
                }
            }
        }
        places
    }

    /// Points at which a permutation of the points fails to come from an automorphism, if it does.
    pub fn flaw(&self, sigma: &[Element], hint: Element) -> Option<[Element; 3]> {
        if let Some(Products { table, .. }) = &self.quotient
            && let Some([v, w]) = table.broken_product(sigma, hint)
        {
            return Some([v, w, table.product(v, w)]);
        }
        let moved: Map = (0..self.points() as Element)
            .filter(|&v| at(sigma, v) != v)
            .collect();
        let (earlier, later) = self.columns.split_at(at(&self.orbit_of, hint).into());
        later.iter().chain(earlier).find_map(|column| {
            let own = column.points.start as Element;
            let image = self.column_of(at(sigma, own));
            let (before, after) = (self.entries(column), self.seen_from(at(sigma, own).into()));
            if column.fibre.group != image.fibre.group {
                return Some([own; 3]);
            } else if column.fibre.order == 1
                || at(sigma, own) == own
                    && moved
                        .iter()
                        .all(|&w| at(before, w) == at(before, at(sigma, w)))
            {
                return None;
            }
            let pairs = before.iter().zip(sigma).map(|(&a, &w)| (a, at(after, w)));
            let pairs = std::iter::once((column.square, image.square)).chain(pairs);
            let w = first_not_linear(column.fibre, pairs)?
                .checked_sub(1)
                .map_or(own, |w| w as Element);
            Some([own, w, w])
        })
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
    let (mut images, mut span) = (vec![NONE; fibre.order], vec![0]);
    images[0] = 0;
    for (i, (a, b)) in pairs.enumerate() {
        let reached = span.len();
        loop {
            let from = span[span.len() - reached];
            let (next, image) = (fibre.add(from, a), fibre.add(at(&images, from), b));
            if at(&images, next) == image {
                break;
            } else if at(&images, next) != NONE || image == 0 {
                return Some(i);
            }
            images[usize::from(next)] = image;
            span.push(next);
        }
    }
    None
}
