//! The sprint's step control, on all lanes at once.
//!
//! A step is a part of the path's radius, which its series gives, and that part follows how hard the last step was to correct.

use crate::math::field::{Array, Field, Size};
use crate::math::lanes::{Lanes, Mask, Real};
use crate::math::tolerance::MARGIN;
use crate::tracker::policy::{StepLength, WAYPOINT};
use bytemuck::Zeroable;

/// A step's badness is the contraction of Newton's method, and its reach is the part of the radius that it takes.
#[derive(Clone, Copy)]
struct Pace {
    /// Whether the radius is [`Outlook::radius`], and not just the distance to the nearest singularity.
    looks_ahead: bool,
    /// The badness that steps aim for, and up to which they are accepted.
    aim: f64,
    worst: f64,
    /// A first update below this counts as this. The second is then mere noise of f32.
    least_update: f64,
    /// The first update counts as a badness of its size over this, since far from the path a contraction can be small by chance.
    longest_update: f64,
    first_reach: f64,
    longest_reach: f64,
    /// A path whose reach must be less than this is held back by noise.
    shortest_reach: f64,
    /// The bounds on the change of the reach from one step to the next.
    growth: [f64; 2],
}

impl Pace {
    /// These and the weights in [`Outlook::radius`] are fitted to the least work, with repairs, on eight families from P3P to Steiner's.
    const LONG: Self = Self {
        looks_ahead: true,
        aim: 0.07,
        worst: 0.28,
        least_update: 0.03,
        longest_update: 2.5,
        first_reach: 0.8,
        longest_reach: 1.0,
        shortest_reach: 0.13,
        growth: [0.43, 1.4],
    };
    const SHORT: Self =
        Self { aim: 0.02, worst: 0.08, least_update: 0.02, first_reach: 0.4, longest_reach: 0.55, ..Self::LONG };
    const MEDIUM: Self = Self {
        looks_ahead: false,
        aim: 0.06,
        worst: 0.2,
        least_update: 0.02,
        longest_update: 6.0,
        first_reach: 0.6,
        longest_reach: 0.9,
        shortest_reach: 0.05,
        growth: [0.25, 1.7],
    };
}

/// Only the hardest paths get to f64, and shorter steps suit those.
const AIM_IN_DOUBLE: f64 = 0.02;
const WORST_IN_DOUBLE: f64 = 0.1;
const SHORTEST_REACH_IN_DOUBLE: f64 = 0.01;
/// No step goes further than this part of the way to the end, unless it lands there.
const LONGEST_STEP: f64 = 0.9;
/// The radius is taken as at most this while a path creeps.
const CREEPING_RADIUS: f64 = 0.8;
/// After so many rejections in a row, too, it is not the step's length that is wrong.
const MOST_REJECTIONS: f64 = 4.0;
/// A step that is cut short at the waypoint misses it by no more than rounding.
const NEAR_WAYPOINT: [f64; 2] = [WAYPOINT * (1.0 - 1e-12), WAYPOINT * (1.0 + 1e-12)];

/// What a series' last two coefficients say of the way ahead.
pub struct Outlook<F: Field> {
    /// The squares of their norms.
    pub lower: Size<F>,
    pub top: Size<F>,
    /// The multiple of the first that is nearest to the second. With a single pole, that is at one over this.
    pub ratio: F::Value,
}

impl<F: Field> Outlook<F> {
    /// The prediction is all but exact for a path that goes to infinity as `1/t`.
    #[inline(always)]
    fn has_pole_at_end(&self, math: F) -> Mask {
        const NEAR: f64 = 0.02;
        let lanes = math.lanes();
        let miss = math.norm_sqr(math.sub(self.ratio, math.of_size(lanes.splat(1.0))));
        let unexplained = self.top / self.lower - math.norm_sqr(self.ratio);
        if F::IS_REAL { Mask::NONE } else { (miss + unexplained).at_most(lanes.splat(NEAR * NEAR)) }
    }

    /// The length in `λ` over which the prediction should hold.
    #[inline(always)]
    fn radius(&self, math: F) -> Size<F> {
        /// A singularity that lies ahead counts as nearer by this part, and one behind as further.
        const AHEAD: f64 = 0.5;
        /// What one pole does not explain counts so much more, since the prediction knows nothing of it.
        const UNEXPLAINED: f64 = 1.9;
        /// There are others, which the series does not show yet.
        const UNSEEN: f64 = 0.6;
        let lanes = math.lanes();
        let nearness = (self.top / self.lower).sqrt();
        let unexplained = nearness - math.norm_sqr(self.ratio).sqrt();
        let nearness = math.real_part(self.ratio).mul_add(lanes.splat(AHEAD), nearness + lanes.splat(UNSEEN));
        let nearness = unexplained.mul_add(lanes.splat(UNEXPLAINED), nearness);
        // A singularity that moves the point only a little may be passed more closely.
        (nearness * nearness / self.lower.sqrt()).sqrt().sqrt().sqrt() / nearness
    }
}

