//! A system that comes as data at run time, for the `homotopy` command. All its kernels run from tables.
//!
//! It changes with the command. Each call is that of the same name in the stable interface, with slices for arrays.
#![allow(missing_docs, reason = "the command is the only user")]

use crate::big::decimal::Decimal;
use crate::error::Error;
use crate::family::fill_tracked;
use crate::math::elementary::Ball;
use crate::model::description::Model;
use crate::model::kernels::Program;
use crate::model::mapping::{formula_slots, output};
use crate::options::Options;
use crate::proof::certificate::{Candidate, Certificate};
use crate::results::counts::Counts;
use crate::results::findings::Findings;
use crate::results::precise::Precise;
use crate::results::report::cost;
use crate::results::turns::next_turn;
use crate::settle::ledger::Reported;
use crate::solve::discover::discover_untyped;
use crate::solve::ends::Ends;
use crate::solve::long_run::Launch;
use crate::solve::region::Hint;
use crate::solve::setup::Setup;
use crate::solve::stream::Delivery;
use crate::solve::task::{Alone, Workers};
use crate::solve::threads::Watch;
use crate::solve::wire;
use crate::start_systems::polyhedral::Allowance;
use crate::status::Status;
use crate::tracker::result::PathResult;
use hc_format::start_file::StartFile;
use num_complex::{Complex, Complex64};
use std::borrow::Cow;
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

    /// The system must be square.
    pub fn certify<'r>(&self, parameters: &[Complex64], roots: impl Iterator<Item = &'r Root<'r>>) -> Certificate {
        let candidates = roots.map(|root| Candidate::new(&root.report[..root.unknowns], root.precise));
        Certificate::plain(self.0.model, parameters, &candidates.collect::<Vec<_>>())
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
    ) -> Result<Option<Tally>, Error> {
        processes.lead(&self.0, |workers| {
            let sink = &mut |end: Delivery<'_>| Root::turns(self.0.program.model, end).try_for_each(&mut each);
            Launch { setup: &self.0, checkpoint, watch }
                .stream(workers, sink)
                .map(|(counts, findings)| Tally::new(counts, findings))
        })
    }
}

/// What is known of a problem's roots as a whole.
#[derive(Clone, Copy)]
pub struct Tally {
    pub counts: Counts,
    pub is_counted: bool,
    pub has_curves: bool,
}

impl Tally {
    fn new(counts: Counts, Findings { is_counted, has_curves }: Findings) -> Self {
        Self { counts, is_counted, has_curves: has_curves || counts.non_isolated > 0 }
    }
}

pub struct Roots {
    model: &'static Model,
    ends: Ends,
}

impl Roots {
    pub fn tally(&self) -> Tally {
        Tally::new(Counts::of(self.ends.reported.results.iter()), self.ends.reported.findings)
    }

    pub fn iter(&self) -> impl Iterator<Item = Root<'_>> {
        let Reported { reports, results, precise, .. } = &self.ends.reported;
        let ends = reports.chunks(self.model.report_length()).zip(results).enumerate();
        ends.flat_map(move |(path, (report, result))| {
            Root::turns(self.model, Delivery { path, report, result, precise: (precise, path) })
        })
    }
}

/// A regular or a singular root, or a point on a curve of roots.
#[derive(Clone)]
pub struct Root<'a> {
    model: &'static Model,
    report: Cow<'a, [Complex64]>,
    unknowns: usize,
    result: &'a PathResult,
    precise: (&'a Precise, usize),
}

impl<'a> Root<'a> {
    /// None for an end that stands for no root.
    fn turns(
        model: &'static Model,
        Delivery { report, result, precise, .. }: Delivery<'a>,
    ) -> impl Iterator<Item = Self> {
        let first = Self { model, report: report.into(), unknowns: model.declared_names().len(), result, precise };
        let next = move |last: &Self| {
            let (own, mut next) = (model.translation.filter(|_| result.turns > 1)?, last.clone());
            next_turn(own, report, result, next.report.to_mut(), &mut vec![Ball::exactly(0.0); own.room()]);
            Some(next)
        };
        std::iter::successors((result.status.is_root() && !result.is_repeat()).then_some(first), next)
            .take(result.turns as usize)
    }

    pub fn point(&self) -> &[Complex64] {
        &self.report[..self.unknowns]
    }

    pub fn digits(&self) -> Option<Vec<Complex<Decimal>>> {
        self.precise.0.digits(self.model, self.precise.1, self.point())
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
        output(&self.report[self.unknowns + index])
    }

    pub fn cost(&self) -> Option<f64> {
        cost(&self.report[self.unknowns..])
    }
}

/// For the fuzzer: reads a task of a plan with two unknowns, and writes it again.
pub fn recode_task(bytes: &[u8]) -> Option<Vec<u8>> {
    wire::decode(bytes, 2, usize::MAX).as_ref().map(wire::encode)
}
