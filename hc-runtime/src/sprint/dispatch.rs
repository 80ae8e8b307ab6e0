//! Gives a pass to the tracker, the precision and the lanes of its tier.

use super::driver::{self, DriverMemory};
use super::homotopy::{CompiledHomotopy, CompiledMemory, SprintHomotopy};
use super::pass::{Entries, SprintPass};
use super::polish::{self, PolishMemory};
use super::row_exchanges::ExchangeMemory;
use crate::math::arena::{Arena, larger};
use crate::math::arithmetic::Double;
use crate::math::backend::{Backend, widest, with_sprint_lanes};
#[cfg(all(target_arch = "x86_64", feature = "std"))]
use crate::math::{backend::Token, lanes::OneLane, simd::Single};
use crate::model::description::Model;
use crate::model::kernels::{Dispatch, Kernels};
use crate::options::Options;
use crate::tracker::careful::careful_workspace_words;
use crate::tracker::job::{Ending, Job, Schedule};
use crate::tracker::policy::Tier;
use crate::tracker::run::Run;
use num_complex::Complex64;
#[cfg(feature = "std")]
use {
    super::borrowed::{Borrowed, Pivoting},
    crate::homotopies::evaluator::{Evaluator, EvaluatorMemory},
    crate::homotopies::{
        Homotopy, parameter::ParameterHomotopy, straight_line::NEAR_START, straight_line::StraightLineHomotopy,
        toric::Toric,
    },
    crate::tracker::job::HomotopyKind,
};

/// A sprint, for whichever back end and tier it is given. `None` if it has none for those.
pub type Sprint = fn(SprintPass<'_>, &mut [f64]) -> Option<Ending>;

/// The sprint between two problems of the family `K`.
pub const fn for_family<K: Kernels>() -> Sprint {
    #[cfg(feature = "std")]
    return if K::IS_CODE { straight::<K> } else { borrowed };
    #[cfg(not(feature = "std"))]
    straight::<K>
}

/// The sprint of a model that has only tables, and options to go with it. Without `std` there is none.
pub const fn from_tables(options: Options) -> (Sprint, Options) {
    #[cfg(feature = "std")]
    return (borrowed, options);
    #[cfg(not(feature = "std"))]
    (|_, _| None, options.sprint(false))
}

/// This is what each `Solver` compiles for itself.
fn straight<K: Kernels>(pass: SprintPass<'_>, workspace: &mut [f64]) -> Option<Ending> {
    fn on<K: Kernels, L: Dispatch>(lanes: L, pass: SprintPass<'_>, mut arena: Arena<'_>) -> Ending {
        let mut homotopy =
            CompiledHomotopy::<_, K>::new(Double(lanes), K::MODEL, CompiledMemory::take(K::MODEL, &mut arena));
        homotopy.exchanges = pass.run.kind.exchanges();
        let (arena, path_data) = arena.split_off(2 * K::MODEL.inputs());
        run_tier(lanes, pass, homotopy, path_data, arena)
    }
    // The condition is a constant, so a system with no sprint compiles none.
    if !K::MODEL.has_fixed_lu {
        return None;
    }
    #[cfg(all(target_arch = "x86_64", feature = "std"))]
    if let Token::Sse2(_) = pass.run.options.chosen_backend().0 {
        return borrowed(pass, workspace);
    }
    with_sprint_lanes!(pass.run.options.chosen_backend(), pass.run.policy.tier == Tier::Single, |lanes| {
        on::<K, _>(lanes, pass, Arena::new(workspace))
    })
}

/// The sprint on the careful tracker's homotopy.
#[cfg(feature = "std")]
pub fn borrowed(pass: SprintPass<'_>, workspace: &mut [f64]) -> Option<Ending> {
    fn on<L: Dispatch>(lanes: L, pass: SprintPass<'_>, workspace: &mut [f64]) -> Option<Ending> {
        let mut arena = Arena::new(workspace);
        let Run { kind, program, frames, .. } = pass.run;
        let mut system = Evaluator::new(lanes, program, EvaluatorMemory::take(program.model, &mut arena));
        let homotopy: &mut dyn Homotopy<L> = match *kind {
            HomotopyKind::Parameter { .. } => &mut ParameterHomotopy::take(program.model, &mut arena),
            HomotopyKind::StraightLine { inputs, start } => {
                &mut StraightLineHomotopy::new(&mut system, inputs, start, frames.to)
            }
            HomotopyKind::Toric { terms } => &mut Toric::new(terms),
            HomotopyKind::Newton { .. } => return None,
        };
        let pivoting =
            matches!(kind, HomotopyKind::Toric { .. }).then(|| Pivoting::new(lanes, program.model, &mut arena));
        let hop = matches!(kind, HomotopyKind::StraightLine { .. }).then_some(2.0 * NEAR_START);
        // A solver's call must not allocate.
        let (arena, ends) = arena.split_off(2 * program.model.inputs());
        let path_data =
            if matches!(kind, HomotopyKind::Parameter { .. }) { ends } else { &mut kind.blank_data(program.model)[..] };
        Some(run_tier(
            lanes,
            pass,
            Borrowed { system, homotopy, pivoting, exchanges: kind.exchanges(), hop },
            path_data,
            arena,
        ))
    }
    #[cfg(target_arch = "x86_64")]
    if let Token::Sse2(token) = pass.run.options.chosen_backend().0 {
        return match pass.run.policy.tier {
            Tier::Single => on(Single(token), pass, workspace),
            _ => on(OneLane, pass, workspace),
        };
    }
    with_sprint_lanes!(pass.run.options.chosen_backend(), pass.run.policy.tier == Tier::Single, |lanes| {
        on(lanes, pass, workspace)
    })?
}

#[inline]
fn run_tier<'k, L: Dispatch>(
    lanes: L,
    pass: SprintPass<'_>,
    homotopy: impl SprintHomotopy<'k, Double<L>>,
    path_data: &mut [Complex64],
    arena: Arena<'_>,
) -> Ending {
    let model = homotopy.model();
    let (mut arena, point) = arena.split_off(model.unknowns());
    let entries = Entries::new(Job::new(point, path_data), L::IS_SINGLE && pass.run.frames.is_shifted);
    if !L::IS_SINGLE && pass.run.policy.tier == Tier::Polish {
        polish::run(pass, entries, lanes, homotopy, PolishMemory::take(model, &mut arena))
    } else {
        driver::run(pass, entries, Double(lanes), homotopy, DriverMemory::take(model, &mut arena))
    }
}

/// Whether a sprint could serve.
pub fn is_possible(model: &Model<'_>, options: &Options) -> bool {
    options.sprints() && model.has_fixed_lu && options.chosen_backend() != Backend::SCALAR
}

/// The length of the workspace that any pass on any back end needs.
pub const fn workspace_words(model: &Model<'_>) -> usize {
    let tier =
        larger(DriverMemory::<Double<widest::Sprinting>>::words(model), PolishMemory::<widest::Plain>::words(model));
    let job = Arena::words::<Complex64>(model.unknowns() + 2 * model.inputs());
    larger(
        Arena::SLACK
            + larger(
                CompiledMemory::<Double<widest::Sprinting>>::words(model) + tier + job,
                ExchangeMemory::words(model),
            ),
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
            Tier::Single | Tier::Double | Tier::Polish => sprint(SprintPass { run: self, budget, schedule }, workspace)
                .expect("a sprint begins only where it is possible"),
            Tier::Check | Tier::Curve | Tier::Careful => self.track_with_care(workspace, budget, schedule),
        }
    }
}
