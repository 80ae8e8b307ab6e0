//! Dimensions, degrees and multiplicities, membership and samples.

use crate::{DOUBLE_CUBIC, ILLUSTRATIVE, decompositions, summary, variety};
use homotopy::curves::Variety;
use homotopy::dynamic::{Solver, System};
use homotopy::prelude::{Problem, homotopy};
use homotopy::{Complex64, Ending, Error, Options};
use std::ops::ControlFlow;

#[track_caller]
fn assert_all(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        decompositions(text).for_each(|parts| assert_eq!(summary(&parts), *expected, "{text}"));
    }
}

fn cyclic(size: usize) -> String {
    format!(
        "const N = {size}; variables x[N]; product(i in 0..N => x[i]) = 1;
        for length in 1..N {{ sum(i in 0..N => product(j in 0..length => x[(i + j) % N])) = 0; }}"
    )
}

#[test]
fn reduced_components() {
    assert_all(&[
        (ILLUSTRATIVE, "2:2 1:3 1:1*3 0:1"),
        (&cyclic(4), "1:2*2"),
        ("variables x, y, z; x*y = 0; x*z = 0; y*z = 0;", "1:1*3"),
        ("variables x, y, z, w; x*z = y^2; y*w = z^2;", "2:3 2:1"),
        ("variables x, y, z, w; x*z = y^2; y*w = z^2; x*w = y*z;", "2:3"),
        ("variables a[3][3]; a * transpose(a) = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];", "3:8*2"),
        ("variables x, y; x^12 = y^12;", "1:1*12"),
        ("variables x, y; y = x^30;", "1:30"),
        ("variables x, y, z; x^2 + y^2 = 1;", "2:2"),
        ("variables x, y; x = 1; x = 2; y = 1;", ""),
    ]);
}

/// They are as many as Fibonacci's numbers say (Diaconis, Eisenbud and Sturmfels, 1998), and their degrees add up to Bézout's.
#[test]
fn adjacent_minors() {
    for parts in decompositions("variables m[2][9]; for k in 0..8 { m[0][k] * m[1][k + 1] = m[1][k] * m[0][k + 1]; }") {
        assert!(parts.is_counted() && parts.components().iter().all(|own| own.dimension() == 10));
        assert_eq!((parts.components().len(), parts.components().iter().map(|own| own.degree()).sum()), (34, 256));
    }
}

#[test]
fn multiple_components() {
    assert_all(&[
        (DOUBLE_CUBIC, "1:3:2"),
        ("variables x, y, z; (x^2 + y^2 + z^2 - 1)^3 * (x - y)^2 * (z - 3) = 0;", "2:2:3 2:1:2 2:1"),
        ("variables x, y; (x^2 + y^2 - 1)^2 * (x^2 + y^2 - 4)^2 * (x - 1)^8 = 0;", "1:2:2*2 1:1:8"),
        ("variables x, y, z; y = x^2; (z - x^3)^5 = 0;", "1:3:5"),
        // Two generic combinations of these would have the line four times.
        ("variables x, y, z; x^2 = 0; x*y = 0; y^2 = 0;", "1:1:3"),
        // The origin is embedded, and is no component.
        ("variables x, y; x^2 = 0; x*y = 0;", "1:1"),
        ("variables x, y; x^2 = 0; y^3 = x;", "0:1:6"),
    ]);
}

#[test]
fn numbers_are_exact_in_any_units_and_anywhere() {
    assert_all(&[
        ("variables x, y; (x - 1) * (y - 2) = 0;", "1:1*2"),
        ("variables x, y; (x - 1) * (y - 2) = 1e-12;", "1:2"),
        ("variables x, y; (x - 1) * (y - 2) = 1e-40;", "1:2"),
        ("variables x, y; (x^2 + y^2 - 1) * (x - y) = 1e-30;", "1:3"),
        ("variables x, y; ((x - 5e6)^2 + (y - 3e5)^2 - 1) * (x - y - 4.7e6) = 0;", "1:2 1:1"),
        ("variables x, y; (1e12*x^2 + 1e-6*y^2 - 1) * (1e6*x*y - 1e3) = 0;", "1:2*2"),
        ("variables x, y; (x - pi*y)^2 * (x^2 - sqrt(2)*y) = 0;", "1:2 1:1:2"),
        ("variables x, y; (x - cos(0.3)*y) * (x - 1) = 0; (x - cos(0.3)*y) * (y - 2) = 0;", "1:1 0:1"),
    ]);
}

