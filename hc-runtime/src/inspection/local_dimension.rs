//! Tells a point on a curve of roots from an isolated multiple root.
//!
//! A curve through the point meets a generic hyperplane that passes near it. So the equations and such a
//! hyperplane are solved together, by Levenberg and Marquardt's method, from a point along the Jacobian's
//! null space. Beside an isolated root of multiplicity `m`, the residual stays near `distance^m`.
//!
//! Rounding the data breaks a curve into points that no f64 could tell from its other points, so that counts as a curve.

use super::{Equations, Inspector, Leeway};
use crate::linear::least_squares::LeastSquares;
use crate::math::blur::blurred;
use crate::math::complex::ROUNDOFF;
use crate::math::random::Random;
use crate::model::memory::memory;
use core::ops::RangeInclusive;
use num_complex::Complex64;

/// The search starts at this distance.
const FIRST: f64 = 1.0 / 64.0;
/// It must then succeed at this one, which keeps a root of high multiplicity from passing for a curve.
const FAR: f64 = 1.0 / 4.0;
/// And then follow the curve back by this factor at a time, to show that it passes through the point.
const INWARDS: f64 = 1.0 / 64.0;
/// Or follow it from the point, by this one.
const OUTWARDS: f64 = 4.0;
/// The distances at which that may end or begin.
const NEAR: RangeInclusive<f64> = 1e-6..=1e-3;
/// The point found may be this many distances away.
const REACH: f64 = 8.0;
/// Where the null space is more than a line, a search can end in a minimum that is no root.
const DIRECTIONS_TRIED: usize = 8;
/// On a curve that is multiple, convergence is only linear.
const MOST_ITERATIONS: usize = 150;
/// The search ends when this many iterations have halved neither the residual nor a step that promises to remove it.
const PATIENCE: usize = 6;
/// A singular value of the scaled Jacobian below this counts as zero.
const NULL: f64 = 1e-6;
/// A residual vanishes if rounding the point and the data explains it, with this margin.
const ROUNDING_MARGIN: f64 = 64.0;
/// Or if it is this small beside its row, and Newton's step on it this small beside the distance.
const VANISHING: f64 = 1e-20;
const SETTLED: f64 = 1e-3;

memory! {
    /// Vectors other than `point` and `nearest` are in units of `scales`.
    pub struct CurveMemory for model {
        let scales: [f64; model.unknowns()],
        /// How much each row varies within those scales.
        let magnitudes: [f64; model.equations()],
        let first_normal: [Complex64; model.unknowns()],
        let normal: [Complex64; model.unknowns()],
        let point: [Complex64; model.unknowns()],
        let nearest: [Complex64; model.unknowns()],
        let step: [Complex64; model.unknowns()],
        let row: [Complex64; model.unknowns() + 1],
        let triangle: [Complex64; LeastSquares::memory(model.unknowns())],
    }
}

struct CurveSearch<'a, 'm> {
    equations: &'a mut Equations<'m>,
    memory: &'a mut CurveMemory<'m>,
    centre: &'a mut [Complex64],
}

fn norm(vector: &[Complex64]) -> f64 {
    libm::sqrt(vector.iter().map(Complex64::norm_sqr).sum())
}

/// For two vectors of length 1.
fn are_parallel(a: &[Complex64], b: &[Complex64]) -> bool {
    const COSINE: f64 = 0.999;
    a.iter().zip(b).map(|(a, b)| a.conj() * b).sum::<Complex64>().norm() > COSINE
}

impl Inspector<'_> {
    /// Whether a curve of roots passes within about `distance` of a point. If so, the point is moved onto it.
    pub fn lies_on_curve(&mut self, centre: &mut [Complex64], distance: f64) -> bool {
        let resolved = REACH * ROUNDING_MARGIN * ROUNDOFF * self.equations.frame.magnification();
        let near = distance.max(resolved).max(*NEAR.start()).min(*NEAR.end());
        CurveSearch { equations: &mut self.equations, memory: &mut self.curve, centre }.run(near)
    }
}

impl CurveSearch<'_, '_> {
    fn run(&mut self, near: f64) -> bool {
        self.measure();
        let mut passes_by = false;
        let from_outside = |search: &mut Self| {
            let is_far_out = search.meets_at(FIRST) && search.meets_at(FAR);
            passes_by |= is_far_out;
            is_far_out && search.comes_back(near)
        };
        // Where two branches nearly cross, the way in may end on the other one. The way out cannot.
        let is_found = self.in_some_direction(from_outside)
            || (passes_by && self.in_some_direction(|search| search.goes_out(near)));
        if is_found {
            self.centre.copy_from_slice(self.memory.point);
        }
        is_found
    }

