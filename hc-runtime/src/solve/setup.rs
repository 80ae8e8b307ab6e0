//! Scales one problem, chooses its start system, and tracks paths from that.

use super::target::Target;
use super::threads::{self, Watcher, unwatched};
use crate::error::Error;
use crate::homotopies::blend::StartEquations;
#[cfg(feature = "dynamic")]
use crate::homotopies::monomials::Term;
use crate::homotopies::monomials::TermTable;
use crate::math::random::Random;
use crate::model::description::Model;
use crate::model::frame::{Axis, Frame};
use crate::model::kernels::Program;
use crate::options::{Options, StartSystem};
use crate::results::census::Coverage;
use crate::results::first_try::{self, Opening, Pilot};
use crate::results::identity::Identity;
use crate::results::pass::Starts;
use crate::results::recovery::{Fallback, Recovery, Remedy};
use crate::results::store::{OwnedStore, PathStore};
use crate::settle::budget::steps_worth_elimination;
use crate::settle::course::{Enclosures, Reach, can_eliminate};
use crate::settle::problem::{Derived, ExactProblem};
use crate::settle::route::Homotopy;
use crate::settle::sieve::Sieve;
use crate::sprint::dispatch::is_possible;
use crate::start_systems::bezout;
use crate::start_systems::expansion::expand;
use crate::start_systems::polyhedral::{Allowance, Polyhedral};
use crate::start_systems::scaling::{self, Outline};
use crate::start_systems::total_degree::TotalDegree;
use crate::status::Status;
use crate::survey::LARGEST_LOG;
use crate::tracker::job::{Ending, Frames, HomotopyKind, Job};
use crate::tracker::policy::Policy;
use crate::tracker::result::PathResult;
use crate::tracker::run::Run;
use hc_format::hash::Fnv;
use num_complex::Complex64;
use std::sync::OnceLock;

/// No cluster could track more paths than this.
const MOST_PATHS: u128 = 1 << 48;
/// If terms differ by more than `exp` of this even after scaling, the roots are at several scales, and a
/// total-degree start system is at only one.
const WIDEST_LOG_SPREAD: f64 = 9.0;

/// What is needed for each path after the tracking, apart from copies of its point.
const BYTES_BESIDE_POINTS: usize = 400;

enum Start {
    TotalDegree(TotalDegree),
    /// Its roots are found when they are first needed, and all at once, so that jumps among them show.
    Polyhedral {
        system: Polyhedral,
        toric_terms: Box<TermTable>,
        roots: OnceLock<OwnedStore>,
    },
    /// One that was solved while planning, with all its roots.
    #[cfg(feature = "dynamic")]
    Solved {
        polynomials: Vec<Vec<Term>>,
        roots: Vec<Complex64>,
    },
}

/// Which homotopy a path follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// To a root of a polyhedral start system.
    StartSystem,
    /// From there to the problem.
    Problem,
}

/// The paths that a store's entries stand for.
#[derive(Clone, Copy)]
pub struct Selection<'a> {
    pub phase: Phase,
    pub path_of: &'a (dyn Fn(usize) -> usize + Sync),
    /// Each entry's start point, where that is a start system's root that another process has found. Otherwise it is empty.
    pub starts: &'a [Complex64],
}

impl<'a> Selection<'a> {
    pub fn new(phase: Phase, path_of: &'a (dyn Fn(usize) -> usize + Sync)) -> Self {
        Self { phase, path_of, starts: &[] }
    }
}

