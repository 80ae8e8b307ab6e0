//! Follows one root from one problem to another.

use super::{check_parameters, check_point};
use crate::error::Error;
use crate::math::arena::Arena;
use crate::math::backend::Backend;
use crate::math::random::Random;
use crate::model::kernels::Program;
use crate::model::problem::Problem;
use crate::model::system::{Internals, System, program};
use crate::options::Options;
use crate::results::census::Key;
use crate::results::endpoint::Endpoint;
use crate::results::ledger::{Curves, Ledger, Observer, Pass, Unobserved};
use crate::status::Status;
use crate::tracker::driver::Run;
use crate::tracker::endgame::inspection::Inspector;
use crate::tracker::job::{Course, Job, Step};
use crate::tracker::record::Record;
use crate::tracker::weights::{Units, weight};
use core::ops::ControlFlow;
use num_complex::Complex64;

/// Follows the root `x` of the problem `from` along the straight segment to the problem `to`. Three correct
/// digits of `x` are enough.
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
    mut point: S::Point,
    options: &Options,
    observer: &mut dyn Observer,
) -> Result<Endpoint<S>, Error> {
    let record = S::Internals::with_scalar_workspace(|workspace| {
        S::Internals::with_value_slots(Complex64::ZERO, |spare| {
            let mut single = Single::new(program::<S>(), options, ends[0].as_ref(), point.as_ref(), workspace, spare)?;
            single.verify(point.as_mut())?;
            single.track(ends[1].as_ref(), point.as_mut(), observer)
        })
    })?;
    Ok(Endpoint { path: 0, point, record })
}

/// One path from one problem.
pub(crate) struct Single<'a> {
    program: Program,
    options: Options,
    /// The problem's inputs.
    from: &'a [Complex64],
    start: &'a mut [Complex64],
    workspace: &'a mut [f64],
}

impl<'a> Single<'a> {
    /// `spare` needs room for a point and the inputs.
    pub fn new(
        program: Program,
        options: &Options,
        parameters: &[Complex64],
        point: &[Complex64],
        workspace: &'a mut [f64],
        spare: &'a mut [Complex64],
    ) -> Result<Self, Error> {
        let model = program.model;
        options.check()?;
        check_parameters(model, parameters)?;
        check_point(model, point)?;
        let (start, from) = spare[..model.layout.residual].split_at_mut(model.unknowns());
        let mut inspector = Inspector::new(model, Units::default(), &mut Arena::new(workspace));
        inspector.inputs[..parameters.len()].copy_from_slice(parameters);
        inspector.draw_multipliers(|unknown| weight(point[unknown], 1.0), &mut Random::new(options.seed));
        from.copy_from_slice(inspector.inputs);
        Ok(Self { program, options: options.backend(Backend::SCALAR), from, start, workspace })
    }

    /// Refines a start point, or says why it is none.
    pub fn verify(&mut self, point: &mut [Complex64]) -> Result<(), Error> {
        /// A point that Newton's method cannot refine is a singular root if its residual fits this error.
        const ERROR_OF_SINGULAR_ROOT: f64 = 1e-10;
        let parameters = &self.from[..self.program.model.parameters()];
        match self.run(Course::IN_PLACE, parameters, point, &mut Unobserved, self.options.retries(0)).status {
            Status::Regular => Ok(()),
            Status::Singular | Status::NonIsolated => Err(Error::SingularStart),
            _ => {
                let mut inspector =
                    Inspector::new(self.program.model, Units::default(), &mut Arena::new(self.workspace));
                inspector.inputs.copy_from_slice(self.from);
                let is_root = inspector.first_missed_row(self.start, ERROR_OF_SINGULAR_ROOT).is_none();
                Err(if is_root { Error::SingularStart } else { Error::NotARoot })
            }
        }
    }

    pub fn track(
        &mut self,
        to: &[Complex64],
        point: &mut [Complex64],
        observer: &mut dyn Observer,
    ) -> Result<Record, Error> {
        check_parameters(self.program.model, to)?;
        let record = self.run(Course::SEGMENT, to, point, observer, self.options);
        match record.status {
            Status::Regular | Status::Singular | Status::NonIsolated => Ok(record),
            status => Err(Error::NoRootReached { status }),
        }
    }

    fn run(
        &mut self,
        course: Course<'_>,
        to: &[Complex64],
        point: &mut [Complex64],
        observer: &mut dyn Observer,
        options: Options,
    ) -> Record {
        self.start.copy_from_slice(point);
        let (from, start) = (self.from, &*self.start);
        let load = |_: usize, job: &mut Job<'_>| {
            job.point.copy_from_slice(start);
            job.route
                .iter_mut()
                .zip(from.iter().chain(to).chain(&from[to.len()..]))
                .for_each(|(entry, value)| *entry = *value);
        };
        let mut ledger =
            Ledger { unknowns: point.len(), points: point, records: &mut [Record::PENDING], keys: &mut [Key::BLANK] };
        ledger.settle(&options, Curves::Straight, &mut |_, _| {}, &mut |ledger, options| {
            let run = Run { program: self.program, course, options: *options, units: Units::default() };
            run.track(self.workspace, &mut { u64::MAX }, &mut Pass::new(ledger, &load, observer))
        });
        ledger.records[0]
    }
}
