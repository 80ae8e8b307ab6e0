//! Finds the maps that leave a family's equations as they are, so that a solver can use them with no hint.
//!
//! All is decided modulo the prime of [`modular`](crate::algebra::modular), with the parameters at a random point. A search that passes
//! its limit finds fewer maps, which costs only time.

mod expansion;
mod permutations;
mod phases;
mod shifts;
#[cfg(test)]
mod tests;

use crate::algebra::graph::{Graph, Term};
use num_rational::Ratio;
pub use shifts::Shift;

/// Signs are the bits of a word.
const MOST_UNKNOWNS: usize = u64::BITS as usize;

/// One coordinate of a root's image: another coordinate of the root, turned in the complex plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Image {
    pub source: usize,
    /// From 0 up to 1.
    pub turns: Ratio<u32>,
}

#[derive(Default)]
pub struct Symmetries {
    /// Each takes the roots of any problem to roots of the same problem. It has an entry for each unknown.
    pub generators: Vec<Vec<Image>>,
    /// Each takes any problem and its roots to another problem and its roots. No two move the same number.
    pub shifts: Vec<Shift>,
}

/// Only the user's own `parameters` are moved, since functions of them have been rounded.
pub fn find(graph: &Graph, equations: &[Term], unknowns: usize, parameters: usize) -> Symmetries {
    if parameters == 0 || unknowns > MOST_UNKNOWNS {
        return Symmetries::default();
    }
    // Surplus equations are mixed into the others at random, so the paths of such a system have no symmetry.
    let expanded = (equations.len() == unknowns).then(|| expansion::expand(graph, equations, unknowns)).flatten();
    let generators = expanded.map_or_else(Vec::new, |polynomials| {
        [phases::generators(&polynomials).unwrap_or_default(), permutations::generators(&polynomials)].concat()
    });
    Symmetries { generators, shifts: shifts::basis(graph, equations, unknowns, parameters) }
}
