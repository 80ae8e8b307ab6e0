//! Reads nine points from text, as people type it and spreadsheets save it. Whatever has two readings is refused.

use hc_format::table::{self, TableError};
use homotopy::Complex64;
use std::fmt;

pub const COUNT: usize = 9;

#[derive(Debug, PartialEq)]
pub struct PointsError {
    /// Counted from 1.
    pub line: usize,
    pub cause: Cause,
}

#[derive(Debug, PartialEq)]
pub enum Cause {
    BadNumber(String),
    NotAPair { fields: usize },
    AmbiguousCommas,
    MixedCommas { decimal_comma_on: usize },
    Repeats { line: usize },
    TooMany,
    TooFew { found: usize },
    Table(table::Cause),
}

impl fmt::Display for PointsError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: ", self.line)?;
        match &self.cause {
            Cause::BadNumber(text) => write!(f, "`{}` is not a finite number", text.escape_debug()),
            Cause::NotAPair { fields } => write!(f, "expected two numbers, `x y`, but found {fields}"),
            Cause::AmbiguousCommas => {
                f.write_str("these commas could part numbers or mark decimals: write two numbers, as `x; y`")
            }
            Cause::MixedCommas { decimal_comma_on } => {
                write!(
                    f,
                    "this has a decimal point or a comma between numbers, but line {decimal_comma_on} has a decimal comma"
                )
            }
            Cause::Table(cause) => cause.fmt(f),
            Cause::Repeats { line } => write!(f, "this point repeats the one on line {line}"),
            Cause::TooMany => write!(f, "this is a tenth point, and there must be exactly {COUNT}"),
            Cause::TooFew { found } => {
                write!(f, "the file ends after {found} points, and there must be exactly {COUNT}")
            }
        }
    }
}

impl std::error::Error for PointsError {}

/// The text of one point, or of a heading.
struct Row {
    line: usize,
    fields: Vec<String>,
    is_parted_by_bare_commas: bool,
}

impl Row {
    fn new(line: usize, text: &str) -> Self {
        let text = text.replace("\",", ";").replace(",\"", ";").replace("',", ";").replace(['"', '\''], " ");
        let is_edge = |c: char| c.is_whitespace() || c == ',' || c == ';' || c == '|';
        // A bracket anywhere else stays, and is an error: accountants write (5) for -5.
        let text = text.trim_end_matches(is_edge).trim_start_matches(|c| "([{".contains(c) || (c != ',' && is_edge(c)));
        let is_parted_by_bare_commas = !text.contains(|c| c != ',' && is_edge(c));
        let fields: Vec<&str> = match () {
            () if text.contains([';', '|']) => text.split([';', '|']).collect(),
            () if is_parted_by_bare_commas => text.split(',').skip_while(|field| field.is_empty()).collect(),
            () => text.split_whitespace().filter(|field| *field != ",").collect(),
        };
        Self {
            line,
            fields: fields.iter().map(|field| field.trim().trim_end_matches(',').to_owned()).collect(),
            is_parted_by_bare_commas,
        }
    }

    /// Whether it is meant as a point, even if a bad one.
    fn looks_like_data(&self) -> bool {
        let looks_numeric = |field: &String| {
            field.starts_with(|c: char| c.is_ascii_digit() || "+-.,#".contains(c)) || field.parse::<f64>().is_ok()
        };
        self.fields.len() >= 2
            && self.fields.iter().all(looks_numeric)
            && self.fields.iter().any(|field| field.parse::<f64>().is_ok() || field.contains([',', '#']))
    }

    fn error(&self, cause: Cause) -> PointsError {
        PointsError { line: self.line, cause }
    }

    fn point(&self) -> Result<Complex64, PointsError> {
        let number = |field: &String| {
            // A leading comma may part this number from the last, or be its decimal mark.
            let value = field
                .replace(',', ".")
                .replace(['d', 'D'], "e")
                .parse()
                .ok()
                .filter(|value: &f64| value.is_finite() && !field.starts_with(','));
            value.ok_or_else(|| {
                self.error(if field.starts_with(',') {
                    Cause::AmbiguousCommas
                } else {
                    Cause::BadNumber(field.clone())
                })
            })
        };
        match self.fields.iter().map(number).collect::<Result<Vec<f64>, _>>()?[..] {
            [x, y] => Ok(Complex64::new(x, y)),
            [_, _, _, ..] if self.is_parted_by_bare_commas && !self.fields.concat().contains('.') => {
                Err(self.error(Cause::AmbiguousCommas))
            }
            _ => Err(self.error(Cause::NotAPair { fields: self.fields.len() })),
        }
    }
}

/// Whether a text starts with a spreadsheet's word for a failed formula, such as `#DIV/0!`, `#NAME?` or `#N/A`.
fn starts_with_failed_cell(text: &str) -> bool {
    let word = text.split(|c: char| c.is_whitespace() || ",;|\"')]}".contains(c)).next().unwrap_or_default();
    word == "#N/A"
        || word == "#NV"
        || (word.ends_with(['!', '?']) && word.len() > 3 && !word.contains(char::is_lowercase))
}

