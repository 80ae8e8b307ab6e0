//! The solution lists of PHCpack and of Bertini. They have only the isolated roots.

use super::{Columns, Entry, Summary, Writer};
use crate::problems::Problem;
use hc_runtime::public::Status;
use std::io::{self, Write};

fn isolated<'a, 'r>(entries: &'a [Entry<'r>]) -> impl Iterator<Item = &'a Entry<'r>> {
    entries.iter().filter(|entry| entry.root.status() != Status::NonIsolated)
}

/// As in `-1.25E+03`, with so many digits after the point.
fn scientific(number: f64, digits: usize) -> String {
    let text = format!("{number:.digits$e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
    format!("{mantissa:>width$}E{:+03}", exponent.parse().unwrap_or(0_i32), width = digits + 3)
}

/// With these, an f64 is read back exactly.
const DIGITS: usize = 16;

pub struct Phc<'a, W> {
    pub out: W,
    pub columns: &'a Columns<'a>,
}

impl<W: Write> Writer for Phc<'_, W> {
    fn begin(&mut self, _: &Problem) -> io::Result<()> {
        writeln!(self.out, "\nTHE SOLUTIONS :")
    }

    fn roots(&mut self, entries: &[Entry<'_>]) -> io::Result<()> {
        let (names, zero) = (self.columns.loaded.system.unknown_names(), scientific(0.0, 3));
        writeln!(self.out, "{} {}\n{}", isolated(entries).count(), names.len(), "=".repeat(75))?;
        for (number, entry) in (1..).zip(isolated(entries)) {
            writeln!(self.out, "solution {number} :\nt : {}  {}", scientific(1.0, DIGITS), scientific(0.0, DIGITS))?;
            writeln!(self.out, "m : {}\nthe solution for t :", entry.root.multiplicity())?;
            for (name, [re, im]) in names.iter().zip(entry.parts(|part| scientific(part, DIGITS))) {
                writeln!(self.out, " {name} : {}  {}", re.to_uppercase(), im.to_uppercase())?;
            }
            writeln!(
                self.out,
                "== err : {} = rco : {zero} = res : {zero} ==",
                scientific(entry.root.accuracy().into(), 3)
            )?;
        }
        Ok(())
    }

    fn end(&mut self, _: &Summary) -> io::Result<()> {
        self.out.flush()
    }
}

pub struct Bertini<W> {
    pub out: W,
}

impl<W: Write> Writer for Bertini<W> {
    fn begin(&mut self, _: &Problem) -> io::Result<()> {
        Ok(())
    }

    fn roots(&mut self, entries: &[Entry<'_>]) -> io::Result<()> {
        writeln!(self.out, "{}", isolated(entries).count())?;
        for entry in isolated(entries) {
            writeln!(self.out)?;
            let parts = entry.parts(|part| format!("{part:.DIGITS$e}"));
            parts.iter().try_for_each(|[re, im]| writeln!(self.out, "{re} {im}"))?;
        }
        Ok(())
    }

    fn end(&mut self, _: &Summary) -> io::Result<()> {
        self.out.flush()
    }
}
