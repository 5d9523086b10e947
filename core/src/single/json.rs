//! Meshes as JSON: `{"fibres": ["Z4", "Z2"], "phi": [[2, 0], [2, 0]], "c": [[0, 1], [1, 0]]}`.

use super::mesh::Mesh;
use crate::algebra::cayley::{Cayley, Element, is_injective};
use crate::algebra::group::Group;
use crate::error::{quoted, refuse};
use crate::{Error, MAX_TABLE_SIZE, Result, Structure};
use serde::{Deserialize, Deserializer};
use serde_json::Value;
use std::fmt;

impl Mesh {
    /// The mesh with one fibre whose sum is `Aff(A, f)`: `x*y = (1 − f)x + f(y)`.
    ///
    /// `group` is written as `Z2xZ2`. `matrix` is an integer, or the rows of a matrix that acts on
    /// column vectors.
    pub fn affine(group: &str, matrix: &str) -> Result<Self> {
        let mut mesh = Self::zero([Group::as_written(group)?]);
        let a = &mesh.fibres[0];
        let value = serde_json::from_str(matrix).ok();
        let Some(f) = value.and_then(|value| homomorphism(&value, a, a)) else {
            refuse!("{} is not {}", quoted(matrix), homomorphism_form(a, a));
        };
        if !a.extends(a, &f) || !is_injective(&a.extend(a, &f)) {
            refuse!(
                "axiom (M1) fails: {} is not an automorphism of {}",
                quoted(matrix),
                a.group
            );
        }
        // φ = 1 − f, on the generators.
        let phi: Vec<Element> = a.basis.iter().zip(f).map(|(&x, fx)| a.sub(x, fx)).collect();
        mesh.images_mut(0, 0).copy_from_slice(&phi);
        Ok(mesh)
    }

    /// The fibres' names, and the texts of `φ_ij` and of `c_ij`, for drawing.
    ///
    /// **Unstable.** It may change in any release.
    pub fn texts(&self) -> (Vec<String>, [Vec<Vec<String>>; 2]) {
        let k = self.fibres.len();
        let matrix = |part: MeshPart| {
            let mut texts = vec![vec![String::new(); k]; k];
            for (i, row) in texts.iter_mut().enumerate() {
                for (j, text) in row.iter_mut().enumerate() {
                    self.push_entry(text, part, i, j);
                }
            }
            texts
        };
        let names = self.fibres.iter().map(|fibre| fibre.group.to_string());
        (
            names.collect(),
            [matrix(MeshPart::Phi), matrix(MeshPart::Constant)],
        )
    }

    /// Parses the mesh of a rack, which may be a quandle. It is like `parse`, but does not ask for
    /// axiom (M2).
    pub fn of_rack(text: &str) -> Result<Self> {
        let value = serde_json::from_str(text).map_err(|error| Error::Input(error.to_string()))?;
        Self::from_json(&value, Structure::Racks)
    }

    /// Reads a mesh that has been parsed as JSON, and checks the axioms of that structure.
    ///
    /// **Unstable.** It may change in any release.
    pub fn from_json(value: &Value, structure: Structure) -> Result<Self> {
        // What `inspect` prints holds its mesh under this key.
        let Some(object) = value.get("mesh").unwrap_or(value).as_object() else {
            refuse!("a mesh is a JSON object with the keys \"fibres\", \"phi\" and \"c\"");
        };
        if let Some(key) = object
            .keys()
            .find(|key| !["fibres", "phi", "c"].contains(&key.as_str()))
        {
            refuse!(
                "unknown key {}: a mesh has \"fibres\", \"phi\" and \"c\"",
                quoted(key)
            );
        }
        let mut mesh = Self::zero(fibres(object.get("fibres"))?);
        let k = mesh.fibres.len();
        for MatrixEntry { i, j, value } in entries(object.get("phi"), "phi", k)? {
            let Some(images) = homomorphism(value, &mesh.fibres[i], &mesh.fibres[j]) else {
                refuse!(
                    "phi[{i}][{j}] is not {}",
                    homomorphism_form(&mesh.fibres[i], &mesh.fibres[j])
                );
            };
            mesh.images_mut(i, j).copy_from_slice(&images);
        }
        for MatrixEntry { i, j, value } in entries(object.get("c"), "c", k)? {
            let Some(constant) = element(value, &mesh.fibres[j]) else {
                refuse!(
                    "c[{i}][{j}] is not an element of fibre {j}, which is {}",
                    mesh.fibres[j].group
                );
            };
            mesh.set_constant(i, j, constant);
        }
        mesh.check(structure)?;
        Ok(mesh)
    }
}

