//! Discs in the complex plane, with centres of any length. The result of an operation holds all its results on its operands' points.

use super::scaled::{Estimate, Magnitude};
use crate::math::complex::ROUNDOFF;
use crate::math::elementary::Ball;
use crate::math::ring::{Division, Ring};
use num_bigint::BigInt;
use num_complex::{Complex, Complex64};
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

/// Beyond this power of two a number is unknown, or as good as zero. Sums of a few such exponents do not overflow.
const MOST_EXPONENT: i64 = 1 << 48;

/// The centre is `(re + i im) 2^exponent`.
#[derive(Clone, Debug, PartialEq)]
pub struct BigBall {
    re: BigInt,
    im: BigInt,
    exponent: i64,
    /// The centre's, to a few roundings of f64.
    modulus: Magnitude,
    pub radius: Magnitude,
}

/// The arithmetic of balls whose centres are rounded to so many bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bits(pub u64);

/// An integer over `2^shift`, where that has at most 64 bits.
fn leading(integer: &BigInt, shift: u64) -> f64 {
    let mut words = integer.iter_u64_digits().skip((shift / 64) as usize);
    let [low, high] = [(); 2].map(|()| u128::from(words.next().unwrap_or(0)));
    let size = ((high << 64 | low) >> (shift % 64)) as u64 as f64;
    if integer.sign() == num_bigint::Sign::Minus { -size } else { size }
}

/// `integer * 2^power`, rounded down.
fn shifted(integer: &BigInt, power: i64) -> BigInt {
    if power >= 0 { integer << power } else { integer >> -power }
}

impl BigBall {
    pub const ZERO: Self =
        Self { re: BigInt::ZERO, im: BigInt::ZERO, exponent: 0, modulus: Magnitude::ZERO, radius: Magnitude::ZERO };
    /// The whole plane.
    pub const UNKNOWN: Self =
        Self { re: BigInt::ZERO, im: BigInt::ZERO, exponent: 0, modulus: Magnitude::ZERO, radius: Magnitude::INFINITE };

    fn new(re: BigInt, im: BigInt, exponent: i64, radius: Magnitude) -> Self {
        let ball = Self { re, im, exponent, modulus: Magnitude::ZERO, radius };
        Self { modulus: ball.estimate().modulus(), ..ball }
    }

    pub fn exactly(value: impl Into<Complex64>) -> Self {
        let value = value.into();
        if !value.is_finite() {
            return Self::UNKNOWN;
        }
        let [(re, re_power), (im, im_power)] = [value.re, value.im].map(|part| {
            let (fraction, power) = libm::frexp(part);
            let integer = libm::ldexp(fraction, 53) as i64;
            let zeros = integer.trailing_zeros().min(53);
            (BigInt::from(integer >> zeros), (integer != 0).then(|| i64::from(power) - 53 + i64::from(zeros)))
        });
        let exponent = re_power.into_iter().chain(im_power).min().unwrap_or(0);
        let aligned = |part: BigInt, power: Option<i64>| part << (power.unwrap_or(exponent) - exponent);
        Self::new(aligned(re, re_power), aligned(im, im_power), exponent, Magnitude::ZERO)
    }

    pub fn from_estimate(estimate: Estimate) -> Self {
        let (mantissa, exponent) = estimate.parts();
        Self::exactly(mantissa).times_two_to(exponent)
    }

    pub fn times_two_to(self, power: i64) -> Self {
        if self.is_zero() || !self.radius.is_finite() {
            return self;
        }
        let factor = Magnitude::two_to(power);
        Self { exponent: self.exponent + power, modulus: self.modulus * factor, radius: self.radius * factor, ..self }
    }

    pub fn with_radius(self, radius: Magnitude) -> Self {
        Self { radius, ..self }
    }

    pub fn wider(self, more: Magnitude) -> Self {
        Self { radius: (self.radius + more).up(), ..self }
    }

    pub fn centre(&self) -> Self {
        self.clone().with_radius(Magnitude::ZERO)
    }

    fn length(&self) -> u64 {
        self.re.bits().max(self.im.bits())
    }

