//! All that is said of one table.

use crate::broken_law::BrokenLaw;
use crate::error::{Error, Result};
use crate::reading::Found;
use medial_core::{Factored, Form, Mesh, Properties, Rack, Violation};
use medial_formats::Labels;
use medial_formats::svg::Picture;

/// A table and its verdict.
pub struct Report {
    /// The table, and how it was read.
    pub found: Found,
    /// What it is.
    pub verdict: Verdict,
}

/// What a table is. Whether a rack is a quandle is among its properties.
pub enum Verdict {
    /// It breaks a law of racks.
    NoRack(Violation),
    /// It is a rack that breaks the medial law.
    NotMedial {
        /// Four elements that break it.
        violation: Violation,
        /// The orbits, by their least elements.
        orbits: Vec<Vec<u16>>,
        /// What else it is.
        properties: Box<Properties>,
    },
    /// It is a medial rack.
    Medial {
        /// Its mesh and its factors.
        structure: Box<MedialStructure>,
        /// What else it is.
        properties: Box<Properties>,
    },
}

/// How a medial rack is built.
pub struct MedialStructure {
    /// The canonical form that the meshes are in.
    pub form: Form,
    /// The mesh whose sum it is.
    pub mesh: Mesh,
    /// The file's elements, fibre by fibre, in the order of the mesh's sum.
    pub fibres: Vec<Vec<u16>>,
    /// The mesh of its latin factor.
    pub latin_factor: Mesh,
    /// The mesh of its reductive factor.
    pub reductive_factor: Mesh,
    /// Its degree of reductivity, if it is reductive.
    pub reductivity: Option<usize>,
}

impl MedialStructure {
    fn of(factored: Factored) -> Option<Self> {
        let canonical = factored.canonical;
        let mut fibres = canonical.rack.orbits();
        for x in fibres.iter_mut().flatten() {
            *x = canonical.elements[usize::from(*x)];
        }
        let [latin_factor, reductive_factor] = factored.factors;
        Some(Self {
            form: factored.form,
            mesh: canonical.rack.mesh()?.clone(),
            fibres,
            latin_factor,
            reductive_factor,
            reductivity: canonical.rack.reductivity(),
        })
    }
}

impl Verdict {
    /// `None` if the search for a mesh and the medial law disagree.
    fn of_rack(rack: &Rack) -> Option<Self> {
        let (properties, factored) = rack.inspected();
        let properties = Box::new(properties);
        Some(match factored {
            Some(factored) => Self::Medial {
                structure: Box::new(MedialStructure::of(factored)?),
                properties,
            },
            None => Self::NotMedial {
                violation: rack.medial_violation()?,
                orbits: rack.orbits(),
                properties,
            },
        })
    }
}

impl Report {
    /// It takes the search for a canonical form, which can be long.
    pub fn of(found: Found) -> Result<Self> {
        let verdict = match Rack::new(found.table.clone()) {
            Err(violation) => Verdict::NoRack(violation),
            Ok(rack) => Verdict::of_rack(&rack)
                .ok_or_else(|| Error::Failed("a medial rack gave no mesh; this is a bug".into()))?,
        };
        Ok(Self { found, verdict })
    }

    /// Its properties, if it is a rack.
    pub fn properties(&self) -> Option<&Properties> {
        match &self.verdict {
            Verdict::NoRack(_) => None,
            Verdict::NotMedial { properties, .. } | Verdict::Medial { properties, .. } => {
                Some(properties)
            }
        }
    }

    /// How it breaks `x*x = x`, if it does.
    pub fn broken_idempotence(&self) -> Option<BrokenLaw> {
        let table = &self.found.table;
        let x = self.elements().find(|&x| table.product(x, x) != x)?;
        Some(self.told(Violation::Idempotence([x])))
    }

    /// The first law of medial racks that it breaks, if it breaks one.
    pub fn broken_rack_law(&self) -> Option<BrokenLaw> {
        match self.verdict {
            Verdict::NoRack(violation) | Verdict::NotMedial { violation, .. } => {
                Some(self.told(violation))
            }
            Verdict::Medial { .. } => None,
        }
    }

    /// The table ordered by orbits, beside its mesh, in SVG.
    pub fn picture(&self, title: &str, labels: &Labels) -> String {
        let one_block = [self.elements().collect()];
        let (orbits, mesh) = match &self.verdict {
            Verdict::NoRack(_) => (one_block.as_slice(), None),
            Verdict::NotMedial { orbits, .. } => (orbits.as_slice(), None),
            Verdict::Medial { structure, .. } => {
                (structure.fibres.as_slice(), Some(&structure.mesh))
            }
        };
        let picture = Picture {
            title,
            table: &self.found.table,
            labels,
            orbits,
            mesh,
        };
        picture.draw()
    }

    fn elements(&self) -> std::ops::Range<u16> {
        0..self.found.table.size() as u16
    }

    fn told(&self, violation: Violation) -> BrokenLaw {
        BrokenLaw::new(violation, self.found.taken.convention, &self.found.labels)
    }
}