fn fibres(value: Option<&Value>) -> Result<Vec<Group>> {
    let names: Option<Vec<&str>> = match value {
        Some(Value::String(tuple)) => Some(tuple.split(',').collect()),
        Some(Value::Array(names)) if !names.is_empty() => names.iter().map(Value::as_str).collect(),
        _ => None,
    };
    let Some(names) = names else {
        refuse!("a mesh needs \"fibres\": a list of groups, such as [\"Z4\", \"Z2xZ2\"]")
    };
    let groups = names
        .into_iter()
        .map(Group::as_written)
        .collect::<Result<Vec<Group>>>()?;
    let size: usize = groups.iter().map(Group::order).sum();
    if size > MAX_TABLE_SIZE {
        refuse!("the fibres have {size} elements, which is past the limit of {MAX_TABLE_SIZE}");
    }
    Ok(groups)
}

struct MatrixEntry<'a> {
    i: usize,
    j: usize,
    value: &'a Value,
}

/// The entries of a `k × k` matrix; none if it is left out or is 0.
fn entries<'a>(
    matrix: Option<&'a Value>,
    name: &str,
    k: usize,
) -> Result<impl Iterator<Item = MatrixEntry<'a>>> {
    let rows = match matrix {
        Some(matrix) if *matrix != 0 => rows_of(matrix, k, k),
        _ => Some(Vec::new()),
    };
    let Some(rows) = rows else {
        refuse!("\"{name}\" needs {k} rows of {k} entries, one for each pair of fibres")
    };
    let entries_of_row = |(i, row): (usize, &'a [Value])| {
        row.iter()
            .enumerate()
            .map(move |(j, value)| MatrixEntry { i, j, value })
    };
    Ok(rows.into_iter().enumerate().flat_map(entries_of_row))
}

/// If the value is a matrix of this shape.
fn rows_of(value: &Value, rows: usize, columns: usize) -> Option<Vec<&[Value]>> {
    list(value, rows)?
        .iter()
        .map(|row| list(row, columns))
        .collect()
}

/// If the value is a list of this length.
fn list(value: &Value, length: usize) -> Option<&[Value]> {
    value
        .as_array()
        .map(Vec::as_slice)
        .filter(|items| items.len() == length)
}

fn reduced(coordinates: impl Iterator<Item = i64>, group: &Cayley) -> Element {
    let with_moduli = coordinates.zip(group.group.factors());
    group.element(with_moduli.map(|(x, modulus)| x.rem_euclid(modulus as i64) as usize))
}

/// A list of coordinates, or one integer in a cyclic group. Each is reduced modulo its factor.
fn element(value: &Value, group: &Cayley) -> Option<Element> {
    let rank = group.basis.len();
    let coordinates: Vec<i64> = match value.as_i64() {
        Some(0) => return Some(0),
        Some(integer) if rank <= 1 => vec![integer],
        Some(_) => return None,
        None => {
            let items = value.as_array()?;
            // Z1 has no coordinate, but is written as a cyclic group.
            if items.len() != rank && items.len() != rank.max(1) {
                return None;
            }
            items.iter().map(Value::as_i64).collect::<Option<_>>()?
        }
    };
    Some(reduced(coordinates.into_iter(), group))
}

