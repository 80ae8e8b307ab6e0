//! What the commas and the points in a table's numbers mean.

use super::error::{Cause, TableError};

/// Whether `mark` stands between groups of three digits, and only there.
fn is_grouped(whole: &str, mark: char) -> bool {
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let Some((first, rest)) = whole.trim_start_matches(['+', '-', '\u{2212}', '\u{2013}']).split_once(mark) else {
        return false;
    };
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && is_digits(first)
        && rest.split(mark).all(|group| group.len() == 3 && is_digits(group))
}

/// The mark that plainly parts a number's thousands, as in `1,250.5` and `1.250.000`.
fn thousands_mark(text: &str) -> Option<char> {
    text.bytes().filter(|byte| b",.".contains(byte)).nth(1)?;
    let parts = |&(mark, decimal): &(char, char)| {
        is_grouped(text.split(decimal).next().unwrap_or(text), mark)
            && (text.contains(decimal) || text.matches(mark).count() > 1)
    };
    [(',', '.'), ('.', ',')].into_iter().find(parts).map(|(mark, _)| mark)
}

/// What the numbers have shown so far.
#[derive(Default)]
pub struct Marks {
    /// The first line with a decimal point, and the first with a decimal comma.
    point: Option<usize>,
    comma: Option<usize>,
    /// The same for a number such as `1.250` or `1,250`, which has two readings.
    open_point: Option<usize>,
    open_comma: Option<(usize, String, String)>,
    thousands: Option<char>,
}

impl Marks {
    pub fn see(&mut self, line: usize, column: &str, text: &str) {
        let thousands = thousands_mark(text);
        self.thousands = self.thousands.or(thousands);
        match thousands {
            Some(',') => self.point = self.point.or(Some(line)),
            Some(_) => self.comma = self.comma.or(Some(line)),
            None if is_grouped(text, ',') => {
                self.open_comma.get_or_insert_with(|| (line, column.to_owned(), text.to_owned()));
            }
            None if is_grouped(text, '.') => self.open_point = self.open_point.or(Some(line)),
            None if text.contains(',') => self.comma = self.comma.or(Some(line)),
            None => self.point = self.point.or(text.contains('.').then_some(line)),
        }
    }

    /// A comma marks decimals, if nothing says otherwise and something says so: a semicolon between cells, or a number in which it
    /// cannot mark thousands.
    pub fn check(&self, separator: u8) -> Result<(), TableError> {
        let open_comma = self.open_comma.as_ref().filter(|_| self.thousands != Some(','));
        let point = self.point.or(self.open_point.filter(|_| self.thousands != Some('.')));
        match (self.comma.or(open_comma.map(|&(line, ..)| line)), point, open_comma) {
            (Some(decimal_comma_on), Some(line), _) => {
                Err(TableError { line, cause: Cause::MixedMarks { decimal_comma_on } })
            }
            (.., Some((line, column, text))) if self.comma.is_none() && separator != b';' => Err(TableError {
                line: *line,
                cause: Cause::AmbiguousComma { column: column.clone(), text: text.clone() },
            }),
            _ => Ok(()),
        }
    }

    /// A number with a decimal point, a plain minus sign, and no mark of thousands.
    pub fn plain(&self, text: &str) -> String {
        let text = text.trim_matches('"');
        let gap = || {
            [' ', '\u{a0}', '\u{202f}', '\'']
                .into_iter()
                .find(|&gap| is_grouped(text.split([',', '.']).next().unwrap_or(text), gap))
        };
        let is_bare =
            text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.".contains(&byte)) && self.thousands.is_none();
        let thousands = thousands_mark(text).or_else(|| {
            if is_bare { None } else { self.thousands.filter(|&mark| is_grouped(text, mark)).or_else(gap) }
        });
        let plain = |own| match own {
            ',' => '.',
            '\u{2212}' | '\u{2013}' => '-',
            'd' | 'D' => 'e',
            _ => own,
        };
        text.chars().filter(|&own| Some(own) != thousands).map(plain).collect()
    }
}
