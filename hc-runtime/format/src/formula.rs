//! The steps of a formula: straight-line code with functions in it, which maps between the user's terms and what is tracked.
//!
//! A formula's inputs have the first slots, and each step's result has the next one.

/// A function of one complex number. Each has its principal value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "most are the function of their name")]
pub enum Function {
    Reciprocal,
    Sqrt,
    Exp,
    Ln,
    /// The logarithm of a power's base. At zero it is finite, and so far below zero that any positive power is 0.
    LnOfBase,
    Sin,
    Cos,
    /// The number or its negative, whichever has the larger real part.
    Abs,
    /// π, whatever the argument.
    Pi,
    /// The argument itself, which is a product with a reciprocal. It marks a quotient that is tracked as an unknown.
    Quotient,
    /// 1 if the real part is above zero by more than its error, and otherwise 0.
    IsPositive,
    /// 1 if the real part is not below zero by more than its error, and otherwise 0.
    IsNotNegative,
    /// The cube root that is nearest to the real axis.
    Cbrt,
    Atan,
    /// The exponential less 1, with the digits of a small argument.
    Expm1,
}

const FUNCTIONS: [Function; 15] = {
    use Function::*;
    [Reciprocal, Sqrt, Exp, Ln, LnOfBase, Sin, Cos, Abs, Pi, Quotient, IsPositive, IsNotNegative, Cbrt, Atan, Expm1]
};

/// One step. Its numbers are slots, except that of a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "each is the operation of its name")]
pub enum Step {
    Constant(usize),
    Neg(usize),
    Add(usize, usize),
    Mul(usize, usize),
    Apply(Function, usize),
}

impl Step {
    /// The step as three words.
    pub fn encode(self) -> [usize; 3] {
        match self {
            Self::Constant(number) => [0, number, 0],
            Self::Neg(a) => [1, a, 0],
            Self::Add(a, b) => [2, a, b],
            Self::Mul(a, b) => [3, a, b],
            Self::Apply(function, a) => [4, a, function as usize],
        }
    }

    /// The inverse of [`encode`](Self::encode).
    #[inline]
    pub fn decode([code, a, b]: [usize; 3]) -> Self {
        match code {
            0 => Self::Constant(a),
            1 => Self::Neg(a),
            2 => Self::Add(a, b),
            3 => Self::Mul(a, b),
            _ => Self::Apply(FUNCTIONS[b], a),
        }
    }
}
