//! Writes terms as formulas, which the runtime evaluates outside the tracker.

use crate::algebra::graph::{Graph, Node, NodeId, Term};
use crate::algebra::number::{Constants, Number};
use hc_format::formula::Step;
use std::collections::{BTreeSet, HashMap};

/// The runtime's `Translation` says what each one takes and gives.
pub struct Formulas {
    pub derive: Formula,
    pub lift: Formula,
    pub read: Formula,
    pub conditions: Formula,
    pub extras: Formula,
    pub written: Formula,
}

#[derive(Default)]
pub struct Formula {
    pub inputs: usize,
    pub steps: Vec<Step>,
    /// Their slots.
    pub results: Vec<usize>,
}

pub struct Writer<'g> {
    graph: &'g Graph,
    constants: Constants,
    /// The remaining fields are about the formula in hand.
    formula: Formula,
    of_node: HashMap<NodeId, usize>,
    of_step: HashMap<Step, usize>,
}

impl<'g> Writer<'g> {
    pub fn new(graph: &'g Graph) -> Self {
        let (constants, formula, of_node, of_step) = Default::default();
        Self { graph, constants, formula, of_node, of_step }
    }

    pub fn into_constants(self) -> Vec<Number> {
        self.constants.into_list()
    }

    /// `inputs` are the nodes whose values are given. They must include every variable and parameter that is reached.
    pub fn write(&mut self, inputs: [&[NodeId]; 2], results: &[Term]) -> Formula {
        self.of_node = inputs.concat().into_iter().zip(0..).collect();
        (self.formula.inputs, self.of_step) = (self.of_node.len(), HashMap::new());
        let (mut pending, mut needed) = (results.iter().map(|term| term.node).collect::<BTreeSet<_>>(), Vec::new());
        while let Some(id) = pending.pop_last() {
            if !self.of_node.contains_key(&id) {
                needed.push(id);
                pending.extend(self.graph.operands(id));
            }
        }
        for &id in needed.iter().rev() {
            let slot = match self.graph.node(id) {
                Node::One | Node::Input(_) => continue,
                Node::Product(a, b) => self.push(Step::Mul(self.of_node[a], self.of_node[b])),
                Node::Sum(terms) => {
                    let first = self.term(&terms[0]);
                    terms[1..].iter().fold(first, |sum, term| {
                        let term = self.term(term);
                        self.push(Step::Add(sum, term))
                    })
                }
                Node::Apply(function, argument) => {
                    let argument = self.term(argument);
                    self.push(Step::Apply(*function, argument))
                }
            };
            self.of_node.insert(id, slot);
        }
        self.formula.results = results.iter().map(|term| self.term(term)).collect();
        std::mem::take(&mut self.formula)
    }

    fn term(&mut self, term: &Term) -> usize {
        let constant = |this: &mut Self| {
            let number = this.constants.index_of(&term.scale);
            this.push(Step::Constant(number))
        };
        match &term.scale {
            _ if term.as_constant().is_some() => constant(self),
            Number::Small(1) => self.of_node[&term.node],
            Number::Small(-1) => self.push(Step::Neg(self.of_node[&term.node])),
            _ => {
                let scale = constant(self);
                self.push(Step::Mul(scale, self.of_node[&term.node]))
            }
        }
    }

    fn push(&mut self, step: Step) -> usize {
        *self.of_step.entry(step).or_insert_with(|| {
            self.formula.steps.push(step);
            self.formula.inputs + self.formula.steps.len() - 1
        })
    }
}
