//! The least size of a rack that has a given skeleton (Lemma 9).
//!
//! Such a rack has one column over each orbit, and central columns on which no central generator
//! acts. All it must do is tell the twins apart, with as few points as possible.

use crate::integer::factorise;
use crate::skeletons::columns::{ColumnFinder, Over};
use crate::skeletons::crossed_set::CrossedSet;
use crate::skeletons::twins::TwinSet;
use rustc_hash::FxHashMap;

/// For each set of twins that can be left alike, the fewest spare points that this takes.
type Prices = FxHashMap<TwinSet, usize>;

/// The largest class of twins that so many spare points can tell apart (Lemma 10): the largest
/// product of numbers with that sum.
pub(super) fn most_twins(spare: usize) -> usize {
    match spare {
        0 | 1 => 1,
        2..=4 => spare,
        _ => 3 * most_twins(spare - 3),
    }
}

/// The least size of a rack with this skeleton, unless it is above `max_size`.
pub(in crate::skeletons) fn least_rack_size(
    skeleton: &CrossedSet,
    max_size: usize,
) -> Option<usize> {
    let most_spare = max_size.checked_sub(skeleton.size())?;
    let largest_class = skeleton.largest_twin_class();
    if largest_class == 1 {
        return Some(skeleton.size());
    }
    let least_spare = (2..=most_spare).find(|&spare| most_twins(spare) >= largest_class)?;
    let mut search = PriceSearch {
        finder: ColumnFinder::new(skeleton, 0),
        known: FxHashMap::default(),
    };
    // The columns grow in number so fast that starting again for each bound costs little.
    let spare = (least_spare..=most_spare).find(|&spare| search.can_tell_twins_apart(spare))?;
    Some(skeleton.size() + spare)
}

/// A quick test, which every skeleton of a rack of at most this size passes.
pub(in crate::skeletons) fn may_occur(skeleton: &CrossedSet, max_size: usize) -> bool {
    let largest_class = skeleton.largest_twin_class();
    largest_class == 1
        || largest_class <= most_twins(max_size - skeleton.size()) && commutators_agree(skeleton)
}

/// If `p*q = zq` with `z` central, then `q*p = z⁻¹p`. So both cycles have
/// the order of `z` as their length (Lemma 10).
fn commutators_agree(skeleton: &CrossedSet) -> bool {
    let turns_twins = |p, q| skeleton.row(skeleton.product(p, q)) == skeleton.row(q);
    for p in skeleton.elements() {
        for q in (0..p).filter(|&q| turns_twins(p, q)) {
            if skeleton.row(p).cycle_length(q) != skeleton.row(q).cycle_length(p) {
                return false;
            }
        }
    }
    true
}

/// The columns over one place that add at most `spare` points, and tell some twins apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ColumnQuery {
    over: Over,
    spare: usize,
    apart: TwinSet,
}

struct PriceSearch<'a> {
    finder: ColumnFinder<'a>,
    /// The prices of single columns.
    known: FxHashMap<ColumnQuery, Prices>,
}

impl PriceSearch<'_> {
    /// At most one column costs over half of the spare points. It is tried last, when it must tell
    /// apart whatever the others leave, and that cuts its search short.
    fn can_tell_twins_apart(&mut self, spare: usize) -> bool {
        let mut cheap = Prices::from_iter([(self.finder.twins.all(), 0)]);
        for over in self.finder.places() {
            cheap = self.with_columns(cheap, over, spare / 2, spare);
        }
        if cheap.contains_key(&0) {
            return true;
        }
        for price in spare / 2 + 1..=spare {
            for over in self.finder.places() {
                if self.is_needed(over, price) && self.can_end_with(over, price, spare) {
                    return true;
                }
            }
        }
        false
    }

    /// Whether a column of this price completes some choice of others.
    fn can_end_with(&mut self, last: Over, price: usize, spare: usize) -> bool {
        let left = spare - price;
        let mut others = Prices::from_iter([(self.finder.twins.all(), 0)]);
        for over in self.finder.places() {
            if over != last || over == Over::Centre {
                others = self.with_columns(others, over, left, left);
            }
        }
        // The twins that every choice of the others leaves alike.
        let apart = others
            .keys()
            .fold(self.finder.twins.all(), |common, alike| common & alike);
        let columns = self.column_prices(ColumnQuery {
            over: last,
            spare: price,
            apart,
        });
        with_one_more(&others, columns, spare).contains_key(&0)
    }

    /// The prices up to `spare`, where this place may have columns that cost at most `dearest`: one
    /// over an orbit, or any number of central ones.
    fn with_columns(
        &mut self,
        mut prices: Prices,
        over: Over,
        dearest: usize,
        spare: usize,
    ) -> Prices {
        let Some(dearest) = (0..=dearest).rfind(|&price| self.is_needed(over, price)) else {
            return prices;
        };
        let columns = self.column_prices(ColumnQuery {
            over,
            spare: dearest,
            apart: 0,
        });
        let most_columns = if over == Over::Centre { spare / 2 } else { 1 };
        for _ in 0..most_columns {
            prices = with_one_more(&prices, columns, spare);
        }
        prices
    }

    /// Whether a least rack may need a column of this price.
    fn is_needed(&self, over: Over, price: usize) -> bool {
        match over {
            _ if price < 2 => false,
            Over::Orbit(_) => price.is_multiple_of(self.finder.least_points(over)),
            // The size of a central column that tells apart two twins of one orbit is a multiple of
            // a square. Any other can be replaced by some of two or three points (Lemma 10).
            Over::Centre => {
                price <= 3 || factorise(price).iter().any(|&(_, exponent)| exponent > 1)
            }
        }
    }

    fn column_prices(&mut self, query: ColumnQuery) -> &Prices {
        let finder = &self.finder;
        self.known.entry(query).or_insert_with(|| {
            let mut prices = Prices::default();
            finder.visit_columns_telling_apart(
                query.apart,
                query.over,
                query.spare,
                &mut |action| {
                    let alike = finder.twins.alike(&action.generators);
                    offer(
                        &mut prices,
                        alike,
                        action.size - finder.least_points(query.over),
                    );
                },
            );
            prices
        })
    }
}

/// The prices where one of these columns may be taken too.
fn with_one_more(prices: &Prices, columns: &Prices, spare: usize) -> Prices {
    let mut next = prices.clone();
    for (&alike, &price) in prices {
        for (&alike_on_column, &more) in columns {
            if price + more <= spare {
                offer(&mut next, alike & alike_on_column, price + more);
            }
        }
    }
    next
}

fn offer(prices: &mut Prices, alike: TwinSet, price: usize) {
    let least = prices.entry(alike).or_insert(price);
    *least = price.min(*least);
}
