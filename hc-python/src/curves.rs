//! Components, and their real points.

use crate::errors::Result;
use crate::waiting::wait_for;
use homotopy::{Complex64, curves};
use pyo3::prelude::*;
use std::sync::Arc;

type Points<T> = Vec<Vec<T>>;

#[pyclass(frozen, module = "homotopy._native")]
pub struct Decomposition(pub Arc<curves::Decomposition>);

#[pymethods]
impl Decomposition {
    /// The dimension, the degree, the multiplicity and the witness points of each.
    fn components(&self) -> Vec<(usize, usize, usize, Points<Complex64>)> {
        self.0
            .components()
            .iter()
            .map(|own| (own.dimension(), own.degree(), own.multiplicity(), own.witness_points()))
            .collect()
    }

    fn is_complete(&self) -> bool {
        self.0.is_complete()
    }

    /// Whether each component has the point.
    fn contain(&self, py: Python<'_>, point: Vec<Complex64>) -> Result<Vec<bool>> {
        let parts = self.0.clone();
        wait_for(py, move |_| parts.components().iter().map(|own| Ok(own.contains(&point)?)).collect())
    }

    /// The branches, the crossings, the points that stand alone, and whether that is all.
    #[expect(clippy::type_complexity, reason = "Python gives the parts their names")]
    fn real_curves(
        &self,
        py: Python<'_>,
        bounds: Vec<(usize, f64, f64)>,
    ) -> Result<(Vec<Points<f64>>, Points<f64>, Points<f64>, bool)> {
        let (parts, bounds) = (self.0.clone(), bounds.into_iter().map(|(index, least, most)| (index, least..=most)));
        wait_for(py, move |watcher| {
            let real = parts.real_curves_watched(&bounds.collect::<Vec<_>>(), watcher.watch())?;
            Ok((
                real.branches.into_iter().map(|branch| branch.points).collect(),
                real.crossings,
                real.points,
                real.is_complete,
            ))
        })
    }

    /// One on each piece or the nearest, and whether the search was complete.
    fn real_points(&self, py: Python<'_>, near: Option<Vec<f64>>) -> Result<(Points<f64>, bool)> {
        let parts = self.0.clone();
        wait_for(py, move |_| {
            let found = near.map_or_else(|| parts.real_points(), |point| parts.nearest(&point))?;
            Ok((found.points, found.is_complete))
        })
    }
}
