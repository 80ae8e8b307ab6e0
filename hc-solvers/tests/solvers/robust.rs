//! Robust estimates.

use crate::scenes::common::random::{Random, pose_error};
use crate::scenes::footage::{Footage, Kind, USUAL, as_match, as_track};
use hc_solvers::{
    AnchoredFivePoint, AnchoredFourPoint, AnchoredTrifocal, EdgeTrack, Error, Estimator, Intrinsics, Match, P3p,
    Ransac, Scene,
};
use nalgebra::{Isometry3, Matrix3, Point3, Vector3};

#[test]
fn each_estimate_sees_through_noise_and_outliers() {
    let (mut five, mut four, mut three) = (AnchoredFivePoint::new(), AnchoredFourPoint::new(), AnchoredTrifocal::new());
    let mut random = Random::new(0);
    for kind in USUAL.repeat(4) {
        let footage = Footage::new(kind, &mut random);
        let (edges, settings) = (footage.noisy_edges(300, 0.3, &mut random), Ransac::new(1.2 / footage.focal_length()));
        let two = five.estimate(&edges.iter().copied().map(as_match).collect::<Vec<_>>(), &settings).unwrap();
        let points = four.estimate(&edges.iter().copied().map(as_track).collect::<Vec<_>>(), &settings).unwrap();
        let tangents = three.estimate(&edges, &settings).unwrap();
        let errors = [footage.error(&[two.pose]), footage.error(&points.pose), footage.error(&tangents.pose)];
        assert!(errors.iter().all(|error| error.to_degrees() < 2.0), "{kind:?}: {errors:?}");
        for inliers in [two.inliers, points.inliers, tangents.inliers] {
            let wrong = inliers.iter().filter(|&index| index % 2 == 1).count();
            assert!(inliers.len() - wrong > 140 && wrong < 5, "{kind:?}: {inliers:?}");
        }
    }
}

#[test]
fn clean_matches_need_few_samples_and_give_the_exact_pose() {
    let (mut solver, mut random) = (AnchoredFivePoint::new(), Random::new(0));
    for count in [8, 20, 200] {
        let footage = Footage::usual(&mut random);
        let matches: Vec<_> = (0..count).map(|_| as_match(footage.edge(&mut random))).collect();
        let estimate = solver.estimate(&matches, &Ransac::new(1e-4)).unwrap();
        assert!(
            footage.is_true(&[estimate.pose]) && estimate.inliers.len() == count && estimate.samples <= 64,
            "{estimate:?}"
        );
    }
}

#[test]
fn too_few_matches_or_none_that_agree_are_an_error() {
    let (mut solver, mut random) = (AnchoredFivePoint::new(), Random::new(0));
    let (footage, settings) = (Footage::usual(&mut random), Ransac::new(3e-3).most_samples(3000));
    let mut unrelated = |count| {
        (0..count)
            .map(|_| Match { first: footage.spot(&mut random), second: footage.spot(&mut random) })
            .collect::<Vec<_>>()
    };
    for count in [6, 7, 10, 30, 100, 500].repeat(3) {
        assert!(matches!(solver.estimate(&unrelated(count), &settings), Err(Error::NoConsensus)), "{count}");
    }
    assert!(matches!(solver.estimate(&unrelated(1).repeat(50), &settings), Err(Error::NoConsensus)));
    assert!(matches!(solver.estimate(&unrelated(5), &settings), Err(Error::TooFewMatches { given: 5, needed: 6, .. })));
    assert!(matches!(solver.estimate(&[], &settings), Err(Error::TooFewMatches { given: 0, .. })));

    let mut matches = unrelated(20);
    for bad in [Ransac::new(0.0), Ransac::new(f64::NAN), settings.risk(1.0), settings.most_samples(0)] {
        assert!(matches!(solver.estimate(&matches, &bad), Err(Error::InvalidSetting { .. })));
    }
    matches[3].second.z = -1.0;
    assert!(solver.estimate(&matches, &settings).unwrap_err().to_string().contains("forward"));
    matches[2].first.x = f64::INFINITY;
    assert!(matches!(solver.estimate(&matches, &settings), Err(Error::NotFinite { .. })));
}

fn matches(edges: &[EdgeTrack]) -> Vec<Match> {
    edges.iter().copied().map(as_match).collect()
}

