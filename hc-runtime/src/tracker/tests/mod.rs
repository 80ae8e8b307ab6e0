//! Each part of the tracker alone, against values from pencil and paper.

mod corrector;
mod endgames;
mod predictor;
mod step_control;

use super::attempt::{Attempt, Correction, Shape};
use super::job::Frames;
use super::policy::Policy;
use super::stepper::{Stepper, StepperMemory};
use super::tuning::Tuning;
use crate::homotopies::Homotopy;
use crate::homotopies::parameter::ParameterHomotopy;
use crate::math::arena::Arena;
use crate::math::complex::Slots;
use crate::math::lanes::{Mask, OneLane};
use crate::model::frame::Frame;
use crate::model::system::{System, program};
use crate::options::Options;
use num_complex::Complex64;

fn tuning() -> Tuning {
    Tuning::new(&Options::new(), Policy::FIRST, false, 1.0)
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance * expected.abs(), "{found} is not {expected}");
}

/// Newton's method at the path's start, in f64 and with no perturbation.
const IN_PLACE: Attempt = Attempt {
    is_verified: false,
    t: Complex64::ONE,
    lambda: Complex64::ZERO,
    kick: 0.0,
    nudge: 0.0,
    floor: 1.0,
    noise: 1e-15,
    adequate: 1e-5,
    goal: 1e-15,
    pivot_reluctance: 1.0,
    is_extended: false,
    is_refined: false,
    goes_on: true,
    wants_condition: false,
    kicks_weakest: false,
};

/// A stepper on one path of a system with one unknown and one parameter.
struct Bench {
    stepper: Stepper<'static, OneLane>,
    segment: ParameterHomotopy<'static, OneLane>,
}

impl Bench {
    fn new<S: System>(x: f64, from: f64, to: f64) -> Self {
        let (program, arena) = (program::<S>(), &mut Arena::new(vec![0.0; 4096].leak()));
        let memory = StepperMemory::take(program.model, arena);
        let stepper = Stepper::new(OneLane, &program, &tuning(), Frames::both(Frame::PLAIN), memory);
        let mut segment = ParameterHomotopy::take(program.model, arena);
        segment.load(0, &[from.into(), to.into()]);
        OneLane::set(&mut stepper.vectors.series[0][0], 0, x.into());
        Self { stepper, segment }
    }

    fn step(&mut self, attempt: Attempt) -> (Correction, Shape) {
        self.stepper.order(0, &attempt);
        self.stepper.step(&mut self.segment, Mask::first(1));
        (self.stepper.correction(0), self.stepper.shape(0))
    }

    /// The point, its first two Taylor coefficients, and the third one's ratio to the second.
    fn series(&self) -> [f64; 4] {
        self.stepper.vectors.series[0].map(|slot| OneLane::get(&slot, 0).re)
    }
}
