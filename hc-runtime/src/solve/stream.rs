//! Tracks paths in batches, and remembers of each regular root only enough to notice a second path to it.
//!
//! Every other end is held back, since only a census and a count of all can judge it. So is a root that may be an earlier path's too.
//! Those are settled together at the end, with the earlier paths.

use super::passes::{Phase, Selection};
use super::setup::Setup;
use super::tasks::coordinator::Coordinator;
use super::tasks::task::{Task, Work};
use crate::error::Error;
use crate::model::system::System;
use crate::paths::census::{Coverage, is_counted};
use crate::paths::identity::Identity;
use crate::paths::root_set::whole_key;
use crate::paths::store::{OwnedStore, State};
use crate::results::counts::Counts;
use crate::results::endpoint::Endpoint;
use crate::results::findings::Findings;
use crate::results::precise::Precise;
use crate::results::report::{Winding, with_reader};
use crate::settle::course::Elsewhere;
use crate::settle::ledger::Reported;
use crate::settle::problem::Derived;
use crate::settle::sieve::Sieve;
use crate::status::Status;
use crate::tracker::classify::SAME_REGULAR_ROOT;
use crate::tracker::job::Ending;
use crate::tracker::result::PathResult;
use num_complex::Complex64;
use std::collections::BTreeSet;
use std::ops::ControlFlow;

/// Paths in a batch: enough that threads rarely wait for each other, and only a few megabytes.
const BATCH: usize = 8192;

/// So many ends that are no roots are held back, in case the count finds a root missing. Any more stand as they are.
const MOST_HELD: usize = 1 << 16;

/// An end, in the user's terms.
pub struct Delivery<'a> {
    pub path: usize,
    pub report: &'a [Complex64],
    pub result: &'a PathResult,
    /// It has the root under this number, if it has it.
    #[cfg_attr(
        not(feature = "dynamic"),
        allow(dead_code, reason = "only a system that is made at run time streams digits")
    )]
    pub precise: (&'a Precise, usize),
}

pub type Sink<'a> = dyn FnMut(Delivery<'_>) -> ControlFlow<()> + 'a;

