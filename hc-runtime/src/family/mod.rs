//! Parameter homotopies: from one problem of a family to another, with no heap.

mod batch;
pub mod follow;
mod framing;
pub mod memory;
mod pieces;
#[cfg(feature = "std")]
mod restart;
pub mod search;
pub mod sensitivity;
pub mod single;
pub mod solver;
pub mod start;
#[cfg(feature = "std")]
mod start_file;
pub mod track;

use crate::error::Error;
use crate::math::elementary::Ball;
use crate::model::description::Model;
use crate::model::mapping::with_balls;
use crate::model::system::{System, TrackedParameters, model, sealed::Vector as _};
use num_complex::Complex64;

/// Checks a problem's parameters, and adds the functions of them that are tracked.
pub(crate) fn tracked<S: System>(given: &S::Parameters) -> Result<TrackedParameters<S>, Error> {
    let mut all = TrackedParameters::<S>::ZEROS;
    with_balls::<S, _>(|slots| fill_tracked(model::<S>(), given.as_ref(), all.as_mut(), slots)).map(|()| all)
}

/// The same for any model. `slots` are for its translation.
#[inline]
pub(crate) fn fill_tracked(
    model: &Model,
    given: &[Complex64],
    all: &mut [Complex64],
    slots: &mut [Ball],
) -> Result<(), Error> {
    check_parameters(model, given)?;
    all[..given.len()].copy_from_slice(given);
    let undefined = model.translation.and_then(|own| own.complete(all, slots));
    undefined.map_or(Ok(()), |expression| Err(Error::Undefined { expression }))
}

pub(crate) fn check_parameters(model: &Model, parameters: &[Complex64]) -> Result<(), Error> {
    first_not_finite(model.parameter_names, parameters).map_or(Ok(()), |name| Err(Error::NonFiniteParameter { name }))
}

pub(crate) fn check_point(model: &Model, point: &[Complex64]) -> Result<(), Error> {
    first_not_finite(model.declared_names(), point).map_or(Ok(()), |name| Err(Error::NonFiniteStart { name }))
}

fn first_not_finite(names: &[&'static str], values: &[Complex64]) -> Option<&'static str> {
    names.iter().zip(values).find(|(_, value)| !value.is_finite()).map(|(name, _)| *name)
}
