//! What a Python rack is made from: a table, or a mesh whose table is not needed yet.

use medial_core::{Member, Mesh, Rack, Table};
use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

pub enum Origin {
    Table(Arc<Rack>),
    /// Its sum is made when it is asked for, so that a list is quick. That happens under the GIL,
    /// and so never at a fork.
    Mesh {
        mesh: Mesh,
        sum: OnceLock<Arc<Rack>>,
    },
}

impl From<Mesh> for Origin {
    fn from(mesh: Mesh) -> Self {
        Self::Mesh {
            mesh,
            sum: OnceLock::new(),
        }
    }
}

impl From<Rack> for Origin {
    fn from(rack: Rack) -> Self {
        Self::Table(Arc::new(rack))
    }
}

impl From<Member> for Origin {
    fn from(member: Member) -> Self {
        match member {
            Member::Medial(mesh) => mesh.into(),
            Member::NonMedial(table) => Rack::new(table).expect("a listed table is a rack").into(),
        }
    }
}

impl Origin {
    pub fn rack(&self) -> Arc<Rack> {
        match self {
            Self::Table(rack) => rack.clone(),
            Self::Mesh { mesh, sum } => sum.get_or_init(|| Arc::new(mesh.into())).clone(),
        }
    }

    /// Cheaper than the table of [`Origin::rack`], which finds the mesh again.
    pub fn table(&self) -> Cow<'_, Table> {
        match self {
            Self::Table(rack) => Cow::Borrowed(rack.table()),
            Self::Mesh { mesh, sum } => match sum.get() {
                Some(rack) => Cow::Borrowed(rack.table()),
                None => Cow::Owned(mesh.table()),
            },
        }
    }

    pub fn size(&self) -> usize {
        match self {
            Self::Table(rack) => rack.table().size(),
            Self::Mesh { mesh, .. } => mesh.size(),
        }
    }

    pub fn is_quandle(&self) -> bool {
        match self {
            Self::Table(rack) => rack.is_quandle(),
            Self::Mesh { mesh, .. } => mesh.is_idempotent(),
        }
    }

    pub fn is_medial(&self) -> bool {
        match self {
            Self::Table(rack) => rack.mesh().is_some(),
            Self::Mesh { .. } => true,
        }
    }
}
