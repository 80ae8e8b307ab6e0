//! Anchors, and the solver that follows real paths from them.

use super::roots::Root;
use super::system::{System, complex};
use crate::anchors::file::{load, save};
use crate::anchors::group::{AnchoredRun, DEFAULT_TRIES, POLISHED, anchored_workspace_words};
use crate::anchors::learning::learn;
use crate::anchors::set::Numbers;
use crate::anchors::solver::write_real;
use crate::anchors::stages;
use crate::error::Error;
use crate::family::{check_point, fill_tracked, to_tracked};
use crate::math::elementary::Ball;
use crate::model::kernels::Tabled;
use crate::model::mapping::{formula_slots, lifted};
use crate::options::Options;
use num_complex::Complex64;
use std::fmt;
use std::ops::ControlFlow;
use std::path::Path;

/// Solved problems of a family, from which a real path is likely to lead to the root that you want. Their file, their calls and the
/// errors are those of [a compiled system's](crate::public::Anchors).
#[derive(Clone)]
pub struct Anchors {
    system: System,
    numbers: Numbers,
}

impl Anchors {
    /// Learns from problems, each with the root that you want of it.
    pub fn learn(
        system: &System,
        examples: &[(impl AsRef<[f64]>, impl AsRef<[f64]>)],
        options: &Options,
    ) -> Result<Self, Error> {
        let model = system.model();
        let write = |index: usize, row: &mut [f64]| {
            let (parameters, point) =
                (to_tracked(model, &complex(examples[index].0.as_ref())).ok()?, complex(examples[index].1.as_ref()));
            check_point(model, &point)
                .ok()
                .map(|()| write_real(&[lifted(model, &point, &parameters), parameters].concat(), row))
        };
        let numbers =
            learn(model, stages::run::<Tabled>, options, examples.len(), &write, &mut |_| ControlFlow::Continue(()))?;
        Ok(Self { system: system.clone(), numbers })
    }

    /// Reads an anchors file.
    pub fn load(system: &System, path: impl AsRef<Path>) -> Result<Self, Error> {
        load(path.as_ref(), system.model()).map(|numbers| Self { system: system.clone(), numbers })
    }

    /// Writes an anchors file. The file at `path` is replaced whole, or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        save(path.as_ref(), self.system.model(), &self.numbers)
    }

    /// The share of the examples held out from learning whose own root a solver found, with its default of 8 tries.
    pub fn success_rate(&self) -> f64 {
        self.numbers.success_rate()
    }

    /// A solver that tries 8 anchors for each problem.
    pub fn solver(&self) -> AnchoredSolver {
        let model = self.system.model();
        AnchoredSolver {
            anchors: self.clone(),
            options: Options::new(),
            tries: DEFAULT_TRIES,
            workspace: vec![0.0; anchored_workspace_words(model)],
            parameters: vec![Complex64::ZERO; model.parameters()],
            slots: vec![Ball::exactly(0.0); formula_slots(model)],
        }
    }
}

impl fmt::Debug for Anchors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Anchors").field("system", &self.system).field("header", &self.numbers.header).finish()
    }
}

/// Finds the roots that its [`Anchors`] were taught to find. It runs on the calling thread, and allocates only for an error.
pub struct AnchoredSolver {
    anchors: Anchors,
    options: Options,
    tries: usize,
    workspace: Vec<f64>,
    parameters: Vec<Complex64>,
    slots: Vec<Ball>,
}

impl AnchoredSolver {
    /// Sets how many anchors are tried for each problem, if there are as many.
    #[must_use]
    pub fn with_tries(self, tries: usize) -> Self {
        Self { tries, ..self }
    }

    /// Sets the options of all later calls. Only `backend`, `tolerance` and `budget` matter.
    #[must_use]
    pub fn with_options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Finds some real roots of a real problem. **There may be others**, and the one that you want may be among those.
    pub fn solve(&mut self, parameters: &[f64]) -> Result<impl ExactSizeIterator<Item = Root<'_>>, Error> {
        let Self { anchors: Anchors { system, numbers }, options, tries, workspace, parameters: tracked, slots } = self;
        let model = system.model();
        fill_tracked(model, parameters.iter().map(Complex64::from), tracked, slots)?;
        let run = AnchoredRun { model, stages: stages::run::<Tabled>, numbers, options, tries: *tries }.checked()?;
        let mut group = run.solve(1, &|_, inputs| write_real(tracked, inputs), workspace);
        let count = group.reports(0, slots).len();
        let reports = group.into_reports()[..count].chunks(model.report_length()).enumerate();
        Ok(reports.map(|(path, report)| Root::plain(model, path, report.into(), POLISHED)))
    }
}

impl fmt::Debug for AnchoredSolver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AnchoredSolver").field("anchors", &self.anchors).finish_non_exhaustive()
    }
}
