//! The self-motion of an arm with one joint to spare: the curves of configurations that reach one goal, within the limits.
//!
//! An arc that meets a limit ends where that joint is held there, and those ends are all solved for. A closed one is found if a slice or a
//! search meets it. Each is then traced.

use super::cycle::Cycle;
use super::kinematics::Values;
use super::limits::ROUNDING;
use super::local::{Answer, Task};
use super::postures::{Postures, Wanted};
use super::quasirandom::quasirandom;
use super::tracking::{Kind, Outcome, Tracker};
use crate::error::Error;

/// The points of all arcs together, which is over 500 radians of them.
pub const MOST_POINTS: usize = 1 << 13;
pub const MOST_ARCS: usize = 1 << 9;
/// In radians, and the most that the direction may turn in one.
const LONGEST_STEP: f64 = 0.08;
const SHARPEST_TURN: f64 = 0.1;
/// An arc ends where a step must be shorter, as where two cross.
const SHORTEST_STEP: f64 = 1e-5;

#[derive(Clone, Debug)]
pub struct Traced {
    pub points: std::ops::Range<usize>,
    pub is_closed: bool,
}

#[derive(Debug, Default)]
pub struct Arcs {
    pub points: Vec<Values>,
    pub list: Vec<Traced>,
}

impl Arcs {
    pub fn with_room() -> Self {
        Self { points: Vec::with_capacity(MOST_POINTS), list: Vec::with_capacity(MOST_ARCS) }
    }

    /// It says whether they are all: no path was lost, no arc met a singular configuration, and there was room.
    pub fn collect(&mut self, task: &Task<'_>, tracker: &mut Tracker, seeds: &mut Vec<Answer>) -> Result<bool, Error> {
        const SEARCHES: usize = 32;
        let mut postures = Postures { task: *task, wanted: Wanted::All, found: seeds, has_slid: false };
        let mut is_whole = postures.sweep(tracker, &Cycle::new(task))?;
        let searched =
            quasirandom().take(SEARCHES).filter_map(|unit| task.reach(&task.limits.spread(&unit, &Values::zeros())));
        seeds.drain(..).chain(searched).for_each(|seed| is_whole &= self.add(task, seed));
        let ends = (0..task.kinematics.count)
            .flat_map(|joint| [task.limits.lower[joint], task.limits.upper[joint]].map(|end| (joint, end)));
        for (joint, end) in ends.filter(|&(joint, end)| end.is_finite() && !task.limits.is_held(joint)) {
            let held = Task { limits: task.limits.holding(joint, end), ..*task };
            let cycle = Cycle::new(&held);
            // Otherwise the joint has one value along each arc.
            if !cycle.is_swept.contains(&true) {
                let outcome = held.track(tracker, &cycle, &held.limits.lower, &mut |values, height, kind| {
                    let start = held.limits.wind(&values, &Values::zeros());
                    let is_near = height.max((held.limits.clamp(&start) - start).amax()) < task.nearly();
                    is_whole &= is_near
                        .then(|| held.reach(&start))
                        .flatten()
                        .is_none_or(|seed| self.add(task, seed) && kind == Kind::Sharp);
                })?;
                is_whole &= outcome < Outcome::Curve;
            }
        }
        Ok(is_whole)
    }

    /// Traces the arc through a seed, unless that is known. It says whether that could be done to its ends.
    fn add(&mut self, task: &Task<'_>, seed: Answer) -> bool {
        if self.list.iter().any(|arc| lies_on(task, &seed.values, &self.points[arc.points.clone()])) {
            return true;
        } else if self.list.len() == MOST_ARCS || self.points.len() == MOST_POINTS {
            return false;
        }
        let (first, free) =
            (self.points.len(), Task { limits: task.limits.released(), weights: Values::repeat(1.0), ..*task });
        let tries = quasirandom().take(3).map(|unit| free.along(&seed.values, &(unit * LONGEST_STEP)));
        let longest = tries.clone().max_by(|a, b| a.norm().total_cmp(&b.norm()));
        let direction = longest.and_then(|longest| longest.try_normalize(0.0)).unwrap_or_default();
        let is_curve =
            tries.clone().all(|own| (own - direction * direction.dot(&own)).norm() <= SHARPEST_TURN * own.norm());
        self.points.push(seed.values);
        let mut ends = [self.trace(task, &free, first, direction, seed.is_exact); 2];
        if ends[0] != End::Closed {
            self.points[first..].reverse();
            ends[1] = self.trace(task, &free, first, -direction, seed.is_exact);
        }
        self.list.push(Traced { points: first..self.points.len(), is_closed: ends.contains(&End::Closed) });
        is_curve && !ends.contains(&End::Stuck)
    }

