//! One Burnside sum, and which counts it gives.

use super::scope::Scope;
use crate::{Method, Result};
use std::cmp::Reverse;
use std::fmt;

/// One Burnside sum: by fibres for exactly `size`, or by cycles for every size up to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pass {
    /// How it is added up.
    pub method: Method,
    /// Its size or, by cycles, its largest size.
    pub size: usize,
    /// What it counts.
    pub scope: Scope,
}

impl Pass {
    /// Refuses a size that its method does not reach.
    pub fn check(&self) -> Result<()> {
        self.method.check(self.size)
    }

    /// Whether it counts every member of this scope and size.
    pub fn covers(&self, scope: Scope, size: usize) -> bool {
        self.has_size(size) && self.scope.includes(scope, size)
    }

    pub(super) fn has_size(&self, size: usize) -> bool {
        match self.method {
            Method::Fibres => size == self.size,
            Method::Cycles => size <= self.size,
        }
    }

    /// The fewest passes that cover these scopes, each at its size.
    pub fn covering(needs: impl IntoIterator<Item = (Scope, usize)>, method: Method) -> Vec<Self> {
        let mut needs: Vec<(Scope, usize)> = needs.into_iter().collect();
        // The largest size goes first, since its pass by cycles covers the smaller ones.
        needs.sort_by_key(|&(scope, size)| (Reverse(size), scope));
        needs.dedup();
        let mut passes: Vec<Self> = Vec::new();
        for (scope, size) in needs {
            if !passes.iter().any(|pass| pass.covers(scope, size)) {
                passes.push(Self {
                    method,
                    size,
                    scope,
                });
            }
        }
        passes
    }

    /// Its sizes as text: `17`, or `1..40` for a pass by cycles.
    pub fn sizes(&self) -> String {
        match self.method {
            Method::Fibres => self.size.to_string(),
            Method::Cycles => format!("1..{}", self.size),
        }
    }
}

impl fmt::Display for Pass {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let sizes = self.sizes();
        write!(f, "{} of size {sizes} by {}", self.scope, self.method)
    }
}
