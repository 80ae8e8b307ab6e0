//! Gives a pass to the tracker, the precision and the lanes of its tier.

use super::heat::{Entries, Heat};
use super::polish::{self, PolishMemory};
use super::race;
use super::racer::RacerMemory;
use super::way::{Straight, StraightMemory, Way};
use crate::math::arena::{Arena, larger};
use crate::math::arithmetic::Double;
use crate::math::backend::{Backend, widest, with_sprint_lanes};
use crate::math::lanes::Lanes;
use crate::model::description::Model;
use crate::model::kernels::Kernels;
use crate::options::Options;
use crate::tracker::job::{Ending, Frames, Job, Schedule};
use crate::tracker::policy::Tier;
use crate::tracker::run::{Run, careful_workspace_words};
use num_complex::Complex64;
#[cfg(feature = "std")]
use {
    super::borrowed::{Borrowed, Pivoting},
    crate::homotopies::evaluator::{Evaluator, EvaluatorMemory},
    crate::homotopies::{Homotopy, blend::Blend, blend::NEAR_START, segment::Segment, toric::Toric},
    crate::model::kernels::Dispatch,
    crate::tracker::job::Course,
};

/// A sprint, for whichever back end and tier it is given. `None` if it has none for those.
pub type Sprint = fn(Heat<'_>, &mut [f64]) -> Option<Ending>;

/// The sprint between two problems of the family `K`.
pub const fn for_family<K: Kernels>() -> Sprint {
    #[cfg(feature = "std")]
    return if K::IS_CODE { straight::<K> } else { borrowed };
    #[cfg(not(feature = "std"))]
    straight::<K>
}

/// This is what each `Solver` compiles for itself.
fn straight<K: Kernels>(heat: Heat<'_>, workspace: &mut [f64]) -> Option<Ending> {
    fn on<K: Kernels, L: Lanes>(lanes: L, heat: Heat<'_>, mut arena: Arena<'_>) -> Ending {
        let way = Straight::<_, K>::new(Double(lanes), StraightMemory::take(K::MODEL, &mut arena));
        let (arena, route) = arena.split_off(2 * K::MODEL.inputs());
        run_tier(lanes, heat, way, route, arena)
    }
    // The condition is a constant, so a system with no sprint compiles none.
    if !K::MODEL.has_fixed_lu {
        return None;
    }
    with_sprint_lanes!(heat.run.options.chosen_backend(), heat.run.policy.tier == Tier::Single, |lanes| {
        on::<K, _>(lanes, heat, Arena::new(workspace))
    })
}

/// The sprint on the careful tracker's homotopy.
#[cfg(feature = "std")]
pub fn borrowed(heat: Heat<'_>, workspace: &mut [f64]) -> Option<Ending> {
    fn on<L: Dispatch>(lanes: L, heat: Heat<'_>, mut arena: Arena<'_>) -> Option<Ending> {
        let Run { course, program, frames, .. } = heat.run;
        let mut system = Evaluator::new(lanes, program, EvaluatorMemory::take(program.model, &mut arena));
        let homotopy: &mut dyn Homotopy<L> = match *course {
            Course::Segment { .. } => &mut Segment::take(program.model, &mut arena),
            Course::Blend { inputs, start } => &mut Blend::new(&mut system, inputs, start, frames.to),
            Course::Toric { terms } => &mut Toric::new(terms),
            Course::Offset { .. } => return None,
        };
        let pivoting = matches!(course, Course::Toric { .. }).then(|| Pivoting::new(lanes, program.model, &mut arena));
        let hop = matches!(course, Course::Blend { .. }).then_some(2.0 * NEAR_START);
        // A solver's call must not allocate.
        let (arena, ends) = arena.split_off(2 * program.model.inputs());
        let route = if matches!(course, Course::Segment { .. }) { ends } else { &mut course.route(program.model)[..] };
        Some(run_tier(lanes, heat, Borrowed { system, homotopy, pivoting, hop }, route, arena))
    }
    with_sprint_lanes!(heat.run.options.chosen_backend(), heat.run.policy.tier == Tier::Single, |lanes| {
        on(lanes, heat, Arena::new(workspace))
    })?
}

#[inline]
fn run_tier<L: Lanes>(
    lanes: L,
    heat: Heat<'_>,
    way: impl Way<Double<L>>,
    route: &mut [Complex64],
    arena: Arena<'_>,
) -> Ending {
    let model = way.model();
    let (mut arena, point) = arena.split_off(model.unknowns());
    let entries = Entries::new(Job::new(point, route));
    if !L::IS_SINGLE && heat.run.policy.tier == Tier::Polish {
        polish::run(heat, entries, lanes, way, PolishMemory::take(model, &mut arena))
    } else {
        race::run(heat, entries, Double(lanes), way, RacerMemory::take(model, &mut arena))
    }
}

/// Whether a sprint could serve. Far from the origin, f32 would not hold the digits that tell the roots apart.
pub fn is_possible(model: &Model, options: &Options, frames: Frames<'_>) -> bool {
    options.sprints() && model.has_fixed_lu && !frames.is_shifted && options.chosen_backend() != Backend::SCALAR
}

/// The length of the workspace that any pass on any back end needs.
pub const fn workspace_words(model: &Model) -> usize {
    let tier =
        larger(RacerMemory::<Double<widest::Sprinting>>::words(model), PolishMemory::<widest::Plain>::words(model));
    let job = Arena::words::<Complex64>(model.unknowns() + 2 * model.inputs());
    larger(
        Arena::SLACK + StraightMemory::<Double<widest::Sprinting>>::words(model) + tier + job,
        careful_workspace_words(model),
    )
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
            Tier::Single | Tier::Double | Tier::Polish => sprint(Heat { run: self, budget, schedule }, workspace)
                .expect("a sprint begins only where it is possible"),
            Tier::Check | Tier::Careful => self.track_with_care(workspace, budget, schedule),
        }
    }
}
