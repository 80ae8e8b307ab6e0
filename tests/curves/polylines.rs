//! Real curves, beside their lengths, their crossings and their ends.

use crate::{DOUBLE_CUBIC, ILLUSTRATIVE, decompositions, distance, variety};
use homotopy::Error;
use homotopy::curves::{Bound, BranchEnd, RealCurves};
use homotopy::dynamic::System;
use std::f64::consts::{PI, SQRT_2};

/// The counts of circuits, other branches, crossings and points.
fn shape(curves: &RealCurves) -> [usize; 4] {
    let circuits = curves.branches.iter().filter(|branch| branch.ends == [BranchEnd::Closed; 2]).count();
    [circuits, curves.branches.len() - circuits, curves.crossings.len(), curves.points.len()]
}

/// Every point must be a root. It gives the last seed's curves.
#[track_caller]
fn assert_shape(text: &str, bounds: &[Bound], expected: [usize; 4], length: Option<f64>) -> RealCurves {
    let system = System::parse(text).unwrap();
    let check = |parts: homotopy::curves::Decomposition| {
        let curves = parts.real_curves(bounds).unwrap();
        assert_eq!(
            (shape(&curves), curves.is_complete),
            (expected, true),
            "{text}: {:?}",
            curves.branches.iter().map(|own| (own.ends, &own.points[0], own.points.last())).collect::<Vec<_>>()
        );
        for point in
            curves.branches.iter().flat_map(|branch| &branch.points).chain(&curves.points).chain(&curves.crossings)
        {
            let (values, slopes) = system.linearise(&[0.0; 0], &point[..system.unknown_names().len()]).unwrap();
            let allowed = |slopes: &[homotopy::Complex64]| {
                1e-8 * (1.0 + slopes.iter().map(|slope| slope.norm()).sum::<f64>().min(1e6))
            };
            assert!(
                values.iter().zip(&slopes).all(|(value, slopes)| value.norm() <= allowed(slopes)),
                "{text}: {point:?}"
            );
        }
        let own: f64 = curves
            .branches
            .iter()
            .flat_map(|branch| branch.points.windows(2))
            .map(|pair| distance(&pair[0], &pair[1]))
            .sum();
        assert!(length.is_none_or(|length| (own / length - 1.0).abs() < 1e-3), "{text}: {own}");
        curves
    };
    decompositions(text).map(check).last().unwrap()
}

#[test]
fn ovals() {
    assert_shape("variables x, y; x^2 + y^2 = 4;", &[], [1, 0, 0, 0], Some(4.0 * PI));
    assert_shape("variables x, y; (x - 5e6)^2 + (y - 3e5)^2 = 4;", &[], [1, 0, 0, 0], Some(4.0 * PI));
    assert_shape("variables x, y; x^2 + y^2 = -1;", &[], [0; 4], None);
    // Trott's quartic has four, which is Harnack's bound.
    assert_shape("variables x, y; 144*(x^4 + y^4) - 225*(x^2 + y^2) + 350*x^2*y^2 + 81 = 0;", &[], [4, 0, 0, 0], None);
    // One of Cassini's is a ten-thousandth of their distance across.
    assert_shape("variables x, y; ((x - 1)^2 + y^2) * ((x + 1)^2 + y^2) = 4e-8;", &[], [2, 0, 0, 0], Some(4e-4 * PI));
}

#[test]
fn singular_points() {
    let lemniscate = assert_shape("variables x, y; (x^2 + y^2)^2 = x^2 - y^2;", &[], [0, 2, 1, 0], Some(5.244_115));
    assert!(distance(&lemniscate.crossings[0], &[0.0; 2]) < 1e-8);
    assert_shape("variables x, y; (x^2 + y^2 - 1)^3 + 27*x^2*y^2 = 0;", &[], [1, 0, 0, 0], Some(6.0));
    assert_shape("variables x, y; (x^2 + y^2)^3 = 4*x^2*y^2;", &[], [0, 4, 1, 0], Some(9.688_448));
    assert_shape("variables x, y; (x^2 + y^2 - 1) * ((x - 2)^2 + y^2 - 1) = 0;", &[], [0, 2, 1, 0], Some(4.0 * PI));
    assert_shape("variables x, y, z; x^2 + y^2 + z^2 = 4; (x - 1)^2 + y^2 = 1;", &[], [0, 2, 1, 0], Some(15.280_791));
    let alone = assert_shape("variables x, y; y^2 = x^2 * (x - 1);", &[(0, -1.0..=2.0)], [0, 1, 0, 1], None);
    assert!(distance(&alone.points[0], &[0.0; 2]) < 1e-8);
    assert_shape("variables x, y; x^2 + y^2 = 0;", &[], [0, 0, 0, 1], None);
    assert_shape("variables x, y; (x^2 + y^2)^2 = 0;", &[], [0, 0, 0, 1], None);
}

