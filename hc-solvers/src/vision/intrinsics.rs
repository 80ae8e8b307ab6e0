//! From pixels to rays.

use crate::error::{Error, check_finite};
use nalgebra::{Matrix3, Vector3};

/// A pinhole camera's calibration. Take out a lens's distortion first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Intrinsics(Matrix3<f64>);

impl Intrinsics {
    /// From the focal lengths and the principal point, in pixels along x and y.
    ///
    /// # Errors
    /// As for [`from_matrix`](Self::from_matrix).
    pub fn new([fx, fy]: [f64; 2], [cx, cy]: [f64; 2]) -> Result<Self, Error> {
        Self::from_matrix(&Matrix3::new(fx, 0.0, cx, 0.0, fy, cy, 0.0, 0.0, 1.0))
    }

    /// From the matrix K, which takes a ray to its pixel.
    ///
    /// # Errors
    /// Unless it is finite, has focal lengths above 0 and zeros below them, and ends with a 1.
    pub fn from_matrix(matrix: &Matrix3<f64>) -> Result<Self, Error> {
        check_finite("a camera's matrix", matrix)?;
        let is_valid = [matrix.m21, matrix.m31, matrix.m32, matrix.m33] == [0.0, 0.0, 0.0, 1.0]
            && matrix.m11.min(matrix.m22) > 0.0;
        let why = "a camera's matrix must be [[fx, skew, cx], [0, fy, cy], [0, 0, 1]], with fx and fy above 0";
        is_valid.then_some(Self(*matrix)).ok_or(Error::Degenerate { why })
    }

    /// A pixel's direction in the camera's frame, at the depth 1.
    pub fn ray(&self, [x, y]: [f64; 2]) -> Vector3<f64> {
        let up = (y - self.0.m23) / self.0.m22;
        Vector3::new((x - self.0.m13 - self.0.m12 * up) / self.0.m11, up, 1.0)
    }

    /// The mean of the two. A threshold is in pixels over this.
    pub fn focal_length(&self) -> f64 {
        self.0.m11.midpoint(self.0.m22)
    }
}
