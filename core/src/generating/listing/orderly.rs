//! Orderly generation of the meshes with one base and one fibre tuple: a column at a time, keeping only least prefixes.

use super::Shard;
use super::fibre::Fibre;
use super::least::{Column, Homology, Prefix, Set, members};
use crate::algebra::cayley::{Element, Map, at};
use crate::algebra::subgroup::Subgroup;
use crate::cancellation::checkpoint;
use crate::counting::burnside::base::Base;
use crate::counting::burnside::multiset::{Multisets, Pick};
use crate::counting::variety::Variety;
use crate::{FibreTuple, MAX_LISTED_FACTOR as MOST, Mesh};

/// The receiver wants no more.
pub(super) struct Stop;
pub(super) type Flow<T = ()> = Result<T, Stop>;

pub(super) trait Receiver {
    /// Called once for each whole mesh of the shard, before it is tested: is it this receiver's to test?
    fn claims(&mut self) -> Flow<bool>;
    fn receive(&mut self, mesh: &Mesh) -> Flow;
}

/// Deals branches out to the shards in turn.
pub(super) struct Dealer {
    pub shard: Shard,
    pub turn: u64,
}

impl Dealer {
    fn deals_to_us(&mut self) -> bool {
        let ours = self.turn == self.shard.index;
        self.turn = if self.turn + 1 == self.shard.count {
            0
        } else {
            self.turn + 1
        };
        ours
    }
}

struct Walk<'a, R> {
    base: &'static Base,
    /// Fibres no larger than the base come last, and have no column to choose: there `ρ = 1` and `φ = s`.
    columns: Vec<Column>,
    /// After how many columns the branches are dealt: late enough to be many, early enough to be most of the work.
    dealt_after: usize,
    points: Map,
    identity: Vec<Homology>,
    others: Vec<Homology>,
    mesh: Mesh,
    dealer: &'a mut Dealer,
    receiver: &'a mut R,
}

pub(super) fn generate(
    base: &'static Base,
    tuple: &FibreTuple,
    variety: Variety,
    dealer: &mut Dealer,
    receiver: &mut impl Receiver,
) -> Flow {
    let (groups, b) = (tuple.fibres(), base.b);
    if groups
        .iter()
        .any(|group| group.rank() > variety.rank(base, groups.len()))
    {
        return Ok(());
    }
    if groups[0].order() == 1 {
        let ours = dealer.deals_to_us() && receiver.claims()?;
        return if ours {
            receiver.receive(&Mesh::zero(groups.iter().copied()))
        } else {
            Ok(())
        };
    }
    let fibres = groups
        .iter()
        .filter(|group| group.order() > b.order)
        .map(|&group| Fibre::of(base, group, variety));
    let columns: Vec<Column> = fibres
        .map(|fibre| Column {
            fibre,
            head: 0,
            constants: [0; MOST],
            holders: [0; MOST],
        })
        .collect();
    let m = columns.len();
    let mut walk = Walk {
        base,
        columns,
        dealt_after: m - (m.saturating_sub(1) / 2).min(2),
        points: Map::new(),
        identity: vec![Homology::default(); m + 1],
        others: Vec::new(),
        mesh: Mesh::zero(groups.iter().copied()),
        dealer,
        receiver,
    };
    // A shift moves a point within its coset of sB.
    let cosets = b
        .elements()
        .filter(|&x| base.s.iter().all(|&y| b.add(x, y) >= x));
    let bins = tuple
        .kinds()
        .map(|(_, copies)| (copies, cosets.clone().map(|x| (x, 1)).collect()));
    Multisets::new(bins.collect()).try_visit(0..u64::MAX, |picks| walk.over_points(tuple, picks))
}

