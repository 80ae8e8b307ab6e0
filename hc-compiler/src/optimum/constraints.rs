//! Lists all that can stop a cost from falling: equations, inequalities, the ends of roots' domains, kinks and poles.
//!
//! Each has a *gap* in the user's terms, and an *edge* that is smooth and vanishes with it. In edges and in the cost, each root is an
//! unknown of its own, and each `abs` is its argument times a parameter that is 1 or -1.

use super::shape::is_sum_of_squares;
use crate::algebra::derivative::reverse;
use crate::algebra::graph::{Built, Dependence, Graph, Input, Node, NodeId, Term};
use crate::algebra::number::Number;
use crate::expand::{Condition, Expanded, Inequality, count};
use crate::translate::admission;
use crate::translate::notation::Notation;
use crate::translate::powers::{as_roots, replace_functions};
use crate::translate::rewrite::{everything, functions_in, substitute};
use hc_format::faces::{Layout, Role, logic};
use hc_format::formula::Function;
use std::collections::HashMap;

#[derive(Clone)]
pub struct Constraint {
    pub role: Role,
    pub gap: Term,
    pub edge: Option<Term>,
    pub is_required: bool,
    /// It is empty unless the user has written it.
    pub name: String,
}

#[derive(Clone, Default)]
pub struct Constraints {
    pub list: Vec<Constraint>,
    pub logic: Vec<usize>,
    pub cost: Term,
    /// The slope of the user's cost by that one.
    pub slope: Term,
    pub radicals: usize,
    pub angles: Vec<usize>,
    /// What stands for each root and each `abs`.
    smooth: HashMap<NodeId, Term>,
}

impl Constraints {
    pub fn new(system: &mut Expanded, cost: &Term) -> Built<Self> {
        let mut own = Self::default();
        for group in system.groups.clone() {
            let entries =
                group.map(|unknown| system.graph.input(Input::Unknown(unknown))).collect::<Built<Vec<_>>>()?;
            let gap = system.graph.dot(&entries, &entries).and_then(|square| system.graph.less_one(square))?;
            own.list.push(Constraint { is_required: true, ..unnamed(Role::Equation, &gap, Some(gap.clone())) });
        }
        let (inner, slope) = without_norm(&mut system.graph, cost)?;
        (own.cost, own.slope) = (own.smoothed(system, &inner)?, slope);
        for ([left, right], equation) in system.sides.clone().iter().zip(system.written()) {
            let (name, edge) = (sentence(system, [left, right], "="), Some(own.smoothed(system, &equation)?));
            own.list.push(Constraint { role: Role::Equation, gap: equation, edge, is_required: true, name });
        }
        let mut written = Vec::new();
        own.flatten(&Condition::All(system.conditions.clone()), true, &mut written);
        // Those with sines and cosines come first, since they can make an unknown an angle.
        let has_turn = |graph: &Graph, term: &Term| {
            let is_turn = |&id: &NodeId| matches!(graph.node(id), Node::Apply(Function::Sin | Function::Cos, _));
            functions_in(graph, std::slice::from_ref(term), everything)
                .iter()
                .any(|id| is_turn(id) && graph.dependence(*id) == Dependence::Path)
        };
        written.sort_by_key(|(_, inequality, _)| !has_turn(&system.graph, &inequality.difference));
        own.is_admissible(system);
        for (word, inequality, is_required) in written {
            own.logic[word] = own.add_inequality(system, &inequality, is_required)?;
        }
        own.is_admissible(system);
        let is_idle = |pole: &Constraint, other: &Constraint| {
            other.role == Role::Open && other.is_required && other.gap.node == pole.gap.node
        };
        for id in functions_in(&system.graph, &own.gaps_and(cost), everything) {
            if let (Node::Apply(Function::Reciprocal, gap), Dependence::Path) =
                (system.graph.node(id).clone(), system.graph.dependence(id))
            {
                let pole = unnamed(Role::Pole, &gap, None);
                if !own.list.iter().any(|other| is_idle(&pole, other)) {
                    own.add(system, pole)?;
                }
            }
        }
        Ok(own)
    }

