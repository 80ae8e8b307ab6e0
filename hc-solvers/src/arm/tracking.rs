//! Tracks an arm's paths to a pose, and judges whether their ends account for every configuration.

use super::closure::{Closure, GENERAL_START, MOST_ROOTS, Root, root};
use super::start::OwnStart;
use homotopy::{Endpoint, Options, Roots, Solver, Status};

/// A plain pose takes about 4 steps for each path, and a singular one 200.
const BUDGET: u64 = 500 * MOST_ROOTS as u64;
/// An end with a `z` below this or above its inverse is at infinity.
const LEAST_TURN: f64 = 1e-6;

/// What the ends say of a pose, from the best case to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    /// All are regular and well-conditioned, so the pose has no other configuration.
    Plain,
    /// They have every isolated configuration. But there may be a curve too, whose paths leave along it for infinity, or end at the
    /// points that are left of it after rounding.
    Delicate,
    /// One is on a curve.
    Curve,
    /// A path failed, or ended at a root that is not its own.
    Lost,
}

/// How well one end tells where a configuration is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Sharp,
    /// A root that the rounding of the pose may have moved far, and off the real angles.
    Blurred,
    /// No isolated root.
    Hint,
}

#[derive(Debug)]
pub struct Tracker {
    own: Solver<Closure>,
    general: Solver<Closure>,
    departure: f64,
}

impl Tracker {
    pub fn new(OwnStart { set, departure }: OwnStart) -> Self {
        let solver = |set| Solver::new(set).with_options(Options::new().budget(BUDGET));
        Self { own: solver(&set), general: solver(&GENERAL_START.start_set()), departure }
    }

    pub fn paths(&self) -> usize {
        self.own.start_set().paths()
    }

    /// Gives `each` the ends. The paths of a general arm are tracked too, where the arm's own may have missed a root.
    pub fn track(&mut self, problem: &Closure, mut each: impl FnMut(&Root, Kind)) -> Result<Outcome, homotopy::Error> {
        /// The roots that an ideal arm lacks can be real only where its departure from that arm moves some other root far.
        /// How far depends on the arm. The least move that was seen with such a root, beside a rounded PUMA's straight wrist, is
        /// four times this. The exact condition number, or that of the arm's own Jacobian, tells those poses apart hardly better.
        const FAR_MOVE: f64 = 1e-3;
        let mut run = |solver: &mut Solver<Closure>| {
            let roots = solver.solve(problem)?;
            roots.paths().filter(is_finite).for_each(|end| each(&root(&end), kind(&end)));
            Ok((judge(&roots), roots.paths().map(|end| end.condition()).fold(0.0, f64::max)))
        };
        let (outcome, condition) = run(&mut self.own)?;
        let is_unsure = self.departure > 0.0 && condition * self.departure > FAR_MOVE;
        if is_unsure || outcome == Outcome::Lost { Ok(run(&mut self.general)?.0) } else { Ok(outcome) }
    }
}

fn is_finite(end: &Endpoint<Closure>) -> bool {
    let sizes = LEAST_TURN * LEAST_TURN..(LEAST_TURN * LEAST_TURN).recip();
    end.status() != Status::AtInfinity && root(end).iter().all(|z| sizes.contains(&z.norm_sqr()))
}

fn kind(end: &Endpoint<Closure>) -> Kind {
    /// Below this condition number, no curve is within the tolerance of a root.
    const PLAIN_CONDITION: f64 = 1e5;
    match end.status() {
        Status::Regular if end.condition() <= PLAIN_CONDITION => Kind::Sharp,
        Status::Regular | Status::Singular => Kind::Blurred,
        _ => Kind::Hint,
    }
}

fn judge(roots: &Roots<'_, Closure>) -> Outcome {
    let mut ends = [None; MOST_ROOTS];
    ends.iter_mut().zip(roots.paths()).for_each(|(slot, end)| *slot = Some(end));
    let of_end = |end: &Endpoint<Closure>| match end.status() {
        Status::Failed(_) => Outcome::Lost,
        Status::Regular if !ends.iter().flatten().any(|other| are_conjugate(end, other)) => Outcome::Lost,
        _ if kind(end) == Kind::Sharp => Outcome::Plain,
        Status::NonIsolated if is_finite(end) => Outcome::Curve,
        _ => Outcome::Delicate,
    };
    ends.iter().flatten().map(of_end).max().unwrap_or(Outcome::Plain)
}

/// A real arm's complex angles come in conjugate pairs. So a path that strays to a root which no path should reach leaves that root
/// without its partner.
fn are_conjugate(a: &Endpoint<Closure>, b: &Endpoint<Closure>) -> bool {
    /// The rounding of a pose splits a fourfold root by about this.
    const SAME: f64 = 1e-3;
    root(a).iter().zip(root(b)).all(|(a, b)| (a * b.conj() - 1.0).l1_norm() < SAME)
}
