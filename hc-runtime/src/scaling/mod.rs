//! Finds a problem's frame from its equations as they are written, with no heap and no expansion.
//!
//! The units are those in which the terms of each sum are nearest in size, by least squares on their logarithms (as
//! Meintjes and Morgan, 1987, do for expanded equations). The origin is where the affine factors, such as `x - anchor`,
//! are small. Both move with any change of the user's own origin and units.

pub mod rescaling;
pub mod shift;
mod sketch;
mod walk;

use crate::linear::least_squares::LeastSquares;
use crate::math::arena::Arena;
use crate::math::arithmetic::Double;
use crate::math::complex::{Slot, Slots};
use crate::math::lanes::OneLane;
use crate::math::random::Random;
use crate::math::tolerance::ROUNDING;
use crate::model::description::Model;
use crate::model::frame::{Axis, largest};
use crate::model::memory::memory;
use hc_format::instruction::Op;
use num_complex::Complex64;
use sketch::{Sketch, log_of};
use walk::{Collector, Walk, sketch_count};

/// Sizes are kept within `exp(±LARGEST_LOG)`, so that they are finite and normal.
pub const LARGEST_LOG: f64 = 690.0;
/// The size of a factor depends on the units, so they take several rounds. Most systems need two to four.
const MOST_UNIT_ROUNDS: usize = 12;
/// The logarithm of a change of units that is not worth another round.
const SETTLED: f64 = 0.25;
/// Terms whose logarithms differ by more than this count for less and less. One may be a zero with a rounding error.
const OUTLIER: f64 = 7.0;
/// Each round about squares the origin's error.
const ORIGIN_ROUNDS: usize = 7;
/// An origin is used if it makes some equation's terms smaller by the exponential of this, which is four digits.
const WORTHWHILE_CANCELLATION: f64 = 9.2;

memory! {
    pub struct SurveyMemory for model {
        let origin: [Complex64; model.unknowns()],
        let log_units: [f64; model.unknowns()],
        let numbers: [Slot<OneLane>; model.layout.value_end],
        let sketches: [f64; sketch_count(model, false) * Sketch::words(model.unknowns())],
        let term: [f64; model.unknowns() + 1],
        let log_sizes: [f64; model.equations()],
        let triangle: [Complex64; LeastSquares::memory(model.unknowns())],
        let row: [Complex64; model.unknowns() + 1],
        let prior: [f64; model.unknowns()],
        let shifted_sizes: [f64; model.equations()],
        let slot_uses: [f64; model.layout.value_end],
        let uses: [f64; model.tables.value.len()],
    }
}

pub struct Survey<'m> {
    walk: Walk<'m>,
    triangle: &'m mut [Complex64],
    row: &'m mut [Complex64],
    /// The logarithm of each unit where the equations leave it open.
    prior: &'m mut [f64],
}

impl<'m> Survey<'m> {
    /// Writes the frame of a problem. The survey then knows the size of each row in it.
    pub fn new(model: &'m Model<'m>, parameters: &[Complex64], workspace: &'m mut [f64], axes: &mut [Axis]) -> Self {
        let SurveyMemory {
            origin,
            log_units,
            numbers,
            sketches,
            term,
            log_sizes,
            triangle,
            row,
            prior,
            shifted_sizes,
            slot_uses,
            uses,
        } = SurveyMemory::take(model, &mut Arena::new(workspace));
        OneLane::scatter(&mut numbers[model.input_slots()], 0, parameters);
        model.tables.prepare.run(Double(OneLane), model.constants, numbers);
        let walk = Walk { model, origin, log_units, numbers, sketches, term, log_sizes };
        let mut survey = Self { walk, triangle, row, prior };
        let has_shifted_factor = survey.balance();
        survey.write(axes);
        if has_shifted_factor {
            count_uses(model, slot_uses, uses);
            survey.prior.copy_from_slice(survey.walk.log_units);
            if survey.find_origin(uses) && survey.is_origin_worthwhile(shifted_sizes, axes) {
                return survey;
            }
            survey.walk.origin.fill(Complex64::ZERO);
            survey.walk.log_units.copy_from_slice(survey.prior);
            survey.write(axes);
            survey.walk.run(&mut ());
        }
        survey
    }

    /// The logarithm of the sum of a row's terms, if it has any.
    pub fn log_size(&self, row: usize) -> Option<f64> {
        Some(self.walk.log_sizes[row]).filter(|log| log.is_finite())
    }

    /// The same for all rows, with `-∞` for those that have none.
    pub fn log_sizes(&self) -> &[f64] {
        self.walk.log_sizes
    }

