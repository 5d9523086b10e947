//! What `inspect` says of a table.

use crate::input::Found;
use medial_core::{Canonical, Factored, Form, Mesh, Quandle, Violation};
use medial_formats::{Convention, Labels, Order};
use serde_json::{Value, json};
use std::fmt::Write;

pub struct Report {
    pub found: Found,
    pub verdict: Verdict,
}

pub enum Verdict {
    NoQuandle(Violation),
    /// With its orbits.
    NotMedial(Violation, Vec<Vec<u16>>),
    Medial(Box<Structure>),
}

pub struct Structure {
    form: Form,
    pub canonical: Canonical,
    pub mesh: Mesh,
    /// The file's elements, fibre by fibre, in the order of the mesh's sum.
    pub fibres: Vec<Vec<u16>>,
    /// The meshes of the latin and the reductive factor.
    factors: [Mesh; 2],
}

impl Structure {
    fn of(quandle: &Quandle) -> Option<Self> {
        let Factored { form, canonical, factors } = quandle.factored()?;
        let mesh = canonical.quandle.mesh()?.clone();
        let in_file = |orbit: Vec<u16>| orbit.iter().map(|&x| canonical.elements[usize::from(x)]).collect();
        let fibres = canonical.quandle.orbits().into_iter().map(in_file).collect();
        Some(Self { form, factors, fibres, canonical, mesh })
    }
}

/// The law's name, the elements that break it, and how, all in the file's own convention and labels.
pub fn broken_law(violation: Violation, convention: Convention, labels: &Labels) -> (&'static str, Vec<u16>, String) {
    let (law, mut elements, [left, right]) = match violation {
        Violation::Idempotence(x) => ("idempotence", x.to_vec(), ["x*x ≠ x"; 2]),
        Violation::Cancellation(x) => ("cancellation", x.to_vec(), ["x*y = x*z", "x*z = y*z"]),
        Violation::Distributivity(x) => {
            ("distributivity", x.to_vec(), ["x*(y*z) ≠ (x*y)*(x*z)", "(x*y)*z ≠ (x*z)*(y*z)"])
        }
        Violation::Mediality(x) => ("mediality", x.to_vec(), ["(x*y)*(z*w) ≠ (x*z)*(y*w)"; 2]),
    };
    if convention == Convention::Right {
        elements.reverse();
    }
    let values: Vec<String> =
        "xyzw".chars().zip(&elements).map(|(name, &x)| format!("{name} = {}", labels.printable(x))).collect();
    let how = format!("{} for {}", if convention == Convention::Right { right } else { left }, values.join(", "));
    (law, elements, how)
}

impl Report {
    /// `None` if the mesh and the medial law disagree, which would be a bug.
    pub fn of(found: Found) -> Option<Self> {
        let verdict = match Quandle::new(found.table.clone()) {
            Err(violation) => Verdict::NoQuandle(violation),
            Ok(quandle) => match quandle.medial_violation() {
                Some(violation) => Verdict::NotMedial(violation, quandle.orbits()),
                None => Verdict::Medial(Box::new(Structure::of(&quandle)?)),
            },
        };
        Some(Self { found, verdict })
    }

    pub fn headline(&self) -> String {
        let what = match self.verdict {
            Verdict::NoQuandle(_) => "not a quandle",
            Verdict::NotMedial(..) => "a quandle, but not medial",
            Verdict::Medial(_) => "a medial quandle",
        };
        let Found { number, line, table, taken, .. } = &self.found;
        let (convention, guesses) = (&taken.convention, taken.guesses());
        let reading = if *convention == Convention::Translations { "given by" } else { "in the" };
        let ending = if *convention == Convention::Translations { "" } else { " convention" };
        format!(
            "Table {number} (line {line}, size {}, {reading} {convention}{ending}) is {what}{guesses}",
            table.size()
        )
    }