#[test]
fn functions_and_projective_groups() {
    assert_all(&[
        // A parallelogram linkage, and the crossed one that it folds into.
        ("variables a, b, c; cos(a) + 2*cos(b) - cos(c) = 2; sin(a) + 2*sin(b) = sin(c);", "1:4 1:2"),
        ("variables x, y; (x^2 - y^2) / (x - y) = 0;", "1:1"),
        ("variables x, y; (sqrt(x) + 1) * (y - sqrt(x)) = 0;", "1:2"),
        ("variables x, y; sqrt((x - 1)^2 + y^2) + sqrt((x + 1)^2 + y^2) = 4;", "1:2"),
        ("projective p[3]; (p[0]^2 + p[1]^2 - p[2]^2) * p[2] = 0;", "1:2 1:1"),
    ]);
}

homotopy! {
    system Slot {
        variables x, y, z;
        parameters radius;
        (x^2 + y^2 - radius^2) * x = 0;
        z = 0;
        decompose;
    }

    /// Three equal cranks under one bar. It moves only if the third is as long as the others.
    system Cranks {
        variables tip[2];
        parameters length[3];
        for k in 0..3 { (tip[0] + k/10 - k/10)^2 + tip[1]^2 = length[k]^2; }
    }
}

#[test]
fn compiled_systems_and_rounded_parameters() {
    let summary_of = |variety: Result<Variety, Error>| summary(&variety.unwrap().decompose().unwrap());
    assert_eq!(summary_of(Variety::of(&Slot { radius: 2.0 })), "1:2 1:1");
    assert_eq!(summary_of(Variety::of(&Slot { radius: 0.0 })), "1:1*3");
    let point = [1.0, 2.0, 3.0].map(Complex64::from);
    assert_eq!(Slot { radius: 2.0 }.evaluate(&point), [1.0.into(), 3.0.into()]);
    assert_eq!(
        Slot { radius: 2.0 }.jacobian(&point).map(|entry| entry.re),
        nalgebra::Matrix2x3::new(3.0, 4.0, 0.0, 0.0, 0.0, 1.0)
    );
    assert!(homotopy::solve(&Slot { radius: 2.0 }).unwrap().has_curves());
    assert_eq!(summary_of(Variety::of(&Cranks { length: [0.3, 0.1 + 0.2, 0.3] })), "1:2");
    assert_eq!(summary_of(Variety::of(&Cranks { length: [0.3, 0.300_001, 0.3] })), "");
}

#[test]
fn a_point_is_on_the_components_that_it_should_be() {
    for parts in decompositions(ILLUSTRATIVE) {
        let holders = |point: [f64; 3]| {
            let on = parts.components().iter().filter(|own| own.contains(&point).unwrap());
            on.map(|own| (own.dimension(), own.degree())).collect::<Vec<_>>()
        };
        assert_eq!(holders([0.6, 0.0, 0.8]), [(2, 2)]);
        assert_eq!(holders([2.0, 4.0, 8.0]), [(1, 3)]);
        assert_eq!(holders([2.0, 4.0, 8.000_1]), []);
        assert_eq!(holders([0.5, 0.25, 0.125]), [(1, 3), (1, 1)]);
        assert_eq!(holders([0.5, (1.0 - 0.25 - 0.015_625_f64).sqrt(), 0.125]), [(2, 2), (1, 1)]);
        assert_eq!(holders([0.5; 3]), [(0, 1)]);
        assert!(matches!(parts.components()[0].contains(&[0.0]), Err(Error::WrongLength { .. })));
        assert!(parts.components()[0].contains(&[f64::NAN; 3]).is_err());
    }
    for parts in decompositions(DOUBLE_CUBIC) {
        assert_eq!(
            [[0.0; 3], [-2.0, 4.0, -8.0], [-2.0, 4.0, 8.0]]
                .map(|point| parts.components()[0].contains(&point).unwrap()),
            [true, true, false]
        );
    }
    for parts in decompositions("variables x, y; y = sqrt(x);") {
        assert_eq!(
            [[4.0, 2.0], [4.0, -2.0]].map(|point| parts.components()[0].contains(&point).unwrap()),
            [true, false]
        );
    }
}