    /// The centre, to the digits of f64 in its larger part.
    pub fn estimate(&self) -> Estimate {
        let shift = self.length().saturating_sub(64);
        Estimate::new(Complex64::new(leading(&self.re, shift), leading(&self.im, shift)), self.exponent + shift as i64)
    }

    /// The centre, with each part rounded to f64 by itself.
    pub fn value(&self) -> Complex64 {
        Complex64::new(self.real_part().estimate().value().re, self.imaginary_part().estimate().value().re)
    }

    /// A multiple of it in f64, which is to zero and to the axes as it is.
    pub fn scaled(&self) -> Ball {
        if self.is_zero() { Ball::exactly(0.0) } else { self.clone().times_two_to(-self.reach().parts().1).rounded() }
    }

    /// Its centre and its radius in f64, with no allowance for their rounding.
    pub fn rounded(&self) -> Ball {
        Ball { centre: self.value().into(), radius: self.radius.value() }
    }

    /// The centre's parts, exactly.
    pub fn rational(&self) -> Complex<BigRational> {
        let unit = BigInt::from(1) << self.exponent.min(0).unsigned_abs();
        let part = |part: &BigInt| BigRational::new_raw(part << self.exponent.max(0), unit.clone());
        Complex::new(part(&self.re), part(&self.im))
    }

    pub fn modulus(&self) -> Magnitude {
        self.modulus
    }

    /// An upper bound on the modulus of its points.
    pub fn reach(&self) -> Magnitude {
        (self.modulus + self.radius).up()
    }

    pub fn excludes_zero(&self) -> bool {
        self.modulus > self.radius.up()
    }

    /// Whether it is zero and nothing else.
    pub fn is_zero(&self) -> bool {
        self.modulus.is_zero() && self.radius.is_zero()
    }

    /// Whether its points agree with its centre to so many bits.
    pub fn has_bits(&self, bits: u64) -> bool {
        self.radius <= self.modulus * Magnitude::two_to(-(bits as i64))
    }

    /// A bound on the relative error of [`value`](Self::value).
    pub fn accuracy(&self) -> f64 {
        if self.is_zero() { 0.0 } else { (self.radius / self.modulus).value() + ROUNDOFF }
    }

    pub fn real_part(&self) -> Self {
        Self::new(self.re.clone(), BigInt::ZERO, self.exponent, self.radius)
    }

    pub fn imaginary_part(&self) -> Self {
        Self::new(self.im.clone(), BigInt::ZERO, self.exponent, self.radius)
    }

    pub fn has_real_centre(&self) -> bool {
        self.im.is_zero()
    }

    /// The sign of all its points' real parts, or 0 if they have none in common.
    pub fn sign(&self) -> i8 {
        match self.re.sign() {
            _ if !self.real_part().excludes_zero() => 0,
            num_bigint::Sign::Minus => -1,
            _ => 1,
        }
    }

    pub fn conjugate(&self) -> Self {
        Self { im: -&self.im, ..self.clone() }
    }

    /// The same ball, but a part of the centre that may be zero is.
    pub fn tidied(&self) -> Self {
        let [re, im] = [self.real_part(), self.imaginary_part()];
        let lost = [&re, &im].into_iter().filter(|part| !part.excludes_zero()).map(Self::modulus);
        let radius = lost.fold(self.radius, |radius, lost| radius + lost);
        let kept = |part: Self| if part.excludes_zero() { part.re } else { BigInt::ZERO };
        Self::new(kept(re), kept(im), self.exponent, if radius == self.radius { radius } else { radius.up() })
    }
}

/// A point in f64.
pub fn rounded(point: &[BigBall]) -> Vec<Complex64> {
    point.iter().map(BigBall::value).collect()
}

