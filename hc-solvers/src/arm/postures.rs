//! Collects the real configurations of one goal.

use super::closure::{Loop, MOST_ROOTS, Root};
use super::cycle::Cycle;
use super::kinematics::Values;
use super::local::{Answer, Task};
use super::quasirandom::quasirandom;
use super::tracking::{Kind, Outcome, Tracker};
use crate::error::Error;
use std::f64::consts::PI;

/// The local searches that are made where the paths' ends may not be all.
const SEARCHES: usize = 32;
/// The values at which a joint is swept.
const SLICES: usize = 24;
/// One for each end of all slices' paths, and for each search.
pub const MOST_POSTURES: usize = 4 * SLICES * MOST_ROOTS;

/// Two roots this close are a double root that rounding has split.
const SAME_ROOT: f64 = 2e-7;
/// A search that ends this close to a known configuration has found that one.
const SAME_END_OF_SEARCH: f64 = 1e-3;
/// A search that would start beyond a limit by less than this starts on it, and not a whole turn away.
const OVERSHOOT: f64 = 1.0;

#[derive(Clone, Copy)]
pub enum Wanted<'a> {
    All,
    Nearest(&'a Values),
}

pub struct Postures<'a> {
    pub task: Task<'a>,
    pub wanted: Wanted<'a>,
    /// Each is within the limits. Where all are wanted, no two differ only by whole turns.
    pub found: &'a mut Vec<Answer>,
    /// A search has moved along a curve of configurations, if only one that the tolerance makes.
    pub has_slid: bool,
}

impl Task<'_> {
    /// A root whose angles have imaginary parts below this, or are beyond a limit by less, may reach the goal within its tolerance. A
    /// double root moves by about the square root of that.
    pub fn nearly(&self) -> f64 {
        (10.0 * self.target.tolerance.sqrt()).clamp(1e-3, 1.0)
    }

    /// Gives `each` the real parts of each end of a slice, with how far that is from being a real configuration.
    pub fn track(
        &self,
        tracker: &mut Tracker,
        cycle: &Cycle,
        swept: &Values,
        each: &mut dyn FnMut(Values, f64, Kind),
    ) -> Result<Outcome, Error> {
        /// The condition number of a root that is exact.
        const PLAIN_CONDITION: f64 = 1e5;
        let (slice, plain) = (cycle.slice(self, swept), PLAIN_CONDITION.min(0.1 / self.target.tolerance));
        let closed = Loop::new(&slice.linkage, slice.pose);
        let mut read = |root: &Root, kind: Kind| {
            let height = root.iter().map(|z| (z.norm_sqr() - 1.0).abs() / 2.0).fold(0.0, f64::max);
            if height < self.nearly() || kind != Kind::Sharp || cycle.is_swept.contains(&true) {
                let (values, further) = slice.read(self, &closed.values(root));
                each(values, height.max(further), kind);
            }
        };
        Ok(tracker.track(&closed, plain, &mut read)?)
    }
}

