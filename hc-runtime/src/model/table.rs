//! Kernels as tables of instructions. They cost no build time, so all cold kinds of number run from them.

use crate::math::arithmetic::{Arithmetic, Constant};
use hc_format::instruction::{Encoded, Instruction, Op};

/// The instructions of one kernel.
#[derive(Clone, Copy, Debug)]
pub struct Table<'a>(&'a [Encoded]);

impl<'a> Table<'a> {
    /// Takes encoded instructions.
    pub const fn new(words: &'a [[u8; 4]]) -> Self {
        Self(words.as_chunks().0)
    }

    pub(crate) const fn len(self) -> usize {
        self.0.len()
    }

    pub(crate) fn instructions(self) -> impl DoubleEndedIterator<Item = Instruction> + ExactSizeIterator {
        self.0.iter().map(Instruction::decode)
    }

    pub(crate) fn run<A: Arithmetic>(self, math: A, constants: &[Constant<'_>], slots: &mut [A::Slot]) {
        math.enter(
            #[inline(always)]
            move || {
                let mut rest = self.0;
                while let [first, later @ ..] = rest {
                    let (Instruction { op, mut to, a, b, c }, mut is_chained) =
                        (Instruction::decode(first), Instruction::is_chained(first));
                    rest = later;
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
                    while is_chained && let [next, later @ ..] = rest {
                        let link = Instruction::decode(next);
                        let (a, b) = (math.load(&slots[link.a]), math.load(&slots[link.b]));
                        value = if matches!(link.op, Op::MulSub) {
                            math.mul_sub(a, b, value)
                        } else {
                            math.mul_add(a, b, value)
                        };
                        (to, is_chained, rest) = (link.to, Instruction::is_chained(next), later);
                    }
                    math.store(&mut slots[to], value);
                }
            },
        );
    }
}
