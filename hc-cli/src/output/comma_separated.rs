//! One row for each root, under one header for all problems.

use super::{Columns, Entry, Summary, Writer};
use crate::problems::Problem;
use homotopy::Optimum;
use std::io::{self, Write};

pub struct Csv<'a, W: Write> {
    out: csv::Writer<W>,
    columns: &'a Columns<'a>,
    /// The cells that all of a problem's rows start with. `None` before the header.
    first_cells: Option<Vec<String>>,
}

/// A spreadsheet would run a cell that starts like a formula, and an apostrophe keeps it text.
fn as_text(cell: &str) -> String {
    let is_formula = cell.starts_with(['=', '+', '-', '@']) && !cell.parse().is_ok_and(f64::is_finite);
    if is_formula { format!("'{cell}") } else { cell.to_owned() }
}

/// The crate's own conversion hides the kind of the error, and with that a closed pipe.
fn plain(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}

impl<'a, W: Write> Csv<'a, W> {
    pub fn new(out: W, columns: &'a Columns<'a>) -> Self {
        Self { out: csv::WriterBuilder::new().has_headers(false).from_writer(out), columns, first_cells: None }
    }

    fn row(&mut self, status: &str, entry @ Entry { root, is_proved }: &Entry<'_>) -> io::Result<()> {
        let facts = (status, root.is_real(), root.multiplicity(), root.accuracy() as f32);
        let proof = self.columns.has_proofs.then_some(is_proved);
        let (point, extras) = (entry.parts(|part| format!("{part:?}")), entry.extras(self.columns.system));
        let first_cells = self.first_cells.as_deref().unwrap_or_default();
        self.out.serialize((first_cells, facts, proof.as_slice(), point, extras.collect::<Vec<_>>())).map_err(plain)
    }

    fn header(&self) -> Vec<String> {
        let Columns { system, labels, has_proofs } = self.columns;
        let labels = labels.iter().flat_map(|labels| ["row"].into_iter().chain(labels.iter().map(String::as_str)));
        let facts = labels.chain(["status", "real", "multiplicity", "accuracy"]).chain(has_proofs.then_some("proved"));
        let parts = system.unknown_names().iter().flat_map(|name| [format!("re({name})"), format!("im({name})")]);
        facts.map(as_text).chain(parts).chain(self.columns.extra_names().map(as_text)).collect()
    }
}

impl<W: Write> Writer for Csv<'_, W> {
    fn begin(&mut self, Problem { origin, .. }: &Problem) -> io::Result<()> {
        let cells = origin.iter().flat_map(|origin| {
            [origin.row.to_string()].into_iter().chain(origin.labels.iter().map(|label| as_text(label)))
        });
        if self.first_cells.replace(cells.collect()).is_none() {
            self.out.write_record(self.header()).map_err(plain)?;
        }
        Ok(())
    }

    fn optimum(&mut self, _: &Optimum<'_>, best: Option<Entry<'_>>) -> io::Result<()> {
        best.iter().try_for_each(|best| self.row("optimum", best))
    }

    fn roots(&mut self, entries: &[Entry<'_>]) -> io::Result<()> {
        entries.iter().try_for_each(|entry| self.row(&entry.root.status().to_string(), entry))
    }

    fn end(&mut self, _: &Summary) -> io::Result<()> {
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
