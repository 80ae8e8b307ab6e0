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
use crate::results::identity::Identity;
use crate::results::ledger::State;
use crate::results::pass::{Pass, Starts, Unobserved};
use crate::results::recovery::{Recovery, Remedy};
use crate::results::relay::Opening;
use crate::results::report::{Reader, Winding};
use crate::results::roots::Roots;
use crate::results::symmetry::{Group, Symmetries};
use crate::status::{Failure, Status};
use crate::tracker::job::{Course, Ending, Job};
use crate::tracker::record::Record;
use crate::tracker::run::Run;
use num_complex::Complex64;

impl<S: System, M: Memory<S>> Solver<S, M> {
    /// Chooses which roots of the last problem [`follow`](Self::follow) tracks. The others count as pruned.
    pub fn keep(&mut self, mut is_wanted: impl FnMut(&Endpoint<S>) -> bool) {
        let (paths, Parts { ledger, reports, .. }) = (self.start.paths(), self.memory.parts());
        let reports =
            if translation::<S>().is_some() { reports } else { ledger.points }.chunks(model::<S>().report_length());
        for (path, (record, report)) in ledger.records.iter_mut().zip(reports).take(paths).enumerate() {
            if !(record.status.is_isolated_root() && is_wanted(&Endpoint::new(path, report, *record))) {
                *record = Record::without_root(Status::Pruned);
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
        Parts { workspace, mut ledger, reports }: Parts<'_>,
        group: Option<&dyn Group>,
        slots: &mut [Ball],
    ) -> Ending {
        let mut ledger = ledger.part(0..self.start.paths());
        self.framer.from.copy_from_slice(self.framer.to);
        let last = Frame(self.framer.from);
        if last.is_shifted() || are_far_apart(self.from, self.to) || casts_doubt(&ledger, last) {
            survey_or_plain(self.program.model, self.to, workspace, self.framer.to);
        }
        for (record, state) in ledger.records.iter_mut().zip(&mut *ledger.states) {
            (*record, *state) = match record.status {
                Status::Regular => (Record { was_real: record.is_real, ..Record::UNFINISHED }, State::DUE),
                Status::Singular | Status::NonIsolated => {
                    (Record::without_root(Status::Failed(Failure::BadStart)), State::IDLE)
                }
                Status::Failed(_) => (Record::without_root(record.status), State::IDLE),
                _ => (Record::without_root(Status::Pruned), State::IDLE),
            };
        }
        let (frames, mut budget) = (self.framer.frames(), self.options.budget);
        let recovery = Recovery {
            opening: Opening::Careful,
            remedy: Remedy::Detour,
            identity: Identity { frame: frames.to, group },
            coverage: Coverage::Part,
        };
        let ending = recovery.settle(&mut ledger, Ending::Finished, &mut |ledger, policy| {
            let run = Run { program: self.program, course: Course::SEGMENT, options: self.options, policy, frames };
            run.track_with_care(workspace, &mut budget, &mut Pass::new(ledger, policy.tier, &self, &mut Unobserved))
        });
        if let Some(translation) = self.program.model.translation {
            let mut reader = Reader { translation, parameters: self.to, frame: frames.to, slots };
            reader.report_all(&mut ledger, reports, Winding::Continued);
        }
        ending
    }
}

impl Starts for Move<'_> {
    fn route(&self, _: usize, job: &mut Job<'_>) {
        let model = self.program.model;
        for (inputs, end) in job.route.chunks_mut(model.inputs().max(1)).zip([self.from, self.to]) {
            let (parameters, multipliers) = inputs.split_at_mut(end.len());
            parameters.copy_from_slice(end);
            self.start.read(end.len(), multipliers);
            self.framer.rescaling.apply(model, model.unknowns() + end.len(), multipliers);
        }
    }

    /// A path that finds no root leaves its start point, for another try.
    fn unload(&self, _: usize, _: &mut [Complex64], record: &Record) -> bool {
        record.status.is_isolated_root()
    }
}
