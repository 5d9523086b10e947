//! The values that every front end takes as text: sizes, classes, fibres and single words.

use crate::error::{Argument, Error, Result};
use crate::spelling::{meant, nearest, normalised};
use crate::values::{Sizes, check_size};
use medial_core::{Class, FibreTuple, MAX_SIZE, Structure};

/// The word for the fourteen classes of the paper.
const ALL: &str = "all";

/// A size in decimal.
pub fn size(text: &str) -> Result<usize> {
    let digits = text.trim();
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(Argument::Size.refusal(format!(
            "'{}' is not a size; write 17, 1..17 or 3,5,8..10",
            digits.escape_debug()
        )));
    }
    let Ok(size) = digits.parse() else {
        let cause = format!("size {digits} is past the limit of {MAX_SIZE}");
        return Err(Argument::Size.refusal(cause));
    };
    check_size(size)?;
    Ok(size)
}

/// Sizes and ranges with commas between, as in `3,5,8..10`. A range holds both its ends.
pub fn sizes(text: &str) -> Result<Sizes> {
    let mut sizes = Vec::new();
    for part in text.split(',') {
        let (first, last) = ends_of_range(part).unwrap_or((part, part));
        let first = size(first)?;
        let last = size(last)?;
        if first > last {
            let cause = format!("the range {first}..{last} runs backwards; write {last}..{first}");
            return Err(Argument::Size.refusal(cause));
        }
        sizes.extend(first..=last);
    }
    Sizes::new(sizes)
}

fn ends_of_range(text: &str) -> Option<(&str, &str)> {
    let separators = ["..=", "..", "-"];
    let (first, last) = separators.iter().find_map(|dots| text.split_once(dots))?;
    (!first.is_empty() && !last.is_empty()).then_some((first, last))
}

/// Numbers of orbits, written as [`sizes`] are.
pub fn orbits(text: &str) -> Result<Vec<usize>> {
    match sizes(text) {
        Ok(numbers) => Ok(numbers.as_slice().to_vec()),
        Err(_) => Err(Argument::Orbits.refusal(format!(
            "write numbers of orbits from 1 to the limit of {MAX_SIZE}, as 3, 2..4 or 2,5"
        ))),
    }
}

/// A tuple of orbit groups, as in `Z4,Z2xZ2,Z1`.
pub fn fibres(text: &str) -> Result<FibreTuple> {
    text.parse().map_err(|error| Argument::Fibres.blame(error))
}

/// `quandles`, `racks`, `gl-racks` or `legendrian-quandles`.
pub fn structure(text: &str) -> Result<Structure> {
    text.parse()
        .map_err(|error| Argument::Structure.blame(error))
}

/// The value of one of a few words, in any spelling that has [one meaning](meant).
pub fn word<T: Copy>(argument: Argument, text: &str, values: &[(&str, T)]) -> Result<T> {
    let names: Vec<&str> = values.iter().map(|(name, _)| *name).collect();
    let chosen = meant(text, names.iter().copied());
    if let Some((_, value)) = values.iter().find(|(name, _)| Some(*name) == chosen) {
        return Ok(*value);
    }
    let mut cause = format!(
        "'{}' is not one of {}",
        text.escape_debug(),
        names.join(", ")
    );
    if let Some(name) = nearest(text, names) {
        cause += &format!("; did you mean '{name}'?");
    }
    Err(argument.refusal(cause))
}

/// Classes with commas between, each once and in the order given.
pub fn classes(text: &str) -> Result<Vec<Class>> {
    let mut classes = Vec::new();
    for name in text.split(',') {
        let named = if normalised(name) == ALL {
            Class::all().collect()
        } else {
            vec![class(name)?]
        };
        for class in named {
            if !classes.contains(&class) {
                classes.push(class);
            }
        }
    }
    Ok(classes)
}

/// The one class of a list. Among several medial classes, `medial` holds all the others.
pub fn one_class(text: &str) -> Result<Class> {
    match classes(text)?.as_slice() {
        [class] => Ok(*class),
        several
            if several.contains(&Class::MEDIAL)
                && several.iter().all(|class| class.is_medial()) =>
        {
            Ok(Class::MEDIAL)
        }
        _ => Err(Argument::Class.refusal("a list has one class")),
    }
}

/// A class in any case, with or without its hyphens.
fn class(name: &str) -> Result<Class> {
    let error = match name.parse::<Class>() {
        Ok(class) => return Ok(class),
        Err(error) => error,
    };
    // The classes with a number in their names are endless, so only the user's number is tried.
    let number = name.trim_matches(|c: char| !c.is_ascii_digit());
    let numbered = [format!("{number}-reductive"), format!("{number}-symmetric")];
    let stem = name.strip_prefix("involutory-").unwrap_or(name);
    if !number.is_empty() && numbered.iter().any(|other| other == stem) {
        // The spelling is right, so the fault is in the number.
        return Err(Argument::Class.blame(error));
    }

    let names = class_names(numbered);
    let given = normalised(name).replace("two", "2");
    if let Some(proper) = names.iter().find(|known| normalised(known) == given) {
        return Ok(proper.parse()?);
    }
    Err(unknown_class(name, &given, &names, &error))
}

/// The names of the fourteen classes, and of the others that exist among these.
fn class_names(numbered: [String; 2]) -> Vec<String> {
    let mut names: Vec<String> = Class::all().map(|class| class.to_string()).collect();
    let unnumbered = ["commutative", "medial-or-not", "non-medial", "kei"].map(String::from);
    for stem in numbered.into_iter().chain(unnumbered) {
        for name in [format!("involutory-{stem}"), stem] {
            if name.parse::<Class>().is_ok() {
                names.push(name);
            }
        }
    }
    names
}

/// Suggests a name that is near the one written, or one that begins as it does once normalised.
fn unknown_class(
    written: &str,
    given: &str,
    names: &[String],
    error: &medial_core::Error,
) -> Error {
    let names = names.iter().map(String::as_str);
    let completes = |name: &&str| given.len() > 2 && normalised(name).starts_with(given);
    let completed = names.clone().find(completes);
    let cause = match nearest(written, names.chain([ALL])).or(completed) {
        Some(suggestion) => format!(
            "unknown class '{}'; did you mean '{suggestion}'?",
            written.trim().escape_debug()
        ),
        None => format!("{error}; '{ALL}' names the fourteen"),
    };
    Argument::Class.refusal(cause)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_sorted_and_distinct() {
        assert_eq!(sizes("8-9, 3,1..3").unwrap().as_slice(), [1, 2, 3, 8, 9]);
        for text in ["", "3,", "-3", "1..", "1...3", "1.5", "+3"] {
            assert_eq!(sizes(text).unwrap_err().argument(), Some(Argument::Size));
        }
    }

    #[test]
    fn a_word_is_forgiven_its_spelling_but_not_guessed() {
        let values = [("orbits", 1), ("fibres", 2)];
        assert_eq!(word(Argument::Breakdown, "Fiber", &values), Ok(2));
        assert_eq!(word(Argument::Breakdown, "orbit", &values), Ok(1));
        let cause = "'orbtis' is not one of orbits, fibres; did you mean 'orbits'?";
        let refusal = Argument::Breakdown.refusal(cause);
        assert_eq!(word(Argument::Breakdown, "orbtis", &values), Err(refusal));
    }
}
