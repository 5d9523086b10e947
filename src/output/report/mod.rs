//! What `inspect` says of a table.

mod json;
mod text;

pub use text::sets;

use crate::failure::{Failure, Result};
use crate::input::Found;
use medial_core::{Factored, Form, Mesh, Properties, Rack, Violation};
use medial_formats::svg::Picture;
use medial_formats::{Convention, Labels};

pub struct Report {
    pub found: Found,
    pub verdict: Verdict,
}

pub enum Verdict {
    NoRack(Violation),
    NotMedial {
        violation: Violation,
        orbits: Vec<Vec<u16>>,
        properties: Box<Properties>,
    },
    Medial {
        structure: Box<Structure>,
        properties: Box<Properties>,
    },
}

pub struct Structure {
    form: Form,
    pub mesh: Mesh,
    /// The file's elements, fibre by fibre, in the order of the mesh's sum.
    pub fibres: Vec<Vec<u16>>,
    /// The meshes of the latin and the reductive factor.
    factors: [Mesh; 2],
    reductivity: Option<usize>,
}

impl Structure {
    fn of(
        Factored {
            form,
            canonical,
            factors,
        }: Factored,
    ) -> Option<Self> {
        let (mesh, mut fibres) = (canonical.rack.mesh()?.clone(), canonical.rack.orbits());
        fibres
            .iter_mut()
            .flatten()
            .for_each(|x| *x = canonical.elements[usize::from(*x)]);
        Some(Self {
            form,
            mesh,
            fibres,
            factors,
            reductivity: canonical.rack.reductivity(),
        })
    }
}

/// `x = a, y = b`.
fn values(elements: &[u16], labels: &Labels) -> String {
    let value = |(name, &x): (char, &u16)| format!("{name} = {}", labels.printable(x));
    "xyzw"
        .chars()
        .zip(elements)
        .map(value)
        .collect::<Vec<String>>()
        .join(", ")
}

/// The law's name, the elements that break it, and how, all in the file's own convention and labels.
pub fn broken_law(
    violation: Violation,
    convention: Convention,
    labels: &Labels,
) -> (&'static str, Vec<u16>, String) {
    let (law, mut elements, [left, right]) = match violation {
        Violation::Idempotence(x) => ("idempotence", x.to_vec(), ["x*x ≠ x"; 2]),
        Violation::Cancellation(x) => ("cancellation", x.to_vec(), ["x*y = x*z", "x*z = y*z"]),
        Violation::Distributivity(x) => (
            "distributivity",
            x.to_vec(),
            ["x*(y*z) ≠ (x*y)*(x*z)", "(x*y)*z ≠ (x*z)*(y*z)"],
        ),
        Violation::Mediality(x) => ("mediality", x.to_vec(), ["(x*y)*(z*w) ≠ (x*z)*(y*w)"; 2]),
    };
    if convention == Convention::Right {
        elements.reverse();
    }
    let how = format!(
        "{} for {}",
        if convention == Convention::Right {
            right
        } else {
            left
        },
        values(&elements, labels)
    );
    (law, elements, how)
}

impl Report {
    pub fn of(found: Found) -> Result<Self> {
        Self::if_consistent(found)
            .ok_or_else(|| Failure::Other("a medial rack gave no mesh; this is a bug".into()))
    }

    /// `None` if the mesh and the medial law disagree.
    fn if_consistent(found: Found) -> Option<Self> {
        let verdict = match Rack::new(found.table.clone()) {
            Err(violation) => Verdict::NoRack(violation),
            Ok(rack) => {
                let (properties, factored) = rack.inspected();
                let properties = Box::new(properties);
                match factored {
                    Some(factored) => Verdict::Medial {
                        structure: Box::new(Structure::of(factored)?),
                        properties,
                    },
                    None => Verdict::NotMedial {
                        violation: rack.medial_violation()?,
                        orbits: rack.orbits(),
                        properties,
                    },
                }
            }
        };
        Some(Self { found, verdict })
    }

    fn properties(&self) -> Option<&Properties> {
        match &self.verdict {
            Verdict::NoRack(_) => None,
            Verdict::NotMedial { properties, .. } | Verdict::Medial { properties, .. } => {
                Some(properties)
            }
        }
    }

    /// How it breaks `x*x = x`, and the first law of medial racks that it breaks.
    fn violations(&self) -> [Option<Violation>; 2] {
        let table = &self.found.table;
        let unfixed = (0..table.size() as u16).find(|&x| table.product(x, x) != x);
        let other = match self.verdict {
            Verdict::NoRack(violation) | Verdict::NotMedial { violation, .. } => Some(violation),
            Verdict::Medial { .. } => None,
        };
        [unfixed.map(|x| Violation::Idempotence([x])), other]
    }

    /// In SVG.
    pub fn picture(&self, title: &str, labels: &Labels) -> String {
        let table = &self.found.table;
        let whole = [(0..table.size() as u16).collect()];
        let (orbits, mesh) = match &self.verdict {
            Verdict::NoRack(_) => (whole.as_slice(), None),
            Verdict::NotMedial { orbits, .. } => (orbits.as_slice(), None),
            Verdict::Medial { structure, .. } => {
                (structure.fibres.as_slice(), Some(&structure.mesh))
            }
        };
        Picture {
            title,
            table,
            labels,
            orbits,
            mesh,
        }
        .draw()
    }

    pub fn headline(&self) -> String {
        let what = match self
            .properties()
            .map(|properties| (properties.quandle, properties.medial_rack))
        {
            None => "not a quandle, nor a rack",
            Some((false, false)) => "not a quandle, but a rack that is not medial",
            Some((false, true)) => "not a quandle, but a medial rack",
            Some((true, false)) => "a quandle, but not medial",
            Some((true, true)) => "a medial quandle",
        };
        let Found {
            number,
            line,
            table,
            taken,
            ..
        } = &self.found;
        let (convention, guesses) = (&taken.convention, taken.guesses());
        let reading = if *convention == Convention::Translations {
            "given by"
        } else {
            "in the"
        };
        let ending = if *convention == Convention::Translations {
            ""
        } else {
            " convention"
        };
        format!(
            "Table {number} (line {line}, size {}, {reading} {convention}{ending}) is {what}{guesses}",
            table.size()
        )
    }
}
