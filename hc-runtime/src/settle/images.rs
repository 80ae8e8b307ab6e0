//! The residues that stand for a problem's numbers.
//!
//! Rationals, `i` and the square roots of rationals have true images modulo a suitable prime, and `pi` has no relation to any of them.
//! Every other function gets a random residue. The count is then that of a more general problem, which has no fewer isolated roots.

use super::problem::ExactProblem;
use crate::algebra::residues::{Prime, Residue};
use crate::math::arithmetic::exact;
use crate::math::random::Random;
use crate::math::ring::{Division, Ring};
use crate::model::translation::Translation;
use hc_format::formula::{Function, Step};
use num_bigint::BigInt;
use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use std::collections::HashMap;

/// A prime suits so many independent square roots once in `2^MOST_SURDS` tries.
const MOST_SURDS: usize = 8;

pub struct Images {
    pub prime: Prime,
    /// The tracked parameters, and the multipliers.
    pub inputs: Vec<Residue>,
    /// Whether the residues have every relation that the numbers have.
    pub is_faithful: bool,
}

/// What is known exactly of a step of `derive`.
#[derive(Clone)]
enum Known {
    Rational(BigRational),
    /// A rational times the square roots of some of the radicands, and perhaps `i`.
    Surd {
        factor: BigRational,
        radicands: u32,
        is_imaginary: bool,
    },
    Nothing,
}

impl Images {
    pub fn new(problem: &ExactProblem<'_>, random: &mut Random) -> Self {
        let (translation, mut radicands) = (problem.model.translation.filter(|_| problem.has_functions()), Vec::new());
        let known = translation.map_or(Vec::new(), |own| exact_values(own, problem.given(), &mut radicands));
        let (prime, roots) = loop {
            let prime = Prime::draw(random);
            if let Some(roots) =
                radicands.iter().map(|each| prime.square_root(prime.big(each))).collect::<Option<Vec<_>>>()
            {
                break (prime, roots);
            }
        };
        let image = |&value: &Complex64| exact(value).map_or(prime.integer(0), |value| prime.rational(&value));
        let mut images = Self { prime, inputs: problem.inputs.iter().map(image).collect(), is_faithful: true };
        let Some(own) = translation else { return images };
        let slots = images.derive(own, &known, &roots, random);
        for (parameter, slot) in (own.parameters..problem.model.parameters()).zip(own.derive.results.iter()) {
            if problem.is_function(parameter) {
                images.inputs[parameter] = slots[slot].0;
                images.is_faithful &= slots[slot].1;
            }
        }
        images
    }

    /// Each slot's residue, and whether that is a true image.
    fn derive(
        &self,
        own: &Translation<'_>,
        known: &[Known],
        roots: &[Residue],
        random: &mut Random,
    ) -> Vec<(Residue, bool)> {
        let (prime, mut drawn) = (&self.prime, HashMap::new());
        let mut slots: Vec<_> = self.inputs[..own.parameters].iter().map(|&residue| (residue, true)).collect();
        for (step, known) in own.derive.steps().zip(&known[own.parameters..]) {
            let both = |a: usize, b: usize| slots[a].1 && slots[b].1;
            slots.push(match (known, step) {
                (Known::Rational(value), _) => (prime.fraction(value), true),
                (Known::Surd { factor, radicands, is_imaginary }, _) => {
                    let factors = subset(roots, *radicands).chain(is_imaginary.then_some(&prime.imaginary_unit));
                    (factors.fold(prime.fraction(factor), |product, root| prime.mul(&product, root)), true)
                }
                (_, Step::Constant(number)) => (prime.rational(&own.constants[number].exact()), true),
                (_, Step::Neg(a)) => (prime.neg(&slots[a].0), slots[a].1),
                (_, Step::Add(a, b)) => (prime.add(&slots[a].0, &slots[b].0), both(a, b)),
                (_, Step::Mul(a, b)) => (prime.mul(&slots[a].0, &slots[b].0), both(a, b)),
                (_, Step::Apply(Function::Reciprocal, a)) => (prime.inverse(&slots[a].0), slots[a].1),
                (_, Step::Apply(function, a)) => (
                    *drawn.entry((function, slots[a].0)).or_insert_with(|| prime.random(random)),
                    function == Function::Pi,
                ),
            });
        }
        slots
    }
}

fn subset<T>(all: &[T], members: u32) -> impl Iterator<Item = &T> {
    all.iter().enumerate().filter(move |(position, _)| members >> position & 1 == 1).map(|(_, member)| member)
}

/// For each slot of `derive`. It also gathers integers of which no product is a square.
fn exact_values(own: &Translation<'_>, given: &[Complex64], radicands: &mut Vec<BigInt>) -> Vec<Known> {
    let real = |value: Option<crate::math::arithmetic::Exact>| {
        value.filter(|value| value.im.is_zero()).map_or(Known::Nothing, |value| Known::Rational(value.re))
    };
    let mut slots: Vec<Known> = given.iter().map(|&value| real(exact(value))).collect();
    for step in own.derive.steps() {
        let rational = |slot: usize| if let Known::Rational(value) = &slots[slot] { Some(value) } else { None };
        let value = match step {
            Step::Constant(number) => Some(real(Some(own.constants[number].exact()))),
            Step::Neg(a) => rational(a).map(|a| Known::Rational(-a)),
            Step::Add(a, b) => rational(a).zip(rational(b)).map(|(a, b)| Known::Rational(a + b)),
            Step::Mul(a, b) => rational(a).zip(rational(b)).map(|(a, b)| Known::Rational(a * b)),
            Step::Apply(function, a) => rational(a).map(|a| apply(function, a, radicands)),
        };
        slots.push(value.unwrap_or(Known::Nothing));
    }
    slots
}

fn apply(function: Function, value: &BigRational, radicands: &mut Vec<BigInt>) -> Known {
    match function {
        Function::Sqrt | Function::Cbrt | Function::Sin | Function::Atan | Function::Expm1 if value.is_zero() => {
            Known::Rational(BigRational::zero())
        }
        Function::Cos | Function::Exp if value.is_zero() => Known::Rational(BigRational::one()),
        Function::Ln | Function::LnOfBase if value.is_one() => Known::Rational(BigRational::zero()),
        Function::Reciprocal if !value.is_zero() => Known::Rational(value.recip()),
        Function::IsPositive => Known::Rational(BigInt::from(value.is_positive()).into()),
        Function::IsNotNegative => Known::Rational(BigInt::from(!value.is_negative()).into()),
        Function::Abs => Known::Rational(value.abs()),
        Function::Sqrt => square_root(value, radicands),
        _ => Known::Nothing,
    }
}

/// If `n` times the product `r` of some radicands is the square of `s`, then `√n = s √r / r`.
/// So `√2 √3 = √6` holds for residues too.
fn square_root(value: &BigRational, radicands: &mut Vec<BigInt>) -> Known {
    let (integer, is_imaginary) = ((value.numer() * value.denom()).abs(), value.is_negative());
    for members in 0..1 << radicands.len() {
        let product: BigInt = subset(radicands, members).product();
        let root = (&integer * &product).sqrt();
        if &root * &root == &integer * &product {
            let factor = BigRational::new(root, product * value.denom());
            let is_rational = members == 0 && !is_imaginary;
            return if is_rational {
                Known::Rational(factor)
            } else {
                Known::Surd { factor, radicands: members, is_imaginary }
            };
        }
    }
    if radicands.len() == MOST_SURDS {
        return Known::Nothing;
    }
    radicands.push(integer);
    square_root(value, radicands)
}
