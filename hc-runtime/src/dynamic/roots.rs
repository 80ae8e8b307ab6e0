//! The result of a solve.

use super::system::System;
use crate::family::engine::Lent;
use crate::math::elementary::Ball;
use crate::model::description::Model;
use crate::model::mapping::output;
use crate::multiprecision::decimal::Decimal;
use crate::results::counts::Counts;
use crate::results::findings::Findings;
use crate::results::optimum::{Optimum, OptimumStatus};
use crate::results::precise::Precise;
use crate::results::report::cost;
use crate::results::turns::next_turn;
use crate::settle::ledger::Reported;
use crate::solve::ends::Ends;
use crate::solve::stream::Delivery;
use crate::status::Status;
use crate::tracker::job::Ending;
use crate::tracker::result::{Effort, PathResult};
use num_complex::{Complex, Complex64};
use std::borrow::Cow;
use std::fmt;

/// The roots of one problem. Printing it gives the [`Counts`].
///
/// A [`Solver`](super::Solver) lends its result until its next call. Those of `solve` are `Roots<'static>`.
#[derive(Clone)]
#[must_use]
pub struct Roots<'a> {
    system: System,
    reports: Cow<'a, [Complex64]>,
    results: Cow<'a, [PathResult]>,
    ending: Ending,
    findings: Findings,
    precise: Precise,
    /// The record of an optimum, or nothing.
    optimum: Cow<'a, [Complex64]>,
}

/// What is known of a problem's roots as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// What became of the paths. Unless none has failed, roots may be missing.
    pub counts: Counts,
    /// An exact count confirms that no isolated root is missing.
    pub is_counted: bool,
    /// Some roots are not isolated.
    pub has_curves: bool,
}

impl Summary {
    pub(super) fn new((counts, Findings { is_counted, has_curves }): (Counts, Findings)) -> Self {
        Self { counts, is_counted, has_curves: has_curves || counts.non_isolated > 0 }
    }
}

impl<'a> Roots<'a> {
    pub(super) fn lent(system: &System, Lent { reports, results, ending }: Lent<'a>, optimum: &'a [Complex64]) -> Self {
        Self {
            system: system.clone(),
            reports: reports.into(),
            results: results.into(),
            ending,
            findings: Findings::NONE,
            precise: Precise::NONE,
            optimum: optimum.into(),
        }
    }

    pub(super) fn owned(
        system: &System,
        Ends { reported: Reported { reports, results, findings, precise }, ending, optimum }: Ends,
    ) -> Self {
        Self {
            system: system.clone(),
            reports: reports.into(),
            results: results.into(),
            ending,
            findings,
            precise,
            optimum: optimum.into(),
        }
    }

    /// The isolated roots, each once, and the ends that lie on curves or surfaces of roots. They are in the order of their paths.
    pub fn iter(&self) -> impl Iterator<Item = Root<'_>> {
        let (model, precise) = (self.system.model(), &self.precise);
        let ends = self.reports.chunks(model.report_length()).zip(self.results.iter()).enumerate();
        ends.flat_map(move |(path, (report, result))| {
            Root::turns(model, Delivery { path, report, result, precise: (precise, path) })
        })
    }

    /// The regular and the singular roots together.
    pub fn isolated(&self) -> impl Iterator<Item = Root<'_>> {
        self.iter().filter(|root| root.status().is_isolated_root())
    }

    /// The distinct roots of multiplicity one.
    pub fn regular(&self) -> impl Iterator<Item = Root<'_>> {
        self.iter().filter(|root| root.status() == Status::Regular)
    }

    /// The distinct isolated multiple roots.
    pub fn singular(&self) -> impl Iterator<Item = Root<'_>> {
        self.iter().filter(|root| root.status() == Status::Singular)
    }

    /// The real isolated roots, singular ones too. Each is allocated, which a [`Root::point`] is not.
    pub fn real(&self) -> impl Iterator<Item = Vec<f64>> {
        self.isolated().filter_map(|root| root.real())
    }

    /// Whether the cost has an optimum, and its value and its active constraints. It is `None` with no cost, or with `critical_points;`.
    pub fn optimum(&self) -> Option<Optimum<'_>> {
        self.system.model().faces.map(|_| Optimum::new(self.system.model(), &self.optimum))
    }

    /// The point of the optimum, as [for a compiled system](crate::public::Roots::best). It counts as a regular root, though it need not be
    /// one.
    pub fn best(&self) -> Option<Root<'_>> {
        if let Some(optimum) = self.optimum() {
            let result = PathResult { is_real: true, ..PathResult::without_root(Status::Regular) };
            return optimum
                .report()
                .map(|report| Root::plain(self.system.model(), self.results.len(), report.into(), result));
        }
        self.isolated()
            .filter_map(|root| Some((root.cost()?, root)))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, root)| root)
    }

    /// The paths that gave no answer. Unless this is 0, roots may be missing.
    pub fn failed(&self) -> usize {
        self.counts().failed
    }

    /// All counts at once.
    pub fn counts(&self) -> Counts {
        Counts::of(self.results.iter())
    }

    /// Those, and what an exact count has found.
    pub fn summary(&self) -> Summary {
        Summary::new((self.counts(), self.findings))
    }

    /// Why these may not be all the roots or the optimum, in words for a user. It is `None` where nothing is in doubt.
    pub fn doubt(&self) -> Option<&'static str> {
        let Summary { counts, has_curves, .. } = self.summary();
        match self.optimum().map(|optimum| optimum.status()) {
            Some(OptimumStatus::Unknown) => Some("the optimum could not be decided"),
            _ if counts.failed > 0 => Some("a path has failed, so roots may be missing"),
            None if has_curves => Some("there is a curve of roots, which only a decomposition describes"),
            _ => None,
        }
    }

    /// Whether the solve ran to its end.
    pub fn ending(&self) -> Ending {
        self.ending
    }

    /// A copy that outlives its solver's next call.
    pub fn into_owned(self) -> Roots<'static> {
        let Self { system, reports, results, ending, findings, precise, optimum } = self;
        Roots {
            system,
            reports: reports.into_owned().into(),
            results: results.into_owned().into(),
            ending,
            findings,
            precise,
            optimum: optimum.into_owned().into(),
        }
    }
}

