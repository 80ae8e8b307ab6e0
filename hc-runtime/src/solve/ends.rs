//! The result of a plan, with its system's type erased.

use super::coordinator::Coordinator;
use crate::error::Error;
use crate::model::system::System;
use crate::results::report::Winding;
use crate::results::roots::Roots;
use crate::results::store::OwnedStore;
use crate::tracker::job::Ending;
use crate::tracker::result::PathResult;
use num_complex::Complex64;

pub struct Ends {
    /// Each path's declared unknowns, and then a translation's extras.
    pub(crate) reports: Vec<Complex64>,
    pub(crate) results: Vec<PathResult>,
    pub(crate) ending: Ending,
}

impl Ends {
    /// Completes a store of all paths.
    pub(crate) fn of(coordinator: &mut Coordinator<'_>, mut store: OwnedStore) -> Result<Self, Error> {
        let (ending, setup) = (coordinator.complete(&mut store)?, coordinator.setup);
        let reports = setup.with_reader(|mut reader| {
            let mut reports = vec![Complex64::ZERO; store.results.len() * setup.program.model.report_length()];
            reader.report_all(&mut store.borrowed(), &mut reports, Winding::Principal);
            reports
        });
        Ok(Self { reports: reports.unwrap_or(store.points), results: store.results, ending })
    }

    pub(crate) fn into_roots<S: System>(self) -> Roots<'static, S> {
        Roots::new(self.reports, self.results, self.ending)
    }
}
