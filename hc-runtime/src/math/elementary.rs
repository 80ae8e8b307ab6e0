//! Functions of discs and of series, for the formulas of a translation.
//!
//! In f64 a radius is an estimate, and trusts the platform's functions. In double-double it is a bound: all comes from the
//! exponential's series, in the arithmetic of discs.

use super::arithmetic::Arithmetic;
use super::complex::Cx;
use super::disc::{Centre, Disc, Discs, WideDisc, up};
use super::double_double::Wide;
use super::series::Series;
use core::array::from_fn;
use core::f64::consts::PI;
use core::marker::PhantomData;
use hc_format::formula::Function;
use num_complex::Complex64;

/// A number in f64, with an estimate of its error.
pub type Ball = Disc<Cx<f64>>;
pub const BALLS: Discs<Cx<f64>> = Discs(PhantomData);

/// What f64 rounds off π.
const REST_OF_PI: f64 = 1.224_646_799_147_353_2e-16;
/// See [`Function::LnOfBase`].
pub const LN_OF_ZERO: f64 = -1e200;

pub trait Elementary: Arithmetic {
    fn number(self, value: Complex64) -> Self::Value;
    fn centre(self, value: Self::Value) -> Complex64;
    /// A series is taken to be in a real variable.
    fn conjugate(self, value: Self::Value) -> Self::Value;
    fn apply(self, function: Function, argument: Self::Value) -> Self::Value;
}

/// Centres for which discs have functions.
pub trait Transcendental: Centre {
    fn reciprocal(z: Disc<Self>) -> Disc<Self>;
    fn exp(z: Disc<Self>) -> Disc<Self>;
    fn ln(z: Disc<Self>) -> Disc<Self>;
    fn sqrt(z: Disc<Self>) -> Disc<Self>;
    fn sin(z: Disc<Self>) -> Disc<Self>;
    fn cos(z: Disc<Self>) -> Disc<Self>;
    fn cbrt(z: Disc<Self>) -> Disc<Self>;
    fn atan(z: Disc<Self>) -> Disc<Self>;
    fn expm1(z: Disc<Self>) -> Disc<Self>;
}

impl<C: Centre> Disc<C> {
    pub fn exactly(value: impl Into<Complex64>) -> Self {
        Self::point(C::nearest(Wide::exactly(value.into().into())))
    }

    /// Its centre, in f64.
    pub fn value(self) -> Complex64 {
        self.centre.widened().high.into()
    }

    /// The whole plane.
    pub fn unknown(self) -> Self {
        Self { radius: f64::INFINITY, ..self }
    }

    fn wider(self, more: f64) -> Self {
        Self { radius: up(self.radius + more), ..self }
    }
}

impl<C: Transcendental> Elementary for Discs<C> {
    fn number(self, value: Complex64) -> Disc<C> {
        Disc::exactly(value)
    }

    fn centre(self, value: Disc<C>) -> Complex64 {
        value.value()
    }

    fn conjugate(self, value: Disc<C>) -> Disc<C> {
        value.conjugate()
    }

    fn apply(self, function: Function, z: Disc<C>) -> Disc<C> {
        let (re, truth) = (z.value().re, |holds: bool| Disc::exactly(f64::from(holds)));
        match function {
            Function::Reciprocal => C::reciprocal(z),
            Function::Quotient => z,
            Function::Sqrt => C::sqrt(z),
            Function::Exp => C::exp(z),
            Function::LnOfBase if z.value() == Complex64::ZERO => {
                Disc { radius: if z.radius == 0.0 { 0.0 } else { f64::INFINITY }, ..Disc::exactly(LN_OF_ZERO) }
            }
            Function::Ln | Function::LnOfBase => C::ln(z),
            Function::Sin => C::sin(z),
            Function::Cos => C::cos(z),
            Function::Cbrt if re < 0.0 => self.neg(C::cbrt(self.neg(z))),
            Function::Cbrt => C::cbrt(z),
            Function::Atan => C::atan(z),
            Function::Expm1 => C::expm1(z),
            Function::Abs => {
                let doubt = if re.abs() > up(z.radius) { 0.0 } else { 2.0 * z.reach() };
                if re < 0.0 { self.neg(z) } else { z }.wider(doubt)
            }
            Function::Pi => Disc::exactly(PI).plus(Disc::exactly(REST_OF_PI)).wider(C::ERROR),
            // A radius that is not finite says nothing, and the centre then decides.
            Function::IsPositive => truth(re > if z.radius.is_finite() { z.radius } else { 0.0 }),
            Function::IsNotNegative => truth(re >= if z.radius.is_finite() { -z.radius } else { 0.0 }),
        }
    }
}

