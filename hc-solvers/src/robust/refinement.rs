//! Fits a model to many matches, by Levenberg and Marquardt's method on Cauchy's loss.

use nalgebra::{SMatrix, SVector};

/// The slopes are differences over this, which balances their rounding and their curvature.
const PROBE: f64 = 1e-8;
/// A model's scale may be free, so some damping is always needed.
const LEAST_DAMPING: f64 = 1e-9;
/// A step that gains less than this share of the loss is the last.
const LEAST_GAIN: f64 = 1e-3;
const MOST_STEPS: usize = 8;

/// Errors beyond `scale` count ever less. A step's entries must be of one size, about that of angles.
pub fn refine<M: Clone, D, const UNKNOWNS: usize, const RESIDUALS: usize>(
    model: &M,
    matches: &[D],
    scale: f64,
    moved: impl Fn(&M, &SVector<f64, UNKNOWNS>) -> M,
    residuals: impl Fn(&M, &D) -> SVector<f64, RESIDUALS>,
) -> M {
    let unit = scale.powi(-2);
    let growth = |own: &SVector<f64, RESIDUALS>| 1.0 + own.norm_squared() * unit;
    // One logarithm serves several matches.
    let loss = |model: &M| {
        matches
            .chunks(4)
            .map(|some| some.iter().map(|own| growth(&residuals(model, own))).product::<f64>().ln())
            .sum::<f64>()
    };
    let (mut model, mut before, mut damping) = (model.clone(), loss(model), LEAST_DAMPING);
    for _ in 0..MOST_STEPS {
        let probes: [M; UNKNOWNS] = std::array::from_fn(|unknown| {
            moved(&model, &SVector::from_fn(|k, _| if k == unknown { PROBE } else { 0.0 }))
        });
        let (mut normal, mut gradient) =
            (SMatrix::<f64, UNKNOWNS, UNKNOWNS>::zeros(), SVector::<f64, UNKNOWNS>::zeros());
        for own in matches {
            let (here, mut slopes) = (residuals(&model, own), [[0.0; UNKNOWNS]; RESIDUALS]);
            for (unknown, probe) in probes.iter().enumerate() {
                slopes
                    .iter_mut()
                    .zip(&(residuals(probe, own) - here))
                    .for_each(|(row, change)| row[unknown] = change * PROBE.recip());
            }
            let weight = growth(&here).recip();
            for (row, residual) in slopes.iter().zip(&here) {
                for ((column, sum), slope) in normal.data.0.iter_mut().zip(&mut gradient).zip(row) {
                    column.iter_mut().zip(row).for_each(|(entry, other)| *entry += weight * slope * other);
                    *sum += weight * slope * residual;
                }
            }
        }
        let try_with = |damping: f64| {
            let damped = normal + SMatrix::from_diagonal_element(damping * normal.trace() / UNKNOWNS as f64);
            let next = moved(&model, &-damped.cholesky()?.solve(&gradient));
            Some((damping, loss(&next), next)).filter(|(_, after, _)| *after < before)
        };
        let dampings = std::iter::successors(Some(damping), |damping| Some(100.0 * damping));
        let Some((used, after, next)) = dampings.take_while(|&damping| damping < 1e2).find_map(try_with) else { break };
        (damping, model) = ((used / 10.0).max(LEAST_DAMPING), next);
        if std::mem::replace(&mut before, after) - after < LEAST_GAIN * after {
            break;
        }
    }
    model
}
