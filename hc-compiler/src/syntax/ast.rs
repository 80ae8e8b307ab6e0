//! The syntax tree.

use crate::algebra::number::Number;
use crate::fault::Place;

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub place: Place,
}

/// Sums and products are lists, so that a long one is not a deep tree.
#[derive(Clone, Debug)]
pub enum ExprKind {
    Number(Number),
    /// A decimal that may have been rounded, by this part of its size.
    Rounded(Number, f64),
    Name(String),
    Array(Vec<Expr>),
    /// `..array`, as an entry of an array.
    Spread(Box<Expr>),
    Index(Box<Expr>, Vec<Expr>),
    /// `from..to`, as an index.
    Slice(Box<Slice>),
    Call(String, Vec<Expr>),
    Negate(Box<Expr>),
    Sum(Vec<Expr>),
    Product(Box<Expr>, Vec<Factor>),
    Power(Box<Expr>, Box<Expr>),
    Compare(Box<Expr>, Vec<Link>),
    Not(Box<Expr>),
    All(Vec<Expr>),
    Any(Vec<Expr>),
    If(Box<Conditional<Block>>),
    Fold(Fold, Box<Range>, Box<Expr>),
}

#[derive(Clone, Debug)]
pub struct Factor {
    pub operator: Operator,
    pub place: Place,
    pub operand: Expr,
}

/// A comparison of the operand before it with its own.
#[derive(Clone, Debug)]
pub struct Link {
    pub comparison: Comparison,
    pub place: Place,
    pub operand: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Times,
    Over,
    Modulo,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fold {
    Sum,
    Product,
}

/// `{ let a = ..; value }`
#[derive(Clone, Debug)]
pub struct Block {
    pub bindings: Vec<Binding>,
    pub value: Expr,
}

#[derive(Clone, Debug)]
pub struct Binding {
    pub name: Name,
    pub value: Expr,
}

/// `if a { .. } else if b { .. } else { .. }`
#[derive(Clone, Debug)]
pub struct Conditional<Body> {
    pub branches: Vec<Branch<Body>>,
    pub otherwise: Body,
}

#[derive(Clone, Debug)]
pub struct Branch<Body> {
    pub condition: Expr,
    pub body: Body,
}

/// `counter in from..to`
#[derive(Clone, Debug)]
pub struct Range {
    pub counter: Name,
    pub from: Expr,
    pub to: Expr,
    pub is_inclusive: bool,
}

#[derive(Clone, Debug)]
pub struct Slice {
    pub from: Option<Expr>,
    pub to: Option<Expr>,
    pub is_inclusive: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Unknown,
    /// Unknowns of which only the ratios matter.
    Projective,
    Parameter,
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub role: Role,
    pub name: Name,
    pub lengths: Vec<Expr>,
    pub docs: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: Name,
    pub arguments: Vec<Name>,
    pub body: Block,
}

#[derive(Clone, Debug)]
pub enum Statement {
    Declare(Vec<Declaration>),
    /// Scalar unknowns that are one projective group.
    Homogeneous(Vec<Declaration>),
    Const(Binding),
    Let(Binding),
    Function(Function),
    For(Range, Vec<Statement>),
    If(Conditional<Vec<Statement>>),
    Equation {
        left: Expr,
        right: Expr,
        place: Place,
    },
    /// `maximize` has the negative of its value as the cost.
    Minimize {
        cost: Expr,
        is_negated: bool,
    },
    /// Only the cost's critical points are wanted, and not its optimum.
    CriticalPoints,
    Require(Expr),
    /// The system is meant to have curves or surfaces of roots.
    Decompose,
    Output {
        binding: Binding,
        docs: Vec<String>,
    },
}

impl Statement {
    /// The equation `left = 0`.
    pub fn vanishing(left: Expr, place: Place) -> Self {
        Self::Equation { left, right: Expr { kind: ExprKind::Number(Number::ZERO), place }, place }
    }

    /// Declares scalar unknowns.
    pub fn unknowns(names: Vec<Name>) -> Self {
        Self::Declare(scalars(names))
    }

    pub fn homogeneous(names: Vec<Name>) -> Self {
        Self::Homogeneous(scalars(names))
    }
}

fn scalars(names: Vec<Name>) -> Vec<Declaration> {
    let declare = |name| Declaration { role: Role::Unknown, name, lengths: Vec::new(), docs: Vec::new() };
    names.into_iter().map(declare).collect()
}
