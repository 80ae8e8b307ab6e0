//! The settings of a run.

use crate::error::Error;
use crate::math::backend::Backend;
use crate::math::tolerance::SURPLUS_TOLERANCE;

/// Which start system `solve` uses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum StartSystem {
    /// Total degree where it has no more paths than the other and the coefficients are of like size.
    #[default]
    Automatic,
    /// One path for each of Bézout's number of roots.
    TotalDegree,
    /// One path for each unit of the mixed volume, with the origin added to each equation's monomials.
    Polyhedral,
}

/// Settings for tracking. The defaults need no tuning. A value out of range is an error of the call that uses it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Options {
    pub(crate) a: f64,
    pub(crate) beta_omega: f64,
    pub(crate) beta_tau: f64,
    pub(crate) max_steps: u32,
    pub(crate) min_step: f64,
    pub(crate) extended_precision: bool,
    pub(crate) retries: u8,
    pub(crate) budget: u64,
    pub(crate) seed: u64,
    pub(crate) backend: Option<Backend>,
    pub(crate) threads: usize,
    pub(crate) start_system: StartSystem,
    /// `None` unless the user has given one.
    pub(crate) tolerance: Option<f64>,
    pub(crate) digits: u32,
    pub(crate) sprint: bool,
    /// They are those of [`careful`](Self::careful).
    pub(crate) is_careful: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// The defaults.
    pub const fn new() -> Self {
        Self {
            a: 0.2,
            beta_omega: 10.0,
            beta_tau: 0.9,
            max_steps: 10_000,
            min_step: 1e-14,
            extended_precision: true,
            retries: 2,
            budget: u64::MAX,
            seed: 0,
            backend: None,
            threads: 0,
            start_system: StartSystem::Automatic,
            tolerance: None,
            digits: 0,
            sprint: true,
            is_careful: false,
        }
    }

    /// Shorter steps, stricter pivoting and a more patient endgame, and no sprint. That is two to three times the
    /// work of the paper's tracker. A path's first retry runs with these settings.
    pub const fn careful() -> Self {
        Self { is_careful: true, sprint: false, ..Self::new().tightened() }
    }

    pub(crate) const fn tightened(mut self) -> Self {
        self.a *= 0.6;
        self.beta_omega *= 8.0;
        self.beta_tau *= 0.5;
        self.max_steps = self.max_steps.saturating_mul(2);
        self
    }

    /// The paper's `a`: a step is rejected unless Newton's second update is at most `a` times its first.
    /// Above 0 and at most 0.5. The default is 0.2.
    pub const fn a(mut self, a: f64) -> Self {
        self.a = a;
        self
    }

    /// The paper's `β_ω`: how many times smaller than Newton's method can bear the prediction error should
    /// be. At least 1. The default is 10.
    pub const fn beta_omega(mut self, beta_omega: f64) -> Self {
        self.beta_omega = beta_omega;
        self
    }

    /// The paper's `β_τ`: the part of the way to the nearest singularity that a step may go. Between 0
    /// and 1. The default is 0.9, where the paper has 0.75.
    pub const fn beta_tau(mut self, beta_tau: f64) -> Self {
        self.beta_tau = beta_tau;
        self
    }

    /// The steps, rejected ones included, after which a path fails. Each retry doubles it. The default is 10,000.
    pub const fn max_steps(mut self, max_steps: u32) -> Self {
        self.max_steps = max_steps;
        self
    }

    /// The step, as a part of the way that is left, below which a path fails. The default is 1e-14.
    pub const fn min_step(mut self, min_step: f64) -> Self {
        self.min_step = min_step;
        self
    }

    /// Whether residuals, and at need whole steps, switch to double-double where f64 is not enough. The default is `true`.
    pub const fn extended_precision(mut self, is_allowed: bool) -> Self {
        self.extended_precision = is_allowed;
        self
    }

    /// How often a path that failed or jumped is tracked again, each time more carefully. The default is 2.
    /// A path that fails them all then tries up to six bent curves, where a wrong end would show.
    pub const fn retries(mut self, retries: u8) -> Self {
        self.retries = retries;
        self
    }

    /// The most steps that a [`Solver`](crate::public::Solver) spends on one problem, over all paths, with rejected
    /// steps, retries and endgames counted. They are counted as in [`Effort`](crate::public::Effort), so a sprint that
    /// comes to nothing can add as much work again. The default is no limit.
    pub const fn budget(mut self, steps: u64) -> Self {
        self.budget = steps;
        self
    }

    /// The seed of all random choices. The default is 0, so that every run gives the same answer.
    pub const fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// The instruction set. The default is [`Backend::best`].
    pub const fn backend(mut self, backend: Backend) -> Self {
        self.backend = Some(backend);
        self
    }

    /// The most threads that work at once, from rayon's current pool. The answer does not depend on it.
    /// The default, 0, means all of the pool. With 1, rayon is never started.
    pub const fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// The start system of `solve` and `discover`. The default is [`StartSystem::Automatic`].
    pub const fn start_system(mut self, start_system: StartSystem) -> Self {
        self.start_system = start_system;
        self
    }

    /// Says that all numbers are measured, with this relative error. With more equations than unknowns, a point is then a root if such a
    /// change of the parameters and constants would make it one. Between 0 and 1.
    ///
    /// Without it, only parameters and decimals of 10 to 17 digits give way: by 1e-10 of their size within the problem, or by their own
    /// rounding if that is more.
    pub const fn tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = Some(tolerance);
        self
    }

    /// Refines every isolated root to so many significant digits, which [`Roots::digits`](crate::public::Roots::digits) then gives.
    /// It is for `solve` and [`Solver::settle`](crate::public::Solver::settle). At most 10,000. The default, 0, is those of f64.
    pub const fn digits(mut self, digits: u32) -> Self {
        self.digits = digits;
        self
    }

    /// Whether paths first run in a fast tracker, wherever their ends can be checked afterwards. Without it the paper's
    /// tracker takes every path. The default is `true`, but [`careful`](Self::careful) settings have no sprint.
    pub const fn sprint(mut self, is_allowed: bool) -> Self {
        self.sprint = is_allowed;
        self
    }

    /// A sprint relies on retries to repair its jumps.
    pub(crate) const fn sprints(&self) -> bool {
        self.sprint && self.retries > 0
    }

    pub(crate) fn surplus_tolerance(&self) -> f64 {
        self.tolerance.unwrap_or(SURPLUS_TOLERANCE)
    }

    /// Whether the user allows a path less than the defaults do, and so expects that some may fail.
    #[cfg(feature = "std")]
    pub(crate) fn are_limited(&self) -> bool {
        let usual = Self::new();
        self.max_steps < usual.max_steps
            || self.min_step > usual.min_step
            || self.retries == 0
            || !self.extended_precision
    }

    pub(crate) fn chosen_backend(&self) -> Backend {
        self.backend.unwrap_or_else(Backend::best)
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let rules = [
            ("a", "above 0 and at most 0.5", self.a > 0.0 && self.a <= 0.5),
            ("beta_omega", "finite and at least 1", self.beta_omega >= 1.0 && self.beta_omega.is_finite()),
            ("beta_tau", "between 0 and 1", self.beta_tau > 0.0 && self.beta_tau < 1.0),
            ("min_step", "at least 0 and below 1", self.min_step >= 0.0 && self.min_step < 1.0),
            ("tolerance", "at least 0 and below 1", self.tolerance.is_none_or(|own| (0.0..1.0).contains(&own))),
            ("digits", "at most 10,000", self.digits <= 10_000),
            ("max_steps", "at least 1", self.max_steps >= 1),
        ];
        let broken = rules.into_iter().find(|(.., holds)| !holds);
        broken.map_or(Ok(()), |(name, allowed, _)| Err(Error::InvalidOption { name, allowed }))
    }
}
