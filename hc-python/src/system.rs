//! A system, and the calls that start from nothing.

use crate::curves::Decomposition;
use crate::errors::Result;
use crate::roots::Roots;
use crate::solver::Solver;
use crate::waiting::wait_for;
use homotopy::curves::Variety;
use homotopy::{Complex64, Options, dynamic};
use pyo3::prelude::*;
use std::path::PathBuf;

/// The fields of `homotopy._settings.Settings`.
#[derive(FromPyObject)]
pub struct Settings {
    seed: u64,
    threads: usize,
    digits: u32,
    tolerance: Option<f64>,
}

impl Settings {
    pub fn options(&self) -> Options {
        let options = Options::new().seed(self.seed).threads(self.threads).digits(self.digits);
        self.tolerance.map_or(options, |tolerance| options.tolerance(tolerance))
    }

    fn solver(&self, start: &dynamic::StartSet) -> Solver {
        Solver::new(dynamic::Solver::new(start).with_options(self.options()).with_threads(self.threads))
    }
}

#[pyclass(frozen, module = "homotopy._native")]
pub struct System(dynamic::System);

#[pymethods]
impl System {
    #[new]
    fn new(py: Python<'_>, text: Vec<u8>, path: Option<PathBuf>, name: Option<String>) -> Result<Self> {
        wait_for(py, move |_| {
            Ok(Self(match path {
                Some(path) => dynamic::System::read(&*text, path, name.as_deref()),
                None => dynamic::System::parse(&String::from_utf8_lossy(&text)),
            }?))
        })
    }

    /// Those of the unknowns, the parameters and the outputs.
    fn names(&self) -> (Vec<&str>, Vec<&str>, Vec<String>) {
        (self.0.unknown_names().to_vec(), self.0.parameter_names().to_vec(), self.0.output_names().to_vec())
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().iter().map(ToString::to_string).collect()
    }

    fn solve(&self, py: Python<'_>, parameters: Vec<Complex64>, settings: Settings) -> Result<Roots> {
        let system = self.0.clone();
        wait_for(py, move |watcher| {
            Ok(Roots::from(system.plan(&parameters, &settings.options())?.long_run().watch(watcher.watch()).solve()?))
        })
    }

    fn discover(&self, py: Python<'_>, like: Option<Vec<Vec<Complex64>>>, settings: Settings) -> Result<Solver> {
        let system = self.0.clone();
        wait_for(py, move |watcher| {
            let discovery = system.discovery().options(settings.options().digits(0)).watch(watcher.watch());
            Ok(settings.solver(&like.iter().fold(discovery, |discovery, samples| discovery.like(samples)).run()?))
        })
    }

    fn resume(&self, py: Python<'_>, start_file: Vec<u8>, path: PathBuf, settings: Settings) -> Result<Solver> {
        let system = self.0.clone();
        wait_for(py, move |_| Ok(settings.solver(&dynamic::StartSet::read(&system, &*start_file, path)?)))
    }

    /// Which points are proved, how many are distinct and how many real, and whether they are all. `roots` has their further digits.
    fn certify(
        &self,
        py: Python<'_>,
        parameters: Vec<Complex64>,
        points: Vec<Vec<Complex64>>,
        roots: Option<PyRef<'_, Roots>>,
    ) -> Result<(Vec<bool>, usize, usize, bool)> {
        let (system, roots) = (self.0.clone(), roots.map(|roots| roots.0.clone()));
        wait_for(py, move |_| {
            let proof = match &roots {
                Some(roots) => system.certify(&parameters, roots.isolated()),
                None => system.certify_points(&parameters, &points),
            }?;
            let is_proved = proof.proofs().iter().map(|own| own.is_ok()).collect();
            Ok((is_proved, proof.distinct(), proof.real(), proof.is_complete()))
        })
    }

    fn decompose(&self, py: Python<'_>, parameters: Vec<Complex64>, settings: Settings) -> Result<Decomposition> {
        let system = self.0.clone();
        wait_for(py, move |watcher| {
            let variety = Variety::of_system(&system, &parameters)?.with_options(settings.options());
            Ok(Decomposition(variety.decompose_watched(watcher.watch())?.into()))
        })
    }
}
