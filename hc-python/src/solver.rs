//! Many problems of one family.

use crate::errors::{Result, mistake};
use crate::roots::{Batch, Roots};
use crate::waiting::{lock, wait_for};
use homotopy::{Complex64, dynamic};
use numpy::PyReadonlyArray2;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyList};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

/// So many paths take a small part of a second. A problem with no more is not worth another thread, and a batch listens after so many.
const BRIEF_PATHS: usize = 1 << 10;

#[pyclass(frozen, module = "homotopy._native")]
pub struct Solver {
    start: dynamic::StartSet,
    solver: Arc<Mutex<dynamic::Solver>>,
}

impl Solver {
    pub fn new(solver: dynamic::Solver) -> Self {
        Self { start: solver.start_set().clone(), solver: Arc::new(Mutex::new(solver)) }
    }

    fn run(
        &self,
        py: Python<'_>,
        is_brief: bool,
        parameters: &Bound<'_, PyList>,
        call: fn(&mut dynamic::Solver, &[Complex64]) -> std::result::Result<Roots, homotopy::Error>,
    ) -> Result<Roots> {
        // Asking a float for a complex number takes a microsecond.
        let number = |own: Bound<'_, PyAny>| {
            own.cast::<PyFloat>().map_or_else(|_| own.extract(), |real| Ok(real.value().into()))
        };
        let (solver, values) = (self.solver.clone(), parameters.iter().map(number).collect::<PyResult<Vec<_>>>()?);
        let work = move || Ok(call(&mut lock(&solver), &values)?);
        if is_brief && self.start.paths() <= BRIEF_PATHS { py.detach(work) } else { wait_for(py, move |_| work()) }
    }
}

#[pymethods]
impl Solver {
    /// Its paths, and whether they are known to be all.
    fn start_set(&self) -> (usize, bool) {
        (self.start.paths(), self.start.is_complete())
    }

    fn start_file(&self) -> String {
        self.start.file_text()
    }

    fn save(&self, path: PathBuf) -> Result<()> {
        Ok(self.start.save(path)?)
    }

    fn solve(&self, py: Python<'_>, parameters: &Bound<'_, PyList>) -> Result<Roots> {
        self.run(py, true, parameters, |solver, values| solver.solve(values).map(Roots::from))
    }

    fn follow(&self, py: Python<'_>, parameters: &Bound<'_, PyList>) -> Result<Roots> {
        self.run(py, true, parameters, |solver, values| solver.follow(values).map(Roots::from))
    }

    fn settle(&self, py: Python<'_>, parameters: &Bound<'_, PyList>) -> Result<Roots> {
        self.run(py, false, parameters, |solver, values| solver.settle(values).map(Roots::from))
    }

    /// With the index of each result that has a doubt.
    fn solve_batch(&self, py: Python<'_>, problems: PyReadonlyArray2<'_, Complex64>) -> Result<(Batch, Vec<usize>)> {
        let (solver, problems, paths) =
            (self.solver.clone(), problems.as_array().as_standard_layout().into_owned(), self.start.paths());
        wait_for(py, move |watcher| {
            let problems: Vec<&[Complex64]> = problems.outer_iter().filter_map(|row| row.to_slice()).collect();
            let (mut solver, mut all) = (lock(&solver), Vec::with_capacity(problems.len()));
            for part in problems.chunks((BRIEF_PATHS * 8).div_ceil(paths.max(1)) * rayon_core::current_num_threads()) {
                if watcher.report(all.len() * paths, problems.len() * paths).is_break() {
                    break;
                }
                if let Err(cause) = solver.solve_batch(part, |_, roots| all.push(Roots::from(roots))) {
                    let index = all.len() + part.iter().position(|own| solver.solve(own).is_err()).unwrap_or(0);
                    return Err(mistake(format!("problem {index}: {cause}")));
                }
            }
            let doubts = (0..all.len()).filter(|&index| all[index].doubt().is_some()).collect();
            Ok((Batch(all), doubts))
        })
    }
}
