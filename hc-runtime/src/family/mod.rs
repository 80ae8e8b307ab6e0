//! Parameter homotopies: from one problem of a family to another, with no heap.

mod batch;
pub mod follow;
mod framing;
pub mod memory;
pub mod search;
pub mod solver;
pub mod start;
#[cfg(feature = "std")]
mod start_file;
pub mod track;

use crate::error::Error;
use crate::model::description::Model;
use num_complex::Complex64;

pub(crate) fn check_parameters(model: &Model, parameters: &[Complex64]) -> Result<(), Error> {
    first_not_finite(model.parameter_names, parameters).map_or(Ok(()), |name| Err(Error::NonFiniteParameter { name }))
}

pub(crate) fn check_point(model: &Model, point: &[Complex64]) -> Result<(), Error> {
    first_not_finite(model.unknown_names, point).map_or(Ok(()), |name| Err(Error::NonFiniteStart { name }))
}

fn first_not_finite(names: &[&'static str], values: &[Complex64]) -> Option<&'static str> {
    names.iter().zip(values).find(|(_, value)| !value.is_finite()).map(|(name, _)| *name)
}
