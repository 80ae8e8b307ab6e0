//! An engine's memory on the heap, and batches that give each thread one.

use super::batch::Family;
use super::engine::{Engine, Lent, Parts, room_for_groups};
use super::framing::Framing;
use super::orbits::Link;
use super::start_points::Problems;
use crate::math::elementary::Ball;
use crate::model::description::Model;
use crate::model::frame::Axis;
use crate::model::mapping::formula_slots;
use crate::parallel;
use crate::paths::store::OwnedStore;
use crate::sprint::dispatch::workspace_words;
use num_complex::Complex64;
use std::ops::Range;

/// What [`Parts`] lends.
pub struct PathHeap {
    workspace: Vec<f64>,
    store: OwnedStore,
    reports: Vec<Complex64>,
    links: Vec<Link>,
}

impl PathHeap {
    /// With room for a group of problems.
    pub fn for_family(model: &Model<'_>, paths: usize) -> Self {
        Self::new(model, workspace_words(model), room_for_groups(paths))
    }

    pub fn new(model: &Model<'_>, words: usize, paths: usize) -> Self {
        Self {
            workspace: vec![0.0; words],
            store: OwnedStore::blank(model.unknowns(), paths),
            reports: vec![Complex64::ZERO; model.translation.map_or(0, |_| paths * model.report_length())],
            links: vec![Link::BLANK; paths],
        }
    }

    pub fn parts(&mut self) -> Parts<'_> {
        Parts {
            workspace: &mut self.workspace,
            store: self.store.borrowed(),
            reports: &mut self.reports,
            links: &mut self.links,
        }
    }
}

pub struct Heap {
    pub paths: PathHeap,
    slots: Vec<Ball>,
    framing: Framing<Vec<Axis>, Vec<f64>>,
}

impl Heap {
    pub fn new(model: &Model<'_>, paths: usize) -> Self {
        Self {
            paths: PathHeap::for_family(model, paths),
            slots: vec![Ball::exactly(0.0); formula_slots(model)],
            framing: Framing::new(
                [(); 3].map(|()| vec![Axis::PLAIN; model.unknowns()]),
                [(); 2].map(|()| vec![0.0; model.equations()]),
            ),
        }
    }

    pub fn engine<'a>(&'a mut self, family: Family<'a>) -> Engine<'a> {
        Engine::open(family, &mut self.framing, self.paths.parts(), &mut self.slots)
    }
}

impl Family<'_> {
    /// Shares problems out in groups. `work` gives a result for each of a group, and `each` gets those in order, on this thread.
    pub fn share<T: Send>(
        self,
        count: usize,
        threads: usize,
        work: &(dyn Fn(&mut Engine<'_>, Range<usize>) -> Vec<T> + Sync),
        each: &mut dyn FnMut(usize, T),
    ) {
        /// Threads wait for each other after so many groups each, and hold their results until then.
        const GROUPS_IN_ROUND: usize = 16;
        let (paths, threads) = (self.start.paths(), parallel::allowed(threads));
        let in_group = (room_for_groups(paths) / paths.max(1)).min(count.div_ceil(threads)).max(1);
        let mut heaps: Vec<Heap> = (0..threads.min(count)).map(|_| Heap::new(self.program.model, paths)).collect();
        let firsts: Vec<usize> = (0..count).step_by(in_group).collect();
        for round in firsts.chunks(GROUPS_IN_ROUND * threads) {
            let results = parallel::map_with(&mut heaps, round, |heap, &first| {
                work(&mut heap.engine(self), first..count.min(first + in_group))
            });
            (round[0]..).zip(results.into_iter().flatten()).for_each(|(index, result)| each(index, result));
        }
    }

    pub(super) fn solve_on_threads(
        self,
        count: usize,
        problems: &Problems<'_>,
        threads: usize,
        each: &mut dyn FnMut(usize, Lent<'_>),
    ) {
        let work = |engine: &mut Engine<'_>, group| {
            let mut all = Vec::new();
            engine.solve_batch(group, problems, &mut |_, _, _| {}, &mut |_, ends| {
                all.push((ends.reports.to_vec(), ends.results.to_vec(), ends.ending))
            });
            all
        };
        self.share(count, threads, &work, &mut |index, (reports, results, ending)| {
            each(index, Lent { reports: &reports, results: &results, ending })
        });
    }
}
