//! The constants that follow from the options.

use crate::options::Options;

/// The paper's `h(a)`: the bound on `ω |Δx|` under which equation (7) holds.
fn h(a: f64) -> f64 {
    2.0 * (libm::sqrt(4.0 * a * a * a * a + a * a) - 2.0 * a * a)
}

/// The prediction error that Newton's method bears, times `ω`: the numerator of equation (23).
fn bearable_error(a: f64) -> f64 {
    libm::sqrt(1.0 + 2.0 * h(a)) - 1.0
}

/// The options, and the constants that follow from them.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    pub options: Options,
    /// The numerator of equation (24), over `β_ω`.
    pub target_error: f64,
    /// `a^5 h(a)`: `ω μ` must stay below this, by equation (14).
    pub adequate: f64,
}

impl Tuning {
    pub fn new(options: &Options) -> Self {
        let a = options.a;
        Self {
            options: *options,
            target_error: bearable_error(a) / options.beta_omega,
            adequate: a * a * a * a * a * h(a),
        }
    }

    /// `factor` once for each level of care, up to three.
    pub fn for_care(&self, factor: f64) -> f64 {
        (0..self.options.care.min(3)).fold(1.0, |product, _| product * factor)
    }
}
