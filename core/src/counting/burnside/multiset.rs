//! Multisets of items with lengths, counted and listed by rank, so that any slice is reached without the rest.

use std::ops::Range;

/// An item, and how often a multiset holds it.
pub(crate) type Pick<T> = (T, usize);

/// The ways to fill several bins, each to its own total length, with items that may repeat.
///
/// The order is lexicographic: earlier items first, and more copies first. Stored jobs rely on it.
pub(crate) struct Multisets<T> {
    bins: Vec<Bin<T>>,
}

struct Bin<T> {
    total: usize,
    /// Longest first.
    items: Vec<(T, usize)>,
    /// At `i · (total + 1) + n`: the ways to fill the length `n` from item `i` on, times those of the later bins.
    ways: Vec<u64>,
    /// The first item that is no longer than each length.
    first_fit: Vec<usize>,
}

impl<T> Bin<T> {
    fn ways(&self, item: usize, length: usize) -> u64 {
        self.ways[item * (self.total + 1) + length]
    }
}

impl<T: Copy> Multisets<T> {
    /// Takes each bin's total, and its items with their lengths, longest first.
    pub fn new(bins: Vec<(usize, Vec<(T, usize)>)>) -> Self {
        let mut later = 1;
        let mut built: Vec<Bin<T>> = Vec::new();
        for (total, items) in bins.into_iter().rev() {
            let width = total + 1;
            let mut ways = vec![0u64; (items.len() + 1) * width];
            ways[items.len() * width] = later;
            for (i, &(_, length)) in items.iter().enumerate().rev() {
                for n in 0..width {
                    let with = if n >= length {
                        ways[i * width + n - length]
                    } else {
                        0
                    };
                    ways[i * width + n] = with.saturating_add(ways[(i + 1) * width + n]);
                }
            }
            later = ways[total];
            let first_fit = (0..width)
                .map(|n| items.partition_point(|&(_, length)| length > n))
                .collect();
            built.push(Bin {
                total,
                items,
                ways,
                first_fit,
            });
        }
        built.reverse();
        Self { bins: built }
    }

    /// How many there are, or `u64::MAX` if more.
    pub fn count(&self) -> u64 {
        self.bins[0].ways(0, self.bins[0].total)
    }

    /// Visits the multisets whose ranks lie in the range, until `visit` fails.
    pub fn try_visit<E>(
        &self,
        ranks: Range<u64>,
        visit: impl FnMut(&[Pick<T>]) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut walk = Walk {
            skip: ranks.start,
            left: ranks.end.saturating_sub(ranks.start),
            picks: Vec::new(),
            visit,
        };
        walk.fill(&self.bins, 0, self.bins[0].total)
    }
}

struct Walk<T, F> {
    skip: u64,
    left: u64,
    picks: Vec<Pick<T>>,
    visit: F,
}

impl<T: Copy, E, F: FnMut(&[Pick<T>]) -> Result<(), E>> Walk<T, F> {
    fn fill(&mut self, bins: &[Bin<T>], from: usize, room: usize) -> Result<(), E> {
        if room == 0 {
            if let Some(next) = bins.get(1) {
                return self.fill(&bins[1..], 0, next.total);
            }
            self.left -= 1;
            return (self.visit)(&self.picks);
        }
        let bin = &bins[0];
        for i in from.max(bin.first_fit[room])..bin.items.len() {
            let (item, length) = bin.items[i];
            let most = room / length;
            // The last item must fill the bin.
            let fewest = if i + 1 == bin.items.len() { most } else { 1 };
            for copies in (fewest..=most).rev() {
                let below = bin.ways(i + 1, room - copies * length);
                if self.left == 0 {
                    return Ok(());
                } else if below <= self.skip {
                    self.skip -= below;
                } else {
                    self.picks.push((item, copies));
                    self.fill(bins, i + 1, room - copies * length)?;
                    self.picks.pop();
                }
            }
        }
        Ok(())
    }
}

impl Multisets<usize> {
    /// The cycle types of the permutations of `k` points. An item is a length.
    pub fn cycle_types(k: usize) -> Self {
        Self::new(vec![(k, (1..=k).rev().map(|l| (l, l)).collect())])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listed(multisets: &Multisets<usize>, ranks: Range<u64>) -> Vec<Vec<Pick<usize>>> {
        let mut all = Vec::new();
        let keep = |picks: &[Pick<usize>]| {
            all.push(picks.to_vec());
            Ok::<(), ()>(())
        };
        multisets.try_visit(ranks, keep).unwrap();
        all
    }

    #[test]
    fn cycle_types_are_the_partitions_in_order() {
        let types = Multisets::cycle_types(12);
        let parts = |picks: &Vec<Pick<usize>>| {
            picks
                .iter()
                .flat_map(|&(l, m)| vec![l; m])
                .collect::<Vec<_>>()
        };
        assert_eq!(
            listed(&types, 0..types.count())
                .iter()
                .map(parts)
                .collect::<Vec<_>>(),
            crate::integer::partitions(12)
        );
    }

    #[test]
    fn every_slice_is_part_of_the_whole() {
        let multisets = Multisets::new(vec![
            (4, vec![(0, 3), (1, 2), (2, 2), (3, 1)]),
            (6, vec![(4, 4), (5, 2)]),
        ]);
        let whole = listed(&multisets, 0..u64::MAX);
        assert_eq!((whole.len(), multisets.count()), (14, 14));
        for first in 0..=14 {
            for end in first..=14 {
                assert_eq!(
                    listed(&multisets, first as u64..end as u64),
                    whole[first..end]
                );
            }
        }
    }
}
