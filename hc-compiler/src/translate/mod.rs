//! Translates the user's equations into a polynomial system, with formulas that map between the two.
//!
//! `admission` refuses what has no such translation. Then `powers` leaves only roots, `projective` gives each group a chart, `critical`
//! turns a cost into equations, `angles` turns angles into their cosines and sines, and `radicals` takes out quotients and square roots.
//! What is left is a polynomial in the user's names and in some functions, and each of those becomes an unknown or a parameter.
//!
//! Start files hold tracked coordinates, so a released translation must not change.

pub mod admission;
pub mod angles;
pub mod critical;
pub mod formulas;
pub mod notation;
pub mod powers;
pub mod projective;
mod radicals;
pub mod rewrite;

use crate::algebra::graph::{Built, Dependence, Graph, Input, Node, NodeId, Term};
use crate::algebra::number::Number;
use crate::expand::{Expanded, count, entry_names};
use crate::fault::{Place, Result};
use crate::limits;
use angles::Angles;
use formulas::{Formulas, Writer};
use hc_format::formula::Function;
use notation::Notation;
use radicals::Radicals;
use rewrite::{everything, functions_in, nothing, substitute};
use std::collections::HashMap;
use std::ops::Range;

/// The polynomial system that is tracked.
pub struct Tracked {
    pub graph: Graph,
    pub equations: Vec<Term>,
    pub unknowns: Vec<String>,
    /// The user's come first.
    pub parameters: Vec<String>,
    /// `None` if it is the user's own system, and its roots are all that the user wants.
    pub translation: Option<Translation>,
}

/// The runtime's struct of this name says what each field is.
pub struct Translation {
    pub formulas: Formulas,
    pub constants: Vec<Number>,
    pub angles: Vec<usize>,
    pub groups: Vec<Range<usize>>,
    pub ranged: Vec<usize>,
    pub checked_names: Vec<String>,
    pub fixed: Vec<usize>,
    pub halves: Vec<[usize; 2]>,
    pub poles: usize,
    pub tracks_square_root: bool,
    /// For the rustdoc: the tracked equations, and what their short names stand for.
    pub listing: Vec<String>,
}

pub fn translate(system: &mut Expanded) -> Result<Tracked> {
    let equations: Vec<Term> = system.equations.iter().map(|equation| equation.term.clone()).collect();
    let has_extras = system.cost.is_some() || !(system.outputs.is_empty() && system.requirements.is_empty());
    if !has_extras && system.groups.is_empty() && functions_in(&system.graph, &equations, nothing).is_empty() {
        let [unknowns, parameters] =
            [&system.signature.unknowns, &system.signature.parameters].map(|fields| entry_names(fields));
        return Ok(Tracked {
            graph: std::mem::take(&mut system.graph),
            equations,
            unknowns,
            parameters,
            translation: None,
        });
    }
    system.graph.make_room_for_derivatives();
    let written = system.written();
    let angles = admission::check(system, &written)?;
    projective::check(system)?;
    Place(0).within(Draft::new(system, equations, &angles).and_then(|draft| draft.finish(system)))
}

/// Polynomials in the user's names and in functions.
struct Draft {
    equations: Vec<Term>,
    /// The nodes that become unknowns, and the value of each at a point of the user's.
    unknowns: Vec<NodeId>,
    lifted: Vec<Term>,
    angles: Angles,
    radicals: Radicals,
    /// The reciprocals of parameters. The equations have been multiplied by their denominators.
    cleared: Vec<NodeId>,
}

impl Draft {
    fn new(system: &mut Expanded, mut equations: Vec<Term>, angles: &[usize]) -> Built<Self> {
        // Each `abs` would double the paths to a cost's critical points, and an optimum's faces find those anyway. So none is listed.
        let is_kink = |&id: &NodeId| {
            matches!(system.graph.node(id), Node::Apply(Function::Abs, _))
                && system.graph.dependence(id) == Dependence::Path
        };
        let has_roots =
            !(system.seeks_optimum() && functions_in(&system.graph, &system.written(), everything).iter().any(is_kink));
        let (declared, graph) = (count(&system.signature.unknowns), &mut system.graph);
        match has_roots {
            true => equations.extend(system.cost.iter().map(|cost| cost.term.clone())),
            false => equations = vec![Term::constant(Number::ONE); declared - system.groups.len()],
        }
        equations = powers::as_roots(graph, &equations).and_then(|terms| powers::without_abs(graph, &terms))?;
        let cost = equations.pop_if(|_| system.cost.is_some() && has_roots);
        let charts = projective::charts(graph, &system.groups)?;
        for chart in &charts {
            equations.push(graph.less_one(chart.clone())?);
        }
        let mut multipliers = match &cost {
            Some(cost) => critical::add_equations(graph, &mut equations, cost, declared)?,
            None => Vec::new(),
        };
        let mut cleared = functions_in(graph, &equations, everything);
        cleared.retain(|&id| matches!(graph.node(id), Node::Apply(Function::Reciprocal, _)));
        cleared.retain(|&id| graph.dependence(id) < Dependence::Path);
        let angles = Angles::replace(graph, angles, [&mut equations, &mut multipliers])?;
        let radicals = Radicals::remove(graph, &mut equations, angles.circles.clone())?;

        let mut input = |index: usize| Ok(graph.input(Input::Unknown(index))?.node);
        let plain = (0..declared).filter(|index| !angles.turns.contains_key(index));
        let mut unknowns = plain.map(&mut input).collect::<Built<Vec<_>>>()?;
        unknowns.extend(angles.tracked.iter().chain(&radicals.tracked));
        for index in declared..declared + multipliers.len() {
            unknowns.push(input(index)?);
        }
        let by_value = |graph: &mut Graph, id: NodeId| match *graph.node(id) {
            Node::Input(Input::Unknown(index)) => {
                Ok(index.checked_sub(declared).map(|index| multipliers[index].clone()))
            }
            _ => Ok(None),
        };
        let lifted =
            substitute(graph, &unknowns.iter().copied().map(Term::of).collect::<Vec<_>>(), everything, by_value)?;
        let lifted = projective::on_charts(graph, &system.groups, &charts, &lifted)?;
        Ok(Self { equations, unknowns, lifted, angles, radicals, cleared })
    }

