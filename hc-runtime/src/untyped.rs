//! A system that comes as data at run time, for the `homotopy` command. All its kernels run from tables.
//!
//! It changes with the command. Each call is that of the same name in the stable interface, with slices for arrays.
#![allow(missing_docs, reason = "the command is the only user")]

use crate::error::Error;
use crate::family::fill_tracked;
use crate::math::elementary::Ball;
use crate::model::description::Model;
use crate::model::kernels::Program;
use crate::model::mapping::{formula_slots, output};
use crate::options::Options;
use crate::proof::certificate::Certificate;
use crate::results::counts::Counts;
use crate::results::report::cost;
use crate::solve::discover::discover_untyped;
use crate::solve::ends::Ends;
use crate::solve::long_run::Launch;
use crate::solve::region::Hint;
use crate::solve::setup::Setup;
use crate::solve::task::{Alone, Workers};
use crate::solve::threads::Watch;
use crate::solve::wire;
use crate::start_systems::polyhedral::Allowance;
use crate::status::Status;
use crate::tracker::result::PathResult;
use hc_format::start_file::StartFile;
use num_complex::Complex64;
use std::ops::ControlFlow;
use std::path::PathBuf;

pub use crate::files::save;

#[derive(Clone, Copy)]
pub struct System(Program);

impl System {
    pub fn new(model: &'static Model) -> Self {
        Self(Program::from_tables(model))
    }

    pub fn unknown_names(&self) -> &'static [&'static str] {
        self.0.model.declared_names()
    }

    pub fn parameter_names(&self) -> &'static [&'static str] {
        self.0.model.given_names()
    }

    pub fn is_square(&self) -> bool {
        !self.0.model.has_surplus()
    }

    pub fn check(&self, parameters: &[Complex64]) -> Result<(), Error> {
        self.tracked(parameters).map(drop)
    }

    fn tracked(&self, given: &[Complex64]) -> Result<Vec<Complex64>, Error> {
        let (model, mut all) = (self.0.model, vec![Complex64::ZERO; self.0.model.parameters()]);
        fill_tracked(model, given, &mut all, &mut vec![Ball::exactly(0.0); formula_slots(model)]).map(|()| all)
    }

    pub fn plan(&self, parameters: &[Complex64], options: &Options) -> Result<Plan, Error> {
        Setup::new(self.0, &self.tracked(parameters)?, options, Allowance::FULL).map(Plan)
    }

    /// The system must be square. The points' coordinates follow one another.
    pub fn certify(&self, parameters: &[Complex64], coordinates: &[Complex64]) -> Certificate {
        Certificate::plain(self.0.model, parameters, coordinates)
    }

    pub fn discover(
        &self,
        options: &Options,
        like: Option<Vec<Vec<Complex64>>>,
        count: Option<usize>,
        watch: &mut Watch<'_>,
    ) -> Result<StartFile, Error> {
        let hint = like.map_or(Hint::Nothing, |samples| Hint::Like { samples }).try_map(|given| self.tracked(given))?;
        discover_untyped(self.0, options, &hint, count, watch).map(|numbers| numbers.to_file(self.0.model))
    }
}

/// The processes that share a run. All but the first get `None` for a result.
pub struct Processes {
    #[cfg(feature = "mpi")]
    cluster: crate::solve::cluster::Cluster,
}

impl Processes {
    /// Without MPI, it is this one alone.
    pub fn join() -> Result<Self, Error> {
        Ok(Self {
            #[cfg(feature = "mpi")]
            cluster: crate::solve::cluster::Cluster::join()?,
        })
    }

    pub fn is_first(&self) -> bool {
        #[cfg(feature = "mpi")]
        return self.cluster.rank() == 0;
        #[cfg(not(feature = "mpi"))]
        true
    }

    fn lead<T>(&self, _setup: &Setup, body: impl FnOnce(&dyn Workers) -> Result<T, Error>) -> Result<Option<T>, Error> {
        #[cfg(feature = "mpi")]
        if self.cluster.ranks() > 1 {
            return self.cluster.lead(_setup, body);
        }
        body(&Alone).map(Some)
    }
}

pub struct Plan(Setup);

/// How a plan is run.
pub struct Means<'a> {
    pub processes: &'a Processes,
    pub checkpoint: Option<PathBuf>,
    pub watch: Box<Watch<'a>>,
}

impl Plan {
    pub fn solve<'a>(&'a self, Means { processes, checkpoint, watch }: Means<'a>) -> Result<Option<Roots>, Error> {
        let ends = processes.lead(&self.0, |workers| Launch { setup: &self.0, checkpoint, watch }.solve(workers))?;
        Ok(ends.map(|ends| Roots { model: self.0.program.model, ends }))
    }

    pub fn stream<'a>(
        &'a self,
        Means { processes, checkpoint, watch }: Means<'a>,
        mut each: impl FnMut(Root<'_>) -> ControlFlow<()>,
    ) -> Result<Option<Counts>, Error> {
        processes.lead(&self.0, |workers| {
            Launch { setup: &self.0, checkpoint, watch }.stream(workers, &mut |_, report, result| {
                Root::new(self.0.program.model, report, result).map_or(ControlFlow::Continue(()), &mut each)
            })
        })
    }
}

pub struct Roots {
    model: &'static Model,
    ends: Ends,
}

impl Roots {
    pub fn counts(&self) -> Counts {
        Counts::of(self.ends.results.iter())
    }

    pub fn iter(&self) -> impl Iterator<Item = Root<'_>> {
        let ends = self.ends.reports.chunks(self.model.report_length()).zip(&self.ends.results);
        ends.filter_map(|(report, result)| Root::new(self.model, report, result))
    }
}

/// A regular or a singular root, or a point on a curve of roots.
#[derive(Clone, Copy)]
pub struct Root<'a> {
    pub point: &'a [Complex64],
    extras: &'a [Complex64],
    result: &'a PathResult,
}

impl<'a> Root<'a> {
    fn new(model: &Model, report: &'a [Complex64], result: &'a PathResult) -> Option<Self> {
        let (point, extras) = report.split_at(model.declared_names().len());
        (result.status.is_root() && !result.is_repeat()).then_some(Self { point, extras, result })
    }

    pub fn status(&self) -> Status {
        self.result.status
    }

    pub fn multiplicity(&self) -> usize {
        self.result.multiplicity()
    }

    pub fn accuracy(&self) -> f32 {
        self.result.accuracy
    }

    pub fn is_real(&self) -> bool {
        self.result.is_real
    }

    /// At the point's real part. It is NaN if it has no real value there.
    pub fn output(&self, index: usize) -> f64 {
        output(&self.extras[index])
    }

    pub fn cost(&self) -> Option<f64> {
        cost(self.extras)
    }
}

/// For the fuzzer: reads a task of a plan with two unknowns, and writes it again.
pub fn recode_task(bytes: &[u8]) -> Option<Vec<u8>> {
    wire::decode(bytes, 2, usize::MAX).as_ref().map(wire::encode)
}
