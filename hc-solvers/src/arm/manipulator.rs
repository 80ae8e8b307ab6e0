//! The solver for any arm.

use super::arcs::{Arcs, MOST_POINTS};
use super::chain::{Axis, Chain, Joint};
use super::cycle::Cycle;
use super::goal::{Goal, Tolerance};
use super::kinematics::{Kinematics, Values};
use super::limits::{Limits, ROUNDING};
use super::local::{Answer, Task};
use super::nearest::Search;
use super::postures::{MOST_POSTURES, Postures, Wanted};
use super::preparation::GoalKind;
use super::tracking::Tracker;
use crate::error::{Error, check_finite};
use nalgebra::Isometry3;
use std::path::Path;

/// Poses arrive with six decimals or as f32, which is ten times finer.
const DEFAULT_TOLERANCE: f64 = 1e-5;
/// Six decimals move a point by up to this in the description's units, which is more than that part of a finger's length.
const SIX_DECIMALS: f64 = 1e-6;
/// The most configurations that one call lists.
const MOST_ROWS: usize = 1 << 15;

/// An arm with 2 to 9 joints that turn or slide, and any that mimic those. Once it is made, no call allocates or panics, but for an error's
/// text.
///
/// Its values are those of its [`joints`](Self::joints): radians, or lengths in the units of its description.
#[derive(Debug)]
pub struct Manipulator {
    pub(super) model: Model,
    tracker: Tracker,
    found: Vec<Answer>,
    arcs: Arcs,
    /// What is lent to the user: the postures, and then the configurations.
    rows: Vec<Values>,
    was_complete: bool,
}

#[derive(Debug)]
pub(super) struct Model {
    chain: Chain,
    joints: Vec<Joint>,
    kinematics: Kinematics,
    limits: Limits,
    tolerance: Tolerance,
    weights: Values,
}

impl Model {
    pub fn task(&self, goal: &Goal) -> Result<Task<'_>, Error> {
        let mut task = Task {
            kinematics: &self.kinematics,
            limits: self.limits,
            target: self.kinematics.target(goal, self.tolerance)?,
            weights: self.weights,
        };
        for (index, value) in goal.held.iter().enumerate().filter_map(|(index, value)| Some((index, (*value)?))) {
            let joint = self
                .joints
                .get(index)
                .ok_or(Error::InvalidSetting { why: "a goal holds a joint that the arm does not have" })?;
            if !(value.is_finite() && joint.limits.contains(&value)) {
                return Err(Error::OutsideLimits { joint: joint.name.clone(), value, limits: joint.limits() });
            }
            task.limits = task.limits.holding(index, value / self.kinematics.units[index]);
        }
        Ok(task)
    }

    fn padded(&self, given: &[f64], rest: f64) -> Result<Values, Error> {
        let is_whole = given.len() == self.joints.len();
        is_whole.then(|| Values::from_fn(|joint, _| given.get(joint).copied().unwrap_or(rest))).ok_or(
            Error::WrongLength { of: "values, one for each joint", given: given.len(), needed: self.joints.len() },
        )
    }

    fn values(&self, given: &[f64]) -> Result<Values, Error> {
        check_finite("a joint's value", given)
            .and(self.padded(given, 0.0))
            .map(|values| values.component_div(&self.kinematics.units))
    }

    /// The hand's pose for any numbers.
    pub fn hand(&self, values: &Values) -> Isometry3<f64> {
        self.kinematics.hand(values)
    }

    fn set_weights(&mut self, weights: &Values) {
        let own = weights.map(f64::sqrt).component_mul(&self.kinematics.units);
        self.weights = own / own.rows(0, self.joints.len()).max();
    }
}

