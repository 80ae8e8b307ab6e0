//! The sprint's step control, on all lanes at once.
//!
//! A step is a part of the distance to the nearest singularity, and that part follows how hard the last step was to correct.

use crate::math::lanes::{Lanes, Mask, Real};
use bytemuck::Zeroable;

/// Only the hardest paths get to f64, and shorter steps suit those.
struct ByPrecision {
    single: f64,
    double: f64,
}

impl ByPrecision {
    const fn on<L: Lanes>(self) -> f64 {
        if L::IS_SINGLE { self.single } else { self.double }
    }
}

/// A step's badness is the contraction of Newton's method. Steps aim for the first, and are accepted up to the second.
const AIM: ByPrecision = ByPrecision { single: 0.06, double: 0.02 };
const WORST: f64 = 0.2;
/// A first update below this counts as this. The second is then mere noise of f32.
const LEAST_UPDATE: f64 = 0.02;
/// The first update counts as a badness of its size over this, since far from the path a contraction can be small by chance.
const LONGEST_UPDATE: f64 = 6.0;
/// A path's first step is this part of the distance to the nearest singularity.
const FIRST_REACH: f64 = 0.6;
/// No step goes further than this part of that distance, or of the way to the end unless it lands there.
const LONGEST_REACH: f64 = 0.9;
/// That distance is taken as at most this while a path creeps.
const CREEPING_RADIUS: f64 = 0.8;
/// The bounds on the change of that part from one step to the next.
const LEAST_GROWTH: f64 = 0.25;
const MOST_GROWTH: f64 = 1.7;
/// A path whose steps must be a smaller part than this is held back by noise.
const SHORTEST_REACH: ByPrecision = ByPrecision { single: 0.05, double: 0.01 };
/// After so many rejections in a row, too, it is not the step's length that is wrong.
const MOST_REJECTIONS: f64 = 4.0;

/// The squares of a step's two Newton updates, in the relative norm.
#[derive(Clone, Copy)]
pub struct Updates<R> {
    pub first: R,
    pub second: R,
}

pub struct SprintControl<L: Lanes> {
    lanes: L,
    pub t: L::Array,
    /// The distance to the nearest singularity, in `λ`. It is 0 until a path has its series.
    radius: L::Array,
    /// The part of that which the next step takes.
    reach: L::Array,
    /// See [`Job`](crate::tracker::job::Job).
    creep_until: L::Array,
    rejections: L::Array,
    pub steps: L::Array,
}

impl<L: Lanes> SprintControl<L> {
    pub fn new(lanes: L) -> Self {
        let zero = Zeroable::zeroed();
        Self { lanes, t: zero, radius: zero, reach: zero, creep_until: zero, rejections: zero, steps: zero }
    }

    /// A path's first step stays where it is, and finds its series.
    #[inline]
    pub fn start(&mut self, lane: usize, t: f64, creep_until: f64) {
        L::set_lane(&mut self.t, lane, t);
        L::set_lane(&mut self.creep_until, lane, creep_until);
        for array in [&mut self.radius, &mut self.rejections, &mut self.steps] {
            L::set_lane(array, lane, 0.0);
        }
    }

    /// The next step goes from `t` to `t (1 - λ)`. For `hop`, see [`SprintHomotopy::hop`](super::homotopy::SprintHomotopy::hop).
    #[inline(always)]
    pub fn lambda(&self, hop: Option<f64>) -> L::Real {
        let (lanes, one) = (self.lanes, self.lanes.splat(1.0));
        let mut size = lanes.load(&self.reach) * lanes.load(&self.radius);
        if let Some(hop) = hop {
            let is_first = lanes.load(&self.steps).at_most(lanes.splat(0.0)) & one.at_most(lanes.load(&self.t));
            size = lanes.splat(hop).or_else(is_first, size);
        }
        one.or_else(one.at_most(size), size.min(lanes.splat(LONGEST_REACH)))
    }

    /// Moves on the lanes whose step was good, and gives those.
    #[inline(always)]
    pub fn judge(&mut self, lambda: L::Real, Updates { first, second }: Updates<L::Real>) -> Mask {
        let (lanes, one) = (self.lanes, self.lanes.splat(1.0));
        let contraction = second / first.max(lanes.splat(LEAST_UPDATE * LEAST_UPDATE));
        let badness = contraction.max(first * lanes.splat(1.0 / (LONGEST_UPDATE * LONGEST_UPDATE)));
        // `max` may drop a NaN.
        let is_finite = (first + second).at_most(lanes.splat(f32::MAX.into()));
        let accepted = is_finite & badness.at_most(lanes.splat(WORST * WORST));

        // The prediction's error is of the fourth order, and these are squares.
        let growth = (lanes.splat(AIM.on::<L>() * AIM.on::<L>()) / badness).sqrt().sqrt().sqrt();
        let growth = growth.min(lanes.splat(MOST_GROWTH)).or_else(is_finite, lanes.splat(0.0));
        let radius = lanes.load(&self.radius);
        let reach = (lambda / radius * growth.max(lanes.splat(LEAST_GROWTH))).min(lanes.splat(LONGEST_REACH));
        self.reach = lanes.store(lanes.splat(FIRST_REACH).or_else(radius.at_most(lanes.splat(0.0)), reach));

        let t = lanes.load(&self.t);
        self.t = lanes.store((t * (one - lambda)).or_else(accepted, t));
        self.rejections = lanes.store(lanes.splat(0.0).or_else(accepted, lanes.load(&self.rejections) + one));
        self.steps = lanes.store(lanes.load(&self.steps) + one);
        accepted
    }

    #[inline(always)]
    pub fn set_radius(&mut self, accepted: Mask, radius: L::Real) {
        let lanes = self.lanes;
        let radius = radius.or_else(
            lanes.load(&self.t).at_most(lanes.load(&self.creep_until)),
            radius.min(lanes.splat(CREEPING_RADIUS)),
        );
        self.radius = lanes.store(radius.or_else(accepted, lanes.load(&self.radius)));
    }

    /// The lanes whose `t` is at most this.
    #[inline(always)]
    pub fn below(&self, t: f64) -> Mask {
        self.lanes.load(&self.t).at_most(self.lanes.splat(t))
    }

    /// The lanes that are within this much `t` of a singularity.
    #[inline(always)]
    pub fn cornered(&self, room: f64) -> Mask {
        (self.lanes.load(&self.radius) * self.lanes.load(&self.t)).at_most(self.lanes.splat(room))
    }

    /// The lanes that get no further in this precision, or have had their steps.
    #[inline(always)]
    pub fn stuck(&self, most_steps: f64) -> Mask {
        let lanes = self.lanes;
        lanes.splat(MOST_REJECTIONS).at_most(lanes.load(&self.rejections))
            | lanes.load(&self.reach).at_most(lanes.splat(SHORTEST_REACH.on::<L>()))
            | lanes.splat(most_steps).at_most(lanes.load(&self.steps))
    }
}
