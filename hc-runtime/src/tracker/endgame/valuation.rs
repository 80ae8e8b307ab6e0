//! Tells divergence by valuation, and extrapolates a path that converges.
//!
//! If `x = c t^ν (1 + ..)`, then `t x'/x` tends to the valuation `ν`, which is negative for a coordinate
//! that diverges. A path to a large finite root, such as `1/(t + ε)`, looks the same but for a drift of
//! `ε/t` in `ν`. So `drift * t` bounds the `ε` that could still be hiding, and no size is ever cut off.

use crate::math::complex::divide;
use crate::tracker::lane::Lane;
use num_complex::Complex64;

/// A valuation is `-k/m` for a winding number `m`, and `m` is rarely above 30.
pub const SLOWEST_DIVERGENCE: f64 = -0.03;
/// A valuation counts as steady if its drift and its imaginary part are below this part of it.
pub const STEADY: f64 = 0.1;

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
    pub fn by_series(lane: &Lane<'_, '_>, t: Complex64, since: f64) -> Option<Self> {
        let of = |unknown: usize| {
            let [x, first, second] = lane.series(unknown, t);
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
    pub fn by_secant(self, lane: &Lane<'_, '_>, t: Complex64, shrinkage: f64) -> Option<Self> {
        let size = lane.series(self.unknown, t)[0].norm();
        let drift = (libm::log(size / self.size) / libm::log(shrinkage) - self.valuation).abs().max(self.drift);
        (drift <= 2.0 * STEADY * -self.valuation).then_some(Self { size, drift, ..self })
    }
}

/// After a step in extended precision: the largest relative error that f64 would cause in a coordinate that grows.
pub fn noise_of_growth(lane: &Lane<'_, '_>, t: Complex64) -> f64 {
    let of = |unknown: usize| {
        let [x, first, _] = lane.series(unknown, t);
        let grows = -divide(first, x).re < SLOWEST_DIVERGENCE && x.l1_norm() > lane.frames.to.axis(unknown).unit;
        grows.then(|| lane.column.f64_noise(unknown) / x.l1_norm())
    };
    (0..lane.unknowns()).filter_map(of).fold(0.0, f64::max)
}

/// The way that a coordinate has left to go if it is `a + c t^ν`, and an estimate of that way's error.
/// Both the first two and the last two Taylor coefficients give `ν`.
pub fn way_left(lane: &Lane<'_, '_>, unknown: usize, t: Complex64) -> (Complex64, f64) {
    let ([_, first, second], ratio) = (lane.series(unknown, t), lane.column.coefficient(unknown, 3));
    let (early, late) = (1.0 - 2.0 * divide(second, first), 2.0 - 3.0 * ratio);
    let origin_way = lane.column.coefficient(unknown, 1) - first;
    // With nothing known of `ν` but that it is not tiny.
    let unexplained = first.l1_norm() / -SLOWEST_DIVERGENCE;
    let error = divide(first * (early - late), early * early * early).l1_norm();
    if early.re > -SLOWEST_DIVERGENCE && error < unexplained {
        (origin_way + divide(first, early), error)
    } else {
        (origin_way, unexplained)
    }
}

/// The valuation of the coordinate that grows fastest.
pub fn fastest_growth(lane: &Lane<'_, '_>, t: Complex64) -> f64 {
    let of = |unknown: usize| {
        let [x, first, _] = lane.series(unknown, t);
        if x.l1_norm() > lane.column.floor(unknown) { -divide(first, x).re } else { 0.0 }
    };
    (0..lane.unknowns()).map(of).fold(0.0, f64::min)
}
