//! The arguments of the commands that count.

use super::choices::Choices;
use super::duration::{duration, lease_timeout};
use super::threads::ThreadsFlag;
use super::values;
use crate::output::counts::CountFormat;
use clap::{Args, ValueEnum};
use medial_core::{Class, MAX_SIZE, MAX_SIZE_BY_FIBRES, Method};
use medial_library::run::{Location, Remote};
use medial_library::{By, Serving, Sizes, parse};
use std::net::SocketAddr;
use std::path::PathBuf;
use std::time::Duration;

/// One value of `--class`. Clap would take a `Vec` for a flag that is repeated.
type Classes = Vec<Class>;

#[derive(Clone, Copy, ValueEnum)]
enum Breakdown {
    Size,
    Orbits,
    Fibres,
}

#[derive(Clone, Copy, ValueEnum)]
enum MethodName {
    Auto,
    Fibres,
    Cycles,
}

/// What to print.
#[derive(Args)]
pub struct Selection {
    /// Classes, with commas between: medial, 2-reductive, non-2-reductive,
    /// reductive-not-2-reductive, non-reductive, latin-orbits, latin, and each after 'involutory-',
    /// or 'all' for those fourteen; also commutative, M-reductive and N-symmetric; and, to size 18,
    /// medial-or-not, non-medial and kei [default: medial and 2-reductive, and their involutory
    /// forms; with --law, medial]
    #[arg(long, value_name = "CLASSES", value_parser = parse::classes)]
    class: Option<Classes>,
    #[command(flatten)]
    choices: Choices,
    /// Break each count down by the number of orbits, or by the tuple of orbit groups
    #[arg(long, default_value = "size")]
    by: Breakdown,
    /// How to print the counts; bfile is the OEIS form, for one class
    #[arg(long, default_value = "table")]
    pub format: CountFormat,
}

impl Selection {
    /// The library's value, after a note on what the laws come to.
    pub fn announced(&self) -> medial_library::Selection {
        let by = match self.by {
            Breakdown::Size => By::Size,
            Breakdown::Orbits => By::Orbits,
            Breakdown::Fibres => By::Fibres,
        };
        medial_library::Selection {
            classes: self.class.clone(),
            choices: self.choices.announced(),
            by,
        }
    }
}

/// What to count.
#[derive(Args)]
pub struct Question {
    #[arg(value_parser = parse::sizes, help = format!(
        "17, 1..17 or a list of these; up to {MAX_SIZE}, or {MAX_SIZE_BY_FIBRES} by fibres"
    ))]
    pub sizes: Sizes,
    #[command(flatten)]
    pub selection: Selection,
    /// Which sum to take; auto takes fibres to size 17 and for --by fibres, and else cycles
    #[arg(long, default_value = "auto")]
    method: MethodName,
    /// Stop after this long, ready to resume: 90s, 30m, 47h or 47:30:00
    #[arg(long, value_name = "DURATION", value_parser = duration)]
    pub time_limit: Option<Duration>,
    /// Time a few jobs, print what the run will cost, and store nothing
    #[arg(long)]
    pub dry_run: bool,
}

impl Question {
    pub fn method(&self) -> Option<Method> {
        match self.method {
            MethodName::Auto => None,
            MethodName::Fibres => Some(Method::Fibres),
            MethodName::Cycles => Some(Method::Cycles),
        }
    }
}

#[derive(Args)]
pub struct Count {
    #[command(flatten)]
    pub question: Question,
    /// Checkpoint in this SQLite file, and reuse what it holds
    #[arg(long, value_name = "FILE")]
    pub db: Option<PathBuf>,
    #[command(flatten)]
    pub threads: ThreadsFlag,
}

#[derive(Args)]
pub struct Coordinator {
    #[command(flatten)]
    pub question: Question,
    /// Checkpoint in this SQLite file, and reuse what it holds
    #[arg(long, value_name = "FILE")]
    pub db: PathBuf,
    /// Write the addresses, certificate and token for workers here
    #[arg(long, value_name = "FILE")]
    pub access_file: PathBuf,
    /// 'all' for every interface, or an IP address; a free port is taken unless one follows
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1")]
    #[arg(value_parser = values::listen_address)]
    pub listen: SocketAddr,
    /// The hosts that workers should dial, in place of this machine's own addresses
    #[arg(long, value_name = "HOSTS", value_delimiter = ',', value_parser = values::host)]
    pub advertise: Vec<String>,
    /// Have this share of the jobs computed twice, on different workers where there are two
    #[arg(long, value_name = "FRACTION", default_value = "0", value_parser = values::share)]
    pub audit: f64,
    /// Give a silent worker's jobs to others after this long
    #[arg(long, value_name = "DURATION", default_value = "30s", value_parser = lease_timeout)]
    pub lease_timeout: Duration,
}

