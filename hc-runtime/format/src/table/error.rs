//! Why a table is refused.

use std::fmt;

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
    OpenQuote,
    Unreadable(String),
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
            Self::OpenQuote => {
                f.write_str("a quote is opened here and not closed, so the rows after it would be lost in its cell")
            }
            Self::Unreadable(why) => f.write_str(why),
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