/// Twenty that are off the plane must tell its two poses apart, whichever the first good sample gives.
#[test]
fn a_few_points_off_a_plane_decide_its_pose() {
    let (mut five, mut four, random) = (AnchoredFivePoint::new(), AnchoredFourPoint::new(), &mut Random::new(0));
    for seed in 0..30 {
        let (mut plane, mut deep) = (Footage::new(Kind::Planar, random), Footage::usual(random));
        plane.poses =
            [1.0, 1.8].map(|way| Isometry3::new(Vector3::new(-0.3, 0.05, -0.4) * way, Vector3::y() * 0.05 * way));
        (deep.poses, deep.half_width) = (plane.poses, plane.half_width);
        let edges = [plane.noisy_edges(400, 0.3, random), deep.noisy_edges(40, 0.3, random)].concat();
        let settings = Ransac::new(1.2 / plane.focal_length()).seed(seed);
        let two = five.estimate(&matches(&edges), &settings).unwrap();
        let three = four.estimate(&edges.into_iter().map(as_track).collect::<Vec<_>>(), &settings).unwrap();
        assert!(plane.error(&[two.pose]).max(plane.error(&three.pose)) < 0.02, "{seed}");
    }
}

#[test]
fn a_plane_is_reported_with_each_pose_that_fits_it() {
    let (mut solver, random, mut counts) = (AnchoredFivePoint::new(), &mut Random::new(0), [0; 2]);
    for _ in 0..60 {
        let footage = Footage::new(Kind::Planar, random);
        let edges = footage.noisy_edges(200, 0.05, random);
        let estimate = solver.estimate(&matches(&edges), &Ransac::new(0.2 / footage.focal_length())).unwrap();
        let is_true = |pose: &Isometry3<f64>| footage.error(&[*pose]) < 0.05;
        assert!(
            estimate.scene == Scene::Plane && (is_true(&estimate.pose) || estimate.alternative.iter().any(is_true)),
            "{estimate:?}"
        );
        counts =
            [counts[0] + usize::from(is_true(&estimate.pose)), counts[1] + usize::from(estimate.alternative.is_some())];
    }
    assert!(counts[0] >= 45 && counts[1] >= 10, "{counts:?}");
}

#[test]
fn views_that_differ_by_turns_have_no_translation() {
    let (mut five, mut four, mut three) = (AnchoredFivePoint::new(), AnchoredFourPoint::new(), AnchoredTrifocal::new());
    let random = &mut Random::new(0);
    for (angle, noise, stride) in
        [(0.0, 0.0, 2), (0.0, 0.0, 1), (0.1, 0.0, 2), (0.1, 0.3, 2), (0.0, 0.3, 1), (0.1, 0.4, 1)].repeat(3)
    {
        let mut footage = Footage::usual(random);
        footage.poses = [(); 2].map(|()| Isometry3::rotation(random.vector() * angle));
        let edges: Vec<_> = footage.noisy_edges(400, noise, random).into_iter().step_by(stride).collect();
        let settings = Ransac::new(1.2 / footage.focal_length());
        let two = five.estimate(&matches(&edges), &settings).unwrap();
        let points = four.estimate(&edges.iter().copied().map(as_track).collect::<Vec<_>>(), &settings).unwrap();
        let tangents = three.estimate(&edges, &settings).unwrap();
        assert_eq!([two.scene, points.scene, tangents.scene], [Scene::Rotation; 3], "{angle}, {noise}, {stride}");
        let mut pairs = [&[two.pose][..], &points.pose, &tangents.pose]
            .map(|own| own.iter().zip(footage.poses).map(|(a, b)| pose_error(a, &b, 1.0)).fold(0.0, f64::max))
            .into_iter();
        assert!(pairs.all(|error| error <= 1e-9 + 1e-3 * noise) && two.inliers.len() > 190);
    }
}

#[test]
fn a_few_near_points_show_the_translation_before_a_far_scene() {
    let (mut solver, random) = (AnchoredFivePoint::new(), &mut Random::new(0));
    for seed in 0..30 {
        let (near, mut far) = (Footage::new(Kind::Sideways, random), Footage::usual(random));
        (far.poses, far.half_width) =
            (near.poses.map(|pose| Isometry3::from_parts(Default::default(), pose.rotation)), near.half_width);
        let mut edges: Vec<_> = far.noisy_edges(800, 0.3, random).into_iter().step_by(2).collect();
        edges.extend(near.noisy_edges(40, 0.3, random));
        let estimate = solver.estimate(&matches(&edges), &Ransac::new(1.2 / near.focal_length()).seed(seed)).unwrap();
        assert!(estimate.scene != Scene::Rotation && near.error(&[estimate.pose]) < 0.05, "{seed}");
    }
}

