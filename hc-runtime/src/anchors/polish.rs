//! Refines the ends of real paths in f64, and keeps those that are roots.

use super::orthogonal::Orthogonal;
use super::trip::{TripEnd, Trips};
use crate::math::arena::Arena;
use crate::math::lanes::{Lanes, MOST_LANES, Mask, Real};
use crate::math::random::direction;
use crate::model::kernels::Kernels;
use crate::model::memory::memory;
use crate::sprint::homotopy::SprintHomotopy;

/// Every other update has fresh factors. A simple root needs two or three.
const MOST_UPDATES: usize = 8;
/// After an update this small, the error is that of f64.
const CONVERGED: f64 = 1e-9;
/// An unknown's unit is at least this part of its value, so that `CONVERGED` is well above its rounding.
const LEAST_UNIT: f64 = 1e-4;

memory! {
    pub struct PolishMemory<L: Lanes> for model {
        let point: [L::Array; model.unknowns()],
        let units: [L::Array; model.unknowns()],
        let residuals: [L::Array; model.equations()],
        let slopes: [L::Array; model.equations()],
    }
}

struct Polisher<'m, L: Lanes, K> {
    lanes: L,
    homotopy: Orthogonal<'m, L, K>,
    memory: PolishMemory<'m, L>,
}

/// Decides each trip that has arrived. Unless `may_move`, its point is only tested.
pub fn run<'m, L: Lanes, K: Kernels>(
    lanes: L,
    homotopy: Orthogonal<'m, L, K>,
    mut arena: Arena<'m>,
    trips: &mut Trips<'_>,
    may_move: bool,
) {
    let model = homotopy.model();
    let mut polisher = Polisher { lanes, homotopy, memory: PolishMemory::take(model, &mut arena) };
    let (centre, spread, mut waiting) = (trips.numbers.centre(), trips.numbers.spread(), 0..trips.trips.len());
    loop {
        let (mut in_lane, mut busy) = ([0; MOST_LANES], Mask::NONE);
        for (lane, trip) in (0..L::WIDTH).zip(waiting.by_ref().filter(|&trip| trips.is(trip, TripEnd::Arrived))) {
            for (input, &to) in trips.inputs(trip).iter().enumerate() {
                polisher.homotopy.straight.set_input(lane, input, to, to);
            }
            for (unknown, &x) in trips.point(trip).iter().enumerate() {
                let unit = (x - centre.at(unknown)).abs().max(spread.at(unknown)).max(LEAST_UNIT * x.abs());
                L::set_lane(&mut polisher.homotopy.slots()[unknown], lane, x);
                L::set_lane(&mut polisher.memory.units[unknown], lane, unit);
            }
            in_lane[lane] = trip;
            busy.set(lane, true);
        }
        if !busy.any() {
            return;
        }
        let roots = lanes.enter(
            #[inline(always)]
            || {
                polisher.homotopy.move_to(lanes.splat(0.0));
                let converged = if may_move { polisher.refine(busy) } else { busy };
                if may_move && !model.has_surplus() {
                    converged
                } else {
                    converged & polisher.meets_all(trips.tolerance)
                }
            },
        );
        for lane in busy.lanes() {
            trips.end(in_lane[lane], if roots.has(lane) { TripEnd::Root } else { TripEnd::Lost });
            trips
                .point_mut(in_lane[lane])
                .iter_mut()
                .zip(polisher.homotopy.slots())
                .for_each(|(x, slot)| *x = L::lane(slot, lane));
        }
    }
}

impl<L: Lanes, K: Kernels> Polisher<'_, L, K> {
    /// Newton's method. It gives the lanes in which that converges.
    #[inline(always)]
    fn refine(&mut self, busy: Mask) -> Mask {
        let (lanes, model, mut open) = (self.lanes, self.homotopy.model(), busy);
        for round in 0..MOST_UPDATES {
            if round % 2 == 0 {
                self.homotopy.jacobian();
                self.homotopy.factor();
            } else {
                self.homotopy.value();
            }
            self.homotopy.substitute();
            let ((point, updates), mut norm) =
                (self.homotopy.slots().split_at_mut(model.layout.solution), lanes.splat(0.0));
            for ((x, update), unit) in point.iter_mut().zip(&*updates).zip(&self.memory.units[..model.unknowns()]) {
                let relative = lanes.load(update) / lanes.load(unit);
                norm = relative.mul_add(relative, norm);
                *x = lanes.store((lanes.load(x) - lanes.load(update)).or_else(open, lanes.load(x)));
            }
            open = open & !norm.at_most(lanes.splat(CONVERGED * CONVERGED));
            if !open.any() {
                break;
            }
        }
        busy & !open
    }

    /// The lanes in which each equation's residual is at most what a move of `tolerance` units makes.
    #[inline(always)]
    fn meets_all(&mut self, tolerance: f64) -> Mask {
        /// The slopes are measured over this many units, in a few directions.
        const PROBE: f64 = 1e-3;
        const DIRECTIONS: usize = 3;
        let (lanes, model) = (self.lanes, self.homotopy.model());
        self.memory.point.copy_from_slice(&self.homotopy.slots()[..model.unknowns()]);
        self.homotopy.value();
        self.memory.residuals.copy_from_slice(&self.homotopy.slots()[model.residual_slots()]);
        self.memory.slopes.fill(lanes.store(lanes.splat(0.0)));
        for probe in 0..DIRECTIONS {
            for (unknown, (x, unit)) in self.memory.point.iter().zip(&*self.memory.units).enumerate() {
                let along = lanes.splat(PROBE * direction(probe + DIRECTIONS * unknown).re);
                self.homotopy.slots()[unknown] = lanes.store(lanes.load(unit).mul_add(along, lanes.load(x)));
            }
            self.homotopy.value();
            let moved = self.homotopy.slots()[model.residual_slots()].iter().zip(&*self.memory.residuals);
            for (slope, (moved, residual)) in self.memory.slopes.iter_mut().zip(moved) {
                *slope = lanes.store(lanes.load(slope) + (lanes.load(moved) - lanes.load(residual)).abs());
            }
        }
        self.homotopy.slots()[..model.unknowns()].copy_from_slice(self.memory.point);
        let mut meets = !Mask::NONE;
        for (residual, slope) in self.memory.residuals.iter().zip(&*self.memory.slopes) {
            meets = meets & lanes.load(residual).abs().at_most(lanes.load(slope) * lanes.splat(tolerance / PROBE));
        }
        meets
    }
}
