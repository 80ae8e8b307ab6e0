//! Follows one root from one problem to another.

use super::single::{track_single, with_memory};
use super::{check_point, pieces, tracked};
use crate::error::Error;
use crate::model::kernels::Program;
use crate::model::mapping::translation;
use crate::model::problem::Problem;
use crate::model::system::{KernelsOf, System, model};
use crate::options::Options;
use crate::results::endpoint::Endpoint;
use crate::results::pass::{Observer, Unobserved};
use crate::tracker::job::Step;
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
    options.check()?;
    let from = tracked::<S>(&ends[0])?;
    check_point(model::<S>(), start.as_ref())?;
    let to = tracked::<S>(&ends[1])?;
    if let Some(translation) = translation::<S>() {
        return pieces::track(translation, ends, from, &start, options, observer);
    }
    let mut point = start;
    let result = with_memory::<S, _>(|memory| {
        track_single(
            Program::for_one_path::<KernelsOf<S>>(),
            options,
            [from.as_ref(), to.as_ref()],
            point.as_mut(),
            memory,
            observer,
        )
    })?;
    Ok(Endpoint::new(0, point.as_ref(), result))
}
