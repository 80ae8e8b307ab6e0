//! Turns a path's termination into its result.

use super::job::{End, Frames};
use super::lane::Lane;
use super::path::Termination;
use super::result::{Condition, PathResult};
use super::tuning::{Precision, Tuning};
use crate::inspection::{Inspector, height_if_low};
use crate::math::complex::ROUNDOFF;
use crate::math::ring::Factoring;
use crate::math::tolerance::{END_ACCURACY, HALF_DIGITS, MARGIN};
use crate::model::frame::{Frame, largest};
use crate::status::{Failure, Status};
use core::f64::consts::SQRT_2;
use num_complex::Complex64;

/// Two regular end points this close are one root, unless `ω` says that another root may be that near.
pub const SAME_REGULAR_ROOT: f64 = 1e-9;
/// Two singular end points this close are one root. Distinct ones would have been resolved on the way.
pub const SAME_SINGULAR_ROOT: f64 = HALF_DIGITS;

/// Within this, an end is the same regular root, where the next is so far away.
pub fn regular_radius(gap: f64) -> f64 {
    const SHARE_OF_GAP: f64 = 0.01;
    (SHARE_OF_GAP * gap).min(SAME_REGULAR_ROOT)
}

/// `lane.point` must hold the lane's point, and is left with the result's.
pub fn end(termination: Termination, lane: &mut Lane<'_, '_>, tuning: &Tuning) -> End {
    let status = match termination {
        Termination::Regular { accuracy, omega, is_extended } => {
            return regular(accuracy, omega, is_extended, lane, tuning);
        }
        Termination::Failed(failure) => Status::Failed(failure),
        _ if tuning.needs_regular_end => Status::Failed(Failure::Jumped),
        Termination::Singular { accuracy, is_true } => {
            let result = singular(lane.point, lane.frames.to, accuracy);
            return End {
                result: if is_true { result } else { PathResult { status: Status::Extraneous, ..result } },
                shift: 0.0,
            };
        }
        Termination::OnCurve => {
            let is_real = Sizes::in_lane(lane).is_real(SAME_SINGULAR_ROOT / MARGIN);
            return End { result: PathResult::on_curve(is_real), shift: 0.0 };
        }
        Termination::AtInfinity => Status::AtInfinity,
        Termination::NeedsPrecision => Status::Failed(Failure::Endgame),
    };
    End { result: PathResult::without_root(status), shift: 0.0 }
}

pub fn singular(point: &[Complex64], frame: Frame<'_>, accuracy: f64) -> PathResult {
    let radius = SAME_SINGULAR_ROOT.max(MARGIN * accuracy);
    Sizes::new(point, frame, |unknown| frame.axis(unknown).floor()).isolated(Status::Singular, accuracy, radius)
}

/// The tracker's check has seen every error that a root in f64 has, but it has no bound for those of double-double, nor for the
/// rounding of functions of the parameters. And it measures a small coordinate by its floor.
fn regular(accuracy: f64, omega: f64, is_extended: bool, lane: &mut Lane<'_, '_>, tuning: &Tuning) -> End {
    let has_problem = lane.prepare_inspection();
    let (mut result, inspector) = (Sizes::in_lane(lane).simple(accuracy, omega), &mut *lane.inspector);
    let is_rough = f64::from(result.accuracy) > END_ACCURACY;
    if !has_problem {
        return End { result, shift: 0.0 };
    } else if inspector.has_surplus() {
        return meet_surplus(inspector, lane.point, is_rough && tuning.precision != Precision::F64, omega);
    }
    if (is_rough || is_extended || inspector.has_derived_parameters()) && tuning.precision != Precision::F64 {
        let factoring = if is_extended { Factoring::Extended } else { Factoring::Plain };
        let Some(sharpened) = inspector.sharpen(lane.point, factoring) else {
            return End { result: PathResult::without_root(Status::Failed(Failure::Endgame)), shift: 0.0 };
        };
        (result.accuracy, result.is_real) = ((sharpened.accuracy as f32).next_up(), sharpened.is_real);
    }
    result.is_real = result.is_real || inspector.is_tangent(lane.point);
    End { result, shift: 0.0 }
}