    pub fn text(&self) -> String {
        let Found { number, labels, taken, .. } = &self.found;
        let mut text = format!("{}{}.\n", if *number > 1 { "\n" } else { "" }, self.headline());
        let mut line = |name: &str, value: &dyn std::fmt::Display| {
            let _ = writeln!(text, "  {name:<18}{value}");
        };
        let structure = match &self.verdict {
            Verdict::NoQuandle(violation) | Verdict::NotMedial(violation, _) => {
                let (law, _, how) = broken_law(*violation, taken.convention, labels);
                line(&format!("{law} fails: "), &how);
                return text;
            }
            Verdict::Medial(structure) => structure,
        };
        let Structure { canonical: Canonical { quandle, automorphisms, .. }, mesh, fibres, factors, form } =
            &**structure;
        let set = |fibre: &Vec<u16>| {
            format!("{{{}}}", fibre.iter().map(|&x| labels.printable(x)).collect::<Vec<_>>().join(", "))
        };
        let answer = |yes: bool| if yes { "yes" } else { "no" };
        line("fibres", &mesh.fibres());
        line("their elements", &fibres.iter().map(set).collect::<Vec<String>>().join(" "));
        line("involutory", &answer(quandle.is_involutory()));
        line("latin", &answer(fibres.len() == 1));
        line("reductive", &quandle.reductivity().map_or("no".into(), |degree| format!("{degree}-reductive")));
        line("automorphisms", automorphisms);
        line("mesh", mesh);
        if *form == Form::Quick {
            line("form", &"quick, as from 'canon --form quick'");
        }
        for (name, factor) in ["latin factor", "reductive factor"].into_iter().zip(factors) {
            match factor.size() {
                1 => line(name, &"size 1"),
                size if size == mesh.size() => line(name, &"the whole quandle"),
                size => line(name, &format_args!("size {size}, mesh {factor}")),
            }
        }
        text
    }

    /// The meshes can be large, so they are written as text and never held as JSON values.
    pub fn json(&self) -> String {
        let Found { number, line, table, labels, taken } = &self.found;
        let convention = taken.convention;
        let [quandle, medial] =
            [!matches!(self.verdict, Verdict::NoQuandle(_)), matches!(self.verdict, Verdict::Medial(_))];
        let mut text = format!(
            r#"{{"table":{number},"line":{line},"size":{},"convention":"{convention}","quandle":{quandle},"medial":{medial}"#,
            table.size()
        );
        let mut field = |name: &str, value: &dyn std::fmt::Display| {
            let _ = write!(text, ",\"{name}\":{value}");
        };
        let named = |elements: &[u16]| elements.iter().map(|&x| labels.of(x)).collect::<Value>();
        match &self.verdict {
            Verdict::NoQuandle(violation) | Verdict::NotMedial(violation, _) => {
                let (law, elements, how) = broken_law(*violation, taken.convention, labels);
                field("violation", &json!({"law": law, "elements": named(&elements), "text": how}));
            }
            Verdict::Medial(structure) => {
                let Structure { canonical: Canonical { quandle, automorphisms, .. }, mesh, fibres, factors, form } =
                    &**structure;
                field("fibres", &format_args!("\"{}\"", mesh.fibres()));
                field("involutory", &quandle.is_involutory());
                field("latin", &(fibres.len() == 1));
                field("reductivity", &json!(quandle.reductivity()));
                field("automorphisms", &format_args!("\"{automorphisms}\""));
                field("mesh", mesh);
                field("elements", &fibres.iter().map(|fibre| named(fibre)).collect::<Value>());
                for (name, factor) in ["latin_factor", "reductive_factor"].into_iter().zip(factors) {
                    field(name, &format_args!(r#"{{"size":{},"mesh":{factor}}}"#, factor.size()));
                }
                field("form", &if *form == Form::First { "\"first\"" } else { "\"quick\"" });
            }
        }
        field("order", &if taken.order == Order::Plain { "\"plain\"" } else { "\"diagonal\"" });
        field("convention_guessed", &taken.convention_guessed);
        if taken.header_guessed {
            field("header_guessed", &true);
        }
        text + "}\n"
    }
}