impl Task<'_> {
    /// Each whole turn of a posture that the limits allow. One that is just beyond a limit may still reach the goal from there.
    pub fn turns(self, posture: &Values) -> impl Iterator<Item = Values> + Clone {
        self.limits.turns(posture, self.nearly()).filter_map(move |values| match self.limits.clamp(&values) {
            clamped if (clamped - values).amax() <= ROUNDING => Some(clamped),
            clamped => self.approach(&clamped).map(|own| own.values),
        })
    }

    /// The turn of a posture that is nearest to zero.
    pub fn plain(&self, posture: &Values) -> Values {
        self.limits.clamp(&self.limits.wind(posture, &Values::zeros()))
    }
}

impl Manipulator {
    /// The arm between two links of a URDF file.
    ///
    /// # Errors
    /// As for [`Chain::from_urdf`] and [`new`](Self::new).
    pub fn from_urdf(path: impl AsRef<Path>, base: &str, tip: &str) -> Result<Self, Error> {
        Self::new(&Chain::from_urdf(path, base, tip)?)
    }

    /// Finds starts for the arm's paths, which takes a part of a second.
    ///
    /// # Errors
    /// If the chain has too few joints or too many, or one is floating, planar or spherical, or has no axis or no range.
    pub fn new(chain: &Chain) -> Result<Self, Error> {
        Ok(Self::for_goals(chain, &GoalKind::ALL)?.0)
    }

    /// With the paths of the last kind, unless that leaves a joint to spare.
    pub(super) fn for_goals(chain: &Chain, kinds: &[GoalKind]) -> Result<(Self, Option<usize>), Error> {
        let joints = chain.leaders()?;
        let kinematics = Kinematics::new(chain, &joints)?;
        let (limits, usual) = (Limits::of(&joints, &kinematics), DEFAULT_TOLERANCE * kinematics.length);
        let tolerance = Tolerance { distance: usual.max(SIX_DECIMALS.min(10.0 * usual)), angle: DEFAULT_TOLERANCE };
        let mut model = Model { chain: chain.clone(), joints, kinematics, limits, tolerance, weights: Values::zeros() };
        model.set_weights(&Values::repeat(1.0));
        let mut tracker = Tracker::new(model.kinematics.screws.iter().any(|screw| screw.slides));
        let task = model.task(&Goal::pose(chain.hand))?;
        let paths = kinds.iter().fold(None, |_, kind| kind.prepare(&task, &mut tracker));
        // Of all postures that there is room for, a singular goal has at most this many.
        let rows = 64_usize.saturating_mul(limits.most_turns(1.0)).clamp(2 * MOST_POINTS, MOST_ROWS);
        let (found, rows) = (Vec::with_capacity(MOST_POSTURES), Vec::with_capacity(rows));
        Ok((Self { model, tracker, found, arcs: Arcs::with_room(), rows, was_complete: true }, paths))
    }

    /// The joints that have values, from the base on. One that mimics another is left out, and narrows that one's limits.
    pub fn joints(&self) -> &[Joint] {
        &self.model.joints
    }

    /// About the farthest that the hand is from the first joint.
    pub fn length(&self) -> f64 {
        self.model.kinematics.length
    }

    /// How near the hand must come to a goal.
    pub fn tolerance(&self) -> Tolerance {
        self.model.tolerance
    }

    /// With zeros, only exact answers count.
    ///
    /// # Errors
    /// If one is negative or not finite.
    pub fn set_tolerance(&mut self, tolerance: Tolerance) -> Result<(), Error> {
        let is_valid = [tolerance.distance, tolerance.angle].iter().all(|own| *own >= 0.0 && own.is_finite());
        is_valid
            .then(|| self.model.tolerance = tolerance)
            .ok_or(Error::InvalidSetting { why: "a tolerance must be finite and not negative" })
    }

    /// Sets what each joint's squared difference counts for in [`nearest`](Self::nearest). They are all 1 at first.
    ///
    /// # Errors
    /// Unless there is one for each joint, finite and above 0.
    pub fn set_weights(&mut self, weights: &[f64]) -> Result<(), Error> {
        let (padded, is_valid) =
            (self.model.padded(weights, 0.0)?, weights.iter().all(|own| *own > 0.0 && own.is_finite()));
        is_valid
            .then(|| self.model.set_weights(&padded))
            .ok_or(Error::InvalidSetting { why: "a weight must be finite and above 0" })
    }