    fn finish(self, system: &mut Expanded) -> Built<Tracked> {
        let (signature, mut graph) = (&system.signature, std::mem::take(&mut system.graph));
        let mut inputs = |input: fn(usize) -> Input, count: usize| {
            (0..count).map(|index| Ok(graph.input(input(index))?.node)).collect::<Built<Vec<_>>>()
        };
        let declared = inputs(Input::Unknown, count(&signature.unknowns))?;
        let given = inputs(Input::Parameter, count(&signature.parameters))?;
        let mut derived = functions_in(&graph, &self.equations, nothing);
        derived.retain(|&id| graph.dependence(id) < Dependence::Path);
        let parameters = [&given[..], &derived].concat();
        limits::UNKNOWNS.check(self.unknowns.len())?;
        limits::EQUATIONS.check(self.equations.len())?;
        limits::PARAMETERS.check(parameters.len())?;

        let cost = system.cost.as_ref().map(|cost| cost.term.clone());
        let written = system.written();
        let verdict = graph.product(system.requirements.clone())?;
        let bare =
            graph.reachable_through([&verdict], |function, _| !matches!(function, Function::Sin | Function::Cos));
        let ranged: Vec<usize> =
            self.angles.turns.keys().copied().filter(|&angle| bare.contains(&declared[angle])).collect();
        let kept = given.iter().filter(|_| !ranged.is_empty()).copied().map(Term::of);
        let extras: Vec<Term> =
            system.outputs.iter().cloned().chain(kept).chain([cost.unwrap_or(Term::ZERO), verdict]).collect();
        let checked = [&derived[..], &self.cleared].concat();
        let (mut writer, terms) =
            (Writer::new(&graph), |nodes: &[NodeId]| nodes.iter().copied().map(Term::of).collect::<Vec<_>>());
        let conditions = [&self.radicals.poles[..], &self.radicals.branches].concat();
        let formulas = Formulas {
            derive: writer.write([&given, &[]], &terms(&checked)),
            lift: writer.write([&declared, &parameters], &self.lifted),
            read: writer.write([&self.unknowns, &[]], &self.angles.readings(&declared)),
            conditions: writer.write([&self.unknowns, &parameters], &conditions),
            extras: writer.write([&declared, &given], &extras),
            written: writer.write([&declared, &given], &written),
        };

        let notation = Notation::new(&graph, signature, &self.radicals.tracked);
        let names = |nodes: &[NodeId]| terms(nodes).iter().map(|term| notation.show(term)).collect::<Vec<_>>();
        let is_root = |&id: &NodeId| graph.as_radical(id).is_some();
        let translation = Translation {
            formulas,
            constants: writer.into_constants(),
            angles: self.angles.turns.keys().copied().collect(),
            groups: system.groups.clone(),
            ranged,
            checked_names: names(&checked),
            fixed: (given.len()..parameters.len()).filter(|&at| graph.is_constant(&Term::of(parameters[at]))).collect(),
            halves: angles::halves(&graph, &parameters),
            poles: self.radicals.poles.len(),
            tracks_square_root: functions_in(&graph, &self.lifted, everything)
                .iter()
                .any(|id| is_root(id) && graph.dependence(*id) == Dependence::Path),
            listing: notation.listing(&self.equations),
        };
        let (unknown_names, parameter_names) = (names(&self.unknowns), names(&parameters));

        let unknowns = self.unknowns.iter().copied().zip((0..).map(Input::Unknown));
        let renamed: HashMap<_, _> =
            unknowns.chain(parameters.iter().copied().zip((0..).map(Input::Parameter))).collect();
        let rename = |graph: &mut Graph, id: NodeId| renamed.get(&id).map(|&input| graph.input(input)).transpose();
        let equations = substitute(&mut graph, &self.equations, nothing, rename)?;
        equations.iter().try_for_each(|equation| limits::DEGREE.check(graph.degree(equation.node)))?;
        Ok(Tracked {
            graph,
            equations,
            unknowns: unknown_names,
            parameters: parameter_names,
            translation: Some(translation),
        })
    }
}
