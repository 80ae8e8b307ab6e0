//! One square system for the critical points of every face, which its parameters choose.
//!
//! These are Fritz John's conditions: some combination of the gradients of the cost and of the active constraints vanishes. Unlike
//! Lagrange's, they let the cost have no part in it, and so also hold where the constraints are singular.

use super::constraints::Constraints;
use crate::algebra::derivative::reverse;
use crate::algebra::graph::{Built, Graph, Input, Node, Term};
use crate::translate::critical::mark_quotients;
use hc_format::faces::{Layout, Role, Switch};
use hc_format::formula::Function;

/// The weighted square of the distance from one of the two centres, over the unknowns that are no angles, and its like for the angles.
pub fn distance(graph: &mut Graph, layout: Layout, angles: &[usize], is_of_ball: bool) -> Built<[Term; 2]> {
    let (mut squares, mut waves) = (Vec::new(), Vec::new());
    for unknown in 0..layout.unknowns {
        let [weight, of_ball, of_pull] = layout.distance(unknown).map(|index| graph.input(Input::Parameter(index)));
        let (x, weight, centre) =
            (graph.input(Input::Unknown(unknown))?, weight?, if is_of_ball { of_ball } else { of_pull }?);
        if angles.contains(&unknown) {
            let (cos, sin) = (graph.apply(Function::Cos, &x)?, graph.apply(Function::Sin, &x)?);
            waves.push(graph.sum_of_products([&centre, &cos], [&weight, &sin])?);
        } else {
            let square = graph.sum([x, centre.neg()]).and_then(|offset| graph.power(&offset, 2))?;
            squares.push(graph.mul(&weight, &square)?);
        }
    }
    Ok([graph.sum(squares)?, graph.sum(waves)?])
}

/// The equation of each constraint, that of each unknown's and each radical's slope, and the multipliers' chart.
pub fn equations(graph: &mut Graph, layout: Layout, constraints: &Constraints) -> Built<Vec<Term>> {
    let inputs = |graph: &mut Graph, input: fn(usize) -> Input, range: std::ops::Range<usize>| {
        range.map(|index| graph.input(input(index))).collect::<Built<Vec<_>>>()
    };
    let (multipliers, parameters) =
        (inputs(graph, Input::Unknown, layout.multipliers())?, inputs(graph, Input::Parameter, 0..layout.pull() + 1)?);
    let edges = constraints.list.iter().map(|each| each.edge.clone().unwrap_or(Term::ZERO));
    let smooth =
        mark_quotients(graph, &[constraints.cost.clone()].into_iter().chain(edges).collect::<Vec<_>>(), |_: &Node| {
            true
        })?;
    let mut parts = distance(graph, layout, &constraints.angles, false)?.to_vec();
    let definitions = constraints.list.iter().enumerate().filter(|(_, each)| each.role == Role::Radical);
    for ((constraint, _), radical) in
        definitions.zip(inputs(graph, Input::Unknown, layout.unknowns..layout.multipliers().start)?)
    {
        parts.push(graph.mul(&parameters[layout.switch(constraint).side], &radical)?);
    }
    let distance = graph.sum(parts)?;
    let pull = graph.mul(&parameters[layout.pull()], &distance)?;
    let (mut equations, mut forces) = (Vec::new(), vec![graph.sum([smooth[0].clone(), pull])?]);
    for (constraint, (edge, multiplier)) in smooth.iter().zip(&multipliers).skip(1).enumerate() {
        let Switch { on, off, offset, .. } = layout.switch(constraint);
        let force = graph.mul(&parameters[on], edge)?;
        let left = [force.clone(), graph.mul(&parameters[off], multiplier)?, parameters[offset].neg()];
        equations.push(graph.sum(left)?);
        forces.push(force.neg());
    }
    let gradients = forces.iter().map(|force| reverse(graph, force)).collect::<Built<Vec<_>>>()?;
    for unknown in 0..layout.multipliers().start {
        let slopes: Vec<Term> =
            gradients.iter().map(|gradient| gradient.get(&unknown).cloned().unwrap_or(Term::ZERO)).collect();
        equations.push(graph.dot(&multipliers, &slopes)?);
    }
    equations.push(graph.dot(&multipliers, &parameters[layout.chart()]).and_then(|sum| graph.less_one(sum))?);
    Ok(equations)
}
