//! Gives a pass to the tracker, the precision and the lanes of its tier.

use super::heat::{Heat, StraightHeatMemory, run_straight};
use crate::math::arena::Arena;
use crate::math::arithmetic::Double;
use crate::math::backend::{Backend, widest, with_sprint_lanes};
use crate::model::description::Model;
use crate::model::kernels::Kernels;
use crate::options::Options;
use crate::tracker::job::{Ending, Frames, Schedule};
use crate::tracker::policy::Tier;
use crate::tracker::run::{Run, careful_workspace_words};
#[cfg(feature = "std")]
use {
    super::{heat::HeatMemory, way::Borrowed},
    crate::homotopies::blend::Blend,
    crate::homotopies::evaluator::{Evaluator, EvaluatorMemory},
    crate::model::kernels::Dispatch,
    crate::tracker::job::Course,
};

/// A sprint, for whichever back end and tier it is given. `None` if that back end has none.
pub type Sprint = fn(&Run<'_>, &mut [f64], Heat<'_>) -> Option<Ending>;

/// The sprint between two problems of the family `K`.
pub fn straight<K: Kernels>(run: &Run<'_>, workspace: &mut [f64], heat: Heat<'_>) -> Option<Ending> {
    if !K::MODEL.has_fixed_lu {
        return None;
    }
    with_sprint_lanes!(run.backend(), run.policy.tier == Tier::Single, |lanes| {
        run_straight::<K, _>(Double(lanes), workspace, heat)
    })
}

/// The sprint from a start system.
#[cfg(feature = "std")]
pub fn blend(run: &Run<'_>, workspace: &mut [f64], heat: Heat<'_>) -> Option<Ending> {
    fn on<L: Dispatch>(lanes: L, run: &Run<'_>, workspace: &mut [f64], heat: Heat<'_>) -> Option<Ending> {
        let Course::Blend { inputs, start } = run.course else { return None };
        let (model, mut arena) = (run.program.model, Arena::new(workspace));
        let mut system = Evaluator::new(lanes, &run.program, EvaluatorMemory::take(model, &mut arena));
        let homotopy = Blend::new(&mut system, inputs, start, run.frames.to);
        Some(heat.run(Double(lanes), Borrowed { system, homotopy }, HeatMemory::take(model, &mut arena)))
    }
    with_sprint_lanes!(run.backend(), run.policy.tier == Tier::Single, |lanes| on(lanes, run, workspace, heat))?
}

/// Whether a sprint could serve. Far from the origin, f32 would not hold the digits that tell the roots apart.
pub fn is_possible(model: &Model, options: &Options, frames: Frames<'_>) -> bool {
    options.sprints()
        && model.has_fixed_lu
        && !frames.is_shifted
        && options.backend.unwrap_or_else(Backend::best) != Backend::SCALAR
}

/// The length of the workspace that any pass on any back end needs. A register of f32 is as large as one of f64.
pub const fn workspace_words(model: &Model) -> usize {
    let (sprint, careful) =
        (Arena::SLACK + StraightHeatMemory::<Double<widest::Plain>>::words(model), careful_workspace_words(model));
    if sprint > careful { sprint } else { careful }
}

impl Run<'_> {
    /// Tracks every path of `schedule` in the policy's tier, for as long as the `budget` of steps lasts.
    pub fn track(
        &self,
        sprint: Sprint,
        workspace: &mut [f64],
        budget: &mut u64,
        schedule: &mut dyn Schedule,
    ) -> Ending {
        match self.policy.tier {
            Tier::Single | Tier::Double => sprint(
                self,
                workspace,
                Heat { frames: self.frames, max_steps: self.options.max_steps, budget, schedule },
            )
            .expect("a sprint begins only where it is possible"),
            Tier::Check | Tier::Careful => self.track_with_care(workspace, budget, schedule),
        }
    }
}