impl Bits {
    fn round(self, mut re: BigInt, mut im: BigInt, mut exponent: i64, mut radius: Magnitude) -> BigBall {
        let excess = re.bits().max(im.bits()).saturating_sub(self.0);
        if excess > 0 {
            re >>= excess;
            im >>= excess;
            exponent += excess as i64;
            radius = radius + Magnitude::two_to(exponent + 1);
        }
        // An iteration that runs away squares its numbers again and again.
        match exponent {
            MOST_EXPONENT.. => BigBall::UNKNOWN,
            _ if exponent < -MOST_EXPONENT => {
                BigBall::ZERO.with_radius((radius + Magnitude::two_to(self.0 as i64 + 1 - MOST_EXPONENT)).up())
            }
            _ => BigBall::new(re, im, exponent, radius.up()),
        }
    }

    pub fn rounded(self, a: &BigBall) -> BigBall {
        self.round(a.re.clone(), a.im.clone(), a.exponent, a.radius)
    }

    pub fn rational(self, value: &Complex<BigRational>) -> BigBall {
        let part = |part: &BigRational| {
            let (numerator, denominator) = (part.numer(), part.denom());
            if denominator.to_u8() == Some(1) {
                return self.round(numerator.clone(), BigInt::ZERO, 0, Magnitude::ZERO);
            }
            let shift = (self.0 + denominator.bits()).saturating_sub(numerator.bits()) as i64;
            self.round((numerator << shift) / denominator, BigInt::ZERO, -shift, Magnitude::two_to(-shift))
        };
        self.add(&part(&value.re), &self.mul(&part(&value.im), &BigBall::exactly(Complex64::I)))
    }

    pub fn divide(self, a: &BigBall, b: &BigBall) -> BigBall {
        self.mul(a, &self.inverse(b))
    }

    /// About the nanoseconds of a multiply-add, which is the unit of all work.
    pub fn cost(self) -> u64 {
        300 + 2 * (self.0 / 64).pow(2).min(40 * (self.0 / 64))
    }
}

impl Ring for Bits {
    type Element = BigBall;

    fn integer(&self, value: i64) -> BigBall {
        BigBall::new(value.into(), BigInt::ZERO, 0, Magnitude::ZERO)
    }

    fn neg(&self, a: &BigBall) -> BigBall {
        BigBall { re: -&a.re, im: -&a.im, ..*a }
    }

    fn add(&self, a: &BigBall, b: &BigBall) -> BigBall {
        let mut radius = a.radius + b.radius;
        if a.modulus.is_zero() || b.modulus.is_zero() {
            return if a.modulus.is_zero() { b } else { a }.clone().with_radius(radius.up());
        }
        let (least, top) = (a.exponent.min(b.exponent), |ball: &BigBall| ball.exponent + ball.length() as i64);
        // Bits that are far below the larger operand's last are not worth aligning.
        let exponent = least.max(top(a).max(top(b)) - self.0 as i64 - 2);
        if exponent > least {
            radius = radius + Magnitude::two_to(exponent + 2);
        }
        let sum = |of_a: &BigInt, of_b: &BigInt| match (a.exponent - exponent, b.exponent - exponent) {
            (0, 0) => of_a + of_b,
            (0, power) => shifted(of_b, power) + of_a,
            (power, 0) => shifted(of_a, power) + of_b,
            (first, second) => shifted(of_a, first) + shifted(of_b, second),
        };
        self.round(sum(&a.re, &b.re), sum(&a.im, &b.im), exponent, radius)
    }

    fn mul(&self, a: &BigBall, b: &BigBall) -> BigBall {
        if a.is_zero() || b.is_zero() {
            return BigBall::ZERO;
        }
        let radius = a.modulus * b.radius + a.radius * (b.modulus + b.radius);
        let (re, im) = (&a.re * &b.re - &a.im * &b.im, &a.re * &b.im + &a.im * &b.re);
        self.round(re, im, a.exponent + b.exponent, radius)
    }
}

impl Division for Bits {
    type Size = Magnitude;

    /// Within half of `|c|` from `c`, the inverse moves at most twice as fast as at `c`.
    fn inverse(&self, a: &BigBall) -> BigBall {
        if a.radius + a.radius >= a.modulus {
            return BigBall::UNKNOWN;
        }
        let (shift, square) = (self.0 + a.length() + 1, &a.re * &a.re + &a.im * &a.im);
        let (exponent, share) = (-a.exponent - shift as i64, (a.radius / a.modulus).value());
        let moved = a.radius / (a.modulus * a.modulus) * Magnitude::from(1.0 + 2.0 * share);
        let radius = moved + Magnitude::two_to(exponent + 1);
        self.round((&a.re << shift) / &square, -((&a.im << shift) / &square), exponent, radius)
    }

