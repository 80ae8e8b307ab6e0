//! Where a solver's paths start, and between which problems they run.

use super::framing::Framer;
use super::start::Start;
use crate::model::frame::{Frame, largest};
use crate::paths::pass::Starts;
use crate::paths::passage::Passage;
use crate::paths::symmetry::Group;
use crate::tracker::job::Job;
use crate::tracker::policy::WAYPOINT;
use num_complex::Complex64;

/// A segment whose slope is below this in every parameter is all but real, and so passes close to where real roots meet.
const NEARLY_REAL: f64 = 0.02;
/// The paths then take this bend.
const ARC: f64 = 0.7;

/// Lends a problem's parameters and symmetries, by its index.
pub type Problems<'a> = dyn Fn(usize, &mut Borrower<'_>) + Sync + 'a;
pub type Borrower<'a> = dyn FnMut(&[Complex64], Option<&dyn Group>) + 'a;

/// The paths of one pass.
pub struct StartPoints<'a> {
    pub start: Start<'a>,
    /// The symmetries of the start set's problem.
    pub group: Option<&'a dyn Group>,
    pub problems: &'a Problems<'a>,
    pub first_problem: usize,
    pub framer: &'a Framer<'a>,
    pub care: u8,
}

impl Starts for StartPoints<'_> {
    fn point(&self, path: usize, _: &[Complex64], point: &mut [Complex64]) {
        self.start.read_root(path % self.start.paths(), point);
        // The paths of one orbit can differ greatly in their condition, so each retry takes another.
        if let Some(group) = self.group.filter(|_| self.care > 0) {
            group.move_within_orbit(point, Frame(self.framer.home), self.care.into());
        }
        self.framer.bring_start(0, point);
    }

    /// Two paths of one orbit have one mark, so that it does not matter which of them was tracked.
    fn passage(&self, path: usize, job: &mut Job<'_>, error: f64) -> Passage {
        let (model, frame) = (self.framer.model, self.framer.frames().to);
        let largest_unit = largest((0..model.unknowns()).map(|unknown| frame.axis(unknown).unit));
        let unit = |unknown: usize| if model.symmetries.is_empty() { frame.axis(unknown).unit } else { largest_unit };
        let of = |orbit: &[Complex64]| {
            Passage::of(orbit.iter().enumerate().map(|(index, &x)| (x, unit(index % model.unknowns()))), error)
        };
        let Some(group) = self.group else { return of(job.point) };
        // The parameters at the waypoint take the place of the job's path data.
        self.fill_job(path, job);
        job.problem = None;
        let (from, to) = job.path_data.split_at_mut(model.inputs());
        from.iter_mut().zip(&*to).for_each(|(from, to)| *from = to + (*from - to) * WAYPOINT);
        let mut passage = Passage::Unknown;
        group.with_orbit_at(&from[..model.parameters()], job.point, frame, &mut |orbit| passage = of(orbit));
        passage
    }

    fn fill_job(&self, path: usize, job: &mut Job<'_>) {
        let (model, problem) = (self.framer.model, self.first_problem + path / self.start.paths());
        if job.problem.replace(problem) == Some(problem) {
            return;
        }
        let (from, to) = job.path_data.split_at_mut(model.inputs());
        self.start.read(0, from);
        self.framer.bring_start(model.unknowns(), from);
        to.copy_from_slice(from);
        (self.problems)(problem, &mut |parameters, _| {
            to[..parameters.len()].copy_from_slice(parameters);
            self.framer.shift_of(parameters).inspect(|shift| shift.remove(model, model.unknowns(), to));
        });
        let is_real = |(from, to): (&Complex64, &Complex64)| (from - to).im.abs() <= NEARLY_REAL * (from - to).re.abs();
        job.bend = if from.iter().zip(&*to).all(is_real) { ARC } else { 0.0 };
    }
}
