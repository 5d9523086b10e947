//! Counts medial quandles up to isomorphism.
//!
//! ```
//! use medial_core::{Class, count, count_tuple};
//!
//! assert_eq!(count(13, Class::MEDIAL)?.to_string(), "466087635");
//! assert_eq!(count_tuple(&"Z4,Z2".parse()?, "non-2-reductive".parse()?)?.to_string(), "1");
//! # Ok::<(), medial_core::Error>(())
//! ```
//!
//! What this page lists is stable. The method is proved in `docs/method.md`.

#![warn(missing_docs)]

mod algebra;
mod burnside;
mod class;
mod count;
mod cycles;
mod error;
mod fibres;
mod integer;
#[doc(hidden)]
pub mod jobs;
mod latin;
mod memo;

pub use algebra::group::Group;
pub use algebra::tuple::FibreTuple;
pub use class::Class;
#[doc(hidden)]
pub use count::Method;
pub use count::{count, count_by_fibres, count_by_orbits, count_tuple};
pub use error::{Error, Result};
pub use num_bigint::BigUint;

/// The largest size that can be counted.
pub const MAX_SIZE: usize = 95;

/// The largest size that can be broken down by fibre tuple.
pub const MAX_SIZE_BY_FIBRES: usize = 40;