/// The squares of a step's two Newton updates, in the relative norm.
#[derive(Clone, Copy)]
pub struct Updates<R> {
    pub first: R,
    pub second: R,
}

pub struct SprintControl<F: Field> {
    math: F,
    pace: Pace,
    pub t: Array<F>,
    /// In `λ`. It is 0 until a path has its series.
    radius: Array<F>,
    /// The part of that which the next step takes.
    reach: Array<F>,
    /// See [`Job`](crate::tracker::job::Job).
    creep_until: Array<F>,
    /// See [`Pace::least_update`]. It is a square.
    least_update: Array<F>,
    /// The square of what rounding does to the point, if that is known.
    noise: Array<F>,
    rejections: Array<F>,
    pub steps: Array<F>,
    /// Whether a step in f64 that would pass the waypoint ends there.
    pub stops_at_waypoint: bool,
    pub may_land: bool,
}

impl<F: Field> SprintControl<F> {
    pub fn new(math: F, step_length: StepLength) -> Self {
        let pace = match step_length {
            StepLength::Long => Pace::LONG,
            StepLength::Medium => Pace::MEDIUM,
            StepLength::Short => Pace::SHORT,
        };
        let pace = if F::Lanes::IS_SINGLE {
            pace
        } else {
            Pace {
                aim: AIM_IN_DOUBLE,
                worst: pace.worst.min(WORST_IN_DOUBLE),
                shortest_reach: SHORTEST_REACH_IN_DOUBLE,
                ..pace
            }
        };
        let zero = Zeroable::zeroed();
        Self {
            math,
            pace,
            t: zero,
            radius: zero,
            reach: zero,
            creep_until: zero,
            least_update: zero,
            noise: zero,
            rejections: zero,
            steps: zero,
            stops_at_waypoint: false,
            may_land: true,
        }
    }

    /// A path's first step stays where it is, and finds its series.
    #[inline]
    pub fn start(&mut self, lane: usize, t: f64, creep_until: f64) {
        F::Lanes::set_lane(&mut self.t, lane, t);
        F::Lanes::set_lane(&mut self.creep_until, lane, creep_until);
        F::Lanes::set_lane(&mut self.least_update, lane, self.pace.least_update * self.pace.least_update);
        for array in [&mut self.radius, &mut self.noise, &mut self.rejections, &mut self.steps] {
            F::Lanes::set_lane(array, lane, 0.0);
        }
    }

    /// The next step goes from `t` to `t (1 - λ)`. For `hop`, see [`SprintHomotopy::hop`](super::homotopy::SprintHomotopy::hop).
    #[inline(always)]
    pub fn lambda(&self, hop: Option<f64>) -> Size<F> {
        let (lanes, one) = (self.math.lanes(), self.math.lanes().splat(1.0));
        let mut size = lanes.load(&self.reach) * lanes.load(&self.radius);
        if let Some(hop) = hop {
            let is_first = lanes.load(&self.steps).at_most(lanes.splat(0.0)) & one.at_most(lanes.load(&self.t));
            size = lanes.splat(hop).or_else(is_first, size);
        }
        let mut longest = lanes.splat(LONGEST_STEP);
        if !F::Lanes::IS_SINGLE && self.stops_at_waypoint {
            let way = one - lanes.splat(WAYPOINT) / lanes.load(&self.t);
            longest = longest.or_else(self.below(NEAR_WAYPOINT[1]), longest.min(way));
        }
        let lands = if self.may_land { one.at_most(size) } else { Mask::NONE };
        one.or_else(lands, size.min(longest))
    }

    /// From now on these lanes must not jump, so Newton's method must contract however small its updates are, down to their noise.
    /// `rounding` is the square of what rounding the parameters does to the point.
    #[inline(always)]
    pub fn take_care(&mut self, which: Mask, rounding: Size<F>) {
        /// The noise may be thirty times this sample after a step, and must still pass for a contraction.
        const GROWTH: f64 = 30.0 / WORST_IN_DOUBLE;
        const LEAST: f64 = 1e-7;
        let lanes = self.math.lanes();
        self.noise = lanes.store((rounding * lanes.splat(MARGIN * MARGIN)).or_else(which, lanes.load(&self.noise)));
        let least = (rounding * lanes.splat(GROWTH * GROWTH)).max(lanes.splat(LEAST * LEAST));
        let least = least.min(lanes.splat(self.pace.least_update * self.pace.least_update));
        self.least_update = lanes.store(least.or_else(which, lanes.load(&self.least_update)));
    }

