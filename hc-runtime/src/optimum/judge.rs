//! Keeps the best point so far, and rules out by it what cannot be better.

use super::bounds::Bounds;
use super::candidate::{Candidate, Critical};
use super::exclusion::{ExclusionMemory, Question};
use super::face::Face;
use super::scales::Scales;
use crate::math::elementary::Ball;
use crate::math::interval::Interval;
use crate::model::description::{Faces, Model};
use crate::results::optimum::Record;
use crate::tracker::result::PathResult;
use num_complex::Complex64;

pub struct Judge<'a> {
    pub model: &'a Model<'a>,
    pub faces: &'a Faces<'a>,
    pub bounds: Bounds<'a>,
    pub exclusion: ExclusionMemory<'a>,
    pub scales: Scales<'a>,
    pub record: Record<'a>,
    pub slots: &'a mut [Ball],
    pub given: &'a mut [Complex64],
    pub cell: &'a mut [[f64; 2]],
    pub best_point: &'a mut [[f64; 2]],
    pub best: Option<Candidate>,
    /// The least cost of the points at a horizon from which it falls outwards.
    pub escape: Option<Interval>,
    /// Whether the constraints' gradients have cancelled on a face whose critical points are not isolated.
    pub is_singular: bool,
}

impl Judge<'_> {
    /// A point that costs the same is of interest only for its multipliers.
    pub fn may_hold_optimum(&mut self, face: Face, patience: usize) -> bool {
        let ceiling = self.best.map_or(f64::INFINITY, |Candidate { cost, is_balanced, .. }| {
            if is_balanced || face.active & self.faces.horizons() != 0 {
                cost.low - cost.width().max(f64::MIN_POSITIVE)
            } else {
                cost.high
            }
        });
        self.exclusion.may_hold_optimum(
            &mut self.bounds,
            Question { face, ceiling: ceiling.min(self.exclusion.cheapest[0]) },
            patience,
        )
    }

    pub fn consider(&mut self, face: Face, report: &[Complex64], result: &PathResult, may_rest: bool, is_limit: bool) {
        let (faces, chart) = (self.faces, &self.given[self.faces.layout.chart()]);
        let critical = Critical { faces, face, report, result, axes: self.scales.axes, chart };
        self.is_singular |= is_limit && critical.is_singular();
        let Some(candidate) = critical.judge(self.model, &mut self.bounds, self.exclusion.domain, self.cell) else {
            return;
        };
        match critical.horizon_signs() {
            Some(Interval::ZERO) if may_rest => {}
            Some(Interval { low: ..0.0, .. }) => return,
            _ => {
                return self.escape =
                    Some(self.escape.filter(|least| least.high <= candidate.cost.high).unwrap_or(candidate.cost));
            }
        }
        if self.best.is_none_or(|best| candidate.beats(best)) {
            self.best = Some(candidate);
            self.best_point.copy_from_slice(self.cell);
            critical.record(
                self.model,
                &self.bounds,
                self.cell,
                &self.given[..faces.layout.parameters],
                &mut self.record,
                self.slots,
            );
        }
    }
}
