//! The user's options for `sbatch`.

use crate::plan::Options;
use crate::queue::clock_fields;
use crate::{Result, refuse};
use std::time::Duration;

/// The short options that take a value, from sbatch(1).
const LETTERS_WITH_VALUES: &str = "aAbBcCdDeFGiJLmMnNopqStwx";

/// What an option means here.
#[derive(Clone, Copy)]
enum Meaning {
    Cpus,
    Time,
    Cluster,
    Tasks,
    Hold,
    DryRun,
    /// With what to do in its place.
    Refused(&'static str),
    PassedOn,
}

/// `sbatch` takes any unambiguous start of a long option.
fn meaning(option: &str) -> Meaning {
    let starts = |start| option.starts_with(start);
    match option {
        _ if option == "-c" || starts("--cpus-per-t") => Meaning::Cpus,
        "-t" | "--time" => Meaning::Time,
        "-M" | "--cluster" | "--clusters" => Meaning::Cluster,
        "-n" | "-N" | "--nodes" | "--ntasks" => Meaning::Tasks,
        "-H" => Meaning::Hold,
        "--test-only" => Meaning::DryRun,
        _ if option == "-a" || starts("--ar") => Meaning::Refused("use --workers"),
        _ if option == "-J" || starts("--job") => {
            Meaning::Refused("the jobs are found again by their names; label them with --comment")
        }
        _ if option == "-o" || option == "-D" || starts("--ou") || starts("--chd") => {
            Meaning::Refused("the run and its logs go to DIRECTORY")
        }
        "-W" | "--wait" | "--wrap" => Meaning::Refused("to wait, use medial status --watch"),
        _ => Meaning::PassedOn,
    }
}

/// An option, and the value that is in the same word.
fn split(word: &str) -> (&str, Option<&str>) {
    if word.starts_with("--") {
        return match word.split_once('=') {
            Some((option, value)) => (option, Some(value)),
            None => (word, None),
        };
    }
    match word.split_at_checked(2) {
        Some((option, value)) if !value.is_empty() && takes_a_value(option) => {
            (option, Some(value))
        }
        _ => (word, None),
    }
}

fn takes_a_value(short_option: &str) -> bool {
    let letter = short_option.strip_prefix('-');
    letter.is_some_and(|letter| letter.len() == 1 && LETTERS_WITH_VALUES.contains(letter))
}

pub fn read(words: &[String], options: &mut Options) -> Result<()> {
    options.cluster = std::env::var("SLURM_CLUSTERS").unwrap_or_default();
    let mut words = words.iter().peekable();
    while let Some(word) = words.next() {
        // sbatch would take it for the script.
        if !word.starts_with('-') {
            return refuse(format!("'{word}' is no option; the sizes go after --"));
        }
        let (option, attached) = split(word);
        let mut value = || match attached.or_else(|| words.next().map(String::as_str)) {
            Some(value) => Ok(value),
            None => refuse(format!("{option} takes a value")),
        };
        match meaning(option) {
            Meaning::Cpus => options.set_cpus(option, value()?)?,
            Meaning::Time => set_time(options, value()?)?,
            Meaning::Cluster => options.cluster = value()?.to_owned(),
            Meaning::Tasks if value()? == "1" => {}
            Meaning::Tasks => {
                return refuse(format!(
                    "each job is one task; use --workers and --cpus, not {option}"
                ));
            }
            Meaning::Hold => options.is_held = true,
            Meaning::DryRun => options.is_dry_run = true,
            Meaning::Refused(advice) => return refuse(format!("leave out {option}: {advice}")),
            Meaning::PassedOn if takes_a_value(word) => {
                let value = value()?.to_owned();
                options.passed_on.extend([word.clone(), value]);
            }
            Meaning::PassedOn => {
                options.passed_on.push(word.clone());
                if attached.is_none() {
                    let value = words.next_if(|next| !next.starts_with('-'));
                    options.passed_on.extend(value.cloned());
                }
            }
        }
    }
    Ok(())
}

fn set_time(options: &mut Options, value: &str) -> Result<()> {
    options.time = time_limit(value);
    if options.time.is_some() {
        return Ok(());
    }
    let word = value.to_ascii_lowercase();
    if seconds(value) != Some(0) && !["unlimited", "infinite", "-1"].contains(&word.as_str()) {
        return refuse(format!(
            "'{value}' is no time limit; write it as 30m, 1h30m or 47:30:00"
        ));
    }
    options.passed_on.push(format!("--time={value}"));
    Ok(())
}

/// `None` also for a time that means no limit.
pub fn time_limit(text: &str) -> Option<Duration> {
    let seconds = seconds(text).filter(|&seconds| seconds > 0);
    seconds.map(Duration::from_secs)
}

/// `M`, `M:S`, `H:M:S`, `D-H`, `D-H:M` or `D-H:M:S`.
fn seconds(text: &str) -> Option<u64> {
    let [days, hours, minutes, seconds] = match text.split_once('-') {
        None => match clock_fields(text)?[..] {
            [minutes] => [0, 0, minutes, 0],
            [minutes, seconds] => [0, 0, minutes, seconds],
            [hours, minutes, seconds] => [0, hours, minutes, seconds],
            _ => return None,
        },
        Some((days, rest)) => {
            let days = u64::from(days.parse::<u32>().ok()?);
            match clock_fields(rest)?[..] {
                [hours] => [days, hours, 0, 0],
                [hours, minutes] => [days, hours, minutes, 0],
                [hours, minutes, seconds] => [days, hours, minutes, seconds],
                _ => return None,
            }
        }
    };
    Some(((days * 24 + hours) * 60 + minutes) * 60 + seconds)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read_line(line: &str) -> Result<Options> {
        let words: Vec<String> = line.split(' ').map(String::from).collect();
        let mut options = Options::default();
        read(&words, &mut options).map(|()| options)
    }

    #[test]
    fn every_form_of_a_time_in_the_manual_is_read() {
        let forms = ["2", "2:30", "1:02:03", "1-2", "1-2:03", "1-2:03:04"];
        let expected = [120, 150, 3723, 93_600, 93_780, 93_784];
        assert_eq!(forms.map(seconds), expected.map(Some));
        assert_eq!(["0", "UNLIMITED", "1:2:3:4"].map(time_limit), [None; 3]);
    }

    #[test]
    fn options_are_sorted_in_every_spelling() {
        let line = "-p long -c5 --account math -t 2 -Mfar -N 1 --exclusive --mem=1G -H";
        let options = read_line(line).unwrap();
        assert_eq!(options.cpus, Some(5));
        assert_eq!(options.time, Some(Duration::from_secs(120)));
        assert_eq!(options.cluster, "far");
        assert!(options.is_held);
        let passed_on = "-p long --account math --exclusive --mem=1G";
        assert_eq!(options.passed_on.join(" "), passed_on);
        assert_eq!(read_line("-t 0").unwrap().passed_on, ["--time=0"]);
    }

    #[test]
    fn what_would_break_the_run_is_refused() {
        let lines = "-Jmine,--job=x,--array=1-3,-N 2,-n2,-c 2 -c 3,-c 0,-c,-o x,--chdir=x,\
                     --wrap x,-t soon,-p,stray,--mem=1G stray";
        for line in lines.split(',') {
            assert!(read_line(line).is_err(), "{line}");
        }
    }
}
