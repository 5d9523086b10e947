//! What a user can ask of `medial`, in types. **Unstable:** any release may change this crate.
//!
//! The command and the Python module are two front ends on it. A front end makes a question from
//! its own arguments, asks it, and shows the answer or the [`Error`] in its own words. Nothing here
//! prints, or knows how an argument is spelt.
//!
//! | To | Ask |
//! |---|---|
//! | Count | [`Count`], and [`Coordinator`] to use workers |
//! | List, or draw at random | [`Members::list`], [`Members::draw`] |
//! | Read a file of tables | [`reading::Tables`] |
//! | Inspect a table | [`inspect::Report`] |
//! | Compare racks | [`compare`] |
//! | See how far a run is, or stop it | [`run::Observer`], [`run::Remote::stop`] |
//! | Have its counts, or verify them | [`run::results`], [`run::Verify`] |
//!
//! ```
//! use medial_library::{Argument, Choices, Error, Members, Shard, parse};
//!
//! let mut members = Members {
//!     size: 6,
//!     class: parse::one_class("involutory medial")?,
//!     choices: Choices::default(),
//!     fibres: None,
//! };
//! assert_eq!(members.list(Shard::WHOLE)?.members().count(), 33);
//!
//! members.fibres = Some(parse::fibres("Z4")?);
//! let refusal = members.list(Shard::WHOLE).unwrap_err();
//! assert_eq!(refusal.argument(), Some(Argument::Fibres));
//! # Ok::<(), Error>(())
//! ```

#![warn(missing_docs)]

mod broken_law;
mod choices;
pub mod compare;
mod coordinator;
mod count;
mod error;
pub mod inspect;
mod json_line;
mod members;
pub mod parse;
pub mod reading;
pub mod run;
pub mod spelling;
mod values;

pub use broken_law::{BrokenLaw, assignment};
pub use choices::{Choices, Law};
pub use coordinator::{Coordinator, OpenCoordinator, Serving};
pub use count::{CheckedCount, Count, Selection};
pub use error::{Argument, Error, Result};
pub use json_line::JsonLine;
pub use members::{Drawing, List, Members};
pub use values::{Sizes, Threads};

pub use medial_coordinator::{Answer, Controls, Entry, Estimate, Outcome, Setting, Start};
pub use medial_core::Shard;
pub use medial_core::jobs::By;
