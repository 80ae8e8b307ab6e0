//! The compiler's limits. They keep any input from hanging an editor or overflowing rustc's stack,
//! and `docs/language.md` lists them.

/// A bound on some quantity, with the name that an error gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limit {
    name: &'static str,
    pub most: usize,
    unit: &'static str,
}

impl Limit {
    /// Passes if `amount` is within the limit.
    pub fn check(self, amount: usize) -> Result<(), Limit> {
        if amount <= self.most { Ok(()) } else { Err(self) }
    }

    pub fn message(self) -> String {
        format!("this is over the {} limit of {} {}", self.name, self.most, self.unit).trim_end().to_owned()
    }
}

pub const NESTING: Limit = Limit { name: "nesting", most: 128, unit: "levels" };
pub const RECURSION: Limit = Limit { name: "recursion depth", most: 200, unit: "calls" };
/// Nesting and recursion multiply, and together they are what fills the stack.
pub const EVALUATION_DEPTH: Limit =
    Limit { name: "evaluation depth", most: 1000, unit: "nested expressions and calls" };
pub const LOOP_LENGTH: Limit = Limit { name: "loop length", most: 100_000, unit: "rounds" };
pub const WORK: Limit = Limit { name: "work", most: 2_000_000, unit: "evaluation steps" };
pub const DEGREE: Limit = Limit { name: "degree", most: 10_000, unit: "" };
pub const CONSTANT_SIZE: Limit = Limit { name: "constant size", most: 16_384, unit: "bits" };
pub const GRAPH_SIZE: Limit = Limit { name: "expression graph", most: 100_000, unit: "operands" };
pub const DERIVED_SIZE: Limit = Limit { name: "expression graph", most: 1_000_000, unit: "operands with derivatives" };
pub const UNKNOWNS: Limit = Limit { name: "system size", most: 1000, unit: "unknowns" };
pub const EQUATIONS: Limit = Limit { name: "system size", most: 2000, unit: "equations" };
pub const PARAMETERS: Limit = Limit { name: "system size", most: 10_000, unit: "parameters" };
pub const OUTPUTS: Limit = Limit { name: "system size", most: 10_000, unit: "outputs" };
pub const LU_SIZE: Limit = Limit { name: "LU size", most: 1_000_000, unit: "multiply-adds" };
pub const CONSTRAINTS: Limit = Limit { name: "optimum", most: hc_format::faces::MOST_CONSTRAINTS, unit: "constraints" };
pub const FACES: Limit = Limit { name: "optimum", most: 1 << 20, unit: "faces" };
/// In bytes.
pub const FILE_SIZE: u64 = 2 << 20;
/// The stack that these limits are made for, which is the one that rustc gives a macro.
#[cfg(any(feature = "text", test))]
pub const STACK_SIZE: usize = 8 << 20;
