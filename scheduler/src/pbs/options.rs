//! The user's options for `qsub`.

use crate::plan::Options;
use crate::queue::clock_fields;
use crate::{Result, refuse};
use std::time::Duration;

/// What names the server in place of `pbs.conf`.
pub const SERVER_VARIABLE: &str = "PBS_SERVER";

/// The options that take a value, from qsub(1B).
const LETTERS_WITH_VALUES: &str = "aAcCejJklmMNopPqrRSuvW";
const ONE_CHUNK: &str = "select=1";
const ONE_TASK: &str = "each job is one chunk; use --workers and --cpus";

pub fn read(words: &[String], options: &mut Options) -> Result<()> {
    options.cluster = std::env::var(SERVER_VARIABLE).unwrap_or_default();
    // The resources of a job's one chunk, but for its cores.
    let mut chunk = Vec::new();
    let mut words = words.iter();
    while let Some(word) = words.next() {
        let (option, attached) = word.split_at_checked(2).unwrap_or((word, ""));
        let letter = option.strip_prefix('-').unwrap_or_default();
        if let Some(advice) = refusal(letter) {
            return refuse(format!("leave out {option}: {advice}"));
        }
        if word == "-V" || word == "-f" {
            options.passed_on.push(word.clone());
            continue;
        }
        if letter.is_empty() || !LETTERS_WITH_VALUES.contains(letter) {
            return refuse(format!(
                "'{word}' is no option of medial submit or of qsub; the sizes go after --"
            ));
        }
        let value = match attached {
            "" => words.next().map(String::as_str),
            _ => Some(attached),
        };
        let Some(value) = value else {
            return refuse(format!("{option} takes a value"));
        };
        match letter {
            "l" => {
                read_resources(value, options, &mut chunk)?;
                continue;
            }
            "q" => {
                if let Some((_, server)) = value.split_once('@') {
                    options.cluster = server.to_owned();
                }
            }
            "W" => check_attributes(value)?,
            _ => {}
        }
        options.passed_on.extend([option, value].map(String::from));
    }
    if !chunk.is_empty() {
        let select = format!("{ONE_CHUNK}:{}", chunk.join(":"));
        options.passed_on.extend(["-l".to_owned(), select]);
    }
    Ok(())
}

/// What to do in place of an option that cannot work.
fn refusal(letter: &str) -> Option<&'static str> {
    Some(match letter {
        "N" => "the jobs are found again by their names",
        "J" => "use --workers",
        "o" | "e" | "j" | "k" | "R" => "the logs go to DIRECTORY",
        "I" | "X" | "G" => "to follow the run, use medial status --watch",
        "a" => "every later job would wait for that time too; use --hold",
        "S" => "the job scripts are for /bin/sh",
        "u" => "the jobs are found again by their owner",
        "z" => "the ids of the jobs are needed",
        _ => return None,
    })
}

fn check_attributes(list: &str) -> Result<()> {
    for attribute in list.split(',') {
        match attribute.split('=').next().map(str::trim) {
            Some("block") => return refuse("leave out -W block: use medial status --watch"),
            Some("depend") => return refuse("leave out -W depend: use --hold, and later qrls"),
            _ => {}
        }
    }
    Ok(())
}

/// The parts of a list, which a separator within quotes does not divide.
fn parts(list: &str, separator: char) -> Vec<&str> {
    let mut open_quote = None;
    let divides = |c: char| {
        match open_quote {
            None if c == '"' || c == '\'' => open_quote = Some(c),
            Some(quote) if c == quote => open_quote = None,
            _ => {}
        }
        c == separator && open_quote.is_none()
    };
    list.split(divides).collect()
}

fn read_resources(list: &str, options: &mut Options, chunk: &mut Vec<String>) -> Result<()> {
    for resource in parts(list, ',') {
        let (name, value) = resource.split_once('=').unwrap_or((resource, ""));
        match name.trim() {
            "walltime" => match walltime(value) {
                Some(time) => options.time = Some(time),
                None => return refuse(format!("'{value}' is no walltime; write it as 47:30:00")),
            },
            "select" => read_select(value, options, chunk)?,
            "ncpus" => options.set_cpus("ncpus", value)?,
            "nodes" => return refuse(format!("leave out -l nodes: {ONE_TASK}")),
            // Beside a select statement, PBS takes these only within it.
            "mem" | "vmem" | "arch" | "host" => chunk.push(resource.to_owned()),
            _ => options.passed_on.extend(["-l", resource].map(String::from)),
        }
    }
    Ok(())
}

fn read_select(select: &str, options: &mut Options, chunk: &mut Vec<String>) -> Result<()> {
    let too_many = || refuse(format!("{ONE_TASK}, not select={select}"));
    if parts(select, '+').len() > 1 {
        return too_many();
    }
    for resource in parts(select, ':') {
        match resource.split_once('=') {
            Some(("ncpus", value)) => options.set_cpus("ncpus", value)?,
            Some(_) => chunk.push(resource.to_owned()),
            None if resource == "1" => {}
            None => return too_many(),
        }
    }
    Ok(())
}

/// The options that [`read`] passed on, with a select statement that asks for these cores.
pub fn with_cpus(passed_on: &[String], cpus: usize) -> Vec<String> {
    let mut words = passed_on.to_vec();
    let select = format!("{ONE_CHUNK}:ncpus={cpus}");
    if let [.., option, value] = &mut words[..]
        && option == "-l"
        && let Some(others) = value.strip_prefix(ONE_CHUNK)
    {
        *value = format!("{select}{others}");
    } else {
        words.extend(["-l".to_owned(), select]);
    }
    words
}

/// `[[hours:]minutes:]seconds[.milliseconds]`.
pub fn walltime(text: &str) -> Option<Duration> {
    let whole = text.split('.').next()?;
    let seconds = match clock_fields(whole)?[..] {
        [seconds] => seconds,
        [minutes, seconds] => minutes * 60 + seconds,
        [hours, minutes, seconds] => (hours * 60 + minutes) * 60 + seconds,
        _ => return None,
    };
    (seconds > 0).then(|| Duration::from_secs(seconds))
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
    fn the_resources_of_a_chunk_meet_in_one_select_statement() {
        let line = "-l select=1:ncpus=8:scratch_local=1gb -qlong@far -V \
                    -lwalltime=2:30,mem=4gb,site=\"a,b\" -A math";
        let options = read_line(line).unwrap();
        assert_eq!(options.cpus, Some(8));
        assert_eq!(options.time, Some(Duration::from_secs(150)));
        assert_eq!(options.cluster, "far");
        assert_eq!(
            with_cpus(&options.passed_on, 2).join(" "),
            "-q long@far -V -l site=\"a,b\" -A math -l select=1:ncpus=2:scratch_local=1gb:mem=4gb"
        );
        assert_eq!(with_cpus(&[], 3), ["-l", "select=1:ncpus=3"]);
    }

    #[test]
    fn what_would_break_the_run_is_refused() {
        let lines = "-N mine;-J 1-3;-o x;-I;-Wblock=true;-W umask=7,depend=after:1;-q;stray;é;-;\
                     --partition=long;-l select=2;-l select=1+1;-l nodes=1;-l walltime=soon;\
                     -l ncpus=2,select=ncpus=3";
        for line in lines.split(';') {
            assert!(read_line(line).is_err(), "{line}");
        }
    }
}
