//! Arms at ordinary poses.

use crate::allocates_nothing;
use crate::scenes::arm::{Angles, distance, random_angles, random_chain, smooth_path, solve};
use crate::scenes::common::random::{Random, pose_error};
use crate::tables::{OFFSET, PARALLEL, SLANTED, SPHERICAL, arm, chain, exact, forward};
use hc_solvers::{Arm, Chain, DhRow, Error};
use nalgebra::{Isometry3, Quaternion, UnitQuaternion, Vector3};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

#[test]
fn each_kind_of_arm_has_its_own_count_however_its_right_angles_are_written() {
    for (table, count) in [(SPHERICAL, 8), (PARALLEL, 8), (OFFSET, 16), (SLANTED, 16)] {
        for right_angle in [FRAC_PI_2, 1.570796327, 1.570796, 1.5708, 1.5707] {
            let (mut arm, mut random) = (exact(Arm::new(&chain(&table, right_angle)).unwrap()), Random::new(0));
            assert_eq!(arm.root_count(), count, "{table:?}, {right_angle}");
            for _ in 0..300 {
                let truth = random_angles(&arm, &mut random);
                let hand = forward(&table, right_angle, &truth);
                let found = arm.solve(&hand).unwrap();
                assert!(
                    found.angles().any(|angles| distance(&angles, &truth) < 1e-8),
                    "{table:?}, {right_angle}, {truth:?}"
                );
                assert!(
                    found.angles().all(|angles| pose_error(&forward(&table, right_angle, &angles), &hand, 1.0) < 1e-12)
                );
                // Real solutions come and go in pairs.
                assert_eq!(found.angles().count() % 2, 0, "{table:?}, {right_angle}, {truth:?}");
            }
        }
    }
}

#[test]
fn general_arms_of_any_size_give_the_true_angles() {
    let mut random = Random::new(0);
    for _ in 0..5 {
        let mut arm = Arm::new(&random_chain(&mut random)).unwrap();
        assert_eq!(arm.root_count(), 16);
        for _ in 0..200 {
            let truth = random_angles(&arm, &mut random);
            assert!(solve(&mut arm, &truth).found_truth(), "{truth:?}");
        }
    }
}

#[test]
fn a_spherical_wrist_with_no_limits_has_eight_configurations() {
    let (mut arm, mut random) = (exact(arm(&SPHERICAL)), Random::new(0));
    let right_angles = [[0.0, 0.0, 0.0, 0.0, FRAC_PI_2, 0.0], [PI, FRAC_PI_2, PI, -FRAC_PI_2, FRAC_PI_2, PI]];
    let random: Vec<_> = (0..100).map(|_| random_angles(&arm, &mut random)).collect();
    for truth in right_angles.iter().chain(&random) {
        let found = arm.solve(&forward(&SPHERICAL, FRAC_PI_2, truth)).unwrap();
        assert!(found.is_complete() && found.angles().count() == 8, "{truth:?}");
        assert!(found.angles().flatten().all(|angle| angle.abs() <= PI + 1e-12));
    }
}

#[test]
fn limits_drop_configurations_and_add_whole_turns() {
    let limits = [-TAU..=TAU, -1.0..=2.0, 0.5..=5.5, -10.0..=10.0, -2.0..=2.0, 100.0..=104.0];
    let limit = |chain: Chain, k: usize| chain.limit(&format!("joint{}", k + 1), limits[k].clone());
    let mut limited = Arm::new(&(0..6).try_fold(chain(&PARALLEL, FRAC_PI_2), limit).unwrap()).unwrap();
    let (mut free, mut random) = (arm(&PARALLEL), Random::new(0));
    let on_limits = [[TAU, -1.0, 5.5, 10.0, 2.0, 100.0], [-TAU, 2.0, 0.5, -10.0, -2.0, 104.0]];
    let random: Vec<_> = (0..100).map(|_| random_angles(&limited, &mut random)).collect();
    for truth in on_limits.iter().chain(&random) {
        let hand = free.forward(truth);
        let turns = |k: usize, angle: f64| {
            let (lower, upper) = (limits[k].start() - 1e-9, limits[k].end() + 1e-9);
            (-20..20).filter(|&turns| (lower..=upper).contains(&(angle + TAU * f64::from(turns)))).count()
        };
        let counts: Vec<usize> =
            free.solve(&hand).unwrap().angles().map(|angles| (0..6).map(|k| turns(k, angles[k])).product()).collect();
        let found = limited.solve(&hand).unwrap();
        assert_eq!(found.angles().count(), counts.iter().sum::<usize>(), "{truth:?}");
        assert_eq!(found.postures().len(), counts.iter().filter(|&&count| count > 0).count());
        assert!(found.angles().all(|angles| (0..6).all(|k| limits[k].contains(&angles[k]))));
        assert_eq!(found.angles().filter(|angles| distance(angles, truth) < 1e-8).count(), 1);
    }
}

