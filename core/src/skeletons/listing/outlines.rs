//! Outlines: the multisets of shapes that a rack can have, one from each orbit of `Out(P)`.

use super::Flow;
use super::shapes::{ShapeNumber, Shapes, Transport};
use crate::cancellation::checkpoint;
use crate::skeletons::columns::{ColumnFinder, Over};
use crate::skeletons::permutation::Permutation;
use rustc_hash::FxHashMap;
use std::cmp::Ordering;

/// The images of shapes that are remembered. This bounds the memory.
const MOST_REMEMBERED: usize = 1 << 18;

/// Visits each multiset of shapes that covers every orbit, tells all twins apart, and adds exactly
/// `spare` points to the skeleton.
pub(super) fn for_each_outline(
    finder: &ColumnFinder,
    shapes: &Shapes,
    spare: usize,
    visit: &mut dyn FnMut(&[ShapeNumber]) -> Flow,
) -> Flow {
    let places = finder.places().collect();
    Walk {
        finder,
        shapes,
        places,
        chosen: Vec::new(),
        visit,
    }
    .start_place(0, spare)
}

struct Walk<'a> {
    finder: &'a ColumnFinder<'a>,
    shapes: &'a Shapes,
    /// The centre is the last.
    places: Vec<Over>,
    chosen: Vec<ShapeNumber>,
    visit: &'a mut dyn FnMut(&[ShapeNumber]) -> Flow,
}

impl Walk<'_> {
    fn start_place(&mut self, place: usize, spare: usize) -> Flow {
        let over = self.places[place];
        if over == Over::Centre && spare == 0 {
            return self.finish();
        }
        self.add_shape(
            place,
            spare + self.finder.least_points(over),
            self.shapes.list.len(),
        )
    }

    /// Adds one shape over this place, of at most `room` points and with a number below `end`.
    fn add_shape(&mut self, place: usize, room: usize, end: ShapeNumber) -> Flow {
        checkpoint();
        let over = self.places[place];
        let list = &self.shapes.list[..end];
        let first = list.partition_point(|shape| shape.over < over);
        let fitting = list[first..]
            .iter()
            .take_while(|shape| shape.over == over && shape.action.size <= room);
        for (number, shape) in (first..).zip(fitting) {
            let left = room - shape.action.size;
            self.chosen.push(number);
            if over != Over::Centre {
                self.start_place(place + 1, left)?;
            } else if left == 0 {
                self.finish()?;
            }
            self.add_shape(place, left, number + 1)?;
            self.chosen.pop();
        }
        Flow::Continue(())
    }

    fn finish(&mut self) -> Flow {
        let mut alike = self.finder.twins.all();
        for &number in &self.chosen {
            alike &= self.shapes.list[number].alike;
        }
        if alike == 0 {
            (self.visit)(&self.chosen)
        } else {
            Flow::Continue(())
        }
    }
}

/// `Out(P)`, acting on outlines.
pub(super) struct OuterAction<'a> {
    shapes: &'a Shapes,
    elements: Vec<Permutation>,
    /// By the places of the element and the shape.
    images: FxHashMap<[usize; 2], Transport>,
}

impl<'a> OuterAction<'a> {
    pub fn new(shapes: &'a Shapes, elements: Vec<Permutation>) -> Self {
        Self {
            shapes,
            elements,
            images: FxHashMap::default(),
        }
    }

    /// If the outline is the least in its orbit: what each element of its stabiliser makes of its
    /// shapes.
    pub fn stabiliser_if_least(&mut self, outline: &[ShapeNumber]) -> Option<Vec<Vec<Transport>>> {
        let mut own = outline.to_vec();
        own.sort_unstable();
        let mut stabiliser = Vec::new();
        for element in 0..self.elements.len() {
            let transports: Vec<Transport> = outline
                .iter()
                .map(|&shape| self.image(element, shape))
                .collect();
            let mut image: Vec<ShapeNumber> =
                transports.iter().map(|transport| transport.shape).collect();
            image.sort_unstable();
            match image.cmp(&own) {
                Ordering::Less => return None,
                Ordering::Equal => stabiliser.push(transports),
                Ordering::Greater => {}
            }
        }
        Some(stabiliser)
    }

    fn image(&mut self, element: usize, shape: ShapeNumber) -> Transport {
        if self.images.len() == MOST_REMEMBERED {
            self.images.clear();
        }
        let compute = || self.shapes.image(shape, &self.elements[element]);
        *self.images.entry([element, shape]).or_insert_with(compute)
    }
}
