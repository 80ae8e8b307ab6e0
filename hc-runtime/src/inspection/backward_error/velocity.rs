//! The velocity of a regular root, for any velocity of the parameters. It is by least squares on all the equations, with the Jacobian's
//! pseudo-inverse found once.

use super::{BackwardMemory, Inspector, Leeway};
use crate::linear::least_squares::LeastSquares;
use crate::math::arithmetic::{Arithmetic, Double};
use crate::math::complex::Slots;
use crate::math::lanes::OneLane;
use crate::math::series::Series;
use crate::model::frame::largest;
use num_complex::Complex64;

impl Inspector<'_> {
    /// Leaves each equation's column of the pseudo-inverse in `columns`.
    pub fn factor(&mut self, x: &[Complex64]) {
        self.equations.linearise(x, Leeway::NONE);
        let (equations, rows) = (&self.equations, self.equations.model.equations());
        let BackwardMemory { columns, triangle, row, slack: row_sizes, reach: scales, .. } = &mut self.backward;
        scales
            .iter_mut()
            .enumerate()
            .for_each(|(unknown, scale)| *scale = equations.frame.axis(unknown).scale(x[unknown]));
        // Each unknown is in its scale, and each row then has a largest entry of 1.
        let scaled = |index: usize| equations.gradient(index).iter().zip(&**scales).map(|(slope, scale)| slope * scale);
        for (index, size) in row_sizes.iter_mut().enumerate() {
            *size = largest(scaled(index).map(|entry| entry.l1_norm())).max(f64::MIN_POSITIVE);
        }
        for (own, column) in columns.chunks_mut(x.len()).take(rows).enumerate() {
            column.fill(Complex64::ZERO);
            let mut problem = LeastSquares::new(triangle, 0.0, column);
            for (index, size) in row_sizes.iter().enumerate() {
                row.iter_mut().zip(scaled(index)).for_each(|(entry, slope)| *entry = slope / size);
                row[x.len()] = f64::from(index == own).into();
                problem.add(&mut row[..=x.len()]);
            }
            problem.solve(column);
            column.iter_mut().zip(&**scales).for_each(|(entry, scale)| *entry *= scale / row_sizes[own]);
        }
    }

    /// [`factor`](Self::factor) must have run at the same point.
    pub fn velocity(&mut self, x: &[Complex64], of_parameters: &[Complex64]) -> &[Complex64] {
        let (model, math) = (self.equations.model, Double(OneLane));
        let BackwardMemory { duals, columns, step, .. } = &mut self.backward;
        let parameters = self.equations.inputs.iter().zip(of_parameters).map(|(&value, &change)| [value, change]);
        let inputs =
            x.iter().map(|&x| [x, Complex64::ZERO]).chain(parameters).chain(core::iter::repeat([Complex64::ZERO; 2]));
        for (slot, series) in duals[..model.layout.residual].iter_mut().zip(inputs) {
            *slot = series.map(|value| [[value.re], [value.im]]);
        }
        for table in [model.tables.prepare, model.tables.value] {
            table.run(Series::<_, 2> { inner: math, zero: math.load(&[[0.0]; 2]) }, model.constants, duals);
        }
        step.fill(Complex64::ZERO);
        for (column, [_, dual]) in columns.chunks(x.len()).zip(&duals[model.residual_slots()]) {
            step.iter_mut().zip(column).for_each(|(sum, entry)| *sum -= entry * OneLane::get(dual, 0));
        }
        step
    }
}
