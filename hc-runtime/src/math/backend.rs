//! The choice of instruction set.

use core::fmt;
use fearless_simd::Level;

/// An instruction set that this CPU has, which sets how many paths are tracked at once.
///
/// With the `std` feature the CPU is asked at run time. Without it, the choice is among the build's
/// target features, such as those of `-C target-cpu=native`. WebAssembly needs `-C target-feature=+simd128`.
#[derive(Clone, Copy, Debug)]
pub struct Backend(pub(crate) Token);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Token {
    Scalar,
    /// It has lanes only for the sprint in f32, which runs from the tables. All else is scalar.
    #[cfg(all(target_arch = "x86_64", feature = "std"))]
    Sse2(fearless_simd::x86::Sse2),
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::x86::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::x86::Avx512),
    #[cfg(any(all(target_arch = "aarch64", target_feature = "neon"), target_feature = "simd128"))]
    Short(super::simd::Short),
}

/// Evaluates `$body` with `$lanes` bound to a back end's lanes of f64, of whichever type those are. AVX-512 has those of AVX2:
/// few paths at once leave f32, and users' builds are spared one more copy of the kernels.
macro_rules! with_lanes {
    ($backend:expr, |$lanes:ident| $body:expr) => {
        match $backend.narrow().0 {
            #[cfg(target_arch = "x86_64")]
            $crate::math::backend::Token::Avx2($lanes) => $body,
            #[cfg(any(all(target_arch = "aarch64", target_feature = "neon"), target_feature = "simd128"))]
            $crate::math::backend::Token::Short($lanes) => $body,
            _ => {
                let $lanes = $crate::math::lanes::OneLane;
                $body
            }
        }
    };
}
pub(crate) use with_lanes;

/// The same with its lanes of f32. It is `None` for a back end that has no code for any.
macro_rules! with_single_lanes {
    ($backend:expr, |$lanes:ident| $body:expr) => {
        match $backend.0 {
            #[cfg(target_arch = "x86_64")]
            $crate::math::backend::Token::Avx512(token) => Some({
                let $lanes = $crate::math::simd::Single(token);
                $body
            }),
            #[cfg(target_arch = "x86_64")]
            $crate::math::backend::Token::Avx2(token) => Some({
                let $lanes = $crate::math::simd::Single(token);
                $body
            }),
            #[cfg(any(all(target_arch = "aarch64", target_feature = "neon"), target_feature = "simd128"))]
            $crate::math::backend::Token::Short(token) => Some({
                let $lanes = $crate::math::simd::Single(token);
                $body
            }),
            _ => None,
        }
    };
}
pub(crate) use with_single_lanes;

/// The same with the lanes of a sprint's tier. It is `None` likewise.
macro_rules! with_sprint_lanes {
    ($backend:expr, $is_single:expr, |$lanes:ident| $body:expr) => {
        match $backend.narrow().0 {
            _ if $is_single => $crate::math::backend::with_single_lanes!($backend, |$lanes| $body),
            #[cfg(target_arch = "x86_64")]
            $crate::math::backend::Token::Avx2($lanes) => Some($body),
            #[cfg(any(all(target_arch = "aarch64", target_feature = "neon"), target_feature = "simd128"))]
            $crate::math::backend::Token::Short($lanes) => Some($body),
            _ => None,
        }
    };
}
pub(crate) use with_sprint_lanes;

/// The lanes that need the most memory: in f64, and in a sprint.
#[cfg(target_arch = "x86_64")]
pub mod widest {
    pub type Plain = fearless_simd::x86::Avx2;
    pub type Sprinting = crate::math::simd::Single<fearless_simd::x86::Avx512>;
}
#[cfg(any(all(target_arch = "aarch64", target_feature = "neon"), target_feature = "simd128"))]
pub mod widest {
    pub use crate::math::simd::{Short as Plain, Short as Sprinting};
}
#[cfg(not(any(
    target_arch = "x86_64",
    all(target_arch = "aarch64", target_feature = "neon"),
    target_feature = "simd128"
)))]
pub mod widest {
    pub use crate::math::lanes::{OneLane as Plain, OneLane as Sprinting};
}

impl Backend {
    /// One path at a time, on any CPU.
    pub const SCALAR: Self = Self(Token::Scalar);

    /// The fastest one that is available.
    pub fn best() -> Self {
        Self::available().next().unwrap_or(Self::SCALAR)
    }

    /// All that are available, the fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let _level = Level::try_detect().unwrap_or(Level::baseline());
        let tokens = [
            #[cfg(target_arch = "x86_64")]
            _level.as_avx512().map(Token::Avx512),
            #[cfg(target_arch = "x86_64")]
            _level.as_avx2().map(Token::Avx2),
            #[cfg(all(target_arch = "x86_64", feature = "std"))]
            _level.as_sse2().map(Token::Sse2),
            #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
            _level.as_neon().map(Token::Short),
            #[cfg(target_feature = "simd128")]
            _level.as_wasm_simd128().map(Token::Short),
            Some(Token::Scalar),
        ];
        tokens.into_iter().flatten().map(Self)
    }

    /// The one for lanes of f64: AVX2 in place of AVX-512, and none in place of SSE2.
    pub(crate) fn narrow(self) -> Self {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Token::Avx512(token) => Self(Level::Avx512(token).as_avx2().map_or(Token::Scalar, Token::Avx2)),
            #[cfg(all(target_arch = "x86_64", feature = "std"))]
            Token::Sse2(_) => Self::SCALAR,
            _ => self,
        }
    }

    /// How many f64 fit in one of its registers. A sprint tracks twice as many paths at once.
    pub fn lanes(self) -> usize {
        fn width<L: super::lanes::Lanes>(_: L) -> usize {
            L::WIDTH
        }
        with_lanes!(self, |lanes| width(lanes)) * if self == self.narrow() { 1 } else { 2 }
    }
}

impl PartialEq for Backend {
    fn eq(&self, other: &Self) -> bool {
        core::mem::discriminant(&self.0) == core::mem::discriminant(&other.0)
    }
}

impl Eq for Backend {}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self.0 {
            Token::Scalar => "scalar",
            #[cfg(all(target_arch = "x86_64", feature = "std"))]
            Token::Sse2(_) => "SSE2",
            #[cfg(target_arch = "x86_64")]
            Token::Avx2(_) => "AVX2",
            #[cfg(target_arch = "x86_64")]
            Token::Avx512(_) => "AVX-512",
            #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
            Token::Short(_) => "NEON",
            #[cfg(target_feature = "simd128")]
            Token::Short(_) => "SIMD128",
        })
    }
}
