//! One f64 for each path. The scalar back end is the same interface at one lane.
//!
//! SIMD instructions are available only in code that is inlined into [`Lanes::enter`]. So every function
//! on registers is `#[inline(always)]`, and every loop over them starts with `enter`.

use core::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

/// One bit for each lane. Bits beyond the width mean nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mask(pub u8);

impl Mask {
    pub const NONE: Self = Self(0);

    #[inline(always)]
    pub fn any(self) -> bool {
        self.0 != 0
    }

    pub fn has(self, lane: usize) -> bool {
        self.0 >> lane & 1 == 1
    }

    pub fn set(&mut self, lane: usize, is_set: bool) {
        self.0 = self.0 & !(1 << lane) | u8::from(is_set) << lane;
    }

    pub fn count(self) -> usize {
        self.0.count_ones() as usize
    }

    pub fn lanes(mut self) -> impl Iterator<Item = usize> {
        core::iter::from_fn(move || {
            let lane = self.any().then_some(self.0.trailing_zeros() as usize)?;
            self.0 &= self.0 - 1;
            Some(lane)
        })
    }
}

impl BitAnd for Mask {
    type Output = Self;
    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Mask {
    type Output = Self;
    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Not for Mask {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self(!self.0)
    }
}

/// A register of real numbers. `abs`, `max`, `sqrt` and `at_most` are for measuring, and need only the accuracy of f64.
pub trait Real:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> + Neg<Output = Self>
{
    /// `value` in every lane of a register like this one.
    fn splat(self, value: f64) -> Self;
    /// `self * factor + addend`, rounded once or twice.
    fn mul_add(self, factor: Self, addend: Self) -> Self;
    /// `self * factor - product`, rounded once.
    fn product_error(self, factor: Self, product: Self) -> Self;
    fn abs(self) -> Self;
    /// Either one, if one is NaN.
    fn max(self, other: Self) -> Self;
    fn sqrt(self) -> Self;
    /// False for NaN.
    fn at_most(self, other: Self) -> Mask;
    /// `self` in the lanes of `mask`, and `other` elsewhere.
    fn or_else(self, mask: Mask, other: Self) -> Self;
}

/// Proof that the CPU has an instruction set.
pub trait Lanes: Copy + 'static {
    const WIDTH: usize;
    /// Whether each lane holds a double-double.
    const IS_PRECISE: bool = false;
    type Real: Real;
    /// The same lanes in f64.
    type Plain: Lanes;
    /// A register's lanes in memory.
    type Array: bytemuck::Pod;

    /// Runs `body`, which must be `#[inline(always)]`, with the instruction set enabled.
    fn enter<T>(self, body: impl FnOnce() -> T) -> T;
    fn splat(self, value: f64) -> Self::Real;
    fn load(self, array: &Self::Array) -> Self::Real;
    fn store(self, register: Self::Real) -> Self::Array;
    fn plain(self) -> Self::Plain;
    /// One lane, rounded to f64.
    fn lane(array: &Self::Array, lane: usize) -> f64;
    fn set_lane(array: &mut Self::Array, lane: usize, value: f64);

    /// `high + low` in every lane, as nearly as they hold it.
    #[inline(always)]
    fn splat_sum(self, high: f64, _low: f64) -> Self::Real {
        self.splat(high)
    }

    /// What [`lane`](Self::lane) rounds off.
    fn remainder(_array: &Self::Array, _lane: usize) -> f64 {
        0.0
    }

    /// Sets a lane to `high + low`, as nearly as it holds that.
    fn set_sum(array: &mut Self::Array, lane: usize, high: f64, low: f64) {
        Self::set_lane(array, lane, high + low);
    }
}

/// The items of [`Lanes`] that all lanes of f64 share.
macro_rules! plain_lanes {
    () => {
        type Plain = Self;

        #[inline(always)]
        fn plain(self) -> Self {
            self
        }
        #[inline(always)]
        fn lane(array: &Self::Array, lane: usize) -> f64 {
            array[lane]
        }
        #[inline(always)]
        fn set_lane(array: &mut Self::Array, lane: usize, value: f64) {
            array[lane] = value;
        }
    };
}

/// One lane, with no SIMD.
#[derive(Clone, Copy, Debug)]
pub struct OneLane;

impl Lanes for OneLane {
    const WIDTH: usize = 1;
    type Real = f64;
    type Array = [f64; 1];
    plain_lanes!();

