//! A law that a table breaks, told in the convention and the labels of its file.

use medial_core::Violation;
use medial_formats::{Convention, Labels};

/// A law, and elements that break it.
#[derive(Clone, Debug)]
pub struct BrokenLaw {
    /// `idempotence`, `cancellation`, `distributivity` or `mediality`.
    pub law: &'static str,
    /// The labels of the elements.
    pub elements: Vec<String>,
    /// How they break it, as in `x*x ≠ x for x = 2`.
    pub text: String,
}

impl BrokenLaw {
    /// The violation is that of the table in the left convention.
    pub fn new(violation: Violation, convention: Convention, labels: &Labels) -> Self {
        let (law, mut elements) = match violation {
            Violation::Idempotence(elements) => ("idempotence", elements.to_vec()),
            Violation::Cancellation(elements) => ("cancellation", elements.to_vec()),
            Violation::Distributivity(elements) => ("distributivity", elements.to_vec()),
            Violation::Mediality(elements) => ("mediality", elements.to_vec()),
        };
        // In the right convention every product, and so the whole law, reads backwards.
        let is_right = convention == Convention::Right;
        if is_right {
            elements.reverse();
        }
        let formula = match violation {
            Violation::Idempotence(_) => "x*x ≠ x",
            Violation::Cancellation(_) if is_right => "x*z = y*z",
            Violation::Cancellation(_) => "x*y = x*z",
            Violation::Distributivity(_) if is_right => "(x*y)*z ≠ (x*z)*(y*z)",
            Violation::Distributivity(_) => "x*(y*z) ≠ (x*y)*(x*z)",
            Violation::Mediality(_) => "(x*y)*(z*w) ≠ (x*z)*(y*w)",
        };
        Self {
            law,
            elements: elements.iter().map(|&x| labels.of(x)).collect(),
            text: format!("{formula} for {}", assignment(&elements, labels)),
        }
    }
}

/// Up to four elements as the values of `x`, `y`, `z` and `w`: `x = a, y = b`.
pub fn assignment(elements: &[u16], labels: &Labels) -> String {
    let mut equations = Vec::new();
    for (variable, &element) in "xyzw".chars().zip(elements) {
        equations.push(format!("{variable} = {}", labels.printable(element)));
    }
    equations.join(", ")
}
