//! Power series, cut off after `K` coefficients.

use super::arithmetic::{Arithmetic, Constant};
use core::array::from_fn;

/// Series with coefficients in `A`, whose zero is `zero`.
#[derive(Clone, Copy)]
pub struct Series<A: Arithmetic, const K: usize> {
    pub inner: A,
    pub zero: A::Value,
}

impl<A: Arithmetic, const K: usize> Arithmetic for Series<A, K> {
    type Value = [A::Value; K];
    type Slot = [A::Slot; K];

    fn load(self, slot: &Self::Slot) -> Self::Value {
        from_fn(|order| self.inner.load(&slot[order]))
    }
    fn store(self, slot: &mut Self::Slot, value: Self::Value) {
        slot.iter_mut().zip(value).for_each(|(slot, value)| self.inner.store(slot, value));
    }
    fn constant(self, k: &Constant<'_>) -> Self::Value {
        from_fn(|order| if order == 0 { self.inner.constant(k) } else { self.zero })
    }
    fn neg(self, a: Self::Value) -> Self::Value {
        a.map(|a| self.inner.neg(a))
    }
    fn add(self, a: Self::Value, b: Self::Value) -> Self::Value {
        from_fn(|order| self.inner.add(a[order], b[order]))
    }
    fn mul(self, a: Self::Value, b: Self::Value) -> Self::Value {
        from_fn(|order| (0..=order).fold(self.zero, |sum, j| self.inner.mul_add(a[j], b[order - j], sum)))
    }
    fn scale(self, a: Self::Value, k: &Constant<'_>) -> Self::Value {
        a.map(|a| self.inner.scale(a, k))
    }
}