/// The images of the source's generators, which may yet fail to give a homomorphism.
fn homomorphism(value: &Value, source: &Cayley, target: &Cayley) -> Option<Vec<Element>> {
    let columns = source.basis.len();
    let rows = target.basis.len();
    let mut matrix = vec![vec![0; columns]; rows];
    match value.as_i64() {
        // An integer is that multiple of the identity, or the only map to or from Z1.
        Some(scalar) if scalar == 0 || columns == rows || columns * rows == 0 => {
            for (r, row) in matrix.iter_mut().enumerate().take(columns) {
                row[r] = scalar;
            }
        }
        _ => {
            for (row, values) in matrix.iter_mut().zip(rows_of(value, rows, columns)?) {
                *row = values.iter().map(Value::as_i64).collect::<Option<_>>()?;
            }
        }
    }
    let image = |c: usize| reduced(matrix.iter().map(|row| row[c]), target);
    Some((0..columns).map(image).collect())
}

/// What a map between these fibres must be, for a message.
fn homomorphism_form(source: &Cayley, target: &Cayley) -> String {
    let columns = source.basis.len();
    let rows = target.basis.len();
    let scalar = if columns == rows { "an integer" } else { "0" };
    format!(
        "a map from {} to {}: write {scalar}, or a {rows} × {columns} matrix by rows",
        source.group, target.group
    )
}

impl std::str::FromStr for Mesh {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        serde_json::from_str(text).map_err(|error| Error::Input(error.to_string()))
    }
}

impl<'de> Deserialize<'de> for Mesh {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        Self::from_json(&Value::deserialize(deserializer)?, Structure::Quandles)
            .map_err(serde::de::Error::custom)
    }
}

#[derive(Clone, Copy)]
enum MeshPart {
    Phi,
    Constant,
}

/// `inspect` writes many millions of small numbers, for which `fmt` is slow.
pub(super) fn push_number(text: &mut String, number: usize) {
    if number >= 10 {
        push_number(text, number / 10);
    }
    text.push(char::from(b'0' + (number % 10) as u8));
}

fn push_list<T>(
    text: &mut String,
    items: impl IntoIterator<Item = T>,
    mut push: impl FnMut(&mut String, T),
) {
    text.push('[');
    for (i, item) in items.into_iter().enumerate() {
        if i > 0 {
            text.push(',');
        }
        push(text, item);
    }
    text.push(']');
}

impl Mesh {
    fn push_entry(&self, text: &mut String, part: MeshPart, i: usize, j: usize) {
        let target = &self.fibres[j];
        let rank = target.basis.len();
        let images = self.images(i, j);
        match part {
            MeshPart::Constant if rank <= 1 => push_number(text, self.constant(i, j).into()),
            MeshPart::Constant => {
                push_list(text, target.coordinates(self.constant(i, j)), push_number)
            }
            MeshPart::Phi if images.iter().all(|&image| image == 0) => text.push('0'),
            MeshPart::Phi if rank == 1 && images.len() == 1 => push_number(text, images[0].into()),
            // The images of the generators are the columns of the matrix.
            MeshPart::Phi => push_list(text, 0..rank, |text, r| {
                let row = images
                    .iter()
                    .filter_map(|&image| target.coordinates(image).nth(r));
                push_list(text, row, push_number);
            }),
        }
    }

    fn push_matrix(&self, text: &mut String, part: MeshPart) {
        let k = self.fibres.len();
        push_list(text, 0..k, |text, i| {
            push_list(text, 0..k, |text, j| self.push_entry(text, part, i, j))
        });
    }
}

impl fmt::Display for Mesh {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut text = String::with_capacity(4 * (self.fibres.len() + 3).pow(2));
        text.push_str("{\"fibres\":");
        push_list(&mut text, &self.fibres, |text, fibre| {
            text.push_str("\"Z");
            push_number(text, fibre.group.exponent());
            for factor in fibre.group.factors().skip(1) {
                text.push_str("xZ");
                push_number(text, factor);
            }
            text.push('"');
        });
        text.push_str(",\"phi\":");
        if self.is_two_reductive() {
            text.push('0');
        } else {
            self.push_matrix(&mut text, MeshPart::Phi);
        }
        text.push_str(",\"c\":");
        self.push_matrix(&mut text, MeshPart::Constant);
        text.push('}');
        f.write_str(&text)
    }
}

impl fmt::Debug for Mesh {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
