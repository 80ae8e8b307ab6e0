//! Forward and reverse differentiation of the graph.

use super::functions::Quotient;
use super::graph::{Built, Graph, Input, Node, NodeId, ONE, Term};
use hc_format::formula::Function;
use std::collections::{BTreeMap, HashMap};

/// The derivatives of one polynomial that are not zero, by column.
pub type Gradient = BTreeMap<usize, Term>;

/// The derivative of `term` by one input.
pub fn derivative(graph: &mut Graph, term: &Term, by: Input) -> Built {
    let mut rows = forward(graph, std::slice::from_ref(term), |input| (input == by).then_some(0))?;
    Ok(rows[0].remove(&0).unwrap_or(Term::ZERO))
}

/// The gradients of `rows` by the unknowns, in whichever mode needs fewer operations.
pub fn jacobian(graph: &mut Graph, rows: &[Term]) -> Built<Vec<Gradient>> {
    let mut forward_graph = graph.clone();
    let by_reverse = rows.iter().map(|row| reverse(graph, row)).collect::<Built<Vec<_>>>()?;
    let cost = |graph: &Graph, gradients: &[Gradient]| -> usize {
        let nodes = graph.reachable(gradients.iter().flat_map(Gradient::values).chain(rows));
        nodes.iter().map(|&id| graph.operands(id).len()).sum()
    };
    match forward(&mut forward_graph, rows, column_of) {
        Ok(by_forward) if cost(&forward_graph, &by_forward) < cost(graph, &by_reverse) => {
            *graph = forward_graph;
            Ok(by_forward)
        }
        _ => Ok(by_reverse),
    }
}

fn column_of(input: Input) -> Option<usize> {
    if let Input::Unknown(column) = input { Some(column) } else { None }
}

/// The derivative of a node by each of its operands.
fn partials(graph: &mut Graph, id: NodeId) -> Built<Vec<(NodeId, Term)>> {
    Ok(match graph.node(id).clone() {
        Node::One | Node::Input(_) => Vec::new(),
        Node::Sum(terms) => terms.iter().map(|term| (term.node, Term::constant(term.scale.clone()))).collect(),
        Node::Product(a, b) => vec![(a, Term::of(b)), (b, Term::of(a))],
        Node::Apply(_, argument) if argument.node == ONE => Vec::new(),
        Node::Apply(function, argument) => match graph.as_quotient(argument.node) {
            // The quotient rule, in terms of the quotient itself.
            Some(Quotient { numerator, reciprocal, denominator }) if function == Function::Quotient => {
                let by_denominator =
                    graph.mul(&Term { scale: denominator.scale.neg(), node: id }, &Term::of(reciprocal))?;
                vec![(numerator, Term::of(reciprocal)), (denominator.node, by_denominator)]
            }
            _ => {
                let slope = graph.slope(id, function, &argument)?;
                vec![(argument.node, graph.scale(&slope, &argument.scale)?)]
            }
        },
    })
}

fn forward(graph: &mut Graph, rows: &[Term], column_of: impl Fn(Input) -> Option<usize>) -> Built<Vec<Gradient>> {
    let mut gradients = HashMap::<NodeId, Gradient>::new();
    for id in graph.reachable(rows) {
        let mut columns = BTreeMap::<usize, Vec<Term>>::new();
        if let Node::Input(input) = graph.node(id) {
            columns.extend(column_of(*input).map(|column| (column, vec![Term::of(ONE)])));
        }
        for (operand, partial) in partials(graph, id)? {
            graph.spend(3 * (1 + gradients[&operand].len()))?;
            for (column, inner) in &gradients[&operand] {
                columns.entry(*column).or_default().push(graph.mul(&partial, inner)?);
            }
        }
        let mut gradient = Gradient::new();
        for (column, terms) in columns {
            gradient.extend(Some((column, graph.sum(terms)?)).filter(|(_, entry)| !entry.is_zero()));
        }
        gradients.insert(id, gradient);
    }
    let mut scaled = |row: &Term| -> Built<Gradient> {
        gradients[&row.node].iter().map(|(column, entry)| Ok((*column, graph.scale(entry, &row.scale)?))).collect()
    };
    rows.iter().map(&mut scaled).collect()
}

/// The gradient of one term by the unknowns.
pub fn reverse(graph: &mut Graph, row: &Term) -> Built<Gradient> {
    let mut gradient = Gradient::new();
    let mut pending = BTreeMap::from([(row.node, vec![Term::constant(row.scale.clone())])]);
    while let Some((id, terms)) = pending.pop_last() {
        graph.spend(terms.len())?;
        let adjoint = graph.sum(terms)?;
        if adjoint.is_zero() {
            continue;
        }
        if let Node::Input(Input::Unknown(column)) = graph.node(id) {
            gradient.insert(*column, adjoint.clone());
        }
        for (operand, partial) in partials(graph, id)? {
            if graph.degree(operand) > 0 {
                pending.entry(operand).or_default().push(graph.mul(&adjoint, &partial)?);
            }
        }
    }
    Ok(gradient)
}
