//! One lane of the stepper, as the scalar code of a path sees it.

use super::job::Frames;
use crate::inspection::Inspector;
use crate::model::frame::largest;
use num_complex::Complex64;

/// One lane of the stepper, whatever its width and precision.
pub trait Column {
    /// An unknown's Taylor coefficient of `order`, from 0 to 2, rounded to f64. Order 3 gives that one's ratio to order 2.
    fn coefficient(&self, unknown: usize, order: usize) -> Complex64;
    /// What that rounds off the unknown itself.
    fn remainder(&self, unknown: usize) -> Complex64;
    /// Sets the unknown to `a + b`.
    fn set(&mut self, unknown: usize, a: Complex64, b: Complex64);
    fn floor(&self, unknown: usize) -> f64;
    /// After a step in extended precision: the error that f64 would cause in the unknown.
    fn f64_noise(&self, unknown: usize) -> f64;
    /// See [`Homotopy::target`](crate::homotopies::Homotopy::target).
    fn target(&self, inputs: &mut [Complex64]) -> bool;
}

/// The points that a path can go back to. Each is kept as a rounded point, and then its remainder.
#[derive(Clone, Copy, Debug)]
pub enum Kept {
    /// Where circles start.
    Saved,
    /// The last point before a check. The circles keep their two sums here.
    BeforeCheck,
}

impl Kept {
    pub const POINTS: usize = 4;

    /// Its place in a lane's memory.
    pub fn start(self, unknowns: usize) -> usize {
        2 * unknowns * self as usize
    }
}

pub struct Lane<'a, 'm> {
    pub column: &'a mut dyn Column,
    pub frames: &'a Frames<'a>,
    pub inspector: &'a mut Inspector<'m>,
    pub memory: &'a mut [Complex64],
    /// Room for one point.
    pub point: &'a mut [Complex64],
}

impl Lane<'_, '_> {
    pub fn unknowns(&self) -> usize {
        self.point.len()
    }

    /// Copies the lane's point into `point`.
    pub fn read_point(&mut self) {
        for (unknown, value) in self.point.iter_mut().enumerate() {
            *value = self.column.coefficient(unknown, 0);
        }
    }

    pub fn kept(&mut self, which: Kept) -> &mut [Complex64] {
        &mut self.memory[which.start(self.point.len())..][..2 * self.point.len()]
    }

    pub fn keep(&mut self, which: Kept) {
        let unknowns = self.unknowns();
        for unknown in 0..unknowns {
            let (rounded, remainder) = (self.column.coefficient(unknown, 0), self.column.remainder(unknown));
            (self.kept(which)[unknown], self.kept(which)[unknowns + unknown]) = (rounded, remainder);
        }
    }

    pub fn return_to(&mut self, which: Kept) {
        let unknowns = self.unknowns();
        for unknown in 0..unknowns {
            let (rounded, remainder) = (self.kept(which)[unknown], self.kept(which)[unknowns + unknown]);
            self.column.set(unknown, rounded, remainder);
        }
    }

    /// An unknown less its value at the saved state.
    pub fn since_saved(&self, unknown: usize) -> Complex64 {
        let (rounded, remainder) = (self.memory[unknown], self.memory[self.unknowns() + unknown]);
        (self.column.coefficient(unknown, 0) - rounded) + (self.column.remainder(unknown) - remainder)
    }

    /// The Taylor coefficients of an unknown less its origin, at `t`.
    pub fn series(&self, unknown: usize, t: Complex64) -> [Complex64; 3] {
        let ([from, to], own) = (self.frames.axes(unknown), |order| self.column.coefficient(unknown, order));
        let way_left = (from.origin - to.origin) * t;
        [own(0) - to.origin - way_left, own(1) + way_left, own(2)]
    }

    /// An unknown's weight near the path's end.
    pub fn weight(&self, unknown: usize) -> f64 {
        self.frames.to.axis(unknown).weight_above(self.column.floor(unknown), self.column.coefficient(unknown, 0))
    }

    /// The largest relative size of a change in each unknown.
    pub fn norm(&self, change: impl Fn(usize) -> Complex64) -> f64 {
        largest((0..self.unknowns()).map(|unknown| change(unknown).l1_norm() / self.weight(unknown)))
    }

    /// The same, with no weight below its unit. A coordinate that is zero then does not make a change look larger.
    pub fn coarse_norm(&self, change: impl Fn(usize) -> f64) -> f64 {
        let scale = |unknown: usize| self.frames.to.axis(unknown).scale(self.column.coefficient(unknown, 0));
        largest((0..self.unknowns()).map(|unknown| change(unknown) / scale(unknown)))
    }

    /// Gives the inspector the lane's problem, and `point` the lane's point. `false` if the homotopy has no such problem.
    pub fn prepare_inspection(&mut self) -> bool {
        self.read_point();
        self.column.target(self.inspector.equations.inputs)
    }

    /// Whether a curve of roots passes within about `distance` of the lane's point. If so, the point is moved onto it.
    pub fn lies_on_curve(&mut self, distance: f64) -> bool {
        let is_on_curve = self.prepare_inspection() && self.inspector.lies_on_curve(self.point, distance);
        if is_on_curve {
            (0..self.unknowns()).for_each(|unknown| self.column.set(unknown, self.point[unknown], Complex64::ZERO));
        }
        is_on_curve
    }
}
