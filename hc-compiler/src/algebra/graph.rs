//! The expression graph. It keeps the factored form that the user wrote, holds each subexpression
//! once, and changes a polynomial only by exact identities.

use super::number::Number;
use super::roundings::Roundings;
use crate::limits::{self, Limit};
use hc_format::formula::Function;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

/// A node's number. Operands have lower numbers than the nodes that use them.
pub type NodeId = usize;
/// The node of the constant 1.
pub const ONE: NodeId = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    Unknown(usize),
    Parameter(usize),
    /// A multiplier that adds a surplus equation to one of the others.
    Mixing(usize),
    /// A parameter's first Taylor coefficient. Along a segment it has no others.
    Velocity(usize),
    /// A Taylor coefficient of an unknown, from order 1 on.
    Coefficient {
        order: usize,
        unknown: usize,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    One,
    Input(Input),
    Sum(Rc<[Term]>),
    Product(NodeId, NodeId),
    /// None is left in the equations that `translate` gives.
    Apply(Function, Term),
}

/// A constant times a node. Carrying the constant outside lets `2*x*3*y` and `x*y` share a product.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    pub scale: Number,
    pub node: NodeId,
}

impl Default for Term {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Term {
    pub const ZERO: Self = Self::constant(Number::ZERO);

    pub const fn constant(scale: Number) -> Self {
        Self { scale, node: ONE }
    }

    pub const fn of(node: NodeId) -> Self {
        Self { scale: Number::ONE, node }
    }

    pub fn is_zero(&self) -> bool {
        self.scale.is_zero()
    }

    pub fn as_constant(&self) -> Option<&Number> {
        (self.node == ONE).then_some(&self.scale)
    }

    pub fn neg(&self) -> Self {
        Self { scale: self.scale.neg(), node: self.node }
    }
}

/// What a node's value changes with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Dependence {
    Nothing,
    Parameters,
    Path,
}

#[derive(Clone, Debug)]
struct Entry {
    node: Node,
    dependence: Dependence,
    /// A bound on the degree in the unknowns.
    degree: usize,
    /// A bound on the degree in all inputs.
    full_degree: usize,
}

#[derive(Clone, Debug)]
pub struct Graph {
    entries: Vec<Entry>,
    known: HashMap<Node, NodeId>,
    size: usize,
    size_limit: Limit,
    work: usize,
    pub roundings: Roundings,
}

/// The result of building on the graph, which fails only at a limit.
pub type Built<T = Term> = Result<T, Limit>;

impl Default for Graph {
    fn default() -> Self {
        let one = Entry { node: Node::One, dependence: Dependence::Nothing, degree: 0, full_degree: 0 };
        let (known, roundings) = Default::default();
        Self { entries: vec![one], known, size: 0, size_limit: limits::GRAPH_SIZE, work: 0, roundings }
    }
}

impl Graph {
    /// Raises the limits, once the user's equations are in, to make room for their derivatives.
    pub fn make_room_for_derivatives(&mut self) {
        self.size_limit = limits::DERIVED_SIZE;
        self.work = 0;
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.entries[id].node
    }

    pub fn dependence(&self, id: NodeId) -> Dependence {
        self.entries[id].dependence
    }

    pub fn degree(&self, id: NodeId) -> usize {
        self.entries[id].degree
    }

    pub fn operands(&self, id: NodeId) -> Vec<NodeId> {
        match self.node(id) {
            Node::One | Node::Input(_) => Vec::new(),
            Node::Sum(terms) => terms.iter().map(|term| term.node).collect(),
            Node::Product(a, b) => vec![*a, *b],
            Node::Apply(_, argument) => vec![argument.node],
        }
    }

