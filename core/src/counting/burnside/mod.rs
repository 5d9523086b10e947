//! What the two sums share: the bases, and the group that acts on the meshes over each.
//!
//! The reductive racks with a base `(B, s)` and `k` orbits are the orbits of
//! `G = B^k ⋊ (Aut(B, s) × S_k)` on the meshes over that base. Burnside's lemma sums over the pairs
//! of an element of `G` and points that it fixes. Conjugate pairs give equal terms, so the sum runs
//! over a few representatives, each with a weight.
//!
//! | Step | Module | Statement of `docs/method.md` |
//! |---|---|---|
//! | The bases that occur | `base` | Corollary 6, Lemma 8 |
//! | The affine maps of a base, and the colours of cycles | `twist` | Proposition 9 |
//! | Multisets of coloured cycles, and their weights | `representative` | Proposition 9 |
//! | The element of `G` that such cycles describe | `frame_change` | Formula (3) |
//! | Listing multisets from any rank on | `multiset` | |
//!
//! Read `base` first, and then the others in this order.

pub(crate) mod base;
pub(crate) mod frame_change;
pub(crate) mod multiset;
pub(crate) mod representative;
pub(crate) mod twist;
