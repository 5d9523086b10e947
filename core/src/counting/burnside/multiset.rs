//! Multisets of items with lengths, counted and listed by rank.
//!
//! A table says in how many ways each choice can be completed. So a walk passes over whole branches
//! before its first rank, and a job reaches its own slice without listing the rest.

use std::ops::Range;

/// An item, and how often a multiset holds it.
pub(crate) type Pick<T> = (T, usize);

/// A total length, to be made up of items that may repeat.
pub(crate) struct Bin<T> {
    pub total: usize,
    /// Longest first.
    pub items: Vec<T>,
}

/// The ways to fill several bins.
///
/// The order is lexicographic: earlier items first, and more copies first. Stored jobs rely on it.
pub(crate) struct Multisets<T> {
    bins: Vec<CountedBin<T>>,
}

#[derive(Clone, Copy)]
struct MeasuredItem<T> {
    value: T,
    length: usize,
}

struct CountedBin<T> {
    total: usize,
    /// Longest first.
    items: Vec<MeasuredItem<T>>,
    /// The values of [`Self::ways`], at `item · (total + 1) + length`.
    ways: Vec<u64>,
    /// For each length, the first item that is no longer.
    first_fit: Vec<usize>,
}

impl<T> CountedBin<T> {
    /// The bins after this one can be filled in `later_ways` ways.
    fn new(total: usize, items: Vec<MeasuredItem<T>>, later_ways: u64) -> Self {
        debug_assert!(items.is_sorted_by(|a, b| a.length >= b.length));
        let width = total + 1;
        let mut ways = vec![0u64; (items.len() + 1) * width];
        // With no item left, only the length 0 can be filled.
        ways[items.len() * width] = later_ways;
        for (i, item) in items.iter().enumerate().rev() {
            for length in 0..width {
                let without_item = ways[(i + 1) * width + length];
                let with_item = match length.checked_sub(item.length) {
                    Some(rest) => ways[i * width + rest],
                    None => 0,
                };
                ways[i * width + length] = with_item.saturating_add(without_item);
            }
        }
        let first_fit = (0..width)
            .map(|length| items.partition_point(|item| item.length > length))
            .collect();
        Self {
            total,
            items,
            ways,
            first_fit,
        }
    }

    /// The ways to fill a length with the items from this one on, and then all later bins.
    fn ways(&self, item: usize, length: usize) -> u64 {
        self.ways[item * (self.total + 1) + length]
    }
}

impl<T: Copy> Multisets<T> {
    pub fn filling(bins: Vec<Bin<T>>, length_of: impl Fn(T) -> usize) -> Self {
        let with_length = |value: T| MeasuredItem {
            value,
            length: length_of(value),
        };
        let mut counted = Vec::new();
        let mut later_ways = 1;
        for bin in bins.into_iter().rev() {
            let items = bin.items.into_iter().map(with_length).collect();
            let bin = CountedBin::new(bin.total, items, later_ways);
            later_ways = bin.ways(0, bin.total);
            counted.push(bin);
        }
        counted.reverse();
        Self { bins: counted }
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
        let mut walk = RankWalk {
            to_skip: ranks.start,
            to_visit: ranks.end.saturating_sub(ranks.start),
            picks: Vec::new(),
            visit,
        };
        walk.fill(&self.bins, 0, self.bins[0].total)
    }
}

struct RankWalk<T, F> {
    to_skip: u64,
    to_visit: u64,
    picks: Vec<Pick<T>>,
    visit: F,
}

impl<T: Copy, E, F: FnMut(&[Pick<T>]) -> Result<(), E>> RankWalk<T, F> {
    /// Fills the `room` left in the first bin with its items from `from` on, and then the others.
    fn fill(&mut self, bins: &[CountedBin<T>], from: usize, room: usize) -> Result<(), E> {
        if room == 0 {
            if let Some(next) = bins.get(1) {
                return self.fill(&bins[1..], 0, next.total);
            }
            self.to_visit -= 1;
            return (self.visit)(&self.picks);
        }
        let bin = &bins[0];
        for i in from.max(bin.first_fit[room])..bin.items.len() {
            let item = bin.items[i];
            let most = room / item.length;
            // The last item must fill the bin.
            let fewest = if i + 1 == bin.items.len() { most } else { 1 };
            for copies in (fewest..=most).rev() {
                if self.to_visit == 0 {
                    return Ok(());
                }
                let rest = room - copies * item.length;
                let completions = bin.ways(i + 1, rest);
                if completions <= self.to_skip {
                    self.to_skip -= completions;
                    continue;
                }
                self.picks.push((item.value, copies));
                self.fill(bins, i + 1, rest)?;
                self.picks.pop();
            }
        }
        Ok(())
    }
}

impl Multisets<usize> {
    /// The cycle types of the permutations of `k` points. An item is a length.
    pub fn cycle_types(k: usize) -> Self {
        let lengths = Bin {
            total: k,
            items: (1..=k).rev().collect(),
        };
        Self::filling(vec![lengths], |length| length)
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
        let bins = vec![
            Bin {
                total: 4,
                items: vec![0, 1, 2, 3],
            },
            Bin {
                total: 6,
                items: vec![4, 5],
            },
        ];
        let multisets = Multisets::filling(bins, |item| [3, 2, 2, 1, 4, 2][item]);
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
