//! Exact complex rationals. Small integers, which most of them are, need no heap.

use crate::limits::{self, Limit};
use num_bigint::BigInt;
use num_complex::Complex;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::collections::{BTreeMap, HashMap};
use std::hash::{Hash, Hasher};
use std::rc::Rc;

pub type Exact = Complex<BigRational>;

/// `Big` never holds a value that fits `Small`, so equal numbers compare equal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Number {
    Small(i64),
    Big(Rc<Exact>),
}

/// Our fractions are in lowest terms. Their own hash does not rely on that, and runs Euclid's algorithm.
impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Small(value) => value.hash(state),
            Self::Big(value) => [value.re.numer(), value.re.denom(), value.im.numer(), value.im.denom()].hash(state),
        }
    }
}

impl From<Exact> for Number {
    fn from(value: Exact) -> Self {
        match value.re.numer().to_i64() {
            Some(small) if value.im.is_zero() && value.re.is_integer() => Self::Small(small),
            _ => Self::Big(Rc::new(value)),
        }
    }
}

impl Number {
    pub const ZERO: Self = Self::Small(0);
    pub const ONE: Self = Self::Small(1);

    pub fn imaginary_unit() -> Self {
        Exact::i().into()
    }

    /// The value of `digits` times ten to the power `exponent`.
    pub fn decimal(digits: &str, exponent: i64) -> Result<Self, Limit> {
        let digits = digits.trim_start_matches('0');
        if digits.is_empty() {
            return Ok(Self::ZERO);
        }
        // A decimal digit is more than three bits.
        limits::CONSTANT_SIZE.check((digits.len() as u64).max(exponent.unsigned_abs()).saturating_mul(3) as usize)?;
        if let (0, Ok(small)) = (exponent, digits.parse()) {
            return Ok(Self::Small(small));
        }
        let mantissa: BigInt = digits.parse().unwrap_or_default();
        let power = BigInt::from(10).pow(exponent.unsigned_abs() as u32);
        let value = if exponent < 0 { BigRational::new(mantissa, power) } else { (mantissa * power).into() };
        Self::from(Exact::from(value)).checked()
    }

    pub fn exact(&self) -> Rc<Exact> {
        match self {
            Self::Small(value) => Rc::new(BigRational::from_integer((*value).into()).into()),
            Self::Big(value) => Rc::clone(value),
        }
    }

    /// The length of the longest integer in it.
    pub fn bits(&self) -> usize {
        let Self::Big(value) = self else { return 0 };
        let bits = |part: &BigRational| part.numer().bits().max(part.denom().bits());
        bits(&value.re).max(bits(&value.im)) as usize
    }

    /// The time of an operation on it, in evaluation steps. Reducing a fraction is quadratic in its length.
    pub fn cost(&self) -> usize {
        let Self::Big(_) = self else { return 0 };
        let bits = self.bits();
        (bits / 4 + bits * bits / 4096 + 8) * if self.is_real() { 1 } else { 4 }
    }

    pub fn checked(self) -> Result<Self, Limit> {
        limits::CONSTANT_SIZE.check(self.bits()).map(|()| self)
    }

    /// Whether it is zero or so far inside the range of f64 that double-double keeps its accuracy.
    pub fn fits_f64(&self) -> bool {
        const EXPONENT_RANGE: u64 = 960;
        let Self::Big(value) = self else { return true };
        [&value.re, &value.im].iter().all(|part| part.numer().bits().abs_diff(part.denom().bits()) <= EXPONENT_RANGE)
    }

    pub fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }

    pub fn is_real(&self) -> bool {
        !matches!(self, Self::Big(value) if !value.im.is_zero())
    }

    /// That of its real part.
    pub fn denominator(&self) -> Self {
        Exact::from(BigRational::from(self.exact().re.denom().clone())).into()
    }

    pub fn is_integer(&self) -> bool {
        self.is_real() && self.exact().re.is_integer()
    }

    /// Whether the first part that is not zero is negative. Exactly one of `z` and `-z` is, unless `z` is zero.
    pub fn is_negative(&self) -> bool {
        match self {
            Self::Small(value) => *value < 0,
            Self::Big(value) => if value.re.is_zero() { &value.im } else { &value.re }.is_negative(),
        }
    }

    /// Whichever of `z` and `-z` is not negative.
    pub fn unsigned(&self) -> Self {
        if self.is_negative() { self.neg() } else { self.clone() }
    }

    pub fn neg(&self) -> Self {
        match self {
            Self::Small(value) if *value != i64::MIN => Self::Small(-value),
            _ => (-&*self.exact()).into(),
        }
    }

    pub fn add(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Small(a), Self::Small(b)) if a.checked_add(*b).is_some() => Self::Small(a + b),
            (Self::Small(0), number) | (number, Self::Small(0)) => number.clone(),
            _ => (&*self.exact() + &*other.exact()).into(),
        }
    }

    pub fn mul(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Small(a), Self::Small(b)) if a.checked_mul(*b).is_some() => Self::Small(a * b),
            (Self::Small(1), number) | (number, Self::Small(1)) => number.clone(),
            (Self::Small(-1), number) | (number, Self::Small(-1)) => number.neg(),
            _ if other.is_real() => (&*self.exact() * &other.exact().re).into(),
            _ => (&*self.exact() * &*other.exact()).into(),
        }
    }

    /// `None` for zero.
    pub fn reciprocal(&self) -> Option<Self> {
        let value = self.exact();
        let reciprocal = || if self.is_real() { value.re.recip().into() } else { Exact::one() / &*value };
        (!self.is_zero()).then(|| reciprocal().into())
    }

    /// The square root, if that is real and rational.
    pub fn exact_root(&self) -> Option<Self> {
        let value = &self.exact().re.abs();
        let root = Self::from(Exact::from(BigRational::new(value.numer().sqrt(), value.denom().sqrt())));
        (root.mul(&root) == *self).then_some(root)
    }

    /// `numerator / 2^power`
    pub fn dyadic(numerator: i64, power: u32) -> Self {
        Exact::from(BigRational::new(numerator.into(), BigInt::from(2).pow(power))).into()
    }

    /// The largest integer that is not above the real part.
    pub fn floor(&self) -> Self {
        Exact::from(self.exact().re.floor()).into()
    }
}

/// A table of constants, numbered as they first come.
#[derive(Default)]
pub struct Constants(HashMap<Number, usize>);

impl Constants {
    pub fn index_of(&mut self, number: &Number) -> usize {
        let next = self.0.len();
        *self.0.entry(number.clone()).or_insert(next)
    }

    pub fn into_list(self) -> Vec<Number> {
        let numbered: BTreeMap<_, _> = self.0.into_iter().map(|(number, index)| (index, number)).collect();
        numbered.into_values().collect()
    }
}

/// A rational as the sum of two f64.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rounded {
    pub high: f64,
    pub low: f64,
}

impl Rounded {
    pub fn new(value: &BigRational) -> Self {
        let high = value.to_f64().unwrap_or(f64::NAN);
        // The difference is left unreduced, which saves the greatest common divisor.
        let remainder = |near: BigRational| {
            let numerator = value.numer() * near.denom() - near.numer() * value.denom();
            BigRational::new_raw(numerator, value.denom() * near.denom()).to_f64()
        };
        Self { high, low: BigRational::from_float(high).and_then(remainder).unwrap_or(0.0) }
    }
}
