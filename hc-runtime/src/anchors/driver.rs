//! Keeps a real stepper's lanes busy with trips.

use super::orthogonal::Orthogonal;
use super::trip::{TripEnd, Trips};
use crate::math::arena::Arena;
use crate::math::lanes::{Lanes, MOST_LANES, Mask};
use crate::math::reals::Reals;
use crate::model::kernels::Kernels;
use crate::sprint::homotopy::{CompiledHomotopy, SprintHomotopy};
use crate::sprint::stepper::{SprintMemory, SprintStepper};
use crate::tracker::policy::StepLength;

/// From this near its end, a path needs only the polish. That also serves where a fixed pivot is zero at the end itself.
const ARRIVED: f64 = 3e-3;
/// A real path that comes this near a singularity all but always ends there, where its root meets another.
const LEAST_ROOM: f64 = 0.01;

/// A way on real lanes, whose inputs are set one by one.
pub trait RealHomotopy<'k, L: Lanes>: SprintHomotopy<'k, Reals<L>> {
    fn set_input(&mut self, lane: usize, input: usize, from: f64, to: f64);
}

impl<'k, L: Lanes, K: Kernels> RealHomotopy<'k, L> for CompiledHomotopy<'k, Reals<L>, K> {
    #[inline]
    fn set_input(&mut self, lane: usize, input: usize, from: f64, to: f64) {
        self.set_input(lane, input, from, to);
    }
}

impl<'k, L: Lanes, K: Kernels> RealHomotopy<'k, L> for Orthogonal<'k, L, K> {
    #[inline]
    fn set_input(&mut self, lane: usize, input: usize, from: f64, to: f64) {
        self.straight.set_input(lane, input, from, to);
    }
}

/// Takes each due trip until it arrives or is given up.
pub fn run<'k, L: Lanes>(lanes: L, homotopy: impl RealHomotopy<'k, L>, mut arena: Arena<'_>, trips: &mut Trips<'_>) {
    let (model, numbers, most_steps) = (homotopy.model(), trips.numbers, f64::from(trips.most_steps));
    let mut stepper =
        SprintStepper::new(Reals(lanes), StepLength::Medium, homotopy, SprintMemory::take(model, &mut arena));
    (0..model.unknowns()).for_each(|unknown| stepper.measure_from(unknown, numbers.centre().at(unknown)));
    let (mut waiting, mut in_lane, mut busy) = (0..trips.trips.len(), [0; MOST_LANES], Mask::NONE);
    loop {
        for (lane, trip) in (Mask::first(L::WIDTH) & !busy).lanes().zip(&mut waiting) {
            let (anchor, spread, model) =
                (numbers.anchor(trips.anchor(trip)), numbers.spread(), stepper.homotopy.model());
            for (input, &to) in trips.inputs(trip)[..model.inputs()].iter().enumerate() {
                stepper.homotopy.set_input(lane, input, anchor.at(model.unknowns() + input), to);
            }
            (0..model.unknowns())
                .for_each(|unknown| stepper.place(lane, unknown, anchor.at(unknown).into(), spread.at(unknown)));
            stepper.control.start(lane, 1.0, 1.0);
            in_lane[lane] = trip;
            busy.set(lane, true);
        }
        if !busy.any() {
            return;
        }
        let (arrived, stopped) = lanes.enter(
            #[inline(always)]
            || loop {
                stepper.step(busy);
                let arrived = stepper.control.below(ARRIVED);
                let stopped =
                    busy & (arrived | stepper.control.stuck(most_steps) | stepper.control.cornered(LEAST_ROOM));
                if stopped.any() {
                    break (arrived, stopped);
                }
            },
        );
        for lane in stopped.lanes() {
            let (trip, is_spent) = (in_lane[lane], L::lane(&stepper.control.steps, lane) >= most_steps);
            trips.end(trip, if is_spent { TripEnd::OutOfSteps } else { TripEnd::Lost });
            if arrived.has(lane) {
                trips.end(trip, TripEnd::Arrived);
                trips
                    .point_mut(trip)
                    .iter_mut()
                    .enumerate()
                    .for_each(|(unknown, x)| *x = stepper.coordinate(lane, unknown).re);
            }
        }
        busy = busy & !stopped;
    }
}
