use super::{Bench, IN_PLACE, assert_near};
use crate::fixtures::{NearOne, SquareRoot};
use crate::tracker::attempt::Attempt;

#[test]
fn the_second_update_reuses_the_first_derivative() {
    let mut bench = Bench::new::<SquareRoot>(2.5, 4.0, 4.0);
    let (correction, _) = bench.step(IN_PLACE);
    // (2.5² - 4)/5 = 0.45, and then (2.05² - 4)/5 = 0.0405. Both are relative to 2.5.
    assert_near(correction.first, 0.18, 1e-15);
    assert_near(correction.second, 0.0162, 1e-13);
    assert!(correction.is_accepted);
    assert_near(bench.series()[0], 2.0, 1e-15);
    assert_near(correction.moved, 0.2, 1e-14);
}

#[test]
fn it_rejects_just_where_the_contraction_passes_a() {
    // From x, the second update over the first is (1 - 4/x²)/4, which is a = 0.2 at x = √20.
    for (x, second_is_refused) in [(4.47, false), (4.48, true)] {
        let mut bench = Bench::new::<SquareRoot>(x, 4.0, 4.0);
        let (correction, _) = bench.step(IN_PLACE);
        assert_eq!(correction.iterations == 2, second_is_refused, "{correction:?}");
        assert!(!second_is_refused || (!correction.is_accepted && bench.series()[0] == x));
    }
}

#[test]
fn it_never_accepts_a_double_root() {
    for x in [1.0, 1e-4, 1e-8] {
        let (correction, _) = Bench::new::<SquareRoot>(x, 0.0, 0.0).step(IN_PLACE);
        assert_near(correction.second / correction.first, 0.25, 1e-14);
        assert!(!correction.is_accepted);
    }
}

#[test]
fn extended_residuals_resolve_what_f64_cannot() {
    // At a gap of 2^-30, the terms' rounding in f64 is a hundred times the residual of the point 1.
    let gap = 2_f64.powi(-30);
    let end = |is_extended| {
        let mut bench = Bench::new::<NearOne>(1.0 + 1.01 * gap, gap * gap, gap * gap);
        bench.step(Attempt { is_extended, ..IN_PLACE });
        (bench.series()[0] - 1.0) / gap
    };
    assert_eq!(end(true), 1.0);
    assert!((end(false) - 1.0).abs() > 1e-3);
}
