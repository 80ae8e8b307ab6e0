//! Makes a start set of the roots that a solver has found.

use super::memory::{Memory, sealed::Parts};
use super::solver::Solver;
use super::start::{Numbers, StartSet};
use crate::error::Error;
use crate::model::system::{System, model};
use crate::status::Status;
use crate::tracker::result::PathResult;
use hc_format::start::{Header, Holds, StopReason};
use num_complex::Complex64;

impl<S: System, M: Memory<S>> Solver<S, M> {
    /// A start set with the regular roots that the last call found, less those that [`keep`](Self::keep) has dropped.
    ///
    /// This narrows a family in a few milliseconds: solve a complex problem that is drawn at random from a special kind, and the
    /// result reaches every isolated root of that kind. Unlike [`like`](crate::public::Discovery::like) it fixes no further
    /// parameter, so nothing tells you when a problem is of another kind, whose further roots are then not found.
    ///
    /// # Errors
    /// If there was no `solve` before, or a batch since, or if one of its paths failed or none found a regular root.
    pub fn roots_as_start_set(&mut self) -> Result<StartSet<S>, Error> {
        let (model, start, parameters) = (model::<S>(), &self.start.numbers, self.last.ok_or(Error::NothingToFollow)?);
        let Parts { workspace, store, .. } = self.memory.parts();
        let results = &store.results[..start.paths()];
        if let Some(failed) = results.iter().find(|result| result.status.is_failure()) {
            return Err(Error::NoRootReached { status: failed.status });
        }
        let mut numbers = vec![Complex64::ZERO; model.inputs()];
        start.read(0, &mut numbers);
        self.framing.open(&numbers[..model.parameters()], workspace).rescaling.apply(
            model,
            model.unknowns(),
            &mut numbers,
        );
        numbers[..model.parameters()].copy_from_slice(parameters.as_ref());

        let [roots, spare] = [Status::Regular, Status::Extraneous].map(|status| {
            let paths = (0..results.len()).filter(|&path| results[path].is_simple && results[path].status == status);
            paths.map(|path| numbers.extend_from_slice(store.point(path))).count()
        });
        if roots == 0 {
            return Err(Error::NoRootFound);
        }
        let is_dropped = |result: &PathResult| {
            result.status == Status::Singular || (result.status == Status::Pruned && result.is_simple)
        };
        let holds = if results.iter().any(is_dropped) { Holds::Some } else { start.header.holds };
        let header = Header { roots, spare, stop: StopReason::Narrowed, holds, ..start.header };
        Ok(StartSet::new(Numbers::pack(header, &numbers, start.fixed())))
    }
}
