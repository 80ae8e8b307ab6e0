//! Scales one problem, chooses its start system, and tracks paths from that.

use super::threads::{self, Watcher};
use crate::error::Error;
use crate::family::check_parameters;
use crate::homotopies::blend::StartEquations;
use crate::homotopies::monomials::TermTable;
use crate::math::arena::Arena;
use crate::math::random::Random;
use crate::model::description::Model;
use crate::model::kernels::Program;
use crate::options::{Options, StartSystem};
use crate::results::census::{Coverage, Identity, OnJump};
use crate::results::ledger::{Book, Curves, Ledger};
use crate::start_systems::bezout;
use crate::start_systems::expansion::expand;
use crate::start_systems::polyhedral::{Allowance, Polyhedral};
use crate::start_systems::scaling::{self, Outline};
use crate::start_systems::total_degree::TotalDegree;
use crate::status::Status;
use crate::tracker::driver::Run;
use crate::tracker::endgame::inspection::{self, Inspector};
use crate::tracker::job::{Course, Ending, Job};
use crate::tracker::weights::Units;
use num_complex::Complex64;
use std::sync::OnceLock;

/// No cluster could track more paths than this.
const MOST_PATHS: u128 = 1 << 48;
/// If terms differ by more than `exp` of this even after scaling, the roots are at several scales, and a
/// total-degree start system is at only one.
const WIDEST_LOG_SPREAD: f64 = 9.0;

enum Start {
    TotalDegree(TotalDegree),
    /// Its roots are found when they are first needed, and all at once, so that jumps among them show.
    Polyhedral(Polyhedral, OnceLock<Book>),
}

/// Everything that is fixed before the first path is tracked.
pub struct Setup {
    pub program: Program,
    pub options: Options,
    pub inputs: Vec<Complex64>,
    pub units: Vec<f64>,
    pub paths: usize,
    start: Start,
    equations: StartEquations,
}

/// Lends an inspector that has the given inputs, or their first part.
pub fn with_inspector<T>(model: &'static Model, inputs: &[Complex64], body: impl FnOnce(&mut Inspector<'_>) -> T) -> T {
    let mut words = vec![0.0; Arena::SLACK + inspection::words(model)];
    let mut inspector = Inspector::new(model, Units::default(), &mut Arena::new(&mut words));
    inspector.inputs[..inputs.len()].copy_from_slice(inputs);
    body(&mut inspector)
}

/// The parameters, and multipliers that suit unknowns of the size of `units`.
pub fn draw_inputs(
    model: &'static Model,
    parameters: &[Complex64],
    units: Units<'_>,
    random: &mut Random,
) -> Vec<Complex64> {
    with_inspector(model, parameters, |inspector| {
        inspector.draw_multipliers(|unknown| units.of(unknown), random);
        inspector.inputs.to_vec()
    })
}

