//! What `inspect` says of a table, for people.

use medial_core::{Form, Mesh, Properties, Witness};
use medial_formats::{Convention, Labels};
use medial_library::assignment;
use medial_library::inspect::{MedialStructure, Report, Verdict};
use medial_library::reading::Found;
use std::fmt::{Display, Write};

/// The verdict in one sentence, with how the table was read.
pub fn headline(report: &Report) -> String {
    let verdict = match report.properties() {
        None => "not a quandle, nor a rack",
        Some(properties) => match (properties.quandle, properties.medial_rack) {
            (false, false) => "not a quandle, but a rack that is not medial",
            (false, true) => "not a quandle, but a medial rack",
            (true, false) => "a quandle, but not medial",
            (true, true) => "a medial quandle",
        },
    };
    let found = &report.found;
    let reading = match found.taken.convention {
        convention @ Convention::Translations => format!("given by {convention}"),
        convention => format!("in the {convention} convention"),
    };
    format!(
        "Table {} (line {}, size {}, {reading}) is {verdict}{}",
        found.number,
        found.line,
        found.table.size(),
        found.taken.guesses()
    )
}

/// The headline, and a line for each thing that is known.
pub fn text(report: &Report) -> String {
    let found = &report.found;
    let gap = if found.number > 1 { "\n" } else { "" };
    let mut lines = ReportLines {
        text: format!("{gap}{}.\n", headline(report)),
        found,
    };
    if let Some(broken) = &found.as_written {
        let verdict = format!(
            "not a quandle, nor a rack; {} fails: {}",
            broken.law, broken.text
        );
        lines.add("as written", verdict);
    }
    let broken_laws = [report.broken_idempotence(), report.broken_rack_law()];
    for broken in broken_laws.into_iter().flatten() {
        lines.add(&format!("{} fails:", broken.law), broken.text);
    }
    match &report.verdict {
        Verdict::NoRack(_) => {}
        Verdict::NotMedial {
            orbits, properties, ..
        } => {
            lines.add("orbits", sets(orbits, &found.labels));
            lines.add_properties(properties);
        }
        Verdict::Medial {
            structure,
            properties,
        } => {
            lines.add("label", properties.label.as_deref().unwrap_or_default());
            lines.add_structure(structure, properties.quandle);
            lines.add_properties(properties);
        }
    }
    lines.text
}

/// `{a, b} {c}`.
pub fn sets(sets: &[Vec<u16>], labels: &Labels) -> String {
    let mut written = Vec::new();
    for set in sets {
        let names: Vec<String> = set.iter().map(|&x| labels.printable(x)).collect();
        written.push(format!("{{{}}}", names.join(", ")));
    }
    written.join(" ")
}

/// The properties that fail with a witness.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Property {
    Connected,
    Latin,
    Faithful,
    Involutory,
    Simple,
    SubdirectlyIrreducible,
    QuasiAffine,
    Affine,
}

impl Property {
    fn refuted_by(witness: &Witness) -> Option<Self> {
        Some(match witness {
            Witness::NotConnected(_) => Self::Connected,
            Witness::NotLatin(_) => Self::Latin,
            Witness::NotFaithful(_) => Self::Faithful,
            Witness::NotInvolutory(_) => Self::Involutory,
            Witness::NotSimple(_) => Self::Simple,
            Witness::NotSubdirectlyIrreducible(_) => Self::SubdirectlyIrreducible,
            Witness::NotQuasiAffine(_) => Self::QuasiAffine,
            Witness::NotAffine(_) => Self::Affine,
            _ => return None,
        })
    }
}

/// A report as it is written, in the convention and the labels of the table's file.
struct ReportLines<'a> {
    text: String,
    found: &'a Found,
}

