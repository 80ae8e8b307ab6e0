//! The functions of a formula, on big balls. All come from the exponential's series and from Newton's method.
//!
//! A ball that touches the negative axis is taken to stand for a point on it.

use super::ball::{BigBall, Bits, Centres};
use super::scaled::{Estimate, Magnitude};
use crate::math::elementary::LN_OF_ZERO;
use crate::math::ring::{Division, Ring};
use hc_format::formula::Function;
use num_complex::Complex64;
use std::f64::consts::LN_2;

/// The exponential of a real part beyond this is taken as zero, or as unknown.
const LARGEST_EXPONENT: f64 = 1e12;
/// The right bits of a first guess from f64, even of a large logarithm.
const GUESSED_BITS: u64 = 24;

impl Bits {
    /// An angle, so many turns on.
    pub fn turned(self, angle: &BigBall, turns: i64) -> BigBall {
        match turns {
            0 => angle.clone(),
            _ => self.add(angle, &self.mul(&self.apply(Function::Pi, &BigBall::ZERO), &self.integer(2 * turns))),
        }
    }

    pub fn apply(self, function: Function, z: &BigBall) -> BigBall {
        match function {
            Function::Pi => self.ln(&self.integer(-1)).imaginary_part(),
            Function::IsPositive => self.integer((z.sign() > 0).into()),
            Function::IsNotNegative => self.integer((z.sign() >= 0).into()),
            _ if !z.radius.is_finite() => BigBall::UNKNOWN,
            Function::Reciprocal => self.inverse(z),
            Function::Quotient => z.clone(),
            Function::Sqrt => self.sqrt(&z.tidied()),
            Function::Exp => self.exp(z),
            Function::LnOfBase if !z.excludes_zero() => BigBall::exactly(LN_OF_ZERO),
            Function::Ln | Function::LnOfBase => self.ln(&z.tidied()),
            Function::Sin | Function::Cos => self.turn(z, function),
            Function::Cbrt if z.sign() < 0 => self.neg(&self.cbrt(&self.neg(z))),
            Function::Cbrt => self.cbrt(z),
            Function::Atan => self.atan(z),
            Function::Expm1 => self.sub(&self.beside_one(z).exp(z), &self.integer(1)),
            Function::Abs => match z.sign() {
                0 if !z.excludes_zero() => BigBall::ZERO.with_radius(z.reach()),
                -1 => self.neg(z),
                _ => z.clone(),
            },
        }
    }

    /// It halves the argument, sums the series, and squares that again.
    fn exp(self, z: &BigBall) -> BigBall {
        match z.value().re {
            _ if z.is_zero() => return self.integer(1),
            re if re < -LARGEST_EXPONENT => return BigBall::ZERO,
            re if re > LARGEST_EXPONENT || !z.reach().value().is_finite() => return BigBall::UNKNOWN,
            _ => {}
        }
        let halvings = (z.reach().log2().ceil() as i64 + self.0.isqrt() as i64).max(0);
        let (fine, small) = (Self(self.0 + 2 * halvings as u64 + 16), z.clone().times_two_to(-halvings));
        let (mut sum, mut term, mut order) = (fine.integer(1), small.clone(), 1);
        while term.reach() > Magnitude::two_to(-(fine.0 as i64)) {
            order += 1;
            (sum, term) = (fine.add(&sum, &term), fine.divide(&fine.mul(&term, &small), &fine.integer(order)));
        }
        let sum = sum.wider(term.reach() + term.reach());
        self.rounded(&(0..halvings).fold(sum, |power, _| fine.mul(&power, &power)))
    }

    /// Doubles the right bits of a guess, by adding what `correction` gives, until it has this many.
    fn improve(self, guess: BigBall, correction: &dyn Fn(Self, &BigBall) -> BigBall) -> BigBall {
        if self.0 <= GUESSED_BITS {
            return guess;
        }
        let (rough, fine) = (Self(self.0 / 2 + 8).improve(guess, correction), Self(self.0 + 48));
        Centres(fine).add(&rough, &correction(fine, &rough))
    }

    /// For any `w`, a logarithm is `w + ln(1 + t)` with `t = z exp(-w) - 1`.
    fn ln(self, z: &BigBall) -> BigBall {
        if !z.excludes_zero() {
            return BigBall::UNKNOWN;
        }
        let miss = |bits: Self, w: &BigBall| bits.sub(&bits.mul(z, &bits.exp(&bits.neg(w))), &bits.integer(1));
        let (mantissa, exponent) = guess(z).parts();
        let is_one = self.sub(z, &self.integer(1)).modulus().is_zero();
        let w =
            if is_one { BigBall::ZERO } else { self.improve((mantissa.ln() + exponent as f64 * LN_2).into(), &miss) };
        within(w.clone(), miss(Self(self.0 + 48), &w).reach(), 2.0.into())
    }

