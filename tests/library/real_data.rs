//! Data as users have them: far from the origin, in odd units, and rounded.

use crate::systems::{Cubic, assert_counts, assert_roots};
use homotopy::prelude::*;
use homotopy::{Discovery, Options, Reality};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::f64::consts::TAU;

homotopy! {
    /// A place in the plane and a time of sending, from three times of arrival.
    system Arrivals {
        variables x[2], t;
        parameters receiver[3][2], heard[3];
        for k in 0..3 { dot(x - receiver[k], x - receiver[k]) = (heard[k] - t)^2; }
    }

    /// The same in metres and seconds.
    system Radio {
        variables x[2], t;
        parameters receiver[3][2], heard[3];
        for k in 0..3 { dot(x - receiver[k], x - receiver[k]) = 299792458^2 * (heard[k] - t)^2; }
    }

    /// A triangular platform on three legs in the plane.
    system Platform {
        variables place[2], c, s;
        parameters base[3][2], corner[3][2], leg[3];
        for k in 0..3 {
            let along = place + [[c, -s], [s, c]]*corner[k] - base[k];
            dot(along, along) = leg[k]^2;
        }
        c^2 + s^2 = 1;
    }
}

/// The receivers are 5, 13 and 17 away from `place`.
fn arrivals(place: [f64; 2], sent: f64) -> Arrivals {
    Arrivals {
        receiver: [[3.0, 4.0], [-12.0, 5.0], [8.0, -15.0]].map(|[x, y]| [place[0] + x, place[1] + y]),
        heard: [5.0, 13.0, 17.0].map(|range| sent + range),
    }
}

#[test]
fn map_coordinates_and_clock_times_change_no_count() {
    let typical = arrivals([7e5, 4.2e6], 1.7e9);
    let starts = [Arrivals::discover().unwrap(), Discovery::new().near(&typical, 0.3).run().unwrap()];
    for (place, sent) in [([0.0; 2], 0.0), ([7e5, 4.2e6], 0.0), ([0.0; 2], 1.7e9), ([7e5, 4.2e6], 1.7e9)] {
        let problem = arrivals(place, sent);
        assert_counts(&problem, [2, 0, 2], 0);
        for start in &starts {
            let roots = Solver::new(start).solve(&problem).unwrap().into_owned();
            assert_eq!((roots.regular().count(), roots.real().count(), roots.failed()), (2, 2, 0), "{roots}");
            let error =
                |root: ArrivalsPoint| (root.x[0] - place[0]).hypot(root.x[1] - place[1]) + (root.t - sent).abs();
            assert!(roots.real().any(|root| error(root) < 1e-6), "{roots:?}");
        }
    }
}

#[test]
fn a_family_with_the_speed_of_light_in_it_is_discovered() {
    let Arrivals { receiver, heard } = arrivals([20.0, -7.0], 0.0);
    let problem = Radio { receiver, heard: heard.map(|range| range / 299792458.0) };
    for seed in 0..20 {
        let start = Discovery::new().options(Options::new().seed(seed)).run().unwrap();
        assert_eq!(start.len(), 2);
        let is_true = |root: RadioPoint| (root.x[0] - 20.0).hypot(root.x[1] + 7.0) < 1e-9;
        assert!(Solver::new(&start).solve(&problem).unwrap().real().any(is_true));
    }
}

#[test]
fn a_small_difference_of_two_large_unknowns_is_resolved() {
    homotopy! { system Gap { variables x, y; (5e6 - x)*(y - x) = 3; (7e6 - x)*(y - x) = 5; } }
    assert_counts(&Gap, [1, 0, 1], 0);
    let root = homotopy::solve(&Gap).unwrap().real().next().unwrap();
    assert!((root.x - 2e6).abs() < 1e-9 && (root.y - root.x - 1e-6).abs() < 1e-9, "{root:?}");
}

#[test]
fn powers_of_a_shifted_unknown_are_solved_as_they_are_written() {
    homotopy! {
        system Ring { variables x; parameters centre; (x - centre)^24 = 1; }
        system Interest { variables rate; (1 + rate/12)^90 = 2; }
    }
    for centre in [0.0, 250.0, -3e7] {
        let expected: Vec<_> = (0..24).map(|k| [centre + Complex64::cis(TAU * f64::from(k) / 24.0)]).collect();
        assert_roots(&homotopy::solve(&Ring { centre }).unwrap(), &expected);
        assert_counts(&Ring { centre }, [24, 0, 2], 0);
    }
    assert_counts(&Interest, [90, 0, 2], 0);
    let rate = 12.0 * (2_f64.ln() / 90.0).exp_m1();
    assert!(homotopy::solve(&Interest).unwrap().real().any(|root| (root.rate - rate).abs() < 1e-14));
}

#[test]
fn a_tangent_root_that_rounding_has_split_is_real_once() {
    // (x - 1)² (x + 2), with its constant one unit in the last place too large.
    let split = Cubic { c: [2.0_f64.next_up(), -3.0, 0.0, 1.0] };
    assert_counts(&split, [3, 0, 2], 0);
    let roots = homotopy::solve(&split).unwrap();
    assert_eq!(roots.real().filter(|root| (root.x - 1.0).abs() < 1e-7).count(), 1);
    let proof = homotopy::certify(&split, &roots);
    assert_eq!(proof.proofs().iter().flatten().filter(|root| root.reality() == Reality::NotReal).count(), 2);
    assert_counts(&Cubic { c: [2.0 + 1e-13, -3.0, 0.0, 1.0] }, [3, 0, 1], 0);
}

/// A platform that is a small copy of its base is at a double root wherever it is not turned.
#[test]
fn a_level_platform_is_found_from_its_rounded_legs() {
    let triangle =
        |size: f64| [0.0, 1.0, 2.0].map(|k: f64| (TAU * k / 3.0).sin_cos()).map(|(s, c)| [size * c, size * s]);
    let (base, corner) = (triangle(800.0), triangle(150.0));
    let (mut solver, mut random) = (Solver::new(&Platform::discover().unwrap()), Xoshiro256PlusPlus::seed_from_u64(0));
    for _ in 0..200 {
        let place = [(); 2].map(|()| random.random_range(-300.0..300.0));
        let leg = [0, 1, 2].map(|k| (place[0] + corner[k][0] - base[k][0]).hypot(place[1] + corner[k][1] - base[k][1]));
        let roots = solver.solve(&Platform { base, corner, leg }).unwrap();
        let is_true = |root: PlatformPoint| (root.place[0] - place[0]).hypot(root.place[1] - place[1]) < 1e-3;
        assert!(roots.failed() == 0 && roots.real().any(is_true), "{place:?}: {roots}");
    }
}
