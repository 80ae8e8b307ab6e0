//! Walks that rebuild terms.

use crate::algebra::graph::{Built, Dependence, Graph, Node, NodeId, Term};
use hc_format::formula::Function;
use std::collections::HashMap;

/// Whether a walk goes into a function's argument, by what that depends on.
pub type Enters = fn(Function, Dependence) -> bool;

pub fn nothing(_: Function, _: Dependence) -> bool {
    false
}

pub fn everything(_: Function, _: Dependence) -> bool {
    true
}

/// The arguments that end up in polynomials: denominators, quotients, and radicands with an unknown in them.
pub fn radicals(function: Function, dependence: Dependence) -> bool {
    matches!(function, Function::Reciprocal | Function::Quotient)
        || (matches!(function, Function::Sqrt | Function::Cbrt | Function::Exp | Function::LnOfBase)
            && dependence == Dependence::Path)
}

/// The nodes that apply a function, inner ones first.
pub fn functions_in(graph: &Graph, terms: &[Term], enters: Enters) -> Vec<NodeId> {
    let mut nodes = graph.reachable_through(terms, enters);
    nodes.retain(|&id| matches!(graph.node(id), Node::Apply(..)));
    nodes
}

/// Rebuilds terms, with all replacements at once.
pub fn substitute(
    graph: &mut Graph,
    terms: &[Term],
    enters: Enters,
    mut replacement: impl FnMut(&mut Graph, NodeId) -> Built<Option<Term>>,
) -> Built<Vec<Term>> {
    let mut new = HashMap::<NodeId, Term>::new();
    for id in graph.reachable_through(terms, enters) {
        let term = match (replacement(graph, id)?, graph.node(id).clone()) {
            (Some(term), _) => term,
            (None, Node::Product(a, b)) => graph.mul(&new[&a], &new[&b])?,
            (None, Node::Sum(terms)) => scaled(graph, &terms, &new).and_then(|terms| graph.sum(terms))?,
            (None, Node::Apply(function, argument)) if enters(function, graph.dependence(id)) => {
                match graph.scale(&new[&argument.node], &argument.scale)? {
                    // A denominator that has become zero stays one, and so leaves no root.
                    argument if function == Function::Reciprocal && !argument.is_zero() => {
                        graph.reciprocal(&argument)?
                    }
                    argument => graph.apply(function, &argument)?,
                }
            }
            _ => Term::of(id),
        };
        new.insert(id, term);
    }
    scaled(graph, terms, &new)
}

fn scaled(graph: &mut Graph, terms: &[Term], new: &HashMap<NodeId, Term>) -> Built<Vec<Term>> {
    graph.spend(terms.len())?;
    terms.iter().map(|term| graph.scale(&new[&term.node], &term.scale)).collect()
}
