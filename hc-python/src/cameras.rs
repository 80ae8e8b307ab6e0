//! Minimal problems and robust estimates. Each thread has its own solver of each kind, from its first call on.

use crate::arrays::{Any, MANY, Rows, matrix, numbers, rows, vectors};
use crate::errors::Result;
use crate::waiting::wait_for;
use hc_solvers::nalgebra::{Isometry3, Matrix3, Matrix3x4, Point2, Point3, Vector3};
use hc_solvers::{
    AnchoredFivePoint, AnchoredFourPoint, Estimate, FivePoint, Intrinsics, Match, P3p, PointTrack, Ransac, Ray,
    RigMatch, RigMotion, RigPose, Sighting, Solutions, Triangulation, Trifocal, TrifocalView,
};
use pyo3::prelude::*;
use std::array::from_fn;
use std::cell::RefCell;

thread_local! {
    static P3P: RefCell<P3p> = RefCell::new(P3p::new());
    static FIVE_POINT: RefCell<FivePoint> = RefCell::new(FivePoint::new());
    static TRIFOCAL: RefCell<Trifocal> = RefCell::new(Trifocal::new());
    static RIG_POSE: RefCell<RigPose> = RefCell::new(RigPose::new());
    static RIG_MOTION: RefCell<RigMotion> = RefCell::new(RigMotion::new());
    static TRIANGULATION: RefCell<Triangulation> = RefCell::new(Triangulation::new());
    static TWO_VIEWS: RefCell<AnchoredFivePoint> = RefCell::new(AnchoredFivePoint::new());
    static THREE_VIEWS: RefCell<AnchoredFourPoint> = RefCell::new(AnchoredFourPoint::new());
}

/// The solutions, and whether they are all.
type Found<T> = (Vec<T>, bool);

fn owned<T: Copy>(solutions: Solutions<'_, T>) -> Found<T> {
    (solutions.iter().copied().collect(), solutions.is_complete())
}

fn poses<'py>(
    py: Python<'py>,
    solve: impl FnOnce() -> std::result::Result<Found<Isometry3<f64>>, hc_solvers::Error> + Send,
) -> Result<Found<Rows<'py, f64>>> {
    let (found, is_complete) = py.detach(solve)?;
    Ok((found.iter().map(|pose| matrix(py, pose)).collect(), is_complete))
}

fn rig_rays(names: [&str; 2], origins: &Any<'_>, directions: &Any<'_>, count: usize) -> Result<Vec<Ray>> {
    let pairs = vectors(names[0], origins, &[count])?.into_iter().zip(vectors(names[1], directions, &[count])?);
    Ok(pairs.map(|(origin, direction)| Ray { origin: origin.into(), direction }).collect())
}

#[pyfunction]
pub fn p3p<'py>(py: Python<'py>, points: &Any<'py>, rays: &Any<'py>) -> Result<Found<Rows<'py, f64>>> {
    let (points, rays) = (vectors("points", points, &[3])?, vectors("rays", rays, &[3])?);
    poses(py, || P3P.with_borrow_mut(|own| own.solve(&from_fn(|k| points[k].into()), &from_fn(|k| rays[k])).map(owned)))
}

#[pyfunction]
pub fn five_point<'py>(py: Python<'py>, rays1: &Any<'py>, rays2: &Any<'py>) -> Result<Found<Rows<'py, f64>>> {
    let (first, second) = (vectors("rays1", rays1, &[5])?, vectors("rays2", rays2, &[5])?);
    let matches = from_fn(|k| Match { first: first[k], second: second[k] });
    poses(py, || FIVE_POINT.with_borrow_mut(|own| own.solve(&matches).map(owned)))
}

/// The two poses of each solution come one after the other.
#[pyfunction]
pub fn trifocal<'py>(py: Python<'py>, rays: &Any<'py>, tangents: &Any<'py>) -> Result<Found<Rows<'py, f64>>> {
    let (rays, tangents) = (vectors("rays", rays, &[3, 3])?, vectors("tangents", tangents, &[3, 2])?);
    let view = |view: usize| TrifocalView {
        points: from_fn(|k| rays[3 * view + k]),
        tangents: from_fn(|k| tangents[2 * view + k]),
    };
    let flat = |(pairs, is_complete): Found<[_; 2]>| (pairs.into_flattened(), is_complete);
    poses(py, || TRIFOCAL.with_borrow_mut(|own| own.solve(&from_fn(view)).map(owned).map(flat)))
}

#[pyfunction]
pub fn rig_pose<'py>(
    py: Python<'py>,
    points: &Any<'py>,
    origins: &Any<'py>,
    rays: &Any<'py>,
) -> Result<Found<Rows<'py, f64>>> {
    let (points, rays) = (vectors("points", points, &[3])?, rig_rays(["origins", "rays"], origins, rays, 3)?);
    poses(py, || {
        RIG_POSE.with_borrow_mut(|own| own.solve(&from_fn(|k| points[k].into()), &from_fn(|k| rays[k])).map(owned))
    })
}

#[pyfunction]
pub fn rig_motion<'py>(py: Python<'py>, origins: [Any<'py>; 2], rays: [Any<'py>; 2]) -> Result<Found<Rows<'py, f64>>> {
    let first = rig_rays(["origins1", "rays1"], &origins[0], &rays[0], 6)?;
    let second = rig_rays(["origins2", "rays2"], &origins[1], &rays[1], 6)?;
    let matches = from_fn(|k| RigMatch { first: first[k], second: second[k] });
    poses(py, || RIG_MOTION.with_borrow_mut(|own| own.solve(&matches).map(owned)))
}

