use super::{Bench, IN_PLACE, assert_near};
use crate::fixtures::{Reciprocal, SquareRoot};
use crate::tracker::attempt::Attempt;

/// The accuracy of `rough_root`.
const ROUGH: f64 = 0.07;

fn step_of(lambda: f64) -> Attempt {
    Attempt { t: (1.0 - lambda).into(), lambda: lambda.into(), ..IN_PLACE }
}

#[test]
fn the_series_of_a_square_root_is_the_binomial_one() {
    // √(1 - λ/2) = 1 - λ/4 - λ²/32 - λ³/128 - ..
    let mut bench = Bench::new::<SquareRoot>(1.0, 1.0, 0.5);
    let (_, shape) = bench.step(IN_PLACE);
    assert_eq!(bench.series(), [1.0, -0.25, -1.0 / 32.0, 0.25]);
    assert_near(shape.tau, 4.0, ROUGH);
    assert_near(shape.next_coefficient, 1.0 / 512.0, ROUGH);
}

#[test]
fn the_prediction_is_the_pade_approximant() {
    for lambda in [0.1, 0.4, 0.8] {
        let mut bench = Bench::new::<SquareRoot>(1.0, 1.0, 0.5);
        bench.step(IN_PLACE);
        let pade: f64 = 1.0 - lambda / 4.0 - lambda * lambda / 32.0 / (1.0 - lambda / 4.0);
        let newton = (pade * pade - (1.0 - lambda / 2.0)) / (2.0 * pade);
        assert_near(bench.step(step_of(lambda)).0.first, newton, 1e-7);
    }
}

#[test]
fn a_pole_is_located_and_its_path_predicted_exactly() {
    // 1/(1 - 5λ)
    let mut bench = Bench::new::<Reciprocal>(1.0, 1.0, -4.0);
    assert_near(bench.step(IN_PLACE).1.tau, 0.2, ROUGH);
    let (correction, _) = bench.step(step_of(0.18));
    assert!(correction.is_accepted && correction.first < 1e-14, "{correction:?}");
    assert_near(bench.series()[0], 10.0, 1e-14);
}

#[test]
fn a_path_that_stays_has_no_singularity_in_sight() {
    let (_, shape) = Bench::new::<SquareRoot>(2.0, 4.0, 4.0).step(IN_PLACE);
    assert!(shape.tau > 1e10 && shape.next_coefficient == 0.0, "{shape:?}");
}
