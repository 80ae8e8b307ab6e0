//! Makes a start set.

pub mod faces;

use super::coordinator::Coordinator;
use super::monodromy::Monodromy;
use super::region::{Hint, Region};
use super::root_set::RootSet;
use super::setup::Setup;
use super::target::Target;
use super::threads::{Progress, Watch, Watcher, unwatched};
use crate::error::Error;
use crate::family::single::{track_single, with_alone_on_heap};
use crate::family::start::{Numbers, StartSet};
use crate::family::{check_parameters, check_point, to_tracked};
use crate::math::random::Random;
use crate::model::description::Model;
use crate::model::frame::Frame;
use crate::model::kernels::Program;
use crate::model::mapping::lifted;
use crate::model::problem::Problem;
use crate::model::system::{System, model, program, vector};
use crate::options::Options;
use crate::results::identity::Identity;
use crate::results::pass::Unobserved;
use crate::results::symmetry::{Group, LARGEST_ORBIT, Symmetries, Symmetry, check_support};
use crate::settle::course::{Elsewhere, count_generic};
use crate::settle::problem::{Derived, ExactProblem};
use crate::settle::sieve::Sieve;
use crate::start_systems::polyhedral::Allowance;
use crate::status::Status;
use crate::tracker::job::Ending;
use crate::tracker::result::PathResult;
use hc_format::start::{Header, Holds, StopReason};
use num_complex::Complex64;
use std::fmt;
use std::ops::ControlFlow;

/// A start system is used if it is within this, which is a few seconds' work. It misses no component.
pub const CHEAP: Allowance = Allowance { steps: 1_000_000, volume: 5000 };

/// A search for a family's start set, with hints. `Family::discover()` is the same with none.
#[must_use]
pub struct Discovery<'w, S: System> {
    request: Request<'w>,
    symmetries: &'static [Symmetry<S>],
}

/// What the user asks of a search, in the user's terms.
pub struct Request<'w> {
    pub options: Options,
    pub first_root: Option<FirstRoot>,
    pub count: Option<usize>,
    pub hint: Hint,
    /// Whether several generic problems are tried. That costs thousands of paths, and shortens the later ones by a part.
    pub seeks_short_paths: bool,
    pub watch: Box<Watch<'w>>,
}

pub struct FirstRoot {
    pub parameters: Vec<Complex64>,
    pub point: Vec<Complex64>,
}

impl<'w, S: System> Discovery<'w, S> {
    /// No hints, and the default options.
    pub fn new() -> Self {
        Self { request: Request::new(), symmetries: &[] }
    }

    /// Sets the options. The seed chooses the generic problem.
    pub fn options(mut self, options: Options) -> Self {
        self.request.options = options;
        self
    }

    /// Gives one regular root of any one problem, such as a made-up scene. The search then stays on that root's
    /// component, which leaves out any spurious ones.
    pub fn first_root(mut self, problem: &impl Problem<System = S>, point: &S::Point) -> Self {
        self.request.first_root =
            Some(FirstRoot { parameters: problem.parameters().as_ref().to_vec(), point: point.as_ref().to_vec() });
        self
    }

    /// Gives the number of roots, or of orbits. The search ends as soon as it has them.
    pub fn count(mut self, count: usize) -> Self {
        self.request.count = Some(count);
        self
    }

    /// Draws the generic problem about `spread` away from `typical` in each parameter, and not about 1 away from zero.
    /// Paths to problems like that one are then shorter, and can keep clear of parameters where the family degenerates.
    pub fn near(mut self, typical: &impl Problem<System = S>, spread: f64) -> Self {
        self.request.hint = Hint::Near { typical: typical.parameters().as_ref().to_vec(), spread };
        self
    }

    /// Makes a start set for problems like two or more samples, in place of [`near`](Self::near).
    ///
    /// A parameter that is the same in all samples is fixed. The start set has the roots of that smaller family, which may be
    /// fewer, and a solver refuses a problem with another value there. The samples also give the origin and the units.
    pub fn like<P: Problem<System = S>>(mut self, samples: &[P]) -> Self {
        self.request.hint =
            Hint::Like { samples: samples.iter().map(|sample| sample.parameters().as_ref().to_vec()).collect() };
        self
    }

