//! One path of what is tracked, on the scalar back end.

use super::framing::survey_or_plain;
use super::{check_point, fill_tracked};
use crate::error::Error;
use crate::inspection::{Inspector, InspectorMemory};
use crate::math::arena::Arena;
use crate::math::backend::Backend;
use crate::math::elementary::Ball;
use crate::math::random::Random;
use crate::math::tolerance::HALF_DIGITS;
use crate::model::description::Model;
use crate::model::frame::{Axis, Frame};
use crate::model::kernels::Program;
use crate::model::mapping::lift_into;
use crate::model::memory::memory;
use crate::model::system::{Internals, KernelsOf, System, TrackedPoint, sealed::Vector as _};
use crate::options::Options;
use crate::paths::census::Coverage;
use crate::paths::first_try::FirstTry;
use crate::paths::identity::Identity;
use crate::paths::pass::{Observer, Pass, Unobserved};
use crate::paths::recovery::{Recovery, Retracking};
use crate::paths::store::{Key, PathStore, State};
use crate::results::report::{Reader, Standing};
use crate::scaling::Survey;
use crate::status::Status;
use crate::tracker::careful::scalar_workspace_words;
use crate::tracker::job::{Ending, Frames, HomotopyKind, Job};
use crate::tracker::policy::Policy;
use crate::tracker::result::PathResult;
use crate::tracker::run::Run;
use num_complex::Complex64;

pub(crate) struct SingleMemory<'a> {
    /// For the scalar back end.
    pub workspace: &'a mut [f64],
    /// Room for a point and the inputs.
    pub spare: &'a mut [Complex64],
    /// Room for the frames of the two problems.
    pub axes: [&'a mut [Axis]; 2],
}

impl SingleMemory<'_> {
    pub fn again(&mut self) -> SingleMemory<'_> {
        SingleMemory {
            workspace: self.workspace,
            spare: self.spare,
            axes: self.axes.each_mut().map(|axes| &mut **axes),
        }
    }
}

memory! {
    /// The parameters are those that are tracked.
    pub struct Scratch for model {
        let pub from: [Complex64; model.parameters()],
        let pub to: [Complex64; model.parameters()],
        let pub other: [Complex64; model.parameters()],
        let pub point: [Complex64; model.unknowns()],
        let pub report: [Complex64; model.report_length()],
        let pub at_start: [Complex64; model.report_length()],
        let spare: [Complex64; model.layout.residual],
    }
}

/// The length of the workspace of an `Alone`.
pub const fn single_workspace_words(model: &Model<'_>) -> usize {
    Arena::SLACK + Scratch::words(model) + scalar_workspace_words(model)
}

/// All that the calls for one root need.
pub(crate) struct Alone<'a> {
    pub program: Program<'a>,
    pub options: Options,
    pub memory: SingleMemory<'a>,
    pub scratch: Scratch<'a>,
    /// For a translation's formulas, and their derivatives.
    pub slots: &'a mut [[Ball; 2]],
}

