//! Numbers on lanes that can also be divided and measured, which is all that the sprint asks of them.
#![allow(missing_docs, reason = "generated code is the only user outside this crate")]

use super::arithmetic::{Arithmetic, Double};
use super::complex::{Cx, Slots};
use super::lanes::{Lanes, Mask, Real};
use num_complex::Complex64;

/// A real number in each of a field's lanes.
pub type Size<F> = <<F as Field>::Lanes as Lanes>::Real;
/// The same in memory.
pub type Array<F> = <<F as Field>::Lanes as Lanes>::Array;

pub trait Field: Arithmetic<Slot: bytemuck::Pod> + 'static {
    type Lanes: Lanes;
    const IS_REAL: bool = false;

    fn lanes(self) -> Self::Lanes;
    fn conjugate(self, a: Self::Value) -> Self::Value;
    fn norm_sqr(self, a: Self::Value) -> Size<Self>;
    fn real_part(self, a: Self::Value) -> Size<Self>;
    fn of_size(self, a: Size<Self>) -> Self::Value;
    fn times(self, a: Self::Value, factor: Size<Self>) -> Self::Value;
    /// `addend + a * factor`
    fn times_add(self, a: Self::Value, factor: Size<Self>, addend: Self::Value) -> Self::Value;
    /// `a` in the lanes of `mask`, and `other` elsewhere.
    fn or_else(self, a: Self::Value, mask: Mask, other: Self::Value) -> Self::Value;
    fn broadcast(self, value: Complex64) -> Self::Value;
    fn get(slot: &Self::Slot, lane: usize) -> Complex64;
    fn set(slot: &mut Self::Slot, lane: usize, value: Complex64);
}

impl<L: Lanes> Field for Double<L> {
    type Lanes = L;

    #[inline(always)]
    fn lanes(self) -> L {
        self.0
    }
    #[inline(always)]
    fn conjugate(self, a: Self::Value) -> Self::Value {
        Cx { re: a.re, im: -a.im }
    }
    #[inline(always)]
    fn norm_sqr(self, a: Self::Value) -> L::Real {
        a.norm_sqr()
    }
    #[inline(always)]
    fn real_part(self, a: Self::Value) -> L::Real {
        a.re
    }
    #[inline(always)]
    fn of_size(self, a: L::Real) -> Self::Value {
        Cx { re: a, im: a.splat(0.0) }
    }
    #[inline(always)]
    fn times(self, a: Self::Value, factor: L::Real) -> Self::Value {
        a.scale(factor)
    }
    #[inline(always)]
    fn times_add(self, a: Self::Value, factor: L::Real, addend: Self::Value) -> Self::Value {
        a.scale_add(factor, addend)
    }
    #[inline(always)]
    fn or_else(self, a: Self::Value, mask: Mask, other: Self::Value) -> Self::Value {
        a.or_else(mask, other)
    }
    #[inline(always)]
    fn broadcast(self, value: Complex64) -> Self::Value {
        self.0.broadcast(value)
    }
    #[inline(always)]
    fn get(slot: &Self::Slot, lane: usize) -> Complex64 {
        <L as Slots>::get(slot, lane)
    }
    #[inline(always)]
    fn set(slot: &mut Self::Slot, lane: usize, value: Complex64) {
        <L as Slots>::set(slot, lane, value);
    }
}
