//! The arguments of the commands on the quandles themselves.

use super::choices::Choices;
use super::threads::ThreadsFlag;
use crate::output::quandles::RackFormat;
use clap::{Args, ValueEnum};
use medial_core::{
    Class, FibreTuple, Form, MAX_LISTED_FACTOR, MAX_SIZE, MAX_SIZE_NON_MEDIAL, Shard,
};
use medial_formats::{Convention, Order};
use medial_library::parse;
use medial_library::reading::ReadOptions;
use std::path::PathBuf;

#[derive(Args)]
pub struct List {
    #[arg(value_parser = parse::size, help = format!(
        "Up to {MAX_LISTED_FACTOR}; or up to {MAX_SIZE} where a latin factor \
         keeps the rest within that; up to {MAX_SIZE_NON_MEDIAL} for a class that need not be medial"
    ))]
    pub size: usize,
    /// One of the classes of 'medial count'
    #[arg(long, default_value = "medial", value_parser = parse::one_class)]
    pub class: Class,
    #[command(flatten)]
    pub choices: Choices,
    /// Only those with these orbit groups, such as Z4,Z2xZ2,Z1
    #[arg(long, value_name = "TUPLE")]
    pub fibres: Option<FibreTuple>,
    /// Only part I of M, with I from 0; the parts together make the whole
    #[arg(long, value_name = "I/M")]
    pub shard: Option<Shard>,
    #[command(flatten)]
    pub threads: ThreadsFlag,
    /// How to print each quandle
    #[arg(long, default_value = "jsonl")]
    pub format: RackFormat,
}

#[derive(Clone, Copy, ValueEnum)]
enum ConventionName {
    /// The rows are the translations
    Left,
    /// The columns are the translations
    Right,
}

impl From<ConventionName> for Convention {
    fn from(name: ConventionName) -> Self {
        match name {
            ConventionName::Left => Self::Left,
            ConventionName::Right => Self::Right,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum OrderName {
    /// That of their labels
    Plain,
    /// That of the diagonal, since x*x = x
    Diagonal,
}

impl From<OrderName> for Order {
    fn from(name: OrderName) -> Self {
        match name {
            OrderName::Plain => Self::Plain,
            OrderName::Diagonal => Self::Diagonal,
        }
    }
}

#[derive(Args)]
pub struct Reading {
    /// How to read a latin table, where both readings work [default: left, with a warning]
    #[arg(long)]
    convention: Option<ConventionName>,
    /// The order of the rows and columns where there is no header [default: plain, unless only the
    /// diagonal's gives a quandle]
    #[arg(long)]
    order: Option<OrderName>,
    /// Give the reason for everything that is passed over, however many there are
    #[arg(long)]
    verbose: bool,
}

impl Reading {
    pub fn options(&self) -> ReadOptions {
        ReadOptions {
            convention: self.convention.map(Convention::from),
            order: self.order.map(Order::from),
            verbose: self.verbose,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ReportFormat {
    Text,
    Jsonl,
}

#[derive(Args)]
pub struct Inspect {
    /// Tables in any common form; - is standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
    /// How to print the reports; jsonl is an object for each table
    #[arg(long, default_value = "text")]
    pub format: ReportFormat,
    /// Draw the first table, ordered by orbits, beside its mesh
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
}

#[derive(Args)]
pub struct Iso {
    /// A file with one table; - is standard input
    #[arg(value_name = "FILE")]
    pub first: PathBuf,
    /// Another
    #[arg(value_name = "FILE")]
    pub second: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormName {
    /// Found on the table; it can take very long on few large fibres
    First,
    /// Found on the mesh; for a table that is not medial it is the first
    Quick,
}

#[derive(Args)]
pub struct Canon {
    /// Tables in any common form; - is standard input
    pub file: PathBuf,
    /// Print each isomorphism class once, where it first occurs
    #[arg(long)]
    pub unique: bool,
    /// Which canonical form; compare only tables of the same one
    #[arg(long, default_value = "first")]
    form: FormName,
    #[command(flatten)]
    pub reading: Reading,
    /// How to print each quandle
    #[arg(long, default_value = "jsonl")]
    pub format: RackFormat,
}

impl Canon {
    pub fn form(&self) -> Form {
        match self.form {
            FormName::First => Form::First,
            FormName::Quick => Form::Quick,
        }
    }
}

#[derive(Args)]
pub struct Find {
    /// The tables to look up; - is standard input
    pub file: PathBuf,
    /// Tables in any common form, which are numbered from 1
    pub library: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
    /// How to read the library's latin tables; RightQuasigroups' are right [default: as
    /// --convention]
    #[arg(long, value_name = "CONVENTION")]
    library_convention: Option<ConventionName>,
}

impl Find {
    pub fn library_options(&self) -> ReadOptions {
        let mut options = self.reading.options();
        if let Some(convention) = self.library_convention {
            options.convention = Some(convention.into());
        }
        options
    }
}

#[derive(Args)]
pub struct Congruences {
    /// Tables in any common form; - is standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
    /// How to print them; jsonl is an object for each congruence
    #[arg(long, default_value = "text")]
    pub format: ReportFormat,
}

#[derive(Args)]
#[command(group = clap::ArgGroup::new("source").required(true).args(["file", "affine"]))]
pub struct Build {
    /// A label; or a file of labels, or of meshes in JSON, one after another; - is standard
    /// input
    #[arg(value_name = "LABEL|FILE")]
    pub file: Option<PathBuf>,
    /// x*y = (1 − f)x + f(y); the matrix of f acts on column vectors, and an integer is a
    /// multiple of 1
    #[arg(long, num_args = 2, value_names = ["GROUP", "MATRIX"])]
    #[arg(allow_negative_numbers = true, action = clap::ArgAction::Set)]
    pub affine: Option<Vec<String>>,
    /// How to print each quandle
    #[arg(long, default_value = "jsonl")]
    pub format: RackFormat,
}