impl Coordinator {
    pub fn serving(&self) -> Serving {
        Serving {
            access_file: self.access_file.clone(),
            listen: self.listen,
            advertise: self.advertise.clone(),
            lease_timeout: self.lease_timeout,
            audit: self.audit,
        }
    }
}

/// How to reach a coordinator.
#[derive(Args)]
pub struct Access {
    /// The file that the coordinator writes
    #[arg(long, value_name = "FILE")]
    pub access_file: PathBuf,
    /// Dial this host in place of the addresses in the access file
    #[arg(long, value_name = "HOST[:PORT]", value_parser = values::host)]
    pub address: Option<String>,
}

impl Access {
    pub fn remote(&self) -> Remote {
        Remote {
            access_file: self.access_file.clone(),
            address: self.address.clone(),
        }
    }
}

#[derive(Args)]
pub struct Worker {
    #[command(flatten)]
    pub access: Access,
    #[command(flatten)]
    pub threads: ThreadsFlag,
    /// Deliver what is done and leave after this long
    #[arg(long, value_name = "DURATION", value_parser = duration)]
    pub time_limit: Option<Duration>,
    /// Give up after this long without a coordinator
    #[arg(long, value_name = "DURATION", default_value = "15m", value_parser = duration)]
    pub patience: Duration,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum StatusFormat {
    Table,
    Json,
}

#[derive(Args)]
#[command(group = clap::ArgGroup::new("source").required(true).args(["db", "access_file"]))]
pub struct Status {
    /// Read this database
    #[arg(long, value_name = "FILE")]
    pub db: Option<PathBuf>,
    /// Ask the coordinator that wrote this file
    #[arg(long, value_name = "FILE")]
    pub access_file: Option<PathBuf>,
    /// Dial this host in place of the addresses in the access file
    #[arg(long, value_name = "HOST[:PORT]", value_parser = values::host, conflicts_with = "db")]
    pub address: Option<String>,
    /// Keep it on screen until the run ends, waiting while it is queued or interrupted
    #[arg(long)]
    pub watch: bool,
    /// How to print it; json is one line
    #[arg(long, default_value = "table")]
    pub format: StatusFormat,
}

impl Status {
    pub fn location(&self) -> Location {
        match &self.db {
            Some(database) => Location::Database(database.clone()),
            None => Location::Coordinator(Remote {
                access_file: self
                    .access_file
                    .clone()
                    .expect("clap requires one of the two"),
                address: self.address.clone(),
            }),
        }
    }
}

#[derive(Args)]
pub struct Results {
    /// The database of a run, finished or not
    #[arg(long, value_name = "FILE")]
    pub db: PathBuf,
    #[command(flatten)]
    pub selection: Selection,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum VerifyFormat {
    Text,
    Json,
}

#[derive(Args)]
pub struct Verify {
    /// The database to check; it is not changed
    #[arg(long, value_name = "FILE")]
    pub db: PathBuf,
    /// Compute this share of the jobs again; 1 for all [default: as many as fit in the budget]
    #[arg(long, value_name = "FRACTION", value_parser = values::share)]
    pub sample: Option<f64>,
    /// Rough CPU time for computing jobs again, and as much for the unfolded sum
    #[arg(long, value_name = "DURATION", default_value = "10s", value_parser = duration)]
    pub budget: Duration,
    /// Check the sum by cycles against the sum by fibres up to this size
    #[arg(long, value_name = "SIZE", default_value = "24", value_parser = parse::size)]
    pub reach: usize,
    /// Fix the choice of the sample [default: from the clock]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// How to print the findings; json is one object, with faults, unchecked and complete
    #[arg(long, default_value = "text")]
    pub format: VerifyFormat,
    #[command(flatten)]
    pub threads: ThreadsFlag,
}
