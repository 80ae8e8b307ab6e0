//! Writes fractional powers of unknowns as whole powers of roots, and `abs` as a square root.

use super::rewrite::{everything, functions_in, substitute};
use crate::algebra::graph::{Built, Dependence, Graph, Node, NodeId, Term};
use crate::algebra::number::Number;
use crate::limits;
use hc_format::formula::Function;
use std::collections::HashMap;

/// All powers of one base share a root, whose degree is their exponents' common denominator.
pub fn as_roots(graph: &mut Graph, terms: &[Term]) -> Built<Vec<Term>> {
    let mut degrees = HashMap::<Term, Number>::new();
    for (base, exponent) in functions_in(graph, terms, everything).into_iter().filter_map(|id| graph.as_power(id)) {
        let degree = degrees.entry(base.clone()).or_insert(Number::ONE);
        *degree = degree.mul(&degree.mul(exponent).denominator());
    }
    replace_functions(graph, terms, |graph, id, logarithm| {
        let Some((base, exponent)) = graph.as_power(id) else { return Ok(None) };
        let (&Number::Small(degree), Number::Small(power)) = (&degrees[base], degrees[base].mul(exponent)) else {
            return Err(limits::DEGREE);
        };
        limits::DEGREE.check(usize::try_from(power.unsigned_abs().max(degree.unsigned_abs())).unwrap_or(usize::MAX))?;
        let scale = Number::Small(degree).reciprocal().unwrap_or(Number::ONE);
        let root = graph.apply(Function::Exp, &Term { scale, node: logarithm.node })?;
        let factor = if power < 0 { graph.reciprocal(&root)? } else { root };
        graph.power(&factor, power.unsigned_abs()).map(Some)
    })
}

pub fn without_abs(graph: &mut Graph, terms: &[Term]) -> Built<Vec<Term>> {
    replace_functions(graph, terms, |graph, id, argument| match graph.node(id) {
        Node::Apply(Function::Abs, _) => {
            graph.mul(argument, argument).and_then(|square| graph.apply(Function::Sqrt, &square)).map(Some)
        }
        _ => Ok(None),
    })
}

/// Offers each function of unknowns, with its argument as that has become. If it takes none, the terms stay as they are.
pub fn replace_functions(
    graph: &mut Graph,
    terms: &[Term],
    mut replacement: impl FnMut(&mut Graph, NodeId, &Term) -> Built<Option<Term>>,
) -> Built<Vec<Term>> {
    let mut new = HashMap::<NodeId, Term>::new();
    let rebuilt = |graph: &mut Graph, terms: &[Term], new: &HashMap<NodeId, Term>| match new.is_empty() {
        true => Ok(terms.to_vec()),
        false => substitute(graph, terms, everything, |_, id| Ok(new.get(&id).cloned())),
    };
    for id in functions_in(graph, terms, everything) {
        if let (Node::Apply(_, argument), Dependence::Path) = (graph.node(id).clone(), graph.dependence(id)) {
            let argument = rebuilt(graph, &[argument], &new)?;
            new.extend(replacement(graph, id, &argument[0])?.map(|term| (id, term)));
        }
    }
    rebuilt(graph, terms, &new)
}
