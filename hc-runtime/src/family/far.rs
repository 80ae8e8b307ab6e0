//! Takes the ends of a far problem from its local coordinates back to the user's.
//!
//! Both problems have the same roots. But far parameters are rounded more coarsely, so a problem may be special within its rounding
//! where the local one is not, and a coordinate near zero loses its digits. Only an end to which neither matters stands.

use super::framing::Framer;
use crate::inspection::LOOSE;
use crate::model::frame::Frame;
use crate::paths::store::{PathStore, State};
use crate::status::Status;
use crate::tracker::classify::carried;
use crate::tracker::policy::Tier;
use crate::tracker::result::PathResult;
use core::f64::consts::SQRT_2;
use num_complex::Complex64;

/// Rounding the parameters may move a root by this part of its scale. Its condition number is from one sample, and may be far too low.
const FIRM: f64 = LOOSE / 100.0;

/// Each end then stands, or is a regular root that is due for a check, or is due for the careful tracker.
pub fn bring_back(store: &mut PathStore<'_>, framer: &mut Framer<'_>, parameters: &[Complex64]) {
    let (model, shift) = (framer.model, framer.shift_of(parameters));
    framer.leave_local(shift.as_ref());
    let Some(shift) = shift else { return };
    let (frames, magnification) = (framer.frames(), shift.magnification(model, parameters, Frame(framer.to)));
    let ends = store.points.chunks_mut(store.unknowns).zip(&mut *store.results);
    for ((point, result), state) in ends.zip(&mut *store.states) {
        point.iter_mut().enumerate().for_each(|(unknown, x)| x.re += shift.at(model, unknown));
        // An accuracy is in moduli, which `|re| + |im|` may exceed by this factor.
        let error = |unknown: usize| {
            SQRT_2 * f64::from(result.accuracy) * (point[unknown] - shift.at(model, unknown)).l1_norm()
        };
        let drift = f64::from(result.condition.0) * f64::EPSILON * magnification;
        let kept = match result.status {
            Status::AtInfinity => Some(*result),
            Status::Regular if drift <= FIRM && result.effort.extended_steps == 0 => {
                carried(point, &frames, result, error)
            }
            _ => None,
        };
        if kept.is_none() {
            *state = if result.is_simple { State { tier: Tier::Check, t: 0.0, ..State::DUE } } else { State::DUE };
        }
        *result = kept.unwrap_or(PathResult { effort: result.effort, ..PathResult::UNFINISHED });
    }
}
