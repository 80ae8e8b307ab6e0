//! Complex numbers on lanes, with the real and the imaginary parts in separate registers.

use super::lanes::{Lanes, Mask, Real};
use core::ops::{Add, Mul, Neg, Sub};
use num_complex::Complex64;

/// The unit roundoff of f64, which the paper calls `u`.
pub const ROUNDOFF: f64 = f64::EPSILON / 2.0;

/// One complex number for each lane, in registers.
#[derive(Clone, Copy, Debug)]
pub struct Cx<R> {
    pub re: R,
    pub im: R,
}

/// One complex number for each lane, in memory: the real parts, then the imaginary parts.
pub type Slot<L> = [<L as Lanes>::Array; 2];

/// Moves complex numbers between memory, registers and single lanes.
pub trait Slots: Lanes {
    #[inline(always)]
    fn read(self, slot: &Slot<Self>) -> Cx<Self::Real> {
        Cx { re: self.load(&slot[0]), im: self.load(&slot[1]) }
    }

    #[inline(always)]
    fn write(self, slot: &mut Slot<Self>, value: Cx<Self::Real>) {
        *slot = [self.store(value.re), self.store(value.im)];
    }

    /// Leaves the lanes outside `mask` as they are.
    #[inline(always)]
    fn write_where(self, mask: Mask, slot: &mut Slot<Self>, value: Cx<Self::Real>) {
        self.write(slot, value.or_else(mask, self.read(slot)));
    }

    #[inline(always)]
    fn broadcast(self, value: Complex64) -> Cx<Self::Real> {
        Cx { re: self.splat(value.re), im: self.splat(value.im) }
    }

    #[inline(always)]
    fn zero(self) -> Cx<Self::Real> {
        self.broadcast(Complex64::ZERO)
    }

    /// Unlike a maximum, a sum lets no NaN slip through.
    #[inline(always)]
    fn weighted_norm(self, vector: &[Slot<Self>], inverse_weights: &[Self::Array]) -> Self::Real {
        let mut sum = self.splat(0.0);
        for (entry, inverse_weight) in vector.iter().zip(inverse_weights) {
            sum = sum + self.read(entry).scale(self.load(inverse_weight)).norm_sqr();
        }
        sum.sqrt()
    }

    #[inline(always)]
    fn get(slot: &Slot<Self>, lane: usize) -> Complex64 {
        Complex64::new(Self::lane(&slot[0], lane), Self::lane(&slot[1], lane))
    }

    #[inline(always)]
    fn set(slot: &mut Slot<Self>, lane: usize, value: Complex64) {
        Self::set_lane(&mut slot[0], lane, value.re);
        Self::set_lane(&mut slot[1], lane, value.im);
    }

    /// What [`get`](Self::get) rounds off.
    fn get_remainder(slot: &Slot<Self>, lane: usize) -> Complex64 {
        Complex64::new(Self::remainder(&slot[0], lane), Self::remainder(&slot[1], lane))
    }

    /// Sets a lane to `a + b`, as nearly as it holds that.
    fn set_to_sum(slot: &mut Slot<Self>, lane: usize, a: Complex64, b: Complex64) {
        Self::set_sum(&mut slot[0], lane, a.re, b.re);
        Self::set_sum(&mut slot[1], lane, a.im, b.im);
    }

    fn gather(slots: &[Slot<Self>], lane: usize, values: &mut [Complex64]) {
        values.iter_mut().zip(slots).for_each(|(value, slot)| *value = Self::get(slot, lane));
    }

    fn scatter(slots: &mut [Slot<Self>], lane: usize, values: &[Complex64]) {
        slots.iter_mut().zip(values).for_each(|(slot, value)| Self::set(slot, lane, *value));
    }
}

impl<L: Lanes> Slots for L {}

impl<R: Real> Cx<R> {
    /// `addend + self * factor`
    #[inline(always)]
    pub fn mul_add(self, factor: Self, addend: Self) -> Self {
        Self {
            re: (-self.im).mul_add(factor.im, self.re.mul_add(factor.re, addend.re)),
            im: self.im.mul_add(factor.re, self.re.mul_add(factor.im, addend.im)),
        }
    }

    /// `minuend - self * factor`
    #[inline(always)]
    pub fn mul_sub(self, factor: Self, minuend: Self) -> Self {
        let negated = -self;
        Self {
            re: self.im.mul_add(factor.im, negated.re.mul_add(factor.re, minuend.re)),
            im: negated.im.mul_add(factor.re, negated.re.mul_add(factor.im, minuend.im)),
        }
    }

    #[inline(always)]
    pub fn square(self) -> Self {
        Self { re: (-self.im).mul_add(self.im, self.re * self.re), im: (self.re + self.re) * self.im }
    }

    #[inline(always)]
    pub fn scale(self, factor: R) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    /// `addend + self * factor`
    #[inline(always)]
    pub fn scale_add(self, factor: R, addend: Self) -> Self {
        Self { re: self.re.mul_add(factor, addend.re), im: self.im.mul_add(factor, addend.im) }
    }

    #[inline(always)]
    pub fn norm_sqr(self) -> R {
        self.re.mul_add(self.re, self.im * self.im)
    }

    /// `|re| + |im|`, which is within a factor of √2 of the modulus and does not overflow before it.
    #[inline(always)]
    pub fn size(self) -> R {
        self.re.abs() + self.im.abs()
    }

    /// Scales first, since the squared modulus overflows from 1e154 on.
    #[inline(always)]
    pub fn reciprocal(self) -> Self {
        let shrink = self.re.splat(1.0) / self.size();
        let unit = self.scale(shrink);
        Self { re: unit.re, im: -unit.im }.scale(shrink / unit.norm_sqr())
    }

    /// `self` in the lanes of `mask`, and `other` elsewhere.
    #[inline(always)]
    pub fn or_else(self, mask: Mask, other: Self) -> Self {
        Self { re: self.re.or_else(mask, other.re), im: self.im.or_else(mask, other.im) }
    }
}

impl<R: Real> Add for Cx<R> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<R: Real> Sub for Cx<R> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl<R: Real> Neg for Cx<R> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { re: -self.re, im: -self.im }
    }
}

impl<R: Real> Mul for Cx<R> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self { re: (-self.im).mul_add(other.im, self.re * other.re), im: self.im.mul_add(other.re, self.re * other.im) }
    }
}

impl From<Complex64> for Cx<f64> {
    #[inline(always)]
    fn from(Complex64 { re, im }: Complex64) -> Self {
        Self { re, im }
    }
}

impl From<Cx<f64>> for Complex64 {
    #[inline(always)]
    fn from(Cx { re, im }: Cx<f64>) -> Self {
        Self { re, im }
    }
}

/// A quotient that stays right near the ends of f64's range, where num-complex's `/` gives NaN.
pub fn divide(dividend: Complex64, divisor: Complex64) -> Complex64 {
    dividend * Complex64::from(Cx::from(divisor).reciprocal())
}