    /// Draws the multipliers that square up the system. Each surplus equation is scaled to the row that it is added to, so
    /// that the equations' units do not matter.
    pub fn draw_multipliers(&self, multipliers: &mut [Complex64], random: &mut Random) {
        let (unknowns, equations) = (self.walk.model.unknowns(), self.walk.model.equations());
        let pairs = (0..unknowns).flat_map(|row| (unknowns..equations).map(move |extra| (row, extra)));
        for (multiplier, (row, extra)) in multipliers.iter_mut().zip(pairs) {
            let log_ratio = self.log_size(row).zip(self.log_size(extra)).map_or(0.0, |(row, extra)| row - extra);
            *multiplier = random.generic() * libm::exp(log_ratio.clamp(-LARGEST_LOG, LARGEST_LOG));
            if !self.walk.model.mixes([row, extra]) {
                *multiplier = Complex64::ZERO;
            }
        }
    }

    fn write(&self, axes: &mut [Axis]) {
        for ((axis, &origin), &log) in axes.iter_mut().zip(&*self.walk.origin).zip(&*self.walk.log_units) {
            *axis = Axis { origin, unit: libm::exp(log).max(ROUNDING * origin.l1_norm()) };
        }
    }

    /// Finds the units, by the method of Gauss and Newton. It says whether any factor has a value at the origin.
    fn balance(&mut self) -> bool {
        /// Picks the prior for whatever the equations leave open, and hardly moves the rest.
        const DAMPING: f64 = 1e-3;
        let (variables, mut has_shifted_factor) = (self.prior.len(), false);
        for round in 0..MOST_UNIT_ROUNDS {
            for ((guess, prior), log) in self.row.iter_mut().zip(&*self.prior).zip(&*self.walk.log_units) {
                *guess = (prior - log).into();
            }
            let problem = LeastSquares::new(self.triangle, DAMPING, &self.row[..variables]);
            let mut balance = Balance { problem, row: self.row, is_robust: round > 0, has_shifted_factor };
            self.walk.run(&mut balance);
            has_shifted_factor = balance.has_shifted_factor;
            let change = &mut balance.row[..variables];
            balance.problem.solve(change);
            let step = largest(change.iter().map(|each| each.re.abs()));
            if !step.is_finite() {
                break;
            }
            for (log, change) in self.walk.log_units.iter_mut().zip(change) {
                *log = (*log + change.re).clamp(-LARGEST_LOG / 2.0, LARGEST_LOG / 2.0);
            }
            if round > 0 && step <= SETTLED {
                break;
            }
        }
        has_shifted_factor
    }

    /// Minimises the product of all affine factors, which draws the origin onto those that are used most. It says whether
    /// that is anywhere but at zero.
    fn find_origin(&mut self, uses: &[f64]) -> bool {
        /// Leaves at zero what no factor decides.
        const DAMPING: f64 = 1e-9;
        let variables = self.prior.len();
        for round in 0..ORIGIN_ROUNDS {
            self.row.fill(Complex64::ZERO);
            let problem = LeastSquares::new(self.triangle, DAMPING, &self.row[..variables]);
            let least_reach = if round == 0 { 1.0 } else { ROUNDING };
            let mut pull = Pull { problem, row: self.row, log_units: self.prior, uses, least_reach };
            self.walk.run(&mut pull);
            let change = &mut pull.row[..variables];
            pull.problem.solve(change);
            for ((x, change), &log) in self.walk.origin.iter_mut().zip(change).zip(&*self.prior) {
                *x += *change * libm::exp(log);
            }
        }
        for (x, &log) in self.walk.origin.iter_mut().zip(&*self.prior) {
            // Beside a factor that is a bare unknown, this is all that is left.
            let is_zero = x.l1_norm() <= libm::sqrt(ROUNDING) * libm::exp(log);
            *x = if is_zero || !x.is_finite() { Complex64::ZERO } else { *x };
        }
        self.walk.origin.iter().any(|&x| x != Complex64::ZERO)
    }

    /// Writes the frame about the origin, and compares the rows' terms there with those that measuring from zero would give.
    fn is_origin_worthwhile(&mut self, shifted_sizes: &mut [f64], axes: &mut [Axis]) -> bool {
        /// An origin nearer to zero than this many units gains nothing.
        const NEAR_ZERO: f64 = 0.25;
        self.balance();
        for (x, &log) in self.walk.origin.iter_mut().zip(&*self.walk.log_units) {
            *x = if x.l1_norm() < NEAR_ZERO * libm::exp(log) { Complex64::ZERO } else { *x };
        }
        self.write(axes);
        self.walk.run(&mut ());
        shifted_sizes.copy_from_slice(self.walk.log_sizes);

        self.walk.origin.fill(Complex64::ZERO);
        for (log, axis) in self.walk.log_units.iter_mut().zip(&*axes) {
            *log = libm::log(axis.unit + axis.origin.l1_norm());
        }
        self.walk.run(&mut ());
        let gains = |(plain, shifted): (&f64, &f64)| plain - shifted > WORTHWHILE_CANCELLATION;
        let is_worthwhile = self.walk.log_sizes.iter().zip(&*shifted_sizes).any(gains);
        self.walk.log_sizes.copy_from_slice(shifted_sizes);
        is_worthwhile
    }
}

