//! Arithmetic for cold code, on numbers that may own memory. Kernels have [`Arithmetic`] instead, whose numbers are in registers.

use super::arithmetic::Arithmetic;
use super::complex::Cx;
use super::disc::Centre;
use super::double_double::{DoubleDouble, Wide};
use super::lanes::OneLane;
use core::ops::{Div, Mul};
use num_complex::Complex64;

pub trait Ring {
    type Element: Clone;

    fn integer(&self, value: i64) -> Self::Element;
    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    fn neg(&self, a: &Self::Element) -> Self::Element;
    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.add(a, &self.neg(b))
    }

    fn add_product(&self, sum: &mut Self::Element, a: &Self::Element, b: &Self::Element) {
        *sum = self.add(sum, &self.mul(a, b));
    }
}

pub trait Division: Ring {
    /// What pivots are chosen by.
    type Size: Copy + PartialOrd + From<f64> + Mul<Output = Self::Size> + Div<Output = Self::Size>;

    fn inverse(&self, a: &Self::Element) -> Self::Element;
    fn is_zero(&self, a: &Self::Element) -> bool;
    fn size(&self, a: &Self::Element) -> Self::Size;
}

/// Complex numbers in f64.
#[cfg(feature = "std")]
pub struct Plain;

#[cfg(feature = "std")]
impl Ring for Plain {
    type Element = Cx<f64>;

    fn integer(&self, value: i64) -> Cx<f64> {
        Cx { re: value as f64, im: 0.0 }
    }
    fn add(&self, a: &Cx<f64>, b: &Cx<f64>) -> Cx<f64> {
        *a + *b
    }
    fn neg(&self, a: &Cx<f64>) -> Cx<f64> {
        -*a
    }
    fn mul(&self, a: &Cx<f64>, b: &Cx<f64>) -> Cx<f64> {
        *a * *b
    }
}

#[cfg(feature = "std")]
impl Division for Plain {
    type Size = f64;

    fn inverse(&self, a: &Cx<f64>) -> Cx<f64> {
        a.reciprocal()
    }
    fn is_zero(&self, a: &Cx<f64>) -> bool {
        a.size() == 0.0
    }
    fn size(&self, a: &Cx<f64>) -> f64 {
        a.size()
    }
}

/// Complex numbers in double-double, as an arena holds them: the high parts, and then the low parts.
pub struct Extended;

pub type ExtendedNumber = [f64; 4];

impl Extended {
    pub fn exactly(value: Complex64) -> ExtendedNumber {
        [value.re, value.im, 0.0, 0.0]
    }

    pub fn rounded(&[re, im, ..]: &ExtendedNumber) -> Complex64 {
        Complex64::new(re, im)
    }

    fn wide(&[re, im, low_re, low_im]: &ExtendedNumber) -> Wide<f64> {
        Wide { high: Cx { re, im }, low: Cx { re: low_re, im: low_im } }
    }

    fn flat(Wide { high, low }: Wide<f64>) -> ExtendedNumber {
        [high.re, high.im, low.re, low.im]
    }
}

impl Ring for Extended {
    type Element = ExtendedNumber;

    fn integer(&self, value: i64) -> ExtendedNumber {
        Self::exactly((value as f64).into())
    }
    fn add(&self, a: &ExtendedNumber, b: &ExtendedNumber) -> ExtendedNumber {
        Self::flat(DoubleDouble(OneLane).add(Self::wide(a), Self::wide(b)))
    }
    fn neg(&self, a: &ExtendedNumber) -> ExtendedNumber {
        a.map(|part| -part)
    }
    fn mul(&self, a: &ExtendedNumber, b: &ExtendedNumber) -> ExtendedNumber {
        Self::flat(DoubleDouble(OneLane).mul(Self::wide(a), Self::wide(b)))
    }
}

impl Division for Extended {
    type Size = f64;

    /// One step of Newton's method from the inverse in f64.
    fn inverse(&self, a: &ExtendedNumber) -> ExtendedNumber {
        let mut inverse = Self::exactly(Self::wide(a).high.reciprocal().into());
        let (rough, miss) = (inverse, self.sub(&self.integer(1), &self.mul(a, &inverse)));
        self.add_product(&mut inverse, &rough, &miss);
        inverse
    }
    fn is_zero(&self, a: &ExtendedNumber) -> bool {
        self.size(a) == 0.0
    }
    fn size(&self, a: &ExtendedNumber) -> f64 {
        Self::wide(a).size()
    }
}

/// The arithmetic of a factorization whose entries are kept in double-double.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Factoring {
    /// On their high parts alone, which is ten times as fast and enough for a matrix that is well conditioned.
    Plain,
    Extended,
}

impl Ring for Factoring {
    type Element = ExtendedNumber;

    fn integer(&self, value: i64) -> ExtendedNumber {
        Extended.integer(value)
    }
    #[inline]
    fn add(&self, a: &ExtendedNumber, b: &ExtendedNumber) -> ExtendedNumber {
        if *self == Self::Plain {
            Extended::exactly(Extended::rounded(a) + Extended::rounded(b))
        } else {
            Extended.add(a, b)
        }
    }
    fn neg(&self, a: &ExtendedNumber) -> ExtendedNumber {
        Extended.neg(a)
    }
    #[inline]
    fn mul(&self, a: &ExtendedNumber, b: &ExtendedNumber) -> ExtendedNumber {
        if *self == Self::Plain {
            Extended::exactly(Extended::rounded(a) * Extended::rounded(b))
        } else {
            Extended.mul(a, b)
        }
    }
}

impl Division for Factoring {
    type Size = f64;

    fn inverse(&self, a: &ExtendedNumber) -> ExtendedNumber {
        Extended.inverse(a)
    }
    fn is_zero(&self, a: &ExtendedNumber) -> bool {
        Extended.is_zero(a)
    }
    fn size(&self, a: &ExtendedNumber) -> f64 {
        Extended.size(a)
    }
}
