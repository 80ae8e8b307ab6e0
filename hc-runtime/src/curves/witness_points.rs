//! The witness points of one dimension. They are the isolated roots of the system with so many slices, so a solve finds them, with their
//! multiplicities, and its exact count or its search for curves leaves out the junk that is on larger components.

use super::variety::Variety;
use crate::algebra::field::Work;
use crate::error::Error;
use crate::math::random::Random;
use crate::model::description::Model;
use crate::model::kernels::Program;
use crate::model::translation::{Formula, Translation};
use crate::results::report::Standing;
use crate::settle::budget;
use crate::settle::course::Elsewhere;
use crate::settle::problem::{Derived, ExactProblem};
use crate::settle::sieve::Sieve;
use crate::solve::planning::plan_within;
use crate::solve::slicing::draft::Draft;
use crate::solve::slicing::section::Slices;
use crate::solve::slicing::session::Session;
use crate::solve::target::Target;
use crate::solve::tasks::coordinator::Coordinator;
use crate::start_systems::polyhedral::Allowance;
use crate::status::Status;
use crate::tracker::job::Ending;
use crate::tracker::result::PathResult;
use num_complex::Complex64;
use std::cell::RefCell;

/// One solve may have so many paths, which is some minutes of work.
const MOST_PATHS: usize = 1 << 20;
/// The search for mixed cells gets some seconds.
const ALLOWANCE: Allowance = Allowance { steps: 1_000_000, volume: MOST_PATHS };

#[derive(Default)]
pub struct Cut {
    pub roots: Vec<(Vec<Complex64>, PathResult)>,
    pub failed_paths: usize,
    /// An exact count confirms the roots.
    pub is_counted: bool,
    /// Nothing rules out components of a higher dimension.
    pub may_have_more: bool,
}

/// Each slice gives one of the last unknowns in terms of the first, which is as generic as any and keeps the system sparse.
pub fn draw_slices(unknowns: usize, dimension: usize, session: &mut Session<'_>) -> Slices {
    let is_zero = |row: usize, column: usize| {
        (unknowns - dimension..unknowns).contains(&column) && column != unknowns - dimension + row
    };
    let places = (0..dimension).flat_map(|row| (0..=unknowns).map(move |column| (row, column)));
    places.map(|(row, column)| if is_zero(row, column) { Complex64::ZERO } else { session.short() }).collect()
}

/// The slices are constants, so that they are exact. `is_lowest` if no component has a lower dimension.
pub fn cut(
    variety: &Variety,
    draft: &Draft,
    slices: &[Complex64],
    is_lowest: bool,
    session: &mut Session<'_>,
) -> Result<Cut, Error> {
    let span = draft.span(variety.axes.len());
    let sliced =
        draft.compile(&slices.chunks(span.len()).map(|row| draft.combination(row, &span)).collect::<Vec<_>>())?;
    // A component's witness points may be on any branch of a square root, but none may be at a pole.
    let translation = variety.model().translation.map(|own| Translation {
        conditions: Formula { results: own.conditions.results.range(0..own.poles), ..own.conditions },
        ..*own
    });
    let model = &Model { translation: translation.as_ref(), ..*sliced.get() };
    // Measured numbers can break a curve so that neither a count nor a path sees it, and only its own slices do.
    if session.options.tolerance.is_some() {
        return Ok(Cut { may_have_more: true, ..solve(model, &variety.parameters, session)? });
    }
    match count_none(model, &variety.parameters, is_lowest, session) {
        Some(has_curves) => Ok(Cut { is_counted: true, may_have_more: has_curves, ..Cut::default() }),
        None => solve(model, &variety.parameters, session),
    }
}

/// Most dimensions have no component, which a count shows sooner than any paths. If it does, this says whether there are higher ones.
fn count_none(model: &Model<'_>, parameters: &[Complex64], is_lowest: bool, session: &mut Session<'_>) -> Option<bool> {
    let (options, target) = (session.options, Target::new(model, parameters, &mut Random::new(session.options.seed)));
    let sieve = Sieve::new(ExactProblem::new(model, &target.inputs, target.frame(), Derived::Functions), options);
    // Rounding may have broken a curve, which only paths show.
    (!sieve.problem.has_rounded_parameters() && sieve.images().is_faithful).then_some(())?;
    let allowed =
        budget::for_count(model, if is_lowest { 0 } else { model.bezout_number().unwrap_or(usize::MAX) }, false)
            .min(budget::BEFORE_PLAN);
    let session = RefCell::new(session);
    let count = sieve
        .elimination(sieve.rows())
        .count(0, &Work::new(allowed, &|| session.borrow_mut().report().is_err()))
        .ok()?;
    count.multiplicities.is_empty().then_some(count.has_curves)
}

/// The isolated roots as they are tracked. A run that is cancelled gives those that it has.
pub fn solve(model: &Model<'_>, parameters: &[Complex64], session: &mut Session<'_>) -> Result<Cut, Error> {
    let too_many = |count: String| Error::TooLarge {
        message: format!("this needs {count} paths, which is over the limit of {MOST_PATHS}"),
    };
    let setup = match plan_within(Program::from_tables(model), parameters, &session.options, ALLOWANCE) {
        Ok(setup) if setup.paths() > MOST_PATHS => Err(too_many(format!("up to {}", setup.paths()))),
        Err(Error::TooManyPaths { log10, .. }) => Err(too_many(format!("up to 10^{log10:.1}"))),
        other => other,
    }?;
    session.watched(|watch| {
        let mut watch = |progress| watch(progress);
        let (mut coordinator, mut store) = (Coordinator::new(&setup, &mut watch), setup.store(setup.paths())?);
        let sieve = setup.sieve(Derived::Functions);
        let mut ending = coordinator.complete_by_count(&sieve, &mut store)?;
        let ledger = coordinator.settle(&sieve, store, &|path| Some(path), Elsewhere::NONE, &mut ending);
        let is_root = |entry, end: &PathResult| {
            let is_known =
                end.status == Status::Regular || (end.status == Status::Singular && ending == Ending::Finished);
            is_known && !end.is_repeat() && ledger.standing(entry) != Standing::AtPole
        };
        let roots = ledger
            .entries(is_root)
            .into_iter()
            .map(|entry| (ledger.point(entry).to_vec(), ledger.store.results[entry]));
        let failed_paths = ledger.entries(|_, end| end.status.is_failure()).len();
        let has_curves =
            ledger.findings.has_curves || !ledger.entries(|_, end| end.status == Status::NonIsolated).is_empty();
        let is_counted = ledger.findings.is_counted && failed_paths == 0;
        Ok(Cut { roots: roots.collect(), failed_paths, is_counted, may_have_more: has_curves || !is_counted })
    })
}
