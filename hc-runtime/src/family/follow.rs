//! Warm starts: follows the roots of the last problem to the next.
//!
//! Between two real problems, a real root stays real until it meets another, and there the straight path ends.
//! Such a path goes around, through complex problems, which shows what has become of its root.

use super::framing::{Framer, are_far_apart, casts_doubt, survey_or_plain};
use super::memory::{Memory, sealed::Parts};
use super::solver::Solver;
use super::start::Numbers;
use crate::error::Error;
use crate::math::elementary::Ball;
use crate::model::description::Model;
use crate::model::frame::Frame;
use crate::model::kernels::Program;
use crate::model::mapping::{translation, with_balls};
use crate::model::problem::Problem;
use crate::model::system::{System, model, program};
use crate::options::Options;
use crate::results::census::Coverage;
use crate::results::endpoint::Endpoint;
use crate::results::first_try::Opening;
use crate::results::identity::Identity;
use crate::results::pass::{Pass, Starts, Unobserved};
use crate::results::recovery::{Recovery, Remedy};
use crate::results::report::{Reader, Winding};
use crate::results::roots::Roots;
use crate::results::store::State;
use crate::results::symmetry::{Group, Symmetries};
use crate::status::{Failure, Status};
use crate::tracker::job::{Ending, HomotopyKind, Job};
use crate::tracker::result::PathResult;
use crate::tracker::run::Run;
use num_complex::Complex64;

impl<S: System, M: Memory<S>> Solver<S, M> {
    /// Chooses which roots of the last problem [`follow`](Self::follow) tracks. The others count as pruned, and a path
    /// that has failed stays so. Of several turns of one root, it keeps the first that is wanted.
    pub fn keep(&mut self, mut is_wanted: impl FnMut(&Endpoint<S>) -> bool) {
        let (paths, Parts { store, reports, .. }) = (self.start.paths(), self.memory.parts());
        let reports = if translation::<S>().is_some() { reports } else { store.points };
        let ends = store.results.iter_mut().zip(reports.chunks_mut(model::<S>().report_length())).take(paths);
        for (path, (result, report)) in ends.enumerate().filter(|(_, (result, _))| !result.status.is_failure()) {
            let turns = result.status.is_isolated_root().then(|| Endpoint::<S>::new(path, report, *result).turns());
            match turns.and_then(|mut turns| turns.find(&mut is_wanted)) {
                Some(turn) => report.iter_mut().zip(turn.report().as_ref()).for_each(|(entry, own)| *entry = *own),
                None => *result = pruned(result),
            }
        }
    }

    /// Follows the roots that the last call found to a nearby problem, which takes only a few steps. Each root
    /// keeps its path's number, and its angles move on continuously, beyond ±π too.
    ///
    /// A root that is lost counts as [`failed`](Roots::failed) from then on, and so does one that was singular.
    /// [`solve`](Self::solve) brings all back. The [`counts`](Roots::counts) say which stopped being real.
    ///
    /// # Errors
    /// If there was no `solve` before, or a batch since, and otherwise as for `solve`.
    pub fn follow(&mut self, problem: &impl Problem<System = S>) -> Result<Roots<'_, S>, Error> {
        let from = self.last.ok_or(Error::NothingToFollow)?;
        let mut to = self.start.numbers.admit::<S>(&problem.parameters())?;
        self.room()?;
        take_short_way(model::<S>(), from.as_ref(), to.as_mut());
        let symmetries = Symmetries::<S> { generators: self.symmetries, parameters: to };
        let memory = self.memory.parts();
        let framer = self.framing.open(self.start.tracked_parameters().as_ref(), memory.workspace);
        let (program, start, options) = (program::<S>(), &self.start.numbers, self.options);
        let step = Move { program, start, options, framer, from: from.as_ref(), to: to.as_ref() };
        let ending = with_balls::<S, _>(|slots| step.run(memory, symmetries.group(), slots));
        self.last = Some(to);
        Ok(self.roots(0, ending))
    }
}

/// It still says whether an isolated root was there.
fn pruned(result: &PathResult) -> PathResult {
    PathResult {
        is_simple: result.is_simple || result.status == Status::Singular,
        ..PathResult::without_root(Status::Pruned)
    }
}

/// An angle that has been wrapped by a whole turn has its half's cosine and sine negated. The segment to those would pass zero.
fn take_short_way(model: &Model, from: &[Complex64], to: &mut [Complex64]) {
    for [cos, sin] in model.translation.iter().flat_map(|translation| translation.halves.pairs()) {
        if (from[cos].conj() * to[cos] + from[sin].conj() * to[sin]).re < 0.0 {
            (to[cos], to[sin]) = (-to[cos], -to[sin]);
        }
    }
}

struct Move<'a> {
    program: Program,
    start: &'a Numbers,
    options: Options,
    framer: Framer<'a>,
    from: &'a [Complex64],
    to: &'a [Complex64],
}

impl Move<'_> {
    fn run(
        self,
        Parts { workspace, mut store, reports }: Parts<'_>,
        group: Option<&dyn Group>,
        slots: &mut [Ball],
    ) -> Ending {
        let mut store = store.part(0..self.start.paths());
        self.framer.from.copy_from_slice(self.framer.to);
        let last = Frame(self.framer.from);
        if last.is_shifted() || are_far_apart(self.from, self.to) || casts_doubt(&store, last) {
            survey_or_plain(self.program.model, self.to, workspace, self.framer.to);
        }
        for (result, state) in store.results.iter_mut().zip(&mut *store.states) {
            (*result, *state) = match result.status {
                Status::Regular => (PathResult { was_real: result.is_real, ..PathResult::UNFINISHED }, State::DUE),
                Status::Singular | Status::NonIsolated => {
                    (PathResult::without_root(Status::Failed(Failure::BadStart)), State::IDLE)
                }
                Status::Failed(_) => (PathResult::without_root(result.status), State::IDLE),
                _ => (pruned(result), State::IDLE),
            };
        }
        let (frames, mut budget) = (self.framer.frames(), self.options.budget);
        let recovery = Recovery {
            fallback: None,
            opening: Opening::Careful,
            remedy: Remedy::Detour,
            identity: Identity { frame: frames.to, group },
            coverage: Coverage::Part,
        };
        let ending = recovery.settle(&mut store, Ending::Finished, &mut |store, policy| {
            let run = Run { program: self.program, kind: HomotopyKind::SEGMENT, options: self.options, policy, frames };
            run.track_with_care(workspace, &mut budget, &mut Pass::new(store, policy.tier, &self, &mut Unobserved))
        });
        if let Some(translation) = self.program.model.translation {
            let mut reader = Reader { translation, parameters: self.to, frame: frames.to, slots };
            reader.report_all(&mut store, reports, Winding::Continued);
        }
        ending
    }
}

impl Starts for Move<'_> {
    fn fill_job(&self, _: usize, job: &mut Job<'_>) {
        let model = self.program.model;
        for (inputs, end) in job.path_data.chunks_mut(model.inputs().max(1)).zip([self.from, self.to]) {
            let (parameters, multipliers) = inputs.split_at_mut(end.len());
            parameters.copy_from_slice(end);
            self.start.read(end.len(), multipliers);
            self.framer.rescaling.apply(model, model.unknowns() + end.len(), multipliers);
        }
    }

    /// A path that finds no root leaves its start point, for another try.
    fn unload(&self, _: usize, _: &mut [Complex64], result: &PathResult) -> bool {
        result.status.is_isolated_root()
    }
}
