//! Slurm's commands, with the flags and replies of Slurm 22.05. Any other flag is refused.

use super::queue::{Job, MOST_CPUS, Queue};
use super::{Call, Reply};
use std::collections::HashMap;

const SBATCH: &str = "parsable requeue hold open-mode= signal= time= nodes= ntasks= cpus-per-task= \
                      job-name= output= array= dependency= partition= comment=";
const SQUEUE: &str = "noheader all array user= name= format=";
const SCANCEL: &str = "user= name= state=";

struct Flags<'a> {
    values: HashMap<&'a str, &'a str>,
    operands: Vec<&'a str>,
}

fn flags<'a>(call: &'a Call, known: &str) -> Result<Flags<'a>, Reply> {
    let mut values = HashMap::new();
    let mut operands = Vec::new();
    for word in &call.arguments {
        let Some(option) = word.strip_prefix("--") else {
            operands.push(word.as_str());
            continue;
        };
        let end = option.find('=').map_or(option.len(), |at| at + 1);
        let (name, value) = option.split_at(end);
        if !known.split_whitespace().any(|flag| flag == name) {
            let message = format!("{}: unrecognized option '{word}'", call.program);
            return Err(Reply::failure(1, message));
        }
        values.insert(name.trim_end_matches('='), value);
    }
    Ok(Flags { values, operands })
}

pub fn unreachable(call: &Call) -> Reply {
    let start = match call.program.as_str() {
        "sbatch" => "sbatch: error: Batch job submission failed",
        _ => "slurm_load_jobs error",
    };
    let message = format!("{start}: Unable to contact slurm controller (connect failure)");
    Reply::failure(1, message)
}

pub fn answer(call: &Call, queue: &mut Queue) -> Reply {
    // Another cluster has none of these jobs.
    if !call.cluster.is_empty() {
        return Reply::of(format!("CLUSTER: {}\n", call.cluster));
    }
    let reply = match call.program.as_str() {
        "sbatch" => flags(call, SBATCH).map(|flags| sbatch(call, &flags, queue)),
        "squeue" => flags(call, SQUEUE).map(|flags| squeue(&flags, queue)),
        "scancel" => flags(call, SCANCEL).map(|flags| scancel(&flags, queue)),
        _ => Ok(scontrol(call, queue)),
    };
    reply.unwrap_or_else(|refusal| refusal)
}

fn sbatch(call: &Call, flags: &Flags, queue: &mut Queue) -> Reply {
    let value = |name| flags.values.get(name).copied();
    let cpus = value("cpus-per-task").map_or(1, |cpus| cpus.parse().unwrap());
    if cpus > MOST_CPUS {
        let message = "sbatch: error: Batch job submission failed: \
                       More processors requested than permitted";
        return Reply::failure(1, message.into());
    }
    // Without these, Slurm would refuse a requeue, or empty the log at each.
    assert!(value("requeue").is_some() && value("open-mode") == Some("append"));
    let minutes = value("time").map(|time| {
        let fields: Vec<u64> = time.split(':').map(|it| it.parse().unwrap()).collect();
        fields[0] * 60 + fields[1] + fields[2].div_ceil(60)
    });
    let tasks = match value("array") {
        None => vec![None],
        Some(range) => {
            let (first, last) = range.split_once('-').unwrap();
            let range = first.parse::<u32>().unwrap()..=last.parse().unwrap();
            range.map(Some).collect()
        }
    };
    let number = queue.new_number();
    let script = queue.spool(flags.operands[0], number);
    let path = format!("{0}/bin:{0}/tools", queue.root.display());
    for task in tasks {
        let mut job = Job::default();
        job.id = number.to_string();
        job.variables.push(("PATH", path.clone()));
        let mut output = value("output").unwrap().replace("%A", &job.id);
        if let Some(task) = task {
            job.variables.extend([
                ("SLURM_JOB_ID", queue.new_number().to_string()),
                ("SLURM_ARRAY_JOB_ID", number.to_string()),
                ("SLURM_ARRAY_TASK_ID", task.to_string()),
            ]);
            job.id += &format!("_{task}");
            output = output.replace("%a", &task.to_string());
        } else {
            job.variables.push(("SLURM_JOB_ID", job.id.clone()));
        }
        job.name = value("job-name").unwrap().into();
        job.cpus = cpus;
        job.limit = minutes.map(|minutes| 60 * minutes).or(queue.usual_limit);
        job.warning = value("signal").map(String::from);
        job.is_held = value("hold").is_some();
        job.after = value("dependency").map(dependency);
        job.script = script.clone();
        job.directory = call.directory.clone();
        job.output = call.directory.join(output);
        queue.jobs.push(job);
    }
    Reply::of(match value("parsable") {
        Some(_) => format!("{number}\n"),
        None => format!("Submitted batch job {number}\n"),
    })
}

fn dependency(text: &str) -> String {
    text.strip_prefix("after:").unwrap().to_owned()
}

fn state(job: &Job) -> &'static str {
    match job {
        _ if job.is_ending => "COMPLETING",
        _ if job.is_running() => "RUNNING",
        _ => "PENDING",
    }
}

fn is_selected(job: &Job, flags: &Flags) -> bool {
    let names = flags.values.get("name");
    let array = job.id.split('_').next().unwrap();
    let is_named = |id: &&str| *id == job.id || *id == array;
    names.is_none_or(|names| names.split(',').any(|name| name == job.name))
        && flags.values.get("state").is_none_or(|it| *it == state(job))
        && (flags.operands.is_empty() || flags.operands.iter().any(is_named))
}

fn squeue(flags: &Flags, queue: &Queue) -> Reply {
    // Without these there would be a header, no hidden partitions, and one line for an array.
    for flag in ["noheader", "all", "array"] {
        assert!(flags.values.contains_key(flag));
    }
    let mut listing = String::new();
    for job in queue.jobs.iter().filter(|job| is_selected(job, flags)) {
        let limit = match job.limit.map(|seconds| seconds / 60) {
            None => "UNLIMITED".to_owned(),
            Some(minutes @ ..60) => format!("{minutes}:00"),
            Some(minutes) => format!("{}:{:02}:00", minutes / 60, minutes % 60),
        };
        let reason = match job {
            _ if job.is_running() => "None",
            _ if job.is_held => "JobHeldUser",
            _ if job.after.is_some() => "Dependency",
            _ => "Resources",
        };
        let line = flags.values["format"].replace("%i", &job.id);
        let line = line.replace("%T", state(job)).replace("%l", &limit);
        listing += &(line.replace("%r", reason) + "\n");
    }
    Reply::of(listing)
}

fn scancel(flags: &Flags, queue: &mut Queue) -> Reply {
    let selected = queue.jobs.iter().filter(|job| is_selected(job, flags));
    let ids: Vec<String> = selected.map(|job| job.id.clone()).collect();
    for id in ids {
        queue.cancel(&id);
    }
    Reply::default()
}

fn scontrol(call: &Call, queue: &mut Queue) -> Reply {
    let id = call.arguments[1].trim_start_matches("JobId=");
    let Some(job) = queue.find(id) else {
        return Reply::failure(1, format!("Invalid job id specified for job {id}"));
    };
    match call.arguments[0].as_str() {
        "release" => job.is_held = false,
        "requeue" => {
            job.is_requeued = true;
            job.end();
        }
        "update" => {
            let value = call.arguments[2].strip_prefix("Dependency=");
            job.after = Some(dependency(value.unwrap()));
        }
        other => return Reply::failure(1, format!("invalid keyword: {other}")),
    }
    Reply::default()
}
