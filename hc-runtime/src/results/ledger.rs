//! The ends of a set of paths, and the passes that track them until none is in doubt.

use super::census::{self, Coverage, Identity, Key, OnJump};
use crate::options::Options;
use crate::status::{Failure, Status};
use crate::tracker::job::{Ending, Job, Schedule, Step};
use crate::tracker::record::Record;
use core::ops::{ControlFlow, Range};
use num_complex::Complex64;

/// The slopes at which bent paths reach `t = 0`. Only one side of a branch point leads to a path's own end. A slight bend
/// encloses no other branch point, and a wide one keeps further from a pole.
const BENDS: [f64; 6] = [0.02, -0.02, 5e-4, -5e-4, 0.25, -0.25];

/// Borrowed memory with one entry for each path.
pub struct Ledger<'a> {
    pub unknowns: usize,
    pub points: &'a mut [Complex64],
    pub records: &'a mut [Record],
    pub keys: &'a mut [Key],
}

impl Ledger<'_> {
    pub fn point(&self, path: usize) -> &[Complex64] {
        &self.points[path * self.unknowns..][..self.unknowns]
    }

    pub fn set_point(&mut self, path: usize, point: &[Complex64]) {
        self.points[path * self.unknowns..][..self.unknowns].copy_from_slice(point);
    }

    pub fn part(&mut self, paths: Range<usize>) -> Ledger<'_> {
        let points = &mut self.points[paths.start * self.unknowns..paths.end * self.unknowns];
        Ledger {
            unknowns: self.unknowns,
            points,
            records: &mut self.records[paths.clone()],
            keys: &mut self.keys[paths],
        }
    }

    pub fn take_census(&mut self, identity: Identity<'_>, coverage: Coverage, on_jump: OnJump) {
        census::take(self.points, self.records, self.keys, identity, coverage, on_jump);
    }

    /// Tracks the pending paths. Then, as often as the options allow, tracks those that failed or coincide again,
    /// along the same curves and more carefully. `census` must take the census of each problem in the ledger.
    pub fn settle(
        &mut self,
        options: &Options,
        curves: Curves,
        census: &mut dyn FnMut(&mut Ledger<'_>, OnJump),
        track: &mut dyn FnMut(&mut Ledger<'_>, &Options) -> Ending,
    ) -> Ending {
        let (mut tighter, mut ending) = (*options, track(self, options));
        for _ in 0..options.retries {
            if ending != Ending::Finished {
                break;
            }
            self.mark_failures();
            census(self, OnJump::TrackBothAgain);
            if !self.records.iter().any(|record| record.is_pending) {
                // With no jump to deal with, the final census would be the same.
                return ending;
            }
            tighter = tighter.tightened();
            ending = track(self, &tighter);
        }
        census(self, OnJump::FailOne);
        let may_bend = curves == Curves::MayBend && options.retries > 0;
        for bend in BENDS {
            if may_bend && ending == Ending::Finished && self.mark_failures() {
                ending =
                    track(self, &Options { bend: Some(bend), max_steps: options.max_steps, ..options.tightened() });
                census(self, OnJump::FailOne);
            }
        }
        self.records.iter_mut().for_each(|record| record.is_pending = false);
        ending
    }

    /// Makes the failed paths the pending ones, and says whether there are any.
    fn mark_failures(&mut self) -> bool {
        self.records.iter_mut().for_each(|record| record.is_pending = record.status.is_failure());
        self.records.iter().any(|record| record.is_pending)
    }
}

/// The curves in `t` that retries may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Curves {
    Straight,
    /// A path that fails every retry tries bent curves too. That may lead to another path's end, so it is only for runs
    /// whose census sees every jump.
    MayBend,
}

/// Sees paths end, and perhaps their steps.
pub trait Observer {
    /// `Break` stops the run.
    fn ended(&mut self, _path: usize, _point: &[Complex64], _record: &Record) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn wants_steps(&self) -> bool {
        false
    }

