//! Arms at singular poses, and beside them. `RIGHT_ANGLE_POSES` and `STRAIGHT_WRIST_POSES` in the environment set how many are tried.

use crate::scenes::arm::{distance, random_angles, right_angles};
use crate::scenes::common::random::{Random, pose_error};
use crate::tables::{OFFSET, PARALLEL, SLANTED, SPHERICAL, arm, chain};
use hc_solvers::{Arm, Tolerance};
use std::f64::consts::{FRAC_PI_2, TAU};

fn count(variable: &str, usual: usize) -> usize {
    std::env::var(variable).map_or(usual, |count| count.parse().unwrap())
}

#[test]
fn no_configuration_at_right_angles_is_missed_without_a_sign() {
    let poses = count("RIGHT_ANGLE_POSES", 40);
    for table in [SPHERICAL, PARALLEL, OFFSET, SLANTED] {
        for (right_angle, tolerance) in [(FRAC_PI_2, 0.0), (FRAC_PI_2, 1e-5), (1.5708, 0.0), (1.5708, 1e-5)] {
            let (mut arm, mut random) = (Arm::new(&chain(&table, right_angle)).unwrap(), Random::new(0));
            arm.set_tolerance(Tolerance { distance: tolerance, angle: tolerance }).unwrap();
            for _ in 0..poses {
                let truth = right_angles(&arm, &mut random);
                let (hand, case) = (arm.forward(&truth), format!("{table:?}, {right_angle}, {truth:?}"));
                let found = arm.solve(&hand).unwrap();
                let is_true = |angles: [f64; 6]| (0..6).all(|k| ((angles[k] - truth[k]) / 2.0).sin().abs() < 1e-3);
                assert!(found.angles().count() > 0 && (found.angles().any(is_true) || !found.is_complete()), "{case}");

                assert!(distance(&arm.nearest(&hand, &truth).unwrap().unwrap(), &truth) < 1e-9, "{case}");
                let near = truth.map(|angle| angle + 0.1 * random.normal());
                let nearest = arm.nearest(&hand, &near).unwrap().unwrap();
                assert!(distance(&nearest, &near) < distance(&truth, &near) + 1e-6, "{case} from {near:?}");
                assert!(
                    pose_error(&arm.forward(&nearest), &hand, 1.0) < 1e-10 + 2.0 * tolerance,
                    "{case} from {near:?}"
                );
            }
        }
    }
}

/// Several configurations are close together there, and a search from `near` may come to any of them.
#[test]
fn beside_right_angles_nearest_is_no_further_than_any_configuration() {
    for table in [SPHERICAL, PARALLEL, OFFSET, SLANTED] {
        let (mut arm, mut random) = (arm(&table), Random::new(0));
        for pose in 0..10 * count("RIGHT_ANGLE_POSES", 40) {
            let truth = right_angles(&arm, &mut random)
                .map(|angle| angle + 0.1_f64.powi(2 + pose as i32 % 3) * random.normal());
            let (hand, near) = (arm.forward(&truth), truth.map(|angle| angle + 0.005 * random.normal()));
            let unwound =
                |angles: [f64; 6]| std::array::from_fn(|k| angles[k] - TAU * ((angles[k] - near[k]) / TAU).round());
            // Where the result is not complete, it has points that only just reach the pose.
            let found = arm.solve(&hand).unwrap();
            let all = found.postures().filter(|_| found.is_complete()).map(unwound).chain([truth]);
            let least = all.map(|angles| distance(&angles, &near)).fold(f64::INFINITY, f64::min);
            let nearest = arm.nearest(&hand, &near).unwrap().unwrap();
            assert!(distance(&nearest, &near) < least + 1e-5, "{table:?}, {truth:?} from {near:?}");
            assert!(pose_error(&arm.forward(&nearest), &hand, 1.0) < 1e-10, "{table:?}, {truth:?} from {near:?}");
        }
    }
}

/// Only the sum of the fourth and sixth angles counts there, so the curve is a straight line.
#[test]
fn at_a_straight_wrist_nearest_is_the_foot_of_the_perpendicular() {
    let (mut arm, mut random) = (arm(&SPHERICAL), Random::new(0));
    for _ in 0..20 {
        let [a, b, c, d, _, f] = random_angles(&arm, &mut random);
        let (hand, [along, across]) =
            (arm.forward(&[a, b, c, d, 0.0, f]), [random.between(-2.0, 2.0), random.between(-1e-3, 1e-3)]);
        assert!(!arm.solve(&hand).unwrap().is_complete());
        let nearest =
            arm.nearest(&hand, &[a + across, b, c, d + along + across, across, f - along + across]).unwrap().unwrap();
        assert!(distance(&nearest, &[a, b, c, d + along, 0.0, f - along]) < 1e-7, "{nearest:?}");
    }
}

#[test]
fn a_limit_ends_the_curve() {
    let mut arm = Arm::new(&chain(&SPHERICAL, FRAC_PI_2).limit("joint4", -0.1..=0.2).unwrap()).unwrap();
    let hand = arm.forward(&[0.3, 0.4, 0.5, 0.0, 0.0, 1.0]);
    let nearest = arm.nearest(&hand, &[0.3, 0.4, 0.5, 0.6, 0.0, 0.4]).unwrap().unwrap();
    assert!(distance(&nearest, &[0.3, 0.4, 0.5, 0.2, 0.0, 0.8]) < 1e-9, "{nearest:?}");
    assert!(arm.solve(&hand).unwrap().angles().any(|angles| angles[4].abs() < 1e-9));
}

