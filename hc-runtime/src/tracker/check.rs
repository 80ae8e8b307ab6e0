//! The test of an end point: whether Newton's method returns to it from a small perturbation.

use super::corrector::Correction;
use super::precision::{LEAST_NOISE, MOST_NOISE};
use super::step_control::{CLEAR_OF_NOISE, Control};
use super::tuning::Tuning;
use crate::math::complex::ROUNDOFF;

/// A perturbation from which a regular root draws Newton's method back to itself, and a multiple root or a point on a
/// curve does not.
#[derive(Clone, Copy, Debug)]
pub struct Probe {
    /// Its size, relative to the weights.
    pub kick: f64,
    /// The factor on the weights' floors.
    pub floor: f64,
}

const fn plain(kick: f64) -> Probe {
    Probe { kick, floor: 1.0 }
}

/// For a root with a tiny coordinate beside a huge one, in which a perturbation of the floor's size is not small at all.
/// Its floor is at the roundoff of each unknown's unit.
const BELOW_FLOOR: Probe = Probe { kick: 1.5e-8, floor: 1e-12 };

/// All but the first are in extended precision. One comes twice where the first try may itself be what makes the point
/// accurate enough. The last is so near the roundoff that it proves less, and is only for roots that f64 cannot refine.
const PROBES: [Probe; 7] =
    [plain(1.5e-8), plain(1.5e-8), plain(1e-11), plain(1e-11), BELOW_FLOOR, BELOW_FLOOR, plain(1e-13)];
/// Those without extended precision. The larger clears more noise.
const F64_PROBES: [Probe; 3] = [plain(1.5e-8), plain(1e-5), plain(1e-5)];
/// The root is back if it is within this part of the perturbation.
const RETURNED: f64 = 1.0 / 32.0;

/// The size down to which updates must contract, after a perturbation of `kick`.
pub fn noise_after(kick: f64) -> f64 {
    /// Far less than `RETURNED`, so that linear convergence to a multiple root shows.
    const SHARE: f64 = 1e-4;
    (kick * SHARE).max(LEAST_NOISE)
}

#[derive(Clone, Copy, Debug)]
pub struct Check {
    tries: usize,
    /// The point's error, should it be singular.
    accuracy: f64,
}

pub enum Finding {
    Regular {
        accuracy: f64,
        omega: f64,
    },
    Singular {
        accuracy: f64,
    },
    /// In extended precision, if that is allowed.
    TryAgain(Check),
}

impl Check {
    pub fn new(accuracy: f64, control: &Control) -> Self {
        Self { tries: usize::from(control.is_extended), accuracy }
    }

    pub fn probe(self, control: &Control, tuning: &Tuning) -> Probe {
        probes(control, tuning)[self.tries]
    }

    pub fn judge(self, correction: &Correction, control: &Control, tuning: &Tuning) -> Finding {
        let kick = self.probe(control, tuning).kick;
        if correction.is_accepted && correction.moved <= RETURNED * kick {
            let noise = correction.last.max(correction.last_but_one.min(noise_after(kick)));
            // Equation (10).
            let omega =
                2.0 * (correction.second - CLEAR_OF_NOISE * noise).max(0.0) / (correction.first * correction.first);
            Finding::Regular { accuracy: noise.max(ROUNDOFF), omega: omega.max(control.omega) }
        } else if self.tries + 1 < probes(control, tuning).len() {
            Finding::TryAgain(Self { tries: self.tries + 1, ..self })
        } else {
            Finding::Singular { accuracy: self.accuracy }
        }
    }
}

fn probes(control: &Control, tuning: &Tuning) -> &'static [Probe] {
    match (tuning.options.extended_precision, control.f64_noise > MOST_NOISE) {
        (true, true) => &PROBES,
        (true, false) => &PROBES[..PROBES.len() - 1],
        (false, _) => &F64_PROBES,
    }
}
