//! Reads the named columns of a table, as people type it and spreadsheets save it. Whatever has two readings is refused.
#![allow(missing_docs, reason = "each error's message says what it is")]

use std::cmp::Reverse;
use std::collections::HashSet;
use std::fmt;

#[derive(Debug, PartialEq)]
pub struct Table<T> {
    /// The headings of the other columns.
    pub labels: Vec<String>,
    pub rows: Vec<Row<T>>,
}

#[derive(Debug, PartialEq)]
pub struct Row<T> {
    pub line: usize,
    /// In the order of the names that were asked for.
    pub values: Vec<T>,
    /// The text in the other columns.
    pub labels: Vec<String>,
}

#[derive(Debug, PartialEq)]
pub struct TableError {
    /// Counted from 1.
    pub line: usize,
    pub cause: Cause,
}

#[derive(Debug, PartialEq)]
pub enum Cause {
    MissingColumn(String),
    RepeatedColumn(String),
    CellCount { found: usize, headings: usize },
    BadCell { column: String, text: String },
    AmbiguousComma { column: String, text: String },
    MixedMarks { decimal_comma_on: usize },
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::MissingColumn(name) => write!(f, "the header has no column `{name}`"),
            Self::RepeatedColumn(name) => write!(f, "the header has more than one column `{name}`"),
            Self::CellCount { found, headings } => write!(
                f,
                "this has {found} cells, but the header has {headings}: put quotes around a cell that has the separator in it"
            ),
            Self::BadCell { column, text } if text.is_empty() => write!(f, "the cell in column `{column}` is empty"),
            Self::BadCell { column, text } => {
                write!(f, "`{}` in column `{column}` is not a finite number", text.escape_debug())
            }
            Self::AmbiguousComma { column, text } => write!(
                f,
                "the comma of `{}` in column `{column}` could mark decimals or thousands: write a decimal point, or no comma",
                text.escape_debug()
            ),
            Self::MixedMarks { decimal_comma_on } => {
                write!(f, "this has a decimal point, but line {decimal_comma_on} has a comma in a number")
            }
        }
    }
}

impl fmt::Display for TableError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.cause)
    }
}

impl std::error::Error for TableError {}

/// In the order in which they are preferred. A space stands for any run of blanks.
const SEPARATORS: [u8; 5] = [b'\t', b';', b'|', b',', b' '];

struct Record {
    line: usize,
    cells: Vec<String>,
}

impl Record {
    fn error(&self, cause: Cause) -> TableError {
        TableError { line: self.line, cause }
    }

    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// An empty row, or the rule under a header.
    fn is_blank(&self) -> bool {
        let text = self.cells.concat();
        text.is_empty()
            || (self.cells.iter().any(|cell| cell.contains("---")) && text.chars().all(|c| "-:+".contains(c)))
    }

    fn is_comment(&self) -> bool {
        ["# ", "```"].iter().any(|mark| self.cell(0).starts_with(mark)) || (self.cell(0) == "#" && self.cells.len() > 1)
    }
}

fn records(text: &str, separator: u8) -> Vec<Record> {
    let mut reader = csv::ReaderBuilder::new();
    reader.has_headers(false).flexible(true).delimiter(separator);
    let record = |record: csv::StringRecord| {
        // The reader's position is from before any empty lines.
        let position = record.position()?;
        let skipped = text.as_bytes()[position.byte() as usize..].iter().take_while(|&&byte| byte == b'\n').count();
        let words = record.iter().flat_map(|cell| cell.split(|c| separator == b' ' && c == '\t'));
        let cells = words.map(|cell| cell.trim().to_owned()).filter(|cell| separator != b' ' || !cell.is_empty());
        Some(Record { line: position.line() as usize + skipped, cells: cells.collect() })
    };
    reader
        .from_reader(text.as_bytes())
        .records()
        .flatten()
        .filter_map(record)
        .filter(|record| !record.is_blank())
        .collect()
}

/// A heading without its case, its unit, or the marks around it. `a[0]`, `a_0` and `A[0] (mm)` are alike.
fn plain(heading: &str) -> String {
    let name = heading.trim_start_matches(['#', ' ']).trim_matches(['"', '\'']);
    let name = ["(", " ["].iter().fold(name, |name, unit| name.split(unit).next().unwrap_or(name));
    name.trim().to_lowercase().replace('[', "_").replace(']', "")
}

