//! The damped least squares of one local step.

use super::chain::MOST_JOINTS;
use super::kinematics::{Jacobian, Values};
use nalgebra::{Matrix6, SMatrix, SVector, Vector6};

/// Asks for the `s` with the least `|jacobian s - motion|² + |damping (s - pull)|²`.
pub struct Damped<'a> {
    pub jacobian: &'a Jacobian,
    pub motion: &'a Vector6<f64>,
    pub pull: &'a Values,
    pub damping: &'a Values,
}

impl Damped<'_> {
    /// The joints that are held get zeros.
    pub fn solve(&self, is_held: &[bool]) -> Values {
        let moving = (0..is_held.len()).filter(|&joint| !is_held[joint]);
        self.by_normal_equations(moving.clone()).unwrap_or_else(|| {
            let (mut columns, mut side) = ([Column::zeros(); MOST_JOINTS], Column::zeros());
            side.fixed_rows_mut::<6>(0).copy_from(self.motion);
            side.fixed_rows_mut::<MOST_JOINTS>(6).copy_from(&self.pull.component_mul(self.damping));
            for joint in moving {
                columns[joint].fixed_rows_mut::<6>(0).copy_from(&self.jacobian.column(joint));
                columns[joint][6 + joint] = self.damping[joint];
            }
            orthogonalised(&mut columns[..is_held.len()], side)
        })
    }

    /// It takes a third of the time, but squares the condition number. So it gives up beside a singular pose.
    fn by_normal_equations(&self, moving: impl Iterator<Item = usize> + Clone) -> Option<Values> {
        /// Of the largest entry. This leaves ten digits.
        const LEAST_PIVOT: f64 = 1e-6;
        let (most, column) = (self.damping.max(), |joint: usize| Vector6::from(self.jacobian.data.0[joint]));
        let ease = self.damping.map(|own| (most / own).powi(2));
        let (mut gram, mut side) = (Matrix6::from_diagonal_element(most * most), *self.motion);
        for joint in moving.clone() {
            gram += column(joint) * (column(joint) * ease[joint]).transpose();
            side -= column(joint) * self.pull[joint];
        }
        // Gauss and Jordan's elimination, by whole columns.
        let (least, mut gram) = (LEAST_PIVOT * gram.diagonal().max(), gram.data.0.map(Vector6::from));
        for own in 0..6 {
            let inverse = Some(gram[own][own]).filter(|&pivot| pivot > least)?.recip();
            let mut factors = gram[own] * inverse;
            factors[own] = 1.0 - inverse;
            gram[own + 1..].iter_mut().for_each(|later| *later -= factors * later[own]);
            side -= factors * side[own];
        }
        let mut step = Values::zeros();
        moving.for_each(|joint| step[joint] = self.pull[joint] + ease[joint] * column(joint).dot(&side));
        step.sum().is_finite().then_some(step)
    }
}

type Column = SVector<f64, { 6 + MOST_JOINTS + 1 }>;

/// By the modified method of Gram and Schmidt, which is stable for this (Björck, 1967). At this size nalgebra's QR takes several times as
/// long, and that is much of a singular pose's time. A column of zeros gets a zero.
fn orthogonalised(columns: &mut [Column], mut side: Column) -> Values {
    let (mut upper, mut solution) = (SMatrix::<f64, MOST_JOINTS, MOST_JOINTS>::zeros(), Values::zeros());
    for own in 0..columns.len() {
        let column = columns[own];
        let dual = column * column.norm_squared().max(f64::MIN_POSITIVE).recip();
        for (later, other) in columns.iter_mut().enumerate().skip(own + 1) {
            upper[(own, later)] = dual.dot(other);
            *other -= column * upper[(own, later)];
        }
        solution[own] = dual.dot(&side);
        side -= column * solution[own];
    }
    for own in (0..columns.len()).rev() {
        solution[own] -= (own + 1..columns.len()).map(|later| upper[(own, later)] * solution[later]).sum::<f64>();
    }
    if solution.sum().is_finite() { solution } else { Values::zeros() }
}
