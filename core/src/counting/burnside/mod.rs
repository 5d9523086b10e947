//! What the two sums share: the bases, and the representatives of the group that acts on the meshes over each.

pub(crate) mod base;
pub(crate) mod multiset;
pub(crate) mod representative;
pub(crate) mod twist;
