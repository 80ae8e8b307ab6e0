//! Where a file's own tool does not read it as mathematics does. We keep to mathematics, and say so.
//!
//! PHCpack's readings are those of `phc` 2.4.86. Bertini's powers group to the left, by the grammar in its source.

use super::token::{Dialect, Symbol, Token};
use crate::fault::{Fault, Place};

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

/// The first of each kind, among the tokens of a system that has been parsed.
pub fn find(tokens: &[Token], dialect: Dialect) -> Vec<Fault> {
    let mut found: Vec<Fault> = Vec::new();
    for index in 1..tokens.len() {
        let Some(quirk) = quirk(&tokens[index - 1], &tokens[index], &tokens[index + 1..], dialect) else { continue };
        if !found.iter().any(|known| known.message.starts_with(quirk)) {
            found.push(Place(index).fault(format!("{quirk}: add parentheses")));
        }
    }
    found
}