impl Ball {
    /// `slope` takes the function's value, and gives the size of its derivative.
    fn map(self, function: impl Fn(Complex64) -> Complex64, slope: impl Fn(f64) -> f64) -> Self {
        // A zero of either sign is above the cut.
        let value = function(Complex64::new(self.centre.re, self.centre.im + 0.0));
        let moved = if self.radius == 0.0 { 0.0 } else { self.radius * slope(value.l1_norm()) };
        Self::exactly(value).wider(moved + Cx::<f64>::ERROR * value.l1_norm())
    }
}

impl Transcendental for Cx<f64> {
    fn reciprocal(z: Ball) -> Ball {
        z.map(|z| Cx::from(z).reciprocal().into(), |size| size * size)
    }
    fn exp(z: Ball) -> Ball {
        z.map(Complex64::exp, |size| size)
    }
    fn ln(z: Ball) -> Ball {
        z.map(Complex64::ln, |_| 1.0 / z.centre.size())
    }
    fn sqrt(z: Ball) -> Ball {
        z.map(Complex64::sqrt, |size| 1.0 / size.max(libm::sqrt(z.radius)))
    }
    fn sin(z: Ball) -> Ball {
        z.map(|z| if z.im == 0.0 { libm::sin(z.re).into() } else { z.sin() }, |size| size.max(1.0))
    }
    fn cos(z: Ball) -> Ball {
        z.map(|z| if z.im == 0.0 { libm::cos(z.re).into() } else { z.cos() }, |size| size.max(1.0))
    }
    fn cbrt(z: Ball) -> Ball {
        let slope = |size: f64| libm::pow(size.max(libm::cbrt(z.radius)), -2.0);
        z.map(|z| if z.im == 0.0 { libm::cbrt(z.re).into() } else { z.cbrt() }, slope)
    }
    fn atan(z: Ball) -> Ball {
        z.map(
            |z| if z.im == 0.0 { libm::atan(z.re).into() } else { z.atan() },
            |_| 1.0 / (1.0 + z.value() * z.value()).norm(),
        )
    }
    fn expm1(z: Ball) -> Ball {
        match z.centre.im {
            0.0 => z.map(|z| libm::expm1(z.re).into(), |size| 1.0 + size),
            _ => Self::exp(z).minus(Ball::exactly(1.0)),
        }
    }
}

impl Transcendental for Wide<f64> {
    /// For any `w`, `1/z` is `w / (1 - e)` with `e = 1 - z w`.
    fn reciprocal(z: WideDisc) -> WideDisc {
        let miss = |z: WideDisc, w: WideDisc| Disc::exactly(1.0).minus(z.times(w));
        let rough = Disc::exactly(z.centre.high.reciprocal());
        let w = Disc::point(rough.plus(rough.times(miss(Disc::point(z.centre), rough))).centre);
        let miss = miss(z, w).reach();
        w.wider(if miss < 0.5 { 2.0 * miss * w.reach() } else { f64::INFINITY })
    }

    /// It halves the argument, sums the series, and squares that again.
    fn exp(z: WideDisc) -> WideDisc {
        const SMALL: f64 = 0.125;
        const TERMS: i32 = 20;
        /// Below this, the result is less than the smallest normal number, which every radius has.
        const UNDERFLOW: f64 = -710.0;
        if z.value().re + up(z.radius) < UNDERFLOW {
            return Disc::exactly(0.0).wider(0.0);
        }
        let halvings = libm::frexp(z.centre.size() / SMALL).1.max(0);
        let (small, one) = (z.times(Disc::exactly(libm::scalbn(1.0, -halvings))), Disc::exactly(1.0));
        let (mut sum, mut rest) = (one, 2.0 * small.reach());
        for order in (1..=TERMS).rev().map(f64::from) {
            sum = one.plus(sum.times(small).times(Self::reciprocal(Disc::exactly(order))));
            rest = up(rest * small.reach() / order);
        }
        let sum = sum.wider(if small.reach() <= 1.0 { rest } else { f64::INFINITY });
        (0..halvings).fold(sum, |power, _| power.times(power))
    }

