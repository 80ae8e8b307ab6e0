//! The parameters of each problem, from flags and from a table.

use crate::outcome::{Result, Stop, bad_input};
use hc_format::table::{self, Row};
use hc_runtime::public::Complex64;
use hc_runtime::untyped::System;
use std::path::Path;

/// In bytes. A table is held whole, so that a bad row shows before any problem is solved.
const TABLE_SIZE: u64 = 256 << 20;

pub struct Problems {
    /// The headings of the table's other columns. `None` without a table.
    pub labels: Option<Vec<String>>,
    pub all: Vec<Problem>,
}

pub struct Problem {
    pub parameters: Vec<Complex64>,
    /// `None` without a table.
    pub origin: Option<Origin>,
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

/// Only for flags: in a table, `1/3` may be a date.
fn number_or_fraction(text: &str) -> Option<Complex64> {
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

pub fn read(system: &System, flags: &[String], table: Option<&Path>) -> Result<Problems> {
    let (names, mut values) = (system.parameter_names(), vec![None; system.parameter_names().len()]);
    for flag in flags {
        set(flag, names, &mut values).map_err(|stop| stop.about(format!("--set {flag}")))?;
    }
    if let Some(path) = table {
        return from_table(system, &values, path).map_err(|stop| stop.about(path.display()));
    }
    let given = |(value, name): (&Option<Complex64>, &&str)| {
        let array = name.split('[').next().unwrap_or(name);
        value.ok_or_else(|| {
            bad_input(format!("the parameter `{name}` has no value: give --set {array}=.. or --parameters CSV"))
        })
    };
    let parameters = values.iter().zip(names).map(given).collect::<Result<Vec<_>>>()?;
    system.check(&parameters)?;
    Ok(Problems { labels: None, all: vec![Problem { parameters, origin: None }] })
}

fn from_table(system: &System, flagged: &[Option<Complex64>], path: &Path) -> Result<Problems> {
    let names = system.parameter_names();
    let open: Vec<&str> =
        names.iter().zip(flagged).filter(|(_, value)| value.is_none()).map(|(name, _)| *name).collect();
    if open.is_empty() {
        return Err(bad_input("the system has no parameter left for a table to give"));
    }
    let text = hc_format::text::read(path, TABLE_SIZE).map_err(bad_input)?;
    let table = table::read(&text, &open, number).map_err(bad_input)?;
    if let Some(both) = table.labels.iter().find(|label| names.contains(&label.as_str())) {
        return Err(bad_input(format!("`{both}` has a column here, and a --set too")));
    }
    if table.rows.is_empty() {
        return Err(bad_input("no row follows the header"));
    }
    let problem = |(row, Row { line, values, labels }): (usize, Row<Complex64>)| {
        let mut cells = values.into_iter();
        let parameters: Vec<_> = flagged.iter().filter_map(|value| value.or_else(|| cells.next())).collect();
        system.check(&parameters).map_err(|error| Stop::from(error).about(format!("line {line}")))?;
        Ok(Problem { parameters, origin: Some(Origin { row, line, labels }) })
    };
    Ok(Problems { labels: Some(table.labels), all: (1..).zip(table.rows).map(problem).collect::<Result<_>>()? })
}
