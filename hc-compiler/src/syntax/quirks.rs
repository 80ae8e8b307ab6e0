//! Where a file's own tool does not read it as mathematics does. We keep to mathematics, and say so.
//!
//! PHCpack's readings are those of `phc` 2.4.86. Bertini's powers group to the left, by the grammar in its source.

use super::token::{Dialect, Position, Symbol, Token};
use crate::fault::{Fault, Place};
use std::collections::HashSet;

fn is_power(token: &Token) -> bool {
    matches!(token, Token::Symbol(Symbol::Caret | Symbol::Stars))
}

fn is_sign(token: &Token) -> bool {
    matches!(token, Token::Symbol(Symbol::Plus | Symbol::Minus))
}

/// What follows the first token, or the first group in parentheses.
fn after_operand(tokens: &[Token]) -> &[Token] {
    let mut depth = 0;
    let is_last = |token: &Token| {
        depth += i32::from(*token == Token::Symbol(Symbol::OpenParen))
            - i32::from(*token == Token::Symbol(Symbol::CloseParen));
        depth <= 0
    };
    tokens.iter().position(is_last).map_or(&[], |last| &tokens[last + 1..])
}

fn quirk(before: &Token, own: &Token, after: &[Token], dialect: Dialect) -> Option<&'static str> {
    let is_chain = is_power(own) && after_operand(after).first().is_some_and(is_power);
    let is_before_sign = after.first().is_some_and(is_sign);
    match (dialect, before, own) {
        (Dialect::Bertini, ..) => is_chain.then_some("`a^b^c` is read as `a^(b^c)`, but Bertini reads `(a^b)^c`"),
        _ if is_chain => Some("`a^b^c` is read as `a^(b^c)`, but PHCpack drops the `c` or reads `(a^b)^c`"),
        (_, Token::Number(..), _) if is_power(own) => {
            Some("the power of a number is read as that, but PHCpack drops the exponent")
        }
        (_, _, Token::Symbol(Symbol::Minus)) if is_before_sign => {
            Some("`a - -b` is read as `a + b`, but PHCpack reads `a - 1 - b`")
        }
        (_, Token::Symbol(Symbol::CloseParen), _) => None,
        (_, _, Token::Symbol(Symbol::Star)) if is_before_sign => {
            Some("`a*-b` is read as a product, but PHCpack reads `a - b`")
        }
        _ => None,
    }
}

/// PHCpack reads so many digits before a number's point, and as many after it.
const PHCPACK_DIGITS: usize = 18;

/// For a number as it is written, which may go on over the end of a line.
pub fn of_number(written: &str, dialect: Dialect) -> Option<&'static str> {
    /// A program that wraps its lines splits such long decimals, and a person does not.
    const LONG_DECIMAL: usize = 10;
    let mantissa: String = written.split(['e', 'E']).next()?.split_whitespace().collect();
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((&mantissa, ""));
    let (kept, cut) = fraction.split_at(fraction.len().min(PHCPACK_DIGITS));
    let significant = format!("{whole}{kept}").trim_start_matches('0').len();
    if written.contains('\n') && fraction.len() < LONG_DECIMAL {
        Some("this number goes on over the end of the line, and is read as one: a sign may be missing there")
    } else if dialect != Dialect::Phcpack {
        None
    } else if whole.trim_start_matches('0').len() > PHCPACK_DIGITS {
        Some(
            "all digits of this number are read, but PHCpack drops those after the 18th, and their size with them: write an exponent",
        )
    } else {
        (significant < f64::DIGITS as usize && cut.contains(|digit| digit != '0')).then_some(
            "all decimals of this number are read, but PHCpack drops those after the 18th: write an exponent",
        )
    }
}

/// The first of each kind, among the tokens of a system that has been parsed and the quirks of its numbers.
pub fn find(
    tokens: &[Token],
    positions: &[Position],
    dialect: Dialect,
    of_numbers: impl Iterator<Item = Fault>,
) -> Vec<Fault> {
    let of_token = |index: usize| {
        let (before, own) = (&tokens[index - 1], &tokens[index]);
        let is_first = positions[index - 1].line == positions[0].line && positions[index].line > positions[0].line;
        let starts_term =
            is_first || is_sign(before) || matches!(before, Token::Symbol(Symbol::Semicolon | Symbol::OpenParen));
        let message = match own {
            Token::Name(name) if dialect == Dialect::Phcpack && starts_term && name.starts_with(['e', 'E']) => {
                "this is read as a name, but PHCpack takes an `e` at the start of a term for an exponent: rename it"
                    .to_owned()
            }
            _ => format!("{}: add parentheses", quirk(before, own, &tokens[index + 1..], dialect)?),
        };
        Some(Place(index).fault(message))
    };
    let mut kinds = HashSet::new();
    let mut found: Vec<Fault> = (1..tokens.len())
        .filter_map(of_token)
        .chain(of_numbers)
        .filter(|quirk| kinds.insert(quirk.message.clone()))
        .collect();
    found.sort_by_key(|quirk| quirk.place.0);
    found
}
