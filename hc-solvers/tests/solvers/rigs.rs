//! Rigs of cameras.

use crate::allocates_nothing;
use crate::scenes::common::random::Random;
use crate::scenes::rig::{MotionScene, PoseScene};
use crate::scenes::trial::misses;
use hc_solvers::{Error, RigMotion, RigPose};
use nalgebra::{Isometry3, Point3, Vector3};
use std::f64::consts::{FRAC_PI_2, PI};

/// Those of a car, at its front, back, left and right.
const CAMERAS: [Point3<f64>; 4] =
    [Point3::new(1.0, 0.0, 0.0), Point3::new(-1.0, 0.0, 0.0), Point3::new(0.0, 0.5, 0.2), Point3::new(0.0, -0.5, 0.2)];

#[test]
fn random_scenes_give_the_true_answer() {
    let (mut pose, mut motion) = (RigPose::new(), RigMotion::new());
    assert!(misses(2000, |random| PoseScene::random(random).solve(&mut pose)) <= 2);
    assert_eq!(misses(500, |random| MotionScene::random(random).solve(&mut motion)), 0);
    let random = &mut Random::new(0);
    assert!(allocates_nothing(|| {
        let scene = PoseScene::random(random);
        assert_eq!(pose.solve(&scene.points(), &scene.rays).unwrap().counts().regular, 8);
        assert_eq!(motion.solve(&MotionScene::random(random).matches).unwrap().counts().regular, 64);
    }));
}

#[test]
fn a_pose_is_found_whichever_cameras_see_the_points() {
    let (mut solver, mut random) = (RigPose::new(), Random::new(0));
    for cameras in [[0, 1, 2], [0, 0, 1], [2, 2, 2]] {
        for angle in [0.0, FRAC_PI_2, PI] {
            let pose = Isometry3::new(Vector3::new(5e4, 4e5, 0.0), Vector3::z() * angle);
            let scene = PoseScene::new(pose, cameras.map(|k| CAMERAS[k]), 100.0, &mut random);
            assert!(scene.solve(&mut solver).found_truth(), "{cameras:?}, {angle}");
        }
    }
}

#[test]
fn a_motion_is_found_where_each_point_stays_in_its_camera() {
    let (mut solver, mut random) = (RigMotion::new(), Random::new(0));
    for cameras in [[0, 1, 2, 3, 0, 1], [0, 0, 0, 1, 1, 1], [0, 0, 0, 0, 1, 1], [0, 0, 0, 0, 0, 2]] {
        for angle in [0.05, FRAC_PI_2, PI] {
            let motion = Isometry3::new(Vector3::new(1.0, 0.3, 0.0), Vector3::z() * angle);
            let scene = MotionScene::new(motion, cameras.map(|k| [CAMERAS[k]; 2]), 1.0, &mut random);
            assert!(scene.solve(&mut solver).found_truth(), "{cameras:?}, {angle}");
            assert!(solver.solve(&scene.matches).unwrap().iter().all(|motion| motion.translation.vector.norm() > 1e-6));
        }
    }
}

#[test]
fn a_straight_drive_has_a_scale_only_if_a_point_changes_its_camera() {
    let (mut solver, mut random, motion) = (RigMotion::new(), Random::new(0), Isometry3::translation(1.0, 0.0, 0.0));
    let mut cameras = [0, 1, 2, 3, 0, 1].map(|k| [CAMERAS[k]; 2]);
    assert!(!solver.solve(&MotionScene::new(motion, cameras, 1.0, &mut random).matches).unwrap().is_complete());
    cameras[0][1] = CAMERAS[2];
    assert!(MotionScene::new(motion, cameras, 1.0, &mut random).solve(&mut solver).found_truth());
}

#[test]
fn matches_that_make_no_problem_are_refused() {
    let (mut solver, mut random) = (RigMotion::new(), Random::new(0));
    let mut matches = MotionScene::random(&mut random).matches;
    matches[1] = matches[0];
    assert!(solver.solve(&matches).unwrap_err().to_string().contains("repeated"));
    matches[1].first.origin.x = f64::INFINITY;
    assert!(matches!(solver.solve(&matches), Err(Error::NotFinite { .. })));
    let matches = MotionScene::new(random.pose(1.0), [[CAMERAS[2]; 2]; 6], 1.0, &mut random).matches;
    assert!(solver.solve(&matches).unwrap_err().to_string().contains("one camera"));
}

#[test]
fn a_motion_at_the_pole_of_the_chart_is_found() {
    let (mut solver, mut random) = (RigMotion::new(), Random::new(0));
    for motion in crate::motions_at_pole(&mut Random::new(1)) {
        let scene = MotionScene::new(motion, [0, 1, 2, 3, 0, 1].map(|k| [CAMERAS[k]; 2]), 1.0, &mut random);
        assert!(scene.solve(&mut solver).found_truth(), "{motion}");
    }
}
