//! The result of a solve. Its arrays are made only when they are asked for.

use crate::arrays::{Rows, rows};
use homotopy::Complex64;
use homotopy::dynamic::{self, Summary};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;

#[pyclass(frozen, module = "homotopy._native")]
pub struct Roots(pub dynamic::Roots<'static>);

impl From<dynamic::Roots<'_>> for Roots {
    fn from(roots: dynamic::Roots<'_>) -> Self {
        Self(roots.into_owned())
    }
}

/// Its status, its cost, its point, and each active constraint's multiplier.
type Optimum = (String, Option<f64>, Option<Vec<f64>>, Vec<(String, Option<f64>)>);

#[pymethods]
impl Roots {
    fn real<'py>(&self, py: Python<'py>, unknowns: usize) -> Rows<'py, f64> {
        rows(py, unknowns, self.0.real())
    }

    fn points<'py>(&self, py: Python<'py>, unknowns: usize) -> Rows<'py, Complex64> {
        rows(py, unknowns, self.0.isolated().map(|root| root.point().to_vec()))
    }

    fn outputs<'py>(&self, py: Python<'py>, outputs: usize) -> Rows<'py, f64> {
        let row = |root: dynamic::Root<'_>| -> Vec<f64> {
            (0..outputs).map(|index| root.output(index).unwrap_or(f64::NAN)).collect()
        };
        rows(py, outputs, self.0.isolated().filter(|root| root.is_real()).map(row))
    }

    /// Whether each isolated root is real, its multiplicity and its accuracy.
    fn details(&self) -> Vec<(bool, usize, f64)> {
        self.0.isolated().map(|root| (root.is_real(), root.multiplicity(), root.accuracy())).collect()
    }

    /// The two parts of each coordinate of each root that has more digits.
    fn digits(&self) -> Vec<Option<Vec<(String, String)>>> {
        let parts = |root: dynamic::Root<'_>| {
            Some(root.digits()?.iter().map(|number| (number.re.to_string(), number.im.to_string())).collect())
        };
        self.0.isolated().map(parts).collect()
    }

    /// The failed paths, whether the roots are counted and whether there are curves.
    fn summary(&self) -> (usize, bool, bool) {
        let Summary { counts, is_counted, has_curves, .. } = self.0.summary();
        (counts.failed, is_counted, has_curves)
    }

    fn optimum(&self) -> Option<Optimum> {
        let optimum = self.0.optimum()?;
        let active = optimum.active().map(|own| (own.name.to_owned(), own.multiplier)).collect();
        Some((optimum.status().to_string(), optimum.cost(), self.0.best().and_then(|root| root.real()), active))
    }

    pub fn doubt(&self) -> Option<&'static str> {
        self.0.doubt()
    }
}

/// Python gets an object only for a result that it looks at.
#[pyclass(frozen, module = "homotopy._native")]
pub struct Batch(pub Vec<Roots>);

#[pymethods]
impl Batch {
    fn get(&self, index: usize) -> PyResult<Roots> {
        self.0.get(index).map(|own| Roots(own.0.clone())).ok_or_else(|| PyIndexError::new_err(index))
    }
}
