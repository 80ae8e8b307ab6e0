//! Plants simple and multiple roots over twelve decades of scale, and gets them all back.

use crate::kernels::seeded;
use homotopy::prelude::*;
use proptest::prelude::*;

homotopy! {
    /// In the unknowns `u` and `v`, its roots are the grid of `a` and `b`.
    system Grid {
        variables x, y;
        parameters a[4], b[2], shear, unit[2];
        let u = x*unit[0];
        let v = y*unit[1] - shear*u;
        let f = product(k in 0..4 => u - a[k]);
        let g = product(k in 0..2 => v - b[k]);
        f = 0;
        g = 0;
    }
}

fn decades() -> impl Strategy<Value = f64> {
    (-6.0..6.0, any::<bool>())
        .prop_map(|(exponent, is_negative): (f64, bool)| 10_f64.powf(exponent) * if is_negative { -1.0 } else { 1.0 })
}

fn assert_all_found(problem: &Grid, seed: u64) {
    let roots = homotopy::solve_with(problem, &homotopy::Options::new().seed(seed)).unwrap();
    let copies = |all: &[f64], own: f64| all.iter().filter(|&&other| other == own).count();
    assert_eq!((roots.isolated().map(|root| root.multiplicity()).sum::<usize>(), roots.failed()), (8, 0), "{roots}");
    for (u, v) in problem.a.iter().flat_map(|&u| problem.b.map(|v| (u, v))) {
        let (x, y) = (u / problem.unit[0], (v + problem.shear * u) / problem.unit[1]);
        let is_it = |found: GridPoint| (found.x / x - 1.0).abs() < 1e-7 && (found.y / y - 1.0).abs() < 1e-7;
        let root = roots.isolated().find(|root| root.real().is_some_and(is_it));
        assert_eq!(
            root.map(|root| root.multiplicity()),
            Some(copies(&problem.a, u) * copies(&problem.b, v)),
            "({x}, {y}) in {roots:?}"
        );
    }
}

/// Which of the drawn values each factor takes.
const PATTERNS: [[usize; 6]; 5] =
    [[0, 1, 2, 3, 4, 5], [0, 0, 2, 3, 4, 5], [0, 0, 0, 3, 4, 5], [0, 1, 2, 3, 4, 4], [0, 0, 2, 2, 4, 4]];

fn grid(values: [f64; 6], pattern: usize, shear: f64, unit: [f64; 2]) -> Grid {
    let [a0, a1, a2, a3, b0, b1] = PATTERNS[pattern].map(|index| values[index]);
    Grid { a: [a0, a1, a2, a3], b: [b0, b1], shear, unit }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn in_any_units(
        values in prop::array::uniform6(-2.0..2.0),
        pattern in 0..5_usize,
        shear in -1.0..1.0,
        unit in [decades(), decades()],
        seed: u64,
    ) {
        assert_all_found(&grid(values, pattern, shear, unit), seed);
    }

    #[test]
    fn at_many_scales_in_one_system(values in prop::array::uniform6(decades()), pattern in 0..5_usize, seed: u64) {
        assert_all_found(&grid(values, pattern, 0.0, [1.0; 2]), seed);
    }
}

#[test]
fn paths_that_meet_behind_a_pole_or_pass_near_infinity_are_not_lost() {
    // With its seed, a coefficient of each homotopy all but vanishes on the way.
    let (double, triple, large, small) =
        (2.937102816050079, 0.008671318778763122, 826794.5774654621, -0.005359113431779416);
    let cases = [
        (24583, [double, double, -26724.16119570182, 0.013511060753436747], [0.09107546116669338, -143376.3277885116]),
        (
            19821,
            [1.6372029958536565e-5, 861203.2530459879, 3.142483848651532e-5, 24163.328963920107],
            [2.2838816418697377e-6, -13.569090329978502],
        ),
        (16305, [triple, triple, triple, 466693.91284879885], [0.09309062548670678, -6.35359979762805e-5]),
        (48669, [large, large, small, small], [-0.004128032032558695; 2]),
    ];
    for (seed, a, b) in cases {
        assert_all_found(&Grid { a, b, shear: 0.0, unit: [1.0; 2] }, seed);
    }
}
