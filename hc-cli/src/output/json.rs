//! One object a line, for each problem. Its counts come last, so that a stream has the same form.

use super::{Columns, Entry, Summary, Writer};
use crate::problems::Problem;
use homotopy::{Certificate, Counts, Optimum};
use serde::Serialize;
use std::io::{self, Write};

const VERSION: u32 = 1;

pub struct Json<'a, W> {
    pub out: W,
    pub columns: &'a Columns<'a>,
    pub has_root: bool,
    pub optimum: Option<Best>,
}

#[derive(Serialize)]
pub struct Best {
    status: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    cost: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    approached: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    point: Option<Vec<f64>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    outputs: Vec<Option<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    active: Option<Vec<Active>>,
}

#[derive(Serialize)]
struct Active {
    constraint: String,
    multiplier: Option<f64>,
}

#[derive(Serialize)]
struct Head<'a> {
    version: u32,
    unknowns: &'a [&'a str],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    outputs: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    row: Option<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    labels: Vec<Label<'a>>,
}

/// Headings may be empty or repeated, so they are no keys.
#[derive(Serialize)]
struct Label<'a> {
    column: &'a str,
    text: &'a str,
}

#[derive(Serialize)]
struct Root {
    status: String,
    real: bool,
    multiplicity: usize,
    accuracy: f32,
    #[serde(skip_serializing_if = "Option::is_none")]
    proved: Option<bool>,
    point: Vec<[f64; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    digits: Option<Vec<[String; 2]>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    outputs: Vec<Option<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cost: Option<Option<f64>>,
}

#[derive(Serialize)]
struct Tail {
    paths: usize,
    regular: usize,
    singular: usize,
    real: usize,
    non_isolated: usize,
    at_infinity: usize,
    extraneous: usize,
    failed: usize,
    counted: bool,
    has_curves: bool,
    interrupted: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    proved: Option<Proved>,
    #[serde(skip_serializing_if = "Option::is_none")]
    optimum: Option<Best>,
}

#[derive(Serialize)]
struct Proved {
    distinct: usize,
    real: usize,
    not_real: usize,
}

/// An object without its braces. A stream's roots come between two of these, over many calls, which no serializer of serde can be kept
/// across.
fn fields(object: &impl Serialize) -> io::Result<String> {
    let text = serde_json::to_string(object)?;
    Ok(text[1..text.len() - 1].to_owned())
}

impl<W: Write> Writer for Json<'_, W> {
    fn begin(&mut self, Problem { origin, .. }: &Problem) -> io::Result<()> {
        let Columns { system, labels, .. } = self.columns;
        let labels = labels.iter().flatten().zip(origin.iter().flat_map(|origin| &origin.labels));
        let head = Head {
            version: VERSION,
            unknowns: system.unknown_names(),
            outputs: system.output_names(),
            row: origin.as_ref().map(|origin| origin.row),
            labels: labels.map(|(column, text)| Label { column, text }).collect(),
        };
        self.has_root = false;
        write!(self.out, r#"{{{},"roots":["#, fields(&head)?)
    }

    fn optimum(&mut self, optimum: &Optimum<'_>, best: Option<Entry<'_>>) -> io::Result<()> {
        let (system, active) = (
            self.columns.system,
            optimum.active().map(|own| Active { constraint: own.name.to_owned(), multiplier: own.multiplier }),
        );
        self.optimum = Some(Best {
            status: optimum.status().to_string(),
            cost: best.and(optimum.cost()),
            approached: optimum.cost().filter(|_| best.is_none()),
            point: best.and_then(|best| best.root.real()),
            outputs: best.iter().flat_map(|best| best.extras(system)).take(system.output_names().len()).collect(),
            active: best.map(|_| active.collect()),
        });
        Ok(())
    }

    fn roots(&mut self, entries: &[Entry<'_>]) -> io::Result<()> {
        for entry @ Entry { root, is_proved } in entries {
            if std::mem::replace(&mut self.has_root, true) {
                self.out.write_all(b",")?;
            }
            let mut outputs: Vec<_> = entry.extras(self.columns.system).collect();
            let root = Root {
                status: root.status().to_string(),
                real: root.is_real(),
                multiplicity: root.multiplicity(),
                accuracy: root.accuracy() as f32,
                proved: self.columns.has_proofs.then_some(*is_proved),
                point: entry.point().map(|x| [x.re, x.im]).collect(),
                digits: entry.digits(),
                cost: outputs.pop_if(|_| self.columns.system.has_cost()),
                outputs,
            };
            serde_json::to_writer(&mut self.out, &root)?;
        }
        Ok(())
    }

    fn end(&mut self, summary: &Summary) -> io::Result<()> {
        let homotopy::dynamic::Summary { counts, is_counted: counted, has_curves, .. } = summary.tally;
        let Counts { paths, regular, singular, real, non_isolated, at_infinity, extraneous, failed, .. } = counts;
        let proved =
            |proof: &Certificate| Proved { distinct: proof.distinct(), real: proof.real(), not_real: proof.not_real() };
        let (interrupted, proved) = (summary.is_interrupted, summary.certificate.as_ref().map(proved));
        let tail = Tail {
            paths,
            regular,
            singular,
            real,
            non_isolated,
            at_infinity,
            extraneous,
            failed,
            counted,
            has_curves,
            interrupted,
            proved,
            optimum: self.optimum.take(),
        };
        writeln!(self.out, "],{}}}", fields(&tail)?)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