#[test]
fn limits_that_mean_none_list_no_turns() {
    let mut arm = Arm::new(&chain(&SPHERICAL, FRAC_PI_2).limit("joint4", -1e16..=1e16).unwrap()).unwrap();
    assert_eq!(arm.solve(&arm.forward(&[0.5; 6])).unwrap().angles().count(), 8);
}

#[test]
fn nearest_is_the_nearest_of_all_configurations() {
    let limit = |chain: Chain, k: u8| chain.limit(&format!("joint{k}"), -4.0..=f64::from(k));
    let (mut arm, mut random) =
        (Arm::new(&(1..=6).try_fold(chain(&OFFSET, FRAC_PI_2), limit).unwrap()).unwrap(), Random::new(0));
    for offset in [1e-4, 0.003, 0.03, 0.3, 3.0].repeat(400) {
        let truth = random_angles(&arm, &mut random);
        let (hand, near) = (arm.forward(&truth), truth.map(|angle| angle + offset * random.normal()));
        let by_distance = |a: &Angles, b: &Angles| distance(a, &near).total_cmp(&distance(b, &near));
        let best = arm.solve(&hand).unwrap().angles().min_by(by_distance).unwrap();
        assert!(distance(&arm.nearest(&hand, &near).unwrap().unwrap(), &best) < 1e-8, "{truth:?} from {near:?}");
    }
}

#[test]
fn nearest_follows_a_path_through_many_turns_of_a_continuous_joint() {
    let (mut arm, mut last) = (arm(&SLANTED), [0.0, 1.0, 1.0, 0.5, 1.0, 0.0]);
    for _ in 0..2000 {
        let truth = [last[0] + 0.02, 1.0, 1.0, 0.5, 1.0, last[5] - 0.7];
        last = arm.nearest(&arm.forward(&truth), &last).unwrap().unwrap();
        assert!(distance(&last, &truth) < 1e-9, "{last:?}");
    }
}

#[test]
fn a_pose_out_of_reach_has_no_configuration() {
    let mut arm = arm(&SPHERICAL);
    // The wrist keeps 0.15 from the first axis.
    for distance in [0.05, 0.88, 2.0, 1e300] {
        let hand = Isometry3::new(Vector3::x() * distance, Vector3::new(0.1, 0.2, 0.3));
        let found = arm.solve(&hand).unwrap();
        assert!(found.is_complete() && found.angles().count() == 0, "{distance}");
        assert_eq!(arm.nearest(&hand, &[0.0; 6]).unwrap(), None);
    }
}

#[test]
fn an_arm_in_millimetres_far_from_the_origin_is_the_same_arm() {
    let rows = OFFSET.map(|[turns, a, d]| DhRow { theta: 0.3, d: 1e3 * d, a: 1e3 * a, alpha: turns * FRAC_PI_2 });
    let (mut here, mut random) = (Arm::new(&Chain::from_dh(&rows)).unwrap(), Random::new(0));
    let place = Isometry3::new(Vector3::new(5e8, -4e9, 1e5), random.vector());
    let axes = here
        .axes(&[0.0; 6])
        .map(|axis| hc_solvers::Axis { point: place * axis.point, direction: place * axis.direction * 7.0 });
    let mut there = Arm::new(&Chain::from_axes(&axes, &(place * here.forward(&[0.0; 6])))).unwrap();
    for _ in 0..100 {
        let truth = random_angles(&here, &mut random);
        let (hand, moved) = (here.forward(&truth), there.forward(&truth));
        assert!(pose_error(&(place * hand), &moved, 1e3) < 1e-8);
        assert_eq!(here.solve(&hand).unwrap().angles().count(), there.solve(&moved).unwrap().angles().count());
    }
}

#[test]
fn calls_allocate_nothing_and_refuse_what_is_not_finite() {
    let (mut arm, mut random) = (Arm::new(&chain(&PARALLEL, 1.57079)).unwrap(), Random::new(0));
    let (path, hand) = (smooth_path(&arm, &mut random), arm.forward(&[0.0; 6]));
    assert!(allocates_nothing(|| {
        for angles in path.iter().chain(&[[0.0; 6]]).step_by(7) {
            assert!(arm.solve(&arm.forward(angles)).unwrap().angles().count() > 0);
            assert!(arm.nearest(&arm.forward(angles), &path[0]).unwrap().is_some());
        }
        assert!(arm.nearest(&hand, &[1e300; 6]).is_ok());
    }));
    let no_rotation =
        Isometry3::from_parts(hand.translation, UnitQuaternion::new_unchecked(Quaternion::from_real(0.0)));
    for bad in
        [Isometry3::translation(f64::NAN, 0.0, 0.0), Isometry3::translation(0.0, f64::INFINITY, 0.0), no_rotation]
    {
        assert_eq!(arm.solve(&bad).unwrap_err().to_string(), "the hand's pose is not finite");
        assert!(matches!(arm.nearest(&bad, &[0.0; 6]), Err(Error::NotFinite { .. })));
    }
    assert_eq!(arm.nearest(&hand, &[f64::NAN; 6]).unwrap_err().to_string(), "a joint's value is not finite");
}
