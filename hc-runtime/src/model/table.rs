//! Kernels as tables of instructions. They cost no build time, so all cold kinds of number run from them.

use crate::math::arithmetic::{Arithmetic, Constant};
use hc_format::instruction::{Instruction, Op};

/// The instructions of one kernel.
#[derive(Clone, Copy, Debug)]
pub struct Table(&'static [[u8; Instruction::BYTES]]);

impl Table {
    /// Takes encoded instructions.
    pub const fn new(bytes: &'static [u8]) -> Self {
        Self(bytes.as_chunks().0)
    }

    pub(crate) const fn len(self) -> usize {
        self.0.len()
    }

    pub(crate) fn instructions(self) -> impl DoubleEndedIterator<Item = Instruction> + ExactSizeIterator {
        self.0.iter().map(Instruction::decode)
    }

    pub(crate) fn run<A: Arithmetic>(self, math: A, constants: &[Constant], slots: &mut [A::Slot]) {
        math.enter(
            #[inline(always)]
            move || {
                for bytes in self.0 {
                    let Instruction { op, to, a, b, c } = Instruction::decode(bytes);
                    let first = math.load(&slots[a]);
                    let value = match op {
                        Op::Constant => math.constant(&constants[b]),
                        Op::Copy => first,
                        Op::Neg => math.neg(first),
                        Op::Add => math.add(first, math.load(&slots[b])),
                        Op::Sub => math.sub(first, math.load(&slots[b])),
                        Op::Mul => math.mul(first, math.load(&slots[b])),
                        Op::Square => math.square(first),
                        Op::MulAdd => math.mul_add(first, math.load(&slots[b]), math.load(&slots[c])),
                        Op::MulSub => math.mul_sub(first, math.load(&slots[b]), math.load(&slots[c])),
                        Op::Scale => math.scale(first, &constants[b]),
                        Op::ScaleAdd => math.scale_add(first, &constants[b], math.load(&slots[c])),
                        Op::Reciprocal => math.reciprocal(first),
                    };
                    math.store(&mut slots[to], value);
                }
            },
        );
    }
}
