//! Tells, in f64, that a path leads to infinity or to a curve.
//!
//! Such a path settles as `t` falls: the valuation of its growth becomes steady, or its point comes to rest. One that leads to a
//! regular root of a nearly special problem does so too at first, and then stirs again, the more the further that problem is from the
//! special one. So once a path has less unrest than rounding the parameters would cause, the problem is special within their rounding.

use super::probes::{Probed, is_regular, shake};
use super::step_control::SprintControl;
use super::stepper::SprintMemory;
use crate::math::field::{Array, Field, Size};
use crate::math::lanes::{Lanes, MOST_LANES, Mask, Real};
use crate::math::tolerance::{FEW_ULPS, MARGIN};
use crate::tracker::endgame::valuation::{SLOWEST_DIVERGENCE, STEADY};
use crate::tracker::policy::AT_REST;
use bytemuck::Zeroable;

/// Rounding counts as the path's own once it has grown by this factor, and while it is within it of growing as `1/t`. One that stays
/// as it is has another cause, and a root may hide below it.
const CLEAR_GROWTH: f64 = 30.0;
/// What counts as rounding is so many times one sample of it. A path's second derivative is ten to twenty times as noisy as its point.
const SAMPLES: f64 = 2.0 * MARGIN;

/// Rounding that is large enough to explain more than this could hide a root that double-double would find.
const MOST_UNREST: f64 = 1e-3;
/// Where exact zeros make a problem special, rounding explains nothing. The careful tracker needs only a few steps from this `t`.
const DEEPEST: f64 = 1e-22;

/// One way in which a path can settle. Its numbers are squares.
#[derive(Clone, Copy)]
struct Calm<F: Field> {
    /// The larger of the first two samples of the rounding.
    first_rounding: Array<F>,
    last_rounding: Array<F>,
    /// The largest sample, if each had grown as `1/t` since.
    due_rounding: Array<F>,
    last_unrest: Array<F>,
}

/// The lanes that have made a step, and those of them that have made no more than one since the waypoint.
#[derive(Clone, Copy)]
struct Turn<R> {
    moved: Mask,
    are_early: Mask,
    /// The square of the factor by which `t` has fallen.
    fall: R,
}

impl<F: Field> Calm<F> {
    fn forget(&mut self, lane: usize) {
        F::Lanes::set_lane(&mut self.first_rounding, lane, FEW_ULPS * FEW_ULPS);
        F::Lanes::set_lane(&mut self.due_rounding, lane, 0.0);
    }

    /// Gives the lanes that have settled.
    #[inline(always)]
    fn observe(&mut self, lanes: F::Lanes, turn: Turn<Size<F>>, unrest: Size<F>, rounding: Size<F>) -> Mask {
        let Turn { moved, are_early, fall } = turn;
        let (first, last) = (lanes.load(&self.first_rounding), lanes.load(&self.last_rounding));
        let (due, last_unrest) = (lanes.load(&self.due_rounding), lanes.load(&self.last_unrest));
        let (first, due) =
            (first.max(rounding).or_else(are_early, first), (due / fall).max(rounding).or_else(moved, due));
        (self.first_rounding, self.due_rounding) = (lanes.store(first), lanes.store(due));
        self.last_rounding = lanes.store(rounding.or_else(moved, last));
        self.last_unrest = lanes.store(unrest.or_else(moved, last_unrest));

        let clear = lanes.splat(CLEAR_GROWTH * CLEAR_GROWTH);
        let is_growing = (first * clear).at_most(rounding) & due.at_most(rounding * clear);
        // One sample or one unrest can be small by chance, so those before count too. A true unrest falls as `t²` or slower.
        let bound = rounding.max(last / fall) * lanes.splat(SAMPLES * SAMPLES);
        moved & is_growing & unrest.at_most(bound) & (last_unrest * fall * fall).at_most(bound)
    }
}

/// What is known of each lane's path since the waypoint.
pub struct Endgame<'m, F: Field> {
    /// For the probes.
    room: &'m mut [F::Slot],
    t: Array<F>,
    drift: F::Slot,
    growth: Calm<F>,
    motion: Calm<F>,
    were_at_waypoint: Mask,
    /// It was at a regular root, and has been calm since.
    are_sound: Mask,
    /// It grows as a power of `t`.
    pub is_growing: Mask,
    verdicts: [Verdict; MOST_LANES],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It has not been at the waypoint, or was at no regular root there.
    Unseen,
    Open,
    Diverges,
    AtRest,
    /// It is still growing at [`DEEPEST`].
    GrowsOn,
}

impl<'m, F: Field> Endgame<'m, F> {
    pub fn new(room: &'m mut [F::Slot]) -> Self {
        let (zero, none) = (Zeroable::zeroed(), Mask::NONE);
        let calm = Calm { first_rounding: zero, last_rounding: zero, due_rounding: zero, last_unrest: zero };
        Self {
            room,
            t: zero,
            drift: Zeroable::zeroed(),
            growth: calm,
            motion: calm,
            were_at_waypoint: none,
            are_sound: none,
            is_growing: none,
            verdicts: [Verdict::Unseen; MOST_LANES],
        }
    }