/// The sizes of the parameters at which a family is best balanced, such as 1/c for a time beside a length of 1.
#[cfg(feature = "std")]
pub fn parameter_units(model: &Model<'_>) -> Vec<f64> {
    /// With more variables than this the least squares would take seconds, and all units are 1.
    const MOST_VARIABLES: usize = 512;
    let variables = model.unknowns() + model.parameters();
    if variables > MOST_VARIABLES || model.parameters() == 0 {
        return vec![1.0; model.parameters()];
    }
    let walk = Walk {
        model,
        origin: &mut vec![Complex64::ZERO; variables],
        log_units: &mut vec![0.0; variables],
        numbers: &mut vec![[[0.0]; 2]; model.layout.residual],
        sketches: &mut vec![0.0; sketch_count(model, true) * Sketch::words(variables)],
        term: &mut vec![0.0; variables + 1],
        log_sizes: &mut vec![0.0; model.equations()],
    };
    let triangle = &mut vec![Complex64::ZERO; LeastSquares::memory(variables)];
    let (row, prior) = (&mut vec![Complex64::ZERO; variables + 1], &mut vec![0.0; variables]);
    let mut survey = Survey { walk, triangle, row, prior };
    survey.balance();
    survey.walk.log_units[model.unknowns()..].iter().copied().map(libm::exp).collect()
}

/// For each instruction of `value`, how often its result would stand in the equations if nothing were named.
fn count_uses(model: &Model<'_>, slots: &mut [f64], uses: &mut [f64]) {
    slots[model.residual_slots()].fill(1.0);
    for (instruction, uses) in model.tables.value.instructions().zip(uses).rev() {
        *uses = core::mem::take(&mut slots[instruction.to]);
        let each = if instruction.op == Op::Square { 2.0 * *uses } else { *uses };
        instruction.reads().for_each(|slot| slots[slot] += each);
    }
}

/// Asks that the terms of each sum have the same size.
struct Balance<'a> {
    problem: LeastSquares<'a>,
    row: &'a mut [Complex64],
    is_robust: bool,
    has_shifted_factor: bool,
}

impl Collector for Balance<'_> {
    fn meet(&mut self, a: &[f64], b: &[f64], weight: f64) {
        let gap = log_of(b) - log_of(a);
        let factor = libm::sqrt(weight) * if self.is_robust { (OUTLIER / gap.abs()).min(1.0) } else { 1.0 };
        if gap.is_finite() {
            self.row.iter_mut().zip(a.iter().zip(b)).for_each(|(entry, (a, b))| *entry = (factor * (a - b)).into());
            self.row[a.len() - 1] = (factor * gap).into();
            self.problem.add(self.row);
        }
    }

    fn factor(&mut self, sketch: &Sketch<'_>, instruction: Option<usize>) {
        self.has_shifted_factor |= instruction.is_some() && sketch.value() != Complex64::ZERO && sketch.has_gradient();
    }
}

/// Asks that each affine part vanish, in proportion to how small it is already.
struct Pull<'a> {
    problem: LeastSquares<'a>,
    row: &'a mut [Complex64],
    log_units: &'a [f64],
    uses: &'a [f64],
    /// No part counts as nearer than this many units.
    least_reach: f64,
}

impl Collector for Pull<'_> {
    fn factor(&mut self, sketch: &Sketch<'_>, instruction: Option<usize>) {
        /// The affine part of a sum that has other terms too decides only what nothing else does.
        const BESIDE_OTHER_TERMS: f64 = 1e-4;
        let mut reach = 0.0;
        for ((entry, slope), &log) in self.row.iter_mut().zip(sketch.gradient()).zip(self.log_units) {
            *entry = if *slope == Complex64::ZERO { *slope } else { slope * libm::exp(log) };
            reach += entry.l1_norm();
        }
        let uses = instruction.map_or(1.0, |position| self.uses[position]);
        let weight = if sketch.is_affine() { uses } else { BESIDE_OTHER_TERMS };
        let factor = libm::sqrt(weight) / (sketch.value().l1_norm() + self.least_reach * reach);
        if reach > 0.0 && factor.is_normal() {
            self.row[self.log_units.len()] = -sketch.value();
            self.row.iter_mut().for_each(|entry| *entry *= factor);
            self.problem.add(self.row);
        }
    }
}
