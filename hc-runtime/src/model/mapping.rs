//! Takes one system's points between the user's terms and what is tracked. Without a translation, each is a copy.

use super::description::Model;
use super::system::{Extras, Internals, System, TrackedParameters, TrackedPoint, model, sealed::Vector as _, vector};
use super::translation::{Translation, exactly};
use crate::math::arena::larger;
use crate::math::elementary::{BALLS, Ball};
use num_complex::Complex64;

/// The slots that a system's formulas need.
pub const fn formula_slots(model: &Model<'_>) -> usize {
    let own = if let Some(translation) = model.translation { translation.room() } else { 0 };
    if let Some(faces) = model.faces { larger(own, formula_slots(&faces.model)) } else { own }
}

pub fn with_balls<S: System, R>(body: impl FnOnce(&mut [Ball]) -> R) -> R {
    S::Internals::with_formula_slots(Ball::exactly(0.0), body)
}

/// It is a constant, so a system with none compiles none of the code for one.
#[inline(always)]
pub fn translation<S: System>() -> Option<&'static Translation<'static>> {
    const { model::<S>().translation }
}

pub fn lift<S: System>(x: &S::Point, parameters: &TrackedParameters<S>) -> TrackedPoint<S> {
    let mut y = TrackedPoint::<S>::ZEROS;
    with_balls::<S, _>(|slots| lift_into(model::<S>(), x.as_ref(), parameters.as_ref(), y.as_mut(), slots));
    y
}

#[inline]
pub fn lift_into(
    model: &Model<'_>,
    x: &[Complex64],
    parameters: &[Complex64],
    y: &mut [Complex64],
    slots: &mut [Ball],
) {
    match model.translation {
        Some(translation) => translation.lift(x, parameters, y, slots),
        None => y.copy_from_slice(x),
    }
}

/// The same, on the heap.
#[cfg(feature = "std")]
pub fn lifted(model: &Model<'_>, x: &[Complex64], parameters: &[Complex64]) -> Vec<Complex64> {
    let mut y = vec![Complex64::ZERO; model.unknowns()];
    lift_into(model, x, parameters, &mut y, &mut vec![Ball::exactly(0.0); formula_slots(model)]);
    y
}

pub fn read<S: System>(y: &[Complex64]) -> S::Point {
    let Some(translation) = translation::<S>() else { return vector(y) };
    let mut x = S::Point::ZEROS;
    with_balls::<S, _>(|slots| {
        x.as_mut().iter_mut().zip(translation.read(BALLS, exactly(y), slots).0).for_each(|(x, read)| *x = read.value());
    });
    x
}

/// The user's own among some tracked parameters.
pub fn given<S: System>(parameters: &[Complex64]) -> S::Parameters {
    vector(&parameters[..S::PARAMETER_NAMES.len()])
}

/// [`System::real_point`]
pub fn real_point<S: System>(point: &S::Point) -> S::RealPoint {
    let mut extras = Extras::<S>::ZEROS;
    if let Some(translation) = translation::<S>() {
        let inputs = point.as_ref().iter().map(|x| x.re).chain(core::iter::repeat(f64::NAN)).map(Ball::exactly);
        with_balls::<S, _>(|slots| {
            let results = translation.run(&translation.extras, BALLS, inputs, slots);
            extras.as_mut().iter_mut().zip(results.iter()).for_each(|(extra, result)| *extra = as_extra(result));
        });
    }
    S::named(point, extras.as_ref())
}

/// A report holds only finite numbers, so a value that is not real and finite is kept as the imaginary unit.
pub fn as_extra(result: Ball) -> Complex64 {
    let value = result.value();
    if value.is_finite() && value.im.abs() <= result.radius { value.re.into() } else { Complex64::I }
}

/// The reverse, with NaN for such a value.
#[inline]
pub fn output(extra: &Complex64) -> f64 {
    if extra.im == 0.0 { extra.re } else { f64::NAN }
}

/// The fields of a real point, in order.
pub fn real_parts<const LENGTH: usize>(point: &[Complex64], extras: &[Complex64]) -> [f64; LENGTH] {
    core::array::from_fn(|index| point.get(index).map_or_else(|| output(&extras[index - point.len()]), |x| x.re))
}
