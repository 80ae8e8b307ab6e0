//! Multiplies the equations out, since a symmetry need not show in how they are written.

use crate::algebra::graph::{Dependence, Graph, Input, Node, NodeId, Term};
use crate::algebra::modular::{Sample, add, mul};
use std::collections::BTreeMap;

/// So many terms are made at most, which takes a tenth of a second where the macro is not optimised.
const MOST_TERMS: usize = 30_000;

/// The exponent of each unknown.
pub type Monomial = Vec<u8>;
/// No coefficient is zero.
pub type Polynomial = BTreeMap<Monomial, u64>;

/// `None` if that makes too many terms, or too high a power.
pub fn expand(graph: &Graph, equations: &[Term], unknowns: usize) -> Option<Vec<Polynomial>> {
    let (mut sample, mut room) = (Sample::new(graph, 0), MOST_TERMS);
    let mut known = BTreeMap::<NodeId, Polynomial>::new();
    for id in graph.reachable(equations) {
        let mut polynomial = Polynomial::new();
        let mut add_term = |monomial: Monomial, coefficient: u64| {
            let sum = polynomial.entry(monomial).or_insert(0);
            *sum = add(*sum, coefficient);
        };
        match graph.node(id) {
            _ if graph.dependence(id) < Dependence::Path => add_term(vec![0; unknowns], sample.value(&Term::of(id))),
            &Node::Input(Input::Unknown(own)) => add_term((0..unknowns).map(|at| u8::from(at == own)).collect(), 1),
            Node::Sum(terms) => {
                for Term { scale, node } in terms.iter() {
                    room = room.checked_sub(known[node].len())?;
                    let scale = sample.constant(scale);
                    known[node].iter().for_each(|(monomial, &own)| add_term(monomial.clone(), mul(own, scale)));
                }
            }
            Node::Product(a, b) => {
                room = room.checked_sub(known[a].len() * known[b].len())?;
                for (left, &first) in &known[a] {
                    for (right, &second) in &known[b] {
                        let product = left.iter().zip(right).map(|(left, &right)| left.checked_add(right));
                        add_term(product.collect::<Option<_>>()?, mul(first, second));
                    }
                }
            }
            Node::One | Node::Input(_) | Node::Apply(..) => return None,
        }
        polynomial.retain(|_, coefficient| *coefficient != 0);
        known.insert(id, polynomial);
    }
    Some(equations.iter().map(|equation| known[&equation.node].clone()).collect())
}
