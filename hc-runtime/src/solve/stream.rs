//! Tracks paths in batches, and remembers of each regular root only enough to notice a second path to it.
//!
//! An end that only a census of all paths can judge is held back: a singular one, a tangent one, and one that may be an earlier
//! path's too. Those are settled together at the end, with the earlier paths.

use super::coordinator::Coordinator;
use super::root_set::whole_key;
use super::setup::{Phase, Selection, Setup};
use super::task::{Task, Work};
use crate::error::Error;
use crate::results::census::{Coverage, is_counted, tangent_height};
use crate::results::counts::Counts;
use crate::results::report::Winding;
use crate::results::store::{OwnedStore, State};
use crate::status::Status;
use crate::tracker::job::Ending;
use crate::tracker::result::PathResult;
use num_complex::Complex64;
use std::collections::BTreeSet;
use std::ops::ControlFlow;

/// Paths in a batch: enough that threads rarely wait for each other, and only a few megabytes.
const BATCH: usize = 8192;

pub type Sink<'a> = dyn FnMut(usize, &[Complex64], &PathResult) -> ControlFlow<()> + 'a;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Seen {
    key: i64,
    /// The bits of a second key, as an f32.
    check: u32,
    path: u32,
}

struct Stream<'a, 's> {
    setup: &'a Setup,
    sink: &'a mut Sink<'s>,
    /// The sink has not given `Break`. Batches that were under way may come after it has.
    is_wanted: bool,
    seen: BTreeSet<Seen>,
    counts: Counts,
    held_paths: Vec<usize>,
    held: OwnedStore,
    /// The paths whose ends were handed over, and that a held one may share its root with.
    rivals: BTreeSet<usize>,
}

pub fn stream(coordinator: &mut Coordinator<'_>, sink: &mut Sink<'_>) -> Result<Counts, Error> {
    let (setup, checkpoint) = (coordinator.setup, coordinator.checkpoint.clone());
    if u32::try_from(setup.paths).is_err() {
        return setup.store(setup.paths).map(|_| Counts::default());
    }
    coordinator.prepare()?;
    let mut batches = (0..setup.paths).step_by(BATCH).map(|first| {
        let paths: Vec<usize> = (first..setup.paths.min(first + BATCH)).collect();
        let stored = checkpoint.as_ref().and_then(|checkpoint| checkpoint.batch(&paths));
        stored.unwrap_or_else(|| Task::new(setup, Phase::Problem, Work::Settle, paths))
    });
    take_batches(coordinator, &mut batches, sink)
}

fn take_batches(
    coordinator: &mut Coordinator<'_>,
    batches: &mut dyn Iterator<Item = Task>,
    sink: &mut Sink<'_>,
) -> Result<Counts, Error> {
    let setup = coordinator.setup;
    let (seen, counts, held_paths, rivals) = Default::default();
    let mut stream = Stream { setup, sink, is_wanted: true, seen, counts, held_paths, held: setup.store(0)?, rivals };
    if coordinator.share(batches, &mut |batch| stream.take_batch(batch))? == Ending::Finished {
        let _ = stream.release(coordinator);
    }
    let Counts { paths, failed, .. } = stream.counts;
    Ok(Counts { paths: setup.paths, failed: failed + setup.paths - paths, ..stream.counts })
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
        if result.status == Status::Singular || tangent_height(point, result, identity).is_some() || !earlier.is_empty()
        {
            self.rivals.extend(earlier);
            self.held_paths.push(path);
            self.held.push(point, *result, state);
            return ControlFlow::Continue(());
        }
        if is_counted(result) {
            let [key, check] = [0, 1].map(|variant| identity.key(point, variant));
            self.seen.insert(Seen { key: whole_key(key), check: (check as f32).to_bits(), path: path as u32 });
        }
        self.deliver(path, point, result)
    }

    /// The paths that were handed over with a root whose keys are those of this one.
    fn earlier_paths(&self, point: &[Complex64], result: &PathResult) -> impl Iterator<Item = usize> {
        let identity = self.setup.identity(Phase::Problem);
        let ([key, check], window) = ([0, 1].map(|variant| identity.key(point, variant)), identity.window(result));
        let at = |key: f64, fill: u32| Seen { key: whole_key(key), check: fill, path: fill };
        let is_near = move |seen: &&Seen| {
            (f64::from(f32::from_bits(seen.check)) - check).abs() <= window + check.abs() * f64::from(f32::EPSILON)
        };
        let candidates = (is_counted(result) && result.is_simple)
            .then(|| self.seen.range(at(key - window, 0)..=at(key + window, u32::MAX)));
        candidates.into_iter().flatten().filter(is_near).map(|seen| seen.path as usize)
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
            if coordinator.settle(selection, &mut store.borrowed(), Coverage::Whole, Ending::Finished)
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
        for (entry, &path) in paths[..held].iter().enumerate() {
            let Some(entry) = is_new[entry].then_some(entry).or_else(|| spare.next()) else { continue };
            self.deliver(path, ends[entry].0, ends[entry].1)?;
        }
        ControlFlow::Continue(())
    }

    fn deliver(&mut self, path: usize, point: &[Complex64], result: &PathResult) -> ControlFlow<()> {
        let mut result = *result;
        let report = self.setup.with_reader(|mut reader| {
            let mut report = vec![Complex64::ZERO; self.setup.program.model.report_length()];
            reader.report(point, &mut result, &mut report, Winding::Principal);
            report
        });
        self.counts.add(&result);
        if result.is_repeat() {
            ControlFlow::Continue(())
        } else {
            (self.sink)(path, report.as_deref().unwrap_or(point), &result)
        }
    }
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
        let counts =
            take_batches(&mut Coordinator::new(setup, &mut unwatched), &mut batches.into_iter(), &mut |_, point, _| {
                roots.push([0, 1, 2].map(|unknown| point[unknown].re.round() as i32));
                ControlFlow::Continue(())
            });
        assert_eq!(counts.map(|counts| (counts.regular, counts.failed)).unwrap(), (8, 0), "{jumps:?}");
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
