//! The columns over a skeleton: the orbits from which its racks are put together (Theorem 4).
//!
//! A column is a transitive action of the enveloping group, whose points are labelled by one orbit
//! of the skeleton or by one central generator. Each point is fixed by its own label, since a rack
//! is treated as a quandle with one more automorphism (Lemma 2). `action` says when two are
//! isomorphic, and `low_index` finds them all.

pub(super) mod action;
pub(super) mod low_index;

use super::crossed_set::CrossedSet;
use super::permutation::{MAX_POINTS, Permutation, Point};
use super::twins::{TwinSet, Twins};
use action::Action;
use low_index::{LabelRules, Relations, for_each_action};

/// What labels the points of a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Over {
    /// The orbit of the skeleton with this number.
    Orbit(usize),
    /// A central generator.
    Centre,
}

#[derive(Clone, Debug)]
pub(super) struct Column {
    pub over: Over,
    pub action: Action,
    /// The twins that act alike on it.
    pub alike: TwinSet,
}

/// A skeleton, with what every search for its columns needs.
pub(super) struct ColumnFinder<'a> {
    pub skeleton: &'a CrossedSet,
    pub orbits: Vec<Vec<Point>>,
    pub twins: Twins,
    relations: Relations,
}

impl<'a> ColumnFinder<'a> {
    /// The group gets `central` more generators, which label nothing.
    pub fn new(skeleton: &'a CrossedSet, central: usize) -> Self {
        Self {
            skeleton,
            orbits: skeleton.orbits(),
            twins: Twins::of(skeleton),
            relations: Relations::new(&skeleton.rows, central),
        }
    }

    /// Each orbit of the skeleton, and then the centre.
    pub fn places(&self) -> impl Iterator<Item = Over> + use<> {
        (0..self.orbits.len())
            .map(Over::Orbit)
            .chain([Over::Centre])
    }

    /// The points that a rack has over this place in any case.
    pub fn least_points(&self, over: Over) -> usize {
        match over {
            Over::Orbit(number) => self.orbits[number].len(),
            Over::Centre => 0,
        }
    }

    /// The most points with one label, in a column that adds at most `spare` points.
    pub fn most_degree(&self, over: Over, spare: usize) -> usize {
        match over {
            Over::Orbit(number) => 1 + spare / self.orbits[number].len(),
            Over::Centre => spare,
        }
    }

    /// Visits the columns that add at most `spare` points to the size of the skeleton.
    pub fn visit_columns(&self, over: Over, spare: usize, visit: &mut dyn FnMut(&Action)) {
        self.visit_columns_telling_apart(0, over, spare, visit);
    }

    /// The same for the columns that tell these twins apart. Twins differ by a central element, so
    /// if they differ at all, they differ at every point.
    pub fn visit_columns_telling_apart(
        &self,
        twins: TwinSet,
        over: Over,
        spare: usize,
        visit: &mut dyn FnMut(&Action),
    ) {
        let mut labels = LabelRules {
            moved_by: &[],
            first: 0,
            most_of_each: self.most_degree(over, spare),
            must_fix: [0; MAX_POINTS],
            must_move: [0; MAX_POINTS],
            must_differ: self.twins.partners(twins),
        };
        if let Over::Orbit(number) = over {
            labels.moved_by = &self.skeleton.rows;
            labels.first = self.orbits[number][0];
            labels.must_fix = std::array::from_fn(|p| 1 << p);
        }
        for_each_action(&self.relations, &labels, visit);
    }

    /// The columns that add at most `spare` points, and on which `e_p^period = 1`. The smallest
    /// come first.
    pub fn list(&self, spare: usize, period: usize) -> Vec<Column> {
        let mut columns = Vec::new();
        for over in self.places() {
            self.visit_columns(over, spare, &mut |action| {
                if action
                    .generators
                    .iter()
                    .all(|generator| generator.has_period(period))
                {
                    let alike = self.twins.alike(&action.generators);
                    columns.push(Column {
                        over,
                        action: action.clone(),
                        alike,
                    });
                }
            });
        }
        columns.sort_by_key(|column| column.action.size);
        columns
    }
}

/// Whether the group that the `e f⁻¹` generate is abelian, for `e` and `f` among these.
pub(super) fn is_medial(translations: &[Permutation]) -> bool {
    let back = translations[0].inverse();
    let displacements: Vec<Permutation> = translations.iter().map(|e| e.after(&back)).collect();
    for (i, displacement) in displacements.iter().enumerate() {
        if !displacements[..i]
            .iter()
            .all(|other| other.commutes_with(displacement))
        {
            return false;
        }
    }
    true
}
