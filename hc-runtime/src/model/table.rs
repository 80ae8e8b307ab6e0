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
                let mut rest = self.0.iter();
                while let Some(mut bytes) = rest.next() {
                    let Instruction { op, a, b, c, .. } = Instruction::decode(bytes);
                    let mut value = match op {
                        Op::Constant => math.constant(&constants[b]),
                        Op::Copy => math.load(&slots[a]),
                        Op::Neg => math.neg(math.load(&slots[a])),
                        Op::Add => math.add(math.load(&slots[a]), math.load(&slots[b])),
                        Op::Sub => math.sub(math.load(&slots[a]), math.load(&slots[b])),
                        Op::Mul => math.mul(math.load(&slots[a]), math.load(&slots[b])),
                        Op::Square => math.square(math.load(&slots[a])),
                        Op::MulAdd => math.mul_add(math.load(&slots[a]), math.load(&slots[b]), math.load(&slots[c])),
                        Op::MulSub => math.mul_sub(math.load(&slots[a]), math.load(&slots[b]), math.load(&slots[c])),
                        Op::Scale => math.scale(math.load(&slots[a]), &constants[b]),
                        Op::ScaleAdd => math.scale_add(math.load(&slots[a]), &constants[b], math.load(&slots[c])),
                        Op::Reciprocal => math.reciprocal(math.load(&slots[a])),
                    };
                    // A sum of products stays in registers.
                    while Instruction::is_chained(bytes)
                        && let Some(next) = rest.next()
                    {
                        let Instruction { op, a, b, .. } = Instruction::decode(next);
                        let (a, b) = (math.load(&slots[a]), math.load(&slots[b]));
                        value = if op == Op::MulSub { math.mul_sub(a, b, value) } else { math.mul_add(a, b, value) };
                        bytes = next;
                    }
                    math.store(&mut slots[Instruction::decode(bytes).to], value);
                }
            },
        );
    }
}
