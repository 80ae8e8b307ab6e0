//! Projective groups. Each is tracked where a fixed linear form of it is 1.
//!
//! The form is real, so that real roots stay real. Its coefficients have 40 random bits, so no data put a root where it is 0.

use super::rewrite::{everything, substitute};
use crate::algebra::graph::{Built, Graph, Input, Node, NodeId, Term};
use crate::algebra::number::Number;
use crate::expand::{Expanded, entry_names};
use crate::fault::Result;
use hc_format::formula::Function;
use std::collections::HashMap;
use std::ops::Range;

/// Refuses a system whose roots or cost would depend on a group's scale.
pub fn check(Expanded { signature, graph, equations, cost, groups, origins, .. }: &mut Expanded) -> Result<()> {
    for group in &*groups {
        let names = entry_names(&signature.unknowns);
        let name = names[group.start].split('[').next().unwrap_or_default();
        let nodes = graph.reachable(equations.iter().chain(&*cost).map(|each| &each.term));
        origins[0].within(graph.spend(nodes.len()))?;
        // `None` where terms of unlike degrees are added.
        let mut degrees = HashMap::<NodeId, Option<i64>>::new();
        for id in nodes {
            let degree = match graph.node(id) {
                Node::Input(Input::Unknown(unknown)) => Some(group.contains(unknown).into()),
                Node::One | Node::Input(_) => Some(0),
                Node::Product(a, b) => degrees[a].zip(degrees[b]).and_then(|(a, b)| a.checked_add(b)),
                Node::Sum(terms) => {
                    degrees[&terms[0].node].filter(|&first| terms.iter().all(|term| degrees[&term.node] == Some(first)))
                }
                Node::Apply(Function::Reciprocal, argument) => degrees[&argument.node].and_then(i64::checked_neg),
                Node::Apply(_, argument) if degrees[&argument.node] == Some(0) => Some(0),
                Node::Apply(..) => {
                    return origins[id].fail(format!(
                        "`{name}` is projective, so it has no scale or sign for this to depend on: for a squared length, write `dot`"
                    ));
                }
            };
            degrees.insert(id, degree);
        }
        if let Some(equation) = equations.iter().find(|equation| degrees[&equation.term.node].is_none()) {
            return equation
                .place
                .fail(format!("`{name}` is projective, so all terms here must have one degree in it"));
        }
        if let Some(cost) = cost.as_ref().filter(|cost| degrees[&cost.term.node] != Some(0)) {
            return cost.place.fail(format!("`{name}` is projective, so the cost must not change with its scale"));
        }
    }
    Ok(())
}

/// Each group's linear form.
pub fn charts(graph: &mut Graph, groups: &[Range<usize>]) -> Built<Vec<Term>> {
    let mut bits: u64 = 1;
    let mut chart = |group: &Range<usize>| {
        let mut terms = Vec::new();
        for unknown in group.clone() {
            // Knuth's generator for MMIX.
            bits = bits.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            let size = Number::dyadic((bits >> 24) as i64 + (1 << 40), 41);
            let scale = if unknown % 2 == 0 { size } else { size.neg() };
            terms.push(Term { scale, ..graph.input(Input::Unknown(unknown))? });
        }
        graph.sum(terms)
    };
    groups.iter().map(&mut chart).collect()
}

/// Terms, with each group first scaled onto its chart.
pub fn on_charts(graph: &mut Graph, groups: &[Range<usize>], charts: &[Term], terms: &[Term]) -> Built<Vec<Term>> {
    substitute(graph, terms, everything, |graph, id| {
        let &Node::Input(Input::Unknown(unknown)) = graph.node(id) else { return Ok(None) };
        let Some(group) = groups.iter().position(|group| group.contains(&unknown)) else { return Ok(None) };
        graph.reciprocal(&charts[group]).and_then(|scale| graph.mul(&scale, &Term::of(id))).map(Some)
    })
}
