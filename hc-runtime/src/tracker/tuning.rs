//! The constants that follow from the options, the policy and the frame. The rest of the tracker reads only these.

use super::policy::{Contour, Policy};
use crate::math::complex::ROUNDOFF;
use crate::options::Options;

/// The paper's `h(a)`: the bound on `ω |Δx|` under which equation (7) holds.
fn h(a: f64) -> f64 {
    2.0 * (libm::sqrt(4.0 * a * a * a * a + a * a) - 2.0 * a * a)
}

/// The prediction error that Newton's method bears, times `ω`: the numerator of equation (23).
fn bearable_error(a: f64) -> f64 {
    libm::sqrt(1.0 + 2.0 * h(a)) - 1.0
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    /// The user allows no more.
    F64,
    /// The paper's: f64, with residuals in double-double at need. A path that needs more is handed over.
    Mixed,
    /// Everything is in double-double.
    Precise,
}

#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    pub a: f64,
    pub beta_tau: f64,
    pub max_steps: u32,
    pub min_step: f64,
    /// The numerator of equation (24), over `β_ω`.
    pub target_error: f64,
    /// `a^5 h(a)`: `ω μ` must stay below this, by equation (14).
    pub adequate: f64,
    pub precision: Precision,
    /// The relative error of a point that is rounded to the lanes' numbers.
    pub roundoff: f64,
    /// Whether pivoting is partial, all solves in extended precision are refined, and the trust radius heeds zeros.
    pub is_strict: bool,
    /// Below this `t`, residuals are always in extended precision. Rounding can swallow the last of the homotopy whole,
    /// and then f64 follows a smooth path of other equations with no sign of noise.
    pub always_extended: f64,
    /// The factor on the steps that an endgame may waste.
    pub patience: f64,
    /// The bend on top of the one that all of the problem's paths have.
    pub bend: f64,
    /// Whether no end counts but a regular one.
    pub needs_regular_end: bool,
    /// See [`Policy`].
    pub seeks_limits: bool,
    /// Whether a step that would pass the waypoint ends there, even a landing.
    pub stops_at_waypoint: bool,
}

impl Tuning {
    /// `magnification` is that of the frames.
    pub fn new(options: &Options, policy: Policy, is_precise: bool, magnification: f64) -> Self {
        /// The patience of each level of care.
        const PATIENCE: [f64; 4] = [1.0, 4.0, 16.0, 64.0];
        /// At this `t`, rounding is a part in 1e9 of what is left of the homotopy.
        const DEPTH: f64 = 1e-7;
        /// A retry takes the whole endgame in extended precision.
        const STRICT_DEPTH: f64 = 1e-2;
        let tight = (0..policy.care).fold(*options, |options, _| options.tightened());
        let (a, care) = (tight.a, usize::from(policy.care) + usize::from(options.is_careful));
        let precision = match (is_precise, options.extended_precision) {
            (true, _) => Precision::Precise,
            (false, true) => Precision::Mixed,
            (false, false) => Precision::F64,
        };
        Self {
            a,
            beta_tau: tight.beta_tau,
            max_steps: if policy.allows_more_steps { tight.max_steps } else { options.max_steps },
            min_step: options.min_step.max(4.0 * ROUNDOFF),
            target_error: bearable_error(a) / tight.beta_omega,
            adequate: a * a * a * a * a * h(a),
            precision,
            roundoff: magnification * if is_precise { ROUNDOFF * ROUNDOFF } else { ROUNDOFF },
            is_strict: care > 0,
            always_extended: if care > 0 { STRICT_DEPTH } else { DEPTH },
            patience: PATIENCE[care.min(PATIENCE.len() - 1)],
            bend: match policy.contour {
                Contour::Common => 0.0,
                Contour::Bent(bend) | Contour::Detour(bend) => bend,
            },
            needs_regular_end: matches!(policy.contour, Contour::Bent(_)),
            seeks_limits: policy.seeks_limits,
            stops_at_waypoint: policy.has_waypoint && policy.contour == Contour::Common,
        }
    }

    /// An update of a few ulps cannot change the point.
    pub fn least_noise(&self) -> f64 {
        8.0 * self.roundoff
    }

    /// A perturbation of `size`, or the least that stands well clear of rounding.
    pub fn kick(&self, size: f64) -> f64 {
        size.max(64.0 * self.roundoff)
    }
}