/// A `#` starts a comment, unless it starts a failed cell where one of a point's two numbers would be.
fn without_comment(text: &str) -> &str {
    let text = ["//", "%", "```"].iter().fold(text, |text, mark| text.split(mark).next().unwrap_or(text));
    let comment = text.match_indices('#').find(|&(at, _)| !starts_with_failed_cell(&text[at..]));
    let with_cells = comment.map_or(text, |(at, _)| &text[..at]);
    let row = Row::new(0, with_cells.trim_end_matches([')', ']', '}']));
    if row.fields.len() == 2 && row.looks_like_data() { with_cells } else { text.split('#').next().unwrap_or(text) }
}

fn rows(text: &str) -> Vec<Row> {
    let mut rows = Vec::new();
    for (line, text) in (1..).zip(text.lines()) {
        let text = without_comment(text);
        // Several points may share a line if each has its brackets.
        for (index, part) in text.replace(['\u{2212}', '\u{2013}'], "-").split([')', ']', '}']).enumerate() {
            let row = Row::new(line, if index == 0 { part } else { part.trim_start().trim_start_matches(',') });
            rows.extend(Some(row).filter(|row| row.fields.iter().any(|field| !field.is_empty())));
        }
    }
    rows
}

pub fn parse(text: &str) -> Result<[Complex64; COUNT], PointsError> {
    parse_pairs(text).or_else(|error| parse_columns(text).unwrap_or(Err(error)))
}

/// Takes one more point, from a line.
fn add(points: &mut Vec<(usize, Complex64)>, line: usize, point: Complex64) -> Result<(), PointsError> {
    let cause = match points.iter().find(|(_, earlier)| *earlier == point) {
        _ if points.len() == COUNT => Cause::TooMany,
        Some(&(line, _)) => Cause::Repeats { line },
        None => {
            points.push((line, point));
            return Ok(());
        }
    };
    Err(PointsError { line, cause })
}

fn all_nine(points: &[(usize, Complex64)], text: &str) -> Result<[Complex64; COUNT], PointsError> {
    let too_few = PointsError { line: text.lines().count().max(1), cause: Cause::TooFew { found: points.len() } };
    <[_; COUNT]>::try_from(points).map(|points| points.map(|(_, point)| point)).or(Err(too_few))
}

/// `None` unless a header names `x` and `y` among further columns.
fn parse_columns(text: &str) -> Option<Result<[Complex64; COUNT], PointsError>> {
    let finite = |cell: &str| cell.parse().ok().filter(|number: &f64| number.is_finite());
    let table = match table::read(text, &["x", "y"], finite) {
        Ok(table) if !table.labels.is_empty() => table,
        Ok(_)
        | Err(TableError {
            cause: table::Cause::MissingColumn(_) | table::Cause::CellCount { headings: 2, .. }, ..
        }) => return None,
        Err(TableError { line, cause }) => return Some(Err(PointsError { line, cause: Cause::Table(cause) })),
    };
    let mut points = Vec::new();
    let added =
        table.rows.iter().try_for_each(|row| add(&mut points, row.line, Complex64::new(row.values[0], row.values[1])));
    Some(added.and_then(|()| all_nine(&points, text)))
}

fn parse_pairs(text: &str) -> Result<[Complex64; COUNT], PointsError> {
    let rows = rows(text);
    let (headings, data) = rows.split_at(rows.iter().position(Row::looks_like_data).unwrap_or(rows.len()));
    let mut points = Vec::new();
    data.iter().try_for_each(|row| add(&mut points, row.line, row.point()?))?;
    refuse_mixed_commas(data)?;

    let header = headings
        .iter()
        .filter(|row| Some(row.line) == headings.last().map(|last| last.line))
        .flat_map(|row| &row.fields);
    let axes: Vec<String> =
        header.map(|field| field.to_lowercase()).filter(|field| field == "x" || field == "y").collect();
    if axes == ["y", "x"] {
        points.iter_mut().for_each(|(_, point)| *point = Complex64::new(point.im, point.re));
    }
    all_nine(&points, text).map_err(|too_few| {
        // If they would make up the count, what passed for headings are likelier points with a mistake in them.
        let has_number = |row: &&Row| row.fields.iter().any(|field| field.parse::<f64>().is_ok());
        let first_missing = headings.iter().rev().take_while(has_number).nth(COUNT - 1 - points.len());
        first_missing.and_then(|row| row.point().err()).unwrap_or(too_few)
    })
}

/// Beside decimal commas, `1,5` is one number and not a point. Beside decimal points, `1,234` may be over a thousand.
fn refuse_mixed_commas(data: &[Row]) -> Result<(), PointsError> {
    let has = |row: &Row, mark: char| row.fields.iter().any(|field| field.contains(mark));
    let Some(decimal) = data.iter().find(|row| has(row, ',')) else { return Ok(()) };
    let other = data.iter().find(|row| row.is_parted_by_bare_commas || has(row, '.'));
    other.map_or(Ok(()), |row| Err(row.error(Cause::MixedCommas { decimal_comma_on: decimal.line })))
}
