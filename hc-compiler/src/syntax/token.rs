//! Tokens, and a cursor over them.

use super::ast::Name;
use crate::algebra::number::Number;
use crate::fault::{Place, Result};
use crate::limits;

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Name(String),
    /// With how far it may be from what it stands for, relative to its size.
    Number(Number, f64),
    Symbol(Symbol),
    Doc(String),
    /// Something that cannot be read. It is a fault, with this message, only if the parser gets to it.
    Unreadable(String),
    End,
}

/// Where a token starts, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

macro_rules! symbols {
    ($($name:ident $text:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Symbol { $($name),* }
        /// A symbol stands before any that is its prefix.
        const SYMBOLS: &[(Symbol, &str)] = &[$((Symbol::$name, $text)),*];
    };
}

symbols! {
    RangeInclusive "..=" Range ".." Stars "**" Arrow "=>" Equal "==" Unequal "!=" AtMost "<=" AtLeast ">=" And "&&"
    Or "||" Plus "+" Minus "-" Star "*" Slash "/" Percent "%" Caret "^" Assign "=" Less "<" Greater ">" Not "!"
    Comma "," Semicolon ";" Colon ":" OpenParen "(" CloseParen ")" OpenBracket "[" CloseBracket "]" OpenBrace "{"
    CloseBrace "}"
}

impl Symbol {
    /// The longest symbol that `text` starts with.
    pub fn starting(text: &str) -> Option<Self> {
        SYMBOLS.iter().find(|(_, spelling)| text.starts_with(spelling)).map(|(symbol, _)| *symbol)
    }

    pub fn text(self) -> &'static str {
        SYMBOLS[self as usize].1
    }
}

/// A decimal with so many significant digits may be what a program printed of an f64. A shorter or a longer one is meant as it stands.
const ROUNDED_DIGITS: std::ops::RangeInclusive<usize> = 10..=17;

/// Reads the decimal number that `text` starts with, and gives the text after it.
pub fn read_number(text: &str) -> (Token, &str) {
    fn digits(text: &str) -> (&str, &str) {
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()))
    }
    let (whole, rest) = digits(text);
    let (fraction, mut rest) = rest.strip_prefix('.').map_or(("", rest), digits);
    let mut exponent = 0;
    if let Some(signed) = rest.strip_prefix(['e', 'E']) {
        let (size, after) = digits(signed.strip_prefix(['+', '-']).unwrap_or(signed));
        if !size.is_empty() {
            exponent = i64::from(size.parse().unwrap_or(u32::MAX)) * if signed.starts_with('-') { -1 } else { 1 };
            rest = after;
        }
    }
    let all = format!("{whole}{fraction}");
    let (significant, is_integer) = (all.trim_start_matches('0'), text.len() - rest.len() == whole.len());
    let is_rounded = !is_integer && ROUNDED_DIGITS.contains(&significant.len());
    let rounding = significant.parse().ok().filter(|_| is_rounded).map_or(0.0, |units: f64| 0.5 / units);
    let number = Number::decimal(&all, exponent - fraction.len() as i64);
    (number.map_or_else(|limit| Token::Unreadable(limit.message()), |number| Token::Number(number, rounding)), rest)
}

/// Which of the languages the tokens are in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Macro,
    /// Only names, numbers, arithmetic and parentheses.
    Phcpack,
    /// Those, and a few functions.
    Bertini,
}

#[derive(Clone)]
pub struct Cursor<'a> {
    /// The last one is [`Token::End`] or [`Token::Unreadable`].
    tokens: &'a [Token],
    next: usize,
    depth: usize,
    pub dialect: Dialect,
}

impl<'a> Cursor<'a> {
    pub fn new(tokens: &'a [Token], dialect: Dialect) -> Self {
        Self { tokens, next: 0, depth: 0, dialect }
    }

    pub fn place(&self) -> Place {
        Place(self.next)
    }

    pub fn peek(&self) -> &'a Token {
        &self.tokens[self.next]
    }

    pub fn peek_at(&self, ahead: usize) -> &'a Token {
        self.tokens.get(self.next + ahead).unwrap_or(&Token::End)
    }

    /// The tokens from `place` up to the next one, with their places.
    pub fn since(&self, place: Place) -> impl Iterator<Item = (Place, &'a Token)> + use<'a> {
        (place.0..).map(Place).zip(&self.tokens[place.0..self.next])
    }

    pub fn is_at_word(&self, word: &str) -> bool {
        matches!(self.peek(), Token::Name(found) if found == word)
    }

    pub fn advance(&mut self) {
        self.next = (self.next + 1).min(self.tokens.len() - 1);
    }

    pub fn is_at(&self, symbol: Symbol) -> bool {
        matches!(self.peek(), Token::Symbol(found) if *found == symbol)
    }

    pub fn take(&mut self, symbol: Symbol) -> bool {
        self.is_at(symbol).then(|| self.advance()).is_some()
    }

    pub fn take_word(&mut self, word: &str) -> bool {
        self.is_at_word(word).then(|| self.advance()).is_some()
    }

    pub fn expect(&mut self, symbol: Symbol) -> Result<()> {
        if self.take(symbol) { Ok(()) } else { self.expected(&format!("`{}`", symbol.text())) }
    }

    pub fn name(&mut self) -> Result<Name> {
        let Token::Name(text) = self.peek() else { return self.expected("a name") };
        let name = Name { text: text.clone(), place: self.place() };
        self.advance();
        Ok(name)
    }

    pub fn expected<T>(&self, what: &str) -> Result<T> {
        let found = match self.peek() {
            Token::Unreadable(message) => return self.place().fail(message),
            Token::Name(name) => format!("`{name}`"),
            Token::Symbol(symbol) => format!("`{}`", symbol.text()),
            Token::Number(..) => "a number".to_owned(),
            Token::Doc(_) => "a doc comment".to_owned(),
            Token::End => "the end".to_owned(),
        };
        self.place().fail(format!("expected {what}, found {found}"))
    }

    /// Items with commas between them, and perhaps after them, up to and including `close`.
    pub fn list<T>(&mut self, close: Symbol, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.take(close) {
            items.push(item(self)?);
            if !self.take(Symbol::Comma) && !self.is_at(close) {
                return self.expected(&format!("`,` or `{}`", close.text()));
            }
        }
        Ok(items)
    }

    /// Parses one level further in. All recursion of the parsers goes through here.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.place().within(limits::NESTING.check(self.depth + 1))?;
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }
}
