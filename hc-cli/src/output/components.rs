//! A decomposition, as a table and as JSON.

use homotopy::curves::{Component, Decomposition};
use homotopy::dynamic::System;
use homotopy::{Complex64, Ending};
use serde::Serialize;
use std::{fmt, io};

const VERSION: u32 = 1;

#[derive(Serialize)]
struct Whole<'a> {
    version: u32,
    unknowns: &'a [&'a str],
    components: Vec<Part>,
    undecided: Vec<Undecided>,
    counted: bool,
    interrupted: bool,
}

#[derive(Serialize)]
struct Part {
    dimension: usize,
    degree: usize,
    multiplicity: usize,
    points: Vec<Vec<[f64; 2]>>,
}

#[derive(Serialize)]
struct Undecided {
    dimension: usize,
    points: usize,
    failed: usize,
}

pub fn json(system: &System, parts: &Decomposition) -> io::Result<String> {
    let pairs = |point: Vec<Complex64>| point.iter().map(|x| [x.re, x.im]).collect();
    let part = |own: &Component| Part {
        dimension: own.dimension(),
        degree: own.degree(),
        multiplicity: own.multiplicity(),
        points: own.witness_points().into_iter().map(pairs).collect(),
    };
    let undecided = parts.undecided().iter().map(|open| Undecided {
        dimension: open.dimension,
        points: open.points,
        failed: open.failed_paths,
    });
    let whole = Whole {
        version: VERSION,
        unknowns: system.unknown_names(),
        components: parts.components().iter().map(part).collect(),
        undecided: undecided.collect(),
        counted: parts.is_counted(),
        interrupted: parts.ending() != Ending::Finished,
    };
    Ok(serde_json::to_string(&whole)? + "\n")
}

/// Components that are alike share a row.
pub struct Table<'a>(pub &'a Decomposition);

impl fmt::Display for Table<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (parts, kind) = (self.0, |own: &Component| [own.dimension(), own.degree(), own.multiplicity()]);
        if !parts.components().is_empty() {
            writeln!(f, "  dimension  degree  multiplicity  components")?;
            for alike in parts.components().chunk_by(|a, b| kind(a) == kind(b)) {
                let [dimension, degree, multiplicity] = kind(&alike[0]);
                writeln!(f, "  {dimension:>9}  {degree:>6}  {multiplicity:>12}  {:>10}", alike.len())?;
            }
            writeln!(f)?;
        }
        let count = parts.components().len();
        write!(f, "{count} component{}.", if count == 1 { "" } else { "s" })?;
        match (parts.is_counted(), count) {
            (true, 0) if parts.is_complete() => writeln!(f, " An exact count confirms that there is no root."),
            (true, 1..) => writeln!(f, " An exact count confirms the highest dimension and its degree."),
            _ => writeln!(f),
        }?;
        for open in parts.undecided() {
            writeln!(
                f,
                "Undecided in dimension {}: {} witness points, and {} failed paths.",
                open.dimension, open.points, open.failed_paths
            )?;
        }
        match parts.ending() {
            Ending::Finished if parts.is_complete() => Ok(()),
            Ending::Finished => writeln!(f, "Components may be missing: try another --seed."),
            _ => writeln!(f, "It was interrupted, so components may be missing."),
        }
    }
}
