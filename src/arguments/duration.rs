//! Durations, as people and Slurm write them.
//!
//! The usual crates take other languages: none has Slurm's clock, and they accept `5ms` or `1h1h`.

use std::time::Duration;

const LONGEST_SECONDS: u64 = 10 * 365 * 86_400;
const SHORTEST_LEASE: Duration = Duration::from_secs(2);

struct Unit {
    names: &'static [&'static str],
    seconds: u64,
}

/// Largest first, which is the order in which they must be written.
const UNITS: [Unit; 5] = [
    Unit {
        names: &["w", "week", "weeks"],
        seconds: 604_800,
    },
    Unit {
        names: &["d", "day", "days"],
        seconds: 86_400,
    },
    Unit {
        names: &["h", "hr", "hrs", "hour", "hours"],
        seconds: 3600,
    },
    Unit {
        names: &["m", "min", "mins", "minute", "minutes"],
        seconds: 60,
    },
    Unit {
        names: &["s", "sec", "secs", "second", "seconds"],
        seconds: 1,
    },
];

impl Unit {
    fn is_called(&self, word: &str) -> bool {
        let mut names = self.names.iter();
        names.any(|name| name.eq_ignore_ascii_case(word))
    }

    /// The whole seconds in a decimal number of this unit.
    fn times(&self, amount: &str) -> Option<u64> {
        let (whole, fraction) = amount.split_once('.').unwrap_or((amount, ""));
        let digits = number(&format!("{whole}{fraction}"))?;
        let scale = 10u64.checked_pow(fraction.len() as u32)?;
        Some(digits * self.seconds / scale)
    }
}

/// It has at most 32 bits, so that no product or sum here overflows.
fn number(digits: &str) -> Option<u64> {
    digits.parse::<u32>().ok().map(u64::from)
}

/// `90s`, `30m`, `1h30m`, `7d`, `47:30:00`, or Slurm's `6-23:30:00`.
pub fn duration(text: &str) -> Result<Duration, &'static str> {
    let text = text.trim();
    match seconds_with_units(text).or_else(|| seconds_on_a_clock(text)) {
        Some(seconds @ 1..=LONGEST_SECONDS) => Ok(Duration::from_secs(seconds)),
        Some(_) => Err("a duration runs from a second to ten years"),
        None => Err("write a duration as 90s, 30m, 1h30m or 47:30:00"),
    }
}

pub fn lease_timeout(text: &str) -> Result<Duration, &'static str> {
    let timeout = duration(text)?;
    if timeout < SHORTEST_LEASE {
        return Err("a lease lasts at least 2s");
    }
    Ok(timeout)
}

/// Numbers with units, as in `1h30m`, `1.5 hours` or `2 days 12h`.
fn seconds_with_units(text: &str) -> Option<u64> {
    if text.is_empty() {
        return None;
    }
    let mut rest = text;
    // A search uses it up, so that each unit is smaller than the last.
    let mut smaller_units = UNITS.iter();
    let mut seconds = 0;
    while !rest.is_empty() {
        let (amount, after) = rest.split_at(rest.find(|c: char| c.is_ascii_alphabetic())?);
        rest = after.trim_start_matches(|c: char| c.is_ascii_alphabetic());
        let word = &after[..after.len() - rest.len()];
        let unit = smaller_units.find(|unit| unit.is_called(word))?;
        seconds += unit.times(amount.trim())?;
    }
    Some(seconds)
}

/// `hours:minutes:seconds`, with or without `days-` in front.
fn seconds_on_a_clock(text: &str) -> Option<u64> {
    let (days, clock) = text.split_once('-').unwrap_or(("0", text));
    let parts: Vec<u64> = clock.split(':').map(number).collect::<Option<_>>()?;
    let [hours, minutes @ 0..60, seconds @ 0..60] = parts[..] else {
        return None;
    };
    Some(((number(days)? * 24 + hours) * 60 + minutes) * 60 + seconds)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_take_every_stated_form() {
        let seconds = ["90s", "30m", "47h", "47:30:00", "1-00:00:01"]
            .map(|text| duration(text).unwrap().as_secs());
        assert_eq!(seconds, [90, 1800, 169_200, 171_000, 86_401]);
        for text in ["1h30m", "1H 30M", "1.5 hours", "90min"] {
            assert_eq!(duration(text).unwrap().as_secs(), 5400);
        }
        for text in ["1h30", "30m1h", "1h1h", "5ms", "h", "1.2.3h"] {
            assert!(duration(text).is_err());
        }
        for text in ["", "90", "0s", "1:2", "1:60:00", "-5s", "4000000000d", "é"] {
            assert!(duration(text).is_err());
        }
    }
}
