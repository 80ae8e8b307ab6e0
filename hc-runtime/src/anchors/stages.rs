//! Gives trips to the lanes and the linear algebra that suit them. This is what each anchored solver compiles for itself.

use super::driver;
use super::orthogonal::{Orthogonal, OrthogonalMemory};
use super::polish::{self, PolishMemory};
use super::trip::Trips;
use crate::math::arena::{Arena, larger};
use crate::math::backend::{Backend, widest, with_lanes, with_single_lanes};
use crate::math::reals::Reals;
use crate::model::description::Model;
use crate::model::kernels::Kernels;
use crate::sprint::homotopy::{CompiledHomotopy, CompiledMemory};
use crate::sprint::stepper::SprintMemory;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Track,
    Polish,
    /// Says which points are roots, and moves none.
    #[cfg_attr(not(feature = "std"), allow(dead_code, reason = "only examples are tested so"))]
    Test,
}

pub type Stages = fn(&Model<'_>, Stage, Backend, &mut Trips<'_>, &mut [f64]);

pub fn run<K: Kernels>(
    model: &Model<'_>,
    stage: Stage,
    backend: Backend,
    trips: &mut Trips<'_>,
    workspace: &mut [f64],
) {
    // Where it is a constant, a system with no such LU compiles no code for one.
    let model = if K::IS_CODE { K::MODEL } else { model };
    if model.has_fixed_lu && stage == Stage::Track && trips.numbers.header.is_quick {
        let tracked: Option<()> = with_single_lanes!(backend, |lanes| {
            let mut arena = Arena::new(workspace);
            let homotopy = CompiledHomotopy::<_, K>::new(Reals(lanes), model, CompiledMemory::take(model, &mut arena));
            driver::run(lanes, homotopy, arena, trips);
        });
        if tracked.is_some() {
            return;
        }
    }
    with_lanes!(backend, |lanes| {
        let (mut arena, spread) = (Arena::new(workspace), trips.numbers.spread());
        let homotopy = Orthogonal::<_, K>::new(lanes, model, &mut arena, |unknown| spread.at(unknown));
        match stage {
            Stage::Track => driver::run(lanes, homotopy, arena, trips),
            Stage::Polish | Stage::Test => polish::run(lanes, homotopy, arena, trips, stage == Stage::Polish),
        }
    });
}

/// What any stage needs.
pub const fn workspace_words(model: &Model<'_>) -> usize {
    let quick = CompiledMemory::<Reals<widest::Sprinting>>::words(model)
        + SprintMemory::<Reals<widest::Sprinting>>::words(model);
    let tier = larger(SprintMemory::<Reals<widest::Plain>>::words(model), PolishMemory::<widest::Plain>::words(model));
    Arena::SLACK + larger(quick, OrthogonalMemory::<widest::Plain>::words(model) + tier)
}