#[pyfunction]
pub fn triangulate<'py>(py: Python<'py>, cameras: &Any<'py>, pixels: &Any<'py>) -> Result<(Rows<'py, f64>, bool)> {
    let (cameras, pixels) = (numbers("cameras", cameras, &[3, 3, 4])?, numbers("pixels", pixels, &[3, 2])?);
    let sightings = from_fn(|view| Sighting {
        camera: Matrix3x4::from_row_slice(&cameras[12 * view..][..12]),
        seen: Point2::from_slice(&pixels[2 * view..][..2]),
    });
    let (fits, is_complete) = py.detach(|| TRIANGULATION.with_borrow_mut(|own| own.solve(&sightings).map(owned)))?;
    Ok((rows(py, 3, fits.iter().map(|fit| fit.point.coords.as_slice())), is_complete))
}

/// The threshold in pixels, the risk, the most samples and the seed.
#[derive(FromPyObject)]
pub struct Sampling(f64, f64, usize, u64);

/// Each view's rays, and the settings in their units. The names of a view's arguments end with its suffix.
fn calibrate<const VIEWS: usize>(
    views: [(&str, &Any<'_>, &Any<'_>); VIEWS],
    Sampling(threshold, risk, most_samples, seed): Sampling,
) -> Result<(Vec<Vec<Vector3<f64>>>, Ransac)> {
    let (mut rays, mut pixel) = (Vec::<Vec<_>>::new(), 0.0);
    for (suffix, pixels, camera) in views {
        let camera =
            Intrinsics::from_matrix(&Matrix3::from_row_slice(&numbers(&format!("K{suffix}"), camera, &[3, 3])?))?;
        let pixels = numbers(&format!("pixels{suffix}"), pixels, &[rays.first().map_or(MANY, Vec::len), 2])?;
        rays.push(pixels.chunks(2).map(|own| camera.ray([own[0], own[1]])).collect());
        pixel += 1.0 / (camera.focal_length() * VIEWS as f64);
    }
    Ok((rays, Ransac::new(threshold * pixel).risk(risk).most_samples(most_samples).seed(seed)))
}

/// The poses, those of an alternative, the inliers and the scene.
type Fit<'py> = (Vec<Rows<'py, f64>>, Vec<Rows<'py, f64>>, Vec<usize>, String);

fn fit<'py, P: Send + 'static>(
    py: Python<'py>,
    poses: fn(&P) -> &[Isometry3<f64>],
    estimate: impl FnOnce() -> std::result::Result<Estimate<P>, hc_solvers::Error> + Send + 'static,
) -> Result<Fit<'py>> {
    let Estimate { pose, alternative, inliers, scene, .. } = wait_for(py, |_| Ok(estimate()?))?;
    let matrices = |own: Option<P>| own.iter().flat_map(poses).map(|pose| matrix(py, pose)).collect();
    Ok((matrices(Some(pose)), matrices(alternative), inliers, format!("{scene:?}").to_lowercase()))
}

#[pyfunction]
pub fn absolute_pose<'py>(
    py: Python<'py>,
    points: &Any<'py>,
    pixels: &Any<'py>,
    camera: &Any<'py>,
    sampling: Sampling,
) -> Result<Fit<'py>> {
    let (rays, ransac) = calibrate([("", pixels, camera)], sampling)?;
    let points: Vec<_> = vectors("points", points, &[rays[0].len()])?.into_iter().map(Point3::from).collect();
    fit(py, std::slice::from_ref, move || P3P.with_borrow_mut(|own| own.estimate(&points, &rays[0], &ransac)))
}

#[pyfunction]
pub fn relative_pose<'py>(
    py: Python<'py>,
    pixels: [Any<'py>; 2],
    cameras: [Any<'py>; 2],
    sampling: Sampling,
) -> Result<Fit<'py>> {
    let (rays, ransac) = calibrate::<2>(from_fn(|view| (SUFFIXES[view], &pixels[view], &cameras[view])), sampling)?;
    let matches: Vec<_> = (0..rays[0].len()).map(|k| Match { first: rays[0][k], second: rays[1][k] }).collect();
    fit(py, std::slice::from_ref, move || TWO_VIEWS.with_borrow_mut(|own| own.estimate(&matches, &ransac)))
}

#[pyfunction]
pub fn three_view_pose<'py>(
    py: Python<'py>,
    pixels: [Any<'py>; 3],
    cameras: [Any<'py>; 3],
    sampling: Sampling,
) -> Result<Fit<'py>> {
    let (rays, ransac) = calibrate::<3>(from_fn(|view| (SUFFIXES[view], &pixels[view], &cameras[view])), sampling)?;
    let tracks: Vec<_> = (0..rays[0].len()).map(|k| PointTrack { rays: from_fn(|view| rays[view][k]) }).collect();
    fit(py, <[_; 2]>::as_slice, move || THREE_VIEWS.with_borrow_mut(|own| own.estimate(&tracks, &ransac)))
}

const SUFFIXES: [&str; 3] = ["1", "2", "3"];
