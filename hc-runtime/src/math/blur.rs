//! Evaluation in double-double of numbers that are each known only to within some distance. It says how far from zero
//! an equation, as it is written, can be at a point that stands for a root.

use super::arithmetic::{Arithmetic, Constant};
use super::complex::Cx;
use super::disc::{Centre, Disc};
use super::double_double::{DoubleDouble, Wide};
use super::lanes::OneLane;
use num_complex::Complex64;

/// A disc in memory: the high and the low part of its centre, and its radius.
pub type BlurredSlot = [f64; 5];

pub fn blurred(value: Complex64, radius: f64) -> BlurredSlot {
    [value.re, value.im, 0.0, 0.0, radius]
}

pub fn centre(slot: &BlurredSlot) -> Complex64 {
    Complex64::new(slot[0], slot[1])
}

pub fn radius(slot: &BlurredSlot) -> f64 {
    slot[4]
}

#[derive(Clone, Copy)]
pub struct Blur<'a> {
    /// How far a constant may be from the number that it stands for.
    pub leeway: &'a dyn Fn(&Constant<'_>) -> f64,
}

impl Arithmetic for Blur<'_> {
    type Value = Disc<Wide<f64>>;
    type Slot = BlurredSlot;

    fn load(self, &[re, im, low_re, low_im, radius]: &BlurredSlot) -> Self::Value {
        Disc { centre: Wide { high: Cx { re, im }, low: Cx { re: low_re, im: low_im } }, radius }
    }
    fn store(self, slot: &mut BlurredSlot, Disc { centre: Wide { high, low }, radius }: Self::Value) {
        *slot = [high.re, high.im, low.re, low.im, radius];
    }
    fn constant(self, k: &Constant<'_>) -> Self::Value {
        let centre = DoubleDouble(OneLane).constant(k);
        Disc { centre, radius: centre.size() * Wide::ERROR + (self.leeway)(k) }
    }
    fn neg(self, a: Self::Value) -> Self::Value {
        Disc { centre: a.centre.negated(), ..a }
    }
    fn add(self, a: Self::Value, b: Self::Value) -> Self::Value {
        a.plus(b)
    }
    fn mul(self, a: Self::Value, b: Self::Value) -> Self::Value {
        a.times(b)
    }
}