    fn in_some_direction(&mut self, mut finds: impl FnMut(&mut Self) -> bool) -> bool {
        let mut random = Random::new(0);
        for attempt in 0..DIRECTIONS_TRIED {
            self.choose_null_vector(&mut random);
            let CurveMemory { point, first_normal, normal, scales, .. } = self.memory;
            if attempt == 0 {
                first_normal.copy_from_slice(normal);
            } else if attempt == 1 && are_parallel(first_normal, normal) {
                return false;
            }
            for (((x, centre), normal), scale) in point.iter_mut().zip(&*self.centre).zip(&**normal).zip(&**scales) {
                *x = centre + normal * scale;
            }
            if finds(self) {
                return true;
            }
        }
        false
    }

    /// Follows a curve from beside the centre to far out, and leaves its first point.
    fn goes_out(&mut self, near: f64) -> bool {
        if !self.meets_at(near) {
            return false;
        }
        self.memory.nearest.copy_from_slice(self.memory.point);
        let further = |&distance: &f64| (distance < FAR).then(|| FAR.min(distance * OUTWARDS));
        let gets_far = core::iter::successors(further(&near), further).all(|distance| self.meets_at(distance));
        self.memory.point.copy_from_slice(self.memory.nearest);
        gets_far
    }

    /// Follows the curve in, and then finds its point that is nearest to the centre.
    fn comes_back(&mut self, near: f64) -> bool {
        let mut distance = FAR;
        while distance > near {
            distance = near.max(distance * INWARDS);
            if !self.meets_at(distance) {
                return false;
            }
        }
        // Where curves cross, or the data are rounded, there may be none nearer than the last.
        self.memory.nearest.copy_from_slice(self.memory.point);
        self.memory.point.copy_from_slice(self.centre);
        if !self.meets_hyperplane(near, false) {
            self.memory.point.copy_from_slice(self.memory.nearest);
        }
        true
    }

    /// Searches at a distance from the centre, in the direction of `point`.
    fn meets_at(&mut self, distance: f64) -> bool {
        self.move_to_sphere(distance);
        self.meets_hyperplane(distance, true)
    }

    /// Moves `point` to a distance from the centre, and turns the hyperplane to face the centre from there.
    fn move_to_sphere(&mut self, distance: f64) {
        let CurveMemory { point, normal, scales, .. } = self.memory;
        for ((normal, (x, centre)), scale) in normal.iter_mut().zip(point.iter().zip(&*self.centre)).zip(&**scales) {
            *normal = (x - centre) / scale;
        }
        let length = norm(normal);
        for ((normal, (x, centre)), scale) in normal.iter_mut().zip(point.iter_mut().zip(&*self.centre)).zip(&**scales)
        {
            *normal /= length;
            *x = centre + *normal * (distance * scale);
        }
    }

    fn measure(&mut self) {
        let (equations, memory) = (&mut *self.equations, &mut *self.memory);
        for (unknown, (scale, &x)) in memory.scales.iter_mut().zip(&*self.centre).enumerate() {
            *scale = equations.frame.axis(unknown).scale(x);
            equations.blurred[unknown] = blurred(x, FAR * *scale);
        }
        equations.enclose_inputs(Leeway::NONE, equations.model.parameters());
        memory.magnitudes.iter_mut().enumerate().for_each(|(row, magnitude)| *magnitude = equations.spread(row));
    }

    /// Projects a random vector on the null space.
    fn choose_null_vector(&mut self, random: &mut Random) {
        self.equations.linearise(self.centre, Leeway::NONE);
        let CurveMemory { scales, magnitudes, normal, row, triangle, .. } = self.memory;
        normal.fill_with(|| random.in_square());
        let mut problem = LeastSquares::new(triangle, NULL, normal);
        for (index, &magnitude) in magnitudes.iter().enumerate() {
            scaled_row(self.equations, index, scales, magnitude, row);
            row[normal.len()] = Complex64::ZERO;
            problem.add(row);
        }
        problem.solve(normal);
        let length = norm(normal);
        normal.iter_mut().for_each(|entry| *entry /= length);
    }

