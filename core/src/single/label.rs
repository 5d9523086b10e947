//! Labels: the mesh of the quick canonical form, as one word. `docs/labels.md` specifies them.
//!
//! Every constant and every rule in this file is part of the labels, which users publish.

use super::mesh::Mesh;
use super::rack::Rack;
use crate::algebra::cayley::{Cayley, Element};
use crate::algebra::group::Group;
use crate::error::{quoted, refuse};
use crate::{MAX_TABLE_SIZE, Result, Structure};

/// Crockford's base 32.
const DIGITS: &[u8; 32] = b"0123456789abcdefghjkmnpqrstvwxyz";
const DIGIT_BITS: u32 = 5;
/// The largest prime that four digits hold.
const CHECK_MODULUS: u32 = 1_048_573;
const CHECK_DIGITS: u32 = 4;

impl Rack {
    /// If it is medial: a word that names its isomorphism class, on every platform and in every release.
    pub fn label(&self) -> Option<String> {
        self.quick_mesh().as_ref().map(of_canonical)
    }

    /// The label, and the mesh that it encodes.
    #[doc(hidden)]
    pub fn labelled_mesh(&self) -> Option<(String, Mesh)> {
        self.quick_mesh().map(|mesh| (of_canonical(&mesh), mesh))
    }

    /// The rack that has this label, in the quick canonical form. A word that is no rack's label is refused.
    pub fn from_label(label: &str) -> Result<Self> {
        let is_digits = |text: &str| text.bytes().all(|byte| DIGITS.contains(&byte));
        let parts = label
            .split_once('-')
            .and_then(|(text, check)| Some((text, text.split_once('.')?, check)));
        let Some((text, (size, body), check)) =
            parts.filter(|&(_, (_, body), check)| is_digits(body) && is_digits(check))
        else {
            refuse!(
                "{} is not a label, which is a size, a dot, digits and small letters but i, l, o and u, a hyphen and \
                 four more",
                quoted(label)
            );
        };
        if !check.chars().eq(check_digits(text)) {
            refuse!(
                "the label {} is mistyped: its last four characters do not match the rest",
                quoted(label)
            );
        }
        let size = size
            .parse()
            .ok()
            .filter(|size| (1..=MAX_TABLE_SIZE).contains(size));
        let rack = size
            .and_then(|size| decoded(size, body))
            .map(|mesh| Self::from(&mesh));
        match rack.filter(|rack| rack.label().as_deref() == Some(label)) {
            Some(rack) => Ok(rack),
            None => refuse!(
                "{} is the label of no medial rack of size at most {MAX_TABLE_SIZE}",
                quoted(label)
            ),
        }
    }
}

/// The text as a number in base 256, modulo the prime.
fn check_digits(text: &str) -> impl Iterator<Item = char> + use<> {
    let rest = text.bytes().fold(0, |rest, byte| {
        (256 * rest + u32::from(byte)) % CHECK_MODULUS
    });
    (0..CHECK_DIGITS)
        .rev()
        .map(move |place| digit(rest >> (DIGIT_BITS * place)))
}

fn digit(bits: u32) -> char {
    DIGITS[bits as usize % DIGITS.len()].into()
}

/// The bits in an element of the fibre.
fn width(fibre: &Cayley) -> u32 {
    fibre.order.next_power_of_two().ilog2()
}

pub(super) fn of_canonical(mesh: &Mesh) -> String {
    let mut writer = Writer {
        text: String::with_capacity(32),
        bits: 0,
        pending: 0,
    };
    super::json::push_number(&mut writer.text, mesh.size());
    writer.text.push('.');
    let (has_maps, has_diagonal) = (!mesh.is_two_reductive(), !mesh.is_idempotent());
    writer.put(has_maps.into(), 1);
    writer.put(has_diagonal.into(), 1);
    for run in mesh
        .fibres
        .chunk_by(|a, b| a.group == b.group)
        .filter(|run| run[0].order > 1)
    {
        writer.put_positive(run[0].group.rank() + 1);
        run[0]
            .group
            .factors()
            .for_each(|factor| writer.put_positive(factor - 1));
        writer.put_positive(run.len());
    }
    writer.put_positive(1);
    for (j, fibre) in mesh
        .fibres
        .iter()
        .enumerate()
        .filter(|(_, fibre)| fibre.order > 1)
    {
        let width = width(fibre);
        for i in 0..mesh.fibres.len() {
            if has_diagonal || i != j {
                writer.put(mesh.constant(i, j), width);
            }
            if has_maps {
                mesh.images(i, j)
                    .iter()
                    .for_each(|&image| writer.put(image, width));
            }
        }
    }
    writer.put(0, (DIGIT_BITS - writer.pending) % DIGIT_BITS);
    let check = check_digits(&writer.text);
    writer.text.push('-');
    writer.text.extend(check);
    writer.text
}

