//! How the tracker is given paths, and gives back their ends.

use super::record::Record;
#[cfg(feature = "std")]
use crate::homotopies::{blend::StartEquations, monomials::TermTable};
use core::ops::ControlFlow;
use num_complex::Complex64;

/// The homotopy of a run.
#[derive(Clone, Copy)]
pub enum Course<'a> {
    /// A [`Segment`](crate::homotopies::segment::Segment) from this `t`: 1, or 0 to examine points where they are.
    /// Without `std`, only the marker uses the lifetime.
    Segment { from_t: f64, marker: core::marker::PhantomData<&'a ()> },
    #[cfg(feature = "std")]
    Offset { inputs: &'a [Complex64] },
    #[cfg(feature = "std")]
    Blend { inputs: &'a [Complex64], start: &'a StartEquations },
    #[cfg(feature = "std")]
    Toric { terms: &'a TermTable },
}

impl Course<'_> {
    pub const SEGMENT: Self = Self::Segment { from_t: 1.0, marker: core::marker::PhantomData };
    pub const IN_PLACE: Self = Self::Segment { from_t: 0.0, marker: core::marker::PhantomData };
}

/// A path to be tracked, for a [`Schedule`] to fill in.
pub struct Job<'a> {
    pub point: &'a mut [Complex64],
    /// What [`Homotopy::load`](crate::homotopies::Homotopy::load) takes.
    pub route: &'a mut [Complex64],
    /// Until `t` is below this, the homotopy has terms too small to show in the Taylor coefficients, so no
    /// step may go far.
    pub creep_until: f64,
}

/// One step along a path, accepted or not.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// How much of the way is left, from 1 down to 0. A rejected step leaves it as it was.
    pub remaining: f64,
    /// The length of the step that was tried, in the same unit.
    pub size: f64,
    /// Whether the corrector accepted it.
    pub is_accepted: bool,
    /// Whether its residuals were in double-double.
    pub is_extended: bool,
    /// The estimate of the Lipschitz constant `ω`. Another path is about `1/ω` away, relative to the point's size.
    pub omega: f64,
    /// The estimate of the point's relative accuracy `μ`.
    pub mu: f64,
    /// An estimate of the Jacobian's condition number, after scaling rows and columns.
    pub condition: f64,
}

/// The source of a run's paths, and the sink of their ends.
pub trait Schedule {
    /// Fills in the next job, and gives its path's number.
    fn next(&mut self, job: &mut Job<'_>) -> Option<usize>;

    /// `Break` ends the run.
    fn finish(&mut self, number: usize, point: &[Complex64], record: Record) -> ControlFlow<Ending>;

    /// Whether to call [`step`](Self::step), which costs one more linear solve for each step.
    fn wants_steps(&self) -> bool {
        false
    }

    /// `Break` prunes the path.
    fn step(&mut self, _point: &[Complex64], _step: &Step) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

/// Why a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Ending {
    /// Every path was followed as far as it would go.
    Finished,
    /// The budget ran out.
    BudgetSpent,
    /// The caller accepted a root, or cancelled.
    Stopped,
}
