//! Real numbers on lanes, for real paths of real problems. A product is one operation where a complex one is four.

use super::arithmetic::{Arithmetic, Constant};
use super::field::Field;
use super::lanes::{Lanes, Mask, Real};
use num_complex::Complex64;

/// Whatever comes in loses its imaginary part.
#[derive(Clone, Copy, Debug)]
pub struct Reals<L>(pub L);

impl<L: Lanes> Arithmetic for Reals<L> {
    type Value = L::Real;
    type Slot = L::Array;

    #[inline(always)]
    fn enter(self, body: impl FnOnce()) {
        self.0.enter(body);
    }

    super::arithmetic::operations! {
        fn load(lanes, slot: &L::Array) -> L::Real { lanes.load(slot) }
        fn store(lanes, slot: &mut L::Array, value: L::Real) -> () { *slot = lanes.store(value) }
        fn constant(lanes, k: &Constant<'_>) -> L::Real { lanes.splat(k.re.high) }
        fn neg(lanes, a: L::Real) -> L::Real { -a }
        fn add(lanes, a: L::Real, b: L::Real) -> L::Real { a + b }
        fn sub(lanes, a: L::Real, b: L::Real) -> L::Real { a - b }
        fn mul(lanes, a: L::Real, b: L::Real) -> L::Real { a * b }
        fn mul_add(lanes, a: L::Real, b: L::Real, c: L::Real) -> L::Real { a.mul_add(b, c) }
        fn mul_sub(lanes, a: L::Real, b: L::Real, c: L::Real) -> L::Real { (-a).mul_add(b, c) }
        fn scale_add(lanes, a: L::Real, k: &Constant<'_>, c: L::Real) -> L::Real { a.mul_add(lanes.splat(k.re.high), c) }
        fn reciprocal(lanes, a: L::Real) -> L::Real { lanes.splat(1.0) / a }
    }
}

impl<L: Lanes> Field for Reals<L> {
    type Lanes = L;
    const IS_REAL: bool = true;

    #[inline(always)]
    fn lanes(self) -> L {
        self.0
    }
    #[inline(always)]
    fn conjugate(self, a: L::Real) -> L::Real {
        a
    }
    #[inline(always)]
    fn norm_sqr(self, a: L::Real) -> L::Real {
        a * a
    }
    #[inline(always)]
    fn real_part(self, a: L::Real) -> L::Real {
        a
    }
    #[inline(always)]
    fn of_size(self, a: L::Real) -> L::Real {
        a
    }
    #[inline(always)]
    fn times(self, a: L::Real, factor: L::Real) -> L::Real {
        a * factor
    }
    #[inline(always)]
    fn times_add(self, a: L::Real, factor: L::Real, addend: L::Real) -> L::Real {
        a.mul_add(factor, addend)
    }
    #[inline(always)]
    fn or_else(self, a: L::Real, mask: Mask, other: L::Real) -> L::Real {
        a.or_else(mask, other)
    }
    #[inline(always)]
    fn broadcast(self, value: Complex64) -> L::Real {
        self.0.splat(value.re)
    }
    #[inline(always)]
    fn get(slot: &L::Array, lane: usize) -> Complex64 {
        L::lane(slot, lane).into()
    }
    #[inline(always)]
    fn set(slot: &mut L::Array, lane: usize, value: Complex64) {
        L::set_lane(slot, lane, value.re);
    }
}