    /// The lanes that the endgame watches, and whose update, a square, is not yet noise. A series is only as good as its point.
    #[inline(always)]
    pub fn wants_more_than(&self, update: Size<F>) -> Mask {
        let lanes = self.math.lanes();
        let is_watched = self.below(NEAR_WAYPOINT[1]) & !self.below(0.0);
        if self.stops_at_waypoint { is_watched & !update.at_most(lanes.load(&self.noise)) } else { Mask::NONE }
    }

    /// Moves on the lanes whose step was good, and gives those.
    #[inline(always)]
    pub fn judge(&mut self, lambda: Size<F>, Updates { first, second }: Updates<Size<F>>) -> Mask {
        let (lanes, one) = (self.math.lanes(), self.math.lanes().splat(1.0));
        let Pace { aim, worst, longest_update, first_reach, longest_reach, growth: [least, most], .. } = self.pace;
        let contraction = second / first.max(lanes.load(&self.least_update));
        let badness = contraction.max(first * lanes.splat(1.0 / (longest_update * longest_update)));
        // `max` may drop a NaN.
        let is_finite = (first + second).at_most(lanes.splat(f32::MAX.into()));
        let accepted = is_finite & badness.at_most(lanes.splat(worst * worst));

        // The prediction's error is of the fourth order, and these are squares.
        let growth = (lanes.splat(aim * aim) / badness).sqrt().sqrt().sqrt();
        // One step's badness says little about the next, so where the radius takes more into account it is followed only halfway.
        let growth = if self.pace.looks_ahead { growth.sqrt().or_else(accepted, growth) } else { growth };
        let growth = growth.min(lanes.splat(most)).or_else(is_finite, lanes.splat(0.0));
        let radius = lanes.load(&self.radius);
        let reach = (lambda / radius * growth.max(lanes.splat(least))).min(lanes.splat(longest_reach));
        let t = lanes.load(&self.t);
        self.t = lanes.store((t * (one - lambda)).or_else(accepted, t));
        let was_cut_short = if F::Lanes::IS_SINGLE { Mask::NONE } else { accepted & self.at_waypoint() };
        let reach = lanes.load(&self.reach).or_else(was_cut_short, reach);
        self.reach = lanes.store(lanes.splat(first_reach).or_else(radius.at_most(lanes.splat(0.0)), reach));
        self.rejections = lanes.store(lanes.splat(0.0).or_else(accepted, lanes.load(&self.rejections) + one));
        self.steps = lanes.store(lanes.load(&self.steps) + one);
        accepted
    }

    #[inline(always)]
    pub fn set_radius(&mut self, accepted: Mask, outlook: &Outlook<F>) {
        let lanes = self.math.lanes();
        let radius =
            if self.pace.looks_ahead { outlook.radius(self.math) } else { (outlook.lower / outlook.top).sqrt() };
        let radius = lanes.splat(LONGEST_STEP).or_else(outlook.has_pole_at_end(self.math), radius);
        let radius = radius.or_else(
            lanes.load(&self.t).at_most(lanes.load(&self.creep_until)),
            radius.min(lanes.splat(CREEPING_RADIUS)),
        );
        self.radius = lanes.store(radius.or_else(accepted, lanes.load(&self.radius)));
    }

    /// The lanes whose `t` is at most this.
    #[inline(always)]
    pub fn below(&self, t: f64) -> Mask {
        self.math.lanes().load(&self.t).at_most(self.math.lanes().splat(t))
    }

    #[inline(always)]
    pub fn at_waypoint(&self) -> Mask {
        self.below(NEAR_WAYPOINT[1]) & !self.past_waypoint()
    }

    #[inline(always)]
    pub fn past_waypoint(&self) -> Mask {
        self.below(NEAR_WAYPOINT[0])
    }

    /// The lanes that are within this much `t` of a singularity.
    #[inline(always)]
    pub fn cornered(&self, room: f64) -> Mask {
        (self.math.lanes().load(&self.radius) * self.math.lanes().load(&self.t)).at_most(self.math.lanes().splat(room))
    }

    /// The lanes that get no further in this precision, or have had their steps.
    #[inline(always)]
    pub fn stuck(&self, most_steps: f64) -> Mask {
        let lanes = self.math.lanes();
        lanes.splat(MOST_REJECTIONS).at_most(lanes.load(&self.rejections))
            | lanes.load(&self.reach).at_most(lanes.splat(self.pace.shortest_reach))
            | lanes.splat(most_steps).at_most(lanes.load(&self.steps))
    }
}
