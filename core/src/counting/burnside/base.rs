//! The base `(B, s)` of a reductive medial quandle: `Dis(Q) / ker s`, with the nilpotent map that `s` induces.

use crate::algebra::automorphism;
use crate::algebra::cayley::{Cayley, Element, Map, nilpotency};
use crate::algebra::group::Group;
use crate::algebra::subgroup::Subgroup;
use crate::error::{quoted, refuse};
use crate::integer::{factorise, valuation};
use crate::memo::Memo;
use crate::{MAX_SIZE, Result};
use std::sync::OnceLock;

/// The largest order of a base within the limit on the size.
pub(crate) const MAX_ORDER: usize = 32;

const _: () = assert!(MAX_SIZE < 180, "size 180 has a base of order 36");

/// Written `Z2xZ2:2.0`: the group, then the numbers of the elements to which `s` takes its generators.
pub(crate) struct Base {
    pub name: String,
    pub b: &'static Cayley,
    pub s: Map,
    /// The least number of orbits over this base: their points must generate `B / sB`.
    pub least_orbits: usize,
    /// Faithfulness embeds `ker s` in the product of the `W / W_j`, which takes this excess.
    pub least_excess: usize,
    automorphisms: OnceLock<Vec<Map>>,
}

impl Base {
    /// The one copy of a base.
    fn intern(group: Group, images: Vec<Element>) -> &'static Self {
        static BASES: Memo<(Group, Vec<Element>), Base> = Memo::new();
        BASES.get((group, images.clone()), || {
            let b = Cayley::of(group);
            let s = b.extend(b, &images);
            let least_orbits = corank(b, Subgroup::image(&s)) + 1;
            let kernel = factorise(Subgroup::kernel(&s).order());
            let least_excess = kernel.iter().map(|&(p, e)| e as usize * (p - 1)).sum();
            let numbers: Vec<String> = images.iter().map(Element::to_string).collect();
            let name = if b.order == 1 {
                "0".to_owned()
            } else {
                format!("{group}:{}", numbers.join("."))
            };
            Self {
                name,
                b,
                s,
                least_orbits,
                least_excess,
                automorphisms: OnceLock::new(),
            }
        })
    }

    /// The base of the 2-reductive quandles.
    pub fn zero() -> &'static Self {
        Self::intern(Group::TRIVIAL, Vec::new())
    }

    pub fn parse(name: &str) -> Result<&'static Self> {
        if name == "0" {
            return Ok(Self::zero());
        }
        let parts = name.split_once(':').and_then(|(group, numbers)| {
            let group = group
                .parse::<Group>()
                .ok()
                .filter(|group| group.order() <= MAX_ORDER)?;
            let images = numbers
                .split('.')
                .map(|number| number.parse().ok())
                .collect::<Option<Vec<Element>>>()?;
            let b = Cayley::of(group);
            (b.extends(b, &images) && nilpotency(&b.extend(b, &images)).is_some())
                .then_some((group, images))
        });
        let Some((group, images)) = parts else {
            refuse!("{} is not a nilpotent base", quoted(name))
        };
        Ok(Self::intern(group, images))
    }

    /// The nilpotent bases of one order, up to isomorphism: `1 − s` runs through the unipotent conjugacy classes.
    pub fn all(order: usize) -> &'static [&'static Self] {
        static BASES: Memo<usize, Vec<&'static Base>> = Memo::new();
        BASES.get(order, || {
            let mut bases = Vec::new();
            for &group in Group::all(order) {
                let b = Cayley::of(group);
                let maps = automorphism::classes(group)
                    .iter()
                    .map(|class| b.one_minus(&class.map));
                bases.extend(
                    maps.filter(|s| nilpotency(s).is_some())
                        .map(|s| Self::intern(group, b.images(&s))),
                );
            }
            bases
        })
    }

    pub fn order(&self) -> usize {
        self.b.order
    }

    pub fn is_zero(&self) -> bool {
        self.order() == 1
    }

    /// Nothing smaller lies over a base of this order: `s` kills an element of each prime order.
    pub fn least_size_of_order(order: usize) -> usize {
        if order == 1 {
            1
        } else {
            order * (2 + factorise(order).iter().map(|(p, _)| p - 1).sum::<usize>())
        }
    }

    /// Whether a mesh over this base can have `orbits` orbits and at most `size` elements.
    pub fn carries(&self, orbits: usize, size: usize) -> bool {
        orbits >= self.least_orbits && orbits + self.least_excess <= size / self.order()
    }

    /// A weaker test, which stored jobs and the shards of a list rely on: unless `B = 0`, some fibre exceeds `B`.
    pub fn fits(&self, orbits: usize, size: usize) -> bool {
        orbits >= self.least_orbits
            && orbits.saturating_add(usize::from(!self.is_zero())) <= size / self.order()
    }

    /// `Aut(B, s)`, in a fixed order.
    pub fn automorphisms(&self) -> &[Map] {
        self.automorphisms
            .get_or_init(|| self.b.centraliser(&self.s))
    }

    /// Whether the differences of the points generate `B` together with `sB`.
    pub fn is_generated_by(&self, points: impl Iterator<Item = Element>) -> bool {
        self.span(points).order() == self.order()
    }

    /// How many more points it takes to generate, once there is one.
    pub fn points_missing(&self, points: impl Iterator<Item = Element>) -> usize {
        corank(self.b, self.span(points))
    }

    fn span(&self, mut points: impl Iterator<Item = Element>) -> Subgroup {
        let origin = points.next().unwrap_or(0);
        points.fold(Subgroup::image(&self.s), |span, x| {
            span.with(self.b, self.b.sub(x, origin))
        })
    }
}

/// The rank of the quotient by a subgroup.
fn corank(b: &Cayley, subgroup: Subgroup) -> usize {
    let rank_at = |&(p, _): &(usize, u32)| {
        let frattini = b
            .basis
            .iter()
            .fold(subgroup, |span, &x| span.with(b, b.times(p, x)));
        valuation(b.order / frattini.order(), p) as usize
    };
    factorise(b.order).iter().map(rank_at).max().unwrap_or(0)
}

impl PartialEq for Base {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Base {}

impl std::hash::Hash for Base {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        std::ptr::hash(self, state);
    }
}

impl std::fmt::Debug for Base {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.name)
    }
}
