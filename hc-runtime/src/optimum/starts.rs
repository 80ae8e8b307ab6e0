//! Solves faces from their start roots, in memory that a solver has.

use super::face::{Interior, Oracle, Solved, Unsolved, switches};
use super::search::{Room, SearchMemory, face_model, find_optimum};
use crate::family::batch::Family;
use crate::family::engine::{Engine, Lent, Parts};
use crate::family::framing::Framing;
use crate::family::start::{Numbers, Start};
use crate::math::arena::Arena;
use crate::math::elementary::Ball;
use crate::model::description::{Faces, Model};
use crate::model::frame::Axis;
use crate::model::kernels::Program;
use crate::model::memory::memory;
use crate::options::Options;
use crate::paths::pass::Unobserved;
use crate::results::optimum::record_length;
use crate::sprint::dispatch::{from_tables, workspace_words};
use crate::tracker::job::Ending;
use hc_format::face_starts::FaceStarts;
use hc_format::faces::Set;
use hc_format::start::{Header, Holds, NUMBER_BYTES, StopReason};
use num_complex::Complex64;

memory! {
    struct StartMemory for model {
        let record: [Complex64; record_length(model)],
        let at_start: [Complex64; face_model(model).parameters()],
        let inputs: [[[u8; 8]; 2]; face_model(model).parameters()],
        let log_sizes: [f64; 2 * face_model(model).equations()],
        let workspace: [f64; workspace_words(face_model(model))],
        let search: [f64; Arena::SLACK + SearchMemory::words(model)],
    }
}

/// The length of the workspace of a search for an optimum.
pub const fn search_words(model: &Model<'_>) -> usize {
    if model.faces.is_some() { Arena::SLACK + StartMemory::words(model) } else { 0 }
}

/// A solver's memory for the faces' system.
pub struct FaceParts<'a> {
    pub paths: Parts<'a>,
    pub axes: [&'a mut [Axis]; 5],
}

impl<'a> FaceParts<'a> {
    pub fn again(&mut self) -> FaceParts<'_> {
        FaceParts { paths: self.paths.again(), axes: self.axes.each_mut().map(|axes| &mut **axes) }
    }

    /// Gives the record of a problem's optimum, from the `ends` of its own paths. It spends only what those have left of the options'
    /// budget.
    pub(crate) fn find_optimum(
        self,
        model: &Model<'_>,
        start: &Numbers,
        parameters: &[Complex64],
        ends: Lent<'_>,
        options: Options,
        slots: &mut [Ball],
    ) -> &'a [Complex64] {
        let (Some(faces), Self { paths, axes: [home, from, to, first, second] }) = (model.faces, self) else {
            return &[];
        };
        let StartMemory { record, at_start, inputs, log_sizes, workspace, search } =
            StartMemory::take(model, &mut Arena::new(paths.workspace));
        let (options, starts) = (
            if ends.ending == Ending::Finished { options.after(ends.results) } else { options.budget(0) },
            usable(faces, &start.faces),
        );
        // A compact curve of optima leaves some critical points behind when the parameters move to a generic problem's.
        let Header { holds, orbits, stop, fixed, .. } = start.header;
        let is_general = stop != StopReason::Narrowed && Some(fixed) == model.translation.map(|own| own.fixed.len());
        let has_all_paths = is_general
            && !orbits
            && matches!(holds, Holds::All | Holds::AllFound)
            && starts.is_some_and(|own| !own.has_curves);
        let (own, paths) = (Options { tolerance: None, ..options }, Parts { workspace, ..paths });
        let oracle =
            &mut FromStarts { faces, starts, options: own, at_start, inputs, log_sizes, paths, axes: [home, from, to] };
        let room = Room { words: search, record, axes: [first, second], slots };
        find_optimum(
            model,
            parameters,
            Interior::new(ends.reports, ends.results, has_all_paths),
            options,
            room,
            oracle,
        );
        record
    }
}

/// The same on the heap.
#[cfg(feature = "std")]
pub struct FaceHeap {
    paths: crate::family::heap::PathHeap,
    axes: [Vec<Axis>; 5],
}

#[cfg(feature = "std")]
impl FaceHeap {
    /// `None` unless an optimum is sought.
    pub fn new(model: &Model<'_>, starts: &[u8]) -> Option<Self> {
        let own = &model.faces?.model;
        let paths = crate::family::heap::PathHeap::new(own, search_words(model), FaceStarts::most_paths(starts));
        Some(Self { paths, axes: [(); 5].map(|()| vec![Axis::PLAIN; own.unknowns()]) })
    }

    pub fn parts(&mut self) -> FaceParts<'_> {
        FaceParts { paths: self.paths.parts(), axes: self.axes.each_mut().map(Vec::as_mut_slice) }
    }
}

/// `None` if there are no start roots, or only those of other constraints.
pub fn usable<'a>(faces: &Faces<'_>, starts: &'a [u8]) -> Option<FaceStarts<'a>> {
    let model = &faces.model;
    FaceStarts::new(starts).filter(|own| {
        (own.fingerprint, own.unknowns, own.inputs.len())
            == (model.fingerprint, model.unknowns(), model.inputs() * NUMBER_BYTES)
    })
}

struct FromStarts<'a> {
    faces: &'a Faces<'a>,
    starts: Option<FaceStarts<'a>>,
    /// Its budget is what is left.
    options: Options,
    at_start: &'a mut [Complex64],
    inputs: &'a mut [[[u8; 8]; 2]],
    log_sizes: &'a mut [f64],
    paths: Parts<'a>,
    axes: [&'a mut [Axis]; 3],
}

impl Oracle for FromStarts<'_> {
    fn solve(
        &mut self,
        active: Set,
        parameters: &[Complex64],
        _: bool,
        slots: &mut [Ball],
    ) -> Result<Solved<'_>, Unsolved> {
        let (model, starts) = (&self.faces.model, self.starts.ok_or(Unsolved::Beyond)?);
        self.inputs.as_flattened_mut().as_flattened_mut().copy_from_slice(starts.inputs);
        switches(self.faces, active).for_each(|(index, value)| self.inputs[index] = [value, 0.0].map(f64::to_le_bytes));
        let start = Start::whole(
            model,
            self.inputs.as_flattened().as_flattened(),
            starts.roots(active).ok_or(Unsolved::Beyond)?,
        );
        start.read(0, self.at_start);
        let (sprint, options) = from_tables(self.options);
        let family = Family {
            program: Program::from_tables(model),
            sprint,
            options,
            start,
            at_start: self.at_start,
            group: None,
            component: None,
        };
        let mut framing = Framing::new(
            self.axes.each_mut().map(|axes| &mut **axes),
            self.log_sizes.split_at_mut(model.equations()).into(),
        );
        let mut engine =
            Engine::open(family, &mut framing, self.paths.again(), slots).checked().map_err(|_| Unsolved::Beyond)?;
        let ending = engine.solve(1, &|_, then| then(parameters, None), &mut Unobserved, &mut |_, _, _| {});
        let ends = self.paths.again().lend(model, 0..start.paths(), ending);
        self.options = self.options.after(ends.results);
        if ending == Ending::Finished {
            Ok(Solved { reports: ends.reports, results: ends.results, has_curves: false })
        } else {
            Err(Unsolved::Stopped)
        }
    }

    fn is_stopped(&mut self) -> bool {
        self.options.budget == 0
    }
}
