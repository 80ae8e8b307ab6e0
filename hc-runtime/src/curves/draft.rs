//! The draft of a user's system, and what is done to it for curves and surfaces.

use crate::error::Error;
use crate::math::ring::Ring;
use crate::model::description::Model;
use crate::model::frame::{Axis, Frame};
use crate::settle::equations::Equations;
use crate::solve::slicing::draft::{Draft, nearest_power_of_two};
use crate::solve::slicing::section::in_f64;
use crate::solve::slicing::session::Session;
use hc_compiler::Polynomial;
use num_complex::Complex64;
use std::cmp::Reverse;

impl Draft {
    pub fn new(model: &Model<'_>, parameters: &[Complex64], frame: Frame<'_>) -> Self {
        let mut own = Self::default();
        let unknowns: Vec<_> = (0..model.unknowns()).map(|unknown| own.unknown(frame.axis(unknown))).collect();
        let inputs: Vec<_> = parameters.iter().map(|&value| own.parameter(value)).collect();
        let constants = model.constants.iter().map(|each| own.bench.constant(each.exact(), each.rounding.into()));
        let rows = Equations::new(&own, model, constants.collect(), &inputs).values(&unknowns).to_vec();
        rows.iter().for_each(|row| own.require(row));
        own
    }

    /// An unknown, measured from its origin and in its unit.
    pub fn coordinate(&self, unknown: usize) -> Polynomial {
        let Axis { origin, unit } = self.axes[unknown];
        self.mul(&self.sub(&self.bench.unknown(unknown), &self.number(origin)), &self.number(unit.recip()))
    }

    /// The first coordinates, and 1: what a slice is a combination of.
    pub fn span(&self, unknowns: usize) -> Vec<Polynomial> {
        (0..unknowns).map(|unknown| self.coordinate(unknown)).chain([self.integer(1)]).collect()
    }

    /// The derivative along a vector.
    pub fn slope(&self, of: &Polynomial, along: &[Polynomial]) -> Polynomial {
        self.dot(self.bench.gradient(of).into_iter().map(|(unknown, partial)| (partial, &along[unknown])))
    }

    /// Scales polynomials so that their values are about 1 where the unknowns are at their units.
    pub fn normalised(&self, polynomials: &[Polynomial], session: &mut Session<'_>) -> Result<Vec<Polynomial>, Error> {
        /// One value may be small by chance.
        const SAMPLES: usize = 3;
        let model = Self { equations: polynomials.to_vec(), ..self.clone() }.compile(&[])?;
        let (mut equations, mut sizes) =
            (in_f64(model.get(), &self.parameters), vec![0.0_f64; model.get().equations()]);
        for _ in 0..SAMPLES {
            let point: Vec<_> =
                self.axes.iter().map(|axis| (axis.origin + session.random.generic() * axis.unit).into()).collect();
            model
                .get()
                .order
                .iter()
                .zip(equations.values(&point))
                .for_each(|(row, value)| sizes[row] = sizes[row].max(value.size()));
        }
        Ok(polynomials
            .iter()
            .zip(sizes)
            .map(|(own, size)| self.mul(own, &self.number(nearest_power_of_two(size).recip())))
            .collect())
    }

    /// So many equations of the highest degrees, each with a multiple of all the others. They are normalised.
    pub fn squared_up<'s>(
        &self,
        count: usize,
        draw: fn(&mut Session<'s>) -> Complex64,
        session: &mut Session<'s>,
    ) -> Result<Vec<Polynomial>, Error> {
        let mut rows = self.normalised(&self.equations, session)?;
        rows.sort_by_cached_key(|row| Reverse(self.bench.degree(row)));
        let surplus = rows.split_off(count.min(rows.len()));
        let mixed = |row: &Polynomial| {
            self.add(row, &self.combination(&surplus.iter().map(|_| draw(session)).collect::<Vec<_>>(), &surplus))
        };
        Ok(rows.iter().map(mixed).collect())
    }
}

/// A point's coordinates, each as [`Draft::coordinate`] has it.
pub fn coordinates<'a>(axes: &'a [Axis], point: &'a [Complex64]) -> impl Iterator<Item = Complex64> + 'a {
    point.iter().zip(axes).map(|(x, axis)| (x - axis.origin) / axis.unit)
}