    /// The hand's pose in the base's frame.
    ///
    /// # Errors
    /// Unless there is a finite value for each joint.
    pub fn forward(&self, joints: &[f64]) -> Result<Isometry3<f64>, Error> {
        Ok(self.model.hand(&self.model.values(joints)?))
    }

    /// The axis of each of the chain's joints, mimic ones too, in the base's frame and with the point that its description has for it.
    ///
    /// # Errors
    /// As for [`forward`](Self::forward).
    pub fn axes(&self, joints: &[f64]) -> Result<impl Iterator<Item = Axis>, Error> {
        let (given, model) = (self.model.values(joints).and(self.model.padded(joints, 0.0))?, &self.model);
        Ok(model.chain.joints.iter().zip(&model.kinematics.screws).scan(
            Isometry3::identity(),
            move |motion, (joint, screw)| {
                *motion *= joint.motion(joint.drive().1 * given[screw.leader] + joint.drive().2).ok()?;
                Some(joint.axis.moved(motion))
            },
        ))
    }

    /// Every configuration within the limits that reaches the goal. With one joint to spare, they are [arcs](JointSets::arcs). With
    /// more, they are only some.
    ///
    /// # Errors
    /// If the goal is not finite, has a direction that is zero, or holds a joint outside its limits.
    pub fn solve(&mut self, goal: &Goal) -> Result<JointSets<'_>, Error> {
        let (task, spare, mut is_complete) = (self.model.task(goal)?, &mut 0, true);
        self.found.clear();
        self.rows.clear();
        self.arcs.points.clear();
        self.arcs.list.clear();
        if task.kinematics.may_reach(&task.target) {
            *spare = Cycle::new(&task).spare;
            is_complete = match spare {
                1 => self.arcs.collect(&task, &mut self.tracker, &mut self.found)?,
                2.. => Search { task, near: &Values::zeros(), tracker: &mut self.tracker, found: &mut self.found }
                    .roam()
                    .map(|_| false)?,
                0 => Postures { task, wanted: Wanted::All, found: &mut self.found, has_slid: false }
                    .collect(&mut self.tracker)?,
            };
        }
        self.rows.extend(self.found.iter().map(|own| task.plain(&own.values)).chain(self.arcs.points.iter().copied()));
        let (postures, mut turns) = (self.rows.len(), self.found.iter().flat_map(|own| task.turns(&own.values)));
        self.rows.extend(turns.by_ref().take(self.rows.capacity() - postures));
        self.rows.iter_mut().for_each(|row| row.component_mul_assign(&task.kinematics.units));
        let (postures, with_turns) = self.rows.split_at(postures);
        let (all, is_complete) =
            (if *spare == 1 { postures } else { with_turns }, is_complete && turns.next().is_none());
        Ok(JointSets { postures, all, arcs: &self.arcs, count: task.kinematics.count, is_complete })
    }

    /// The postures of a goal that leaves no joint to spare, and whether they are all.
    pub(super) fn postures(&mut self, goal: &Goal) -> Result<(Task<'_>, &[Answer], bool), Error> {
        let task = self.model.task(goal)?;
        self.found.clear();
        let postures = Postures { task, wanted: Wanted::All, found: &mut self.found, has_slid: false };
        let is_complete = !task.kinematics.may_reach(&task.target) || postures.collect(&mut self.tracker)?;
        Ok((task, &self.found, is_complete))
    }

    /// Of the configurations within the limits that reach the goal, the one with the least weighted sum of squared differences from `near`.
    /// A continuous joint's angle is the one within half a turn of `near`'s. An answer is exact, unless one within the tolerance is much
    /// nearer.
    ///
    /// With joints to spare and a `near` that is far off, it is the nearest of several that are each nearer than all around them.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve) and [`forward`](Self::forward).
    pub fn nearest(&mut self, goal: &Goal, near: &[f64]) -> Result<Option<&[f64]>, Error> {
        let (task, near) = (self.model.task(goal)?, &self.model.values(near)?);
        let values;
        (values, self.was_complete) =
            Search { task, near, tracker: &mut self.tracker, found: &mut self.found }.nearest()?;
        Ok(values.map(|values| self.lend(values)))
    }

    /// Whether the last [`nearest`](Self::nearest) has seen every configuration that could be nearer. If not, its answer still reaches the
    /// goal, but `None` does not show that there is none.
    pub fn was_complete(&self) -> bool {
        self.was_complete
    }

    /// As [`nearest`](Self::nearest), but if the goal is out of reach, the configuration that comes closest to it of many that are searched
    /// for. A miss in position and one in angle each count by their tolerance, so a wide one for the angle keeps the position.
    ///
    /// # Errors
    /// As for `nearest`.
    pub fn closest(&mut self, goal: &Goal, near: &[f64]) -> Result<&[f64], Error> {
        let (task, near) = (self.model.task(goal)?, &self.model.values(near)?);
        let mut search = Search { task, near, tracker: &mut self.tracker, found: &mut self.found };
        let values = search.nearest()?.0.unwrap_or_else(|| search.closest());
        Ok(self.lend(values))
    }

    fn lend(&mut self, values: Values) -> &[f64] {
        self.rows.clear();
        self.rows.push(values.component_mul(&self.model.kinematics.units));
        &self.rows[0].as_slice()[..self.model.joints.len()]
    }
}

