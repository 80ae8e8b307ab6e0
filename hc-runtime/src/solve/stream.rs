//! Tracks paths in batches, and remembers of each regular root only enough to notice a second path to it.

use super::plan::unwatched;
use super::setup::Setup;
use super::threads::Watcher;
use crate::error::Error;
use crate::results::census::{Coverage, KEY_SLOPE, key};
use crate::results::counts::Counts;
use crate::results::ledger::Book;
use crate::status::{Failure, Status};
use crate::tracker::record::Record;
use crate::tracker::weights::Units;
use num_complex::Complex64;
use std::collections::BTreeSet;
use std::ops::ControlFlow;

/// Paths in a batch: enough that threads rarely wait for each other, and only a few megabytes.
const BATCH: usize = 8192;
/// Keys are stored as integers, of which this many make 1.
const KEY_UNIT: f64 = (1_u64 << 48) as f64;

type Sink<'a> = dyn FnMut(usize, &[Complex64], &Record) -> ControlFlow<()> + 'a;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Seen {
    key: i64,
    /// The bits of a second key, as an f32.
    check: u32,
    path: u32,
}

struct Stream<'a> {
    setup: &'a Setup,
    seen: BTreeSet<Seen>,
    counts: Counts,
}

pub fn stream(setup: &Setup, sink: &mut Sink<'_>) -> Result<Counts, Error> {
    if u32::try_from(setup.paths).is_err() {
        return setup.book(setup.paths).map(|_| Counts::default());
    }
    setup.prepare(&mut Watcher::new(&mut unwatched, None))?;
    let mut stream = Stream { setup, seen: BTreeSet::new(), counts: Counts::default() };
    let _ = stream.run(sink);
    let Counts { paths, failed, .. } = stream.counts;
    Ok(Counts { paths: setup.paths, failed: failed + setup.paths - paths, ..stream.counts })
}

impl Stream<'_> {
    fn run(&mut self, sink: &mut Sink<'_>) -> ControlFlow<()> {
        let (mut singular_paths, mut singular_points, mut singular_records) = (Vec::new(), Vec::new(), Vec::new());
        for first in (0..self.setup.paths).step_by(BATCH) {
            let paths: Vec<usize> = (first..self.setup.paths.min(first + BATCH)).collect();
            for (&path, (point, record)) in paths.iter().zip(self.track(&paths).ends()) {
                if record.status == Status::Singular {
                    singular_paths.push(path);
                    singular_points.extend(point);
                    singular_records.push(*record);
                } else {
                    self.deliver(path, point, record, true, sink)?;
                }
            }
        }
        let mut book = Book::starting_at(self.setup.units.len(), singular_points);
        book.records = singular_records;
        self.setup.settle(
            &mut book.ledger(),
            &|entry| singular_paths[entry],
            Coverage::Whole,
            &mut Watcher::new(&mut unwatched, None),
        );
        singular_paths
            .iter()
            .zip(book.ends())
            .try_for_each(|(&path, (point, record))| self.deliver(path, point, record, true, sink))
    }

    fn track(&self, paths: &[usize]) -> Book {
        let unknowns = self.setup.units.len();
        let mut book = Book::starting_at(unknowns, vec![Complex64::ZERO; paths.len() * unknowns]);
        self.setup.settle(
            &mut book.ledger(),
            &|entry| paths[entry],
            Coverage::Part,
            &mut Watcher::new(&mut unwatched, None),
        );
        book
    }

    /// Hands over one end. If an earlier path has its root, both are tracked again, and the other root is handed over.
    fn deliver(
        &mut self,
        path: usize,
        point: &[Complex64],
        record: &Record,
        may_repair: bool,
        sink: &mut Sink<'_>,
    ) -> ControlFlow<()> {
        let Some(earlier) = (record.status == Status::Regular).then(|| self.remember(path, point, record)).flatten()
        else {
            self.counts.add(record);
            return if record.is_repeat() { ControlFlow::Continue(()) } else { sink(path, point, record) };
        };
        let pair = may_repair.then(|| self.track(&[earlier, path]));
        let is_other_root = |(other, end): &(&[Complex64], &Record)| {
            end.status == Status::Regular && !self.is_same(point, record, other)
        };
        match pair.iter().flat_map(Book::ends).find(is_other_root) {
            Some((other, end)) => self.deliver(path, other, end, false, sink),
            None => {
                self.deliver(path, point, &Record { status: Status::Failed(Failure::Jumped), ..*record }, false, sink)
            }
        }
    }

    fn is_same(&self, point: &[Complex64], record: &Record, other: &[Complex64]) -> bool {
        self.setup.identity().distance(point, other) <= 2.0 * f64::from(record.radius)
    }

    /// Remembers a regular root, unless an earlier path ended there, which this then gives.
    fn remember(&mut self, path: usize, point: &[Complex64], record: &Record) -> Option<usize> {
        let [first, second] = [0, 1].map(|variant| key(point, Units(&self.setup.units), variant));
        let window = 2.0 * KEY_SLOPE * f64::from(record.radius);
        let at = |key: f64, fill: u32| Seen { key: (key * KEY_UNIT) as i64, check: fill, path: fill };
        let is_near = |seen: &&Seen| {
            (f64::from(f32::from_bits(seen.check)) - second).abs() <= window + second.abs() * f64::from(f32::EPSILON)
        };
        let candidates = self.seen.range(at(first - window, 0)..=at(first + window, u32::MAX)).filter(is_near);
        // Keys can agree by chance, so the earlier path is tracked again to compare the points themselves.
        let ends_here = |&earlier: &usize| self.is_same(point, record, &self.track(&[earlier]).points);
        let earlier = candidates.map(|seen| seen.path as usize).find(ends_here);
        if earlier.is_none() {
            self.seen.insert(Seen { check: (second as f32).to_bits(), path: path as u32, ..at(first, 0) });
        }
        earlier
    }
}
