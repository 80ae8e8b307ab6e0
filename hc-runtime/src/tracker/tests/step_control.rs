use super::{assert_near, tuning};
use crate::math::complex::ROUNDOFF;
use crate::tracker::attempt::{Correction, Shape};
use crate::tracker::control::Control;

/// The accuracy of `rough_root`.
const ROUGH: f64 = 0.07;
const FAR: Shape = Shape { tau: 1.0, next_coefficient: 2.0 };

fn updates(first: f64, second: f64, last: f64) -> Correction {
    Correction {
        is_accepted: true,
        iterations: 2,
        first,
        second,
        last_but_one: last,
        last,
        moved: 0.0,
        f64_noise: last,
        condition: 1.0,
    }
}

fn started(correction: Correction, shape: Shape) -> Control {
    let mut control = Control::START;
    control.accept(0.0, &correction, shape, &tuning());
    control
}

#[test]
fn the_step_is_that_of_equations_10_and_24() {
    // ω = 2 · 5e-5 / (1e-3)² = 100. With h(0.2) = 0.27081, (√(1 + 2h) - 1) / (10 · 100 · 2) is 0.10484 to the fourth.
    let control = started(updates(1e-3, 5e-5, 1e-16), FAR);
    assert_near(control.omega, 100.0, 1e-14);
    assert_near(control.step_size(&tuning()), 0.10484, ROUGH);
    let near = started(updates(1e-3, 5e-5, 1e-16), Shape { tau: 0.01, ..FAR });
    assert_near(near.step_size(&tuning()), 0.009, 1e-14);
}

#[test]
fn a_rejected_step_aims_at_half_the_contraction_and_then_halves() {
    // The contraction goes with the fourth power of the step, so from 3.90625 to 0.1 takes a factor of 0.4.
    let (mut control, rejected) = (started(updates(1e-3, 5e-5, 1e-16), FAR), updates(0.1, 0.390_625, 0.390_625));
    control.reject(0.1, &rejected, &tuning());
    assert_near(control.step_size(&tuning()), 0.04, ROUGH);
    control.reject(0.04, &rejected, &tuning());
    assert_eq!((control.step_size(&tuning()), control.is_extended), (0.02, false));
    control.reject(0.02, &rejected, &tuning());
    assert!(control.is_extended);
}

#[test]
fn precision_is_extended_by_equation_14() {
    // With ω = 2 · 1e-6 / (1e-6)² = 2e6, the bound a⁵ h(a) = 8.666e-5 is at μ = 4.333e-11.
    for (mu, is_extended) in [(4.3e-11, false), (4.4e-11, true)] {
        assert_eq!(started(updates(1e-6, 1e-6, mu), FAR).is_extended, is_extended);
    }
}

#[test]
fn an_omega_that_cannot_be_measured_falls_only_while_it_shortens_the_steps() {
    let omega_after_steps = |shape: Shape| {
        let (mut control, correction) =
            (Control { omega: 1e9, shape, ..Control::START }, updates(1e-14, ROUNDOFF, ROUNDOFF));
        (0..20).for_each(|_| control.accept(control.step_size(&tuning()), &correction, shape, &tuning()));
        control.omega
    };
    assert!(omega_after_steps(Shape { tau: 1.0, next_coefficient: 1.0 }) < 1e4);
    assert_eq!(omega_after_steps(Shape { tau: 1e-4, next_coefficient: 1.0 }), 1e9);
}
