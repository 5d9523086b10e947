//! A report for people.

use super::{Report, Structure, Verdict, broken_law, values};
use crate::input::Found;
use medial_core::{Form, Properties, Witness};
use medial_formats::{Convention, Labels};
use std::fmt::{Display, Write};

struct Lines(String);

impl Lines {
    fn add(&mut self, name: &str, value: impl Display) {
        let _ = writeln!(self.0, "  {name:<17} {value}");
    }
}

/// `{a, b} {c}`.
pub fn sets(sets: &[Vec<u16>], labels: &Labels) -> String {
    let set = |set: &Vec<u16>| {
        set.iter()
            .map(|&x| labels.printable(x))
            .collect::<Vec<String>>()
            .join(", ")
    };
    sets.iter()
        .map(|elements| format!("{{{}}}", set(elements)))
        .collect::<Vec<String>>()
        .join(" ")
}

impl Report {
    pub fn text(&self) -> String {
        let Found {
            number,
            labels,
            taken,
            ..
        } = &self.found;
        let mut lines = Lines(format!(
            "{}{}.\n",
            if *number > 1 { "\n" } else { "" },
            self.headline()
        ));
        if let Some(plain) = &self.found.as_written {
            let (law, _, how) = broken_law(plain.violation, plain.convention, &plain.labels);
            lines.add(
                "as written",
                format_args!("not a quandle, nor a rack; {law} fails: {how}"),
            );
        }
        for violation in self.violations().into_iter().flatten() {
            let (law, _, how) = broken_law(violation, taken.convention, labels);
            lines.add(&format!("{law} fails:"), how);
        }
        match &self.verdict {
            Verdict::NoRack(_) => {}
            Verdict::NotMedial {
                orbits, properties, ..
            } => {
                lines.add("orbits", sets(orbits, labels));
                self.add_properties(&mut lines, properties);
            }
            Verdict::Medial {
                structure,
                properties,
            } => {
                lines.add("label", properties.label.as_deref().unwrap_or_default());
                add_structure(&mut lines, structure, properties, labels);
                self.add_properties(&mut lines, properties);
            }
        }
        lines.0
    }

    fn add_properties(&self, lines: &mut Lines, properties: &Properties) {
        let answer = |yes: bool, key: &str, otherwise: &str| match properties
            .witnesses
            .iter()
            .find(|witness| witness.parts().0 == key)
        {
            _ if yes => "yes".into(),
            Some(witness) => format!("no: {}", self.explained(witness)),
            None => format!("no: {otherwise}"),
        };
        for (name, key, yes) in [
            ("connected", "connected", properties.connected),
            ("latin", "latin", properties.latin),
            ("faithful", "faithful", properties.faithful),
            ("involutory", "involutory", properties.involutory),
            ("simple", "simple", properties.simple),
            (
                "subdirectly irr.",
                "subdirectly_irreducible",
                properties.subdirectly_irreducible,
            ),
        ] {
            lines.add(name, answer(yes, key, "it has only one congruence"));
        }
        if properties.quandle {
            let reason = |medial: &'static str| {
                if properties.medial_rack {
                    medial
                } else {
                    "it is not medial"
                }
            };
            match &properties.affine_form {
                Some(form) => {
                    lines.add("affine", format_args!("yes: medial build --affine {form}"))
                }
                None if properties.quasi_affine => {
                    lines.add("affine", answer(false, "affine", "it is no image of one"))
                }
                None => lines.add(
                    "affine",
                    answer(false, "affine", reason("it is not quasi-affine")),
                ),
            }
            lines.add(
                "quasi-affine",
                answer(properties.quasi_affine, "quasi_affine", reason("")),
            );
            let too_few = reason("there are more displacements than distinct translations");
            lines.add(
                "image of affine",
                answer(properties.image_of_affine, "image_of_affine", too_few),
            );
        }
        lines.add("symmetry", &properties.symmetry);
        lines.add("automorphisms", &properties.automorphisms);
        lines.add("multiplications", &properties.multiplications);
        lines.add("displacements", &properties.displacements);
    }

    /// In the file's own convention and labels.
    fn explained(&self, witness: &Witness) -> String {
        let (labels, is_right) = (
            &self.found.labels,
            self.found.taken.convention == Convention::Right,
        );
        let (_, elements) = witness.parts();
        let name = |i: usize| labels.printable(elements[i]);
        let law = |left: &str, right: &str| {
            format!(
                "{} for {}",
                if is_right { right } else { left },
                values(elements, labels)
            )
        };
        match witness {
            Witness::NotConnected(_) => {
                format!("{} and {} lie in different orbits", name(0), name(1))
            }
            Witness::NotLatin(_) => law("x*z = y*z", "z*x = z*y"),
            Witness::NotFaithful(_) => {
                format!("{} and {} have the same translation", name(0), name(1))
            }
            Witness::NotInvolutory(_) => law("x*(x*y) ≠ y", "(y*x)*x ≠ y"),
            Witness::NotSimple(_) => {
                format!("{} ~ {} generates a proper congruence", name(0), name(1))
            }
            Witness::NotSubdirectlyIrreducible(_) => {
                format!(
                    "the congruences of {} ~ {} and {} ~ {} meet in equality",
                    name(0),
                    name(1),
                    name(2),
                    name(3)
                )
            }
            Witness::NotQuasiAffine(_) => format!("a displacement other than 1 fixes {}", name(0)),
            Witness::NotAffine(_) => format!(
                "the translations of {} and {} occur unequally often",
                name(0),
                name(1)
            ),
            _ => values(elements, labels),
        }
    }
}

fn add_structure(
    lines: &mut Lines,
    structure: &Structure,
    properties: &Properties,
    labels: &Labels,
) {
    let Structure {
        form,
        mesh,
        fibres,
        factors,
        reductivity,
    } = structure;
    lines.add("fibres", mesh.fibres());
    lines.add("their elements", sets(fibres, labels));
    lines.add("mesh", mesh);
    if *form == Form::Quick {
        lines.add("form", "quick, as from 'canon --form quick'");
    }
    for (name, factor) in ["latin factor", "reductive factor"]
        .into_iter()
        .zip(factors)
    {
        match factor.size() {
            1 => lines.add(name, "size 1"),
            size if size < mesh.size() => {
                lines.add(name, format_args!("size {size}, mesh {factor}"))
            }
            _ => lines.add(
                name,
                if properties.quandle {
                    "the whole quandle"
                } else {
                    "the whole rack"
                },
            ),
        }
    }
    lines.add(
        "reductive",
        reductivity.map_or("no".into(), |degree| format!("{degree}-reductive")),
    );
}
