//! A job's result, and its text in the database and on the network.
//!
//! The text is decimal numbers with single spaces between them and no leading zero. So equal sums
//! are equal as text, and their checksums can be compared in their place.

use crate::error::refuse;
use crate::{Error, Result};
use num_bigint::BigUint;
use std::fmt;

/// Far more than any sum has. Parsing takes quadratic time, so the length needs a limit.
const MOST_DIGITS: usize = 4000;

/// `Σ weight · fix`, not yet divided by the group's order: one number by fibres, and one for each
/// size by cycles.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PartialSum(pub(crate) Vec<BigUint>);

/// The numbers of a well-formed text, not yet parsed.
pub(super) fn decimals(text: &str) -> Result<impl Iterator<Item = &str>> {
    if !text.split(' ').all(is_decimal) {
        refuse!("malformed number in a partial sum");
    }
    Ok(text.split(' '))
}

fn is_decimal(digits: &str) -> bool {
    let has_leading_zero = digits.len() > 1 && digits.starts_with('0');
    (1..=MOST_DIGITS).contains(&digits.len())
        && !has_leading_zero
        && digits.bytes().all(|byte| byte.is_ascii_digit())
}

impl std::str::FromStr for PartialSum {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parse = |digits: &str| digits.parse().expect("it is made of digits");
        Ok(Self(decimals(text)?.map(parse).collect()))
    }
}

impl fmt::Display for PartialSum {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut separator = "";
        for number in &self.0 {
            write!(f, "{separator}{number}")?;
            separator = " ";
        }
        Ok(())
    }
}
