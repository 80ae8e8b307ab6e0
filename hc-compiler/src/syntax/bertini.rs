//! Bertini's input format: declarations and definitions, which may stand between `INPUT` and `END;`, and settings after a `CONFIG`.

use super::ast::{Binding, Expr, ExprKind, Name, Statement};
use super::token::{Cursor, Symbol, Token};
use crate::algebra::number::Number;
use crate::fault::{Place, Result};
use hc_format::hash::split_mix;
use std::collections::HashSet;

/// Declarations that we lack, and what to do instead.
const REFUSED_DECLARATIONS: [(&str, &str); 4] = [
    ("variable", "it belongs to a user-defined homotopy; use `variable_group`"),
    ("pathvariable", "write the system in the macro, with the path variable among its `parameters`"),
    ("parameter", "write the system in the macro, with `parameters`"),
    ("definedSubfunction", "define it in the file, as `name = expression;`"),
];

/// Settings that ask for something other than the roots and their components. All others but the seed tune Bertini's own tracker.
const REFUSED_SETTINGS: [&str; 3] = ["TrackType", "UserHomotopy", "ParameterHomotopy"];

/// It leaves the cursor at the system's end. Only settings count in what follows.
pub fn parse(cursor: &mut Cursor<'_>) -> Result<Vec<Statement>> {
    let (mut input, start) = (Input::default(), cursor.place());
    while !take_end(cursor) && *cursor.peek() != Token::End {
        if is_at_settings(cursor) {
            input.settings(cursor)?;
        } else if !take_keyword(cursor, "INPUT") {
            input.statement(cursor)?;
        }
    }
    let mut rest = cursor.clone();
    while *rest.peek() != Token::End {
        if is_at_settings(&rest) && *rest.peek_at(2) == Token::Symbol(Symbol::Colon) {
            input.settings(&mut rest)?;
        } else {
            rest.advance();
        }
    }
    if input.functions.is_empty() {
        return cursor.place().fail(
            "found no system: PHCpack's format starts with the number of equations, and Bertini's declares a `function`",
        );
    }
    let pi = cursor.since(start).find(|(_, token)| matches!(token, Token::Name(name) if name == "Pi"));
    input.finish(pi.map(|(place, _)| place))
}

fn take_end(cursor: &mut Cursor<'_>) -> bool {
    cursor.take_word("END").then(|| cursor.take(Symbol::Semicolon)).is_some()
}

/// Before a `=`, a word is the name of a subfunction.
fn is_at_keyword(cursor: &Cursor<'_>, word: &str) -> bool {
    cursor.is_at_word(word) && *cursor.peek_at(1) != Token::Symbol(Symbol::Assign)
}

fn take_keyword(cursor: &mut Cursor<'_>, word: &str) -> bool {
    is_at_keyword(cursor, word).then(|| cursor.advance()).is_some()
}

fn is_at_settings(cursor: &Cursor<'_>) -> bool {
    is_at_keyword(cursor, "CONFIG")
}

struct Random {
    name: Name,
    is_real: bool,
}

/// A number between -1 and 1 with 40 random bits.
fn draw(state: &mut u64) -> Number {
    Number::dyadic((split_mix(state) as i64 >> 23) | 1, 40)
}

#[derive(Default)]
struct Input {
    statements: Vec<Statement>,
    functions: Vec<Name>,
    /// Constants and subfunctions.
    promised: Vec<Name>,
    defined: HashSet<String>,
    randoms: Vec<Random>,
    seed: u64,
}

impl Input {
    /// From `CONFIG` to `END`, to `INPUT` or to the file's end.
    fn settings(&mut self, cursor: &mut Cursor<'_>) -> Result<()> {
        cursor.advance();
        while !take_end(cursor) && !cursor.is_at_word("INPUT") && *cursor.peek() != Token::End {
            let Name { text, place } = cursor.name()?;
            cursor.expect(Symbol::Colon)?;
            let value = cursor.expression()?.kind;
            cursor.take(Symbol::Semicolon);
            let is_off = matches!(value, ExprKind::Number(Number::ZERO));
            if matches!(value, ExprKind::Number(Number::ONE)) && text.eq_ignore_ascii_case("TrackType") {
                self.statements.push(Statement::Decompose);
            } else if !is_off && REFUSED_SETTINGS.iter().any(|setting| setting.eq_ignore_ascii_case(&text)) {
                return place
                    .fail(format!("Bertini's setting `{text}` is supported only as 0, and `TrackType` as 1 too"));
            }
            if let (ExprKind::Number(Number::Small(seed)), true) = (value, text.eq_ignore_ascii_case("RandomSeed")) {
                self.seed = seed as u64;
            }
        }
        Ok(())
    }

    fn statement(&mut self, cursor: &mut Cursor<'_>) -> Result<()> {
        let start = cursor.place();
        if *cursor.peek_at(1) == Token::Symbol(Symbol::Assign) {
            let binding: Binding = cursor.binding()?;
            self.defined.insert(binding.name.text.clone());
            self.statements.push(Statement::Let(binding));
            return Ok(());
        }
        let keyword = cursor.name()?.text;
        let mut names = || cursor.list(Symbol::Semicolon, Cursor::name);
        match keyword.as_str() {
            "variable_group" => self.statements.push(Statement::unknowns(names()?)),
            "hom_variable_group" => self.statements.push(Statement::homogeneous(names()?)),
            "function" => self.functions.extend(names()?),
            "constant" | "subfunction" => self.promised.extend(names()?),
            "random" | "random_real" => {
                self.randoms
                    .extend(names()?.into_iter().map(|name| Random { name, is_real: keyword == "random_real" }));
            }
            _ => {
                return start.fail(match REFUSED_DECLARATIONS.iter().find(|(refused, _)| *refused == keyword) {
                    Some((_, advice)) => format!("Bertini's `{keyword}` is not supported: {advice}"),
                    None => format!(
                        "`{keyword}` is no declaration of Bertini's format, and PHCpack's starts with the number of equations"
                    ),
                });
            }
        }
        Ok(())
    }

    /// `pi` is where the file first has `Pi`.
    fn finish(self, pi: Option<Place>) -> Result<Vec<Statement>> {
        let mut declared = HashSet::new();
        for Name { text, place } in self.functions.iter().chain(&self.promised) {
            if !declared.insert(text) {
                return place.fail(format!("`{text}` is declared twice"));
            }
            if !self.defined.contains(text) {
                return place.fail(format!("`{text}` is declared, but never defined"));
            }
        }
        // These come first, where no name of the file's can hide the language's `pi`.
        let define = |name: Name, kind| Statement::Let(Binding { value: Expr { kind, place: name.place }, name });
        let pi = pi.map(|place| define(Name { text: "Pi".to_owned(), place }, ExprKind::Name("pi".to_owned())));
        let mut state = self.seed;
        let randoms = self.randoms.into_iter().map(|Random { name, is_real }| {
            let [re, im] = [(); 2].map(|()| draw(&mut state));
            define(name, ExprKind::Number(if is_real { re } else { re.add(&im.mul(&Number::imaginary_unit())) }))
        });
        let vanishes = |Name { text, place }| Statement::vanishing(Expr { kind: ExprKind::Name(text), place }, place);
        Ok(pi
            .into_iter()
            .chain(randoms)
            .chain(self.statements)
            .chain(self.functions.into_iter().map(vanishes))
            .collect())
    }
}
