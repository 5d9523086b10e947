//! Exactly uniform and exactly weighted choices. Seeds rely on every step here.

use num_bigint::BigUint;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

pub(super) struct Dice(ChaCha8Rng);

impl Dice {
    /// Each draw has a stream of its own.
    pub fn new(seed: u64, draw: u64) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        let mut stream = ChaCha8Rng::from_seed(key);
        stream.set_stream(draw);
        Self(stream)
    }

    /// A number below a positive bound.
    pub fn below(&mut self, bound: &BigUint) -> BigUint {
        let words = bound.bits().div_ceil(32);
        loop {
            let number = BigUint::new((0..words).map(|_| self.0.next_u32()).collect())
                >> (32 * words - bound.bits());
            if number < *bound {
                return number;
            }
        }
    }

    /// One of some items.
    pub fn one_of<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        let (length, mask) = (
            items.len() as u32,
            (items.len() as u32).next_power_of_two() - 1,
        );
        loop {
            let place = self.0.next_u32() & mask;
            if place < length {
                return &items[place as usize];
            }
        }
    }
}

/// Items with weights.
pub(super) struct Urn<T> {
    pub items: Vec<T>,
    /// The weight of each item and all before it.
    ends: Vec<BigUint>,
}

impl<T> Urn<T> {
    pub fn new() -> Self {
        Self {
            items: Vec::new(),
            ends: Vec::new(),
        }
    }

    pub fn total(&self) -> &BigUint {
        static EMPTY: BigUint = BigUint::ZERO;
        self.ends.last().unwrap_or(&EMPTY)
    }

    /// An item of weight 0 is left out.
    pub fn add(&mut self, item: T, weight: BigUint) {
        if weight != BigUint::ZERO {
            self.ends.push(weight + self.total());
            self.items.push(item);
        }
    }

    /// The item that a number below the total falls on.
    pub fn at(&mut self, number: &BigUint) -> &mut T {
        &mut self.items[self.ends.partition_point(|end| end <= number)]
    }

    /// From an urn that is not empty.
    pub fn draw(&mut self, dice: &mut Dice) -> &mut T {
        self.at(&dice.below(self.total()))
    }
}
