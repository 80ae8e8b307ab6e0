//! Joint limits, and the whole turns that they allow.

use super::chain::Joint;
use super::linkage::Angles;
use std::f64::consts::{PI, TAU};

/// An angle this far beyond a limit is there by rounding, and moving it onto the limit keeps the pose.
const ROUNDING: f64 = 5e-12;
/// Files give limits such as 1e16 to mean none. Beyond a range of this many turns, they are not listed.
const MOST_TURNS: f64 = 16.0;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub lower: Angles,
    pub upper: Angles,
}

impl Limits {
    pub fn of(joints: &[Joint; 6]) -> Self {
        let ends = |end: fn(&Joint) -> f64| Angles::from_fn(|joint, _| end(&joints[joint]));
        Self { lower: ends(|joint| *joint.limits.start()), upper: ends(|joint| *joint.limits.end()) }
    }

    pub fn clamp(&self, angles: &Angles) -> Angles {
        angles.sup(&self.lower).inf(&self.upper)
    }

    /// Adds whole turns to each angle, to bring it within its limits and then nearest to `toward`. Where none is within them, the
    /// result is the nearest to them.
    pub fn wind(&self, angles: &Angles, toward: &Angles) -> Angles {
        self.wind_with_slack(angles, toward, ROUNDING)
    }

    /// The same, for limits that are wider by `slack`.
    pub fn wind_with_slack(&self, angles: &Angles, toward: &Angles, slack: f64) -> Angles {
        let toward = self.clamp(toward);
        Angles::from_fn(|joint, _| {
            let nearest = angles[joint] - TAU * ((angles[joint] - toward[joint] - PI) / TAU).ceil();
            let other = nearest - TAU.copysign(nearest - toward[joint]);
            let excess = |angle: f64| (self.lower[joint] - angle).max(angle - self.upper[joint]).max(slack);
            if excess(other) < excess(nearest) { other } else { nearest }
        })
    }

    /// Every configuration that differs from one within the limits by whole turns.
    pub fn turns(self, angles: &Angles) -> impl Iterator<Item = [f64; 6]> + Clone + use<> {
        let (mut first, mut counts) = (self.wind(angles, &Angles::zeros()), [1; 6]);
        for joint in (0..6).filter(|&joint| self.upper[joint] - self.lower[joint] <= MOST_TURNS * TAU) {
            let [below, above] = [first[joint] - self.lower[joint], self.upper[joint] - first[joint]]
                .map(|room| ((room + ROUNDING) / TAU) as u32);
            first[joint] -= TAU * f64::from(below);
            counts[joint] += below + above;
        }
        // It counts as an odometer does.
        let advance = move |&(mut turns): &[u32; 6]| {
            let joint = (0..6).find(|&joint| turns[joint] + 1 < counts[joint])?;
            turns[..joint].fill(0);
            turns[joint] += 1;
            Some(turns)
        };
        std::iter::successors(Some([0; 6]), advance)
            .map(move |turns| self.clamp(&(first + Angles::from(turns.map(f64::from)) * TAU)).into())
    }
}