    #[inline(always)]
    fn enter<T>(self, body: impl FnOnce() -> T) -> T {
        body()
    }
    #[inline(always)]
    fn splat(self, value: f64) -> f64 {
        value
    }
    #[inline(always)]
    fn load(self, array: &[f64; 1]) -> f64 {
        array[0]
    }
    #[inline(always)]
    fn store(self, register: f64) -> [f64; 1] {
        [register]
    }
}

impl Real for f64 {
    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        value
    }
    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        self * factor + addend
    }
    #[inline(always)]
    fn product_error(self, factor: Self, product: Self) -> Self {
        libm::fma(self, factor, -product)
    }
    #[inline(always)]
    fn abs(self) -> Self {
        f64::abs(self)
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        if self > other { self } else { other }
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        libm::sqrt(self)
    }
    #[inline(always)]
    fn at_most(self, other: Self) -> Mask {
        Mask(u8::from(self <= other))
    }
    #[inline(always)]
    fn or_else(self, mask: Mask, other: Self) -> Self {
        if mask.has(0) { self } else { other }
    }
}

/// Each mask of four lanes, with all bits set in the lanes that it has. LLVM turns a plain select of a slot's own value
/// into AVX2's masked store, which takes some forty operations on AMD's cores. It cannot see through a table.
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")))]
static BIT_PATTERNS: [[f64; 4]; 16] = {
    let (mut patterns, mut entry) = ([[0.0; 4]; 16], 0);
    while entry < 64 {
        if (entry / 4) >> (entry % 4) & 1 == 1 {
            patterns[entry / 4][entry % 4] = f64::from_bits(u64::MAX);
        }
        entry += 1;
    }
    patterns
};

/// Implements the traits for one of fearless_simd's instruction sets.
macro_rules! simd_lanes {
    ($token:ty, $vector:ident, $mask:ident, $width:literal) => {
        const _: () = {
            use fearless_simd::{prelude::*, $mask, $vector};

            impl Lanes for $token {
                const WIDTH: usize = $width;
                type Real = $vector<$token>;
                type Array = [f64; $width];
                plain_lanes!();

                #[inline(always)]
                fn enter<T>(self, body: impl FnOnce() -> T) -> T {
                    self.vectorize(body)
                }
                #[inline(always)]
                fn splat(self, value: f64) -> Self::Real {
                    SimdBase::splat(self, value)
                }
                #[inline(always)]
                fn load(self, array: &Self::Array) -> Self::Real {
                    SimdBase::load_array_ref(self, array)
                }
                #[inline(always)]
                fn store(self, register: Self::Real) -> Self::Array {
                    register.to_array()
                }
            }

            impl Real for $vector<$token> {
                #[inline(always)]
                fn splat(self, value: f64) -> Self {
                    SimdBase::splat(self.simd, value)
                }
                #[inline(always)]
                fn mul_add(self, factor: Self, addend: Self) -> Self {
                    SimdFloat::mul_add(self, factor, addend)
                }
                #[inline(always)]
                fn product_error(self, factor: Self, product: Self) -> Self {
                    self.mul_sub_precise(factor, product)
                }
                #[inline(always)]
                fn abs(self) -> Self {
                    SimdBase::abs(self)
                }
                #[inline(always)]
                fn max(self, other: Self) -> Self {
                    SimdBase::max(self, other)
                }
                #[inline(always)]
                fn sqrt(self) -> Self {
                    SimdFloat::sqrt(self)
                }
                #[inline(always)]
                fn at_most(self, other: Self) -> Mask {
                    Mask(self.simd_le(other).to_bitmask() as u8)
                }
                #[inline(always)]
                fn or_else(self, mask: Mask, other: Self) -> Self {
                    let Some(patterns) = BIT_PATTERNS[usize::from(mask.0 & 15)].first_chunk::<$width>() else {
                        return $mask::from_bitmask(self.simd, mask.0.into()).select(self, other);
                    };
                    let (own, other) = (self.to_bits(), other.to_bits());
                    let chosen = <Self as SimdBase<$token>>::load_array_ref(self.simd, patterns).to_bits();
                    Self::from_bits(other ^ ((own ^ other) & chosen))
                }
            }
        };
    };
}

#[cfg(target_arch = "x86_64")]
simd_lanes!(fearless_simd::x86::Avx512, f64x8, mask64x8, 8);
#[cfg(target_arch = "x86_64")]
simd_lanes!(fearless_simd::x86::Avx2, f64x4, mask64x4, 4);
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
simd_lanes!(fearless_simd::aarch64::Neon, f64x2, mask64x2, 2);
