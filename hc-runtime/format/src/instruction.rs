//! The instructions of a kernel, and their encoding in tables.
//!
//! Tables are byte strings because rustc reads one of those as a single token.

/// What an instruction computes from the slots `a`, `b` and `c`. Where it says `k`, the field `b`
/// is the number of a constant instead of a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// `k`
    Constant,
    /// `a`
    Copy,
    /// `-a`
    Neg,
    /// `a + b`
    Add,
    /// `a - b`
    Sub,
    /// `a * b`
    Mul,
    /// `a * a`
    Square,
    /// `c + a * b`
    MulAdd,
    /// `c - a * b`
    MulSub,
    /// `a * k`, with `k` real
    Scale,
    /// `c + a * k`, with `k` real
    ScaleAdd,
    /// `1 / a`. Only the sprint's LU has it.
    Reciprocal,
}

impl Op {
    /// Real floating-point operations in f64, with a multiply-add counted as two.
    pub const fn flops(self) -> usize {
        match self {
            Self::Constant | Self::Copy | Self::Neg => 0,
            Self::Add | Self::Sub | Self::Scale => 2,
            Self::ScaleAdd => 4,
            Self::Square => 5,
            Self::Mul | Self::Reciprocal => 6,
            Self::MulAdd | Self::MulSub => 8,
        }
    }

    #[inline(always)]
    const fn from_code(code: u8) -> Self {
        match code {
            0 => Self::Constant,
            1 => Self::Copy,
            2 => Self::Neg,
            3 => Self::Add,
            4 => Self::Sub,
            5 => Self::Mul,
            6 => Self::Square,
            7 => Self::MulAdd,
            8 => Self::MulSub,
            9 => Self::Scale,
            10 => Self::ScaleAdd,
            _ => Self::Reciprocal,
        }
    }
}

/// An instruction in a table.
pub type Encoded = [[u8; 4]; Instruction::WORDS];

/// One step of a kernel. Fields that the operation does not read are zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    /// The operation.
    pub op: Op,
    /// The slot that takes the result.
    pub to: usize,
    /// The first operand.
    pub a: usize,
    /// The second operand, or a constant's number.
    pub b: usize,
    /// The addend.
    pub c: usize,
}

impl Instruction {
    /// The words of the encoding, with the operation in the low byte of the first.
    pub const WORDS: usize = 4;
    const CHAINED: u8 = 0x80;

    /// Encodes the instruction. The compiler's limits keep slots below 2^24.
    pub fn encode(self, is_chained: bool) -> [usize; Self::WORDS] {
        let code = self.op as u8 | if is_chained { Self::CHAINED } else { 0 };
        [self.to << 8 | usize::from(code), self.a, self.b, self.c]
    }

    /// Whether the next instruction is a multiply-add with this one's result as its addend, and nothing else reads that.
    /// The result then need not be stored.
    #[inline(always)]
    pub fn is_chained(words: &Encoded) -> bool {
        words[0][0] & Self::CHAINED != 0
    }

    /// Decodes an instruction.
    #[inline(always)]
    pub fn decode(words: &Encoded) -> Self {
        let (to, a, b, c) = (index(&words[0]) >> 8, index(&words[1]), index(&words[2]), index(&words[3]));
        Self { op: Op::from_code(words[0][0] & !Self::CHAINED), to, a, b, c }
    }

    /// The slots that it reads.
    pub fn reads(self) -> impl Iterator<Item = usize> {
        let (slots, count) = match self.op {
            Op::Constant => ([0; 3], 0),
            Op::Copy | Op::Neg | Op::Square | Op::Scale | Op::Reciprocal => ([self.a, 0, 0], 1),
            Op::Add | Op::Sub | Op::Mul => ([self.a, self.b, 0], 2),
            Op::ScaleAdd => ([self.a, self.c, 0], 2),
            Op::MulAdd | Op::MulSub => ([self.a, self.b, self.c], 3),
        };
        slots.into_iter().take(count)
    }
}

/// Appends indices as little-endian 32-bit words.
#[cfg(feature = "std")]
pub fn encode_indices(indices: impl IntoIterator<Item = usize>, bytes: &mut Vec<u8>) {
    indices.into_iter().for_each(|index| bytes.extend_from_slice(&(index as u32).to_le_bytes()));
}

/// Decodes one word of `encode_indices`.
#[inline(always)]
pub const fn index(word: &[u8; 4]) -> usize {
    u32::from_le_bytes(*word) as usize
}
