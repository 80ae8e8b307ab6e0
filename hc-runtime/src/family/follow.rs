//! Warm starts: follows the roots of the last problem to the next.
//!
//! Between two real problems, a real root stays real until it meets another, and there the straight path ends.
//! Such a path goes around, through complex problems, which shows what has become of its root.

use super::batch::Family;
use super::engine::{Engine, Parts};
use super::framing::{Framer, are_far_apart, casts_doubt, survey_or_plain};
use super::start::Start;
use crate::math::elementary::Ball;
use crate::model::description::Model;
use crate::model::frame::Frame;
use crate::model::kernels::Program;
use crate::options::Options;
use crate::paths::census::Coverage;
use crate::paths::first_try::FirstTry;
use crate::paths::identity::Identity;
use crate::paths::pass::{Pass, Starts, Unobserved};
use crate::paths::recovery::{Recovery, Retracking};
use crate::paths::store::State;
use crate::paths::symmetry::Group;
use crate::results::report::{Reader, Winding};
use crate::status::{Failure, Status};
use crate::tracker::job::{Ending, HomotopyKind, Job};
use crate::tracker::result::PathResult;
use crate::tracker::run::Run;
use num_complex::Complex64;

impl Parts<'_> {
    /// Prunes each of the first `paths` that has not failed, unless it is a root that `is_wanted`. That may change its report.
    pub(crate) fn keep(
        self,
        model: &Model<'_>,
        paths: usize,
        is_wanted: &mut dyn FnMut(usize, &mut [Complex64], &PathResult) -> bool,
    ) {
        let paths = 0..paths.min(self.store.results.len());
        let (reports, results) = self.ends(model, paths);
        for (path, (result, report)) in results.iter_mut().zip(reports.chunks_mut(model.report_length())).enumerate() {
            if !(result.status.is_failure() || (result.status.is_isolated_root() && is_wanted(path, report, result))) {
                *result = pruned(result);
            }
        }
    }
}

impl Engine<'_> {
    /// The memory has the ends of the problem `from`.
    pub fn follow(&mut self, from: &[Complex64], to: &[Complex64], group: Option<&dyn Group>) -> Ending {
        let Family { program, start, options, .. } = self.family;
        Move { program, start, options, framer: self.framer.again(), from, to }.run(
            self.memory.again(),
            group,
            self.slots,
        )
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
pub fn take_short_way(model: &Model<'_>, from: &[Complex64], to: &mut [Complex64]) {
    for [cos, sin] in model.translation.iter().flat_map(|translation| translation.halves.pairs()) {
        if (from[cos].conj() * to[cos] + from[sin].conj() * to[sin]).re < 0.0 {
            (to[cos], to[sin]) = (-to[cos], -to[sin]);
        }
    }
}

struct Move<'a> {
    program: Program<'a>,
    start: Start<'a>,
    options: Options,
    framer: Framer<'a>,
    from: &'a [Complex64],
    to: &'a [Complex64],
}

impl Move<'_> {
    fn run(
        self,
        Parts { workspace, mut store, reports, .. }: Parts<'_>,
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
            is_stray: None,
            first_try: FirstTry::Careful,
            retracking: Retracking::Detour,
            identity: Identity { frame: frames.to, group },
            coverage: Coverage::Part,
        };
        let ending = recovery.settle(&mut store, Ending::Finished, &mut |store, policy| {
            let run =
                Run { program: self.program, kind: HomotopyKind::PARAMETER, options: self.options, policy, frames };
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
