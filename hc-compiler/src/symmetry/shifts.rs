//! The ways to add one number to several unknowns and parameters that change no equation, as when a whole scene is moved on a map.
//!
//! Those are the directions to which every gradient is orthogonal, at every point.

use crate::algebra::graph::{Graph, Input, Term};
use crate::algebra::modular::{Sample, add, inverse, mul, neg};
use hc_format::MOST_SHIFTS;

/// A system with more unknowns and parameters than this gets none, since the time to find them is cubic.
const MOST_INPUTS: usize = 160;

/// How far it moves each unknown, and then each parameter: by -1, 0 or 1 times its length. No other factor would be exact in f64.
pub type Shift = Vec<i8>;

pub fn basis(graph: &Graph, equations: &[Term], unknowns: usize, parameters: usize) -> Vec<Shift> {
    let inputs: Vec<Input> = (0..unknowns).map(Input::Unknown).chain((0..parameters).map(Input::Parameter)).collect();
    if inputs.len() > MOST_INPUTS {
        return Vec::new();
    }
    let mut basis: Vec<Vec<u64>> =
        (0..inputs.len()).map(|own| (0..inputs.len()).map(|at| u64::from(at == own)).collect()).collect();
    // Once a random gradient is orthogonal to all that is left, every gradient is.
    for draw in 0.. {
        let slopes = Sample::anywhere(graph, draw).gradient(equations);
        if !restrict(
            &mut basis,
            &inputs.iter().map(|input| slopes.get(input).copied().unwrap_or(0)).collect::<Vec<_>>(),
        ) {
            break;
        }
    }

    let mut shifts = Vec::<Shift>::new();
    for shift in
        basis.iter().filter_map(|direction| direction.iter().map(|&entry| small(entry)).collect::<Option<Shift>>())
    {
        let overlaps = |other: &Shift| other.iter().zip(&shift).any(|(a, b)| a * b != 0);
        let is_useful =
            shift[unknowns..].iter().any(|&entry| entry != 0) && shift.iter().filter(|&&entry| entry != 0).count() > 1;
        if is_useful && shifts.len() < MOST_SHIFTS && !shifts.iter().any(overlaps) {
            shifts.push(shift);
        }
    }
    shifts
}

fn small(residue: u64) -> Option<i8> {
    [(0, 0), (1, 1), (neg(1), -1)].into_iter().find_map(|(own, small)| (own == residue).then_some(small))
}

/// Leaves a basis of those directions that are orthogonal to a gradient. `false` if all are.
fn restrict(basis: &mut Vec<Vec<u64>>, gradient: &[u64]) -> bool {
    let slope = |direction: &Vec<u64>| {
        direction.iter().zip(gradient).filter(|(entry, _)| **entry != 0).fold(0, |sum, (&a, &b)| add(sum, mul(a, b)))
    };
    let Some(first) = basis.iter().position(|direction| slope(direction) != 0) else { return false };
    let pivot = basis.remove(first);
    let scale = neg(inverse(slope(&pivot)));
    for direction in &mut basis[first..] {
        let factor = mul(scale, slope(direction));
        for (own, &other) in direction.iter_mut().zip(&pivot).filter(|(_, other)| **other != 0) {
            *own = add(*own, mul(factor, other));
        }
    }
    true
}
