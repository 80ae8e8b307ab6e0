use super::{assert_near, tuning};
use crate::fixtures::SquareRoot;
use crate::inspection::{Inspector, InspectorMemory};
use crate::math::arena::Arena;
use crate::model::frame::Frame;
use crate::model::system::model;
use crate::tracker::control::Control;
use crate::tracker::endgame::approach::{Action, Approach};
use crate::tracker::endgame::cauchy::{CauchyLoop, LoopOutcome};
use crate::tracker::endgame::valuation::{Divergence, way_left};
use crate::tracker::job::Frames;
use crate::tracker::lane::{Column, Kept, Lane};
use num_complex::Complex64;

/// One unknown's Taylor coefficients along `t (1 - λ)`.
struct Series([Complex64; 4]);

impl Column for Series {
    fn coefficient(&self, _: usize, order: usize) -> Complex64 {
        if order == 3 { self.0[3] / self.0[2] } else { self.0[order] }
    }
    fn remainder(&self, _: usize) -> Complex64 {
        Complex64::ZERO
    }
    fn set(&mut self, _: usize, a: Complex64, b: Complex64) {
        self.0[0] = a + b;
    }
    fn floor(&self, _: usize) -> f64 {
        1e-4
    }
    fn f64_noise(&self, _: usize) -> f64 {
        0.0
    }
    fn target(&self, _: &mut [Complex64]) -> bool {
        false
    }
}

/// `end + t^ν`, by the binomial series.
fn power(end: f64, nu: f64, t: f64) -> Series {
    let [first, second, third] =
        [-nu, nu * (nu - 1.0) / 2.0, -nu * (nu - 1.0) * (nu - 2.0) / 6.0].map(|factor| factor * t.powf(nu));
    Series([end + t.powf(nu), first, second, third].map(Complex64::from))
}

/// `1/(t + ε)`, by the geometric series.
fn large_root(epsilon: f64, t: f64) -> Series {
    Series([0, 1, 2, 3].map(|order| ((t / (t + epsilon)).powi(order) / (t + epsilon)).into()))
}

type Memory = [Complex64; Kept::POINTS];

fn in_lane<T>(mut column: Series, memory: &mut Memory, body: impl FnOnce(&mut Lane<'_, '_>) -> T) -> T {
    let (model, mut words) = (model::<SquareRoot>(), [0.0; 4096]);
    let inspector =
        &mut Inspector::new(model, Frame::PLAIN, None, InspectorMemory::take(model, &mut Arena::new(&mut words)));
    body(&mut Lane {
        column: &mut column,
        frames: &Frames::both(Frame::PLAIN),
        inspector,
        memory,
        point: &mut [Complex64::ZERO],
    })
}

#[test]
fn a_valuation_is_steady_only_for_a_negative_power() {
    let drift = |series, t: f64| {
        in_lane(series, &mut Memory::default(), |lane| Divergence::by_series(lane, t.into(), t).map(|own| own.drift))
    };
    assert!(drift(power(0.0, -1.5, 1e-3), 1e-3).is_some_and(|drift| drift < 1e-14));
    assert_eq!(drift(power(2.0, 0.5, 1e-3), 1e-3), None);
    // Here ν = -t/(t + ε), whose derivative by log t is -tε/(t + ε)².
    assert_near(drift(large_root(1e-6, 1e-3), 1e-3).unwrap(), 1e-9 / 1.001e-3_f64.powi(2), 1e-10);
    assert_eq!(drift(large_root(1e-6, 1e-6), 1e-6), None);
}

#[test]
fn a_power_diverges_and_a_root_at_1e20_does_not() {
    let diverges = |path: fn(f64) -> Series| {
        let (mut approach, mut memory) = (Approach::NEW, Memory::default());
        (3..40).map(|digits| 0.1_f64.powi(digits)).any(|t| {
            matches!(
                in_lane(path(t), &mut memory, |lane| approach.observe(t.into(), &Control::START, lane, &tuning())),
                Action::Diverges
            )
        })
    };
    assert!(diverges(|t| power(0.0, -1.0, t)) && diverges(|t| power(0.0, -0.25, t)));
    assert!(!diverges(|t| large_root(1e-20, t)) && !diverges(|t| power(5.0, 0.5, t)));
}

#[test]
fn extrapolation_is_exact_for_one_power() {
    for (nu, t, rest) in [(1.0 / 3.0, 1e-6, -0.01), (0.5, 1e-2, -0.1), (0.1, 1e-10, -0.1)] {
        let (way, error) = in_lane(power(2.0, nu, t), &mut Memory::default(), |lane| way_left(lane, 0, t.into()));
        assert_near(way.re, rest, 1e-13);
        assert!(error < 1e-12, "{error}");
    }
}

/// Goes around `t = 0` on a path that is given as a function of the logarithm of `t`. It gives the winding number and the mean.
fn circle(radius: f64, path: impl Fn(Complex64) -> Complex64) -> Option<(usize, Complex64)> {
    let (mut t, mut logarithm, mut memory) = (Complex64::from(radius), Complex64::from(radius.ln()), Memory::default());
    let at = |logarithm| Series([path(logarithm); 4]);
    let mut cauchy_loop = in_lane(at(logarithm), &mut memory, |lane| CauchyLoop::begin(t, lane));
    loop {
        let next = cauchy_loop.next_t(t, 0.3);
        (logarithm, t) = (logarithm + (next / t).ln(), next);
        let arrive = |lane: &mut Lane<'_, '_>| {
            (cauchy_loop.arrive(t, &Control::START, lane, &tuning()), lane.column.coefficient(0, 0))
        };
        match in_lane(at(logarithm), &mut memory, arrive) {
            (LoopOutcome::Open, _) => {}
            (LoopOutcome::Closed { winding, .. }, mean) => return Some((winding, mean)),
            (LoopOutcome::Lost, _) => return None,
        }
    }
}

#[test]
fn cauchys_integral_gives_the_winding_number_and_the_end() {
    for winding in [1, 2, 3, 7] {
        let root = |logarithm: Complex64| (logarithm / winding as f64).exp();
        let (found, mean) = circle(1e-4, |logarithm| 2.0 + root(logarithm) / (1.0 - root(logarithm))).unwrap();
        assert!(found == winding && (mean - 2.0).norm() < 1e-14, "{winding}: {found}, {mean}");
    }
}

#[test]
fn a_circle_that_never_closes_or_is_too_wide_gives_no_end() {
    assert_eq!(circle(1e-4, |logarithm| (logarithm / core::f64::consts::PI).exp()), None);
    assert_eq!(circle(0.5, |logarithm| 1.0 / (1.0 - logarithm.exp())), None);
}
