//! What the endgame measures at a path's point, with the factors of the step that led there.

use super::homotopy::SprintHomotopy;
use super::stepper::SprintMemory;
use crate::math::field::{Field, Size};
use crate::math::lanes::{Lanes, Mask, Real};
use crate::math::random::direction;
use crate::model::description::Model;

/// What the probes ask of a homotopy. Behind this they are not compiled again for each system.
pub trait Probed<'k, F: Field> {
    fn model(&self) -> &'k Model<'k>;
    fn slots(&mut self) -> &mut [F::Slot];
    fn prepare(&mut self);
    fn value(&mut self);
    fn substitute(&mut self);
}

impl<'k, F: Field, W: SprintHomotopy<'k, F>> Probed<'k, F> for W {
    fn model(&self) -> &'k Model<'k> {
        W::model(self)
    }

    fn slots(&mut self) -> &mut [F::Slot] {
        W::slots(self)
    }

    fn prepare(&mut self) {
        W::prepare(self);
    }

    fn value(&mut self) {
        W::value(self);
    }

    fn substitute(&mut self) {
        W::substitute(self);
    }
}

/// Leaves in the solution's slots one sample of how far rounding moves the point: the difference of Newton's updates there and at a
/// point beside it, for parameters whose last digits are changed.
#[inline(always)]
pub fn shake<F: Field>(
    math: F,
    homotopy: &mut dyn Probed<'_, F>,
    memory: &SprintMemory<'_, F>,
    residuals: &mut [F::Slot],
) {
    /// With less, the rounding of a small term in a large sum would be the same at both points.
    const BESIDE: f64 = 1e-11;
    let (model, series) = (homotopy.model(), &*memory.series);
    homotopy.slots().iter_mut().zip(series).for_each(|(x, series)| *x = series[0]);
    homotopy.value();
    residuals.copy_from_slice(&homotopy.slots()[model.square_slots()]);
    for (index, slot) in homotopy.slots()[..model.unknowns() + model.parameters()].iter_mut().enumerate() {
        let change = math.broadcast(direction(index) * if index < model.unknowns() { BESIDE } else { f64::EPSILON });
        math.store(slot, math.mul_add(math.load(slot), change, math.load(slot)));
    }
    homotopy.prepare();
    homotopy.value();
    for (own, before) in homotopy.slots()[model.square_slots()].iter_mut().zip(residuals) {
        math.store(own, math.sub(math.load(own), math.load(before)));
    }
    homotopy.substitute();
    let (point, solution) = homotopy.slots().split_at_mut(model.layout.solution);
    for ((change, beside), [x, ..]) in solution.iter_mut().zip(&*point).zip(series) {
        math.store(change, math.sub(math.load(change), math.sub(math.load(beside), math.load(x))));
    }
}

/// The lanes whose point is a regular root at its `t`. Many families have a curve of spurious roots in every problem, and a path that
/// has jumped there goes on as if nothing had happened. But Newton's method does not undo a move along it, which is the Jacobian's
/// weakest direction. `noise` is the square of the point's.
#[inline(always)]
pub fn is_regular<F: Field>(
    math: F,
    homotopy: &mut dyn Probed<'_, F>,
    memory: &SprintMemory<'_, F>,
    noise: Size<F>,
    kicks: &mut [F::Slot],
) -> Mask {
    /// The move is at least this long, and so many times the noise.
    const KICK: f64 = 1e-6;
    const ABOVE_NOISE: f64 = 100.0;
    /// On a curve that is double, three quarters of it are left.
    const MOST_LEFT: f64 = 0.25;
    let (lanes, model) = (math.lanes(), homotopy.model());
    // Any move shows the sizes of the rows. With those mixed, the solution is in the weakest direction.
    for (unknown, ((x, series), weight)) in
        homotopy.slots().iter_mut().zip(&*memory.series).zip(&*memory.weights).enumerate()
    {
        let size = lanes.splat(KICK) / lanes.load(weight).sqrt();
        math.store(x, math.times_add(math.broadcast(direction(unknown)), size, math.load(&series[0])));
    }
    homotopy.value();
    for (row, residual) in homotopy.slots()[model.square_slots()].iter_mut().enumerate() {
        math.store(residual, math.mul(math.load(residual), math.broadcast(direction(model.unknowns() + row))));
    }
    homotopy.substitute();

    let square = (noise * lanes.splat(ABOVE_NOISE * ABOVE_NOISE)).max(lanes.splat(KICK * KICK));
    let scale = (square / memory.norm(math, &homotopy.slots()[model.solution_slots()])).sqrt();
    let (point, solution) = homotopy.slots().split_at_mut(model.layout.solution);
    for (((x, series), weakest), kick) in point.iter_mut().zip(&*memory.series).zip(&*solution).zip(&mut *kicks) {
        math.store(kick, math.times(math.load(weakest), scale));
        math.store(x, math.add(math.load(&series[0]), math.load(kick)));
    }
    homotopy.value();
    homotopy.substitute();
    for (update, kick) in homotopy.slots()[model.solution_slots()].iter_mut().zip(kicks) {
        math.store(update, math.sub(math.load(update), math.load(kick)));
    }
    memory.norm(math, &homotopy.slots()[model.solution_slots()]).at_most(square * lanes.splat(MOST_LEFT * MOST_LEFT))
}
