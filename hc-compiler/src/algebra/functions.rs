//! Functions of terms. Each is exact where its value is rational, and otherwise a node.

use super::graph::{Built, Graph, Node, NodeId, ONE, Term};
use super::number::Number;
use hc_format::formula::Function;
use std::collections::BTreeMap;

pub struct Quotient {
    pub numerator: NodeId,
    pub reciprocal: NodeId,
    pub denominator: Term,
}

/// A node whose power is its radicand.
pub struct Radical {
    pub degree: u64,
    pub radicand: Term,
    /// Otherwise it is the root that is nearest to the real axis.
    pub is_principal: bool,
}

impl Graph {
    pub fn apply(&mut self, function: Function, argument: &Term) -> Built {
        let exact = argument.as_constant().and_then(|number| match (function, number) {
            (Function::Sin | Function::Atan | Function::Expm1, Number::Small(0))
            | (Function::Ln | Function::LnOfBase, Number::Small(1)) => Some(Number::ZERO),
            (Function::Cos | Function::Exp, Number::Small(0)) => Some(Number::ONE),
            (Function::Sqrt, _) => number.exact_root(),
            (Function::Cbrt, Number::Small(cube)) => Some((*cube as f64).cbrt().round() as i64)
                .filter(|root| root.checked_pow(3) == Some(*cube))
                .map(Number::Small),
            (Function::Abs, _) => Some(number.unsigned()),
            _ => None,
        });
        match exact {
            Some(number) => Ok(Term::constant(number)),
            None => self.intern(Node::Apply(function, argument.clone())).map(Term::of),
        }
    }

    /// Each factor gets a node of its own, so that `1/d` and `1/d^2` share one. The term must not be zero.
    pub fn reciprocal(&mut self, term: &Term) -> Built {
        let scale = term.scale.reciprocal().unwrap_or(Number::ZERO);
        self.roundings.note(&scale, self.roundings.of(&term.scale));
        let mut factors = vec![Term::constant(scale)];
        let mut pending = BTreeMap::<NodeId, u64>::from([(term.node, 1)]);
        while let Some((id, power)) = pending.pop_last() {
            self.spend(1)?;
            match *self.node(id) {
                Node::One => {}
                Node::Product(a, b) => [a, b].into_iter().for_each(|factor| {
                    let own = pending.entry(factor).or_default();
                    *own = own.saturating_add(power);
                }),
                _ => {
                    let factor = self.apply(Function::Reciprocal, &Term::of(id))?;
                    factors.push(self.power(&factor, power)?);
                }
            }
        }
        self.product(factors)
    }

    /// `None` unless the node is a product of a reciprocal and something else, both with an unknown in them.
    pub fn as_quotient(&self, id: NodeId) -> Option<Quotient> {
        let &Node::Product(a, b) = self.node(id) else { return None };
        let denominator = |id: NodeId| match self.node(id) {
            Node::Apply(Function::Reciprocal, denominator) => Some(denominator.clone()),
            _ => None,
        };
        let (numerator, reciprocal) = if denominator(a).is_some() { (b, a) } else { (a, b) };
        let is_quotient = denominator(numerator).is_none() && self.degree(a).min(self.degree(b)) > 0;
        denominator(reciprocal).filter(|_| is_quotient).map(|denominator| Quotient {
            numerator,
            reciprocal,
            denominator,
        })
    }

    /// The base and the exponent, if the node is a power with a constant exponent that is no whole or half number.
    pub fn as_power(&self, id: NodeId) -> Option<(&Term, &Number)> {
        let Node::Apply(Function::Exp, exponent) = self.node(id) else { return None };
        let Node::Apply(Function::LnOfBase, base) = self.node(exponent.node) else { return None };
        exponent.scale.is_real().then_some((base, &exponent.scale))
    }

    pub fn as_radical(&self, id: NodeId) -> Option<Radical> {
        let (degree, radicand, is_principal) = match (self.node(id), self.as_power(id)) {
            (Node::Apply(Function::Sqrt, radicand), _) => (2, radicand, true),
            (Node::Apply(Function::Cbrt, radicand), _) => (3, radicand, false),
            (_, Some((base, exponent))) => match exponent.reciprocal()? {
                Number::Small(degree @ 1..) => (degree.unsigned_abs(), base, true),
                _ => return None,
            },
            _ => return None,
        };
        Some(Radical { degree, radicand: radicand.clone(), is_principal })
    }

    /// The derivative of the node `own`, which applies `function`, by its argument.
    pub(super) fn slope(&mut self, own: NodeId, function: Function, argument: &Term) -> Built {
        let own = Term::of(own);
        match function {
            Function::Reciprocal => Ok(self.mul(&own, &own)?.neg()),
            Function::Sqrt => self.reciprocal(&Term { scale: Number::Small(2), ..own }),
            Function::Exp => Ok(own),
            Function::Expm1 => self.apply(Function::Exp, argument),
            Function::Cbrt => {
                self.mul(&own, &own).and_then(|square| self.reciprocal(&Term { scale: Number::Small(3), ..square }))
            }
            Function::Atan => self
                .sum_of_products([argument, argument], [&Term::of(ONE); 2])
                .and_then(|square| self.reciprocal(&square)),
            Function::Quotient => Ok(Term::of(ONE)),
            Function::Ln | Function::LnOfBase => self.reciprocal(argument),
            Function::Sin => self.apply(Function::Cos, argument),
            Function::Cos => Ok(self.apply(Function::Sin, argument)?.neg()),
            Function::Abs => self.reciprocal(&own).and_then(|inverse| self.mul(argument, &inverse)),
            Function::Pi | Function::IsPositive | Function::IsNotNegative => Ok(Term::ZERO),
        }
    }

    /// `a * b + c * d`
    pub fn sum_of_products(&mut self, [a, b]: [&Term; 2], [c, d]: [&Term; 2]) -> Built {
        let terms = [self.mul(a, b)?, self.mul(c, d)?];
        self.sum(terms)
    }

    pub fn dot(&mut self, left: &[Term], right: &[Term]) -> Built {
        let products = left.iter().zip(right).map(|(a, b)| self.mul(a, b)).collect::<Built<Vec<_>>>()?;
        self.sum(products)
    }

    pub fn less_one(&mut self, term: Term) -> Built {
        self.sum([term, Term::of(ONE).neg()])
    }
}
