//! Tracks an arm's paths to a pose, and judges whether their ends account for every configuration.

use super::closure::{Closure, Form, Loop, MOST_ROOTS, Numbers, Root, SlidingClosure};
use super::start::{Family, OwnStart};
use homotopy::{Endpoint, Options, Solver, StartSet, Status};

/// A plain pose takes about 4 steps for each path, and a singular one 200.
const BUDGET: u64 = 500 * MOST_ROOTS as u64;
/// An end with a `z` below this or above its inverse is at infinity.
const LEAST_TURN: f64 = 1e-6;

/// What the ends say of a pose, from the best case to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    /// All are regular and well-conditioned, so the pose has no other configuration.
    Plain,
    /// The same, but one is so soft that the tolerance may make a curve of it.
    Soft,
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
    turning: Solvers<Closure>,
    /// Only an arm with a joint that slides has them.
    sliding: Option<Solvers<SlidingClosure>>,
}

impl Tracker {
    pub fn new(slides: bool) -> Self {
        Self { turning: Solvers::new(), sliding: slides.then(Solvers::new) }
    }

    /// Finds a start set for loops like these, and gives its paths.
    pub fn prepare(&mut self, samples: &[Loop<'_>]) -> Option<usize> {
        let numbers: Vec<_> = samples.iter().map(Loop::numbers).collect();
        match self.sliding.as_mut().filter(|_| samples.iter().any(Loop::slides)) {
            Some(sliding) => sliding.prepare(&numbers),
            None => self.turning.prepare(&numbers),
        }
    }

    /// Gives `each` the ends. Below the condition number `plain`, a root is sharp.
    pub fn track(
        &mut self,
        closed: &Loop<'_>,
        plain: f64,
        each: &mut dyn FnMut(&Root, Kind),
    ) -> Result<Outcome, homotopy::Error> {
        match self.sliding.as_mut().filter(|_| closed.slides()) {
            Some(sliding) => sliding.track(closed, plain, each),
            None => self.turning.track(closed, plain, each),
        }
    }
}

#[derive(Debug)]
struct Solvers<F: Form> {
    /// Those with the fewest paths are first.
    own: Vec<(Family, Solver<F>)>,
    general: Solver<F>,
}

fn solver<F: Form>(set: &StartSet<F>) -> Solver<F> {
    Solver::new(set).with_options(Options::new().budget(BUDGET))
}

impl<F: Form> Solvers<F> {
    fn new() -> Self {
        Self { own: Vec::new(), general: solver(&F::general()) }
    }

    fn prepare(&mut self, samples: &[Numbers]) -> Option<usize> {
        let OwnStart { family, set } = OwnStart::<F>::new(samples)?;
        self.own.push((family, solver(&set)));
        self.own.sort_by_key(|(_, solver)| solver.start_set().paths());
        Some(set.paths())
    }

    /// The paths of a general loop are tracked too, where a family's own may have missed a root.
    fn track(
        &mut self,
        closed: &Loop<'_>,
        plain: f64,
        each: &mut dyn FnMut(&Root, Kind),
    ) -> Result<Outcome, homotopy::Error> {
        /// The roots that an ideal arm lacks can be real only where its departure from that arm moves some other root far.
        /// How far depends on the arm. The least move that was seen with such a root, beside a rounded PUMA's straight wrist, is
        /// four times this. The exact condition number, or that of the arm's own Jacobian, tells those poses apart hardly better.
        const FAR_MOVE: f64 = 1e-3;
        let numbers = closed.numbers();
        let problem = F::problem(&numbers);
        if let Some((departure, solver)) =
            self.own.iter_mut().find_map(|(family, solver)| Some((family.departure(&numbers)?, solver)))
        {
            let is_short = departure > 0.0 && solver.start_set().paths() < MOST_ROOTS;
            let (outcome, condition) = run(solver, &problem, closed, plain, each)?;
            if !((is_short && condition * departure > FAR_MOVE) || outcome == Outcome::Lost) {
                return Ok(outcome);
            }
        }
        Ok(run(&mut self.general, &problem, closed, plain, each)?.0)
    }
}

/// It also gives the worst condition number.
fn run<F: Form>(
    solver: &mut Solver<F>,
    problem: &F::Problem,
    closed: &Loop<'_>,
    plain: f64,
    each: &mut dyn FnMut(&Root, Kind),
) -> Result<(Outcome, f64), homotopy::Error> {
    const SOFT: f64 = 0.05;
    let (roots, mut ends) = (solver.solve(problem)?, [None; MOST_ROOTS]);
    let read = |end: Endpoint<F>| End {
        root: closed.root(end.point().as_ref()),
        status: end.status(),
        strain: end.condition() / plain,
    };
    ends.iter_mut().zip(roots.paths()).for_each(|(slot, end)| *slot = Some(read(end)));
    ends.iter().flatten().filter(|end| end.is_finite()).for_each(|end| each(&end.root, end.kind()));
    let of_end = |end: &End| match end.status {
        Status::Failed(_) => Outcome::Lost,
        Status::Regular if ends.contains(&None) && !ends.iter().flatten().any(|other| end.is_conjugate(other)) => {
            Outcome::Lost
        }
        _ if end.kind() == Kind::Sharp && end.strain > SOFT => Outcome::Soft,
        _ if end.kind() == Kind::Sharp => Outcome::Plain,
        Status::NonIsolated if end.is_finite() => Outcome::Curve,
        _ => Outcome::Delicate,
    };
    Ok((
        ends.iter().flatten().map(of_end).max().unwrap_or(Outcome::Plain),
        roots.paths().map(|end| end.condition()).fold(0.0, f64::max),
    ))
}

#[derive(Clone, Copy, PartialEq)]
struct End {
    root: Root,
    status: Status,
    /// Its condition number over the largest that is plain.
    strain: f64,
}

impl End {
    fn is_finite(&self) -> bool {
        let sizes = LEAST_TURN * LEAST_TURN..(LEAST_TURN * LEAST_TURN).recip();
        self.status != Status::AtInfinity && self.root.iter().all(|z| sizes.contains(&z.norm_sqr()))
    }

    fn kind(&self) -> Kind {
        match self.status {
            Status::Regular if self.strain <= 1.0 => Kind::Sharp,
            Status::Regular | Status::Singular => Kind::Blurred,
            _ => Kind::Hint,
        }
    }

    /// A real arm's complex angles come in conjugate pairs. So a path that strays to a root which no path should reach leaves that root
    /// without its partner. A general loop's paths have no root to stray to.
    fn is_conjugate(&self, other: &Self) -> bool {
        /// The rounding of a pose splits a fourfold root by about this.
        const SAME: f64 = 1e-3;
        self.root.iter().zip(other.root).all(|(a, b)| (a * b.conj() - 1.0).l1_norm() < SAME)
    }
}