pub fn typed<S: System>(
    mut each: impl FnMut(&Endpoint<S>) -> ControlFlow<()>,
) -> impl FnMut(Delivery<'_>) -> ControlFlow<()> {
    move |Delivery { path, report, result, .. }| {
        Endpoint::new(path, report, *result).turns().try_for_each(|end| each(&end))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Seen {
    key: i64,
    /// The bits of a second key, as an f32.
    check: u32,
    path: u32,
}

struct Stream<'a, 's> {
    setup: &'a Setup<'a>,
    sieve: &'a Sieve<'a>,
    sink: &'a mut Sink<'s>,
    /// The sink has not given `Break`. Batches that were under way may come after it has.
    is_wanted: bool,
    seen: BTreeSet<Seen>,
    counts: Counts,
    findings: Findings,
    held_paths: Vec<usize>,
    held: OwnedStore,
    /// The paths whose ends were handed over, and that a held one may share its root with.
    rivals: BTreeSet<usize>,
}

pub fn stream(coordinator: &mut Coordinator<'_>, sink: &mut Sink<'_>) -> Result<(Counts, Findings), Error> {
    let (setup, checkpoint) = (coordinator.setup, coordinator.checkpoint.clone());
    if u32::try_from(setup.paths()).is_err() {
        return setup.store(setup.paths()).map(|_| (Counts::default(), Findings::NONE));
    }
    coordinator.prepare()?;
    let mut batches = (0..setup.paths()).step_by(BATCH).map(|first| {
        let paths: Vec<usize> = (first..setup.paths().min(first + BATCH)).collect();
        let stored = checkpoint.as_ref().and_then(|checkpoint| checkpoint.batch(&paths));
        stored.unwrap_or_else(|| Task::new(setup, Phase::Problem, Work::Settle, paths))
    });
    take_batches(coordinator, &mut batches, sink)
}

fn take_batches(
    coordinator: &mut Coordinator<'_>,
    batches: &mut dyn Iterator<Item = Task>,
    sink: &mut Sink<'_>,
) -> Result<(Counts, Findings), Error> {
    let (setup, sieve) = (coordinator.setup, &coordinator.setup.sieve(Derived::Functions));
    let ((seen, counts, held_paths, rivals), held, findings) = (Default::default(), setup.store(0)?, Findings::NONE);
    let mut stream = Stream { setup, sieve, sink, is_wanted: true, seen, counts, findings, held_paths, held, rivals };
    if coordinator.share(batches, &mut |batch| stream.take_batch(batch))? == Ending::Finished {
        let _ = stream.release(coordinator);
    }
    let Counts { paths, failed, .. } = stream.counts;
    let unfinished = setup.paths().saturating_sub(paths);
    Ok((Counts { paths: paths + unfinished, failed: failed + unfinished, ..stream.counts }, stream.findings))
}

impl Stream<'_, '_> {
    fn take_batch(&mut self, Task { paths, store, .. }: &Task) -> ControlFlow<()> {
        for (&path, ((point, result), state)) in paths.iter().zip(store.ends().zip(&store.states)) {
            self.is_wanted = self.is_wanted && self.take_in(path, point, result, *state).is_continue();
        }
        if self.is_wanted { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    fn take_in(&mut self, path: usize, point: &[Complex64], result: &PathResult, state: State) -> ControlFlow<()> {
        let identity = self.setup.identity(Phase::Problem);
        let earlier: Vec<usize> = self.earlier_paths(point, result).collect();
        let stands = match result.status {
            Status::Regular => {
                f64::from(result.radius) >= SAME_REGULAR_ROOT / 2.0 && self.sieve.is_plain(point, result)
            }
            Status::AtInfinity | Status::Extraneous | Status::NonIsolated => self.held_paths.len() >= MOST_HELD,
            _ => false,
        };
        if !stands || !earlier.is_empty() {
            self.rivals.extend(earlier);
            self.held_paths.push(path);
            self.held.push(point, *result, state);
            return ControlFlow::Continue(());
        }
        if is_counted(result) {
            let [key, check] = [0, 1].map(|variant| identity.key(point, variant));
            self.seen.insert(Seen { key: whole_key(key), check: (check as f32).to_bits(), path: path as u32 });
        }
        let (mut result, problem) = (*result, &self.sieve.problem);
        let report = with_reader(problem.model, problem.inputs, problem.frame, |mut reader| {
            let mut report = vec![Complex64::ZERO; problem.model.report_length()];
            reader.report(point, &mut result, &mut report, Winding::Principal);
            report
        });
        self.deliver(Delivery {
            path,
            report: report.as_deref().unwrap_or(point),
            result: &result,
            precise: (&Precise::NONE, 0),
        })
    }

    fn earlier_paths(&self, point: &[Complex64], result: &PathResult) -> impl Iterator<Item = usize> {
        earlier_paths(&self.seen, self.sieve.identity(), point, result)
    }

    /// Settles the held ends with their rivals. Each rival's root has been handed over, whichever path ends there now.
    fn release(&mut self, coordinator: &mut Coordinator<'_>) -> ControlFlow<()> {
        let (mut paths, held) = (std::mem::take(&mut self.held_paths), self.held.results.len());
        let mut store = std::mem::replace(&mut self.held, OwnedStore::blank(1, 0));
        coordinator.watcher.counts_paths = false;
        let mut joining = std::mem::take(&mut self.rivals);
        loop {
            for &rival in &joining {
                paths.push(rival);
                store.push(&vec![Complex64::ZERO; store.unknowns], PathResult::UNFINISHED, State::DUE);
            }
            self.rivals.append(&mut joining);
            let path_of = |entry| paths[entry];
            let selection = Selection::new(Phase::Problem, &path_of);
            if coordinator.recover(selection, &mut store.borrowed(), Coverage::Whole, Ending::Finished)
                != Ending::Finished
            {
                return ControlFlow::Break(());
            }
            // A rival's own root may have been taken by a third path.
            let earlier = store.ends().flat_map(|(point, result)| self.earlier_paths(point, result));
            joining.extend(earlier.filter(|path| !self.rivals.contains(path)));
            if joining.is_empty() {
                break;
            }
        }

        let ends: Vec<_> = store.ends().collect();
        let mut is_new = vec![true; ends.len()];
        for entry in (0..ends.len()).rev() {
            let rival = self.earlier_paths(ends[entry].0, ends[entry].1).find(|rival| self.rivals.contains(rival));
            is_new[entry] = !rival.is_some_and(|rival| self.rivals.remove(&rival));
        }
        // A rival that turns out to have jumped gives its true end to the path whose root it had taken.
        let mut spare = (held..ends.len()).filter(|&entry| is_new[entry]);
        let (mut last, mut numbers) = (OwnedStore::blank(store.unknowns, 0), Vec::new());
        for (entry, &path) in paths[..held].iter().enumerate() {
            let Some(entry) = is_new[entry].then_some(entry).or_else(|| spare.next()) else { continue };
            last.push(ends[entry].0, *ends[entry].1, State::ENDED);
            numbers.push([path, paths[entry]]);
        }
        self.settle(coordinator, last, &numbers)
    }

    /// `numbers` has the path that each end is handed over as, and the one that led to it.
    fn settle(
        &mut self,
        coordinator: &mut Coordinator<'_>,
        store: OwnedStore,
        numbers: &[[usize; 2]],
    ) -> ControlFlow<()> {
        let (seen, identity, mut ending) = (&self.seen, self.sieve.identity(), Ending::Finished);
        let simple = PathResult {
            is_simple: true,
            radius: SAME_REGULAR_ROOT as f32,
            ..PathResult::without_root(Status::Regular)
        };
        let has = &|point: &[Complex64]| earlier_paths(seen, identity, point, &simple).next().is_some();
        let elsewhere = Elsewhere { paths: self.counts.paths, simple: seen.len(), has };
        let ledger =
            coordinator.settle(self.sieve, store, &|entry| Some(numbers.get(entry)?[1]), elsewhere, &mut ending);
        let Reported { reports, results, findings, precise } = ledger.report();
        self.findings = findings;
        let paths = numbers.iter().map(|[path, _]| *path).chain(self.setup.paths()..);
        let ends = paths.zip(reports.chunks(self.setup.program.model.report_length()).zip(&results)).enumerate();
        let (singular, others): (Vec<_>, Vec<_>) =
            ends.partition(|(_, (_, (_, result)))| result.status == Status::Singular);
        others.into_iter().chain(singular).try_for_each(|(entry, (path, (report, result)))| {
            self.deliver(Delivery { path, report, result, precise: (&precise, entry) })
        })
    }

    fn deliver(&mut self, delivery: Delivery<'_>) -> ControlFlow<()> {
        self.counts.add(delivery.result);
        if delivery.result.is_repeat() { ControlFlow::Continue(()) } else { (self.sink)(delivery) }
    }
}

/// The paths that were handed over with a root whose keys are those of this one.
fn earlier_paths<'s>(
    seen: &'s BTreeSet<Seen>,
    identity: Identity<'_>,
    point: &[Complex64],
    result: &PathResult,
) -> impl Iterator<Item = usize> + use<'s> {
    let ([key, check], window) = ([0, 1].map(|variant| identity.key(point, variant)), identity.window(result));
    let at = |key: f64, fill: u32| Seen { key: whole_key(key), check: fill, path: fill };
    let is_near = move |seen: &&Seen| {
        (f64::from(f32::from_bits(seen.check)) - check).abs() <= window + check.abs() * f64::from(f32::EPSILON)
    };
    let candidates =
        (is_counted(result) && result.is_simple).then(|| seen.range(at(key - window, 0)..=at(key + window, u32::MAX)));
    candidates.into_iter().flatten().filter(is_near).map(|seen| seen.path as usize)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::Corners;
    use crate::options::Options;
    use crate::solve::plan::Plan;
    use crate::solve::threads::unwatched;

    /// Streams the eight paths in batches of two. Each `[path, other]` gives the first the end of the second.
    fn roots_after(jumps: &[[usize; 2]], options: Options) -> Vec<[i32; 3]> {
        let setup = &Plan::new(&Corners, &options).unwrap().setup;
        let batch = |first: usize| {
            let mut task = Task::new(setup, Phase::Problem, Work::Settle, vec![first, first + 1]);
            task.perform(setup, &mut unwatched);
            task
        };
        let (sound, mut batches) = ([0, 2, 4, 6].map(batch), [0, 2, 4, 6].map(batch));
        for &[path, other] in jumps {
            batches[path / 2].store.borrowed().set(path % 2, &sound[other / 2].store, other % 2);
        }
        let mut roots = Vec::new();
        let counts = take_batches(&mut Coordinator::new(setup, &mut unwatched), &mut batches.into_iter(), &mut |end| {
            roots.push([0, 1, 2].map(|unknown| end.report[unknown].re.round() as i32));
            ControlFlow::Continue(())
        });
        assert_eq!(counts.map(|(counts, _)| (counts.regular, counts.failed)).unwrap(), (8, 0), "{jumps:?}");
        roots.sort_unstable();
        roots
    }

    #[test]
    fn jumps_across_batches_are_repaired_and_each_root_comes_once() {
        let corners: Vec<_> =
            [-1, 1].into_iter().flat_map(|x| [[x, -2, -3], [x, -2, 3], [x, 2, -3], [x, 2, 3]]).collect();
        // None, forwards, backwards, two onto one, and chains in both directions.
        let cases: [&[[usize; 2]]; 6] =
            [&[], &[[0, 5]], &[[7, 2]], &[[0, 4], [6, 4]], &[[0, 2], [2, 4], [4, 6]], &[[6, 4], [4, 2], [2, 0]]];
        for jumps in cases {
            for options in [Options::new(), Options::new().sprint(false)] {
                assert_eq!(roots_after(jumps, options), corners, "{jumps:?}");
            }
        }
    }
}
