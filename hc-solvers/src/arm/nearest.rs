//! The configuration that is nearest to a given one: by a warm start where that will do, and otherwise from all.

use super::cycle::Cycle;
use super::goal::Aim;
use super::kinematics::Values;
use super::local::{Answer, LEEWAY, Task};
use super::postures::{Postures, Wanted};
use super::quasirandom::quasirandom;
use super::tracking::Tracker;
use super::{valley, warm};
use crate::error::Error;

/// Within this, in radians, a local search from a configuration finds the answer that is nearest, unless the arm is singular.
const CLOSE: f64 = 0.25;
/// A few ticks of a control loop.
const SMALL_WAY: f64 = 0.03;

pub struct Search<'a> {
    pub task: Task<'a>,
    pub near: &'a Values,
    pub tracker: &'a mut Tracker,
    pub found: &'a mut Vec<Answer>,
}

impl Search<'_> {
    /// With whether a nearer one can have been missed.
    pub fn nearest(&mut self) -> Result<(Option<Values>, bool), Error> {
        let (task, near) = (self.task, self.near);
        if !task.kinematics.may_reach(&task.target) {
            return Ok((None, true));
        }
        let six = self.is_plain_six().then(|| near.fixed_resize(0.0));
        let warm = match six {
            Some(near) => warm::nearest(&task, &near)
                .map(|angles| warm::padded(&angles))
                .filter(|own| task.limits.clamp(own) == *own),
            None => task.glide(near).map(|own| own.values).filter(|own| self.is_worth(own, None)),
        };
        if warm.is_some() {
            return Ok((warm, true));
        }
        // A goal's rounding can swing a straight wrist anywhere, or put it just out of reach.
        let rough = task.approach(near).filter(|own| !own.is_exact);
        if let Some(rough) = rough.map(|own| own.values).filter(|own| (own - near).norm() < CLOSE) {
            let is_best = match task.reach(&rough).filter(|own| own.is_exact) {
                Some(exact) => !self.is_worth(&exact.values, Some(&rough)),
                None => (rough - near).norm() <= LEEWAY * task.target.tolerance,
            };
            if is_best {
                return Ok((Some(rough), true));
            }
        }
        self.found.clear();
        let is_complete = match six.and_then(|near| valley::nearest(task, &near)) {
            Some(angles) => return Ok((Some(warm::padded(&angles)), true)),
            None if Cycle::new(&task).spare > 0 => self.roam()?,
            None => Postures { task, wanted: Wanted::Nearest(near), found: self.found, has_slid: false }
                .collect(self.tracker)?,
        };
        let [rough, exact] = [false, true].map(|is_exact| {
            let all = self.found.iter().chain(&rough).filter(|own| own.is_exact == is_exact).map(|own| own.values);
            all.min_by(|a, b| task.distance(a, near).total_cmp(&task.distance(b, near)))
        });
        Ok((exact.filter(|own| rough.is_none_or(|rough| self.is_worth(own, Some(&rough)))).or(rough), is_complete))
    }

    /// The tests of six revolute joints have no weights.
    fn is_plain_six(&self) -> bool {
        let Task { kinematics, limits, target, weights } = &self.task;
        let is_plain =
            |joint: usize| !kinematics.screws[joint].slides && !limits.is_held(joint) && weights[joint] == 1.0;
        matches!(target.aim, Aim::Whole(_))
            && target.is_even()
            && (kinematics.count, kinematics.screws.len()) == (6, 6)
            && (0..6).all(is_plain)
    }

    /// Whether an exact answer is worth its further way, beside one that is within the tolerance, or beside staying where that will do. It
    /// may be ten times as far while that is a small way, and otherwise twice. One on another branch has no such claim.
    fn is_worth(&self, exact: &Values, rough: Option<&Values>) -> bool {
        const OTHER_BRANCH: f64 = 1.0;
        let (task, near) = (&self.task, self.near);
        let (far, close) = (task.distance(exact, near), rough.map_or(0.0, |rough| task.distance(rough, near)));
        let is_apart = rough.is_some_and(|rough| (exact - rough).norm() > OTHER_BRANCH);
        let allowed = if is_apart { 0.0 } else { (9.0 * close).min(close.max(SMALL_WAY)) };
        far - close <= allowed + LEEWAY * task.target.tolerance
            || (rough.is_none() && task.judge(&task.guess(near)).is_none())
    }

    /// With joints to spare, it searches from all over the limits until it has a few answers, and slides the nearest of those. It says
    /// whether the first was close. Slices come last, for a goal that few configurations reach.
    pub fn roam(&mut self) -> Result<bool, Error> {
        const ENOUGH: usize = 4;
        const SLID: usize = 2;
        /// Once it has one answer, and while it has none.
        const MOST_STARTS: [usize; 2] = [12, 512];
        let (task, near) = (self.task, self.near);
        let (starts, mut is_close) = (quasirandom().map(|unit| task.limits.spread(&unit, near)), false);
        for (tried, start) in [*near].into_iter().chain(starts).enumerate() {
            if is_close || self.found.len() == ENOUGH || tried >= MOST_STARTS[usize::from(self.found.is_empty())] {
                break;
            }
            let found = task
                .reach(&start)
                .map(|own| Answer { values: task.limits.clamp(&task.limits.wind(&own.values, near)), ..own });
            is_close = tried == 0 && found.is_some_and(|own| (own.values - near).norm() < CLOSE);
            self.found.extend(found);
        }
        if self.found.is_empty() {
            Postures { task, wanted: Wanted::Nearest(near), found: self.found, has_slid: false }
                .sweep(self.tracker, &Cycle::new(&task))?;
        }
        self.found.sort_unstable_by(|a, b| task.distance(&a.values, near).total_cmp(&task.distance(&b.values, near)));
        self.found.iter_mut().take(SLID).for_each(|own| *own = task.slide(*own, near));
        Ok(is_close)
    }

    /// The configuration that misses the goal least. Of those that miss it alike, it is the nearest.
    pub fn closest(&self) -> Values {
        const SEARCHES: usize = 48;
        /// Near its least, a miss changes only with the square of a step.
        const SAME_MISS: f64 = 1e-9;
        let (task, near) = (self.task, self.near);
        let starts = quasirandom().take(SEARCHES).map(|unit| task.limits.spread(&unit, near));
        let mut best = task.come_close(near);
        for own in starts.map(|start| task.come_close(&task.limits.wind(&task.come_close(&start).values, near))) {
            let is_nearer = own.miss <= best.miss + SAME_MISS
                && task.distance(&own.values, near) < task.distance(&best.values, near);
            best = if is_nearer || own.miss < best.miss - SAME_MISS { own } else { best };
        }
        best.values
    }
}
