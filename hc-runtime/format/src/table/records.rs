//! Splits a table into cells, and finds its header.

use super::error::{Cause, TableError};
use std::cmp::Reverse;
use std::collections::HashSet;
use std::io::Read;

/// In the order in which they are preferred. A space stands for any run of blanks.
const SEPARATORS: [u8; 5] = [b'\t', b';', b'|', b',', b' '];

#[derive(Default)]
pub struct Record {
    pub line: usize,
    pub cells: Vec<String>,
}

impl Record {
    pub fn check_encoding(&self) -> Result<(), TableError> {
        let is_garbled = self.cells.iter().any(|cell| cell.contains(char::REPLACEMENT_CHARACTER));
        if is_garbled { Err(self.error(Cause::Unreadable(crate::text::NOT_UTF_8.to_owned()))) } else { Ok(()) }
    }

    pub fn error(&self, cause: Cause) -> TableError {
        TableError { line: self.line, cause }
    }

    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// An empty row, or the rule under a header.
    fn is_blank(&self) -> bool {
        let is_rule = || {
            self.cells.iter().any(|cell| cell.contains("---")) && self.cells.concat().chars().all(|c| "-:+".contains(c))
        };
        self.cells.iter().all(String::is_empty) || is_rule()
    }

    pub fn is_comment(&self) -> bool {
        ["# ", "```"].iter().any(|mark| self.cell(0).starts_with(mark)) || (self.cell(0) == "#" && self.cells.len() > 1)
    }
}

/// Every line must end with `\n`.
pub fn records(text: impl Read, separator: u8) -> impl Iterator<Item = Result<Record, TableError>> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text);
    let mut record = csv::StringRecord::new();
    let next = move || {
        let (first, read) = (reader.position().line() as usize, reader.read_record(&mut record));
        // Empty lines may have come before it.
        let line =
            first.max((reader.position().line() as usize - 1).saturating_sub(record.as_slice().matches('\n').count()));
        let words = record.iter().flat_map(|cell| cell.split(|c| separator == b' ' && c == '\t'));
        let cells = words.map(|cell| cell.trim().to_owned()).filter(|cell| separator != b' ' || !cell.is_empty());
        let record = read.map(|has_one| has_one.then(|| Record { line, cells: cells.collect() }));
        record.map_err(|error| TableError { line, cause: Cause::Unreadable(error.to_string()) }).transpose()
    };
    std::iter::from_fn(next).filter(|record| !record.as_ref().is_ok_and(Record::is_blank))
}

/// A heading without its case, its unit, or the marks around it. `a[0]`, `a_0` and `A[0] (mm)` are alike.
fn plain(heading: &str) -> String {
    let name = heading.trim_start_matches(['#', ' ']).trim_matches(['"', '\'']);
    let name = ["(", " ["].iter().fold(name, |name, unit| name.split(unit).next().unwrap_or(name));
    name.trim().to_lowercase().replace('[', "_").replace(']', "")
}

/// The columns that a name may mean. One that is exactly another name is that one's.
pub fn columns(header: &Record, name: &str, names: &[&str]) -> Vec<usize> {
    let find = |is_meant: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..header.cells.len()).filter(|&column| is_meant(header.cell(column))).collect()
    };
    let (exact, wanted) = (find(&|cell| cell == name), plain(name));
    if exact.is_empty() { find(&|cell| plain(cell) == wanted && !names.contains(&cell)) } else { exact }
}

/// The separator, and the number of records before the header. That is the first with the most of the names.
pub fn find_header(top: &[u8], names: &[&str]) -> (u8, usize) {
    let wanted: HashSet<String> = names.iter().map(|name| plain(name)).collect();
    let found = |record: Record| {
        record
            .cells
            .iter()
            .filter(|cell| cell.contains(char::is_alphabetic) && wanted.contains(&plain(cell)))
            .count()
            .min(names.len())
    };
    let best = |separator: u8| {
        // A row of numbers has no name, and nothing is better than the first with all.
        let found = records(top, separator)
            .flatten()
            .map(found)
            .scan(0, |last, found| (std::mem::replace(last, found) < names.len()).then_some(found));
        (found.map(Reverse).zip(0..).min().unwrap_or_default(), separator)
    };
    let ((_, header), separator) =
        SEPARATORS.into_iter().map(best).min_by_key(|((most, _), _)| *most).unwrap_or_default();
    (separator, header)
}
