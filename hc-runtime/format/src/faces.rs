//! The faces of a feasible set. A face is where some of the constraints hold as equations, and an optimum is a critical point of one.

use core::ops::Range;

/// A bit for each constraint.
pub type Set = u128;
/// What a [`Set`] has room for.
pub const MOST_CONSTRAINTS: usize = Set::BITS as usize;
/// The modulus of the compiler's residues. Stored fingerprints depend on it.
pub const PRIME: u64 = u64::MAX - 58;

/// What a constraint says of its *gap*, which is a function of the unknowns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The gap is zero.
    Equation,
    /// It defines a further unknown as a root of the gap.
    Radical,
    /// The gap is at least zero, where the conditions ask for that.
    Closed,
    /// The same, but above zero.
    Open,
    /// A principal root is taken of the gap, so that is at least zero.
    Radicand,
    /// `abs` is taken of the gap, so its two sides are apart.
    Kink,
    /// The gap is a denominator.
    Pole,
    /// It is a large ball, which stands for infinity.
    Ball,
}

/// One of a system's constraints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Constraint {
    /// What it says.
    pub role: Role,
    /// Whether every feasible point meets it, and not only those of one branch of an `||`.
    pub is_required: bool,
    /// Whether faces can be solved on which it is active. An equation that follows from the others has none.
    pub has_edge: bool,
}

impl Constraint {
    /// As three words.
    pub fn encode(self) -> [usize; 3] {
        [self.role as usize, self.is_required.into(), self.has_edge.into()]
    }

    /// The inverse of [`encode`](Self::encode).
    pub fn decode([role, is_required, has_edge]: [usize; 3]) -> Self {
        use Role::*;
        let role = [Equation, Radical, Closed, Open, Radicand, Kink, Pole, Ball][role];
        Self { role, is_required: is_required != 0, has_edge: has_edge != 0 }
    }

    /// Whether it is active on every face, unless that is singular.
    pub fn is_always_active(self) -> bool {
        self.has_edge && matches!(self.role, Role::Equation | Role::Radical)
    }
}

/// The conditions are a tree. Each node is its code and a number, and then its parts.
pub mod logic {
    /// The number is a constraint's.
    pub const HOLDS: usize = 0;
    /// The number is that of its parts' words.
    pub const ALL: usize = 1;
    /// Likewise.
    pub const ANY: usize = 2;
}

/// Where the system of all faces has what. Its unknowns are the user's, the radicals, and the multipliers of the cost and of each
/// constraint. Its parameters are the user's, and then those that choose a face and perturb it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is a count, or the place of what it names")]
pub struct Layout {
    pub unknowns: usize,
    pub radicals: usize,
    pub parameters: usize,
    pub constraints: usize,
}

/// The parameters of one constraint. Its equation is `on * edge + off * multiplier = offset`.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "each is the place of what it names")]
pub struct Switch {
    pub on: usize,
    pub off: usize,
    pub offset: usize,
    /// What a kink's gap is multiplied by, in place of its `abs`, or a radical's weight in the perturbation of the cost.
    pub side: usize,
}

impl Layout {
    /// That of the cost is the first.
    pub const fn multipliers(self) -> Range<usize> {
        self.unknowns + self.radicals..self.unknowns + self.radicals + 1 + self.constraints
    }

    /// Those of a constraint.
    pub const fn switch(self, constraint: usize) -> Switch {
        let on = self.parameters + 4 * constraint;
        Switch { on, off: on + 1, offset: on + 2, side: on + 3 }
    }

    /// The coefficient of each multiplier in a sum that is 1.
    pub const fn chart(self) -> Range<usize> {
        self.switch(self.constraints).on..self.switch(self.constraints).on + 1 + self.constraints
    }

    /// An unknown's weight in distances, its centre in the ball, and its centre in the distance that perturbs the cost.
    pub const fn distance(self, unknown: usize) -> [usize; 3] {
        let weight = self.chart().end + 3 * unknown;
        [weight, weight + 1, weight + 2]
    }

    /// How much of that distance is added to the cost. It is the last parameter.
    pub const fn pull(self) -> usize {
        self.distance(self.unknowns)[0]
    }
}

/// Takes from `row` what it has of each of the `earlier` rows, which have been through this. It says whether anything is left.
pub fn is_independent(row: &mut [u64], earlier: &[u64]) -> bool {
    let product = |a: u64, b: u64| u128::from(a) * u128::from(b) % u128::from(PRIME);
    for other in earlier.chunks(row.len()) {
        let Some(pivot) = other.iter().position(|&entry| entry != 0).filter(|&pivot| row[pivot] != 0) else { continue };
        let (own, theirs) = (row[pivot], other[pivot]);
        for (entry, &above) in row.iter_mut().zip(other) {
            *entry = ((product(*entry, theirs) + u128::from(PRIME) - product(above, own)) % u128::from(PRIME)) as u64;
        }
    }
    row.iter().any(|&entry| entry != 0)
}