impl<R: Receiver> Walk<'_, R> {
    fn over_points(&mut self, tuple: &FibreTuple, picks: &[Pick<Element>]) -> Flow {
        self.points = picks
            .iter()
            .flat_map(|&(point, copies)| std::iter::repeat_n(point, copies))
            .collect();
        let kinds = Homology::new(tuple.kinds().map(|(_, copies)| copies));
        let generate = self.base.is_generated_by(self.points.iter().copied());
        let Some(mut kept) = generate
            .then(|| kinds.keeping(self.base, &self.points))
            .flatten()
        else {
            return Ok(());
        };
        (self.identity[0], self.others) = (kept.remove(0), kept);
        for j in self.columns.len()..self.points.len() {
            for (i, &point) in self.points.iter().enumerate() {
                self.mesh
                    .set_constant(i, j, self.base.b.sub(point, self.points[j]));
            }
        }
        self.choose_head(0)
    }

    fn choose_head(&mut self, j: usize) -> Flow {
        checkpoint();
        let (fibre, b) = (self.columns[j].fibre, self.base.b);
        for (number, head) in fibre.heads.iter().enumerate() {
            self.columns[j].head = number;
            if j + 1 == self.columns.len() && !self.is_faithful() {
                continue;
            }
            // The constants over b_i − b_j that no shift makes less.
            let mut choices = [0; MOST];
            for (i, choices) in choices.iter_mut().enumerate().take(self.points.len()) {
                let shifts = || members(self.identity[j].shifts[i].into());
                let fits = |&c: &Element| {
                    head.lawful.has(c)
                        && at(&head.maps.rho, c) == b.sub(self.points[i], self.points[j])
                        && shifts().all(|d| fibre.group.add(c, head.maps.phi[d]) >= c)
                };
                *choices = fibre
                    .group
                    .elements()
                    .filter(fits)
                    .fold(0, |set: Set, c| set | 1 << c);
            }
            choices[j] = 1;
            let span = head
                .maps
                .phi
                .iter()
                .fold(fibre.join(0, head.maps.sigma), |span, &x| {
                    fibre.join(span, x)
                });
            self.choose_constant(j, 0, &choices, self.identity[j].leaders(), span)?;
        }
        Ok(())
    }

    /// Within a cell the constants do not decrease.
    fn choose_constant(
        &mut self,
        j: usize,
        i: usize,
        choices: &[Set; MOST],
        leaders: Set,
        span: usize,
    ) -> Flow {
        let fibre = self.columns[j].fibre;
        if i == self.points.len() {
            return if fibre.is_whole(span) {
                self.test(j + 1)
            } else {
                Ok(())
            };
        }
        let least = if leaders >> i & 1 == 1 {
            0
        } else {
            self.columns[j].constants[i - 1]
        };
        for c in members(choices[i] & Set::MAX << least) {
            self.columns[j].constants[i] = c as Element;
            self.columns[j].holders[c] ^= 1 << i;
            self.choose_constant(j, i + 1, choices, leaders, fibre.join(span, c as Element))?;
            self.columns[j].holders[c] ^= 1 << i;
        }
        Ok(())
    }

    fn test(&mut self, length: usize) -> Flow {
        let whole = length == self.columns.len();
        if length == self.dealt_after && !self.dealer.deals_to_us()
            || whole && !self.receiver.claims()?
        {
            return Ok(());
        }
        let prefix = Prefix {
            base: self.base,
            orbits: self.points.len(),
            columns: &self.columns[..length],
        };
        if !prefix.is_least(&self.identity, &self.others) {
            Ok(())
        } else if whole {
            self.deliver()
        } else {
            self.identity[length] = prefix.advance(&self.identity[length - 1]);
            self.choose_head(length)
        }
    }

    /// Each `ker φ_j` lies in `ker s`, so the fibres without a column add nothing.
    fn is_faithful(&self) -> bool {
        let kernels = self
            .columns
            .iter()
            .map(|column| Subgroup::kernel(&column.fibre.heads[column.head].maps.phi));
        kernels.reduce(Subgroup::meet) == Some(Subgroup::ZERO)
    }

    fn deliver(&mut self) -> Flow {
        let (base, orbits) = (self.base, 0..self.points.len());
        for (j, column) in self.columns.iter().enumerate() {
            let plus_sigma = column
                .fibre
                .group
                .translation(column.fibre.heads[column.head].maps.sigma);
            for i in orbits.clone() {
                self.mesh
                    .set_constant(i, j, at(plus_sigma, column.constants[i]));
            }
        }
        let head = |j: usize| {
            self.columns
                .get(j)
                .map(|column| (column.fibre.group, &column.fibre.heads[column.head].maps))
        };
        for i in orbits.clone().filter(|_| !base.is_zero()) {
            let projected =
                head(i).map_or_else(|| base.b.basis.clone(), |(a, head)| a.images(&head.rho));
            for j in orbits.clone() {
                let phi = head(j).map_or(&base.s, |(_, head)| &head.phi);
                self.mesh
                    .images_mut(i, j)
                    .iter_mut()
                    .zip(&projected)
                    .for_each(|(image, &x)| *image = at(phi, x));
            }
        }
        self.receiver.receive(&self.mesh)
    }
}
