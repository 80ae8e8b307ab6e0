//! The operations that kernels are written in, so that one kernel serves every kind of number.
#![allow(missing_docs, reason = "each operation is the `Op` of its name")]

use super::complex::{Cx, Slot, Slots};
use super::lanes::Lanes;

/// A real constant of a system.
#[derive(Clone, Copy, Debug)]
pub struct Rational<'a> {
    /// The nearest f64.
    pub high: f64,
    /// The nearest f64 to what that leaves.
    pub low: f64,
    /// The value itself, as `numerator/denominator` in decimal.
    pub exact: &'a str,
}

impl<'a> Rational<'a> {
    /// Takes the two f64 as their bits.
    pub const fn new(high: u64, low: u64, exact: &'a str) -> Self {
        Self { high: f64::from_bits(high), low: f64::from_bits(low), exact }
    }
}

/// A constant of a system.
#[derive(Clone, Copy, Debug)]
pub struct Constant<'a> {
    pub re: Rational<'a>,
    pub im: Rational<'a>,
    /// For one that was written as a decimal which may have been rounded: by how much, relative to its size. Otherwise 0.
    pub rounding: f32,
}

#[cfg(feature = "std")]
pub type Exact = num_complex::Complex<num_rational::BigRational>;

/// `None` unless it is finite.
#[cfg(feature = "std")]
pub fn exact(value: num_complex::Complex64) -> Option<Exact> {
    let part = num_rational::BigRational::from_float;
    Some(Exact::new(part(value.re)?, part(value.im)?))
}

impl<'a> Constant<'a> {
    pub(crate) fn is_real(&self) -> bool {
        self.im.exact == "0"
    }

    /// The compiler has left the fractions in their lowest terms.
    #[cfg(feature = "std")]
    pub(crate) fn exact(&self) -> Exact {
        let part = |part: &Rational<'_>| {
            let (numerator, denominator) = part.exact.split_once('/').unwrap_or((part.exact, "1"));
            num_rational::BigRational::new_raw(
                numerator.parse().unwrap_or_default(),
                denominator.parse().unwrap_or(1.into()),
            )
        };
        Exact::new(part(&self.re), part(&self.im))
    }
}

/// A kind of number.
pub trait Arithmetic: Copy {
    /// A number in registers.
    type Value: Copy;
    /// A number in memory.
    type Slot: Copy;

    /// Runs a piece of a kernel, with whatever instruction set the operations need.
    #[inline(always)]
    fn enter(self, body: impl FnOnce()) {
        body();
    }

    fn load(self, slot: &Self::Slot) -> Self::Value;
    fn store(self, slot: &mut Self::Slot, value: Self::Value);
    fn constant(self, k: &Constant<'_>) -> Self::Value;
    fn neg(self, a: Self::Value) -> Self::Value;
    fn add(self, a: Self::Value, b: Self::Value) -> Self::Value;
    fn mul(self, a: Self::Value, b: Self::Value) -> Self::Value;

    #[inline(always)]
    fn sub(self, a: Self::Value, b: Self::Value) -> Self::Value {
        self.add(a, self.neg(b))
    }
    #[inline(always)]
    fn square(self, a: Self::Value) -> Self::Value {
        self.mul(a, a)
    }
    #[inline(always)]
    fn mul_add(self, a: Self::Value, b: Self::Value, c: Self::Value) -> Self::Value {
        self.add(c, self.mul(a, b))
    }
    #[inline(always)]
    fn mul_sub(self, a: Self::Value, b: Self::Value, c: Self::Value) -> Self::Value {
        self.sub(c, self.mul(a, b))
    }
    #[inline(always)]
    fn scale(self, a: Self::Value, k: &Constant<'_>) -> Self::Value {
        self.mul(a, self.constant(k))
    }
    #[inline(always)]
    fn scale_add(self, a: Self::Value, k: &Constant<'_>, c: Self::Value) -> Self::Value {
        self.add(c, self.scale(a, k))
    }
    /// Only the numbers that sprint have it. It need not work where the square would overflow.
    fn reciprocal(self, _a: Self::Value) -> Self::Value {
        unreachable!("only a sprint's LU divides")
    }
}

/// Complex numbers on lanes, in the lanes' own precision.
#[derive(Clone, Copy, Debug)]
pub struct Double<L>(pub L);

/// Each operation enters the instruction set for itself, and is only `#[inline]`. Optimised, the entries
/// merge with the kernel's. Unoptimised, they stay calls, which keeps builds short and stack frames small.
macro_rules! operations {
    ($(fn $name:ident($lanes:ident $(, $argument:ident: $kind:ty)*) -> $result:ty { $body:expr })*) => {$(
        #[inline]
        fn $name(self $(, $argument: $kind)*) -> $result {
            let $lanes = self.0;
            $lanes.enter(#[inline(always)] move || $body)
        }
    )*};
}
pub(super) use operations;

impl<L: Lanes> Arithmetic for Double<L> {
    type Value = Cx<L::Real>;
    type Slot = Slot<L>;

    #[inline(always)]
    fn enter(self, body: impl FnOnce()) {
        self.0.enter(body);
    }

    operations! {
        fn load(lanes, slot: &Slot<L>) -> Self::Value { lanes.read(slot) }
        fn store(lanes, slot: &mut Slot<L>, value: Self::Value) -> () { lanes.write(slot, value) }
        fn constant(lanes, k: &Constant<'_>) -> Self::Value {
            Cx { re: lanes.splat_sum(k.re.high, k.re.low), im: lanes.splat_sum(k.im.high, k.im.low) }
        }
        fn neg(lanes, a: Self::Value) -> Self::Value { -a }
        fn add(lanes, a: Self::Value, b: Self::Value) -> Self::Value { a + b }
        fn sub(lanes, a: Self::Value, b: Self::Value) -> Self::Value { a - b }
        fn mul(lanes, a: Self::Value, b: Self::Value) -> Self::Value { a * b }
        fn square(lanes, a: Self::Value) -> Self::Value { a.square() }
        fn mul_add(lanes, a: Self::Value, b: Self::Value, c: Self::Value) -> Self::Value { a.mul_add(b, c) }
        fn mul_sub(lanes, a: Self::Value, b: Self::Value, c: Self::Value) -> Self::Value { a.mul_sub(b, c) }
        fn scale(lanes, a: Self::Value, k: &Constant<'_>) -> Self::Value { a.scale(lanes.splat_sum(k.re.high, k.re.low)) }
        fn scale_add(lanes, a: Self::Value, k: &Constant<'_>, c: Self::Value) -> Self::Value {
            a.scale_add(lanes.splat_sum(k.re.high, k.re.low), c)
        }
        fn reciprocal(lanes, a: Self::Value) -> Self::Value {
            Cx { re: a.re, im: -a.im }.scale(lanes.splat(1.0) / a.norm_sqr())
        }
    }
}
