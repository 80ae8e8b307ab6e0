//! The end of one path.

use super::turns::{meets_requirements, next_turn};
use crate::model::mapping::{translation, with_balls};
use crate::model::system::{Extras, Report, System, sealed::Vector as _, vector};
use crate::status::Status;
use crate::tracker::result::{Effort, PathResult};
use core::fmt;
use num_complex::Complex64;

/// The end of one path: a root, or the reason why there is none.
pub struct Endpoint<S: System> {
    pub(crate) path: usize,
    pub(crate) point: S::Point,
    pub(crate) extras: Extras<S>,
    pub(crate) result: PathResult,
}

// These are what a derive would give, but with no bound on the hidden type of the extras.
impl<S: Clone + System> Clone for Endpoint<S>
where
    S::Point: Clone,
{
    fn clone(&self) -> Self {
        *self
    }
}

impl<S: Copy + System> Copy for Endpoint<S> where S::Point: Copy {}

impl<S: fmt::Debug + System> fmt::Debug for Endpoint<S>
where
    S::Point: fmt::Debug,
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Endpoint")
            .field("path", &self.path)
            .field("point", &self.point)
            .field("result", &self.result)
            .finish()
    }
}

impl<S: System> PartialEq for Endpoint<S> {
    fn eq(&self, other: &Self) -> bool {
        (self.path, self.point, self.extras, self.result) == (other.path, other.point, other.extras, other.result)
    }
}

impl<S: System> Endpoint<S> {
    pub(crate) fn new(path: usize, report: &[Complex64], result: PathResult) -> Self {
        let (point, extras) = report.split_at(S::UNKNOWN_NAMES.len());
        Self { path, point: vector(point), extras: vector(extras), result }
    }

    /// The root at each turn of its angles that meets the `require`s.
    pub(crate) fn turns(self) -> impl Iterator<Item = Self> + Clone {
        let next = move |last: &Self| {
            let own = translation::<S>().filter(|own| !own.ranged.is_empty() && self.result.turns > 1)?;
            let [first, mut report] = [&self, last].map(Self::report);
            with_balls::<S, _>(|slots| next_turn(own, first.as_ref(), &self.result, report.as_mut(), slots));
            Some(Self::new(self.path, report.as_ref(), self.result))
        };
        core::iter::successors(Some(self), next).take(self.result.turns as usize)
    }

    /// Only a translation has one.
    pub(crate) fn report(&self) -> Report<S> {
        let (mut report, numbers) = (Report::<S>::ZEROS, self.point.as_ref().iter().chain(self.extras.as_ref()));
        report.as_mut().iter_mut().zip(numbers).for_each(|(entry, number)| *entry = *number);
        report
    }

    /// The path's number, from 0.
    pub fn path(&self) -> usize {
        self.path
    }

    /// The root. For a path that has none, it is the last point that was reached, or zeros. It is always finite.
    pub fn point(&self) -> S::Point {
        self.point
    }

    /// How the path ended.
    pub fn status(&self) -> Status {
        self.result.status
    }

    /// 1 for a regular root, and 0 where there is no isolated root. For a singular root it is the number of
    /// paths that end there, which is less than its multiplicity if some were not tracked. One of those paths stands
    /// for the root, and the others give 0.
    pub fn multiplicity(&self) -> usize {
        self.result.multiplicity()
    }

    /// A bound on each coordinate's error, relative to its own size. It is 1 where there is no isolated root.
    pub fn accuracy(&self) -> f64 {
        self.result.accuracy.into()
    }

    /// A rough estimate of a regular root's condition number, from the error that f64 left before it was refined. It is infinite for
    /// any other end, for a root whose path needed more than f64, and after it has been stored.
    pub fn condition(&self) -> f64 {
        let is_measured = self.status() == Status::Regular && self.result.effort.extended_steps == 0;
        if is_measured { self.result.condition.0.into() } else { f64::INFINITY }
    }

    /// The point by name, if it solves the equations and its imaginary parts are within its own error. Of a complex
    /// pair that a few units in the last place of the parameters would merge into a real root, one gives that root.
    /// A point that misses a `require` does not count as real.
    pub fn real(&self) -> Option<S::RealPoint> {
        (self.result.status.is_root() && self.result.is_real).then(|| S::named(&self.point, self.extras.as_ref()))
    }

    /// The real parts by name, if it is an isolated root and no imaginary part is above `tolerance` times
    /// the largest coordinate, and they meet every `require`.
    pub fn nearly_real(&self, tolerance: f64) -> Option<S::RealPoint> {
        let largest = |size: fn(&Complex64) -> f64| self.point.as_ref().iter().map(size).fold(0.0, f64::max);
        let is_within = |size| largest(|x| x.im.abs()) <= tolerance * largest(size);
        // A modulus is dear, and never the larger.
        let is_near = self.result.is_real || (is_within(Complex64::l1_norm) && is_within(|x| x.norm()));
        (self.result.status.is_isolated_root() && is_near && meets_requirements(self.extras.as_ref()))
            .then(|| S::named(&self.point, self.extras.as_ref()))
    }

    /// The work that the path took.
    pub fn effort(&self) -> Effort {
        self.result.effort
    }

    /// After a warm start: whether the root was real at the problem before, and now is not.
    pub fn stopped_being_real(&self) -> bool {
        self.result.stopped_being_real()
    }

    /// After a warm start: whether the straight way met a singularity, so that the path went around it. A real
    /// root reached that way need not be on the branch that it came from.
    pub fn took_detour(&self) -> bool {
        self.result.took_detour
    }
}
