//! Carries a proof about what is tracked over to the equations as written.
//!
//! The functions of the parameters are enclosed, so the test holds for their true values. Where no denominator vanishes and every
//! square root is principal, the tracked roots and the user's are the same, one for one.

use super::enclosure::{Reality, Sign};
use super::unproved::Unproved;
use crate::math::disc::{Disc, Discs, WideDisc, up};
use crate::math::double_double::Wide;
use crate::model::description::Model;
use crate::model::translation::Translation;
use num_complex::Complex64;
use std::marker::PhantomData;

const MATH: Discs<Wide<f64>> = Discs(PhantomData);

/// All the tracked parameters. A disc is finite only where no cut passes through a function's argument. So from real data, those that
/// are finite hold real values.
pub fn parameters(
    translation: Option<&Translation<'_>>,
    tracked: usize,
    given: &[Complex64],
) -> Result<Vec<WideDisc>, Unproved> {
    let mut all: Vec<WideDisc> = given.iter().copied().map(Disc::exactly).collect();
    if !given.iter().all(|value| value.is_finite()) {
        return Err(Unproved::NotFinite);
    }
    if let Some(own) = translation {
        let (mut slots, given) = (vec![Disc::exactly(0.0); own.room()], all.clone());
        all.extend(own.run(&own.derive, MATH, given.into_iter(), &mut slots).iter());
    }
    let is_enclosed = all.iter().all(|disc| disc.reach().is_finite());
    all.truncate(tracked);
    if is_enclosed { Ok(all) } else { Err(Unproved::NearCutOrPole) }
}

/// A user's point, as it is tracked.
pub fn lifted(model: &Model<'_>, parameters: &[WideDisc], point: &[Complex64]) -> Result<Vec<Complex64>, Unproved> {
    let Some(own) = model.translation.filter(|_| point.iter().all(|x| x.is_finite())) else {
        return Ok(point.to_vec());
    };
    let (mut tracked, parameters) =
        (vec![Complex64::ZERO; model.unknowns()], parameters.iter().map(|disc| disc.value()));
    own.lift(point, &parameters.collect::<Vec<_>>(), &mut tracked, &mut vec![Disc::exactly(0.0); own.room()]);
    if tracked.iter().all(|y| y.is_finite()) { Ok(tracked) } else { Err(Unproved::NearCutOrPole) }
}

/// The user's unknowns, for a box of tracked ones.
pub fn declared(
    own: &Translation<'_>,
    parameters: &[WideDisc],
    tracked: &[WideDisc],
) -> Result<Vec<WideDisc>, Unproved> {
    let mut slots = vec![Disc::exactly(0.0); own.room()];
    let holds = |(index, disc): (usize, WideDisc)| {
        if index < own.poles { disc.excludes_zero() } else { disc.value().re > up(disc.radius) }
    };
    let inputs = tracked.iter().chain(parameters).copied();
    let is_clear = own.run(&own.conditions, MATH, inputs, &mut slots).iter().enumerate().all(holds);
    let (declared, _) = own.read(MATH, tracked.iter().copied(), &mut slots);
    if is_clear && declared.iter().all(|disc| disc.reach().is_finite()) {
        Ok(declared.to_vec())
    } else {
        Err(Unproved::NearCutOrPole)
    }
}

/// What is hidden may be complex where all that the user declared is real.
pub fn reality(of_tracked: Reality, declared: &[WideDisc]) -> Reality {
    match of_tracked {
        Reality::Real => Reality::Real,
        _ if declared.iter().any(|disc| disc.value().im.abs() > up(disc.radius)) => Reality::NotReal,
        _ => Reality::Undecided,
    }
}

/// An angle whose disc reaches ±π may be at either end of its range.
pub fn signs(own: &Translation<'_>, reality: Reality, declared: &[WideDisc]) -> Vec<Sign> {
    let mut signs: Vec<Sign> = declared.iter().map(|disc| Sign::of(disc, reality)).collect();
    let is_at_end = |&unknown: &usize| declared[unknown].reach() >= std::f64::consts::PI;
    own.angles.iter().filter(is_at_end).for_each(|unknown| signs[unknown] = Sign::Undecided);
    signs
}
