//! Parameter homotopies: from one problem of a family to another, with no heap.

pub mod batch;
pub mod engine;
mod far;
pub mod follow;
pub mod framing;
#[cfg(feature = "std")]
pub mod heap;
pub mod memory;
mod orbits;
mod piecewise;
#[cfg(feature = "std")]
mod restart;
pub mod search;
pub mod sensitivity;
pub mod single;
pub mod solver;
pub mod start;
#[cfg(feature = "std")]
pub mod start_file;
pub mod start_points;
pub mod track;

use crate::error::{Error, Flaw};
use crate::math::elementary::Ball;
use crate::model::description::Model;
use crate::model::mapping::with_balls;
use crate::model::names::Names;
use crate::model::system::{System, TrackedParameters, model, sealed::Vector as _};
use num_complex::Complex64;

/// Checks a problem's parameters, and adds the functions of them that are tracked.
pub(crate) fn tracked<S: System>(given: &S::Parameters) -> Result<TrackedParameters<S>, Error> {
    let mut all = TrackedParameters::<S>::ZEROS;
    with_balls::<S, _>(|slots| fill_tracked(model::<S>(), given.as_ref().iter().copied(), all.as_mut(), slots))
        .map(|()| all)
}

/// The same for any model. `slots` are for its translation.
#[inline]
pub(crate) fn fill_tracked(
    model: &Model<'_>,
    given: impl ExactSizeIterator<Item = Complex64>,
    all: &mut [Complex64],
    slots: &mut [Ball],
) -> Result<(), Error> {
    let count = given.len();
    check_length("parameters", model.given_names(), count)?;
    all.iter_mut().zip(given).for_each(|(entry, value)| *entry = value);
    check_parameters(model, &all[..count])?;
    let Some(own) = model.translation else { return Ok(()) };
    own.complete(all, slots).map_or(Ok(()), |index| Err(Flaw::Undefined.of(own.checked_names, index)))
}

/// The same, on the heap.
#[cfg(feature = "std")]
pub(crate) fn to_tracked(model: &Model<'_>, given: &[Complex64]) -> Result<Vec<Complex64>, Error> {
    let (mut all, slots) = (vec![Complex64::ZERO; model.parameters()], crate::model::mapping::formula_slots(model));
    fill_tracked(model, given.iter().copied(), &mut all, &mut vec![Ball::exactly(0.0); slots]).map(|()| all)
}

pub(crate) fn check_parameters(model: &Model<'_>, parameters: &[Complex64]) -> Result<(), Error> {
    check_finite(Flaw::NonFiniteParameter, model.parameter_names, parameters)
}

pub(crate) fn check_point(model: &Model<'_>, point: &[Complex64]) -> Result<(), Error> {
    check_length("unknowns", model.declared_names(), point.len())?;
    check_finite(Flaw::NonFiniteStart, model.declared_names(), point)
}

#[inline]
pub(crate) fn check_length(of: &'static str, names: Names<'_>, found: usize) -> Result<(), Error> {
    if found == names.len() { Ok(()) } else { Err(Error::WrongLength { of, expected: names.len(), found }) }
}

fn check_finite(flaw: Flaw, names: Names<'_>, values: &[Complex64]) -> Result<(), Error> {
    values
        .iter()
        .take(names.len())
        .position(|value| !value.is_finite())
        .map_or(Ok(()), |index| Err(flaw.of(names, index)))
}
