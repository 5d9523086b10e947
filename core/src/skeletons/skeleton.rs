//! A skeleton that occurs, as it is stored and sent.

use super::Theory;
use super::crossed_set::CrossedSet;
use super::permutation::{MAX_POINTS, Permutation, Point};
use crate::error::{quoted, refuse};
use crate::{Error, Result};
use std::fmt;

/// The digits of an element are `0` to `9`, and then letters.
const RADIX: u32 = 36;

/// The skeleton of some rack, in its canonical form. Smaller skeletons sort first.
///
/// Its text is the least size of such a rack, a colon, and the rows with dots between them:
/// `6:0132.0132.1023.1023`. Reading it checks the axioms and the form, but takes that size on
/// trust.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Skeleton {
    size: usize,
    pub(super) set: CrossedSet,
    least_rack_size: usize,
}

impl Skeleton {
    pub(super) fn new(canonical: CrossedSet, least_rack_size: usize) -> Self {
        Self {
            size: canonical.size(),
            set: canonical,
            least_rack_size,
        }
    }

    /// The number of its elements.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The least size of a rack that has it. Some quandle of that size has it too.
    pub fn least_rack_size(&self) -> usize {
        self.least_rack_size
    }

    /// The number of its orbits.
    pub fn orbits(&self) -> usize {
        self.set.orbits().len()
    }

    /// Whether two of its elements have equal rows.
    pub fn has_twins(&self) -> bool {
        self.least_rack_size > self.size
    }

    /// Whether its own translations have the period. No rack of the theory has it otherwise.
    pub fn obeys(&self, theory: Theory) -> bool {
        self.set
            .rows
            .iter()
            .all(|row| row.has_period(theory.period))
    }

    /// Whether its automorphisms are transitive, so that it can be one orbit of a larger skeleton.
    pub fn is_homogeneous(&self) -> bool {
        self.set.is_homogeneous()
    }
}

impl fmt::Display for Skeleton {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut text = self.least_rack_size.to_string();
        for (p, row) in self.set.rows.iter().enumerate() {
            text.push(if p == 0 { ':' } else { '.' });
            text.extend(
                row.images(self.size)
                    .iter()
                    .filter_map(|&q| char::from_digit(q.into(), RADIX)),
            );
        }
        f.write_str(&text)
    }
}

impl std::str::FromStr for Skeleton {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some(skeleton) = read(text).filter(|skeleton| skeleton.to_string() == text) else {
            refuse!("{} is not the text of a skeleton", quoted(text));
        };
        let set = &skeleton.set;
        if !set.obeys_the_axioms() {
            refuse!("{} is no crossed set without fixed points", quoted(text));
        }
        if set.canonical() != *set {
            refuse!("the skeleton {} is not in its canonical form", quoted(text));
        }
        // Telling twins apart takes at least two more points.
        let least = skeleton.least_rack_size;
        let is_possible = if set.largest_twin_class() == 1 {
            least == set.size()
        } else {
            (set.size() + 2..=MAX_POINTS).contains(&least)
        };
        if !is_possible {
            refuse!(
                "the skeleton {} cannot first occur at size {least}",
                quoted(text)
            );
        }
        Ok(skeleton)
    }
}

fn read(text: &str) -> Option<Skeleton> {
    let (least_rack_size, rows) = text.split_once(':')?;
    let size = rows.split('.').count();
    if size > MAX_POINTS {
        return None;
    }
    let rows = rows
        .split('.')
        .map(|row| read_row(row, size))
        .collect::<Option<_>>()?;
    Some(Skeleton::new(
        CrossedSet { rows },
        least_rack_size.parse().ok()?,
    ))
}

fn read_row(digits: &str, size: usize) -> Option<Permutation> {
    let mut images: Vec<Point> = Vec::new();
    for digit in digits.chars() {
        let image = digit.to_digit(RADIX)? as Point;
        if usize::from(image) >= size || images.contains(&image) {
            return None;
        }
        images.push(image);
    }
    (images.len() == size).then(|| Permutation::from_images(images))
}
