//! A point on each real piece, and the nearest one.

use crate::{ILLUSTRATIVE, decompositions, distance};
use std::f64::consts::FRAC_1_SQRT_2;

/// Tells the points that are on it.
type Piece<'a> = &'a dyn Fn(&[f64]) -> bool;

/// Each point must be on one of the pieces, and each piece must have one.
#[track_caller]
fn assert_pieces(text: &str, pieces: &[Piece<'_>]) {
    for parts in decompositions(text) {
        let real = parts.real_points().unwrap();
        assert!(real.is_complete, "{text}");
        assert!(pieces.iter().all(|is_on| real.points.iter().any(|point| is_on(point))), "{text}: {real:?}");
        assert!(real.points.iter().all(|point| pieces.iter().any(|is_on| is_on(point))), "{text}: {real:?}");
    }
}

#[track_caller]
fn assert_nearest(text: &str, cases: &[(&[f64], &[f64])]) {
    for parts in decompositions(text) {
        for (point, expected) in cases {
            let nearest = parts.nearest(point).unwrap();
            let size = expected.iter().fold(1.0, |size: f64, x| size.hypot(*x));
            assert!(
                nearest.is_complete && distance(&nearest.points[0], expected) < 1e-7 * size,
                "{text}, {point:?}: {nearest:?}"
            );
        }
    }
}

fn sphere(centre: [f64; 3], radius: f64) -> impl Fn(&[f64]) -> bool {
    move |point| (distance(point, &centre) - radius).abs() < 1e-7
}

const TORUS: &str = "variables x, y, z; (x^2 + y^2 + z^2 + 8)^2 = 36*(x^2 + y^2);";

#[test]
fn every_piece_has_a_point() {
    assert_pieces("variables x, y; x^2 + y^2 = 0;", &[&sphere([0.0; 3], 0.0)]);
    assert_pieces("variables x, y, z; x^2 + y^2 + (z - 1)^2 = 0;", &[&sphere([0.0, 0.0, 1.0], 0.0)]);
    assert_pieces("variables x, y, z; x^2 + y^2 + z^2 = -1;", &[]);
    assert_pieces("variables x, y, z; (x - 1)^2 + y^2 = 0;", &[&|p| distance(&p[..2], &[1.0, 0.0]) < 1e-7]);
    let sheet = |sign: f64| move |p: &[f64]| (sign * p[2] - (1.0 + p[0] * p[0] + p[1] * p[1]).sqrt()).abs() < 1e-7;
    assert_pieces("variables x, y, z; z^2 = x^2 + y^2 + 1;", &[&sheet(1.0), &sheet(-1.0)]);
    let text = "variables x, y, z; (x^2 + y^2 + z^2 - 1)^2 * ((x - 5)^2 + y^2 + z^2 - 1e-4) = 0;";
    assert_pieces(text, &[&sphere([0.0; 3], 1.0), &sphere([5.0, 0.0, 0.0], 0.01)]);
}

#[test]
fn requirements_and_poles_part_a_surface() {
    let cap = |sign: f64| move |p: &[f64]| sphere([0.0; 3], 1.0)(p) && sign * p[2] > 0.99;
    assert_pieces("variables x, y, z; x^2 + y^2 + z^2 = 1; require z > 0.99 || z < -0.99;", &[&cap(1.0), &cap(-1.0)]);
    let half = |sign: f64| move |p: &[f64]| p[2].abs() < 1e-9 && sign * p[0] > 0.0;
    assert_pieces("variables x, y, z; z / x = 0; require y^2 <= 1;", &[&half(1.0), &half(-1.0)]);
}

#[test]
fn the_nearest_point_of_a_curve() {
    assert_nearest(
        "variables x, y; x^2 + y^2 = 1;",
        &[(&[3.0, 4.0], &[0.6, 0.8]), (&[-0.006, 0.008], &[-0.6, 0.8]), (&[0.6, 0.8], &[0.6, 0.8])],
    );
    assert_nearest("variables x, y; y^2 = x^3;", &[(&[-1.0, 0.1], &[0.0, 0.0])]);
    assert_nearest("variables x, y; y^2 = x^2 * (x - 1);", &[(&[0.3, 0.1], &[0.0, 0.0]), (&[0.6, 0.0], &[1.0, 0.0])]);
    assert_nearest("variables x, y; x = y;", &[(&[1000.0, 3000.0], &[2000.0, 2000.0])]);
    assert_nearest("variables x, y; y = sqrt(x);", &[(&[1.0, -5.0], &[0.0, 0.0])]);
    assert_nearest(
        "variables a, b; sin(a) = sin(b); require cos(a) * cos(b) > 0;",
        &[(&[3.0, -3.1], &[3.091_592_65, 3.091_592_65])],
    );
    for parts in decompositions("variables x, y; x^2 + y^2 = 1;") {
        assert!((distance(&parts.nearest(&[0.0; 2]).unwrap().points[0], &[0.0; 2]) - 1.0).abs() < 1e-12);
    }
    decompositions("variables x, y; x^2 + y^2 = -1;")
        .for_each(|parts| assert!(parts.nearest(&[0.0; 2]).unwrap().points.is_empty()));
}

#[test]
fn the_nearest_point_of_a_surface() {
    assert_nearest(TORUS, &[(&[3.0, 4.0, 0.0], &[2.4, 3.2, 0.0]), (&[0.0, 3.3, 0.4], &[0.0, 3.6, 0.8])]);
    assert_nearest(ILLUSTRATIVE, &[(&[0.5, 0.5, 0.49], &[0.5; 3]), (&[0.0, 0.0, -1.1], &[0.0, 0.0, -1.0])]);
    // The handle of Whitney's umbrella is real, and the surface around it is not.
    assert_nearest("variables x, y, z; x^2 = y^2 * z;", &[(&[0.1, 0.2, -3.0], &[0.0, 0.0, -3.0])]);
    assert_nearest(
        "variables x, y, z; x + y + z = 1; require x >= 0 && y >= 0 && z >= 0;",
        &[(&[1.0, 1.0, -3.0], &[0.5, 0.5, 0.0]), (&[5.0, 0.0, 0.0], &[1.0, 0.0, 0.0])],
    );
    assert_nearest("variables x, y, z; z = sqrt(1 - x^2 - y^2);", &[(&[3.0, 4.0, -1.0], &[0.6, 0.8, 0.0])]);
    assert_nearest(
        "variables a, b, z; z = sin(a) + sin(b); require 0 <= a <= 0.5;",
        &[(&[0.8, 0.0, 0.5_f64.sin()], &[0.5, 0.0, 0.5_f64.sin()])],
    );
    assert_nearest(
        "projective p[4]; p[0] = p[1];",
        &[(&[-5.0, -1.0, 0.0, 0.0], &[FRAC_1_SQRT_2, FRAC_1_SQRT_2, 0.0, 0.0])],
    );
    for parts in decompositions("variables x, y, z; x^2 + y^2 + z^2 = 4;") {
        assert!(sphere([0.0; 3], 2.0)(&parts.nearest(&[0.0; 3]).unwrap().points[0]));
    }
    decompositions("variables x, y, z; z = x*y; require exp(x) < 2;")
        .for_each(|parts| assert!(!parts.real_points().unwrap().is_complete));
}
