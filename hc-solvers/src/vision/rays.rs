//! What calibrated cameras see.
#![allow(dead_code, reason = "each solver uses a part")]

use crate::error::{Error, check_finite};
use nalgebra::{Isometry3, Matrix3, Point3, Quaternion, Rotation3, UnitQuaternion, Vector3};

/// One point's directions from two positions of a camera, each in that camera's frame. They may have any length but zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Match {
    /// In the first view.
    pub first: Vector3<f64>,
    /// In the second view.
    pub second: Vector3<f64>,
}

/// The line of sight of one of a rig's cameras, in the rig's frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ray {
    /// The camera's centre.
    pub origin: Point3<f64>,
    /// It may have any length but zero.
    pub direction: Vector3<f64>,
}

impl Ray {
    pub(crate) fn checked(&self) -> Result<Self, Error> {
        check_finite("a ray's origin", &self.origin.coords)?;
        Ok(Self { direction: unit(&self.direction)?, ..*self })
    }
}

pub fn unit(direction: &Vector3<f64>) -> Result<Vector3<f64>, Error> {
    check_finite("a direction", direction)?;
    let scaled = (direction.amax() > 0.0).then(|| (direction / direction.amax()).normalize());
    scaled.ok_or(Error::Degenerate { why: "a direction is zero" })
}

/// With the depth 1.
pub fn in_image(ray: &Vector3<f64>) -> Result<Vector3<f64>, Error> {
    check_finite("a direction", ray)?;
    (ray.z > 0.0).then(|| ray / ray.z).ok_or(Error::Degenerate { why: "a ray does not point forward, along z" })
}

/// `map` for a function that can fail.
pub fn try_map<T, U, const N: usize>(items: &[T; N], map: impl Fn(&T) -> Result<U, Error>) -> Result<[U; N], Error>
where
    U: Copy,
{
    let mut all = [map(&items[0])?; N];
    for (slot, item) in all.iter_mut().zip(items).skip(1) {
        *slot = map(item)?;
    }
    Ok(all)
}

/// The depths along two rays at which they come nearest, each times the same number that is not negative.
pub fn scaled_depths(first: &Ray, second: &Ray) -> [f64; 2] {
    let (gap, normal) = (second.origin - first.origin, first.direction.cross(&second.direction));
    [second, first].map(|other| gap.cross(&other.direction).dot(&normal))
}

/// The motion that takes a triangle to a congruent one. A triangle with no area has none.
pub fn motion_between(from: &[Point3<f64>; 3], to: &[Point3<f64>; 3]) -> Option<Isometry3<f64>> {
    let axes = |[a, b, c]: &[Point3<f64>; 3]| {
        let along = (b - a).try_normalize(0.0)?;
        let across = along.cross(&(c - a)).cross(&along).try_normalize(0.0)?;
        Some(Matrix3::from_columns(&[along, across, along.cross(&across)]))
    };
    let turn =
        UnitQuaternion::from_rotation_matrix(&Rotation3::from_matrix_unchecked(axes(to)? * axes(from)?.transpose()));
    Some(Isometry3::from_parts((to[0] - turn * from[0]).into(), turn))
}

/// The squared distance from each of three vectors to the next.
pub fn squared_sides(corners: &[Vector3<f64>; 3]) -> [f64; 3] {
    [0, 1, 2].map(|k| (corners[k] - corners[(k + 1) % 3]).norm_squared())
}

/// A solver that sets a quaternion's real part to 1 has a pole where that is zero, as for a half turn. A chart turns each view first,
/// which moves the pole to other poses.
#[derive(Clone, Copy)]
pub enum Chart {
    Usual,
    /// For a problem that has a solution at the usual pole.
    Spare,
}

impl Chart {
    /// Drawn at random once.
    pub fn turns(self) -> [UnitQuaternion<f64>; 2] {
        let turns = match self {
            Self::Usual => [[0.83, 0.31, -0.42, 0.19], [0.77, -0.23, 0.37, 0.46]],
            Self::Spare => [[0.79, -0.37, -0.17, 0.43], [0.86, 0.29, -0.39, 0.13]],
        };
        turns.map(|[w, i, j, k]| UnitQuaternion::from_quaternion(Quaternion::new(w, i, j, k)))
    }
}
