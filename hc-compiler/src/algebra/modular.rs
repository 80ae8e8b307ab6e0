//! Values of the graph at fixed pseudo-random points, modulo a 64-bit prime.
//!
//! Two different polynomials within the degree limit agree at such a point with a chance below 1e-15
//! (Schwartz and Zippel). That serves for error messages, for symmetries and for the fingerprint in start files. The
//! kernels never rely on it. Stored fingerprints depend on the prime and the points, so neither can change.

use super::graph::{Graph, Input, Node, Term};
use super::number::Number;
use hc_format::faces::PRIME;
use hc_format::hash::{Fnv, split_mix};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use std::collections::HashMap;

pub fn add(a: u64, b: u64) -> u64 {
    ((u128::from(a) + u128::from(b)) % u128::from(PRIME)) as u64
}

pub fn neg(a: u64) -> u64 {
    (PRIME - a) % PRIME
}

pub fn mul(a: u64, b: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(PRIME)) as u64
}

fn power(base: u64, exponent: u64) -> u64 {
    (0..u64::BITS).rev().fold(1, |power, bit| mul(mul(power, power), if exponent >> bit & 1 == 1 { base } else { 1 }))
}

/// That of zero is zero.
pub fn inverse(a: u64) -> u64 {
    power(a, PRIME - 2)
}

fn rational(value: &BigRational) -> u64 {
    let residue = |integer: &BigInt| ((integer % PRIME + PRIME) % PRIME).to_u64().unwrap_or(0);
    mul(residue(value.numer()), if value.is_integer() { 1 } else { inverse(residue(value.denom())) })
}

/// The coordinate of an input. Each `draw` gives other unknowns, and the same parameters.
fn coordinate(input: Input, draw: u64) -> u64 {
    scrambled(match input {
        Input::Unknown(index) => [0, index as u64, draw],
        Input::Parameter(index) => [1, index as u64, 0],
        _ => [2, 0, 0],
    })
}

/// A number with no relation to those of other words. A function's value is one, so identities among functions do not show.
fn scrambled(words: [u64; 3]) -> u64 {
    let mut hash = Fnv::default();
    words.into_iter().for_each(|word| hash.word(word));
    // FNV is nearly linear in its last words. Mixing a sum with a power of the same number leaves no such relation.
    power(add(power(3, hash.finish()), hash.finish()), hash.finish().rotate_left(32))
}

/// The value of every node at one point.
pub struct Sample<'a> {
    graph: &'a Graph,
    values: Vec<u64>,
    constants: HashMap<Number, u64>,
}

impl<'a> Sample<'a> {
    pub fn new(graph: &'a Graph, draw: u64) -> Self {
        Self::at(graph, |input| coordinate(input, draw))
    }

    /// Each `draw` gives other parameters too.
    pub fn anywhere(graph: &'a Graph, draw: u64) -> Self {
        let mut state = split_mix(&mut { draw });
        Self::at(graph, |_| split_mix(&mut state) % PRIME)
    }

    fn at(graph: &'a Graph, mut coordinate: impl FnMut(Input) -> u64) -> Self {
        let mut sample = Self { graph, values: Vec::with_capacity(graph.len()), constants: HashMap::new() };
        for id in 0..graph.len() {
            let value = match graph.node(id) {
                Node::One => 1,
                Node::Input(input) => coordinate(*input),
                Node::Sum(terms) => terms.iter().fold(0, |sum, term| add(sum, sample.value(term))),
                Node::Product(a, b) => mul(sample.values[*a], sample.values[*b]),
                Node::Apply(function, argument) => scrambled([3, *function as u64, sample.value(argument)]),
            };
            sample.values.push(value);
        }
        sample
    }

    pub fn value(&mut self, term: &Term) -> u64 {
        mul(self.constant(&term.scale), self.values[term.node])
    }

    pub fn constant(&mut self, number: &Number) -> u64 {
        match number {
            Number::Small(small) => i128::from(*small).rem_euclid(i128::from(PRIME)) as u64,
            Number::Big(big) => *self.constants.entry(number.clone()).or_insert_with(|| {
                // The prime is 5 modulo 8, so 2 is no square, and this power of it squares to -1.
                let imaginary = if number.is_real() { 0 } else { mul(power(2, (PRIME - 1) / 4), rational(&big.im)) };
                add(rational(&big.re), imaginary)
            }),
        }
    }

    /// The slopes of a random combination of `equations`, in the inputs that they have.
    pub fn gradient(&mut self, equations: &[Term]) -> HashMap<Input, u64> {
        let mut state = self.values.iter().fold(0, |sum, &value| add(sum, value));
        let mut adjoints = vec![0; self.graph.len()];
        for equation in equations {
            let weight = mul(split_mix(&mut state), self.constant(&equation.scale));
            adjoints[equation.node] = add(adjoints[equation.node], weight);
        }
        let mut slopes = HashMap::new();
        for id in (0..self.graph.len()).rev() {
            let adjoint = adjoints[id];
            let mut pass = |to: usize, partial: u64| adjoints[to] = add(adjoints[to], mul(adjoint, partial));
            match self.graph.node(id) {
                Node::Input(input) => slopes.extend((adjoint != 0).then_some((*input, adjoint))),
                Node::One => {}
                Node::Sum(terms) => terms.iter().for_each(|term| pass(term.node, self.constant(&term.scale))),
                // A slope with no relation to the values, so that no two cancel.
                Node::Apply(_, argument) => pass(argument.node, scrambled([4, id as u64, self.values[id]])),
                Node::Product(a, b) => {
                    pass(*a, self.values[*b]);
                    pass(*b, self.values[*a]);
                }
            }
        }
        slopes
    }
}