    /// The nodes that `terms` are made from, operands first.
    pub fn reachable<'a>(&self, terms: impl IntoIterator<Item = &'a Term>) -> Vec<NodeId> {
        self.reachable_through(terms, |_, _| true)
    }

    /// The same, but only through the arguments that `enters` wants, by their function and what they depend on.
    pub fn reachable_through<'a>(
        &self,
        terms: impl IntoIterator<Item = &'a Term>,
        enters: impl Fn(Function, Dependence) -> bool,
    ) -> Vec<NodeId> {
        let mut pending: BTreeSet<NodeId> = terms.into_iter().map(|term| term.node).collect();
        let mut found = Vec::new();
        while let Some(id) = pending.pop_last() {
            found.push(id);
            if !matches!(self.node(id), &Node::Apply(function, _) if !enters(function, self.dependence(id))) {
                pending.extend(self.operands(id));
            }
        }
        found.reverse();
        found
    }

    /// Whether a term has no variable or parameter in it.
    pub fn is_constant(&self, term: &Term) -> bool {
        !self.reachable([term]).into_iter().any(|id| matches!(self.node(id), Node::Input(_)))
    }

    /// Counts evaluation steps against the work limit.
    pub fn spend(&mut self, steps: usize) -> Built<()> {
        self.work = self.work.saturating_add(steps);
        limits::WORK.check(self.work)
    }

    pub fn input(&mut self, input: Input) -> Built {
        self.intern(Node::Input(input)).map(Term::of)
    }

    pub fn scale(&mut self, term: &Term, factor: &Number) -> Built {
        if term.scale != Number::ONE && *factor != Number::ONE {
            self.spend(term.scale.cost() + factor.cost())?;
        }
        let scale = term.scale.mul(factor).checked()?;
        self.roundings.note_product(&scale, [&term.scale, factor]);
        Ok(if scale.is_zero() { Term::ZERO } else { Term { scale, node: term.node } })
    }

    pub fn mul(&mut self, a: &Term, b: &Term) -> Built {
        let Term { scale, .. } = self.scale(a, &b.scale)?;
        let node = match (a.node.min(b.node), a.node.max(b.node)) {
            _ if scale.is_zero() => ONE,
            (ONE, node) => node,
            (low, high) => self.intern(Node::Product(low, high))?,
        };
        Ok(Term { scale, node })
    }

    /// Multiplies the factors that are fixed during a Newton iteration first, so that they are hoisted together.
    pub fn product(&mut self, mut factors: Vec<Term>) -> Built {
        factors.sort_by_key(|factor| self.dependence(factor.node));
        factors.iter().try_fold(Term::of(ONE), |product, factor| self.mul(&product, factor))
    }

    pub fn power(&mut self, base: &Term, exponent: u64) -> Built {
        let mut power = Term::of(ONE);
        for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
            power = self.mul(&power, &power)?;
            if exponent >> bit & 1 == 1 {
                power = self.mul(&power, base)?;
            }
        }
        Ok(power)
    }

    pub fn sum(&mut self, terms: impl IntoIterator<Item = Term>) -> Built {
        let mut merged = BTreeMap::<NodeId, Number>::new();
        for Term { scale, node } in terms.into_iter().filter(|term| !term.is_zero()) {
            let total = merged.entry(node).or_insert(Number::ZERO);
            if !total.is_zero() {
                self.spend(total.cost() + scale.cost())?;
            }
            let sum = total.add(&scale).checked()?;
            self.roundings.note_sum(&sum, [total, &scale]);
            *total = sum;
        }
        let terms = merged.into_iter().map(|(node, scale)| Term { scale, node }).filter(|term| !term.is_zero());
        let (fixed, mut terms): (Vec<_>, Vec<_>) = terms.partition(|t| self.dependence(t.node) < Dependence::Path);
        if !fixed.is_empty() {
            terms.insert(0, self.sum_of_unlike(fixed)?);
        }
        self.sum_of_unlike(terms)
    }

    /// Takes out the sign, and a scale that all terms share, so that `a - b` and `2*b - 2*a` are one node.
    fn sum_of_unlike(&mut self, mut terms: Vec<Term>) -> Built {
        if terms.len() < 2 {
            return Ok(terms.pop().unwrap_or(Term::ZERO));
        }
        let (first, opposite) = (terms[0].scale.clone(), terms[0].scale.neg());
        let scale = if terms.iter().all(|term| term.scale == first || term.scale == opposite) {
            terms.iter_mut().for_each(|term| term.scale = Number::Small(if term.scale == first { 1 } else { -1 }));
            first
        } else if first.is_negative() {
            terms.iter_mut().for_each(|term| *term = term.neg());
            Number::Small(-1)
        } else {
            Number::ONE
        };
        Ok(Term { scale, node: self.intern(Node::Sum(terms.into()))? })
    }

    pub(super) fn intern(&mut self, node: Node) -> Built<NodeId> {
        if let Some(&id) = self.known.get(&node) {
            return Ok(id);
        }
        let (dependence, degree, full_degree, size) = match &node {
            Node::One => (Dependence::Nothing, 0, 0, 0),
            Node::Input(Input::Parameter(_) | Input::Mixing(_)) => (Dependence::Parameters, 0, 1, 1),
            Node::Input(input) => (Dependence::Path, usize::from(matches!(input, Input::Unknown(_))), 1, 1),
            Node::Apply(_, argument) => {
                let argument = &self.entries[argument.node];
                (argument.dependence.max(Dependence::Parameters), argument.degree.min(1), 1, 1)
            }
            Node::Product(a, b) => {
                let (a, b) = (&self.entries[*a], &self.entries[*b]);
                (a.dependence.max(b.dependence), a.degree + b.degree, a.full_degree + b.full_degree, 2)
            }
            Node::Sum(terms) => terms.iter().fold((Dependence::Nothing, 0, 0, terms.len()), |most, term| {
                let entry = &self.entries[term.node];
                (most.0.max(entry.dependence), most.1.max(entry.degree), most.2.max(entry.full_degree), most.3)
            }),
        };
        self.size += size;
        self.size_limit.check(self.size)?;
        if self.size_limit == limits::GRAPH_SIZE {
            limits::DEGREE.check(full_degree)?;
        }
        self.known.insert(node.clone(), self.entries.len());
        self.entries.push(Entry { node, dependence, degree, full_degree });
        Ok(self.entries.len() - 1)
    }
}
