//! Where a solver's paths start, and between which problems they run.

use super::framing::Framer;
use super::start::Numbers;
use crate::model::frame::Frame;
use crate::results::pass::Starts;
use crate::results::symmetry::Group;
use crate::tracker::job::Job;
use num_complex::Complex64;

/// A segment whose slope is below this in every parameter is all but real, and so passes close to where real roots meet.
const NEARLY_REAL: f64 = 0.02;
/// The paths then take this bend.
const ARC: f64 = 0.7;

/// Lends a problem's parameters and symmetries, by its index.
pub type Problems<'a> = dyn Fn(usize, &mut Borrower<'_>) + Sync + 'a;
pub type Borrower<'a> = dyn FnMut(&[Complex64], Option<&dyn Group>) + 'a;

/// The paths of one pass.
pub struct Departures<'a> {
    pub start: &'a Numbers,
    /// The symmetries of the start set's problem.
    pub group: Option<&'a dyn Group>,
    pub problems: &'a Problems<'a>,
    pub first_problem: usize,
    pub framer: &'a Framer<'a>,
    pub care: u8,
}

impl Starts for Departures<'_> {
    fn point(&self, path: usize, _: &[Complex64], point: &mut [Complex64]) {
        self.start.read_root(path % self.start.paths(), point);
        // The paths of one orbit can differ greatly in their condition, so each retry takes another.
        if let Some(group) = self.group.filter(|_| self.care > 0) {
            group.move_within_orbit(point, Frame(self.framer.home), self.care.into());
        }
        self.framer.bring_start(0, point);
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
