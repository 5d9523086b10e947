//! Joining one orbit `O` to a smaller skeleton `R` (Lemma 12).
//!
//! The first element of `O` acts on `R` by an automorphism `a`, which matters only up to conjugacy.
//! If `O` is a trivial quandle, it is a transitive action of the enveloping group of `R`, labelled
//! by the conjugates of `a`. Otherwise it is a skeleton too, and the rows are chosen one by one.

use super::occurrence::most_twins;
use crate::cancellation::checkpoint;
use crate::skeletons::columns::low_index::{LabelRules, Relations, for_each_action};
use crate::skeletons::crossed_set::{CrossedSet, side_by_side};
use crate::skeletons::group::{PermutationClass, Quotient, few_conjugates};
use crate::skeletons::permutation::{MAX_POINTS, Permutation, Point, orbits, part_numbers, points};
use std::cell::LazyCell;

/// `rest` beside two trivial orbits of this size, each of which turns the other as one cycle.
pub(super) fn with_pair_of_cycles(rest: &CrossedSet, length: usize) -> CrossedSet {
    let cycle = Permutation::from_images(points(length).skip(1).chain([0]));
    let mut rows = rest.rows.clone();
    for turned in [rest.size() + length, rest.size()] {
        let row = side_by_side(&Permutation::IDENTITY, turned, &cycle, length);
        rows.extend(std::iter::repeat_n(row, length));
    }
    CrossedSet { rows }
}

/// Visits the joins of a trivial orbit whose first element acts as `a`, as far as they could occur
/// in a rack of `max_size` points. The orbit has at most `most_new` elements.
pub(super) fn join_trivial(
    rest: &CrossedSet,
    a: Permutation,
    max_size: usize,
    most_new: usize,
    visit: &mut dyn FnMut(CrossedSet),
) {
    let Some(conjugates) = few_conjugates(a, &rest.rows, most_new) else {
        return;
    };
    if a == Permutation::IDENTITY || !conjugates.iter().all(|other| other.commutes_with(&a)) {
        return;
    }
    // The new elements with one label are twins.
    let fits = |&each: &usize| {
        let new = each * conjugates.len();
        new <= most_new && each <= most_twins(max_size - rest.size() - new)
    };
    let most_of_each = (1..).take_while(fits).count();

    // O fixes itself pointwise, so r and o*r act alike on it: one generator serves their class.
    let classes = orbits(&conjugates, rest.size());
    let class_of = part_numbers(&classes);
    let mut class_rows = Vec::new();
    let mut moved_by = Vec::new();
    let mut must_fix = [0; MAX_POINTS];
    let mut must_move = [0; MAX_POINTS];
    for (g, class) in classes.iter().enumerate() {
        let r = class[0];
        let products = classes
            .iter()
            .map(|other| class_of[usize::from(rest.product(r, other[0]))]);
        class_rows.push(Permutation::from_images(products));
        moved_by.push(action_on_conjugates(rest.row(r), &conjugates));
        // In a crossed set r fixes o exactly when o fixes r.
        for (label, conjugate) in conjugates.iter().enumerate() {
            let rule = if conjugate.apply(r) == r {
                &mut must_fix
            } else {
                &mut must_move
            };
            rule[label] |= 1 << g;
        }
    }
    let labels = LabelRules {
        moved_by: &moved_by,
        first: 0,
        most_of_each,
        must_fix,
        must_move,
        must_differ: [0; MAX_POINTS],
    };
    for_each_action(&Relations::new(&class_rows, 0), &labels, &mut |action| {
        let mut rows = Vec::with_capacity(rest.size() + action.size);
        for r in rest.elements() {
            let on_orbit = &action.generators[usize::from(class_of[usize::from(r)])];
            rows.push(side_by_side(
                rest.row(r),
                rest.size(),
                on_orbit,
                action.size,
            ));
        }
        rows.extend(points(action.size).map(|o| conjugates[usize::from(action.label(o))]));
        visit(CrossedSet { rows });
    });
}

fn action_on_conjugates(g: &Permutation, conjugates: &[Permutation]) -> Permutation {
    Permutation::from_images(conjugates.iter().map(|conjugate| {
        let image = conjugate.conjugated_by(g);
        let place = conjugates.iter().position(|&other| other == image);
        place.expect("the conjugates are closed under the rows") as Point
    }))
}

/// A skeleton with a transitive group of automorphisms, which can be an orbit of a larger one.
pub(super) struct HomogeneousOrbit {
    set: CrossedSet,
    automorphisms: Vec<Permutation>,
    /// One from each orbit of the automorphisms under conjugation by the stabiliser of 0.
    up_to_stabiliser: Vec<Permutation>,
}

impl HomogeneousOrbit {
    /// `None` if the skeleton is not homogeneous.
    pub fn new(set: &CrossedSet) -> Option<Self> {
        if !set.is_homogeneous() {
            return None;
        }
        let automorphisms = Quotient::new(&set.automorphisms().generators, &[]).elements();
        let stabiliser: Vec<&Permutation> =
            automorphisms.iter().filter(|g| g.apply(0) == 0).collect();
        let is_least = |g: &Permutation| stabiliser.iter().all(|h| *g <= g.conjugated_by(h));
        let up_to_stabiliser = automorphisms.iter().copied().filter(is_least).collect();
        Some(Self {
            set: set.clone(),
            automorphisms,
            up_to_stabiliser,
        })
    }

