//! The small languages of the command line: sizes, classes, durations, shares and addresses.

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
        return Err(format!("'{}' is not a size; write 17, 1..17 or 3,5,8..10", digits.escape_debug()));
    }
    let size = digits.parse().map_err(|_| format!("size {digits} is past the limit of {MAX_SIZE}"))?;
    Method::Cycles.check(size).map(|()| size).map_err(|error| error.to_string())
}

pub fn sizes(text: &str) -> Parsed<Sizes> {
    let mut sizes = Vec::new();
    for part in text.split(',') {
        let ends = ["..=", "..", "-"].into_iter().find_map(|dots| part.split_once(dots));
        let (first, last) = ends.filter(|(first, last)| !first.is_empty() && !last.is_empty()).unwrap_or((part, part));
        let (first, last) = (size(first)?, size(last)?);
        if first > last {
            return Err(format!("the range {first}..{last} runs backwards; write {last}..{first}"));
        }
        sizes.extend(first..=last);
    }
    sizes.sort_unstable();
    sizes.dedup();
    Ok(Sizes(sizes))
}

pub fn classes(text: &str) -> Parsed<Classes> {
    let mut classes: Vec<Class> = Vec::new();
    for name in text.split(',') {
        let named = match name.trim() {
            "all" => Class::all().collect(),
            name => vec![name.parse().map_err(|error| format!("{error}; 'all' names the fourteen"))?],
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
        .filter(|class| ["medial", "2-reductive"].contains(&class.to_string().trim_start_matches("involutory-")))
        .collect()
}

/// `90s`, `30m`, `47h`, `7d`, `47:30:00`, or Slurm's `6-23:30:00`.
pub fn duration(text: &str) -> Parsed<Duration> {
    let number = |digits: &str| digits.parse::<u32>().ok().map(u64::from);
    let with_unit = || {
        let units = [('s', 1), ('m', 60), ('h', 3600), ('d', 86_400)];
        units.into_iter().find_map(|(unit, seconds)| Some(number(text.strip_suffix(unit)?)? * seconds))
    };
    let as_clock = || {
        let (days, clock) = text.split_once('-').unwrap_or(("0", text));
        match clock.split(':').map(number).collect::<Option<Vec<u64>>>()?[..] {
            [hours, minutes @ 0..60, seconds @ 0..60] => {
                Some(((number(days)? * 24 + hours) * 60 + minutes) * 60 + seconds)
            }
            _ => None,
        }
    };
    match with_unit().or_else(as_clock) {
        Some(seconds @ 1..=LONGEST_SECONDS) => Ok(Duration::from_secs(seconds)),
        Some(_) => Err("a duration runs from a second to ten years".into()),
        None => Err("write a duration as 90s, 30m, 47h or 47:30:00".into()),
    }
}

pub fn lease_timeout(text: &str) -> Parsed<Duration> {
    duration(text)
        .and_then(|timeout| if timeout.as_secs() < 2 { Err("a lease lasts at least 2s".into()) } else { Ok(timeout) })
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
    let named = [("all", Ipv4Addr::UNSPECIFIED), ("localhost", Ipv4Addr::LOCALHOST)];
    let text = named
        .into_iter()
        .find_map(|(name, ip)| Some(format!("{ip}{}", text.strip_prefix(name)?)))
        .unwrap_or(text.into());
    let address = text.parse().or_else(|_| text.parse::<IpAddr>().map(|ip| SocketAddr::new(ip, 0)));
    address.map_err(|_| "write 'all' or an IP address, with a port if you like: all:7000, 127.0.0.1".into())
}

pub fn host(text: &str) -> Parsed<String> {
    let plain = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-_:[]".contains(&byte));
    if plain { Ok(text.into()) } else { Err("write a host name or an IP address, with a port if you like".into()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_sorted_and_distinct() {
        assert_eq!(sizes("8-9, 3,1..3").unwrap().0, [1, 2, 3, 8, 9]);
        assert!(["", "3,", "-3", "1..", "1...3", "1.5", "+3"].iter().all(|text| sizes(text).is_err()));
    }

    #[test]
    fn durations_take_every_stated_form() {
        let seconds = ["90s", "30m", "47h", "47:30:00", "1-00:00:01"].map(|text| duration(text).unwrap().as_secs());
        assert_eq!(seconds, [90, 1800, 169_200, 171_000, 86_401]);
        assert!(
            ["", "90", "0s", "1:2", "1:60:00", "-5s", "4000000000d", "é"].iter().all(|text| duration(text).is_err())
        );
    }

    #[test]
    fn one_word_means_all_interfaces() {
        let parsed = ["all", "all:7", "::1", "localhost:7"].map(|text| listen_address(text).unwrap().to_string());
        assert_eq!(parsed, ["0.0.0.0:0", "0.0.0.0:7", "[::1]:0", "127.0.0.1:7"]);
    }
}