    /// Searches from `point`, within the hyperplane that it is in. If `may_turn`, that follows a point that strays far along it.
    fn meets_hyperplane(&mut self, distance: f64, may_turn: bool) -> bool {
        let (mut best, mut shortest, mut best_iteration, mut stride) = (f64::INFINITY, f64::INFINITY, 0, Stride::NEW);
        for iteration in 0..MOST_ITERATIONS {
            if !self.equations.spend() {
                break;
            }
            self.equations.linearise(self.memory.point, Leeway::ULPS);
            // A row that is down to its rounding must not hide the progress of one that is far flatter.
            let rows = self.memory.magnitudes.iter().enumerate().filter(|&(row, _)| !self.vanishes(row, distance));
            let sizes = rows.map(|(row, size)| (self.equations.residual(row) / size).norm());
            let Some(residual) = sizes.reduce(libm::hypot) else { return true };
            if !self.descend(residual, distance, &mut stride) {
                break;
            }
            if residual <= best / 2.0 {
                (best, best_iteration) = (residual, iteration);
            }
            // On the way to a multiple curve the residual rises and falls, while the steps shrink steadily.
            if norm(self.memory.step) <= shortest / 2.0 && self.promised_residual() <= residual / 2.0 {
                (shortest, best_iteration) = (norm(self.memory.step), iteration);
            }
            if iteration >= best_iteration + PATIENCE {
                break;
            }
            let offsets = self.memory.point.iter().zip(&*self.centre).zip(&*self.memory.scales);
            let squared: f64 = offsets.map(|((x, centre), scale)| ((x - centre) / scale).norm_sqr()).sum();
            if may_turn && squared > 2.0 * distance * distance {
                self.move_to_sphere(distance);
            }
        }
        false
    }

    fn vanishes(&self, row: usize, distance: f64) -> bool {
        let (equations, memory) = (&*self.equations, &*self.memory);
        let slope: f64 =
            equations.gradient(row).iter().zip(&*memory.scales).map(|(slope, scale)| slope.l1_norm() * scale).sum();
        let rounding = ROUNDING_MARGIN * equations.rounding(memory.point, row) + equations.spread(row);
        equations.residual(row).l1_norm()
            <= rounding + (VANISHING * memory.magnitudes[row]).min(SETTLED * distance * slope)
    }

    /// What the last step leaves, by the linear model.
    fn promised_residual(&mut self) -> f64 {
        let CurveMemory { scales, magnitudes, step, row, .. } = self.memory;
        let left = |(index, &magnitude): (usize, &f64)| {
            scaled_row(self.equations, index, scales, magnitude, row);
            (row[step.len()] - row.iter().zip(&**step).map(|(slope, step)| slope * step).sum::<Complex64>()).norm()
        };
        magnitudes.iter().enumerate().map(left).fold(0.0, libm::hypot)
    }

    /// Takes one step within the hyperplane. `false` if that leaves the neighbourhood.
    fn descend(&mut self, residual: f64, distance: f64, stride: &mut Stride) -> bool {
        let CurveMemory { scales, magnitudes, normal, point, step, row, triangle, .. } = self.memory;
        step.fill(Complex64::ZERO);
        // With this damping no step is longer than half the distance.
        let mut problem = LeastSquares::new(triangle, residual / distance, step);
        for (index, &magnitude) in magnitudes.iter().enumerate() {
            scaled_row(self.equations, index, scales, magnitude, row);
            problem.add(row);
        }
        // A row of great weight is a constraint.
        row.iter_mut().zip(&**normal).for_each(|(entry, normal)| *entry = normal.conj() / ROUNDOFF);
        row[normal.len()] = Complex64::ZERO;
        problem.add(row);
        problem.solve(step);
        let factor = stride.factor(norm(step));
        point.iter_mut().zip(&*self.centre).zip(step.iter().zip(&**scales)).all(|((x, centre), (step, scale))| {
            *x -= step * (factor * scale);
            (*x - centre).l1_norm() <= REACH * distance * scale
        })
    }
}

/// Writes a row of the scaled Jacobian, and then the scaled residual.
fn scaled_row(equations: &Equations<'_>, index: usize, scales: &[f64], magnitude: f64, row: &mut [Complex64]) {
    for ((entry, slope), scale) in row.iter_mut().zip(equations.gradient(index)).zip(scales) {
        *entry = slope * (scale / magnitude);
    }
    row[scales.len()] = equations.residual(index) / magnitude;
}

/// Towards a multiple curve the steps are a geometric series. This notices one, and takes the rest of it at once.
struct Stride {
    length: f64,
    ratio: f64,
}

impl Stride {
    const NEW: Self = Self { length: f64::NAN, ratio: f64::NAN };

    fn factor(&mut self, length: f64) -> f64 {
        /// Two ratios must agree to this part of what they lack of 1.
        const STEADY: f64 = 0.05;
        let ratio = length / self.length;
        let is_geometric = (ratio - self.ratio).abs() < STEADY * (1.0 - ratio);
        *self = if is_geometric { Self::NEW } else { Self { length, ratio } };
        if is_geometric { 1.0 / (1.0 - ratio) } else { 1.0 }
    }
}
