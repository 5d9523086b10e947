//! Forgiving the spelling of a word that has one meaning, and naming the nearest to one that has
//! none.

/// Other spellings and the usual ones, in the form that [`normalised`] gives.
const SYNONYMS: [(&str, &str); 6] = [
    ("fibers", "fibres"),
    ("fiber", "fibres"),
    ("tex", "latex"),
    ("txt", "text"),
    ("ndjson", "jsonl"),
    ("jsonlines", "jsonl"),
];

/// Only the letters and digits, in lower case.
pub(crate) fn normalised(text: &str) -> String {
    text.chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// The one name that the text spells, up to case, punctuation, a plural and a few synonyms.
pub fn meant<'a>(text: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let mut given = normalised(text);
    if let Some((_, usual)) = SYNONYMS.iter().find(|(other, _)| *other == given) {
        given = (*usual).to_owned();
    }
    let singular = given.trim_end_matches('s');
    let mut fitting = names
        .into_iter()
        .filter(|name| normalised(name).trim_end_matches('s') == singular);
    let first = fitting.next()?;
    fitting.next().is_none().then_some(first)
}

/// The name that is the fewest slips of the finger away, if those are few.
pub fn nearest<'a>(text: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let given = normalised(text);
    let slips = |name: &str| strsim::damerau_levenshtein(&given, &normalised(name));
    let nearest = names.into_iter().min_by_key(|name| slips(name))?;
    let most_slips = 1 + given.len() / 4;
    (slips(nearest) <= most_slips).then_some(nearest)
}
