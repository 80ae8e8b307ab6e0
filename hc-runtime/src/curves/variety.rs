//! All the roots of one problem, before anything is known of them.

use crate::certification::certificate::Keeper;
use crate::dynamic::System;
use crate::error::Error;
use crate::family::{check_point, to_tracked};
use crate::math::elementary::{BALLS, Ball};
use crate::math::random::Random;
use crate::model::description::Model;
use crate::model::frame::{Axis, Frame, largest};
use crate::model::mapping::lifted;
use crate::model::problem::Problem;
use crate::model::system::{Scalar, model};
use crate::model::translation::exactly;
use crate::options::Options;
use crate::results::report::{Standing, Winding, with_errors, with_reader};
use crate::settle::problem::{Derived, ExactProblem};
use crate::solve::slicing::draft::{Draft, tidy};
use crate::solve::target::Target;
use crate::status::Status;
use crate::tracker::result::PathResult;
use num_complex::Complex64;
use std::fmt;
use std::sync::Arc;

/// The set of all roots of one problem, which may have any number of equations.
#[derive(Clone)]
#[must_use]
pub struct Variety {
    system: Arc<dyn Keeper>,
    /// Those that are tracked.
    pub(super) parameters: Vec<Complex64>,
    pub(super) axes: Vec<Axis>,
    pub(super) options: Options,
}

/// A tracked point in the user's terms.
pub(super) struct Report {
    /// The declared unknowns, and then a translation's extras.
    pub values: Vec<Complex64>,
    pub standing: Standing,
    /// It is real, and meets every `require`.
    pub is_real: bool,
}

impl Variety {
    /// That of a compiled system's problem. A system with fewer equations than unknowns needs the statement `decompose;`.
    ///
    /// # Errors
    /// If a parameter or a function of them is not finite.
    pub fn of<P: Problem>(problem: &P) -> Result<Self, Error> {
        Self::new(Arc::new(model::<P::System>()), problem.parameters().as_ref())
    }

    /// That of a system that was made at run time, with these parameters.
    ///
    /// # Errors
    /// As for [`of`](Self::of), and if there are too few parameters or too many.
    pub fn of_system<T: Scalar>(system: &System, parameters: &[T]) -> Result<Self, Error> {
        Self::new(system.0.clone(), &parameters.iter().map(|&value| value.into()).collect::<Vec<_>>())
    }

    fn new(system: Arc<dyn Keeper>, given: &[Complex64]) -> Result<Self, Error> {
        /// No unit is a smaller part of its origin, so that witness points have digits of their own in f64.
        const FINEST: f64 = 1e-10;
        let parameters = to_tracked(system.model(), given)?;
        let axes = Target::new(system.model(), &parameters, &mut Random::new(0)).axes;
        Ok(Self {
            system,
            parameters,
            axes: axes
                .into_iter()
                .map(|axis| tidy(Axis { unit: axis.unit.max(FINEST * axis.origin.l1_norm()), ..axis }))
                .collect(),
            options: Options::new(),
        })
    }

    /// The options of all that is done with it and with its components.
    pub fn with_options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    pub(super) fn model(&self) -> &Model<'_> {
        self.system.model()
    }

    pub(super) fn frame(&self) -> Frame<'_> {
        Frame(&self.axes)
    }

    pub(super) fn exact(&self) -> ExactProblem<'_> {
        ExactProblem::new(self.model(), &self.parameters, self.frame(), Derived::Functions)
    }

    pub(super) fn draft(&self) -> Draft {
        Draft::new(self.model(), &self.parameters, self.frame())
    }

    /// Whether it has a square root, which is principal on only a part of what is tracked.
    pub(super) fn has_branches(&self) -> bool {
        self.model().translation.is_some_and(|own| own.conditions.results.len() > own.poles)
    }

    /// A point of the user's as it is tracked.
    pub(super) fn lift<T: Scalar>(&self, point: &[T]) -> Result<Vec<Complex64>, Error> {
        let point: Vec<Complex64> = point.iter().map(|&x| x.into()).collect();
        check_point(self.model(), &point).map(|()| lifted(self.model(), &point, &self.parameters))
    }

    /// What is known of a point on a curve: a coordinate that is zero all along has only noise in it, and no digits of its own.
    fn result(is_real: bool) -> PathResult {
        /// With the margin and the floor, noise of 1e-14 units is taken for zero.
        const ACCURACY: f32 = 1e-11;
        PathResult { accuracy: ACCURACY, is_real, ..PathResult::without_root(Status::Singular) }
    }

    /// The point may have further coordinates.
    pub(super) fn report(&self, point: &[Complex64]) -> Report {
        let point = &point[..self.axes.len()];
        let mut result = Self::result(point.iter().all(|x| x.im == 0.0));
        let translated = with_reader(self.model(), &self.parameters, self.frame(), |mut reader| {
            let (standing, mut values) =
                (reader.standing(point, &result).0, vec![Complex64::ZERO; self.model().report_length()]);
            reader.report(point, &mut result, &mut values, Winding::Principal);
            (values, standing)
        });
        let (values, standing) = translated.unwrap_or_else(|| (point.to_vec(), Standing::Plain));
        Report { values, standing, is_real: result.is_real }
    }

    /// The denominators at a point, and then the square roots. It may have further coordinates.
    pub(super) fn conditions(&self, point: &[Complex64]) -> Vec<Ball> {
        let (Some(own), result) = (self.model().translation, Self::result(false)) else { return Vec::new() };
        let inputs = with_errors(&point[..self.axes.len()], &result, self.frame()).chain(exactly(&self.parameters));
        own.run(&own.conditions, BALLS, inputs, &mut vec![Ball::exactly(0.0); own.room()]).iter().collect()
    }

    /// The declared unknowns alone, or `None` at a pole and on another branch of a square root.
    pub(super) fn root(&self, point: &[Complex64]) -> Option<Vec<Complex64>> {
        let Report { mut values, standing, .. } = self.report(point);
        values.truncate(self.model().declared_names().len());
        (standing >= Standing::Imaginary).then_some(values)
    }

    /// The largest difference of two tracked points' coordinates, relative to their scales.
    pub(super) fn distance(&self, a: &[Complex64], b: &[Complex64]) -> f64 {
        largest(self.axes.iter().zip(a.iter().zip(b)).map(|(axis, (a, b))| (a - b).l1_norm() / axis.scale(*a)))
    }
}

impl fmt::Debug for Variety {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Variety").field("system", &self.model().name).finish_non_exhaustive()
    }
}