/// Everything that is fixed before the first path is tracked.
pub struct Setup<'p> {
    pub program: Program<'p>,
    pub options: Options,
    pub target: Target,
    pub paths: usize,
    /// The roots that its blocks have given. It then has no paths.
    pub enclosures: Option<Enclosures>,
    /// It is known to have curves of roots, which none of its paths need reach.
    pub has_curves: bool,
    start: Start,
    equations: StartEquations,
    opening: OnceLock<Opening>,
    prefers_algebra: OnceLock<bool>,
    /// Roots in the torus are compared relatively, however small.
    toric_axes: Vec<Axis>,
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
        let (model, mut random) = (program.model, target.random.clone());
        let parameters = &target.inputs[..model.parameters()];
        let log_units: Vec<f64> = target.axes.iter().map(|axis| libm::log(axis.unit)).collect();
        let outlines =
            expand(model, parameters, target.frame()).map(|rows| rows.iter().map(scaling::outline).collect());
        let mut rows = outlines.map(|equations| square_up(model, equations, &target.inputs[parameters.len()..]));
        rows.iter_mut()
            .flatten()
            .filter(|_| target.frame().is_shifted())
            .for_each(|row| scaling::blur_origin(row, target.frame()));

        let written =
            || model.order.iter().take(model.unknowns()).map(|equation| model.degrees[equation] as u32).collect();
        let degrees: Vec<u32> = rows.as_deref().map_or_else(written, bezout::degrees);
        let bezout =
            bezout::number(&degrees).filter(|&paths| paths <= MOST_PATHS).and_then(|paths| usize::try_from(paths).ok());
        let polyhedral = match (&rows, options.start_system) {
            (Some(rows), choice) if bezout != Some(0) && wants_polyhedral(rows, choice, bezout, &log_units) => {
                Polyhedral::new(rows, &log_units, allowance, &mut random)
            }
            _ => None,
        };
        let (paths, equations, start) = match (polyhedral, bezout) {
            (Some(system), _) => {
                let terms = TermTable::new(model, &system.polynomials());
                let toric_terms = Box::new(TermTable::new(model, &system.unit_polynomials()));
                (
                    system.paths,
                    StartEquations::Terms(terms),
                    Start::Polyhedral { system, toric_terms, roots: OnceLock::new() },
                )
            }
            (None, None) => return Err(bezout::too_many_paths(&degrees)),
            (None, Some(1..)) if options.start_system == StartSystem::Polyhedral => return Err(Error::TooManyTerms),
            (None, Some(paths)) => {
                let largest = |row: &Outline| scaling::log_sizes(row, &log_units).fold(f64::MIN, f64::max);
                let log_sizes =
                    rows.map_or_else(|| target.log_sizes.clone(), |rows| rows.iter().map(largest).collect());
                let system = TotalDegree::new(model, &degrees, &log_units, &log_sizes, &mut random);
                (paths, StartEquations::Powers(system.equations.clone()), Start::TotalDegree(system))
            }
        };
        Ok(Self::assemble(program, target, options, paths, start, equations))
    }

    pub fn with_roots(program: Program<'p>, target: Target, options: &Options, roots: Enclosures) -> Self {
        let (start, equations) = (Start::TotalDegree(TotalDegree::default()), StartEquations::Powers(Vec::new()));
        Self { enclosures: Some(roots), ..Self::assemble(program, target, options, 0, start, equations) }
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
        let (paths, equations) = (
            roots.len() / program.model.unknowns(),
            StartEquations::Terms(TermTable::new(program.model, &polynomials)),
        );
        Self::assemble(program, target, options, paths, Start::Solved { polynomials, roots }, equations)
    }

    /// For one that has taken a shortcut: the plan with none, for which an earlier release may have stored paths.
    pub fn whole(&self) -> Option<Self> {
        self.with_target(&self.target.words()).filter(|whole| whole.identifier() != self.identifier())
    }

    fn assemble(
        program: Program<'p>,
        target: Target,
        options: &Options,
        paths: usize,
        start: Start,
        equations: StartEquations,
    ) -> Self {
        let toric_axes = vec![Axis { unit: f64::MIN_POSITIVE.sqrt(), ..Axis::PLAIN }; program.model.unknowns()];
        let (enclosures, opening, prefers_algebra) = Default::default();
        Self {
            program,
            options: *options,
            target,
            paths,
            enclosures,
            has_curves: false,
            start,
            equations,
            opening,
            prefers_algebra,
            toric_axes,
        }
    }

    pub fn start_system(&self) -> StartSystem {
        match self.start {
            Start::TotalDegree(_) => StartSystem::TotalDegree,
            Start::Polyhedral { .. } => StartSystem::Polyhedral,
            #[cfg(feature = "dynamic")]
            Start::Solved { .. } => StartSystem::Automatic,
        }
    }

    /// A solved start system is complete by a trace test, and not by a bound.
    pub fn reach(&self) -> Reach {
        if self.start_system() == StartSystem::Automatic { Reach::Likely } else { Reach::Every }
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
        let start: Vec<Complex64> = match &self.equations {
            StartEquations::Powers(rows) => rows.iter().flat_map(|row| [row.top, row.constant]).collect(),
            StartEquations::Terms(table) => table.coefficients.clone(),
        };
        let start = start.iter().flat_map(|number| [number.re, number.im]);
        inputs
            .chain(axes)
            .chain(start)
            .chain([self.options.surplus_tolerance()])
            .for_each(|number| hash.word(number.to_bits()));
        if let Start::Polyhedral { system, .. } = &self.start {
            system.edges().for_each(|point| hash.word(point as u64));
        }
        [self.program.model.fingerprint, self.paths as u64, self.options.sprints().into()]
            .into_iter()
            .for_each(|word| hash.word(word));
        hash.finish()
    }

    pub fn identity(&self, phase: Phase) -> Identity<'_> {
        Identity {
            frame: if phase == Phase::Problem { self.target.frame() } else { Frame(&self.toric_axes) },
            group: None,
        }
    }

    /// Whether this process can. The ranks of a cluster may differ in that.
    pub fn can_sprint(&self) -> bool {
        is_possible(self.program.model, &self.options)
    }

    /// Every range of paths has the same pilot, so its ends are not kept. The problem's needs the start system's roots.
    pub fn opening(&self, phase: Phase) -> Opening {
        let is_possible = self.can_sprint();
        let pays = |pilot: Pilot| self.pilot_pays(pilot, &[]);
        match phase {
            Phase::StartSystem => Opening::in_bulk(is_possible),
            Phase::Problem => {
                *self.opening.get_or_init(|| Opening::in_bulk(is_possible && Pilot::of(self.paths).is_none_or(pays)))
            }
        }
    }

    /// `starts` are as in a [`Selection`].
    fn pilot_pays(&self, pilot: Pilot, starts: &[Complex64]) -> bool {
        let store = &mut self.send_pilot(pilot, Phase::Problem, starts);
        Pilot::paid(&store.borrowed(), 0..pilot.paths().len())
    }

    fn send_pilot(&self, pilot: Pilot, phase: Phase, starts: &[Complex64]) -> OwnedStore {
        let paths: Vec<usize> = pilot.paths().collect();
        let (selection, mut store) = (
            Selection { phase, path_of: &|entry| paths[entry], starts },
            OwnedStore::blank(self.program.model.unknowns(), paths.len()),
        );
        let _ = first_try::sprint(&mut store.borrowed(), 0..paths.len(), &mut |store, policy| {
            self.pass(selection, store, policy, &mut Watcher::new(&mut unwatched, None))
        });
        store
    }

    /// Whether many of its paths lead to regular roots, as far as a pilot shows. The start system need not have been solved.
    #[cfg(feature = "dynamic")]
    pub fn is_fruitful(&self) -> bool {
        let pays = |pilot: Pilot| self.pilot_pays(pilot, &self.send_pilot(pilot, Phase::StartSystem, &[]).points);
        if self.start_roots().is_some() {
            Pilot::of(self.paths).is_none_or(pays)
        } else {
            self.opening(Phase::Problem) != Opening::Careful
        }
    }

    pub fn recovery(&self, phase: Phase, opening: Opening, coverage: Coverage) -> Recovery<'_> {
        let remedy = if phase == Phase::Problem { Remedy::RetriesAndBends } else { Remedy::Retries };
        let fallback = (phase == Phase::Problem).then_some(self as &dyn Fallback);
        Recovery {
            opening,
            remedy: remedy(self.options.retries),
            identity: self.identity(phase),
            coverage,
            fallback,
            is_stray: None,
        }
    }

    /// Where there are few paths, one that takes more steps than this is cheaper to leave to elimination.
    fn short_steps(&self) -> Option<u32> {
        let steps = u32::try_from(steps_worth_elimination(self.program.model, self.paths)).ok();
        steps.filter(|&steps| steps < self.options.max_steps && !self.options.are_limited())
    }

    /// The first pass does not yet ask whether elimination can be had, so a problem that is solved then is never counted.
    fn options_for(&self, phase: Phase, policy: Policy) -> Options {
        let steps = self.short_steps().filter(|_| phase == Phase::Problem && (policy.care == 0 || self.is_cheaper()));
        // Each level of care doubles them again.
        steps.map_or(self.options, |steps| self.options.max_steps(steps >> policy.care))
    }

    /// The place for a polyhedral start system's roots.
    pub fn start_roots(&self) -> Option<&OnceLock<OwnedStore>> {
        if let Start::Polyhedral { roots, .. } = &self.start { Some(roots) } else { None }
    }

    pub fn start_root(&self, path: usize, point: &mut [Complex64]) {
        match &self.start {
            Start::TotalDegree(system) => system.root(path, point),
            #[cfg(feature = "dynamic")]
            Start::Solved { roots, .. } => point.copy_from_slice(&roots[path * point.len()..][..point.len()]),
            Start::Polyhedral { roots, .. } => {
                match roots.get().filter(|roots| roots.results[path].status == Status::Regular) {
                    Some(roots) => point.copy_from_slice(&roots.points[path * roots.unknowns..][..roots.unknowns]),
                    // The start system's root was not found, so this path fails at its start.
                    None => point.fill(Complex64::new(f64::NAN, f64::NAN)),
                }
            }
        }
    }

    /// The same in the user's coordinates. `None` if there is no such path, or its start was not found.
    pub fn start_point(&self, path: usize) -> Option<Vec<Complex64>> {
        let mut point = vec![Complex64::ZERO; self.target.axes.len()];
        (path < self.paths).then(|| self.start_root(path, &mut point))?;
        point.iter_mut().zip(&self.target.axes).for_each(|(x, axis)| *x += axis.origin);
        point.iter().all(|x| x.is_finite()).then_some(point)
    }

    pub fn homotopy(&self) -> Homotopy {
        Homotopy::Blend(match &self.start {
            Start::TotalDegree(system) => system.polynomials(),
            Start::Polyhedral { system, .. } => system.polynomials(),
            #[cfg(feature = "dynamic")]
            Start::Solved { polynomials, .. } => polynomials.clone(),
        })
    }

    /// Tracks the store's due entries once.
    pub fn pass(
        &self,
        selection: Selection<'_>,
        store: &mut PathStore<'_>,
        policy: Policy,
        watcher: &mut Watcher<'_>,
    ) -> Ending {
        let (kind, starts): (_, &dyn Starts) = match &self.start {
            Start::Polyhedral { system, toric_terms, .. } if selection.phase == Phase::StartSystem => {
                (HomotopyKind::Toric { terms: toric_terms }, &CellRoots { system, selection })
            }
            _ => (
                HomotopyKind::Blend { inputs: &self.target.inputs, start: &self.equations },
                &StartRoots { setup: self, selection },
            ),
        };
        let frames = Frames::both(self.identity(selection.phase).frame);
        threads::track(
            &Run { program: self.program, kind, options: self.options_for(selection.phase, policy), policy, frames },
            store,
            starts,
            watcher,
        )
    }
}

