//! Turns a path's arrival into its result.

use super::job::End;
use super::lane::Lane;
use super::path::Arrival;
use super::record::Record;
use super::tuning::Tuning;
use crate::math::complex::ROUNDOFF;
use crate::model::frame::largest;
use crate::status::{Failure, Status};

/// A root is real if its imaginary parts are within this many times its estimated error.
const REAL_MARGIN: f64 = 16.0;
/// Two regular end points this close are one root, unless `ω` says that another root may be that near.
pub const SAME_REGULAR_ROOT: f64 = 1e-9;
/// Two singular end points this close are one root. Distinct ones would have been resolved on the way.
const SAME_SINGULAR_ROOT: f64 = 1e-8;

/// `lane.point` must hold the lane's point, and is left with the result's.
pub fn pass(arrival: Arrival, lane: &mut Lane<'_, '_>, tuning: &Tuning) -> End {
    let status = match arrival {
        Arrival::Regular { accuracy, omega } => return regular(accuracy, omega, lane),
        Arrival::Failed(failure) => Status::Failed(failure),
        _ if tuning.needs_regular_end => Status::Failed(Failure::Jumped),
        Arrival::Singular { accuracy, is_true } => {
            let status = if is_true { Status::Singular } else { Status::Extraneous };
            return End {
                record: isolated(status, accuracy, SAME_SINGULAR_ROOT.max(16.0 * accuracy), lane),
                shift: 0.0,
            };
        }
        Arrival::OnCurve => {
            let is_real = is_real(SAME_SINGULAR_ROOT / REAL_MARGIN, lane);
            return End { record: Record { is_real, ..Record::without_root(Status::NonIsolated) }, shift: 0.0 };
        }
        Arrival::AtInfinity => Status::AtInfinity,
        Arrival::NeedsPrecision => Status::Failed(Failure::Endgame),
    };
    End { record: Record::without_root(status), shift: 0.0 }
}

fn regular(mut accuracy: f64, omega: f64, lane: &mut Lane<'_, '_>) -> End {
    /// Another root is about `1/ω` away.
    const SHARE_OF_GAP: f64 = 0.01;
    let (mut status, mut shift, has_problem) = (Status::Regular, 0.0, lane.prepare_inspection());
    if has_problem && lane.inspector.has_surplus() {
        match lane.inspector.refine(lane.point) {
            Some(refined) => (accuracy, shift) = (refined.accuracy, refined.shift as f32),
            None => status = Status::Extraneous,
        }
    }
    let mut record =
        Record { is_simple: true, ..isolated(status, accuracy, (SHARE_OF_GAP / omega).min(SAME_REGULAR_ROOT), lane) };
    record.is_real |=
        has_problem && status == Status::Regular && !record.is_real && lane.inspector.is_tangent(lane.point);
    End { record, shift }
}

/// `accuracy` and `radius` are relative to the weights.
fn isolated(status: Status, accuracy: f64, radius: f64, lane: &Lane<'_, '_>) -> Record {
    let over_size =
        |unknown: usize| lane.weight(unknown) / lane.point[unknown].l1_norm().max(lane.column.floor(unknown));
    let ratios = || (0..lane.unknowns()).map(over_size);
    let rounding = ROUNDOFF * largest(ratios().map(f64::recip));
    Record {
        accuracy: (accuracy * largest(ratios())).max(ROUNDOFF) as f32,
        radius: radius.max(8.0 * accuracy.max(rounding)) as f32,
        is_real: is_real(accuracy.max(ROUNDOFF), lane),
        ..Record::without_root(status)
    }
}

fn is_real(accuracy: f64, lane: &Lane<'_, '_>) -> bool {
    lane.norm(|unknown| lane.point[unknown].im.into()) <= REAL_MARGIN * accuracy
}
