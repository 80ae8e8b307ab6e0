//! Built-in functions that are made of others, in forms that lose no digits.

use crate::algebra::graph::{Built, Dependence, Graph, ONE, Term};
use crate::algebra::number::Number;
use hc_format::formula::Function::{self, Abs, Atan, Exp, Expm1, IsNotNegative, IsPositive, Pi, Sqrt};

const UNIT: Term = Term::of(ONE);

fn twice(graph: &mut Graph, term: &Term) -> Built {
    graph.scale(term, &Number::Small(2))
}

fn mean(graph: &mut Graph, terms: [Term; 2]) -> Built {
    graph.sum(terms).and_then(|sum| graph.scale(&sum, &Number::dyadic(1, 1)))
}

fn of_both_signs(graph: &mut Graph, function: Function, x: &Term) -> Built<[Term; 2]> {
    Ok([graph.apply(function, x)?, graph.apply(function, &x.neg())?])
}

/// It is 1 at zero.
fn sign(graph: &mut Graph, x: &Term) -> Built {
    let step = graph.apply(IsNotNegative, x)?;
    twice(graph, &step).and_then(|twice| graph.less_one(twice))
}

pub fn sinh(graph: &mut Graph, x: &Term) -> Built {
    let [forth, back] = of_both_signs(graph, Expm1, x)?;
    mean(graph, [forth, back.neg()])
}

pub fn cosh(graph: &mut Graph, x: &Term) -> Built {
    of_both_signs(graph, Exp, x).and_then(|both| mean(graph, both))
}

/// From the exponential that falls, since the other overflows.
pub fn tanh(graph: &mut Graph, x: &Term) -> Built {
    let sign = sign(graph, x)?;
    let size = graph.mul(&sign, x)?;
    let fall = twice(graph, &size.neg()).and_then(|exponent| graph.apply(Expm1, &exponent))?;
    let inverse = graph.sum([fall.clone(), Term::constant(Number::Small(2))]).and_then(|sum| graph.reciprocal(&sum))?;
    graph.product(vec![sign.neg(), fall, inverse])
}

/// The other side of a right triangle whose hypotenuse is 1.
fn leg(graph: &mut Graph, x: &Term) -> Built {
    let factors = vec![graph.sum([UNIT, x.neg()])?, graph.sum([UNIT, x.clone()])?];
    graph.product(factors).and_then(|square| graph.apply(Sqrt, &square))
}

/// The angle of a point at this distance from the origin, whose `x` is not negative.
fn from_half_angle(graph: &mut Graph, [x, y]: [&Term; 2], distance: &Term) -> Built {
    let inverse = graph.sum([distance.clone(), x.clone()]).and_then(|sum| graph.reciprocal(&sum))?;
    let half = graph.mul(y, &inverse).and_then(|tangent| graph.apply(Atan, &tangent))?;
    twice(graph, &half)
}

/// The same for any `x`.
fn angle(graph: &mut Graph, [x, y]: [&Term; 2], distance: &Term) -> Built {
    let (side, height) = (sign(graph, x)?, sign(graph, y)?);
    let mirrored = graph.mul(&side, x).and_then(|x| from_half_angle(graph, [&x, y], distance))?;
    let half_turn = vec![mean(graph, [UNIT, side.neg()])?, height, graph.apply(Pi, &Term::ZERO)?];
    let half_turn = graph.product(half_turn)?;
    graph.sum_of_products([&side, &mirrored], [&half_turn, &UNIT])
}

pub fn asin(graph: &mut Graph, y: &Term) -> Built {
    leg(graph, y).and_then(|x| from_half_angle(graph, [&x, y], &UNIT))
}

pub fn acos(graph: &mut Graph, x: &Term) -> Built {
    leg(graph, x).and_then(|y| angle(graph, [x, &y], &UNIT))
}

/// It is 0 at the origin.
pub fn atan2(graph: &mut Graph, y: &Term, x: &Term) -> Built {
    let distance = graph.sum_of_products([x, x], [y, y]).and_then(|square| graph.apply(Sqrt, &square))?;
    let is_off_origin = graph.apply(IsPositive, &distance)?;
    graph.sum([distance, UNIT, is_off_origin.neg()]).and_then(|distance| angle(graph, [x, y], &distance))
}

/// A kink in the unknowns is an `abs`, which has a translation. Parameters are chosen between, which rounds nothing.
pub fn larger(graph: &mut Graph, a: &Term, b: &Term) -> Built {
    let gap = graph.sum([a.clone(), b.neg()])?;
    match gap.as_constant() {
        Some(gap) => Ok(if gap.is_negative() { b } else { a }.clone()),
        None if graph.dependence(gap.node) == Dependence::Path => {
            let parts = [graph.sum([a.clone(), b.clone()])?, graph.apply(Abs, &gap)?];
            mean(graph, parts)
        }
        None => {
            let is_first = graph.apply(IsNotNegative, &gap)?;
            let is_second = graph.less_one(is_first.clone())?.neg();
            graph.sum_of_products([&is_first, a], [&is_second, b])
        }
    }
}

pub fn smaller(graph: &mut Graph, a: &Term, b: &Term) -> Built {
    Ok(larger(graph, &a.neg(), &b.neg())?.neg())
}
