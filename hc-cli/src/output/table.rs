//! A table for people to read: the real roots, then the other isolated ones, and then the counts.

use super::{Columns, Entry, Summary, Writer, verdict};
use crate::problems::Problem;
use homotopy::{Complex64, Optimum, Status};
use std::io::{self, Write};

/// The significant digits of a number. The other formats have all of them.
const DIGITS: usize = 10;
/// A name that is longer than a terminal's line sticks out of its column. `format!` panics on a width beyond `u16`.
const WIDEST_COLUMN: usize = 80;

pub struct Table<'a, W> {
    pub out: W,
    pub columns: &'a Columns<'a>,
}

pub fn short(number: f64) -> String {
    let rounded: f64 = format!("{number:.*e}", DIGITS - 1).parse().unwrap_or(number) + 0.0;
    if rounded == 0.0 || (1e-4..1e10).contains(&rounded.abs()) { rounded.to_string() } else { format!("{rounded:e}") }
}

/// A part is left out if it would not show among the digits of the other.
fn complex(x: Complex64) -> String {
    let shows = |part: f64| part.abs() > x.l1_norm() * 0.1_f64.powi(DIGITS as i32 + 1);
    match (shows(x.re), shows(x.im)) {
        (_, false) => short(x.re),
        (false, true) => format!("{}i", short(x.im)),
        (true, true) => format!("{}{}{}i", short(x.re), if x.im < 0.0 { "-" } else { "+" }, short(x.im.abs())),
    }
}

fn long_complex([re, im]: [String; 2]) -> String {
    match (re.as_str(), im.as_str()) {
        (_, "0") => re,
        ("0", _) => format!("{im}i"),
        _ => format!("{re}{}{im}i", if im.starts_with('-') { "" } else { "+" }),
    }
}

fn title(Entry { root, .. }: &Entry<'_>) -> &'static str {
    if root.is_real() { "Real roots" } else { "Other roots" }
}

impl<W: Write> Table<'_, W> {
    fn cells(&self, entry: &Entry<'_>, has_extras: bool) -> Vec<String> {
        let extras =
            entry.extras(self.columns.system).filter(|_| has_extras).map(|value| value.map_or("-".to_owned(), short));
        let note = match (entry.root.multiplicity(), self.columns.has_proofs) {
            (multiplicity @ 2.., _) => format!("multiplicity {multiplicity}"),
            (1, true) => if entry.is_proved { "proved" } else { "not proved" }.to_owned(),
            _ => String::new(),
        };
        let point: Vec<String> = match entry.digits() {
            Some(digits) => digits.into_iter().map(long_complex).collect(),
            None => entry.point().map(complex).collect(),
        };
        point.into_iter().chain(extras).chain([note]).collect()
    }

    /// It writes the cells twice, and so need not keep them as a library for aligned text does. There may be millions.
    fn section(&mut self, entries: &[Entry<'_>]) -> io::Result<()> {
        let has_extras = entries[0].root.is_real();
        let names = self
            .columns
            .system
            .unknown_names()
            .iter()
            .copied()
            .chain(self.columns.extra_names().filter(|_| has_extras));
        let header: Vec<String> = names.chain([""]).map(str::to_owned).collect();
        let mut widths: Vec<usize> = header.iter().map(|name| name.chars().count().min(WIDEST_COLUMN)).collect();
        for entry in entries {
            widths
                .iter_mut()
                .zip(self.cells(entry, has_extras))
                .for_each(|(width, cell)| *width = cell.len().max(*width));
        }
        let line = |cells: Vec<String>| {
            cells.iter().zip(&widths).map(|(cell, width)| format!("  {cell:>width$}")).collect::<String>()
        };
        writeln!(self.out, "{}\n{}", title(&entries[0]), line(header).trim_end())?;
        for entry in entries {
            let cells = self.cells(entry, has_extras);
            writeln!(self.out, "{}", line(cells).trim_end())?;
        }
        writeln!(self.out)
    }
}

impl<W: Write> Writer for Table<'_, W> {
    fn begin(&mut self, problem: &Problem) -> io::Result<()> {
        let Some(origin) = &problem.origin else { return Ok(()) };
        // A terminal would act on a control character.
        let labels: String =
            origin.labels.iter().map(|label| format!("  {}", label.replace(char::is_control, " "))).collect();
        writeln!(self.out, "{}== Row {}{labels}\n", if origin.row > 1 { "\n" } else { "" }, origin.row)
    }

    fn optimum(&mut self, optimum: &Optimum<'_>, best: Option<Entry<'_>>) -> io::Result<()> {
        let system = self.columns.system;
        writeln!(self.out, "{}", verdict(optimum.status(), optimum.cost()))?;
        let values = best.iter().flat_map(|best| best.point().map(|x| Some(x.re)).chain(best.extras(system)));
        for (name, value) in
            system.unknown_names().iter().copied().chain(system.output_names().iter().map(String::as_str)).zip(values)
        {
            writeln!(self.out, "  {name} = {}", value.map_or("-".to_owned(), short))?;
        }
        for (index, own) in optimum.active().enumerate() {
            let title = if index == 0 { "\nActive constraints, and their multipliers\n" } else { "" };
            writeln!(self.out, "{title}  {}: {}", own.name, own.multiplier.map_or("none".to_owned(), short))?;
        }
        writeln!(self.out, "\nThe roots are the critical points off all edges.")
    }

    fn roots(&mut self, entries: &[Entry<'_>]) -> io::Result<()> {
        let isolated = entries.partition_point(|entry| entry.root.status() != Status::NonIsolated);
        entries[..isolated].chunk_by(|a, b| title(a) == title(b)).try_for_each(|section| self.section(section))
    }

    fn end(&mut self, summary: &Summary) -> io::Result<()> {
        writeln!(self.out, "{summary}")
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
