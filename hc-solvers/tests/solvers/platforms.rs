//! The Stewart platform.

use crate::allocates_nothing;
use crate::scenes::common::random::Random;
use crate::scenes::stewart::Scene;
use crate::scenes::trial::misses;
use hc_solvers::{Error, Stewart};
use nalgebra::{Isometry3, Point3, Vector3};
use std::f64::consts::{FRAC_PI_2, PI};

#[test]
fn random_platforms_give_the_true_pose() {
    let mut solver = Stewart::new();
    assert!(misses(1000, |random| Scene::random(random).solve(&mut solver)) <= 1);
    let scene = Scene::random(&mut Random::new(0));
    assert!(allocates_nothing(|| assert!(solver.solve(&scene.legs).unwrap().is_complete())));
}

#[test]
fn planar_platforms_give_the_true_pose_at_special_angles_and_far_from_the_origin() {
    let (mut solver, mut random) = (Stewart::new(), Random::new(0));
    for turn in [Vector3::zeros(), Vector3::z() * FRAC_PI_2, Vector3::z() * PI, Vector3::x() * PI] {
        for place in [Vector3::zeros(), Vector3::new(5e5, 4e6, 0.0)] {
            let joints =
                |_| [place, Vector3::zeros()].map(|place| Point3::new(random.normal(), random.normal(), 0.0) + place);
            let scene = Scene::new(Isometry3::new(place + Vector3::z() * 2.0, turn), 1.0, joints);
            assert!(scene.solve(&mut solver).found_truth(), "{turn}");
        }
    }
}

#[test]
fn a_repeated_leg_leaves_no_pose_isolated() {
    let (mut solver, mut legs) = (Stewart::new(), Scene::random(&mut Random::new(0)).legs);
    legs[1] = legs[0];
    let poses = solver.solve(&legs).unwrap();
    assert!(poses.is_empty() && !poses.is_complete() && poses.counts().non_isolated > 0);
    legs[1].length = -1.0;
    assert!(matches!(solver.solve(&legs), Err(Error::Degenerate { .. })));
    legs[1].top.x = f64::NAN;
    assert_eq!(solver.solve(&legs).unwrap_err().to_string(), "a leg is not finite");
}