#[test]
fn a_cameras_pose_is_found_from_pixels_and_points_on_a_map() {
    let (mut solver, random) = (P3p::new(), &mut Random::new(0));
    let matrix = Matrix3::new(900.0, 2.0, 640.0, 0.0, 910.0, 470.0, 0.0, 0.0, 1.0);
    let camera = Intrinsics::from_matrix(&matrix).unwrap();
    for kind in [Kind::Orbit, Kind::Planar].repeat(10) {
        let (footage, to_map) =
            (Footage::new(kind, random), Isometry3::new(Vector3::new(5e5, 4e6, 300.0), random.vector()));
        let seen: Vec<_> = (0..200).map(|_| footage.edge(random).rays[0]).collect();
        let mut pixel = |(index, point): (usize, &Vector3<f64>)| {
            let pixel = matrix * if index % 2 == 0 { point / point.z } else { footage.spot(random) };
            camera.ray([pixel.x, pixel.y].map(|own| own + 0.5 * random.normal()))
        };
        let rays: Vec<_> = seen.iter().enumerate().map(&mut pixel).collect();
        let points: Vec<_> = seen.iter().map(|&point| to_map * Point3::from(point)).collect();
        let estimate = solver.estimate(&points, &rays, &Ransac::new(2.0 / camera.focal_length())).unwrap();
        assert!(
            pose_error(&(estimate.pose * to_map), &Isometry3::identity(), 3.0) < 3e-3 && estimate.alternative.is_none()
        );
        assert!(estimate.inliers.len() > 95 && estimate.inliers.iter().all(|index| index % 2 == 0));
        assert!(matches!(
            solver.estimate(&points[1..], &rays[..199], &Ransac::new(2e-3).most_samples(500)),
            Err(Error::NoConsensus)
        ));
        assert!(matches!(solver.estimate(&points[1..], &rays, &Ransac::new(2e-3)), Err(Error::WrongLength { .. })));
    }
    assert!(Intrinsics::from_matrix(&matrix.transpose()).is_err() && Intrinsics::new([0.0, 1.0], [0.0; 2]).is_err());
}

#[test]
fn a_small_far_marker_has_two_poses() {
    let truth = Isometry3::new(Vector3::z() * 40.0, Vector3::x() * 0.5);
    let points: Vec<_> =
        (0..16).map(|k| Point3::new(f64::from(k % 4) - 1.5, f64::from(k / 4) - 1.5, 0.0) / 3.0).collect();
    let rays: Vec<_> = points.iter().map(|point| (truth * point).coords).collect();
    let estimate = P3p::new().estimate(&points, &rays, &Ransac::new(1e-3)).unwrap();
    assert!(pose_error(&estimate.pose, &truth, 40.0) < 1e-6);
    assert!((estimate.alternative.unwrap().rotation.scaled_axis().x + 0.5).abs() < 0.05);
}

/// It finds the mean of its sample, but only one time in ten.
struct Unreliable(Random);

impl Estimator for Unreliable {
    type Match = f64;
    type Model = f64;
    const SAMPLE: usize = 2;

    fn solve(&mut self, sample: &[f64], models: &mut Vec<f64>) {
        models.extend((self.0.index(10) == 0).then(|| sample[0].midpoint(sample[1])));
    }

    fn squared_error(&self, model: &f64, own: &f64) -> f64 {
        (model - own).powi(2)
    }
}

#[test]
fn the_risk_holds_for_a_solver_that_mostly_fails() {
    let numbers: Vec<_> = (0..100)
        .map(|k| {
            if k < 30 {
                0.0
            } else if k < 55 {
                1.0
            } else {
                f64::from(k * k)
            }
        })
        .collect();
    let mut solver = Unreliable(Random::new(0));
    let wrong = (0..1000)
        .filter(|&seed| Ransac::new(0.01).risk(0.02).seed(seed).estimate(&mut solver, &numbers).unwrap().pose != 0.0);
    assert!(wrong.count() <= 20);
}