/// Moves a regular root of the squared-up system to where all equations agree, if there is such a place.
pub fn meet_surplus(inspector: &mut Inspector<'_>, point: &mut [Complex64], is_rough: bool, omega: f64) -> End {
    let (frame, is_sharpened) =
        (inspector.frame(), is_rough && inspector.sharpen(point, Factoring::Extended).is_some());
    let simple = |point: &[Complex64], accuracy| {
        Sizes::new(point, frame, |unknown| frame.axis(unknown).floor()).simple(accuracy, omega)
    };
    let Some(refined) = inspector.refine(point) else {
        return End {
            result: PathResult { status: Status::Extraneous, is_real: false, ..simple(point, END_ACCURACY) },
            shift: 0.0,
        };
    };
    let mut result = simple(point, refined.accuracy);
    result.is_real = result.is_real || inspector.is_tangent(point);
    result.accuracy = inspector.restore_small_coordinates(point, refined.accuracy.max(ROUNDOFF), is_sharpened) as f32;
    End { result, shift: refined.shift as f32 }
}

/// The result for a regular root of a square system, unless that takes an inspection.
pub fn at_a_glance(point: &[Complex64], frames: &Frames<'_>, accuracy: f64, omega: f64) -> Option<End> {
    let result = Sizes::new(point, frames.to, |unknown| frames.floor(unknown)).simple(accuracy, omega);
    is_plain(point, frames, &result).then_some(End { result, shift: 0.0 })
}

/// The same for a regular root that a symmetry or a shift has taken to `point`. `error` gives each coordinate's, before it was rounded.
pub fn carried(
    point: &[Complex64],
    frames: &Frames<'_>,
    before: &PathResult,
    error: impl Fn(usize) -> f64,
) -> Option<PathResult> {
    let errors = || (0..point.len()).map(|unknown| (unknown, error(unknown))).filter(|&(_, error)| error > 0.0);
    let over_weights = largest(errors().map(|(unknown, error)| error / frames.to.axis(unknown).weight(point[unknown])));
    let accuracy = (largest(errors().map(|(unknown, error)| error / point[unknown].l1_norm())) + f64::EPSILON) as f32;
    let sizes = Sizes::new(point, frames.to, |unknown| frames.floor(unknown));
    let PathResult { radius, is_real, .. } = sizes.isolated(Status::Regular, over_weights, before.radius.into());
    let result = PathResult { accuracy: accuracy.next_up(), radius, is_real, ..*before };
    is_plain(point, frames, &result).then_some(result)
}

fn is_plain(point: &[Complex64], frames: &Frames<'_>, result: &PathResult) -> bool {
    (result.is_real || height_if_low(point, frames.to).is_none()) && f64::from(result.accuracy) <= END_ACCURACY
}

/// What a result needs to know of a point's weights.
struct Sizes {
    /// The largest ratio of a coordinate's weight to its size, and of its size to its weight. No size is below its floor.
    over_size: f64,
    over_weight: f64,
    /// The first of those, with no floor.
    over_own_size: f64,
    /// The largest imaginary part, relative to its weight.
    height: f64,
}

impl Sizes {
    fn new(point: &[Complex64], frame: Frame<'_>, floor: impl Fn(usize) -> f64) -> Self {
        let mut sizes = Self { over_size: 0.0, over_weight: 0.0, over_own_size: 0.0, height: 0.0 };
        for (unknown, &x) in point.iter().enumerate() {
            let (floor, axis) = (floor(unknown), frame.axis(unknown));
            let (size, weight) = (x.l1_norm().max(floor), axis.weight_above(floor, x));
            let over_size = if weight == size { 1.0 } else { weight / size };
            sizes.over_size = sizes.over_size.max(over_size);
            sizes.over_weight = sizes.over_weight.max(if weight == size { 1.0 } else { size / weight });
            sizes.over_own_size = sizes.over_own_size.max(if size == floor { weight / x.l1_norm() } else { over_size });
            sizes.height = largest([sizes.height, x.im.abs() / weight].into_iter());
        }
        sizes
    }

    fn in_lane(lane: &Lane<'_, '_>) -> Self {
        Self::new(lane.point, lane.frames.to, |unknown| lane.column.floor(unknown))
    }

    fn simple(&self, accuracy: f64, omega: f64) -> PathResult {
        // Another root is about `1/ω` away.
        let result = self.isolated(Status::Regular, accuracy, regular_radius(omega.recip()));
        let condition = Condition((f64::from(result.accuracy) / f64::EPSILON) as f32);
        // A weight is `|re| + |im|`, and the point has been rounded since its error was measured.
        let accuracy = (SQRT_2 * accuracy * self.over_own_size + f64::EPSILON).min(0.5) as f32;
        PathResult { is_simple: true, accuracy, condition, ..result }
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
