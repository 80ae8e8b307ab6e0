//! PHCpack's format: a line with the number of equations, and of unknowns if that differs, then the
//! polynomials, each ended by `;`. The unknowns are in order of appearance. What follows is free text.

use super::ast::{Name, Statement};
use super::token::{Cursor, Position, Symbol, Token};
use crate::algebra::number::Number;
use crate::fault::{Place, Result, counted};
use std::collections::HashSet;

/// The counts on the first line.
struct Header {
    place: Place,
    equations: usize,
    unknowns: usize,
}

/// It leaves the cursor at the system's end.
pub fn parse(cursor: &mut Cursor<'_>, positions: &[Position]) -> Result<Vec<Statement>> {
    let (place, equations) = (cursor.place(), count(cursor)?);
    let on_line =
        positions[cursor.place().0..].iter().take_while(|position| position.line == positions[place.0].line).count();
    let rest: Vec<&Token> =
        (0..on_line).map(|ahead| cursor.peek_at(ahead)).take_while(|token| **token != Token::End).collect();

    // `phc` passes over any words after the counts. We also take a first polynomial there.
    let is_counts = matches!(rest[..], [] | [Token::Number(..)]);
    if !is_counts {
        let mut trial = cursor.clone();
        let system = polynomials(&mut trial, &Header { place, equations, unknowns: equations });
        if system.is_ok() || rest.contains(&&Token::Symbol(Symbol::Semicolon)) {
            *cursor = trial;
            return system;
        }
    }
    let body = Place(cursor.place().0 + rest.len());
    let unknowns = match rest[..] {
        [Token::Number(..), ..] => count(cursor)?,
        [Token::Symbol(Symbol::Comma), Token::Number(..), ..] => {
            cursor.expect(Symbol::Comma).and_then(|()| count(cursor))?
        }
        _ => equations,
    };
    while cursor.place() != body {
        cursor.advance();
    }
    polynomials(cursor, &Header { place, equations, unknowns })
}

fn polynomials(
    cursor: &mut Cursor<'_>,
    &Header { place: header, equations, unknowns }: &Header,
) -> Result<Vec<Statement>> {
    let body = cursor.place();
    let mut statements = Vec::new();
    while statements.len() < equations {
        let place = cursor.place();
        if *cursor.peek() == Token::End {
            let (promised, found) = (counted(equations, "equation"), statements.len());
            return place.fail(format!("the first line promises {promised}, but the file ends after {found}"));
        }
        statements.push(Statement::vanishing(cursor.expression()?, place));
        cursor.expect_after_operand(Symbol::Semicolon)?;
    }

    let names = names_since(cursor, body);
    refuse_further_polynomial(cursor.clone(), &names, equations)?;
    if names.len() != unknowns {
        let place = names.get(unknowns).map_or(header, |name| name.place);
        let (promised, found) = (counted(unknowns, "unknown"), names.len());
        return place.fail(format!("the first line promises {promised}, but the polynomials have {found}"));
    }
    statements.insert(0, Statement::unknowns(names));
    Ok(statements)
}

fn count(cursor: &mut Cursor<'_>) -> Result<usize> {
    let Token::Number(Number::Small(count @ 1..), _) = cursor.peek() else {
        return cursor.place().fail("the count of equations or of unknowns must be a positive integer");
    };
    cursor.advance();
    Ok(usize::try_from(*count).unwrap_or(usize::MAX))
}

fn names_since(cursor: &Cursor<'_>, place: Place) -> Vec<Name> {
    let mut seen = HashSet::new();
    let new_name = |(place, token): (Place, &Token)| match token {
        Token::Name(text) if seen.insert(text.clone()) => Some(Name { text: text.clone(), place }),
        _ => None,
    };
    cursor.since(place).filter_map(new_name).collect()
}

/// If the notes start with one more polynomial in the same unknowns, then the count is wrong, and skipping it would be a misread.
fn refuse_further_polynomial(mut cursor: Cursor<'_>, names: &[Name], equations: usize) -> Result<()> {
    let place = cursor.place();
    let is_polynomial = cursor.expression().is_ok() && cursor.is_at(Symbol::Semicolon);
    let is_known = |name: &Name| names.iter().any(|known| known.text == name.text);
    let further = names_since(&cursor, place);
    if is_polynomial && !further.is_empty() && further.iter().all(is_known) {
        return place.fail(format!("the first line promises {}, but here is another", counted(equations, "equation")));
    }
    Ok(())
}
