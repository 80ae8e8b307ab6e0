//! Writes roots, in each of the formats.

mod comma_separated;
pub mod components;
mod file;
mod json;
mod lists;
pub mod picture;
mod table;

use crate::arguments::Format;
use crate::problems::Problem;
pub use file::Output;
use homotopy::dynamic::{self, Root, System};
use homotopy::{Certificate, Complex64, Optimum, OptimumStatus, Status};
use std::cmp::Ordering;
use std::fmt;
use std::io::{self, BufWriter, Write};

/// What is written of every root.
pub struct Columns<'a> {
    pub system: &'a System,
    /// The headings of the parameter table's other columns. `None` without a table.
    pub labels: Option<Vec<String>>,
    pub has_proofs: bool,
}

#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub root: &'a Root<'a>,
    /// A box near it is proved to hold exactly one root, which is no other entry's.
    pub is_proved: bool,
}

impl Entry<'_> {
    /// A real root's imaginary parts are only its error, and are written as zero.
    fn point(&self) -> impl Iterator<Item = Complex64> {
        self.root.point().iter().map(|&x| if self.root.is_real() { x.re.into() } else { x })
    }

    /// The real and the imaginary part of each coordinate, if the user asked for digits.
    fn digits(&self) -> Option<Vec<[String; 2]>> {
        Some(self.root.digits()?.iter().map(|x| [x.re.to_string(), x.im.to_string()]).collect())
    }

    /// The same, or else as `plainly` writes each f64.
    fn parts(&self, plainly: impl Fn(f64) -> String) -> Vec<[String; 2]> {
        self.digits().unwrap_or_else(|| self.point().map(|x| [x.re, x.im].map(&plainly)).collect())
    }

    /// The outputs and then any cost, where they have a real value.
    fn extras(&self, system: &System) -> impl Iterator<Item = Option<f64>> {
        (0..system.output_names().len())
            .map(|index| self.root.output(index))
            .chain(system.has_cost().then(|| self.root.cost()))
    }
}

impl Columns<'_> {
    /// Those of [`Entry::extras`].
    fn extra_names(&self) -> impl Iterator<Item = &str> {
        self.system.output_names().iter().map(String::as_str).chain(self.system.has_cost().then_some("cost"))
    }
}

pub struct Summary {
    pub tally: dynamic::Summary,
    pub is_interrupted: bool,
    pub certificate: Option<Certificate>,
    /// With its cost.
    pub optimum: Option<(OptimumStatus, Option<f64>)>,
}

impl Summary {
    pub fn is_complete(&self) -> bool {
        self.optimum.map_or(self.tally.counts.failed == 0, |(status, _)| status != OptimumStatus::Unknown)
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tally.counts.fmt(f)?;
        if self.tally.has_curves && self.optimum.is_none() {
            f.write_str("\nThere are curves or surfaces of roots: `homotopy decompose` finds them.")?;
        }
        if let Some(certificate) = &self.certificate {
            write!(f, "\n{certificate}")?;
        }
        match (self.tally.counts.failed == 0, self.is_interrupted) {
            (true, _) => Ok(()),
            (false, true) => f.write_str("\nIt was interrupted, so roots may be missing."),
            (false, false) => f.write_str("\nPaths failed, so roots may be missing: try another --seed."),
        }
    }
}

/// One sentence.
pub fn verdict(status: OptimumStatus, cost: Option<f64>) -> String {
    match (status, cost.map(table::short)) {
        (OptimumStatus::Attained, Some(cost)) => format!("Optimum: {cost}"),
        (OptimumStatus::NotAttained, Some(cost)) => {
            format!("No optimum: about {cost} is approached, but not attained.")
        }
        (OptimumStatus::Unbounded, _) => "No optimum: the problem is unbounded.".to_owned(),
        (OptimumStatus::Infeasible, _) => "No optimum: the problem is infeasible.".to_owned(),
        _ => "The optimum is unknown: the search was cut short, the data are complex, \
              or it may be on an edge that could not be solved."
            .to_owned(),
    }
}

/// For each problem it gets `begin`, `roots` and `end`. Only a stream calls `roots` more than once.
pub trait Writer {
    fn begin(&mut self, problem: &Problem) -> io::Result<()>;

    /// It comes before the roots, with its point if it is attained.
    fn optimum(&mut self, _optimum: &Optimum<'_>, _best: Option<Entry<'_>>) -> io::Result<()> {
        Ok(())
    }

    fn roots(&mut self, entries: &[Entry<'_>]) -> io::Result<()>;

    fn end(&mut self, summary: &Summary) -> io::Result<()>;

    fn flush(&mut self) -> io::Result<()>;
}

pub fn writer<'a>(format: Format, columns: &'a Columns<'a>, out: Box<dyn Write + 'a>) -> Box<dyn Writer + 'a> {
    let out = BufWriter::with_capacity(1 << 16, out);
    match format {
        Format::Table => Box::new(table::Table { out, columns }),
        Format::Json => Box::new(json::Json { out, columns, has_root: false, optimum: None }),
        Format::Csv => Box::new(comma_separated::Csv::new(out, columns)),
        Format::Phc => Box::new(lists::Phc { out, columns, parameters: Vec::new() }),
        Format::Bertini => Box::new(lists::Bertini { out }),
    }
}

/// The real roots first, from the least cost up, then the other isolated ones, and last the points of curves.
pub fn order(a: &Root<'_>, b: &Root<'_>) -> Ordering {
    let kind = |root: &Root<'_>| (root.status() == Status::NonIsolated, !root.is_real());
    let cost = |root: &Root<'_>| root.cost().unwrap_or(f64::INFINITY);
    // In f32 at first, so that the next coordinate decides where two differ only by their errors.
    let by_point = |rounded: fn(f64) -> f64| {
        let parts = |x: &Complex64| [x.re, x.im].map(rounded);
        a.point().iter().map(parts).partial_cmp(b.point().iter().map(parts)).unwrap_or(Ordering::Equal)
    };
    let by_point = || by_point(|part| (part as f32).into()).then_with(|| by_point(|part| part));
    kind(a).cmp(&kind(b)).then_with(|| cost(a).total_cmp(&cost(b))).then_with(by_point)
}
