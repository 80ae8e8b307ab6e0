//! Fits poses to many matches, by Levenberg and Marquardt's method on Cauchy's loss.

use super::position::{Poses, Seen, normalised};
use super::residuals::Model;
use nalgebra::{DMatrix, DVector, UnitQuaternion};

/// The slopes are differences over this, which balances their rounding and their curvature.
const PROBE: f64 = 1e-8;
/// The poses' scale is free, so some damping is always needed.
const LEAST_DAMPING: f64 = 1e-9;
/// A step that gains less than this share of the loss is the last.
const LEAST_GAIN: f64 = 1e-6;

/// Each view but the first takes a turn and a shift from `step`.
fn moved<const VIEWS: usize>(mut poses: Poses<VIEWS>, step: &DVector<f64>) -> Poses<VIEWS> {
    for (pose, first) in poses[1..].iter_mut().zip((0..).step_by(6)) {
        pose.rotation = UnitQuaternion::from_scaled_axis(step.fixed_rows::<3>(first)) * pose.rotation;
        pose.translation.vector += step.fixed_rows::<3>(first + 3);
    }
    normalised(poses)
}

/// Errors beyond `scale` count ever less.
pub fn refine<const VIEWS: usize>(
    mut poses: Poses<VIEWS>,
    matches: &[Seen<VIEWS>],
    scale: f64,
    most_steps: usize,
) -> Poses<VIEWS> {
    let (unknowns, each) = (6 * (VIEWS - 1), Model::<VIEWS>::RESIDUALS);
    let residuals = |poses: Poses<VIEWS>| {
        let (model, mut all) = (Model::new(poses), Vec::with_capacity(each * matches.len()));
        matches.iter().for_each(|seen| model.residuals(seen, |residual| all.push(residual / scale)));
        DVector::from_vec(all)
    };
    let growth = |own: &[f64]| 1.0 + own.iter().map(|residual| residual * residual).sum::<f64>();
    let loss = |residuals: &DVector<f64>| residuals.as_slice().chunks(each).map(|own| growth(own).ln()).sum::<f64>();

    let (mut here, mut damping) = (residuals(poses), LEAST_DAMPING);
    for _ in 0..most_steps {
        let weights =
            here.as_slice().chunks(each).flat_map(|own| std::iter::repeat_n(growth(own).sqrt().recip(), each));
        let (weights, before) = (DVector::from_iterator(here.len(), weights), loss(&here));
        let slope = |unknown: usize| {
            let probed =
                residuals(moved(poses, &DVector::from_fn(unknowns, |k, _| if k == unknown { PROBE } else { 0.0 })));
            (probed - &here).component_mul(&weights) / PROBE
        };
        let jacobian = DMatrix::from_columns(&(0..unknowns).map(slope).collect::<Vec<_>>());
        let (normal, gradient) = (jacobian.tr_mul(&jacobian), jacobian.tr_mul(&here.component_mul(&weights)));
        let try_with = |damping: f64| {
            let damped = &normal + DMatrix::identity(unknowns, unknowns) * (damping * normal.trace() / unknowns as f64);
            let next = moved(poses, &-damped.cholesky()?.solve(&gradient));
            Some((damping, next, residuals(next))).filter(|(.., there)| loss(there) < before)
        };
        let mut dampings =
            std::iter::successors(Some(damping), |damping| Some(30.0 * damping)).take_while(|&damping| damping < 1e3);
        let Some(better) = dampings.find_map(try_with) else { break };
        (damping, poses, here) = ((better.0 / 10.0).max(LEAST_DAMPING), better.1, better.2);
        if before - loss(&here) < LEAST_GAIN * before {
            break;
        }
    }
    poses
}
