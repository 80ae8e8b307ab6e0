//! Complex double-double on lanes. twofloat is scalar only, so it is the reference in the tests.
//!
//! Sums are the cheap kind, whose error is relative to the operands and not to the result. That is all
//! that a residual needs, since its operands carry errors of that size already.

use super::arithmetic::{Arithmetic, Constant, Rational};
use super::complex::{Cx, Slot, Slots};
use super::lanes::{Lanes, Real};

/// The unevaluated sum of two registers, of which `low` is at most half an ulp of `high`.
#[derive(Clone, Copy, Debug)]
pub struct Pair<R> {
    pub high: R,
    pub low: R,
}

impl<R: Real> Pair<R> {
    /// Knuth's two-sum, which is exact.
    #[inline(always)]
    pub fn of_sum(a: R, b: R) -> Self {
        let high = a + b;
        let from_b = high - a;
        Self { high, low: (a - (high - from_b)) + (b - from_b) }
    }

    /// Either operand may be as [`Self::times`] leaves it.
    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        let sum = Self::of_sum(self.high, other.high);
        Self { high: sum.high, low: sum.low + (self.low + other.low) }.normalised()
    }

    /// The result's `low` may be a few ulps of its `high`.
    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        let high = self.high * other.high;
        let error = self.high.product_error(other.high, high);
        Self { high, low: self.low.mul_add(other.high, self.high.mul_add(other.low, error)) }
    }

    #[inline(always)]
    pub fn negated(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }

    /// Dekker's fast two-sum.
    #[inline(always)]
    pub fn normalised(self) -> Self {
        let high = self.high + self.low;
        Self { high, low: self.low - (high - self.high) }
    }
}

/// A complex double-double for each lane, in registers.
#[derive(Clone, Copy, Debug)]
pub struct Wide<R> {
    pub high: Cx<R>,
    pub low: Cx<R>,
}

/// A complex double-double for each lane, in memory: the high part, then the low part.
pub type WideSlot<L> = [Slot<L>; 2];

impl<R: Real> Wide<R> {
    #[inline(always)]
    pub fn exactly(high: Cx<R>) -> Self {
        let zero = high.re.splat(0.0);
        Self { high, low: Cx { re: zero, im: zero } }
    }

    #[inline(always)]
    fn new(re: Pair<R>, im: Pair<R>) -> Self {
        Self { high: Cx { re: re.high, im: im.high }, low: Cx { re: re.low, im: im.low } }
    }

    #[inline(always)]
    fn re(self) -> Pair<R> {
        Pair { high: self.high.re, low: self.low.re }
    }

    #[inline(always)]
    fn im(self) -> Pair<R> {
        Pair { high: self.high.im, low: self.low.im }
    }
}

/// Complex double-double on lanes.
#[derive(Clone, Copy, Debug)]
pub struct DoubleDouble<L>(pub L);

impl<L: Lanes> DoubleDouble<L> {
    #[inline(always)]
    fn pair(self, value: &Rational<'_>) -> Pair<L::Real> {
        Pair { high: self.0.splat(value.high), low: self.0.splat(value.low) }
    }

    /// Reads a slot of f64.
    #[inline(always)]
    pub fn widen(self, slot: &Slot<L>) -> Wide<L::Real> {
        Wide::exactly(self.0.read(slot))
    }
}

/// Unoptimised builds would not inline `Double`'s operations. These are used from tables and short loops,
/// where forcing them inline costs little.
impl<L: Lanes> Arithmetic for DoubleDouble<L> {
    type Value = Wide<L::Real>;
    type Slot = WideSlot<L>;

    #[inline(always)]
    fn enter(self, body: impl FnOnce()) {
        self.0.enter(body);
    }
    #[inline(always)]
    fn load(self, slot: &Self::Slot) -> Self::Value {
        Wide { high: self.0.read(&slot[0]), low: self.0.read(&slot[1]) }
    }
    #[inline(always)]
    fn store(self, slot: &mut Self::Slot, value: Self::Value) {
        self.0.write(&mut slot[0], value.high);
        self.0.write(&mut slot[1], value.low);
    }
    #[inline(always)]
    fn constant(self, k: &Constant<'_>) -> Self::Value {
        Wide::new(self.pair(&k.re), self.pair(&k.im))
    }
    #[inline(always)]
    fn neg(self, a: Self::Value) -> Self::Value {
        Wide { high: -a.high, low: -a.low }
    }
    #[inline(always)]
    fn add(self, a: Self::Value, b: Self::Value) -> Self::Value {
        Wide::new(a.re().plus(b.re()), a.im().plus(b.im()))
    }
    #[inline(always)]
    fn mul(self, a: Self::Value, b: Self::Value) -> Self::Value {
        let re = a.re().times(b.re()).plus(a.im().times(b.im()).negated());
        Wide::new(re, a.re().times(b.im()).plus(a.im().times(b.re())))
    }
    #[inline(always)]
    fn scale(self, a: Self::Value, k: &Constant<'_>) -> Self::Value {
        let k = self.pair(&k.re);
        Wide::new(a.re().times(k).normalised(), a.im().times(k).normalised())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::backend::{Backend, with_lanes};
    use crate::math::random::Random;
    use num_complex::{Complex, Complex64};
    use twofloat::TwoFloat;

    type Reference = Complex<TwoFloat>;

    fn draw(random: &mut Random) -> Reference {
        let mut part = || {
            let high = (random.uniform() - 0.5) * libm::exp2(80.0 * random.uniform() - 40.0);
            TwoFloat::new_add(high, high * random.uniform() * 1e-16)
        };
        Complex::new(part(), part())
    }

    fn check<L: Lanes>(lanes: L, random: &mut Random) {
        let operands: Vec<[Reference; 2]> = (0..L::WIDTH).map(|_| [draw(random), draw(random)]).collect();
        let mut slots: [WideSlot<L>; 4] = bytemuck::Zeroable::zeroed();
        for (lane, pair) in operands.iter().enumerate() {
            for (slot, z) in slots.iter_mut().zip(pair) {
                L::set(&mut slot[0], lane, Complex64::new(z.re.hi(), z.im.hi()));
                L::set(&mut slot[1], lane, Complex64::new(z.re.lo(), z.im.lo()));
            }
        }
        let wide = DoubleDouble(lanes);
        let (a, b) = (wide.load(&slots[0]), wide.load(&slots[1]));
        wide.store(&mut slots[2], wide.sub(a, b));
        wide.store(&mut slots[3], wide.mul(a, b));
        let size = |z: Reference| z.re.hi().abs() + z.im.hi().abs();
        for (lane, &[a, b]) in operands.iter().enumerate() {
            for (slot, expected, scale) in [(slots[2], a - b, size(a) + size(b)), (slots[3], a * b, size(a) * size(b))]
            {
                let (high, low) = (L::get(&slot[0], lane), L::get(&slot[1], lane));
                let found = Complex::new(TwoFloat::new_add(high.re, low.re), TwoFloat::new_add(high.im, low.im));
                assert!(size(found - expected) <= 1e-31 * scale, "{found:?} is not {expected:?}");
            }
        }
    }

    #[test]
    fn every_back_end_agrees_with_twofloat() {
        let mut random = Random::new(1);
        for backend in Backend::available() {
            (0..5000).for_each(|_| with_lanes!(backend, |lanes| check(lanes, &mut random)));
        }
    }
}