    /// Gives symmetries, so that only one root of each orbit is kept.
    pub fn symmetries(mut self, symmetries: &'static [Symmetry<S>]) -> Self {
        self.symmetries = symmetries;
        self
    }

    /// Calls `watch` as each path ends. If that gives `Break`, the search ends with the roots that it has.
    pub fn watch(mut self, watch: impl FnMut(Progress) -> ControlFlow<()> + Send + 'w) -> Self {
        self.request.watch = Box::new(watch);
        self
    }

    /// Finds the roots: from a start system where that is cheap, and otherwise by monodromy, until they meet an exact count
    /// if one can be had. It then tries several generic
    /// problems, and keeps the one with the shortest paths to typical ones.
    /// [`StartSet::stop_reason`] says how the search ended.
    ///
    /// # Errors
    /// If no regular root is found, the first root is none, a symmetry is wrong, there are too few samples, a number
    /// is not finite, or an option is out of range.
    pub fn run(self) -> Result<StartSet<S>, Error> {
        check_support::<S>(self.symmetries)?;
        let lend_group = |inputs: &[Complex64], then: &mut dyn FnMut(Option<&dyn Group>)| {
            let parameters = vector(&inputs[..model::<S>().parameters()]);
            then(Symmetries::<S> { generators: self.symmetries, parameters }.group());
        };
        self.request.run(program::<S>(), &lend_group).map(StartSet::new)
    }
}

impl<S: System> Default for Discovery<'_, S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S: System> fmt::Debug for Discovery<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Discovery")
            .field("options", &self.request.options)
            .field("count", &self.request.count)
            .finish_non_exhaustive()
    }
}

impl Request<'_> {
    pub fn new() -> Self {
        Self {
            options: Options::new(),
            first_root: None,
            count: None,
            hint: Hint::Nothing,
            seeks_short_paths: true,
            watch: Box::new(unwatched),
        }
    }

    pub fn run(mut self, program: Program<'_>, lend_group: &LendGroup<'_>) -> Result<Numbers, Error> {
        let (model, mut random) = (program.model, Random::new(!self.options.seed));
        let region = &Region::new(model, &self.hint.try_map(|given| to_tracked(model, given))?)?;
        let mut parameters = vec![Complex64::ZERO; model.parameters()];
        region.draw(1.0, &mut random, &mut parameters);
        let as_tracked = |FirstRoot { parameters, point }| {
            let parameters = to_tracked(model, &parameters)?;
            check_point(model, &point).map(|()| FirstRoot { point: lifted(model, &point, &parameters), parameters })
        };
        let (first_root, mut found) = (&self.first_root.map(as_tracked).transpose()?, Err(Error::NoRootFound));
        lend_group(&parameters, &mut |group| {
            let hints = Hints {
                first_root,
                count: self.count,
                seeks_short_paths: self.seeks_short_paths,
                is_irreducible: false,
                region,
                group,
                lend_group,
            };
            found = discover(program, &self.options, &parameters, &hints, random.clone(), &mut *self.watch);
        });
        match (found?, model.faces) {
            (found, Some(faces)) if found.header.stop != StopReason::Cancelled => {
                Ok(found.with_faces(faces::find(faces, &self.options, &mut *self.watch)?))
            }
            (found, _) => Ok(found),
        }
    }
}

struct Hints<'a> {
    first_root: &'a Option<FirstRoot>,
    count: Option<usize>,
    region: &'a Region,
    seeks_short_paths: bool,
    /// Loops can then reach every root from any, so they check a start system's that no count has confirmed.
    is_irreducible: bool,
    group: Option<&'a dyn Group>,
    lend_group: &'a LendGroup<'a>,
}

/// Lends the symmetries of the problem with these inputs.
pub type LendGroup<'a> = dyn Fn(&[Complex64], &mut dyn FnMut(Option<&dyn Group>)) + 'a;

