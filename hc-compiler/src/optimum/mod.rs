//! What the runtime needs to find a cost's optimum: the constraints, one system for all faces, and a formula by which it rules faces out.

mod constraints;
mod fritz_john;
mod shape;

use crate::algebra::derivative::reverse;
use crate::algebra::graph::{Built, Graph, Input, Node, NodeId, Term};
use crate::algebra::modular::Sample;
use crate::algebra::number::Number;
use crate::expand::{Expanded, Field, Placed, Signature, count};
use crate::fault::{Place, Result};
use crate::limits;
use crate::syntax::ast::Name;
use crate::translate::formulas::{Formula, Writer};
use crate::translate::powers::{as_roots, replace_functions};
use crate::translate::{Tracked, translate};
use constraints::{Constraint, Constraints};
use hc_format::faces::{self, Layout, Role, is_independent};
use hc_format::formula::Function;

/// The runtime's struct of this name says what each field is.
pub struct Faces {
    pub signature: Signature,
    pub tracked: Tracked,
    pub layout: Layout,
    pub maximizes: bool,
    pub constraints: Vec<faces::Constraint>,
    pub names: Vec<String>,
    pub logic: Vec<usize>,
    pub angles: Vec<usize>,
    pub ranged: Vec<usize>,
    pub residues: Vec<u64>,
    pub formula: Formula,
    pub constants: Vec<Number>,
}

/// The system must have a translation. Its graph is left with more nodes.
pub fn faces(system: &mut Expanded, Placed { term: cost, place }: &Placed) -> Result<Faces> {
    system.graph.make_room_for_derivatives();
    let mut constraints = place.within(Constraints::new(system, cost))?;
    let (unknowns, parameters) = (count(&system.signature.unknowns), count(&system.signature.parameters));
    let mut layout =
        Layout { unknowns, radicals: constraints.radicals, parameters, constraints: constraints.list.len() };
    place.within(add_ball(system, &mut layout, &mut constraints).and(limits::CONSTRAINTS.check(layout.constraints)))?;
    let graph = &mut system.graph;
    let residues = residues(graph, layout, &mut constraints.list);
    let faces = count_faces(&constraints.list, &residues, layout);
    if faces > limits::FACES.most as f64 {
        return place.fail(format!(
            "the constraints have up to {faces:.3e} faces, and {}. `critical_points;` leaves them out",
            limits::FACES.message()
        ));
    }
    let (formula, constants) = place.within(formula(graph, layout, cost, &constraints))?;
    let equations = place.within(fritz_john::equations(graph, layout, &constraints))?;
    let gaps = constraints.list.iter().map(|each| &each.gap);
    let bare = graph.reachable_through(gaps, |function, _| !matches!(function, Function::Sin | Function::Cos));
    let is_bare = |&angle: &usize| bare.iter().any(|&id| *graph.node(id) == Node::Input(Input::Unknown(angle)));
    let ranged = constraints.angles.iter().copied().filter(is_bare).collect();

    let widened = |fields: &[Field], text: &str, total: usize| {
        let added = Field {
            name: Name { text: text.to_owned(), place: Place(0) },
            lengths: vec![total - count(fields)],
            docs: Vec::new(),
        };
        [fields, &[added]].concat()
    };
    let signature = Signature {
        unknowns: widened(&system.signature.unknowns, "_multiplier", layout.multipliers().end),
        parameters: widened(&system.signature.parameters, "_face", layout.pull() + 1),
        outputs: Vec::new(),
    };
    let equations = equations.into_iter().map(|term| Placed { term, place: *place }).collect();
    let tracked = translate(&mut Expanded {
        signature: signature.clone(),
        graph: std::mem::take(graph),
        equations,
        ..Expanded::default()
    })?;
    let Constraints { list, logic, angles, .. } = constraints;
    let (constraints, names) = list
        .into_iter()
        .map(|Constraint { role, edge, is_required, name, .. }| {
            (faces::Constraint { role, is_required, has_edge: edge.is_some() }, name)
        })
        .unzip();
    Ok(Faces {
        signature,
        tracked,
        layout,
        maximizes: system.maximizes,
        constraints,
        names,
        logic,
        angles,
        ranged,
        residues,
        formula,
        constants,
    })
}