/// With four parallel axes, the arm is a four-bar linkage. The cosine rule gives its curve, by the turn of the third of those links.
#[test]
fn on_a_bent_curve_nearest_beats_every_point_of_it() {
    let (mut arm, mut random) = (arm(&PARALLEL), Random::new(0));
    let [upper, lower, wrist] = [PARALLEL[1][1], PARALLEL[2][1], PARALLEL[4][2]];
    for _ in 0..20 {
        let [a, b, c, d, _, f] = random_angles(&arm, &mut random);
        let x = upper * b.cos() + lower * (b + c).cos() + wrist * (b + c + d).sin();
        let y = upper * b.sin() + lower * (b + c).sin() - wrist * (b + c + d).cos();
        let on_curve = |(turn, side): (f64, f64)| {
            let (x, y) = (x - wrist * turn.sin(), y + wrist * turn.cos());
            let elbow = side * ((x * x + y * y - upper * upper - lower * lower) / (2.0 * upper * lower)).acos();
            let shoulder = y.atan2(x) - (lower * elbow.sin()).atan2(upper + lower * elbow.cos());
            [a, shoulder, elbow, turn - shoulder - elbow, 0.0, b + c + d + f - turn]
        };
        let (hand, near) =
            (arm.forward(&[a, b, c, d, 0.0, f]), [a, b, c, d, 0.0, f].map(|angle| angle + 0.5 * random.normal()));
        let wound = |angles: [f64; 6]| {
            std::array::from_fn(|k| near[k] + (angles[k] - near[k]).sin().atan2((angles[k] - near[k]).cos()))
        };
        let curve =
            (0..6284).flat_map(|k| [-1.0, 1.0].map(|side| (f64::from(k) * 1e-3, side))).map(on_curve).map(wound);
        let best = curve
            .filter(|angles| angles[2].is_finite())
            .min_by(|p, q| distance(p, &near).total_cmp(&distance(q, &near)))
            .unwrap();
        assert!(pose_error(&arm.forward(&best), &hand, 1.0) < 1e-12);
        let nearest = arm.nearest(&hand, &near).unwrap().unwrap();
        assert!(distance(&nearest, &near) < distance(&best, &near) + 1e-9, "{nearest:?}, {best:?}");
        assert!(pose_error(&arm.forward(&nearest), &hand, 1.0) < 1e-10);
    }
}

/// There a rounded arm has more real configurations than the ideal one has roots.
#[test]
fn beside_a_straight_wrist_a_rounded_arm_loses_nothing() {
    // The wrist's axes miss each other by a few microns, as they do where a file has an offset along a rounded axis.
    let mut table = SPHERICAL;
    (table[3][1], table[4][2]) = (2e-6, 3e-6);
    let (mut arm, mut random, mut most) = (Arm::new(&chain(&table, 1.5708)).unwrap(), Random::new(0), 0);
    assert_eq!(arm.root_count(), 8);
    for size in [1e-3, 1e-4, 1e-5, 1e-6].into_iter().cycle().take(count("STRAIGHT_WRIST_POSES", 200)) {
        let mut truth = random_angles(&arm, &mut random);
        truth[4] = size * random.normal();
        let found = arm.solve(&arm.forward(&truth)).unwrap();
        assert!(found.angles().any(|angles| distance(&angles, &truth) < 1e-6), "{truth:?}");
        most = most.max(found.angles().count());
    }
    assert!(most > 8);

    // Here the arm's own eight paths end at real roots that look well-conditioned, and miss this one.
    for truth in [
        [
            -2.068500631559492,
            2.9902688819263563,
            1.8872169231639466,
            0.9326475520151458,
            2.1438477508179855e-5,
            1.0139043993748702,
        ],
        [
            2.031081062847485,
            -1.2080520323473243,
            1.6309508885781183,
            1.4449942105566116,
            9.218571357723526e-6,
            -2.446355766968458,
        ],
    ] {
        assert!(
            arm.solve(&arm.forward(&truth)).unwrap().angles().any(|angles| distance(&angles, &truth) < 1e-6),
            "{truth:?}"
        );
    }
}

#[test]
fn a_stretched_elbow_is_one_configuration() {
    let (mut arm, truth) = (arm(&PARALLEL), [0.3, -0.7, 0.0, 0.4, 1.1, 0.2]);
    let found = arm.solve(&arm.forward(&truth)).unwrap();
    assert!(found.is_complete());
    assert_eq!(found.angles().filter(|angles| distance(angles, &truth) < 1e-3).count(), 1);
}

/// The rounded right angles break a curve of configurations, but by less than the tolerance.
#[test]
fn a_curve_that_is_all_but_whole_is_a_curve() {
    let mut arm = Arm::new(&chain(&OFFSET, 1.5708)).unwrap();
    let hand = arm.forward(&[2.0, 1.0, 1.0, -1.0, -2.0, 2.0].map(|turns| turns * FRAC_PI_2));
    assert!(!arm.solve(&hand).unwrap().is_complete());
}
