//! Splits a square system into blocks, each of which has only its own unknowns and those of earlier blocks.
//!
//! The blocks are the strong components of the graph in which each equation stands for the unknown that is matched to it (Dulmage and
//! Mendelsohn, 1958). Each is compiled as a system of its own, with all that it reads as its parameters.

use super::lu::match_rows_to_columns;
use super::{Compiled, Counts, Form, compile};
use crate::algebra::graph::{Built, Graph, Input, Node, NodeId, Term};
use std::collections::{BTreeSet, HashMap};

/// Blocks are made only if they lower Bézout's number by this factor, since the tracker is much faster on the whole.
const LEAST_GAIN: f64 = 64.0;

pub struct Block {
    /// Its own, among the system's.
    pub rows: Vec<usize>,
    pub unknowns: Vec<usize>,
    /// For each of its parameters, the slot of an unknown or a parameter of the system.
    pub inputs: Vec<usize>,
    pub compiled: Compiled,
}

/// In the order in which they are solved. There are none where they would gain too little.
pub fn split(graph: &Graph, equations: &[Term], unknowns: usize) -> Built<Vec<Block>> {
    let bezout = log_bezout(graph, equations);
    if equations.len() != unknowns || bezout < LEAST_GAIN.ln() {
        return Ok(Vec::new());
    }
    let unknown = |id| if let Node::Input(Input::Unknown(unknown)) = graph.node(id) { Some(*unknown) } else { None };
    let pattern: Vec<BTreeSet<usize>> =
        equations.iter().map(|row| graph.reachable([row]).into_iter().filter_map(unknown).collect()).collect();
    let matched = match_rows_to_columns(&pattern);
    let components = strong_components(&pattern, &matched);
    if components.len() == 1 || pattern.iter().zip(&matched).any(|(row, own)| !row.contains(own)) {
        return Ok(Vec::new());
    }
    let cut = |rows: &Vec<usize>| {
        let own: Vec<Term> = rows.iter().map(|&row| equations[row].clone()).collect();
        Part::new(graph, &own, rows.iter().map(|&row| matched[row]).collect(), unknowns)
    };
    let parts = components.iter().map(cut).collect::<Built<Vec<_>>>()?;
    if bezout - parts.iter().map(|part| log_bezout(&part.graph, &part.equations)).sum::<f64>() < LEAST_GAIN.ln() {
        return Ok(Vec::new());
    }
    let block = |(Part { graph, equations, unknowns, inputs }, rows)| {
        compile(
            graph,
            &equations,
            Counts { unknowns: unknowns.len(), parameters: inputs.len(), slices: 0 },
            Form::Tables,
        )
        .map(|compiled| Block { rows, unknowns, inputs, compiled })
    };
    parts.into_iter().zip(components).map(block).collect()
}

fn log_bezout(graph: &Graph, equations: &[Term]) -> f64 {
    equations.iter().map(|equation| (graph.degree(equation.node).max(1) as f64).ln()).sum()
}

/// Some equations, in a graph of their own.
struct Part {
    graph: Graph,
    equations: Vec<Term>,
    unknowns: Vec<usize>,
    inputs: Vec<usize>,
}

impl Part {
    fn new(whole: &Graph, equations: &[Term], unknowns: Vec<usize>, all_unknowns: usize) -> Built<Self> {
        let (mut graph, mut inputs, mut copies) = (Graph::default(), Vec::new(), HashMap::<NodeId, Term>::new());
        graph.make_room_for_derivatives();
        let scaled = |graph: &mut Graph, terms: &[Term], copies: &HashMap<NodeId, Term>| {
            terms.iter().map(|term| graph.scale(&copies[&term.node], &term.scale)).collect::<Built<Vec<_>>>()
        };
        for id in whole.reachable(equations) {
            let mut read = |slot: usize| {
                unknowns.iter().position(|&own| own == slot).map(Input::Unknown).unwrap_or_else(|| {
                    inputs.push(slot);
                    Input::Parameter(inputs.len() - 1)
                })
            };
            let copy = match whole.node(id) {
                Node::Input(Input::Unknown(unknown)) => graph.input(read(*unknown))?,
                Node::Input(Input::Parameter(parameter)) => graph.input(read(all_unknowns + parameter))?,
                Node::Product(a, b) => graph.mul(&copies[a], &copies[b])?,
                Node::Sum(terms) => scaled(&mut graph, terms, &copies).and_then(|terms| graph.sum(terms))?,
                _ => Term::of(id),
            };
            copies.insert(id, copy);
        }
        Ok(Self { equations: scaled(&mut graph, equations, &copies)?, graph, unknowns, inputs })
    }
}

/// The rows of each, after those that it needs, by Tarjan's method.
fn strong_components(pattern: &[BTreeSet<usize>], matched: &[usize]) -> Vec<Vec<usize>> {
    struct Search {
        needs: Vec<Vec<usize>>,
        /// Each row's place on the stack once it has been seen, and beyond any place once it has left.
        places: Vec<Option<usize>>,
        stack: Vec<usize>,
        components: Vec<Vec<usize>>,
    }
    /// It gives the lowest place that the row can reach.
    fn visit(search: &mut Search, row: usize) -> usize {
        if let Some(place) = search.places[row] {
            return place;
        }
        let place = *search.places[row].insert(search.stack.len());
        search.stack.push(row);
        let lowest = std::mem::take(&mut search.needs[row])
            .into_iter()
            .map(|other| visit(search, other))
            .fold(place, usize::min);
        if lowest == place {
            let rows = search.stack.split_off(place);
            rows.iter().for_each(|&row| search.places[row] = Some(usize::MAX));
            search.components.push(rows);
        }
        lowest
    }
    let owners: HashMap<usize, usize> = matched.iter().copied().zip(0..).collect();
    let needs = pattern.iter().map(|columns| columns.iter().map(|column| owners[column]).collect()).collect();
    let mut search = Search { needs, places: vec![None; pattern.len()], stack: Vec::new(), components: Vec::new() };
    for row in 0..pattern.len() {
        visit(&mut search, row);
    }
    search.components
}