/// The columns that a name may mean. One that is exactly another name is that one's.
fn columns(header: &Record, name: &str, names: &[&str]) -> Vec<usize> {
    let find = |is_meant: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..header.cells.len()).filter(|&column| is_meant(header.cell(column))).collect()
    };
    let (exact, wanted) = (find(&|cell| cell == name), plain(name));
    if exact.is_empty() { find(&|cell| plain(cell) == wanted && !names.contains(&cell)) } else { exact }
}

/// The separator and the records from the header on. The header is the first line with the most of the names.
fn from_header(text: &str, names: &[&str]) -> (u8, Vec<Record>) {
    /// No title is longer, and a long table need not be read once for each separator.
    const HEADER_WITHIN: usize = 1000;
    let top = &text[..text.match_indices('\n').nth(HEADER_WITHIN).map_or(text.len(), |(end, _)| end)];
    let wanted: HashSet<String> = names.iter().map(|name| plain(name)).collect();
    let found =
        |record: &Record| record.cells.iter().filter(|cell| wanted.contains(&plain(cell))).count().min(names.len());
    let best = |separator: u8| {
        (
            records(top, separator).iter().map(|record| Reverse(found(record))).zip(0..).min().unwrap_or_default(),
            separator,
        )
    };
    let ((_, header), separator) =
        SEPARATORS.into_iter().map(best).min_by_key(|((most, _), _)| *most).unwrap_or_default();
    (separator, records(text, separator).into_iter().skip(header).collect())
}

/// `parse` gets a cell with a decimal point and a plain minus sign, and gives `None` unless that is a finite number.
///
/// # Errors
/// At the first line that has no reading, or two.
pub fn read<T>(text: &str, names: &[&str], parse: impl Fn(&str) -> Option<T>) -> Result<Table<T>, TableError> {
    let (separator, mut records) = from_header(text, names);
    let mut header = if records.is_empty() { Record { line: 1, cells: Vec::new() } } else { records.remove(0) };
    records.retain(|record| !record.is_comment());
    if separator == b' ' && header.is_comment() && records.iter().all(|record| record.cells.len() < header.cells.len())
    {
        header.cells.remove(0);
    }
    let mut named = Vec::new();
    for &name in names {
        match columns(&header, name, names)[..] {
            [column] if !named.contains(&column) => named.push(column),
            [] | [_] => return Err(header.error(Cause::MissingColumn(name.to_owned()))),
            _ => return Err(header.error(Cause::RepeatedColumn(name.to_owned()))),
        }
    }
    let is_used = |&column: &usize| {
        !header.cell(column).is_empty() || records.iter().any(|record| !record.cell(column).is_empty())
    };
    let others: Vec<usize> = (0..header.cells.len()).filter(|column| !named.contains(column)).filter(is_used).collect();
    let labels = |record: &Record| others.iter().map(|&column| record.cell(column).to_owned()).collect();

    let row = |record: &Record| {
        let (found, headings) =
            (record.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1), header.cells.len());
        // Between blanks, an empty cell would shift those after it.
        if found > headings || (separator == b' ' && found < headings) {
            return Err(record.error(Cause::CellCount { found, headings }));
        }
        let value = |(&column, &name): (&usize, &&str)| {
            let text = record.cell(column);
            let plain = text
                .trim_matches('"')
                .replace(',', ".")
                .replace(['\u{2212}', '\u{2013}'], "-")
                .replace(['d', 'D'], "e");
            parse(&plain).ok_or_else(|| record.error(Cause::BadCell { column: name.to_owned(), text: text.to_owned() }))
        };
        Ok(Row {
            line: record.line,
            values: named.iter().zip(names).map(value).collect::<Result<_, _>>()?,
            labels: labels(record),
        })
    };
    let rows = records.iter().map(row).collect::<Result<_, _>>()?;
    check_commas(&records, &named, names, separator)?;
    Ok(Table { labels: labels(&header), rows })
}