impl fmt::Debug for Roots<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

impl fmt::Display for Roots<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.counts().describe(self.ending, f)
    }
}

/// A regular or a singular root, or a point on a curve of roots.
#[derive(Clone)]
pub struct Root<'a> {
    pub(super) model: &'a Model<'a>,
    pub(super) path: usize,
    pub(super) report: Cow<'a, [Complex64]>,
    pub(super) result: Cow<'a, PathResult>,
    pub(super) precise: (&'a Precise, usize),
}

impl<'a> Root<'a> {
    /// One that has no more digits than f64.
    pub(super) fn plain(model: &'a Model<'a>, path: usize, report: Cow<'a, [Complex64]>, result: PathResult) -> Self {
        Self { model, path, report, result: Cow::Owned(result), precise: (const { &Precise::NONE }, path) }
    }

    /// One for each turn of its angles that meets the `require`s, and none for an end that stands for no root.
    pub(super) fn turns(
        model: &'a Model<'a>,
        Delivery { path, report, result, precise }: Delivery<'a>,
    ) -> impl Iterator<Item = Self> {
        let first = Self { model, path, report: report.into(), result: Cow::Borrowed(result), precise };
        let next = move |last: &Self| {
            let (own, mut next) = (model.translation.filter(|_| result.turns > 1)?, last.clone());
            next_turn(own, report, result, next.report.to_mut(), &mut vec![Ball::exactly(0.0); own.room()]);
            Some(next)
        };
        std::iter::successors((result.status.is_root() && !result.is_repeat()).then_some(first), next)
            .take(result.turns as usize)
    }

    fn extras(&self) -> &[Complex64] {
        &self.report[self.point().len()..]
    }

    /// The number of its path, which it keeps from one [`follow`](super::Solver::follow) to the next.
    pub fn path(&self) -> usize {
        self.path
    }

    /// A value for each unknown.
    pub fn point(&self) -> &[Complex64] {
        &self.report[..self.model.declared_names().len()]
    }

    /// Whether its imaginary parts are within its own error, and it meets every `require`.
    pub fn is_real(&self) -> bool {
        self.result.is_real
    }

    /// The point, if it is real.
    pub fn real(&self) -> Option<Vec<f64>> {
        self.is_real().then(|| self.point().iter().map(|x| x.re).collect())
    }

    /// The point to the [`digits`](crate::public::Options::digits) of the options, as [for a compiled
    /// system](crate::public::Roots::digits).
    pub fn digits(&self) -> Option<Vec<Complex<Decimal>>> {
        self.precise.0.digits(self.model, self.precise.1, self.point())
    }

    /// The entry of that index among the [`output_names`](System::output_names), if the root is real and it has a real value there.
    pub fn output(&self, index: usize) -> Option<f64> {
        let outputs = self.model.translation.map_or(0, |own| own.kept(self.extras().len()).start);
        self.extras()[..outputs].get(index).map(output).filter(|value| self.is_real() && value.is_finite())
    }

    /// The same for the cost, which is negated for a `maximize`. It is 0 in a system that has only a `require` or an `output`.
    pub fn cost(&self) -> Option<f64> {
        cost(self.extras()).filter(|_| self.is_real())
    }

    /// `Regular`, `Singular` or `NonIsolated`.
    pub fn status(&self) -> Status {
        self.result.status
    }

    /// It is 0 on a curve.
    pub fn multiplicity(&self) -> usize {
        self.result.multiplicity()
    }

    /// A bound on each coordinate's error, relative to its own size. It is 1 on a curve.
    pub fn accuracy(&self) -> f64 {
        self.result.accuracy.into()
    }

    /// The work that its path took.
    pub fn effort(&self) -> Effort {
        self.result.effort
    }
}

impl fmt::Debug for Root<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Root").field("point", &self.point()).field("status", &self.status()).finish_non_exhaustive()
    }
}
