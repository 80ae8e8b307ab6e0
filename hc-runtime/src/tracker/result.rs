//! What is known about a path once it has ended.

use crate::status::{Failure, Status};

/// The work spent on a path, retries included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Effort {
    /// Steps, with the rejected ones, the start-up and the final check. The sprint's count by their cost: four in f32
    /// as one, and two in f64. Those of a sprint that came to nothing do not count.
    pub steps: u32,
    /// Steps that the corrector rejected.
    pub rejected_steps: u32,
    /// Steps with residuals in double-double.
    pub extended_steps: u32,
    /// Newton updates.
    pub newton_iterations: u32,
    /// Times that the path was tracked again.
    pub retries: u8,
}

impl Effort {
    pub(crate) const NONE: Self =
        Self { steps: 0, rejected_steps: 0, extended_steps: 0, newton_iterations: 0, retries: 0 };

    /// For a path that the careful tracker takes from its start. A budget that is enough for that tracker alone is then enough.
    pub(crate) fn write_off_sprint(&mut self) {
        (self.steps, self.rejected_steps, self.extended_steps) = (0, 0, 0);
    }

    #[inline]
    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            steps: self.steps.saturating_add(other.steps),
            rejected_steps: self.rejected_steps.saturating_add(other.rejected_steps),
            extended_steps: self.extended_steps.saturating_add(other.extended_steps),
            newton_iterations: self.newton_iterations.saturating_add(other.newton_iterations),
            retries: self.retries.saturating_add(other.retries),
        }
    }
}

/// A path's result, apart from its point. `results::stored` has the form in which it is stored.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PathResult {
    pub status: Status,
    /// The estimated relative error of the point. It is 1 where there is no isolated root.
    pub accuracy: f32,
    /// Another end point within this relative distance is the same root.
    pub radius: f32,
    /// Its real part is a root, to within its own error or the rounding of the data.
    pub is_real: bool,
    /// It is a regular root of the squared-up system, whether or not it meets the surplus equations.
    pub is_simple: bool,
    pub effort: Effort,
    /// The paths that end at this root, if this one stands for them, and otherwise 0.
    pub arrivals: u32,
    /// The turns of a real root's angles that meet the `require`s. Each counts as a root of its own. For any other end it is 1.
    pub turns: u32,
    pub condition: Condition,
    /// In a warm start: the root was real at the problem before.
    pub was_real: bool,
    /// In a warm start: the straight way failed, so it went through a complex problem.
    pub took_detour: bool,
}

impl PathResult {
    pub const fn on_curve(is_real: bool) -> Self {
        Self { is_real, ..Self::without_root(Status::NonIsolated) }
    }

    /// For a path that the run did not get to the end of.
    pub const UNFINISHED: Self = Self::without_root(Status::Failed(Failure::Unfinished));

    pub const fn without_root(status: Status) -> Self {
        Self {
            status,
            accuracy: 1.0,
            radius: 0.0,
            is_real: false,
            is_simple: false,
            effort: Effort::NONE,
            arrivals: 1,
            turns: 1,
            condition: Condition::UNKNOWN,
            was_real: false,
            took_detour: false,
        }
    }

    pub const fn stopped_being_real(&self) -> bool {
        self.was_real && self.status.is_isolated_root() && !self.is_real
    }

    pub const fn multiplicity(&self) -> usize {
        match self.status {
            Status::Regular => 1,
            Status::Singular => self.arrivals as usize,
            _ => 0,
        }
    }

    /// Whether another result stands for this root.
    pub const fn is_repeat(&self) -> bool {
        self.arrivals == 0
    }
}

/// An estimate of a root's condition number. No format keeps it, so it takes no part in comparisons.
#[derive(Clone, Copy, Debug)]
pub struct Condition(pub f32);

impl Condition {
    pub const UNKNOWN: Self = Self(f32::INFINITY);
}

impl PartialEq for Condition {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
