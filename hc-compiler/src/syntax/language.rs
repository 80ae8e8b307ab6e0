//! The statements of the macro's language.

use super::ast::{Block, Comparison, Declaration, Expr, ExprKind, Function, Role, Statement};
use super::token::{Cursor, Dialect, Symbol, Token};
use crate::fault::{Fault, Result};

/// The statements before the first fault, and that fault. The declarations among them still give
/// the user's struct its fields, so that one mistake gives one error.
pub struct Parsed {
    pub statements: Vec<Statement>,
    pub fault: Option<Fault>,
}

pub fn parse(tokens: &[Token]) -> Parsed {
    let mut cursor = Cursor::new(tokens, Dialect::Macro);
    let mut statements = Vec::new();
    while *cursor.peek() != Token::End {
        match cursor.statement() {
            Ok(statement) => statements.push(statement),
            Err(fault) => return Parsed { statements, fault: Some(fault) },
        }
    }
    Parsed { statements, fault: None }
}

impl Cursor<'_> {
    fn docs(&mut self) -> Vec<String> {
        let mut docs = Vec::new();
        while let Token::Doc(line) = self.peek() {
            docs.push(line.clone());
            self.advance();
        }
        docs
    }

    fn statement(&mut self) -> Result<Statement> {
        let docs = self.docs();
        if self.take_word("variables") {
            self.declarations(Role::Unknown, &docs)
        } else if self.take_word("parameters") {
            self.declarations(Role::Parameter, &docs)
        } else if self.take_word("const") {
            self.binding().map(Statement::Const)
        } else if self.take_word("let") {
            self.binding().map(Statement::Let)
        } else if self.take_word("fn") {
            self.function().map(Statement::Function)
        } else if self.take_word("for") {
            Ok(Statement::For(self.range()?, self.statements()?))
        } else if !self.is_at_value_of_if() && self.take_word("if") {
            self.conditional(Self::statements, |_| Ok(Vec::new())).map(Statement::If)
        } else if self.take_word_before_name("projective") {
            self.declarations(Role::Projective, &docs)
        } else if self.take_word_before_name("output") {
            Ok(Statement::Output { binding: self.binding()?, docs })
        } else if self.take_word_before_value("require") {
            self.last_value().map(Statement::Require)
        } else if self.take_word_before_value("minimize") {
            self.last_value().map(|cost| Statement::Minimize { cost, is_negated: false })
        } else if self.take_word_before_value("maximize") {
            let value = self.last_value()?;
            Ok(Statement::Minimize {
                cost: Expr { place: value.place, kind: ExprKind::Negate(Box::new(value)) },
                is_negated: true,
            })
        } else if self.take_lone_word("decompose") {
            Ok(Statement::Decompose)
        } else if self.take_lone_word("critical_points") {
            Ok(Statement::CriticalPoints)
        } else {
            self.equation()
        }
    }

    /// These two take words that may also be a user's own names, and so only where no equation can start that way.
    fn take_word_before_name(&mut self, word: &str) -> bool {
        matches!(self.peek_at(1), Token::Name(_) | Token::Doc(_)) && self.take_word(word)
    }

    fn take_word_before_value(&mut self, word: &str) -> bool {
        let is_word = matches!(self.peek(), Token::Name(found) if found == word);
        is_word && !self.is_at_equation() && self.take_word(word)
    }

    /// With its semicolon.
    fn take_lone_word(&mut self, word: &str) -> bool {
        *self.peek_at(1) == Token::Symbol(Symbol::Semicolon) && self.take_word(word) && self.take(Symbol::Semicolon)
    }

    fn is_at_equation(&self) -> bool {
        let mut ahead = self.clone();
        ahead.expression().is_ok() && ahead.is_at(Symbol::Assign)
    }

    pub fn last_value(&mut self) -> Result<Expr> {
        let value = self.expression()?;
        self.expect_after_operand(Symbol::Semicolon).map(|()| value)
    }

    /// Whether an `if` here starts an equation's left side: its first block ends in a value, not a statement.
    fn is_at_value_of_if(&self) -> bool {
        let mut ahead = self.clone();
        ahead.take_word("if") && ahead.expression().is_ok() && ahead.block().is_ok()
    }

    fn statements(&mut self) -> Result<Vec<Statement>> {
        self.expect(Symbol::OpenBrace)?;
        let mut statements = Vec::new();
        while !self.take(Symbol::CloseBrace) {
            statements.push(self.nested(Self::statement)?);
        }
        Ok(statements)
    }

    fn declarations(&mut self, role: Role, shared_docs: &[String]) -> Result<Statement> {
        let declaration = |cursor: &mut Self| {
            let docs = [shared_docs, &cursor.docs()].concat();
            Ok(Declaration { role, name: cursor.name()?, lengths: cursor.bracketed()?, docs })
        };
        self.list(Symbol::Semicolon, declaration).map(Statement::Declare)
    }

    fn function(&mut self) -> Result<Function> {
        let name = self.name()?;
        self.expect(Symbol::OpenParen)?;
        let arguments = self.list(Symbol::CloseParen, Self::name)?;
        let is_assigned = self.take(Symbol::Assign);
        let body = if self.is_at(Symbol::OpenBrace) {
            let body = self.block()?;
            self.take(Symbol::Semicolon);
            body
        } else if is_assigned {
            Block { bindings: Vec::new(), value: self.last_value()? }
        } else {
            return self.expected("`=`");
        };
        Ok(Function { name, arguments, body })
    }

    fn equation(&mut self) -> Result<Statement> {
        let left = self.expression()?;
        let place = self.place();
        match &left.kind {
            ExprKind::Compare(_, links) if links[0].comparison == Comparison::Equal => {
                return left.place.fail("an equation is written with one `=`");
            }
            ExprKind::Compare(..) => {
                return left.place.fail("an inequality chooses among the roots: write `require` before it");
            }
            _ if self.is_at(Symbol::Semicolon) => return place.fail("an equation has two sides: add `= 0`"),
            _ => self.expect_after_operand(Symbol::Assign)?,
        }
        Ok(Statement::Equation { left, right: self.last_value()?, place })
    }
}
