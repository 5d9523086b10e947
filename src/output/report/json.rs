//! A report for programs.

use super::{Report, Structure, Verdict, broken_law};
use crate::input::Found;
use crate::output::object::Object;
use medial_core::{Form, Properties, Violation};
use medial_formats::{Convention, Labels, Order};
use serde_json::{Value, json};

impl Report {
    pub fn json(&self) -> Vec<u8> {
        let Found {
            number,
            line,
            table,
            labels,
            taken,
            as_written,
        } = &self.found;
        let mut object = Object::new();
        object.number("table", *number);
        object.number("line", *line);
        object.number("size", table.size());
        object.word("convention", taken.convention.name());
        let properties = self.properties();
        let (quandle, medial_rack) =
            properties.map_or((false, false), |found| (found.quandle, found.medial_rack));
        object.flag("quandle", quandle);
        object.flag("medial", quandle && medial_rack);
        object.flag("rack", properties.is_some());
        object.flag("medial_rack", medial_rack);
        let [idempotence, other] = self.violations();
        if let Some(violation) = idempotence.or(other) {
            object.raw("violation", self.violation(violation));
        }
        if let Some(violation) = other {
            object.raw("rack_violation", self.violation(violation));
        }
        if let Verdict::Medial { structure, .. } = &self.verdict {
            add_structure(&mut object, structure, labels);
        }
        if let Some(properties) = properties {
            add_properties(&mut object, properties, labels);
        }
        object.word(
            "order",
            if taken.order == Order::Plain {
                "plain"
            } else {
                "diagonal"
            },
        );
        object.flag("convention_guessed", taken.convention_guessed);
        if taken.header_guessed {
            object.flag("header_guessed", true);
        }
        if taken.zero_guessed {
            object.flag("zero_guessed", true);
        }
        if let Some(plain) = as_written {
            object.flag("order_guessed", true);
            object.nested("as_written", |object| {
                object.flag("quandle", false);
                object.flag("rack", false);
                object.raw(
                    "rack_violation",
                    violation_json(plain.violation, plain.convention, &plain.labels),
                );
            });
        }
        object.line()
    }

    fn violation(&self, violation: Violation) -> Value {
        violation_json(violation, self.found.taken.convention, &self.found.labels)
    }
}

fn violation_json(violation: Violation, convention: Convention, labels: &Labels) -> Value {
    let (law, elements, how) = broken_law(violation, convention, labels);
    let elements: Value = elements.iter().map(|&x| labels.of(x)).collect();
    json!({"law": law, "elements": elements, "text": how})
}

fn add_structure(object: &mut Object, structure: &Structure, labels: &Labels) {
    let Structure {
        form,
        mesh,
        fibres,
        factors,
        reductivity,
    } = structure;
    let whole = mesh.to_string();
    object.quoted("fibres", mesh.fibres());
    match *reductivity {
        Some(degree) => object.number("reductivity", degree),
        None => object.raw("reductivity", "null"),
    }
    object.raw("mesh", &whole);
    object.sets("elements", fibres, labels);
    for (name, factor) in ["latin_factor", "reductive_factor"]
        .into_iter()
        .zip(factors)
    {
        object.nested(name, |object| {
            object.number("size", factor.size());
            if factor.size() == mesh.size() {
                object.raw("mesh", &whole)
            } else {
                object.raw("mesh", factor)
            }
        });
    }
    object.word(
        "form",
        if *form == Form::First {
            "first"
        } else {
            "quick"
        },
    );
}

fn add_properties(object: &mut Object, properties: &Properties, labels: &Labels) {
    if let Some(label) = &properties.label {
        object.word("label", label);
    }
    object.numbers("orbit_sizes", &properties.orbit_sizes);
    object.flag("connected", properties.connected);
    object.flag("latin", properties.latin);
    object.flag("faithful", properties.faithful);
    object.flag("involutory", properties.involutory);
    match usize::try_from(&properties.symmetry) {
        Ok(symmetry) => object.number("symmetry", symmetry),
        Err(_) => object.raw("symmetry", &properties.symmetry),
    }
    object.flag("simple", properties.simple);
    object.flag(
        "subdirectly_irreducible",
        properties.subdirectly_irreducible,
    );
    object.digits("automorphisms", &properties.automorphisms);
    object.digits("multiplications", &properties.multiplications);
    object.digits("displacements", &properties.displacements);
    if properties.quandle {
        object.flag("affine", properties.affine);
        object.flag("quasi_affine", properties.quasi_affine);
        object.flag("image_of_affine", properties.image_of_affine);
    }
    if let Some(form) = &properties.affine_form {
        object.nested("affine_form", |object| {
            object.quoted("group", form.group);
            object.word("matrix", &form.map());
        });
    }
    object.nested("witnesses", |object| {
        for witness in &properties.witnesses {
            let (key, elements) = witness.parts();
            object.elements(key, elements, labels);
        }
    });
}
