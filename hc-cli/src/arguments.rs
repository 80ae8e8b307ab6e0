//! The command line.

use clap::{Args, Parser, Subcommand, ValueEnum};
use homotopy::Options;
use std::path::PathBuf;

/// Finds every root of a system of equations: isolated ones, and curves and surfaces of them.
#[derive(Parser)]
#[command(name = "homotopy", version, after_help = EXIT_CODES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

const EXIT_CODES: &str = "Exit codes: 0 complete, 1 roots may be missing, 2 bad input, 3 a file could not be written, \
    130 Ctrl-C, 143 SIGTERM, 141 the output was closed.";

#[derive(Subcommand)]
pub enum Command {
    /// Solves a system, and prints its roots
    #[command(after_help = EXIT_CODES)]
    Solve(Solve),
    /// Writes the start file that `include_start!` takes
    #[command(after_help = EXIT_CODES)]
    Discover(Discover),
    /// Splits the roots into irreducible curves, surfaces and points, and draws the real curves
    #[command(after_help = EXIT_CODES)]
    Decompose(Decompose),
}

#[derive(Args)]
pub struct Common {
    /// A system in PHCpack's format, in Bertini's or in the language of `homotopy!`, or a Rust file that calls that macro.
    /// As any file, - is the standard input or output
    pub file: PathBuf,
    /// Which of the file's systems, if it has several
    #[arg(long, value_name = "NAME")]
    pub system: Option<String>,
    /// The seed of all random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// The threads of each process [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub threads: Option<u16>,
}

impl Common {
    pub fn options(&self) -> Options {
        Options::new().seed(self.seed).threads(self.threads.map_or(0, usize::from))
    }
}

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    pub common: Common,
    /// Gives a parameter, as in radius=5, centre=1,2 or z=1+2i. An array goes row by row
    #[arg(long, value_name = "NAME=VALUE")]
    pub set: Vec<String>,
    /// A table with a column for each parameter that is not set, and one problem a row
    #[arg(long, value_name = "CSV")]
    pub parameters: Option<PathBuf>,
    /// A start file to solve from, in place of the start set that a long table gets by itself
    #[arg(long, value_name = "FILE", conflicts_with = "checkpoint")]
    pub start: Option<PathBuf>,
    /// Proves the roots in interval arithmetic
    #[arg(long)]
    pub certify: bool,
    /// Gives each isolated root to so many significant digits, up to 10000
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub digits: Option<u32>,
    /// The relative error of all numbers, for a system with more equations than unknowns [default: 1e-10 of rounded ones]
    #[arg(long, value_name = "ERROR")]
    pub tolerance: Option<f64>,
    /// How the roots are written
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
    /// The same as --format json
    #[arg(long, conflicts_with_all = ["format", "csv"])]
    json: bool,
    /// The same as --format csv
    #[arg(long, conflicts_with = "format")]
    csv: bool,
    /// Writes to a file, and not to the standard output
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Writes roots as they are found, and keeps none in memory. It needs JSON or CSV
    #[arg(long, conflicts_with = "certify")]
    pub stream: bool,
    /// Keeps finished ranges of paths in a folder, and goes on from those that it has
    #[arg(long, value_name = "FOLDER")]
    pub checkpoint: Option<PathBuf>,
}

impl Solve {
    pub fn options(&self) -> Options {
        let options = self.common.options().digits(self.digits.unwrap_or(0));
        self.tolerance.map_or(options, |tolerance| options.tolerance(tolerance))
    }

    pub fn format(&self) -> Format {
        match (self.json, self.csv) {
            (true, _) => Format::Json,
            (_, true) => Format::Csv,
            _ => self.format,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// For reading, with the real roots first
    Table,
    /// One object a line, for each problem
    Json,
    /// One row for each root
    Csv,
    /// PHCpack's solution list
    Phc,
    /// Bertini's list of finite solutions
    Bertini,
}

#[derive(Args)]
pub struct Discover {
    #[command(flatten)]
    pub common: Common,
    /// A table of two or more typical problems. A parameter that is the same in all of them is fixed
    #[arg(long, value_name = "CSV")]
    pub like: Option<PathBuf>,
    /// The number of roots, if you know it. The search ends as soon as it has them
    #[arg(long, value_name = "N")]
    pub count: Option<usize>,
    /// The start file [default: FILE with the extension .start, or with .NAME.start after --system]
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct Decompose {
    #[command(flatten)]
    pub common: Common,
    /// Gives a parameter, as in radius=5 or centre=1,2. An array goes row by row
    #[arg(long, value_name = "NAME=VALUE")]
    pub set: Vec<String>,
    /// The relative error of all numbers, for a curve that is there only if they give way [default: 1e-10 of rounded ones]
    #[arg(long, value_name = "ERROR")]
    pub tolerance: Option<f64>,
    /// Writes one JSON object, with each component's witness points
    #[arg(long)]
    pub json: bool,
    /// Writes to a file, and not to the standard output
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Draws the real curves and the real isolated roots
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    /// The two unknowns or outputs to draw [default: the first two]
    #[arg(long, value_name = "X,Y", value_delimiter = ',', requires = "svg")]
    pub axes: Vec<String>,
    /// Draws only where an unknown or an output is in a range, as in x=-2..3
    #[arg(long = "box", value_name = "NAME=RANGE", requires = "svg")]
    pub bounds: Vec<String>,
}
