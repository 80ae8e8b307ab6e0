//! The backward error of a point: how much the numbers as written must change for it to be a root.
//!
//! To first order, `F + J δx + G d + D e = 0`, where `G` has the derivatives by the parameters, each times its leeway, and
//! the diagonal `D` has what the constants and rounding can do to each row. A parameter is one number in all the equations
//! that it stands in. Generalised least squares give the `δx` that needs the least `(d, e)`. By duality, no change can have
//! a largest entry below `|(d, e)|² / |(d, e)|₁`, and that is the error.

mod velocity;

use super::{Inspector, Leeway, Slack};
use crate::linear::least_squares::LeastSquares;
use crate::math::arithmetic::{Arithmetic, Double};
use crate::math::complex::{ROUNDOFF, Slot, Slots};
use crate::math::lanes::OneLane;
use crate::math::random::Random;
use crate::math::series::Series;
use crate::math::tolerance::{END_ACCURACY, FEW_ULPS, SURPLUS_TOLERANCE};
use crate::model::frame::{Frame, largest};
use crate::model::memory::memory;
use num_complex::Complex64;

/// Gauss and Newton's method converges linearly where the equations disagree, or the root is nearly double.
const MOST_REFINEMENTS: usize = 12;
/// `G` is computed in f64, at a point this near. So a row is never held more tightly than this part of what `G` can do to it.
const SLOPE_ERROR: f64 = 1e-9;
/// A complex root is tested for a tangency only if its imaginary parts are within this part of its scale.
const WIDEST_TANGENCY: f64 = 1e-2;

memory! {
    pub struct BackwardMemory for model {
        let duals: [[Slot<OneLane>; 2]; model.layout.value_end],
        /// `G`, column by column.
        let slopes: [Complex64; model.parameters() * model.equations()],
        /// `D`
        let slack: [f64; model.equations()],
        /// What the terms of higher order in `δx` can add to it.
        let remainders: [f64; model.equations()],
        let covariance: [Complex64; LeastSquares::memory(model.equations())],
        let triangle: [Complex64; LeastSquares::memory(model.unknowns())],
        /// The columns of `J` and then `F`, in units of what the leeway can explain.
        let columns: [Complex64; (model.unknowns() + 1) * model.equations()],
        let row: [Complex64; model.equations() + 1],
        /// How far each coordinate may move.
        let reach: [f64; model.unknowns()],
        /// `-δx`, in units of that.
        let step: [Complex64; model.unknowns()],
        let point: [Complex64; model.unknowns()],
    }
}

/// A root of all the equations.
#[derive(Clone, Copy, Debug)]
pub struct Refined {
    /// The last step, relative to the weights.
    pub accuracy: f64,
    /// A generic measure of the whole move, with a sign. It tells two points that were refined to one root apart.
    pub shift: f64,
}