    fn gaps_and(&self, cost: &Term) -> Vec<Term> {
        self.list.iter().map(|each| each.gap.clone()).chain([cost.clone()]).collect()
    }

    /// Writes the tree, and gives each inequality with the word that is to have its number.
    fn flatten(&mut self, condition: &Condition, is_required: bool, written: &mut Vec<(usize, Inequality, bool)>) {
        let word = self.logic.len() + 1;
        let (code, parts) = match condition {
            Condition::Inequality(inequality) => {
                written.push((word, inequality.clone(), is_required));
                return self.logic.extend([logic::HOLDS, 0]);
            }
            Condition::All(parts) => (logic::ALL, parts),
            Condition::Any(parts) => (logic::ANY, parts),
        };
        self.logic.extend([code, 0]);
        parts
            .iter()
            .for_each(|part| self.flatten(part, is_required && (code == logic::ALL || parts.len() == 1), written));
        self.logic[word] = self.logic.len() - word - 1;
    }

    fn add_inequality(&mut self, system: &mut Expanded, written: &Inequality, is_required: bool) -> Built<usize> {
        let Inequality { sides: [left, right], difference, is_left_greater, is_strict } = written;
        let sign = format!("{}{}", if *is_left_greater { '>' } else { '<' }, if *is_strict { "" } else { "=" });
        let (role, gap) = (
            if *is_strict { Role::Open } else { Role::Closed },
            if *is_left_greater { difference.clone() } else { difference.neg() },
        );
        self.add(
            system,
            Constraint { role, gap, edge: None, is_required, name: sentence(system, [left, right], &sign) },
        )
    }

    /// Gives a constraint its edge if it has one with a translation, and says where it is in the list. One that has none can also
    /// fail wherever one of its functions ends or jumps.
    fn add(&mut self, system: &mut Expanded, constraint: Constraint) -> Built<usize> {
        let mut wider = self.clone();
        let edge = wider.smoothed(system, &constraint.gap).and_then(|edge| wider.periodic(&mut system.graph, edge))?;
        wider.list.push(Constraint { edge: Some(edge), ..constraint.clone() });
        if wider.is_admissible(system) {
            *self = wider;
            return Ok(self.list.len() - 1);
        }
        for id in functions_in(&system.graph, std::slice::from_ref(&constraint.gap), everything) {
            use Function::{Abs, IsNotNegative, IsPositive, Ln, LnOfBase, Sqrt};
            if let Node::Apply(Abs | Ln | LnOfBase | Sqrt | IsPositive | IsNotNegative, argument) =
                system.graph.node(id)
                && system.graph.dependence(id) == Dependence::Path
            {
                self.list.push(unnamed(Role::Radicand, argument, None));
            }
        }
        self.list.push(constraint);
        Ok(self.list.len() - 1)
    }

    /// If it is, this notes its angles.
    fn is_admissible(&mut self, system: &mut Expanded) -> bool {
        let edges: Vec<Term> =
            self.list.iter().filter_map(|each| each.edge.clone()).chain([self.cost.clone()]).collect();
        admission::check(system, &edges).map(|angles| self.angles = angles).is_ok()
    }

