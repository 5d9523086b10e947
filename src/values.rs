//! The small languages of the command line: sizes, classes, durations, shares and addresses.

use crate::spelling::{nearest, squashed};
use medial_core::{Class, MAX_SIZE, Method};
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::time::Duration;

type Parsed<T> = Result<T, String>;

const MOST_THREADS: usize = 1024;
const LONGEST_SECONDS: u64 = 10 * 365 * 86_400;

/// Sorted, without repeats.
#[derive(Clone)]
pub struct Sizes(pub Vec<usize>);

#[derive(Clone)]
pub struct Classes(pub Vec<Class>);

pub fn size(text: &str) -> Parsed<usize> {
    let digits = text.trim();
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(format!(
            "'{}' is not a size; write 17, 1..17 or 3,5,8..10",
            digits.escape_debug()
        ));
    }
    let size = digits
        .parse()
        .map_err(|_| format!("size {digits} is past the limit of {MAX_SIZE}"))?;
    Method::Cycles
        .check(size)
        .map(|()| size)
        .map_err(|error| error.to_string())
}

pub fn sizes(text: &str) -> Parsed<Sizes> {
    let mut sizes = Vec::new();
    for part in text.split(',') {
        let ends = ["..=", "..", "-"]
            .into_iter()
            .find_map(|dots| part.split_once(dots));
        let (first, last) = ends
            .filter(|(first, last)| !first.is_empty() && !last.is_empty())
            .unwrap_or((part, part));
        let (first, last) = (size(first)?, size(last)?);
        if first > last {
            return Err(format!(
                "the range {first}..{last} runs backwards; write {last}..{first}"
            ));
        }
        sizes.extend(first..=last);
    }
    sizes.sort_unstable();
    sizes.dedup();
    Ok(Sizes(sizes))
}

/// A class in any case, with or without its hyphens.
fn class(name: &str) -> Parsed<Class> {
    let error = match name.parse::<Class>() {
        Ok(class) => return Ok(class),
        Err(error) => error,
    };
    // The classes that have a number in their names are endless, so only those with the user's number are tried.
    let number = name.trim_matches(|c: char| !c.is_ascii_digit());
    let others = [
        format!("{number}-reductive"),
        format!("{number}-symmetric"),
        "commutative".into(),
    ];
    if !number.is_empty()
        && others[..2]
            .iter()
            .any(|other| name.strip_prefix("involutory-").unwrap_or(name) == other)
    {
        return Err(error.to_string());
    }
    let others = others
        .into_iter()
        .flat_map(|name| [format!("involutory-{name}"), name]);
    let mut names: Vec<String> = Class::all().map(|class| class.to_string()).collect();
    names.extend(others.filter(|name| name.parse::<Class>().is_ok()));
    let given = squashed(name).replace("two", "2");
    if let Some(class) = names
        .iter()
        .find(|name| squashed(name) == given)
        .and_then(|name| name.parse().ok())
    {
        return Ok(class);
    }
    let completed = || {
        names
            .iter()
            .map(String::as_str)
            .find(|name| given.len() > 2 && squashed(name).starts_with(&given))
    };
    match nearest(name, names.iter().map(String::as_str).chain(["all"])).or_else(completed) {
        Some(nearest) => Err(format!(
            "unknown class '{}'; did you mean '{nearest}'?",
            name.trim().escape_debug()
        )),
        None => Err(format!("{error}; 'all' names the fourteen")),
    }
}

