//! The shapes of columns: what is left of one when its central generators are forgotten, but not
//! the abelian group `A` that they generate (Lemma 15).
//!
//! A column is a shape and one element of `A` for each central generator. Two choices of these
//! give the same column when an automorphism of `A` that keeps the shape takes one to the other.

use crate::algebra::cayley::{Cayley, Element, Map};
use crate::algebra::group::Group;
use crate::skeletons::Theory;
use crate::skeletons::columns::action::Action;
use crate::skeletons::columns::{ColumnFinder, Over, is_medial};
use crate::skeletons::crossed_set::CrossedSet;
use crate::skeletons::permutation::{Permutation, Point, orbits};
use crate::skeletons::twins::TwinSet;
use rustc_hash::FxHashMap;

/// The place of a shape in [`Shapes::list`].
pub(super) type ShapeNumber = usize;

pub(super) struct Shape {
    pub over: Over,
    pub group: &'static Cayley,
    /// Its generators are those of the skeleton, and then the basis of `A`.
    pub action: Action,
    /// What each element of `A` does.
    pub shifts: Vec<Permutation>,
    /// The automorphisms of `A` that keep the shape.
    pub symmetries: Vec<Permutation>,
    pub alike: TwinSet,
    pub is_medial: bool,
}

/// A column of the shape `shape`, with `ψ` applied to the elements of its central generators.
#[derive(Clone, Copy)]
pub(super) struct Transport {
    pub shape: ShapeNumber,
    pub psi: Permutation,
}

pub(super) struct Shapes {
    skeleton_size: usize,
    /// By their place, then by their size, and then by their tables.
    pub list: Vec<Shape>,
    /// Every canonical action with a basis of `A`, as one of the listed shapes.
    transports: FxHashMap<Action, Transport>,
}

/// A canonical action whose last generators are a basis of `group`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct BasedAction {
    over: Over,
    action: Action,
    group: Group,
}

impl Shapes {
    /// The shapes that fit into a rack with `spare` more points than the skeleton.
    pub fn new(finder: &ColumnFinder, theory: Theory, spare: usize) -> Self {
        let skeleton_size = finder.skeleton.size();
        let mut shapes = Self {
            skeleton_size,
            list: Vec::new(),
            transports: FxHashMap::default(),
        };
        let mut automorphisms: FxHashMap<Group, Vec<Map>> = FxHashMap::default();
        for BasedAction {
            over,
            action,
            group,
        } in based_actions(finder.skeleton, theory, spare)
        {
            if shapes.transports.contains_key(&action) {
                continue;
            }
            let group = Cayley::of(group);
            let translations = &action.generators[..skeleton_size];
            let mut shape = Shape {
                over,
                group,
                shifts: shifts(group, &action.generators[skeleton_size..]),
                symmetries: Vec::new(),
                alike: finder.twins.alike(translations),
                is_medial: over != Over::Centre && is_medial(translations),
                action,
            };
            let all = automorphisms
                .entry(group.group)
                .or_insert_with(|| group.centraliser(&group.identity()));
            for map in all.iter() {
                shapes.add_rebased(
                    &mut shape,
                    Permutation::from_images(map.iter().map(|&a| a as Point)),
                );
            }
            shapes.list.push(shape);
        }
        shapes
    }

    /// Records the action in which each `a` does what `ψa` does in the shape that is listed next.
    fn add_rebased(&mut self, shape: &mut Shape, psi: Permutation) {
        let mut rebased = shape.action.clone();
        for (generator, &a) in rebased.generators[self.skeleton_size..]
            .iter_mut()
            .zip(&shape.group.basis)
        {
            *generator = shape.shifts[usize::from(psi.apply(a as Point))];
        }
        let rebased = rebased.canonical();
        if rebased == shape.action {
            shape.symmetries.push(psi);
        }
        self.transports.entry(rebased).or_insert(Transport {
            shape: self.list.len(),
            psi,
        });
    }

    /// What an automorphism of the skeleton makes of a shape.
    pub fn image(&self, number: ShapeNumber, alpha: &Permutation) -> Transport {
        let shape = &self.list[number];
        let mut moved = shape.action.clone();
        for (p, &image) in alpha.images(self.skeleton_size).iter().enumerate() {
            moved.generators[usize::from(image)] = shape.action.generators[p];
        }
        if shape.over != Over::Centre {
            for label in &mut moved.labels[..moved.size] {
                *label = alpha.apply(*label);
            }
        }
        self.transports[&moved.canonical()]
    }
}

/// In order.
fn based_actions(skeleton: &CrossedSet, theory: Theory, spare: usize) -> Vec<BasedAction> {
    let mut found = Vec::new();
    for rank in 0..=spare.max(1).ilog2() as usize {
        // Each generator of A that the theory does not supply is a central orbit elsewhere.
        let room = spare - rank.saturating_sub(theory.central_periods().len());
        let finder = ColumnFinder::new(skeleton, rank);
        for over in finder
            .places()
            .filter(|&over| finder.most_degree(over, room) >= 1 << rank)
        {
            finder.visit_columns(over, room, &mut |action| {
                let (translations, basis) = action.generators.split_at(skeleton.size());
                let obeys_law = translations
                    .iter()
                    .all(|translation| translation.has_period(theory.period));
                if let Some(group) = group_with_basis(basis, action.size).filter(|_| obeys_law) {
                    found.push(BasedAction {
                        over,
                        action: action.canonical(),
                        group,
                    });
                }
            });
        }
    }
    found.sort_unstable();
    found
}

/// The group that these automorphisms of a column generate, if they are a basis for its invariant
/// factors. They act freely, so each order can be read at the point 0.
fn group_with_basis(basis: &[Permutation], size: usize) -> Option<Group> {
    let orders: Vec<usize> = basis
        .iter()
        .map(|generator| generator.cycle_length(0))
        .collect();
    let is_chain = orders.is_sorted_by(|a, b| a.is_multiple_of(*b)) && !orders.contains(&1);
    let is_basis = is_chain && orbits(basis, size)[0].len() == orders.iter().product::<usize>();
    is_basis.then(|| Group::product(orders))
}

fn shifts(group: &Cayley, basis: &[Permutation]) -> Vec<Permutation> {
    let shift = |a: Element| {
        let mut shift = Permutation::IDENTITY;
        for (generator, times) in basis.iter().zip(group.coordinates(a)) {
            for _ in 0..times {
                shift = generator.after(&shift);
            }
        }
        shift
    };
    group.elements().map(shift).collect()
}
