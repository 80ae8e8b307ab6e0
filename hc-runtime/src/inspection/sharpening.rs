//! Newton's method with a point in double-double, with an error for each coordinate. It gives a small coordinate its own digits.

use super::Inspector;
use crate::linear::pivoted::Pivoted;
use crate::math::blur::{self, Blur, blurred};
use crate::math::complex::ROUNDOFF;
use crate::math::random::direction;
use crate::math::ring::{Division, Extended, ExtendedNumber, Factoring, Ring};
use crate::math::tolerance::{END_ACCURACY, FEW_ULPS, MARGIN, SURPLUS_TOLERANCE};
use crate::model::frame::largest;
use crate::model::memory::memory;
use num_complex::Complex64;

/// A coordinate that the equations make tiny gains 16 digits or more with each update, and one that they make zero never stops.
const MOST_UPDATES: usize = 6;
/// A coordinate is given as zero if it is below [`END_ACCURACY`] of its unit, and its error is above this part of it.
const NO_DIGITS: f64 = 1e-6;
/// With a larger error than this, the point is not known to be near a regular root.
const LEAST_ACCURACY: f64 = 1e-2;

memory! {
    pub struct SharpeningMemory for model {
        let point: [ExtendedNumber; model.unknowns()],
        let side: [ExtendedNumber; model.unknowns()],
        let errors: [f64; model.unknowns()],
        let matrix: [ExtendedNumber; model.unknowns() * model.unknowns()],
        let sizes: [f64; 2 * model.unknowns()],
        let swaps: [[u32; 2]; model.unknowns()],
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Sharpened {
    /// Relative to each coordinate that is not zero.
    pub accuracy: f64,
    pub is_real: bool,
}

impl Inspector<'_> {
    /// Refines a regular root of the squared-up system. `None` if that does not converge, and the point then stays as it is.
    pub fn sharpen(&mut self, x: &mut [Complex64], factoring: Factoring) -> Option<Sharpened> {
        self.iterate(x, factoring);
        let (frame, SharpeningMemory { point, errors, .. }) = (self.equations.frame, &mut self.sharpening);
        let (mut accuracy, mut is_real) = (0.0, true);
        for (unknown, (own, &error)) in point.iter_mut().zip(&**errors).enumerate() {
            let value = Extended::rounded(own);
            if error >= NO_DIGITS * value.l1_norm()
                && value.l1_norm() + error <= END_ACCURACY * frame.axis(unknown).unit
            {
                *own = Extended.integer(0);
            } else {
                accuracy = largest([accuracy, error / value.norm()].into_iter());
                is_real &= value.im.abs() <= MARGIN * error + ROUNDOFF * ROUNDOFF * value.re.abs();
            }
        }
        (accuracy <= LEAST_ACCURACY).then(|| {
            x.iter_mut().zip(&**point).for_each(|(x, own)| *x = Extended::rounded(own));
            Sharpened { accuracy: accuracy + ROUNDOFF, is_real }
        })
    }

    fn iterate(&mut self, x: &[Complex64], factoring: Factoring) {
        let (equations, SharpeningMemory { point, side, errors, matrix, sizes, swaps }) =
            (&mut self.equations, &mut self.sharpening);
        let (model, slots, math) = (equations.model, &mut *equations.blurred, Blur { leeway: &|_| 0.0 });
        for (index, (slot, &input)) in slots[model.input_slots()].iter_mut().zip(&*equations.inputs).enumerate() {
            *slot = blurred(input, if model.derived().contains(&index) { FEW_ULPS * input.l1_norm() } else { 0.0 });
        }
        model.tables.prepare.run(math, model.constants, slots);
        point.iter_mut().zip(x).for_each(|(own, &x)| *own = Extended::exactly(x));
        let centre = |&[re, im, low_re, low_im, _]: &blur::BlurredSlot| [re, im, low_re, low_im];
        let mut has_moved = true;
        for round in 1..=MOST_UPDATES {
            slots
                .iter_mut()
                .zip(&**point)
                .for_each(|(slot, &[re, im, low_re, low_im])| *slot = [re, im, low_re, low_im, 0.0]);
            let factors = if core::mem::take(&mut has_moved) {
                model.tables.jacobian.run(math, model.constants, slots);
                matrix.fill(Extended.integer(0));
                model.lu.occupied().for_each(|entry| {
                    matrix[entry.row * x.len() + entry.column] = centre(&slots[model.layout.lu + entry.slot])
                });
                sizes
                    .iter_mut()
                    .zip(x)
                    .enumerate()
                    .for_each(|(unknown, (size, &x))| *size = equations.frame.axis(unknown).weight(x));
                Pivoted::new(&factoring, matrix, sizes, swaps)
            } else {
                model.tables.value.run(math, model.constants, slots);
                Pivoted::from_factors(&factoring, matrix, swaps)
            };
            let rows = &slots[model.square_slots()];
            side.iter_mut()
                .zip(rows)
                .enumerate()
                .for_each(|(row, (entry, slot))| *entry = Extended::exactly(direction(row) * blur::radius(slot)));
            factors.solve(side);
            errors.iter_mut().zip(&**side).for_each(|(error, noise)| *error = Extended.size(noise));

            side.iter_mut().zip(rows).for_each(|(entry, slot)| *entry = centre(slot));
            factors.solve(side);
            let mut is_done = true;
            for (unknown, ((own, change), error)) in point.iter_mut().zip(&**side).zip(&mut **errors).enumerate() {
                // Factors from a point that is right in f64 stay good for 16 digits an update.
                has_moved |= Extended.size(change) > END_ACCURACY * equations.frame.axis(unknown).weight(x[unknown]);
                *own = Extended.sub(own, change);
                is_done &= Extended.size(change) <= error.max(ROUNDOFF * ROUNDOFF / END_ACCURACY * Extended.size(own));
                *error += Extended.size(change);
            }
            // The rounding of the solve can hide a small coordinate's error, which then shows in a row that it leaves unmet.
            for ((slot, &[re, im, low_re, low_im]), error) in slots.iter_mut().zip(&**point).zip(&**errors) {
                *slot = [re, im, low_re, low_im, MARGIN * error];
            }
            if is_done || round == MOST_UPDATES {
                model.tables.value.run(math, model.constants, slots);
                let unmet = |slot| {
                    if blur::centre(slot).l1_norm() > blur::radius(slot) { centre(slot) } else { Extended.integer(0) }
                };
                side.iter_mut().zip(&slots[model.square_slots()]).for_each(|(entry, slot)| *entry = unmet(slot));
                factors.solve(side);
                return errors.iter_mut().zip(&**side).for_each(|(error, hidden)| *error += Extended.size(hidden));
            }
        }
    }

    /// After a sharpened root has been moved to meet surplus equations, which leaves `error` of each scale. A small coordinate that
    /// the complex multipliers have left real does not depend on how they disagree, and gets its digits back. It gives the accuracy.
    pub fn restore_small_coordinates(&self, x: &mut [Complex64], error: f64, is_sharpened: bool) -> f64 {
        let accuracy_of = |(unknown, (x, sharp)): (usize, (&mut Complex64, &ExtendedNumber))| {
            let (axis, sharp) = (self.equations.frame.axis(unknown), Extended::rounded(sharp));
            let (is_own, error) =
                (is_sharpened && sharp.im.abs() <= SURPLUS_TOLERANCE * sharp.re.abs(), error * axis.weight(*x));
            if error <= END_ACCURACY * x.l1_norm() {
                error / x.l1_norm()
            } else if is_own && (sharp - *x).l1_norm() <= SURPLUS_TOLERANCE * axis.scale(*x) {
                *x = sharp.re.into();
                if sharp.re == 0.0 { 0.0 } else { sharp.im.abs() / sharp.re.abs() }
            } else if error >= NO_DIGITS * x.l1_norm() && x.l1_norm() <= END_ACCURACY * axis.unit {
                *x = Complex64::ZERO;
                0.0
            } else {
                (error / x.l1_norm()).min(LEAST_ACCURACY)
            }
        };
        largest(x.iter_mut().zip(&*self.sharpening.point).enumerate().map(accuracy_of)).max(ROUNDOFF)
    }
}
