//! Paths that do not end at a regular root.
//!
//! Near its end a path is a series in a root of `t`. The tracker first follows it as far down as it can,
//! which resolves clusters and distant roots into the regular roots that they are. On the way, `approach`
//! watches its `valuation` for divergence. A path that stays finite and still cannot land goes to `cauchy`.
//! Then `inspection` tests the result against the equations, and `dimension` tests whether it is isolated.

pub mod approach;
pub mod cauchy;
mod dimension;
pub mod inspection;
mod valuation;

use super::weights::distance;
use num_complex::Complex64;

/// One lane of the stepper, whatever its width.
pub trait Column {
    /// An unknown's Taylor coefficient of `order`, from 0 to 2.
    fn coefficient(&self, unknown: usize, order: usize) -> Complex64;
    fn set_point(&mut self, point: &[Complex64]);
    fn floor(&self, unknown: usize) -> f64;
}

/// The points that the endgame keeps for each lane.
pub const POINTS_KEPT: usize = 3;

/// A lane, and the endgame's memory for it.
pub struct Lane<'a> {
    pub column: &'a mut dyn Column,
    /// The checkpoint, and then the two sums of `cauchy`.
    pub memory: &'a mut [Complex64],
    /// Room for one point.
    pub scratch: &'a mut [Complex64],
}

impl Lane<'_> {
    fn unknowns(&self) -> usize {
        self.scratch.len()
    }

    /// Copies the point into `scratch`.
    pub fn read_point(&mut self) {
        for (unknown, value) in self.scratch.iter_mut().enumerate() {
            *value = self.column.coefficient(unknown, 0);
        }
    }

    fn set_checkpoint(&mut self) {
        self.read_point();
        self.memory[..self.scratch.len()].copy_from_slice(self.scratch);
    }

    pub fn return_to_checkpoint(&mut self) {
        self.column.set_point(&self.memory[..self.scratch.len()]);
    }

    fn distance(&self, a: &[Complex64], b: &[Complex64]) -> f64 {
        distance(a, b, |unknown| self.column.floor(unknown))
    }
}
