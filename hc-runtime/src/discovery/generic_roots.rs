//! Finds all roots of one generic problem, from a start system where that is cheap and otherwise by monodromy.

use super::monodromy::Monodromy;
use super::region::Region;
use crate::error::Error;
use crate::family::check_parameters;
use crate::family::single::{track_single, with_alone_on_heap};
use crate::family::start::Numbers;
use crate::math::random::Random;
use crate::model::description::Model;
use crate::model::frame::Frame;
use crate::model::kernels::Program;
use crate::options::Options;
use crate::paths::identity::Identity;
use crate::paths::pass::Unobserved;
use crate::paths::root_set::RootSet;
use crate::paths::symmetry::{Group, LARGEST_ORBIT};
use crate::settle::course::{Elsewhere, count_generic};
use crate::settle::problem::{Derived, ExactProblem};
use crate::settle::sieve::Sieve;
use crate::solve::setup::Setup;
use crate::solve::target::Target;
use crate::solve::tasks::coordinator::Coordinator;
use crate::solve::threads::{Watch, Watcher};
use crate::start_systems::polyhedral::Allowance;
use crate::status::Status;
use crate::tracker::job::Ending;
use crate::tracker::result::PathResult;
use hc_format::start::{Header, Holds, StopReason};
use num_complex::Complex64;
use std::ops::ControlFlow;

/// A start system is used if it is within this, which is a few seconds' work. It misses no component.
pub const CHEAP: Allowance = Allowance { steps: 1_000_000, volume: 5000 };

pub struct FirstRoot {
    pub parameters: Vec<Complex64>,
    pub point: Vec<Complex64>,
}

pub struct Hints<'a> {
    pub first_root: &'a Option<FirstRoot>,
    pub count: Option<usize>,
    pub region: &'a Region,
    pub seeks_short_paths: bool,
    /// Loops can then reach every root from any, so they check a start system's that no count has confirmed.
    pub is_irreducible: bool,
    pub group: Option<&'a dyn Group>,
    pub lend_group: &'a LendGroup<'a>,
}

/// Lends the symmetries of the problem with these inputs.
pub type LendGroup<'a> = dyn Fn(&[Complex64], &mut dyn FnMut(Option<&dyn Group>)) + 'a;

pub fn discover(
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
    let setup = setup.filter(|setup| setup.paths() <= CHEAP.volume || !hints.region.is_free());
    let target = setup
        .as_ref()
        .map_or_else(|| Target::new(program.model, parameters, &mut random), |setup| setup.target.clone());
    let mut watch = |progress| watch(progress);
    let mut is_trusted = true;
    let solve = |setup: &Setup<'_>| {
        let (sieve, mut store) = (setup.sieve(Derived::Generic), setup.store(setup.paths())?);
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
