//! Orderly generation of the meshes with one base and one fibre tuple (Lemma 21 of
//! `docs/method.md`).
//!
//! The search chooses the points, and then for each orbit a head and the constants, one by one.
//! After each column it asks whether the start so far is least, and goes on only if so. It does not
//! even try the constants that the identity's open shifts and cells could make less.

use super::fibre::{Fibre, ListedHead};
use super::homology::{Homology, MOST, Set, members};
use super::least::{MeshColumn, Prefix};
use super::shard::ShardTurns;
use super::sink::{MeshSink, OrStop};
use crate::algebra::cayley::{Element, at};
use crate::algebra::subgroup::Subgroup;
use crate::cancellation::checkpoint;
use crate::counting::burnside::base::Base;
use crate::counting::burnside::multiset::{Bin, Multisets, Pick};
use crate::counting::variety::Variety;
use crate::{FibreTuple, Mesh};

/// Offers the sink the least mesh of each orbit, as far as it is the shard's.
pub(super) fn generate(
    base: &'static Base,
    tuple: &FibreTuple,
    variety: Variety,
    turns: &mut ShardTurns,
    sink: &mut impl MeshSink,
) -> OrStop {
    let groups = tuple.fibres();
    let most_generators = variety.rank(base, groups.len());
    if groups.iter().any(|group| group.rank() > most_generators) {
        return Ok(());
    }
    let mesh = Mesh::zero(groups.iter().copied());
    let is_projection = groups[0].order() == 1;
    if is_projection {
        // There is nothing to choose.
        if turns.take_next() && sink.wants_next()? {
            sink.receive(&mesh)?;
        }
        return Ok(());
    }
    let columns: Vec<MeshColumn> = groups
        .iter()
        .filter(|group| group.order() > base.order())
        .map(|&group| MeshColumn::new(Fibre::of(base, group, variety)))
        .collect();
    // Late enough for the branches to be many, and early enough for them to be most of the work.
    let columns_in_a_branch = (columns.len().saturating_sub(1) / 2).min(2);
    let mut search = MeshSearch {
        base,
        shard_depth: columns.len() - columns_in_a_branch,
        points: Vec::new(),
        identity: vec![Homology::default(); columns.len() + 1],
        others: Vec::new(),
        columns,
        mesh,
        turns,
        sink,
    };
    sorted_points(base, tuple).try_visit(0..u64::MAX, |picks| search.with_points(tuple, picks))
}

/// The points that may be least. A shift moves a point within its coset of `sB`, so each is the
/// least of its coset. Equal fibres may be permuted, so their points are a multiset.
fn sorted_points(base: &Base, tuple: &FibreTuple) -> Multisets<Element> {
    let is_least_in_coset = |&x: &Element| base.s.iter().all(|&y| base.b.add(x, y) >= x);
    let points: Vec<Element> = base.b.elements().filter(is_least_in_coset).collect();
    let bins = tuple.kinds().map(|(_, copies)| Bin {
        total: copies,
        items: points.clone(),
    });
    Multisets::filling(bins.collect(), |_| 1)
}

struct MeshSearch<'a, S> {
    base: &'static Base,
    /// Fibres no larger than the base come last, and have no column to choose: there `ρ = 1` and
    /// `φ = s`.
    columns: Vec<MeshColumn>,
    /// After how many columns the branches are shared among the shards.
    shard_depth: usize,
    points: Vec<Element>,
    /// The identity after each number of columns.
    identity: Vec<Homology>,
    /// The other homologies that keep the points.
    others: Vec<Homology>,
    /// Room for the mesh that goes to the sink.
    mesh: Mesh,
    turns: &'a mut ShardTurns,
    sink: &'a mut S,
}

/// What stays the same while the constants of one column are chosen.
struct ConstantChoices {
    /// For each orbit, the constants that it may have.
    allowed: [Set; MOST],
    /// The orbits that come first in their cells of the identity.
    firsts_of_cells: Set,
}