fn discover(
    program: Program,
    options: &Options,
    parameters: &[Complex64],
    hints: &Hints<'_>,
    mut random: Random,
    watch: &mut Watch<'_>,
) -> Result<Numbers, Error> {
    options.check()?;
    check_parameters(program.model, parameters)?;
    let setup = hints.first_root.is_none().then(|| Setup::new(program, parameters, options, CHEAP).ok()).flatten();
    // Without free parameters there are no loops, so a start system is the only way.
    let setup = setup.filter(|setup| setup.paths <= CHEAP.volume || !hints.region.is_free());
    let target = setup
        .as_ref()
        .map_or_else(|| Target::new(program.model, parameters, &mut random), |setup| setup.target.clone());
    let mut watch = |progress| watch(progress);
    let mut is_trusted = true;
    let solve = |setup: &Setup<'_>| {
        let (sieve, mut store) = (setup.sieve(Derived::Generic), setup.store(setup.paths)?);
        let mut coordinator = Coordinator::new(setup, &mut watch);
        let mut ending = coordinator.complete(&mut store)?;
        let ledger = coordinator.settle(&sieve, store, &|path| Some(path), Elsewhere::NONE, &mut ending);
        is_trusted = ledger.findings.is_counted || !hints.is_irreducible;
        Ok::<_, Error>((ledger.into_store(), ending))
    };
    let solved = setup.as_ref().map(solve).transpose()?;

    let is_plain = setup.is_none() && target.frame().is_like(Frame::PLAIN);
    let frame = if is_plain { Frame::PLAIN } else { target.frame() };
    let known = RootSet::new(program.model.unknowns(), Identity { frame, group: hints.group });
    let is_whole = is_trusted
        && solved.as_ref().is_some_and(|(ends, _)| ends.results.iter().all(|result| !result.status.is_failure()));
    let sieve =
        Sieve::new(ExactProblem::new(program.model, &target.inputs, target.frame(), Derived::Generic), *options);
    let multiplicities = (!is_whole).then(|| count_generic(&sieve)).flatten();
    let counted = multiplicities.as_ref().map(|all| all.iter().filter(|&&multiplicity| multiplicity == 1).count());
    let mut watcher = Watcher::new(&mut watch, None);
    watcher.counts_roots = false;
    let (base, region, wanted, looks_elsewhere) =
        (&target.inputs, hints.region, hints.count, hints.first_root.is_none());
    let mut search = Monodromy {
        program,
        options: *options,
        base,
        region,
        known,
        wanted,
        counted,
        looks_elsewhere,
        random,
        watcher,
    };
    let is_multiple =
        |(point, end): (&[Complex64], &PathResult)| end.status == Status::Singular && !search.is_at_pole(point, end);
    let has_multiple_roots = solved.iter().flat_map(|(ends, _)| ends.ends()).any(is_multiple)
        || (looks_elsewhere && multiplicities.iter().flatten().any(|&multiplicity| multiplicity > 1));
    let start = match (solved, hints.first_root) {
        (Some((ends, ending)), _) => {
            let flow = search.add(&ends);
            match flow {
                _ if ending != Ending::Finished => ControlFlow::Break(StopReason::Cancelled),
                ControlFlow::Continue(()) if is_whole && hints.count.is_some() => {
                    ControlFlow::Break(StopReason::ShortOfCount)
                }
                _ if is_whole => ControlFlow::Break(StopReason::StartSystem),
                flow => flow,
            }
        }
        (None, Some(first_root)) => {
            let point = carry(program, options, first_root, parameters)?;
            search.examine(point)
        }
        (None, None) => search.find_first_roots(),
    };
    check_symmetries(&mut search, hints)?;
    let stop = start.break_value().unwrap_or_else(|| search.run());
    let sounds_complete = matches!(stop, StopReason::StartSystem | StopReason::NothingNew)
        || (stop == StopReason::CountReached && wanted.is_none());
    let stop = if has_multiple_roots && sounds_complete { StopReason::MultipleRoots } else { stop };
    // A cost with no critical point can still have an optimum.
    let is_empty = search.known.len() == 0;
    if is_empty && stop != StopReason::Cancelled && program.model.faces.is_none() {
        return Err(Error::NoRootFound);
    }
    check_symmetries(&mut search, hints)?;
    // Far from the origin, trials in f64 would measure only its rounding.
    let has_choice = hints.seeks_short_paths
        && !is_empty
        && stop != StopReason::Cancelled
        && region.is_free()
        && !frame.is_shifted();
    let moved = has_choice.then(|| move_to_best_start(&mut search, hints, stop)).flatten();
    let mut numbers = moved.unwrap_or_else(|| pack(program.model, base, &search.known, hints, stop));
    numbers.header.holds = match (stop, multiplicities) {
        (StopReason::Cancelled, _) => Holds::Some,
        (_, Some(all)) if all.len() == search.known.members => Holds::All,
        (_, Some(_)) => Holds::Some,
        _ if is_whole && !has_multiple_roots => Holds::All,
        _ if !looks_elsewhere && search.has_other_roots() != ControlFlow::Continue(false) => Holds::Some,
        (StopReason::CountReached, _) => Holds::All,
        (StopReason::NothingNew, _) => Holds::AllFound,
        _ => Holds::implied_by(stop),
    };
    Ok(numbers)
}

