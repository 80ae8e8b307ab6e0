//! Poses with six decimals or from f32, where the rounding takes them off a singular pose or beyond a limit.

use crate::scenes::arm::{distance, random_angles};
use crate::scenes::common::random::{Random, pose_error};
use crate::scenes::manipulator::rounded;
use crate::tables::{OFFSET, PARALLEL, SPHERICAL, arm, chain, exact};
use hc_solvers::Arm;
use std::f64::consts::{FRAC_PI_2, PI};

#[test]
fn an_arm_that_is_there_stays_there() {
    let random = &mut Random::new(0);
    // A straight wrist, a straight elbow, and a limit.
    for (table, joint, angle) in [(SPHERICAL, 4, 0.0), (PARALLEL, 4, 0.0), (PARALLEL, 2, 0.0), (OFFSET, 1, 2.0)] {
        let mut arm = Arm::new(&chain(&table, FRAC_PI_2).limit("joint2", -2.0..=2.0).unwrap()).unwrap();
        for pose in 0..60 {
            let mut truth = random_angles(&arm, random);
            truth[joint] = angle;
            let hand = arm.forward(&truth);
            let hand = if pose % 2 == 0 { rounded(&hand) } else { hand.cast::<f32>().cast() };
            let next = arm.nearest(&hand, &truth).unwrap().unwrap();
            assert!(distance(&next, &truth) < 3e-3 && arm.was_complete(), "{truth:?}");
            let all = arm.solve(&hand).unwrap();
            let is_true = |own: [f64; 6]| (0..6).all(|k| ((own[k] - truth[k]) / 2.0).sin().abs() < 0.01);
            assert!(all.postures().len() > 0 && (all.postures().any(is_true) || !all.is_complete()), "{truth:?}");
        }
    }
}

#[test]
fn with_no_tolerance_a_pose_just_out_of_reach_has_no_answer() {
    let (truth, mut arm) = ([0.0, 0.0, 0.0, 0.4, 1.1, 0.2], arm(&PARALLEL));
    let mut hand = arm.forward(&truth);
    hand.translation.x -= 2e-6;
    let is_true = |own: Option<[f64; 6]>| own.is_some_and(|own| distance(&own, &truth) < 1e-3);
    assert!(is_true(arm.nearest(&hand, &truth).unwrap()));
    assert!(!is_true(exact(arm).nearest(&hand, &truth).unwrap()));
}

#[test]
fn a_path_whose_steps_are_below_the_tolerance_still_moves() {
    for (wrist, within) in [(0.8, 1e-10), (0.0, 1e-6)] {
        let (mut arm, mut last) = (arm(&SPHERICAL), [0.3, 0.4, 0.5, 0.6, wrist, 0.7]);
        for tick in 1..200 {
            let truth = [0.3 + 1e-7 * f64::from(tick), 0.4, 0.5, 0.6, wrist, 0.7];
            last = arm.nearest(&arm.forward(&truth), &last).unwrap().unwrap();
            assert!(
                distance(&last, &truth) < within && pose_error(&arm.forward(&last), &arm.forward(&truth), 1.0) < 1e-10
            );
        }
    }
}

#[test]
fn a_half_turn_is_listed_at_both_limits() {
    for limit in [PI, 3.141593, 3.14159265] {
        let mut arm = Arm::new(&chain(&SPHERICAL, FRAC_PI_2).limit("joint1", -limit..=limit).unwrap()).unwrap();
        for first in [-PI, PI] {
            let hand = arm.forward(&[first, 0.4, 0.5, 0.6, 0.8, 0.7]);
            for (hand, end) in [(hand, -PI), (hand, PI), (rounded(&hand), -PI), (rounded(&hand), PI)] {
                assert!(
                    arm.solve(&hand)
                        .unwrap()
                        .angles()
                        .any(|own| distance(&own, &[end, 0.4, 0.5, 0.6, 0.8, 0.7]) < 1e-4)
                );
            }
        }
    }
}

#[test]
fn a_finger_reaches_poses_with_six_decimals_of_a_metre() {
    let link = |a: f64| hc_solvers::DhRow { theta: 0.0, d: 0.0, a, alpha: FRAC_PI_2 };
    let mut finger = hc_solvers::Manipulator::new(&hc_solvers::Chain::from_dh(&[link(0.012), link(0.008)])).unwrap();
    let random = &mut Random::new(0);
    for _ in 0..200 {
        let truth = [random.between(-3.0, 3.0), random.between(-3.0, 3.0)];
        let goal = hc_solvers::Goal::pose(rounded(&finger.forward(&truth).unwrap()));
        assert!(finger.solve(&goal).unwrap().iter().any(|own| (own[0] - truth[0]).hypot(own[1] - truth[1]) < 1e-4));
    }
}
