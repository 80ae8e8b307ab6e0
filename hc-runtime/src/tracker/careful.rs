//! Tracks a schedule of paths: on lanes of f64, and on lanes of double-double for those that need them.

use super::driver::{Driver, DriverMemory, Pause, Source, Turn};
use super::handover::{Queue, QueueMemory};
use super::job::{Ending, HomotopyKind, Schedule};
use super::run::Run;
use super::stepper::{Stepper, StepperMemory};
use super::tuning::Tuning;
use crate::homotopies::Homotopy;
use crate::homotopies::parameter::ParameterHomotopy;
#[cfg(feature = "std")]
use crate::homotopies::{newton::NewtonHomotopy, straight_line::StraightLineHomotopy, toric::Toric};
use crate::math::arena::{Arena, larger};
use crate::math::backend::{widest, with_lanes};
use crate::math::lanes::{Lanes, OneLane};
use crate::math::precise::Precise;
use crate::model::description::Model;
use crate::model::kernels::Dispatch;
use crate::model::memory::memory;
use crate::scaling::SurveyMemory;
use crate::scaling::rescaling::RescalingMemory;
use num_complex::Complex64;

/// If a frame magnifies rounding by more than this, f64 cannot hold a point well enough, and paths start in double-double.
const MOST_MAGNIFICATION: f64 = 1e6;

memory! {
    /// The two kinds of lanes take turns in the same memory.
    struct StageMemory<L: Lanes> for model {
        use stepper: StepperMemory<'m, L>,
        use segment: ParameterHomotopy<'m, L>,
        use driver: DriverMemory<'m, L>,
        let path_data: [Complex64; 2 * model.inputs()],
    }
}

const fn words<L: Lanes>(model: &Model<'_>) -> usize {
    let turn = larger(StageMemory::<L>::words(model), StageMemory::<Precise<L>>::words(model));
    let survey = larger(SurveyMemory::words(model), RescalingMemory::words(model))
        + Arena::words::<Complex64>(model.parameters());
    Arena::SLACK + larger(QueueMemory::<L>::words(model) + Arena::SLACK + turn, survey)
}

/// The length of the workspace that a careful run on any back end needs. A survey fits in it too.
pub const fn careful_workspace_words(model: &Model<'_>) -> usize {
    words::<widest::Plain>(model)
}

/// The same for the scalar back end.
pub const fn scalar_workspace_words(model: &Model<'_>) -> usize {
    words::<OneLane>(model)
}

impl Run<'_> {
    /// Tracks every path of `schedule`, for as long as the `budget` of steps lasts.
    pub fn track_with_care(&self, workspace: &mut [f64], budget: &mut u64, schedule: &mut dyn Schedule) -> Ending {
        let (model, backend) = (self.program.model, self.options.chosen_backend());
        let mut arena = Arena::new(workspace);
        let mut queue = with_lanes!(backend, |lanes| queue_for(lanes, model, &mut arena));
        let workspace = arena.rest();
        let needs_precision = self.policy.starts_precise || self.frames.magnification() > MOST_MAGNIFICATION;
        let mut turn = Turn { source: Source::Schedule, queue: &mut queue, budget, schedule };
        if needs_precision && self.options.extended_precision {
            return with_lanes!(backend, |lanes| self.drive(Precise(lanes), workspace, &mut turn)).ending();
        }
        loop {
            turn.source = Source::Schedule;
            let mut pause = with_lanes!(backend, |lanes| self.drive(lanes, workspace, &mut turn));
            if pause.ending() == Ending::Finished && !turn.queue.is_empty() {
                turn.source = Source::Queue;
                let precise = with_lanes!(backend, |lanes| self.drive(Precise(lanes), workspace, &mut turn));
                pause = if precise.ending() == Ending::Finished { pause } else { precise };
            }
            if let Pause::Ended(ending) = pause {
                while let Some((waiting, point)) = turn.queue.pop() {
                    turn.schedule.abandon(waiting.number, point, waiting.effort);
                }
                return ending;
            }
        }
    }

    #[inline(never)]
    fn drive<L: Dispatch>(&self, lanes: L, workspace: &mut [f64], turn: &mut Turn<'_, '_>) -> Pause {
        let tuning = Tuning::new(&self.options, self.policy, L::IS_PRECISE, self.frames.magnification());
        let StageMemory { stepper, mut segment, driver, path_data } =
            StageMemory::take(self.program.model, &mut Arena::new(workspace));
        #[cfg_attr(not(feature = "std"), expect(unused_mut))]
        let mut stepper = Stepper::new(lanes, &self.program, &tuning, self.frames, stepper);
        let drive = |stepper, homotopy: &mut dyn Homotopy<L>, path_data: &mut [Complex64]| {
            Driver::new(self, tuning, stepper, homotopy, path_data, driver).drive(turn)
        };
        match self.kind {
            HomotopyKind::Parameter { .. } => drive(stepper, &mut segment, path_data),
            #[cfg(feature = "std")]
            HomotopyKind::Newton { inputs } => {
                let mut newton = NewtonHomotopy::new(&mut stepper.system, inputs);
                drive(stepper, &mut newton, &mut self.kind.blank_data(self.program.model))
            }
            #[cfg(feature = "std")]
            HomotopyKind::StraightLine { inputs, start } => {
                let mut straight_line = StraightLineHomotopy::new(&mut stepper.system, inputs, start, self.frames.to);
                drive(stepper, &mut straight_line, path_data)
            }
            #[cfg(feature = "std")]
            HomotopyKind::Toric { terms } => {
                drive(stepper, &mut Toric::new(terms), &mut self.kind.blank_data(self.program.model))
            }
        }
    }
}

fn queue_for<'m, L: Lanes>(_: L, model: &Model<'_>, arena: &mut Arena<'m>) -> Queue<'m> {
    Queue::new(model.unknowns(), QueueMemory::<L>::take(model, arena))
}