    /// It adds the constraints that its roots and kinks bring.
    fn smoothed(&mut self, system: &mut Expanded, term: &Term) -> Built {
        let (unknowns, parameters) = (count(&system.signature.unknowns), count(&system.signature.parameters));
        let rooted = as_roots(&mut system.graph, std::slice::from_ref(term))?;
        let smooth = replace_functions(&mut system.graph, &rooted, |graph, id, argument| {
            let layout = Layout { unknowns, radicals: self.radicals, parameters, constraints: self.list.len() };
            let term = match (self.smooth.get(&id), graph.node(id).clone(), graph.as_radical(id)) {
                (Some(known), ..) => known.clone(),
                (_, Node::Apply(Function::Abs, gap), _) => {
                    let side = graph.input(Input::Parameter(layout.switch(layout.constraints).side))?;
                    let edge = self.periodic(graph, argument.clone())?;
                    self.list.push(unnamed(Role::Kink, &gap, Some(edge)));
                    graph.mul(&side, argument)?
                }
                (.., Some(radical)) => {
                    let root = graph.input(Input::Unknown(unknowns + self.radicals))?;
                    let radicand = match graph.node(argument.node) {
                        Node::Apply(Function::LnOfBase, base) => base.clone(),
                        _ => argument.clone(),
                    };
                    let edge =
                        graph.power(&root, radical.degree).and_then(|power| graph.sum([power, radicand.neg()]))?;
                    self.list.push(unnamed(Role::Radical, &radical.radicand, Some(edge)));
                    self.radicals += 1;
                    // Where a norm vanishes its equation is singular, and so has a critical point anyway.
                    if radical.is_principal && !is_sum_of_squares(graph, &radical.radicand) {
                        self.list.push(unnamed(Role::Radicand, &radical.radicand, Some(root.clone())));
                    }
                    root
                }
                _ => return Ok(None),
            };
            Ok(Some(self.smooth.entry(id).or_insert(term).clone()))
        })?;
        Ok(smooth[0].clone())
    }

    /// A joint's limit `c (k·a) + b` has the edge `c sin(k·a + b/c)`, for integers `k`. That vanishes with it, and has its
    /// gradient there.
    fn periodic(&self, graph: &mut Graph, edge: Term) -> Built {
        let slopes = reverse(graph, &edge)?;
        let is_like = |first: &Term| {
            let is_even = |(unknown, slope): (&usize, &Term)| self.angles.contains(unknown) && slope.node == first.node;
            graph.dependence(first.node) < Dependence::Path && slopes.iter().all(is_even)
        };
        let Some(first) = slopes.values().next().filter(|first| is_like(first)) else { return Ok(edge) };
        let inverse = first.scale.reciprocal().unwrap_or(Number::ONE);
        let common = slopes.values().fold(inverse, |factor, slope| factor.mul(&factor.mul(&slope.scale).denominator()));
        let unit = Term { scale: common.reciprocal().unwrap_or(Number::ONE), node: first.node };
        let at_zero =
            |graph: &mut Graph, id| Ok(matches!(graph.node(id), Node::Input(Input::Unknown(_))).then_some(Term::ZERO));
        let (constant, per_unit) = (substitute(graph, &[edge], everything, at_zero)?, graph.reciprocal(&unit)?);
        let mut parts = vec![graph.mul(&constant[0], &per_unit)?];
        for (&unknown, slope) in &slopes {
            parts.push(Term { scale: slope.scale.mul(&common), ..graph.input(Input::Unknown(unknown))? });
        }
        let sine = graph.sum(parts).and_then(|angle| graph.apply(Function::Sin, &angle))?;
        graph.mul(&unit, &sine)
    }
}

fn unnamed(role: Role, gap: &Term, edge: Option<Term>) -> Constraint {
    Constraint { role, gap: gap.clone(), edge, is_required: false, name: String::new() }
}

fn sentence(system: &Expanded, sides: [&Term; 2], sign: &str) -> String {
    sides.map(|side| Notation::new(&system.graph, &system.signature, &[]).show(side)).join(&format!(" {sign} "))
}

/// A norm is least where its square is, which has no kink. This gives the cost to use, and the slope of the user's by that.
fn without_norm(graph: &mut Graph, cost: &Term) -> Built<(Term, Term)> {
    match graph.node(cost.node).clone() {
        Node::Apply(Function::Sqrt, square) if is_sum_of_squares(graph, &square) => {
            let slope = graph.reciprocal(&Term { scale: Number::Small(2), node: cost.node })?;
            Ok((graph.scale(&square, &cost.scale)?, slope))
        }
        _ => Ok((cost.clone(), Term::constant(Number::ONE))),
    }
}