impl Fallback for Setup<'_> {
    fn is_cheaper(&self) -> bool {
        let is_possible = || can_eliminate(&self.sieve(Derived::Functions), self.paths);
        *self.prefers_algebra.get_or_init(|| self.short_steps().is_some() && is_possible())
    }
}

/// The start system's roots, for the entries of a store.
struct StartRoots<'a> {
    setup: &'a Setup<'a>,
    selection: Selection<'a>,
}

impl Starts for StartRoots<'_> {
    fn point(&self, entry: usize, _: &[Complex64], point: &mut [Complex64]) {
        match self.selection.starts.chunks(point.len()).nth(entry) {
            Some(given) => point.copy_from_slice(given),
            None => self.setup.start_root((self.selection.path_of)(entry), point),
        }
    }

    fn fill_job(&self, _: usize, _: &mut Job<'_>) {}
}

/// The starts of toric paths, each of which ends in its cell's own coordinates.
struct CellRoots<'a> {
    system: &'a Polyhedral,
    selection: Selection<'a>,
}

impl Starts for CellRoots<'_> {
    fn point(&self, entry: usize, _: &[Complex64], point: &mut [Complex64]) {
        self.system.root((self.selection.path_of)(entry), point);
    }

    fn fill_job(&self, entry: usize, job: &mut Job<'_>) {
        self.system.load((self.selection.path_of)(entry), job);
    }

    fn unload(&self, entry: usize, point: &mut [Complex64], _: &PathResult) -> bool {
        self.system.unscale((self.selection.path_of)(entry), point);
        true
    }
}

