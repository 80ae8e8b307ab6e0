//! Collects the real configurations of one pose.

use super::closure::{Loop, MOST_ROOTS, Root};
use super::linkage::Angles;
use super::local::Task;
use super::scatter::scatter;
use super::tracking::{Kind, Outcome, Tracker};
use crate::error::Error;
use std::f64::consts::{PI, TAU};

/// The local searches that are made where the paths' ends may not be all.
const SEARCHES: usize = 32;
/// One for each end of both start sets' paths, and for each search.
pub const MOST_POSTURES: usize = 2 * MOST_ROOTS + SEARCHES + 1;

/// A root whose angles have imaginary parts below this, or are beyond a limit by less, may reach the pose within its tolerance.
const NEARLY: f64 = 1e-3;
/// Two roots this close are a double root that rounding has split.
const SAME_ROOT: f64 = 2e-7;
/// A search that ends this close to a known configuration has found that one.
const SAME_END_OF_SEARCH: f64 = 1e-3;
/// A search that would start beyond a limit by less than this starts on it, and not a whole turn away.
const OVERSHOOT: f64 = 1.0;

#[derive(Clone, Copy)]
pub enum Wanted<'a> {
    All,
    Nearest(&'a Angles),
}

pub struct Postures<'a> {
    pub task: Task<'a>,
    pub wanted: Wanted<'a>,
    /// Each is within the limits. Where all are wanted, no two differ only by whole turns.
    pub found: &'a mut Vec<Angles>,
    /// A search has moved along a curve of configurations, if only one that the tolerance makes.
    pub has_slid: bool,
}

impl Postures<'_> {
    /// Says whether they are all that there are.
    pub fn collect(mut self, tracker: &mut Tracker) -> Result<bool, Error> {
        let closed = Loop::new(self.task.linkage, self.task.target.pose);
        let outcome = tracker.track(&closed.problem(), |root, kind| self.add_end(&closed, root, kind))?;
        if outcome == Outcome::Plain {
            return Ok(true);
        }
        let mut radius = PI;
        if let Wanted::Nearest(near) = self.wanted {
            self.found.iter_mut().for_each(|angles| *angles = self.task.slide(*angles, near));
            radius = self.found.iter().map(|angles| (angles - near).norm()).fold(radius, f64::min);
        }
        // No path need end at a curve's real points, so they are looked for from all over a cube.
        let (home, mut is_complete) = (self.home(), outcome == Outcome::Delicate);
        let limits = self.task.limits;
        let starts =
            scatter().take(SEARCHES).map(|offset| limits.wind_with_slack(&(home + offset * radius), &home, OVERSHOOT));
        for start in [home].into_iter().chain(starts) {
            is_complete &= !self.search_from(&start);
        }
        // A curve on the edge of the workspace draws searches only to a few of its points.
        Ok(is_complete && !self.has_slid && !self.found.iter().any(|angles| self.task.has_shared_axis(angles)))
    }

    /// Of a curve, the point is kept that is nearest to this.
    fn home(&self) -> Angles {
        if let Wanted::Nearest(near) = self.wanted { *near } else { Angles::zeros() }
    }

    fn add_end(&mut self, closed: &Loop<'_>, root: &Root, kind: Kind) {
        let (home, is_nearly_real) = (self.home(), root.iter().all(|z| (z.norm_sqr() - 1.0).abs() < 2.0 * NEARLY));
        if is_nearly_real && kind != Kind::Hint {
            self.settle(&closed.angles(root), &home).into_iter().for_each(|angles| self.add(angles, SAME_ROOT));
        } else if kind != Kind::Sharp {
            self.search_from(&self.task.limits.wind(&closed.angles(root), &home));
        }
    }

    /// Brings angles that all but reach the pose within the limits, and nearest to `home`. A double root that is on a limit may be
    /// found just beyond it.
    fn settle(&self, angles: &Angles, home: &Angles) -> Option<Angles> {
        let limits = self.task.limits;
        let reach = |wound: Angles| {
            let is_close = |other: &Angles| (other - wound).amax() < NEARLY;
            Some(limits.clamp(&wound)).filter(is_close).and_then(|start| self.task.reach(&start))
        };
        let wound = limits.wind_with_slack(angles, home, NEARLY);
        reach(wound).or_else(|| Some(limits.wind(angles, home)).filter(|other| *other != wound).and_then(reach))
    }

    /// Says whether it came to a configuration that was not known.
    fn search_from(&mut self, start: &Angles) -> bool {
        let home = self.home();
        let Some(angles) = self.task.reach(start).and_then(|angles| self.settle(&angles, &home)) else { return false };
        let is_new = !self.has(&angles, SAME_END_OF_SEARCH);
        if is_new || matches!(self.wanted, Wanted::Nearest(_)) {
            let nearer = self.task.slide(angles, &home);
            self.has_slid |= (nearer - angles).amax() > SAME_END_OF_SEARCH;
            self.add(nearer, SAME_END_OF_SEARCH);
        }
        is_new
    }

    fn has(&self, angles: &Angles, radius: f64) -> bool {
        self.found
            .iter()
            .any(|known| (known - angles).iter().all(|gap| (gap - TAU * (gap / TAU).round()).abs() < radius))
    }

    fn add(&mut self, angles: Angles, radius: f64) {
        if matches!(self.wanted, Wanted::Nearest(_)) || !self.has(&angles, radius) {
            self.found.push(angles);
        }
    }
}