    /// Looks at the lanes that have just made a step, to the waypoint or beyond it. It gives those that should go no further.
    #[inline(never)]
    pub fn observe(
        &mut self,
        math: F,
        homotopy: &mut dyn Probed<'_, F>,
        memory: &SprintMemory<'_, F>,
        control: &mut SprintControl<F>,
        moved: Mask,
    ) -> Mask {
        math.lanes().enter(
            #[inline(always)]
            || self.judge(math, homotopy, memory, control, moved),
        )
    }

    #[inline(always)]
    fn judge(
        &mut self,
        math: F,
        homotopy: &mut dyn Probed<'_, F>,
        memory: &SprintMemory<'_, F>,
        control: &mut SprintControl<F>,
        moved: Mask,
    ) -> Mask {
        shake(math, homotopy, memory, self.room);
        let (lanes, model, one) = (math.lanes(), homotopy.model(), math.lanes().splat(1.0));
        let shifts = &homotopy.slots()[model.solution_slots()];
        // Growth is that of one linear function, which the largest coordinates make up. Motion is each coordinate's own.
        let [mut size, mut bend, mut shift] = [lanes.splat(0.0); 3];
        let [mut first, mut second, mut shaken] = [math.of_size(size); 3];
        for ((series, change), floor) in memory.series.iter().zip(shifts).zip(&*memory.floors) {
            let (x, change, floor) = (math.load(&series[0]), math.load(change), lanes.load(floor));
            let (facing, weight) = (math.times(math.conjugate(x), one / floor), one / math.norm_sqr(x).max(floor));
            first = math.mul_add(facing, math.load(&series[1]), first);
            second = math.mul_add(facing, math.load(&series[2]), second);
            shaken = math.mul_add(facing, change, shaken);
            size = size + math.real_part(math.mul(facing, x));
            bend = math.norm_sqr(math.load(&series[2])).mul_add(weight, bend);
            shift = math.norm_sqr(change).mul_add(weight, shift);
        }
        let (scale, t) = (one / size, lanes.load(&control.t));
        let valuation = math.times(first, -scale);
        let drift = math.times_add(second, scale + scale, math.sub(valuation, math.mul(valuation, valuation)));
        let power = math.real_part(valuation);
        let twist = math.norm_sqr(math.sub(valuation, math.of_size(power)));
        let is_growing = one.at_most(size)
            & power.at_most(lanes.splat(SLOWEST_DIVERGENCE))
            & (math.norm_sqr(drift) + twist).at_most(power * power * lanes.splat(STEADY * STEADY));

        let (are_at_waypoint, fall) = (moved & control.at_waypoint(), t / lanes.load(&self.t));
        let turn = Turn { moved, are_early: are_at_waypoint | (moved & self.were_at_waypoint), fall: fall * fall };
        // The drift's part that is linear in `t` drops out, and one that a hidden root causes stays whole.
        let unrest = math.times(math.times_add(math.load(&self.drift), -fall, drift), one / (one - turn.fall));
        let rounding = math.norm_sqr(math.times(shaken, scale));
        let is_steady = is_growing & math.norm_sqr(unrest).at_most(lanes.splat(MOST_UNREST * MOST_UNREST));
        let diverges = is_steady & self.growth.observe(lanes, turn, math.norm_sqr(unrest), rounding);
        let is_near = bend.at_most(lanes.splat((AT_REST / MARGIN) * (AT_REST / MARGIN)));
        let is_at_rest = is_near & self.motion.observe(lanes, turn, bend, shift);
        control.take_care(moved, shift);

        self.t = lanes.store(t.or_else(moved, lanes.load(&self.t)));
        let drift = math.or_else(drift, moved, math.load(&self.drift));
        math.store(&mut self.drift, drift);
        self.were_at_waypoint = are_at_waypoint | (self.were_at_waypoint & !moved);
        self.is_growing = (is_growing & moved) | (self.is_growing & !moved);

        let have_ended = diverges | is_at_rest | (moved & control.below(DEEPEST));
        // At the very end the factors may be too poor for the probe. But once a path is calm, a jump would show as unrest.
        let are_calm = moved & !are_at_waypoint & (is_steady | is_near);
        let are_probed = are_at_waypoint | (are_calm & !self.are_sound);
        let noise = lanes.load(&self.motion.due_rounding);
        let are_regular = if are_probed.any() {
            are_probed & is_regular(math, homotopy, memory, noise, self.room)
        } else {
            Mask::NONE
        };
        self.are_sound = (are_calm & are_regular) | (self.are_sound & (are_calm | !moved));
        for lane in ((are_at_waypoint & are_regular) | (have_ended & self.are_sound)).lanes() {
            self.verdicts[lane] = match () {
                () if are_at_waypoint.has(lane) => Verdict::Open,
                () if diverges.has(lane) => Verdict::Diverges,
                () if is_at_rest.has(lane) => Verdict::AtRest,
                () => Verdict::GrowsOn,
            };
        }
        have_ended | (are_at_waypoint & !are_regular)
    }

    pub fn verdict(&self, lane: usize) -> Verdict {
        self.verdicts[lane]
    }

    /// For a lane that gets another path.
    pub fn forget(&mut self, lane: usize) {
        F::Lanes::set_lane(&mut self.t, lane, 1.0);
        self.growth.forget(lane);
        self.motion.forget(lane);
        self.is_growing.set(lane, false);
        self.verdicts[lane] = Verdict::Unseen;
    }
}
