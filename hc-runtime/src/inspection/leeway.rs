//! How far each kind of number may be from the one that it stands for.

use crate::math::arithmetic::Constant;
use crate::math::tolerance::{FEW_ULPS, SURPLUS_TOLERANCE};
use crate::model::description::Model;
use crate::model::frame::Frame;
use num_complex::Complex64;

/// Which of a problem's numbers may change, and how much.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Slack {
    /// The parameters, by a few units in their last place.
    Ulps,
    /// What may have been rounded, so as to meet surplus equations.
    Rounded,
    /// All, by this part of their size.
    Measured(f64),
}

#[derive(Clone, Copy, Debug)]
pub struct Leeway {
    /// Relative to the scales.
    pub point: f64,
    /// The point's further error from rounding, relative to each coordinate's size or scale, whichever is larger.
    pub rounding: f64,
    pub slack: Slack,
    /// The multiples of what that allows them.
    pub parameters: f64,
    pub constants: f64,
}

impl Leeway {
    pub const NONE: Self = Self { point: 0.0, rounding: 0.0, slack: Slack::Ulps, parameters: 0.0, constants: 0.0 };
    pub const ULPS: Self = Self { parameters: 1.0, ..Self::NONE };

    pub fn of_parameter(self, model: &Model<'_>, frame: Frame<'_>, index: usize, value: Complex64) -> f64 {
        // A function of exact constants has only the error of its value in f64.
        let is_exact = || {
            model
                .translation
                .is_some_and(|own| own.fixed.iter().any(|fixed| fixed == index) && !own.has_rounded_constant())
        };
        let allowed = match self.slack {
            _ if self.parameters == 0.0 => return 0.0,
            Slack::Measured(tolerance) => tolerance * value.l1_norm(),
            Slack::Rounded if !is_exact() => SURPLUS_TOLERANCE * size_within(frame, value),
            Slack::Rounded | Slack::Ulps => 0.0,
        };
        self.parameters * allowed.max(FEW_ULPS * value.l1_norm())
    }

    pub fn of_constant(self, frame: Frame<'_>, constant: &Constant<'_>) -> f64 {
        let value = Complex64::new(constant.re.high, constant.im.high);
        // Its last digits may be those of an f64 that was itself rounded.
        let own = f64::from(constant.rounding).max(FEW_ULPS) * value.l1_norm();
        self.constants
            * match self.slack {
                Slack::Measured(tolerance) => tolerance * value.l1_norm(),
                Slack::Rounded if constant.rounding > 0.0 => own.max(SURPLUS_TOLERANCE * size_within(frame, value)),
                Slack::Rounded | Slack::Ulps => 0.0,
            }
    }
}

/// A number's size within a problem. One that is a place near a far origin is as large as its distance from there.
fn size_within(frame: Frame<'_>, value: Complex64) -> f64 {
    let from_origin = frame
        .0
        .iter()
        .flat_map(|axis| [value, -value].map(|signed| axis.scale(signed)).into_iter().filter(|_| axis.is_shifted()));
    from_origin.fold(value.l1_norm(), f64::min)
}
