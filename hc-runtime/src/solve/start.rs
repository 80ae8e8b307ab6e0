//! Chooses the start system of one problem.

use super::target::Target;
use crate::error::Error;
use crate::homotopies::straight_line::StartEquations;
#[cfg(feature = "dynamic")]
use crate::homotopies::terms::table::Term;
use crate::homotopies::terms::table::TermTable;
use crate::model::description::Model;
use crate::options::{Options, StartSystem};
use crate::paths::store::OwnedStore;
use crate::scaling::LARGEST_LOG;
use crate::settle::homotopy::Homotopy;
use crate::start_systems::bezout;
use crate::start_systems::expansion::expand;
use crate::start_systems::polyhedral::{Allowance, Polyhedral};
use crate::start_systems::supports::{self, Support};
use crate::start_systems::total_degree::TotalDegree;
use crate::status::Status;
use num_complex::Complex64;
use std::sync::OnceLock;

/// No cluster could track more paths than this.
const MOST_PATHS: u128 = 1 << 48;
/// If terms differ by more than `exp` of this even after scaling, the roots are at several scales, and a
/// total-degree start system is at only one.
const WIDEST_LOG_SPREAD: f64 = 9.0;

pub enum Kind {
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

pub struct Start {
    pub kind: Kind,
    pub equations: StartEquations,
    pub paths: usize,
}

impl Start {
    pub fn choose(model: &Model<'_>, target: &Target, options: &Options, allowance: Allowance) -> Result<Self, Error> {
        let mut random = target.random.clone();
        let parameters = &target.inputs[..model.parameters()];
        let log_units: Vec<f64> = target.axes.iter().map(|axis| libm::log(axis.unit)).collect();
        let supports =
            expand(model, parameters, target.frame()).map(|rows| rows.iter().map(supports::support).collect());
        let mut rows = supports.map(|equations| square_up(model, equations, &target.inputs[parameters.len()..]));
        rows.iter_mut()
            .flatten()
            .filter(|_| target.frame().is_shifted())
            .for_each(|row| supports::blur_origin(row, target.frame()));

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
        let (paths, equations, kind) = match (polyhedral, bezout) {
            (Some(system), _) => {
                let terms = TermTable::new(model, &system.polynomials());
                let toric_terms = Box::new(TermTable::new(model, &system.unit_polynomials()));
                (
                    system.paths,
                    StartEquations::Terms(terms),
                    Kind::Polyhedral { system, toric_terms, roots: OnceLock::new() },
                )
            }
            (None, None) => return Err(bezout::too_many_paths(&degrees)),
            (None, Some(1..)) if options.start_system == StartSystem::Polyhedral => return Err(Error::TooManyTerms),
            (None, Some(paths)) => {
                let largest = |row: &Support| supports::log_sizes(row, &log_units).fold(f64::MIN, f64::max);
                let log_sizes =
                    rows.map_or_else(|| target.log_sizes.clone(), |rows| rows.iter().map(largest).collect());
                let system = TotalDegree::new(model, &degrees, &log_units, &log_sizes, &mut random);
                (paths, StartEquations::TotalDegree(system.equations.clone()), Kind::TotalDegree(system))
            }
        };
        Ok(Self { kind, equations, paths })
    }

    /// For a problem whose roots are found with no paths.
    pub fn none() -> Self {
        Self {
            kind: Kind::TotalDegree(TotalDegree::default()),
            equations: StartEquations::TotalDegree(Vec::new()),
            paths: 0,
        }
    }

    #[cfg(feature = "dynamic")]
    pub fn solved(model: &Model<'_>, polynomials: Vec<Vec<Term>>, roots: Vec<Complex64>) -> Self {
        let equations = StartEquations::Terms(TermTable::new(model, &polynomials));
        Self { paths: roots.len() / model.unknowns(), equations, kind: Kind::Solved { polynomials, roots } }
    }

    pub fn system(&self) -> StartSystem {
        match self.kind {
            Kind::TotalDegree(_) => StartSystem::TotalDegree,
            Kind::Polyhedral { .. } => StartSystem::Polyhedral,
            #[cfg(feature = "dynamic")]
            Kind::Solved { .. } => StartSystem::Automatic,
        }
    }

    /// The place for a polyhedral start system's roots.
    pub fn roots(&self) -> Option<&OnceLock<OwnedStore>> {
        if let Kind::Polyhedral { roots, .. } = &self.kind { Some(roots) } else { None }
    }

    pub fn root(&self, path: usize, point: &mut [Complex64]) {
        match &self.kind {
            Kind::TotalDegree(system) => system.root(path, point),
            #[cfg(feature = "dynamic")]
            Kind::Solved { roots, .. } => point.copy_from_slice(&roots[path * point.len()..][..point.len()]),
            Kind::Polyhedral { roots, .. } => {
                match roots.get().filter(|roots| roots.results[path].status == Status::Regular) {
                    Some(roots) => point.copy_from_slice(&roots.points[path * roots.unknowns..][..roots.unknowns]),
                    // The start system's root was not found, so this path fails at its start.
                    None => point.fill(Complex64::new(f64::NAN, f64::NAN)),
                }
            }
        }
    }

    pub fn homotopy(&self) -> Homotopy {
        Homotopy::StraightLine(match &self.kind {
            Kind::TotalDegree(system) => system.polynomials(),
            Kind::Polyhedral { system, .. } => system.polynomials(),
            #[cfg(feature = "dynamic")]
            Kind::Solved { polynomials, .. } => polynomials.clone(),
        })
    }
}

fn wants_polyhedral(rows: &[Support], choice: StartSystem, bezout: Option<usize>, log_units: &[f64]) -> bool {
    match choice {
        StartSystem::TotalDegree => false,
        _ if !bezout::is_sharp(rows) => true,
        _ if bezout.is_none_or(|paths| paths > Allowance::FULL.volume) => false,
        StartSystem::Polyhedral => true,
        StartSystem::Automatic => supports::log_spread(rows, log_units) > WIDEST_LOG_SPREAD,
    }
}

/// The supports of the rows with their surplus equations added. The multipliers are generic, so nothing cancels.
fn square_up(model: &Model<'_>, mut rows: Vec<Support>, multipliers: &[Complex64]) -> Vec<Support> {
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
