//! Joint limits, and the whole turns that they allow.

use super::chain::{Joint, MOST_JOINTS};
use super::kinematics::{Kinematics, Values};
use std::f64::consts::{PI, TAU};

/// An angle this far beyond a limit is there by rounding, and moving it onto the limit keeps the pose.
pub const ROUNDING: f64 = 5e-12;
/// Files give limits such as 1e16 to mean none. Beyond a range of this many turns, they are not listed.
const MOST_TURNS: f64 = 16.0;

/// A joint that is held, or is not there, has two that are the same.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub lower: Values,
    pub upper: Values,
    /// Whether a whole turn of a joint leaves the arm as it is.
    pub repeats: [bool; MOST_JOINTS],
}

impl Limits {
    pub fn of(leaders: &[Joint], kinematics: &Kinematics) -> Self {
        let ends = |end: fn(&Joint) -> f64| {
            Values::from_fn(|joint, _| leaders.get(joint).map_or(0.0, end)).component_div(&kinematics.units)
        };
        let repeats = std::array::from_fn(|joint| {
            let mut own = kinematics.screws.iter().filter(|screw| screw.leader == joint);
            leaders.get(joint).is_some_and(|own| !own.is_prismatic())
                && own.all(|screw| !screw.slides && screw.multiplier.fract() == 0.0)
        });
        Self { lower: ends(|joint| *joint.limits.start()), upper: ends(|joint| *joint.limits.end()), repeats }
    }

    pub fn is_held(&self, joint: usize) -> bool {
        self.lower[joint] == self.upper[joint]
    }

    pub fn holding(mut self, joint: usize, value: f64) -> Self {
        (self.lower[joint], self.upper[joint]) = (value, value);
        self
    }

    /// With none but those of joints that are held.
    pub fn released(&self) -> Self {
        let ends = |far: f64| Values::from_fn(|joint, _| if self.is_held(joint) { self.lower[joint] } else { far });
        Self { lower: ends(f64::NEG_INFINITY), upper: ends(f64::INFINITY), ..*self }
    }

    pub fn clamp(&self, values: &Values) -> Values {
        values.sup(&self.lower).inf(&self.upper)
    }

    /// Takes the cube from -1 to 1 to the values within the limits, or to one turn of them around `home`.
    pub fn spread(&self, unit: &Values, home: &Values) -> Values {
        Values::from_fn(|joint, _| {
            let (lower, upper) = (self.lower[joint], self.upper[joint]);
            let half = (upper / 2.0 - lower / 2.0).min(if self.repeats[joint] || upper - lower > MOST_TURNS * TAU {
                PI
            } else {
                f64::INFINITY
            });
            home[joint].max(lower + half).min(upper - half) + half * unit[joint]
        })
    }

    /// The difference of two configurations, but for whole turns.
    pub fn gap(&self, from: &Values, to: &Values) -> Values {
        Values::from_fn(|joint, _| self.gap_in(joint, to[joint] - from[joint]))
    }

    pub fn gap_in(&self, joint: usize, gap: f64) -> f64 {
        if self.repeats[joint] && gap.abs() > PI { gap - TAU * (gap / TAU).round() } else { gap }
    }

    /// Adds whole turns to each angle, to bring it within its limits and then nearest to `toward`. Where none is within them, the
    /// result is the nearest to them.
    pub fn wind(&self, values: &Values, toward: &Values) -> Values {
        self.wind_with_slack(values, toward, ROUNDING)
    }

    /// The same, for limits that are wider by `slack`.
    pub fn wind_with_slack(&self, values: &Values, toward: &Values, slack: f64) -> Values {
        let toward = self.clamp(toward);
        Values::from_fn(|joint, _| {
            if !self.repeats[joint] {
                return values[joint];
            }
            let nearest = values[joint] - TAU * ((values[joint] - toward[joint] - PI) / TAU).ceil();
            let other = nearest - TAU.copysign(nearest - toward[joint]);
            let excess = |angle: f64| (self.lower[joint] - angle).max(angle - self.upper[joint]).max(slack);
            if excess(other) < excess(nearest) { other } else { nearest }
        })
    }

    /// Whether each of a joint's turns is listed.
    fn lists_turns(&self, joint: usize) -> bool {
        self.repeats[joint] && self.upper[joint] - self.lower[joint] <= MOST_TURNS * TAU
    }

    /// A bound on how many [`turns`](Self::turns) gives.
    pub fn most_turns(&self, slack: f64) -> usize {
        let listed = (0..MOST_JOINTS).filter(|&joint| self.lists_turns(joint));
        listed.fold(1, |count: usize, joint| {
            count.saturating_mul(1 + ((self.upper[joint] - self.lower[joint] + 2.0 * slack) / TAU) as usize)
        })
    }

    /// Every configuration that differs from one within the limits by whole turns, and is within them or beyond by no more than `slack`.
    pub fn turns(self, values: &Values, slack: f64) -> impl Iterator<Item = Values> + Clone + use<> {
        let (mut first, mut counts) = (self.wind(values, &Values::zeros()), [1; MOST_JOINTS]);
        for joint in (0..MOST_JOINTS).filter(|&joint| self.lists_turns(joint)) {
            let [below, above] = [first[joint] - self.lower[joint], self.upper[joint] - first[joint]]
                .map(|room| ((room + slack) / TAU) as u32);
            first[joint] -= TAU * f64::from(below);
            counts[joint] += below + above;
        }
        // It counts as an odometer does.
        let advance = move |&(mut turns): &[u32; MOST_JOINTS]| {
            let joint = (0..MOST_JOINTS).find(|&joint| turns[joint] + 1 < counts[joint])?;
            turns[..joint].fill(0);
            turns[joint] += 1;
            Some(turns)
        };
        std::iter::successors(Some([0; MOST_JOINTS]), advance)
            .map(move |turns| first + Values::from(turns.map(f64::from)) * TAU)
    }
}