/// A bounded set needs no search at infinity.
fn add_ball(system: &mut Expanded, layout: &mut Layout, constraints: &mut Constraints) -> Built<()> {
    let mut gaps = Vec::new();
    for Constraint { role, gap, .. } in constraints.list.iter().filter(|each| each.is_required) {
        gaps.extend([gap.clone()].into_iter().chain((*role == Role::Equation).then(|| gap.neg())));
    }
    // An angle's turns are all alike, but that says nothing of the sums that it is in.
    let is_angle = |id: NodeId| match system.graph.node(id) {
        Node::Input(Input::Unknown(unknown)) => constraints.angles.contains(unknown),
        _ => false,
    };
    gaps.retain(|gap| !system.graph.reachable([gap]).into_iter().any(is_angle));
    let sides = (0..layout.unknowns).map(|unknown| [constraints.angles.contains(&unknown); 2]).collect();
    if !shape::is_bounded(&mut system.graph, &gaps, sides)? {
        layout.constraints += 1;
        let [square, _] = fritz_john::distance(&mut system.graph, *layout, &constraints.angles, true)?;
        constraints.list.push(Constraint {
            role: Role::Ball,
            gap: Term::ZERO,
            edge: Some(square.neg()),
            is_required: false,
            name: String::new(),
        });
    }
    Ok(())
}

/// Each edge's gradient at one random point. An equation whose gradient follows from those of simpler ones loses its edge, and is only
/// checked.
fn residues(graph: &Graph, layout: Layout, list: &mut [Constraint]) -> Vec<u64> {
    let (mut sample, width) = (Sample::new(graph, 0), layout.multipliers().start);
    let mut row = |constraint: &Constraint| {
        let slopes = sample.gradient(constraint.edge.as_slice());
        (0..width).map(|unknown| slopes.get(&Input::Unknown(unknown)).copied().unwrap_or(0)).collect::<Vec<_>>()
    };
    let rows: Vec<Vec<u64>> = list.iter().map(&mut row).collect();
    let mut equations: Vec<_> = list
        .iter_mut()
        .zip(rows.clone())
        .filter(|(each, _)| matches!(each.role, Role::Equation | Role::Radical))
        .collect();
    equations.sort_by_key(|(each, _)| (each.role == Role::Equation, graph.degree(each.gap.node)));
    let mut echelon = Vec::new();
    for (equation, mut row) in equations {
        if is_independent(&mut row, &echelon) { echelon.extend(row) } else { equation.edge = None }
    }
    rows.concat()
}

/// A bound. No more constraints are active than there is freedom, and no two whose gradients are parallel, as an unknown's bounds are.
fn count_faces(list: &[Constraint], residues: &[u64], layout: Layout) -> f64 {
    let (mut classes, mut freedom) = (Vec::<(&[u64], f64)>::new(), layout.multipliers().start);
    for (constraint, row) in list.iter().zip(residues.chunks(freedom)).filter(|(each, _)| each.edge.is_some()) {
        match classes.iter_mut().find(|(other, _)| !is_independent(&mut row.to_vec(), other)) {
            _ if matches!(constraint.role, Role::Equation | Role::Radical) => freedom -= 1,
            Some((_, size)) => *size += 1.0,
            None => classes.push((row, 1.0)),
        }
    }
    let mut by_count = [vec![1.0], vec![0.0; freedom]].concat();
    for (_, size) in classes {
        (1..=freedom).rev().for_each(|active| by_count[active] += size * by_count[active - 1]);
    }
    by_count.iter().sum()
}

/// The cost and each gap, their gradients on given sides of the kinks, and the cost's slope by the one that is tracked.
fn formula(graph: &mut Graph, layout: Layout, cost: &Term, constraints: &Constraints) -> Built<(Formula, Vec<Number>)> {
    let mut results: Vec<Term> =
        [cost].into_iter().chain(constraints.list.iter().map(|each| &each.gap)).cloned().collect();
    for row in 0..results.len() {
        let rooted = as_roots(graph, &results[row..=row])?;
        let smooth = replace_functions(graph, &rooted, |graph, id, argument| {
            let is_own = |each: &Constraint| {
                each.role == Role::Kink && *graph.node(id) == Node::Apply(Function::Abs, each.gap.clone())
            };
            let side = constraints
                .list
                .iter()
                .position(is_own)
                .map(|kink| graph.input(Input::Parameter(layout.switch(kink).side)));
            side.map(|side| graph.mul(&side?, argument)).transpose()
        })?;
        let gradient = reverse(graph, &smooth[0])?;
        results.extend((0..layout.unknowns).map(|unknown| gradient.get(&unknown).cloned().unwrap_or(Term::ZERO)));
    }
    results.push(constraints.slope.clone());
    let sides = (0..layout.constraints).map(|constraint| layout.switch(constraint).side);
    let inputs =
        (0..layout.unknowns).map(Input::Unknown).chain((0..layout.parameters).chain(sides).map(Input::Parameter));
    let inputs = inputs.map(|input| Ok(graph.input(input)?.node)).collect::<Built<Vec<_>>>()?;
    let mut writer = Writer::new(graph);
    Ok((writer.write([&inputs, &[]], &results), writer.into_constants()))
}
