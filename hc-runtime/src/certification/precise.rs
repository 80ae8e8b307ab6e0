//! Krawczyk's test in as many digits as it takes, for a root that double-double cannot prove.

use super::krawczyk::Proved;
use super::unproved::Unproved;
use crate::algebra::field::Work;
use crate::math::disc::{Disc, up};
use crate::math::double_double::Wide;
use crate::math::ring::Ring;
use crate::model::description::Model;
use crate::model::frame::Frame;
use crate::multiprecision::ball::{BigBall, Bits};
use crate::settle::equations::Equations;
use crate::settle::newton::{FIRST_BITS, Radii, converge, krawczyk};
use crate::settle::problem::{Derived, ExactProblem};
use num_complex::Complex64;

/// About a second for each point.
const MOST_WORK: u64 = 1_000_000_000;
/// A radius is shown in f64, and must not underflow.
const LEAST_RADIUS: f64 = 1e-300;

/// Newton's method starts from `tracked`, if there is such a point. A box is shown with its centre in double-double, so the test is
/// made about that centre.
pub fn prove(
    model: &Model<'_>,
    inputs: &[Complex64],
    point: &[Complex64],
    tracked: Option<&[BigBall]>,
) -> Result<Proved, Unproved> {
    let (problem, work) =
        (ExactProblem::new(model, inputs, Frame::PLAIN, Derived::Functions), Work::new(MOST_WORK, &|| false));
    let given = || point.iter().map(|&x| x.into()).collect();
    let mut x: Vec<BigBall> = tracked.map_or_else(given, |tracked| tracked.iter().map(BigBall::centre).collect());
    for bits in (1..).map(|doublings| Bits(FIRST_BITS.0 << doublings)) {
        let mut equations = Equations::of(&problem, &bits);
        if !matches!(converge(&mut equations, Frame::PLAIN, &mut x, &work), Ok(true)) {
            break;
        }
        let split = |x: &BigBall| [x.value(), bits.sub(x, &x.value().into()).value()];
        let parts: Vec<[Complex64; 2]> = x.iter().map(split).collect();
        let centres: Vec<BigBall> = parts.iter().map(|&[high, low]| bits.add(&high.into(), &low.into())).collect();
        match krawczyk(&mut equations, Frame::PLAIN, &centres, LEAST_RADIUS.into(), &work) {
            Ok(Some(Radii { inner, outer })) => {
                let discs = parts.iter().zip(inner).map(|(&[high, low], radius)| Disc {
                    centre: Wide { high: high.into(), low: low.into() },
                    radius: up(radius.value()),
                });
                let outer = outer.iter().map(|radius| radius.value()).collect();
                return Proved { inner: discs.collect(), outer }.if_near(point);
            }
            Ok(None) if bits.0 <= 2 * problem.resolution() => {}
            _ => break,
        }
    }
    Err(Unproved::NotRegular)
}
