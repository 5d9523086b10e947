//! A report for programs. Its keys and their order stay as they are.

use super::report::{MedialStructure, Report, Verdict};
use crate::broken_law::BrokenLaw;
use crate::json_line::JsonLine;
use crate::reading::Found;
use medial_core::{Form, Mesh, Properties};
use medial_formats::{Labels, Order};
use serde_json::{Value, json};

impl Report {
    /// One line of JSON, with its newline. `docs/quandles.md` has the keys.
    pub fn json(&self) -> Vec<u8> {
        let found = &self.found;
        let mut object = JsonLine::default();
        object.number("table", found.number);
        object.number("line", found.line);
        object.number("size", found.table.size());
        object.word("convention", found.taken.convention.name());

        let properties = self.properties();
        let is_quandle = properties.is_some_and(|properties| properties.quandle);
        let is_medial = properties.is_some_and(|properties| properties.medial_rack);
        object.flag("quandle", is_quandle);
        object.flag("medial", is_quandle && is_medial);
        object.flag("rack", properties.is_some());
        object.flag("medial_rack", is_medial);

        let idempotence = self.broken_idempotence();
        let rack_law = self.broken_rack_law();
        if let Some(broken) = idempotence.as_ref().or(rack_law.as_ref()) {
            object.raw("violation", violation(broken));
        }
        if let Some(broken) = &rack_law {
            object.raw("rack_violation", violation(broken));
        }
        if let Verdict::Medial { structure, .. } = &self.verdict {
            add_structure(&mut object, structure, &found.labels);
        }
        if let Some(properties) = properties {
            add_properties(&mut object, properties, &found.labels);
        }
        add_reading(&mut object, found);
        object.finish()
    }
}

fn violation(broken: &BrokenLaw) -> Value {
    json!({"law": broken.law, "elements": broken.elements, "text": broken.text})
}

fn add_reading(object: &mut JsonLine, found: &Found) {
    let order = match found.taken.order {
        Order::Plain => "plain",
        Order::Diagonal => "diagonal",
    };
    object.word("order", order);
    object.flag("convention_guessed", found.taken.convention_guessed);
    if found.taken.header_guessed {
        object.flag("header_guessed", true);
    }
    if found.taken.zero_guessed {
        object.flag("zero_guessed", true);
    }
    if let Some(broken) = &found.as_written {
        object.flag("order_guessed", true);
        object.nested("as_written", |object| {
            object.flag("quandle", false);
            object.flag("rack", false);
            object.raw("rack_violation", violation(broken));
        });
    }
}

fn add_structure(object: &mut JsonLine, structure: &MedialStructure, labels: &Labels) {
    let mesh = &structure.mesh;
    // Most often one factor is the whole rack, and its mesh is then formatted only once.
    let whole = mesh.to_string();
    let add_factor = |object: &mut JsonLine, factor: &Mesh| {
        object.number("size", factor.size());
        if factor.size() == mesh.size() {
            object.raw("mesh", &whole);
        } else {
            object.raw("mesh", factor);
        }
    };
    object.quoted("fibres", mesh.fibres());
    match structure.reductivity {
        Some(degree) => object.number("reductivity", degree),
        None => object.raw("reductivity", "null"),
    }
    object.raw("mesh", &whole);
    object.sets("elements", &structure.fibres, labels);
    object.nested("latin_factor", |object| {
        add_factor(object, &structure.latin_factor);
    });
    object.nested("reductive_factor", |object| {
        add_factor(object, &structure.reductive_factor);
    });
    let form = match structure.form {
        Form::First => "first",
        Form::Quick => "quick",
    };
    object.word("form", form);
}

fn add_properties(object: &mut JsonLine, properties: &Properties, labels: &Labels) {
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