impl Inspector<'_> {
    /// Moves a root of the squared-up system to where all the equations agree best, if they agree there within the tolerance.
    pub fn refine(&mut self, x: &mut [Complex64]) -> Option<Refined> {
        let point = core::mem::take(&mut self.backward.point);
        point.copy_from_slice(x);
        let refined = self.converge(point).map(|accuracy| {
            let (mut random, frame) = (Random::new(0), self.equations.frame);
            let share = |(unknown, (&from, to)): (usize, (&Complex64, &Complex64))| {
                (random.in_square() * (to - from)).re / frame.axis(unknown).weight(from)
            };
            let shift = x.iter().zip(&*point).enumerate().map(share).sum::<f64>() / x.len() as f64;
            x.copy_from_slice(point);
            Refined { accuracy, shift }
        });
        self.backward.point = point;
        refined
    }

    fn converge(&mut self, x: &mut [Complex64]) -> Option<f64> {
        /// Far from zero, the leeway can move a root by more than its scale. Steps must be freer than that, or they crawl.
        const FREE_MOVE: f64 = 32.0;
        let (leeway, frame) = (self.data_leeway(), self.equations.frame);
        self.set_reach(x, 1.0, FREE_MOVE * self.tolerance.unwrap_or(SURPLUS_TOLERANCE).max(FEW_ULPS));
        // Most extraneous points miss even if each parameter may change apart in each place, which is quicker to test.
        if !self.is_explained(x, Leeway { point: END_ACCURACY, ..leeway }, Parameters::Apart, true) {
            return None;
        }
        // An equation that vanishes twice at the root has nothing but the square of the point's error.
        self.bound_remainders(x, END_ACCURACY);
        self.differentiate(x, leeway);
        self.limit_slopes(x, leeway);
        let mut accuracy = f64::INFINITY;
        for _ in 0..MOST_REFINEMENTS {
            if !self.is_explained(x, leeway, Parameters::Shared, true) {
                return None;
            }
            let (mut is_rounding, steps) = (true, self.backward.step.iter().zip(&*self.backward.reach));
            accuracy = largest(x.iter_mut().zip(steps).enumerate().map(|(unknown, (x, (step, reach)))| {
                let (size, weight) = (step.l1_norm() * reach, frame.axis(unknown).weight(*x));
                is_rounding &= size <= FEW_ULPS * x.l1_norm().max(weight);
                *x -= step * reach;
                size / weight
            }));
            if is_rounding {
                return Some(accuracy);
            }
            if accuracy > SLOPE_ERROR {
                self.differentiate(x, leeway);
                self.limit_slopes(x, leeway);
            }
        }
        self.set_reach(x, ROUNDOFF, FEW_ULPS);
        self.bound_remainders(x, 0.0);
        self.is_explained(x, leeway, Parameters::Shared, true).then_some(accuracy)
    }

    /// Whether a point within `accuracy` of `x` can meet all the equations, for data within the tolerance or their rounding.
    /// Near a multiple root that asks far more than that each residual be small.
    pub fn meets_all_equations(&mut self, x: &[Complex64], accuracy: f64) -> bool {
        let leeway = self.data_leeway();
        self.set_reach(x, accuracy, FEW_ULPS);
        self.bound_remainders(x, accuracy);
        self.differentiate(x, leeway);
        self.is_explained(x, leeway, Parameters::Shared, self.has_surplus())
    }

    /// Whether the real part of a complex root is a root too, for data that differ only by their rounding.
    pub fn is_tangent(&mut self, x: &[Complex64]) -> bool {
        /// The real point may move by this part of the imaginary parts. That is enough to follow a curve, and too little
        /// to reach another root.
        const REACH: f64 = 0.05;
        let Some(height) = height_if_low(x, self.equations.frame) else { return false };
        let (point, leeway) = (core::mem::take(&mut self.backward.point), self.data_leeway());
        point.iter_mut().zip(x).for_each(|(real, x)| *real = x.re.into());
        self.set_reach(point, REACH * height, FEW_ULPS);
        self.differentiate(point, leeway);
        let is_tangent = self.is_explained(point, leeway, Parameters::Shared, false);
        self.backward.point = point;
        is_tangent
    }

    /// How far a few units in the last place of the parameters move a regular root, relative to the weights. That can be far
    /// less than what f64 does to it, where the equations cancel.
    pub fn drift(&mut self, x: &[Complex64]) -> f64 {
        /// Beside rows that are in units of their rounding, this only keeps the answer finite.
        const DAMPING: f64 = 1e-3;
        self.differentiate(x, Leeway::ULPS);
        self.equations.linearise(x, Leeway::NONE);
        let (equations, BackwardMemory { slopes, triangle, row, step, .. }) = (&self.equations, &mut self.backward);
        step.fill(Complex64::ZERO);
        let mut problem = LeastSquares::new(triangle, DAMPING, step);
        for index in 0..equations.model.equations() {
            let (mut random, rounding) = (Random::new(0), equations.rounding(x, index).max(f64::MIN_POSITIVE));
            for (unknown, (entry, slope)) in row.iter_mut().zip(equations.gradient(index)).enumerate() {
                *entry = slope * equations.frame.axis(unknown).weight(x[unknown]) / rounding;
            }
            let changes = slopes.iter().skip(index).step_by(equations.model.equations());
            row[x.len()] = changes.map(|slope| slope * random.generic()).sum::<Complex64>() / rounding;
            problem.add(&mut row[..=x.len()]);
        }
        problem.solve(step);
        largest(step.iter().map(Complex64::l1_norm))
    }

    fn set_reach(&mut self, x: &[Complex64], of_scale: f64, of_size: f64) {
        self.backward.remainders.fill(0.0);
        for (unknown, (reach, &x)) in self.backward.reach.iter_mut().zip(x).enumerate() {
            *reach = of_scale * self.equations.frame.axis(unknown).scale(x) + of_size * x.l1_norm();
        }
    }

    /// Bounds what the linear model leaves out, within `distance` of a point, its rounding, and the parameters' leeway. That is
    /// the part of a row's spread that is not linear in those, and all that a row has if its gradient vanishes.
    fn bound_remainders(&mut self, x: &[Complex64], distance: f64) {
        for (multiple, factor) in [(2.0, 1.0), (1.0, -2.0)] {
            let (point, rounding) = (multiple * distance, multiple * FEW_ULPS);
            let leeway = Leeway { point, rounding, parameters: multiple, constants: 0.0, ..self.data_leeway() };
            self.equations.enclose(x, leeway, self.equations.model.parameters());
            for (row, remainder) in self.backward.remainders.iter_mut().enumerate() {
                *remainder += factor * self.equations.spread(row);
            }
        }
    }

    /// Finds `G`, one column at a time.
    fn differentiate(&mut self, x: &[Complex64], leeway: Leeway) {
        let (model, memory, math) = (self.equations.model, &mut self.backward, Double(OneLane));
        let (duals, parameters) = (Series::<_, 2> { inner: math, zero: math.load(&[[0.0]; 2]) }, model.parameters());
        let values = x.iter().chain(&self.equations.inputs[..parameters]).chain(core::iter::repeat(&Complex64::ZERO));
        for (slot, value) in memory.duals[..model.layout.residual].iter_mut().zip(values) {
            *slot = [[[value.re], [value.im]], [[0.0]; 2]];
        }
        for (parameter, slopes) in memory.slopes.chunks_mut(model.equations()).enumerate() {
            let value = self.equations.inputs[parameter];
            let change = value * (leeway.of_parameter(model, self.equations.frame, parameter, value) / value.l1_norm());
            if value == Complex64::ZERO {
                slopes.fill(value);
                continue;
            }
            OneLane::set(&mut memory.duals[x.len() + parameter][1], 0, change);
            for table in [model.tables.prepare, model.tables.value] {
                table.run(duals, model.constants, memory.duals);
            }
            OneLane::set(&mut memory.duals[x.len() + parameter][1], 0, Complex64::ZERO);
            for (slope, [_, dual]) in slopes.iter_mut().zip(&memory.duals[model.residual_slots()]) {
                *slope = OneLane::get(dual, 0);
            }
        }
    }

    /// Equations that are multiplied out about a far origin have huge terms that cancel. A parameter in such a term is as large within
    /// the problem as the change of its row is, which the last linearisation shows.
    fn limit_slopes(&mut self, x: &[Complex64], leeway: Leeway) {
        /// Terms cancel by this factor in ordinary equations too.
        const CANCELLATION: f64 = 100.0;
        let (equations, rows) = (&self.equations, self.equations.model.equations());
        let change = |row: usize| -> f64 {
            let terms = equations.gradient(row).iter().zip(x).enumerate();
            terms.map(|(unknown, (slope, &x))| slope.l1_norm() * equations.frame.axis(unknown).scale(x)).sum()
        };
        for (parameter, slopes) in
            self.backward.slopes.chunks_mut(rows).enumerate().filter(|_| leeway.slack == Slack::Rounded)
        {
            let allowed =
                |(row, slope): (usize, &Complex64)| CANCELLATION * SURPLUS_TOLERANCE * change(row) / slope.l1_norm();
            let [least, own] = [Leeway::ULPS, leeway].map(|each| {
                each.of_parameter(equations.model, equations.frame, parameter, equations.inputs[parameter])
            });
            let share = slopes.iter().enumerate().map(allowed).fold(1.0, f64::min).max(least / own);
            slopes.iter_mut().for_each(|slope| *slope *= share);
        }
    }

    /// Finds the best step, and says whether the leeway explains what that leaves.
    fn is_explained(&mut self, x: &[Complex64], leeway: Leeway, parameters: Parameters, allows_rounding: bool) -> bool {
        let is_shared = parameters == Parameters::Shared;
        self.equations.linearise(x, if is_shared { Leeway { parameters: 0.0, ..leeway } } else { leeway });
        let (equations, rows) = (&self.equations, self.equations.model.equations());
        let BackwardMemory { slopes, slack, remainders, covariance, triangle, columns, row, reach, step, .. } =
            &mut self.backward;
        let slopes = if is_shared { &slopes[..] } else { &[] };
        for (index, slack) in slack.iter_mut().enumerate() {
            let by_parameters: f64 = slopes.iter().skip(index).step_by(rows).map(Complex64::l1_norm).sum();
            let rounding =
                equations.rounding(x, index) * if allows_rounding { FEW_ULPS / ROUNDOFF } else { SLOPE_ERROR };
            *slack = equations.spread(index) + remainders[index].max(0.0) + SLOPE_ERROR * by_parameters + rounding;
        }

        row.fill(Complex64::ZERO);
        let mut covariance = LeastSquares::new(covariance, 1.0, &row[..rows]);
        for slopes in slopes.chunks(rows) {
            row.iter_mut().zip(slopes).zip(&**slack).for_each(|((entry, slope), slack)| *entry = slope.conj() / slack);
            covariance.add(row);
        }
        for (unknown, column) in columns.chunks_mut(rows).enumerate() {
            for (index, entry) in column.iter_mut().enumerate() {
                let slope = equations.gradient(index).get(unknown).map(|slope| slope * reach[unknown]);
                *entry = slope.unwrap_or(equations.residual(index)) / slack[index];
            }
            covariance.whiten(column);
        }

        step.fill(Complex64::ZERO);
        let mut problem = LeastSquares::new(triangle, 1.0, step);
        for index in 0..rows {
            row.iter_mut().zip(columns.chunks(rows)).for_each(|(entry, column)| *entry = column[index]);
            problem.add(&mut row[..=x.len()]);
        }
        problem.solve(step);

        let (jacobian, left) = columns.split_at_mut(x.len() * rows);
        for (column, step) in jacobian.chunks(rows).zip(&**step) {
            left.iter_mut().zip(column).for_each(|(left, entry)| *left -= entry * step);
        }
        let squares: f64 = left.iter().chain(&**step).map(Complex64::norm_sqr).sum();
        covariance.substitute(left);
        let change = |slopes: &[Complex64]| -> Complex64 {
            slopes.iter().zip(&**slack).zip(&*left).map(|((slope, slack), left)| slope.conj() / slack * left).sum()
        };
        let changes = slopes.chunks(rows).map(change).chain(left.iter().chain(&**step).copied());
        squares.is_finite() && squares <= changes.map(Complex64::norm).sum::<f64>()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Parameters {
    /// Each is one number.
    Shared,
    /// Each may change in another way wherever it stands.
    Apart,
}

/// A point's largest imaginary part, relative to its scale, if that is so small that the point may be a tangent root.
pub fn height_if_low(x: &[Complex64], frame: Frame<'_>) -> Option<f64> {
    let height = largest(x.iter().enumerate().map(|(unknown, x)| x.im.abs() / frame.axis(unknown).scale(*x)));
    (height <= WIDEST_TANGENCY).then_some(height)
}
