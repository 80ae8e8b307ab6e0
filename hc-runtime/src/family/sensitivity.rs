//! How a root moves with the parameters, by the implicit function theorem on what is tracked.

use super::single::{Alone, Scratch, with_alone};
use crate::error::Error;
use crate::inspection::{Inspector, InspectorMemory};
use crate::math::arena::Arena;
use crate::math::elementary::{BALLS, Ball};
use crate::math::series::Series;
use crate::model::frame::Frame;
use crate::model::problem::Problem;
use crate::model::system::System;
use crate::options::Options;
use nalgebra::{ArrayStorage, SMatrix};
use num_complex::Complex64;

/// A root of measured data meets surplus equations only about this well.
const TOLERANCE: f64 = 1e-3;

/// The derivatives of a problem's roots. Every [`Problem`] has them.
pub trait Sensitivity: Problem {
    /// The derivative of each unknown by each parameter at a regular root, with a row for each unknown. Three correct digits of
    /// `root` are enough. For a real root of real data, every entry is real.
    ///
    /// With more equations than unknowns, it holds for the changes after which they still agree.
    ///
    /// # Errors
    /// If a number is not finite, or the point is no root or a singular one.
    fn sensitivity<const N: usize, const P: usize>(
        &self,
        root: &[Complex64; N],
    ) -> Result<SMatrix<Complex64, N, P>, Error>
    where
        Self::System: System<Point = [Complex64; N], Parameters = [Complex64; P]>,
    {
        let mut columns = [[Complex64::ZERO; N]; P];
        with_alone::<Self::System, _>(Options::new(), |alone| {
            alone.differentiate(&self.parameters(), root, columns.as_flattened_mut())
        })?;
        Ok(SMatrix::from_array_storage(ArrayStorage(columns)))
    }
}

impl<P: Problem> Sensitivity for P {}

impl Alone<'_> {
    pub fn differentiate(
        &mut self,
        given: &[Complex64],
        root: &[Complex64],
        columns: &mut [Complex64],
    ) -> Result<(), Error> {
        self.options = self.options.tolerance(TOLERANCE);
        self.begin(given, root)?;
        self.refine()?;
        let (model, duals, Scratch { from, point, other: change, .. }) =
            (self.program.model, Series::<_, 2>::over(BALLS), &mut self.scratch);
        let own = InspectorMemory::take(model, &mut Arena::new(self.memory.workspace));
        let mut inspector = Inspector::new(model, Frame(self.memory.axes[0]), Some(TOLERANCE), own);
        inspector.equations.inputs[..model.parameters()].copy_from_slice(from);
        inspector.factor(point);
        for (parameter, column) in columns.chunks_mut(root.len()).enumerate() {
            change.fill(Complex64::ZERO);
            change[parameter] = Complex64::ONE;
            let Some(own) = model.translation else {
                column.copy_from_slice(inspector.velocity(point, change));
                continue;
            };
            let derived = own.run(&own.derive, duals, along(given, change), self.slots);
            change[own.parameters..]
                .iter_mut()
                .zip(derived.iter())
                .for_each(|(change, [_, slope])| *change = slope.value());
            let (read, _) = own.read(duals, along(point, inspector.velocity(point, change)), self.slots);
            column.iter_mut().zip(read).for_each(|(entry, [_, slope])| *entry = slope.value());
        }
        // A function of the parameters may have no derivative, as a square root at zero.
        if columns.iter().all(|entry| entry.is_finite()) { Ok(()) } else { Err(Error::SingularStart) }
    }
}

fn along(values: &[Complex64], changes: &[Complex64]) -> impl Iterator<Item = [Ball; 2]> {
    values.iter().zip(changes).map(|(&value, &change)| [value, change].map(Ball::exactly))
}
