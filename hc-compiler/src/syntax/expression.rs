//! Expressions, with mathematical precedence. From loosest to tightest: `||`, `&&`, comparisons,
//! `+ -`, `* / %`, signs, powers (to the right), indices.

use super::ast::{
    Binding, Block, Branch, Comparison, Conditional, Expr, ExprKind, Factor, Fold, Link, Operator, Range, Slice,
};
use super::token::{Cursor, Dialect, Symbol, Token};
use crate::fault::Result;

impl Cursor<'_> {
    pub fn expression(&mut self) -> Result<Expr> {
        match self.dialect {
            Dialect::Phcpack | Dialect::Bertini => self.sum(),
            Dialect::Macro => self.joined(Symbol::Or, ExprKind::Any, |cursor| {
                cursor.joined(Symbol::And, ExprKind::All, Self::comparison)
            }),
        }
    }

    fn joined(
        &mut self,
        by: Symbol,
        kind: fn(Vec<Expr>) -> ExprKind,
        item: fn(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        let first = item(self)?;
        let place = self.place();
        if !self.is_at(by) {
            return Ok(first);
        }
        let mut items = vec![first];
        while self.take(by) {
            items.push(item(self)?);
        }
        Ok(Expr { kind: kind(items), place })
    }

    /// A chain such as `a < b < c` is each of its comparisons.
    fn comparison(&mut self) -> Result<Expr> {
        let (mut left, mut links) = (self.sum()?, Vec::new());
        let first_place = self.place();
        loop {
            let place = self.place();
            let comparison = match self.peek() {
                Token::Symbol(Symbol::Less) => Comparison::Less,
                Token::Symbol(Symbol::AtMost) => Comparison::AtMost,
                Token::Symbol(Symbol::Equal) => Comparison::Equal,
                Token::Symbol(Symbol::Unequal) => Comparison::Unequal,
                Token::Symbol(Symbol::AtLeast) => Comparison::AtLeast,
                Token::Symbol(Symbol::Greater) => Comparison::Greater,
                _ => break,
            };
            self.advance();
            links.push(Link { comparison, place, operand: self.sum()? });
        }
        if !links.is_empty() {
            left = Expr { kind: ExprKind::Compare(Box::new(left), links), place: first_place };
        }
        Ok(left)
    }

    fn sum(&mut self) -> Result<Expr> {
        let mut terms = vec![self.product()?];
        let first_sign = self.place();
        loop {
            let place = self.place();
            if self.take(Symbol::Plus) {
                terms.push(self.product()?);
            } else if self.take(Symbol::Minus) {
                terms.push(Expr { kind: ExprKind::Negate(Box::new(self.product()?)), place });
            } else if terms.len() == 1 {
                return Ok(terms.remove(0));
            } else {
                return Ok(Expr { kind: ExprKind::Sum(terms), place: first_sign });
            }
        }
    }

    fn product(&mut self) -> Result<Expr> {
        let first = self.signed()?;
        let mut factors = Vec::new();
        loop {
            let operator = match self.peek() {
                Token::Symbol(Symbol::Star) => Operator::Times,
                Token::Symbol(Symbol::Slash) => Operator::Over,
                Token::Symbol(Symbol::Percent) if self.dialect == Dialect::Macro => Operator::Modulo,
                _ => break,
            };
            let place = self.place();
            self.advance();
            factors.push(Factor { operator, place, operand: self.signed()? });
        }
        let Some(place) = factors.first().map(|factor| factor.place) else { return Ok(first) };
        Ok(Expr { kind: ExprKind::Product(Box::new(first), factors), place })
    }

    fn signed(&mut self) -> Result<Expr> {
        let place = self.place();
        self.nested(|cursor| {
            if cursor.take(Symbol::Minus) {
                Ok(Expr { kind: ExprKind::Negate(Box::new(cursor.signed()?)), place })
            } else if cursor.dialect == Dialect::Macro && cursor.take(Symbol::Not) {
                Ok(Expr { kind: ExprKind::Not(Box::new(cursor.signed()?)), place })
            } else if cursor.take(Symbol::Plus) {
                cursor.signed()
            } else {
                cursor.power()
            }
        })
    }

    fn power(&mut self) -> Result<Expr> {
        let base = self.indexed()?;
        let place = self.place();
        if self.take(Symbol::Caret) || self.take(Symbol::Stars) {
            return Ok(Expr { kind: ExprKind::Power(Box::new(base), Box::new(self.signed()?)), place });
        }
        Ok(base)
    }

    fn indexed(&mut self) -> Result<Expr> {
        let array = self.atom()?;
        let indices = if self.dialect == Dialect::Macro { self.bracketed()? } else { Vec::new() };
        let place = array.place;
        Ok(if indices.is_empty() { array } else { Expr { kind: ExprKind::Index(Box::new(array), indices), place } })
    }

    /// `[a][b]..`, or nothing.
    pub fn bracketed(&mut self) -> Result<Vec<Expr>> {
        let mut items = Vec::new();
        while self.take(Symbol::OpenBracket) {
            items.push(self.index()?);
            if self.is_at(Symbol::Comma) {
                return self.place().fail("each index has its own brackets: write `a[i][j]`");
            }
            self.expect(Symbol::CloseBracket)?;
        }
        Ok(items)
    }

    fn index(&mut self) -> Result<Expr> {
        let is_at_dots = |cursor: &Self| cursor.is_at(Symbol::Range) || cursor.is_at(Symbol::RangeInclusive);
        let from = match is_at_dots(self) {
            true => None,
            false => match self.expression()? {
                index if !is_at_dots(self) => return Ok(index),
                from => Some(from),
            },
        };
        let (place, is_inclusive) = (self.place(), self.is_at(Symbol::RangeInclusive));
        self.advance();
        let to = if self.is_at(Symbol::CloseBracket) && !is_inclusive { None } else { Some(self.sum()?) };
        Ok(Expr { kind: ExprKind::Slice(Box::new(Slice { from, to, is_inclusive })), place })
    }

    fn entry(&mut self) -> Result<Expr> {
        let place = self.place();
        if self.take(Symbol::Range) {
            return Ok(Expr { kind: ExprKind::Spread(Box::new(self.expression()?)), place });
        }
        self.expression()
    }

    fn atom(&mut self) -> Result<Expr> {
        let (place, is_macro) = (self.place(), self.dialect == Dialect::Macro);
        let kind = if self.take(Symbol::OpenParen) {
            let inner = self.expression()?;
            return self.expect_after_operand(Symbol::CloseParen).map(|()| inner);
        } else if is_macro && self.take(Symbol::OpenBracket) {
            ExprKind::Array(self.list(Symbol::CloseBracket, Self::entry)?)
        } else if is_macro && self.take_word("if") {
            let missing = |cursor: &mut Self| cursor.expected("`else`, since this `if` must give a value");
            ExprKind::If(Box::new(self.conditional(Self::block, missing)?))
        } else {
            match self.peek() {
                Token::Number(number, rounding) => {
                    self.advance();
                    if *rounding > 0.0 {
                        ExprKind::Rounded(number.clone(), *rounding)
                    } else {
                        ExprKind::Number(number.clone())
                    }
                }
                Token::Name(name) => self.name_or_call(name)?,
                _ => return self.expected("an expression"),
            }
        };
        Ok(Expr { kind, place })
    }

    fn name_or_call(&mut self, name: &str) -> Result<ExprKind> {
        let place = self.place();
        self.advance();
        if !self.take(Symbol::OpenParen) {
            return Ok(ExprKind::Name(name.to_owned()));
        }
        match (self.dialect, name) {
            (Dialect::Macro, _) | (Dialect::Bertini, "sin" | "cos" | "tan" | "exp" | "sqrt") => {}
            (Dialect::Bertini, "pow") => {
                let arguments = self.list(Symbol::CloseParen, Self::expression)?;
                let Ok([base, exponent]) = <[Expr; 2]>::try_from(arguments) else {
                    return place.fail("`pow` takes a base and an exponent");
                };
                return Ok(ExprKind::Power(Box::new(base), Box::new(exponent)));
            }
            _ => return place.fail(format!("the function `{name}` is not supported in this format")),
        }
        let has_counter = matches!(self.peek_at(1), Token::Name(word) if word == "in");
        let fold = match name {
            "sum" if has_counter => Fold::Sum,
            "product" if has_counter => Fold::Product,
            _ => return Ok(ExprKind::Call(name.to_owned(), self.list(Symbol::CloseParen, Self::expression)?)),
        };
        let range = self.range()?;
        self.expect(Symbol::Arrow)?;
        let body = self.expression()?;
        self.expect_after_operand(Symbol::CloseParen)?;
        Ok(ExprKind::Fold(fold, Box::new(range), Box::new(body)))
    }

    /// Like `expect`, where another operand in its place means that a `*` or a `;` was left out.
    pub fn expect_after_operand(&mut self, symbol: Symbol) -> Result<()> {
        match self.peek() {
            Token::Name(_) | Token::Number(..) | Token::Symbol(Symbol::OpenParen) => {
                self.expected(&format!("`{}` or an operator such as `*`", symbol.text()))
            }
            _ => self.expect(symbol),
        }
    }

    pub fn range(&mut self) -> Result<Range> {
        let counter = self.name()?;
        if !self.take_word("in") {
            return self.expected("`in`");
        }
        let from = self.sum()?;
        let is_inclusive = self.take(Symbol::RangeInclusive);
        if !is_inclusive {
            self.expect(Symbol::Range)?;
        }
        Ok(Range { counter, from, to: self.sum()?, is_inclusive })
    }

    /// `name = value;`
    pub fn binding(&mut self) -> Result<Binding> {
        let name = self.name()?;
        self.expect(Symbol::Assign)?;
        Ok(Binding { name, value: self.last_value()? })
    }

    pub fn block(&mut self) -> Result<Block> {
        self.expect(Symbol::OpenBrace)?;
        let mut bindings = Vec::new();
        while self.take_word("let") {
            bindings.push(self.binding()?);
        }
        let value = self.expression()?;
        self.expect_after_operand(Symbol::CloseBrace)?;
        Ok(Block { bindings, value })
    }

    /// What follows an `if`.
    pub fn conditional<Body>(
        &mut self,
        body: fn(&mut Self) -> Result<Body>,
        without_else: fn(&mut Self) -> Result<Body>,
    ) -> Result<Conditional<Body>> {
        let mut branches = Vec::new();
        loop {
            branches.push(Branch { condition: self.expression()?, body: body(self)? });
            if !self.take_word("else") {
                return Ok(Conditional { branches, otherwise: without_else(self)? });
            }
            if !self.take_word("if") {
                return Ok(Conditional { branches, otherwise: body(self)? });
            }
        }
    }
}
