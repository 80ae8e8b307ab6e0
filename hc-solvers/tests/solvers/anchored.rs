//! The anchored solvers.

use crate::allocates_nothing;
use crate::scenes::common::random::{Random, pose_error};
use crate::scenes::footage::{Footage, Kind, as_match, as_track};
use hc_solvers::{AnchoredFivePoint, AnchoredFourPoint, AnchoredTrifocal, EdgeTrack, FivePoint};
use nalgebra::{Isometry3, UnitQuaternion, Vector3};

#[test]
fn most_scenes_give_their_true_pose_with_no_allocation() {
    let (mut five, mut four, mut three) = (AnchoredFivePoint::new(), AnchoredFourPoint::new(), AnchoredTrifocal::new());
    let (mut random, mut found) = (Random::new(0), [0; 3]);
    assert!(allocates_nothing(|| {
        for _ in 0..1000 {
            let footage = Footage::usual(&mut random);
            let poses = five.solve(&footage.edges(&mut random).map(as_match)).unwrap();
            assert!(!poses.is_complete());
            found[0] += u32::from(poses.iter().any(|&pose| footage.is_true(&[pose])));
            found[1] += u32::from(
                four.solve(&footage.edges(&mut random).map(as_track))
                    .unwrap()
                    .iter()
                    .any(|poses| footage.is_true(poses)),
            );
            found[2] +=
                u32::from(three.solve(&footage.edges(&mut random)).unwrap().iter().any(|poses| footage.is_true(poses)));
        }
    }));
    assert!(found[0] > 850 && found[1] > 750 && found[2] > 400, "{found:?}");
}

#[test]
fn every_pose_is_one_that_the_complete_solver_has_too() {
    let (mut anchored, mut complete, mut random) = (AnchoredFivePoint::new(), FivePoint::new(), Random::new(0));
    let samples: Vec<_> =
        (0..300).map(|_| Footage::new(Kind::Scattered, &mut random).edges(&mut random).map(as_match)).collect();
    let mut count = 0;
    anchored.solve_batch(&samples, |index, poses| {
        let all = complete.solve(&samples[index]).unwrap();
        for pose in poses.unwrap() {
            assert!(all.iter().any(|other| pose_error(pose, other, 1.0) < 1e-7), "{:?}", samples[index]);
            count += 1;
        }
    });
    assert!(count > 100, "{count}");
}

#[test]
fn turning_a_camera_or_renaming_the_points_changes_nothing() {
    let (mut solver, mut random) = (AnchoredFourPoint::new(), Random::new(0));
    for _ in 0..100 {
        let (tracks, turn) = (Footage::usual(&mut random).edges::<4>(&mut random).map(as_track), random.rotation());
        let plain = solver.solve(&tracks).unwrap().to_vec();
        let mut changed = [2, 0, 3, 1].map(|k| tracks[k]);
        changed.iter_mut().for_each(|track| track.rays[1] = turn * track.rays[1] * 7.0);
        let found = solver.solve(&changed).unwrap();
        assert_eq!(found.len(), plain.len());
        assert!(found.iter().zip(plain).all(|(own, plain)| pose_error(&own[0], &(turn * plain[0]), 1.0) < 1e-6));
    }
}

#[test]
fn exactly_straight_motions_are_found_too() {
    let (mut solver, mut random) = (AnchoredFivePoint::new(), Random::new(0));
    for direction in [Vector3::x(), Vector3::y(), -Vector3::z()] {
        let mut footage = Footage::usual(&mut random);
        footage.poses = [Isometry3::new(direction * 0.2, Vector3::zeros()); 2];
        let mut is_found = || {
            solver
                .solve(&footage.edges(&mut random).map(as_match))
                .unwrap()
                .iter()
                .any(|&pose| footage.is_true(&[pose]))
        };
        assert!((0..200).filter(|_| is_found()).count() > 150, "{direction}");
    }
}

#[test]
fn a_sample_that_makes_no_problem_is_refused() {
    let (mut solver, mut random) = (AnchoredTrifocal::new(), Random::new(0));
    let (edges, turn) =
        (Footage::usual(&mut random).edges::<3>(&mut random), UnitQuaternion::from_euler_angles(0.1, 0.2, 0.3));
    let mut refusal = |spoil: &dyn Fn(&mut EdgeTrack)| {
        let mut edges = edges;
        edges.iter_mut().for_each(spoil);
        solver.solve(&edges).unwrap_err().to_string()
    };
    assert!(refusal(&|edge| edge.rays[2] = turn * edge.rays[0]).contains("differ only by a turn"));
    assert!(refusal(&|edge| edge.rays[1].x = f64::NAN).contains("not finite"));
    assert!(refusal(&|edge| edge.tangents[1] = Vector3::zeros()).contains("is zero"));
}
