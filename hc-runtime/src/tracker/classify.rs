//! Turns a path's termination into its result.

use super::job::{End, Frames};
use super::lane::Lane;
use super::path::Termination;
use super::result::PathResult;
use super::tuning::Tuning;
use crate::inspection::height_if_low;
use crate::math::complex::ROUNDOFF;
use crate::math::tolerance::{HALF_DIGITS, MARGIN};
use crate::model::frame::{Frame, largest};
use crate::status::{Failure, Status};
use num_complex::Complex64;

/// Two regular end points this close are one root, unless `ω` says that another root may be that near.
pub const SAME_REGULAR_ROOT: f64 = 1e-9;
/// Two singular end points this close are one root. Distinct ones would have been resolved on the way.
pub const SAME_SINGULAR_ROOT: f64 = HALF_DIGITS;

/// `lane.point` must hold the lane's point, and is left with the result's.
pub fn end(termination: Termination, lane: &mut Lane<'_, '_>, tuning: &Tuning) -> End {
    let status = match termination {
        Termination::Regular { accuracy, omega } => return regular(accuracy, omega, lane),
        Termination::Failed(failure) => Status::Failed(failure),
        _ if tuning.needs_regular_end => Status::Failed(Failure::Jumped),
        Termination::Singular { accuracy, is_true } => {
            let status = if is_true { Status::Singular } else { Status::Extraneous };
            let radius = SAME_SINGULAR_ROOT.max(MARGIN * accuracy);
            return End { result: Sizes::in_lane(lane).isolated(status, accuracy, radius), shift: 0.0 };
        }
        Termination::OnCurve => {
            let is_real = Sizes::in_lane(lane).is_real(SAME_SINGULAR_ROOT / MARGIN);
            return End { result: PathResult { is_real, ..PathResult::without_root(Status::NonIsolated) }, shift: 0.0 };
        }
        Termination::AtInfinity => Status::AtInfinity,
        Termination::NeedsPrecision => Status::Failed(Failure::Endgame),
    };
    End { result: PathResult::without_root(status), shift: 0.0 }
}

fn regular(mut accuracy: f64, omega: f64, lane: &mut Lane<'_, '_>) -> End {
    let (mut status, mut shift, has_problem) = (Status::Regular, 0.0, lane.prepare_inspection());
    if has_problem && lane.inspector.has_surplus() {
        match lane.inspector.refine(lane.point) {
            Some(refined) => (accuracy, shift) = (refined.accuracy, refined.shift as f32),
            None => status = Status::Extraneous,
        }
    }
    let mut result = Sizes::in_lane(lane).simple(status, accuracy, omega);
    result.is_real |=
        has_problem && status == Status::Regular && !result.is_real && lane.inspector.is_tangent(lane.point);
    End { result, shift }
}

/// The result for a regular root of a square system, unless that takes an inspection.
pub fn at_a_glance(point: &[Complex64], frames: &Frames<'_>, accuracy: f64, omega: f64) -> Option<End> {
    let result = Sizes::new(point, frames.to, |unknown| frames.floor(unknown)).simple(Status::Regular, accuracy, omega);
    (result.is_real || height_if_low(point, frames.to).is_none()).then_some(End { result, shift: 0.0 })
}

/// What a result needs to know of a point's weights.
struct Sizes {
    /// The largest ratio of a coordinate's weight to its size, and of its size to its weight.
    over_size: f64,
    over_weight: f64,
    /// The largest imaginary part, relative to its weight.
    height: f64,
}

impl Sizes {
    fn new(point: &[Complex64], frame: Frame<'_>, floor: impl Fn(usize) -> f64) -> Self {
        let mut sizes = Self { over_size: 0.0, over_weight: 0.0, height: 0.0 };
        for (unknown, &x) in point.iter().enumerate() {
            let (floor, axis) = (floor(unknown), frame.axis(unknown));
            let (size, weight) = (x.l1_norm().max(floor), axis.weight_above(floor, x));
            sizes.over_size = sizes.over_size.max(weight / size);
            sizes.over_weight = sizes.over_weight.max(size / weight);
            sizes.height = largest([sizes.height, x.im.abs() / weight].into_iter());
        }
        sizes
    }

    fn in_lane(lane: &Lane<'_, '_>) -> Self {
        Self::new(lane.point, lane.frames.to, |unknown| lane.column.floor(unknown))
    }

    fn simple(&self, status: Status, accuracy: f64, omega: f64) -> PathResult {
        /// Another root is about `1/ω` away.
        const SHARE_OF_GAP: f64 = 0.01;
        PathResult { is_simple: true, ..self.isolated(status, accuracy, (SHARE_OF_GAP / omega).min(SAME_REGULAR_ROOT)) }
    }

    /// `accuracy` and `radius` are relative to the weights.
    fn isolated(&self, status: Status, accuracy: f64, radius: f64) -> PathResult {
        PathResult {
            accuracy: (accuracy * self.over_size).max(ROUNDOFF) as f32,
            radius: radius.max(8.0 * accuracy.max(ROUNDOFF * self.over_weight)) as f32,
            is_real: self.is_real(accuracy.max(ROUNDOFF)),
            ..PathResult::without_root(status)
        }
    }

    fn is_real(&self, accuracy: f64) -> bool {
        self.height <= MARGIN * accuracy
    }
}
