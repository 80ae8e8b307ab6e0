//! Real intervals, which may be unbounded or empty. Rounding widens them, but never across zero, so they keep their signs.

use super::tolerance::FEW_ULPS;
use core::f64::consts::{FRAC_PI_2, PI, TAU};
use core::ops::{Add, Mul, Neg, Sub};
use hc_format::formula::Function;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl From<[f64; 2]> for Interval {
    fn from([low, high]: [f64; 2]) -> Self {
        Self { low, high }
    }
}

impl From<Interval> for [f64; 2] {
    fn from(Interval { low, high }: Interval) -> Self {
        [low, high]
    }
}

/// No end is NaN, and a plain comparison is faster than `min`.
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

impl Interval {
    pub const ALL: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    pub const EMPTY: Self = Self::new(f64::INFINITY, f64::NEG_INFINITY);
    pub const NOT_NEGATIVE: Self = Self::new(0.0, f64::INFINITY);
    pub const ZERO: Self = Self::at(0.0);
    pub const ONE: Self = Self::at(1.0);

    pub const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    pub const fn at(value: f64) -> Self {
        Self::new(value, value)
    }

    pub fn around(centre: f64, radius: f64) -> Self {
        Self::new(centre - radius, centre + radius)
    }

    /// Each end moves outwards by a part of its size. One that has overflowed comes back.
    pub fn widened(self, part: f64) -> Self {
        let outwards = |end: f64| lesser(end, f64::MAX) * (1.0 - part.copysign(end));
        Self::new(outwards(self.low), -outwards(-self.high))
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn is_bounded(self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    pub fn has_zero(self) -> bool {
        self.low <= 0.0 && self.high >= 0.0
    }

    pub fn width(self) -> f64 {
        self.high - self.low
    }

    pub fn middle(self) -> f64 {
        self.low / 2.0 + self.high / 2.0
    }

    pub fn meet(self, other: Self) -> Self {
        let both = Self::new(-lesser(-self.low, -other.low), lesser(self.high, other.high));
        if both.is_empty() { Self::EMPTY } else { both }
    }

    pub fn hull(self, other: Self) -> Self {
        Self::new(lesser(self.low, other.low), -lesser(-self.high, -other.high))
    }

    fn abs(self) -> Self {
        self.meet(Self::NOT_NEGATIVE).hull((-self).meet(Self::NOT_NEGATIVE))
    }

    pub fn squared(self) -> Self {
        self.abs() * self.abs()
    }

    /// The image under a function that never falls.
    fn rising(self, function: impl Fn(f64) -> f64) -> Self {
        if self.is_empty() { self } else { Self::new(function(self.low), function(self.high)).widened(FEW_ULPS) }
    }

    /// The reciprocals of its part above zero, and those of its part below.
    fn reciprocals(self) -> [Self; 2] {
        let above = |own: Self| match own.high > 0.0 {
            true => Self::new(own.high.recip(), if own.low > 0.0 { own.low.recip() } else { f64::INFINITY })
                .widened(f64::EPSILON),
            false => Self::EMPTY,
        };
        [above(self), -above(-self)]
    }

    /// Its part whose product with some `factor` is in `product`.
    pub fn with_product(self, factor: Self, product: Self) -> Self {
        if factor.has_zero() && product.has_zero() {
            return self;
        }
        let [above, below] = factor.reciprocals();
        self.meet(product * above).hull(self.meet(product * below))
    }

    /// Its part whose size is in `size`.
    fn with_size(self, size: Self) -> Self {
        self.meet(size).hull(self.meet(-size))
    }

    pub fn with_square(self, square: Self) -> Self {
        self.with_size(square.apply(Function::Sqrt))
    }

    /// A sine or a cosine, which is 1 at `peak`.
    fn wave(self, function: fn(f64) -> f64, peak: f64) -> Self {
        let reaches = |angle: f64| {
            let turns = (self - Self::at(angle)).widened(FEW_ULPS) * Self::at(1.0 / TAU).widened(FEW_ULPS);
            libm::ceil(turns.low - FEW_ULPS) <= turns.high + FEW_ULPS
        };
        let ends = Self::at(function(self.low)).hull(Self::at(function(self.high))).widened(FEW_ULPS);
        Self::new(if reaches(peak + PI) { -1.0 } else { ends.low }, if reaches(peak) { 1.0 } else { ends.high })
    }

    /// The values on the part of it where a function is real.
    pub fn apply(self, function: Function) -> Self {
        let domain = self.meet(Self::NOT_NEGATIVE);
        match function {
            _ if self.is_empty() => self,
            Function::Reciprocal => self.reciprocals().into_iter().fold(Self::EMPTY, Self::hull),
            Function::Quotient => self,
            Function::Sqrt => domain.rising(libm::sqrt),
            Function::Cbrt => self.rising(libm::cbrt),
            Function::Exp => self.rising(libm::exp),
            Function::Expm1 => self.rising(libm::expm1),
            Function::Ln | Function::LnOfBase => domain.rising(libm::log),
            Function::Sin => self.wave(libm::sin, FRAC_PI_2),
            Function::Cos => self.wave(libm::cos, 0.0),
            Function::Atan => self.rising(libm::atan),
            Function::Abs => self.abs(),
            Function::Pi => Self::at(PI).widened(f64::EPSILON),
            Function::IsPositive => Self::new((self.low > 0.0).into(), (self.high > 0.0).into()),
            Function::IsNotNegative => Self::new((self.low >= 0.0).into(), (self.high >= 0.0).into()),
        }
    }

    /// A part of it that has all arguments at which a function's value is in `value`.
    pub fn with_value(self, function: Function, value: Self) -> Self {
        match function {
            Function::Reciprocal => self.with_product(value, Self::ONE),
            Function::Sqrt => self.meet(value.squared()),
            Function::Cbrt => self.meet(value.rising(|root| root * root * root)),
            Function::Exp => self.meet(value.apply(Function::Ln)),
            Function::Ln | Function::LnOfBase => self.meet(value.apply(Function::Exp)),
            Function::Abs => self.with_size(value),
            _ => self,
        }
    }
}

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(-self.high, -self.low)
    }
}

