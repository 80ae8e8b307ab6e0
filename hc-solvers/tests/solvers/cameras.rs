//! Single cameras.

use crate::allocates_nothing;
use crate::scenes::common::random::Random;
use crate::scenes::trial::misses;
use crate::scenes::{five_point, p3p, triangulation, trifocal};
use hc_solvers::{Error, FivePoint, P3p, Triangulation, Trifocal};
use nalgebra::{Isometry3, Point3, Vector3};
use std::f64::consts::{FRAC_PI_2, PI};

#[test]
fn random_scenes_give_the_true_answer() {
    let (mut p3p, mut five_point, mut trifocal, mut triangulation) =
        (P3p::new(), FivePoint::new(), Trifocal::new(), Triangulation::new());
    assert!(misses(2000, |random| p3p::Scene::random(random).solve(&mut p3p)) <= 2);
    assert!(misses(2000, |random| five_point::Scene::random(random).solve(&mut five_point)) <= 2);
    // Enough of them for a path that jumps to a spurious root to take the true pose with it.
    assert_eq!(misses(300, |random| trifocal::Scene::random(random).solve(&mut trifocal)), 0);
    for noise in [0.0, 1.0, 10.0] {
        assert_eq!(misses(300, |random| triangulation::Scene::with_noise(noise, random).solve(&mut triangulation)), 0);
    }

    let random = &mut Random::new(0);
    assert!(allocates_nothing(|| {
        let scene = p3p::Scene::random(random);
        assert!(p3p.solve(&scene.points(), &scene.seen).unwrap().is_complete());
        five_point.solve_batch(&[five_point::Scene::random(random).matches; 100], |_, found| {
            assert!(found.unwrap().is_complete())
        });
        assert!(trifocal.solve(&trifocal::Scene::random(random).views).unwrap().is_complete());
        assert_eq!(triangulation.solve(&triangulation::Scene::random(random).sightings).unwrap().counts().regular, 47);
    }));
}

