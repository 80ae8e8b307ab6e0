//! Numbers with the digits of f64, and an exponent that does not overflow.

use num_complex::Complex64;
use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// `mantissa * 2^exponent`. The mantissa's size is from 1/2 to 1, unless it is zero or not finite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scaled<T> {
    mantissa: T,
    exponent: i64,
}

/// A size or a bound, which is never negative. What would be NaN is infinite.
pub type Magnitude = Scaled<f64>;
pub type Estimate = Scaled<Complex64>;

/// The exponent of what is not finite, and the negative of zero's. Sums of a few do not overflow.
const BEYOND: i64 = i64::MAX / 8;

pub trait Mantissa: Copy + From<f64> + Add<Output = Self> + Mul<Output = Self> + Div<Output = Self> {
    fn size(self) -> f64;
    fn times(self, factor: f64) -> Self;
}

impl Mantissa for f64 {
    fn size(self) -> f64 {
        self.abs()
    }
    fn times(self, factor: f64) -> Self {
        self * factor
    }
}

impl Mantissa for Complex64 {
    fn size(self) -> f64 {
        self.re.abs() / 2.0 + self.im.abs() / 2.0
    }
    fn times(self, factor: f64) -> Self {
        self * factor
    }
}

/// `value * 2^power`, in two steps so that neither factor overflows.
fn shifted<T: Mantissa>(value: T, power: i64) -> T {
    let (power, two_to) = (power.clamp(-2044, 2044), |power: i64| f64::from_bits(((power + 1023) as u64) << 52));
    value.times(two_to(power / 2)).times(two_to(power - power / 2))
}

impl<T: Mantissa> Scaled<T> {
    pub fn new(mantissa: T, exponent: i64) -> Self {
        match mantissa.size() {
            0.0 => Self { mantissa, exponent: -BEYOND },
            size if size.is_finite() && exponent < BEYOND / 2 => {
                let shift = i64::from(libm::frexp(size).1);
                Self { mantissa: shifted(mantissa, -shift), exponent: (exponent + shift).max(-BEYOND / 2) }
            }
            _ => Self { mantissa: f64::INFINITY.into(), exponent: BEYOND },
        }
    }

    pub fn two_to(power: i64) -> Self {
        Self::new(1.0.into(), power)
    }

    /// The nearest that f64 has.
    pub fn value(self) -> T {
        shifted(self.mantissa, self.exponent)
    }

    pub fn parts(self) -> (T, i64) {
        (self.mantissa, self.exponent)
    }

    pub fn is_finite(self) -> bool {
        self.exponent < BEYOND
    }

    pub fn is_zero(self) -> bool {
        self.exponent == -BEYOND
    }
}

impl Magnitude {
    pub const ZERO: Self = Self { mantissa: 0.0, exponent: -BEYOND };
    pub const INFINITE: Self = Self { mantissa: f64::INFINITY, exponent: BEYOND };

    pub fn log2(self) -> f64 {
        libm::log2(self.mantissa) + self.exponent as f64
    }

    pub fn exp2(power: f64) -> Self {
        Self::new(libm::exp2(power - power.floor()), power.floor() as i64)
    }

    pub fn max(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    pub fn min(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    /// An upper bound, from its value after a few roundings.
    pub fn up(self) -> Self {
        Self::new(self.mantissa * (1.0 + 64.0 * f64::EPSILON), self.exponent)
    }
}

impl Estimate {
    pub fn modulus(self) -> Magnitude {
        Magnitude::new(self.mantissa.norm_sqr().sqrt(), self.exponent)
    }
}

impl<T: Mantissa> From<T> for Scaled<T> {
    fn from(value: T) -> Self {
        Self::new(value, 0)
    }
}

impl From<Magnitude> for Estimate {
    fn from(size: Magnitude) -> Self {
        Self::new(size.mantissa.into(), size.exponent)
    }
}

impl PartialOrd for Magnitude {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (self.exponent, self.mantissa).partial_cmp(&(other.exponent, other.mantissa))
    }
}

impl<T: Mantissa> Add for Scaled<T> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let (large, small) = if self.exponent >= other.exponent { (self, other) } else { (other, self) };
        Self::new(large.mantissa + shifted(small.mantissa, small.exponent - large.exponent), large.exponent)
    }
}

impl<T: Mantissa> Mul for Scaled<T> {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

impl<T: Mantissa> Div for Scaled<T> {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        Self::new(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }
}

impl Neg for Estimate {
    type Output = Self;
    fn neg(self) -> Self {
        Self { mantissa: -self.mantissa, ..self }
    }
}

impl Sub for Estimate {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}
