//! Lanes on fearless_simd's instruction sets, in f64 and in f32.
#![cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon"), target_feature = "simd128"))]

use super::lanes::{Lanes, Mask, Real};

/// Lanes of f32, twice as many as those of f64. Only the sprint runs on them.
#[derive(Clone, Copy, Debug)]
pub struct Single<L>(pub L);

/// Each mask of so many lanes, with all bits set in the lanes that it has. LLVM turns a plain select of a slot's own value
/// into AVX2's masked store, which takes some forty operations on AMD's cores. It cannot see through a table.
macro_rules! bit_patterns {
    ($float:ident, $width:literal) => {{
        static PATTERNS: [[$float; $width]; 1 << $width] = {
            let (mut patterns, mut entry) = ([[0.0; $width]; 1 << $width], 0);
            while entry < $width << $width {
                if (entry / $width) >> (entry % $width) & 1 == 1 {
                    patterns[entry / $width][entry % $width] = $float::from_bits(!0);
                }
                entry += 1;
            }
            patterns
        };
        &PATTERNS
    }};
}

static F64_PATTERNS: &[[f64; 4]; 16] = bit_patterns!(f64, 4);
static F32_PATTERNS: &[[f32; 8]; 256] = bit_patterns!(f32, 8);

/// Implements the traits for one of fearless_simd's instruction sets.
macro_rules! simd_lanes {
    ($lanes:ty, |$own:ident| $simd:expr, $token:ty, [$float:ident; $width:literal], $vector:ident, $mask:ident, $patterns:ident) => {
        const _: () = {
            use fearless_simd::{prelude::*, $mask, $vector};

            #[inline(always)]
            fn token($own: $lanes) -> $token {
                $simd
            }

            impl Lanes for $lanes {
                const WIDTH: usize = $width;
                const IS_SINGLE: bool = size_of::<$float>() == size_of::<f32>();
                type Real = $vector<$token>;
                type Array = [$float; $width];
                type Plain = Self;

                #[inline(always)]
                fn plain(self) -> Self {
                    self
                }
                #[inline(always)]
                fn lane(array: &Self::Array, lane: usize) -> f64 {
                    array[lane].into()
                }
                #[inline(always)]
                fn set_lane(array: &mut Self::Array, lane: usize, value: f64) {
                    array[lane] = value as $float;
                }
                #[inline(always)]
                fn enter<T>(self, body: impl FnOnce() -> T) -> T {
                    token(self).vectorize(body)
                }
                #[inline(always)]
                fn splat(self, value: f64) -> Self::Real {
                    SimdBase::splat(token(self), value as $float)
                }
                #[inline(always)]
                fn load(self, array: &Self::Array) -> Self::Real {
                    SimdBase::load_array_ref(token(self), array)
                }
                #[inline(always)]
                fn store(self, register: Self::Real) -> Self::Array {
                    register.to_array()
                }
            }

            impl Real for $vector<$token> {
                #[inline(always)]
                fn splat(self, value: f64) -> Self {
                    SimdBase::splat(self.simd, value as $float)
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
                fn min(self, other: Self) -> Self {
                    SimdBase::min(self, other)
                }
                #[inline(always)]
                fn sqrt(self) -> Self {
                    SimdFloat::sqrt(self)
                }
                #[inline(always)]
                fn at_most(self, other: Self) -> Mask {
                    Mask(self.simd_le(other).to_bitmask() as u16)
                }
                #[inline(always)]
                fn or_else(self, mask: Mask, other: Self) -> Self {
                    let Some(patterns) = $patterns[usize::from(mask.0) % $patterns.len()].first_chunk::<$width>()
                    else {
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
const _: () = {
    use fearless_simd::x86::{Avx2, Avx512, Sse2};
    simd_lanes!(Single<Sse2>, |lanes| lanes.0, Sse2, [f32; 4], f32x4, mask32x4, F32_PATTERNS);
    simd_lanes!(Avx2, |lanes| lanes, Avx2, [f64; 4], f64x4, mask64x4, F64_PATTERNS);
    simd_lanes!(Single<Avx512>, |lanes| lanes.0, Avx512, [f32; 16], f32x16, mask32x16, F32_PATTERNS);
    simd_lanes!(Single<Avx2>, |lanes| lanes.0, Avx2, [f32; 8], f32x8, mask32x8, F32_PATTERNS);
};

/// The instruction set of a target whose registers have 128 bits.
#[cfg(target_arch = "aarch64")]
pub type Short = fearless_simd::aarch64::Neon;
#[cfg(target_feature = "simd128")]
pub type Short = fearless_simd::wasm32::WasmSimd128;

#[cfg(not(target_arch = "x86_64"))]
const _: () = {
    simd_lanes!(Short, |lanes| lanes, Short, [f64; 2], f64x2, mask64x2, F64_PATTERNS);
    simd_lanes!(Single<Short>, |lanes| lanes.0, Short, [f32; 4], f32x4, mask32x4, F32_PATTERNS);
};
