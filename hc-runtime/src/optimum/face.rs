//! One face, and whoever finds its critical points.

use crate::math::elementary::Ball;
use crate::model::description::Faces;
use crate::model::faces::has;
use crate::status::Status;
use crate::tracker::result::PathResult;
use hc_format::faces::{Set, Switch};
use num_complex::Complex64;

#[derive(Clone, Copy, Debug)]
pub struct Face {
    pub active: Set,
    /// The kinks and poles on whose negative side it is.
    pub negative: Set,
    /// It stands for all faces that differ from it only in these.
    pub undecided: Set,
}

impl Face {
    pub const ANY: Self = Self { active: 0, negative: 0, undecided: Set::MAX };

    pub fn side(self, constraint: usize) -> f64 {
        if has(self.negative, constraint) { -1.0 } else { 1.0 }
    }
}

/// The parameters that choose a face, with their values.
pub fn switches(faces: &Faces<'_>, active: Set) -> impl Iterator<Item = (usize, f64)> {
    (0..faces.layout.constraints).flat_map(move |number| {
        let Switch { on, off, offset, .. } = faces.layout.switch(number);
        let is_on = has(active, number);
        [(on, is_on.into()), (off, (!is_on).into())].into_iter().chain((!is_on).then_some((offset, 0.0)))
    })
}

/// The ends of all paths to a face's system.
pub struct Solved<'a> {
    pub reports: &'a [Complex64],
    pub results: &'a [PathResult],
    pub has_curves: bool,
}

/// The roots of the user's own system, which are the critical points off all edges.
#[derive(Clone, Copy)]
pub struct Interior<'a> {
    pub reports: &'a [Complex64],
    pub results: &'a [PathResult],
    /// They are all, and isolated.
    pub is_whole: bool,
}

impl<'a> Interior<'a> {
    /// `has_all_paths` if every isolated root has a path, and every compact curve of optima does too.
    pub fn new(reports: &'a [Complex64], results: &'a [PathResult], has_all_paths: bool) -> Self {
        let is_decided =
            |end: &PathResult| !matches!(end.status, Status::NonIsolated | Status::Pruned | Status::Failed(_));
        Self { reports, results, is_whole: has_all_paths && results.iter().all(is_decided) }
    }
}

pub enum Unsolved {
    /// Its start roots are missing, or it is too large.
    Beyond,
    /// The caller has cancelled the search, or its budget is spent.
    Stopped,
}

pub trait Oracle {
    /// `parameters` are those that are tracked. If the face `is_moved`, by a perturbation or to a horizon, no rounding makes it special.
    fn solve(
        &mut self,
        active: Set,
        parameters: &[Complex64],
        is_moved: bool,
        slots: &mut [Ball],
    ) -> Result<Solved<'_>, Unsolved>;

    /// It is asked from time to time.
    fn is_stopped(&mut self) -> bool;
}