    /// `Break` prunes the path.
    fn stepped(&mut self, _point: &[Complex64], _step: &Step) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

/// Sees nothing.
pub struct Unobserved;

impl Observer for Unobserved {}

/// Fills in the job of a path, which starts as the point that the ledger has for it.
pub type Load<'a> = &'a (dyn Fn(usize, &mut Job<'_>) + Sync);

/// One pass over a ledger's pending paths.
pub struct Pass<'a, 'm, O: Observer + ?Sized> {
    ledger: &'a mut Ledger<'m>,
    load: Load<'a>,
    observer: &'a mut O,
    next: usize,
    /// A path that finds no root leaves the ledger's point as it was, for another try.
    pub keeps_start_points: bool,
}

impl<'a, 'm, O: Observer + ?Sized> Pass<'a, 'm, O> {
    pub fn new(ledger: &'a mut Ledger<'m>, load: Load<'a>, observer: &'a mut O) -> Self {
        Self { ledger, load, observer, next: 0, keeps_start_points: false }
    }
}

impl<O: Observer + ?Sized> Schedule for Pass<'_, '_, O> {
    fn next(&mut self, job: &mut Job<'_>) -> Option<usize> {
        let found = self.ledger.records[self.next..]
            .iter()
            .position(|record| record.is_pending)
            .map(|offset| self.next + offset);
        self.next = found.map_or(self.ledger.records.len(), |path| path + 1);
        let path = found?;
        job.point.copy_from_slice(self.ledger.point(path));
        (self.load)(path, job);
        Some(path)
    }

    fn finish(&mut self, path: usize, point: &[Complex64], new: Record) -> ControlFlow<Ending> {
        let old = self.ledger.records[path];
        let is_retry = old.status != Status::Failed(Failure::Unfinished);
        // A retry that fails says nothing against the answer that is there.
        let keeps_old = is_retry && new.status.is_failure();
        let is_finite = point.iter().all(|x| x.is_finite());
        if !keeps_old && is_finite && (new.status.is_isolated_root() || !self.keeps_start_points) {
            self.ledger.set_point(path, point);
        }
        let mut effort = old.effort.plus(new.effort);
        effort.retries = effort.retries.saturating_add(is_retry.into());
        let (was_real, took_detour) = (old.was_real, old.took_detour);
        self.ledger.records[path] =
            Record { effort, is_pending: false, was_real, took_detour, ..if keeps_old { old } else { new } };
        if new.status == Status::Failed(Failure::Unfinished) {
            return ControlFlow::Continue(());
        }
        let flow = self.observer.ended(path, self.ledger.point(path), &self.ledger.records[path]);
        if flow.is_break() {
            self.next = self.ledger.records.len();
        }
        flow.map_break(|()| Ending::Stopped)
    }

    fn wants_steps(&self) -> bool {
        self.observer.wants_steps()
    }

    fn step(&mut self, point: &[Complex64], step: &Step) -> ControlFlow<()> {
        self.observer.stepped(point, step)
    }
}

/// Owned memory for a [`Ledger`].
#[cfg(feature = "std")]
#[derive(Clone, Debug)]
pub struct Book {
    pub unknowns: usize,
    pub points: Vec<Complex64>,
    pub records: Vec<Record>,
    keys: Vec<Key>,
}

#[cfg(feature = "std")]
impl Book {
    /// All paths are pending. `None` if they do not fit in memory.
    pub fn new(unknowns: usize, paths: usize) -> Option<Self> {
        fn filled<T: Clone>(value: T, length: usize) -> Option<Vec<T>> {
            let mut all = Vec::new();
            all.try_reserve_exact(length).ok()?;
            all.resize(length, value);
            Some(all)
        }
        let points = filled(Complex64::ZERO, paths.checked_mul(unknowns)?)?;
        Some(Self { unknowns, points, records: filled(Record::PENDING, paths)?, keys: filled(Key::BLANK, paths)? })
    }

    /// A pending path from each of the points.
    pub fn starting_at(unknowns: usize, points: Vec<Complex64>) -> Self {
        let paths = points.len() / unknowns;
        Self { unknowns, points, records: vec![Record::PENDING; paths], keys: vec![Key::BLANK; paths] }
    }

    pub fn ledger(&mut self) -> Ledger<'_> {
        Ledger { unknowns: self.unknowns, points: &mut self.points, records: &mut self.records, keys: &mut self.keys }
    }

    pub fn ends(&self) -> impl Iterator<Item = (&[Complex64], &Record)> {
        self.points.chunks(self.unknowns).zip(&self.records)
    }
}
