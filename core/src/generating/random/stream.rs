//! Exactly uniform and exactly weighted choices. Seeds rely on every step here, so none is left to
//! a library whose method might change.

use num_bigint::BigUint;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

/// The random words of one draw.
pub(super) struct RandomStream(ChaCha8Rng);

impl RandomStream {
    /// Each draw has a stream of its own.
    pub fn new(seed: u64, draw: u64) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        let mut generator = ChaCha8Rng::from_seed(key);
        generator.set_stream(draw);
        Self(generator)
    }

    /// A number below a positive bound: the first with as many bits that is not too large.
    pub fn below(&mut self, bound: &BigUint) -> BigUint {
        debug_assert!(*bound != BigUint::ZERO);
        let words = bound.bits().div_ceil(32);
        let surplus_bits = 32 * words - bound.bits();
        loop {
            let digits = (0..words).map(|_| self.0.next_u32()).collect();
            let number = BigUint::new(digits) >> surplus_bits;
            if number < *bound {
                return number;
            }
        }
    }

    /// One of some items, likewise by rejection.
    pub fn one_of<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        debug_assert!(!items.is_empty());
        let mask = (items.len() as u32).next_power_of_two() - 1;
        loop {
            let place = self.0.next_u32() & mask;
            if let Some(item) = items.get(place as usize) {
                return item;
            }
        }
    }
}

/// Items with weights. Each has a range of the numbers below the total, as long as its weight.
pub(super) struct WeightedList<T> {
    items: Vec<T>,
    /// The weight of each item and all before it.
    ends: Vec<BigUint>,
}

impl<T> WeightedList<T> {
    pub fn new() -> Self {
        Self {
            items: Vec::new(),
            ends: Vec::new(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    pub fn total(&self) -> &BigUint {
        static ZERO: BigUint = BigUint::ZERO;
        self.ends.last().unwrap_or(&ZERO)
    }

    /// An item of weight 0 is left out.
    pub fn add(&mut self, item: T, weight: BigUint) {
        if weight != BigUint::ZERO {
            self.ends.push(weight + self.total());
            self.items.push(item);
        }
    }

    /// The item whose range holds a number below the total.
    pub fn at(&mut self, number: &BigUint) -> &mut T {
        let place = self.ends.partition_point(|end| end <= number);
        &mut self.items[place]
    }

    /// An item, in proportion to its weight, from a list that is not empty.
    pub fn draw(&mut self, stream: &mut RandomStream) -> &mut T {
        let number = stream.below(self.total());
        self.at(&number)
    }
}
