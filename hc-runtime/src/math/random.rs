//! Seeded random numbers, the same on every machine.

use core::f64::consts::TAU;
use hc_format::hash::split_mix;
use num_complex::Complex64;

#[derive(Clone, Debug)]
pub struct Random(u64);

impl Random {
    #[inline]
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    #[inline]
    pub fn bits(&mut self) -> u64 {
        split_mix(&mut self.0)
    }

    /// The seed from which it would go on in the same way.
    #[cfg(feature = "std")]
    pub fn state(&self) -> u64 {
        self.0
    }

    /// In `0.0..1.0`.
    pub fn uniform(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// On the unit circle.
    pub fn phase(&mut self) -> Complex64 {
        let (im, re) = libm::sincos(TAU * self.uniform());
        Complex64::new(re, im)
    }

    /// Any direction, and a modulus between 1/2 and 3/2, so that none is near zero by accident.
    pub fn generic(&mut self) -> Complex64 {
        self.phase() * (0.5 + self.uniform())
    }

    /// Three numbers between -1 and 1, of 21 bits each, for the price of one.
    #[inline]
    pub fn three_factors(&mut self) -> [f64; 3] {
        let bits = self.bits();
        [0, 21, 42].map(|used| f64::from(((bits << used) as i64 >> 43) as i32) / f64::from(1 << 20))
    }

    /// In the square with corners ±1 ± i, with no trigonometry.
    pub fn in_square(&mut self) -> Complex64 {
        Complex64::new(2.0 * self.uniform() - 1.0, 2.0 * self.uniform() - 1.0)
    }
}

/// A fixed, generic complex number for each index, with parts between -1 and 1.
#[inline(always)]
pub fn direction(index: usize) -> Complex64 {
    // The fractional parts of multiples of two irrational numbers.
    let part = |multiplier: u32| f64::from((index as u32 + 1).wrapping_mul(multiplier) as i32) / f64::from(i32::MAX);
    Complex64::new(part(0x9e37_79b9), part(0x6a09_e667))
}
