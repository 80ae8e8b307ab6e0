//! The Padé predictor (section 3). Its pole shows how far the nearest singularity is, which a polynomial
//! or Runge-Kutta predictor cannot.
//!
//! A path can be straight to within rounding errors and still pass close to a branch point, as the paper's
//! hyperbolas do. So the Taylor coefficients are taken at a point nudged off the path by 1e-12. The curve
//! through that point bends wherever the Jacobian nears singularity, and f64 resolves its coefficients.

use super::stepper::Stepper;
use crate::homotopies::Homotopy;
use crate::math::complex::{Cx, ROUNDOFF, Slots};
use crate::math::lanes::{Lanes, Real};
use crate::math::random::direction;
use hc_format::TAYLOR_ORDER;

impl<L: Lanes> Stepper<'_, L> {
    /// Evaluates the approximant of equation (19), and sets the weights of equation (17).
    pub fn predict(&mut self) {
        let lanes = self.lanes;
        lanes.enter(
            #[inline(always)]
            move || {
                let (lambda, kick) = (lanes.read(&self.attempts.lambda), lanes.load(&self.attempts.kick));
                let one = Cx { re: lanes.splat(1.0), im: lanes.splat(0.0) };
                for (unknown, series) in self.vectors.series.iter().enumerate() {
                    // The trust radius keeps this denominator near 1.
                    let pole = lambda.mul_sub(lanes.read(&series[TAYLOR_ORDER]), one);
                    let mut x = lanes.read(&series[TAYLOR_ORDER - 1])
                        * Cx { re: pole.re, im: -pole.im }.scale(one.re / pole.norm_sqr());
                    for coefficient in series[..TAYLOR_ORDER - 1].iter().rev() {
                        x = x.mul_add(lambda, lanes.read(coefficient));
                    }
                    // A lane that stays where it is may have no coefficients yet.
                    let x = lanes.read(&series[0]).or_else(self.attempts.staying, x);
                    let floor = lanes.load(&self.vectors.floors[unknown]) * lanes.load(&self.attempts.floor);
                    let mut weight = x.size().max(lanes.read(&series[0]).size()).max(floor);
                    if self.frames.is_shifted {
                        let [from, to] = self.frames.axes(unknown);
                        let origin = lanes
                            .broadcast(from.origin - to.origin)
                            .mul_add(lanes.read(&self.attempts.t), lanes.broadcast(to.origin));
                        let from_origin = (x - origin).size().max(lanes.splat(from.unit.min(to.unit)));
                        weight = weight.min(from_origin);
                    }
                    (self.vectors.weights[unknown], self.vectors.inverse_weights[unknown]) =
                        (lanes.store(weight), lanes.store(one.re / weight));
                    let mut push = lanes.broadcast(direction(unknown)).scale(weight);
                    if L::IS_PRECISE {
                        push = lanes.read(&self.vectors.weakest[unknown]).or_else(self.attempts.kicked_weakest, push);
                    }
                    lanes.write(&mut self.system.slots[unknown], push.scale_add(kick, x));
                }
            },
        );
    }

    /// Finds the Taylor coefficients at the base point, by equation (20), and keeps those of the accepted lanes.
    pub fn expand(&mut self, homotopy: &mut dyn Homotopy<L>) {
        let (lanes, model, accepted) = (self.lanes, self.system.model, self.outcomes.accepted);
        self.system.slots[..self.unknowns].copy_from_slice(self.vectors.base);
        for order in 1..TAYLOR_ORDER {
            homotopy.taylor(&mut self.system, order);
            self.solve();
            let (slots, solution) = self.system.split_at_solution();
            let coefficients = slots[model.coefficient_slots(order)].iter_mut().zip(&mut *self.vectors.series);
            lanes.enter(
                #[inline(always)]
                || {
                    for ((slot, series), solution) in coefficients.zip(solution) {
                        lanes.write(slot, -lanes.read(solution));
                        lanes.write_where(accepted, &mut series[order], -lanes.read(solution));
                    }
                },
            );
        }
        homotopy.taylor(&mut self.system, TAYLOR_ORDER);
        self.solve();
        self.locate_poles();
        if self.is_strict {
            self.locate_zeros();
        }
    }

    /// Keeps the trust radius short of each coordinate's nearest zero. A coordinate can meet a far smaller one of another
    /// path there, and until then the branch points hide behind stronger poles.
    fn locate_zeros(&mut self) {
        let lanes = self.lanes;
        lanes.enter(
            #[inline(always)]
            move || {
                let mut closeness = lanes.load(&self.outcomes.closeness);
                for ([x, velocity, ..], floor) in self.vectors.series.iter().zip(&*self.vectors.floors) {
                    let speed = lanes.read(velocity).size() / lanes.read(x).size().max(lanes.load(floor));
                    closeness = closeness.max(to_taylor_order(speed * speed));
                }
                self.outcomes.closeness = lanes.store(closeness);
            },
        );
    }

    /// Takes the trust radius coordinate by coordinate, since a ratio of norms can hide the nearest pole.
    fn locate_poles(&mut self) {
        let (lanes, accepted) = (self.lanes, self.outcomes.accepted);
        lanes.enter(
            #[inline(always)]
            move || {
                let mut closeness = lanes.splat(0.0);
                for ((series, solution), inverse_weight) in
                    self.vectors.series.iter_mut().zip(self.system.solution()).zip(&*self.vectors.inverse_weights)
                {
                    let top = -lanes.read(solution).scale(lanes.load(inverse_weight));
                    let before = lanes.read(&series[TAYLOR_ORDER - 1]).scale(lanes.load(inverse_weight));
                    let ratio =
                        (top * Cx { re: before.re, im: -before.im }).scale(lanes.splat(1.0) / before.norm_sqr());
                    let by_pole = to_taylor_order(ratio.norm_sqr());
                    // A step over which the top term stays below the roundoff is safe whatever the ratio is.
                    // That also covers 0/0, and a coefficient that is zero by symmetry.
                    let by_size = top.norm_sqr() * lanes.splat(1.0 / (ROUNDOFF * ROUNDOFF));
                    let has_pole = by_pole.at_most(by_size);
                    closeness = closeness.max(by_pole.or_else(has_pole, by_size));
                    lanes.write_where(accepted, &mut series[TAYLOR_ORDER], ratio.or_else(has_pole, lanes.zero()));
                }
                self.outcomes.closeness = lanes.store(closeness);
                self.outcomes.top_coefficient = lanes.store(self.solution_norm());
            },
        );
    }
}

#[inline(always)]
fn to_taylor_order<R: Real>(base: R) -> R {
    let mut power = base;
    for _ in 1..TAYLOR_ORDER {
        power = power * base;
    }
    power
}
