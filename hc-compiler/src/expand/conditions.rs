//! Conditions: those of an `if`, which are decided while compiling, and those of a `require`, which are decided at each root.

use super::Expander;
use super::scope::ScopeId;
use super::value::Value;
use crate::algebra::graph::{Built, Graph, Term};
use crate::algebra::number::Number;
use crate::fault::Result;
use crate::syntax::ast::{Comparison, Expr, ExprKind, Link};
use hc_format::formula::Function::{IsNotNegative, IsPositive};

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

    /// A term that is 1 where a condition holds, and 0 elsewhere.
    pub(super) fn verdict(&mut self, condition: &'a Expr, scope: ScopeId) -> Result<Term> {
        let mut each =
            |parts: &'a [Expr]| parts.iter().map(|part| self.verdict(part, scope)).collect::<Result<Vec<_>>>();
        condition.place.within(match &condition.kind {
            ExprKind::All(parts) => each(parts).map(|parts| self.system.graph.product(parts))?,
            ExprKind::Any(parts) => each(parts).map(|parts| any(&mut self.system.graph, parts))?,
            ExprKind::Not(part) => self.verdict(part, scope).map(|part| not(&mut self.system.graph, part))?,
            ExprKind::Compare(first, links) => {
                self.inequalities(first, links, scope).map(|parts| self.system.graph.product(parts))?
            }
            _ => Ok(Term::constant(Number::Small(self.truth(condition, scope)?.into()))),
        })
    }

    /// Arrays are compared entry by entry.
    fn inequalities(&mut self, first: &'a Expr, links: &'a [Link], scope: ScopeId) -> Result<Vec<Term>> {
        let (mut left, mut verdicts) = (self.numeric(first, scope)?, Vec::new());
        for Link { comparison, place, operand } in links {
            let right = self.numeric(operand, scope)?;
            for gap in self.arithmetic(*place).difference(&left, &right)?.terms() {
                let graph = &mut self.system.graph;
                verdicts.push(place.within(match comparison {
                    Comparison::Equal => {
                        return place.fail("this is an equation: write it with one `=`, and no `require`");
                    }
                    Comparison::Less => graph.apply(IsPositive, &gap.neg()),
                    Comparison::AtMost => graph.apply(IsNotNegative, &gap.neg()),
                    Comparison::AtLeast => graph.apply(IsNotNegative, &gap),
                    Comparison::Greater => graph.apply(IsPositive, &gap),
                    Comparison::Unequal => is_not_zero(graph, &gap),
                })?);
            }
            left = right;
        }
        Ok(verdicts)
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
