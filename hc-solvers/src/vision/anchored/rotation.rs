//! Views that differ only by turns, or in which most points are so far away that they seem to.

use super::position::{Seen, normalised};
use super::residuals::{Model, squared_transfers, transfer};
use crate::robust::{Estimator, WIDEST, is_beyond_chance};
use crate::vision::rays::motion_between;
use nalgebra::{Isometry3, Point3, UnitQuaternion};
use std::f64::consts::PI;

/// The turns that take two points' rays from the first view to the others.
pub fn turns_of<const VIEWS: usize>(sample: &[Seen<VIEWS>]) -> Option<Model<VIEWS>> {
    let triangle = |view: usize| {
        let [a, b] = [0, 1].map(|point| sample[point].rays[view].normalize());
        [Point3::origin(), (a + b).into(), a.into()]
    };
    let mut turns = [UnitQuaternion::identity(); VIEWS];
    for (view, turn) in turns.iter_mut().enumerate().skip(1) {
        *turn = motion_between(&triangle(0), &triangle(view))?.rotation;
    }
    Some(Model::of_turns(turns))
}

pub struct Turns<const VIEWS: usize>;

impl<const VIEWS: usize> Estimator for Turns<VIEWS> {
    type Match = Seen<VIEWS>;
    type Model = Model<VIEWS>;
    const SAMPLE: usize = 2;

    fn solve(&mut self, sample: &[Seen<VIEWS>], models: &mut Vec<Model<VIEWS>>) {
        models.extend(turns_of(sample));
    }

    fn squared_error(&self, model: &Model<VIEWS>, seen: &Seen<VIEWS>) -> f64 {
        squared_transfers(&model.rotations, seen)
    }

    fn refine(&self, model: &Model<VIEWS>, inliers: &[Seen<VIEWS>], scale: f64) -> Model<VIEWS> {
        model.refined(inliers, scale)
    }
}

/// Finds translations to go with known turns, from the points that those leave out.
pub struct Shifts<const VIEWS: usize> {
    pub turns: Model<VIEWS>,
    pub threshold: f64,
}

impl<const VIEWS: usize> Shifts<VIEWS> {
    /// Whether more of these points' parallax leads along the poses' epipolar lines than would if it had any direction.
    pub fn shows(&self, model: &Model<VIEWS>, off_turns: &[Seen<VIEWS>]) -> bool {
        /// About as many translations as a threshold can tell apart.
        const TRIES: usize = 10_000;
        let parallax = |seen: &Seen<VIEWS>| {
            (1..VIEWS).map(|view| transfer(&self.turns.rotations[view], seen, view).norm()).fold(0.0, f64::max)
        };
        let expected: f64 = off_turns.iter().map(|seen| (self.threshold / parallax(seen)).min(1.0).asin() / PI).sum();
        let count = off_turns.iter().filter(|seen| self.squared_error(model, seen) < self.threshold.powi(2)).count();
        is_beyond_chance(count.saturating_sub(Self::SAMPLE), expected, TRIES)
    }
}

impl<const VIEWS: usize> Estimator for Shifts<VIEWS> {
    type Match = Seen<VIEWS>;
    type Model = Model<VIEWS>;
    const SAMPLE: usize = 2;

    /// A translation is in the plane of each point's two rays. Its length puts the first point at the depth 1.
    fn solve(&mut self, sample: &[Seen<VIEWS>], models: &mut Vec<Model<VIEWS>>) {
        let pose = |view: usize| {
            let [a, b] = [0, 1]
                .map(|point| (self.turns.rotations[view] * sample[point].rays[0]).cross(&sample[point].rays[view]));
            let (along, across) = (a.cross(&b), sample[0].rays[view].cross(&a.cross(&b)));
            let shift = along * (across.dot(&a) / across.norm_squared().max(f64::MIN_POSITIVE));
            if view == 0 {
                Isometry3::identity()
            } else {
                Isometry3::from_parts(shift.into(), self.turns.poses[view].rotation)
            }
        };
        models.push(Model::new(normalised(std::array::from_fn(pose))));
    }

    fn squared_error(&self, model: &Model<VIEWS>, seen: &Seen<VIEWS>) -> f64 {
        model.squared_error(seen, (WIDEST * self.threshold).powi(2))
    }
}
