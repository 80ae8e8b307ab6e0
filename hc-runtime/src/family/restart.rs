//! Makes a start set of the roots that a solver has found.

use super::engine::Engine;
use super::start::Numbers;
use crate::error::Error;
use crate::status::Status;
use crate::tracker::result::PathResult;
use hc_format::start::{Header, Holds, StopReason};
use num_complex::Complex64;

impl Engine<'_> {
    /// The memory has the ends of the problem with these parameters.
    pub fn narrowed(&self, parameters: &[Complex64]) -> Result<Numbers, Error> {
        let (model, start, store) = (self.family.program.model, self.family.start, &self.memory.store);
        let results = &store.results[..start.paths()];
        if let Some(failed) = results.iter().find(|result| result.status.is_failure()) {
            return Err(Error::NoRootReached { status: failed.status });
        }
        let mut numbers = vec![Complex64::ZERO; model.inputs()];
        start.read(0, &mut numbers);
        self.framer.rescaling.apply(model, model.unknowns(), &mut numbers);
        numbers[..model.parameters()].copy_from_slice(parameters);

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
        Ok(Numbers::pack(header, &numbers, start.fixed()))
    }
}
