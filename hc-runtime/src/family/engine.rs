//! The one solver, on slices. `Solver<S>` and `dynamic::Solver` are its faces, and own its memory.

use super::batch::{Family, Means, Paths, Witness};
use super::framing::{Framer, Framing};
use super::orbits::{Link, Orbits, link};
use super::start_points::{Borrower, Problems};
use crate::error::Error;
use crate::math::elementary::Ball;
use crate::model::description::Model;
use crate::model::frame::{Axis, Frame};
use crate::paths::pass::{Observer, Unobserved};
use crate::paths::store::PathStore;
use crate::sprint::row_exchanges::OwnExchanges;
use crate::tracker::job::Ending;
use crate::tracker::result::PathResult;
use core::ops::Range;
use num_complex::Complex64;

pub struct Engine<'a> {
    pub family: Family<'a>,
    pub framer: Framer<'a>,
    pub memory: Parts<'a>,
    /// For a translation's formulas.
    pub slots: &'a mut [Ball],
}

/// A solver's memory, on slices.
pub struct Parts<'a> {
    pub workspace: &'a mut [f64],
    pub store: PathStore<'a>,
    /// With a translation: each path's report.
    pub reports: &'a mut [Complex64],
    pub links: &'a mut [Link],
}

/// The paths of as many problems as a batch should take at once.
#[cfg(feature = "std")]
pub fn room_for_groups(paths: usize) -> usize {
    /// Lanes idle while a group of problems drains, and with this many paths in a group that costs about 2%.
    const PATHS_IN_GROUP: usize = 512;
    paths * (PATHS_IN_GROUP / paths.max(1)).max(1)
}

/// One problem's ends in the user's terms.
#[derive(Clone, Copy)]
pub struct Lent<'a> {
    pub reports: &'a [Complex64],
    pub results: &'a [PathResult],
    pub ending: Ending,
}

impl<'a> Parts<'a> {
    pub(crate) fn again(&mut self) -> Parts<'_> {
        Parts {
            workspace: self.workspace,
            store: self.store.part(0..self.store.results.len()),
            reports: self.reports,
            links: self.links,
        }
    }

    /// The reports and the results of some paths.
    pub(crate) fn ends(self, model: &Model<'_>, paths: Range<usize>) -> (&'a mut [Complex64], &'a mut [PathResult]) {
        let (reports, length) =
            (if model.translation.is_some() { self.reports } else { self.store.points }, model.report_length());
        (&mut reports[paths.start * length..paths.end * length], &mut self.store.results[paths])
    }

    pub(crate) fn lend(self, model: &Model<'_>, paths: Range<usize>, ending: Ending) -> Lent<'a> {
        let (reports, results) = self.ends(model, paths);
        Lent { reports, results, ending }
    }
}

impl<'a> Engine<'a> {
    /// The first call surveys the start set, and finds its orbits and its pivots.
    pub fn open(
        family: Family<'a>,
        framing: &'a mut Framing<impl AsMut<[Axis]>, impl AsMut<[f64]>>,
        mut memory: Parts<'a>,
        slots: &'a mut [Ball],
    ) -> Self {
        let (model, start, is_new) = (family.program.model, family.start, framing.is_new());
        let mut framer = framing.open(model, family.at_start, memory.workspace);
        if is_new && memory.store.results.len() >= start.paths() {
            framer.go_home(false);
            link(model, start, Frame(framer.from), &mut memory.store, memory.links, memory.workspace);
            let sample = |path: usize, numbers: &mut [Complex64]| {
                let (point, inputs) = numbers.split_at_mut(model.unknowns());
                start.read(0, inputs);
                start.read_root(path, point);
            };
            *framer.exchanges = OwnExchanges::find(model, start.paths(), &sample, Frame(framer.from), memory.workspace);
        }
        Self { family, framer, memory, slots }
    }

    /// Checks the options and the memory.
    pub fn checked(self) -> Result<Self, Error> {
        self.family.options.check()?;
        let (needed, room) = (self.family.start.paths(), self.memory.store.results.len());
        if room < needed { Err(Error::BufferTooSmall { needed, room }) } else { Ok(self) }
    }

    /// The problems that fill the lanes together. Under a budget they take their turns.
    pub fn problems_in_group(&self) -> usize {
        let room = self.memory.store.results.len().checked_div(self.family.start.paths());
        room.filter(|_| self.family.options.budget == u64::MAX).unwrap_or(1)
    }

    /// It leaves the ends of all `count` problems in the memory.
    pub fn solve(
        &mut self,
        count: usize,
        problems: &Problems<'_>,
        observer: &mut dyn Observer,
        witness: &mut Witness<'_>,
    ) -> Ending {
        let Parts { workspace, mut store, reports, links } = self.memory.again();
        let orbits =
            Orbits::new(self.family.program.model, self.family.start, (!observer.is_watching()).then_some(links));
        let witness: &mut Witness<'_> = &mut |store, starts, frame| witness(store, starts, frame);
        let means = &mut Means { workspace, observer, reports, slots: self.slots, witness };
        Paths { family: self.family, problems, framer: self.framer.again(), orbits }.solve(&mut store, count, means)
    }

    /// Gives `each` the ends of some of the problems, in order.
    pub fn solve_batch(
        &mut self,
        wanted: Range<usize>,
        problems: &Problems<'_>,
        witness: &mut Witness<'_>,
        each: &mut dyn FnMut(usize, Lent<'_>),
    ) {
        let (in_group, paths) = (self.problems_in_group(), self.family.start.paths());
        for first in wanted.clone().step_by(in_group) {
            let (count, group) = (in_group.min(wanted.end - first), |index: usize, then: &mut Borrower<'_>| {
                problems(first + index, then)
            });
            let ending = self.solve(count, &group, &mut Unobserved, witness);
            for index in 0..count {
                each(
                    first + index,
                    self.memory.again().lend(self.family.program.model, index * paths..(index + 1) * paths, ending),
                );
            }
        }
    }

    /// The same for all problems, on so many threads. With any number but 1 it allocates.
    pub fn solve_all(
        &mut self,
        count: usize,
        problems: &Problems<'_>,
        threads: usize,
        each: &mut dyn FnMut(usize, Lent<'_>),
    ) {
        match threads {
            #[cfg(feature = "std")]
            0 | 2.. => self.family.solve_on_threads(count, problems, threads, each),
            _ => self.solve_batch(0..count, problems, &mut |_, _, _| {}, each),
        }
    }
}