/// A comma in a number marks decimals, if nothing says otherwise and something says so: a semicolon between cells, or a
/// number in which it cannot mark thousands.
fn check_commas(records: &[Record], named: &[usize], names: &[&str], separator: u8) -> Result<(), TableError> {
    let with = |mark: char| {
        let cells = records
            .iter()
            .flat_map(|record| named.iter().zip(names).map(move |(&column, name)| (record, name, record.cell(column))));
        cells.filter(move |(.., text)| text.contains(mark))
    };
    let Some((first, name, text)) = with(',').next() else { return Ok(()) };
    if let Some((record, ..)) = with('.').next() {
        return Err(record.error(Cause::MixedMarks { decimal_comma_on: first.line }));
    }
    let may_be_thousands = |text: &str| {
        let (whole, rest) =
            text.trim_start_matches(|c: char| !c.is_ascii_digit() && c != ',').split_once(',').unwrap_or_default();
        (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3
    };
    if separator != b';' && with(',').all(|(.., text)| may_be_thousands(text)) {
        return Err(first.error(Cause::AmbiguousComma { column: (*name).to_owned(), text: text.to_owned() }));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbers(text: &str) -> Result<Vec<Vec<f64>>, String> {
        let table = read(text, &["a[0]", "b"], |cell| cell.parse().ok().filter(|number: &f64| number.is_finite()));
        table.map(|table| table.rows.into_iter().map(|row| row.values).collect()).map_err(|error| error.to_string())
    }

    #[test]
    fn every_usual_form_gives_the_same_numbers() {
        for text in [
            "a[0],b\n1.5,-2\n3,4e3\n",
            "Trial 7, with b fixed\n\n,B,a_0\n0,-2,1.5\n,,\n1,4000,3,\n",
            "sep=;\nname;a[0] (mm);b [s]\n\"x;\ny\";1,5;\u{2212}2\nz;3;4D3",
            "\"a[0]\",\"b\"\n\"1,5\",\"-2\"\n# a note\n\"3\",\"4000\"",
            "# a[0]  b\n 1.5\t-2\n 3   4000\n",
            "#\ta[0]\tb\n1\t1.5\t-2\n2\t3\t4000\n",
            "| a[0] | b |\n|---|--:|\n| 1.5 | -2 |\n| 3 | 4000 |",
        ] {
            assert_eq!(numbers(text), Ok(vec![vec![1.5, -2.0], vec![3.0, 4000.0]]), "{text}");
        }
    }

    #[test]
    fn what_has_no_reading_or_two_is_refused_with_its_line() {
        for (text, message) in [
            ("", "line 1: the header has no column `a[0]`"),
            ("Title\na[0],c\n1,2", "line 2: the header has no column `b`"),
            ("a[0],b,b\n1,2,3", "line 1: the header has more than one column `b`"),
            ("a[0],b\n\n\n#DIV/0!,2", "line 4: `#DIV/0!` in column `a[0]` is not"),
            ("a[0],b\n1,\n", "line 2: the cell in column `b` is empty"),
            ("a[0],b\n1,NaN\n", "line 2: `NaN` in column `b`"),
            ("a[0],b\n1,5,2,5\n", "line 2: this has 4 cells, but the header has 2"),
            ("id a[0] b c\n1 2 3\n", "line 2: this has 3 cells"),
            ("a[0],b\n\"1,234\",2\n", "line 2: the comma of `1,234`"),
            ("a[0];b\n1,5;2\n1.234;2", "line 3: this has a decimal point, but line 2"),
        ] {
            assert!(numbers(text).is_err_and(|error| error.starts_with(message)), "{text}: {:?}", numbers(text));
        }
    }

    #[test]
    fn names_that_differ_only_in_case_keep_their_own_columns() {
        let table = read("A,note,a\n1,007,2", &["a", "A"], |cell| cell.parse::<u8>().ok()).unwrap();
        assert_eq!(
            table,
            Table {
                labels: vec!["note".into()],
                rows: vec![Row { line: 2, values: vec![2, 1], labels: vec!["007".into()] }]
            }
        );
        let error = read("A\n1", &["a", "A"], |cell| cell.parse::<u8>().ok()).unwrap_err();
        assert_eq!(error, TableError { line: 1, cause: Cause::MissingColumn("a".into()) });
    }
}
