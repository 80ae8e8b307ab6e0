//! How the tracker is given paths, and gives back their ends.

use super::policy::Tier;
use super::result::{Effort, PathResult};
#[cfg(feature = "std")]
use crate::homotopies::{straight_line::StartEquations, terms::table::TermTable};
use crate::model::frame::{Axis, Frame};
use core::ops::ControlFlow;
use num_complex::Complex64;

/// Pairs of slots that a sprint swaps in turn before its LU: of the Jacobian, and of a right-hand side.
#[derive(Clone, Copy)]
pub struct Exchanges<'a> {
    pub matrix: &'a [[u32; 2]],
    pub side: &'a [[u32; 2]],
}

impl Exchanges<'_> {
    pub const NONE: Self = Self { matrix: &[], side: &[] };
}

/// The homotopy of a run.
#[derive(Clone, Copy)]
pub enum HomotopyKind<'a> {
    /// A straight segment in the parameters, from this `t`: 1, or 0 to examine points where they are.
    Parameter { from_t: f64, exchanges: Exchanges<'a> },
    #[cfg(feature = "std")]
    Newton { inputs: &'a [Complex64] },
    #[cfg(feature = "std")]
    StraightLine { inputs: &'a [Complex64], start: &'a StartEquations },
    #[cfg(feature = "std")]
    Toric { terms: &'a TermTable },
}

impl<'a> HomotopyKind<'a> {
    pub const PARAMETER: Self = Self::Parameter { from_t: 1.0, exchanges: Exchanges::NONE };
    pub const IN_PLACE: Self = Self::Parameter { from_t: 0.0, exchanges: Exchanges::NONE };

    pub fn exchanges(self) -> Exchanges<'a> {
        match self {
            Self::Parameter { exchanges, .. } => exchanges,
            #[cfg(feature = "std")]
            _ => Exchanges::NONE,
        }
    }

    /// The point from which a coordinate of a path's start is measured.
    pub fn origin(self, _frames: &Frames<'_>, _unknown: usize) -> Complex64 {
        match self {
            #[cfg(feature = "std")]
            Self::StraightLine { .. } => _frames.to.axis(_unknown).origin,
            _ => Complex64::ZERO,
        }
    }

    /// Whether its paths end at roots of the system's own equations.
    pub fn ends_at_problem(self) -> bool {
        #[cfg(feature = "std")]
        return !matches!(self, Self::Toric { .. });
        #[cfg(not(feature = "std"))]
        true
    }

    /// Room for a path's data.
    #[cfg(feature = "std")]
    pub fn blank_data(self, model: &crate::model::description::Model) -> Vec<Complex64> {
        let length = match self {
            Self::Parameter { .. } => 2 * model.inputs(),
            Self::Newton { .. } => model.unknowns(),
            Self::StraightLine { .. } => 0,
            Self::Toric { terms } => terms.coefficients.len(),
        };
        vec![Complex64::ZERO; length]
    }
}

/// The frames of the problems at the two ends of a run's paths. On the way, the origin moves with `t`.
#[derive(Clone, Copy, Debug)]
pub struct Frames<'a> {
    pub from: Frame<'a>,
    pub to: Frame<'a>,
    pub is_shifted: bool,
}

impl<'a> Frames<'a> {
    pub fn new(from: Frame<'a>, to: Frame<'a>) -> Self {
        Self { from, to, is_shifted: from.is_shifted() || to.is_shifted() }
    }

    pub fn both(frame: Frame<'a>) -> Self {
        Self::new(frame, frame)
    }

    #[inline(always)]
    pub fn axes(&self, unknown: usize) -> [Axis; 2] {
        [self.from.axis(unknown), self.to.axis(unknown)]
    }

    /// The floor of an unknown's weight, along a segment.
    #[inline]
    pub fn floor(&self, unknown: usize) -> f64 {
        self.from.axis(unknown).floor().min(self.to.axis(unknown).floor())
    }

    pub fn magnification(&self) -> f64 {
        self.from.magnification().max(self.to.magnification())
    }
}

/// A path to be tracked, for a [`Schedule`] to fill in.
pub struct Job<'a> {
    /// A start system's root is measured from the origin.
    pub point: &'a mut [Complex64],
    /// What [`Homotopy::load`](crate::homotopies::Homotopy::load) takes.
    pub path_data: &'a mut [Complex64],
    /// Until `t` is below this, the homotopy has terms too small to show in the Taylor coefficients, so no
    /// step may go far.
    pub creep_until: f64,
    /// The bend of the curve that all of its problem's paths take.
    pub bend: f64,
    /// It is 1, unless the path has been passed on.
    pub t: f64,
    /// The problem whose path data and bend it holds. A schedule that numbers its problems need not fill those in again.
    pub problem: Option<usize>,
}

impl<'a> Job<'a> {
    pub fn new(point: &'a mut [Complex64], path_data: &'a mut [Complex64]) -> Self {
        Self { point, path_data, creep_until: 1.0, bend: 0.0, t: 1.0, problem: None }
    }
}

/// How far one tier has brought a path.
#[derive(Clone, Copy, Debug)]
pub struct Transfer {
    pub to: Tier,
    pub t: f64,
    pub effort: Effort,
}

impl Transfer {
    /// To a tier that takes the path from its start.
    pub const fn afresh(to: Tier, effort: Effort) -> Self {
        Self { to, t: 1.0, effort }
    }
}

/// What became of a path.
#[derive(Clone, Copy, Debug)]
pub struct End {
    pub result: PathResult,
    /// A generic measure, with a sign, of how far the point was moved to meet surplus equations.
    pub shift: f32,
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
    /// The number of the next path.
    fn next(&mut self) -> Option<usize>;

    /// Fills in a path's job. It is asked again if the path goes on in another precision.
    fn load(&mut self, number: usize, job: &mut Job<'_>);

    /// `Break` ends the run.
    fn finish(&mut self, number: usize, point: &mut [Complex64], end: End) -> ControlFlow<Ending>;

    /// Leaves a path for a later pass.
    fn pass_on(&mut self, number: usize, point: &[Complex64], transfer: Transfer);

    /// A path that has not landed was at the waypoint at the job's point, which has this relative error.
    fn see_passage(&mut self, _number: usize, _job: &mut Job<'_>, _error: f64) {}

    /// Writes the singular end that a path is only being tracked again to confirm, if it has one.
    fn recall(&mut self, number: usize, point: &mut [Complex64]) -> bool;

    /// The path was left before its end, and whatever result it had stands.
    fn abandon(&mut self, number: usize, point: &mut [Complex64], effort: Effort);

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