    fn is_zero(&self, a: &BigBall) -> bool {
        a.is_zero()
    }

    fn size(&self, a: &BigBall) -> Magnitude {
        a.modulus
    }
}

/// The arithmetic of the centres alone, for iterations that correct their own errors.
#[derive(Clone, Copy, Debug)]
pub struct Centres(pub Bits);

impl Ring for Centres {
    type Element = BigBall;

    fn integer(&self, value: i64) -> BigBall {
        self.0.integer(value)
    }
    fn neg(&self, a: &BigBall) -> BigBall {
        self.0.neg(a)
    }
    fn add(&self, a: &BigBall, b: &BigBall) -> BigBall {
        pinned(self.0.add(a, b))
    }
    fn mul(&self, a: &BigBall, b: &BigBall) -> BigBall {
        pinned(self.0.mul(a, b))
    }
}

impl Division for Centres {
    type Size = Magnitude;

    fn inverse(&self, a: &BigBall) -> BigBall {
        pinned(self.0.inverse(&pinned(a.clone())))
    }
    fn is_zero(&self, a: &BigBall) -> bool {
        a.is_zero()
    }
    fn size(&self, a: &BigBall) -> Magnitude {
        a.modulus
    }
}

/// Its centre, unless nothing is known of it.
fn pinned(ball: BigBall) -> BigBall {
    if ball.radius.is_finite() { ball.with_radius(Magnitude::ZERO) } else { ball }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::random::Random;

    type Exact = Complex<BigRational>;

    fn exact(size: Magnitude) -> BigRational {
        BigBall::from_estimate(size.into()).rational().re
    }

    /// A ball, and a point on its rim.
    fn draw(random: &mut Random, bits: Bits) -> (BigBall, Exact) {
        let mut part = || {
            let numerator = BigInt::from(random.bits() as i64).pow(random.bits() as u32 % 4);
            BigRational::new(numerator * (random.bits() % 3), (1 + random.bits() % 5).into())
        };
        let centre = bits.rational(&Exact::new(part(), part())).centre().times_two_to(random.bits() as i64 % 3 * 700);
        let radius = centre.modulus() * [0.0, 0.0, 1e-40, 1e-3, 0.4][random.bits() as usize % 5].into();
        let slope = Exact::new(BigRational::from_integer(32.into()), BigInt::from(random.bits() as i8).into());
        let on_rim = centre.rational() + &slope / slope.conj() * exact(radius);
        (centre.with_radius(radius), on_rim)
    }

    #[test]
    fn operations_enclose_the_exact_results() {
        let mut random = Random::new(0);
        for bits in [8, 64, 100, 300].map(Bits).into_iter().cycle().take(240) {
            let [(a, in_a), (b, in_b)] = [(); 2].map(|()| draw(&mut random, bits));
            let mut results = vec![(bits.sub(&a, &b), &in_a - &in_b), (bits.mul(&a, &b), &in_a * &in_b)];
            results.extend((!in_a.is_zero()).then(|| (bits.inverse(&a), in_a.inv())));
            for (ball, value) in results.into_iter().chain([(bits.rational(&in_a), in_a.clone())]) {
                assert!((value - ball.rational()).norm_sqr() <= exact(ball.radius).pow(2), "{a:?} {b:?} {ball:?}");
            }
            assert!(!a.radius.is_zero() || a.is_zero() || bits.inverse(&a).has_bits(bits.0 - 4));
        }
    }

    #[test]
    fn numbers_that_run_away_end_as_unknown_or_as_zero() {
        let [large, small] =
            [3.0, 0.3].map(|start| (0..100).fold(BigBall::exactly(start), |x, _| Bits(64).mul(&x, &x)));
        assert!(!large.radius.is_finite() && !small.excludes_zero() && small.reach().value() == 0.0);
    }
}
