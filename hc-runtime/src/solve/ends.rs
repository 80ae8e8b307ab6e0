//! The result of a plan, with its system's type erased.

use super::coordinator::Coordinator;
use crate::error::Error;
use crate::model::system::System;
use crate::results::ledger::Book;
use crate::results::report::Winding;
use crate::results::roots::Roots;
use crate::tracker::job::Ending;
use crate::tracker::record::Record;
use num_complex::Complex64;

pub struct Ends {
    /// Each path's declared unknowns, and then a translation's extras.
    pub(crate) reports: Vec<Complex64>,
    pub(crate) records: Vec<Record>,
    pub(crate) ending: Ending,
}

impl Ends {
    /// Completes a book of all paths.
    pub(crate) fn of(coordinator: &mut Coordinator<'_>, mut book: Book) -> Result<Self, Error> {
        let (ending, setup) = (coordinator.complete(&mut book)?, coordinator.setup);
        let reports = setup.with_reader(|mut reader| {
            let mut reports = vec![Complex64::ZERO; book.records.len() * setup.program.model.report_length()];
            reader.report_all(&mut book.ledger(), &mut reports, Winding::Principal);
            reports
        });
        Ok(Self { reports: reports.unwrap_or(book.points), records: book.records, ending })
    }

    pub(crate) fn into_roots<S: System>(self) -> Roots<'static, S> {
        Roots::new(self.reports, self.records, self.ending)
    }
}
