//! The base `(B, s)` of a reductive medial rack: `Dis(Q) / ker s`, with the nilpotent map that `s`
//! induces.
//!
//! Each base has a Burnside sum of its own (Corollary 6 of `docs/method.md`). A large base needs a
//! large rack (Lemma 8), so few occur.

use crate::algebra::automorphism;
use crate::algebra::cayley::{Cayley, Element, Map, nilpotency};
use crate::algebra::group::Group;
use crate::algebra::subgroup::Subgroup;
use crate::error::{quoted, refuse};
use crate::integer::{factorise, valuation};
use crate::memo::{Memo, Once};
use crate::{MAX_SIZE, Result};
use itertools::Itertools;

/// The largest order of a base within the limit on the size.
pub(crate) const MAX_ORDER: usize = 32;

const _: () = assert!(MAX_SIZE < 180, "size 180 has a base of order 36");

/// Written `Z2xZ2:2.0`: the group, then the numbers of the elements to which `s` takes its
/// generators. There is one copy of each base, so bases are compared by their addresses.
pub(crate) struct Base {
    pub name: String,
    pub b: &'static Cayley,
    pub s: Map,
    /// The least number of orbits over this base: their points must generate `B / sB`.
    pub least_orbits: usize,
    /// `Σ e(p − 1)`, where `|ker s| = ∏ p^e`. By Lemma 8, `n / |B| − k` is at least this.
    pub least_excess: usize,
    automorphisms: Once<Vec<Map>>,
}

impl Base {
    /// The one copy of a base.
    fn intern(group: Group, images: Vec<Element>) -> &'static Self {
        static BASES: Memo<(Group, Vec<Element>), Base> = Memo::new();
        BASES.get((group, images.clone()), || Self::new(group, &images))
    }

    /// `s` takes the group's generators to `images`.
    fn new(group: Group, images: &[Element]) -> Self {
        let b = Cayley::of(group);
        let s = b.extend(b, images);
        debug_assert!(nilpotency(&s).is_some(), "s is nilpotent on a base");
        let name = if b.order == 1 {
            "0".to_owned()
        } else {
            format!("{group}:{}", images.iter().join("."))
        };
        let mut least_excess = 0;
        for (p, e) in factorise(Subgroup::kernel(&s).order()) {
            least_excess += e as usize * (p - 1);
        }
        Self {
            name,
            b,
            // `k` points have `k − 1` differences.
            least_orbits: corank(b, Subgroup::image(&s)) + 1,
            least_excess,
            s,
            automorphisms: Once::new(),
        }
    }

    /// The base of the 2-reductive quandles.
    pub fn zero() -> &'static Self {
        Self::intern(Group::TRIVIAL, Vec::new())
    }

    pub fn parse(name: &str) -> Result<&'static Self> {
        if name == "0" {
            return Ok(Self::zero());
        }
        let Some(base) = Self::parse_nonzero(name) else {
            refuse!("{} is not a nilpotent base", quoted(name))
        };
        Ok(base)
    }

    fn parse_nonzero(name: &str) -> Option<&'static Self> {
        let (group, numbers) = name.split_once(':')?;
        let group: Group = group.parse().ok()?;
        if group.order() > MAX_ORDER {
            return None;
        }
        let images: Vec<Element> = numbers.split('.').map(str::parse).try_collect().ok()?;
        let b = Cayley::of(group);
        let is_nilpotent_map = b.extends(b, &images) && nilpotency(&b.extend(b, &images)).is_some();
        is_nilpotent_map.then(|| Self::intern(group, images))
    }

    /// The bases of one order, up to isomorphism: `t = 1 − s` runs through the unipotent conjugacy
    /// classes.
    pub fn all(order: usize) -> &'static [&'static Self] {
        static BASES: Memo<usize, Vec<&'static Base>> = Memo::new();
        BASES.get(order, || {
            let mut bases = Vec::new();
            for &group in Group::all(order) {
                let b = Cayley::of(group);
                for class in automorphism::classes(group) {
                    let s = b.one_minus(&class.map);
                    if nilpotency(&s).is_some() {
                        bases.push(Self::intern(group, b.images(&s)));
                    }
                }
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

    /// Nothing smaller lies over a base of this order, by Lemma 8: there are at least two orbits,
    /// and `s` kills an element of each prime order.
    pub fn least_size_of_order(order: usize) -> usize {
        if order == 1 {
            return 1;
        }
        let least_excess: usize = factorise(order).iter().map(|(p, _)| p - 1).sum();
        order * (2 + least_excess)
    }

    /// Whether a mesh over this base can have `orbits` orbits and at most `size` elements.
    pub fn carries(&self, orbits: usize, size: usize) -> bool {
        orbits >= self.least_orbits && orbits + self.least_excess <= size / self.order()
    }

    /// A weaker test, which stored jobs and the shards of a list rely on: unless `B = 0`, some
    /// fibre exceeds `B`.
    pub fn fits(&self, orbits: usize, size: usize) -> bool {
        let least_excess = if self.is_zero() { 0 } else { 1 };
        // `orbits` may come from a damaged job.
        orbits >= self.least_orbits && orbits.saturating_add(least_excess) <= size / self.order()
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

    /// The subgroup that `sB` and the differences of the points generate: the image of `ρ`.
    fn span(&self, mut points: impl Iterator<Item = Element>) -> Subgroup {
        let origin = points.next().unwrap_or(0);
        let differences = points.map(|point| self.b.sub(point, origin));
        Subgroup::image(&self.s).with_all(self.b, differences)
    }
}

/// The rank of the quotient by a subgroup `H`: the largest dimension of a `B / (H + pB)`.
fn corank(b: &Cayley, subgroup: Subgroup) -> usize {
    let mut rank = 0;
    for (p, _) in factorise(b.order) {
        let multiples = b.basis.iter().map(|&x| b.times(p, x));
        let index = b.order / subgroup.with_all(b, multiples).order();
        rank = rank.max(valuation(index, p) as usize);
    }
    rank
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
