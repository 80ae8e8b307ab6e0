//! The result of a plan, with its system's type erased.

use super::coordinator::Coordinator;
use crate::error::Error;
use crate::model::system::System;
use crate::results::roots::Roots;
use crate::results::store::OwnedStore;
use crate::settle::course::Elsewhere;
use crate::settle::ledger::Reported;
use crate::settle::problem::Derived;
use crate::tracker::job::Ending;
use std::sync::Arc;

pub struct Ends {
    pub(crate) reported: Reported,
    pub(crate) ending: Ending,
}

impl Ends {
    /// Completes a store of all paths.
    pub(crate) fn of(coordinator: &mut Coordinator<'_>, mut store: OwnedStore) -> Result<Self, Error> {
        let sieve = coordinator.setup.sieve(Derived::Functions);
        let mut ending = coordinator.complete_by_count(&sieve, &mut store)?;
        let ledger = coordinator.settle(&sieve, store, &|path| Some(path), Elsewhere::NONE, &mut ending);
        Ok(Self { reported: ledger.report(), ending })
    }

    pub(crate) fn into_roots<S: System>(self) -> Roots<'static, S> {
        let Reported { reports, results, findings, precise } = self.reported;
        Roots { findings, precise: Some(Arc::new(precise)), ..Roots::new(reports, results, self.ending) }
    }
}
