//! Random arms, their configurations, and a smooth path.

use super::common::experiment::timed;
use super::common::random::Random;
use super::trial::{TRUE_ANSWER, Trial};
use hc_solvers::{Arm, Chain, DhRow, Error};
use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::ops::RangeInclusive;

pub type Angles = [f64; 6];

pub fn distance(a: &Angles, b: &Angles) -> f64 {
    super::manipulator::distance(a, b)
}

pub fn random_chain(random: &mut Random) -> Chain {
    let scale = random.scale();
    Chain::from_dh(&[(); 6].map(|()| DhRow {
        theta: 0.0,
        alpha: random.between(-PI, PI),
        a: random.between(0.2, 1.0) * scale,
        d: random.between(-1.0, 1.0) * scale,
    }))
}

/// The angles that `solve` lists.
fn ranges(arm: &Arm) -> [RangeInclusive<f64>; 6] {
    arm.joints().each_ref().map(super::manipulator::range).map(|[low, high]| low..=high)
}

pub fn random_angles(arm: &Arm, random: &mut Random) -> Angles {
    ranges(arm).map(|range| random.between(*range.start(), *range.end()))
}

/// A joint whose limits allow no right angle is in their middle.
pub fn right_angles(arm: &Arm, random: &mut Random) -> Angles {
    ranges(arm).map(|range| {
        let allowed: Vec<f64> =
            (-8..=8).map(|count| f64::from(count) * FRAC_PI_2).filter(|angle| range.contains(angle)).collect();
        allowed.get(random.index(allowed.len().max(1))).copied().unwrap_or(range.start().midpoint(*range.end()))
    })
}

pub fn solve(arm: &mut Arm, truth: &Angles) -> Trial {
    let hand = arm.forward(truth);
    let (found, seconds) = timed(|| arm.solve(&hand));
    Trial::new(found.iter().flat_map(|found| found.angles()).map(|angles| distance(&angles, truth)), seconds)
}

/// Each joint swings to and fro once, in 1,000 ticks.
pub fn smooth_path(arm: &Arm, random: &mut Random) -> Vec<Angles> {
    const TICKS: u32 = 1000;
    const SWING: f64 = 0.3;
    let middle = ranges(arm).map(|range| random.between(range.start() + SWING, range.end() - SWING));
    let phases = [(); 6].map(|()| random.between(-PI, PI));
    let at = |tick| {
        std::array::from_fn(|k| middle[k] + SWING * (TAU * f64::from(tick) / f64::from(TICKS) + phases[k]).sin())
    };
    (0..=TICKS).map(at).collect()
}

#[derive(Default)]
pub struct Run {
    /// The seconds of each `nearest`, and of a `solve` at every tenth pose.
    pub warm: Vec<f64>,
    pub full: Vec<f64>,
    /// Ticks at which another configuration was nearer than the path's. That happens at a singular pose, where two branches cross.
    pub crossings: usize,
}

pub fn follow(arm: &mut Arm, path: &[Angles], run: &mut Run) -> Result<(), Error> {
    for (last, truth) in path.iter().zip(&path[1..]) {
        let hand = arm.forward(truth);
        let (next, seconds) = timed(|| arm.nearest(&hand, last));
        run.warm.push(seconds);
        run.crossings += usize::from(next?.is_none_or(|next| distance(&next, truth) > TRUE_ANSWER));
    }
    run.full.extend(path.iter().step_by(10).map(|truth| solve(arm, truth).seconds));
    Ok(())
}
