//! A number by which points are sorted, so that only near neighbours need to be compared.

use crate::math::random::Random;
use crate::model::frame::Frame;
use num_complex::Complex64;

/// Points within a relative distance `d` have keys within `KEY_SLOPE * d`.
pub const KEY_SLOPE: f64 = 8.0;

/// A generic function of a point's directions and logarithmic sizes, so that it spreads roots of any scale.
/// Each `variant` is another such function.
pub fn key(point: &[Complex64], frame: Frame<'_>, variant: u64) -> f64 {
    let mut random = Random::new(variant);
    let term = |(unknown, x): (usize, &Complex64)| {
        let axis = frame.axis(unknown);
        let (x, [of_re, of_im, of_logarithm]) = (x - axis.origin, random.three_factors());
        let weight = x.l1_norm().max(if axis.is_shifted() { axis.unit } else { axis.floor() });
        // The bits of a positive number are piecewise linear in it, and follow its logarithm.
        let logarithm = (weight.to_bits() as i64 - 1.0_f64.to_bits() as i64) as f64 / (1_u64 << 52) as f64;
        (of_re * x.re + of_im * x.im) / weight + of_logarithm * logarithm
    };
    point.iter().enumerate().map(term).sum::<f64>() / point.len() as f64
}
