//! Lets a translation's formulas, whose numbers must be `Copy`, run on big balls. A number is its position on a tape.

use super::ball::{BigBall, Bits};
use crate::math::arithmetic::{Arithmetic, Constant};
use crate::math::elementary::Elementary;
use crate::math::ring::Ring;
use hc_format::formula::Function;
use num_complex::Complex64;
use std::cell::{Cell, RefCell};

pub struct Tape {
    pub bits: Bits,
    balls: RefCell<Vec<BigBall>>,
    /// A comparison took a number for zero, and more digits might not.
    pub has_tie: Cell<bool>,
}

impl Tape {
    pub fn new(bits: Bits) -> Self {
        Self { bits, balls: RefCell::default(), has_tie: Cell::new(false) }
    }

    pub fn push(&self, ball: BigBall) -> usize {
        let mut balls = self.balls.borrow_mut();
        balls.push(ball);
        balls.len() - 1
    }

    pub fn get(&self, position: usize) -> BigBall {
        self.balls.borrow()[position].clone()
    }
}

impl Arithmetic for &Tape {
    type Value = usize;
    type Slot = usize;

    fn load(self, slot: &usize) -> usize {
        *slot
    }
    fn store(self, slot: &mut usize, value: usize) {
        *slot = value;
    }
    fn constant(self, k: &Constant<'_>) -> usize {
        self.push(self.bits.rational(&k.exact()))
    }
    fn neg(self, a: usize) -> usize {
        self.push(self.bits.neg(&self.get(a)))
    }
    fn add(self, a: usize, b: usize) -> usize {
        self.push(self.bits.add(&self.get(a), &self.get(b)))
    }
    fn mul(self, a: usize, b: usize) -> usize {
        self.push(self.bits.mul(&self.get(a), &self.get(b)))
    }
}

impl Elementary for &Tape {
    fn number(self, value: Complex64) -> usize {
        self.push(value.into())
    }

    fn centre(self, value: usize) -> Complex64 {
        self.get(value).tidied().value()
    }

    fn conjugate(self, value: usize) -> usize {
        self.push(self.get(value).conjugate())
    }

    fn apply(self, function: Function, argument: usize) -> usize {
        let argument = self.get(argument);
        if matches!(function, Function::IsPositive | Function::IsNotNegative) && argument.sign() == 0 {
            self.has_tie.set(self.has_tie.get() || !argument.is_zero());
        }
        self.push(self.bits.apply(function, &argument))
    }
}
