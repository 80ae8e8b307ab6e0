//! The symmetries that the compiler has found.

use super::description::Model;
use super::indices::Indices;
use core::f64::consts::TAU;
use hc_format::instruction::index;
use num_complex::Complex64;

/// Takes the roots of any problem to roots of the same problem. For each coordinate of an image it has three numbers: the coordinate
/// that it comes from, and the numerator and the denominator of the part of a turn by which that is multiplied.
#[derive(Clone, Copy)]
pub struct Generator<'a>(Indices<'a>);

impl Generator<'_> {
    /// What the rounding of a root of unity, and of the product with it, adds to a coordinate's relative error.
    pub const ERROR: f64 = 8.0 * f64::EPSILON;

    /// Writes a point's image. It says whether that took only signs, and so is exact, and real where the point is.
    #[inline]
    pub fn apply(self, point: &[Complex64], image: &mut [Complex64]) -> bool {
        let mut is_real = true;
        for (entry, [source, numerator, denominator]) in image.iter_mut().zip(self.0.triples()) {
            *entry = match (point[index(source)], index(denominator)) {
                (x, 1) => x,
                // A zero keeps its sign, which would otherwise show when it is printed.
                (x, 2) => Complex64::ZERO - x,
                (x, parts) => {
                    let (im, re) = libm::sincos(TAU * index(numerator) as f64 / parts as f64);
                    is_real = false;
                    x * Complex64::new(re, im)
                }
            };
        }
        is_real
    }
}

impl<'a> Model<'a> {
    pub(crate) fn generators(&self) -> impl Iterator<Item = Generator<'a>> {
        self.symmetries.0.chunks(3 * self.unknowns()).map(|words| Generator(Indices(words)))
    }

    #[inline]
    pub(crate) fn generator(&self, number: usize) -> Generator<'a> {
        Generator(self.symmetries.range(3 * self.unknowns() * number..3 * self.unknowns() * (number + 1)))
    }

    /// The direction that moves an unknown's or a parameter's slot, if one does, and the sign with which it does.
    #[inline]
    pub(crate) fn shift_of(&self, slot: usize) -> Option<(usize, f64)> {
        let word = i32::from_le_bytes(*self.shifts.0.get(slot)?);
        (word != 0).then(|| (word.unsigned_abs() as usize - 1, word.signum().into()))
    }
}
