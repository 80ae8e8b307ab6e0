//! A translation's conditions as equations: its denominators, and the square roots whose branches matter.

use crate::algebra::field::Field;
use crate::algebra::polynomials::{Polynomial, Polynomials};
use crate::math::arithmetic::Exact;
use crate::math::ring::Ring;
use crate::model::translation::Translation;
use hc_format::formula::{Function, Step};

/// Those that are quotients of polynomials in what is tracked.
pub fn rational_conditions(own: &Translation<'_>) -> impl Iterator<Item = usize> {
    let mut is_rational = vec![true; own.conditions.inputs];
    for step in own.conditions.steps() {
        is_rational.push(match step {
            Step::Constant(_) => true,
            Step::Neg(a) | Step::Apply(Function::Reciprocal | Function::Quotient, a) => is_rational[a],
            Step::Add(a, b) | Step::Mul(a, b) => is_rational[a] && is_rational[b],
            Step::Apply(..) => false,
        });
    }
    own.conditions.results.iter().enumerate().filter(move |&(_, slot)| is_rational[slot]).map(|(index, _)| index)
}

/// The numerator and the denominator of one of those.
pub fn as_fraction<'p, F: Field<Element: 'p>>(
    ring: &Polynomials<'_, F>,
    own: &Translation<'_>,
    condition: usize,
    inputs: impl Iterator<Item = &'p Polynomial<F>>,
    constant: &dyn Fn(&Exact) -> Polynomial<F>,
) -> [Polynomial<F>; 2] {
    let mut slots: Vec<[Polynomial<F>; 2]> = inputs.map(|input| [input.clone(), ring.integer(1)]).collect();
    let result = own.conditions.results.at(condition);
    for step in own.conditions.steps().take((result + 1).saturating_sub(slots.len())) {
        let product = |a: usize, of_a: usize, b: usize, of_b: usize| ring.mul(&slots[a][of_a], &slots[b][of_b]);
        slots.push(match step {
            Step::Constant(number) => [constant(&own.constants[number].exact()), ring.integer(1)],
            Step::Neg(a) => [ring.neg(&slots[a][0]), slots[a][1].clone()],
            Step::Add(a, b) => [ring.add(&product(a, 0, b, 1), &product(a, 1, b, 0)), product(a, 1, b, 1)],
            Step::Mul(a, b) => [product(a, 0, b, 0), product(a, 1, b, 1)],
            Step::Apply(Function::Reciprocal, a) => [slots[a][1].clone(), slots[a][0].clone()],
            // A quotient's mark is its argument, and such a condition has no other function.
            Step::Apply(_, a) => slots[a].clone(),
        });
    }
    slots.swap_remove(result)
}
