//! Reads the named columns of a table, as people type it and spreadsheets save it. Whatever has two readings is refused.
#![allow(missing_docs, reason = "each error's message says what it is")]

mod error;
mod marks;
mod records;

pub use error::{Cause, TableError};
use marks::Marks;
use records::{Record, columns, find_header, records};
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek};

/// No title has more lines, so only these are read once for each separator.
const HEADER_WITHIN: usize = 1000;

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

/// A table that has been checked whole, and of which only a row at a time is in memory.
pub struct Reader<R, P> {
    text: R,
    layout: Layout<P>,
}

struct Layout<P> {
    parse: P,
    separator: u8,
    header: Record,
    /// The records before the first row.
    above: usize,
    /// The column of each name, and the others that are in use.
    named: Vec<(usize, String)>,
    others: Vec<usize>,
    marks: Marks,
}

fn unreadable(error: io::Error) -> TableError {
    TableError { line: 1, cause: Cause::Unreadable(error.to_string()) }
}

impl<R: Read + Seek, T, P: Fn(&str) -> Option<T>> Reader<R, P> {
    /// Every line of the text must end with `\n`. `parse` gets a cell with a decimal point and a plain minus sign, and gives `None` unless
    /// that is a finite number.
    ///
    /// # Errors
    /// At the first line that has no reading, or two.
    pub fn new(mut text: R, names: &[&str], parse: P) -> Result<Self, TableError> {
        let (mut top, mut lines) = (Vec::new(), BufReader::new(&mut text));
        (0..HEADER_WITHIN).try_for_each(|_| lines.read_until(b'\n', &mut top).map(drop)).map_err(unreadable)?;
        let mut layout = Layout::new(&top, names, parse)?;
        let (mut is_used, mut marks): (Vec<bool>, _) =
            (layout.header.cells.iter().map(|cell| !cell.is_empty()).collect(), Marks::default());
        for record in layout.records(&mut text)? {
            let record = record?;
            record.check_encoding()?;
            layout.values(&record)?;
            layout.check_quotes(&record)?;
            layout.named.iter().for_each(|(column, name)| marks.see(record.line, name, record.cell(*column)));
            is_used.iter_mut().zip(&record.cells).for_each(|(is_used, cell)| *is_used |= !cell.is_empty());
        }
        marks.check(layout.separator)?;
        layout.named.iter().for_each(|&(column, _)| is_used[column] = false);
        (layout.others, layout.marks) = ((0..is_used.len()).filter(|&column| is_used[column]).collect(), marks);
        Record { line: layout.header.line, cells: layout.labels(&layout.header) }.check_encoding()?;
        Ok(Self { text, layout })
    }

    /// The headings of the other columns.
    pub fn labels(&self) -> Vec<String> {
        self.layout.labels(&self.layout.header)
    }

    /// From the first on, each time that it is called.
    pub fn rows(&mut self) -> Result<impl Iterator<Item = Result<Row<T>, TableError>>, TableError> {
        let layout = &self.layout;
        let row = |record: Record| {
            Ok(Row { line: record.line, values: layout.values(&record)?, labels: layout.labels(&record) })
        };
        Ok(layout.records(&mut self.text)?.map(move |record| record.and_then(row)))
    }
}

impl<T, P: Fn(&str) -> Option<T>> Layout<P> {
    fn new(top: &[u8], names: &[&str], parse: P) -> Result<Self, TableError> {
        let (separator, titles) = find_header(top, names);
        let mut below = records(top, separator).flatten().skip(titles);
        let mut header = below.next().unwrap_or(Record { line: 1, cells: Vec::new() });
        let below: Vec<Record> = below.collect();
        let is_shorter = |record: &Record| record.is_comment() || record.cells.len() < header.cells.len();
        if separator == b' ' && header.is_comment() && below.iter().all(is_shorter) {
            header.cells.remove(0);
        }
        let mut named = Vec::<(usize, String)>::new();
        for &name in names {
            match columns(&header, name, names)[..] {
                [column] if named.iter().all(|&(other, _)| other != column) => named.push((column, name.to_owned())),
                [] | [_] => {
                    return header.check_encoding().and(Err(header.error(Cause::MissingColumn(name.to_owned()))));
                }
                _ => return Err(header.error(Cause::RepeatedColumn(name.to_owned()))),
            }
        }
        let mut layout =
            Self { parse, separator, header, above: titles + 1, named, others: Vec::new(), marks: Marks::default() };
        layout.above += usize::from(below.len() > 1 && layout.has_units(&below[0]));
        Ok(layout)
    }

