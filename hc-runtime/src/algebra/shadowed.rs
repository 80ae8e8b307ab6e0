//! Numbers that are each a big ball with a residue as its shadow.

use super::field::{Done, Field, Halt, Work};
use super::residues::{Prime, Residue, Residues};
use super::univariate::gcd;
use crate::math::ring::{Division, Ring};
use crate::multiprecision::ball::{BigBall, Bits};
use crate::multiprecision::scaled::Magnitude;
use std::cell::Cell;

#[derive(Clone, Debug)]
pub struct Shadowed {
    pub ball: BigBall,
    pub residue: Residue,
}

/// What says that a sum is zero.
#[derive(Clone, Copy, Debug)]
pub enum ZeroTest {
    Residue,
    /// The residues may lack a relation among the numbers, such as `2 cos(pi/3) = 1`. So it is zero if this many bits cancel.
    Cancellation(u64),
}

pub struct Shadows<'a> {
    prime: Prime,
    bits: Bits,
    test: ZeroTest,
    work: &'a Work<'a>,
    is_starved: Cell<bool>,
    /// A residue and its ball have differed on being zero.
    pub has_disagreed: Cell<bool>,
}

impl<'a> Shadows<'a> {
    pub fn new(prime: Prime, bits: Bits, test: ZeroTest, work: &'a Work<'a>) -> Self {
        Self { prime, bits, test, work, is_starved: Cell::new(false), has_disagreed: Cell::new(false) }
    }

    /// `operands` is the size of the numbers that it was made from.
    pub fn number(&self, ball: BigBall, residue: Residue, operands: Magnitude) -> Shadowed {
        let is_zero = match self.test {
            _ if ball.excludes_zero() => false,
            ZeroTest::Residue => self.prime.is_zero(&residue),
            ZeroTest::Cancellation(bits) => {
                let is_resolved = ball.radius <= operands * Magnitude::two_to(-(bits as i64));
                self.is_starved.set(self.is_starved.get() || !is_resolved);
                true
            }
        };
        self.has_disagreed.set(self.has_disagreed.get() || is_zero != self.prime.is_zero(&residue));
        Shadowed { ball: if is_zero { BigBall::ZERO } else { ball }, residue }
    }
}

impl Ring for Shadows<'_> {
    type Element = Shadowed;

    fn integer(&self, value: i64) -> Shadowed {
        Shadowed { ball: self.bits.integer(value), residue: self.prime.integer(value) }
    }
    fn add(&self, a: &Shadowed, b: &Shadowed) -> Shadowed {
        self.number(self.bits.add(&a.ball, &b.ball), self.prime.add(&a.residue, &b.residue), a.ball.modulus())
    }
    fn neg(&self, a: &Shadowed) -> Shadowed {
        Shadowed { ball: self.bits.neg(&a.ball), residue: self.prime.neg(&a.residue) }
    }
    fn mul(&self, a: &Shadowed, b: &Shadowed) -> Shadowed {
        Shadowed { ball: self.bits.mul(&a.ball, &b.ball), residue: self.prime.mul(&a.residue, &b.residue) }
    }
}

impl Division for Shadows<'_> {
    type Size = Magnitude;

    fn inverse(&self, a: &Shadowed) -> Shadowed {
        self.is_starved.set(self.is_starved.get() || !a.ball.has_bits(2));
        Shadowed { ball: self.bits.inverse(&a.ball), residue: self.prime.inverse(&a.residue) }
    }
    fn is_zero(&self, a: &Shadowed) -> bool {
        a.ball.is_zero()
    }
    fn size(&self, a: &Shadowed) -> Magnitude {
        a.ball.modulus()
    }
}

impl Field for Shadows<'_> {
    fn spend(&self, operations: usize, other: usize) -> Done {
        self.work.spend(operations as u64 * self.bits.cost() + other as u64)?;
        if self.is_starved.get() { Err(Halt::TooFewDigits) } else { Ok(()) }
    }

    fn knows_coprime(&self, polynomials: [&[Shadowed]; 2]) -> bool {
        let [a, b] = polynomials.map(|each| each.iter().map(|number| number.residue).collect::<Vec<_>>());
        matches!(self.test, ZeroTest::Residue)
            && gcd(&Residues::new(self.prime, self.work), &a, &b).is_ok_and(|common| common.len() == 1)
    }
}