    /// For any `w`, a logarithm is `w + ln(1 + t)` with `t = z exp(-w) - 1`. Off the cut, that is the principal one.
    fn ln(z: WideDisc) -> WideDisc {
        let (rough, Complex64 { re, im }) = (Cx::ln(Ball::exactly(z.value())).value(), z.value());
        let t = z.times(Self::exp(Disc::exactly(-rough))).minus(Disc::exactly(1.0));
        let is_valid = t.reach() < 0.5 && (re > 0.0 || im.abs() > up(z.radius));
        let sum = Disc::exactly(rough).plus(t).minus(t.times(t).times(Disc::exactly(0.5)));
        sum.wider(if is_valid { t.reach() * t.reach() * t.reach() } else { f64::INFINITY })
    }

    fn sqrt(z: WideDisc) -> WideDisc {
        power(z, Disc::exactly(0.5))
    }

    fn sin(z: WideDisc) -> WideDisc {
        let [forth, back] = turns(z);
        forth.minus(back).times(Disc::exactly(-0.5 * Complex64::I))
    }

    fn cos(z: WideDisc) -> WideDisc {
        let [forth, back] = turns(z);
        forth.plus(back).times(Disc::exactly(0.5))
    }

    /// The real cube root jumps on the imaginary axis.
    fn cbrt(z: WideDisc) -> WideDisc {
        let root = power(z, Self::reciprocal(Disc::exactly(3.0)));
        if z.value().re > up(z.radius) || z.reach() == 0.0 { root } else { root.unknown() }
    }

    fn atan(z: WideDisc) -> WideDisc {
        let [forth, back] =
            [Complex64::I, -Complex64::I].map(|unit| Self::ln(z.times(Disc::exactly(unit)).plus(Disc::exactly(1.0))));
        forth.minus(back).times(Disc::exactly(-0.5 * Complex64::I))
    }

    fn expm1(z: WideDisc) -> WideDisc {
        Self::exp(z).minus(Disc::exactly(1.0))
    }
}

/// The exponent is positive.
fn power(z: WideDisc, exponent: WideDisc) -> WideDisc {
    if z.value() == Complex64::ZERO {
        return Disc { radius: if z.radius == 0.0 { 0.0 } else { f64::INFINITY }, ..z };
    }
    Wide::exp(Wide::ln(z).times(exponent))
}

/// `exp(iz)` and `exp(-iz)`
fn turns(z: WideDisc) -> [WideDisc; 2] {
    [Complex64::I, -Complex64::I].map(|unit| Wide::exp(z.times(Disc::exactly(unit))))
}

impl<A: Elementary, const K: usize> Series<A, K> {
    pub fn over(inner: A) -> Self {
        Self { inner, zero: inner.number(Complex64::ZERO) }
    }

    fn of(self, value: A::Value) -> [A::Value; K] {
        from_fn(|order| if order == 0 { value } else { self.zero })
    }
}

impl<A: Elementary, const K: usize> Elementary for Series<A, K> {
    fn number(self, value: Complex64) -> Self::Value {
        self.of(self.inner.number(value))
    }

    fn centre(self, value: Self::Value) -> Complex64 {
        value.first().map_or(Complex64::ZERO, |&first| self.inner.centre(first))
    }

    fn conjugate(self, value: Self::Value) -> Self::Value {
        value.map(|coefficient| self.inner.conjugate(coefficient))
    }

