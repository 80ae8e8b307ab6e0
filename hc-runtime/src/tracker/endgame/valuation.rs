//! Tells divergence by valuation.
//!
//! If `x = c t^ν (1 + ..)`, then `t x'/x` tends to the valuation `ν`, which is negative for a coordinate
//! that diverges. A path to a large finite root, such as `1/(t + ε)`, looks the same but for a drift of
//! `ε/t` in `ν`. So `drift * t` bounds the `ε` that could still be hiding, and no size is ever cut off.

use super::Lane;
use crate::math::complex::divide;
use num_complex::Complex64;

/// A valuation is `-k/m` for a winding number `m`, and `m` is rarely above 30.
const SLOWEST_DIVERGENCE: f64 = -0.03;
/// A valuation counts as steady if its drift and its imaginary part are below this part of it.
const STEADY: f64 = 0.1;

/// A coordinate with a steady negative valuation.
#[derive(Clone, Copy, Debug)]
pub struct Divergence {
    /// The `t` since which there has been such a coordinate.
    pub since: f64,
    unknown: usize,
    size: f64,
    valuation: f64,
    /// `|dν / d log t|`
    pub drift: f64,
}

impl Divergence {
    /// The steadiest one that the Taylor coefficients show.
    pub fn by_series(lane: &Lane<'_>, since: f64) -> Option<Self> {
        let of = |unknown: usize| {
            let [x, first, second]: [Complex64; 3] =
                core::array::from_fn(|order| lane.column.coefficient(unknown, order));
            let valuation = -divide(first, x);
            if !(valuation.re < SLOWEST_DIVERGENCE && x.l1_norm() > lane.column.floor(unknown)) {
                return None;
            }
            let drift = (valuation + 2.0 * divide(second, x) - valuation * valuation).l1_norm().max(f64::EPSILON);
            let is_steady = drift + valuation.im.abs() <= STEADY * -valuation.re;
            is_steady.then(|| Self { since, unknown, size: x.norm(), valuation: valuation.re, drift })
        };
        (0..lane.unknowns()).filter_map(of).min_by(|a, b| a.drift.total_cmp(&b.drift))
    }

    /// This one, if it has gone on growing as it did while `t` shrank by the given ratio. The points stay accurate
    /// long after rounding errors have swamped the Taylor coefficients.
    pub fn by_secant(self, lane: &Lane<'_>, shrinkage: f64) -> Option<Self> {
        let size = lane.column.coefficient(self.unknown, 0).norm();
        let drift = (libm::log(size / self.size) / libm::log(shrinkage) - self.valuation).abs().max(self.drift);
        (drift <= 2.0 * STEADY * -self.valuation).then_some(Self { size, drift, ..self })
    }
}