#[test]
fn curves_beside_others_and_multiple_curves() {
    assert_shape(DOUBLE_CUBIC, &[(0, -1.0..=1.0)], [0, 1, 0, 0], Some(3.726_046));
    assert_shape(
        "variables x, y, z; x*y = 0; x*z = 0; y*z = 0; require dot([x, y, z], [x, y, z]) <= 1;",
        &[],
        [0, 6, 1, 0],
        Some(6.0),
    );
    // Each line meets the cubic, and the first meets the two others.
    let cube: Vec<Bound> = (0..3).map(|unknown| (unknown, -2.0..=2.0)).collect();
    for parts in decompositions(ILLUSTRATIVE) {
        let curves = parts.real_curves(&cube).unwrap();
        assert!(curves.is_complete && curves.points.iter().any(|point| distance(point, &[0.5; 3]) < 1e-12));
        assert_eq!((curves.crossings.len(), curves.points.len()), (3, 1));
    }
}

#[test]
fn boxes_and_requirements() {
    let diagonal =
        assert_shape("variables x, y; x = y;", &[(0, -1.0..=3.0), (1, -5.0..=2.0)], [0, 1, 0, 0], Some(3.0 * SQRT_2));
    assert_eq!(diagonal.branches[0].ends, [BranchEnd::Edge; 2]);
    assert_shape("variables x, y; x = y;", &[(0, 1e5..=1e5 + 1.0)], [0, 1, 0, 0], Some(SQRT_2));
    assert_shape(
        "variables x, y; x^2 + y^2 = 1; require 0.6 <= x <= 0.6001;",
        &[],
        [0, 2, 0, 0],
        Some(2.0 * (0.6_f64.acos() - 0.6001_f64.acos())),
    );
    assert_shape(
        "variables x, y; x^2 + y^2 = 1; require x > 0.999999;",
        &[],
        [0, 1, 0, 0],
        Some(2.0 * 0.999_999_f64.acos()),
    );
    assert_shape("variables x, y; x*y = 0; require x >= 0 && x^2 + y^2 < 1;", &[], [0, 3, 1, 0], Some(3.0));
    assert_shape("variables x, y; x^2 + y^2 = 1; output sum = x + y;", &[(2, 1.0..=9.0)], [0, 1, 0, 0], None);
    let hyperbola = assert_shape("variables x, y; x*y = 1;", &[], [0, 2, 0, 0], None);
    assert!(hyperbola.branches.iter().all(|branch| branch.ends == [BranchEnd::Unbounded; 2]));
}

#[test]
fn functions_and_projective_groups() {
    // A crank and a rocker have two circuits, and a linkage that is not Grashof's has one.
    let four_bar = |crank: f64| {
        format!("variables a, b, c; {crank}*cos(a) + 4*cos(b) - 3*cos(c) = 4.5; {crank}*sin(a) + 4*sin(b) = 3*sin(c);")
    };
    for branch in assert_shape(&four_bar(1.0), &[], [2, 0, 0, 0], None).branches {
        assert!(((branch.points[0][0] - branch.points.last().unwrap()[0]).abs() - 2.0 * PI).abs() < 1e-9);
    }
    assert_shape(&four_bar(2.8), &[], [1, 0, 0, 0], None);
    assert_shape("variables a, y; y = sin(a); require 1 <= a <= 5;", &[], [0, 1, 0, 0], None);
    assert_shape("variables x, y; y = sqrt(1 - x^2);", &[], [0, 1, 0, 0], Some(PI));
    assert_shape(
        "variables x, y; sqrt((x - 3)^2 + y^2) + sqrt((x + 3)^2 + y^2) = 10;",
        &[],
        [1, 0, 0, 0],
        Some(28.361_668),
    );
    assert_shape("variables x, y; (x^2 - y^2) / (x - y) = 0;", &[(0, -1.0..=1.0)], [0, 2, 0, 0], Some(2.0 * SQRT_2));
    assert_shape("projective p[3]; p[0]^2 + p[1]^2 = p[2]^2;", &[], [1, 0, 0, 0], Some(SQRT_2 * PI));
    assert_shape("projective p[3]; p[0] = p[1];", &[], [1, 0, 0, 0], Some(PI));
}

#[test]
fn bad_requests() {
    let circle = variety("variables x, y; x^2 + y^2 = 1;").decompose().unwrap();
    for bound in [(2, 0.0..=1.0), (0, 1.0..=0.0), (0, f64::NAN..=1.0)] {
        assert!(matches!(circle.real_curves(&[bound]), Err(Error::InvalidOption { .. })));
    }
    assert!(matches!(
        variety("variables x, y; x + 1i*y = 1;").decompose().unwrap().real_points(),
        Err(Error::ComplexProblem)
    ));
}
