//! One problem with its scaling and its start system, and the numbers that tell that plan from any other.

use super::start::{Kind, Start};
use super::target::Target;
use crate::error::Error;
use crate::homotopies::straight_line::StartEquations;
#[cfg(feature = "dynamic")]
use crate::homotopies::terms::table::Term;
use crate::math::random::Random;
use crate::model::frame::Axis;
use crate::model::kernels::Program;
use crate::options::{Options, StartSystem};
use crate::paths::first_try::FirstTry;
use crate::paths::store::OwnedStore;
use crate::settle::course::{Enclosures, Reach};
use crate::settle::problem::{Derived, ExactProblem};
use crate::settle::sieve::Sieve;
use crate::start_systems::polyhedral::Allowance;
use hc_format::hash::Fnv;
use num_complex::Complex64;
use std::sync::OnceLock;

/// What is needed for each path after the tracking, apart from copies of its point.
const BYTES_BESIDE_POINTS: usize = 400;

/// Everything that is fixed before the first path is tracked.
pub struct Setup<'p> {
    pub program: Program<'p>,
    pub options: Options,
    pub target: Target,
    /// The roots that its blocks have given. It then has no paths.
    pub enclosures: Option<Enclosures>,
    /// It is known to have curves of roots, which none of its paths need reach.
    pub has_curves: bool,
    pub start: Start,
    pub(super) first_try: OnceLock<FirstTry>,
    pub(super) prefers_algebra: OnceLock<bool>,
    /// Roots in the torus are compared relatively, however small.
    pub(super) toric_axes: Vec<Axis>,
}

impl<'p> Setup<'p> {
    /// The parameters must be finite.
    pub fn new(
        program: Program<'p>,
        parameters: &[Complex64],
        options: &Options,
        allowance: Allowance,
    ) -> Result<Self, Error> {
        options.check()?;
        Self::for_target(
            program,
            Target::new(program.model, parameters, &mut Random::new(options.seed)),
            options,
            allowance,
        )
    }

    /// The plan that another process or release has made of the same problem, from its target's words.
    pub fn with_target(&self, words: &[u64]) -> Option<Self> {
        let target = Target::from_words(self.program.model, words)?;
        Self::for_target(self.program, target, &self.options, Allowance::FULL).ok()
    }

    fn for_target(
        program: Program<'p>,
        target: Target,
        options: &Options,
        allowance: Allowance,
    ) -> Result<Self, Error> {
        let start = Start::choose(program.model, &target, options, allowance)?;
        Ok(Self::assemble(program, target, options, start))
    }

    pub fn with_roots(program: Program<'p>, target: Target, options: &Options, roots: Enclosures) -> Self {
        Self { enclosures: Some(roots), ..Self::assemble(program, target, options, Start::none()) }
    }

    /// Both the polynomials and their roots are measured from the origin.
    #[cfg(feature = "dynamic")]
    pub fn with_start(
        program: Program<'p>,
        target: Target,
        options: &Options,
        polynomials: Vec<Vec<Term>>,
        roots: Vec<Complex64>,
    ) -> Self {
        Self::assemble(program, target, options, Start::solved(program.model, polynomials, roots))
    }

    /// For one that has taken a shortcut: the plan with none, for which an earlier release may have stored paths.
    pub fn whole(&self) -> Option<Self> {
        self.with_target(&self.target.words()).filter(|whole| whole.identifier() != self.identifier())
    }

    fn assemble(program: Program<'p>, target: Target, options: &Options, start: Start) -> Self {
        let toric_axes = vec![Axis { unit: f64::MIN_POSITIVE.sqrt(), ..Axis::PLAIN }; program.model.unknowns()];
        let (enclosures, first_try, prefers_algebra) = Default::default();
        Self {
            program,
            options: *options,
            target,
            enclosures,
            has_curves: false,
            start,
            first_try,
            prefers_algebra,
            toric_axes,
        }
    }

    pub fn paths(&self) -> usize {
        self.start.paths
    }

    /// A solved start system is complete by a trace test, and not by a bound.
    pub fn reach(&self) -> Reach {
        if self.start.system() == StartSystem::Automatic { Reach::Likely } else { Reach::Every }
    }

    pub fn store(&self, paths: usize) -> Result<OwnedStore, Error> {
        let too_many = || Error::TooManyPaths { log10: libm::log10(paths as f64), count: Some(paths as u128) };
        // The census, the reports and the caller's list of the roots come later, when the work would be lost. So their room is tried now.
        let later = size_of::<Complex64>() * (self.program.model.unknowns() + self.program.model.report_length())
            + BYTES_BESIDE_POINTS;
        let has_room = |_: &OwnedStore| Vec::<u8>::new().try_reserve_exact(paths.saturating_mul(later)).is_ok();
        u32::try_from(paths)
            .ok()
            .and_then(|_| OwnedStore::new(self.program.model.unknowns(), paths))
            .filter(has_room)
            .ok_or_else(too_many)
    }

    pub fn sieve(&self, derived: Derived) -> Sieve<'_> {
        Sieve::new(
            ExactProblem::new(self.program.model, &self.target.inputs, self.target.frame(), derived),
            self.options,
        )
    }

    /// Tells this problem and its options from any other, whatever plan is made of them.
    pub fn problem_identifier(&self) -> u64 {
        let (model, options, mut hash) = (self.program.model, &self.options, Fnv::default());
        let given = self.target.inputs[..model.given_names().len()].iter().flat_map(|given| [given.re, given.im]);
        let choices = [model.fingerprint, options.seed, options.start_system as u64, options.sprints().into()];
        given.chain([options.surplus_tolerance()]).map(f64::to_bits).chain(choices).for_each(|word| hash.word(word));
        hash.finish()
    }

    /// Tells this plan's paths from those of any other, also of a release that numbers them otherwise.
    pub fn identifier(&self) -> u64 {
        let mut hash = Fnv::default();
        let inputs = self.target.inputs.iter().flat_map(|input| [input.re, input.im]);
        let axes = self.target.axes.iter().flat_map(|axis| [axis.origin.re, axis.origin.im, axis.unit]);
        let start: Vec<Complex64> = match &self.start.equations {
            StartEquations::TotalDegree(rows) => rows.iter().flat_map(|row| [row.top, row.constant]).collect(),
            StartEquations::Terms(table) => table.coefficients.clone(),
        };
        let start = start.iter().flat_map(|number| [number.re, number.im]);
        inputs
            .chain(axes)
            .chain(start)
            .chain([self.options.surplus_tolerance()])
            .for_each(|number| hash.word(number.to_bits()));
        if let Kind::Polyhedral { system, .. } = &self.start.kind {
            system.edges().for_each(|point| hash.word(point as u64));
        }
        [self.program.model.fingerprint, self.paths() as u64, self.options.sprints().into()]
            .into_iter()
            .for_each(|word| hash.word(word));
        hash.finish()
    }

    /// A path's start, in the user's coordinates. `None` if there is no such path, or its start was not found.
    pub fn start_point(&self, path: usize) -> Option<Vec<Complex64>> {
        let mut point = vec![Complex64::ZERO; self.target.axes.len()];
        (path < self.paths()).then(|| self.start.root(path, &mut point))?;
        point.iter_mut().zip(&self.target.axes).for_each(|(x, axis)| *x += axis.origin);
        point.iter().all(|x| x.is_finite()).then_some(point)
    }
}
