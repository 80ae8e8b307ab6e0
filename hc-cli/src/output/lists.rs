//! The solution lists of PHCpack and of Bertini. They have only the isolated roots.

use super::{Columns, Entry, Summary, Writer};
use crate::problems::Problem;
use homotopy::{Complex64, Status};
use nalgebra::DMatrix;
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
    pub parameters: Vec<Complex64>,
}

impl<W> Phc<'_, W> {
    /// The inverse of the Jacobian's condition number, and the sum of the residuals' moduli. With a cost, they are of the constraints.
    fn diagnose(&self, entry: &Entry<'_>) -> io::Result<[f64; 2]> {
        let (system, point) = (self.columns.system, entry.point().collect::<Vec<_>>());
        let (mut values, rows) = system.linearise(&self.parameters, &point).map_err(io::Error::other)?;
        values.truncate(values.len() - usize::from(system.has_cost()));
        let jacobian = DMatrix::from_fn(values.len(), point.len(), |row, column| rows[row][column]);
        // The root of a square root has no finite derivative, and a cost may have no constraint.
        let has_condition = !jacobian.is_empty() && jacobian.iter().all(|entry| entry.is_finite());
        let singular_values = has_condition.then(|| jacobian.singular_values_unordered());
        let inverse_condition =
            singular_values.map_or(f64::from(values.is_empty()), |all| all.min() / all.max().max(f64::MIN_POSITIVE));
        Ok([inverse_condition, values.iter().map(|value| value.norm()).fold(0.0, |sum, size| sum + size).min(f64::MAX)])
    }
}

impl<W: Write> Writer for Phc<'_, W> {
    fn begin(&mut self, problem: &Problem) -> io::Result<()> {
        self.parameters.clone_from(&problem.parameters);
        writeln!(self.out, "\nTHE SOLUTIONS :")
    }

    fn roots(&mut self, entries: &[Entry<'_>]) -> io::Result<()> {
        let names = self.columns.system.unknown_names();
        writeln!(self.out, "{} {}\n{}", isolated(entries).count(), names.len(), "=".repeat(75))?;
        for (number, entry) in (1..).zip(isolated(entries)) {
            writeln!(self.out, "solution {number} :\nt : {}  {}", scientific(1.0, DIGITS), scientific(0.0, DIGITS))?;
            writeln!(self.out, "m : {}\nthe solution for t :", entry.root.multiplicity())?;
            for (name, [re, im]) in names.iter().zip(entry.parts(|part| scientific(part, DIGITS))) {
                writeln!(self.out, " {name} : {}  {}", re.to_uppercase(), im.to_uppercase())?;
            }
            let [rco, res] = self.diagnose(entry)?.map(|number| scientific(number, 3));
            writeln!(self.out, "== err : {} = rco : {rco} = res : {res} ==", scientific(entry.root.accuracy(), 3))?;
        }
        Ok(())
    }

    fn end(&mut self, _: &Summary) -> io::Result<()> {
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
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
        let repeated = || isolated(entries).flat_map(|entry| std::iter::repeat_n(entry, entry.root.multiplicity()));
        writeln!(self.out, "{}", repeated().count())?;
        for entry in repeated() {
            writeln!(self.out)?;
            let parts = entry.parts(|part| format!("{part:.DIGITS$e}"));
            parts.iter().try_for_each(|[re, im]| writeln!(self.out, "{re} {im}"))?;
        }
        Ok(())
    }

    fn end(&mut self, _: &Summary) -> io::Result<()> {
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
