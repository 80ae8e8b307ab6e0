//! Where a path was at the waypoint, in a few bytes.

use crate::math::tolerance::MARGIN;
use num_complex::{Complex32, Complex64};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Passage {
    /// The path was not seen there.
    Unknown,
    /// The mark of its point. That of the same path is within the radius.
    At { mark: Complex32, radius: f32 },
    /// It is the image of a path that was seen.
    Mirrored,
}

impl Passage {
    /// For coordinates with their units, and their relative error. Neither their order nor their phases change the mark.
    pub fn of(coordinates: impl ExactSizeIterator<Item = (Complex64, f64)>, error: f64) -> Self {
        let count = coordinates.len() as f64;
        let turn = |(x, unit): (Complex64, f64)| libm::sincos(libm::log1p(x.norm() / unit));
        let mark = coordinates.map(turn).map(|(im, re)| Complex64::new(re, im)).sum::<Complex64>() / count;
        let radius = (MARGIN * (error + f64::from(f32::EPSILON))) as f32;
        let is_known = mark.is_finite() && radius.is_finite();
        if is_known { Self::At { mark: Complex32::new(mark.re as f32, mark.im as f32), radius } } else { Self::Unknown }
    }
}