/// `None` if the generic problem in hand is the best to which all its roots can be taken, or the caller cancels.
fn move_to_best_start(search: &mut Monodromy<'_, '_>, hints: &Hints<'_>, stop: StopReason) -> Option<Numbers> {
    let (model, base, mut outcome) = (search.program.model, search.base, ControlFlow::Continue(()));
    for start in search.best_starts().continue_value()?.iter().take_while(|&start| start != base) {
        (hints.lend_group)(start, &mut |group| {
            let mut roots = RootSet::new(model.unknowns(), Identity { group, ..search.known.identity });
            let Some(ends) = search.move_roots(start, roots.identity).continue_value() else {
                return outcome = ControlFlow::Break(None);
            };
            ends.ends().for_each(|(point, result)| roots.add(point, result));
            if (roots.len(), roots.true_roots) == (search.known.len(), search.known.true_roots) {
                outcome = ControlFlow::Break(Some(pack(model, start, &roots, hints, stop)));
            }
        });
        if let ControlFlow::Break(packed) = outcome {
            return packed;
        }
    }
    None
}

/// Takes the caller's root to the generic problem.
fn carry(
    program: Program,
    options: &Options,
    first_root: &FirstRoot,
    to: &[Complex64],
) -> Result<Vec<Complex64>, Error> {
    let mut point = first_root.point.clone();
    with_alone_on_heap(program, *options, |alone| {
        track_single(program, options, [&first_root.parameters, to], &mut point, alone.memory.again(), &mut Unobserved)
    })?;
    Ok(point)
}

/// Tries the symmetries on the first root. A wrong one would merge orbits, or keep them from ever closing.
fn check_symmetries(search: &mut Monodromy<'_, '_>, hints: &Hints<'_>) -> Result<(), Error> {
    let (Some(group), Some(root)) = (hints.group, search.known.roots.points.get(..search.program.model.unknowns()))
    else {
        return Ok(());
    };
    let size = search.known.identity.orbit_size(root);
    let examined = search.check(group.images(root)).continue_value();
    match examined.and_then(|ends| ends.results.iter().position(|result| !result.is_simple)) {
        Some(index) => Err(Error::NotASymmetry { index }),
        None if size > LARGEST_ORBIT => Err(Error::OrbitTooLarge { limit: LARGEST_ORBIT }),
        None => Ok(()),
    }
}

fn pack(model: &Model<'_>, inputs: &[Complex64], known: &RootSet<'_>, hints: &Hints<'_>, stop: StopReason) -> Numbers {
    let points =
        |wanted: bool| known.roots.ends().filter(move |(_, result)| (result.status != Status::Extraneous) == wanted);
    let numbers = inputs.iter().chain(points(true).chain(points(false)).flat_map(|(point, _)| point));
    let header = Header {
        fingerprint: model.fingerprint,
        unknowns: model.unknowns(),
        inputs: model.inputs(),
        roots: known.true_roots,
        spare: known.len() - known.true_roots,
        orbits: hints.group.is_some(),
        stop,
        holds: Holds::implied_by(stop),
        fixed: hints.region.fixed().count(),
    };
    Numbers::pack(header, numbers, hints.region.fixed())
}