    /// For any `w`, a square root is `w sqrt(1 + t)` with `t = z / w² - 1`.
    fn sqrt(self, z: &BigBall) -> BigBall {
        if !z.has_bits(2) || z.is_zero() {
            let reach = if z.is_zero() { Magnitude::ZERO } else { Magnitude::exp2(z.reach().log2() / 2.0 + 0.1) };
            return BigBall::ZERO.with_radius(reach);
        }
        let ((mantissa, exponent), centre) = (guess(z).parts(), z.centre());
        let rough = Estimate::new((mantissa * (1 + exponent.rem_euclid(2)) as f64).sqrt(), exponent.div_euclid(2));
        let step = |bits: Self, w: &BigBall| bits.sub(&bits.divide(&centre, w), w).times_two_to(-1);
        let (w, fine) = (self.improve(BigBall::from_estimate(rough), &step), Self(2 * self.0 + 128));
        let miss = fine.sub(z, &fine.mul(&w, &w)).reach() / (w.modulus() * w.modulus());
        within(w.clone(), miss, w.modulus())
    }

    fn cbrt(self, z: &BigBall) -> BigBall {
        match z.excludes_zero() {
            true => self.exp(&self.divide(&self.ln(&z.tidied()), &self.integer(3))),
            false if z.is_zero() => BigBall::ZERO,
            false => BigBall::ZERO.with_radius(Magnitude::exp2(z.reach().log2() / 3.0 + 0.1)),
        }
    }

    fn atan(self, z: &BigBall) -> BigBall {
        let fine = self.beside_one(z);
        let [forth, back] =
            [Complex64::I, -Complex64::I].map(|unit| fine.ln(&fine.add(&fine.mul(z, &unit.into()), &fine.integer(1))));
        let twice = fine.mul(&fine.sub(&back, &forth), &Complex64::I.into());
        if z.has_real_centre() { twice.real_part() } else { twice }.times_two_to(-1)
    }

    /// The bits that keep those of a small argument, where the value is a difference of numbers near 1.
    fn beside_one(self, z: &BigBall) -> Self {
        Self(self.0 + if z.excludes_zero() { -z.modulus().log2().min(0.0) as u64 } else { 0 })
    }

    /// A sine or a cosine.
    fn turn(self, z: &BigBall, function: Function) -> BigBall {
        let fine = self.beside_one(z);
        let [forth, back] = [Complex64::I, -Complex64::I].map(|unit| fine.exp(&fine.mul(z, &unit.into())));
        let twice = match function {
            Function::Cos => fine.add(&forth, &back),
            _ => fine.mul(&fine.sub(&back, &forth), &Complex64::I.into()),
        };
        if z.has_real_centre() { twice.real_part() } else { twice }.times_two_to(-1)
    }
}

impl From<Complex64> for BigBall {
    fn from(value: Complex64) -> Self {
        Self::exactly(value)
    }
}

/// Its estimate, on the side of the negative axis that its centre is on.
fn guess(z: &BigBall) -> Estimate {
    let (Complex64 { re, im }, exponent) = z.estimate().parts();
    Estimate::new(Complex64::new(re, im.abs().copysign(f64::from(z.imaginary_part().sign()))), exponent)
}

/// A ball about `w`, where a `miss` below a half moves the result by at most `slope` times as much.
fn within(w: BigBall, miss: Magnitude, slope: Magnitude) -> BigBall {
    if miss < 0.5.into() { w.wider((miss * slope).up()) } else { BigBall::UNKNOWN }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::random::Random;
    use crate::multiprecision::decimal::Decimal;

    #[test]
    fn constants_have_their_published_digits() {
        let known = [
            (Function::Pi, 0.0, "3.14159265358979323846264338327950288419716939937510582097494e0"),
            (Function::Exp, 1.0, "2.71828182845904523536028747135266249775724709369995957496697e0"),
            (Function::Sqrt, 2.0, "1.41421356237309504880168872420969807856967187537694807317668e0"),
            (Function::Ln, 2.0, "6.93147180559945309417232121458176568075500134360255254120680e-1"),
            (Function::Atan, 1.0, "7.85398163397448309615660845819875721049292349843776455243736e-1"),
            (Function::Expm1, 1.0, "1.71828182845904523536028747135266249775724709369995957496697e0"),
            (Function::Cbrt, -2.0, "-1.25992104989487316476721060727822835057025146470150798008198e0"),
            (Function::Sin, 1.0, "8.41470984807896506652502321630298999622563060798371065672752e-1"),
        ];
        for (function, argument, digits) in known {
            let ball = Bits(250).apply(function, &BigBall::exactly(argument));
            assert!(ball.has_bits(240), "{function:?}");
            assert_eq!(Decimal::parts(&ball, 60).re.to_string(), digits);
        }
    }

    #[test]
    fn functions_are_principal_and_meet_their_identities() {
        let (mut random, bits) = (Random::new(0), Bits(400));
        for z in
            (0..40).map(|round| if round % 4 == 0 { (-9.0 * random.uniform()).into() } else { 3.0 * random.generic() })
        {
            let [root, ln, sin, cos] =
                [Function::Sqrt, Function::Ln, Function::Sin, Function::Cos].map(|each| bits.apply(each, &z.into()));
            assert!((root.value() - z.sqrt()).norm() + (ln.value() - z.ln()).norm() < 1e-14, "{z}");
            let one = bits.add(&bits.mul(&sin, &sin), &bits.mul(&cos, &cos));
            for (found, expected) in [(bits.mul(&root, &root), z), (bits.exp(&ln), z), (one, Complex64::ONE)] {
                assert!(found.has_bits(380) && !bits.sub(&found, &expected.into()).excludes_zero(), "{z}");
            }
        }
    }
}
