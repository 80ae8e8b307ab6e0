//! Turns the graph into instructions: computes each node once, in the earliest kernel that needs it,
//! and fuses products into the sums that use them.

use super::Kernels;
use super::slots::{Slot, Step, reuse_temporaries};
use crate::algebra::graph::{Dependence, Graph, Node, NodeId, ONE, Term};
use crate::algebra::number::{Constants, Number};
use hc_format::instruction::Op;
use std::collections::{BTreeMap, HashMap};

#[derive(Clone, Debug)]
pub struct Output {
    pub term: Term,
    pub to: Slot,
}

/// The nodes that outlive their kernel, and their slots.
pub struct Reuse(BTreeMap<NodeId, Slot>);

impl Reuse {
    pub fn plan(graph: &Graph, outputs: &Kernels<Vec<Output>>) -> Self {
        let is_hoisted = |id| graph.dependence(id) == Dependence::Parameters;
        let is_computed = |id| matches!(graph.node(id), Node::Sum(_) | Node::Product(..));
        let mut slots = BTreeMap::new();
        for kernel in outputs.iter() {
            for id in uses(graph, kernel, is_hoisted).into_keys().filter(|&id| is_hoisted(id) && is_computed(id)) {
                let next = Slot::Prepared(slots.len());
                slots.entry(id).or_insert(next);
            }
        }
        let prepared = slots.len();
        let mut is_known: Vec<bool> = (0..graph.len()).map(is_hoisted).collect();
        for kernel in [&outputs.jacobian].into_iter().chain(&outputs.taylor) {
            for id in uses(graph, kernel, |id| is_known[id]).into_keys().filter(|&id| is_computed(id)) {
                if std::mem::replace(&mut is_known[id], true) {
                    let next = Slot::Kept(slots.len() - prepared);
                    slots.entry(id).or_insert(next);
                }
            }
        }
        Self(slots)
    }
}

/// How often `outputs` use each node, looking no further down than the nodes that are known.
fn uses(graph: &Graph, outputs: &[Output], is_known: impl Fn(NodeId) -> bool) -> BTreeMap<NodeId, usize> {
    let mut uses = BTreeMap::new();
    let mut pending: Vec<NodeId> = outputs.iter().map(|output| output.term.node).collect();
    while let Some(id) = pending.pop() {
        let count = uses.entry(id).or_insert(0);
        *count += 1;
        if *count == 1 && !is_known(id) {
            pending.extend(graph.operands(id));
        }
    }
    uses
}

/// One summand: `scale * a`, or `scale * a * b`.
struct Part {
    scale: Number,
    a: NodeId,
    b: Option<NodeId>,
}

pub struct Lowering<'g> {
    graph: &'g Graph,
    reuse: Reuse,
    constants: Constants,
    /// The remaining fields are about the kernel in hand.
    steps: Vec<Step>,
    known: HashMap<NodeId, Slot>,
    uses: BTreeMap<NodeId, usize>,
    may_keep: bool,
}

impl<'g> Lowering<'g> {
    pub fn new(graph: &'g Graph, reuse: Reuse) -> Self {
        let (constants, steps, known, uses) = Default::default();
        Self { graph, reuse, constants, steps, known, uses, may_keep: false }
    }

    pub fn into_constants(self) -> Vec<Number> {
        self.constants.into_list()
    }

    pub fn kernels(&mut self, outputs: &Kernels<Vec<Output>>) -> Kernels<Vec<Step>> {
        let prepared = self.reuse.0.iter().filter(|(_, slot)| matches!(slot, Slot::Prepared(_)));
        let prepared: Vec<_> = prepared.map(|(&id, &to)| Output { term: Term::of(id), to }).collect();
        Kernels {
            prepare: self.kernel(&prepared, true),
            forward_substitution: Vec::new(),
            back_substitution: Vec::new(),
            value: self.kernel(&outputs.value, false),
            surplus: self.kernel(&outputs.surplus, false),
            jacobian: self.kernel(&outputs.jacobian, true),
            taylor: outputs.taylor.iter().map(|outputs| self.kernel(outputs, true)).collect(),
        }
    }

    fn kernel(&mut self, outputs: &[Output], may_keep: bool) -> Vec<Step> {
        self.may_keep = may_keep;
        self.uses = uses(self.graph, outputs, |id| self.known.contains_key(&id));
        for Output { term, to } in outputs {
            let parts = self.parts(vec![term.clone()]);
            self.compute_operands(&parts);
            if self.known.get(&term.node) != Some(to) {
                self.emit_sum(&parts, Some(*to));
            }
        }
        self.known.retain(|_, slot| !matches!(slot, Slot::Temporary(_)));
        let mut steps = std::mem::take(&mut self.steps);
        reuse_temporaries(&mut steps);
        steps
    }

    fn lasting_slot(&self, id: NodeId) -> Option<Slot> {
        self.reuse.0.get(&id).copied().filter(|_| self.may_keep)
    }

    fn slot(&self, id: NodeId) -> Option<Slot> {
        if let Node::Input(input) = self.graph.node(id) {
            Some(Slot::Input(*input))
        } else {
            self.known.get(&id).copied()
        }
    }

