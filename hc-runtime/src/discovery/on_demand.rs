//! What `Solver::new` does where there is a heap.

use super::faces::with_all_faces;
use crate::family::heap::PathHeap;
use crate::family::memory::{StartSource, Storage, sealed};
use crate::family::start::{Embedded, StartSet};
use crate::model::system::{System, model};
use crate::optimum::starts::FaceHeap;
use std::marker::PhantomData;

fn open<S: System, const PATHS: usize>(mut start: StartSet<S>) -> (StartSet<S>, Storage<S, PATHS>) {
    if const { model::<S>().faces.is_some() } {
        start.numbers = with_all_faces(model::<S>(), start.numbers);
    }
    let heap = (
        PathHeap::for_family(model::<S>(), start.paths()),
        FaceHeap::new(model::<S>(), &start.numbers.faces),
        PhantomData,
    );
    (start, Storage { heap })
}

impl<S: System, const PATHS: usize> StartSource for Embedded<S, PATHS> {
    type System = S;
    type Memory = Storage<S, PATHS>;
}

impl<S: System, const PATHS: usize> sealed::StartSource<S, Storage<S, PATHS>> for Embedded<S, PATHS> {
    fn open(self) -> (StartSet<S>, Storage<S, PATHS>) {
        open(self.start_set())
    }
}

impl<S: System> StartSource for &StartSet<S> {
    type System = S;
    type Memory = Storage<S>;
}

impl<S: System> sealed::StartSource<S, Storage<S>> for &StartSet<S> {
    fn open(self) -> (StartSet<S>, Storage<S>) {
        open(self.clone())
    }
}
