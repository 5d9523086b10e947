//! Where the meshes of a list go.

use crate::Mesh;

/// The sink wants no more.
pub(super) struct Stop;
pub(super) type OrStop<T = ()> = Result<T, Stop>;

pub(super) trait MeshSink {
    /// Called once for each *candidate* of the shard: a whole mesh, before it is tested for being
    /// least. The test is most of the work, and is spared if the answer is no.
    fn wants_next(&mut self) -> OrStop<bool>;

    /// Called for a candidate that was wanted, and is least.
    fn receive(&mut self, mesh: &Mesh) -> OrStop;
}
