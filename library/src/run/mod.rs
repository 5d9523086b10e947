//! A run that has been started: how far it is, what it has counted, and whether that is right.
//!
//! All of this may open the run's database with this program's own copy of SQLite. A process that
//! holds another copy must ask from a child, since the two do not see each other's locks.

mod remote;
mod results;
mod status;
mod stop;
mod verify;

pub use remote::{Remote, block_on};
pub use results::{Resumption, results};
pub use status::{Location, Observation, Observer};
pub use stop::{Stop, StopReport};
pub use verify::{Verify, verification_json};

pub use medial_coordinator::{Request, StoredAnswer, Verification, shell};
pub use medial_proto::{SizeStatus, State, Status, WorkerStatus};
