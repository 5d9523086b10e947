//! Reading a user's file of tables.
//!
//! A [`Source`] is opened as [`Tables`], which gives each table as [`Found`]: turned into the left
//! convention, with how it was [`Taken`]. What was guessed or passed over goes to a listener, as a
//! [`Remark`]. `docs/reading.md` has the rules.

mod found;
mod options;
mod remarks;
mod source;
mod tables;

pub use found::{Found, FoundRack, Taken, Unoriented};
pub use options::ReadOptions;
pub use remarks::{Audience, Gravity, Hint, Remark, Summary};
pub use source::{Source, SourceName};
pub use tables::Tables;