impl Postures<'_> {
    /// Says whether they are all that there are. That is never known where a joint is swept.
    pub fn collect(mut self, tracker: &mut Tracker) -> Result<bool, Error> {
        let (task, home) = (self.task, self.home());
        let cycle = Cycle::new(&task);
        let outcome = match cycle.is_swept.contains(&true) {
            true => self.sweep(tracker, &cycle).map(|_| Outcome::Curve)?,
            false => task.track(tracker, &cycle, &task.limits.lower, &mut |values, height, kind| {
                self.add_end(&values, height, kind)
            })?,
        };
        if outcome == Outcome::Plain
            || (outcome == Outcome::Soft && !self.found.iter().any(|own| task.is_loose(&own.values)))
        {
            return Ok(true);
        }
        let mut radius = PI;
        if let Wanted::Nearest(near) = self.wanted {
            self.found.iter_mut().for_each(|own| *own = task.slide(*own, near));
            radius = self.found.iter().map(|own| (own.values - near).norm()).fold(radius, f64::min);
        }
        // No path need end at a curve's real points, so they are looked for from all over a cube.
        let mut is_complete = outcome <= Outcome::Delicate;
        let starts = quasirandom()
            .take(SEARCHES)
            .map(|offset| task.limits.wind_with_slack(&(home + offset * radius), &home, OVERSHOOT));
        for start in [home].into_iter().chain(starts) {
            is_complete &= !self.search_from(&start);
        }
        // A curve on the edge of the workspace draws searches only to a few of its points.
        Ok(is_complete
            && !self.has_slid
            && !self.found.iter().any(|own| task.has_shared_axis(&own.values) || task.is_loose(&own.values)))
    }

    /// Searches from the ends of all slices that may be near a configuration. It says whether no path was lost.
    pub fn sweep(&mut self, tracker: &mut Tracker, cycle: &Cycle) -> Result<bool, Error> {
        /// From further off than this, a neighbouring slice has the better start.
        const PROMISING: f64 = 0.6;
        let (task, home, mut is_whole) = (self.task, self.home(), true);
        for (slice, mut unit) in quasirandom().take(SLICES).enumerate() {
            cycle.sweeps().take(1).for_each(|joint| unit[joint] = (2 * slice + 1) as f64 / SLICES as f64 - 1.0);
            let mut search = |values: Values, height: f64, _| {
                let start = task.limits.wind(&values, &home);
                if height < PROMISING && (task.limits.clamp(&start) - start).amax() < PROMISING {
                    task.reach(&start)
                        .and_then(|own| self.settle(&own.values))
                        .into_iter()
                        .for_each(|own| self.add(own, SAME_END_OF_SEARCH));
                }
            };
            is_whole &= task.track(tracker, cycle, &task.limits.spread(&unit, &home), &mut search)? != Outcome::Lost;
        }
        Ok(is_whole)
    }

    /// Of a curve, the point is kept that is nearest to this.
    fn home(&self) -> Values {
        if let Wanted::Nearest(near) = self.wanted { *near } else { Values::zeros() }
    }

    fn add_end(&mut self, values: &Values, height: f64, kind: Kind) {
        if height < self.task.nearly() && kind != Kind::Hint {
            self.settle(values).into_iter().for_each(|own| self.add(own, SAME_ROOT));
        } else if kind != Kind::Sharp {
            self.search_from(&self.task.limits.wind(values, &self.home()));
        }
    }

    /// Brings values that all but reach the goal within the limits, and nearest to home. A root that is on a limit may be found just
    /// beyond it, where another turn may be exact.
    fn settle(&self, values: &Values) -> Option<Answer> {
        let (limits, home, nearly) = (&self.task.limits, &self.home(), self.task.nearly());
        let reach = |wound: Values| {
            Some(limits.clamp(&wound))
                .filter(|other| (other - wound).amax() < nearly)
                .and_then(|start| self.task.reach(&start))
        };
        let wound = limits.wind_with_slack(values, home, nearly);
        let is_enough = |own: &Answer| own.is_exact || matches!(self.wanted, Wanted::Nearest(_));
        let (first, other) =
            (reach(wound), || Some(limits.wind(values, home)).filter(|other| *other != wound).and_then(reach));
        first.filter(is_enough).or_else(other).or(first)
    }

    /// A search that a limit stops may get round to the other side without it.
    fn reach(&self, start: &Values) -> Option<Answer> {
        let free = Task { limits: self.task.limits.released(), ..self.task };
        let is_limited = (self.task.limits.upper - self.task.limits.lower).iter().any(|range| range.is_normal());
        self.settle(&self.task.reach(start).or_else(|| is_limited.then(|| free.reach(start))?)?.values)
    }

    /// Says whether it came to a configuration that was not known.
    fn search_from(&mut self, start: &Values) -> bool {
        let Some(own) = self.reach(start) else { return false };
        let is_new = !self.has(&own, SAME_END_OF_SEARCH);
        if is_new || matches!(self.wanted, Wanted::Nearest(_)) {
            let nearer = self.task.slide(own, &self.home());
            self.has_slid |= (nearer.values - own.values).amax() > SAME_END_OF_SEARCH;
            self.add(nearer, SAME_END_OF_SEARCH);
        }
        is_new
    }

    /// One that only just reaches the goal adds nothing beside an exact one.
    fn has(&self, own: &Answer, radius: f64) -> bool {
        self.found.iter().any(|known| {
            let radius = if known.is_exact && !own.is_exact {
                self.task.nearly()
            } else if own.is_exact {
                radius
            } else {
                SAME_END_OF_SEARCH
            };
            known.is_exact >= own.is_exact && self.task.limits.gap(&known.values, &own.values).amax() < radius
        })
    }

    fn add(&mut self, own: Answer, radius: f64) {
        if let Wanted::All = self.wanted {
            if self.has(&own, radius) {
                return;
            }
            let task = self.task;
            self.found.retain(|known| {
                known.is_exact || !own.is_exact || task.limits.gap(&known.values, &own.values).amax() >= task.nearly()
            });
        }
        self.found.extend((self.found.len() < MOST_POSTURES).then_some(own));
    }
}
