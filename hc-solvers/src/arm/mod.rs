//! The inverse kinematics of any arm with six revolute joints.
//!
//! A `chain` is the user's description, and a `linkage` its standard form. `closure` has the equations, `start` finds the arm's own
//! start set, and `tracking` follows its paths. `postures` makes real configurations of their ends, with `local` methods. `warm` is
//! the short cut along a path, and `valley` the one beside a singular pose.

mod chain;
mod closure;
mod limits;
mod linkage;
mod local;
mod postures;
mod scatter;
mod start;
mod tracking;
mod urdf;
mod valley;
mod warm;
mod xml;

pub use chain::{Axis, Chain, DhRow, Joint};

use crate::error::{Error, check_finite};
use limits::Limits;
use linkage::{Angles, Linkage, Target};
use local::Task;
use nalgebra::Isometry3;
use postures::{MOST_POSTURES, Postures, Wanted};
use std::path::Path;
use tracking::Tracker;

/// An arm with six revolute joints. Once it is made, no call allocates or panics.
///
/// Angles are in radians, from the base on. Lengths are in the units of the arm's description.
#[derive(Debug)]
pub struct Arm {
    joints: [Joint; 6],
    linkage: Linkage,
    limits: Limits,
    tracker: Tracker,
    postures: Vec<Angles>,
}

impl Arm {
    /// The arm between two links of a URDF file.
    ///
    /// # Errors
    /// As for [`Chain::from_urdf`] and [`new`](Self::new).
    pub fn from_urdf(path: impl AsRef<Path>, base: &str, tip: &str) -> Result<Self, Error> {
        Self::new(&Chain::from_urdf(path, base, tip)?)
    }

    /// Finds the arm's root count and a start for its paths, which takes a part of a second.
    ///
    /// # Errors
    /// Unless the chain has six revolute or continuous joints, each with an axis and a range, which together can move the hand in
    /// every direction.
    pub fn new(chain: &Chain) -> Result<Self, Error> {
        let joints = chain.six_joints()?;
        let linkage = Linkage::new(joints.each_ref().map(|joint| joint.axis), &chain.hand)?;
        let tracker = Tracker::new(start::OwnStart::new(&linkage)?);
        Ok(Self { limits: Limits::of(&joints), joints, linkage, tracker, postures: Vec::with_capacity(MOST_POSTURES) })
    }

    /// Its joints, in the order of the angles.
    pub fn joints(&self) -> &[Joint; 6] {
        &self.joints
    }

    /// The number of complex solutions at a typical pose, which is that of the paths that are tracked: 8 for a UR5, and 16 at most.
    pub fn root_count(&self) -> usize {
        self.tracker.paths()
    }

    /// The hand's pose in the base's frame.
    pub fn forward(&self, angles: &[f64; 6]) -> Isometry3<f64> {
        self.linkage.hand(&Angles::from(*angles))
    }

    /// Each joint's axis in the base's frame, with the point that the arm's description has for it.
    pub fn axes(&self, angles: &[f64; 6]) -> [Axis; 6] {
        let mut motion = Isometry3::identity();
        std::array::from_fn(|joint| {
            motion *= self.joints[joint].axis.turn(angles[joint]);
            self.joints[joint].axis.moved(&motion)
        })
    }

    /// Every configuration within the limits that puts the hand at this pose. One that is out of reach has none.
    ///
    /// # Errors
    /// If the pose is not finite.
    pub fn solve(&mut self, hand: &Isometry3<f64>) -> Result<Configurations<'_>, Error> {
        self.postures.clear();
        let is_complete = self.linkage.target(hand)?.map_or(Ok(true), |target| self.collect(&target, Wanted::All))?;
        Ok(Configurations { postures: &self.postures, limits: &self.limits, is_complete })
    }

    /// Of the configurations within the limits that put the hand at this pose, the one with the least sum of squared differences
    /// from `near`. Where there is a curve of them, it is the nearest point of the curve. A continuous joint's angle is the one
    /// within half a turn of `near`'s.
    ///
    /// It costs a warm start if `near` is close to the answer, unless the hand is slow in two directions there. Otherwise it costs a
    /// [`solve`](Self::solve).
    ///
    /// # Errors
    /// If the pose or an angle is not finite.
    pub fn nearest(&mut self, hand: &Isometry3<f64>, near: &[f64; 6]) -> Result<Option<[f64; 6]>, Error> {
        check_finite("an angle", near)?;
        let Some(target) = self.linkage.target(hand)? else { return Ok(None) };
        let (near, is_allowed) = (Angles::from(*near), |angles: &Angles| self.limits.clamp(angles) == *angles);
        if let Some(angles) = warm::nearest(&self.linkage, &target, &near).filter(is_allowed) {
            return Ok(Some(angles.into()));
        }
        let task = Task { linkage: &self.linkage, limits: &self.limits, target: &target };
        if let Some(angles) = valley::nearest(task, &near) {
            return Ok(Some(angles.into()));
        }
        self.postures.clear();
        self.collect(&target, Wanted::Nearest(&near))?;
        let distance = |angles: &Angles| (angles - near).norm_squared();
        Ok(self.postures.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).map(|&angles| angles.into()))
    }

    /// The search that makes the embedded start set.
    #[doc(hidden)]
    pub fn discovery() -> homotopy::Discovery<'static, closure::Closure> {
        homotopy::Discovery::new()
    }

    fn collect(&mut self, target: &Target, wanted: Wanted<'_>) -> Result<bool, Error> {
        let task = Task { linkage: &self.linkage, limits: &self.limits, target };
        Postures { task, wanted, found: &mut self.postures, has_slid: false }.collect(&mut self.tracker)
    }
}

/// The configurations of one pose. The arm lends them until its next call.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Configurations<'a> {
    postures: &'a [Angles],
    limits: &'a Limits,
    is_complete: bool,
}

impl<'a> Configurations<'a> {
    /// Each configuration, with every whole turn that the limits allow. A continuous joint has one angle, from -π to π, and so has
    /// a joint with a range of more than 16 turns.
    pub fn angles(&self) -> impl Iterator<Item = [f64; 6]> + Clone + use<'a> {
        let limits = self.limits;
        self.postures.iter().flat_map(|angles| limits.turns(angles))
    }

    /// Those that look different. Of angles that differ by whole turns, each has the one nearest to zero.
    pub fn postures(&self) -> impl ExactSizeIterator<Item = [f64; 6]> + Clone + use<'a> {
        let limits = self.limits;
        self.postures.iter().map(|angles| limits.clamp(&limits.wind(angles, &Angles::zeros())).into())
    }

    /// Whether there are no others. It is `false` if a path failed, and at a singular pose that has a curve of configurations, of
    /// which these are a few. [`Arm::nearest`] finds a particular point of it.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }
}
