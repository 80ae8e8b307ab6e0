//! What the compiler knows about a cost and its constraints. Its `optimum` module makes it.
#![allow(missing_docs, reason = "generated code is the only user")]

use super::indices::Indices;
use super::names::Names;
use super::translation::Formula;
use crate::math::arithmetic::Constant;
use hc_format::faces::{Constraint, Layout, Role, Set};
use hc_format::instruction::index;

/// `M` is the `Model`, which holds this in turn.
#[derive(Debug)]
pub struct FacesOf<'a, M> {
    /// Its roots are the critical points of whichever face its parameters choose.
    pub model: M,
    pub layout: Layout,
    pub maximizes: bool,
    /// Each constraint as the user has written it, or nothing.
    pub names: Names<'a>,
    pub constraints: Indices<'a>,
    /// The tree of the `require`s.
    pub logic: Indices<'a>,
    /// The unknowns that are angles, and those of them whose turn matters.
    pub angles: Indices<'a>,
    pub ranged: Indices<'a>,
    /// Each edge's gradient at a random point, modulo a prime, in two words an entry.
    pub residues: Indices<'a>,
    /// From the user's unknowns and parameters, and each constraint's side: the cost and each gap, the gradient of each, and the cost's
    /// slope by that of the `model`.
    pub formula: Formula<'a>,
    pub constants: &'a [Constant<'a>],
}

impl<M> FacesOf<'_, M> {
    pub(crate) fn constraint(&self, number: usize) -> Constraint {
        Constraint::decode(self.constraints.triples()[number].each_ref().map(index))
    }

    pub(crate) fn each(&self) -> impl Iterator<Item = (usize, Constraint)> {
        (0..self.layout.constraints).map(|number| (number, self.constraint(number)))
    }

    pub(crate) fn those(&self, is_wanted: impl Fn(Constraint) -> bool) -> Set {
        self.each().filter(|&(_, constraint)| is_wanted(constraint)).map(|(number, _)| 1 << number).sum()
    }

    /// The constraints whose edges are outside the feasible set. A point can only come near them.
    pub(crate) fn horizons(&self) -> Set {
        self.those(|own| own.has_edge && matches!(own.role, Role::Open | Role::Pole | Role::Ball))
    }

    /// The equations that are active on every face of a regular set.
    pub(crate) fn equations(&self) -> Set {
        self.those(|own| own.has_edge && own.role == Role::Equation)
    }

    pub(crate) fn is_angle(&self, unknown: usize) -> bool {
        self.angles.iter().any(|angle| angle == unknown)
    }

    pub(crate) const fn slots(&self) -> usize {
        self.formula.inputs + self.formula.steps.len() / 3
    }

    /// Whether a set's edges have independent gradients almost everywhere. Any other face is empty once it is perturbed.
    /// The scratch has a row for each unknown and radical, and one more.
    pub(crate) fn is_independent(&self, set: Set, scratch: &mut [u64]) -> bool {
        let width = self.layout.multipliers().start;
        members(set).filter(|&number| self.constraint(number).has_edge).enumerate().all(|(row, number)| {
            let (earlier, own) = scratch[..(row + 1) * width].split_at_mut(row * width);
            let residues = self.residues.range(2 * number * width..2 * (number + 1) * width).pairs();
            own.iter_mut().zip(residues).for_each(|(entry, [low, high])| *entry = low as u64 | (high as u64) << 32);
            hc_format::faces::is_independent(own, earlier)
        })
    }
}

pub fn has(set: Set, number: usize) -> bool {
    set >> number & 1 == 1
}

pub fn members(set: Set) -> impl Iterator<Item = usize> {
    (0..(Set::BITS - set.leading_zeros()) as usize).filter(move |&number| has(set, number))
}