pub fn classes(text: &str) -> Parsed<Classes> {
    let mut classes: Vec<Class> = Vec::new();
    for name in text.split(',') {
        let named = if squashed(name) == "all" {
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
    Ok(Classes(classes))
}

/// The one class of a list. Among several, `medial` holds all the others.
pub fn one_class(text: &str) -> Parsed<Class> {
    match classes(text)?.0[..] {
        [class] => Ok(class),
        ref several if several.contains(&Class::MEDIAL) => Ok(Class::MEDIAL),
        _ => Err("a list has one class".into()),
    }
}

/// The four rows of the paper's Table 2.
pub fn usual_classes() -> Vec<Class> {
    Class::all()
        .filter(|class| {
            ["medial", "2-reductive"].contains(&class.to_string().trim_start_matches("involutory-"))
        })
        .collect()
}

/// The seconds in numbers with units, largest first, as in `1h30m`, `1.5 hours` or `2 days 12h`.
fn seconds_with_units(text: &str) -> Option<u64> {
    const UNITS: [(&str, u64); 5] = [
        ("w week weeks", 604_800),
        ("d day days", 86_400),
        ("h hr hrs hour hours", 3600),
        ("m min mins minute minutes", 60),
        ("s sec secs second seconds", 1),
    ];
    let (mut rest, mut units, mut seconds) = (text, UNITS.iter(), 0);
    while !rest.is_empty() {
        let (amount, after) = rest.split_at(rest.find(|c: char| c.is_ascii_alphabetic())?);
        let (unit, after) = after.split_at(
            after
                .find(|c: char| !c.is_ascii_alphabetic())
                .unwrap_or(after.len()),
        );
        let (_, length) = units
            .find(|(names, _)| names.split(' ').any(|name| name.eq_ignore_ascii_case(unit)))?;
        let (whole, fraction) = amount.trim().split_once('.').unwrap_or((amount.trim(), ""));
        let (digits, scale) = (
            format!("{whole}{fraction}").parse::<u32>().ok()?,
            10u64.checked_pow(fraction.len() as u32)?,
        );
        seconds += u64::from(digits) * length / scale;
        rest = after;
    }
    (!text.is_empty()).then_some(seconds)
}

/// `90s`, `30m`, `1h30m`, `7d`, `47:30:00`, or Slurm's `6-23:30:00`.
pub fn duration(text: &str) -> Parsed<Duration> {
    let (text, number) = (text.trim(), |digits: &str| {
        digits.parse::<u32>().ok().map(u64::from)
    });
    let as_clock = || {
        let (days, clock) = text.split_once('-').unwrap_or(("0", text));
        match clock.split(':').map(number).collect::<Option<Vec<u64>>>()?[..] {
            [hours, minutes @ 0..60, seconds @ 0..60] => {
                Some(((number(days)? * 24 + hours) * 60 + minutes) * 60 + seconds)
            }
            _ => None,
        }
    };
    match seconds_with_units(text).or_else(as_clock) {
        Some(seconds @ 1..=LONGEST_SECONDS) => Ok(Duration::from_secs(seconds)),
        Some(_) => Err("a duration runs from a second to ten years".into()),
        None => Err("write a duration as 90s, 30m, 1h30m or 47:30:00".into()),
    }
}

pub fn lease_timeout(text: &str) -> Parsed<Duration> {
    duration(text).and_then(|timeout| {
        if timeout.as_secs() < 2 {
            Err("a lease lasts at least 2s".into())
        } else {
            Ok(timeout)
        }
    })
}

pub fn share(text: &str) -> Parsed<f64> {
    text.parse()
        .ok()
        .filter(|share| (0.0..=1.0).contains(share))
        .ok_or_else(|| "write a fraction from 0 to 1, such as 0.05".into())
}

pub fn threads(text: &str) -> Parsed<usize> {
    text.parse()
        .ok()
        .filter(|threads| (1..=MOST_THREADS).contains(threads))
        .ok_or_else(|| format!("give from 1 to {MOST_THREADS} threads"))
}

/// `all`, an IP address or `localhost`, each with or without a port.
pub fn listen_address(text: &str) -> Parsed<SocketAddr> {
    let named = [
        ("all", Ipv4Addr::UNSPECIFIED),
        ("localhost", Ipv4Addr::LOCALHOST),
    ];
    let text = text.to_ascii_lowercase();
    let text = named
        .into_iter()
        .find_map(|(name, ip)| Some(format!("{ip}{}", text.strip_prefix(name)?)))
        .unwrap_or(text);
    let address = text
        .parse()
        .or_else(|_| text.parse::<IpAddr>().map(|ip| SocketAddr::new(ip, 0)));
    address.map_err(|_| {
        "write 'all' or an IP address, with a port if you like: all:7000, 127.0.0.1".into()
    })
}

pub fn host(text: &str) -> Parsed<String> {
    let plain = !text.is_empty()
        && text
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b".-_:[]".contains(&byte));
    if plain {
        Ok(text.into())
    } else {
        Err("write a host name or an IP address, with a port if you like".into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_sorted_and_distinct() {
        assert_eq!(sizes("8-9, 3,1..3").unwrap().0, [1, 2, 3, 8, 9]);
        assert!(
            ["", "3,", "-3", "1..", "1...3", "1.5", "+3"]
                .iter()
                .all(|text| sizes(text).is_err())
        );
    }

    #[test]
    fn durations_take_every_stated_form() {
        let seconds = ["90s", "30m", "47h", "47:30:00", "1-00:00:01"]
            .map(|text| duration(text).unwrap().as_secs());
        assert_eq!(seconds, [90, 1800, 169_200, 171_000, 86_401]);
        assert!(
            ["1h30m", "1H 30M", "1.5 hours", "90min"]
                .iter()
                .all(|text| duration(text).unwrap().as_secs() == 5400)
        );
        assert!(
            ["1h30", "30m1h", "1h1h", "5ms", "h", "1.2.3h"]
                .iter()
                .all(|text| duration(text).is_err())
        );
        assert!(
            ["", "90", "0s", "1:2", "1:60:00", "-5s", "4000000000d", "é"]
                .iter()
                .all(|text| duration(text).is_err())
        );
    }

    #[test]
    fn one_word_means_all_interfaces() {
        let parsed = ["all", "all:7", "::1", "localhost:7"]
            .map(|text| listen_address(text).unwrap().to_string());
        assert_eq!(parsed, ["0.0.0.0:0", "0.0.0.0:7", "[::1]:0", "127.0.0.1:7"]);
    }
}
