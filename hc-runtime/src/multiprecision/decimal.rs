//! Real numbers with many decimal digits, as users get them.

use super::ball::BigBall;
use num_bigint::BigInt;
use num_complex::Complex;
use num_traits::{Signed, Zero};
use std::f64::consts::LOG10_2;
use std::fmt;

/// A real number to some significant digits. It prints them all, as in `-1.4142e-3`, and zero as `0`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decimal {
    is_negative: bool,
    /// From the first that is not zero. Zero has none.
    digits: Box<str>,
    /// The power of ten of the first.
    exponent: i64,
}

impl Decimal {
    /// Each part of a ball, to so many digits, or to as many as the ball knows of it.
    pub(crate) fn parts(ball: &BigBall, digits: u32) -> Complex<Self> {
        Complex::new(Self::of(&ball.real_part(), digits), Self::of(&ball.imaginary_part(), digits))
    }

    fn of(part: &BigBall, digits: u32) -> Self {
        if !part.excludes_zero() {
            return Self { is_negative: false, digits: "".into(), exponent: 0 };
        }
        let known = (part.modulus().log2() - part.radius.log2()) * LOG10_2;
        let (digits, value) = (i64::from(digits).min(known as i64).max(1), part.rational().re);
        // The estimate may be one too low, and rounding up may add a digit.
        let mut exponent = (part.modulus().log2() * LOG10_2 - 1e-6).floor() as i64;
        loop {
            let (shift, ten_to) = (digits - 1 - exponent, |power: i64| BigInt::from(10).pow(power.max(0) as u32));
            let (numerator, denominator) = (value.numer().abs() * ten_to(shift), value.denom() * ten_to(-shift));
            let text = ((2_u8 * numerator + &denominator) / (2_u8 * denominator)).to_string();
            if text.len() as i64 <= digits {
                return Self { is_negative: value.numer() < &BigInt::zero(), digits: text.into(), exponent };
            }
            exponent += 1;
        }
    }

    /// The nearest f64.
    pub fn to_f64(&self) -> f64 {
        self.to_string().parse().unwrap_or(f64::NAN)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((first, rest)) = self.digits.split_at_checked(1) else { return f.pad("0") };
        let (sign, point) = (if self.is_negative { "-" } else { "" }, if rest.is_empty() { "" } else { "." });
        f.pad(&format!("{sign}{first}{point}{rest}e{}", self.exponent))
    }
}