    /// The function's own Taylor series, in the argument's change.
    fn apply(self, function: Function, mut change: Self::Value) -> Self::Value {
        let (inner, Some(at)) = (self.inner, change.first_mut().map(|first| core::mem::replace(first, self.zero)))
        else {
            return change;
        };
        let times = |value: A::Value, factor: f64| inner.mul(value, inner.number(factor.into()));
        let (value, inverse) = (inner.apply(function, at), |value| inner.apply(Function::Reciprocal, value));
        let mut result = self.of(value);
        // Where the argument stays as it is, so does the value, even if the function has no derivative there.
        if change.iter().all(|&coefficient| inner.centre(coefficient) == Complex64::ZERO) {
            return result;
        }
        let (mut power, mut derivative, mut last) = (self.number(Complex64::ONE), value, self.zero);
        for order in 1..K {
            let (before, second_last) = ((order - 1) as f64, core::mem::replace(&mut last, derivative));
            derivative = match function {
                Function::Exp => value,
                Function::Expm1 => inner.apply(Function::Exp, at),
                Function::Cbrt => times(inner.mul(derivative, inverse(at)), 1.0 / 3.0 - before),
                // By Leibniz's rule on `(1 + z²) y' = 1`.
                Function::Atan => {
                    let first =
                        inner.mul_add(times(at, -2.0 * before), derivative, inner.number(f64::from(order == 1).into()));
                    let sum = inner.add(first, times(second_last, -before * (before - 1.0)));
                    inner.mul(sum, inverse(inner.mul_add(at, at, inner.number(Complex64::ONE))))
                }
                Function::Ln | Function::LnOfBase if order == 1 => inverse(at),
                Function::Ln | Function::LnOfBase => times(inner.mul(derivative, inverse(at)), -before),
                Function::Reciprocal => times(inner.mul(derivative, value), -1.0 - before),
                Function::Sqrt => times(inner.mul(derivative, inverse(at)), 0.5 - before),
                Function::Sin | Function::Cos => {
                    let quarters = order + usize::from(function == Function::Cos);
                    let own = inner.apply(if quarters % 2 == 0 { Function::Sin } else { Function::Cos }, at);
                    if quarters % 4 < 2 { own } else { inner.neg(own) }
                }
                Function::Abs if order == 1 => inner.number(inner.centre(at).re.signum().into()),
                Function::Quotient if order == 1 => inner.number(Complex64::ONE),
                Function::Quotient | Function::Abs | Function::Pi | Function::IsPositive | Function::IsNotNegative => {
                    self.zero
                }
            };
            power = self.mul(self.mul(power, change), self.of(inverse(inner.number((order as f64).into()))));
            for (sum, &term) in result.iter_mut().zip(&power).skip(order) {
                *sum = inner.mul_add(term, derivative, *sum);
            }
        }
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::random::Random;

    const WIDE: Discs<Wide<f64>> = Discs(PhantomData);

    /// Each value's first 32 digits, from tables of constants, as the nearest f64 and what that leaves.
    #[test]
    fn discs_hold_known_constants_tightly() {
        use core::f64::consts::{E, LN_2, SQRT_2};
        let known = [
            (Function::Exp, 1.0, E, 1.445_646_891_729_250_2e-16),
            (Function::Ln, 2.0, LN_2, 2.319_046_813_846_299_6e-17),
            (Function::Sqrt, 2.0, SQRT_2, -9.667_293_313_452_913e-17),
            (Function::Cbrt, -8.0, -2.0, 0.0),
            (Function::Atan, 1.0, PI / 4.0, REST_OF_PI / 4.0),
            (Function::Expm1, 1.0, E - 1.0, 1.445_646_891_729_250_2e-16),
            (Function::Sin, PI, REST_OF_PI, -2.994_769_809_718_339_7e-33),
        ];
        for (function, argument, high, low) in known {
            let disc = WIDE.apply(function, Disc::exactly(argument));
            assert!(
                !disc.minus(Disc::exactly(high).plus(Disc::exactly(low))).excludes_zero(),
                "{function:?}: {disc:?}"
            );
            assert!(disc.radius < 1e-26, "{function:?}: {disc:?}");
        }
    }

    #[test]
    fn a_disc_holds_the_values_on_its_arguments_rim() {
        let mut random = Random::new(0);
        let functions =
            [Function::Reciprocal, Function::Sqrt, Function::Exp, Function::Ln, Function::Sin, Function::Cos];
        for function in functions.into_iter().cycle().take(1200) {
            let (z, radius) = (5.0 * random.generic(), 1e-6 * random.uniform());
            let (disc, turn) = (WIDE.apply(function, Disc::exactly(z).wider(radius)), random.generic());
            let on_rim = BALLS.apply(function, Ball::exactly(z + 0.999 * radius * turn / turn.norm())).value();
            assert!(
                (on_rim - disc.value()).norm() <= disc.radius && disc.radius < 1e-3 * on_rim.norm(),
                "{function:?} of {z}"
            );
        }
        assert!(!WIDE.apply(Function::Sqrt, Disc::exactly(-4.0).wider(1e-30)).radius.is_finite());
    }
}
