//! The commands of PBS, with the flags and replies of OpenPBS 23. There is no warning signal, and
//! no `qrerun`, which is for operators.

use super::queue::{Job, MOST_CPUS, Queue};
use super::{Call, Reply};

/// The options of each command, as it gives them to getopt.
const QSUB: &str = "a:A:c:C:e:fhIj:J:k:l:m:M:N:o:p:q:r:R:S:u:v:VW:XzP:";
const QSELECT: &str = "a:A:c:h:HJl:N:p:q:r:s:t:Tu:xP:";
const QSTAT: &str = "ainpqrstwxu:fGHJMQEBW:T1F:D:";
const QDEL: &str = "W:x";
const QRLS: &str = "h:";

/// A command exits with the low byte of its error's number.
const UNKNOWN_JOB: u8 = (15001 % 256) as u8;
const EXCEEDS_LIMITS: u8 = (15036 % 256) as u8;

struct Flags<'a> {
    options: Vec<(char, &'a str)>,
    operands: &'a [String],
}

impl<'a> Flags<'a> {
    fn read(mut words: &'a [String], letters: &str) -> Option<Self> {
        let mut options = Vec::new();
        while let Some(option) = words.first().and_then(|word| word.strip_prefix('-')) {
            let letter = option.chars().next()?;
            let takes_a_value = letters[letters.find(letter)? + 1..].starts_with(':');
            let mut value = &option[1..];
            if takes_a_value && value.is_empty() {
                words = &words[1..];
                value = words.first()?;
            }
            options.push((letter, value));
            words = &words[1..];
        }
        Some(Self {
            options,
            operands: words,
        })
    }

    fn all(&self, letter: char) -> impl Iterator<Item = &'a str> {
        let options = self.options.iter().filter(move |(it, _)| *it == letter);
        options.map(|(_, value)| *value)
    }

    fn value(&self, letter: char) -> Option<&'a str> {
        self.all(letter).last()
    }

    /// A value in the lists after `-l` or `-W`.
    fn listed(&self, letter: char, name: &str) -> Option<&'a str> {
        let mut items = self.all(letter).flat_map(|list| list.split(','));
        items.find_map(|item| item.strip_prefix(name)?.strip_prefix('='))
    }
}

pub fn unreachable(call: &Call) -> Reply {
    let program = &call.program;
    let message =
        format!("Connection refused\n{program}: cannot connect to server head (errno=15010)");
    Reply::failure((15010 % 256) as u8, message)
}

pub fn answer(call: &Call, queue: &mut Queue) -> Reply {
    // Another server has none of these jobs.
    if !call.cluster.is_empty() {
        return Reply::default();
    }
    let program = call.program.as_str();
    let letters = match program {
        "qsub" => QSUB,
        "qselect" => QSELECT,
        "qstat" => QSTAT,
        "qdel" => QDEL,
        _ => QRLS,
    };
    let Some(flags) = Flags::read(&call.arguments, letters) else {
        return Reply::failure(2, format!("usage: {program}"));
    };
    match program {
        "qsub" => qsub(&flags, queue),
        "qselect" => qselect(&flags, queue),
        _ => on_each_job(program, &flags, queue),
    }
}

fn qsub(flags: &Flags, queue: &mut Queue) -> Reply {
    let select = flags.listed('l', "select").unwrap();
    let cpus = select.split(':').find_map(|it| it.strip_prefix("ncpus="));
    let cpus = cpus.map_or(1, |cpus| cpus.parse().unwrap());
    if cpus > MOST_CPUS {
        let message = "qsub: Job violates queue and/or server resource limits";
        return Reply::failure(EXCEEDS_LIMITS, message.into());
    }
    let after = flags.listed('W', "depend");
    let after = after.map(|list| list.strip_prefix("after:").unwrap());
    if after.is_some_and(|id| queue.find(id).is_none()) {
        return Reply::failure(UNKNOWN_JOB, "qsub: Unknown Job Id".into());
    }
    let walltime = flags.listed('l', "walltime").map(|time| {
        let fields = time.split(':').map(|field| field.parse::<u64>().unwrap());
        fields.fold(0, |sum, field| 60 * sum + field)
    });
    let number = queue.new_number();
    let id = format!("{number}.head");
    let mut job = Job::default();
    job.id = id.clone();
    job.name = flags.value('N').unwrap().into();
    job.cpus = cpus;
    job.limit = walltime.or(queue.usual_limit);
    job.is_held = flags.value('h').is_some();
    job.after = after.map(String::from);
    job.script = queue.spool(&flags.operands[0], number);
    // A job starts in the home directory, and without the user's PATH.
    job.directory = queue.root.clone();
    job.output = flags.value('o').unwrap().into();
    let path = format!("{}/tools", queue.root.display());
    job.variables = vec![("PATH", path), ("PBS_JOBID", id.clone())];
    queue.jobs.push(job);
    Reply::of(id + "\n")
}

fn qselect(flags: &Flags, queue: &Queue) -> Reply {
    let mut listing = String::new();
    for job in &queue.jobs {
        if flags.value('N').is_none_or(|name| name == job.name) {
            listing += &format!("{}\n", job.id);
        }
    }
    Reply::of(listing)
}

fn on_each_job(program: &str, flags: &Flags, queue: &mut Queue) -> Reply {
    let mut reply = Reply::default();
    for id in flags.operands {
        let Some(job) = queue.find(id) else {
            reply.errors += &format!("{program}: Unknown Job Id {id}\n");
            reply.status = UNKNOWN_JOB;
            continue;
        };
        match program {
            "qrls" => job.is_held = false,
            "qdel" => {
                queue.cancel(id);
                // The jobs that wait for it go with it.
                queue.jobs.retain(|job| job.after.as_ref() != Some(id));
            }
            _ => {
                assert!(flags.value('f').is_some());
                reply.output += &full_status(job);
            }
        }
    }
    reply
}

fn full_status(job: &Job) -> String {
    // A job that is being deleted shows as running until its processes have ended.
    let state = match job {
        _ if job.is_running() => 'R',
        _ if job.is_held || job.after.is_some() => 'H',
        _ => 'Q',
    };
    let mut text = format!("Job Id: {}\n    Job_Name = {}\n", job.id, job.name);
    text += &format!("    job_state = {state}\n    queue = workq\n");
    if let Some(seconds) = job.limit {
        let minutes = seconds / 60;
        let clock = [minutes / 60, minutes % 60, seconds % 60].map(|it| format!("{it:02}"));
        text += &format!("    Resource_List.walltime = {}\n", clock.join(":"));
    }
    if state == 'Q' {
        text += "    comment = Not Running: Insufficient amount of resource: ncpus (R: 2 A: 0 T:\n\t 16)\n";
    }
    text + "\n"
}
