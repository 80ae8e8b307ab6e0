//! Decides when two end points are the same root.

use super::key::{KEY_SLOPE, key};
use super::symmetry::{Group, SAME_IMAGE};
use crate::model::frame::Frame;
use crate::tracker::result::PathResult;
use num_complex::Complex64;

#[derive(Clone, Copy)]
pub struct Identity<'a> {
    pub frame: Frame<'a>,
    pub group: Option<&'a dyn Group>,
}

impl Identity<'_> {
    fn with_representative(&self, point: &[Complex64], mut then: impl FnMut(&[Complex64])) {
        match self.group {
            Some(group) => group.with_representative(point, self.frame, &mut |member| then(member.point)),
            None => then(point),
        }
    }

    #[cfg(feature = "std")]
    pub fn orbit_size(&self, point: &[Complex64]) -> usize {
        let mut size = 1;
        self.group
            .iter()
            .for_each(|group| group.with_representative(point, self.frame, &mut |member| size = member.orbit_size));
        size
    }

    pub fn key(&self, point: &[Complex64], variant: u64) -> f64 {
        let mut value = 0.0;
        match self.group {
            Some(group) if variant == 0 => {
                group.with_representative(point, self.frame, &mut |member| value = member.key)
            }
            _ => self.with_representative(point, |point| value = key(point, self.frame, variant)),
        }
        value
    }

    /// The key of the same root is within this, unless its own result has the larger radius.
    pub fn window(&self, result: &PathResult) -> f64 {
        2.0 * KEY_SLOPE * self.radius(result)
    }

    pub fn is_same(&self, a: &[Complex64], of_a: &PathResult, b: &[Complex64], of_b: &PathResult) -> bool {
        let (reach, mut is_same) = (self.radius(of_a) + self.radius(of_b), false);
        self.with_representative(a, |a| self.with_representative(b, |b| is_same = self.frame.are_within(reach, a, b)));
        is_same
    }

    pub fn radius(&self, result: &PathResult) -> f64 {
        // A symmetry's formula may lose a few digits. A root that is too near another for that keeps its own radius.
        const LOST_BY_SYMMETRY: f64 = 100.0;
        let radius = f64::from(result.radius);
        if self.group.is_some() { (LOST_BY_SYMMETRY * radius).min(SAME_IMAGE / 2.0).max(radius) } else { radius }
    }
}
