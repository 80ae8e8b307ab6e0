//! Values of the graph at fixed pseudo-random points, modulo a 64-bit prime.
//!
//! Two different polynomials within the degree limit agree at such a point with a chance below 1e-15
//! (Schwartz and Zippel). That serves for error messages and for the fingerprint in start files. The
//! kernels never rely on it. Stored fingerprints depend on the prime and the points, so neither can change.

use super::graph::{Graph, Input, Node, Term};
use super::number::Number;
use hc_format::hash::Fnv;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use std::collections::HashMap;

const PRIME: u64 = u64::MAX - 58;

fn add(a: u64, b: u64) -> u64 {
    ((u128::from(a) + u128::from(b)) % u128::from(PRIME)) as u64
}

fn mul(a: u64, b: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(PRIME)) as u64
}

fn power(base: u64, exponent: u64) -> u64 {
    (0..u64::BITS).rev().fold(1, |power, bit| mul(mul(power, power), if exponent >> bit & 1 == 1 { base } else { 1 }))
}

fn rational(value: &BigRational) -> u64 {
    let residue = |integer: &BigInt| ((integer % PRIME + PRIME) % PRIME).to_u64().unwrap_or(0);
    let inverse = if value.is_integer() { 1 } else { power(residue(value.denom()), PRIME - 2) };
    mul(residue(value.numer()), inverse)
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
        let mut sample = Self { graph, values: Vec::with_capacity(graph.len()), constants: HashMap::new() };
        for id in 0..graph.len() {
            let value = match graph.node(id) {
                Node::One => 1,
                Node::Input(input) => coordinate(*input, draw),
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

    fn constant(&mut self, number: &Number) -> u64 {
        match number {
            Number::Small(small) => i128::from(*small).rem_euclid(i128::from(PRIME)) as u64,
            Number::Big(big) => *self.constants.entry(number.clone()).or_insert_with(|| {
                // The prime is 5 modulo 8, so 2 is no square, and this power of it squares to -1.
                let imaginary = if number.is_real() { 0 } else { mul(power(2, (PRIME - 1) / 4), rational(&big.im)) };
                add(rational(&big.re), imaginary)
            }),
        }
    }

    /// For each of the unknowns, whether a random combination of `equations` changes with it.
    pub fn unknowns_that_matter(&mut self, equations: &[Term], unknowns: usize) -> Vec<bool> {
        let mut adjoints = vec![0; self.graph.len()];
        for (index, equation) in equations.iter().enumerate() {
            let weight = mul(coordinate(Input::Unknown(index), u64::MAX), self.constant(&equation.scale));
            adjoints[equation.node] = add(adjoints[equation.node], weight);
        }
        let mut matters = vec![false; unknowns];
        for id in (0..self.graph.len()).rev() {
            let adjoint = adjoints[id];
            let mut pass = |to: usize, partial: u64| adjoints[to] = add(adjoints[to], mul(adjoint, partial));
            match self.graph.node(id) {
                Node::Input(Input::Unknown(unknown)) => matters[*unknown] = adjoint != 0,
                Node::One | Node::Input(_) => {}
                Node::Sum(terms) => terms.iter().for_each(|term| pass(term.node, self.constant(&term.scale))),
                // A slope with no relation to the values, so that no two cancel.
                Node::Apply(_, argument) => pass(argument.node, scrambled([4, id as u64, self.values[id]])),
                Node::Product(a, b) => {
                    pass(*a, self.values[*b]);
                    pass(*b, self.values[*a]);
                }
            }
        }
        matters
    }
}
