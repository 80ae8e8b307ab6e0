//! Gives trips to the lanes and the linear algebra that suit them. This is what each anchored solver compiles for itself.

use super::orthogonal::{Orthogonal, OrthogonalMemory};
use super::polish::{self, PolishMemory};
use super::race;
use super::trip::Trips;
use crate::math::arena::{Arena, larger};
use crate::math::backend::{Backend, widest, with_lanes, with_single_lanes};
use crate::math::reals::Reals;
use crate::model::description::Model;
use crate::model::kernels::Kernels;
use crate::sprint::racer::RacerMemory;
use crate::sprint::way::{Straight, StraightMemory};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Race,
    Polish,
    /// Says which points are roots, and moves none.
    #[cfg_attr(not(feature = "std"), allow(dead_code, reason = "only examples are tested so"))]
    Test,
}

pub type Stages = fn(Stage, Backend, &mut Trips<'_>, &mut [f64]);

pub fn run<K: Kernels>(stage: Stage, backend: Backend, trips: &mut Trips<'_>, workspace: &mut [f64]) {
    if K::MODEL.has_fixed_lu && stage == Stage::Race && trips.numbers.header.is_quick {
        let raced: Option<()> = with_single_lanes!(backend, |lanes| {
            let mut arena = Arena::new(workspace);
            let way = Straight::<_, K>::new(Reals(lanes), StraightMemory::take(K::MODEL, &mut arena));
            race::run(lanes, way, arena, trips);
        });
        if raced.is_some() {
            return;
        }
    }
    with_lanes!(backend, |lanes| {
        let (mut arena, spread) = (Arena::new(workspace), trips.numbers.spread());
        let way = Orthogonal::<_, K>::new(lanes, &mut arena, |unknown| spread.at(unknown));
        match stage {
            Stage::Race => race::run(lanes, way, arena, trips),
            Stage::Polish | Stage::Test => polish::run(lanes, way, arena, trips, stage == Stage::Polish),
        }
    });
}

/// What any stage needs.
pub const fn workspace_words(model: &Model) -> usize {
    let quick = StraightMemory::<Reals<widest::Sprinting>>::words(model)
        + RacerMemory::<Reals<widest::Sprinting>>::words(model);
    let tier = larger(RacerMemory::<Reals<widest::Plain>>::words(model), PolishMemory::<widest::Plain>::words(model));
    Arena::SLACK + larger(quick, OrthogonalMemory::<widest::Plain>::words(model) + tier)
}