#[test]
fn structured_triangles_give_the_true_pose() {
    let triangles = [
        [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
        [[1.0, 1.0, 4.0], [-1.0, 1.0, 4.0], [0.0, -1.0, 4.0]],
        // The camera is on the cylinder through the triangle's circumcircle, so its pose is a double root.
        [[0.0, 0.0, 0.5], [1.0, 0.0, 0.5], [0.0, 1.0, 0.5]],
        [[0.0, 0.0, 3.0], [2.0, 0.0, 3.0], [1.0, 1.0, 3.0]],
    ];
    for triangle in triangles {
        for angle in [0.0, FRAC_PI_2, PI] {
            let pose = Isometry3::new(Vector3::new(0.0, 0.0, 0.5), Vector3::x() * angle);
            let scene = p3p::Scene { pose, seen: triangle.map(Vector3::from), scale: 1.0 };
            assert!(scene.solve(&mut P3p::new()).found_truth(), "{triangle:?}, {angle}");
        }
    }
}

#[test]
fn a_repeated_point_gives_a_sign_and_no_pose() {
    let (rays, mut solver) = ([Vector3::z(), Vector3::z(), Vector3::new(1.0, 0.0, 2.0)], P3p::new());
    let poses = solver.solve(&rays.map(Point3::from), &rays).unwrap();
    assert!(poses.is_empty() && !poses.is_complete());
    assert_eq!(
        solver.solve(&rays.map(Point3::from), &[Vector3::zeros(); 3]).unwrap_err().to_string(),
        "a direction is zero"
    );
    assert!(matches!(solver.solve(&[Point3::new(f64::NAN, 0.0, 0.0); 3], &rays), Err(Error::NotFinite { .. })));
}

#[test]
fn structured_pairs_of_views_give_the_true_motion() {
    let motions = [
        Isometry3::translation(1.0, 0.0, 0.0),
        Isometry3::translation(0.0, 0.0, 1.0),
        Isometry3::new(Vector3::y(), Vector3::z() * PI),
        Isometry3::new(Vector3::new(1.0, 0.0, 20.0), Vector3::y() * PI),
        Isometry3::new(Vector3::new(-6.0, 0.0, 12.0), Vector3::y() * FRAC_PI_2),
    ];
    let (mut solver, mut random) = (FivePoint::new(), Random::new(0));
    for motion in motions {
        for is_planar in [false, true] {
            let points = [(); 5]
                .map(|()| random.point_in_view())
                .map(|point| if is_planar { point * 5.0 / point.z } else { point });
            let scene = five_point::Scene { motion, matches: points.map(|point| five_point::seen(&motion, point)) };
            assert!(scene.solve(&mut solver).found_truth(), "{motion}, planar: {is_planar}");
        }
    }
}

#[test]
fn a_motion_at_the_pole_of_the_chart_is_found() {
    let (mut solver, mut random) = (FivePoint::new(), Random::new(0));
    for motion in crate::motions_at_pole(&mut Random::new(1)) {
        let matches = [(); 5].map(|()| five_point::seen(&motion, random.point_in_view()));
        assert!(five_point::Scene { motion, matches }.solve(&mut solver).found_truth(), "{motion}");
        let alone = solver.solve(&matches).unwrap().to_vec();
        solver.solve_batch(&[matches], |_, found| {
            assert!(found.is_ok_and(|found| found.is_complete() && *found == alone))
        });
    }
}

#[test]
fn a_batch_gives_each_sample_its_own_result_and_a_repeated_match_an_error() {
    let (mut solver, mut random) = (FivePoint::new(), Random::new(0));
    let mut samples: Vec<_> = (0..120).map(|_| five_point::Scene::random(&mut random).matches).collect();
    samples.iter_mut().step_by(7).for_each(|matches| matches[1] = matches[0]);
    let mut results = vec![None; samples.len()];
    solver.solve_batch(&samples, |index, found| results[index] = Some(found.ok().map(|found| found.to_vec())));
    for (index, (matches, result)) in samples.iter().zip(results).enumerate() {
        let alone = solver.solve(matches);
        assert_eq!(matches!(alone, Err(Error::Degenerate { .. })), index % 7 == 0);
        assert_eq!(Some(alone.ok().map(|found| found.to_vec())), result);
    }
}

#[test]
fn structured_triples_of_views_give_the_true_poses() {
    let (mut solver, mut random) = (Trifocal::new(), Random::new(0));
    for angle in [0.0, FRAC_PI_2, PI] {
        let poses = [
            Isometry3::new(Vector3::x(), Vector3::z() * angle),
            Isometry3::new(Vector3::new(0.0, 2.0, 15.0), Vector3::y() * angle),
        ];
        let points = [(); 3].map(|()| random.point_in_view()).map(|point| point * 5.0 / point.z);
        assert!(
            trifocal::Scene::new(poses, points, [random.vector(), random.vector()]).solve(&mut solver).found_truth(),
            "{angle}"
        );
    }
    let mut views = trifocal::Scene::random(&mut random).views;
    views.iter_mut().for_each(|view| view.points[1] = view.points[0]);
    assert!(matches!(solver.solve(&views), Err(Error::Degenerate { .. })));
}

#[test]
fn real_rigs_give_the_optimal_point() {
    let at = Isometry3::translation;
    let around = |angle: f64| at(0.0, 0.0, 6.0) * Isometry3::rotation(Vector3::y() * angle) * at(0.0, 0.0, -6.0);
    let rigs = [
        [at(0.0, 0.0, 0.0), at(0.2, 0.0, 0.0), at(0.4, 0.0, 0.0)],
        [at(0.0, 0.0, 0.0), at(0.2, 0.0, 0.0), at(0.0, 0.2, 0.0)],
        [at(0.0, 0.0, 0.0), at(0.0, 0.0, 1.0), at(0.0, 0.0, 2.0)],
        [around(-0.3), around(0.0), around(0.3)],
    ];
    let (mut solver, mut random) = (Triangulation::new(), Random::new(0));
    for (rig, place) in rigs.iter().flat_map(|rig| [at(0.0, 0.0, 0.0), at(5e5, 4e6, 100.0)].map(|place| (rig, place))) {
        for noise in [0.0, 0.5].repeat(3) {
            let (poses, point) = (rig.map(|pose| pose * place.inverse()), place * Point3::from(random.point_in_view()));
            let trial = triangulation::Scene::new(poses, point, 10.0, noise, &mut random).solve(&mut solver);
            assert!(trial.found_truth(), "{rig:?}, {place}, {noise}: {}", trial.error);
        }
    }
    let turning = [0.0, 0.1, 0.2].map(|angle| Isometry3::rotation(Vector3::y() * angle) * at(1.0, 2.0, 3.0));
    let scene = triangulation::Scene::new(turning, Point3::new(0.0, 0.0, 5.0), 1.0, 0.0, &mut random);
    assert!(matches!(solver.solve(&scene.sightings), Err(Error::Degenerate { .. })));
}