impl Add for Interval {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            Self::EMPTY
        } else {
            Self::new(self.low + other.low, self.high + other.high).widened(f64::EPSILON)
        }
    }
}

impl Sub for Interval {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add(-other)
    }
}

impl Mul for Interval {
    type Output = Self;

    /// An infinite end stands for finite numbers, so zero times that is zero. Nothing else is.
    fn mul(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        let product = |a: f64, b: f64| match a * b {
            normal if normal.abs() >= f64::MIN_POSITIVE => Self::at(normal),
            _ if a == 0.0 || b == 0.0 => Self::ZERO,
            tiny => Self::ZERO.hull(Self::at(f64::MIN_POSITIVE.copysign(tiny))),
        };
        let row = |end: f64| product(end, other.low).hull(product(end, other.high));
        row(self.low).hull(row(self.high)).widened(f64::EPSILON)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::elementary::{BALLS, Ball, Elementary};
    use crate::math::random::Random;

    #[test]
    fn images_and_preimages_hold_every_sample() {
        use Function::*;
        let mut random = Random::new(0);
        let functions = [Reciprocal, Sqrt, Cbrt, Exp, Expm1, Ln, Sin, Cos, Atan, Abs];
        for function in functions.into_iter().cycle().take(5000) {
            let [x, y] = [(); 2].map(|()| 20.0 * (random.uniform() - 0.5));
            let [own, other] = [x, y]
                .map(|x| Interval::new(x - 8.0 * random.uniform().powi(3), x + 1.0 / random.uniform().powi(3) - 1.0));
            let holds = |interval: Interval, value: f64| interval.low <= value && value <= interval.high;
            assert!(holds(own * other, x * y) && holds(own - other, x - y) && holds(own.squared(), x * x));
            assert!(holds(own.with_product(other, Interval::at(x) * Interval::at(y)), x), "{own:?} {other:?}");
            let value = BALLS.apply(function, Ball::exactly(x)).value();
            if value.im == 0.0 {
                assert!(holds(own.apply(function), value.re), "{function:?} of {x}");
                assert!(holds(own.with_value(function, Interval::at(x).apply(function)), x), "{function:?} of {x}");
            }
        }
    }
}