/// Lends one on the stack.
pub(super) fn with_alone<S: System, R>(options: Options, body: impl FnOnce(&mut Alone<'_>) -> R) -> R {
    let (program, mut axes) = (Program::for_one_path::<KernelsOf<S>>(), [TrackedPoint::<S>::PLAIN_AXES; 2]);
    S::Internals::with_scalar_workspace(|workspace| {
        S::Internals::with_formula_slots([Ball::exactly(0.0); 2], |slots| {
            body(&mut Alone::new(program, options, workspace, axes.each_mut().map(AsMut::as_mut), slots))
        })
    })
}

/// The same on the heap.
#[cfg(feature = "std")]
pub(crate) fn with_alone_on_heap<R>(
    program: Program<'_>,
    options: Options,
    body: impl FnOnce(&mut Alone<'_>) -> R,
) -> R {
    let (model, mut axes) = (program.model, [(); 2].map(|()| vec![Axis::PLAIN; program.model.unknowns()]));
    let slots = &mut vec![[Ball::exactly(0.0); 2]; crate::model::mapping::formula_slots(model)];
    body(&mut Alone::new(
        program,
        options,
        &mut vec![0.0; single_workspace_words(model)],
        axes.each_mut().map(Vec::as_mut_slice),
        slots,
    ))
}

impl<'a> Alone<'a> {
    fn new(
        program: Program<'a>,
        options: Options,
        workspace: &'a mut [f64],
        axes: [&'a mut [Axis]; 2],
        slots: &'a mut [[Ball; 2]],
    ) -> Self {
        let mut arena = Arena::new(workspace);
        let mut scratch = Scratch::take(program.model, &mut arena);
        let memory = SingleMemory { workspace: arena.rest(), spare: core::mem::take(&mut scratch.spare), axes };
        Self { program, options, memory, scratch, slots }
    }

    /// Checks a problem and a user's point, and puts them in `from` and in the report.
    pub fn begin(&mut self, given: &[Complex64], point: &[Complex64]) -> Result<(), Error> {
        fill_tracked(self.program.model, given.iter().copied(), self.scratch.from, self.slots.as_flattened_mut())?;
        check_point(self.program.model, point).map(|()| self.scratch.report[..point.len()].copy_from_slice(point))
    }

    /// Finds the regular root that the report is near, as it is tracked. The problem's frame is left in the first axes.
    pub fn refine(&mut self) -> Result<(), Error> {
        let (model, slots) = (self.program.model, self.slots.as_flattened_mut());
        let (Scratch { from, point, report, .. }, SingleMemory { workspace, spare, axes: [axes, _] }) =
            (&mut self.scratch, self.memory.again());
        lift_into(model, &report[..model.declared_names().len()], from, point, slots);
        let result =
            Single::new(self.program, &self.options, from, workspace, spare, axes).verify(Frame(axes), point)?;
        let standing = |translation| {
            Reader { translation, parameters: from, frame: Frame(axes), slots }.standing(point, &result).0
        };
        if model.translation.map(standing).is_none_or(|standing| standing >= Standing::Imaginary) {
            Ok(())
        } else {
            Err(Error::NotARoot)
        }
    }
}

/// Takes `point` from a root of one problem to a root of another. Their frames are left in the memory.
pub(crate) fn track_single(
    program: Program,
    options: &Options,
    [from, to]: [&[Complex64]; 2],
    point: &mut [Complex64],
    SingleMemory { workspace, spare, axes: [from_axes, to_axes] }: SingleMemory<'_>,
    observer: &mut dyn Observer,
) -> Result<PathResult, Error> {
    survey_or_plain(program.model, to, workspace, to_axes);
    let mut single = Single::new(program, options, from, workspace, spare, from_axes);
    single.verify(Frame(from_axes), point)?;
    // A real projective point may pass where its chart has none, and a detour leads around that.
    let is_projective = program.model.translation.is_some_and(|translation| !translation.groups.is_empty());
    let retracking = if is_projective { Retracking::Detour } else { Retracking::Retries(options.retries) };
    let result = single.run(
        HomotopyKind::PARAMETER,
        Frames::new(Frame(from_axes), Frame(to_axes)),
        to,
        point,
        retracking,
        observer,
    );
    has_root(&result).map(|()| result)
}

/// The same, but it follows a path that ends on a curve to its own limit there, and any end will do.
pub(crate) fn track_to_limit(
    program: Program,
    options: &Options,
    [from, to]: [&[Complex64]; 2],
    point: &mut [Complex64],
    SingleMemory { workspace, spare, axes: [from_axes, to_axes] }: SingleMemory<'_>,
) -> Result<PathResult, Error> {
    survey_or_plain(program.model, to, workspace, to_axes);
    let mut single = Single { seeks_limits: true, ..Single::new(program, options, from, workspace, spare, from_axes) };
    single.verify(Frame(from_axes), point)?;
    let frames = Frames::new(Frame(from_axes), Frame(to_axes));
    Ok(single.run(HomotopyKind::PARAMETER, frames, to, point, Retracking::Retries(options.retries), &mut Unobserved))
}

pub(super) fn has_root(result: &PathResult) -> Result<(), Error> {
    if result.status.is_root() { Ok(()) } else { Err(Error::NoRootReached { status: result.status }) }
}

/// One path from one problem.
struct Single<'a> {
    program: Program<'a>,
    options: Options,
    /// Those of the problem.
    inputs: &'a [Complex64],
    start: &'a mut [Complex64],
    workspace: &'a mut [f64],
    seeks_limits: bool,
}

impl<'a> Single<'a> {
    fn new(
        program: Program<'a>,
        options: &Options,
        parameters: &[Complex64],
        workspace: &'a mut [f64],
        spare: &'a mut [Complex64],
        axes: &mut [Axis],
    ) -> Self {
        let model = program.model;
        let (start, inputs) = spare[..model.layout.residual].split_at_mut(model.unknowns());
        inputs[..parameters.len()].copy_from_slice(parameters);
        if model.has_surplus() {
            Survey::new(model, parameters, workspace, axes)
                .draw_multipliers(&mut inputs[parameters.len()..], &mut Random::new(options.seed));
        }
        survey_or_plain(model, parameters, workspace, axes);
        Self { program, options: options.backend(Backend::SCALAR), inputs, start, workspace, seeks_limits: false }
    }

    /// Refines a start point, or says why it is none.
    fn verify(&mut self, frame: Frame<'_>, point: &mut [Complex64]) -> Result<PathResult, Error> {
        let model = self.program.model;
        let parameters = &self.inputs[..model.parameters()];
        if !point.iter().all(|y| y.is_finite()) {
            return Err(Error::NotARoot);
        }
        let result = self.run(
            HomotopyKind::IN_PLACE,
            Frames::both(frame),
            parameters,
            point,
            Retracking::Retries(0),
            &mut Unobserved,
        );
        match result.status {
            Status::Regular => Ok(result),
            Status::NonIsolated => Err(Error::SingularStart),
            Status::Extraneous => Err(Error::NotARoot),
            _ => {
                let memory = InspectorMemory::take(model, &mut Arena::new(self.workspace));
                let mut inspector = Inspector::new(model, frame, self.options.tolerance, memory);
                inspector.equations.inputs.copy_from_slice(self.inputs);
                let is_root = inspector.is_near_zero(self.start, HALF_DIGITS);
                Err(if is_root { Error::SingularStart } else { Error::NotARoot })
            }
        }
    }

    fn run(
        &mut self,
        kind: HomotopyKind<'_>,
        frames: Frames<'_>,
        to: &[Complex64],
        point: &mut [Complex64],
        retracking: Retracking,
        observer: &mut dyn Observer,
    ) -> PathResult {
        self.start.copy_from_slice(point);
        let (from, start) = (self.inputs, &*self.start);
        let load = |_: usize, job: &mut Job<'_>| {
            job.point.copy_from_slice(start);
            let path_data = from.iter().chain(to).chain(&from[to.len()..]);
            job.path_data.iter_mut().zip(path_data).for_each(|(entry, value)| *entry = *value);
        };
        let (results, states, keys) = (&mut [PathResult::UNFINISHED], &mut [State::DUE], &mut [Key::BLANK]);
        let identity = Identity { frame: frames.to, group: None };
        let recovery = Recovery {
            first_try: FirstTry::Careful,
            retracking,
            identity,
            coverage: Coverage::Part,
            fallback: None,
            is_stray: None,
        };
        let mut store = PathStore { unknowns: point.len(), points: point, results, states, keys };
        recovery.settle(&mut store, Ending::Finished, &mut |store, policy| {
            let policy = Policy { seeks_limits: self.seeks_limits, ..policy };
            let run = Run { program: self.program, kind, options: self.options, policy, frames };
            run.track_with_care(self.workspace, &mut { u64::MAX }, &mut Pass::new(store, policy.tier, &load, observer))
        });
        results[0]
    }
}
