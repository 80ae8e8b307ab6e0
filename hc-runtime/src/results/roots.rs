//! The result of a solve.

use super::counts::Counts;
use super::endpoint::Endpoint;
use super::findings::Findings;
use super::optimum::Optimum;
use super::report::cost;
use crate::model::system::{Objective, System, model, vector};
use crate::status::Status;
use crate::tracker::job::Ending;
use crate::tracker::result::PathResult;
use core::fmt;
use core::marker::PhantomData;
use num_complex::Complex64;

#[cfg(feature = "std")]
type Store<'a, T> = std::borrow::Cow<'a, [T]>;
#[cfg(not(feature = "std"))]
type Store<'a, T> = &'a [T];

/// The roots of one problem, and the fate of every path. Printing it gives the [`Counts`].
///
/// A [`Solver`](crate::public::Solver) lends its result until its next call. Those of `solve` are `Roots<'static, _>`.
///
/// With serde_json, turn on its feature `float_roundtrip`, or roots may come back wrong in their last bit.
#[derive(Clone)]
#[must_use]
pub struct Roots<'a, S> {
    pub(crate) points: Store<'a, Complex64>,
    pub(crate) results: Store<'a, PathResult>,
    pub(crate) ending: Ending,
    pub(crate) findings: Findings,
    /// The record of an optimum, or nothing.
    pub(crate) optimum: Store<'a, Complex64>,
    #[cfg(feature = "std")]
    pub(crate) precise: Option<std::sync::Arc<super::precise::Precise>>,
    pub(crate) system: PhantomData<S>,
}

impl<'a, S: System> Roots<'a, S> {
    pub(crate) fn new(
        points: impl Into<Store<'a, Complex64>>,
        results: impl Into<Store<'a, PathResult>>,
        ending: Ending,
    ) -> Self {
        Self {
            points: points.into(),
            results: results.into(),
            ending,
            findings: Findings::NONE,
            optimum: Default::default(),
            #[cfg(feature = "std")]
            precise: None,
            system: PhantomData,
        }
    }

    pub(crate) fn with_optimum(self, record: impl Into<Store<'a, Complex64>>) -> Self {
        Self { optimum: record.into(), ..self }
    }

    fn matching(&self, is_wanted: impl Fn(&PathResult) -> bool + Clone) -> impl Iterator<Item = Endpoint<S>> + Clone {
        let all = self.results.iter().zip(self.points.chunks(model::<S>().report_length())).enumerate();
        all.filter(move |(_, (result, _))| is_wanted(result))
            .map(|(path, (result, point))| Endpoint::new(path, point, *result))
    }

    fn with_status(&self, status: Status) -> impl Iterator<Item = Endpoint<S>> + Clone {
        self.matching(move |result| result.status == status && !result.is_repeat()).flat_map(Endpoint::turns)
    }

    /// The end of every path, in the paths' order. A multiple root appears once for each of its paths, and an angle at only one
    /// of its turns.
    pub fn paths(&self) -> impl Iterator<Item = Endpoint<S>> + Clone {
        self.matching(|_| true)
    }

    /// The distinct roots of multiplicity one.
    pub fn regular(&self) -> impl Iterator<Item = Endpoint<S>> + Clone {
        self.with_status(Status::Regular)
    }

    /// The distinct isolated multiple roots.
    pub fn singular(&self) -> impl Iterator<Item = Endpoint<S>> + Clone {
        self.with_status(Status::Singular)
    }

    /// The regular and the singular roots together.
    pub fn isolated(&self) -> impl Iterator<Item = Endpoint<S>> + Clone {
        self.matching(|result| result.status.is_isolated_root() && !result.is_repeat()).flat_map(Endpoint::turns)
    }

    /// The end points that lie on a curve or surface of roots.
    pub fn non_isolated(&self) -> impl Iterator<Item = Endpoint<S>> + Clone {
        self.with_status(Status::NonIsolated)
    }

    /// The real isolated roots, singular ones too. [`Endpoint::real`] says which roots are real.
    pub fn real(&self) -> impl Iterator<Item = S::RealPoint> + Clone {
        self.isolated().filter_map(|root| root.real())
    }

