//! What the algebra asks of its numbers, and the limit on its work.

use crate::math::ring::Division;
use std::cell::Cell;

/// Why a computation gave no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    TooDear,
    TooFewDigits,
}

pub type Done<T = ()> = Result<T, Halt>;

/// The work that is still allowed. It is counted in operations, each by its usual nanoseconds, so that runs repeat.
pub struct Work<'a> {
    left: Cell<u64>,
    is_cancelled: &'a dyn Fn() -> bool,
}

impl<'a> Work<'a> {
    pub fn new(allowed: u64, is_cancelled: &'a dyn Fn() -> bool) -> Self {
        Self { left: Cell::new(allowed), is_cancelled }
    }

    pub fn left(&self) -> u64 {
        self.left.get()
    }

    pub fn spend(&self, work: u64) -> Done {
        /// The caller is asked after each `2^POLL` units, or about 30 times a second.
        const POLL: u32 = 25;
        let left = self.left().saturating_sub(work);
        let is_cancelled = left > 0 && left >> POLL != self.left() >> POLL && (self.is_cancelled)();
        self.left.set(if is_cancelled { 0 } else { left });
        if self.left() > 0 { Ok(()) } else { Err(Halt::TooDear) }
    }
}

pub trait Field: Division {
    /// Counts so many multiply-adds, and so much other work.
    fn spend(&self, operations: usize, other: usize) -> Done;

    /// Whether it can tell, with no gcd of its own numbers, that two polynomials in one unknown have no common root.
    fn knows_coprime(&self, _: [&[Self::Element]; 2]) -> bool {
        false
    }
}