impl Setup {
    pub fn new(
        program: Program,
        parameters: &[Complex64],
        options: &Options,
        allowance: Allowance,
    ) -> Result<Self, Error> {
        let (model, mut random) = (program.model, Random::new(options.seed));
        options.check()?;
        check_parameters(model, parameters)?;
        let equations: Option<Vec<Outline>> =
            expand(model, parameters).map(|rows| rows.iter().map(scaling::outline).collect());
        let log_units = scaling::log_units(equations.as_deref().unwrap_or_default(), model.unknowns());
        let units: Vec<f64> = log_units.iter().copied().map(libm::exp).collect();
        let inputs = draw_inputs(model, parameters, Units(&units), &mut random);
        let rows = equations.map(|equations| square_up(model, equations, &inputs[parameters.len()..]));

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
                (system.paths, StartEquations::Terms(terms), Start::Polyhedral(system, OnceLock::new()))
            }
            (None, None) => return Err(bezout::too_many_paths(&degrees)),
            (None, Some(1..)) if options.start_system == StartSystem::Polyhedral => return Err(Error::TooManyTerms),
            (None, Some(paths)) => {
                let largest = |row: &Outline| scaling::log_sizes(row, &log_units).fold(f64::MIN, f64::max);
                let log_sizes =
                    rows.map_or_else(|| vec![0.0; degrees.len()], |rows| rows.iter().map(largest).collect());
                let system = TotalDegree::new(model, &degrees, &log_units, &log_sizes, &mut random);
                (paths, StartEquations::Powers(system.equations.clone()), Start::TotalDegree(system))
            }
        };
        Ok(Self { program, options: *options, inputs, units, paths, start, equations })
    }

    pub fn start_system(&self) -> StartSystem {
        match self.start {
            Start::TotalDegree(_) => StartSystem::TotalDegree,
            Start::Polyhedral(..) => StartSystem::Polyhedral,
        }
    }

    pub fn book(&self, paths: usize) -> Result<Book, Error> {
        let too_many = || Error::TooManyPaths { log10: libm::log10(paths as f64), count: Some(paths as u128) };
        u32::try_from(paths).ok().and_then(|_| Book::new(self.program.model.unknowns(), paths)).ok_or_else(too_many)
    }

    pub fn identity(&self) -> Identity<'_> {
        Identity { units: Units(&self.units), group: None }
    }

    /// Solves the start system, if that has not been done.
    pub fn prepare(&self, watcher: &mut Watcher<'_>) -> Result<(), Error> {
        let Start::Polyhedral(system, roots) = &self.start else { return Ok(()) };
        if roots.get().is_some() {
            return Ok(());
        }
        let (terms, mut book) =
            (TermTable::new(self.program.model, &system.unit_polynomials()), self.book(self.paths)?);
        // Roots in the torus are compared relatively, however small.
        let tiny_units = vec![f64::MIN_POSITIVE.sqrt(); self.units.len()];
        let identity = Identity { units: Units(&tiny_units), group: None };
        let counted = std::mem::replace(&mut watcher.counts_paths, false);
        let ending = book.ledger().settle(
            &self.options,
            Curves::Straight,
            &mut |ledger, on_jump| ledger.take_census(identity, Coverage::Part, on_jump),
            &mut |ledger, options| {
                // A pass ends in each cell's own coordinates, so it has a book of its own.
                let run = Run {
                    program: self.program,
                    course: Course::Toric { terms: &terms },
                    options: *options,
                    units: Units::default(),
                };
                let mut pass = Book::starting_at(ledger.unknowns, ledger.points.to_vec());
                pass.records.iter_mut().zip(&*ledger.records).for_each(|(new, old)| new.is_pending = old.is_pending);
                let ending = threads::track(&run, &mut pass.ledger(), &|path, job| system.load(path, job), watcher);
                for (path, (point, record)) in pass.points.chunks_mut(pass.unknowns).zip(&pass.records).enumerate() {
                    if record.status == Status::Regular {
                        system.unscale(path, point);
                        ledger.set_point(path, point);
                        ledger.records[path] = *record;
                    }
                }
                ending
            },
        );
        watcher.counts_paths = counted;
        if ending != Ending::Finished {
            return Err(Error::Cancelled);
        }
        roots.get_or_init(|| book);
        Ok(())
    }

    /// Tracks the ledger's pending entries once. `path_of` gives each entry's path. [`prepare`](Self::prepare) must have run.
    pub fn pass(
        &self,
        ledger: &mut Ledger<'_>,
        path_of: &(dyn Fn(usize) -> usize + Sync),
        options: &Options,
        watcher: &mut Watcher<'_>,
    ) -> Ending {
        let load = |entry: usize, job: &mut Job<'_>| match &self.start {
            Start::TotalDegree(system) => system.root(path_of(entry), job.point),
            Start::Polyhedral(_, roots) => {
                let (path, unknowns) = (path_of(entry), job.point.len());
                match roots.get().filter(|roots| roots.records[path].status == Status::Regular) {
                    Some(roots) => job.point.copy_from_slice(&roots.points[path * unknowns..][..unknowns]),
                    // The start system's root was not found, so this path fails at its start.
                    None => job.point.fill(Complex64::new(f64::NAN, f64::NAN)),
                }
            }
        };
        let course = Course::Blend { inputs: &self.inputs, start: &self.equations };
        threads::track(
            &Run { program: self.program, course, options: *options, units: Units(&self.units) },
            ledger,
            &load,
            watcher,
        )
    }

    /// Tracks the pending entries, and again those in doubt.
    pub fn settle(
        &self,
        ledger: &mut Ledger<'_>,
        path_of: &(dyn Fn(usize) -> usize + Sync),
        coverage: Coverage,
        watcher: &mut Watcher<'_>,
    ) -> Ending {
        let mut census =
            |ledger: &mut Ledger<'_>, on_jump: OnJump| ledger.take_census(self.identity(), coverage, on_jump);
        ledger.settle(&self.options, Curves::MayBend, &mut census, &mut |ledger, options| {
            self.pass(ledger, path_of, options, watcher)
        })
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
fn square_up(model: &Model, mut rows: Vec<Outline>, multipliers: &[Complex64]) -> Vec<Outline> {
    let surplus = rows.split_off(model.unknowns());
    for (index, row) in rows.iter_mut().enumerate() {
        for (equation, multiplier) in surplus.iter().zip(&multipliers[index * surplus.len()..]) {
            for (exponents, log) in equation {
                let log = (log + libm::log(multiplier.l1_norm())).clamp(-scaling::LARGEST_LOG, scaling::LARGEST_LOG);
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