    /// Whether the cost has an optimum, and its value and its active constraints. With `critical_points;` it is unknown.
    pub fn optimum(&self) -> Optimum<'_>
    where
        S: Objective,
    {
        Optimum::new(model::<S>(), AsRef::as_ref(&self.optimum))
    }

    /// The point of the [`optimum`](Self::optimum), if that is attained. It need not be one of the roots, which are the critical points
    /// off all edges. With `critical_points;` it is the one of the [`real`](Self::real) roots that costs least.
    pub fn best(&self) -> Option<S::RealPoint>
    where
        S: Objective,
    {
        if !self.optimum.is_empty() {
            let (point, extras) = self.optimum().report()?.split_at(S::UNKNOWN_NAMES.len());
            return Some(S::named(&vector(point), extras));
        }
        let real = self.isolated().filter_map(|root| Some((root.real()?, cost(root.extras.as_ref())?)));
        real.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(point, _)| point)
    }

    /// The real parts of the isolated roots that are [`nearly real`](Endpoint::nearly_real). Noise in the data
    /// can turn two close real roots into a complex pair, and then both of the pair are here.
    pub fn nearly_real(&self, tolerance: f64) -> impl Iterator<Item = S::RealPoint> + Clone {
        self.isolated().filter_map(move |root| root.nearly_real(tolerance))
    }

    /// The paths that ended with no answer, that jumped and could not be repaired, or that were left unfinished.
    /// Unless this is 0, roots may be missing.
    pub fn failed(&self) -> usize {
        self.counts().failed
    }

    /// Whether an exact count confirms that no isolated root is missing. Otherwise that rests on the paths, which are strong
    /// evidence unless some have [`failed`](Self::failed). Of a solver's calls, only `settle` counts.
    pub fn is_counted(&self) -> bool {
        self.findings.is_counted
    }

    /// Whether some roots are not isolated.
    pub fn has_curves(&self) -> bool {
        self.findings.has_curves || self.non_isolated().next().is_some()
    }

    /// One of these isolated roots, to the [`digits`](crate::public::Options::digits) of the options. It is `None` without that
    /// option, for a root that is there only because measured numbers gave way, and after serde, which does not keep them.
    #[cfg(feature = "std")]
    pub fn digits(&self, root: &Endpoint<S>) -> Option<Vec<num_complex::Complex<crate::public::Decimal>>> {
        self.precise.as_ref()?.digits(model::<S>(), root.path, root.point.as_ref())
    }

    /// All counts at once.
    pub fn counts(&self) -> Counts {
        Counts::of(self.results.iter())
    }

    /// Whether the solve ran to its end.
    pub fn ending(&self) -> Ending {
        self.ending
    }

    /// A copy that outlives its solver's next call.
    #[cfg(feature = "std")]
    pub fn into_owned(self) -> Roots<'static, S> {
        let owned = Roots::new(self.points.into_owned(), self.results.into_owned(), self.ending);
        Roots { findings: self.findings, precise: self.precise, ..owned.with_optimum(self.optimum.into_owned()) }
    }
}

impl<S> PartialEq for Roots<'_, S> {
    fn eq(&self, other: &Self) -> bool {
        // How far a path was followed towards infinity depends on when the roots were counted.
        let length = self.points.len().checked_div(self.results.len()).unwrap_or(1);
        let is_same = |(own, other): ((_, &PathResult), (_, &PathResult))| {
            own == other || [own, other].iter().all(|(_, result)| result.status == Status::AtInfinity)
        };
        let [own, others] = [self, other].map(|roots| roots.points.chunks(length).zip(roots.results.iter()));
        self.results.len() == other.results.len()
            && own.zip(others).all(is_same)
            && (self.ending, self.findings, &self.optimum) == (other.ending, other.findings, &other.optimum)
    }
}

impl<S: System> fmt::Debug for Roots<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.paths()).finish()
    }
}

impl<S: System> fmt::Display for Roots<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.counts().describe(self.ending, f)
    }
}
