//! The equations of a cost's critical points, by Lagrange's multipliers.

use super::rewrite::{radicals, substitute};
use crate::algebra::derivative::reverse;
use crate::algebra::graph::{Built, Graph, Input, Node, Term};
use hc_format::formula::Function;
use std::collections::HashSet;

/// Adds an equation for each of the `unknowns` to the constraints. The multipliers are the unknowns after those. It gives the value of
/// each at a critical point.
pub fn add_equations(graph: &mut Graph, equations: &mut Vec<Term>, cost: &Term, unknowns: usize) -> Built<Vec<Term>> {
    equations.push(without_root(graph, cost));
    *equations = mark_quotients(graph, equations, |_| true)?;
    let cost = equations.pop().unwrap_or(Term::ZERO);
    let multipliers =
        (0..equations.len()).map(|index| graph.input(Input::Unknown(unknowns + index))).collect::<Built<Vec<_>>>()?;
    let lagrangian = graph.dot(&multipliers, equations).and_then(|pull| graph.sum([cost.clone(), pull.neg()]))?;
    let mut gradient = |term: &Term| {
        graph.spend(unknowns)?;
        let entries = reverse(graph, term)?;
        Ok((0..unknowns).map(|unknown| entries.get(&unknown).cloned().unwrap_or(Term::ZERO)).collect::<Vec<_>>())
    };
    let (slope, normals) = (gradient(&cost)?, equations.iter().map(&mut gradient).collect::<Built<Vec<_>>>()?);
    let conditions = gradient(&lagrangian)?;
    // The derivative by a radicand is a quotient over its root. It is the multiplier of the equation that defines the root.
    equations.extend(mark_quotients(graph, &conditions, |denominator| {
        matches!(denominator, Node::Apply(Function::Sqrt, _))
    })?);
    coordinates(graph, &normals, &slope)
}

/// A quotient that is multiplied by unknowns, as in a squared error, becomes an unknown too. Otherwise the gradient has such high
/// powers of the reciprocal that the paths to its pole are slow, and many fail.
pub fn mark_quotients(graph: &mut Graph, terms: &[Term], is_wanted: fn(&Node) -> bool) -> Built<Vec<Term>> {
    let mut is_multiplied = HashSet::new();
    for id in graph.reachable(terms).into_iter().rev() {
        let multiplies = matches!(graph.node(id), &Node::Product(a, b) if graph.degree(a).min(graph.degree(b)) > 0);
        if multiplies || is_multiplied.contains(&id) {
            is_multiplied.extend(graph.operands(id));
        }
    }
    substitute(graph, terms, radicals, |graph, id| {
        // One that is marked already stays as it is.
        if matches!(graph.node(id), Node::Apply(Function::Quotient, _)) {
            return Ok(Some(Term::of(id)));
        }
        let is_marked = is_multiplied.contains(&id)
            && graph.as_quotient(id).is_some_and(|quotient| is_wanted(graph.node(quotient.denominator.node)));
        is_marked.then(|| graph.apply(Function::Quotient, &Term::of(id))).transpose()
    })
}

/// A distance has the critical points of its square. That also has one where the distance is zero, and so least.
fn without_root(graph: &Graph, cost: &Term) -> Term {
    match graph.node(cost.node) {
        Node::Apply(Function::Sqrt, radicand) => radicand.clone(),
        _ => cost.clone(),
    }
}

/// The coordinates of a vector in a basis of a space that holds it, by Gauss and Jordan on the normal equations.
fn coordinates(graph: &mut Graph, basis: &[Vec<Term>], vector: &[Term]) -> Built<Vec<Term>> {
    graph.spend(basis.len().pow(2) * (basis.len() + vector.len()))?;
    let mut products =
        |own: &Vec<Term>| basis.iter().map(Vec::as_slice).chain([vector]).map(|other| graph.dot(own, other)).collect();
    let mut rows: Vec<Vec<Term>> = basis.iter().map(&mut products).collect::<Built<_>>()?;
    for stage in 0..rows.len() {
        let inverse = graph.apply(Function::Reciprocal, &rows[stage][stage])?;
        let pivot_row = rows[stage].iter().map(|entry| graph.mul(entry, &inverse)).collect::<Built<Vec<_>>>()?;
        for row in &mut rows {
            let factor = row[stage].neg();
            for (entry, above) in row.iter_mut().zip(&pivot_row).skip(stage + 1) {
                *entry = graph.mul(&factor, above).and_then(|change| graph.sum([entry.clone(), change]))?;
            }
        }
        rows[stage] = pivot_row;
    }
    Ok(rows.into_iter().filter_map(|mut row| row.pop()).collect())
}
