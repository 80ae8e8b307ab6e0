//! The test of an end point: whether Newton's method returns to it from a small perturbation.

use super::attempt::Correction;
use super::control::Control;
use super::tuning::{Precision, Tuning};
use crate::math::complex::ROUNDOFF;
use crate::math::tolerance::{HALF_DIGITS, MARGIN};

/// A perturbation from which a regular root draws Newton's method back to itself, and a multiple root or a point on a
/// curve does not.
#[derive(Clone, Copy, Debug)]
pub struct Probe {
    /// Its size, relative to the weights.
    pub kick: f64,
    /// The factor on the weights' floors.
    pub floor: f64,
}

/// Newton's method takes one update to undo it at a regular root, and at a double one rounding hides any that is smaller.
pub const FIRST_KICK: f64 = core::f64::consts::SQRT_2 * HALF_DIGITS;

const fn plain(kick: f64) -> Probe {
    Probe { kick, floor: 1.0 }
}

/// For a root with a tiny coordinate beside a huge one, in which a perturbation of the floor's size is not small at all.
/// Its floor is at the roundoff of each unknown's unit.
const BELOW_FLOOR: Probe = Probe { kick: FIRST_KICK, floor: 1e-12 };

/// All but the first are in extended precision. One comes twice where the first try may itself be what makes the point
/// accurate enough.
const PROBES: [Probe; 4] = [plain(FIRST_KICK), plain(FIRST_KICK), plain(1e-11), plain(1e-11)];
/// Those in double-double. They are along the Jacobian's weakest direction, which is where a root
/// that is not regular shows. In any other, Newton's method can leave a regular root from nearer than double-double resolves.
const PRECISE_PROBES: [Probe; 8] = [
    plain(FIRST_KICK),
    plain(FIRST_KICK),
    plain(1e-11),
    plain(1e-11),
    plain(1e-14),
    plain(1e-14),
    BELOW_FLOOR,
    BELOW_FLOOR,
];
/// Those without extended precision. The larger clears more noise.
const F64_PROBES: [Probe; 3] = [plain(FIRST_KICK), plain(1e-5), plain(1e-5)];
/// The root is back if it is within this part of the perturbation.
pub const RETURNED: f64 = 1.0 / 32.0;

/// The size down to which updates must contract, after a perturbation of `kick`.
pub fn noise_after(kick: f64, tuning: &Tuning) -> f64 {
    /// Far less than `RETURNED`, so that linear convergence to a multiple root shows.
    const SHARE: f64 = 1e-4;
    (kick * SHARE).max(tuning.least_noise())
}

#[derive(Clone, Copy, Debug)]
pub struct Check {
    tries: usize,
}

pub enum CheckOutcome {
    Regular {
        accuracy: f64,
        omega: f64,
    },
    NotRegular,
    /// In extended precision, if that is allowed.
    TryAgain(Check),
}

impl Check {
    pub fn new(control: &Control, tuning: &Tuning) -> Self {
        Self { tries: usize::from(control.is_extended && tuning.precision == Precision::Mixed) }
    }

    pub fn probe(self, tuning: &Tuning) -> Probe {
        let probe = probes(tuning)[self.tries];
        Probe { kick: probe.kick.max(MARGIN * tuning.kick(0.0)), ..probe }
    }

    pub fn judge(self, correction: &Correction, control: &Control, tuning: &Tuning) -> CheckOutcome {
        let kick = self.probe(tuning).kick;
        if correction.is_accepted && correction.moved <= RETURNED * kick {
            let noise = correction.last.max(correction.last_but_one.min(noise_after(kick, tuning)));
            // Equation (10).
            let omega = 2.0 * (correction.second - MARGIN * noise).max(0.0) / (correction.first * correction.first);
            // A residual in f64 can vanish by chance, and does not see the rounding of the constants. So the last is extended.
            let unseen = correction.second.min(noise_after(kick, tuning)).max(ROUNDOFF * correction.condition);
            let accuracy =
                noise.max(tuning.roundoff).max(if tuning.precision == Precision::F64 { unseen } else { 0.0 });
            return CheckOutcome::Regular { accuracy, omega: omega.max(control.omega) };
        }
        if self.tries + 1 < probes(tuning).len() {
            CheckOutcome::TryAgain(Self { tries: self.tries + 1 })
        } else {
            CheckOutcome::NotRegular
        }
    }
}

fn probes(tuning: &Tuning) -> &'static [Probe] {
    match tuning.precision {
        Precision::F64 => &F64_PROBES,
        Precision::Mixed => &PROBES,
        Precision::Precise => &PRECISE_PROBES,
    }
}
