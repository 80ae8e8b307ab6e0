//! Numbers: SIMD lanes, complex and double-double arithmetic on them, and seeded randomness.

pub mod arena;
pub mod arithmetic;
pub mod backend;
pub mod blur;
pub mod complex;
#[cfg_attr(not(feature = "std"), allow(dead_code, reason = "only proofs need all of it"))]
pub mod disc;
pub mod double_double;
pub mod elementary;
pub mod field;
pub mod interval;
pub mod lanes;
pub mod precise;
pub mod random;
pub mod reals;
pub mod ring;
pub mod rough;
pub mod series;
pub mod simd;
#[cfg(feature = "std")]
pub mod sorting;
pub mod tolerance;
