//! Where a solver works and keeps its results.

use super::engine::Parts;
use super::orbits::Link;
use super::start::StartSet;
use crate::model::system::sealed::{self as vectors, Vector as _};
use crate::model::system::{Blank, Internals, KernelsOf, Report, Shapes, System, TrackedPoint, Vector};
use crate::optimum::starts::FaceParts;
use crate::paths::store::{Key, PathStore, State};
use crate::tracker::result::PathResult;
use core::fmt;
use num_complex::Complex64;
#[cfg(feature = "std")]
use {super::heap::PathHeap, crate::optimum::starts::FaceHeap};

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
    use super::{FaceParts, Parts, StartSet};

    pub trait Memory {
        /// That of the family's paths, and that of an optimum's.
        fn all_parts(&mut self) -> (Parts<'_>, Option<FaceParts<'_>>);

        fn parts(&mut self) -> Parts<'_> {
            self.all_parts().0
        }
    }

    pub trait StartSource<S, M> {
        fn open(self) -> (StartSet<S>, M);
    }
}

/// All the memory that a solver needs, inline, with room for the results of `PATHS` paths.
///
/// `PATHS` must be at least the start set's, and for an optimum also those of its largest face. With a multiple of that, a batch fills the
/// lanes from as many problems.
pub struct Buffer<S: System, const PATHS: usize> {
    workspace: <S::Internals as Internals>::Workspace,
    paths: Paths<TrackedPoint<S>, Report<S>, PATHS>,
    faces: <KernelsOf<S> as Shapes>::IfFaces<FaceBuffer<KernelsOf<S>, PATHS>>,
}

/// What is kept of each path.
struct Paths<Point, Report, const PATHS: usize> {
    points: [Point; PATHS],
    reports: [Report; PATHS],
    results: [PathResult; PATHS],
    states: [State; PATHS],
    keys: [Key; PATHS],
    links: [Link; PATHS],
}

impl<Point: Vector, Report: Vector, const PATHS: usize> Paths<Point, Report, PATHS> {
    const BLANK: Self = Self {
        points: [Point::ZEROS; PATHS],
        reports: [Report::ZEROS; PATHS],
        results: [PathResult::UNFINISHED; PATHS],
        states: [State::IDLE; PATHS],
        keys: [Key::BLANK; PATHS],
        links: [Link::BLANK; PATHS],
    };

    fn parts<'a>(&'a mut self, workspace: &'a mut [f64]) -> Parts<'a> {
        let Self { points, reports, results, states, keys, links } = self;
        let store = PathStore {
            unknowns: size_of::<Point>() / size_of::<Complex64>(),
            points: flat(points),
            results,
            states,
            keys,
        };
        Parts { workspace, store, reports: flat(reports), links }
    }
}

struct FaceBuffer<K: Shapes, const PATHS: usize> {
    workspace: K::SearchSpace,
    axes: [<K::FacePoint as vectors::Vector>::Axes; 5],
    paths: Paths<K::FacePoint, K::FaceReport, PATHS>,
}

impl<K: Shapes, const PATHS: usize> Blank for FaceBuffer<K, PATHS> {
    const BLANK: Self =
        Self { workspace: K::SearchSpace::ZEROS, axes: [K::FacePoint::PLAIN_AXES; 5], paths: Paths::BLANK };
}

impl<S: System, const PATHS: usize> Buffer<S, PATHS> {
    /// An empty buffer. This is `const`, so that a buffer can be a `static`.
    pub const fn new() -> Self {
        Self { workspace: <S::Internals as Internals>::WORKSPACE, paths: Paths::BLANK, faces: Blank::BLANK }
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
    fn all_parts(&mut self) -> (Parts<'_>, Option<FaceParts<'_>>) {
        let faces = self.faces.as_mut().first_mut().map(|FaceBuffer { workspace, axes, paths }| FaceParts {
            paths: paths.parts(bytemuck::cast_slice_mut(workspace.as_mut())),
            axes: axes.each_mut().map(AsMut::as_mut),
        });
        (self.paths.parts(self.workspace.as_mut()), faces)
    }
}

impl<S: System, const PATHS: usize> Memory<S> for &mut Buffer<S, PATHS> {}
impl<S: System, const PATHS: usize> sealed::Memory for &mut Buffer<S, PATHS> {
    fn all_parts(&mut self) -> (Parts<'_>, Option<FaceParts<'_>>) {
        (**self).all_parts()
    }
}

/// The memory that `Solver::new` makes. With the `std` feature it is on the heap, and allocated once. Without,
/// it is a [`Buffer`] for the `PATHS` of an embedded start set.
pub struct Storage<S: System, const PATHS: usize = 0> {
    #[cfg(feature = "std")]
    pub(crate) heap: (PathHeap, Option<FaceHeap>, core::marker::PhantomData<S>),
    #[cfg(not(feature = "std"))]
    inline: Buffer<S, PATHS>,
}

impl<S: System, const PATHS: usize> fmt::Debug for Storage<S, PATHS> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Storage").finish_non_exhaustive()
    }
}

impl<S: System, const PATHS: usize> Memory<S> for Storage<S, PATHS> {}
impl<S: System, const PATHS: usize> sealed::Memory for Storage<S, PATHS> {
    fn all_parts(&mut self) -> (Parts<'_>, Option<FaceParts<'_>>) {
        #[cfg(feature = "std")]
        return (self.heap.0.parts(), self.heap.1.as_mut().map(FaceHeap::parts));
        #[cfg(not(feature = "std"))]
        self.inline.all_parts()
    }
}

#[cfg(not(feature = "std"))]
impl<S: System, const PATHS: usize> StartSource for super::start::Embedded<S, PATHS> {
    type System = S;
    type Memory = Storage<S, PATHS>;
}

#[cfg(not(feature = "std"))]
impl<S: System, const PATHS: usize> sealed::StartSource<S, Storage<S, PATHS>> for super::start::Embedded<S, PATHS> {
    fn open(self) -> (StartSet<S>, Storage<S, PATHS>) {
        (self.start_set(), Storage { inline: Buffer::new() })
    }
}
