//! System files: splits the text into tokens, and tells the two formats apart.

use super::ast::Statement;
use super::token::{Cursor, Dialect, Position, Symbol, Token, read_number};
use super::typography::{column_as_written, to_ascii};
use super::{bertini, phcpack, quirks};
use crate::algebra::number::Number;
use crate::fault::{Fault, Place, Result};

pub struct SystemFile {
    tokens: Vec<Token>,
    positions: Vec<Position>,
    pub dialect: Dialect,
    /// Empty if it is all ASCII.
    written: String,
    /// Those that only the spelling of a number shows.
    quirks: Vec<Fault>,
}

pub struct Reading {
    pub statements: Vec<Statement>,
    /// Where the file's own tool would read something else.
    pub warnings: Vec<Fault>,
}

impl SystemFile {
    pub fn new(written: &str) -> Self {
        let text = &to_ascii(written);
        // PHCpack's files start with the number of equations, and Bertini's with a word.
        let first = text.lines().map(str::trim_start).find(|line| !line.is_empty() && !line.starts_with('%'));
        let is_phcpack = first.is_some_and(|line| line.starts_with(|c: char| c.is_ascii_digit()));
        let dialect = if is_phcpack { Dialect::Phcpack } else { Dialect::Bertini };
        let written = if written.is_ascii() { String::new() } else { written.to_owned() };
        let mut file = Self { tokens: Vec::new(), positions: Vec::new(), dialect, written, quirks: Vec::new() };
        let (mut position, mut rest) = (Position { line: 1, column: 1 }, text.strip_suffix('\n').unwrap_or(text));
        let mut has_polynomial = false;
        while let Some(first) = rest.chars().next() {
            let after = match first {
                // PHCpack has no comments, so there a `%` inside the system is an error and not skipped.
                '%' if !is_phcpack || file.tokens.is_empty() => &rest[rest.find('\n').unwrap_or(rest.len())..],
                _ if first.is_whitespace() => &rest[first.len_utf8()..],
                _ => file.read(rest, position),
            };
            position = rest[..rest.len() - after.len()].chars().fold(position, |Position { line, column }, passed| {
                if passed == '\n' {
                    Position { line: line + 1, column: 1 }
                } else {
                    Position { line, column: column + 1 }
                }
            });
            rest = after;
            match file.tokens.last() {
                Some(Token::Symbol(Symbol::Semicolon)) => has_polynomial = true,
                // No polynomial has a colon. What follows one, such as `THE SOLUTIONS :`, can be far longer than the system.
                Some(Token::Symbol(Symbol::Colon)) if is_phcpack && has_polynomial => break,
                _ => {}
            }
        }
        file.tokens.push(Token::End);
        file.positions.push(position);
        file
    }

    pub fn position(&self, place: Place) -> Position {
        let Position { line, column } = self.positions[place.0];
        Position {
            line,
            column: if self.written.is_empty() { column } else { column_as_written(&self.written, line, column) },
        }
    }

    pub fn parse(&self) -> Result<Reading> {
        let mut cursor = Cursor::new(&self.tokens, self.dialect);
        let statements = match self.dialect {
            Dialect::Phcpack => phcpack::parse(&mut cursor, &self.positions),
            _ => bertini::parse(&mut cursor),
        }?;
        let of_numbers = self.quirks.iter().filter(|quirk| quirk.place.0 < cursor.place().0).cloned();
        Ok(Reading {
            statements,
            warnings: quirks::find(&self.tokens[..cursor.place().0], &self.positions, self.dialect, of_numbers),
        })
    }

    /// Takes one token from the start of `text`, and gives the rest.
    fn read<'a>(&mut self, text: &'a str, position: Position) -> &'a str {
        let is_phcpack = self.dialect == Dialect::Phcpack;
        let starts_number = text.strip_prefix('.').unwrap_or(text).starts_with(|c: char| c.is_ascii_digit());
        let is_count = is_phcpack && self.positions.first().is_none_or(|first| first.line == position.line);
        let (token, rest) = if starts_number && is_count {
            read_number(text)
        } else if starts_number {
            let (token, rest) = read_wrapped_number(text, !is_phcpack);
            let quirk = quirks::of_number(&text[..text.len() - rest.len()], self.dialect);
            self.quirks.extend(quirk.map(|quirk| Place(self.tokens.len()).fault(quirk)));
            (token, rest)
        } else if text.starts_with(|c: char| c.is_alphabetic() || (c == '_' && is_phcpack)) {
            let in_name = |c: char| c.is_alphanumeric() || matches!(c, '_' | '[' | ']') || (c == '.' && is_phcpack);
            let (name, rest) = text.split_at(text.find(|c| !in_name(c)).unwrap_or(text.len()));
            let is_imaginary = name == "I" || (name == "i" && is_phcpack);
            (
                if is_imaginary { Token::Number(Number::imaginary_unit(), 0.0) } else { Token::Name(name.to_owned()) },
                rest,
            )
        } else if let Some(symbol) = Symbol::starting(text) {
            (Token::Symbol(symbol), &text[symbol.text().len()..])
        } else {
            let mut rest = text.chars();
            (Token::Unreadable(stray(rest.next().unwrap_or_default())), rest.as_str())
        };
        self.tokens.push(token);
        self.positions.push(position);
        rest
    }
}

/// Both tools read a number on across the end of a line, and Bertini also across blanks there.
fn read_wrapped_number(text: &str, skips_blanks: bool) -> (Token, &str) {
    let is_gap = |c: char| c == '\n' || c == '\r' || (skips_blanks && c.is_whitespace());
    // Its characters, and the text after each.
    let (mut joined, mut rests, mut rest) = (String::new(), Vec::new(), text);
    loop {
        let after_gap = rest.trim_start_matches(is_gap);
        let from = if rest[..rest.len() - after_gap.len()].contains('\n') { after_gap } else { rest };
        let goes_on = |next: &char| match next {
            '0'..='9' => true,
            '.' => !joined.contains(['.', 'e', 'E']),
            'e' | 'E' => !joined.contains(['e', 'E']),
            '+' | '-' => joined.ends_with(['e', 'E']),
            _ => false,
        };
        let Some(next) = from.chars().next().filter(goes_on) else { break };
        joined.push(next);
        rest = &from[1..];
        rests.push(rest);
    }
    let (token, unused) = read_number(&joined);
    (token, rests[joined.len() - unused.len() - 1])
}

/// What is said of a character that starts no token.
pub fn stray(character: char) -> String {
    match character {
        char::REPLACEMENT_CHARACTER => hc_format::text::NOT_UTF_8.to_owned(),
        _ => format!("`{}` has no meaning in a system", character.escape_debug()),
    }
}
