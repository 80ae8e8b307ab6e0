//! Dimensional analysis: the changes of units that leave the equations as they are written.
//!
//! A grading gives each unknown and parameter a power, such that all terms of each sum have the same. Multiplying each
//! by that power of any number then takes a problem and its roots to another problem and its roots.

use super::graph::{Graph, Input, Node, NodeId, Term};
use hc_format::MOST_GRADINGS;
use std::collections::BTreeMap;

/// A system with more unknowns and parameters than this gets no gradings, since the time to find them is cubic.
const MOST_INPUTS: usize = 512;

/// The power of each unknown and parameter in one term of a node, by position.
type Monomial = BTreeMap<usize, i64>;

pub struct Grading {
    /// The power of each unknown, and then of each parameter.
    pub inputs: Vec<i32>,
    pub equations: Vec<i32>,
}

/// A basis of the gradings.
pub fn basis(graph: &Graph, equations: &[Term], unknowns: usize, parameters: usize) -> Vec<Grading> {
    let is_useful = parameters > 0 && unknowns + parameters <= MOST_INPUTS;
    let found = is_useful.then(|| find(graph, equations, unknowns, unknowns + parameters)).flatten();
    found.filter(|basis| basis.len() <= MOST_GRADINGS).unwrap_or_default()
}

/// `None`, here and below, if a power overflows.
fn find(graph: &Graph, equations: &[Term], unknowns: usize, inputs: usize) -> Option<Vec<Grading>> {
    let mut basis: Vec<Vec<i64>> =
        (0..inputs).map(|own| (0..inputs).map(|at| i64::from(at == own)).collect()).collect();
    let mut monomials = BTreeMap::<NodeId, Monomial>::new();
    for id in graph.reachable(equations) {
        let monomial = match graph.node(id) {
            &Node::Input(Input::Unknown(index)) => Monomial::from([(index, 1)]),
            &Node::Input(Input::Parameter(index)) => Monomial::from([(unknowns + index, 1)]),
            Node::One | Node::Input(_) | Node::Apply(..) => Monomial::new(),
            Node::Product(a, b) => combine(&monomials[a], 1, &monomials[b]),
            Node::Sum(terms) => {
                let first = &monomials[&terms[0].node];
                for term in &terms[1..] {
                    restrict(&mut basis, &combine(first, -1, &monomials[&term.node]))?;
                }
                first.clone()
            }
        };
        monomials.insert(id, monomial);
    }
    let grading = |powers: &Vec<i64>| {
        let of_equation = |equation: &Term| power(&monomials[&equation.node], powers)?.try_into().ok();
        Some(Grading {
            inputs: powers.iter().map(|&power| power.try_into().ok()).collect::<Option<_>>()?,
            equations: equations.iter().map(of_equation).collect::<Option<_>>()?,
        })
    };
    basis.iter().map(grading).collect()
}

/// `a` times the power `sign` of `b`.
fn combine(a: &Monomial, sign: i64, b: &Monomial) -> Monomial {
    let mut product = a.clone();
    b.iter().for_each(|(&input, count)| *product.entry(input).or_insert(0) += sign * count);
    product
}

fn power(monomial: &Monomial, grading: &[i64]) -> Option<i64> {
    monomial.iter().try_fold(0_i64, |sum, (&input, count)| sum.checked_add(count.checked_mul(grading[input])?))
}

/// Leaves a basis of those gradings that give `ratio` the power 0, by one step of elimination in integers.
fn restrict(basis: &mut Vec<Vec<i64>>, ratio: &Monomial) -> Option<()> {
    let mut powers = basis.iter().map(|grading| power(ratio, grading)).collect::<Option<Vec<_>>>()?;
    let Some(least) = (0..basis.len()).filter(|&at| powers[at] != 0).min_by_key(|&at| powers[at].unsigned_abs()) else {
        return Some(());
    };
    let (pivot, pivot_power) = (basis.swap_remove(least), powers.swap_remove(least));
    for (grading, own_power) in basis.iter_mut().zip(powers).filter(|(_, power)| *power != 0) {
        for (own, other) in grading.iter_mut().zip(&pivot) {
            *own = own.checked_mul(pivot_power)?.checked_sub(other.checked_mul(own_power)?)?;
        }
        let divisor = grading.iter().fold(0, |divisor, power| num_integer::gcd(divisor, power.unsigned_abs()));
        let divisor = i64::try_from(divisor).ok()?;
        grading.iter_mut().for_each(|power| *power /= divisor);
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_restriction_leaves_the_gradings_that_balance_both_terms() {
        // In x² + a x + b, each term must have the same power, which leaves only (x, a, b) = (1, 1, 2).
        let mut basis = vec![vec![1, 0, 0], vec![0, 1, 0], vec![0, 0, 1]];
        restrict(&mut basis, &Monomial::from([(0, 1), (1, -1)])).unwrap();
        restrict(&mut basis, &Monomial::from([(0, 2), (2, -1)])).unwrap();
        assert!(basis == [[1, 1, 2]] || basis == [[-1, -1, -2]], "{basis:?}");
        // A constant term beside them leaves none.
        restrict(&mut basis, &Monomial::from([(2, 1)])).unwrap();
        assert!(basis.is_empty());
    }
}