    pub fn size(&self) -> usize {
        self.set.size()
    }
}

/// Visits the joins of this orbit whose first element acts by this class of `group = Aut(rest)`.
pub(super) fn join_homogeneous(
    rest: &CrossedSet,
    group: &Quotient,
    class: PermutationClass,
    orbit: &HomogeneousOrbit,
    visit: &mut dyn FnMut(CrossedSet),
) {
    let a = class.representative;
    // The orbits of R on O have one size, and one of them maps onto these conjugates.
    let conjugates = few_conjugates(a, &rest.rows, orbit.size());
    if conjugates.is_none_or(|conjugates| !orbit.size().is_multiple_of(conjugates.len())) {
        return;
    }
    let class_of_a = LazyCell::new(|| group.conjugates(a));
    let mut join = RowSearch {
        rest,
        orbit,
        class_of_a: &|| class_of_a.as_slice(),
        new_rows_first: class.size <= orbit.automorphisms.len() as u64,
        rows: vec![None; rest.size() + orbit.size()],
        known: Vec::new(),
        visit,
    };
    let first_new = rest.size() as Point;
    if !join.set_and_close(first_new, join.row_of_new(0, &a)) {
        return;
    }
    let first_old = rest.elements().find(|&r| a.apply(r) != r).unwrap_or(0);
    join.try_actions_on_orbit(first_old, &orbit.up_to_stabiliser);
}

struct RowSearch<'a> {
    rest: &'a CrossedSet,
    orbit: &'a HomogeneousOrbit,
    /// It is large and seldom needed, so it is found on demand.
    class_of_a: &'a dyn Fn() -> &'a [Permutation],
    /// Whether the rows of the orbit have fewer candidates than those of the rest.
    new_rows_first: bool,
    rows: Vec<Option<Permutation>>,
    /// The elements whose rows are known, in the order in which they became so.
    known: Vec<Point>,
    visit: &'a mut dyn FnMut(CrossedSet),
}

impl RowSearch<'_> {
    fn row_of_new(&self, o: Point, on_rest: &Permutation) -> Permutation {
        side_by_side(
            on_rest,
            self.rest.size(),
            self.orbit.set.row(o),
            self.orbit.size(),
        )
    }

    /// Chooses a row that is unknown.
    fn extend(&mut self) {
        checkpoint();
        let mut unknown = (0..self.rows.len()).filter(|&x| self.rows[x].is_none());
        let next = if self.new_rows_first {
            unknown.next_back()
        } else {
            unknown.next()
        };
        let Some(x) = next else {
            let rows = self.rows.iter().flatten().copied().collect();
            return (self.visit)(CrossedSet { rows });
        };
        if x < self.rest.size() {
            return self.try_actions_on_orbit(x as Point, &self.orbit.automorphisms);
        }
        // All rows of one orbit are conjugate.
        for on_rest in (self.class_of_a)() {
            self.try_row(
                x as Point,
                self.row_of_new((x - self.rest.size()) as Point, on_rest),
            );
        }
    }

    fn try_actions_on_orbit(&mut self, r: Point, actions: &[Permutation]) {
        let first_new_row = self.rows[self.rest.size()].expect("that row is chosen first");
        let is_fixed = first_new_row.apply(r) == r;
        for on_orbit in actions
            .iter()
            .filter(|action| (action.apply(0) == 0) == is_fixed)
        {
            self.try_row(
                r,
                side_by_side(
                    self.rest.row(r),
                    self.rest.size(),
                    on_orbit,
                    self.orbit.size(),
                ),
            );
        }
    }

    fn try_row(&mut self, x: Point, row: Permutation) {
        let known = self.known.len();
        if self.set_and_close(x, row) {
            self.extend();
        }
        for x in self.known.drain(known..) {
            self.rows[usize::from(x)] = None;
        }
    }

    /// Sets a row, and all that `L_{x*y} = L_x L_y L_x⁻¹` forces. False on a contradiction.
    fn set_and_close(&mut self, x: Point, row: Permutation) -> bool {
        let mut next = self.known.len();
        self.set(x, row);
        while let Some(&x) = self.known.get(next) {
            for earlier in 0..next {
                if !self.relate(x, self.known[earlier]) {
                    return false;
                }
            }
            next += 1;
        }
        true
    }

    fn relate(&mut self, x: Point, y: Point) -> bool {
        let [row_x, row_y] =
            [x, y].map(|z| self.rows[usize::from(z)].expect("both rows are known"));
        let xy = row_x.apply(y);
        let yx = row_y.apply(x);
        (xy == y) == (yx == x)
            && self.set(xy, row_y.conjugated_by(&row_x))
            && self.set(yx, row_x.conjugated_by(&row_y))
    }

    fn set(&mut self, x: Point, row: Permutation) -> bool {
        if let Some(present) = self.rows[usize::from(x)] {
            return present == row;
        }
        self.rows[usize::from(x)] = Some(row);
        self.known.push(x);
        true
    }
}
