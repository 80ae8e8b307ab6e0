//! Taylor coefficients of the equations along a path, with the parameters on a straight segment.
//!
//! The predictor finds the path's coefficient `x_k` from `J x_k = -r_k`, where `r_k` is the equations'
//! coefficient of order `k` with `x_k` set to zero. So each node has a *partial* coefficient, without
//! `x_k`, and a *full* one that later orders use. The two share the products of lower orders.

use super::graph::{Built, Graph, Input, Node, NodeId, ONE, Term};
use hc_format::TAYLOR_ORDER;

/// `r_k` for each row, for `k` from 1 to [`TAYLOR_ORDER`].
pub fn right_hand_sides(graph: &mut Graph, rows: &[Term]) -> Built<Vec<Vec<Term>>> {
    let nodes = graph.reachable(rows);
    let mut full = vec![(0..graph.len()).map(Term::of).collect::<Vec<_>>()];
    let mut sides = Vec::new();
    for order in 1..=TAYLOR_ORDER {
        let partial = coefficients(graph, &nodes, &full, false)?;
        sides.push(rows.iter().map(|row| graph.scale(&partial[row.node], &row.scale)).collect::<Built<_>>()?);
        if order < TAYLOR_ORDER {
            full.push(coefficients(graph, &nodes, &full, true)?);
        }
    }
    Ok(sides)
}

/// The next coefficient of each of `nodes`, given the full ones of all `lower` orders.
fn coefficients(graph: &mut Graph, nodes: &[NodeId], lower: &[Vec<Term>], is_full: bool) -> Built<Vec<Term>> {
    let order = lower.len();
    let mut next = vec![Term::ZERO; lower[ONE].len()];
    for &id in nodes {
        next[id] = match graph.node(id).clone() {
            Node::Input(Input::Unknown(unknown)) if is_full => graph.input(Input::Coefficient { order, unknown })?,
            Node::Input(Input::Parameter(parameter)) if order == 1 => graph.input(Input::Velocity(parameter))?,
            Node::One | Node::Input(_) | Node::Apply(..) => Term::ZERO,
            Node::Sum(terms) => {
                let terms = terms.iter().map(|term| graph.scale(&next[term.node], &term.scale));
                let terms = terms.collect::<Built<Vec<_>>>()?;
                graph.sum(terms)?
            }
            Node::Product(a, b) => {
                let inner = (1..order).map(|j| graph.mul(&lower[j][a], &lower[order - j][b]));
                let inner = inner.collect::<Built<Vec<_>>>()?;
                let terms = [graph.sum(inner)?, graph.mul(&next[a], &Term::of(b))?, graph.mul(&Term::of(a), &next[b])?];
                graph.sum(terms)?
            }
        };
    }
    Ok(next)
}
