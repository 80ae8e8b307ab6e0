//! The parameters of each problem, from flags and from a table.

use crate::input;
use crate::outcome::{Result, Stop, bad_input};
use hc_format::table::{Reader, Row};
use homotopy::Complex64;
use homotopy::dynamic::System;
use std::io::Seek;
use std::path::{Path, PathBuf};
use tempfile::SpooledTempFile;

/// A table is read more than once, so its text is copied. Beyond so many bytes, the copy is a temporary file.
const TABLE_IN_MEMORY: usize = 1 << 20;

type Table = Reader<SpooledTempFile, fn(&str) -> Option<Complex64>>;

/// All have been checked.
pub struct Problems {
    /// Those that a flag gives.
    flagged: Vec<Option<Complex64>>,
    table: Option<(PathBuf, Table)>,
    pub count: usize,
}

pub struct Problem {
    pub parameters: Vec<Complex64>,
    /// `None` without a table.
    pub origin: Option<Origin>,
}

impl AsRef<[Complex64]> for Problem {
    fn as_ref(&self) -> &[Complex64] {
        &self.parameters
    }
}

pub struct Origin {
    /// Counted from 1.
    pub row: usize,
    pub line: usize,
    pub labels: Vec<String>,
}

fn number(text: &str) -> Option<Complex64> {
    let text = text.trim();
    // Python writes a complex number in parentheses. Accountants write a negative one so, which is refused.
    let complex =
        text.strip_prefix('(').and_then(|text| text.strip_suffix(')')).filter(|text| text.ends_with(['i', 'j']));
    let text = complex.unwrap_or(text);
    text.parse().ok().filter(|number: &Complex64| number.is_finite() && text.contains(|c: char| c.is_ascii_digit()))
}

pub fn number_or_fraction(text: &str) -> Option<Complex64> {
    let Some((top, bottom)) = text.split_once('/') else { return number(text) };
    Some(top.trim().parse::<f64>().ok()? / bottom.trim().parse::<f64>().ok()?)
        .filter(|value| value.is_finite())
        .map(Complex64::from)
}

/// Takes in one `NAME=VALUE`, where the name is a parameter's or an array's.
fn set(flag: &str, names: &[&str], values: &mut [Option<Complex64>]) -> Result<()> {
    let (name, list) = flag.split_once('=').ok_or_else(|| bad_input("expected NAME=VALUE"))?;
    let name = name.trim();
    let is_meant = |entry: &str| entry.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('['));
    let places: Vec<usize> = (0..names.len()).filter(|&place| is_meant(names[place])).collect();
    let words: Vec<&str> = list.split(',').map(|word| word.trim_matches(['[', ']', ' '])).collect();
    if places.is_empty() {
        return Err(bad_input(format!("the system has no parameter `{name}`")));
    }
    if words.len() != places.len() {
        return Err(bad_input(format!(
            "`{name}` takes {} between commas, but this has {}",
            numbers(places.len()),
            words.len()
        )));
    }
    for (place, word) in places.into_iter().zip(words) {
        let value = number_or_fraction(word)
            .ok_or_else(|| bad_input(format!("`{word}` is not a finite number, such as -1.5e3, 1/3 or 1+2i")))?;
        if values[place].replace(value).is_some() {
            return Err(bad_input(format!("`{}` is set twice", names[place])));
        }
    }
    Ok(())
}

fn numbers(count: usize) -> String {
    format!("{count} number{}", if count == 1 { "" } else { "s" })
}

impl Problems {
    pub fn read(system: &System, flags: &[String], table: Option<&Path>) -> Result<Self> {
        Self::new(system, flags, table, " or --parameters CSV")
    }

    /// For a command that takes no table.
    pub fn single(system: &System, flags: &[String]) -> Result<Vec<Complex64>> {
        Ok(Self::new(system, flags, None, "")?.flagged.into_iter().flatten().collect())
    }

    /// `otherwise` is the other way to give a parameter.
    fn new(system: &System, flags: &[String], table: Option<&Path>, otherwise: &str) -> Result<Self> {
        let (names, mut flagged) = (system.parameter_names(), vec![None; system.parameter_names().len()]);
        for flag in flags {
            set(flag, names, &mut flagged).map_err(|stop| stop.about(format!("--set {flag}")))?;
        }
        let open: Vec<&str> =
            names.iter().zip(&flagged).filter(|(_, value)| value.is_none()).map(|(name, _)| *name).collect();
        if let (None, [name, ..]) = (table, &open[..]) {
            let array = name.split('[').next().unwrap_or(name);
            return Err(bad_input(format!("the parameter `{name}` has no value: give --set {array}=..{otherwise}")));
        }
        let about_table = |stop: Stop| table.into_iter().fold(stop, |stop, path| stop.about(path.display()));
        let read = |path: &Path| read_table(path, names, &open).map(|table| (path.into(), table));
        let mut problems = Self { flagged, table: table.map(read).transpose().map_err(about_table)?, count: 0 };
        let check = |count: usize, problem: Result<Problem>| -> Result<usize> {
            let Problem { parameters, origin } = problem?;
            let at_line =
                |stop: Stop| origin.iter().fold(stop, |stop, origin| stop.about(format!("line {}", origin.line)));
            system.check(&parameters).map(|()| count + 1).map_err(|error| about_table(at_line(error.into())))
        };
        let count = problems.all()?.try_fold(0, check)?;
        if count == 0 {
            Err(about_table(bad_input("no row follows the header")))
        } else {
            Ok(Self { count, ..problems })
        }
    }

    /// The headings of the table's other columns. `None` without a table.
    pub fn labels(&self) -> Option<Vec<String>> {
        self.table.as_ref().map(|(_, table)| table.labels())
    }

    pub fn all(&mut self) -> Result<Box<dyn Iterator<Item = Result<Problem>> + '_>> {
        let flagged = &self.flagged;
        let Some((path, table)) = &mut self.table else {
            return Ok(Box::new(
                [Ok(Problem { parameters: flagged.iter().flatten().copied().collect(), origin: None })].into_iter(),
            ));
        };
        let refuse = |error| bad_input(error).about(path.display());
        let problem = move |row: usize, Row { line, values, labels }: Row<Complex64>| {
            let mut cells = values.into_iter();
            Problem {
                parameters: flagged.iter().filter_map(|value| value.or_else(|| cells.next())).collect(),
                origin: Some(Origin { row, line, labels }),
            }
        };
        Ok(Box::new(
            (1..)
                .zip(table.rows().map_err(refuse)?)
                .map(move |(number, row)| row.map(|row| problem(number, row)).map_err(refuse)),
        ))
    }
}

/// It must have a column for each of the `open` names, and for no other.
fn read_table(path: &Path, names: &[&str], open: &[&str]) -> Result<Table> {
    if open.is_empty() {
        return Err(bad_input("the system has no parameter left for a table to give"));
    }
    let mut text = SpooledTempFile::new(TABLE_IN_MEMORY);
    hc_format::text::copy(input::open(path).map_err(bad_input)?, &mut text).map_err(bad_input)?;
    text.rewind().map_err(bad_input)?;
    let table = Table::new(text, open, number_or_fraction).map_err(bad_input)?;
    match table.labels().iter().find(|label| names.contains(&label.as_str())) {
        Some(both) => Err(bad_input(format!("`{both}` has a column here, and a --set too"))),
        None => Ok(table),
    }
}
