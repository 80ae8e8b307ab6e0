//! Conditions: those of an `if`, which are decided while compiling, and those of a `require`, which are decided at each root.

use super::Expander;
use super::scope::ScopeId;
use super::value::Value;
use crate::algebra::graph::{Built, Graph, Term};
use crate::algebra::number::Number;
use crate::fault::Result;
use crate::syntax::ast::{Comparison, Expr, ExprKind, Link};
use hc_format::formula::Function::{IsNotNegative, IsPositive};

/// What a `require` asks, with no negation in it.
#[derive(Clone)]
pub enum Condition {
    Inequality(Inequality),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

#[derive(Clone)]
pub struct Inequality {
    pub sides: [Term; 2],
    /// The left side less the right.
    pub difference: Term,
    pub is_left_greater: bool,
    pub is_strict: bool,
}

impl Condition {
    fn negated(self) -> Self {
        let each = |parts: Vec<Self>| parts.into_iter().map(Self::negated).collect();
        match self {
            Self::Inequality(own) => {
                Self::Inequality(Inequality { is_left_greater: !own.is_left_greater, is_strict: !own.is_strict, ..own })
            }
            Self::All(parts) => Self::Any(each(parts)),
            Self::Any(parts) => Self::All(each(parts)),
        }
    }
}

impl<'a> Expander<'a> {
    pub(super) fn truth(&mut self, expr: &'a Expr, scope: ScopeId) -> Result<bool> {
        match self.evaluate(expr, scope)? {
            Value::Truth(truth) => Ok(truth),
            other => expr.place.fail(format!("expected a condition such as `k < 3`, found {}", other.kind())),
        }
    }

    pub(super) fn any_is(&mut self, wanted: bool, conditions: &'a [Expr], scope: ScopeId) -> Result<bool> {
        conditions.iter().try_fold(false, |found, condition| Ok(found || self.truth(condition, scope)? == wanted))
    }

    fn real(&mut self, expr: &'a Expr, scope: ScopeId) -> Result<Number> {
        let number = self.numeric(expr, scope)?.as_constant().filter(|number| number.is_real()).cloned();
        let message = "each side of a comparison must be a real number that is known while compiling";
        number.ok_or_else(|| expr.place.fault(message))
    }

    pub(super) fn compare(&mut self, first: &'a Expr, links: &'a [Link], scope: ScopeId) -> Result<bool> {
        let (mut a, mut holds) = (self.real(first, scope)?, true);
        for Link { comparison, place, operand } in links {
            let b = self.real(operand, scope)?;
            place.within(self.system.graph.spend(a.cost() + b.cost()))?;
            let (is_less, is_equal) = (a.add(&b.neg()).is_negative(), a == b);
            holds &= match comparison {
                Comparison::Less => is_less,
                Comparison::AtMost => is_less || is_equal,
                Comparison::Equal => is_equal,
                Comparison::Unequal => !is_equal,
                Comparison::AtLeast => !is_less,
                Comparison::Greater => !is_less && !is_equal,
            };
            a = b;
        }
        Ok(holds)
    }

    /// A term that is 1 where a condition holds and 0 elsewhere, and the condition.
    pub(super) fn verdict(&mut self, condition: &'a Expr, scope: ScopeId) -> Result<(Term, Condition)> {
        let mut each = |parts: &'a [Expr]| {
            parts.iter().map(|part| self.verdict(part, scope)).collect::<Result<(Vec<_>, Vec<_>)>>()
        };
        let (verdict, structure) = match &condition.kind {
            ExprKind::All(parts) => {
                each(parts).map(|(verdicts, parts)| (self.system.graph.product(verdicts), Condition::All(parts)))?
            }
            ExprKind::Any(parts) => {
                each(parts).map(|(verdicts, parts)| (any(&mut self.system.graph, verdicts), Condition::Any(parts)))?
            }
            ExprKind::Not(part) => self
                .verdict(part, scope)
                .map(|(verdict, part)| (not(&mut self.system.graph, verdict), part.negated()))?,
            ExprKind::Compare(first, links) => self
                .inequalities(first, links, scope)
                .map(|(verdicts, parts)| (self.system.graph.product(verdicts), Condition::All(parts)))?,
            _ if self.truth(condition, scope)? => (Ok(Term::constant(Number::ONE)), Condition::All(Vec::new())),
            _ => (Ok(Term::ZERO), Condition::Any(Vec::new())),
        };
        Ok((condition.place.within(verdict)?, structure))
    }

    /// Arrays are compared entry by entry.
    fn inequalities(
        &mut self,
        first: &'a Expr,
        links: &'a [Link],
        scope: ScopeId,
    ) -> Result<(Vec<Term>, Vec<Condition>)> {
        let (mut left, mut verdicts, mut conditions) = (self.numeric(first, scope)?, Vec::new(), Vec::new());
        for Link { comparison, place, operand } in links {
            let right = self.numeric(operand, scope)?;
            for (gap, sides) in
                self.arithmetic(*place).difference(&left, &right)?.terms().into_iter().zip(left.pairs(&right))
            {
                let graph = &mut self.system.graph;
                let inequality = |is_left_greater, is_strict| {
                    Condition::Inequality(Inequality {
                        sides: sides.clone(),
                        difference: gap.clone(),
                        is_left_greater,
                        is_strict,
                    })
                };
                let (verdict, condition) = match comparison {
                    Comparison::Equal => {
                        return place.fail("this is an equation: write it with one `=`, and no `require`");
                    }
                    Comparison::Less => (graph.apply(IsPositive, &gap.neg()), inequality(false, true)),
                    Comparison::AtMost => (graph.apply(IsNotNegative, &gap.neg()), inequality(false, false)),
                    Comparison::AtLeast => (graph.apply(IsNotNegative, &gap), inequality(true, false)),
                    Comparison::Greater => (graph.apply(IsPositive, &gap), inequality(true, true)),
                    Comparison::Unequal => (
                        is_not_zero(graph, &gap),
                        Condition::Any(vec![inequality(true, true), inequality(false, true)]),
                    ),
                };
                verdicts.push(place.within(verdict)?);
                conditions.push(condition);
            }
            left = right;
        }
        Ok((verdicts, conditions))
    }
}

fn not(graph: &mut Graph, verdict: Term) -> Built {
    Ok(graph.less_one(verdict)?.neg())
}

fn any(graph: &mut Graph, verdicts: Vec<Term>) -> Built {
    let none = verdicts.into_iter().map(|verdict| not(graph, verdict)).collect::<Built<_>>()?;
    graph.product(none).and_then(|none| not(graph, none))
}

fn is_not_zero(graph: &mut Graph, gap: &Term) -> Built {
    let sides = [graph.apply(IsPositive, gap)?, graph.apply(IsPositive, &gap.neg())?];
    graph.sum(sides)
}