    /// Whether a row has a unit, or nothing, under each name. What a program writes for a value that it lacks is no unit.
    fn has_units(&self, record: &Record) -> bool {
        const LACKING: [&str; 10] = ["nan", "na", "n/a", "inf", "-inf", "infinity", "null", "none", "true", "false"];
        let is_unit = |cell: &str| {
            let starts_as_number = cell
                .trim_start_matches("1/")
                .trim_start_matches(['+', '-', '(', '.'])
                .starts_with(|c: char| c.is_ascii_digit());
            !(starts_as_number || cell.starts_with(['#', '=']) || LACKING.contains(&cell.to_lowercase().as_str()))
        };
        let cells = || self.named.iter().map(|&(column, _)| record.cell(column));
        cells().all(|cell| is_unit(cell) && (self.parse)(&self.marks.plain(cell)).is_none())
            && cells().any(|cell| !cell.is_empty())
    }

    /// Those that are rows. One that starts like a comment is, if it has all its numbers.
    fn records(
        &self,
        mut text: impl Read + Seek,
    ) -> Result<impl Iterator<Item = Result<Record, TableError>>, TableError> {
        text.rewind().map_err(unreadable)?;
        let is_comment = |record: &Record| record.is_comment() && self.values(record).is_err();
        Ok(records(text, self.separator).skip(self.above).filter(move |record| !record.as_ref().is_ok_and(is_comment)))
    }

    fn labels(&self, record: &Record) -> Vec<String> {
        self.others.iter().map(|&column| record.cell(column).to_owned()).collect()
    }

    fn values(&self, record: &Record) -> Result<Vec<T>, TableError> {
        let (found, headings) = (
            record.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1),
            self.header.cells.len(),
        );
        // Between blanks, an empty cell would shift those after it.
        if found > headings || (self.separator == b' ' && found < headings) {
            return Err(record.error(Cause::CellCount { found, headings }));
        }
        let value = |(column, name): &(usize, String)| {
            let text = record.cell(*column);
            let cause = || {
                if record.cells.concat().contains('\n') {
                    Cause::OpenQuote
                } else {
                    Cause::BadCell { column: name.clone(), text: text.to_owned() }
                }
            };
            (self.parse)(&self.marks.plain(text)).ok_or_else(|| record.error(cause()))
        };
        self.named.iter().map(value).collect()
    }

    /// A cell may have several lines, but none that is a row.
    fn check_quotes(&self, record: &Record) -> Result<(), TableError> {
        let is_row = |line: &str| {
            records(format!("{line}\n").as_bytes(), self.separator).flatten().any(|row| self.values(&row).is_ok())
        };
        if record.cells.iter().flat_map(|cell| cell.lines().skip(1)).any(is_row) {
            Err(record.error(Cause::OpenQuote))
        } else {
            Ok(())
        }
    }
}

/// A whole table at once.
///
/// # Errors
/// As for [`Reader::new`].
pub fn read<T>(text: &str, names: &[&str], parse: impl Fn(&str) -> Option<T>) -> Result<Table<T>, TableError> {
    let mut reader = Reader::new(Cursor::new(format!("{text}\n")), names, parse)?;
    Ok(Table { labels: reader.labels(), rows: reader.rows()?.collect::<Result<_, _>>()? })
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
            "name,a[0],b\n# 1,1.5,-2\n# a note, with, commas\n# 2,3,4000",
            "a[0],b\nm/s^2,[kg]\n1.5,-2\n3,\"4,000.0\"",
            "a[0];b\n1,5;-2\n3;4\u{a0}000",
            "L\u{fffd}nge\na[0] (\u{fffd}m),b\n1.5,-2\n3,4000",
            "a[0];b\n;1/s\n1,5;-2\n3;4.000,0",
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
            ("a[0],b\nNaN,N/A\n1,2", "line 2: `NaN` in column `a[0]`"),
            ("a[0],b,note\n\n1,2,\"5 inch\n1,3,x\n1,4,\"7 inch", "line 3: a quote is opened"),
            ("a[0],b,note\n1,2,\"5 inch\n1,3,x\n", "line 2: a quote is opened"),
            ("a[0],b,name\n1,2,Jos\u{fffd}\n", "line 2: a character here is not UTF-8"),
            ("a[0],b,L\u{fffd}nge\n1,2,3\n", "line 1: a character here is not UTF-8"),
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
    fn one_number_shows_what_the_marks_of_the_others_mean() {
        assert_eq!(numbers("a[0]\tb\n2,500\t1,250.5"), Ok(vec![vec![2500.0, 1250.5]]));
        assert_eq!(numbers("a[0];b\n2.500;1.250,5"), Ok(vec![vec![2500.0, 1250.5]]));
        assert_eq!(numbers("a[0]\tb\n2,500\t1,5"), Ok(vec![vec![2.5, 1.5]]));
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
