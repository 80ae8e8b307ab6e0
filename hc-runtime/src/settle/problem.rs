//! A problem with its numbers as they are meant: constants and parameters exactly, and functions of them to any number of digits.

use crate::math::arithmetic::{Constant, Exact, exact};
use crate::math::disc::{Discs, WideDisc};
use crate::math::tolerance::FEW_ULPS;
use crate::model::description::Model;
use crate::model::frame::Frame;
use crate::model::translation::Translation;
use crate::multiprecision::ball::{BigBall, Bits};
use crate::multiprecision::tape::Tape;
use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::Zero;
use std::marker::PhantomData;
use std::sync::{Mutex, OnceLock, PoisonError};

/// The most bits of any number, which is about 20,000 digits.
pub const MOST_BITS: u64 = 1 << 16;

/// What the tracked parameters after the user's own stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Derived {
    /// The functions of those, which f64 has rounded.
    Functions,
    /// Generic numbers of their own, as in a start set. Only the constants among them are rounded.
    Generic,
}

pub struct ExactProblem<'a> {
    pub model: &'a Model<'a>,
    /// The tracked parameters, and the multipliers.
    pub inputs: &'a [Complex64],
    pub frame: Frame<'a>,
    pub derived: Derived,
    constants: OnceLock<Vec<Exact>>,
    has_right_functions: OnceLock<bool>,
    /// The most precise that have been needed.
    parameters: Mutex<(Bits, Vec<BigBall>)>,
}

impl<'a> ExactProblem<'a> {
    pub fn new(model: &'a Model<'a>, inputs: &'a [Complex64], frame: Frame<'a>, derived: Derived) -> Self {
        Self {
            model,
            inputs,
            frame,
            derived,
            constants: OnceLock::new(),
            has_right_functions: OnceLock::new(),
            parameters: Mutex::new((Bits(0), Vec::new())),
        }
    }

    /// The user's own parameters.
    pub fn given(&self) -> &'a [Complex64] {
        &self.inputs[..self.model.given_names().len()]
    }

    /// Whether it has a parameter that a few units in the last place would change.
    pub fn has_rounded_parameters(&self) -> bool {
        self.derived == Derived::Functions && self.given().iter().any(|value| !value.is_zero())
    }

    /// Those of the kernels.
    pub fn constants(&self) -> &[Exact] {
        self.constants.get_or_init(|| self.model.constants.iter().map(Constant::exact).collect())
    }

    /// Whether a tracked parameter is a result of the translation's `derive`, and not the number that `inputs` has.
    pub fn is_function(&self, parameter: usize) -> bool {
        let is_derived = |own: &Translation<'_>| match self.derived {
            Derived::Functions => parameter >= own.parameters,
            Derived::Generic => own.fixed.iter().any(|fixed| fixed == parameter),
        };
        self.model.translation.is_some_and(is_derived)
    }

    pub fn has_functions(&self) -> bool {
        (0..self.model.parameters()).any(|parameter| self.is_function(parameter))
    }

    /// All that are tracked.
    pub fn parameters(&self, bits: Bits) -> Vec<BigBall> {
        let mut known = self.parameters.lock().unwrap_or_else(PoisonError::into_inner);
        if known.0 < bits {
            *known = (bits, self.parameters_for(self.given().iter().map(|&value| value.into()).collect(), bits));
        }
        known.1.iter().map(|ball| if ball.radius.is_zero() { ball.clone() } else { bits.rounded(ball) }).collect()
    }

    /// The same, for other values of the user's own.
    pub fn parameters_for(&self, mut all: Vec<BigBall>, bits: Bits) -> Vec<BigBall> {
        let Some(own) = self.model.translation.filter(|own| own.parameters < self.model.parameters()) else {
            return all;
        };
        // What cancels inside a function's argument is at most the resolution.
        let (tape, mut slots) = (Tape::new(Bits(bits.0 + self.resolution())), vec![0; own.room()]);
        let results = own.run(&own.derive, &tape, all.iter().map(|ball| tape.push(ball.clone())), &mut slots);
        let value = |(parameter, result): (usize, usize)| match self.is_function(parameter) {
            true => bits.rounded(&tape.get(result).tidied()),
            false => self.inputs[parameter].into(),
        };
        let derived: Vec<BigBall> = (own.parameters..self.model.parameters()).zip(results.iter()).map(value).collect();
        all.extend(derived);
        all
    }

    /// Whether the functions of the parameters that are tracked are right to a few ulps. An argument may have lost its digits in f64.
    /// Double-double mostly shows that it has not.
    pub fn has_right_functions(&self) -> bool {
        let is_near = |meant: Complex64, error: f64, tracked: &Complex64| {
            (meant - tracked).l1_norm() + error <= FEW_ULPS * tracked.l1_norm()
        };
        let is_plain = |own: &Translation<'_>| {
            let (mut slots, given) =
                (vec![WideDisc::exactly(0.0); own.room()], self.given().iter().map(|&value| WideDisc::exactly(value)));
            let derived = own.run(&own.derive, Discs(PhantomData), given, &mut slots);
            derived
                .iter()
                .zip(&self.inputs[self.model.derived()])
                .all(|(meant, tracked)| is_near(meant.value(), meant.radius, tracked))
        };
        let is_right = |(meant, tracked): (BigBall, &Complex64)| is_near(meant.value(), 0.0, tracked);
        *self.has_right_functions.get_or_init(|| {
            !self.has_functions()
                || self.model.translation.is_some_and(is_plain)
                || self.parameters(Bits(64)).into_iter().zip(self.inputs).all(is_right)
        })
    }

    /// Whether conjugation takes its roots to roots.
    pub fn is_real(&self) -> bool {
        let has_real_parameters = match self.has_right_functions()
            && self.inputs[..self.model.parameters()].iter().all(|value| value.im == 0.0)
        {
            false if self.has_functions() => self.parameters(Bits(64)).iter().all(BigBall::has_real_centre),
            are_real => are_real,
        };
        has_real_parameters
            && self.model.constants.iter().all(Constant::is_real)
            && self.model.translation.is_none_or(Translation::is_real)
    }

    /// The bits of the longest number, as a fraction. That counts both its digits and its distance from 1.
    pub fn height(&self) -> u64 {
        let bits = |part: &BigRational| part.numer().bits() + part.denom().bits();
        let of_formulas = self.model.translation.iter().flat_map(|own| own.constants).map(Constant::exact);
        let numbers =
            self.constants().iter().cloned().chain(of_formulas).chain(self.given().iter().filter_map(|&p| exact(p)));
        numbers.map(|number| bits(&number.re).max(bits(&number.im))).max().unwrap_or(0)
    }

    /// Where no algebra says whether a number is zero, it is if so many of its leading bits are. A polynomial of the equations' degree
    /// in numbers of the input's length that is not zero can be about as small as half of that says.
    pub fn resolution(&self) -> u64 {
        /// Beyond this, a number is below the range of f64 even beside one at its top.
        const FINEST: u64 = 2200;
        let degree = self.model.degrees.iter().copied().max().unwrap_or(1).max(2) as u64;
        (128 + 2 * self.height() * degree).min(FINEST.max(2 * self.height()))
    }

    /// The parameters and the multipliers.
    pub fn balls(&self, bits: Bits) -> Vec<BigBall> {
        let multipliers = self.inputs[self.model.parameters()..].iter().map(|&value| value.into());
        self.parameters(bits).into_iter().chain(multipliers).collect()
    }
}
