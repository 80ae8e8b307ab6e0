//! Writes terms for people: in the rustdoc, and in errors at run time.

use super::rewrite::nothing;
use crate::algebra::graph::{Graph, Input, Node, NodeId, ONE, Term};
use crate::algebra::number::{Number, Rounded};
use crate::expand::{Signature, entry_names};
use hc_format::formula::Function;
use num_bigint::BigInt;
use num_rational::BigRational;

/// A term is cut off after this many bytes, since it may repeat shared parts without end.
const LONGEST: usize = 400;
const DEEPEST: usize = 64;

pub struct Notation<'a> {
    graph: &'a Graph,
    unknowns: Vec<String>,
    parameters: Vec<String>,
    /// The radicals that are unknowns. They get short names.
    radicals: &'a [NodeId],
}

impl<'a> Notation<'a> {
    pub fn new(graph: &'a Graph, signature: &Signature, radicals: &'a [NodeId]) -> Self {
        Self {
            graph,
            unknowns: entry_names(&signature.unknowns),
            parameters: entry_names(&signature.parameters),
            radicals,
        }
    }

    pub fn show(&self, term: &Term) -> String {
        let mut text = String::new();
        self.term(term, false, 0, &mut text);
        text
    }

    pub fn listing(&self, equations: &[Term]) -> Vec<String> {
        let meaning = |&id: &NodeId| {
            let mut text = format!("where {} stands for ", self.show(&Term::of(id)));
            self.contents(id, false, 0, &mut text);
            text
        };
        equations
            .iter()
            .map(|equation| {
                self.show(&Term { scale: Number::Small((!equation.is_zero()).into()), ..*equation }) + " = 0"
            })
            .chain(self.radicals.iter().map(meaning))
            .collect()
    }

    fn term(&self, term: &Term, is_factor: bool, depth: usize, text: &mut String) {
        match &term.scale {
            scale if term.node == ONE => return text.push_str(&number(scale)),
            Number::Small(1) => return self.node(term.node, is_factor, depth, text),
            Number::Small(-1) => text.push('-'),
            scale => text.push_str(&(number(scale) + "*")),
        }
        self.node(term.node, true, depth, text);
    }

    fn node(&self, id: NodeId, is_factor: bool, depth: usize, text: &mut String) {
        match self.radicals.binary_search(&id) {
            _ if text.len() > LONGEST || depth > DEEPEST => text.extend((!text.ends_with('…')).then_some('…')),
            Ok(position) => text.push_str(&format!("_{position}")),
            Err(_) => self.contents(id, is_factor, depth + 1, text),
        }
    }

    /// Whether it is a product of reciprocals that are shown as such.
    fn is_reciprocal(&self, id: NodeId) -> bool {
        let is_factor = |&id: &NodeId| {
            matches!(self.graph.node(id), Node::Product(..) | Node::Apply(Function::Reciprocal, _))
                && !self.radicals.contains(&id)
        };
        self.graph.reachable_through([&Term::of(id)], nothing).iter().all(is_factor)
    }

    fn denominators(&self, id: NodeId, depth: usize, text: &mut String) {
        match self.graph.node(id) {
            _ if text.len() > LONGEST || depth > DEEPEST => {}
            &Node::Product(a, b) => [a, b].into_iter().for_each(|factor| self.denominators(factor, depth + 1, text)),
            Node::Apply(_, denominator) => {
                text.push('/');
                self.term(denominator, true, depth, text);
            }
            _ => {}
        }
    }

    fn contents(&self, id: NodeId, is_factor: bool, depth: usize, text: &mut String) {
        match self.graph.node(id) {
            &Node::Input(Input::Unknown(index)) => match self.unknowns.get(index) {
                Some(name) => text.push_str(name),
                None => text.push_str(&format!("_lagrange{}", index - self.unknowns.len())),
            },
            &Node::Input(Input::Parameter(index)) => text.push_str(&self.parameters[index]),
            Node::One | Node::Input(_) => text.push('1'),
            Node::Product(a, b)
                if a == b
                    && !matches!(self.graph.node(*a), Node::Product(..) | Node::Apply(Function::Reciprocal, _)) =>
            {
                self.node(*a, true, depth, text);
                text.push_str("^2");
            }
            &Node::Product(a, b) if self.is_reciprocal(a) || self.is_reciprocal(b) => {
                let (above, below) = if self.is_reciprocal(b) { (a, b) } else { (b, a) };
                self.node(above, true, depth, text);
                self.denominators(below, depth, text);
            }
            Node::Product(a, b) => {
                self.node(*a, true, depth, text);
                text.push('*');
                self.node(*b, true, depth, text);
            }
            Node::Sum(terms) => {
                text.extend(is_factor.then_some('('));
                self.term(&terms[0], false, depth, text);
                for term in &terms[1..] {
                    text.push_str(if term.scale.is_negative() { " - " } else { " + " });
                    let unsigned = Term { scale: term.scale.unsigned(), node: term.node };
                    self.term(&unsigned, term.scale.is_negative(), depth, text);
                    if text.len() > LONGEST {
                        text.push_str(" …");
                        break;
                    }
                }
                text.extend(is_factor.then_some(')'));
            }
            Node::Apply(Function::Quotient, quotient) => self.term(quotient, is_factor, depth, text),
            Node::Apply(Function::Pi, _) => text.push_str("pi"),
            Node::Apply(Function::Reciprocal, denominator) => {
                text.push_str("1/");
                self.term(denominator, true, depth, text);
            }
            Node::Apply(function, argument) => {
                let name = if *function == Function::LnOfBase { Function::Ln } else { *function };
                text.push_str(&format!("{name:?}(").to_lowercase());
                self.term(argument, false, depth, text);
                text.push(')');
            }
        }
    }
}

fn number(value: &Number) -> String {
    /// A longer fraction is shown rounded.
    const MOST_BITS: usize = 20;
    let part = |part: &BigRational| {
        let is_decimal = part.denom() % 5 == BigInt::ZERO && BigInt::from(1_000_000) % part.denom() == BigInt::ZERO;
        if value.bits() <= MOST_BITS && !is_decimal {
            part.to_string()
        } else {
            format!("{:?}", Rounded::new(part).high)
        }
    };
    let exact = value.exact();
    if value.is_real() { part(&exact.re) } else { format!("({} + {}*1i)", part(&exact.re), part(&exact.im)) }
}