#[test]
fn samples_are_roots_of_the_equations_as_written() {
    for text in
        [ILLUSTRATIVE, DOUBLE_CUBIC, "variables x, y; sqrt(x) + sqrt(y) = 1;", "variables a, b; sin(a) + 1/cos(b) = 2;"]
    {
        let (system, parts) = (System::parse(text).unwrap(), variety(text).decompose().unwrap());
        for (index, component) in parts.components().iter().enumerate().filter(|(_, own)| own.dimension() > 0) {
            let samples = component.samples(20).unwrap();
            assert!(samples.len() == 20 && samples.windows(2).all(|pair| pair[0] != pair[1]));
            for sample in &samples {
                let size = sample.iter().map(|x| x.norm()).fold(1.0, f64::max).powi(8);
                assert!(
                    system.linearise(&[0.0; 0], sample).unwrap().0.iter().all(|value| value.norm() < 1e-12 * size),
                    "{text}"
                );
            }
            assert!(
                (0..)
                    .zip(parts.components())
                    .all(|(other, own)| own.contains(&samples[0]).unwrap() == (other == index))
            );
        }
    }
}

#[test]
fn a_cancelled_run_keeps_what_it_has_found() {
    let stop = |progress: homotopy::Progress| {
        if progress.roots > 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let parts = variety(ILLUSTRATIVE).decompose_watched(stop).unwrap();
    assert_eq!(
        (summary(&parts).as_str(), parts.ending(), parts.is_complete(), parts.is_counted()),
        ("0:1", Ending::Stopped, false, false)
    );
}

#[test]
fn paths_that_fail_are_reported() {
    let parts = variety(&cyclic(4)).with_options(Options::new().max_steps(2)).decompose().unwrap();
    assert!(!parts.is_complete() && parts.undecided().iter().any(|open| open.failed_paths > 0), "{parts:?}");
}

#[test]
fn too_many_paths_are_refused_with_their_count() {
    let text = "variables x[9]; for k in 0..8 { sum(j in 0..9 => (j + k + 1)^(k + 1) * x[j]^8) = k + 1; }";
    let error = variety(text).decompose().unwrap_err();
    assert!(matches!(error, Error::TooLarge { .. }) && error.to_string().contains("16777216"), "{error}");
}

/// At a root on the twisted cubic the last equation vanishes twice, so it has no slope to go by.
#[test]
fn a_surplus_equation_may_vanish_twice() {
    let text = "variables x, y, z; parameters a[4]; y = x^2; z = x^3; dot(a, [x, y, z, 1]) * (1 + z^2)^2 = 0; (y - x^2) * (z - x^3) = 0;";
    let mut solver = Solver::new(&System::parse(text).unwrap().discover().unwrap());
    for problem in 1..500 {
        let a = [1, 2, 3, 4].map(|k| f64::from(4 * problem + k).powi(2).sin());
        assert_eq!(solver.solve(&a).unwrap().regular().count(), 3, "{a:?}");
    }
}

/// Lines that meet eight 3-spaces in a 5-space are the Catalan number 14, and with twelve in a 7-space 132 (Schubert, 1886).
#[test]
fn equations_that_share_their_parts_get_only_the_paths_that_they_need() {
    let text = "variables x[2][6]; parameters plane[12][6][8];
        let line = [[1, 0, ..x[0]], [0, 1, ..x[1]]];
        for k in 0..12 { let p = plane[k]; det([line[0], line[1], p[0], p[1], p[2], p[3], p[4], p[5]]) = 0; }";
    let planes: Vec<f64> = (1..=576).map(|k| (64.0 * f64::from(k).powi(2).sin()).round()).collect();
    let roots = System::parse(text).unwrap().solve(&planes).unwrap();
    assert_eq!((roots.regular().count(), roots.failed()), (132, 0));
}

#[test]
fn a_tolerance_mends_a_curve_that_measured_numbers_have_broken() {
    let circles = variety("variables x, y; x^2 + y^2 = 1; 3*x^2 + 3*y^2 = 3.0001; 7*x^2 + 7*y^2 = 7;");
    let within = |tolerance| circles.clone().with_options(Options::new().tolerance(tolerance)).decompose().unwrap();
    assert_eq!(summary(&within(1e-3)), "1:2");
    assert_eq!(summary(&within(1e-7)), "");
}