    /// Goes on from the last point.
    fn trace(&mut self, task: &Task<'_>, free: &Task<'_>, first: usize, mut direction: Values, is_exact: bool) -> End {
        let (mut length, start) = (LONGEST_STEP / 4.0, self.points[first]);
        while let Some(&here) =
            self.points.last().filter(|_| length >= SHORTEST_STEP && self.points.len() < MOST_POINTS)
        {
            let ahead = here + direction * length;
            let is_ahead = |next: &Answer| (next.values - ahead).norm() <= SHARPEST_TURN * length;
            let onward =
                |next: Answer| Some((next.values, free.along(&next.values, &(direction * length)).try_normalize(0.0)?));
            let is_smooth = |(_, onward): &(Values, Values)| (onward - direction).norm() <= SHARPEST_TURN;
            let Some((next, onward)) = free.approach(&ahead).filter(is_ahead).and_then(onward).filter(is_smooth) else {
                length /= 2.0;
                continue;
            };
            let passes = |end: &Values| {
                Some(here + task.limits.gap(&here, end))
                    .filter(|end| (end - here).dot(&direction) > ROUNDING && is_between(end, &here, &next))
            };
            let others = self
                .list
                .iter()
                .flat_map(|arc| [arc.points.start, arc.points.end - 1])
                .map(|end| (End::Met, &self.points[end]));
            let met =
                [(End::Closed, &start)].into_iter().chain(others).find_map(|(kind, end)| Some((kind, passes(end)?)));
            let mut stop = met.map_or(next, |(_, end)| end);
            if task.limits.clamp(&stop) != stop {
                // An arc may run along a limit, where only the goal's rounding takes it beyond.
                let is_beside =
                    |own: &Answer| own.is_exact >= is_exact && (own.values - stop).norm() <= SHARPEST_TURN * length;
                let Some(beside) = task.approach(&stop).filter(is_beside) else {
                    self.points.extend(at_limit(task, &here, &stop));
                    return End::Limit;
                };
                stop = beside.values;
            }
            self.points.push(stop);
            if let Some((kind, _)) = met {
                return kind;
            }
            (direction, length) = (onward, (1.5 * length).min(LONGEST_STEP));
        }
        End::Stuck
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    /// At its own first point, or at the end of another arc.
    Closed,
    Met,
    Limit,
    /// At a singular configuration, or with no more room.
    Stuck,
}

/// Where an arc leaves the limits between two of its points, unless that is at the first.
fn at_limit(task: &Task<'_>, inside: &Values, outside: &Values) -> Option<Values> {
    let clamped = task.limits.clamp(outside);
    let share = |joint: usize| (clamped[joint] - inside[joint]) / (outside[joint] - inside[joint]);
    let joint = (0..task.kinematics.count)
        .filter(|&joint| clamped[joint] != outside[joint])
        .min_by(|&a, &b| share(a).total_cmp(&share(b)))?;
    let held = Task { limits: task.limits.holding(joint, clamped[joint]), ..*task };
    held.reach(&inside.lerp(outside, share(joint)))
        .map(|end| end.values)
        .filter(|end| (end - inside).amax() > ROUNDING && is_between(end, inside, outside))
}

/// Whether a point is as near to a chord as its arc may be.
fn is_between(point: &Values, from: &Values, to: &Values) -> bool {
    let (chord, offset) = (to - from, point - from);
    let share = (offset.dot(&chord) / chord.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    (offset - chord * share).norm() <= SHARPEST_TURN / 4.0 * chord.norm() + 10.0 * SHORTEST_STEP
}

fn lies_on(task: &Task<'_>, point: &Values, arc: &[Values]) -> bool {
    let is_close = |from: &Values| {
        (0..task.kinematics.count)
            .all(|joint| task.limits.gap_in(joint, point[joint] - from[joint]).abs() < 2.0 * LONGEST_STEP)
    };
    let chords = arc.iter().zip(arc.iter().skip(1).chain(arc.last()));
    chords
        .filter(|(from, _)| is_close(from))
        .any(|(from, to)| is_between(&(from + task.limits.gap(from, point)), from, to))
}
