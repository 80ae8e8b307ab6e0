//! Evaluates expressions.

use super::Expander;
use super::scope::{Meaning, ScopeId};
use super::value::{Arithmetic, Value};
use crate::algebra::graph::Term;
use crate::algebra::number::Number;
use crate::fault::{Place, Result, counted};
use crate::limits;
use crate::syntax::ast::{Binding, Block, Conditional, Expr, ExprKind, Fold, Function, Range};
use crate::syntax::token::Dialect;
use hc_format::formula::Function::Pi;

impl<'a> Expander<'a> {
    pub(super) fn arithmetic(&mut self, place: Place) -> Arithmetic<'_> {
        Arithmetic { graph: &mut self.system.graph, place }
    }

    pub(super) fn evaluate(&mut self, expr: &'a Expr, scope: ScopeId) -> Result<Value> {
        expr.place.within(self.system.graph.spend(1).and(limits::EVALUATION_DEPTH.check(self.depth + 1)))?;
        self.depth += 1;
        let value = self.evaluate_kind(&expr.kind, expr.place, scope);
        self.depth -= 1;
        self.system.origins.resize(self.system.graph.len(), expr.place);
        value
    }

    fn evaluate_kind(&mut self, kind: &'a ExprKind, place: Place, scope: ScopeId) -> Result<Value> {
        match kind {
            ExprKind::Number(number) => Ok(number.clone().into()),
            ExprKind::Rounded(number, rounding) => {
                self.system.graph.roundings.note(number, *rounding);
                Ok(number.clone().into())
            }
            ExprKind::Name(name) => self.name(name, place, scope),
            ExprKind::Array(entries) => self.array(entries, place, scope),
            ExprKind::Index(array, indices) => self.index(array, indices, scope),
            ExprKind::Spread(_) | ExprKind::Slice(_) => place.fail("a range has no meaning here"),
            ExprKind::Call(name, arguments) => match self.scopes.find(scope, name) {
                Some(&Meaning::Function(function, home)) => self.call(function, home, arguments, place, scope),
                _ => self.builtin(name, arguments, place, scope),
            },
            ExprKind::Negate(operand) => self.numeric(operand, scope).and_then(|v| self.arithmetic(place).negate(&v)),
            ExprKind::Sum(terms) => self.numerics(terms, scope).and_then(|terms| self.arithmetic(place).sum(&terms)),
            ExprKind::Product(first, factors) => self.product(first, factors, place, scope),
            ExprKind::Power(base, exponent) => self.power(base, exponent, place, scope),
            ExprKind::Compare(first, links) => self.compare(first, links, scope).map(Value::Truth),
            ExprKind::Not(operand) => self.truth(operand, scope).map(|truth| Value::Truth(!truth)),
            ExprKind::All(conditions) => self.any_is(false, conditions, scope).map(|found| Value::Truth(!found)),
            ExprKind::Any(conditions) => self.any_is(true, conditions, scope).map(Value::Truth),
            ExprKind::If(conditional) => {
                self.chosen_branch(conditional, scope).and_then(|body| self.block(body, scope))
            }
            ExprKind::Fold(fold, range, body) => self.fold(*fold, range, body, place, scope),
        }
    }

    /// A scalar or an array.
    pub(super) fn numeric(&mut self, expr: &'a Expr, scope: ScopeId) -> Result<Value> {
        match self.evaluate(expr, scope)? {
            Value::Truth(_) => expr.place.fail("a condition is not a number: write `if condition { 1 } else { 0 }`"),
            value => Ok(value),
        }
    }

    pub(super) fn numerics(&mut self, exprs: &'a [Expr], scope: ScopeId) -> Result<Vec<Value>> {
        exprs.iter().map(|expr| self.numeric(expr, scope)).collect()
    }

    pub(super) fn integer(&mut self, expr: &'a Expr, scope: ScopeId, what: &str) -> Result<i64> {
        match self.numeric(expr, scope)?.as_constant() {
            Some(Number::Small(integer)) => Ok(*integer),
            Some(number) if number.is_integer() => Ok(if number.is_negative() { i64::MIN } else { i64::MAX }),
            Some(_) => expr.place.fail(format!("{what} must be an integer: `floor(a/b)` rounds a quotient down")),
            None => expr.place.fail(format!("{what} must be an integer that is known while compiling")),
        }
    }

    fn name(&mut self, name: &str, place: Place, scope: ScopeId) -> Result<Value> {
        let advice = match self.scopes.find(scope, name) {
            Some(Meaning::Value(value)) => return Ok(value.clone()),
            Some(Meaning::Function(..)) => {
                return place.fail(format!("`{name}` is a function: call it, as `{name}(..)`"));
            }
            None if name == "pi" => return self.arithmetic(place).build(1, |graph| graph.apply(Pi, &Term::ZERO)),
            None if name == "i" || name == "I" => Some(format!(
                "if you mean the imaginary unit, write `{}`",
                if self.dialect == Dialect::Macro { "1i" } else { "I" }
            )),
            None => self.scopes.suggestion(scope, name, &[]),
        };
        place.fail(format!("unknown name `{name}`: {}", advice.as_deref().unwrap_or("declare it before it is used")))
    }

    pub(super) fn chosen_branch<B>(&mut self, conditional: &'a Conditional<B>, scope: ScopeId) -> Result<&'a B> {
        for branch in &conditional.branches {
            if self.truth(&branch.condition, scope)? {
                return Ok(&branch.body);
            }
        }
        Ok(&conditional.otherwise)
    }

    pub(super) fn bind(&mut self, binding: &'a Binding, scope: ScopeId) -> Result<()> {
        let value = self.evaluate(&binding.value, scope)?;
        self.scopes.define(scope, &binding.name, Meaning::Value(value))
    }

    fn block(&mut self, block: &'a Block, scope: ScopeId) -> Result<Value> {
        self.within_scope(scope, |this, inner| {
            block.bindings.iter().try_for_each(|binding| this.bind(binding, inner))?;
            this.evaluate(&block.value, inner)
        })
    }

    fn call(
        &mut self,
        function: &'a Function,
        home: ScopeId,
        given: &'a [Expr],
        place: Place,
        scope: ScopeId,
    ) -> Result<Value> {
        check_argument_count(&function.name.text, function.arguments.len(), given.len(), place)?;
        place.within(limits::RECURSION.check(self.calls + 1))?;
        let values = given.iter().map(|argument| self.evaluate(argument, scope)).collect::<Result<Vec<_>>>()?;
        self.calls += 1;
        let value = self.within_scope(home, |this, inner| {
            for (name, value) in function.arguments.iter().zip(values) {
                this.scopes.define(inner, name, Meaning::Value(value))?;
            }
            this.block(&function.body, inner)
        });
        self.calls -= 1;
        value
    }

    /// Runs `body` once for each value of the counter, in a scope that holds it.
    pub(super) fn for_each(
        &mut self,
        range: &'a Range,
        scope: ScopeId,
        mut body: impl FnMut(&mut Self, ScopeId) -> Result<()>,
    ) -> Result<()> {
        let (from, to) = (self.integer(&range.from, scope, "a bound")?, self.integer(&range.to, scope, "a bound")?);
        let length = (i128::from(to) - i128::from(from) + i128::from(range.is_inclusive)).max(0);
        // A bound beyond 64 bits has been clamped, so its range cannot be counted.
        let is_clamped = [from, to].iter().any(|&bound| bound == i64::MIN || bound == i64::MAX);
        let length = usize::try_from(length).ok().filter(|_| !is_clamped).unwrap_or(usize::MAX);
        range.to.place.within(limits::LOOP_LENGTH.check(length))?;
        range.counter.place.within(self.system.graph.spend(2 * length))?;
        (0..length as i64).try_for_each(|round| {
            self.within_scope(scope, |this, inner| {
                this.scopes.define(inner, &range.counter, Meaning::Value(Number::Small(from + round).into()))?;
                body(this, inner)
            })
        })
    }

    fn fold(&mut self, fold: Fold, range: &'a Range, body: &'a Expr, place: Place, scope: ScopeId) -> Result<Value> {
        let mut values = Vec::new();
        self.for_each(range, scope, |this, inner| this.numeric(body, inner).map(|value| values.push(value)))?;
        match fold {
            Fold::Sum => self.arithmetic(place).sum(&values),
            Fold::Product => self.arithmetic(place).product(&values),
        }
    }
}

pub fn check_argument_count(name: &str, wanted: usize, given: usize, place: Place) -> Result<()> {
    if wanted == given {
        Ok(())
    } else {
        place.fail(format!("`{name}` takes {}, not {given}", counted(wanted, "argument")))
    }
}
