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
    /// If it is medial: a word that names its isomorphism class, on every platform and in every
    /// release.
    pub fn label(&self) -> Option<String> {
        self.quick_mesh().as_ref().map(of_canonical)
    }

    /// The label, and the mesh that it encodes.
    ///
    /// **Unstable.** It may change in any release.
    pub fn labelled_mesh(&self) -> Option<(String, Mesh)> {
        self.quick_mesh().map(|mesh| (of_canonical(&mesh), mesh))
    }

    /// The rack that has this label, in the quick canonical form. A word that is no rack's label is
    /// refused.
    pub fn from_label(label: &str) -> Result<Self> {
        let Some(parts) = LabelParts::of(label) else {
            refuse!(
                "{} is not a label, which is a size, a dot, digits and small letters \
                 but i, l, o and u, a hyphen and four more",
                quoted(label)
            );
        };
        if !parts.check.chars().eq(check_digits(parts.checked)) {
            refuse!(
                "the label {} is mistyped: its last four characters do not match the rest",
                quoted(label)
            );
        }
        // Every mesh has a code, but only that of the canonical one is a label.
        if let Ok(size @ 1..=MAX_TABLE_SIZE) = parts.size.parse()
            && let Some(mesh) = decoded(size, parts.body)
        {
            let rack = Self::from(&mesh);
            if rack.label().as_deref() == Some(label) {
                return Ok(rack);
            }
        }
        refuse!(
            "{} is the label of no medial rack of size at most {MAX_TABLE_SIZE}",
            quoted(label)
        )
    }
}

/// `size.body-check`.
struct LabelParts<'a> {
    size: &'a str,
    body: &'a str,
    check: &'a str,
    /// All that is before the hyphen.
    checked: &'a str,
}

impl<'a> LabelParts<'a> {
    fn of(label: &'a str) -> Option<Self> {
        let (checked, check) = label.split_once('-')?;
        let (size, body) = checked.split_once('.')?;
        let is_digits = |text: &str| text.bytes().all(|byte| DIGITS.contains(&byte));
        (is_digits(body) && is_digits(check)).then_some(Self {
            size,
            body,
            check,
            checked,
        })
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

/// The digit of the lowest five bits.
fn digit(bits: u32) -> char {
    DIGITS[bits as usize % DIGITS.len()].into()
}

/// The bits in an element of the fibre.
fn width(fibre: &Cayley) -> u32 {
    fibre.order.next_power_of_two().ilog2()
}

/// Two flags, the fibres, and then the constants and maps into each fibre in turn.
pub(super) fn of_canonical(mesh: &Mesh) -> String {
    let mut writer = BitWriter {
        text: String::with_capacity(32),
        bits: 0,
        pending: 0,
    };
    super::json::push_number(&mut writer.text, mesh.size());
    writer.text.push('.');
    let has_maps = !mesh.is_two_reductive();
    let has_diagonal = !mesh.is_idempotent();
    writer.put(has_maps.into(), 1);
    writer.put(has_diagonal.into(), 1);

    // The fibres Z1 come last. They are left out, since the size tells how many there are.
    let written = &mesh.fibres[..mesh.fibres.partition_point(|fibre| fibre.order > 1)];
    for equal in written.chunk_by(|a, b| a.group == b.group) {
        let group = &equal[0].group;
        writer.put_positive(group.rank() + 1);
        for factor in group.factors() {
            writer.put_positive(factor - 1);
        }
        writer.put_positive(equal.len());
    }
    // The rank 0 ends the list.
    writer.put_positive(1);

    for (j, fibre) in written.iter().enumerate() {
        let width = width(fibre);
        for i in mesh.indices() {
            if has_diagonal || i != j {
                writer.put(mesh.constant(i, j), width);
            }
            if has_maps {
                for &image in mesh.images(i, j) {
                    writer.put(image, width);
                }
            }
        }
    }
    // Zeros fill the last digit.
    writer.put(0, (DIGIT_BITS - writer.pending) % DIGIT_BITS);
    let check = check_digits(&writer.text);
    writer.text.push('-');
    writer.text.extend(check);
    writer.text
}

/// The mesh that [`of_canonical`] would write so, if it satisfies the axioms.
fn decoded(size: usize, body: &str) -> Option<Mesh> {
    let mut reader = BitReader {
        digits: body.bytes(),
        bits: 0,
        pending: 0,
    };
    let has_maps = reader.take(1)? == 1;
    let has_diagonal = reader.take(1)? == 1;
    let mut mesh = Mesh::zero(decoded_fibres(size, &mut reader)?);
    for j in mesh.indices() {
        let order = mesh.fibres[j].order;
        if order == 1 {
            break;
        }
        let width = width(&mesh.fibres[j]);
        let mut element = || reader.take(width).filter(|&a| usize::from(a) < order);
        for i in mesh.indices() {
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
    mesh.check(Structure::Racks).ok()?;
    Some(mesh)
}

/// `None` if they have more than `size` elements.
fn decoded_fibres(size: usize, reader: &mut BitReader) -> Option<Vec<Group>> {
    let mut groups = Vec::new();
    let mut elements_left = size;
    loop {
        let rank = reader.take_positive()? - 1;
        if rank == 0 {
            break;
        }
        let mut factors = Vec::new();
        let mut order = 1usize;
        for _ in 0..rank {
            let factor = reader.take_positive()? + 1;
            order = order.checked_mul(factor)?;
            factors.push(factor);
        }
        let count = reader.take_positive()?;
        elements_left = elements_left.checked_sub(order.checked_mul(count)?)?;
        groups.extend(std::iter::repeat_n(Group::product(factors), count));
    }
    groups.extend(std::iter::repeat_n(Group::TRIVIAL, elements_left));
    Some(groups)
}

/// Bits go in with the most significant first. The last `pending` of `bits` do not yet fill a
/// digit.
struct BitWriter {
    text: String,
    bits: u32,
    pending: u32,
}

impl BitWriter {
    fn put(&mut self, value: Element, width: u32) {
        self.bits = (self.bits << width) | u32::from(value);
        self.pending += width;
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

/// The last `pending` of `bits` have not yet been taken.
struct BitReader<'a> {
    digits: std::str::Bytes<'a>,
    bits: u32,
    pending: u32,
}

impl BitReader<'_> {
    fn take(&mut self, width: u32) -> Option<Element> {
        while self.pending < width {
            let value = DIGITS.binary_search(&self.digits.next()?).ok()?;
            self.bits = (self.bits << DIGIT_BITS) | value as u32;
            self.pending += DIGIT_BITS;
        }
        self.pending -= width;
        Some(((self.bits >> self.pending) % (1 << width)) as Element)
    }

    fn take_positive(&mut self) -> Option<usize> {
        for zeros in 0..=MAX_TABLE_SIZE.ilog2() {
            if self.take(1)? == 1 {
                return Some((1 << zeros) | usize::from(self.take(zeros)?));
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
        let mut rng = StdRng::seed_from_u64(1);
        let mut accepted = 0;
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
