//! Counts, lists and compares medial quandles up to isomorphism.
//!
//! ```
//! use medial_core::{Class, count, count_tuple};
//!
//! assert_eq!(count(13, Class::MEDIAL)?.to_string(), "466087635");
//! assert_eq!(count_tuple(&"Z4,Z2".parse()?, "non-2-reductive".parse()?)?.to_string(), "1");
//! # Ok::<(), medial_core::Error>(())
//! ```
//!
//! The quandles themselves:
//!
//! ```
//! use medial_core::{Mesh, Quandle};
//!
//! let json = r#"{"fibres": ["Z3", "Z3"], "phi": [[2, 2], [2, 2]], "c": [[0, 2], [1, 0]]}"#;
//! let sum = Quandle::new(json.parse::<Mesh>()?.table()).unwrap();
//! let affine = Quandle::new(Mesh::affine("Z6", "-1")?.table()).unwrap();
//! assert!(sum.isomorphism(&affine)?.is_ok());
//! assert_eq!(affine.canonical().automorphisms.to_string(), "12");
//! # Ok::<(), medial_core::Error>(())
//! ```
//!
//! What a table is, and a list as an iterator:
//!
//! ```
//! use medial_core::{Class, Listing, Quandle, Rack};
//!
//! let dihedral = Quandle::from_rows([[0, 3, 2, 1], [2, 1, 0, 3], [0, 3, 2, 1], [2, 1, 0, 3]])?;
//! assert!(dihedral.properties().affine && dihedral.congruences().count() == 5);
//! assert!(Rack::from_label(&dihedral.label().unwrap())?.isomorphism(&dihedral)?.is_ok());
//! let listing = Listing::new(8, Class::MEDIAL, None)?;
//! assert_eq!(listing.quandles()?.filter(|quandle| quandle.properties().affine).count(), 7);
//! # Ok::<(), medial_core::Error>(())
//! ```
//!
//! What this page lists is stable, but for the items that are marked as unstable. The method is
//! proved in `docs/method.md`, and [`jobs`] shows how a count is cut up for a cluster.

#![warn(missing_docs)]

mod algebra;
pub mod cancellation;
mod counting;
mod error;
mod generating;
mod integer;
mod memo;
mod single;
pub mod skeletons;

pub use algebra::group::Group;
pub use algebra::tuple::FibreTuple;
pub use counting::class::Class;
/// **Unstable.** It may change in any release.
///
pub use counting::count::Method;
pub use counting::count::{count, count_by_fibres, count_by_orbits, count_tuple};
pub use counting::family::Family;
pub use counting::jobs;
pub use counting::law::Laws;
pub use counting::variety::Structure;
pub use error::{Error, Result};
pub use generating::listing::iterator::Meshes;
pub use generating::listing::{Listing, Shard};
/// **Unstable.** It may change in any release.
///
pub use generating::listing::{ahead::WalkAhead, any::AnyListing, any::Member};
pub use generating::random::Draws;
pub use num_bigint::BigUint;
pub use single::affine::Affine;
pub use single::congruences::{Congruence, Congruences};
pub use single::forms::CanonicalRack;
/// **Unstable.** It may change in any release.
///
pub use single::forms::{Factored, Form};
pub use single::isomorphism::Difference;
pub use single::laws::Violation;
pub use single::mesh::Mesh;
pub use single::properties::{Properties, Witness};
pub use single::quandle::{Canonical, Quandle};
pub use single::rack::Rack;
pub use single::table::Table;

/// The largest size that can be counted.
pub const MAX_SIZE: usize = 160;

/// The largest size that can be broken down by fibre tuple.
pub const MAX_SIZE_BY_FIBRES: usize = 40;

/// The largest size of a class whose members need not be medial.
pub const MAX_SIZE_NON_MEDIAL: usize = 18;

/// The most characters in a law.
pub const MAX_LAW_LENGTH: usize = 1000;

/// The deepest brackets in a law.
pub const MAX_LAW_NESTING: usize = 32;

/// The largest reductive factor of the quandles in a [`Listing`].
pub const MAX_LISTED_FACTOR: usize = 32;

/// The largest reductive factor of the structures in [`Draws`].
pub const MAX_DRAWN_FACTOR: usize = 48;

/// The largest size of a [`Table`].
pub const MAX_TABLE_SIZE: usize = algebra::group::MAX_ORDER;