/// The configurations that reach one goal, each with a value for each joint. The arm lends them until its next call.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct JointSets<'a> {
    postures: &'a [Values],
    all: &'a [Values],
    arcs: &'a Arcs,
    count: usize,
    is_complete: bool,
}

/// A piece of an arm's self-motion: of the way in which it can move while its hand stays at the goal.
#[derive(Clone, Copy, Debug)]
pub struct SelfMotion<'a> {
    points: &'a [Values],
    count: usize,
    is_closed: bool,
}

fn slices(rows: &[Values], count: usize) -> impl ExactSizeIterator<Item = &[f64]> + Clone {
    rows.iter().map(move |row| &row.as_slice()[..count])
}

impl<'a> JointSets<'a> {
    /// Each configuration, with every whole turn that the limits allow. A continuous joint has one angle, from -π to π, and so has
    /// a joint with a range of more than 16 turns. Of arcs, these are the points.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &'a [f64]> + Clone + use<'a> {
        slices(self.all, self.count)
    }

    /// Those that look different. Of angles that differ by whole turns, each has the one nearest to zero.
    pub fn postures(&self) -> impl ExactSizeIterator<Item = &'a [f64]> + Clone + use<'a> {
        slices(self.postures, self.count)
    }

    /// With one joint to spare, the arcs that the configurations make up. Each posture is on one, at one of its turns.
    pub fn arcs(&self) -> impl ExactSizeIterator<Item = SelfMotion<'a>> + Clone + use<'a> {
        let Self { postures, count, .. } = *self;
        self.arcs.list.iter().map(move |arc| SelfMotion {
            points: &postures[arc.points.clone()],
            count,
            is_closed: arc.is_closed,
        })
    }

    /// Whether there are no others. It is `false` if a path failed, at a singular goal, with two joints or more to spare, and for an arm
    /// with a mimic joint, whose configurations are searched for. Of arcs, a very small closed one may be missing even so.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }
}

impl<'a> SelfMotion<'a> {
    /// Its configurations in order, at most 0.1 radians apart. No angle jumps by a turn.
    pub fn points(&self) -> impl ExactSizeIterator<Item = &'a [f64]> + Clone + use<'a> {
        slices(self.points, self.count)
    }

    /// Whether it ends at its first posture again. Otherwise it ends at a limit, or at another arc.
    pub fn is_closed(&self) -> bool {
        self.is_closed
    }
}
