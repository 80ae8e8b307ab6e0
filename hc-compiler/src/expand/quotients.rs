//! Products, quotients, remainders and powers.

use super::Expander;
use super::builtins::inverse;
use super::scope::ScopeId;
use super::value::{Arithmetic, Value};
use crate::algebra::graph::Term;
use crate::algebra::number::Number;
use crate::fault::{Place, Result};
use crate::limits;
use crate::syntax::ast::{Expr, Factor, Operator};
use hc_format::formula::Function;

impl<'a> Expander<'a> {
    pub(super) fn product(
        &mut self,
        first: &'a Expr,
        factors: &'a [Factor],
        place: Place,
        scope: ScopeId,
    ) -> Result<Value> {
        let mut values = vec![self.numeric(first, scope)?];
        for Factor { operator, place, operand } in factors {
            let value = self.numeric(operand, scope)?;
            match operator {
                Operator::Times => values.push(value),
                Operator::Over => values.push(self.arithmetic(operand.place).reciprocal(&value)?),
                Operator::Modulo => {
                    values = vec![remainder(&self.arithmetic(*place).product(&values)?, &value, *place)?]
                }
            }
        }
        self.arithmetic(place).product(&values)
    }

    pub(super) fn power(&mut self, base: &'a Expr, exponent: &'a Expr, place: Place, scope: ScopeId) -> Result<Value> {
        let (base, power) = (self.numeric(base, scope)?, self.numeric(exponent, scope)?);
        let Value::Scalar(power) = power else {
            return exponent.place.fail(format!("an exponent is a scalar, not {}", power.kind()));
        };
        let mut at = self.arithmetic(place);
        match (&base, &base.shape()[..], power.as_constant()) {
            (Value::Scalar(base), ..) => at.power(base, &power),
            (_, [rows, columns], Some(&Number::Small(power))) if rows == columns && power != 0 => {
                let times = usize::try_from(power.unsigned_abs()).unwrap_or(usize::MAX);
                place.within(limits::DEGREE.check(times))?;
                let factor = if power < 0 { inverse(&mut at, &base)? } else { base };
                at.product(&vec![factor; times])
            }
            _ => place.fail(format!("{} has no such power: for a squared length, write `dot(a, a)`", base.kind())),
        }
    }
}

impl Arithmetic<'_> {
    pub fn reciprocal(&mut self, divisor: &Value) -> Result<Value> {
        match divisor {
            _ if divisor.is_zero() => self.place.fail("division by zero"),
            Value::Scalar(term) => self.build(0, |graph| graph.reciprocal(term)),
            _ => self.place.fail(format!("only a scalar can divide, not {}", divisor.kind())),
        }
    }

    fn power(&mut self, base: &Term, exponent: &Term) -> Result<Value> {
        let (base, power) = match exponent.as_constant().map(|power| (power, power.add(power))) {
            Some((&Number::Small(power), _)) => (Value::Scalar(base.clone()), power),
            Some((power, _)) if power.is_integer() => {
                return self.place.within(Err(if base.as_constant().is_some() {
                    limits::CONSTANT_SIZE
                } else {
                    limits::DEGREE
                }));
            }
            Some((_, Number::Small(halves))) => (self.build(1, |graph| graph.apply(Function::Sqrt, base))?, halves),
            _ => {
                return self.build(3, |graph| {
                    let logarithm = graph.apply(Function::LnOfBase, base)?;
                    graph.mul(exponent, &logarithm).and_then(|product| graph.apply(Function::Exp, &product))
                });
            }
        };
        let base = if power < 0 { self.reciprocal(&base)? } else { base };
        self.map(&base, &|graph, base| graph.power(base, power.unsigned_abs()))
    }
}

/// The remainder is never negative, so `(k - 1) % n` is always an index.
fn remainder(dividend: &Value, divisor: &Value, place: Place) -> Result<Value> {
    let (Some(Number::Small(dividend)), Some(Number::Small(divisor))) = (dividend.as_constant(), divisor.as_constant())
    else {
        return place.fail("`%` takes two 64-bit integers that are known while compiling");
    };
    if *divisor == 0 {
        place.fail("division by zero")
    } else {
        Ok(Number::Small(dividend.wrapping_rem_euclid(*divisor)).into())
    }
}