    /// Opens up the sums and products in `terms` that nothing else uses.
    fn parts(&self, mut terms: Vec<Term>) -> Vec<Part> {
        let mut parts = Vec::new();
        terms.reverse();
        while let Some(Term { scale, node }) = terms.pop() {
            let is_private = self.uses[&node] == 1 && self.slot(node).or(self.lasting_slot(node)).is_none();
            match (self.graph.node(node), &scale) {
                (Node::Sum(inner), Number::Small(1)) if is_private => terms.extend(inner.iter().rev().cloned()),
                (Node::Sum(inner), Number::Small(-1)) if is_private => terms.extend(inner.iter().rev().map(Term::neg)),
                (Node::Product(a, b), _) if is_private => parts.push(Part { scale, a: *a, b: Some(*b) }),
                _ => parts.push(Part { scale, a: node, b: None }),
            }
        }
        parts
    }

    fn missing_operands(&self, parts: &[Part]) -> Vec<NodeId> {
        let operands = parts.iter().rev().flat_map(|part| [part.b, Some(part.a)]).flatten();
        operands.filter(|&id| id != ONE && self.slot(id).is_none()).collect()
    }

    /// Depth first, so that values are used soon after they are made. The graph can be too deep to recurse on.
    fn compute_operands(&mut self, parts: &[Part]) {
        let mut pending = self.missing_operands(parts);
        while let Some(&id) = pending.last() {
            let parts = match self.graph.node(id) {
                Node::Sum(terms) if self.slot(id).is_none() => self.parts(terms.to_vec()),
                Node::Product(a, b) if self.slot(id).is_none() => vec![Part { scale: Number::ONE, a: *a, b: Some(*b) }],
                _ => {
                    pending.pop();
                    continue;
                }
            };
            let missing = self.missing_operands(&parts);
            if missing.is_empty() {
                let slot = self.emit_sum(&parts, self.lasting_slot(id));
                self.known.insert(id, slot);
            }
            pending.extend(missing);
        }
    }

    /// Adds up `parts`, with one multiplication for all that have the same scale but for its sign.
    fn emit_sum(&mut self, parts: &[Part], to: Option<Slot>) -> Slot {
        let first_step = self.steps.len();
        let (mut groups, mut group_of) = (Vec::<Vec<&Part>>::new(), HashMap::new());
        let mut total = None;
        for part in parts {
            if part.a == ONE {
                let constant = self.push(Op::Constant, [None; 3], Some(&part.scale));
                total = Some(total.map_or(constant, |sum| self.push(Op::Add, [Some(sum), Some(constant), None], None)));
                continue;
            }
            let group = *group_of.entry(part.scale.unsigned()).or_insert(groups.len());
            groups.resize(groups.len().max(group + 1), Vec::new());
            groups[group].push(part);
        }
        // With no constant to start from, a positive plain term is the cheapest start.
        let starts_well = |group: &[&Part]| group.iter().any(|part| part.scale == Number::ONE);
        groups.sort_by_key(|group| (!starts_well(group), group[0].scale.unsigned() == Number::ONE));
        for mut group in groups {
            group.sort_by_key(|part| (part.scale.is_negative(), part.b.is_some()));
            total = Some(self.emit_group(&group, total));
        }
        let total = total.unwrap_or_else(|| self.push(Op::Constant, [None; 3], Some(&Number::ZERO)));
        let Some(to) = to else { return total };
        if self.steps.len() == first_step {
            self.push(Op::Copy, [Some(total), None, None], None);
        }
        self.steps.last_mut().into_iter().for_each(|last| last.to = to);
        to
    }

    fn emit_group(&mut self, group: &[&Part], total: Option<Slot>) -> Slot {
        let first = group[0];
        if let (Some(total), Number::ONE) = (total, first.scale.unsigned()) {
            return group.iter().fold(total, |sum, part| self.accumulate(sum, part, !part.scale.is_negative()));
        }
        let start = match (self.slot(first.a), first.b.map(|b| self.slot(b))) {
            (Some(a), None) => a,
            (a, Some(b)) if a == b => self.push(Op::Square, [a, None, None], None),
            (a, b) => self.push(Op::Mul, [a, b.flatten(), None], None),
        };
        let sum = group[1..].iter().fold(start, |sum, part| self.accumulate(sum, part, part.scale == first.scale));
        match (&first.scale, total) {
            (Number::Small(1), _) => sum,
            (Number::Small(-1), _) => self.push(Op::Neg, [Some(sum), None, None], None),
            (scale, None) if scale.is_real() => self.push(Op::Scale, [Some(sum), None, None], Some(scale)),
            (scale, Some(_)) if scale.is_real() => self.push(Op::ScaleAdd, [Some(sum), None, total], Some(scale)),
            (scale, _) => {
                let constant = self.push(Op::Constant, [None; 3], Some(scale));
                self.push(if total.is_some() { Op::MulAdd } else { Op::Mul }, [Some(sum), Some(constant), total], None)
            }
        }
    }

    fn accumulate(&mut self, sum: Slot, part: &Part, is_added: bool) -> Slot {
        let (a, sum) = (self.slot(part.a), Some(sum));
        match part.b {
            None => self.push(if is_added { Op::Add } else { Op::Sub }, [sum, a, None], None),
            Some(b) => self.push(if is_added { Op::MulAdd } else { Op::MulSub }, [a, self.slot(b), sum], None),
        }
    }

    fn push(&mut self, op: Op, operands: [Option<Slot>; 3], constant: Option<&Number>) -> Slot {
        let constant = constant.map(|number| self.constants.index_of(number));
        let to = Slot::Temporary(self.steps.len());
        self.steps.push(Step { op, to, operands, constant });
        to
    }
}
