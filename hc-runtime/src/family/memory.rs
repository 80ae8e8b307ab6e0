//! Where a solver works and keeps its results.

use super::orbits::Link;
use super::start::{Embedded, StartSet};
use crate::model::system::{Internals, Report, System, TrackedPoint, Vector, model, sealed::Vector as _};
use crate::results::store::{Key, PathStore, State};
use crate::tracker::result::PathResult;
use core::fmt;
use num_complex::Complex64;

/// A solver's memory: a [`Buffer`], a `&mut Buffer`, or the [`Storage`] that `Solver::new` makes.
pub trait Memory<S: System>: sealed::Memory {}

/// What `Solver::new` takes: a `&StartSet`, or the value of `include_start!`.
pub trait StartSource: sealed::StartSource<<Self as StartSource>::System, <Self as StartSource>::Memory> {
    /// The family.
    type System: System;
    /// The memory that the solver gets.
    type Memory: Memory<Self::System>;
}

pub(crate) mod sealed {
    use super::{Link, PathStore, StartSet};

    pub struct Parts<'a> {
        pub workspace: &'a mut [f64],
        pub store: PathStore<'a>,
        /// With a translation: each path's report.
        pub reports: &'a mut [num_complex::Complex64],
        pub links: &'a mut [Link],
    }

    pub trait Memory {
        fn parts(&mut self) -> Parts<'_>;
    }

    pub trait StartSource<S, M> {
        fn open(self) -> (StartSet<S>, M);
    }
}

/// All the memory that a solver needs, inline, with room for the results of `PATHS` paths.
///
/// `PATHS` must be at least the start set's. With a multiple of that, a batch fills the lanes from as many problems.
pub struct Buffer<S: System, const PATHS: usize> {
    workspace: <S::Internals as Internals>::Workspace,
    points: [TrackedPoint<S>; PATHS],
    reports: [Report<S>; PATHS],
    results: [PathResult; PATHS],
    states: [State; PATHS],
    keys: [Key; PATHS],
    links: [Link; PATHS],
}

impl<S: System, const PATHS: usize> Buffer<S, PATHS> {
    /// An empty buffer. This is `const`, so that a buffer can be a `static`.
    pub const fn new() -> Self {
        Self {
            workspace: <S::Internals as Internals>::WORKSPACE,
            points: [TrackedPoint::<S>::ZEROS; PATHS],
            reports: [Report::<S>::ZEROS; PATHS],
            results: [PathResult::UNFINISHED; PATHS],
            states: [State::IDLE; PATHS],
            keys: [Key::BLANK; PATHS],
            links: [Link::BLANK; PATHS],
        }
    }
}

impl<S: System, const PATHS: usize> Default for Buffer<S, PATHS> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S: System, const PATHS: usize> fmt::Debug for Buffer<S, PATHS> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Buffer").field("paths", &PATHS).finish_non_exhaustive()
    }
}

fn flat<V: Vector>(vectors: &mut [V]) -> &mut [Complex64] {
    if size_of::<V>() == 0 { &mut [] } else { bytemuck::cast_slice_mut(vectors) }
}

impl<S: System, const PATHS: usize> Memory<S> for Buffer<S, PATHS> {}
impl<S: System, const PATHS: usize> sealed::Memory for Buffer<S, PATHS> {
    fn parts(&mut self) -> sealed::Parts<'_> {
        let (unknowns, points) = (model::<S>().unknowns(), bytemuck::cast_slice_mut(&mut self.points));
        let store =
            PathStore { unknowns, points, results: &mut self.results, states: &mut self.states, keys: &mut self.keys };
        sealed::Parts {
            workspace: self.workspace.as_mut(),
            store,
            reports: flat(&mut self.reports),
            links: &mut self.links,
        }
    }
}

impl<S: System, const PATHS: usize> Memory<S> for &mut Buffer<S, PATHS> {}
impl<S: System, const PATHS: usize> sealed::Memory for &mut Buffer<S, PATHS> {
    fn parts(&mut self) -> sealed::Parts<'_> {
        (**self).parts()
    }
}

/// The paths of as many problems as a batch should take at once.
#[cfg(feature = "std")]
pub(super) fn room_for_groups(paths: usize) -> usize {
    /// Lanes idle while a group of problems drains, and with this many paths in a group that costs about 2%.
    const PATHS_IN_GROUP: usize = 512;
    paths * (PATHS_IN_GROUP / paths.max(1)).max(1)
}

/// The memory that `Solver::new` makes. With the `std` feature it is on the heap, and allocated once. Without,
/// it is a [`Buffer`] for the `PATHS` of an embedded start set.
pub struct Storage<S: System, const PATHS: usize = 0> {
    #[cfg(feature = "std")]
    heap: (Vec<f64>, crate::results::store::OwnedStore, Vec<Report<S>>, Vec<Link>),
    #[cfg(not(feature = "std"))]
    inline: Buffer<S, PATHS>,
}

impl<S: System, const PATHS: usize> Storage<S, PATHS> {
    #[cfg(feature = "std")]
    fn new(paths: usize) -> Self {
        let (links, paths) = (vec![Link::BLANK; paths], room_for_groups(paths));
        let store = crate::results::store::OwnedStore::blank(model::<S>().unknowns(), paths);
        let words = size_of::<<S::Internals as Internals>::Workspace>() / size_of::<f64>();
        Self { heap: (vec![0.0; words], store, vec![Report::<S>::ZEROS; paths], links) }
    }

    #[cfg(not(feature = "std"))]
    const fn new(_: usize) -> Self {
        Self { inline: Buffer::new() }
    }
}

impl<S: System, const PATHS: usize> fmt::Debug for Storage<S, PATHS> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Storage").finish_non_exhaustive()
    }
}

impl<S: System, const PATHS: usize> Memory<S> for Storage<S, PATHS> {}
impl<S: System, const PATHS: usize> sealed::Memory for Storage<S, PATHS> {
    #[cfg(feature = "std")]
    fn parts(&mut self) -> sealed::Parts<'_> {
        let (workspace, store, reports, links) = &mut self.heap;
        sealed::Parts { workspace, store: store.borrowed(), reports: flat(reports), links }
    }

    #[cfg(not(feature = "std"))]
    fn parts(&mut self) -> sealed::Parts<'_> {
        self.inline.parts()
    }
}

impl<S: System, const PATHS: usize> StartSource for Embedded<S, PATHS> {
    type System = S;
    type Memory = Storage<S, PATHS>;
}

impl<S: System, const PATHS: usize> sealed::StartSource<S, Storage<S, PATHS>> for Embedded<S, PATHS> {
    fn open(self) -> (StartSet<S>, Storage<S, PATHS>) {
        (self.start_set(), Storage::new(PATHS))
    }
}

#[cfg(feature = "std")]
impl<S: System> StartSource for &StartSet<S> {
    type System = S;
    type Memory = Storage<S>;
}

#[cfg(feature = "std")]
impl<S: System> sealed::StartSource<S, Storage<S>> for &StartSet<S> {
    fn open(self) -> (StartSet<S>, Storage<S>) {
        (self.clone(), Storage::new(self.paths()))
    }
}