fn wants_polyhedral(rows: &[Outline], choice: StartSystem, bezout: Option<usize>, log_units: &[f64]) -> bool {
    match choice {
        StartSystem::TotalDegree => false,
        _ if !bezout::is_sharp(rows) => true,
        _ if bezout.is_none_or(|paths| paths > Allowance::FULL.volume) => false,
        StartSystem::Polyhedral => true,
        StartSystem::Automatic => scaling::log_spread(rows, log_units) > WIDEST_LOG_SPREAD,
    }
}

/// The outlines of the rows with their surplus equations added. The multipliers are generic, so nothing cancels.
fn square_up(model: &Model<'_>, mut rows: Vec<Outline>, multipliers: &[Complex64]) -> Vec<Outline> {
    let surplus = rows.split_off(model.unknowns());
    for (index, row) in rows.iter_mut().enumerate() {
        for (equation, multiplier) in surplus.iter().zip(&multipliers[index * surplus.len()..]) {
            for (exponents, log) in equation.iter().filter(|_| *multiplier != Complex64::ZERO) {
                let log = (log + libm::log(multiplier.l1_norm())).clamp(-LARGEST_LOG, LARGEST_LOG);
                row.entry(exponents.clone()).and_modify(|own| *own = own.max(log)).or_insert(log);
            }
        }
        // An equation that vanishes for these parameters leaves no root isolated. A linear row in its place
        // gives paths, whose ends then say so.
        if row.is_empty() {
            let own = model.lu.columns.at(model.lu.diagonal.at(index));
            row.insert((0..model.unknowns()).map(|unknown| u32::from(unknown == own)).collect(), 0.0);
        }
    }
    rows
}
