//! A module for each command. Each turns its arguments into a question for the library, and prints
//! the answer.

pub mod build;
pub mod canon;
pub mod congruences;
pub mod count;
pub mod find;
pub mod inspect;
pub mod iso;
pub mod list;
pub mod manual;
pub mod random;
pub mod results;
pub mod status;
pub mod stop;
pub mod submit;
pub mod verify;
pub mod worker;