fn decoded(size: usize, body: &str) -> Option<Mesh> {
    let mut reader = Reader {
        digits: body.bytes(),
        bits: 0,
        pending: 0,
    };
    let (has_maps, has_diagonal) = (reader.take(1)? == 1, reader.take(1)? == 1);
    let (mut groups, mut room) = (Vec::new(), size);
    while let rank @ 1.. = reader.take_positive()? - 1 {
        let factors: Vec<usize> = (0..rank)
            .map(|_| Some(reader.take_positive()? + 1))
            .collect::<Option<_>>()?;
        let count = reader.take_positive()?;
        room = room.checked_sub(
            factors
                .iter()
                .try_fold(count, |total, &factor| total.checked_mul(factor))?,
        )?;
        groups.extend(std::iter::repeat_n(Group::product(factors), count));
    }
    let (k, targets) = (groups.len() + room, groups.len());
    let mut mesh = Mesh::zero(
        groups
            .into_iter()
            .chain(std::iter::repeat_n(Group::TRIVIAL, room)),
    );
    for j in 0..targets {
        let (width, order) = (width(&mesh.fibres[j]), mesh.fibres[j].order);
        let mut element = || reader.take(width).filter(|&a| usize::from(a) < order);
        for i in 0..k {
            if has_diagonal || i != j {
                mesh.set_constant(i, j, element()?);
            }
            if has_maps {
                for image in mesh.images_mut(i, j) {
                    *image = element()?;
                }
            }
        }
    }
    mesh.check(Structure::Racks).ok().map(|()| mesh)
}

/// Bits go in with the most significant first. The last `pending` of `bits` do not yet fill a digit.
struct Writer {
    text: String,
    bits: u32,
    pending: u32,
}

impl Writer {
    fn put(&mut self, value: Element, width: u32) {
        (self.bits, self.pending) = (self.bits << width | u32::from(value), self.pending + width);
        while self.pending >= DIGIT_BITS {
            self.pending -= DIGIT_BITS;
            self.text.push(digit(self.bits >> self.pending));
        }
    }

    /// Elias's gamma code: the number, after a 0 for each of its bits but the first.
    fn put_positive(&mut self, number: usize) {
        self.put(0, number.ilog2());
        self.put(number as Element, number.ilog2() + 1);
    }
}

struct Reader<'a> {
    digits: std::str::Bytes<'a>,
    bits: u32,
    pending: u32,
}

impl Reader<'_> {
    fn take(&mut self, width: u32) -> Option<Element> {
        while self.pending < width {
            let value = DIGITS.binary_search(&self.digits.next()?).ok()?;
            (self.bits, self.pending) = (
                self.bits << DIGIT_BITS | value as u32,
                self.pending + DIGIT_BITS,
            );
        }
        self.pending -= width;
        Some(((self.bits >> self.pending) % (1 << width)) as Element)
    }

    fn take_positive(&mut self) -> Option<usize> {
        for zeros in 0..=MAX_TABLE_SIZE.ilog2() {
            if self.take(1)? == 1 {
                return Some(1 << zeros | usize::from(self.take(zeros)?));
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::prelude::*;

    #[test]
    fn a_word_with_the_right_check_is_refused_unless_it_is_canonical() {
        let (mut rng, mut accepted) = (StdRng::seed_from_u64(1), 0);
        for _ in 0..100_000 {
            let body: String = (0..rng.random_range(0..7))
                .map(|_| digit(rng.random()))
                .collect();
            let text = format!("{}.{body}", rng.random_range(0..9));
            let label = format!("{text}-{}", check_digits(&text).collect::<String>());
            if let Ok(rack) = Rack::from_label(&label) {
                assert_eq!(rack.quick_canonical().rack.table(), rack.table(), "{label}");
                accepted += 1;
            }
        }
        assert!((100..5000).contains(&accepted), "{accepted}");
    }
}