impl ReportLines<'_> {
    fn add(&mut self, name: &str, value: impl Display) {
        writeln!(self.text, "  {name:<17} {value}").expect("a string takes any text");
    }

    /// `yes`, or `no` and the reason.
    fn add_answer(&mut self, name: &str, holds: bool, reason: &str) {
        if holds {
            self.add(name, "yes");
        } else {
            self.add(name, format_args!("no: {reason}"));
        }
    }

    fn add_structure(&mut self, structure: &MedialStructure, is_quandle: bool) {
        self.add("fibres", structure.mesh.fibres());
        self.add(
            "their elements",
            sets(&structure.fibres, &self.found.labels),
        );
        self.add("mesh", &structure.mesh);
        if structure.form == Form::Quick {
            self.add("form", "quick, as from 'canon --form quick'");
        }
        self.add_factor("latin factor", &structure.latin_factor, is_quandle);
        self.add_factor("reductive factor", &structure.reductive_factor, is_quandle);
        match structure.reductivity {
            Some(degree) => self.add("reductive", format_args!("{degree}-reductive")),
            None => self.add("reductive", "no"),
        }
    }

    fn add_factor(&mut self, name: &str, factor: &Mesh, is_quandle: bool) {
        let size = factor.size();
        if size == 1 {
            self.add(name, "size 1");
        } else if size < self.found.table.size() {
            self.add(name, format_args!("size {size}, mesh {factor}"));
        } else if is_quandle {
            self.add(name, "the whole quandle");
        } else {
            self.add(name, "the whole rack");
        }
    }

    fn add_properties(&mut self, properties: &Properties) {
        for (name, property, holds) in [
            ("connected", Property::Connected, properties.connected),
            ("latin", Property::Latin, properties.latin),
            ("faithful", Property::Faithful, properties.faithful),
            ("involutory", Property::Involutory, properties.involutory),
            ("simple", Property::Simple, properties.simple),
            (
                "subdirectly irr.",
                Property::SubdirectlyIrreducible,
                properties.subdirectly_irreducible,
            ),
        ] {
            // Only the rack with one element fails one of these without a witness.
            let reason = self.reason(properties, property, "it has only one congruence");
            self.add_answer(name, holds, &reason);
        }
        if properties.quandle {
            self.add_affinity(properties);
        }
        self.add("symmetry", &properties.symmetry);
        self.add("automorphisms", &properties.automorphisms);
        self.add("multiplications", &properties.multiplications);
        self.add("displacements", &properties.displacements);
    }

    fn add_affinity(&mut self, properties: &Properties) {
        if !properties.medial_rack {
            for name in ["affine", "quasi-affine", "image of affine"] {
                self.add(name, "no: it is not medial");
            }
            return;
        }
        if let Some(form) = &properties.affine_form {
            self.add("affine", format_args!("yes: medial build --affine {form}"));
        } else {
            let otherwise = if properties.quasi_affine {
                "it is no image of one"
            } else {
                "it is not quasi-affine"
            };
            let reason = self.reason(properties, Property::Affine, otherwise);
            self.add_answer("affine", false, &reason);
        }
        // A medial quandle that is not quasi-affine always has a witness.
        let reason = self.reason(properties, Property::QuasiAffine, "");
        self.add_answer("quasi-affine", properties.quasi_affine, &reason);
        let too_few = "there are more displacements than distinct translations";
        self.add_answer("image of affine", properties.image_of_affine, too_few);
    }

    /// What the witness against a property shows, if there is one.
    fn reason(&self, properties: &Properties, property: Property, otherwise: &str) -> String {
        let refutes = |witness: &&Witness| Property::refuted_by(witness) == Some(property);
        let Some(witness) = properties.witnesses.iter().find(refutes) else {
            return otherwise.to_owned();
        };
        let (_, elements) = witness.parts();
        let labels = &self.found.labels;
        let name = |i: usize| labels.printable(elements[i]);
        let broken = |left: &str, right: &str| {
            let is_right = self.found.taken.convention == Convention::Right;
            let formula = if is_right { right } else { left };
            format!("{formula} for {}", assignment(elements, labels))
        };
        match property {
            Property::Connected => format!("{} and {} lie in different orbits", name(0), name(1)),
            Property::Latin => broken("x*z = y*z", "z*x = z*y"),
            Property::Faithful => format!("{} and {} have the same translation", name(0), name(1)),
            Property::Involutory => broken("x*(x*y) ≠ y", "(y*x)*x ≠ y"),
            Property::Simple => format!("{} ~ {} generates a proper congruence", name(0), name(1)),
            Property::SubdirectlyIrreducible => format!(
                "the congruences of {} ~ {} and {} ~ {} meet in equality",
                name(0),
                name(1),
                name(2),
                name(3)
            ),
            Property::QuasiAffine => format!("a displacement other than 1 fixes {}", name(0)),
            Property::Affine => format!(
                "the translations of {} and {} occur unequally often",
                name(0),
                name(1)
            ),
        }
    }
}
