//! Arrays of numpy, and what is made of their numbers.

use crate::errors::{Result, mistake};
use hc_solvers::nalgebra::{Isometry3, Matrix3, Matrix4, Rotation3, UnitQuaternion, Vector3};
use numpy::ndarray::Array2;
use numpy::{Element, IntoPyArray, PyArray2, PyArrayDyn, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::prelude::*;

pub type Any<'py> = Bound<'py, PyAny>;
pub type Rows<'py, T> = Bound<'py, PyArray2<T>>;

/// In a shape, it stands for any length.
pub const MANY: usize = usize::MAX;

/// The finite numbers of anything that numpy takes for an array of this shape, row by row.
pub fn numbers(name: &str, given: &Any<'_>, shape: &[usize]) -> Result<Vec<f64>> {
    let converted;
    let array = match given.cast::<PyArrayDyn<f64>>() {
        Ok(array) if array.is_aligned() => array,
        _ => {
            converted = given.py().import("homotopy._arrays")?.call_method1("real_array", (name, given))?;
            converted.cast().map_err(PyErr::from)?
        }
    };
    let fits = |(&own, &needed): (&usize, &usize)| needed == MANY || own == needed;
    if array.ndim() != shape.len() || !array.shape().iter().zip(shape).all(fits) {
        return Err(mistake(format!("{name} must have the shape {}, and has {}", tuple(shape), tuple(array.shape()))));
    }
    let all: Vec<f64> = array.try_readonly().map_err(PyErr::from)?.as_array().iter().copied().collect();
    match all.iter().find(|number| !number.is_finite()) {
        Some(number) => Err(mistake(format!("{name} has {number}, which is not finite"))),
        None => Ok(all),
    }
}

fn tuple(shape: &[usize]) -> String {
    let lengths: Vec<_> =
        shape.iter().map(|&length| if length == MANY { "n".into() } else { length.to_string() }).collect();
    format!("({}{})", lengths.join(", "), if shape.len() == 1 { "," } else { "" })
}

pub fn vector(name: &str, given: &Any<'_>) -> Result<Vector3<f64>> {
    numbers(name, given, &[3]).map(|all| Vector3::from_row_slice(&all))
}

/// Those along the last axis, which comes after `shape`.
pub fn vectors(name: &str, given: &Any<'_>, shape: &[usize]) -> Result<Vec<Vector3<f64>>> {
    Ok(numbers(name, given, &[shape, &[3]].concat())?.chunks(3).map(Vector3::from_row_slice).collect())
}

pub fn pose(name: &str, given: &Any<'_>) -> Result<Isometry3<f64>> {
    /// A rotation that was typed with three decimals is within this.
    const ROUNDED: f64 = 5e-3;
    let matrix = Matrix4::from_row_slice(&numbers(name, given, &[4, 4])?);
    let turn: Matrix3<f64> = matrix.fixed_view::<3, 3>(0, 0).into();
    let excess = turn.tr_mul(&turn) - Matrix3::identity();
    if (matrix.row(3) - Matrix4::identity().row(3)).amax() > ROUNDED {
        return Err(mistake(format!("the last row of {name} must be [0, 0, 0, 1]: is it transposed?")));
    } else if excess.amax() > ROUNDED || turn.determinant() < 0.0 {
        return Err(mistake(format!("the upper left 3 by 3 of {name} is no rotation")));
    }
    // A step of the polar decomposition, towards the nearest rotation.
    let rotation = UnitQuaternion::from(Rotation3::from_matrix_unchecked(turn - turn * excess / 2.0));
    let translation = Vector3::new(matrix.m14, matrix.m24, matrix.m34);
    Ok(Isometry3::from_parts(translation.into(), UnitQuaternion::new_normalize(*rotation)))
}

pub fn rows<'py, T: Element + Copy>(
    py: Python<'py>,
    width: usize,
    rows: impl IntoIterator<Item = impl AsRef<[T]>>,
) -> Rows<'py, T> {
    let (mut all, mut height) = (Vec::new(), 0);
    for row in rows {
        all.extend_from_slice(row.as_ref());
        height += 1;
    }
    Array2::from_shape_fn((height, width), |(row, column)| all[row * width + column]).into_pyarray(py)
}

pub fn matrix<'py>(py: Python<'py>, pose: &Isometry3<f64>) -> Rows<'py, f64> {
    let matrix = pose.to_homogeneous();
    Array2::from_shape_fn((4, 4), |place| matrix[place]).into_pyarray(py)
}
