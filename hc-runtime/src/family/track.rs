//! Follows one root from one problem to another.

use super::fill_tracked;
use super::single::{Alone, Scratch, track_single, with_alone};
use crate::error::Error;
use crate::model::problem::Problem;
use crate::model::system::System;
use crate::options::Options;
use crate::paths::pass::{Observer, Unobserved};
use crate::results::endpoint::Endpoint;
use crate::tracker::job::Step;
use crate::tracker::result::PathResult;
use core::ops::ControlFlow;
use num_complex::Complex64;

/// Follows the root `x` of the problem `from` along the straight segment to the problem `to`. Three correct
/// digits of `x` are enough. Its angles move on continuously, beyond ±π too.
///
/// # Errors
/// If a number is not finite, if `x` is no root or a singular one, or if the path diverges or fails.
pub fn track<S: System>(
    from: &impl Problem<System = S>,
    to: &impl Problem<System = S>,
    x: &S::Point,
) -> Result<Endpoint<S>, Error> {
    track_with(from, to, x, &Options::new())
}

/// [`track`] with options. One path always runs on the scalar back end.
///
/// # Errors
/// As for `track`, and if an option is out of range.
pub fn track_with<S: System>(
    from: &impl Problem<System = S>,
    to: &impl Problem<System = S>,
    x: &S::Point,
    options: &Options,
) -> Result<Endpoint<S>, Error> {
    track_observed([from.parameters(), to.parameters()], *x, options, &mut Unobserved)
}

/// [`track_with`] that shows every step to `each`, with the point after it. A retry's steps follow the first try's.
///
/// # Errors
/// As for `track_with`.
pub fn trace<S: System>(
    from: &impl Problem<System = S>,
    to: &impl Problem<System = S>,
    x: &S::Point,
    options: &Options,
    mut each: impl FnMut(&S::Point, &Step),
) -> Result<Endpoint<S>, Error> {
    let mut tracer = Tracer(&mut |point, step| each(&crate::model::system::vector(point), step));
    track_observed([from.parameters(), to.parameters()], *x, options, &mut tracer)
}

struct Tracer<'a>(&'a mut dyn FnMut(&[Complex64], &Step));

impl Observer for Tracer<'_> {
    fn wants_steps(&self) -> bool {
        true
    }

    fn stepped(&mut self, point: &[Complex64], step: &Step) -> ControlFlow<()> {
        (self.0)(point, step);
        ControlFlow::Continue(())
    }
}

fn track_observed<S: System>(
    ends: [S::Parameters; 2],
    start: S::Point,
    options: &Options,
    observer: &mut dyn Observer,
) -> Result<Endpoint<S>, Error> {
    with_alone::<S, _>(*options, |alone| {
        let result = alone.track(ends.each_ref().map(AsRef::as_ref), start.as_ref(), observer)?;
        Ok(Endpoint::new(0, alone.scratch.report, result))
    })
}

impl Alone<'_> {
    /// It leaves the end in the report.
    pub fn track(
        &mut self,
        ends: [&[Complex64]; 2],
        start: &[Complex64],
        observer: &mut dyn Observer,
    ) -> Result<PathResult, Error> {
        self.options.check()?;
        self.begin(ends[0], start)?;
        fill_tracked(self.program.model, ends[1].iter().copied(), self.scratch.to, self.slots.as_flattened_mut())?;
        if let Some(translation) = self.program.model.translation {
            return self.track_pieces(translation, ends, observer);
        }
        let Scratch { from, to, report, .. } = &mut self.scratch;
        track_single(self.program, &self.options, [from, to], report, self.memory.again(), observer)
    }
}