impl<S: MeshSink> MeshSearch<'_, S> {
    fn with_points(&mut self, tuple: &FibreTuple, picks: &[Pick<Element>]) -> OrStop {
        self.points.clear();
        for &(point, copies) in picks {
            self.points.extend(std::iter::repeat_n(point, copies));
        }
        if !self.base.is_generated_by(self.points.iter().copied()) {
            return Ok(());
        }
        let by_fibres = Homology::new(tuple.kinds().map(|(_, copies)| copies));
        let Some(mut keeping_points) = by_fibres.keeping(self.base, &self.points) else {
            return Ok(());
        };
        self.identity[0] = keeping_points.remove(0);
        self.others = keeping_points;
        // Where the fibre is `B`, the constants are the differences of the points.
        for j in self.columns.len()..self.points.len() {
            for (i, &point) in self.points.iter().enumerate() {
                let difference = self.base.b.sub(point, self.points[j]);
                self.mesh.set_constant(i, j, difference);
            }
        }
        self.choose_head(0)
    }

    /// Tries every column at the orbit `j`.
    fn choose_head(&mut self, j: usize) -> OrStop {
        checkpoint();
        let fibre = self.columns[j].fibre;
        let is_last = j + 1 == self.columns.len();
        for (number, head) in fibre.heads.iter().enumerate() {
            self.columns[j].head = number;
            if is_last && !self.is_faithful() {
                continue;
            }
            let choices = self.constant_choices(j, head);
            // What `σ` and `φB` generate. The constants must generate the rest of the fibre.
            let mut span = fibre.join(Fibre::ZERO_SUBGROUP, head.maps.sigma);
            for &x in &head.maps.phi {
                span = fibre.join(span, x);
            }
            self.choose_constant(j, 0, &choices, span)?;
        }
        Ok(())
    }

    /// For each orbit `i`, the lawful constants over `b_i − b_j` that no open shift makes less.
    fn constant_choices(&self, j: usize, head: &ListedHead) -> ConstantChoices {
        let a = self.columns[j].fibre.group;
        let identity = &self.identity[j];
        let mut allowed = [0; MOST];
        for (i, &point) in self.points.iter().enumerate() {
            let difference = self.base.b.sub(point, self.points[j]);
            for c in a.elements() {
                let lies_over = head.lawful.has(c) && at(&head.maps.rho, c) == difference;
                let mut shifts = members(identity.shifts[i].into());
                if lies_over && shifts.all(|d| a.add(c, head.maps.phi[d]) >= c) {
                    allowed[i] |= 1 << c;
                }
            }
        }
        // The orbit's own constant is 0.
        allowed[j] = 1 << 0;
        ConstantChoices {
            allowed,
            firsts_of_cells: identity.firsts_of_cells(),
        }
    }

    /// Tries every constant of column `j` from the orbit `i` on. `span` is the number of the
    /// subgroup that the column generates so far.
    fn choose_constant(
        &mut self,
        j: usize,
        i: usize,
        choices: &ConstantChoices,
        span: usize,
    ) -> OrStop {
        let fibre = self.columns[j].fibre;
        if i == self.points.len() {
            if fibre.is_whole(span) {
                self.test_prefix(j + 1)?;
            }
            return Ok(());
        }
        // Within a cell the constants do not decrease.
        let starts_cell = choices.firsts_of_cells & (1 << i) != 0;
        let least = if starts_cell {
            0
        } else {
            self.columns[j].constants[i - 1]
        };
        for c in members(choices.allowed[i] & (Set::MAX << least)) {
            self.columns[j].constants[i] = c as Element;
            self.columns[j].holders[c] |= 1 << i;
            self.choose_constant(j, i + 1, choices, fibre.join(span, c as Element))?;
            self.columns[j].holders[c] &= !(1 << i);
        }
        Ok(())
    }

    /// Goes on from the first so many columns, if they are least.
    fn test_prefix(&mut self, length: usize) -> OrStop {
        if length == self.shard_depth && !self.turns.take_next() {
            return Ok(());
        }
        let is_whole = length == self.columns.len();
        if is_whole && !self.sink.wants_next()? {
            return Ok(());
        }
        let prefix = Prefix {
            base: self.base,
            orbits: self.points.len(),
            columns: &self.columns[..length],
        };
        if !prefix.is_least(&self.identity, &self.others) {
            return Ok(());
        }
        if is_whole {
            self.write_constants();
            if !self.base.is_zero() {
                self.write_maps();
            }
            return self.sink.receive(&self.mesh);
        }
        self.identity[length] = prefix.advance(&self.identity[length - 1]);
        self.choose_head(length)
    }

    /// Whether `⋂ ker φ_j = 0`. Each `ker φ_j` lies in `ker s`, so the fibres without a column add
    /// nothing.
    fn is_faithful(&self) -> bool {
        let kernels = self
            .columns
            .iter()
            .map(|column| Subgroup::kernel(&column.maps().phi));
        kernels.reduce(Subgroup::meet) == Some(Subgroup::ZERO)
    }

    /// Writes the `c_ij` of the chosen columns into the mesh.
    fn write_constants(&mut self) {
        for (j, column) in self.columns.iter().enumerate() {
            let plus_sigma = column.fibre.group.translation(column.maps().sigma);
            for i in 0..self.points.len() {
                self.mesh
                    .set_constant(i, j, at(plus_sigma, column.constants[i]));
            }
        }
    }

    /// Writes every `φ_ij = φ_j ρ_i` into the mesh.
    fn write_maps(&mut self) {
        let orbits = self.points.len();
        for i in 0..orbits {
            let rho_of_basis = match self.columns.get(i) {
                Some(column) => column.fibre.group.images(&column.maps().rho),
                None => self.base.b.basis.clone(),
            };
            for j in 0..orbits {
                let phi = match self.columns.get(j) {
                    Some(column) => &column.maps().phi,
                    None => &self.base.s,
                };
                for (image, &y) in self.mesh.images_mut(i, j).iter_mut().zip(&rho_of_basis) {
                    *image = at(phi, y);
                }
            }
        }
    }
}
